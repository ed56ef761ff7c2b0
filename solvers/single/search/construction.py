"""A good first sequence for a list of any length."""

from dataclasses import replace

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.prices import time_prices
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.rules.static import rule_order
from solvers.single.schedule import solution_of, total_tardiness

_LONG = 500  # A shorter list is soon mended by local search.
_RATIO_CLASSES, _CELLS, _PRECISION = 64, 64, 0.01
_SECONDS, _SECONDS_PER_JOB = 0.3, 3e-6  # What pricing and dispatching again may take.


def construct(instance: SingleInstance, deadline: float) -> Solution:
    """Return the best sequence of EDD and WMDD, which is MDD for equal weights.

    On a long list these rules see too late which jobs must give way, so WMDD runs again with the
    due dates of those jobs put off.
    """
    rule = "wmdd" if instance.weighted else "mdd"
    orders = [rule_order(instance, "edd")] if instance.weighted else []
    orders.append(dispatch_order(instance, rule, deadline))
    affordable = seconds_left(deadline) > _SECONDS + _SECONDS_PER_JOB * instance.n
    if instance.n >= _LONG and affordable and all(total_tardiness(instance, o) for o in orders):
        relaxed = replace(instance, d=_postponed_due_dates(instance, deadline))
        orders.append(dispatch_order(relaxed, rule, deadline))
    solutions = (solution_of(instance, order, evaluations=len(orders)) for order in orders)
    return min(solutions, key=lambda solution: solution.value)


def _postponed_due_dates(instance: SingleInstance, deadline: float) -> Ints:
    """Return when each job would choose to run if it paid for its time, or else its due date."""
    jobs = np.flatnonzero(instance.p)
    if not instance.w[jobs].any():
        return instance.d
    p, d, w = instance.p[jobs], instance.d[jobs], instance.w[jobs]
    ratio, width = w / p, p.sum() / _CELLS
    prices = time_prices(*_lots(p, d, ratio, width), _CELLS, _PRECISION * w.mean(), deadline)

    least, chosen = np.full(len(jobs), np.inf), np.zeros(len(jobs))
    for cell, price in enumerate(prices):
        time = (cell + 0.5) * width
        total = ratio * np.maximum(time - d, 0) + price
        np.putmask(chosen, total < least, time)
        np.minimum(least, total, out=least)
    due = instance.d.copy()
    due[jobs] = np.where(chosen > d + width, chosen.astype(np.int64), d)
    return due


def _lots(p: Ints, d: Ints, ratio: Floats, width: float) -> tuple[Floats, Floats, Floats]:
    """Group jobs of like ratio and due date. Return each lot's work, mean ratio and due date."""
    limits = np.quantile(ratio, np.linspace(0, 1, _RATIO_CLASSES, endpoint=False))
    due_cell = np.clip(d / width, 0, _CELLS).astype(np.int64)
    lot = np.searchsorted(limits, ratio) * (_CELLS + 1) + due_cell
    work, ratios, dues = (np.bincount(lot, p * by).astype(float) for by in (1, ratio, d - p / 2))
    used = work > 0
    return work[used], ratios[used] / work[used], dues[used] / work[used]
