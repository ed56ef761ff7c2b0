"""Every built-in function, in all its forms. To add one, add a line here."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from gp.native.lanes import if_equal, if_less

SUM, PRODUCT, ATOM = range(3)


class Function(NamedTuple):
    lanes: Callable[..., Any]  # for kernels, on eight jobs at once
    plain: Callable[..., float]  # the same to the last bit, for folding constants and for export
    latex: str
    precedence: int = ATOM  # in a program's text


def divide(a: float, b: float) -> float:
    return a / b if b != 0 else 1.0


def less(a: float, b: float) -> float:
    return 1.0 if a < b else 0.0


FUNCTIONS = {
    "+": Function(lambda a, b: a + b, operator.add, "%s + %s", SUM),
    "-": Function(lambda a, b: a - b, operator.sub, "%s - %s", SUM),
    "*": Function(lambda a, b: a * b, operator.mul, r"%s \cdot %s", PRODUCT),
    "/": Function(lambda a, b: if_equal(b, 0.0, 1.0, a / b), divide, r"\frac{%s}{%s}", PRODUCT),
    "min": Function(lambda a, b: if_less(b, a, b, a), min, r"\min\left(%s, %s\right)"),
    "max": Function(lambda a, b: if_less(a, b, b, a), max, r"\max\left(%s, %s\right)"),
    "less": Function(lambda a, b: if_less(a, b, 1.0, 0.0), less, r"\left[%s < %s\right]"),
}
