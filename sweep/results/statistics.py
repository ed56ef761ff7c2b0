"""Statistical tests: of two rules instance by instance, and of learners run by run.

Lower values are better.
"""

import itertools
import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # which loads scipy.stats when it is first used
from numpy.typing import ArrayLike

from solvers.core.arrays import Floats

ALPHA = 0.05
_MOST_FOR_EXACT_RANKS = 50
# Means over runs carry rounding errors, which must not count as differences.
_ROUNDING = 1e-13


class Comparison(NamedTuple):
    """The paired tests of `a` against `b`. A figure that needs two pairs is NaN with fewer."""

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
        """The better side: −1 for `a`, 1 for `b`, or 0 if the mean and the ranks do not agree on
        one.
        """
        if self.mean_difference < 0 and self.rank_balance < 0:
            return -1
        if self.mean_difference > 0 and self.rank_balance > 0:
            return 1
        return 0


def compare(a: ArrayLike, b: ArrayLike) -> Comparison:
    """Compare paired values by the t-test and by Wilcoxon's signed-rank test.

    Pairs that lack a value on either side are left out. An infinite value counts as a loss.
    """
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


class RunTest(NamedTuple):
    """The test of the runs of `a` against those of `b`."""

    u: float  # Mann and Whitney's statistic of `a`; NaN if one side is a fixed value
    p: float  # two-sided
    least_p: float  # that so many runs could have given
    a12: float  # Vargha and Delaney's effect size: the chance that a run of `a` is the better


def rank_sum(a: Floats, b: Floats) -> RunTest:
    """Apply Wilcoxon's rank-sum test to two sets of independent runs."""
    test = scipy.stats.mannwhitneyu(a, b)
    least_p = 2 / math.comb(len(a) + len(b), len(a))
    return RunTest(float(test.statistic), float(test.pvalue), least_p, _a12(a, b))


def against_fixed(a: Floats, b: Floats) -> RunTest:
    """Apply Wilcoxon's signed-rank test where one side is the single value of a fixed rule."""
    p = compare(*np.broadcast_arrays(a, b)).wilcoxon_p
    return RunTest(math.nan, p, 2.0 ** (1 - max(len(a), len(b))), _a12(a, b))


def _a12(a: Floats, b: Floats) -> float:
    return float((a[:, None] < b).mean() + (a[:, None] == b).mean() / 2)


def runs_needed(tests: int) -> int:
    """Count the runs that each side needs for one of so many rank-sum tests to be significant."""
    return next(n for n in itertools.count(2) if 2 * tests / math.comb(2 * n, n) < ALPHA)


def runs_needed_against_fixed(tests: int) -> int:
    """Count the runs that one of so many signed-rank tests against a fixed rule needs."""
    return next(n for n in itertools.count(2) if 2 * tests / 2**n < ALPHA)


def friedman_p(means: Floats) -> float:
    """Return Friedman's p for a row per scenario and a column per method, or NaN if too few."""
    if len(means) < 2 or means.shape[1] < 3:
        return math.nan
    if (means == means[:, :1]).all():
        return 1.0
    return float(scipy.stats.friedmanchisquare(*means.T).pvalue)


def critical_difference(methods: int, scenarios: int) -> float:
    """Compute how far apart two mean ranks must be to differ by Nemenyi's test."""
    q = scipy.stats.studentized_range.ppf(1 - ALPHA, methods, math.inf) / math.sqrt(2)
    return float(q * math.sqrt(methods * (methods + 1) / (6 * scenarios)))


def deviation(values: Floats) -> float:
    """Return the standard deviation of a sample, or NaN if it has none."""
    return float(values.std(ddof=1)) if len(values) > 1 and np.isfinite(values).all() else math.nan


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust a family of p-values by Holm's step-down method. NaN stays NaN and is not counted."""
    adjusted = np.array(p_values, float)
    order = np.argsort(adjusted)[: np.count_nonzero(~np.isnan(adjusted))]
    scaled = adjusted[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return adjusted.tolist()


def _t_test(differences: Floats) -> tuple[float, float, float, float, float]:
    """Return the mean, the ends of its confidence interval, t, and the one-sided p."""
    count = len(differences)
    with np.errstate(invalid="ignore"):  # each side may be infinite somewhere
        mean = float(differences.mean()) if count else math.nan
    if count < 2 or not math.isfinite(mean):
        return mean, math.nan, math.nan, math.nan, math.nan
    if not differences.any():
        return 0, 0, 0, 0, 1
    if np.ptp(differences) == 0:
        return mean, mean, mean, math.copysign(math.inf, mean), float(mean > 0)
    with warnings.catch_warnings():
        # SciPy warns of differences that are alike but for rounding.
        warnings.filterwarnings("ignore", "Precision loss", RuntimeWarning)
        interval = scipy.stats.ttest_1samp(differences, 0).confidence_interval(1 - ALPHA)
        test = scipy.stats.ttest_1samp(differences, 0, alternative="less")
    return (
        mean,
        float(interval.low),
        float(interval.high),
        float(test.statistic),
        float(test.pvalue),
    )


def _signed_ranks(differences: Floats) -> tuple[float, float]:
    """Compute Wilcoxon's two-sided p, and the rank-biserial correlation."""
    unequal = differences[differences != 0]
    if not len(unequal):
        return (1.0 if len(differences) else math.nan), 0.0
    # With tied ranks, SciPy's own choice is a permutation test that takes up to a second.
    method = "exact" if len(unequal) <= _MOST_FOR_EXACT_RANKS else "asymptotic"
    p = scipy.stats.wilcoxon(unequal, method=method).pvalue
    ranks = scipy.stats.rankdata(np.abs(unequal))
    return float(p), float(ranks @ np.sign(unequal) / ranks.sum())
