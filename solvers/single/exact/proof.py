"""Proving a sequence optimal, by whichever exact algorithm fits the weights."""

import math
from functools import cache

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.model import Solution
from solvers.single.exact import subproblem, subsets
from solvers.single.exact.decomposition import decompose
from solvers.single.exact.memory import warm_up_memory
from solvers.single.exact.reduction import settle_ends
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.schedule import solution_of


def most_jobs(instance: SingleInstance) -> int:
    """How many jobs may remain between the settled ends."""
    return subsets.MAX_JOBS if instance.weighted else subproblem.MAX_JOBS


def prove(instance: SingleInstance, deadline: float) -> Solution | None:
    """None if the list is too long, or time or memory runs out."""
    head, middle, tail = settle_ends(instance)
    if len(middle) > most_jobs(instance):
        return None
    if len(middle) > 1:
        due = instance.d[middle] - instance.p[head].sum()
        rest = SingleInstance(instance.name, instance.p[middle], due, instance.w[middle])
        order = _search(rest, instance.weighted, deadline)
        if order is None:
            return None
        middle = middle[order]
    return solution_of(instance, np.concatenate([head, middle, tail]), optimal=True)


@cache
def warm_up_proof(weighted: bool) -> None:
    """Compile or load the kernels, which no time limit should pay for."""
    _search(TABLE_1, weighted, math.inf)
    if not weighted:
        warm_up_memory()


def _search(instance: SingleInstance, weighted: bool, deadline: float) -> Ints | None:
    search = subsets.subset_programme if weighted else decompose
    return search(instance, deadline)
