"""Dispatching rules that rank the jobs once, whatever the current time."""

from collections.abc import Callable

import numpy as np

from solvers.core.arrays import Floats, Ints, ratios
from solvers.single.instance import SingleInstance
from solvers.single.schedule import order_by


def _montagne(jobs: SingleInstance) -> Floats:
    """Return the paper's literal Montagne keys: negative for a job due after the last finish."""
    return ratios(jobs.p, (jobs.w * (jobs.p.sum() - jobs.d)).astype(float))


def _montagne_safe(jobs: SingleInstance) -> Floats:
    """Return Montagne's keys, except that a job which cannot be late goes last."""
    return np.where(jobs.d >= jobs.p.sum(), np.inf, _montagne(jobs))


STATIC_RULES: dict[str, Callable[[SingleInstance], Ints | Floats]] = {
    "edd": lambda jobs: jobs.d,
    "spt": lambda jobs: jobs.p,
    "mon": _montagne,
    "mon_safe": _montagne_safe,
    "mst": lambda jobs: jobs.d - jobs.p,
    "lpt": lambda jobs: -jobs.p,
    "wspt": lambda jobs: ratios(jobs.p, jobs.w),
}


def rule_order(instance: SingleInstance, rule: str) -> Ints:
    """Sort the jobs by the named rule."""
    return order_by(instance, STATIC_RULES[rule](instance))
