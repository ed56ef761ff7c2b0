"""The best schedule that the time allows: a proof for a small list, and else the search."""

import math
from collections.abc import Sequence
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
_STARTING_RULES = {
    "tardiness": ("atcsr", "wmdd", "edd"),
    "flowtime": ("atcsr", "wspt"),
    "makespan": ("lpt", "atcsr"),
}


def solve_auto(
    instance: ParallelInstance,
    time_limit: float | None,
    seed: int,
    rounds: int | None = None,
    starts: Sequence[Solution] = (),
) -> Solution:
    deadline = deadline_after(time_limit)
    best = best_start(instance, deadline, starts)
    if instance.n <= MOST_JOBS:
        best = search(instance, best, seed, deadline, _ROUNDS_BEFORE_PROOF)
        for_proof = deadline_after(0.8 * seconds_left(deadline))
        if proved := best if best.optimal else prove(instance, best, for_proof):
            return replace(proved, method="exact")
    rounds = rounds or (ROUNDS_WITHOUT_LIMIT if deadline == math.inf else None)
    return replace(search(instance, best, seed, deadline, rounds), method="ils")


def best_start(
    instance: ParallelInstance, deadline: float, starts: Sequence[Solution] = ()
) -> Solution:
    """The best of `starts` and a few rules, which may take a third of the time."""
    found, until = list(starts), deadline_after(seconds_left(deadline) / 3)
    for rule in _STARTING_RULES[instance.objective]:
        if len(found) == len(starts) or seconds_left(until):
            found.append(dispatch(instance, rule, until))
    return min(found, key=lambda solution: solution.value)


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
