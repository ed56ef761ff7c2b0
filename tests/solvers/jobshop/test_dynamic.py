import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.jobshop.dispatching.floor import new_floor
from solvers.jobshop.dispatching.passes import floor_of, job_costs
from solvers.jobshop.dispatching.rules import dispatch, hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.dynamic import Scenario, replicate, stream_objectives
from tests.solvers.jobshop.support import decisions

OBJECTIVES = [*stream_objectives()]
SMALL = Scenario(machines=4, utilisation=0.9, due_factor=2.0, warm_up=10, n=30)


def run(floor, instance, rule):
    cost = hand_made(instance, [rule]).follow(floor, BEGIN, math.inf)
    return cost, floor.sequence[: floor.state[0]["placed"]]


def first_of(orders, count):
    per_job = {name: getattr(orders, name)[:count] for name in ("r", "d", "w", "arrivals")}
    return orders._replace(first=orders.first[: count + 1], **per_job)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_stream_is_dispatched_as_defined_and_exactly_the_recorded_jobs_count(objective):
    instance = replicate(replace(SMALL, objective=objective), OBJECTIVES.index(objective))
    floor = floor_of(instance)
    _, sequence = run(floor, instance, "rr")
    orders = first_of(floor.orders, floor.state[0]["arrived"])
    for queue, taken in decisions(orders, sequence):
        priorities = [
            j.PT * (math.exp(-0.9) * j.SL / j.WKR + math.exp(0.9)) + j.WINQ for j in queue
        ]
        assert taken == np.argmin(priorities)
    ready, free = orders.r.copy(), np.zeros(4)
    for operation in sequence:
        job, machine = (
            np.searchsorted(orders.first, operation, "right") - 1,
            orders.machine[operation],
        )
        ready[job] = free[machine] = max(ready[job], free[machine]) + orders.p[operation]
    assert set(range(orders.first[10], orders.first[40])) <= set(sequence.tolist())
    late = ready - orders.r if "flowtime" in objective else np.maximum(ready - orders.d, 0)
    assert (orders.w.max() > 1) == ("weighted" in objective or objective == "tardy_jobs")
    costs = (orders.w * (late > 0 if objective == "tardy_jobs" else late))[10:40]
    assert job_costs(floor).tolist() == costs.tolist()
    combine = {"tardy_jobs": sum, "max_tardiness": max, "max_flowtime": max}.get(objective, np.mean)
    assert 0 < dispatch(instance, "rr").value == pytest.approx(combine(costs))


def test_a_job_that_a_paused_pass_has_not_finished_has_no_finite_cost():
    instance = replicate(SMALL, 0)
    floor, rule = floor_of(instance), hand_made(instance, ["spt"])
    rule.follow(floor, BEGIN, math.inf)
    whole = job_costs(floor)
    rule.follow(floor, BEGIN, 80)
    done = np.isin(floor.orders.first[11:41] - 1, floor.sequence[: floor.state[0]["placed"]])
    assert 0 < done.sum() < 30
    assert job_costs(floor).tolist() == np.where(done, whole, math.inf).tolist()


def test_no_decision_in_a_stream_changes_when_later_jobs_are_removed():
    instance = replicate(replace(SMALL, n=300), 0)
    _, whole = run(floor_of(instance), instance, "2pt_winq_npt")
    cost, begun = run(new_floor(first_of(instance.orders(), 200)), instance, "2pt_winq_npt")
    assert len(begun) > 500 and np.array_equal(begun, whole[: len(begun)])
    assert cost == math.inf, "a recorded job that never leaves must not go uncounted"


def test_an_unstable_rule_is_cut_off():
    instance = replicate(Scenario(machines=2, utilisation=0.98, n=50_000), 0)
    floor = floor_of(instance)
    assert run(floor, instance, "lpt")[0] == dispatch(instance, "lpt").value == math.inf
    assert floor.state[0]["present"] == 201
    assert dispatch(instance, "pt_winq").value < math.inf


def test_the_jobs_are_drawn_as_the_scenario_says():
    orders = replicate(Scenario(utilisation=0.95, due_factor=3.0, operations=(3, 5)), 0).orders()
    work = np.add.reduceat(orders.p, orders.first[:-1])
    assert set(np.diff(orders.first).tolist()) == {3, 4, 5}
    assert 1 <= orders.p.min() < orders.p.max() <= 99
    assert np.allclose(orders.d, orders.r + 3 * work)
    assert np.bincount(orders.machine, orders.p) / orders.r[-1] == pytest.approx([0.95] * 10, 0.03)
    assert np.bincount(orders.w.astype(int))[[1, 2, 4]] / len(work) == pytest.approx(
        [0.2, 0.6, 0.2], abs=0.01
    )
    routes = np.split(orders.machine, orders.first[1:200])[:-1]
    assert all(len(set(route)) == len(route) for route in routes)


def test_objectives_share_their_jobs_but_splits_and_replications_do_not():
    def times(scenario=SMALL, *rest):
        return replicate(scenario, 0, *rest).orders().p[:50].tolist()

    assert times() == times(replace(SMALL, objective="flowtime", due_factor=4.0, n=99))
    assert times() != times(SMALL, "train") != times(SMALL, "train", 2)
