"""The paper's simulated annealing. docs/methods.md says how its gaps were filled."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import expired, seconds_left
from solvers.core.compiled import kernel
from solvers.core.model import Solution
from solvers.core.rng import Rng, new_rng, uniform
from solvers.core.settings import between, validate
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of, total_tardiness
from solvers.single.search.moves import (
    FIRST,
    WORK_PER_CLOCK_CHECK,
    copy_jobs,
    new_profile,
    retotal,
    sequence_of,
    swap,
    swap_bound,
    swap_change,
)

_HOPELESS = 37  # exp(−37) is below the resolution of `uniform`.


@dataclass(frozen=True, kw_only=True)
class Annealing:
    """The config keys `sa.*`, which conf/sa/report.yaml explains."""

    a_start: float = between(0)
    a_step: float = between(0)
    delta: Literal["mean", "total"]
    scan: Literal["position", "distance"]
    accept_equal: bool
    patience: int = between(1)

    def __post_init__(self) -> None:
        validate(self, "sa")


def anneal(
    instance: SingleInstance,
    start: Ints,
    settings: Annealing,
    seed: int,
    deadline: float = math.inf,
) -> Solution:
    """Improve `start` by annealing, in scans of all swaps, each from the best sequence so far."""
    profile, rng = new_profile(instance, start), new_rng(seed)
    cost = total_tardiness(instance, start)
    unit = instance.value_scale
    if settings.delta == "mean":
        unit *= instance.n
    by_distance = settings.scan == "distance"
    a, idle, evaluations = settings.a_start, 0, 1
    while idle < settings.patience:
        gain, tried = _scan(profile, by_distance, a / unit, settings.accept_equal, rng, deadline)
        cost -= gain
        evaluations += tried
        if cost == 0 or seconds_left(deadline) == 0:
            break
        a += settings.a_step
        idle = 0 if gain else idle + 1
    return solution_of(instance, sequence_of(profile), evaluations=evaluations)


@kernel
def _scan(
    profile: Ints,
    by_distance: bool,
    coldness: float,
    accept_equal: bool,
    rng: Rng,
    deadline: float,
) -> tuple[int, int]:
    """Try each swap once, and accept a rise of Δ with probability exp(−coldness × Δ).

    Pairs come nearest first, or else by their first position. Leaves the best sequence met in
    `profile`, and returns what it gains and the number of swaps tried.
    """
    n = profile.shape[1] - 1
    best = np.empty(profile.shape, np.int64)
    tolerance = int(min(_HOPELESS / coldness, 2.0**62))
    gain = best_gain = tried = 0
    work = WORK_PER_CLOCK_CHECK
    at_best, in_time = True, True
    retotal(profile, FIRST, n)
    for row in range(1, n):
        for last in range(row + 1, n + 1):
            if work >= WORK_PER_CLOCK_CHECK:
                work, in_time = 0, not expired(deadline)
                if not in_time:
                    break
            first = last - row if by_distance else row
            tried += 1
            work += 1
            if swap_bound(profile, first, last) > tolerance:
                continue
            work += n - first
            change = swap_change(profile, first, last)
            if change == 0 and not accept_equal:
                continue
            if change > 0 and uniform(rng) >= math.exp(-coldness * change):
                continue
            if change >= 0 and at_best:
                copy_jobs(profile, best)
            swap(profile, first, last)
            retotal(profile, first, n)
            gain -= change
            at_best = gain > best_gain
            best_gain = max(best_gain, gain)
        if not in_time:
            break
    if not at_best:
        copy_jobs(best, profile)
    return best_gain, tried
