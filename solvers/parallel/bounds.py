"""A value that no schedule can beat. A schedule that reaches it is proved optimal."""

import numpy as np

from solvers.core.arrays import Ints, ratios
from solvers.core.objective import MAKESPAN
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import value_of
from solvers.single.max_tardiness import least_max_lateness
from solvers.single.tardy_jobs import least_tardy_weight


def least_setups(instance: ParallelInstance) -> Ints:
    """Return the shortest set-up that each job can have."""
    sizes = np.bincount(instance.family, minlength=instance.setups.shape[1])
    possible = np.repeat(np.append(sizes > 0, True)[:, None], len(sizes), axis=1)
    np.fill_diagonal(possible, sizes > 1)
    least = instance.setups.min(axis=0, where=possible, initial=instance.setups.max())
    return least[instance.family] + instance.own_setup


def lower_bound(instance: ParallelInstance) -> int:
    """Return a lower bound for the objective, from the jobs' least set-ups and their times."""
    setup, machines = least_setups(instance), instance.usable_machines
    length, begin = setup + instance.p, np.maximum(instance.r - setup, 0)
    alone = value_of(instance, begin + length)
    costs = instance.costs
    if instance.objective == MAKESPAN:
        # The jobs that cannot begin before some time must share the machines after it.
        late_first = np.argsort(-begin)
        shared = begin[late_first] - np.cumsum(length[late_first]) // -machines
        times = (instance.p, instance.r, instance.own_setup, instance.setups.ravel())
        unit = max(1, int(np.gcd.reduce(np.concatenate(times))))
        return max(alone, -(int(shared.max()) // -unit) * unit)
    # All machines together do no more than one that is so many times as fast.
    if costs.is_max:
        lateness = least_max_lateness(begin, length, costs.origin, machines)
        return max(alone, int(costs.of_jobs(costs.origin + lateness).min()))
    if costs.power == 0:
        return least_tardy_weight(begin, length, costs.origin, costs.w, machines)
    # What follows bounds the sum of the delays. A whole number's square is no smaller than itself.
    # No schedule has a smaller sum of finishes than shortest first.
    jobs_behind = np.arange(instance.n)[::-1] // machines + 1
    finishes = int(np.sort(length) @ jobs_behind)
    by_count = int(costs.w.min()) * (finishes - int(costs.origin.sum()))
    by_weight = _weighted_finishes(length, costs.w, machines) - int(costs.w @ costs.origin)
    return max(alone, by_count, by_weight)


def _weighted_finishes(length: Ints, w: Ints, machines: int) -> int:
    """Return the bound of Eastman, Even and Isaacs (1964) on the weighted sum of finishes.

    On one machine it is the value of WSPT.
    """
    if int(length.max()) * int(w.max()) >= 2**52:  # floats might sort the ratios wrongly
        return 0
    order = np.argsort(ratios(length, w))
    on_one = int(np.cumsum(length[order]) @ w[order])
    return -((2 * on_one + (machines - 1) * int(length @ w)) // (-2 * machines))
