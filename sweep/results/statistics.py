"""Paired comparisons of two methods that met the same instances. Lower values are better.

The tests are scipy.stats' own, whose import would take longer than a small sweep does.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from solvers.core.arrays import Floats

ALPHA = 0.05
_MOST_FOR_EXACT_RANKS = 50
# Means over runs carry rounding errors, which must not count as differences.
_ROUNDING = 1e-13


class Comparison(NamedTuple):
    """`a` against `b`. What needs two pairs is NaN when there are fewer."""

    pairs: int
    better: int  # pairs in which a < b
    worse: int
    equal: int
    mean_difference: float  # of a − b, so negative when `a` is better
    low: float  # the two-sided 95% confidence interval of that mean
    high: float
    t: float
    t_p: float  # one-sided: small when `a` is better
    wilcoxon_p: float  # two-sided: small when either is better
    rank_balance: float  # the rank-biserial correlation: −1 if `a` wins every unequal pair

    @property
    def winner(self) -> int:
        """−1 for `a`, 1 for `b`, and 0 if the mean and the ranks disagree or see no difference."""
        sign = (self.mean_difference > 0) - (self.mean_difference < 0)
        return sign if sign == np.sign(self.rank_balance) else 0


def compare(a: ArrayLike, b: ArrayLike) -> Comparison:
    """Pairs that lack a value on either side are left out. An infinite value counts as a loss."""
    first, second = np.asarray(a, float).ravel(), np.asarray(b, float).ravel()
    if first.shape != second.shape:
        raise ValueError(f"{first.size} values cannot be paired with {second.size}")
    known = ~np.isnan(first) & ~np.isnan(second)
    first, second = first[known], second[known]
    differ = ~np.isclose(first, second, _ROUNDING, 0)
    differences = np.subtract(first, second, out=np.zeros_like(first), where=differ)
    better, worse = int((differences < 0).sum()), int((differences > 0).sum())
    counts = len(first), better, worse, len(first) - better - worse
    return Comparison(*counts, *_t_test(differences), *_signed_ranks(differences))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment for a family of tests. NaN stays NaN and is not counted."""
    adjusted = np.array(p_values, float)
    order = np.argsort(adjusted)[: np.count_nonzero(~np.isnan(adjusted))]
    scaled = adjusted[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted.tolist()


def _t_test(differences: Floats) -> tuple[float, float, float, float, float]:
    count = len(differences)
    with np.errstate(invalid="ignore"):  # each side may be infinite somewhere
        mean = float(differences.mean()) if count else math.nan
    if count < 2 or not math.isfinite(mean):
        return mean, math.nan, math.nan, math.nan, math.nan
    if not differences.any():
        return 0, 0, 0, 0, 1
    if np.ptp(differences) == 0:
        return mean, mean, mean, math.copysign(math.inf, mean), float(mean > 0)
    error = float(differences.std(ddof=1)) / math.sqrt(count)
    reach = error * float(special.stdtrit(count - 1, 1 - ALPHA / 2))
    t = mean / error
    return mean, mean - reach, mean + reach, t, float(special.stdtr(count - 1, t))


def _signed_ranks(differences: Floats) -> tuple[float, float]:
    unequal = differences[differences != 0]
    count = len(unequal)
    if not count:
        return (1.0 if len(differences) else math.nan), 0.0
    _, places, ties = np.unique(np.abs(unequal), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[places]
    signed = float(ranks @ np.sign(unequal))
    if count <= _MOST_FOR_EXACT_RANKS:
        lesser_sum = math.ceil((ranks.sum() - abs(signed)) / 2)
        p = 2 * _rank_sum_chances(count)[: lesser_sum + 1].sum()
    else:
        p = math.erfc(abs(signed) / math.sqrt(2 * float(ranks @ ranks)))
    return min(float(p), 1.0), signed / float(ranks.sum())


@cache
def _rank_sum_chances(count: int) -> Floats:
    """Of each sum, when each of the ranks from 1 to `count` is taken on the toss of a coin."""
    chances = np.ones(1)
    for rank in range(1, count + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return chances
