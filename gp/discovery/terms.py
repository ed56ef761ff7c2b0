"""Rules that are weighted sums of terms. A term is a product of a few factors."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from gp.trees.expression import Call, Expression, Nodes, flatten
from gp.trees.functions import FUNCTIONS
from solvers.core.arrays import Floats

MOST_FACTORS = 3
_DIGITS_OF_A_WEIGHT = 4
# A factor that stays below the first is taken for one that does not grow with the list.
_MAY_GROW, _MARGIN = 4, 1.5
_ON_ARRAYS: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": lambda a, b: a / b if np.all(b) else np.where(b == 0, np.float32(1), a / b),
    "min": np.minimum,
    "max": np.maximum,
    "less": lambda a, b: np.less(a, b).astype(np.float32),
}


class SumTerm(NamedTuple):
    """A product of factors, in the score of one kind of decision."""

    decision: int
    factors: tuple[Expression, ...]

    def times(self, factor: Expression) -> "SumTerm":
        """Return this term with one more factor."""
        return SumTerm(self.decision, tuple(sorted((*self.factors, factor), key=repr)))

    def parts(self) -> Iterator["SumTerm"]:
        """Yield this term with each of its factors left out in turn."""
        for at in range(len(self.factors)):
            yield SumTerm(self.decision, self.factors[:at] + self.factors[at + 1 :])

    def expression(self, weight: float | None = None) -> Expression:
        """Write the term as a tree, multiplied by its weight if one is given."""
        factors = sorted(self.factors, key=_is_inverse)
        return reduce(_multiplied, factors if weight is None else [weight, *factors])


class WeightedSum(NamedTuple):
    """A rule as terms and their weights. Only the ratios of a decision's weights matter."""

    terms: tuple[SumTerm, ...]
    weights: Floats

    @property
    def size(self) -> int:
        """The number of nodes in its terms."""
        return len(flatten(term.expression() for term in self.terms))

    def of_decision(self, decision: int) -> np.ndarray:
        """Mark the terms that belong to this kind of decision."""
        return np.array([term.decision == decision for term in self.terms], bool)

    def plus(self, terms: Sequence[SumTerm]) -> "WeightedSum":
        """Return the rule with any of these terms that are new, at a weight of 0."""
        new = [term for term in dict.fromkeys(terms) if term not in self.terms]
        return WeightedSum((*self.terms, *new), np.append(self.weights, np.zeros(len(new))))

    def without(self, place: int) -> "WeightedSum":
        """Return the rule without the term at this index."""
        terms = self.terms[:place] + self.terms[place + 1 :]
        return WeightedSum(terms, np.delete(self.weights, place))

    def rounded(self, digits: int = _DIGITS_OF_A_WEIGHT) -> "WeightedSum":
        """Round the weights to a few digits, as the rule's program has them."""
        return self._replace(weights=np.array([float(f"{w:.{digits}g}") for w in self.weights]))

    def nodes(self, decisions: int) -> Nodes:
        """Write the rule as a program's nodes, with a tree for each kind of decision."""
        trees: list[Any] = [None] * decisions
        for term, weight in zip(self.terms, self.weights.tolist(), strict=True):
            if (so_far := trees[term.decision]) is None:
                trees[term.decision] = term.expression(weight)
            else:
                sign = "-" if weight < 0 else "+"
                trees[term.decision] = Call(sign, so_far, term.expression(abs(weight)))
        return flatten(0.0 if tree is None else tree for tree in trees)


def factors_of(tree: Expression, values: Floats) -> list[Expression]:
    """List the factors that a terminal or tree x offers: x, min(x, c), max(x, 0), 1 / (x + c).

    The constants c lie at quantiles of its values.
    """
    positive = values[values > 1e-4]
    if not len(positive):
        return [tree]
    low, middle, high = map(two_digits, np.quantile(positive, [0.2, 0.5, 0.85]))
    # A long tail would let a few decisions set the term's weight.
    has_tail = positive.max() > 8 * high
    factors: list[Expression] = [Call("min", tree, two_digits(3 * high)) if has_tail else tree]
    factors += [Call("min", tree, middle), Call("min", tree, high)]
    if values.min() > -1e-3:
        shifts = [middle, two_digits(low / 2)] if len(positive) > 0.9 * len(values) else [middle]
        factors += [Call("/", 1.0, Call("+", tree, shift)) for shift in shifts]
    else:
        above_zero = Call("max", tree, 0.0)
        factors += [above_zero, Call("min", above_zero, middle)]
        factors.append(Call("/", 1.0, Call("+", above_zero, low)))
    return list(dict.fromkeys(factors))


def bounded(factors: Iterable[Expression], columns: Mapping[str, np.ndarray]) -> list[Expression]:
    """Cap the factors, so that they cannot grow far beyond their values in these rows."""
    return [_bounded(factor, evaluated(factor, columns)) for factor in factors]


def _bounded(factor: Expression, values: np.ndarray) -> Expression:
    if _is_inverse(factor) or not np.size(values):
        return factor
    least, most = np.min(values), np.max(values)
    is_capped = isinstance(factor, Call) and factor[0] == "min" and isinstance(factor[2], float)
    if most > _MAY_GROW and not is_capped:
        factor = Call("min", factor, two_digits(_MARGIN * most))
    return Call("max", factor, two_digits(_MARGIN * least)) if least < -_MAY_GROW else factor


def evaluated(expression: Expression, columns: Mapping[str, np.ndarray]) -> Any:
    """Compute an expression for each row of a table."""
    if isinstance(expression, str):
        return columns[expression]
    if not isinstance(expression, Call):
        return np.float32(expression)
    arguments = [evaluated(each, columns) for each in expression.arguments]
    if expression.function in _ON_ARRAYS:
        return _ON_ARRAYS[expression.function](*arguments)
    return np.vectorize(FUNCTIONS[expression.function].plain, [np.float32])(*arguments)


def _is_inverse(factor: Expression) -> bool:
    return isinstance(factor, Call) and factor[:2] == ("/", 1.0)


def _multiplied(product: Expression, factor: Any) -> Expression:
    return Call("/", product, factor[2]) if _is_inverse(factor) else Call("*", product, factor)


def two_digits(number: Any) -> float:
    """Round to two significant digits."""
    return float(f"{number:.2g}")
