"""What GP evolves, in the form that is kept, shown and applied."""

import math
import reprlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from gp.shops.single.dynamic import dynamic_sequence
from gp.shops.single.formula import formula_sequences
from gp.shops.single.policy import policy_sequence
from gp.trees.expression import (
    ADF_NAMES,
    ARGUMENTS,
    MAX_DEPTH,
    MAX_SIZE,
    MAX_SIZE_WITH_ADFS,
    Expression,
    Node,
    depths,
    flatten,
    infix,
    nest,
)
from gp.trees.primitives import EXPRESSION_TERMINALS, FUNCTIONS, POLICY_RULES
from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require
from solvers.single.instance import SingleInstance
from solvers.single.schedule import total_tardiness

KINDS = ("formula", "dynamic", "policy")


@dataclass(frozen=True)
class Program:
    """`nodes` holds the main tree and each ADF's body, in prefix order; or a policy's rules."""

    kind: str
    nodes: tuple[Node, ...]

    def __post_init__(self) -> None:
        require_kind(self.kind)
        require(self.nodes, "the program is empty")
        object.__setattr__(self, "nodes", tuple(map(_plain_node, self.nodes)))
        if self.kind == "policy":
            for node in dict.fromkeys(self.nodes):
                _require_name(node, POLICY_RULES, "a policy")
        else:
            self._check_trees()

    def _check_trees(self) -> None:
        require(self.size <= MAX_SIZE, f"a program may have at most {MAX_SIZE:,} nodes")
        levels = depths(self.nodes)
        require(max(levels) <= MAX_DEPTH, f"a program may be nested at most {MAX_DEPTH} deep")
        adfs = levels.count(0) - 1
        require(adfs <= len(ADF_NAMES), f"a program may have at most {len(ADF_NAMES)} ADFs")
        require(
            not adfs or self.size <= MAX_SIZE_WITH_ADFS,
            f"a program with ADFs may have at most {MAX_SIZE_WITH_ADFS:,} nodes",
        )
        main_size = levels.index(0, 1) if adfs else self.size
        for nodes, own_names, place in (
            (self.nodes[:main_size], ADF_NAMES[:adfs], f"a {self.kind} rule"),
            (self.nodes[main_size:], ARGUMENTS, "an ADF"),
        ):
            for node in dict.fromkeys(nodes):
                if isinstance(node, str) and node not in FUNCTIONS:
                    _require_name(node, (*EXPRESSION_TERMINALS[self.kind], *own_names), place)

    @classmethod
    def of(cls, kind: str, tree: Expression, adfs: Iterable[Expression] = ()) -> "Program":
        return cls(kind, flatten([tree, *adfs]))

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def tree(self) -> Expression:
        """The main expression of a formula or dynamic rule."""
        return nest(self.nodes)[0]

    @property
    def adfs(self) -> tuple[Expression, ...]:
        """The bodies of ADF0, ADF1, …, whose arguments are called a and b."""
        return nest(self.nodes)[1:]

    @cached_property
    def text(self) -> str:
        if self.kind == "policy":
            return " ".join(map(str, self.nodes))
        prefix = "" if infer_kind(self.nodes) == self.kind else f"{self.kind}: "
        definitions = (
            f"{ADF_NAMES[i]}(a, b) = {infix(body)}; " for i, body in enumerate(self.adfs)
        )
        return prefix + "".join(definitions) + infix(self.tree)

    def sequence(self, instance: SingleInstance, deadline: float = math.inf) -> Ints:
        """Past the deadline, a dynamic rule orders the jobs left by their current scores."""
        if self.kind == "formula":
            return formula_sequences(self.nodes, [instance])[0]
        if self.kind == "dynamic":
            return dynamic_sequence(self.nodes, instance, deadline)
        require(
            self.size == instance.n,
            f"{instance.name}: this policy schedules exactly {self.size} jobs, not {instance.n}; "
            "a formula or a dynamic rule fits any number",
        )
        return policy_sequence(self.nodes, instance)

    def totals(self, instances: Sequence[SingleInstance]) -> list[int]:
        """The total tardiness of each instance."""
        if self.kind == "formula" and instances:
            sequences = formula_sequences(self.nodes, instances)
        else:
            sequences = [self.sequence(instance) for instance in instances]
        return list(map(total_tardiness, instances, sequences))


def require_kind(kind: object) -> None:
    require(kind in KINDS, f"unknown kind {reprlib.repr(kind)}; choose {', '.join(KINDS)}")


def infer_kind(nodes: Iterable[Node]) -> str:
    """The kind of an expression: dynamic only if it uses a terminal that formulas lack."""
    dynamic_only = EXPRESSION_TERMINALS["dynamic"].keys() - EXPRESSION_TERMINALS["formula"].keys()
    return "formula" if dynamic_only.isdisjoint(nodes) else "dynamic"


def _plain_node(node: object) -> Node:
    if isinstance(node, str):
        return node
    if isinstance(node, bool) or not isinstance(node, int | float):
        raise InputError(f"{reprlib.repr(node)} is neither a name nor a number")
    try:
        # Adding zero turns -0.0, which no function tells from 0.0, into 0.0.
        value = float(node) + 0.0
    except OverflowError:
        value = math.inf
    require(math.isfinite(value), "a constant must be a finite number")
    return value


def _require_name(node: Node, names: Collection[str], place: str) -> None:
    if node not in names:
        raise InputError(f"unknown name {reprlib.repr(node)} in {place}; choose {', '.join(names)}")
