"""A lower bound that sees the queue at the busiest machine, where CP-SAT's often stays at 0."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound

_MOST_MACHINES, _MOST_LEVELS = 20, 16


def bottleneck_bound(instance: JobShopInstance) -> int:
    """The best of `lower_bound`, and of what the jobs cost if they queue at one machine alone."""
    if instance.objective == "makespan":
        return lower_bound(instance)
    load = np.bincount(instance.machine, instance.p)
    busiest = [machine for machine in np.argsort(-load)[:_MOST_MACHINES] if load[machine]]
    return max([lower_bound(instance), *(_at_machine(instance, machine) for machine in busiest)])


def _at_machine(instance: JobShopInstance, machine: int) -> int:
    here = np.flatnonzero(instance.machine == machine)
    jobs, first = np.unique(instance.job[here], return_index=True)
    last = np.append(first[1:], len(here)) - 1
    before = np.append(0, np.cumsum(instance.p))
    arrives = instance.r[jobs] + before[here[first]] - before[instance.first[jobs]]
    leave_by = instance.due[jobs] - before[instance.first[jobs + 1]] + before[here[last] + 1]
    work, w = np.add.reduceat(instance.p[here], first), instance.w[jobs]

    alone = np.maximum(instance.r + instance.work - instance.due, 0)
    bound = int(np.delete(alone * instance.w, jobs).sum())
    # A weighted sum is a stack of plain sums, each over the jobs that weigh at least so much.
    levels = np.unique(w)
    levels = levels[:: -(-len(levels) // _MOST_LEVELS)].tolist()
    for below, level in zip([0, *levels], levels, strict=False):
        heavy = w >= level
        queued = _queued(arrives[heavy], work[heavy], leave_by[heavy])
        bound += (level - below) * max(queued, int(alone[jobs[heavy]].sum()))
    return bound


def _queued(arrives: Ints, work: Ints, leave_by: Ints) -> int:
    """No k jobs leave before the k shortest could, and the earliest dates suit those times best."""
    leaves = np.maximum(arrives.min() + np.cumsum(np.sort(work)), np.sort(arrives + work))
    return int(np.maximum(leaves - np.sort(leave_by), 0).sum())
