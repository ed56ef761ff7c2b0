"""Dispatching rules that depend on the current time: the job with the least key goes next."""

import math
from functools import partial

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.core.errors import require
from solvers.core.lookahead import Finish, Pass
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.rules.mdd import modified_due_date_order
from solvers.single.rules.wmdd import wmdd_pass
from solvers.single.schedule import solution_of

DISPATCH_RULES = ("mdd", "mddc", "wmdd", "atc")
_MDD, _MDDC, _WMDD, _ATC = range(4)


def dispatch(
    instance: SingleInstance, rule: str, deadline: float = math.inf, atc_k: float = 2.0
) -> Solution:
    """Run one pass of a rule. The solution says whether the deadline cut the pass short."""
    return _pass(instance, rule, deadline, atc_k).costed(partial(solution_of, instance))


def dispatch_order(
    instance: SingleInstance, rule: str, deadline: float = math.inf, atc_k: float = 2.0
) -> Ints:
    """Return the order in which a rule takes the jobs.

    Past the deadline, the jobs that are left follow in the order of their current keys.
    """
    return _pass(instance, rule, deadline, atc_k).order


def _pass(instance: SingleInstance, rule: str, deadline: float, atc_k: float) -> Pass:
    require(rule in DISPATCH_RULES, f"unknown rule {rule!r}; choose {', '.join(DISPATCH_RULES)}")
    require(0 < atc_k < math.inf, f"ATC's k must be a positive number, not {atc_k}")
    if rule == "mdd":
        return Pass(modified_due_date_order(instance))
    if rule == "wmdd":
        return wmdd_pass(instance, deadline)
    return finisher(instance, rule, atc_k)(np.empty(0, np.int64), deadline)


def finisher(instance: SingleInstance, rule: str, atc_k: float = 2.0) -> Finish:
    """Return a function that completes any partial sequence by this rule.

    It scores every job at every step, which is why it can go on from any first jobs.
    """
    p, d, w = (column.astype(float) for column in (instance.p, instance.d, instance.w))
    code, ties, keys = DISPATCH_RULES.index(rule), instance.tie_order, np.empty(instance.n)

    def finish(begun: Ints, deadline: float) -> Pass:
        order = np.append(begun, ties[np.isin(ties, begun, invert=True)])
        done = _dispatch(code, p, d, w, float(atc_k), deadline, len(begun), order, keys)
        order[done:] = order[done:][np.argsort(keys[done:], kind="stable")]
        return Pass(order, is_complete=done == instance.n)

    return finish


@kernel
def _dispatch(
    rule: int,
    p: Floats,
    d: Floats,
    w: Floats,
    k: float,
    deadline: float,
    begun: int,
    order: Ints,
    keys: Floats,
) -> int:
    """Rearrange `order` by a rule, and return how many of its positions were settled in time."""
    n = len(order)
    time, work = 0.0, 0.0
    for step in range(n):
        if step < begun:
            time += p[order[step]]
        else:
            work += p[order[step]]
    for step in range(begun, n):
        mean_p, max_p = work / (n - step), p[order[n - 1]]
        best = step
        for i in range(step, n):
            job = order[i]
            if rule == _ATC:
                keys[i] = _atc(p[job], d[job] - time, w[job], k * mean_p)
            elif rule == _MDDC:
                keys[i] = _mddc(p[job], d[job], time, mean_p, max_p)
            else:
                weight = w[job] if rule == _WMDD else 1.0
                keys[i] = max(p[job], d[job] - time) / weight if weight else math.inf
            if keys[i] < keys[best]:
                best = i
        if expired(deadline):
            return step
        job = order[best]
        for i in range(best, step, -1):
            order[i] = order[i - 1]
        order[step] = job
        time += p[job]
        work -= p[job]
    return n


@subkernel
def _mddc(p: float, d: float, time: float, mean_p: float, max_p: float) -> float:
    """Return the key of the rule MDDC (Çetinkaya et al. 2025)."""
    if p == 0:
        return max(d, time)
    share = (p / (time + max_p)) ** 2
    return max(d, time + 1.1 * p) * (1 + share / (1 + share)) + p / (time + mean_p)


@subkernel
def _atc(p: float, time_left: float, w: float, horizon: float) -> float:
    """Return minus the logarithm of Vepsalainen and Morton's priority, which could underflow."""
    if w == 0:
        return math.inf
    if p == 0:
        return -math.inf
    return math.log(p / w) + max(0.0, time_left - p) / horizon
