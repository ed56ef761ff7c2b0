"""Proving a sequence optimal, by whichever exact algorithm fits the weights."""

import math
from functools import cache

import numpy as np

from solvers import subproblem, subsets
from solvers.arrays import Ints
from solvers.decomposition import decompose
from solvers.instance import Instance
from solvers.memory import warm_up_memory
from solvers.problem_sets import TABLE_1
from solvers.reduction import settle_ends
from solvers.schedule import Solution


def most_jobs(instance: Instance) -> int:
    """How many jobs may remain between the settled ends."""
    return subsets.MAX_JOBS if instance.weighted else subproblem.MAX_JOBS


def prove(instance: Instance, deadline: float) -> Solution | None:
    """None if the list is too long, or time or memory runs out."""
    head, middle, tail = settle_ends(instance)
    if len(middle) > most_jobs(instance):
        return None
    if len(middle) > 1:
        due = instance.d[middle] - instance.p[head].sum()
        rest = Instance(instance.name, instance.p[middle], due, instance.w[middle])
        order = _search(rest, instance.weighted, deadline)
        if order is None:
            return None
        middle = middle[order]
    return Solution.of(instance, np.concatenate([head, middle, tail]), optimal=True)


@cache
def warm_up_proof(weighted: bool) -> None:
    """Compile or load the kernels, which no time limit should pay for."""
    _search(TABLE_1, weighted, math.inf)
    if not weighted:
        warm_up_memory()


def _search(instance: Instance, weighted: bool, deadline: float) -> Ints | None:
    search = subsets.subset_programme if weighted else decompose
    return search(instance, deadline)
