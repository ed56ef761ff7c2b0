import math

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.single.generator import Point, generate
from solvers.single.problem_sets import TABLE_1
from solvers.single.rules.dispatch import DISPATCH_RULES, dispatch_order
from tests.support import awkward_instances


def plain_key(rule, p, d, w, time, lengths_left):
    mean_p = sum(lengths_left) / len(lengths_left)
    if rule == "mdd":
        return max(d, time + p)
    if rule == "mddc":
        share = (p / (time + max(lengths_left))) ** 2 if p else 0
        tail = p / (time + mean_p) if p else 0
        return max(d, time + 1.1 * p) * (1 + share / (1 + share)) + tail
    if w == 0:
        return math.inf
    if rule == "wmdd":
        return max(p, d - time) / w
    return math.log(p / w) + max(0, d - time - p) / (2 * mean_p) if p else -math.inf


def plain_ranking(instance, rule, jobs, time):
    p, d, w = instance.p.tolist(), instance.d.tolist(), instance.w.tolist()
    lengths = [p[job] for job in jobs]
    return sorted(jobs, key=lambda job: plain_key(rule, p[job], d[job], w[job], time, lengths))


def plain_order(instance, rule):
    left, order = instance.tie_order.tolist(), []
    while left:
        order.append(plain_ranking(instance, rule, left, int(instance.p[order].sum()))[0])
        left.remove(order[-1])
    return order


@pytest.mark.parametrize("rule", DISPATCH_RULES)
def test_rules_follow_their_definitions_on_ties_and_zeros(rule):
    larger = [generate(Point(70, T, 0.6), seed=1, weighted=True) for T in (0.2, 0.5, 0.8)]
    for instance in [*awkward_instances(400, max_n=14, weighted=True), *larger]:
        assert dispatch_order(instance, rule).tolist() == plain_order(instance, rule)


@pytest.mark.parametrize("rule", ["mddc", "wmdd", "atc"])
def test_past_the_deadline_jobs_follow_their_current_keys(rule):
    instance = generate(Point(60, 0.6, 0.4), seed=2, weighted=True)
    expected = plain_ranking(instance, rule, instance.tie_order.tolist(), time=0)
    assert dispatch_order(instance, rule, deadline=0.0).tolist() == expected


def test_atc_with_a_huge_k_is_weighted_shortest_first():
    instance = generate(Point(30, 0.4, 0.6), seed=3, weighted=True)
    order = dispatch_order(instance, "atc", atc_k=1e12)
    assert np.all(np.diff(instance.p[order] / instance.w[order]) >= 0)


@pytest.mark.parametrize(("rule", "k", "cause"), [("fifo", 2, "mddc"), ("atc", 0, "positive")])
def test_bad_arguments_are_refused(rule, k, cause):
    with pytest.raises(InputError, match=cause):
        dispatch_order(TABLE_1, rule, atc_k=k)
