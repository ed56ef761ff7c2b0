"""The best sequence that the time allows: a proof if one can be had, and else a local search."""

from dataclasses import replace

from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.single.exact.proof import FEW_WEIGHTED, prove, quick_bound, settle_ends, warm_up_proof
from solvers.single.exact.subproblem import MAX_JOBS
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch
from solvers.single.search.dynasearch import dynasearch, warm_up_dynasearch

# Up to these sizes, by whether the list is weighted, a proof takes milliseconds. So the local
# search is loaded only if the proof fails.
_SURELY_PROVED = {False: 150, True: FEW_WEIGHTED}
_LONG = 10_000


def solve_auto(
    instance: SingleInstance, time_limit: float | None, seed: int, rounds: int | None = None
) -> Solution:
    """Try for a proof in part of the time, and search in the rest."""
    warm_up_auto(instance)
    deadline = deadline_after(time_limit)
    # A long list's proof and bound must not take the time that one pass of a good rule needs.
    by_rule = None
    if instance.weighted and instance.n > _LONG:
        by_rule = dispatch(instance, "wmdd", deadline)
    for_proof = _seconds_for_proof(instance.n, time_limit and seconds_left(deadline))
    found = prove(instance, deadline_after(for_proof)) if for_proof != 0 else None
    if found and found.optimal:
        return replace(found, method="exact")
    bound = found.bound if found else None
    if not bound:
        bound = quick_bound(instance, deadline_after(seconds_left(deadline) / 3))
    best = dynasearch(instance, seed, seconds_left(deadline), rounds)
    best = min(filter(None, (best, found, by_rule)), key=lambda solution: solution.value)
    optimal = best.optimal or best.value == bound
    cut = by_rule.cut_short if by_rule else None
    return replace(best, method="dynasearch", optimal=optimal, bound=bound, cut_short=cut)


def solve_exact(instance: SingleInstance, time_limit: float | None) -> Solution:
    """Prove an optimum. If time or memory runs out, return a local search's result and a bound."""
    require_provable(instance)
    return replace(solve_auto(instance, time_limit, seed=0), method="exact")


def require_provable(instance: SingleInstance) -> None:
    """Refuse a list that is too long for the exact method."""
    require(
        instance.n <= MAX_JOBS or len(settle_ends(instance)[1]) <= MAX_JOBS,
        f"{instance.name}: exact takes up to {MAX_JOBS} jobs, not {instance.n}; "
        "use the method dynasearch or auto",
    )


def warm_up_auto(instance: SingleInstance) -> None:
    """Compile or load the kernels that `solve_auto` will need."""
    warm_up_proof(instance.weighted, may_need_search(instance))
    if may_need_search(instance):
        warm_up_dynasearch(instance.weighted)


def may_need_search(instance: SingleInstance) -> bool:
    """Return whether the list is so long that a proof may fail."""
    return instance.n > _SURELY_PROVED[instance.weighted]


def _seconds_for_proof(n: int, time_limit: float | None) -> float | None:
    """Return the part of the time limit that the proof may take."""
    if time_limit is None:
        return None
    if n <= _LONG:
        for_search = 0.5 + 2e-6 * n * n  # A descent and some kicks.
        return max(time_limit / 2, time_limit - for_search)
    # Only an easy list can be proved now, and just to sort it takes a while.
    return time_limit / 5 if time_limit / 5 > 3e-6 * n else 0
