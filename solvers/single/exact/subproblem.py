"""A subproblem of Lawler's decomposition, and the places that its longest job may take.

Jobs are numbered shortest first. A subproblem is a slice of `jobs`, in due-date order, with a
start time. Its longest job moves along inside the slice, so the search needs no other lists.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.compiled import subkernel
from solvers.single.exact.lower_bound import Bound, paid_by
from solvers.single.exact.memory import UNKNOWN

Jobs = NDArray[np.uint32]
Frame = Any  # A record of FRAME.

_JOB_BITS = 21
MAX_JOBS = 2**_JOB_BITS - 1
INFINITE = 2**62

_FIELDS = (
    *("low", "high", "start", "key"),  # The subproblem.
    "budget",  # A value of this much or more is of no use, so a lower bound will do for it.
    "arrange",  # Whether the jobs are to be left in their best order, and not only valued.
    *("stage", "solved_before"),
    *("home", "place", "finish"),  # Of the longest job: where it was, where it is, when it ends.
    *("relief", "least_change", "latest"),  # What the position tests carry along.
    *("total", "right"),  # For this place: the cost so far, and a bound on the jobs after it.
    *("best", "best_place", "best_right"),
)
FRAME = np.dtype([(name, np.int64) for name in _FIELDS])


@subkernel
def least_value(p: Ints, jobs: Jobs, bound: Bound, low: int, high: int, start: int) -> int:
    """Return a lower bound for these jobs from this start, or 0 if there are no prices."""
    if len(bound.floors) == 0:
        return 0
    finish, floors = start, 0.0
    for i in range(np.uint64(low), np.uint64(high)):
        finish += p[jobs[i]]
        floors += bound.floors[jobs[i]]
    return max(0, math.ceil(floors - (paid_by(bound, finish) - paid_by(bound, start))))


@subkernel
def due_date_value(p: Ints, d: Ints, jobs: Jobs, frame: Frame) -> int:
    """Return the cost of EDD order if that is sure to be optimal, or else UNKNOWN.

    It is optimal if no job starts after its due date.
    """
    time, value = frame.start, 0
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        if time > d[jobs[i]]:
            return UNKNOWN
        time += p[jobs[i]]
        value += max(0, time - d[jobs[i]])
    return value


@subkernel
def identify(jobs: Jobs, frame: Frame) -> int:
    """Return a subproblem's key, which is made of its first, its last and its longest job.

    A subproblem holds exactly the jobs from its first to its last that are no longer than its
    longest, so these three identify it.
    """
    longest = np.uint32(0)
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        longest = max(longest, jobs[i])
    ends = np.int64(jobs[frame.low]) << _JOB_BITS | np.int64(jobs[frame.high - 1])
    return int(ends << _JOB_BITS | np.int64(longest + 1))


@subkernel
def find_longest(p: Ints, jobs: Jobs, frame: Frame) -> None:
    """Note in the frame where its longest job stands, and when that ends."""
    longest, finish = (frame.key & MAX_JOBS) - 1, frame.start
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        finish += p[jobs[i]]
        if jobs[i] == longest:
            frame.home = frame.place = i
            break
    frame.finish, frame.relief, frame.latest = finish, 0, -INFINITE
    frame.least_change = frame.best = INFINITE


@subkernel
def next_place(p: Ints, d: Ints, jobs: Jobs, frame: Frame) -> bool:
    """Move the longest job on to the next place that passes the tests, or else to the end.

    The tests are those of Potts and Van Wassenhove, Szwarc, and Chang et al.: the due-date order
    must cost less than at any earlier place, and no more than at the next; and the job must end
    after d + p of every job that it has passed.
    """
    one, place, end = np.uint64(1), np.uint64(frame.place), np.uint64(frame.high - 1)
    longest = jobs[place]
    length, due = p[longest], d[longest]
    finish, relief, least, latest = frame.finish, frame.relief, frame.least_change, frame.latest
    change = max(0, finish - due) - relief
    while place < end:
        job = jobs[place + one]
        next_finish = finish + p[job]
        next_relief = relief + min(length, max(0, next_finish - d[job]))
        next_change = max(0, next_finish - due) - next_relief
        if change < least and change <= next_change and finish > latest:
            break
        least, latest = min(least, change), max(latest, d[job] + p[job])
        finish, relief, change = next_finish, next_relief, next_change
        jobs[place] = job
        place += one
    jobs[place] = longest
    frame.place, frame.finish, frame.relief, frame.latest = place, finish, relief, latest
    frame.least_change = min(least, change)
    return change < least and finish > latest


@subkernel
def move_back(p: Ints, jobs: Jobs, frame: Frame, place: int) -> None:
    """Move the longest job back to an earlier place."""
    longest, finish = jobs[frame.place], frame.finish
    for i in range(frame.place, place, -1):
        job = jobs[np.uint64(i)] = jobs[np.uint64(i - 1)]
        finish -= p[job]
    jobs[place] = longest
    frame.place, frame.finish = place, finish
