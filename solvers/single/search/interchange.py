"""Steepest descent by pairwise interchange."""

import math

from solvers.core.arrays import Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of
from solvers.single.search.moves import (
    FIRST,
    WORK_PER_CLOCK_CHECK,
    new_profile,
    retotal,
    sequence_of,
    swap,
    swap_bound,
    swap_change,
)

NEIGHBOURHOODS = ("all", "adjacent")


def descend(
    instance: SingleInstance, start: Ints, neighbourhood: str = "all", deadline: float = math.inf
) -> Solution:
    """Make the swap that lowers the cost most, until none lowers it."""
    require(
        neighbourhood in NEIGHBOURHOODS,
        f"unknown neighbourhood {neighbourhood!r}; choose {' or '.join(NEIGHBOURHOODS)}",
    )
    reach = instance.n if neighbourhood == "all" else 1
    profile, evaluations, swapped = new_profile(instance, start), 1, True
    while swapped:
        swapped, tried = _make_best_swap(profile, reach, deadline)
        evaluations += tried
    return solution_of(instance, sequence_of(profile), evaluations=evaluations)


@kernel
def _make_best_swap(profile: Ints, reach: int, deadline: float) -> tuple[bool, int]:
    """Make the best swap. Return whether one gained, and how many were tried.

    At the deadline, the best swap found so far is made.
    """
    n = profile.shape[1] - 1
    retotal(profile, FIRST, n)
    least = best_first = best_last = tried = 0
    work, in_time = WORK_PER_CLOCK_CHECK, True
    for first in range(1, n):
        for last in range(first + 1, min(n, first + reach) + 1):
            if work >= WORK_PER_CLOCK_CHECK:
                work, in_time = 0, not expired(deadline)
                if not in_time:
                    break
            tried += 1
            work += 1
            if swap_bound(profile, first, last) < least:
                work += last - first
                change = swap_change(profile, first, last)
                if change < least:
                    least, best_first, best_last = change, first, last
        if not in_time:
            break
    if least < 0:
        swap(profile, best_first, best_last)
    return least < 0, tried
