"""What GP evolves, in the form that is kept, shown and applied."""

import math
import reprlib
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from gp.shops import KINDS, UNMARKED, kind_named
from gp.shops.kind import Kind
from gp.trees.expression import ARGUMENTS, CALLABLE, Expression, Node, Nodes, nest
from solvers.core.errors import InputError, require
from solvers.core.lookahead import look_ahead
from solvers.core.model import Instance, Solution


@dataclass(frozen=True)
class Program:
    """`nodes` holds the main tree and each ADF's body, in prefix order; or a policy's rules."""

    kind: str
    nodes: Nodes

    def __post_init__(self) -> None:
        require(self.nodes, "the program is empty")
        object.__setattr__(self, "nodes", tuple(map(_plain_node, self.nodes)))
        self.traits.representation.check(self.nodes, self.traits.terminals, self.traits.noun)

    @property
    def traits(self) -> Kind:
        return kind_named(self.kind)

    @property
    def shop(self) -> str:
        return KINDS[self.kind].shop

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def trees(self) -> tuple[Expression, ...]:
        """The main expression, and the bodies of ADF0, ADF1, …, whose arguments are a and b."""
        return nest(self.nodes)

    @cached_property
    def text(self) -> str:
        prefix = "" if infer_kind(self.nodes, UNMARKED) == self.kind else f"{self.kind}: "
        return prefix + self.traits.representation.text(self.nodes)

    def require_fit(self, instance: Instance, lookahead: int = 1) -> None:
        require(
            instance.shop == self.shop, f"{instance.name}: the rule is for the {self.shop} shop"
        )
        require(
            lookahead == 1 or self.traits.decisions,
            f"a {self.traits.noun} cannot look ahead; leave lookahead at 1",
        )
        self.traits.representation.require_fit(self.nodes, instance)

    def solve(self, instance: Instance, deadline: float = math.inf, lookahead: int = 1) -> Solution:
        if lookahead == 1:
            return self._solutions([instance], deadline)[0]
        self.require_fit(instance, lookahead)
        assert self.traits.decisions
        alphabet = self.traits.representation.alphabet(self.nodes, self.traits.terminals)
        decisions = self.traits.decisions(alphabet, alphabet.encode(self.nodes), instance)
        return look_ahead(decisions, lookahead, float(deadline))

    def values(self, instances: Sequence[Instance]) -> list[float]:
        return [each.value for each in self._solutions(instances, math.inf)] if instances else []

    def _solutions(self, instances: Sequence[Instance], deadline: float) -> list[Solution]:
        for instance in instances:
            self.require_fit(instance)
        alphabet = self.traits.representation.alphabet(self.nodes, self.traits.terminals)
        genome = alphabet.encode(self.nodes)
        return list(self.traits.solve(alphabet, genome, instances, float(deadline)))


def infer_kind(nodes: Iterable[Node], among: Iterable[str] = KINDS) -> str | None:
    """The first kind that has all these terminals."""
    names = {node for node in nodes if isinstance(node, str)} - {*CALLABLE, *ARGUMENTS}
    return next((kind for kind in among if names <= kind_named(kind).terminals.keys()), None)


def _plain_node(node: object) -> Node:
    if isinstance(node, str):
        return str(node)
    if isinstance(node, bool) or not isinstance(node, int | float):
        raise InputError(f"{reprlib.repr(node)} is neither a name nor a number")
    require(abs(node) <= sys.float_info.max, "a constant must be a finite number")
    # Adding zero turns -0.0, which no function tells from 0.0, into 0.0.
    return float(node) + 0.0
