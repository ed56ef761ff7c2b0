"""The best schedule that the time allows: a proof for a small list, and else the search."""

import math
from collections.abc import Callable
from dataclasses import replace

from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.parallel.exact import MOST_JOBS, prove
from solvers.parallel.generator import Floor, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import dispatch
from solvers.parallel.search.pool import search
from solvers.single.generator import Point

ROUNDS_WITHOUT_LIMIT = 1000
_ROUNDS_BEFORE_PROOF = 30
_VERY_LONG = 2000  # jobs; within a time limit, the search cannot make up for a poor start
_FIRST_RULE = "atcsr"
_STARTING_RULES = {
    "tardiness": ("atcsr", "wmdd", "edd"),
    "flowtime": ("atcsr", "wspt"),
    "makespan": ("lpt", "atcsr"),
}
# A further rule's pass, by a deadline.
Start = Callable[[float], Solution]


def solve_auto(
    instance: ParallelInstance,
    time_limit: float | None,
    seed: int,
    rounds: int | None = None,
    own_start: Start | None = None,
) -> Solution:
    deadline = deadline_after(time_limit)
    best = best_start(instance, deadline, own_start)
    if instance.n <= MOST_JOBS:
        best = search(instance, best, seed, deadline, _ROUNDS_BEFORE_PROOF)
        for_proof = deadline_after(0.8 * seconds_left(deadline))
        if proved := best if best.optimal else prove(instance, best, for_proof):
            return replace(proved, method="exact", cut_short=None)
    rounds = rounds or (ROUNDS_WITHOUT_LIMIT if deadline == math.inf else None)
    return replace(search(instance, best, seed, deadline, rounds), method="ils")


def best_start(
    instance: ParallelInstance, deadline: float, own_start: Start | None = None
) -> Solution:
    """The best pass of a few rules. It counts as cut short only if the first of them was.

    That one may take all the time, since a pass that is cut short can be many times worse than a
    whole one. `own_start` and then the other rules each get a third of what is left.
    """
    passes = {_FIRST_RULE: dispatch(instance, _FIRST_RULE, deadline)}
    rules = [*_STARTING_RULES[instance.objective]]
    if instance.has_releases and instance.n > _VERY_LONG and deadline < math.inf:
        passes["atcs"] = dispatch(instance, "atcs", deadline)  # waiting does not always pay
        rules.append("atcs")
    found = [own_start(deadline_after(seconds_left(deadline) / 3))] if own_start else []
    until = deadline_after(seconds_left(deadline) / 3)
    found += [passes.get(rule) or dispatch(instance, rule, until) for rule in rules]
    best = min(found, key=lambda solution: solution.value)
    return replace(best, cut_short=passes[_FIRST_RULE].cut_short)


def warm_up(with_proof: bool) -> None:
    """Compile or load the kernels, so that no time limit has to pay for that."""
    jobs = generate(Point(6, 0.8, 0.4), 0, floor=Floor(3, setup_severity=0.5))
    start = search(jobs, dispatch(jobs, "edd"), 0, rounds=1)
    if with_proof:
        prove(jobs, start, math.inf)


def require_provable(instance: ParallelInstance) -> None:
    require(
        instance.n <= MOST_JOBS,
        f"{instance.name}: with several machines, release dates or set-ups, exact takes up to "
        f"{MOST_JOBS} jobs, not {instance.n}; use the method ils or auto",
    )
