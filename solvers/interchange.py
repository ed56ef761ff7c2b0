"""Pairwise interchange: the scan that descent and annealing share, and descent itself."""

import math

import numpy as np

from solvers.arrays import Ints
from solvers.clock import expired
from solvers.compiled import kernel
from solvers.errors import require
from solvers.instance import Instance
from solvers.moves import (
    copy_jobs,
    new_profile,
    retotal,
    sequence_of,
    swap,
    swap_bound,
    swap_change,
)
from solvers.rng import Rng, new_rng, uniform
from solvers.schedule import Solution

NEIGHBOURHOODS = ("all", "adjacent")
_HOPELESS = 37  # exp(−37) is below the resolution of `uniform`.
_WORK_PER_CLOCK_CHECK = 50_000


def descend(
    instance: Instance, start: Ints, neighbourhood: str = "all", deadline: float = math.inf
) -> Solution:
    """Make every swap that lowers the cost, as it is met, until none is left."""
    require(
        neighbourhood in NEIGHBOURHOODS,
        f"unknown neighbourhood {neighbourhood!r}; choose {' or '.join(NEIGHBOURHOODS)}",
    )
    reach = instance.n if neighbourhood == "all" else 1
    profile, rng = new_profile(instance, start), new_rng(0)
    evaluations, gain = 1, 1
    while gain:
        gain, tried = scan(profile, reach, False, math.inf, False, rng, deadline)
        evaluations += tried
    return Solution.of(instance, sequence_of(profile), evaluations=evaluations)


@kernel
def scan(
    profile: Ints,
    reach: int,
    by_distance: bool,
    coldness: float,
    accept_equal: bool,
    rng: Rng,
    deadline: float,
) -> tuple[int, int]:
    """Try each swap once, and accept a rise of Δ with probability exp(−coldness × Δ).

    Pairs come nearest first, or else by their first position and at most `reach` apart. Leaves
    the best sequence met in `profile`; returns what it gains and the number of swaps tried.
    """
    n = profile.shape[1] - 1
    best = np.empty(profile.shape, np.int64)
    tolerance = max(int(min(_HOPELESS / coldness, 2.0**62)), 0)
    if tolerance == 0 and not accept_equal:
        tolerance = -1
    gain = best_gain = tried = 0
    work = _WORK_PER_CLOCK_CHECK
    at_best, in_time = True, True
    for row in range(1, n):
        end = n if by_distance else min(n, row + reach)
        retotal(profile, 1 if by_distance else row, end)
        for last in range(row + 1, end + 1):
            if work >= _WORK_PER_CLOCK_CHECK:
                work, in_time = 0, not expired(deadline)
                if not in_time:
                    break
            first = last - row if by_distance else row
            tried += 1
            work += 1
            if swap_bound(profile, first, last) > tolerance:
                continue
            work += end - first
            change = swap_change(profile, first, last)
            if change == 0 and not accept_equal:
                continue
            if change > 0 and uniform(rng) >= math.exp(-coldness * change):
                continue
            if change >= 0 and at_best:
                copy_jobs(profile, best)
            swap(profile, first, last)
            retotal(profile, first, end)
            gain -= change
            at_best = gain > best_gain
            best_gain = max(best_gain, gain)
        if not in_time:
            break
    if not at_best:
        copy_jobs(best, profile)
    return best_gain, tried
