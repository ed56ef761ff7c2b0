"""The moves around one job that are worth a look.

A move's change in set-up time takes a few look-ups. One that adds more than `limit` is not listed.
"""

import numpy as np

from solvers.core.arrays import Records, record
from solvers.core.compiled import borrowing
from solvers.parallel.search.lines import Lines, same_time

MOVE = record(a=np.int64, b=np.int64, c=np.int64, d=np.int64, added=np.int64)
MOST_MOVES = 2**14
_NEAR, _SHORT_RUN, _LONG_RUN = 1, 2, 60


@borrowing
def list_moves(lines: Lines, moves: Records, at: int, other: int, reach: int, limit: int) -> int:
    """List the moves of the job in slot `at` into `moves`, and return their number.

    They reach the slots of line `other` within `reach` of the same time. The job goes to each such
    slot, or swaps with the job there. At the nearest slots, so do short runs and the tails of two
    lines. A long run moves only if that shortens the set-up at `at`.
    """
    line, count = at // lines.width, 0
    first, end, same_line = line * lines.width + 1, lines.ends[line], line == other
    other_end, centre = lines.ends[other], same_time(lines, other, at)
    low, high = max(other * lines.width + 1, centre - reach), min(other_end, centre + reach)
    for c in range(low, high + 1):
        if count > MOST_MOVES - 4 * _LONG_RUN:
            break
        if abs(c - centre) <= _NEAR:
            for b in range(at + 1, min(end, at + _SHORT_RUN) + 1):
                if not (same_line and at <= c <= b):
                    count = _shift(lines, moves, count, limit, same_line, at, b, c)
                for d in range(c + 1, min(other_end, c + _SHORT_RUN) + 1):
                    if not same_line or b < c or d < at:
                        count = _swap(lines, moves, count, limit, same_line, (at, b, c, d))
            if not same_line and c < other_end:
                count = _swap(lines, moves, count, limit, same_line, (at, end, c, other_end))
        else:
            count = _shift(lines, moves, count, limit, same_line, at, at + 1, c)
            if c < other_end:
                count = _swap(lines, moves, count, limit, same_line, (at, at + 1, c, c + 1))
        if c < other_end and c != at and _link(lines, at, c) < lines.slots[at].setup:
            behind = same_line and c < at
            for d in range(c + 1, min(at - 1 if behind else other_end, c + _LONG_RUN) + 1):
                count = _shift(lines, moves, count, limit, same_line, c, d, at)
            for a in range(at if behind else max(first, at - _LONG_RUN), at):
                count = _shift(lines, moves, count, limit, same_line, a, at, c)
    return count


@borrowing
def _link(lines: Lines, cut: int, to: int) -> int:
    """Return the set-up if slot `to` came after the slot before `cut`."""
    return lines.setups[lines.slots[np.uint64(cut - 1)].row + lines.slots[np.uint64(to)].column]


@borrowing
def _change(lines: Lines, cut: int, to: int) -> int:
    """Return how much the set-up of slot `to` would grow after the slot before `cut`."""
    return _link(lines, cut, to) - lines.slots[np.uint64(to)].setup


@borrowing
def _shift(
    lines: Lines, moves: Records, count: int, limit: int, same_line: bool, a: int, b: int, c: int
) -> int:
    """List the move of the slots a to b to before slot c, unless it adds too much set-up."""
    added = _change(lines, a, b) + _change(lines, c, a) + _change(lines, b, c)
    return count if added > limit else _add(moves, count, same_line, (a, b, c, c), added)


@borrowing
def _swap(
    lines: Lines, moves: Records, count: int, limit: int, same_line: bool, cuts: tuple[int, ...]
) -> int:
    """List the exchange of two runs, unless it adds too much set-up."""
    a, b, c, d = cuts
    added = _change(lines, a, c) + _change(lines, d, b) + _change(lines, c, a)
    added += _change(lines, b, d)
    return count if added > limit else _add(moves, count, same_line, cuts, added)


@borrowing
def _add(moves: Records, count: int, same_line: bool, cuts: tuple[int, ...], added: int) -> int:
    a, b, c, d = cuts
    if same_line and c < b:
        a, b, c, d = c, d, a, b
    move = moves[np.uint64(count)]
    move.a, move.b, move.c, move.d, move.added = a, b, c, d, added
    return count + 1
