import itertools

import numpy as np
import pytest

from solvers.single.generator import DUE_DATES, TIMES, WEIGHTS, Family, Point, generate

POINT = Point(2000, 0.4, 0.6)


def drawn(**names):
    return generate(POINT, 0, weighted=True, family=Family(**names))


@pytest.mark.parametrize("n", [1, 2, 30])
def test_every_family_repeats_and_has_instances_of_its_own(n):
    def everything():
        families = itertools.starmap(Family, itertools.product(TIMES, DUE_DATES, WEIGHTS))
        return [generate(Point(n, 0.4, 0.6), 0, weighted=True, family=it) for it in families]

    first, again = everything(), everything()
    assert [it.fingerprint for it in first] == [it.fingerprint for it in again]
    assert len({it.name for it in first}) == len({it.family for it in first}) == 60
    assert all(it.p.min() >= 1 and it.w.min() >= 1 for it in first)


def test_times_have_the_shape_of_their_name():
    skewed, bimodal, batches = (drawn(times=it).p for it in ("lognormal", "bimodal", "batches"))
    assert np.median(skewed) == pytest.approx(30, rel=0.1) and skewed.mean() > 45
    assert not np.any((bimodal > 20) & (bimodal < 100))
    assert np.mean(bimodal >= 100) == pytest.approx(0.2, abs=0.03)
    assert 20 < len(set(batches)) <= 45


def test_due_dates_keep_their_tardiness_factor():
    weekly, proportional = drawn(due_dates="weekly"), drawn(due_dates="proportional")
    assert len(set(weekly.d)) <= 12 and 3 <= round(weekly.p.sum() / np.gcd.reduce(weekly.d)) <= 12
    assert np.corrcoef(proportional.p, proportional.d)[0, 1] > 0.8
    for jobs in weekly, proportional:
        assert jobs.d.mean() / jobs.p.sum() == pytest.approx(0.6, abs=0.05)


def test_weights_come_in_classes_or_rise_with_size():
    assert set(drawn(weights="classes").w) == {1, 2, 4}
    rising = drawn(weights="by_size")
    assert np.corrcoef(rising.p, rising.w)[0, 1] > 0.8
