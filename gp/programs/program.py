"""What GP evolves, in the form that is kept, shown and applied."""

import math
import reprlib
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gp.problems import built_in_problems, problem_named
from gp.problems.problem import DecisionKinds, Problem
from gp.trees.expression import (
    ADF_NAMES,
    ARGUMENTS,
    CALLABLE,
    Expression,
    Node,
    Nodes,
    flatten,
    nest,
)
from gp.trees.genome import Alphabet, Genome
from gp.trees.plugins import NO_PLUGINS, PLUGIN_NODE, Plugins, is_plugin, written
from solvers.core.errors import InputError, require
from solvers.core.lookahead import look_ahead
from solvers.core.model import Instance, Solution
from solvers.core.objective import TARDINESS


@dataclass(frozen=True)
class Program:
    """A rule that can be stored, shown and applied to instances. Making one checks it.

    `kind` names its problem. `nodes` holds the main trees and then each ADF's body, in prefix
    order; or a policy's rules.
    """

    kind: str
    nodes: Nodes
    plugins: Plugins = field(default=NO_PLUGINS, compare=False, repr=False)
    decisions: DecisionKinds = ()  # there is a main tree for each; a shop's go without saying

    def __post_init__(self) -> None:
        require(self.nodes, "the program is empty")
        object.__setattr__(self, "nodes", tuple(map(_plain_node, self.nodes)))
        object.__setattr__(self, "decisions", self.problem.decisions)
        self.problem.representation.check(self.nodes, self.problem.terminals, self.problem.noun)

    @property
    def problem(self) -> Problem:
        """The problem that the program is a rule for."""
        return problem_named(self.kind).with_decisions(self.decisions)

    @property
    def shop(self) -> str:
        """The name of its shop."""
        return self.problem.shop

    @property
    def size(self) -> int:
        """The number of its nodes."""
        return len(self.nodes)

    @property
    def trees(self) -> tuple[Expression, ...]:
        """The main expressions, and the bodies of ADF0, ADF1, …, whose arguments are a and b."""
        return nest(self.nodes)

    @property
    def mains(self) -> dict[str, Expression]:
        """The expression that scores the candidates, for each kind of decision."""
        return dict(zip(dict(self.decisions) or ["score"], self.trees, strict=False))

    @property
    def adfs(self) -> dict[str, Expression]:
        """The body of each ADF."""
        return dict(zip(ADF_NAMES, self.trees[len(self.decisions) or 1 :], strict=False))

    @cached_property
    def text(self) -> str:
        """The program written out, after its kind unless that goes without saying."""
        # Outside one machine, the text always begins with its kind.
        plain = (
            self.shop == "single" and not self.plugin_nodes and infer_kind(self.nodes) == self.kind
        )
        text = self.problem.representation.text(self.nodes)
        return text if plain else f"{self.kind}: {text}"

    @cached_property
    def plugin_nodes(self) -> list[str]:
        """The distinct nodes that come from plugins."""
        return [str(node) for node in dict.fromkeys(self.nodes) if is_plugin(node)]

    @cached_property
    def missing_plugins(self) -> list[str]:
        """The plugin nodes that the program's `plugins` do not define where they are used."""
        if not self.plugin_nodes:
            return []
        functions = (function.node for function in self.plugins.having("function"))
        known, terminals = {*functions}, self.problem.terminals
        has_queue, lacking = self.problem.representation.has_queue, []
        for tree, expression in enumerate(self.trees):
            columns = self.decisions[tree][1] if tree < len(self.decisions) else terminals
            readable = self.plugins.joined({name: terminals[name] for name in columns}, has_queue)
            lacking += [
                node for node in flatten([expression]) if node not in known and node not in readable
            ]
        return [node for node in self.plugin_nodes if node in lacking]

    def runnable(self) -> "Program":
        """Return the program itself, or raise an error that names a plugin that it lacks."""
        for node in self.missing_plugins:
            plugin = self.plugins.definitions.get(written(node)[1:])
            if plugin is None:
                raise InputError(
                    f"the rule needs {written(node)}, which a plugin defines: name its module "
                    "with 'plugins=[MODULE]', or for solve and explain with --plugins MODULE"
                )
            require(
                not plugin.sees_queue or self.problem.representation.has_queue,
                f"the {plugin} looks at the queue, which a {self.problem.noun} is never shown",
            )
            raise InputError(
                f"the {plugin} takes {', '.join(plugin.parameters)}, which does not fit its use "
                f"in this {self.problem.noun}"
            )
        return self

    def require_applicable(self, instance: Instance, lookahead: int = 1) -> None:
        """Refuse an instance of another shop, or a look-ahead that the program cannot do."""
        if instance.shop != self.shop:
            place = self.problem.title if self.problem.is_users else f"the {self.shop} shop"
            fault = f"{instance.name}: the rule is for {place}"
            if self.shop == "single" and instance.objective != TARDINESS:
                fault += f", which cannot take the objective {instance.objective}"
            raise InputError(fault)
        require(
            lookahead == 1 or self.problem.can_look_ahead,
            f"a {self.problem.noun} cannot look ahead; leave lookahead at 1",
        )
        self.problem.require_applicable(instance)
        self.runnable().problem.representation.require_applicable(self.nodes, instance)

    def solve(self, instance: Instance, deadline: float = math.inf, lookahead: int = 1) -> Solution:
        """Apply the program to an instance, in one pass or with look-ahead."""
        if lookahead == 1:
            return self._solutions([instance], deadline)[0]
        self.require_applicable(instance, lookahead)
        decisions = self.problem.step_by_step(*self.encoded(), instance)
        return look_ahead(decisions, lookahead, float(deadline))

    def values(self, instances: Sequence[Instance]) -> list[float]:
        """Make one pass through each instance, and return the objective's values."""
        return [each.value for each in self._solutions(instances, math.inf)] if instances else []

    def _solutions(self, instances: Sequence[Instance], deadline: float) -> list[Solution]:
        for instance in instances:
            self.require_applicable(instance)
        return list(self.problem.solve(*self.encoded(), instances, float(deadline)))

    def encoded(self) -> tuple[Alphabet, Genome]:
        """Return the alphabet and the genome, which is how kernels take a program."""
        problem = self.problem
        alphabet = problem.representation.alphabet(self.nodes, problem.terminals, self.plugins)
        return alphabet, alphabet.encode(self.nodes)


def infer_kind(nodes: Iterable[Node]) -> str | None:
    """Return the first kind of program that has all of these terminals, or None."""
    names = {node for node in nodes if isinstance(node, str) and not is_plugin(node)}
    names -= {*CALLABLE, *ARGUMENTS}
    for problem in built_in_problems():
        if names <= problem.terminals.keys():
            return problem.name
    return None


def _plain_node(node: object) -> Node:
    if isinstance(node, str):
        if is_plugin(node) and not PLUGIN_NODE.fullmatch(node):
            raise InputError(f"{reprlib.repr(node)} is no name")
        return str(node)
    if isinstance(node, bool) or not isinstance(node, int | float):
        raise InputError(f"{reprlib.repr(node)} is neither a name nor a number")
    require(abs(node) <= sys.float_info.max, "a constant must be a finite number")
    # Adding zero turns -0.0, which no function tells from 0.0, into 0.0.
    return float(node) + 0.0
