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
from solvers.single.exact.reduction import settle_ends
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
    """If time or memory runs out: a sequence with a lower bound, or None."""
    head, middle, tail = settle_ends(instance)
    if len(middle) <= 1:
        return solution_of(instance, np.concatenate([head, middle, tail]), optimal=True)
    rest = _between(instance, head, middle)
    search = _weighted if instance.weighted else _unweighted
    if len(middle) > MAX_JOBS or (found := search(rest, deadline)) is None:
        return None
    whole = solution_of(instance, np.concatenate([head, middle[found.sequence], tail]))
    if found.optimal or found.bound is None:
        return replace(whole, optimal=found.optimal)
    return replace(whole, bound=whole.value - found.value + found.bound)


def quick_bound(instance: SingleInstance, deadline: float) -> int | None:
    """A lower bound whose cost does not depend on how long the times are."""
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


def _between(instance: SingleInstance, head: Ints, middle: Ints) -> SingleInstance:
    due = instance.d[middle] - instance.p[head].sum()
    return SingleInstance(instance.name, instance.p[middle], due, instance.w[middle])


def _unweighted(instance: SingleInstance, deadline: float) -> Solution | None:
    order = decompose(instance, deadline)
    return None if order is None else solution_of(instance, order, optimal=True)


def _weighted(instance: SingleInstance, deadline: float) -> Solution | None:
    """Subsets suit few jobs with times of any length, sublimation many jobs with short times."""
    n, rival = instance.n, in_reach(instance, seconds_left(deadline))
    if n <= subsets.MAX_JOBS:
        room = subsets.MAX_STATES
        if rival and n > FEW_WEIGHTED:
            room = min(room, endings(instance) // _ENDINGS_PER_STATE + 1)
        if (order := subsets.subset_programme(instance, deadline, room)) is not None:
            return solution_of(instance, order, optimal=True)
    if not rival or n <= FEW_WEIGHTED:
        return None
    start = dynasearch(instance, 0, seconds_left(deadline) / 4, rounds=n // 2)
    return start if start.optimal else sublimate(instance, start.sequence, deadline)
