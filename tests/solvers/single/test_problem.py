import pickle

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1
from solvers.single.rules.static import STATIC_RULES, rule_order
from solvers.single.schedule import order_by, total_tardiness
from tests.support import awkward_instances, plain_cost


@pytest.mark.parametrize(
    ("rule", "value"), [("edd", 859), ("spt", 1296), ("mst", 917), ("lpt", 1249), ("mon", 813)]
)
def test_single_rules_give_the_values_of_table_2a(rule, value):
    assert total_tardiness(TABLE_1, rule_order(TABLE_1, rule)) == value


@pytest.mark.parametrize("rule", STATIC_RULES)
def test_a_rules_cost_is_right_and_does_not_depend_on_row_order(rule):
    for jobs in awkward_instances(200, weighted=True):
        flipped = SingleInstance.of(jobs.p[::-1], jobs.d[::-1], jobs.w[::-1])
        cost = total_tardiness(jobs, rule_order(jobs, rule))
        assert cost == plain_cost(flipped, rule_order(flipped, rule))


def test_mon_sends_a_job_that_cannot_be_late_first_and_mon_safe_sends_it_last():
    jobs = SingleInstance.of(p=[2, 3, 5], d=[4, 10, 99])
    assert rule_order(jobs, "mon").tolist() == [2, 0, 1]
    assert rule_order(jobs, "mon_safe").tolist() == [0, 1, 2]


def test_nan_keys_tie_with_infinity():
    jobs = SingleInstance.of(p=[1, 2, 3, 4], d=[0, 0, 0, 0])
    assert order_by(jobs, np.array([np.nan, np.inf, 0, -np.inf])).tolist() == [3, 2, 0, 1]


def test_generated_values_fill_the_reports_ranges():
    jobs = generate(Point(5000, 0.8, 1.0), seed=1, weighted=True)
    assert set(jobs.p) == set(range(1, 101))
    assert set(jobs.w) == set(range(1, 11))
    assert -0.3 <= jobs.d.min() / jobs.p.sum() < -0.29
    assert 0.69 < jobs.d.max() / jobs.p.sum() <= 0.7
    assert generate(Point(50, 0.8, 1.0), seed=1, clip_due_dates=True).d.min() == 0


def test_an_instance_follows_from_its_identity_alone():
    first = generate(Point(9, 0.4, 1), 1, "train", 2)
    assert first.fingerprint == generate(Point(9, 0.4, 1.0), 1, "train", 2).fingerprint
    for other in [(2, "train", 2), (1, "test", 2), (1, "train", 3)]:
        assert first.fingerprint != generate(Point(9, 0.4, 1), *other).fingerprint


def test_problem_sets_have_the_reports_sizes():
    sizes = {name: len(set(points)) for name, points in PROBLEM_SETS.items()}
    assert sizes == {"grid": 64, "full_grid": 80} | {f"setvar{k}": 20 for k in range(1, 6)}


@pytest.mark.parametrize(
    ("p", "d", "cause"),
    [
        ([], [], "no jobs"),
        ([-1], [1], "negative"),
        ([1.5], [1], "whole numbers"),
        ([1, 2], [1], "differ in length"),
        ([2**61], [0], "overflow"),
    ],
)
def test_a_bad_instance_is_refused_with_its_cause(p, d, cause):
    with pytest.raises(InputError, match=cause):
        SingleInstance.of(p, d)


def test_an_instance_sent_to_a_worker_has_writable_arrays():
    buffers = []
    message = pickle.dumps(TABLE_1, protocol=5, buffer_callback=buffers.append)
    copy = pickle.loads(message, buffers=[bytes(buffer) for buffer in buffers])
    assert copy.p.flags.writeable
    assert copy.fingerprint == TABLE_1.fingerprint
