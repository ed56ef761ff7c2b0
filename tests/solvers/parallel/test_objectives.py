"""The algorithms for tardy jobs and for maxima, on lists too long to try every schedule."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.parallel import exact
from solvers.parallel.auto import best_start, require_provable, solve_auto
from solvers.parallel.bounds import lower_bound
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES, dispatch
from solvers.parallel.tardy_jobs import moore
from solvers.single import tardy_jobs
from solvers.single.generator import Point
from tests.checker import check_parallel
from tests.solvers.parallel.support import awkward

FURTHER = ["tardy_jobs", "max_tardiness", "max_flowtime"]


def on_one_plain_machine(seed, objective):
    jobs = awkward(seed, 11)
    return ParallelInstance.of(jobs.p, jobs.d, jobs.w, objective=objective)


def optimum(jobs):
    return exact.prove(jobs, dispatch(jobs, "spt"), math.inf).value


@pytest.mark.parametrize("objective", FURTHER)
def test_one_plain_machine_is_solved_and_bounded_exactly(objective):
    for seed in range(150):
        jobs = on_one_plain_machine(seed, objective)
        found = solve_auto(jobs, 0, seed)
        check_parallel(jobs, found)
        assert found.optimal and found.value == lower_bound(jobs) == optimum(jobs), seed
    long = generate(Point(1000, 0.6, 0.4), 0, floor=ShopFactors(), objective=objective)
    require_provable(long)
    assert solve_auto(long, 0, 0).optimal


def test_moore_is_valid_anywhere_and_optimal_on_one_machine_with_equal_weights():
    for seed in range(150):
        jobs = awkward(seed, 11, "tardy_jobs")
        check_parallel(jobs, moore(jobs))
        plain = replace(on_one_plain_machine(seed, "tardy_jobs"), w=np.full(jobs.n, 2))
        assert moore(plain).value == optimum(plain), seed


def test_weights_that_are_too_fine_for_the_table_still_get_a_bound_and_a_proof(monkeypatch):
    monkeypatch.setattr(tardy_jobs, "_MOST_CELLS", 0)
    lists = [on_one_plain_machine(seed, "tardy_jobs") for seed in range(60)]
    for jobs in lists:
        assert lower_bound(jobs) <= solve_auto(jobs, None, 0).value == optimum(jobs)
    assert any(0 < lower_bound(jobs) < optimum(jobs) for jobs in lists)


@pytest.mark.parametrize("objective", FURTHER)
def test_auto_beats_every_rule_on_a_long_list(objective):
    floor = ShopFactors(3, release_spread=0.4, setup_severity=0.5)
    jobs = generate(Point(80, 0.7, 0.4), 0, floor=floor, objective=objective)
    found = solve_auto(jobs, None, 0, rounds=20)
    check_parallel(jobs, found)
    rules = [best_start(jobs, math.inf), *(dispatch(jobs, rule) for rule in RULES)]
    assert found.bound <= found.value < min(each.value for each in rules)
