"""Hand-made dispatching rules. When a machine is free, the job with the least key goes next.

It takes the machine on which it starts soonest, which with set-ups may be another one.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Records, ratios, record
from solvers.core.clock import expired
from solvers.core.compiled import borrowing, kernel
from solvers.core.errors import require
from solvers.core.lookahead import Finish, Pass
from solvers.core.model import Solution
from solvers.parallel.generator import SETUP_SHARE
from solvers.parallel.instance import IDLE, ParallelInstance, ParallelJobs
from solvers.parallel.schedule import setup_before, solution_of, soonest_machine

_FIXED_KEYS = ("edd", "spt", "lpt", "wspt", "fcfs")
RULES = (*_FIXED_KEYS, "wmdd", "mdd", "atc", "atcs", "atcsr")
_KEYS_PER_CLOCK_CHECK = 100_000
_COLUMNS = ("base", "slope", "latest_start", "release", "own_setup", "family")
_ROW = record(
    **dict.fromkeys((*_COLUMNS[:-1], "key"), np.float64),
    family=np.uint32,
    job=np.int32,
    barred=np.bool_,
)


class AtcScales(NamedTuple):
    """The k of each factor in the ATC rules. None is the usual estimate for the instance."""

    slack: float | None = None
    setup: float | None = None
    wait: float | None = None


class _Key(NamedTuple):
    """The coefficients of a rule's key that are the same for all jobs.

    Every rule's key is `base + slack × slope + setup × per_setup + wait × per_wait`, with a base
    and a slope for each job.
    """

    per_setup: float = 0.0
    per_wait: float = 0.0  # with 0, no job is waited for while another could start
    follows_work: bool = False  # slopes are divided by the mean length of the jobs left


def dispatch(
    instance: ParallelInstance,
    rule: str,
    deadline: float = math.inf,
    k: AtcScales = AtcScales(),  # noqa: B008
) -> Solution:
    """Run one pass of a rule. The solution says whether the deadline cut the pass short."""
    made = finisher(instance, rule, k)(np.empty(0, np.int64), deadline)
    return made.costed(partial(solution_of, instance))


def finisher(instance: ParallelInstance, rule: str, k: AtcScales) -> Finish:
    """Return a function that completes any partial sequence by this rule.

    Past the deadline, the jobs that could start go by their keys, and the others by release.
    """
    require(rule in RULES, f"unknown rule {rule!r}; choose {', '.join(RULES)}")
    for value in k:
        require(value is None or 0 < value < math.inf, f"k must be a positive number, not {value}")
    base, slope, key = _key(instance, rule, k)
    given, rows = instance.jobs, np.zeros(instance.n, _ROW)
    columns = (base, slope, given.due - given.p, given.r, given.own_setup, given.family)
    for name, column in zip(_COLUMNS, columns, strict=True):
        rows[name] = column[instance.tie_order]
    rows["job"] = instance.tie_order
    # Where no key changes and no job is waited for, sorting by the first keys is the whole pass.
    only_sorts = rule in _FIXED_KEYS and not instance.has_releases

    def finish(begun: Ints, deadline: float) -> Pass:
        deadline = -math.inf if only_sorts else deadline
        first, waiting = instance.tie_rank[begun], np.ones(instance.n, bool)
        waiting[first] = False
        ranks, machines = np.append(first, waiting.nonzero()), instance.usable_machines
        state = np.zeros(machines, np.int64), np.full(machines, IDLE)
        done = _dispatch(key, given, rows, ranks, len(begun), *state, float(deadline))
        rest = rows[ranks[done:]]
        held_until = np.where(rest["barred"], rest["release"], 0.0)
        ranks[done:] = ranks[done:][np.lexsort((rest["key"], held_until))]
        return Pass(instance.tie_order[ranks], is_complete=only_sorts or done == instance.n)

    return finish


def estimated_scales(instance: ParallelInstance) -> tuple[float, float, float]:
    """Estimate the k of ATC's factors for slack, set-up and waiting.

    The first two are by Lee, Bhaskaran and Pinedo (1997), kept within sensible limits.
    """
    jobs, mean_p, mean_setup = instance.jobs, instance.p.mean(), instance.mean_setup
    makespan = instance.n * (mean_p + SETUP_SHARE * mean_setup) / instance.usable_machines or 1.0
    tightness = np.clip(1 - (jobs.due - jobs.r).mean() / makespan, 0.1, 1)
    spread = np.ptp(jobs.due) / makespan
    slack = max(1.0, 4.5 + spread if spread <= 0.5 else 6 - 2 * spread)
    severity = mean_setup / mean_p if mean_setup and mean_p else 1.0
    return slack / math.sqrt(instance.usable_machines), tightness / (2 * math.sqrt(severity)), 0.2


def _key(instance: ParallelInstance, rule: str, k: AtcScales) -> tuple[Floats, Floats, _Key]:
    """Return each job's base and slope under this rule, and the rest of the rule's key."""
    p, due, w = (column.astype(float) for column in instance.jobs[:3])
    if rule == "mdd":
        w = np.ones_like(w)
    flat, ratio = np.zeros_like(p), ratios(p, w)
    if rule in _FIXED_KEYS:
        keys = {"edd": due, "spt": p, "lpt": -p, "wspt": ratio, "fcfs": instance.r.astype(float)}
        return keys[rule], flat, _Key()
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
    key: _Key,
    jobs: ParallelJobs,
    rows: Records,
    ranks: Ints,
    begun: int,
    free: Ints,
    last: Ints,
    deadline: float,
) -> int:
    """Rearrange `ranks` from `begun` on, and return how many of its places were settled in time."""
    n, work, last_release, until_check = len(ranks), 0, 0, 0
    for job in range(n):
        work, last_release = work + jobs.p[job], max(last_release, jobs.r[job])
    for step in range(n):
        if step >= begun:
            machine = 0
            for other in range(len(free)):
                machine = other if free[other] < free[machine] else machine
            now = float(free[machine])
            if now < last_release:
                now = max(now, _first_release(rows, ranks, step))
            scale = (n - step) / work if key.follows_work and work > 0 else 1.0
            setups = jobs.setups[last[machine]]
            best = _best(key, rows, ranks, step, setups, free[machine], now, scale)
            until_check -= n - step
            if until_check < 0:
                if expired(deadline):
                    return step
                until_check = _KEYS_PER_CLOCK_CHECK
            rank = ranks[best]
            for index in range(best, step, -1):
                ranks[np.uint64(index)] = ranks[np.uint64(index - 1)]
            ranks[step] = rank
        job = rows[ranks[step]].job
        machine = soonest_machine(jobs, job, free, last)
        start = max(free[machine] + setup_before(jobs, job, last[machine]), jobs.r[job])
        free[machine], last[machine] = start + jobs.p[job], jobs.family[job]
        work -= jobs.p[job]
    return n


@borrowing
def _first_release(rows: Records, ranks: Ints, step: int) -> float:
    first = math.inf
    for index in range(step, len(ranks)):
        first = min(first, rows[np.uint64(ranks[np.uint64(index)])].release)
    return first


@borrowing
def _best(
    key: _Key,
    rows: Records,
    ranks: Ints,
    step: int,
    setups: Ints,
    free: float,
    now: float,
    scale: float,
) -> int:
    """Work out the keys of the waiting jobs, and return the place of the one to go next.

    `now` is when the machine is free and some job is released. A job need not be released before
    its set-up ends.
    """
    best, least = -1, math.inf
    for index in range(step, len(ranks)):
        row = rows[np.uint64(ranks[np.uint64(index)])]
        setup = setups[row.family] + row.own_setup
        wait = max(0.0, row.release - max(now, free + setup))
        slack = max(0.0, row.latest_start - now)
        row.key = row.base + slack * row.slope * scale + setup * key.per_setup + wait * key.per_wait
        row.barred = (wait > 0) & (key.per_wait == 0)
        if ((row.key < least) | (best < 0)) & (not row.barred):
            best, least = index, row.key
    return best
