"""Other ways to write an expression. They may round differently, so they are only proposals."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial, reduce
from typing import Any

from gp.trees.expression import Call, Expression, Node, flatten
from gp.trees.functions import FUNCTIONS
from solvers.core.errors import InputError

_RING = {name: FUNCTIONS[name].plain for name in "+-*"}
# SymPy cannot be interrupted, so it is given only what it finishes in a few hundredths of a second.
_MOST_OPERANDS = 40
_MOST_TERMS = 24
_MOST_NODES = 2000
_TAME = 1e9


def folded(tree: Expression) -> Expression:
    """Work out each function of constants in the tree, unless that overflows."""
    if not isinstance(tree, Call):
        return tree
    arguments = [folded(each) for each in tree.arguments]
    if tree.function in FUNCTIONS and all(isinstance(each, float) for each in arguments):
        value = FUNCTIONS[tree.function].plain(*arguments)
        if math.isfinite(value):
            return value
    return Call(tree.function, *arguments)


def rearranged(tree: Expression) -> Iterator[tuple[Node, ...]]:
    """Yield the polynomial at the top of the tree, with terms collected and factors taken out.

    Whatever else the tree holds is one unknown to SymPy. That goes for quotients too: x * y / y is
    1, not x, where y is 0.
    """
    operands = _operands(tree)
    if len(operands) > _MOST_OPERANDS or len(flatten([tree])) > _MOST_NODES:
        return
    counts = Counter(each for each in operands if not _is_tame_number(each))
    if len(counts) + 1 >= len(operands) and max(counts.values(), default=0) < 2:
        return  # nothing can be collected
    # The import takes half a second, which most commands can save.
    import sympy

    symbols = {each: sympy.Symbol(f"x{i:02}") for i, (each, _) in enumerate(counts.most_common())}

    def polynomial(part: Expression) -> Any:
        if isinstance(part, Call) and part.function in _RING:
            return _RING[part.function](*map(polynomial, part.arguments))
        return symbols[part] if part in symbols else sympy.Rational(repr(part))

    collected = polynomial(tree)
    forms = [collected, sympy.factor_terms(collected, clear=False)]
    if symbols and _expanded_terms(tree) <= _MOST_TERMS:
        forms.append(_horner(sympy.expand(collected), list(symbols.values())))
    meanings = {symbol: each for each, symbol in symbols.items()}
    for form in forms:
        with suppress(InputError):  # it has grown past the size of any program
            yield flatten([_expression(form, meanings)])


def _is_tame_number(tree: Expression) -> bool:
    return isinstance(tree, float) and (tree == 0 or 1 / _TAME < abs(tree) < _TAME)


def _operands(tree: Expression) -> list[Expression]:
    if isinstance(tree, Call) and tree.function in _RING:
        return [each for argument in tree.arguments for each in _operands(argument)]
    return [tree]


def _expanded_terms(tree: Expression) -> int:
    if not (isinstance(tree, Call) and tree.function in _RING):
        return 1
    left, right = map(_expanded_terms, tree.arguments)
    return left * right if tree.function == "*" else left + right


def _horner(expanded: Any, symbols: list[Any]) -> Any:
    """Take out the symbol that most terms share, again and again."""
    terms = expanded.as_ordered_terms()
    symbol = max(symbols, key=lambda each: sum(term.has(each) for term in terms))
    sharing = [term for term in terms if term.has(symbol)]
    if len(sharing) < 2:
        return expanded
    inside, rest = sum(term / symbol for term in sharing), expanded - sum(sharing)
    return symbol * _horner(inside, symbols) + _horner(rest, symbols)


def _expression(form: Any, meanings: dict[Any, Expression]) -> Expression:
    if form.is_Number:
        return float(form)
    if form.is_Symbol:
        return meanings[form]
    if form.is_Pow:
        return reduce(partial(Call, "*"), [_expression(form.base, meanings)] * int(form.exp))
    if form.is_Mul:
        factors = [_expression(factor, meanings) for factor in form.as_ordered_factors()]
        return folded(reduce(partial(Call, "*"), factors))
    first, *others = sorted(form.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign())
    total = _expression(first, meanings)
    for term in others:
        sign, size = ("-", -term) if term.could_extract_minus_sign() else ("+", term)
        total = Call(sign, total, _expression(size, meanings))
    return total
