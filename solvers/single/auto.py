"""The best sequence that the time allows: a proof if one can be had, and else a local search."""

from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.single.exact.proof import most_jobs, prove, warm_up_proof
from solvers.single.exact.reduction import settle_ends
from solvers.single.instance import SingleInstance
from solvers.single.search.dynasearch import dynasearch, warm_up_dynasearch

# Up to these sizes a proof takes milliseconds, so the local search is loaded only if one fails.
_SURELY_PROVED = {False: 150, True: 20}
_LONG = 10_000


def solve_auto(
    instance: SingleInstance, time_limit: float | None, seed: int, rounds: int | None = None
) -> tuple[str, Solution]:
    """The name of the method that gave the result, and the result."""
    warm_up_auto(instance)
    deadline = deadline_after(time_limit)
    for_proof = _seconds_for_proof(instance.n, time_limit)
    if for_proof != 0 and (proved := prove(instance, deadline_after(for_proof))):
        return "exact", proved
    return "dynasearch", dynasearch(instance, seed, seconds_left(deadline), rounds)


def solve_exact(instance: SingleInstance, time_limit: float | None) -> Solution:
    """Out of time or memory, the result is that of a local search, and is not marked optimal."""
    require_provable(instance)
    warm_up_dynasearch(instance.weighted)
    return solve_auto(instance, time_limit, seed=0)[1]


def require_provable(instance: SingleInstance) -> None:
    most, kind = most_jobs(instance), "weighted jobs" if instance.weighted else "jobs"
    require(
        instance.n <= most or len(settle_ends(instance)[1]) <= most,
        f"{instance.name}: exact takes up to {most} {kind}, not {instance.n}; "
        "use the method dynasearch or auto",
    )


def warm_up_auto(instance: SingleInstance) -> None:
    """Compile or load the kernels that `solve_auto` will need."""
    warm_up_proof(instance.weighted)
    if may_need_search(instance):
        warm_up_dynasearch(instance.weighted)


def may_need_search(instance: SingleInstance) -> bool:
    return instance.n > _SURELY_PROVED[instance.weighted]


def _seconds_for_proof(n: int, time_limit: float | None) -> float | None:
    if time_limit is None:
        return None
    if n <= _LONG:
        for_search = 0.5 + 2e-6 * n * n  # A descent and some kicks.
        return max(time_limit / 2, time_limit - for_search)
    # Only an easy list can be proved now, and just to sort it takes a while.
    return time_limit / 5 if time_limit / 5 > 3e-6 * n else 0
