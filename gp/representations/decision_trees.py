"""Programs with a tree for each kind of decision, each on its own terminals."""

import re
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gp.engine.search_space import RunInputs
from gp.representations.expressions import CONSTANT, Expressions
from gp.trees import expression
from gp.trees.expression import ADF_NAMES, ARGUMENTS, CALLABLE, Nodes
from gp.trees.terminals import Terminals
from solvers.core.errors import require

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_RESERVED = (*CALLABLE, CONSTANT)


@dataclass
class DecisionTrees(Expressions):
    """Programs with a formula for each kind of decision.

    Their text names each tree's terminals, so that it can be read without the user's code.
    """

    decisions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    all_jobs_at_once: bool = False
    has_queue: bool = False  # a long table is scored in pieces, and its columns are the user's own

    @property
    def tree_names(self) -> list[str]:
        """The names of the kinds of decision, in the order of their trees."""
        return [*self.decisions]

    @property
    def takes_adfs(self) -> bool:
        """Whether ADFs are possible, which they are only for a single tree."""
        # An ADF's body could read the columns of another decision, and its arguments are a and b.
        first, *others = self.decisions.values()
        return not others and set(first).isdisjoint(ARGUMENTS)

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse a program whose trees do not fit their decisions."""
        require(self.decisions, f"a {noun} must name its decisions and their terminals")
        for name, columns in self.decisions.items():
            require_decision(name, columns, "the rule")
        super().check(nodes, terminals, noun)

    def terminals_of(self, tree: int, terminals: Terminals) -> Terminals:
        """Return the terminals of one tree's decision."""
        return {name: terminals[name] for name in self.decisions[self.tree_names[tree]]}

    def leaves_of(self, tree: int, chosen: list[str], inputs: RunInputs) -> list[str]:
        """Return those of the chosen terminals that one tree may use."""
        known = inputs.plugins.joined(self.terminals_of(tree, inputs.terminals), self.has_queue)
        leaves = [name for name in chosen if name in known or name == CONSTANT]
        require(leaves, f"gp.terminals leaves the decision {self.tree_names[tree]} without any")
        return leaves

    def text(self, nodes: Nodes) -> str:
        """Write each tree as a definition, with its terminals in its head."""
        heads = [f"{name}({', '.join(terminals)})" for name, terminals in self.decisions.items()]
        return self._definitions(heads, nodes)

    def formulas(self, nodes: Nodes) -> str:
        """Write the program as a user would, without listing each decision's terminals."""
        if len(self.decisions) == 1:
            return super().text(nodes)
        return self._definitions(self.tree_names, nodes)

    def _definitions(self, heads: Sequence[str], nodes: Nodes) -> str:
        names = [*heads, *(f"{name}(a, b)" for name in ADF_NAMES)]
        trees = zip(names, expression.nest(nodes), strict=False)
        lines = [f"{name} = {expression.infix(tree)}" for name, tree in trees]
        return "; ".join(lines[len(heads) :] + lines[: len(heads)])


@dataclass
class ShopTrees(DecisionTrees):
    """Decision trees for one of our shops, whose terminals the text need not name."""

    has_queue: bool = True

    def text(self, nodes: Nodes) -> str:
        """Write each tree after its name."""
        return self.formulas(nodes)


def require_decision(name: object, terminals: Sequence[object], place: str) -> None:
    """Refuse names that a formula could not hold."""
    for each in name, *terminals:
        require(
            isinstance(each, str) and _NAME.fullmatch(each),
            f"{place}: {reprlib.repr(each)} is no name. Use letters from A to Z, digits and _",
        )
        require(each not in _RESERVED, f"{place}: {each!r} means something else in a formula")
    for terminal in terminals:
        require(terminals.count(terminal) == 1, f"{place}: {terminal!r} comes twice")
