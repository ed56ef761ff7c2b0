"""A lower bound that sees the queue at the busiest machine, where CP-SAT's often stays at 0."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.objective import MAKESPAN
from solvers.jobshop.instance import NO_MACHINE, JobShopInstance
from solvers.jobshop.schedule import heads, lower_bound, only_machines
from solvers.single.max_tardiness import least_max_lateness
from solvers.single.tardy_jobs import least_tardy_weight

_MOST_MACHINES, _MOST_LEVELS = 20, 16


def bottleneck_bound(instance: JobShopInstance) -> int:
    """Return the best of `lower_bound` and the one-machine bounds of the busiest machines."""
    if instance.objective == MAKESPAN:
        return lower_bound(instance)
    only = only_machines(instance)
    load = np.bincount(only[only != NO_MACHINE], instance.least_p[only != NO_MACHINE])
    busiest = [machine for machine in np.argsort(-load)[:_MOST_MACHINES] if load[machine]]
    return max([lower_bound(instance), *(_at_machine(instance, machine) for machine in busiest)])


def _at_machine(instance: JobShopInstance, machine: int) -> int:
    """Return a bound on the cost if the jobs queue at this machine, and wait nowhere else."""
    costs = instance.costs
    here = np.flatnonzero(only_machines(instance) == machine)
    jobs, first = np.unique(instance.job[here], return_index=True)
    last = np.append(first[1:], len(here)) - 1
    before = np.append(0, np.cumsum(instance.least_p + instance.lags))
    arrives = heads(instance)[here[first]]
    leave_by = costs.origin[jobs] - before[instance.first[jobs + 1]] + before[here[last] + 1]
    leave_by -= instance.lags[here[last]]
    work, w = np.add.reduceat(instance.least_p[here], first), costs.w[jobs]

    if costs.is_max:
        lateness = least_max_lateness(arrives, work, leave_by)
        return int(costs.of_jobs(costs.origin + lateness)[jobs].min())
    bound = int(np.delete(costs.of_jobs(instance.r + instance.work), jobs).sum())
    if costs.power == 0:
        return bound + least_tardy_weight(arrives, work, leave_by, w)
    # What follows bounds the sum of the delays. A whole number's square is no smaller than itself.
    alone = np.maximum(instance.r + instance.work - costs.origin, 0)
    # A weighted sum is a stack of plain sums, each over the jobs that weigh at least so much.
    levels = np.unique(w)
    levels = levels[:: -(-len(levels) // _MOST_LEVELS)].tolist()
    for below, level in zip([0, *levels], levels, strict=False):
        heavy = w >= level
        queued = _queued(arrives[heavy], work[heavy], leave_by[heavy])
        bound += (level - below) * max(queued, int(alone[jobs[heavy]].sum()))
    return bound


def _queued(arrives: Ints, work: Ints, leave_by: Ints) -> int:
    """Return a bound on the total tardiness of these jobs at one machine.

    No k jobs leave before the k shortest could, and the earliest dates suit those times best.
    """
    leaves = np.maximum(arrives.min() + np.cumsum(np.sort(work)), np.sort(arrives + work))
    return int(np.maximum(leaves - np.sort(leave_by), 0).sum())
