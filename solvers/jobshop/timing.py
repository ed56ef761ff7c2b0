"""When an operation can run in a shop that is not plain. All kernels take their times from here.

A machine that is free sets up for its next operation at once, whether or not the job has come. The
operation starts when the set-up is done, its job is ready and the machine is open. Work and set-ups
pause while the machine is down.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import borrowing
from solvers.jobshop.instance import NO_MACHINE, NOT_FIXED, JobShopInstance

IDLE = -1  # in place of the family before, on a machine that has run nothing yet


class Timing(NamedTuple):
    """An instance as kernels read it. The machine `outside` stands for none: it is never busy."""

    outside: int
    # By operation.
    options: Ints
    earlier: Ints  # the operation before it in its job, or -1
    lag_before: Ints
    release: Ints  # the latest of its job's, its own and its fixed start
    fixed: Ints
    family: Ints
    # By option.
    machine: Ints
    p: Ints
    # By machine, where its set-ups begin in `setups`, and its downtimes in the two last columns.
    setup_table: Ints
    downtimes: Ints
    families: int
    setups: Ints
    down_from: Ints
    down_until: Ints


@lru_cache(maxsize=1)
def timing_of(instance: JobShopInstance) -> Timing:
    """Return an instance as kernels read it, with a neutral value for all that it leaves out."""
    outside, zeros = instance.machines, np.zeros(instance.operations, np.int64)
    earlier = np.arange(instance.operations) - 1
    earlier[instance.first[:-1]] = -1
    fixed = zeros + NOT_FIXED if instance.fixed_start is None else instance.fixed_start
    step_release = zeros if instance.step_release is None else instance.step_release
    tables = np.zeros((1, 2, 1), np.int64) if instance.setups is None else instance.setups
    # The machine outside gets a last table, of zeros.
    table = np.append(np.arange(outside) % len(tables), len(tables))
    down = merged_downtime(instance.downtime)
    return Timing(
        outside=outside,
        options=instance.first_option,
        earlier=earlier,
        lag_before=np.append(0, instance.lags[:-1]),
        release=np.maximum.reduce([instance.r[instance.job], step_release, fixed]),
        fixed=fixed,
        family=zeros if instance.family is None else instance.family,
        machine=np.where(instance.machine == NO_MACHINE, outside, instance.machine),
        p=instance.p,
        setup_table=table * tables[0].size,
        downtimes=np.searchsorted(down[:, 0], np.minimum(np.arange(outside + 2), outside)),
        families=tables.shape[2],
        setups=np.append(tables, np.zeros_like(tables[0])),
        down_from=down[:, 1].copy(),
        down_until=down[:, 2].copy(),
    )


def merged_downtime(downtime: Ints | None) -> Ints:
    """Return the rows of downtime in order, with those that overlap or touch made one."""
    rows: list[list[int]] = []
    given = [] if downtime is None else downtime.tolist()
    for machine, start, finish in sorted(given):
        if rows and rows[-1][0] == machine and start <= rows[-1][2]:
            rows[-1][2] = max(rows[-1][2], finish)
        elif start < finish:
            rows.append([machine, start, finish])
    return np.array(rows, np.int64).reshape(-1, 3)


@borrowing
def setup_time(timing: Timing, machine: int, family_before: int, operation: int) -> int:
    """Return the set-up that a machine needs for this operation, after one of `family_before`."""
    row = timing.setup_table[machine] + (family_before + 1) * timing.families
    return timing.setups[row + timing.family[operation]]


@borrowing
def start_and_end(
    timing: Timing, machine: int, free: Any, setup: int, ready: Any, p: int
) -> tuple[Any, Any]:
    """Return when an operation starts and ends, if its machine is `free` and its job `ready`."""
    at, last = timing.downtimes[machine], timing.downtimes[machine + 1]
    if at == last:
        start = max(free + setup, ready)
        return start, start + p
    at = _first_ending_after(timing, at, last, free)
    set_up, at = _work(timing, at, last, free, setup)
    start = max(set_up, ready)
    at = _first_ending_after(timing, at, last, start)
    if at < last and timing.down_from[at] <= start:
        start, at = timing.down_until[at], at + 1
    return start, _work(timing, at, last, start, p)[0]


@borrowing
def _first_ending_after(timing: Timing, low: int, high: int, time: Any) -> int:
    """Return the first of the downtimes `low` to `high` that ends after `time`, or `high`."""
    while low < high and timing.down_until[low] <= time:
        middle = (low + high) // 2
        if timing.down_until[middle] <= time:
            low = middle + 1
        else:
            low, high = low + 1, middle
    return low


@borrowing
def _work(timing: Timing, at: int, last: int, begin: Any, amount: int) -> tuple[Any, int]:
    """Return when `amount` of work is done, and the next downtime then.

    `at` is the next downtime at the time `begin`.
    """
    end = begin + amount
    while amount and at < last and timing.down_from[at] < end:
        end += timing.down_until[at] - max(timing.down_from[at], begin)
        at += 1
    return end, at
