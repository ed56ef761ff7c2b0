"""Cutting a long expression into named parts that each fit on a line."""

import re
import string
from collections.abc import Callable, Iterable

from gp.trees.expression import Call, Expression


def in_parts(
    tree: Expression, letter: str, fits: Callable[[Expression], bool]
) -> tuple[dict[str, Expression], Expression]:
    """Cut subtrees out until each piece `fits`, and return them by name with what is left.

    For the letter x, the parts are called x1, x2, … in order of use.
    """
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
    """Choose a letter for parts: the wanted one, unless a terminal is called x1 or the like."""
    taken = {match[1] for name in names if (match := re.fullmatch(r"(\w)\d+", str(name)))}
    return next(letter for letter in wanted + string.ascii_letters[::-1] if letter not in taken)
