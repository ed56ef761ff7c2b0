"""The built-in functions, each in its form for kernels, for plain Python and for LaTeX.

To add one, add an entry to FUNCTIONS. The parser and the kernels follow that table. A quick
function works on eight jobs at once, with + - * /, `if_less` and `if_equal`. Any other also needs a
line in `gp/vm/callees.py`.
"""

import operator
from collections.abc import Callable
from math import exp, inf, log, sqrt
from typing import Any, NamedTuple

from gp.native.lanes import if_equal, if_less

SUM, PRODUCT, ATOM = range(3)


class Function(NamedTuple):
    """A built-in function: on vectors, on plain numbers, and in LaTeX."""

    lanes: Callable[..., Any] | None  # for kernels, on eight jobs at once; these are listed first
    plain: Callable[..., float]  # the same to the last bit, for folding constants and for export
    latex: str
    precedence: int = ATOM  # in a program's text
    arity: int = 2


def divide(a: float, b: float) -> float:
    """Divide a by b, but return 1 if b is 0. This is Koza's protected division."""
    return a / b if b != 0 else 1.0


def less(a: float, b: float) -> float:
    """Return 1 if a is less than b, and otherwise 0."""
    return 1.0 if a < b else 0.0


def safe_exp(a: float) -> float:
    """Return the exponential, or infinity where it would overflow."""
    return inf if a > 709.0 else exp(a)


def safe_log(a: float) -> float:
    """Return the logarithm of the absolute value, or 0 at 0."""
    return log(abs(a)) if a != 0 else 0.0


def safe_sqrt(a: float) -> float:
    """Return the square root of the absolute value."""
    return sqrt(abs(a))


def if_less_than(a: float, b: float, then: float, otherwise: float) -> float:
    """Return `then` if a is less than b, and `otherwise` if not."""
    return then if a < b else otherwise


FUNCTIONS = {
    "+": Function(lambda a, b: a + b, operator.add, "%s + %s", SUM),
    "-": Function(lambda a, b: a - b, operator.sub, "%s - %s", SUM),
    "*": Function(lambda a, b: a * b, operator.mul, r"%s \cdot %s", PRODUCT),
    "/": Function(lambda a, b: if_equal(b, 0.0, 1.0, a / b), divide, r"\frac{%s}{%s}", PRODUCT),
    "min": Function(lambda a, b: if_less(b, a, b, a), min, r"\min\left(%s, %s\right)"),
    "max": Function(lambda a, b: if_less(a, b, b, a), max, r"\max\left(%s, %s\right)"),
    "less": Function(lambda a, b: if_less(a, b, 1.0, 0.0), less, r"\left[%s < %s\right]"),
    "exp": Function(None, safe_exp, r"\exp\left(%s\right)", arity=1),
    "log": Function(None, safe_log, r"\ln\left|%s\right|", arity=1),
    "sqrt": Function(None, safe_sqrt, r"\sqrt{\left|%s\right|}", arity=1),
    "if_less": Function(
        None,
        if_less_than,
        r"\left(\text{if } %s < %s \text{ then } %s \text{ else } %s\right)",
        arity=4,
    ),
}
# What `gp.functions: null` means.
STANDARD_FUNCTIONS = ("+", "-", "*", "/", "min", "max", "less")
