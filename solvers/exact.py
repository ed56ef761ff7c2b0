"""The `exact` method."""

from solvers.auto import solve_auto
from solvers.dynasearch import warm_up_dynasearch
from solvers.errors import require
from solvers.instance import Instance
from solvers.proof import most_jobs
from solvers.reduction import settle_ends
from solvers.schedule import Solution


def solve_exact(instance: Instance, time_limit: float | None) -> Solution:
    """Out of time or memory, the result is that of a local search, and is not marked optimal."""
    require_provable(instance)
    warm_up_dynasearch(instance.weighted)
    return solve_auto(instance, time_limit, seed=0)[1]


def require_provable(instance: Instance) -> None:
    most, kind = most_jobs(instance), "weighted jobs" if instance.weighted else "jobs"
    require(
        instance.n <= most or len(settle_ends(instance)[1]) <= most,
        f"{instance.name}: exact takes up to {most} {kind}, not {instance.n}; "
        "use the method dynasearch or auto",
    )
