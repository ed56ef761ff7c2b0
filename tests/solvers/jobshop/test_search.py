import math
from itertools import permutations, product

import numpy as np
import pytest

from solvers.core.clock import deadline_after
from solvers.core.objective import OBJECTIVES
from solvers.jobshop.dispatching.rules import dispatch, fitting_rules
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound, solution_of
from solvers.jobshop.search import cpsat, portfolio
from solvers.jobshop.search.annealing import anneal
from solvers.jobshop.search.bounds import bottleneck_bound
from tests.checker import check_job_shop, job_shop_rows, objective_value

needs_cpsat = pytest.mark.skipif(not cpsat.library(), reason="OR-Tools is not installed")


def small_shops(count):
    """With operations of no length, weights of 0, and machines that a job visits twice."""
    rng = np.random.default_rng(0)
    for objective, _ in product(OBJECTIVES, range(count)):
        lengths = rng.permutation([1, 2, 3])
        routes = [
            list(zip(rng.integers(0, 2, k), rng.integers(0, 9, k), strict=True)) for k in lengths
        ]
        d, w, r = rng.integers(-2, 20, 3), rng.integers(0, 4, 3), rng.integers(0, 6, 3)
        yield JobShopInstance.of(routes, d, w, r, objective=objective)


def plain_optimum(shop):
    def value(jobs):
        steps = [shop.first[job] + jobs[:at].count(job) for at, job in enumerate(jobs)]
        finish = {row["job"]: row["finish"] for row in job_shop_rows(shop, steps)}
        return objective_value(shop.objective, finish, due=due, weight=weight, release=release)

    due, weight, release = (dict(enumerate(column.tolist())) for column in (shop.d, shop.w, shop.r))
    return min(map(value, set(permutations(shop.job.tolist()))))


def job_by_job(shop):
    return solution_of(shop, np.arange(shop.operations))


def test_the_bound_is_never_above_the_optimum_and_often_beats_the_simple_one():
    shops = list(small_shops(100))
    for shop in shops:
        assert lower_bound(shop) <= bottleneck_bound(shop) <= plain_optimum(shop)
    assert sum(bottleneck_bound(shop) > lower_bound(shop) for shop in shops) > 30


def test_annealing_finds_the_optimum_of_small_shops():
    for shop in small_shops(30):
        found = anneal(shop, job_by_job(shop), 4000, math.inf, seed=1, bound=0)
        check_job_shop(shop, found)
        assert found.value == plain_optimum(shop)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_annealing_improves_a_larger_shop_and_repeats_itself(objective):
    shop = generate(Size(12, 5), 0, "train", objective=objective, weighted=True, release_spread=0.5)
    first, again = (anneal(shop, job_by_job(shop), 20_000, math.inf, 3, 0) for _ in range(2))
    check_job_shop(shop, first)
    if objective == "tardy_jobs":  # even a poor start leaves a count little room to fall
        assert first.value < min(dispatch(shop, rule).value for rule in fitting_rules(shop))
    else:
        assert first.value < job_by_job(shop).value / 2
    assert first.sequence.tolist() == again.sequence.tolist()


@needs_cpsat
def test_cpsat_proves_the_optimum_of_small_shops():
    for shop in small_shops(15):
        found = cpsat.solve_cpsat(shop, job_by_job(shop), math.inf, seed=0)
        check_job_shop(shop, found)
        assert found.optimal
        assert found.value == found.bound == plain_optimum(shop)


def test_without_cpsat_the_bound_holds_and_the_remark_says_what_was_used(monkeypatch):
    monkeypatch.setattr(cpsat, "library", lambda: None)
    remarks = set()
    for shop in small_shops(4):
        found = portfolio.improve(shop, job_by_job(shop), math.inf)
        check_job_shop(shop, found)
        assert found.bound <= plain_optimum(shop) == found.value
        assert found.optimal == (found.bound == found.value) == (found.remark is None)
        remarks.add(found.remark)
    assert remarks == {None, portfolio.WITHOUT_CPSAT}


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_short_time_limit_still_gives_a_schedule_and_no_proof(seconds):
    shop = generate(Size(15, 10), 0, "train", objective="flowtime")
    portfolio.warm_up()
    found = portfolio.improve(shop, job_by_job(shop), deadline_after(seconds))
    check_job_shop(shop, found)
    assert 0 < found.bound < found.value <= job_by_job(shop).value
    assert not found.optimal


def test_an_old_or_tools_counts_as_missing(monkeypatch):
    monkeypatch.setattr(cpsat, "version", lambda _: "9.8.3296")
    assert cpsat.library.__wrapped__() is None
