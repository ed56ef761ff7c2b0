"""What a move would gain: first a bound in constant time, which rules out nearly all moves.

A move leaves runs of jobs that only shift in time. Tardiness is convex in that shift, so a run's
cost changes by at least the shift times the weight of its late jobs. Slots are indexed by unsigned
numbers, which spares Numba's check for negative ones.
"""

import numpy as np

from solvers.core.compiled import borrowing
from solvers.parallel.search.lines import Lines, end_cost, line_cost

# A line so far: when it ends, its last job's row in the table of set-ups, and its cost.
State = tuple[int, int, int]


@borrowing
def cost_at_least(lines: Lines, end: int, other_end: int, a: int, b: int, c: int, d: int) -> int:
    """Return a bound on the cost, after the move, of the lines that end at these slots."""
    state = _join(lines, _before(lines, a), c, d)
    if end == other_end:
        state = _join(lines, _join(lines, state, b, c), a, b)
        return _cost(lines, _join(lines, state, d, end))
    cost = _cost(lines, _join(lines, state, b, end))
    state = _join(lines, _before(lines, c), a, b)
    return cost + _cost(lines, _join(lines, state, d, other_end))


@borrowing
def _cost(lines: Lines, state: State) -> int:
    return state[2] + (end_cost(lines, state[0]) if lines.per_time else 0)


@borrowing
def true_gain(lines: Lines, one: int, other: int, a: int, b: int, c: int, d: int) -> int:
    """Return what exchanging the slots a to b with the slots c to d gains, by replaying them."""
    state = _replay(lines, _before(lines, a), c, d)
    if one == other:
        state = _replay(lines, _replay(lines, state, b, c), a, b)
        return _gain(lines, one, _replay(lines, state, d, lines.ends[one]))
    gain = _gain(lines, one, _replay(lines, state, b, lines.ends[one]))
    state = _replay(lines, _before(lines, c), a, b)
    return gain + _gain(lines, other, _replay(lines, state, d, lines.ends[other]))


@borrowing
def _before(lines: Lines, at: int) -> State:
    slot = lines.slots[np.uint64(at - 1)]
    return slot.finish, slot.row, slot.cost


@borrowing
def _gain(lines: Lines, line: int, state: State) -> int:
    return line_cost(lines, line) - state[2] - end_cost(lines, state[0])


@borrowing
def _join(lines: Lines, state: State, first: int, end: int) -> State:
    """Append a run in constant time. The time and the cost may be too low, but never too high."""
    if first == end:
        return state
    time, row, cost = state
    head, last = lines.slots[np.uint64(first)], lines.slots[np.uint64(end - 1)]
    finish = time + lines.setups[row + head.column] + head.length
    if not lines.waits:
        shift = finish - head.finish
        cost += head.w * max(0, finish - head.due)
        cost += max(0, last.cost - head.cost + shift * (last.late - head.late))
        return last.finish + shift, last.row, cost
    finish = max(finish, head.earliest)
    shift, following = finish - head.finish, min(head.run_end, end - 1)
    cost += head.w * max(0, finish - head.due)
    late = lines.slots[np.uint64(following)].late - head.late
    cost += max(0, last.cost - head.cost + shift * late)
    if following < end - 1:
        shift = max(0, shift - (last.idle - head.idle))
    return last.finish + shift, last.row, cost


@borrowing
def _replay(lines: Lines, state: State, first: int, end: int) -> State:
    """Append a run job by job, which gives the exact time and cost."""
    time, row, cost = state
    for at in range(first, end):
        slot = lines.slots[np.uint64(at)]
        time = max(time + lines.setups[row + slot.column] + slot.length, slot.earliest)
        row, cost = slot.row, cost + slot.w * max(0, time - slot.due)
        if time == slot.finish:
            last = lines.slots[end - 1]
            return last.finish, last.row, cost + last.cost - slot.cost
    return time, row, cost
