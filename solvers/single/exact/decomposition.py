"""An optimal sequence for equal weights, by Lawler's (1977) decomposition with memory.

The longest job of a subproblem tries each of its places, which leaves a smaller subproblem on
either side. The recursion runs on a stack of frames, so it can be of any depth, and can pause.
A search that turns out to be hard starts again with a lower bound, and looks for a sequence
within a budget just above that bound, which it raises until there is one.
"""

import math

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.core.compiled import kernel, subkernel
from solvers.single.exact import lower_bound
from solvers.single.exact.lower_bound import NO_BOUND, Bound, priced_bound
from solvers.single.exact.memory import MAX_BYTES, UNKNOWN, new_memory, recall, remember, with_room
from solvers.single.exact.subproblem import (
    FRAME,
    INFINITE,
    Frame,
    Jobs,
    due_date_value,
    find_longest,
    identify,
    least_value,
    move_back,
    next_place,
)
from solvers.single.instance import SingleInstance

_EASY = 50_000  # This many subproblems take about as long as pricing does.
_JOBS_PER_CALL = 2**22  # Between calls, Python checks the clock and enlarges the memory.
_ENTER, _AFTER_LEFT, _AFTER_RIGHT = range(3)
_STATE = np.dtype([(name, np.int64) for name in ("depth", "value", "solved", "over_budget")])


def decompose(
    instance: SingleInstance, deadline: float, max_bytes: int = MAX_BYTES, easy: float = _EASY
) -> Ints | None:
    """Return an optimal sequence, or None if time runs out. Processing times must be positive."""
    search = _Decomposition(instance, deadline, max_bytes)
    order = search.run(NO_BOUND, INFINITE, easy if instance.n <= lower_bound.MAX_JOBS else math.inf)
    if order is not None or seconds_left(deadline) == 0:
        return order
    bound = priced_bound(instance, np.ones_like(instance.w), deadline)
    gap, effort = float(instance.p.mean()), 0
    while order is None and seconds_left(deadline) > 0:
        least, before = max(0, int(bound.floors.sum() - bound.paid[-2])), search.solved
        order = search.run(bound, min(least + math.ceil(gap), INFINITE))
        # Small steps are worth their repeated work only while the budget limits the search.
        gap *= 1.25 if search.solved - before > 1.3 * effort else 2
        effort = search.solved - before
    return order


class _Decomposition:
    """The search for one instance. Its runs share one memory of solved subproblems."""

    def __init__(self, instance: SingleInstance, deadline: float, max_bytes: int) -> None:
        self._ties, self._deadline, self._max_bytes = instance.tie_order, deadline, max_bytes
        self._p, self._d = instance.p[self._ties], instance.d[self._ties]
        self._memory = new_memory(max_bytes=max_bytes)
        self.solved = 0

    def run(self, bound: Bound, budget: int, most_solved: float = math.inf) -> Ints | None:
        """Return an optimal sequence, if one costs less than `budget` and is found in time."""
        n = len(self._ties)
        jobs = np.argsort(self._d, kind="stable").astype(np.uint32)
        frames, state = np.zeros(n + 2, FRAME), np.array([(0, 0, self.solved, False)], _STATE)
        frames["high"][0], frames["budget"][0], frames["arrange"][0] = n, budget, True
        while state["depth"][0] >= 0:
            if self.solved >= most_solved or seconds_left(self._deadline) == 0:
                return None
            self._memory = with_room(self._memory, self.solved, self._max_bytes, self._deadline)
            steps = min(max(len(self._memory), 1024), _JOBS_PER_CALL // n)
            _advance(self._p, self._d, jobs, bound, frames, state, self._memory, steps)
            self.solved = int(state["solved"][0])
        return None if state["over_budget"][0] else self._ties[jobs]


@kernel
def _advance(
    p: Ints,
    d: Ints,
    jobs: Jobs,
    bound: Bound,
    frames: np.ndarray,
    states: np.ndarray,
    memory: Ints,
    steps: int,
) -> None:
    """Take up to `steps` steps of the recursion.

    A frame that ends leaves its result in `state.value`, which is exact if it is below the frame's
    budget.
    """
    state = states[0]
    for _ in range(steps):
        if state.depth < 0:
            return
        frame, child = frames[state.depth], frames[state.depth + 1]
        if frame.stage == _ENTER:
            state.value = _without_branching(p, d, jobs, bound, memory, frame)
            if state.value != UNKNOWN:
                state.depth -= 1
                continue
            find_longest(p, jobs, frame)
            frame.solved_before = state.solved
        elif frame.stage == _AFTER_LEFT:
            frame.total += state.value
            budget = min(frame.best, frame.budget) - frame.total
            if frame.right < budget:
                frame.stage = _AFTER_RIGHT
                _pose(child, frame.place + 1, frame.high, frame.finish, budget)
                state.depth += 1
                continue
            frame.best = min(frame.best, frame.total + frame.right)
        elif frame.total + state.value < frame.best:
            frame.best = frame.total + state.value
            frame.best_place, frame.best_right = frame.place, state.value

        if next_place(p, d, jobs, frame):
            frame.stage, frame.total = _AFTER_LEFT, max(0, frame.finish - d[jobs[frame.place]])
            frame.right = least_value(p, jobs, bound, frame.place + 1, frame.high, frame.finish)
            budget = min(frame.best, frame.budget) - frame.total - frame.right
            _pose(child, frame.low, frame.place, frame.start, budget)
            state.depth += 1
        elif frame.arrange and frame.best < frame.budget:
            move_back(p, jobs, frame, frame.best_place)
            left = frame.best - frame.best_right - max(0, frame.finish - d[jobs[frame.place]])
            _pose(child, frame.place + 1, frame.high, frame.finish, frame.best_right + 1)
            _pose(frame, frame.low, frame.place, frame.start, left + 1)
            frame.arrange = child.arrange = True
            state.depth += 1
        else:
            move_back(p, jobs, frame, frame.home)
            state.value, state.over_budget = frame.best, frame.arrange
            state.solved += 1
            # The lowest bit says whether the value is exact, or only a lower bound.
            note = frame.best << 1 | (frame.best < frame.budget)
            remember(memory, frame.key, frame.start, note, state.solved - frame.solved_before)
            state.depth -= 1


@subkernel
def _pose(frame: Frame, low: int, high: int, start: int, budget: int) -> None:
    """Set a frame to a new subproblem."""
    frame.low, frame.high, frame.start, frame.budget = low, high, start, budget
    frame.arrange, frame.stage = False, _ENTER


@subkernel
def _without_branching(
    p: Ints, d: Ints, jobs: Jobs, bound: Bound, memory: Ints, frame: Frame
) -> int:
    """Return a subproblem's value if EDD, the bound or the memory settles it, or else UNKNOWN."""
    value = due_date_value(p, d, jobs, frame)
    if value != UNKNOWN:
        return value
    value = least_value(p, jobs, bound, frame.low, frame.high, frame.start)
    if value >= frame.budget and not frame.arrange:
        return value
    frame.key = identify(jobs, frame)
    note = UNKNOWN if frame.arrange else recall(memory, frame.key, frame.start)
    value, exact = note >> 1, note & 1
    return value if note != UNKNOWN and (exact or value >= frame.budget) else UNKNOWN
