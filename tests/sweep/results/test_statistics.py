import math

import numpy as np
import pytest
from scipy import stats

from sweep.results.statistics import compare, holm


@pytest.mark.parametrize("count", [2, 9, 50, 200])
def test_a_comparison_agrees_with_scipys_paired_tests(count):
    a, b = np.random.default_rng(count).normal([[10], [10.4]], 1, (2, count))
    test, reference = compare(a, b), stats.ttest_rel(a, b, alternative="less")
    assert (test.t, test.t_p) == pytest.approx((reference.statistic, reference.pvalue))
    assert (test.low, test.high) == pytest.approx(stats.ttest_rel(a, b).confidence_interval())
    assert test.wilcoxon_p == pytest.approx(stats.wilcoxon(a, b).pvalue)
    assert (test.better, test.worse) == ((a < b).sum(), (a > b).sum())


def test_pairs_that_lack_a_value_are_left_out():
    assert compare([1, 5, 3, math.nan], [2, 4, 3, 0])[:4] == (3, 1, 1, 1)


def test_equal_samples_show_no_difference_despite_rounding():
    test = compare([0.1 + 0.2, 7, 9], [0.3, 7, 9])
    assert (test.equal, test.t_p, test.wilcoxon_p, test.winner) == (3, 1, 1, 0)


def test_a_constant_difference_is_certain():
    test = compare([1, 2, 3], [3, 4, 5])
    assert (test.low, test.high, test.t_p, test.winner) == (-2, -2, 0, -1)


@pytest.mark.parametrize("a, b", [([], []), ([1], [2])])
def test_fewer_than_two_pairs_give_no_t_test(a, b):
    assert math.isnan(compare(a, b).t_p)


def test_nobody_wins_when_the_mean_and_the_ranks_disagree():
    assert compare([0] * 9 + [100], [1] * 9 + [0]).winner == 0


def test_holm_steps_down_and_passes_over_missing_values():
    adjusted = holm([0.04, math.nan, 0.01, 0.03, 0.9])
    assert adjusted == pytest.approx([0.09, math.nan, 0.04, 0.09, 0.9], nan_ok=True)


@pytest.mark.parametrize("count", [3, 12, 40, 70, 300])
def test_tied_ranks_agree_with_scipy(count):
    for seed in range(10):
        differences = np.random.default_rng(seed).choice([-3, -2, -1, 1, 1, 2, 3, 4], count)
        expected = stats.wilcoxon(differences, method="exact" if count <= 50 else "asymptotic")
        assert compare(differences, np.zeros(count)).wilcoxon_p == pytest.approx(expected.pvalue)


def test_an_unstable_rule_loses_where_it_is_infinite():
    test = compare([math.inf] * 8 + [1, math.inf], [5] * 8 + [2, math.inf])
    assert (test.better, test.worse, test.equal, test.winner) == (1, 8, 1, 1)
    assert test.wilcoxon_p < 0.05
