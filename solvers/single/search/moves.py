"""Swaps and insertions for the local searches, costed from the running totals of a sequence."""

from typing import cast

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import subkernel
from solvers.single.instance import SingleInstance

# The rows of a profile, which has a column for each position. The last three are running totals;
# LATE_WEIGHT adds up the weights of tardy jobs. Column 0 is the empty start, so positions begin
# at 1. Hot loops index with unsigned numbers, which Numba need not check for being negative.
JOB, P, D, W, FINISH, COST, LATE_WEIGHT = range(7)
FIRST = cast(int, np.int64(1))  # For a literal 1, Numba would compile the callee once more.
WORK_PER_CLOCK_CHECK = 50_000  # In positions visited.


def new_profile(instance: SingleInstance, sequence: Ints) -> Ints:
    """Return the profile of a sequence. Its running totals are left to `retotal`."""
    profile = np.zeros((LATE_WEIGHT + 1, instance.n + 1), np.int64)
    profile[JOB, 1:] = sequence
    for row, column in ((P, instance.p), (D, instance.d), (W, instance.w)):
        profile[row, 1:] = column[sequence]
    return profile


def sequence_of(profile: Ints) -> Ints:
    """Return a copy of the profile's sequence."""
    return profile[JOB, 1:].copy()


@subkernel
def retotal(profile: Ints, first: int, last: int) -> None:
    """Bring the running totals of positions `first` to `last` up to date."""
    finish, cost = profile[FINISH, first - 1], profile[COST, first - 1]
    late_weight = profile[LATE_WEIGHT, first - 1]
    for i in range(np.uint64(first), np.uint64(last + 1)):
        finish += profile[P, i]
        weight = profile[W, i] if finish > profile[D, i] else 0
        cost += weight * (finish - profile[D, i])
        late_weight += weight
        profile[FINISH, i], profile[COST, i], profile[LATE_WEIGHT, i] = finish, cost, late_weight


@subkernel
def cost_at(profile: Ints, position: int, finish: int) -> int:
    """Return what the job now at `position` would cost if it ended at `finish`."""
    at = np.uint64(position)
    return profile[W, at] * max(0, finish - profile[D, at])


@subkernel
def swap_bound(profile: Ints, first: int, last: int) -> int:
    """Return a lower bound on `swap_change`, in constant time."""
    a, b = np.uint64(first), np.uint64(last - 1)
    # Cost is convex in the shift, so its tangent bounds what the jobs between will cost.
    shift = profile[P, np.uint64(last)] - profile[P, a]
    slope = profile[LATE_WEIGHT, b] - profile[LATE_WEIGHT, a]
    between = max(0, profile[COST, b] - profile[COST, a] + shift * slope)
    return _change_without_between(profile, first, last, shift) + between


@subkernel
def swap_change(profile: Ints, first: int, last: int) -> int:
    """Return what swapping two jobs adds to the cost."""
    shift = profile[P, last] - profile[P, first]
    change = _change_without_between(profile, first, last, shift)
    for i in range(np.uint64(first + 1), np.uint64(last)):
        change += profile[W, i] * max(0, profile[FINISH, i] + shift - profile[D, i])
    return change


@subkernel
def _change_without_between(profile: Ints, first: int, last: int, shift: int) -> int:
    """Return the new cost of the two swapped jobs, less the old cost of the whole block."""
    return (
        cost_at(profile, last, profile[FINISH, np.uint64(first)] + shift)
        + cost_at(profile, first, profile[FINISH, np.uint64(last)])
        - (profile[COST, np.uint64(last)] - profile[COST, np.uint64(first - 1)])
    )


@subkernel
def swap(profile: Ints, first: int, last: int) -> None:
    """Exchange the jobs at two places. The running totals are not updated."""
    for row in range(FINISH):
        profile[row, first], profile[row, last] = profile[row, last], profile[row, first]


@subkernel
def move(profile: Ints, source: int, target: int) -> None:
    """Move a job to another place. The running totals are not updated."""
    step = 1 if target > source else -1
    for i in range(source, target, step):
        swap(profile, i, i + step)


@subkernel
def copy_jobs(source: Ints, target: Ints) -> None:
    """Copy one profile's jobs into another, without the running totals."""
    for row in range(FINISH):
        for i in range(source.shape[1]):
            target[row, i] = source[row, i]
