"""Sequences of operations, the times that follow from them, and what they cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints
from solvers.core.compiled import kernel
from solvers.core.errors import InputError, require
from solvers.core.model import Solution
from solvers.core.objective import MAKESPAN
from solvers.jobshop.instance import NO_MACHINE, NOT_FIXED, JobShopInstance
from solvers.jobshop.timing import IDLE, Timing, setup_time, start_and_end, timing_of

ANY_MACHINE = -2  # leaves an operation to the machine that would end it first


class Placement(NamedTuple):
    """Where and when each operation runs, by its number."""

    option: Ints
    setup: Ints
    start: Ints
    finish: Ints


def placement(instance: JobShopInstance, sequence: Ints, machines: Ints | None = None) -> Placement:
    """Return where and when each operation runs.

    Every machine takes its operations in the order of `sequence`, each as early as it can. That may
    be too late for a fixed start. The sequence may leave out the ends of jobs.
    """
    option, setup, _, finish = placed = Placement(*np.zeros((4, instance.operations), np.int64))
    if not instance.is_plain:
        option[:] = _options(instance, machines)
        _place(timing_of(instance), sequence.astype(np.int64), placed)
        return placed
    # This is quick enough, and a plain shop's plan then needs nothing compiled.
    job, machine, p = instance.job.tolist(), instance.machine.tolist(), instance.p.tolist()
    job_ready, machine_ready = instance.r.tolist(), [0] * instance.machines
    ends = [0] * instance.operations
    for operation in sequence.tolist():
        j, m = job[operation], machine[operation]
        end = max(job_ready[j], machine_ready[m]) + p[operation]
        ends[operation] = job_ready[j] = machine_ready[m] = end
    finish[:] = ends
    return Placement(np.arange(instance.operations), setup, finish - instance.p, finish)


def _options(instance: JobShopInstance, machines: Ints | None) -> Ints:
    """Return the option of each operation on its machine, or -1 where any will do."""
    options = np.full(instance.operations, -1)
    if machines is not None:
        chosen = np.flatnonzero(instance.machine == machines[instance.operation])
        options[instance.operation[chosen]] = chosen
        misplaced = np.flatnonzero((options < 0) & (machines != ANY_MACHINE))
        if len(misplaced):
            operation = misplaced[0]
            raise InputError(
                f"{step_name(instance, operation)} cannot run on machine {machines[operation]}"
            )
    return options


@kernel
def _place(timing: Timing, sequence: Ints, placed: Placement) -> None:
    free, family = np.zeros(timing.outside + 1, np.int64), np.full(timing.outside + 1, IDLE)
    for operation in sequence:
        ready, given = timing.release[operation], placed.option[operation]
        if timing.earlier[operation] >= 0:
            ready = max(ready, placed.finish[operation - 1] + timing.lag_before[operation])
        low, high = timing.options[operation], timing.options[operation + 1]
        low, high = (low, high) if given < 0 else (given, given + 1)
        least, is_fixed = 2**62, timing.fixed[operation] != NOT_FIXED
        for option in range(low, high):
            m = timing.machine[option]
            setup = setup_time(timing, m, family[m], operation)
            start, end = start_and_end(timing, m, free[m], setup, ready, timing.p[option])
            # A fixed operation needs a machine that lets it start on time, however slow.
            merit = 2**61 + start if is_fixed and start > ready else end
            if merit < least:
                least, placed.option[operation], placed.setup[operation] = merit, option, setup
                placed.start[operation], placed.finish[operation] = start, end
        machine = timing.machine[placed.option[operation]]
        if machine != timing.outside:
            free[machine], family[machine] = placed.finish[operation], timing.family[operation]


def setup_starts(instance: JobShopInstance, placed: Placement) -> Ints:
    """Return the latest that each set-up can begin and still be done when its operation starts."""
    timing, begins = timing_of(instance), placed.start - placed.setup
    if not len(timing.down_from):
        return begins
    for operation in np.flatnonzero(placed.setup):
        machine = timing.machine[placed.option[operation]]
        first, end = timing.downtimes[machine : machine + 2]
        at = first + np.searchsorted(timing.down_from[first:end], placed.start[operation]) - 1
        while at >= first and timing.down_until[at] > begins[operation]:
            begins[operation] -= timing.down_until[at] - timing.down_from[at]
            at -= 1
    return begins


def setup_ends(instance: JobShopInstance, option: Ints, begins: Ints, setup: Ints) -> Ints:
    """Return when work can start after set-ups that begin at these times, on an open machine."""
    timing, ends = timing_of(instance), begins + setup
    if not len(timing.down_from):
        return ends
    for operation in np.flatnonzero(setup):
        machine = timing.machine[option[operation]]
        first, end = timing.downtimes[machine : machine + 2]
        at = first + np.searchsorted(timing.down_from[first:end], begins[operation])
        while at < end and timing.down_from[at] <= ends[operation]:
            ends[operation] += timing.down_until[at] - timing.down_from[at]
            at += 1
    return ends


def require_valid(instance: JobShopInstance, sequence: Ints) -> None:
    """Refuse a sequence unless it holds every operation once, in the order of each route."""
    require(
        np.array_equal(np.sort(sequence), np.arange(instance.operations)),
        f"{instance.name}: a sequence must hold each of the {instance.operations} operations once",
    )
    early = (np.diff(np.argsort(sequence)) < 0) & (np.diff(instance.job) == 0)
    require(
        not early.any(),
        f"{instance.name}: the sequence breaks the route of a job",
    )


def overdue(instance: JobShopInstance, start: Ints) -> Ints:
    """Return the operations that start later than they are fixed to."""
    if instance.fixed_start is None:
        return np.empty(0, np.int64)
    return np.flatnonzero((instance.fixed_start != NOT_FIXED) & (start > instance.fixed_start))


def step_name(instance: JobShopInstance, operation: int) -> str:
    """Return an operation's name for a message. Without names, jobs and steps count from 1."""
    if instance.step_names:
        return f"{instance.name}: {instance.step_names[operation]}"
    job = instance.job[operation]
    return f"{instance.name}: step {operation - instance.first[job] + 1} of job {job + 1}"


def cost(instance: JobShopInstance, finish: Ints) -> int:
    """Return the value of the objective, given when each operation ends."""
    return int(instance.costs.value(finish[instance.first[1:] - 1]))


def only_machines(instance: JobShopInstance) -> Ints:
    """Return each operation's only machine, or NO_MACHINE if it has a choice or needs none."""
    first = instance.options
    if first is None:
        return instance.machine
    return np.where(np.diff(first) == 1, instance.machine[first[:-1]], NO_MACHINE)


def heads(instance: JobShopInstance) -> Ints:
    """Return each operation's head: its earliest start if its job had the machines to itself."""
    p = instance.least_p + instance.lags
    before = np.cumsum(p) - p
    before -= before[instance.first[instance.job]]
    if instance.step_release is None and instance.fixed_start is None:
        return instance.r[instance.job] + before
    # A step's own release holds back the later ones too.
    begins = np.split(timing_of(instance).release - before, instance.first[1:-1])
    return np.concatenate([*map(np.maximum.accumulate, begins)]) + before


def lower_bound(instance: JobShopInstance) -> int:
    """Return what the jobs would cost if none waited.

    For the makespan, the bound also takes in each machine's load, with the least head and tail.
    """
    p, head = instance.least_p, heads(instance)
    bound = cost(instance, head + p)
    if instance.objective == MAKESPAN:
        through = np.cumsum(p + instance.lags)
        tail = through[instance.first[instance.job + 1] - 1] - through + instance.lags
        only = only_machines(instance)
        groups = [(only == machine, 1) for machine in np.unique(only[only != NO_MACHINE])]
        if instance.options is not None:  # all machines share the work that needs one
            inside = np.minimum.reduceat(instance.machine, instance.options[:-1]) != NO_MACHINE
            if inside.any():
                groups.append((inside, len(np.setdiff1d(instance.machine, NO_MACHINE))))
        for here, machines in groups:
            share = -(-p[here].sum() // machines)
            bound = max(bound, int(head[here].min() + share + tail[here].min()))
    return bound


def solution_of(
    instance: JobShopInstance,
    sequence: Ints,
    optimal: bool = False,
    evaluations: int = 1,
    machines: Ints | None = None,
) -> Solution:
    """Return the solution that places the operations in this order, on these machines."""
    require_valid(instance, sequence)
    placed = placement(instance, sequence, machines)
    missed = overdue(instance, placed.start)
    if len(missed):
        raise InputError(f"{step_name(instance, missed[0])} misses its fixed start in this order")
    value = cost(instance, placed.finish)
    return Solution(
        sequence,
        value,
        optimal or value == lower_bound(instance),
        evaluations,
        machines=None if instance.is_plain else instance.machine[placed.option],
    )


def solution_from_starts(
    instance: JobShopInstance, start: ArrayLike, optimal: bool = False, evaluations: int = 1
) -> Solution:
    """Return a plain shop's solution with these feasible starts, less any needless waiting."""
    starts = np.asarray(start)
    # An operation of length 0 goes before one that starts with it, and full ties keep the routes.
    return solution_of(instance, np.lexsort((instance.p > 0, starts)), optimal, evaluations)
