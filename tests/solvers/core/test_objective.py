"""Every form that an objective can have, in every solver, against trying all schedules."""

import math
from dataclasses import replace
from itertools import product

import pytest

from solvers.core.errors import InputError
from solvers.core.objective import OBJECTIVES, TARDINESS, Objective, Since
from solvers.jobshop.dispatching.passes import floor_of
from solvers.jobshop.dispatching.rules import hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.schedule import solution_of
from solvers.jobshop.search import cpsat
from solvers.jobshop.search.annealing import anneal
from solvers.jobshop.search.bounds import bottleneck_bound
from solvers.parallel import exact
from solvers.parallel.auto import improve, solve_auto
from solvers.parallel.bounds import lower_bound
from tests.checker import FORMULAS, check_job_shop, check_parallel
from tests.solvers.jobshop.test_search import job_by_job, plain_optimum, small_shops
from tests.solvers.parallel.support import awkward
from tests.solvers.parallel.test_search_and_proof import as_listed, by_trying_all

FORMS = list(product(Since, [0, 1, 2], [False, True], [False, True]))


@pytest.fixture(params=FORMS, ids=lambda form: "-".join(map(str, form)))
def objective(request, monkeypatch):
    since, power, weighted, is_max = request.param

    def plain(jobs):
        delay = {Since.DUE_DATE: "late", Since.RELEASE: "flow", Since.START: "end"}[since]
        delayed = [job for job in jobs if getattr(job, delay) > 0]
        costs = [(job.w if weighted else 1) * getattr(job, delay) ** power for job in delayed]
        return max(costs, default=0) if is_max else sum(costs)

    monkeypatch.setitem(FORMULAS, "form", plain)
    return TARDINESS.variant(
        name="form", since=since, power=power, weighted=weighted, is_max=is_max
    )


def test_on_identical_machines_all_solvers_reach_the_optimum(objective):
    for seed in range(25):
        jobs = awkward(seed, 4, objective)
        optimum = by_trying_all(jobs)
        proved = exact.prove(jobs, as_listed(jobs), math.inf)
        searched = improve(jobs, as_listed(jobs), seed, math.inf, rounds=40)
        for found in proved, searched, solve_auto(jobs, None, seed):
            check_parallel(jobs, found)
            assert found.value == optimum, seed
        assert lower_bound(jobs) <= searched.bound <= optimum, seed


def test_in_a_job_shop_all_solvers_reach_the_optimum(objective):
    for shop in small_shops(2):
        shop = replace(shop, objective=objective)
        optimum, start = plain_optimum(shop), job_by_job(shop)
        found = [anneal(shop, start, 4000, math.inf, seed=1, bound=0)]
        if cpsat.library():
            found.append(cpsat.solve_cpsat(shop, start, math.inf, seed=0))
            assert found[-1].optimal
        for each in found:
            check_job_shop(shop, each)
            assert bottleneck_bound(shop) <= each.value == optimum


def test_the_simulation_counts_what_the_schedule_costs(objective):
    for shop, active in product(small_shops(3), [False, True]):
        shop = replace(shop, objective=objective)
        floor = floor_of(shop, active)
        cost = hand_made(shop, ["spt"]).follow(floor, BEGIN, math.inf)
        check_job_shop(shop, replace(solution_of(shop, floor.sequence), value=cost))


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"name": "new", "label": "new"}, "has no `since`"),
        ({"name": "makespan", "label": "new", "since": Since.START}, "'makespan' already"),
        ({"name": "new", "label": "new", "since": Since.START, "power": 3}, "power is 0, 1 or 2"),
    ],
)
def test_a_faulty_class_is_refused_as_it_is_defined(attributes, message):
    before = dict(OBJECTIVES)
    with pytest.raises(InputError, match=message):
        type("New", (Objective,), attributes)
    assert before == OBJECTIVES
