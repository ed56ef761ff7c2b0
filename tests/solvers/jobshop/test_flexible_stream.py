import heapq
import itertools
import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from scripts.benchmarks._mtgp import mean_value
from solvers.core.errors import InputError
from solvers.core.lookahead import look_ahead
from solvers.jobshop.dispatching.decisions import ShopDecisions
from solvers.jobshop.dispatching.rules import dispatch, hand_made
from solvers.jobshop.flexible_stream import FlexibleScenario, replicate
from tests.support import DATA, needs_data

SMALL = FlexibleScenario(4, 0.7, warm_up=20, n=150, objective="weighted_flowtime")
ROUGH = replace(SMALL, speeds=(0.5, 2.0), transport=(0.0, 40.0), breakdowns=0.15, repair_time=60.0)


def slowly(stream, routing):
    """The mean weighted flow time under SPT, by a plain list of events."""
    orders, shop = stream.orders(), stream.scenario
    options, traffic = orders.options, orders.traffic
    machines = [SimpleNamespace(queue=[], coming=0, free=0, job=None, busy=False) for _ in range(4)]
    step, at, flows, turn = orders.first[:-1].copy(), {}, {}, itertools.count()
    events = [(r, 2, next(turn), job) for job, r in enumerate(orders.r)]
    events += [(begins, 3, next(turn), k) for k, begins in enumerate(traffic.breaks_at)]
    heapq.heapify(events)

    def occupy(machine, until):
        machine.busy, machine.free = True, until
        heapq.heappush(events, (until, 0, next(turn), machine))

    def start(option, now):
        machine = machines[options.machine[option]]
        machine.job = options.job[option]
        occupy(machine, now + options.p[option])

    def deliver(option, now):
        machine = machines[options.machine[option]]
        machine.queue.append(option) if machine.busy else start(option, now)

    def route(job, now):
        def way(option):
            return traffic.transport[at[job] * 4 + options.machine[option]] if job in at else 0

        def score(option):
            machine = machines[options.machine[option]]
            work = options.p[machine.queue].sum()
            begins = max(max(machine.free, now) + work + machine.coming, now + way(option))
            return {"wiq": work, "niq": len(machine.queue), "end": begins + options.p[option]}[
                routing
            ]

        option = min(range(*options.first[step[job] : step[job] + 2]), key=score)
        if travel := way(option):
            machines[options.machine[option]].coming += options.p[option]
            heapq.heappush(events, (now + travel, 1, next(turn), option))
        else:
            deliver(option, now)
        at[job] = options.machine[option]

    while not flows.keys() >= set(range(shop.warm_up, shop.warm_up + shop.n)):
        now, kind, _, what = heapq.heappop(events)
        if kind == 0 and what.free == now:
            job, what.job, what.busy = what.job, None, False
            if what.queue:
                what.queue.remove(option := min(sorted(what.queue), key=options.p.__getitem__))
                start(option, now)
            if job is not None:
                step[job] += 1
                if step[job] < orders.first[job + 1]:
                    route(job, now)
                else:
                    flows[job] = orders.w[job] * (now - orders.r[job])
        elif kind == 1:
            machines[options.machine[what]].coming -= options.p[what]
            deliver(what, now)
        elif kind == 2:
            route(what, now)
        elif kind == 3:
            machine = machines[traffic.broken[what]]
            occupy(machine, max(machine.free, now) + traffic.repair[what])
    return np.mean([flows[job] for job in range(shop.warm_up, shop.warm_up + shop.n)])


@pytest.mark.parametrize("routing", ["end", "wiq", "niq"])
@pytest.mark.parametrize("shop", [SMALL, ROUGH])
def test_a_stream_runs_as_a_plain_list_of_events_does(shop, routing):
    for seed in range(3):
        stream = replicate(shop, seed)
        value = dispatch(stream, "spt", routing=routing).value
        assert value == pytest.approx(slowly(stream, routing), rel=1e-12)


@needs_data
@pytest.mark.parametrize(
    ("objective", "rule", "published"),
    [
        ("flowtime", "spt", [436.46, 502.30, 763.85]),
        ("weighted_tardiness", "watc", [121.32, 220.09, 572.37]),
    ],
)
def test_the_benchmarks_convention_gives_its_published_values(objective, rule, published):
    for load, value in zip((0.75, 0.85, 0.95), published, strict=True):
        shop = FlexibleScenario(utilisation=load, objective=objective, convention="mtgp")
        assert round(mean_value(DATA, shop, lambda it: hand_made(it, [rule]), "wiq"), 2) == value


def test_the_jobs_and_machines_are_drawn_as_the_keys_say():
    shop = replace(ROUGH, options=(2, 3), operations=(3, 7), times=(10.0, 30.0), speeds=(2.0, 2.0))
    orders = replicate(shop, 0).orders()
    assert set(np.diff(orders.first)) == {3, 4, 5, 6, 7}
    assert set(np.diff(orders.options.first)) == {2, 3}
    assert 5 <= orders.options.p.min() < orders.options.p.max() <= 15
    assert orders.p.sum() / (4 * orders.r[-1]) == pytest.approx(0.7, rel=0.03)
    assert (orders.d - orders.r).tolist() == (15 * np.diff(orders.first)).tolist()
    traffic = orders.traffic
    down = traffic.repair[traffic.breaks_at < orders.r[-1]]
    assert down.sum() / (4 * orders.r[-1]) == pytest.approx(0.15, rel=0.1)
    ways = traffic.transport.reshape(4, 4)
    assert (ways == ways.T).all() and not ways.diagonal().any() and 0 < ways.max() <= 40


def test_looking_one_candidate_ahead_is_the_rule_itself_and_more_changes_it():
    stream = replicate(replace(ROUGH, n=40), 0)
    rule = hand_made(stream, ["spt"])
    values = [look_ahead(ShopDecisions(stream, rule), width).value for width in (1, 3)]
    assert values[0] == dispatch(stream, "spt").value != values[1] < math.inf


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"speeds": (2.0, 1.0)}, "speeds must be .least, most."),
        ({"speeds": (0.0, 1.0)}, "speeds must be positive"),
        ({"breakdowns": 0.35}, "add up to less than 1"),
        ({"convention": "theirs"}, "one of ours, mtgp"),
    ],
)
def test_a_shop_that_cannot_be_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        replace(SMALL, **keys)


def test_a_scheme_that_a_shop_lacks_is_refused():
    with pytest.raises(InputError, match="no active dispatching"):
        dispatch(replicate(SMALL, 0), "spt", active=True)


def test_a_stream_to_learn_on_drains_so_a_job_that_outlasts_it_has_a_cost():
    whole = replicate(SMALL, 0)
    abrupt = replace(whole.shortened(150), later_jobs=1)
    assert dispatch(abrupt, "spt").value == pytest.approx(
        dispatch(whole.shortened(150), "spt").value, rel=0.05
    )
