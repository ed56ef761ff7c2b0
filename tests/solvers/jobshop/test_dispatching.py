import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.core.errors import InputError
from solvers.jobshop.dispatching.orders import orders_of
from solvers.jobshop.dispatching.rules import RULES, dispatch
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound, solution_of
from tests.checker import check_job_shop
from tests.solvers.jobshop.support import assert_online, awkward_shops, decisions, public, timetable
from tests.support import needs_data


def _atc(job):
    return -math.exp(-max(job.SL - 2 * job.TAIL, 0) / (3 * job.WIQ / job.NIQ)) / job.PT


def _covert(job):
    return -max(1 - job.SPARE / (4 * job.WKR), 0) / job.PT


PLAIN = {
    "fcfs": lambda job: job.DELAY - job.OWT,
    "spt": lambda job: job.PT,
    "wspt": lambda job: job.PT / job.W,
    "lpt": lambda job: -job.PT,
    "lnpt": lambda job: -job.NPT,
    "lwkr": lambda job: job.WKR,
    "wlwkr": lambda job: job.WKR / job.W,
    "mwkr": lambda job: -job.WKR,
    "mwkr_after": lambda job: -job.TAIL,
    "stwk": lambda job: job.DONE + job.WKR,
    "ltwk": lambda job: -job.DONE - job.WKR,
    "fopnr": lambda job: job.NOR,
    "mopnr": lambda job: -job.NOR,
    "fdd_mwkr": lambda job: (job.DONE + job.PT) / job.WKR,
    "pt_winq": lambda job: job.PT + job.WINQ,
    "2pt_winq_npt": lambda job: 2 * job.PT + job.WINQ + job.NPT,
    "at_rpt": lambda job: -job.TIS - job.WKR,
    "pt_winq_at": lambda job: job.PT + job.WINQ - job.TIS,
    "edd": lambda job: job.rDD,
    "mst": lambda job: job.SL,
    "mdd": lambda job: max(job.rDD, job.WKR),
    "wmdd": lambda job: max(job.rDD, job.WKR) / job.W,
    "pt_winq_sl": lambda job: job.PT + job.WINQ + job.SL,
    "pt_winq_late": lambda job: job.PT + job.WINQ + min(job.SL, 0),
    "cr_pt": lambda job: job.rDD / job.WKR + job.PT,
    "cr_spt": lambda job: job.PT * max(job.rDD / job.WKR, 1),
    "wcr_spt": lambda job: job.PT * max(job.rDD / job.WKR, 1) / job.W,
    "slrpt_spt": lambda job: job.PT * max(job.SL / job.WKR, 1),
    "atc": _atc,
    "watc": lambda job: job.W * _atc(job),
    "covert": _covert,
    "wcovert": lambda job: job.W * _covert(job),
}
STATIC_RULES = [rule for rule in RULES if rule != "rr"]
TURNS = 4 * STATIC_RULES


@pytest.mark.parametrize("rule", PLAIN)
def test_each_decision_is_the_one_that_the_rules_formula_takes(rule):
    for index, shop in enumerate(awkward_shops(8, seed=RULES.index(rule))):
        shop, active = replace(shop, p=shop.p + 1, objective="tardiness"), index % 2 == 1
        sequence = dispatch(shop, rule, active).sequence
        for queue, taken in decisions(orders_of(shop), sequence, active):
            priorities = list(map(PLAIN[rule], queue))
            if rule.endswith("atc"):  # it compares logarithms, which round otherwise
                assert priorities[taken] == pytest.approx(min(priorities), rel=1e-9, abs=0)
            else:
                assert taken == np.argmin(priorities)


@pytest.mark.parametrize("active", [False, True])
def test_every_rule_gives_a_valid_schedule_of_its_kind(active):
    for shop, rule in zip(awkward_shops(len(TURNS)), TURNS, strict=True):
        solution = dispatch(shop, rule, active)
        check_job_shop(shop, solution)
        assert len([*decisions(orders_of(shop), solution.sequence, active)]) == shop.operations
        assert solution.value >= lower_bound(shop)


@pytest.mark.parametrize("active", [False, True])
def test_no_decision_changes_when_later_jobs_are_removed(active):
    compared = 0
    for shop, rule in zip(awkward_shops(len(TURNS), spreads=[40]), TURNS, strict=True):
        compared += assert_online(shop, lambda jobs, rule=rule: dispatch(jobs, rule, active))
    assert compared > 500


@needs_data
@pytest.mark.parametrize(
    ("name", "makespans"),
    {
        "ft06": [88, 61, 59, 67],
        "ft10": [1074, 1108, 1163, 1097],
        "la01": [751, 735, 763, 747],
        "ta01": [1462, 1491, 1438, 1433],
        "ta71": [6232, 6036, 5938, 5852],
    }.items(),
)
def test_known_makespans(name, makespans):
    shop = public(name)
    assert [
        dispatch(shop, rule).value for rule in ("spt", "mwkr", "mopnr", "fdd_mwkr")
    ] == makespans


def test_rules_work_in_the_files_unit():
    shop = generate(Size(12, 4), 0, objective="tardiness", release_spread=0.5)
    shop = replace(shop, p=shop.p % 4 + 1)
    in_tenths = replace(shop, p=shop.p * 10, r=shop.r * 10, d=shop.d * 10, time_scale=10)
    assert dispatch(in_tenths, "cr_pt").value == 10 * dispatch(shop, "cr_pt").value


def test_a_pass_that_runs_out_of_time_still_gives_a_schedule():
    shop = generate(Size(1500, 3), 0, release_spread=0.1)
    whole, hasty = dispatch(shop, "mwkr"), dispatch(shop, "mwkr", deadline=0.0)
    check_job_shop(shop, hasty)
    assert np.argmax(whole.sequence != hasty.sequence) > 100
    assert np.array_equal(dispatch(shop, "mwkr", deadline=1e18).sequence, whole.sequence)


def test_a_rule_that_does_not_fit_names_those_that_do():
    shop = JobShopInstance.of([[(0, 1)]])
    with pytest.raises(InputError, match="edd needs due dates; choose from fcfs, spt"):
        dispatch(shop, "edd")
    with pytest.raises(InputError, match="rr needs the utilisation"):
        dispatch(shop, "rr")


def test_a_sequence_must_keep_the_routes():
    shop = JobShopInstance.of([[(0, 3), (1, 2)], [(1, 4)]], r=[1, 0])
    assert timetable(shop, np.array([2, 0, 1]))[0].tolist() == [1, 4, 0]
    with pytest.raises(InputError, match="breaks the route"):
        solution_of(shop, np.array([1, 0, 2]))
    with pytest.raises(InputError, match="each of the 3 operations once"):
        solution_of(shop, np.array([0, 0, 2]))
