import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.core.objective import OBJECTIVES
from solvers.parallel import exact
from solvers.parallel.auto import improve, require_provable, solve_auto
from solvers.parallel.bounds import lower_bound
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.rules import dispatch
from solvers.parallel.schedule import solution_of
from solvers.parallel.search.lines import lines_take
from solvers.parallel.search.pool import search
from solvers.single.generator import Point
from tests.checker import check_parallel, parallel_value
from tests.solvers.parallel.support import awkward

BUSY = ShopFactors(3, release_spread=0.4, setup_severity=0.5, families=4)


def by_trying_all(jobs):
    cuts = list(itertools.combinations_with_replacement(range(jobs.machines), jobs.n))
    return min(
        parallel_value(jobs, order, dict(zip(order, machines, strict=True)))
        for order in itertools.permutations(range(jobs.n))
        for machines in cuts
    )


def as_listed(jobs):
    return solution_of(jobs, np.arange(jobs.n), np.zeros(jobs.n, np.int64))


def test_proofs_and_bounds_agree_with_trying_every_schedule():
    for seed in range(240):
        jobs = awkward(seed, 5)
        proved = exact.prove(jobs, as_listed(jobs), math.inf)
        check_parallel(jobs, proved)
        assert proved.optimal and lower_bound(jobs) <= proved.value == by_trying_all(jobs), seed


def test_the_search_finds_the_proved_optimum_of_small_lists():
    for seed in range(600):
        jobs = awkward(seed, 9)
        optimum = exact.prove(jobs, as_listed(jobs), math.inf).value
        if lines_take(jobs.objective):
            found = search(jobs, dispatch(jobs, "edd"), seed, rounds=2000, enough=optimum)
        else:
            found = improve(jobs, dispatch(jobs, "edd"), seed, math.inf, rounds=300)
        check_parallel(jobs, found)
        assert found.bound <= found.value == optimum, seed


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_search_beats_its_start_and_repeats(objective):
    jobs = generate(Point(150, 0.7, 0.4), 0, floor=replace(BUSY, machines=14), objective=objective)
    start = dispatch(jobs, "atcsr")
    one, other = (improve(jobs, start, 5, math.inf, rounds=5) for _ in range(2))
    check_parallel(jobs, one)
    assert one.value < start.value and one.sequence.tolist() == other.sequence.tolist()


@pytest.mark.parametrize("n", [18, 400])
def test_without_time_there_is_still_a_schedule_but_no_proof(n):
    jobs = generate(Point(n, 0.8, 0.4), 0, floor=BUSY)
    solution = solve_auto(jobs, 0, seed=0)
    check_parallel(jobs, solution)
    assert solution.method == "ils" and not solution.optimal


def test_a_proof_that_runs_out_of_memory_claims_nothing(monkeypatch):
    jobs = generate(Point(12, 0.8, 0.4), 0, floor=BUSY)
    proved = solve_auto(jobs, None, seed=0)
    assert proved.method == "exact" and proved.optimal
    monkeypatch.setattr(exact, "_MOST_LABELS", 50)
    found = solve_auto(jobs, None, seed=0, rounds=20)
    assert found.method == "ils" and not found.optimal and found.value >= proved.value


def test_a_long_list_is_refused_a_proof():
    with pytest.raises(InputError, match="up to 20 jobs, not 21"):
        require_provable(generate(Point(21, 0.5, 0.5), 0, floor=BUSY))


@pytest.mark.parametrize("objective", ["tardiness", "makespan", "flowtime"])
def test_plain_machines_are_rebalanced_to_the_optimum(objective):
    for seed in range(12):
        jobs = generate(
            Point(13, 0.7, 0.4), seed, floor=ShopFactors(2 + seed % 3), objective=objective
        )
        jobs = replace(jobs, own_setup=np.arange(13) % 3)
        optimum = exact.prove(jobs, dispatch(jobs, "edd"), math.inf).value
        found = search(jobs, as_listed(jobs), seed, rounds=2000, enough=optimum)
        check_parallel(jobs, found)
        assert found.value == optimum, seed
