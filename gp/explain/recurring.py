"""Finding the subexpressions that several rules have in common."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from gp.programs.program import Program
from gp.trees.expression import ARGUMENTS, Call, Expression, flatten, infix

_COMMUTATIVE = ("+", "*", "min", "max")
# Larger ones do not recur, and ADFs that are written out can be huge.
_MOST_NODES = 45


class Recurring(NamedTuple):
    """A subexpression, its size, and the number of rules that hold it."""

    text: str
    size: int
    rules: int  # how many of them hold it


def recurring_subexpressions(programs: Iterable[Program]) -> list[Recurring]:
    """List the subexpressions in two or more rules, the commonest first.

    ADFs count as if they were written out, and `N * p` equals `p * N`. A subexpression that is only
    ever found inside a larger one is left out.
    """
    rules = (each for each in programs if each.problem.representation.is_expression)
    counts: Counter[Any] = Counter(part for rule in rules for part in _parts(rule))
    covered = {
        inner for part in counts for inner in part.arguments if counts.get(inner) == counts[part]
    }
    found = [
        Recurring(infix(part), len(flatten([part])), count)
        for part, count in counts.items()
        if count > 1 and part not in covered
    ]
    return sorted(found, key=lambda each: (-each.rules, -each.size, each.text))


def _parts(program: Program) -> set[Call]:
    bodies = program.adfs
    parts: set[Call] = set()

    def normal(tree: Expression, arguments: dict[str, Expression | None]) -> Expression | None:
        """The tree with commutative operands in a fixed order, or None if it is too large."""
        if not isinstance(tree, Call):
            return arguments.get(tree, tree) if isinstance(tree, str) else tree
        operands: list[Any] = [normal(each, arguments) for each in tree.arguments]
        if tree.function in bodies:
            return normal(bodies[tree.function], dict(zip(ARGUMENTS, operands, strict=True)))
        if None in operands or len(flatten(operands)) >= _MOST_NODES:
            return None
        if tree.function in _COMMUTATIVE:
            operands.sort(key=lambda x: (-len(flatten([x])), infix(x)))
        call = Call(tree.function, *operands)
        parts.add(call)
        return call

    for main in program.mains.values():
        normal(main, {})
    return parts
