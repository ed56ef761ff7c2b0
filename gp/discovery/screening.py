"""Finding new terms. The same noisy passes tell about thousands of them, with no pass of their own.

Each term of the rule, or part of one, is tried times each factor. A candidate is good if the costs
fall along it, beyond what the rule's own terms explain, and by more than chance.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gp.discovery.explorer import CHANCE, KIND, LAP, NUMBER, SURPRISE, TERMINALS
from gp.discovery.passes import Exploration
from gp.discovery.terms import MOST_FACTORS, Term, WeightedSum, evaluated
from gp.trees.expression import Expression
from solvers.core.arrays import Floats

_MOST_STEMS, _BEST_OF_A_STEM = 120, 4
_LEAST_T, _PENALTY_PER_FACTOR = 2.5, 0.15
_SAMPLE_ROWS = 5000
_ROWS_AT_ONCE = 16_384


@dataclass
class _Candidate:
    term: Term
    residual: Floats  # its values in the sample, less what the chosen terms explain
    gradient: float  # likewise
    first_size: float


def new_terms(
    rule: WeightedSum,
    factors: Sequence[Sequence[Expression]],
    columns: Sequence[str],
    explorations: Iterable[Exploration],
    count: int,
) -> list[Term]:
    """Up to `count` terms for each kind of decision, given the `factors` that each can use."""
    screens = [_Screen(rule, kind, own, columns) for kind, own in enumerate(factors)]
    with np.errstate(all="ignore"):  # a user's terminals may hold anything
        for exploration in explorations:
            for screen in screens:
                screen.add(exploration)
        return [term for screen in screens for term in screen.best(count)]


def named_columns(table: np.ndarray, columns: Sequence[str]) -> dict[str, np.ndarray]:
    return dict(zip(columns, table[TERMINALS:], strict=True))


class _Screen:
    """The gradients of all candidates for one kind of decision."""

    def __init__(
        self, rule: WeightedSum, kind: int, factors: Sequence[Expression], columns: Sequence[str]
    ) -> None:
        self._kind, self._columns, self._own = kind, columns, rule.of_decision(kind)
        self._terms = [term for term in rule.terms if term.decision == kind]
        self._factors = list(factors)
        stems = [Term(kind, ()), *(it for it in self._terms if len(it.factors) < MOST_FACTORS)]
        stems += [part for term in self._terms for part in term.parts()]
        self._stems = list(dict.fromkeys(stems))[:_MOST_STEMS]
        self._gradients = np.zeros((len(self._stems), len(factors)))
        self._own_gradients, self._variances = np.zeros((2, len(self._terms)))
        self._samples: list[np.ndarray] = []

    def add(self, exploration: Exploration) -> None:
        table = exploration.table
        if not self._own.all():
            table = table[:, table[KIND] == self._kind]
        laps = np.minimum(table[LAP].astype(np.int64), len(exploration.advantages) - 1)
        pulls = table[SURPRISE] * exploration.advantages[laps].astype(np.float32)
        for first in range(0, len(pulls), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            values = self._values(table[:, rows])
            stems = _products(self._stems, values, len(pulls[rows])) * pulls[rows]
            self._gradients += stems @ np.array([values[it] for it in self._factors]).T
            self._own_gradients += _products(self._terms, values, len(pulls[rows])) @ pulls[rows]
        self._variances += (exploration.surprises[:, self._own] ** 2).T @ exploration.advantages**2
        self._samples.append(_thinned(table, _SAMPLE_ROWS))

    def best(self, count: int) -> list[Term]:
        sample = _thinned(np.concatenate(self._samples, axis=1), _SAMPLE_ROWS)
        if sample.shape[1] < 2 * len(self._terms) or not self._terms:
            return []
        values, centred = self._values(sample), _Centring(sample)
        own = np.nan_to_num(centred(_products(self._terms, values, sample.shape[1])).astype(float))
        if not own.any():  # the candidates are all alike
            return []
        basis, triangle = np.linalg.qr(own.T)
        explained = np.linalg.lstsq(triangle.T, np.nan_to_num(self._own_gradients), rcond=1e-7)[0]
        # The variance of a gradient is in proportion to the term's size in the sample.
        noise = np.nanmedian(self._variances / (own**2).sum(axis=1))
        factors, basis = np.array([values[it] for it in self._factors]), basis.astype(np.float32)
        found = []
        stems = zip(self._stems, _products(self._stems, values, sample.shape[1]), strict=True)
        for (stem, products), gradients in zip(stems, self._gradients, strict=True):
            uncentred = factors * products
            least = 1e-6 * np.einsum("ij,ij->i", uncentred, uncentred) / len(products)
            candidates = centred(uncentred)
            shares, whole = candidates @ basis, np.einsum("ij,ij->i", candidates, candidates)
            left, gradients = whole - (shares**2).sum(axis=1), gradients - shares @ explained
            is_new = (left > 0.01 * whole) & (whole > least)
            t = np.nan_to_num(np.where(is_new, np.abs(gradients) / np.sqrt(noise * left), 0))
            for k in np.argsort(-t.round(2), kind="stable")[:_BEST_OF_A_STEM]:
                if t[k] > _LEAST_T:
                    residual = (candidates[k] - basis @ shares[k]).astype(float)
                    found.append(
                        _Candidate(stem.times(self._factors[k]), residual, gradients[k], left[k])
                    )
        return _picked(found, noise, count)

    def _values(self, table: np.ndarray) -> dict[Expression, np.ndarray]:
        columns = named_columns(table, self._columns)
        wanted = {*self._factors, *(factor for term in self._terms for factor in term.factors)}
        return {it: evaluated(it, columns) for it in wanted}


def _products(
    terms: Sequence[Term], values: Mapping[Expression, np.ndarray], rows: int
) -> np.ndarray:
    products = np.ones((len(terms), rows), np.float32)
    for product, term in zip(products, terms, strict=True):
        for factor in term.factors:
            product *= values[factor]
    return products


def _thinned(table: np.ndarray, rows: int) -> np.ndarray:
    """Whole decisions from all over the table, with about so many candidates."""
    decisions = np.cumsum(np.diff(table[NUMBER], prepend=-1) != 0)
    return table[:, decisions % max(1, table.shape[1] // rows) == 0]


class _Centring:
    """Takes from values their mean in each decision, and weighs them by the candidates' chances."""

    def __init__(self, table: np.ndarray) -> None:
        self._starts = np.flatnonzero(np.diff(table[NUMBER], prepend=-1))
        self._sizes = np.diff(self._starts, append=table.shape[1])
        self._chances = table[CHANCE]

    def __call__(self, values: np.ndarray) -> np.ndarray:
        means = np.add.reduceat(values * self._chances, self._starts, axis=1)
        return (values - np.repeat(means, self._sizes, axis=1)) * np.sqrt(self._chances)


def _picked(candidates: list[_Candidate], noise: float, count: int) -> list[Term]:
    """The best, one at a time. Each takes from the others what it explains of them."""

    def merit(candidate: _Candidate) -> float:
        size = float(candidate.residual @ candidate.residual)
        if size < 0.1 * candidate.first_size:
            return 0.0
        t = float(abs(candidate.gradient) / np.sqrt(noise * size))
        # Rounded, so that the last bits of a library's arithmetic cannot decide between twins.
        return round(t - _PENALTY_PER_FACTOR * len(candidate.term.factors), 2)

    terms: list[Term] = []
    while candidates and len(terms) < count:
        if merit(best := max(candidates, key=merit)) < _LEAST_T:
            break
        terms.append(best.term)
        candidates = [each for each in candidates if each is not best]
        for other in candidates:
            share = float(other.residual @ best.residual / (best.residual @ best.residual))
            other.residual = other.residual - share * best.residual
            other.gradient -= share * best.gradient
    return terms
