"""Dispatching rules that look at the clock: at each step the job with the least key goes next."""

import math

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.core.errors import require
from solvers.single.instance import SingleInstance
from solvers.single.rules.mdd import modified_due_date_order
from solvers.single.rules.wmdd import wmdd_order

DISPATCH_RULES = ("mdd", "mddc", "wmdd", "atc")


def dispatch_order(
    instance: SingleInstance, rule: str, deadline: float = math.inf, atc_k: float = 2.0
) -> Ints:
    """Past the deadline, the jobs that are left follow in the order of their current keys."""
    require(rule in DISPATCH_RULES, f"unknown rule {rule!r}; choose {', '.join(DISPATCH_RULES)}")
    require(0 < atc_k < math.inf, f"ATC's k must be a positive number, not {atc_k}")
    if rule == "mdd":
        return modified_due_date_order(instance)
    if rule == "wmdd":
        return wmdd_order(instance, deadline)
    order = instance.tie_order.copy()
    p, d, w = (column.astype(float) for column in (instance.p, instance.d, instance.w))
    keys = np.empty(instance.n)
    done = _dispatch(rule == "atc", p, d, w, float(atc_k), deadline, order, keys)
    order[done:] = order[done:][np.argsort(keys[done:], kind="stable")]
    return order


@kernel
def _dispatch(
    atc: bool, p: Floats, d: Floats, w: Floats, k: float, deadline: float, order: Ints, keys: Floats
) -> int:
    """Rearrange `order`, and return how many of its positions were settled in time."""
    n = len(order)
    time, work = 0.0, 0.0
    for job in range(n):
        work += p[job]
    for step in range(n):
        mean_p, max_p = work / (n - step), p[order[n - 1]]
        best = step
        for i in range(step, n):
            job = order[i]
            if atc:
                keys[i] = _atc(p[job], d[job] - time, w[job], k * mean_p)
            else:
                keys[i] = _mddc(p[job], d[job], time, mean_p, max_p)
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
    """Çetinkaya et al. (2025)."""
    if p == 0:
        return max(d, time)
    share = (p / (time + max_p)) ** 2
    return max(d, time + 1.1 * p) * (1 + share / (1 + share)) + p / (time + mean_p)


@subkernel
def _atc(p: float, time_left: float, w: float, horizon: float) -> float:
    """Minus the logarithm of Vepsalainen and Morton's priority, which itself would underflow."""
    if w == 0:
        return math.inf
    if p == 0:
        return -math.inf
    return math.log(p / w) + max(0.0, time_left - p) / horizon
