"""The hand-made rules. The least priority wins, and a tie goes to the job that is listed first."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import as_int, inlined, kernel
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.core.objective import (
    FLOWTIME,
    MAKESPAN,
    MAX_FLOWTIME,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
)
from solvers.core.spans import spans
from solvers.jobshop.dispatching import facts
from solvers.jobshop.dispatching.describing import describe
from solvers.jobshop.dispatching.floor import BY_RULE, Floor
from solvers.jobshop.dispatching.orders import MachineOptions
from solvers.jobshop.dispatching.passes import PAUSED, AnyInstance, most_candidates, one_pass
from solvers.jobshop.dispatching.simulation import advance, outcome
from solvers.jobshop.dynamic import DynamicInstance

_WITHOUT_DUE_DATES = (
    "fcfs spt wspt lpt lnpt lwkr wlwkr mwkr mwkr_after stwk ltwk fopnr mopnr fdd_mwkr random "
    "pt_winq 2pt_winq_npt at_rpt pt_winq_at"
)
_WITH_DUE_DATES = (
    "edd mst mdd wmdd pt_winq_sl pt_winq_late cr_pt cr_spt wcr_spt slrpt_spt rr atc watc "
    "covert wcovert"
)
RULES = (*_WITHOUT_DUE_DATES.split(), *_WITH_DUE_DATES.split())
_FCFS, _SPT, _WSPT, _LPT, _LNPT, _LWKR, _WLWKR, _MWKR, _MWKR_AFTER, _STWK, _LTWK = range(11)
_FOPNR, _MOPNR, _FDD_MWKR, _RANDOM, _PT_WINQ, _2PT_WINQ_NPT, _AT_RPT, _PT_WINQ_AT = range(11, 19)
_EDD, _MST, _MDD, _WMDD, _PT_WINQ_SL, _PT_WINQ_LATE, _CR_PT, _CR_SPT, _WCR_SPT = range(19, 28)
_SLRPT_SPT, _RR, _ATC, _WATC, _COVERT, _WCOVERT = range(28, 34)

ATC_K = 3.0
_LOOKS_AHEAD, _COMPARES_MACHINES = facts.bits(facts.WINQ), facts.bits(facts.LATER)
_QUICK_RULES = {
    TARDINESS: "wcr_spt",
    FLOWTIME: "wspt",
    MAKESPAN: "fdd_mwkr",
    TARDY_JOBS: "wspt",
    MAX_TARDINESS: "pt_winq_sl",
    MAX_FLOWTIME: "at_rpt",
}


class HandMade(NamedTuple):
    """Hand-made rules as a `ShopRule`.

    Operation i is placed by `rules[i]`, and those beyond the list by its last rule.
    """

    rules: Ints
    atc_k: float
    utilisation: float
    time_scale: float
    table: Floats
    priorities: Floats

    def follow(self, floor: Floor, choice: int, pause: float) -> float:
        """Make this choice on the floor, and go on by the rule until the pause or the end."""
        return _follow(self, floor, choice, float(pause))

    def scores(self, count: int) -> Floats:
        """Return the priorities of the last decision's candidates."""
        return self.priorities[:count]

    def choices(self, floor: Floor) -> Ints:
        """Return the candidate that each of the rules would take at the paused decision."""
        choices = np.empty_like(self.rules)
        _choose_by_each(self, floor, choices)
        return choices


def fitting_rules(instance: AnyInstance) -> tuple[str, ...]:
    """Return the rules that can run on this instance.

    Some rules need due dates, and RR needs the utilisation of a dynamic shop.
    """
    if isinstance(instance, DynamicInstance):
        return RULES
    if instance.d is None:
        return RULES[:_EDD]
    return tuple(rule for rule in RULES if rule != "rr")


def require_rule(instance: AnyInstance, rule: str) -> None:
    """Refuse a rule that does not fit, and name those that do."""
    fitting = fitting_rules(instance)
    if rule not in RULES:
        fault = f"{rule!r} is no rule for a job shop"
    elif rule == "rr":
        fault = "rr needs the utilisation of a dynamic shop"
    else:
        fault = f"{rule} needs due dates"
    require(rule in fitting, f"{instance.name}: {fault}; choose from {', '.join(fitting)}")


def hand_made(instance: AnyInstance, rules: Sequence[str], atc_k: float = ATC_K) -> HandMade:
    """Return the `ShopRule` for one named rule, or for one rule for each operation in turn."""
    for rule in dict.fromkeys(rules):
        require_rule(instance, rule)
    require(0 < atc_k < math.inf, f"ATC's k must be a positive number, not {atc_k}")
    load = instance.scenario.utilisation if isinstance(instance, DynamicInstance) else 0
    width = most_candidates(instance)
    return HandMade(
        rules=np.array([RULES.index(rule) for rule in rules], np.int64),
        atc_k=float(atc_k),
        utilisation=float(load),
        time_scale=float(instance.time_scale),
        table=np.zeros(facts.FACTS * width),
        priorities=np.empty(width),
    )


def dispatch(
    instance: AnyInstance,
    rule: str,
    active: bool = False,
    atc_k: float = ATC_K,
    deadline: float = math.inf,
    routing: str = "end",
) -> Solution:
    """Run one online pass of a hand-made rule."""
    return one_pass(instance, hand_made(instance, [rule], atc_k), active, deadline, routing)


def quick_rule(instance: AnyInstance) -> str:
    """Return the name of a good hand-made rule for the objective."""
    return instance.objective.nearest(_QUICK_RULES)


def quick_pass(instance: AnyInstance, deadline: float) -> Solution:
    """Run one pass of the quick rule. The solution's method is that rule's name."""
    rule = quick_rule(instance)
    return replace(dispatch(instance, rule, deadline=deadline), method=rule)


@kernel
def _follow(given: HandMade, floor: Floor, choice: int, pause: float) -> float:
    chooser, view, state = spans(given), spans(floor), floor.state[0]
    needed = as_int(_LOOKS_AHEAD | (_COMPARES_MACHINES if view.routing == BY_RULE else 0))
    while advance(view, choice):
        describe(view, chooser.table, len(chooser.priorities), needed)
        rule = chooser.rules[min(state.placed, len(chooser.rules) - 1)]
        choice = _choose(chooser, view, view.orders.options, rule)
        if state.placed >= pause:
            return PAUSED
    return outcome(view)


@kernel
def _choose_by_each(given: HandMade, floor: Floor, choices: Ints) -> None:
    chooser, view = spans(given), spans(floor)
    for index in range(len(choices)):
        choices[index] = _choose(chooser, view, view.orders.options, chooser.rules[index])


@inlined
def _choose(chooser: HandMade, floor: Floor, options: MachineOptions | None, rule: int) -> int:
    """Write each candidate's priority under this rule, and return the one with the least."""
    state, width = floor.state[0], len(chooser.priorities)
    machine = floor.machines[state.machine]
    choice, least, mean_p = 0, math.inf, machine.work / machine.count
    if options is not None:  # a flexible shop's queue may hold only shares of its work
        mean_p = 0.0
        for column in range(state.count):
            mean_p += chooser.table[facts.PT * width + column] / state.count
    for column in range(state.count):
        priority = _priority(rule, chooser.table, width, column, mean_p, state.placed, chooser)
        routes = options is not None and floor.routing == BY_RULE
        if routes and chooser.table[facts.LATER * width + column] > 0:
            priority = math.inf  # where it has to route, it takes the earliest end too
        chooser.priorities[column] = priority
        if priority < least:
            choice, least = column, priority
    return choice


@inlined
def _priority(
    rule: int, table: Floats, width: int, column: int, mean_p: float, step: int, chooser: HandMade
) -> float:
    p, work = table[facts.PT * width + column], table[facts.WKR * width + column]
    w, done = table[facts.W * width + column], table[facts.DONE * width + column]
    next_p, queued = table[facts.NPT * width + column], table[facts.WINQ * width + column]
    if rule >= _EDD:
        due = table[facts.DUE * width + column]
        return _due_date_priority(rule, p, work, w, due, queued, mean_p, chooser)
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
    if rule >= _AT_RPT:
        # The time in the shop stands for the arrival time: they differ by the same for all jobs.
        return (-work if rule == _AT_RPT else p + queued) - table[facts.TIS * width + column]
    return p + queued if rule == _PT_WINQ else 2 * p + queued + next_p


@inlined
def _due_date_priority(
    rule: int,
    p: float,
    work: float,
    w: float,
    due: float,
    queued: float,
    mean_p: float,
    chooser: HandMade,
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
        return due / work + p / chooser.time_scale
    if rule in (_CR_SPT, _WCR_SPT):
        return p * max(due / work, 1.0) / w
    if rule == _SLRPT_SPT:
        return p * max(slack / work, 1.0)
    if rule == _RR:
        return (
            p * (math.exp(-chooser.utilisation) * slack / work + math.exp(chooser.utilisation))
            + queued
        )
    if p == 0:
        return -math.inf
    if rule in (_ATC, _WATC):
        # Minus the logarithm of the usual priority, which itself would underflow.
        return math.log(p / w) + max(slack - 2 * (work - p), 0.0) / (chooser.atc_k * mean_p)
    return -w * max(1 - max(slack, 0.0) / (4 * work), 0.0) / p
