"""The hand-made rules. The least priority wins, and a tie goes to the job that is listed first."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel, subkernel
from solvers.core.compiling import inlined
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.core.spans import spans
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.floor import Floor, new_floor, orders_of
from solvers.jobshop.dispatching.simulation import begin, next_decision, outcome, place
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import solution_of

AnyInstance = JobShopInstance | DynamicInstance

_WITHOUT_DUE_DATES = (
    "fcfs spt wspt lpt lnpt lwkr wlwkr mwkr mwkr_after stwk ltwk fopnr mopnr fdd_mwkr random "
    "pt_winq 2pt_winq_npt"
)
_WITH_DUE_DATES = (
    "edd mst mdd wmdd pt_winq_sl pt_winq_late cr_pt cr_spt wcr_spt slrpt_spt rr atc watc "
    "covert wcovert"
)
RULES = (*_WITHOUT_DUE_DATES.split(), *_WITH_DUE_DATES.split())
_FCFS, _SPT, _WSPT, _LPT, _LNPT, _LWKR, _WLWKR, _MWKR, _MWKR_AFTER, _STWK, _LTWK = range(11)
_FOPNR, _MOPNR, _FDD_MWKR, _RANDOM, _PT_WINQ, _2PT_WINQ_NPT = range(11, 17)
_EDD, _MST, _MDD, _WMDD, _PT_WINQ_SL, _PT_WINQ_LATE, _CR_PT, _CR_SPT, _WCR_SPT = range(17, 26)
_SLRPT_SPT, _RR, _ATC, _WATC, _COVERT, _WCOVERT = range(26, 32)

ATC_K = 3.0


class Tuning(NamedTuple):
    """The numbers that some rules need."""

    atc_k: float = ATC_K
    utilisation: float = 0.0


def fitting_rules(instance: AnyInstance) -> tuple[str, ...]:
    """Some rules need due dates, and RR needs the utilisation of a dynamic shop."""
    if isinstance(instance, DynamicInstance):
        return RULES
    return RULES[:_EDD] if instance.d is None else tuple(rule for rule in RULES if rule != "rr")


def require_rule(instance: AnyInstance, rule: str) -> None:
    """Refuse a rule that does not fit, and name those that do."""
    fitting = fitting_rules(instance)
    need = "the utilisation of a dynamic shop" if rule == "rr" else "due dates"
    fault = f"{rule} needs {need}" if rule in RULES else f"{rule!r} is no rule for a job shop"
    require(rule in fitting, f"{instance.name}: {fault}; choose from {', '.join(fitting)}")


def floor_of(instance: AnyInstance, active: bool = False) -> Floor:
    """A simulation of either kind of instance."""
    orders = instance.orders() if isinstance(instance, DynamicInstance) else orders_of(instance)
    return new_floor(orders, active)


def solution_on(floor: Floor, instance: AnyInstance, cost: float) -> Solution:
    """Of a finished simulation. A dynamic shop's has the mean over the jobs, and no sequence."""
    if isinstance(instance, DynamicInstance):
        return Solution(np.empty(0, np.int64), cost / instance.n)
    return solution_of(instance, floor.sequence.copy())


def dispatch(
    instance: AnyInstance, rule: str, active: bool = False, atc_k: float = ATC_K
) -> Solution:
    """One online pass of a hand-made rule."""
    require_rule(instance, rule)
    require(0 < atc_k < math.inf, f"ATC's k must be a positive number, not {atc_k}")
    load = instance.scenario.utilisation if isinstance(instance, DynamicInstance) else 0.0
    floor = floor_of(instance, active)
    cost = follow_rules(floor, rule_numbers([rule]), Tuning(float(atc_k), float(load)))
    return solution_on(floor, instance, cost)


def rule_numbers(rules: Sequence[str]) -> Ints:
    """As `follow_rules` takes them."""
    return np.array([RULES.index(rule) for rule in rules], np.int64)


@kernel
def follow_rules(floor: Floor, rules: Ints, tuning: Tuning) -> float:
    """Decision i is taken by `rules[i]`, and those beyond by the last rule. Returns the cost."""
    width = len(floor.present)
    room = np.empty(facts.FACTS * width)
    view, table, state = spans(floor), spans(room), floor.state[0]
    begin(view)
    while next_decision(view):
        best, least = 0, math.inf
        if state.count > 1:
            facts.describe_candidates(view, table, width)
            rule, machine = rules[min(state.placed, len(rules) - 1)], view.machines[state.machine]
            mean_p = machine.work / machine.count
            for column in range(state.count):
                priority = _priority(rule, table, width, column, mean_p, state.placed, tuning)
                if priority < least:
                    best, least = column, priority
        place(view, best)
    room[0] = 0.0  # The table must outlive its span.
    return outcome(view)


@subkernel
def _priority(
    rule: int, table: Floats, width: int, column: int, mean_p: float, step: int, tuning: Tuning
) -> float:
    p, work = table[facts.PT * width + column], table[facts.WKR * width + column]
    w, done = table[facts.W * width + column], table[facts.DONE * width + column]
    next_p, queued = table[facts.NPT * width + column], table[facts.WINQ * width + column]
    if rule >= _EDD:
        due = table[facts.DUE * width + column]
        return _due_date_priority(rule, p, work, w, due, queued, mean_p, tuning)
    if rule == _FCFS:
        return table[facts.DELAY * width + column] - table[facts.OWT * width + column]
    if rule in (_SPT, _LPT):
        return p if rule == _SPT else -p
    if rule in (_LWKR, _MWKR):
        return work if rule == _LWKR else -work
    if rule in (_STWK, _LTWK):
        return done + work if rule == _STWK else -done - work
    if rule in (_FOPNR, _MOPNR):
        return table[facts.NOR * width + column] * (1 if rule == _FOPNR else -1)
    if rule in (_WSPT, _WLWKR):
        return (p if rule == _WSPT else work) / w
    if rule == _LNPT:
        return -next_p
    if rule == _MWKR_AFTER:
        return p - work
    if rule == _FDD_MWKR:
        return (done + p) / work
    if rule == _RANDOM:
        # Scrambled, not drawn: the same rules must always give the same schedule.
        bits = (step * 1009 + column + 1) * 48271 % 2147483647
        return float(bits * bits % 2147483647)
    return p + queued if rule == _PT_WINQ else 2 * p + queued + next_p


@inlined
def _due_date_priority(
    rule: int, p: float, work: float, w: float, due: float, queued: float, mean_p: float, by: Tuning
) -> float:
    slack = due - work
    if rule not in (_WMDD, _WCR_SPT, _WATC, _WCOVERT):
        w = 1.0
    if rule in (_EDD, _MST):
        return due if rule == _EDD else slack
    if rule in (_MDD, _WMDD):
        return max(due, work) / w
    if rule in (_PT_WINQ_SL, _PT_WINQ_LATE):
        return p + queued + (slack if rule == _PT_WINQ_SL else min(slack, 0.0))
    if work == 0:
        return -math.inf  # It delays no one, and the ratios below are undefined.
    if rule == _CR_PT:
        return due / work + p
    if rule in (_CR_SPT, _WCR_SPT):
        return p * max(due / work, 1.0) / w
    if rule == _SLRPT_SPT:
        return p * max(slack / work, 1.0)
    if rule == _RR:
        return p * (math.exp(-by.utilisation) * slack / work + math.exp(by.utilisation)) + queued
    if p == 0:
        return -math.inf
    if rule in (_ATC, _WATC):
        # Minus the logarithm of the usual priority, which itself would underflow.
        return math.log(p / w) + max(slack - 2 * (work - p), 0.0) / (by.atc_k * mean_p)
    return -w * max(1 - max(slack, 0.0) / (4 * work), 0.0) / p
