"""When each job runs, and what that costs."""

from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import borrowing, kernel
from solvers.core.lookahead import Finish, Orders
from solvers.core.model import Solution
from solvers.parallel.instance import IDLE, ParallelInstance, ParallelJobs

_ANY = -1  # For a job's machine: the one on which it starts soonest.


class ParallelTimes(NamedTuple):
    """Arrays by job. Machines count from 0. A job's set-up runs from `start - setup` to `start`."""

    machine: Ints
    setup: Ints
    start: Ints
    finish: Ints


def timetable(instance: ParallelInstance, solution: Solution) -> ParallelTimes:
    """Return each job's machine, set-up, start and finish.

    Each machine runs its jobs in the order of the sequence, each as early as it can. If the
    solution names no machines, each job in turn takes the one on which it starts soonest.
    """
    return _timetable(instance, solution.sequence, solution.machines)


def solution_of(
    instance: ParallelInstance,
    sequence: Ints,
    machines: Ints | None = None,
    optimal: bool = False,
    evaluations: int = 1,
) -> Solution:
    """Return the solution of a sequence, with its value and machines, in the order of starting."""
    times = _timetable(instance, sequence, machines)
    value = value_of(instance, times.finish)
    by_start = sequence[np.argsort(times.start[sequence], kind="stable")]
    return Solution(by_start, value, optimal or value == 0, evaluations, machines=times.machine)


def value_of(instance: ParallelInstance, finish: Ints) -> int:
    """Return the value of the objective, given when each job ends."""
    return int(instance.costs.value(finish))


def _timetable(instance: ParallelInstance, sequence: Ints, machines: Ints | None) -> ParallelTimes:
    machine = np.full(instance.n, _ANY) if machines is None else machines.astype(np.int64)
    count = max(instance.usable_machines, int(machine.max()) + 1)
    setup, start = np.zeros((2, instance.n), np.int64)
    free, last = np.zeros(count, np.int64), np.full(count, IDLE)
    _place(instance.jobs, sequence.astype(np.int64), free, last, machine, setup, start)
    return ParallelTimes(machine, setup, start, start + instance.p)


def decisions_of(instance: ParallelInstance, finish: Finish) -> Orders:
    """Return the decisions of the rule that `finish` follows, as `look_ahead` needs them."""

    def value(order: Ints) -> int:
        return value_of(instance, _timetable(instance, order, None).finish)

    return Orders(finish, value, partial(solution_of, instance))


@borrowing
def setup_before(jobs: ParallelJobs, job: int, last_family: int) -> int:
    """Return a job's whole set-up after a job of this family."""
    return jobs.setups[last_family, jobs.family[job]] + jobs.own_setup[job]


@kernel
def _place(
    jobs: ParallelJobs,
    sequence: Ints,
    free: Ints,
    last: Ints,
    machine: Ints,
    setup: Ints,
    start: Ints,
) -> None:
    for job in sequence:
        if machine[job] == _ANY:
            machine[job] = soonest_machine(jobs, job, free, last)
        chosen = machine[job]
        setup[job] = setup_before(jobs, job, last[chosen])
        start[job] = max(jobs.r[job], free[chosen] + setup[job])
        free[chosen], last[chosen] = start[job] + jobs.p[job], jobs.family[job]


@borrowing
def soonest_machine(jobs: ParallelJobs, job: int, free: Ints, last: Ints) -> int:
    """Return the machine on which the job starts soonest.

    A tie goes to the machine that would stand idle for the least time.
    """
    best, soonest = 0, 0
    for machine in range(len(free)):
        start = max(jobs.r[job], free[machine] + setup_before(jobs, job, last[machine]))
        if machine == 0 or start < soonest or (start == soonest and free[machine] > free[best]):
            best, soonest = machine, start
    return best
