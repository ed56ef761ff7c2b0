"""Finding new terms. The same noisy passes tell about thousands of them at once.

Each *stem*, which is a term of the rule or a part of one, is tried times each factor. Such a
proposal is good if the costs fall along it, beyond what the rule's terms explain, and by more than
chance.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from gp.discovery.explorer import CHANCE, KIND, LAP, NUMBER, SURPRISE
from gp.discovery.passes import Exploration
from gp.discovery.survey import named_columns
from gp.discovery.terms import MOST_FACTORS, SumTerm, WeightedSum, evaluated
from gp.trees.expression import Expression, flatten
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel

_MOST_STEMS, _BEST_OF_A_STEM = 120, 4
_LEAST_T, _PENALTY_PER_FACTOR, _PENALTY_PER_NODE = 2.5, 0.1, 0.03
_PROMISING = 16  # factors, which are screened again in the next round and become parents
_SAMPLE_ROWS = 5000
_FEWEST_ROWS = 30  # of the sample, over which a term must spread, or a few would set its weight
_ROWS_AT_ONCE = 8192


@dataclass
class _Proposal:
    term: SumTerm
    factor: Expression  # its newest
    residual: Floats  # its values in the sample, less what the chosen terms explain
    gradient: float  # likewise
    first_size: float


Screens = list["_Screen"]  # one for each kind of decision


def screened(
    rule: WeightedSum,
    factors: Sequence[Sequence[Expression]],
    columns: Sequence[str],
    explorations: Iterable[Exploration],
) -> Screens:
    """Gather what these passes say about each stem times each of its decision's `factors`."""
    screens = [_Screen(rule, kind, each, columns) for kind, each in enumerate(factors)]
    with np.errstate(all="ignore"):  # a user's terminals may hold anything
        for exploration in explorations:
            for screen in screens:
                screen.add(exploration)
    return screens


def new_terms(parts: Sequence[Screens], count: int) -> tuple[list[SumTerm], list[list[Expression]]]:
    """Pick up to `count` terms for each kind of decision, and its most promising factors."""
    terms, promising = [], []
    for first, *others in zip(*parts, strict=True):
        with np.errstate(all="ignore"):
            for other in others:
                first.join(other)
            proposals, noise = first.proposals()
            ranked = sorted(proposals, key=lambda each: -_merit(each, noise))
            promising.append(list(dict.fromkeys(each.factor for each in ranked))[:_PROMISING])
            terms += _picked(proposals, noise, count)
    return terms, promising


def rehearse_screening() -> None:
    """Compile the kernel that screening needs."""
    none = np.zeros(0, np.float32)
    _centred(none.reshape(0, 0), none, none, np.zeros(1, np.int64))


class _Screen:
    """The gradients of all proposals for one kind of decision."""

    def __init__(
        self, rule: WeightedSum, kind: int, factors: Sequence[Expression], columns: Sequence[str]
    ) -> None:
        self._kind, self._columns, self._is_of_kind = kind, columns, rule.of_decision(kind)
        self._terms = [term for term in rule.terms if term.decision == kind]
        self._factors = list(factors)
        stems = [SumTerm(kind, ())]
        stems += [term for term in self._terms if len(term.factors) < MOST_FACTORS]
        stems += [part for term in self._terms for part in term.parts()]
        self._stems = list(dict.fromkeys(stems))[:_MOST_STEMS]
        self._gradients = np.zeros((len(self._stems), len(factors)))
        self._term_gradients, self._variances = np.zeros((2, len(self._terms)))
        self._samples: list[np.ndarray] = []

    def add(self, exploration: Exploration) -> None:
        table = exploration.table
        if not self._is_of_kind.all():
            table = table[:, table[KIND] == self._kind]
        laps = np.minimum(table[LAP].astype(np.int64), len(exploration.advantages) - 1)
        pulls = table[SURPRISE] * exploration.advantages[laps].astype(np.float32)
        for first in range(0, len(pulls), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            values = self._values(table[:, rows])
            stems = _products(self._stems, values, len(pulls[rows])) * pulls[rows]
            self._gradients += stems @ np.array([values[factor] for factor in self._factors]).T
            self._term_gradients += _products(self._terms, values, len(pulls[rows])) @ pulls[rows]
        self._variances += (
            exploration.surprises[:, self._is_of_kind] ** 2
        ).T @ exploration.advantages**2
        self._samples.append(thinned(table, _SAMPLE_ROWS // 2))

    def join(self, other: "_Screen") -> None:
        self._gradients += other._gradients
        self._term_gradients += other._term_gradients
        self._variances += other._variances
        self._samples += other._samples

    def proposals(self) -> tuple[list[_Proposal], float]:
        """List the best few proposals of each stem, and a gradient's variance at size 1."""
        sample = thinned(np.concatenate(self._samples, axis=1), _SAMPLE_ROWS)
        rows = sample.shape[1]
        if rows < 2 * len(self._terms) or not self._terms:
            return [], 0.0
        values, chances = self._values(sample), np.ascontiguousarray(sample[CHANCE])
        starts = np.append(np.flatnonzero(np.diff(sample[NUMBER], prepend=-1)), rows)
        products = _products(self._terms, values, rows).T.copy()
        in_rule = _centred(products, np.ones(rows, np.float32), chances, starts)[0]
        in_rule = np.nan_to_num(in_rule.astype(float))
        if not in_rule.any():  # the candidates are all alike
            return [], 0.0
        basis, triangle = np.linalg.qr(in_rule)
        explained = np.linalg.lstsq(triangle.T, np.nan_to_num(self._term_gradients), rcond=1e-7)[0]
        # The variance of a gradient is in proportion to the term's size in the sample.
        noise = np.nanmedian(self._variances / (in_rule**2).sum(axis=0))
        factors = np.array([values[factor] for factor in self._factors]).T.copy()
        basis = basis.astype(np.float32)
        found = []
        stems = zip(self._stems, _products(self._stems, values, rows), strict=True)
        for (stem, products), gradients in zip(stems, self._gradients, strict=True):
            proposals, (whole, fourths, uncentred) = _centred(factors, products, chances, starts)
            shares = proposals.T @ basis
            left, gradients = whole - (shares**2).sum(axis=1), gradients - shares @ explained
            is_new = (left > 0.01 * whole) & (whole > 1e-6 * uncentred / rows)
            is_new &= whole**2 > _FEWEST_ROWS * fourths
            t = np.nan_to_num(np.where(is_new, np.abs(gradients) / np.sqrt(noise * left), 0))
            for k in np.argsort(-t.round(2), kind="stable")[:_BEST_OF_A_STEM]:
                if t[k] > _LEAST_T:
                    factor, residual = self._factors[k], proposals[:, k] - basis @ shares[k]
                    about = residual.astype(float), gradients[k], left[k]
                    found.append(_Proposal(stem.times(factor), factor, *about))
        return found, noise

    def _values(self, table: np.ndarray) -> dict[Expression, np.ndarray]:
        columns = named_columns(table, self._columns)
        wanted = {*self._factors, *(factor for term in self._terms for factor in term.factors)}
        return {factor: evaluated(factor, columns) for factor in wanted}


def _products(
    terms: Sequence[SumTerm], values: Mapping[Expression, np.ndarray], rows: int
) -> np.ndarray:
    products = np.ones((len(terms), rows), np.float32)
    for product, term in zip(products, terms, strict=True):
        for factor in term.factors:
            product *= values[factor]
    return products


def thinned(table: np.ndarray, rows: int) -> np.ndarray:
    """Keep whole decisions from all over the table, with about `rows` candidates in all."""
    decisions = np.cumsum(np.diff(table[NUMBER], prepend=-1) != 0)
    return table[:, decisions % max(1, table.shape[1] // rows) == 0]


@kernel
def _centred(
    factors: np.ndarray, stem: np.ndarray, chances: np.ndarray, starts: Ints
) -> tuple[Floats, Floats]:
    """Multiply each column by the stem, centre it in each decision, and weigh it by the chances.

    Also returns each column's sums: of squares, of fourth powers, and of squares before centring.
    """
    centred, width = np.empty_like(factors), factors.shape[1]
    resources, sums = np.empty(width, np.float32), np.zeros((3, width))
    squares, fourths, uncentred = sums[0], sums[1], sums[2]
    for decision in range(len(starts) - 1):
        resources[:] = 0
        for row in range(starts[decision], starts[decision + 1]):
            line, scale = factors[row], stem[row] * chances[row]
            for column in range(width):
                resources[column] += line[column] * scale
        for row in range(starts[decision], starts[decision + 1]):
            line, out, scale, weight = factors[row], centred[row], stem[row], np.sqrt(chances[row])
            for column in range(width):
                product = line[column] * scale
                out[column] = value = (product - resources[column]) * weight
                square = np.float64(value * value)
                squares[column] += square
                fourths[column] += square * square
                uncentred[column] += product * product
    return centred, sums


def _merit(proposal: _Proposal, noise: float) -> float:
    """Return the proposal's t statistic, less a penalty for its size."""
    size = float(proposal.residual @ proposal.residual)
    if size < 0.1 * proposal.first_size:
        return 0.0
    t = float(abs(proposal.gradient) / np.sqrt(noise * size))
    factors = proposal.term.factors
    penalty = _PENALTY_PER_FACTOR * len(factors) + _PENALTY_PER_NODE * len(flatten(factors))
    # Rounded, so that the last bits of a library's arithmetic cannot decide between twins.
    return round(t - penalty, 2)


def _picked(proposals: list[_Proposal], noise: float, count: int) -> list[SumTerm]:
    """Pick the best proposals one at a time, and take from the rest what each explains."""
    merit = partial(_merit, noise=noise)
    terms: list[SumTerm] = []
    while proposals and len(terms) < count:
        best = max(proposals, key=merit)
        if merit(best) < _LEAST_T:
            break
        terms.append(best.term)
        proposals = [each for each in proposals if each is not best]
        for other in proposals:
            share = float(other.residual @ best.residual / (best.residual @ best.residual))
            other.residual = other.residual - share * best.residual
            other.gradient -= share * best.gradient
    return terms
