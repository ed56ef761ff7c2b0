"""A schedule as the search holds it: a line of slots for each machine, all in one array.

A line's first slot stands for the idle machine. Every move exchanges two runs of slots, [a, b) and
[c, d), either of which may be empty. On one line, the first lies before the second.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import borrowing
from solvers.core.model import Solution
from solvers.core.objective import MAKESPAN, Objective, Since
from solvers.parallel.instance import ParallelInstance

_SPARE_SLOTS = 64
# `row` and `column` add up to a place in the table of set-ups. `length` includes the job's own
# set-up, and `earliest` is the soonest that it can finish.
_JOB = [("row", np.uint32), ("column", np.uint32)] + [
    (name, np.int64) for name in ("length", "earliest", "due", "w")
]
# `cost`, `late` (the weight of the jobs that are not early) and `idle` are running totals. Up to
# `run_end`, no later job starts at its release, so all follow if this one moves a little.
_TIMED = ("job", "setup", "finish", "cost", "late", "idle", "run_end")
_SLOT = _JOB + [(name, np.int64) for name in _TIMED]


class Lines(NamedTuple):
    """The jobs of each machine in order, with their running times and costs."""

    jobs: np.ndarray
    setups: Ints
    order: Ints  # the job in each slot
    slots: np.ndarray
    ends: Ints  # the slot after each line's last
    place: Ints  # the slot of each job
    width: int  # line k begins at slot k × width
    # For makespan, a line costs its end × `per_time` + its overrun of `target[0]` × `per_overrun`.
    per_time: int
    per_overrun: int
    target: Ints
    waits: bool  # whether any job has a release date


def lines_take(objective: Objective) -> bool:
    """Return whether lines can cost this objective.

    They can cost the makespan, and a sum of delays after the dates in `ParallelJobs.due`.
    """
    is_linear = objective.is_total and objective.power == 1
    return objective == MAKESPAN or (is_linear and objective.since is not Since.START)


def new_lines(instance: ParallelInstance, start: Solution) -> Lines:
    """Return lines that hold `start`. Each has yet to be given to `retime`."""
    assert start.machines is not None and lines_take(instance.objective)
    given, count, families = instance.jobs, instance.usable_machines, instance.setups.shape[1]
    makespan = instance.objective == MAKESPAN
    jobs = np.zeros(instance.n, _JOB)
    jobs["row"], jobs["column"] = given.family * (families + 1), given.family + 1
    jobs["length"], jobs["earliest"] = given.own_setup + given.p, given.r + given.p
    jobs["due"], jobs["w"] = given.due, 0 if makespan else given.w

    sizes = np.bincount(start.machines, minlength=count)
    width = min(instance.n, 2 * int(sizes.max()) + _SPARE_SLOTS) + 2
    heads = np.arange(count) * width
    order, slots = np.zeros(count * width, np.int64), np.zeros(count * width, _SLOT)
    slots["row"][heads] = families * (families + 1)
    by_machine = start.sequence[np.argsort(start.machines[start.sequence], kind="stable")]
    offsets = np.repeat(heads + 1 - (sizes.cumsum() - sizes), sizes)
    order[offsets + np.arange(instance.n)] = by_machine
    # An overrun should outweigh any saving of time, as far as 64 bits allow.
    per_overrun = max(1, min(1000, 2**61 // (count * instance.horizon + 1))) if makespan else 0
    return Lines(
        jobs=jobs,
        setups=np.pad(instance.setups, ((0, 0), (1, 0))).ravel(),  # column 0 is a line's end
        order=order,
        slots=slots,
        ends=heads + 1 + sizes,
        place=np.zeros(instance.n, np.int64),
        width=width,
        per_time=int(makespan),
        per_overrun=per_overrun,
        target=np.array([int(start.value) - 1]),
        waits=instance.has_releases,
    )


def sequence_and_machines(order: Ints, ends: Ints, width: int) -> tuple[Ints, Ints]:
    """Return the jobs line by line, and each job's machine."""
    slot = np.arange(len(order))
    used = slot[(slot % width > 0) & (slot < np.repeat(ends, width))]
    machines = np.empty(len(used), np.int64)
    machines[order[used]] = used // width
    return order[used], machines


@borrowing
def end_cost(lines: Lines, finish: int) -> int:
    """Return what a line costs for ending at this time."""
    return lines.per_time * finish + lines.per_overrun * max(0, finish - lines.target[0])


@borrowing
def line_cost(lines: Lines, line: int) -> int:
    """Return the cost of a line's jobs and of its end."""
    last = lines.slots[lines.ends[line] - 1]
    return last.cost + end_cost(lines, last.finish)


@borrowing
def cost_and_value(lines: Lines) -> tuple[int, int]:
    """Return what the search minimises, and the objective. They differ only for makespan."""
    cost = latest = 0
    for line in range(len(lines.ends)):
        cost += line_cost(lines, line)
        latest = max(latest, lines.slots[lines.ends[line] - 1].finish)
    return cost, latest if lines.per_time else cost


@borrowing
def same_time(lines: Lines, line: int, at: int) -> int:
    """Return the first slot of a line that ends after slot `at` begins; or the line's end."""
    if at // lines.width == line:
        return at
    low, high, time = line * lines.width + 1, lines.ends[line], lines.slots[at - 1].finish
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if lines.slots[middle].finish > time else (middle + 1, high)
    return low


@borrowing
def retime(lines: Lines, line: int, first: int) -> None:
    """Bring a line's slots up to date with its order, which changed from slot `first` on."""
    slots, end = lines.slots, lines.ends[line]
    for at in range(first, end):
        job, slot, before = lines.jobs[lines.order[at]], slots[at], slots[at - 1]
        slot.job, lines.place[lines.order[at]] = lines.order[at], at
        slot.row, slot.column, slot.length = job.row, job.column, job.length
        slot.earliest, slot.due, slot.w = job.earliest, job.due, job.w
        slot.setup = lines.setups[before.row + job.column]
        unhindered = before.finish + slot.setup + job.length
        slot.finish = max(unhindered, job.earliest)
        slot.idle = before.idle + slot.finish - unhindered
        slot.cost = before.cost + job.w * max(0, slot.finish - job.due)
        slot.late = before.late + job.w * (slot.finish >= job.due)
    slots[end].column = slots[end].setup = 0
    run_end = end - 1
    for at in range(end - 1, line * lines.width, -1):
        slots[at].run_end = run_end
        if slots[at].finish == slots[at].earliest:
            run_end = at - 1


@borrowing
def has_room(lines: Lines, one: int, other: int, growth: int) -> bool:
    """Return whether line `one` can take `growth` more jobs from the other, or give that many."""
    fits = lines.ends[one] + growth < (one + 1) * lines.width
    return one == other or (fits and lines.ends[other] - growth < (other + 1) * lines.width)


@borrowing
def exchange(lines: Lines, a: int, b: int, c: int, d: int) -> None:
    """Exchange the slots a to b with the slots c to d, and retime their lines.

    The order can change in place, because the slots still know their jobs until `retime`.
    """
    one, other = a // lines.width, c // lines.width
    if one == other:
        _write(lines, _write(lines, _write(lines, a, c, d), b, c), a, b)
    else:
        end, other_end = lines.ends[one], lines.ends[other]
        lines.ends[one] = _write(lines, _write(lines, a, c, d), b, end)
        lines.ends[other] = _write(lines, _write(lines, c, a, b), d, other_end)
        retime(lines, other, c)
    retime(lines, one, a)


@borrowing
def _write(lines: Lines, at: int, first: int, end: int) -> int:
    for source in range(first, end):
        lines.order[at + source - first] = lines.slots[source].job
    return at + end - first
