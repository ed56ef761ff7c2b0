import math

import pytest

from solvers.core.errors import InputError
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES, AtcScales, dispatch
from solvers.single.generator import Point
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from tests.checker import check_parallel, parallel_value
from tests.solvers.parallel.support import awkward

K = AtcScales(3.0, 0.5, 0.4)


def by_the_book(jobs, rule):
    """The priorities as published, where the greatest goes first."""
    p, d, w, r = jobs.p, jobs.d, jobs.w, jobs.r
    left, order, machine_of = list(jobs.tie_order), [], {}
    free, last = [0] * jobs.machines, [-1] * jobs.machines
    while left:
        machine = free.index(min(free))
        t = max(free[machine], min(r[left]))
        setup = jobs.setups[last[machine], jobs.family] + jobs.own_setup
        priorities = {}
        for j in left:
            slack, wait = max(0, d[j] - p[j] - t), max(0, r[j] - max(t, free[machine] + setup[j]))
            atcs = w[j] / p[j] * math.exp(-slack / (K.slack * p.mean()))
            atcs *= math.exp(-setup[j] / (K.setup * jobs.mean_setup))
            if rule == "atcsr" or not wait:
                priorities[j] = {
                    "edd": -d[j],
                    "fcfs": -r[j],
                    "spt": -p[j],
                    "lpt": p[j],
                    "wspt": w[j] / p[j],
                    "mdd": -max(p[j], d[j] - t),
                    "wmdd": -max(p[j], d[j] - t) / w[j],
                    "atc": w[j] / p[j] * math.exp(-slack / (K.slack * p[left].mean())),
                    "atcs": atcs,
                    "atcsr": atcs * math.exp(-wait / (K.wait * p.mean())),
                }[rule]
        job = max(priorities, key=priorities.get)
        ready = free + jobs.setups[last, jobs.family[job]] + jobs.own_setup[job]
        machine = min(range(jobs.machines), key=lambda m: (max(r[job], ready[m]), -free[m]))
        free[machine] = max(r[job], ready[machine]) + p[job]
        last[machine], machine_of[job] = jobs.family[job], machine
        order.append(left.pop(left.index(job)))
    return parallel_value(jobs, order, machine_of)


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_follows_its_formula(rule):
    for seed in range(12):
        floor = ShopFactors(1 + seed % 3, seed % 2 * 0.7, 0.5, families=seed % 4 * 3)
        jobs = generate(Point(20, 0.6, 0.6), seed, floor=floor)
        assert dispatch(jobs, rule, k=K).value == by_the_book(jobs, rule), seed


@pytest.mark.parametrize("deadline", [math.inf, 0])
def test_every_rule_gives_a_valid_schedule(deadline):
    for seed in range(100):
        jobs = awkward(seed, 25)
        for rule in RULES:
            check_parallel(jobs, dispatch(jobs, rule, deadline))


@pytest.mark.parametrize("rule", ["wmdd", "atc"])
def test_on_one_plain_machine_a_rule_is_that_of_the_single_shop(rule):
    jobs = generate(Point(40, 0.6, 0.4), 1, floor=ShopFactors())
    single = SingleInstance.of(jobs.p, jobs.d, jobs.w)
    assert list(dispatch(jobs, rule).sequence) == list(dispatch_order(single, rule))


def test_only_atcsr_waits_for_an_urgent_job():
    jobs = ParallelInstance.of([10, 2], [100, 3], [1, 9], r=[0, 1])
    assert (dispatch(jobs, "atcs").value, dispatch(jobs, "atcsr").value) == (81, 0)


def test_a_bad_k_is_refused():
    with pytest.raises(InputError, match="k must be a positive number"):
        dispatch(awkward(0, 5), "atcs", k=AtcScales(0.0))
