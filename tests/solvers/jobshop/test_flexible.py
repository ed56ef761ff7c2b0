import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.core.lookahead import look_ahead
from solvers.jobshop.dispatching.decisions import ShopDecisions
from solvers.jobshop.dispatching.passes import floor_of, solution_on
from solvers.jobshop.dispatching.rules import dispatch, hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.flexible_generator import FlexibleSize, generate
from solvers.jobshop.instance import NO_MACHINE, JobShopInstance
from solvers.jobshop.schedule import placement, solution_of
from solvers.jobshop.search import cpsat, portfolio
from solvers.jobshop.search.annealing import anneal
from solvers.jobshop.search.bounds import bottleneck_bound
from tests.checker import check_job_shop, check_job_shop_schedule, job_shop_rows, job_shop_terms
from tests.solvers.jobshop.support import (
    awkward_shops,
    least_value,
    shops_with_everything,
    timetable,
)

of = JobShopInstance.of


def test_work_and_set_ups_pause_and_a_set_up_may_run_before_its_job_comes():
    shop = of(
        [[(NO_MACHINE, 4), (0, 3)], [(0, 2)]],
        lag=[1, 0, 0],
        family=[0, 0, 1],
        setups=[[[2, 9], [0, 3], [9, 0]]],
        downtime=[[0, 1, 2], [0, 6, 8], [0, 11, 12]],
    )
    placed = placement(shop, np.arange(3))
    assert [each.tolist() for each in placed[1:]] == [[0, 2, 3], [0, 5, 14], [4, 10, 16]]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda row: row | {"machine": 2}, "wrong machine"),
        (lambda row: row | {"finish": row["finish"] - 1}, "wrong length"),
        (lambda row: row | {"start": 9, "finish": 12}, "starts in a downtime"),
        (lambda row: row | {"start": 3, "finish": 5}, "overlaps"),
        (lambda row: row | {"start": 4, "finish": 6}, "starts early"),
        (lambda row: row | {"start": 6, "finish": 8}, "misses a fixed start"),
    ],
)
def test_the_checker_sees_each_kind_of_fault(fault, message):
    shop = of(
        [[(0, 2), {0: 2, 1: 3}]],
        lag=[3, 0],
        fixed_start=[-1, 5],
        family=[0, 1],
        setups=[[[0, 0], [0, 2], [0, 0]]],
        downtime=[[0, 9, 10]],
    )
    first, second = job_shop_rows(shop, [0, 1], [0, 0])
    assert check_job_shop_schedule([first, second], **job_shop_terms(shop)) == {0: 7}
    with pytest.raises(AssertionError, match=message):
        check_job_shop_schedule([first, fault(second)], **job_shop_terms(shop))


@pytest.mark.parametrize(("active", "routing"), [(False, "end"), (True, "end"), (True, "rule")])
def test_every_pass_is_valid_and_costs_no_less_than_its_plan(active, routing):
    for shop in shops_with_everything(700, most_jobs=6, most_steps=4):
        floor = floor_of(shop, active, routing=routing)
        cost = hand_made(shop, ["random"]).follow(floor, BEGIN, math.inf)
        check_job_shop(shop, solution := solution_on(floor, shop, cost))
        assert solution.value == cost or (solution.value < cost and shop.fixed_start is not None)


def test_a_pass_that_is_cut_short_and_one_that_looks_ahead_are_valid():
    for shop in shops_with_everything(150, 1, most_jobs=6, most_steps=4):
        floor, rule = floor_of(shop, routing="rule"), hand_made(shop, ["lpt"])
        check_job_shop(shop, solution_on(floor, shop, rule.follow(floor, BEGIN, 2)))
        decisions = ShopDecisions(shop, rule, routing="rule")
        check_job_shop(shop, found := look_ahead(decisions, 3))
        assert decisions.online or found.value <= dispatch(shop, "lpt", routing="rule").value


def test_with_one_option_for_each_operation_it_is_dispatched_as_a_plain_shop():
    for shop in awkward_shops(200):
        flexible = replace(shop, options=np.arange(shop.operations + 1))
        for rule in "mwkr", "wcr_spt", "2pt_winq_npt":
            plain = dispatch(shop, rule, active=True)
            assert dispatch(flexible, rule, True).sequence.tolist() == plain.sequence.tolist()


def test_each_proof_equals_enumeration_and_annealing_finds_it_too():
    found = 0
    for shop in shops_with_everything(400, 2):
        best, first = least_value(shop), dispatch(shop, "lpt")
        assert bottleneck_bound(shop) <= best
        check_job_shop(shop, proved := cpsat.solve_cpsat(shop, first, math.inf, 0))
        assert proved.optimal and proved.value == proved.bound == best
        check_job_shop(shop, annealed := anneal(shop, first, 5000, math.inf, 0, best, warmth=4))
        found += annealed.value == best
    assert found > 380


def test_the_search_is_valid_on_larger_shops_with_everything():
    for shop in shops_with_everything(100, 3, most_jobs=10, most_steps=5):
        first = dispatch(shop, "lpt")
        check_job_shop(shop, found := anneal(shop, first, 3000, math.inf, 0, 0))
        assert bottleneck_bound(shop) <= found.value <= first.value


def test_the_search_moves_operations_between_machines():
    shop = generate(FlexibleSize(5, 3, 0.7, 1.0), 0)
    slowest = [
        max(each, key=lambda it: shop.p[it])
        for each in np.split(range(len(shop.p)), shop.options[1:-1])
    ]
    given = solution_of(shop, np.arange(shop.operations), machines=shop.machine[slowest])
    best = portfolio.improve(shop, given, math.inf)
    assert best.optimal and anneal(shop, given, 100_000, math.inf, 0, 0, 4).value == best.value


def test_a_rule_fills_the_gaps_between_fixed_operations():
    shop = of([[(0, 5)], [(0, 4)], [(0, 3)], [(1, 2), (0, 1)]], fixed_start=[3, -1, -1, -1, 20])
    assert timetable(shop, dispatch(shop, "lpt").sequence)[0].tolist() == [3, 8, 0, 0, 20]


@pytest.mark.parametrize(
    ("routes", "fields", "message"),
    [
        ([[(0, 5), (1, 1)]], {"fixed_start": [-1, 4]}, "step 2 of job 1 is fixed to start before"),
        ([[(0, 5)], [(0, 5)]], {"fixed_start": [0, 4]}, "job 2 has a fixed start that no plan"),
        ([[(0, 5)]], {"fixed_start": [3], "downtime": [[0, 2, 4]]}, "machine is down"),
        ([[{}]], {}, "an operation has no machine"),
        ([[(0, 1)]], {"lag": [1, 2]}, "lag needs one value per operation"),
        ([[(0, 1)]], {"lag": [-1]}, "lag is negative"),
        ([[(0, 1)]], {"family": [0]}, "setups go with a family"),
        ([[(0, 1)]], {"family": [1], "setups": [[[0], [0]]]}, "a column for each family"),
        ([[(2, 1)]], {"family": [0], "setups": [[[0], [0]]] * 2}, "one per machine"),
        ([[(0, 1)]], {"downtime": [[0, 5, 4]]}, "finishes before it starts"),
        ([[(0, 1)]], {"downtime": [[0, 5, 2**60]]}, "could overflow"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_its_cause(routes, fields, message):
    with pytest.raises(InputError, match=message):
        dispatch(of(routes, **fields), "spt")


def test_every_feature_is_part_of_the_fingerprint():
    shop = of([[(0, 1), (1, 2)]])
    others = [replace(shop, **{it: [1, 1]}) for it in ("lag", "step_release", "fixed_start")]
    others += [replace(shop, downtime=[[0, 1, 1]]), of([[{0: 1, 1: 2}]])]
    assert len({each.fingerprint for each in [shop, *others]}) == 6


def test_the_generator_keeps_to_its_keys():
    alike = generate(FlexibleSize(30, 11, 0.5), 0)
    assert np.diff(alike.options).mean() == pytest.approx(6, abs=0.3)
    assert (alike.p == alike.least_p[alike.operation]).all() and alike.setups is None
    other = generate(FlexibleSize(30, 11, 0.5, 1.0, 0.5, operations=14), 0, families=3)
    assert other.operations == 30 * 14 and other.least_p.mean() < 0.5 * other.p.mean()
    assert other.setups.shape == (11, 4, 3) and 40 < other.setups.max() <= 50
    assert np.diff(generate(FlexibleSize(5, 4, 0.0), 0).options).max() == 1


@pytest.mark.parametrize("routing", ["end", "rule"])
def test_a_long_queue_is_sampled_at_little_cost(routing):
    shop = generate(FlexibleSize(900, 2, 1.0, operations=1), 0, objective="flowtime")
    floor, rule = floor_of(shop, routing=routing), hand_made(shop, ["spt"])
    rule.follow(floor, BEGIN, 0)
    assert 40 < floor.state[0]["count"] < 60
    check_job_shop(shop, found := dispatch(shop, "spt", routing=routing))
    shortest_first = solution_of(shop, np.argsort(shop.least_p))  # which is optimal here
    assert shortest_first.value <= found.value < 1.01 * shortest_first.value
