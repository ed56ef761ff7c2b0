"""Proving a sequence optimal, by whichever exact algorithm fits the weights and the size."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.core.model import Solution
from solvers.single.exact import subsets
from solvers.single.exact.decomposition import decompose
from solvers.single.exact.lower_bound import priced_bound
from solvers.single.exact.memory import warm_up_memory
from solvers.single.exact.sublimation.programme import endings, in_reach, sublimate, warm_up
from solvers.single.exact.subproblem import MAX_JOBS
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.schedule import solution_of, total_tardiness
from solvers.single.search.dynasearch import dynasearch

FEW_WEIGHTED = 20  # The subset programme proves these in milliseconds.
_ENDINGS_PER_STATE = 16  # With more states of one size, sublimation is the quicker.
_MOST_PRICED = 3000


def prove(instance: SingleInstance, deadline: float) -> Solution | None:
    """Return an optimal solution.

    If time or memory runs out, the result is a sequence with a lower bound, or None.
    """
    head, middle, tail = settle_ends(instance)
    if len(middle) <= 1:
        return solution_of(instance, np.concatenate([head, middle, tail]), optimal=True)
    rest = _between(instance, head, middle)
    search = _weighted if instance.weighted else _unweighted
    found = search(rest, deadline) if len(middle) <= MAX_JOBS else None
    if found is None:
        return None
    whole = solution_of(instance, np.concatenate([head, middle[found.sequence], tail]))
    if found.optimal or found.bound is None:
        return replace(whole, optimal=found.optimal)
    return replace(whole, bound=whole.value - found.value + found.bound)


def quick_bound(instance: SingleInstance, deadline: float) -> int | None:
    """Return a lower bound, in a time that does not depend on the lengths of the jobs.

    The result is None if the list is too long, or time runs out.
    """
    if instance.n > _MOST_PRICED:
        return None
    head, middle, tail = settle_ends(instance)
    order = np.concatenate([head, middle, tail])
    if len(middle) <= 1:
        return total_tardiness(instance, order)
    rest = _between(instance, head, middle)
    floors, paid, _ = priced_bound(rest, rest.w, deadline)
    if not len(floors):
        return None
    least = max(0, math.floor(floors.sum() - paid[-2]))
    return total_tardiness(instance, order) - total_tardiness(rest, np.arange(rest.n)) + least


@cache
def warm_up_proof(weighted: bool, long: bool) -> None:
    """Compile or load the kernels, which no time limit should pay for."""
    if not weighted:
        decompose(TABLE_1, math.inf)
        warm_up_memory()
        return
    subsets.subset_programme(TABLE_1, math.inf)
    if long:
        warm_up()


def settle_ends(instance: SingleInstance) -> tuple[Ints, Ints, Ints]:
    """Split the jobs into the head, the middle and the tail of an optimal sequence.

    Dominance rules fix the head and the tail, so only the middle remains to be ordered.
    """
    p, d, w, jobs = instance.p, instance.d, instance.w, instance.tie_order
    instant, jobs = jobs[p[jobs] == 0], jobs[p[jobs] > 0]
    weightless, jobs = jobs[w[jobs] == 0], jobs[w[jobs] > 0]

    # A job that is on time even in the last place can stay there.
    by_due = jobs[np.argsort(d[jobs], kind="stable")]
    late = np.flatnonzero(np.cumsum(p[by_due]) > d[by_due])
    jobs, on_time = np.split(by_due, [late[-1] + 1 if late.size else 0])

    # The job with the least p / w goes first if it is late even there.
    jobs = jobs[np.argsort(p[jobs] / w[jobs], kind="stable")]
    early = np.flatnonzero(np.cumsum(p[jobs]) < d[jobs])
    overdue = early[0] if early.size else len(jobs)
    if np.any(p[jobs[:-1]] * w[jobs[1:]] > p[jobs[1:]] * w[jobs[:-1]]):
        overdue = 0  # Ratios too close for floating point to sort.
    head, tail = np.concatenate([instant, jobs[:overdue]]), np.concatenate([on_time, weightless])
    return head, jobs[overdue:], tail


def _between(instance: SingleInstance, head: Ints, middle: Ints) -> SingleInstance:
    """Return the instance of the jobs in `middle`, which start when those in `head` are done."""
    due = instance.d[middle] - instance.p[head].sum()
    return SingleInstance(instance.name, instance.p[middle], due, instance.w[middle])


def _unweighted(instance: SingleInstance, deadline: float) -> Solution | None:
    order = decompose(instance, deadline)
    return None if order is None else solution_of(instance, order, optimal=True)


def _weighted(instance: SingleInstance, deadline: float) -> Solution | None:
    """Solve a weighted instance by the subset programme, or else by sublimation.

    Subsets suit few jobs with times of any length, and sublimation many jobs with short times.
    """
    n, can_sublimate = instance.n, in_reach(instance, seconds_left(deadline))
    if n <= subsets.MAX_JOBS:
        room = subsets.MAX_STATES
        if can_sublimate and n > FEW_WEIGHTED:
            room = min(room, endings(instance) // _ENDINGS_PER_STATE + 1)
        order = subsets.subset_programme(instance, deadline, room)
        if order is not None:
            return solution_of(instance, order, optimal=True)
    if not can_sublimate or n <= FEW_WEIGHTED:
        return None
    start = dynasearch(instance, 0, seconds_left(deadline) / 4, rounds=n // 2)
    return start if start.optimal else sublimate(instance, start.sequence, deadline)
