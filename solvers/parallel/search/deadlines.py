"""A search for an objective that is a maximum, which most moves leave as it is.

No job costs more than some target if each meets a deadline that follows from it. So the search for
total tardiness is given those deadlines as due dates, and each success lowers the target.
"""

import math
from dataclasses import replace

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, seconds_left
from solvers.core.model import Solution
from solvers.core.objective import TARDINESS
from solvers.core.seeds import derive_seed
from solvers.parallel.bounds import lower_bound
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import solution_of
from solvers.parallel.search.pool import search

_TIME_FOR_A_LEAP = 0.05  # as a share of the time left


def tighten(
    instance: ParallelInstance,
    start: Solution,
    seed: int,
    deadline: float = math.inf,
    rounds: int | None = None,
) -> Solution:
    """Improve `start` until the deadline, the last of `rounds`, or a proof.

    The target leaps ahead, with one round for each try. A miss halves the leap. Once the target is
    just below the best value, each miss doubles the rounds instead.
    """
    best, bound, evaluations = start, lower_bound(instance), 1
    leap, patience, used = (int(start.value) - bound) // 2, 1, 0
    while best.value > bound and seconds_left(deadline) and (rounds is None or used < rounds):
        target = max(bound, int(best.value) - max(leap, 1))
        due = _deadlines(instance, target)
        timed = replace(instance, objective=TARDINESS, d=due, w=np.ones_like(due))
        until = deadline
        if leap > 1:
            until = deadline_after(_TIME_FOR_A_LEAP * seconds_left(deadline))
        allowed = patience if rounds is None else min(patience, rounds - used)
        begun = solution_of(timed, best.sequence, best.machines)
        found = search(timed, begun, derive_seed(seed, used), until, allowed)
        used, evaluations = used + allowed, evaluations + found.evaluations
        if found.bound:  # no schedule meets these deadlines
            bound = target + 1
        if found.value > 0:
            leap, patience = (leap // 2, 1) if leap > 1 else (1, 2 * patience)
        found = solution_of(instance, found.sequence, found.machines)
        best = min(found, best, key=lambda each: each.value)
    best = replace(best, cut_short=start.cut_short)
    return replace(best, optimal=best.value <= bound, evaluations=evaluations, bound=bound)


def _deadlines(instance: ParallelInstance, target: int) -> Ints:
    """Return the latest that each job may end, if it is to cost no more than `target`."""
    costs, never = instance.costs, instance.horizon + 1
    share = target // np.maximum(costs.w, 1)
    if costs.power == 0:
        due = np.where(share > 0, never, costs.origin)
    elif costs.power == 1:
        due = costs.origin + share
    else:
        due = costs.origin + np.array([math.isqrt(each) for each in share.tolist()])
    return np.where(costs.w > 0, np.minimum(due, never), never)
