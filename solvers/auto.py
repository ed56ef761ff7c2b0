"""The best sequence that the time allows: a proof if one can be had, and else a local search."""

from solvers.clock import deadline_after, seconds_left
from solvers.dynasearch import dynasearch, warm_up_dynasearch
from solvers.instance import Instance
from solvers.proof import prove, warm_up_proof
from solvers.schedule import Solution

# Up to these sizes a proof takes milliseconds, so the local search is loaded only if one fails.
_SURELY_PROVED = {False: 150, True: 20}


def solve_auto(
    instance: Instance, time_limit: float | None, seed: int, rounds: int | None = None
) -> tuple[str, Solution]:
    """The name of the method that gave the result, and the result."""
    warm_up_auto(instance)
    deadline = deadline_after(time_limit)
    if proved := prove(instance, deadline - _kept_for_search(instance.n, time_limit)):
        return "exact", proved
    return "dynasearch", dynasearch(instance, seed, seconds_left(deadline), rounds)


def warm_up_auto(instance: Instance) -> None:
    """Compile or load the kernels that `solve_auto` will need."""
    warm_up_proof(instance.weighted)
    if instance.n > _SURELY_PROVED[instance.weighted]:
        warm_up_dynasearch()


def _kept_for_search(n: int, time_limit: float | None) -> float:
    """Seconds for a descent and some kicks, but no more than half of the limit."""
    return 0 if time_limit is None else min(time_limit / 2, 0.5 + 2e-6 * n * n)
