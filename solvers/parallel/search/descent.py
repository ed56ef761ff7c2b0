"""Descent to a local optimum. Only the jobs that have new neighbours are looked at again."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints, Records
from solvers.core.compiled import borrowing
from solvers.core.rng import Rng, below
from solvers.parallel.search.gains import cost_at_least, true_gain
from solvers.parallel.search.lines import Lines, exchange, has_room, line_cost
from solvers.parallel.search.moves import MOST_MOVES, MOVE, list_moves

_MOST_LINES = 12  # that one job looks at
# One look in a hundred has no limit on added set-up time. From those, the limit learns to let
# nine in ten of the gaining moves through.
_LEARN_EVERY, _SHARE_MISSED, _LEARNING_RATE = 100, 0.1, 0.2


class Agenda(NamedTuple):
    """The jobs whose moves have yet to be looked at."""

    stack: Ints  # of jobs to look at; its first item is their number
    listed: Ints  # by job
    changed: Ints  # by line
    reach: int  # how many slots a job looks at to either side, over all lines
    moves: Records
    limit: Floats  # one number: the most set-up time that a move may add


def new_agenda(n: int, machines: int, reach: int) -> Agenda:
    """Return an agenda that lists every job."""
    stack, listed = np.append(n, np.arange(n)), np.ones(n, np.int64)
    return Agenda(
        stack, listed, np.ones(machines, np.int64), reach, np.empty(MOST_MOVES, MOVE), np.zeros(1)
    )


@borrowing
def apply(lines: Lines, agenda: Agenda, a: int, b: int, c: int, d: int) -> None:
    """Make a move, and list the jobs on either side of each cut."""
    for cut in (a, b, c, d):
        line = cut // lines.width
        agenda.changed[line] = 1
        for at in range(max(cut - 1, line * lines.width + 1), min(cut + 1, lines.ends[line])):
            job = lines.order[at]
            if not agenda.listed[job]:
                agenda.stack[0] += 1
                agenda.stack[agenda.stack[0]], agenda.listed[job] = job, 1
    exchange(lines, a, b, c, d)


@borrowing
def clear(agenda: Agenda) -> None:
    """Take every job off the agenda."""
    for index in range(1, agenda.stack[0] + 1):
        agenda.listed[agenda.stack[index]] = 0
    agenda.stack[0] = 0


@borrowing
def improve_next(lines: Lines, agenda: Agenda, rng: Rng) -> tuple[int, bool]:
    """Make the best move of one listed job. Return how many were tried, and whether one gained."""
    stack, count = agenda.stack, len(lines.ends)
    drawn = 1 + below(rng, stack[0])
    job, stack[drawn] = stack[drawn], stack[stack[0]]
    stack[0], agenda.listed[job] = stack[0] - 1, 0
    at, looks = lines.place[job], min(count, _MOST_LINES)
    home, offset = at // lines.width, below(rng, count - 1)
    most, best, added, tried = 0, (0, 0, 0, 0), 0, 0
    learning = below(rng, _LEARN_EVERY) == 0
    limit = 2**62 if learning else int(agenda.limit[0])
    for look in range(looks):
        other = (home + 1 + (offset + look) % (count - 1)) % count if look else home
        listed = list_moves(lines, agenda.moves, at, other, agenda.reach // looks, limit)
        tried += listed
        now = line_cost(lines, home) + (line_cost(lines, other) if look else 0)
        end, other_end = lines.ends[home], lines.ends[other]
        for index in range(listed):
            move = agenda.moves[np.uint64(index)]
            a, b, c, d = move.a, move.b, move.c, move.d
            if now - cost_at_least(lines, end, other_end, a, b, c, d) > most:
                gain = true_gain(lines, home, other, a, b, c, d)
                if gain > most and has_room(lines, home, other, d - c - b + a):
                    most, best, added = gain, (a, b, c, d), move.added
    if most:
        if learning:
            was = agenda.limit[0]
            step = (1 + was) * _LEARNING_RATE * ((added > was) - _SHARE_MISSED)
            agenda.limit[0] = max(0.0, was + step)
        apply(lines, agenda, *best)
    return tried, most > 0
