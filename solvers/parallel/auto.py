"""The best schedule that the time allows: a proof for a small list, and else a local search."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import InputError
from solvers.core.model import Solution
from solvers.core.objective import (
    FLOWTIME,
    MAKESPAN,
    MAX_FLOWTIME,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
    Objective,
)
from solvers.parallel.exact import MOST_JOBS, prove
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import dispatch
from solvers.parallel.schedule import solution_of
from solvers.parallel.search.annealing import anneal
from solvers.parallel.search.deadlines import tighten
from solvers.parallel.search.lines import lines_take
from solvers.parallel.search.pool import search
from solvers.parallel.tardy_jobs import counts_tardy_jobs, moore
from solvers.single.generator import Point
from solvers.single.tardy_jobs import heaviest_on_time

ROUNDS_WITHOUT_LIMIT = 1000
_ROUNDS_BEFORE_PROOF = 30
_VERY_LONG = 2000  # jobs; within a time limit, the search cannot make up for a poor start
_FIRST_RULE = "atcsr"
_STARTING_RULES = {
    TARDINESS: ("atcsr", "wmdd", "edd"),
    FLOWTIME: ("atcsr", "wspt"),
    MAKESPAN: ("lpt", "atcsr"),
    TARDY_JOBS: ("atcsr", "atcs", "wspt", "spt", "edd"),
    MAX_TARDINESS: ("edd", "atcsr", "atcs"),
    MAX_FLOWTIME: ("fcfs", "lpt", "atcsr", "atcs"),
}
# Takes a deadline, and returns the pass of a further rule to start from.
Start = Callable[[float], Solution]


def solve_auto(
    instance: ParallelInstance,
    time_limit: float | None,
    seed: int,
    rounds: int | None = None,
    extra_start: Start | None = None,
) -> Solution:
    """Start from the best rule, try for a proof if the list is short, and else search."""
    deadline = deadline_after(time_limit)
    if proved := optimal_on_one_machine(instance):
        return replace(proved, method="exact")
    best = best_start(instance, deadline, extra_start)
    if instance.n <= MOST_JOBS:
        best = improve(instance, best, seed, deadline, _ROUNDS_BEFORE_PROOF)
        for_proof = deadline_after(0.8 * seconds_left(deadline))
        proved = best if best.optimal else prove(instance, best, for_proof)
        if proved:
            return replace(proved, method="exact", cut_short=None)
    if not rounds:
        rounds = ROUNDS_WITHOUT_LIMIT if deadline == math.inf else None
    found = improve(instance, best, seed, deadline, rounds)
    return replace(found, method="ils" if ils_takes(instance.objective) else "annealing")


def optimal_on_one_machine(instance: ParallelInstance) -> Solution | None:
    """Return an optimal schedule if one plain machine has a quick algorithm for the objective."""
    objective, jobs = instance.objective, instance.jobs
    if not instance.is_one_plain_machine or lines_take(objective):
        return None
    if objective.is_max and not objective.weighted:  # EDD (Jackson 1955)
        return solution_of(instance, np.lexsort((instance.tie_rank, jobs.due)), optimal=True)
    if counts_tardy_jobs(objective):
        on_time = heaviest_on_time(jobs.p, jobs.due, jobs.w)
        if on_time is not None:
            order = np.lexsort((instance.tie_rank, jobs.due, ~on_time))
            return solution_of(instance, order, optimal=True)
    return None


def ils_takes(objective: Objective) -> bool:
    """Return whether iterated local search can minimise this objective."""
    return lines_take(objective) or objective.is_max


def improve(
    instance: ParallelInstance, start: Solution, seed: int, deadline: float, rounds: int | None
) -> Solution:
    """Search from `start`, in the way that suits the objective."""
    if lines_take(instance.objective):
        return search(instance, start, seed, deadline, rounds)
    if instance.objective.is_max:
        return tighten(instance, start, seed, deadline, rounds)
    return anneal(instance, start, seed, deadline, rounds)


def best_start(
    instance: ParallelInstance, deadline: float, extra_start: Start | None = None
) -> Solution:
    """Return the best pass of a few rules. It counts as cut short only if the first rule's was.

    The first rule may take all the time, since a pass that is cut short can be many times worse
    than a whole one. `extra_start` and then the other rules each get a third of what is left.
    """
    passes = {_FIRST_RULE: dispatch(instance, _FIRST_RULE, deadline)}
    rules = [*instance.objective.nearest(_STARTING_RULES)]
    if instance.has_releases and instance.n > _VERY_LONG and deadline < math.inf:
        passes["atcs"] = dispatch(instance, "atcs", deadline)  # waiting does not always pay
        rules.append("atcs")
    found = [extra_start(deadline_after(seconds_left(deadline) / 3))] if extra_start else []
    until = deadline_after(seconds_left(deadline) / 3)
    found += [passes.get(rule) or dispatch(instance, rule, until) for rule in rules]
    if counts_tardy_jobs(instance.objective):
        found.append(moore(instance))
    best = min(found, key=lambda solution: solution.value)
    return replace(best, cut_short=passes[_FIRST_RULE].cut_short)


def warm_up(with_proof: bool, objective: Objective = TARDINESS) -> None:
    """Compile or load the kernels, so that no time limit has to pay for that."""
    jobs = generate(Point(6, 0.8, 0.4), 0, floor=ShopFactors(3, setup_severity=0.5))
    start = dispatch(jobs, "edd")
    if ils_takes(objective):
        start = search(jobs, start, 0, rounds=1)
    else:
        anneal(jobs, start, 0, rounds=1)
    if counts_tardy_jobs(objective):
        moore(jobs)
    if with_proof:
        prove(jobs, start, math.inf)


def require_provable(instance: ParallelInstance) -> None:
    """Refuse a list that is too long for a proof, unless one plain machine makes it easy."""
    if instance.n <= MOST_JOBS or optimal_on_one_machine(instance):
        return
    reason = "with several machines, release dates or set-ups"
    if instance.is_one_plain_machine:
        reason = f"for the objective {instance.objective}"
    searches = "ils or auto" if ils_takes(instance.objective) else "auto"
    raise InputError(
        f"{instance.name}: {reason}, exact takes up to {MOST_JOBS} jobs, not {instance.n}; "
        f"use the method {searches}"
    )
