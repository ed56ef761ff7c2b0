"""An optimal sequence for any weights, by a dynamic programme over subsets of the jobs.

Sequences grow from the end. A state is the set of jobs still to be placed, with the cheapest tail
that leaves it. Dominance tests keep all but a few of the 2^n sets from ever being met.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.core.arrays import Ints
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel
from solvers.single.instance import SingleInstance

Tails = NDArray[np.uint8]  # A row for each state, the last job first.

MAX_JOBS = 50
MAX_STATES = 2**22  # Of one size. No list of 24 jobs has that many.
_GAVE_UP = -1
_LEFT, _FINISH, _COST = range(3)


def subset_programme(
    instance: SingleInstance, deadline: float, max_states: int = MAX_STATES
) -> Ints | None:
    """Return an optimal sequence, or None if time or room runs out."""
    ties, n = instance.tie_order, instance.n
    p, d, w = instance.p[ties], instance.d[ties], instance.w[ties]
    states, tails = np.array([[2**n - 1, p.sum(), 0]]), np.empty((1, 0), np.uint8)
    for placed in range(n):
        room = min(len(states) * (n - placed), max_states)
        children, longer = np.empty((room, 3), np.int64), np.empty((room, placed + 1), np.uint8)
        index = np.zeros(2 << room.bit_length(), np.int32)
        count = _extend(p, d, w, states, tails, children, longer, index, deadline)
        if count == _GAVE_UP:
            return None
        states, tails = children[:count], longer[:count]
    return ties[tails[0, ::-1]]


@kernel
def _extend(
    p: Ints,
    d: Ints,
    w: Ints,
    states: Ints,
    tails: Tails,
    children: Ints,
    longer: Tails,
    index: NDArray[np.int32],
    deadline: float,
) -> int:
    """Put one more job before each tail. `index` hashes a set to its row in `children`, plus 1."""
    count, placed = 0, tails.shape[1]
    for state in range(len(states)):
        if state % 256 == 0 and expired(deadline):
            return _GAVE_UP
        left, finish = states[state, _LEFT], states[state, _FINISH]
        for job in range(len(p) - 1, -1, -1):
            if not left >> job & 1 or _has_rival(d, w, left, finish, job):
                continue
            if _gains_by_waiting(p, d, w, tails, state, finish, job):
                continue
            rest = left ^ 1 << job
            cost = states[state, _COST] + w[job] * max(0, finish - d[job])
            slot = _slot(index, children, rest)
            if index[slot] == 0:
                if count == len(children):
                    return _GAVE_UP
                count += 1
                index[slot] = count
            elif children[index[slot] - 1, _COST] <= cost:
                continue
            row = index[slot] - 1
            children[row, _LEFT], children[row, _COST] = rest, cost
            children[row, _FINISH] = finish - p[job]
            for i in range(placed):
                longer[row, i] = tails[state, i]
            longer[row, placed] = job
    return count


@subkernel
def _slot(index: NDArray[np.int32], children: Ints, jobs: int) -> int:
    """Return the slot of `index` that holds this set of jobs, or else the free slot for it."""
    slot = (jobs ^ jobs >> 25) * 0x2545F4914F6CDD1D >> 36 & len(index) - 1
    while index[slot] and children[index[slot] - 1, _LEFT] != jobs:
        slot = slot + 1 & len(index) - 1
    return slot


@subkernel
def _has_rival(d: Ints, w: Ints, left: int, finish: int, job: int) -> bool:
    """Return whether another job dominates `job` as the one to end at `finish`.

    It does so if it is on time there, or is no shorter, no heavier and no dearer there. Ties go to
    the higher number.
    """
    cost = w[job] * max(0, finish - d[job])
    for rival in range(len(d) - 1, -1, -1):
        if left >> rival & 1:
            rival_cost = w[rival] * max(0, finish - d[rival])
            if rival_cost == 0:
                return rival != job
            if rival > job and w[rival] <= w[job] and rival_cost <= cost:
                return True
    return False


@subkernel
def _gains_by_waiting(
    p: Ints, d: Ints, w: Ints, tails: Tails, state: int, finish: int, job: int
) -> bool:
    """Return whether `job` is strictly better off somewhere inside the tail than before it."""
    change = -w[job] * max(0, finish - d[job])
    for i in range(tails.shape[1] - 1, -1, -1):
        passed = tails[state, i]
        finish += p[passed]
        change -= w[passed] * min(p[job], max(0, finish - d[passed]))
        if change + w[job] * max(0, finish - d[job]) < 0:
            return True
    return False
