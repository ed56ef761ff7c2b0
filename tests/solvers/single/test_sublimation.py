import math
import tracemalloc

import numpy as np
import pytest

from solvers.files import read_job_lists
from solvers.single.auto import solve_auto, solve_exact
from solvers.single.exact.lower_bound import NO_BOUND
from solvers.single.exact.proof import quick_bound
from solvers.single.exact.sublimation import programme
from solvers.single.exact.sublimation.programme import sublimate
from solvers.single.exact.subsets import subset_programme
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from tests.support import DATA, awkward_instances, needs_data, plain_cost


def optimum(instance):
    return plain_cost(instance, subset_programme(instance, math.inf))


def with_positive_lengths(count, seed, max_n=12):
    for jobs in awkward_instances(count, max_n, weighted=True, seed=seed):
        if (kept := jobs.p > 0).sum() > 1 and jobs.w[kept].any():
            yield SingleInstance.of(jobs.p[kept], jobs.d[kept], jobs.w[kept])


def assert_proves_the_optimum(instance):
    found = sublimate(instance, np.arange(instance.n), math.inf)
    assert found.optimal
    assert plain_cost(instance, found.sequence) == found.value == found.bound == optimum(instance)


@pytest.fixture
def unaided(monkeypatch):
    """Local search and prices would settle these small lists, and leave the networks no work."""
    monkeypatch.setattr(programme, "priced_bound", lambda *_: NO_BOUND)
    monkeypatch.setattr(programme._Search, "_repair", lambda *_: None)


def test_it_agrees_with_the_subset_programme_on_ties_zeros_and_negative_due_dates(unaided):
    for instance in with_positive_lengths(2400, seed=1):
        assert_proves_the_optimum(instance)


def test_splitting_alone_finds_the_optimum(unaided, monkeypatch):
    monkeypatch.setattr(programme._Search, "_tune", lambda *_: None)
    for instance in with_positive_lengths(600, seed=2):
        assert_proves_the_optimum(instance)


def test_a_common_divisor_of_the_times_need_not_divide_the_due_dates():
    rng = np.random.default_rng(3)
    for jobs in with_positive_lengths(40, seed=3):
        due = jobs.d * 86_400 + rng.integers(0, 86_400, jobs.n)
        assert_proves_the_optimum(SingleInstance.of(jobs.p * 86_400, due, jobs.w))


def test_costs_too_large_for_floating_point_give_a_true_bound():
    for jobs in with_positive_lengths(20, seed=4):
        instance = SingleInstance.of(jobs.p, jobs.d - 10**14, jobs.w * 7 + 1)
        found = sublimate(instance, np.arange(instance.n), math.inf)
        assert found.bound <= optimum(instance) <= found.value
        assert found.optimal == (found.bound == found.value)


@pytest.mark.parametrize("T", [0.2, 0.6, 1.0])
def test_the_two_weighted_algorithms_agree_on_35_jobs(T):
    for R in (0.2, 0.6, 1.0):
        assert_proves_the_optimum(generate(Point(35, T, R), seed=5, weighted=True))


@pytest.mark.parametrize(("deadline", "max_bytes"), [(0.0, 2**31), (math.inf, 2**12)])
def test_out_of_time_or_memory_it_gives_a_sequence_and_a_bound(deadline, max_bytes):
    instance = generate(Point(40, 0.6, 0.2), seed=5, weighted=True)
    found = sublimate(instance, instance.tie_order, deadline, max_bytes)
    assert not found.optimal
    assert found.bound <= optimum(instance) <= found.value == plain_cost(instance, found.sequence)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_quick_bound_is_never_above_the_optimum(weighted):
    for instance in awkward_instances(60, weighted=weighted, seed=6):
        assert quick_bound(instance, math.inf) <= solve_exact(instance, None).value


def test_seconds_over_a_month_get_a_close_bound_in_little_memory():
    jobs = generate(Point(100, 0.6, 0.4), seed=5, weighted=True)
    p = jobs.p * 520 + np.random.default_rng(5).integers(0, 60, jobs.n)
    instance = SingleInstance.of(p, jobs.d * 520, jobs.w)
    solve_auto(jobs, None, seed=0)
    tracemalloc.start()
    found = solve_auto(instance, None, seed=0, rounds=50)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert not found.optimal
    assert 0.97 * found.value < found.bound < found.value
    assert peak < 2**25


@needs_data
def test_it_proves_or_library_optima_of_100_jobs():
    lists = read_job_lists(DATA / "orlib" / "wt100.txt", format="orlib", jobs=100)
    optima = (DATA / "orlib" / "wtbest100b.txt").read_text().split()
    for jobs, known in list(zip(lists, optima, strict=True))[7::26]:
        found = solve_exact(jobs.instance, None)
        assert (found.value, found.optimal) == (int(known), True)
