"""Sequences of operations, the times that follow from them, and what they cost."""

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.core.objective import MAKESPAN
from solvers.jobshop.instance import JobShopInstance


def timetable(instance: JobShopInstance, sequence: Ints) -> tuple[Ints, Ints]:
    """Each operation's start and finish, by its number, if all are placed as early as they can be.

    Every machine takes its operations in the order of `sequence`.
    """
    require_valid(instance, sequence)
    job, machine, p = instance.job.tolist(), instance.machine.tolist(), instance.p.tolist()
    job_ready, machine_ready = instance.r.tolist(), [0] * instance.machines
    ends = [0] * instance.operations
    for operation in sequence.tolist():
        j, m = job[operation], machine[operation]
        end = max(job_ready[j], machine_ready[m]) + p[operation]
        ends[operation] = job_ready[j] = machine_ready[m] = end
    finish = np.array(ends, np.int64)
    return finish - instance.p, finish


def require_valid(instance: JobShopInstance, sequence: Ints) -> None:
    """A sequence holds every operation once, and each job's in the order of its route."""
    require(
        np.array_equal(np.sort(sequence), np.arange(instance.operations)),
        f"{instance.name}: a sequence must hold each of the {instance.operations} operations once",
    )
    early = (np.diff(np.argsort(sequence)) < 0) & (np.diff(instance.job) == 0)
    require(
        not early.any(),
        f"{instance.name}: the sequence breaks the route of a job",
    )


def cost(instance: JobShopInstance, finish: Ints) -> int:
    """The instance's objective, given when each operation ends."""
    return int(instance.costs.value(finish[instance.first[1:] - 1]))


def lower_bound(instance: JobShopInstance) -> int:
    """What the jobs would cost if none waited; for the makespan, also the busiest machine's."""
    before = np.cumsum(instance.p) - instance.p
    head = instance.r[instance.job] + before - before[instance.first[instance.job]]
    bound = cost(instance, head + instance.p)
    if instance.objective == MAKESPAN:
        tail = (instance.r + instance.work)[instance.job] - head - instance.p
        for machine in np.unique(instance.machine):
            here = instance.machine == machine
            bound = max(bound, int(head[here].min() + instance.p[here].sum() + tail[here].min()))
    return bound


def solution_of(
    instance: JobShopInstance, sequence: Ints, optimal: bool = False, evaluations: int = 1
) -> Solution:
    """The solution that places the operations in this order."""
    value = cost(instance, timetable(instance, sequence)[1])
    return Solution(sequence, value, optimal or value == lower_bound(instance), evaluations)


def solution_from_starts(
    instance: JobShopInstance, start: ArrayLike, optimal: bool = False, evaluations: int = 1
) -> Solution:
    """From the operations' feasible starting times. Needless waiting is taken out."""
    starts = np.asarray(start)
    # An operation of length 0 goes before one that starts with it, and full ties keep the routes.
    return solution_of(instance, np.lexsort((instance.p > 0, starts)), optimal, evaluations)
