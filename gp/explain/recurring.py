"""The subexpressions that several rules have in common."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gp.trees.expression import ADF_NAMES, Call, Expression, flatten, infix
from gp.trees.program import Program

_COMMUTATIVE = ("+", "*", "min", "max")
# Larger ones do not recur, and ADFs that are written out can be huge.
_MOST_NODES = 45


class Recurring(NamedTuple):
    text: str
    size: int
    rules: int  # how many of them hold it


def recurring_subexpressions(programs: Iterable[Program]) -> list[Recurring]:
    """Those in two or more rules, the commonest first. ADFs count as if they were written out.

    One that is only ever found inside a larger one is left out.
    """
    counts = Counter(
        part for program in programs if program.kind != "policy" for part in _parts(program)
    )
    covered = {
        inner for part, count in counts.items() for inner in _below(part) if counts[inner] == count
    }
    found = [
        Recurring(infix(part), len(flatten([part])), count)
        for part, count in counts.items()
        if count > 1 and part not in covered
    ]
    return sorted(found, key=lambda each: (-each.rules, -each.size, each.text))


def _parts(program: Program) -> set[Call]:
    bodies = dict(zip(ADF_NAMES, program.adfs, strict=False))
    parts: set[Call] = set()

    def normal(tree: Expression, arguments: dict[str, Expression | None]) -> Expression | None:
        """The tree with commutative operands in a fixed order, or None if it is too large."""
        if not isinstance(tree, Call):
            return arguments.get(tree, tree) if isinstance(tree, str) else tree
        left, right = normal(tree.left, arguments), normal(tree.right, arguments)
        if tree.function in bodies:
            return normal(bodies[tree.function], {"a": left, "b": right})
        if left is None or right is None or len(flatten([left, right])) >= _MOST_NODES:
            return None
        if tree.function in _COMMUTATIVE:
            left, right = sorted((left, right), key=lambda x: (-len(flatten([x])), infix(x)))
        parts.add(call := Call(tree.function, left, right))
        return call

    normal(program.tree, {})
    return parts


def _below(tree: Call) -> Iterator[Call]:
    return (operand for operand in (tree.left, tree.right) if isinstance(operand, Call))
