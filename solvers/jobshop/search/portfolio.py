"""The job shop's `auto`: annealing finds good schedules, and CP-SAT proves them."""

import math
from dataclasses import replace

import numpy as np

from solvers.core.clock import deadline_after, seconds_left
from solvers.core.model import Solution
from solvers.core.objective import FLOWTIME, MAKESPAN, MAX_TARDINESS, TARDINESS, TARDY_JOBS
from solvers.core.seeds import derive_seed
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import solution_of
from solvers.jobshop.search import cpsat
from solvers.jobshop.search.annealing import anneal
from solvers.jobshop.search.bounds import bottleneck_bound
from solvers.jobshop.search.cpsat_machines import model_size

WITHOUT_CPSAT = (
    "OR-Tools is not installed, or too old, so auto used a rule and simulated annealing; "
    "for proofs and better bounds by CP-SAT, pip install 'tardy-sweep[cpsat]'"
)
# Rounds of annealing take this many moves for each pair of operations.
_FIRST_ROUND, _LATER_ROUND = 20, 125
# A round settles early which jobs will be late, so many rounds, some hotter, beat one long one.
_WARMTHS = (1, 4, 2) * 8
_FIRST_SHARE = 0.1
# CP-SAT gets half the time up to this many operations, and less beyond, where proofs are rare.
_PROVABLE = {MAKESPAN: 150, MAX_TARDINESS: 150, TARDINESS: 50, FLOWTIME: 50, TARDY_JOBS: 150}
# With more operations than this for each of its seconds, it would not get past its presolve.
_OPERATIONS_PER_SECOND = 2000


def improve(instance: JobShopInstance, given: Solution, deadline: float, seed: int = 0) -> Solution:
    """Return the best solution found from `given`, with a lower bound and perhaps a proof."""
    bound, pairs = bottleneck_bound(instance), instance.operations * len(instance.p)
    if given.value <= bound:
        return replace(given, optimal=True, bound=bound)
    best, method = given, "sa"
    provable = instance.objective.nearest(_PROVABLE)
    size = model_size(instance)
    share = max(0.15, min(0.5, 0.5 * provable / size))
    in_reach = size <= _OPERATIONS_PER_SECOND * share * seconds_left(deadline)
    if cpsat.library() and in_reach:
        until = _part(deadline, _FIRST_SHARE)
        best = anneal(instance, best, _FIRST_ROUND * pairs, until, seed, bound)
        if best.value > bound:
            best, method = cpsat.solve_cpsat(instance, best, _part(deadline, share), seed), "cpsat"
            bound = max(bound, int(best.bound or 0))
    for number, warmth in enumerate(_WARMTHS):
        if best.value > bound and seconds_left(deadline):
            round_seed = derive_seed(seed, number)
            best = anneal(instance, best, _LATER_ROUND * pairs, deadline, round_seed, bound, warmth)
            if method == "cpsat":
                method = "sa+cpsat"
    optimal = best.value <= bound
    remark = None if optimal or cpsat.library() else WITHOUT_CPSAT
    return replace(best, optimal=optimal, bound=bound, method=method, remark=remark)


def warm_up(is_plain: bool = True) -> None:
    """Compile and import now, so that neither counts against a time limit."""
    cpsat.library()
    sample = JobShopInstance.of([[(0, 1)], [(1, 1) if is_plain else {0: 1, 1: 1}]])
    anneal(sample, solution_of(sample, np.arange(2)), 1, math.inf, 0, 0)


def _part(deadline: float, share: float) -> float:
    return deadline_after(share * seconds_left(deadline))
