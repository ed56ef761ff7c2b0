"""An optimal sequence for equal weights, by Lawler's (1977) decomposition with memory.

A subproblem is a slice of `jobs`, in due-date order, with a start time. Its longest job moves to
a later place, which leaves one smaller subproblem on each side. Jobs are numbered shortest first.
The recursion runs on a stack of frames, so it can be of any depth, and can pause and go on.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Ints
from solvers.clock import seconds_left
from solvers.compiled import kernel, subkernel
from solvers.instance import Instance
from solvers.memory import MAX_BYTES, UNKNOWN, new_memory, recall, remember, with_room

Jobs = NDArray[np.uint32]
Frame = Any  # A record of _FRAME.

_JOB_BITS = 21
MAX_JOBS = 2**_JOB_BITS - 1
_INFINITE = 2**62
_JOBS_PER_CALL = 2**22  # Between calls, Python checks the clock and enlarges the memory.
_ENTER, _AFTER_LEFT, _AFTER_RIGHT = range(3)

_FRAME_FIELDS = (
    *("low", "high", "start", "key"),  # The subproblem.
    "arrange",  # Whether its jobs are to be left in their best order, and not only valued.
    *("stage", "solved_before"),
    *("home", "place", "finish"),  # Of the longest job: where it was, is, and now ends.
    *("relief", "least_change", "latest"),  # What the position tests carry along.
    *("total", "best", "best_place"),
)
_FRAME = np.dtype([(name, np.int64) for name in _FRAME_FIELDS])
_SEARCH = np.dtype([(name, np.int64) for name in ("depth", "value", "solved")])


def decompose(instance: Instance, deadline: float, max_bytes: int = MAX_BYTES) -> Ints | None:
    """None if time runs out. Processing times must be positive."""
    ties = instance.tie_order
    p, d = instance.p[ties], instance.d[ties]
    jobs = np.argsort(d, kind="stable").astype(np.uint32)
    frames, search = np.zeros(instance.n + 2, _FRAME), np.zeros(1, _SEARCH)
    frames["high"][0], frames["arrange"][0] = instance.n, True
    memory = new_memory(max_bytes=max_bytes)
    while search["depth"][0] >= 0:
        if seconds_left(deadline) == 0:
            return None
        memory = with_room(memory, int(search["solved"][0]), max_bytes, deadline)
        steps = min(max(len(memory), 1024), _JOBS_PER_CALL // instance.n)
        _advance(p, d, jobs, frames, search, memory, steps)
    return ties[jobs]


@kernel
def _advance(
    p: Ints, d: Ints, jobs: Jobs, frames: np.ndarray, searches: np.ndarray, memory: Ints, steps: int
) -> None:
    """A frame that ends leaves its result in `search.value`."""
    search = searches[0]
    for _ in range(steps):
        if search.depth < 0:
            return
        frame, child = frames[search.depth], frames[search.depth + 1]
        if frame.stage == _ENTER:
            search.value = _due_date_value(p, d, jobs, frame)
            if search.value == UNKNOWN:
                frame.key = _key(jobs, frame)
                if not frame.arrange:
                    search.value = recall(memory, frame.key, frame.start)
            if search.value != UNKNOWN:
                search.depth -= 1
                continue
            _find_longest(p, jobs, frame)
            frame.solved_before = search.solved
        elif frame.stage == _AFTER_LEFT:
            frame.total += search.value
            if frame.total < frame.best:
                frame.stage = _AFTER_RIGHT
                _pose(child, frame.place + 1, frame.high, frame.finish)
                search.depth += 1
                continue
        elif frame.total + search.value < frame.best:
            frame.best, frame.best_place = frame.total + search.value, frame.place

        if _next_place(p, d, jobs, frame):
            frame.stage = _AFTER_LEFT
            frame.total = max(0, frame.finish - d[jobs[frame.place]])
            _pose(child, frame.low, frame.place, frame.start)
            search.depth += 1
        elif frame.arrange:
            _move_back(p, jobs, frame, frame.best_place)
            _pose(child, frame.place + 1, frame.high, frame.finish)
            _pose(frame, frame.low, frame.place, frame.start)
            frame.arrange = child.arrange = True
            search.depth += 1
        else:
            _move_back(p, jobs, frame, frame.home)
            search.solved += 1
            search.value = frame.best
            effort = search.solved - frame.solved_before
            remember(memory, frame.key, frame.start, frame.best, effort)
            search.depth -= 1


@subkernel
def _pose(frame: Frame, low: int, high: int, start: int) -> None:
    frame.low, frame.high, frame.start = low, high, start
    frame.arrange, frame.stage = False, _ENTER


@subkernel
def _due_date_value(p: Ints, d: Ints, jobs: Jobs, frame: Frame) -> int:
    """Due-date order is optimal if no job starts after its due date."""
    time, value = frame.start, 0
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        if time > d[jobs[i]]:
            return UNKNOWN
        time += p[jobs[i]]
        value += max(0, time - d[jobs[i]])
    return value


@subkernel
def _key(jobs: Jobs, frame: Frame) -> int:
    """A subproblem holds exactly the jobs from its first to its last that are no longer than its
    longest, so these three identify it."""
    longest = np.uint32(0)
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        longest = max(longest, jobs[i])
    ends = np.int64(jobs[frame.low]) << _JOB_BITS | np.int64(jobs[frame.high - 1])
    return ends << _JOB_BITS | np.int64(longest + 1)


@subkernel
def _find_longest(p: Ints, jobs: Jobs, frame: Frame) -> None:
    longest, finish = (frame.key & MAX_JOBS) - 1, frame.start
    for i in range(np.uint64(frame.low), np.uint64(frame.high)):
        finish += p[jobs[i]]
        if jobs[i] == longest:
            frame.home = frame.place = i
            break
    frame.finish, frame.relief, frame.latest = finish, 0, -_INFINITE
    frame.least_change = frame.best = _INFINITE


@subkernel
def _next_place(p: Ints, d: Ints, jobs: Jobs, frame: Frame) -> bool:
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
def _move_back(p: Ints, jobs: Jobs, frame: Frame, place: int) -> None:
    longest, finish = jobs[frame.place], frame.finish
    for i in range(frame.place, place, -1):
        job = jobs[np.uint64(i)] = jobs[np.uint64(i - 1)]
        finish -= p[job]
    jobs[place] = longest
    frame.place, frame.finish = place, finish
