"""Hand-made dispatching rules. The machine that is free first takes the job with the least key."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import expired
from solvers.core.compiled import borrowing, kernel
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.parallel.generator import SETUP_SHARE
from solvers.parallel.instance import IDLE, ParallelInstance
from solvers.parallel.schedule import ANY, solution_of

RULES = ("edd", "spt", "lpt", "wspt", "wmdd", "mdd", "atc", "atcs", "atcsr")
_KEYS_PER_LOOK = 100_000  # at the clock
_COLUMNS = ("base", "slope", "latest_start", "release", "own_setup", "p", "family")
_JOB = np.dtype(
    [(name, np.float64) for name in (*_COLUMNS[:-1], "key")]
    + [("family", np.uint32), ("machine", np.int32)]
)


class Scales(NamedTuple):
    """The k of each factor in the ATC rules. None is the usual estimate for the instance."""

    slack: float | None = None
    setup: float | None = None
    wait: float | None = None


class _Key(NamedTuple):
    """Every rule's key is `base + slack × slope + setup × per_setup + wait × per_wait`, with a
    base and a slope for each job."""

    per_setup: float = 0.0
    per_wait: float = 0.0  # with 0, no job is waited for while another could start
    follows_work: bool = False  # slopes are divided by the mean length of the jobs left


def dispatch(
    instance: ParallelInstance,
    rule: str,
    deadline: float = math.inf,
    k: Scales = Scales(),  # noqa: B008
) -> Solution:
    """Past the deadline, the jobs that are left follow in the order of their current keys."""
    require(rule in RULES, f"unknown rule {rule!r}; choose {', '.join(RULES)}")
    for value in k:
        require(value is None or 0 < value < math.inf, f"k must be a positive number, not {value}")
    base, slope, key = _key(instance, rule, k)
    order, n, given = instance.tie_order, instance.n, instance.jobs
    columns = (base, slope, given.due - given.p, given.r, given.own_setup, given.p, given.family)
    jobs, left = np.zeros(n, _JOB), np.arange(n)
    for name, column in zip(_COLUMNS, columns, strict=True):
        jobs[name] = column[order]
    jobs["machine"] = ANY
    free, last = np.zeros(instance.usable_machines), np.full(instance.usable_machines, IDLE)
    done = _dispatch(key, jobs, instance.setups, left, free, last, float(deadline))
    rest = jobs[left[done:]]
    left[done:] = left[done:][np.lexsort((rest["key"], np.maximum(rest["release"], free.min())))]
    machines = np.empty(n, np.int64)
    machines[order] = jobs["machine"]
    return solution_of(instance, order[left], machines)


def estimated_scales(instance: ParallelInstance) -> tuple[float, float, float]:
    """The first two are by Lee, Bhaskaran and Pinedo (1997), kept within sensible limits."""
    jobs, mean_p, mean_setup = instance.jobs, instance.p.mean(), instance.mean_setup
    makespan = instance.n * (mean_p + SETUP_SHARE * mean_setup) / instance.usable_machines or 1.0
    tightness = np.clip(1 - (jobs.due - jobs.r).mean() / makespan, 0.1, 1)
    spread = np.ptp(jobs.due) / makespan
    slack = max(1.0, 4.5 + spread if spread <= 0.5 else 6 - 2 * spread)
    severity = mean_setup / mean_p if mean_setup and mean_p else 1.0
    return slack / math.sqrt(instance.usable_machines), tightness / (2 * math.sqrt(severity)), 0.2


def _key(instance: ParallelInstance, rule: str, k: Scales) -> tuple[Floats, Floats, _Key]:
    p, due, w = (column.astype(float) for column in instance.jobs[:3])
    if rule == "mdd":
        w = np.ones_like(w)
    flat = np.zeros_like(p)
    ratio = np.divide(p, w, out=np.full_like(p, math.inf), where=w > 0)
    if rule in ("edd", "spt", "lpt", "wspt"):
        return {"edd": due, "spt": p, "lpt": -p, "wspt": ratio}[rule], flat, _Key()
    if rule in ("wmdd", "mdd"):
        return ratio, np.divide(1, w, out=flat, where=w > 0), _Key()
    # Minus the logarithm of the priority, which itself would underflow.
    base = np.log(np.maximum(ratio, 1e-300))
    if rule == "atc":
        return base, flat + 1 / (k.slack or 2.0), _Key(follows_work=True)
    slack, setup, wait = (a or b for a, b in zip(k, estimated_scales(instance), strict=True))
    mean_p = p.mean() or 1.0
    per_setup = 1 / (setup * (instance.mean_setup or 1.0))
    per_wait = 1 / (wait * mean_p) if rule == "atcsr" else 0.0
    return base, flat + 1 / (slack * mean_p), _Key(float(per_setup), float(per_wait))


@kernel
def _dispatch(
    key: _Key, jobs: np.ndarray, table: Ints, left: Ints, free: Floats, last: Ints, deadline: float
) -> int:
    """`left` lists the ranks of `jobs`. Move each that is placed to its front, and return how many
    were placed in time."""
    n, work, last_release, next_look = len(jobs), 0.0, 0.0, 0
    for job in jobs:
        work, last_release = work + job.p, max(last_release, job.release)
    for step in range(n):
        machine = 0
        for other in range(len(free)):
            machine = other if free[other] < free[machine] else machine
        now = free[machine]
        if now < last_release:
            now = max(now, _first_release(jobs, left, step))
        scale = (n - step) / work if key.follows_work and work > 0 else 1.0
        setups = table[last[machine]]
        best = _best(key, jobs, left, step, setups, free[machine], now, scale)
        next_look -= n - step
        if next_look < 0:
            if expired(deadline):
                return step
            next_look = _KEYS_PER_LOOK
        job, rank = jobs[left[best]], left[best]
        for index in range(best, step, -1):
            left[index] = left[index - 1]
        left[step], job.machine, work = rank, machine, work - job.p
        ready = free[machine] + setups[job.family] + job.own_setup
        free[machine], last[machine] = max(ready, job.release) + job.p, job.family
    return n


@borrowing
def _first_release(jobs: np.ndarray, left: Ints, step: int) -> float:
    first = math.inf
    for index in range(step, len(left)):
        first = min(first, jobs[left[index]].release)
    return first


@borrowing
def _best(
    key: _Key,
    jobs: np.ndarray,
    left: Ints,
    step: int,
    setups: Ints,
    free: float,
    now: float,
    scale: float,
) -> int:
    """`now` is when the machine is free and some job is released. A job need not be released
    before its set-up ends."""
    best, least = -1, math.inf
    for index in range(step, len(left)):
        job = jobs[left[index]]
        setup = setups[job.family] + job.own_setup
        wait = max(0.0, job.release - max(now, free + setup))
        slack = max(0.0, job.latest_start - now)
        job.key = job.base + slack * job.slope * scale + setup * key.per_setup + wait * key.per_wait
        if (job.key < least or best < 0) and (wait == 0 or key.per_wait > 0):
            best, least = index, job.key
    return best
