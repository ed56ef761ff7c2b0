from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import yaml

from solvers.core.errors import InputError
from solvers.single.auto import solve_exact
from solvers.single.generator import Point, generate
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1
from solvers.single.rules.static import rule_order
from solvers.single.search.annealing import Annealing, anneal
from solvers.single.search.interchange import descend
from solvers.single.search.nbr import mnbr, nbr
from tests.support import awkward_instances, plain_cost

REPORT = Annealing(
    **yaml.safe_load((Path(__file__).parents[3] / "conf/sa/report.yaml").read_bytes())
)


def swapped(order, i, j):
    return [*order[:i], order[j], *order[i + 1 : j], order[i], *order[j + 1 :]]


def plain_descent(instance, pairs):
    order, evaluations = list(range(instance.n)), 1
    while True:
        neighbours = [swapped(order, *pair) for pair in pairs]
        best = min([order, *neighbours], key=lambda sequence: plain_cost(instance, sequence))
        evaluations += len(pairs)
        if best is order:
            return order, evaluations
        order = best


def plain_scans(instance, pairs, accept_equal):
    """Scan until a pass gains nothing, each time from the best sequence."""
    best = list(range(instance.n))
    while True:
        order = before = best
        for pair in pairs:
            change = plain_cost(instance, swapped(order, *pair)) - plain_cost(instance, order)
            if change < 0 or (change == 0 and accept_equal):
                order = swapped(order, *pair)
            best = min(best, order, key=lambda sequence: plain_cost(instance, sequence))
        if best is before:
            return best


def plain_nbr(instance):
    p, d, order = instance.p, instance.d, rule_order(instance, "edd").tolist()
    for k in range(instance.n - 1, 0, -1):
        if p[order[: k + 1]].sum() - d[order[k]] > p[order[k]]:
            longer = [j for j in range(k) if p[order[j]] > p[order[j + 1 : k + 1]].max()]
            moved = [[*order[:j], *order[j + 1 : k + 1], order[j], *order[k + 1 :]] for j in longer]
            order = min([order, *moved[::-1]], key=lambda sequence: plain_cost(instance, sequence))
    return order


def grid(n):
    points = [point for point in PROBLEM_SETS["grid"] if point.n == n]
    return [generate(point, 8, replication=r) for point in points for r in range(1, 6)]


def mado(solve, instances):
    gaps = [solve(i).value - solve_exact(i, None).value for i in instances]
    return np.mean(gaps)


@pytest.mark.parametrize(("neighbourhood", "reach"), [("all", 99), ("adjacent", 1)])
def test_descent_makes_the_same_swaps_as_a_plain_one(neighbourhood, reach):
    for instance in awkward_instances(150, max_n=11, weighted=True):
        pairs = [(i, j) for i, j in combinations(range(instance.n), 2) if j - i <= reach]
        solution = descend(instance, np.arange(instance.n), neighbourhood)
        assert (solution.sequence.tolist(), solution.evaluations) == plain_descent(instance, pairs)


@pytest.mark.parametrize("scan", ["position", "distance"])
@pytest.mark.parametrize("accept_equal", [False, True])
def test_frozen_annealing_makes_the_same_swaps_as_a_plain_scan(scan, accept_equal):
    settings = replace(REPORT, a_start=1e9, scan=scan, accept_equal=accept_equal)
    for instance in awkward_instances(80, max_n=11, weighted=True):
        pairs = list(combinations(range(instance.n), 2))
        if scan == "distance":
            pairs.sort(key=lambda pair: pair[1] - pair[0])
        solution = anneal(instance, np.arange(instance.n), settings, seed=1)
        assert solution.sequence.tolist() == plain_scans(instance, pairs, accept_equal)


@pytest.mark.parametrize("a", [0, 0.003])
def test_hot_annealing_follows_its_seed_and_never_loses_the_best(a):
    instance = generate(Point(25, 0.6, 0.4), seed=8, weighted=True)
    start, settings = rule_order(instance, "lpt"), replace(REPORT, a_start=a, a_step=0, patience=3)
    first, again, other = (anneal(instance, start, settings, seed) for seed in (1, 1, 2))
    assert first.sequence.tolist() == again.sequence.tolist()
    assert a == 0 or first.sequence.tolist() != other.sequence.tolist()
    optimum = solve_exact(instance, None)
    kept = anneal(instance, optimum.sequence, settings, seed=1)
    assert plain_cost(instance, kept.sequence) == optimum.value


def test_past_the_deadline_the_searches_return_their_start():
    instance = generate(Point(64, 0.6, 0.4), seed=8)
    start = rule_order(instance, "edd")
    for solution in (
        descend(instance, start, deadline=0.0),
        anneal(instance, start, REPORT, 1, deadline=0.0),
        nbr(instance, deadline=0.0),
        mnbr(instance, deadline=0.0),
    ):
        assert solution.sequence.tolist() == start.tolist()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("a_start", value) for value in (-1, "ten", True, float("nan"), 10**400)],
        ("a_step", None),
        ("delta", "relative"),
        ("scan", ["position"]),
        ("accept_equal", 1),
        *[("patience", value) for value in (0, 1.5, True)],
    ],
)
def test_a_bad_annealing_setting_is_named(key, value):
    with pytest.raises(InputError, match=f"sa.{key} must be"):
        replace(REPORT, **{key: value})


def test_an_unknown_neighbourhood_is_answered_with_the_valid_ones():
    with pytest.raises(InputError, match="all or adjacent"):
        descend(TABLE_1, TABLE_1.tie_order, "near")


def test_nbr_follows_its_definition():
    for instance in [*awkward_instances(300, max_n=14), *grid(25)]:
        assert nbr(instance).sequence.tolist() == plain_nbr(instance)


@pytest.mark.parametrize("weighted", [False, True])
def test_mnbr_is_never_worse_than_nbr_nor_nbr_than_edd(weighted):
    for instance in awkward_instances(300, max_n=25, weighted=weighted):
        orders = mnbr(instance).sequence, nbr(instance).sequence, rule_order(instance, "edd")
        costs = [plain_cost(instance, order) for order in orders]
        assert costs == sorted(costs)


@pytest.mark.parametrize("n", [12, 25, 50, 100])
def test_mnbr_beats_nbr_on_the_grid(n):
    assert mado(mnbr, grid(n)) < mado(nbr, grid(n))


@pytest.mark.parametrize(("n", "published"), [(50, 22), (100, 87)])
def test_annealing_beats_nbr_and_is_near_the_published_figure(n, published):
    ours = mado(lambda jobs: anneal(jobs, rule_order(jobs, "edd"), REPORT, seed=1), grid(n))
    assert ours < mado(nbr, grid(n))
    assert published / 2 < ours < published * (2 if n == 100 else 3)
