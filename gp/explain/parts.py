"""Cutting a long expression into named parts that each fit on a line."""

import re
import string
from collections.abc import Callable, Iterable

from gp.trees.expression import Call, Expression


def in_parts(
    tree: Expression, letter: str, fits: Callable[[Expression], bool]
) -> tuple[dict[str, Expression], Expression]:
    """The parts, called x1, x2, … for the letter x and in order of use, and what is left."""
    names: dict[Expression, str] = {}

    def cut(whole: Expression) -> Expression:
        if not isinstance(whole, Call):
            return whole
        operands = [cut(each) for each in whole.arguments]
        for side in sorted(range(len(operands)), key=lambda side: -len(str(operands[side]))):
            if isinstance(operands[side], Call) and not fits(Call(whole.function, *operands)):
                operands[side] = names.setdefault(operands[side], f"{letter}{len(names) + 1}")
        return Call(whole.function, *operands)

    rest = cut(tree)
    return {name: part for part, name in names.items()}, rest


def free_letter(wanted: str, names: Iterable[object]) -> str:
    """A letter for parts: the wanted one, unless a user's terminals are called x1 and the like."""
    taken = {match[1] for name in names if (match := re.fullmatch(r"(\w)\d+", str(name)))}
    return next(letter for letter in wanted + string.ascii_letters[::-1] if letter not in taken)
