import math
from functools import cache

import numba
import numpy as np
import pytest

from solvers.single.auto import solve_auto, solve_exact
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.search.construction import construct
from solvers.single.search.dynasearch import dynasearch
from solvers.single.search.dynasearch_pass import improve, new_plan
from solvers.single.search.moves import new_profile, retotal, sequence_of
from tests.support import awkward_instances, plain_cost, plain_optimum


def plain_neighbours(order):
    """Every sequence that moves on separate blocks can make."""

    @cache
    def of_first(count):
        if count == 0:
            return {()}
        found = {(*head, order[count - 1]) for head in of_first(count - 1)}
        for start in range(count - 1):
            first, *middle, last = order[start:count]
            blocks = [(last, *middle, first), (*middle, last, first), (last, first, *middle)]
            found |= {head + block for head in of_first(start) for block in blocks}
        return found

    return of_first(len(order))


def test_a_pass_finds_the_best_set_of_separate_moves():
    @numba.njit
    def one_pass(profile, plan):
        retotal(profile, 1, profile.shape[1] - 1)
        return improve(profile, plan, math.inf)

    for instance in awkward_instances(200, max_n=8, weighted=True):
        start = list(range(instance.n))
        profile = new_profile(instance, np.array(start))
        gain = one_pass(profile, new_plan(instance.n))
        best = min(plain_cost(instance, order) for order in plain_neighbours(start))
        assert plain_cost(instance, sequence_of(profile)) == best
        assert gain == plain_cost(instance, start) - best


@pytest.mark.parametrize("weighted", [False, True])
def test_dynasearch_reaches_the_optimum_of_small_lists_and_stops_by_itself(weighted):
    for instance in awkward_instances(150, weighted=weighted, seed=2):
        solution = dynasearch(instance, seed=1)
        assert plain_cost(instance, solution.sequence) == plain_optimum(instance)
        assert solution.optimal == (solution.value == 0)


def test_dynasearch_reaches_proved_optima_at_35_jobs():
    for T in (0.4, 0.6, 0.8):
        instance = generate(Point(35, T, 0.4), seed=6, weighted=True)
        proved = solve_exact(instance, None)
        assert proved.optimal
        assert dynasearch(instance, seed=1).value == proved.value


def test_rounds_repeat_for_a_seed_and_more_of_them_do_better():
    gains = []
    for R in (0.2, 0.4, 0.6, 0.8):
        instance = generate(Point(100, 0.6, R), seed=6, weighted=True)
        none, some, again = (dynasearch(instance, 1, rounds=rounds) for rounds in (0, 40, 40))
        assert some.sequence.tolist() == again.sequence.tolist()
        assert some.evaluations > none.evaluations
        gains.append(none.value - some.value)
    assert min(gains) >= 0
    assert max(gains) > 0


def test_prices_improve_much_on_wmdd_for_a_long_list():
    instance = generate(Point(3000, 0.6, 0.2), seed=6, weighted=True)
    wmdd = plain_cost(instance, dispatch_order(instance, "wmdd"))
    assert plain_cost(instance, construct(instance, math.inf).sequence) < 0.9 * wmdd


def test_long_lists_of_zeros_ties_and_extremes_get_an_order_no_worse_than_wmdd():
    rng = np.random.default_rng(0)
    for longest, heaviest in [(1, 1), (2, 10**6), (10**9, 3)]:
        p, w = rng.integers(0, longest + 1, 600), rng.integers(0, heaviest + 1, 600)
        instance = SingleInstance.of(p, rng.integers(-p.sum(), p.sum(), 600), w)
        wmdd = plain_cost(instance, dispatch_order(instance, "wmdd"))
        assert plain_cost(instance, construct(instance, math.inf).sequence) <= wmdd


@pytest.mark.parametrize(
    ("n", "weighted", "expected"),
    [(100, False, "exact"), (24, True, "exact"), (80, True, "exact"), (3200, True, "dynasearch")],
)
def test_auto_proves_what_it_can_and_names_its_method(n, weighted, expected):
    instance = generate(Point(n, 0.6, 0.4), seed=6, weighted=weighted)
    solution = solve_auto(instance, None, seed=1, rounds=5)
    assert (solution.method, solution.optimal) == (expected, expected == "exact")


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("time_limit", [0, 0.3])
def test_auto_returns_an_order_for_100_000_jobs(weighted, time_limit):
    instance = generate(Point(100_000, 0.6, 0.4), seed=6, weighted=weighted)
    solution = solve_auto(instance, time_limit, seed=1)
    assert not solution.optimal
    assert plain_cost(instance, solution.sequence) == solution.value
