from dataclasses import replace

import numpy as np
import pytest

from solvers.core.lookahead import look_ahead
from solvers.jobshop.dispatching.decisions import ShopDecisions
from solvers.jobshop.dispatching.passes import floor_of
from solvers.jobshop.dispatching.rules import dispatch, hand_made
from solvers.jobshop.dynamic import Scenario, replicate
from solvers.jobshop.generator import Size, generate
from tests.checker import check_job_shop
from tests.solvers.jobshop.support import assert_online, awkward_shops


def ahead(shop, active=False, width=3, **options):
    decisions = ShopDecisions(shop, hand_made(shop, ["pt_winq"]), active)
    return look_ahead(decisions, width, **options)


@pytest.mark.parametrize("active", [False, True])
def test_with_all_jobs_known_it_is_never_worse_than_the_rule_and_often_better(active):
    gains = []
    for shop in awkward_shops(40, spreads=[0]):
        solution, plain = ahead(shop, active), dispatch(shop, "pt_winq", active)
        check_job_shop(shop, solution)
        assert np.array_equal(ahead(shop, active, width=1).sequence, plain.sequence)
        gains.append(plain.value - solution.value)
    assert min(gains) == 0 and np.count_nonzero(gains) > 15


@pytest.mark.parametrize("active", [False, True])
def test_a_trial_costs_what_the_rule_would_if_no_more_jobs_came(active):
    shop = generate(Size(8, 4), 0, objective="flowtime")
    late = replace(shop, r=np.array([0, 0, 0, 0, 0, 0, 150, 200]))
    first = replace(
        shop,
        first=shop.first[:7],
        machine=shop.machine[:24],
        p=shop.p[:24],
        r=shop.r[:6],
        w=shop.w[:6],
    )
    decisions = ShopDecisions(late, hand_made(late, ["spt"]), active)
    assert decisions.online
    trial = decisions.value_after(decisions.candidates(1)[0], np.inf)
    assert trial == dispatch(first, "spt", active).value


@pytest.mark.parametrize("active", [False, True])
def test_no_decision_changes_when_later_jobs_are_removed(active):
    shops = list(awkward_shops(60, spreads=[25]))
    assert sum(assert_online(shop, lambda jobs: ahead(jobs, active)) for shop in shops) > 200
    plain = [dispatch(shop, "pt_winq", active).value for shop in shops]
    assert sum(ahead(shop, active).value for shop in shops) < sum(plain)


def begun_before(moment, orders, sequence):
    job_ready, machine_ready = orders.r.copy(), np.zeros(orders.machine.max() + 1)
    for count, operation in enumerate(sequence):
        job, machine = (
            np.searchsorted(orders.first, operation, "right") - 1,
            orders.machine[operation],
        )
        if (start := max(job_ready[job], machine_ready[machine])) >= moment:
            return count
        job_ready[job] = machine_ready[machine] = start + orders.p[operation]
    return len(sequence)


def test_in_a_stream_no_decision_depends_on_the_jobs_to_come(monkeypatch):
    stream = replicate(Scenario(machines=3, warm_up=10, n=60, objective="flowtime"), 0)
    solution, orders = ahead(stream), floor_of(stream).orders
    assert solution.value != dispatch(stream, "pt_winq").value
    other_future = orders._replace(
        p=np.where(np.arange(len(orders.p)) < orders.first[40], orders.p, 7.0)
    )
    monkeypatch.setattr("solvers.jobshop.dispatching.passes._stream", lambda _: other_future)
    changed = ahead(stream).sequence
    known = begun_before(orders.r[40], orders, solution.sequence)
    assert known > 50 and np.array_equal(changed[:known], solution.sequence[:known])
    assert not np.array_equal(changed, solution.sequence)


def test_without_time_the_rule_decides_alone():
    shop = generate(Size(8, 4), 0)
    assert ahead(shop, deadline=0.0).value == dispatch(shop, "pt_winq").value > ahead(shop).value
