"""Iterated local search: kick, descend, and keep the result or go back."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solvers.core.arrays import Ints, Records, record
from solvers.core.clock import expired
from solvers.core.compiled import borrowing, kernel
from solvers.core.model import Solution
from solvers.core.rng import Rng, below, uniform
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import solution_of
from solvers.parallel.search.balance import BalanceTable, new_table, rebalance
from solvers.parallel.search.descent import Agenda, apply, clear, improve_next, new_agenda
from solvers.parallel.search.lines import (
    Lines,
    cost_and_value,
    has_room,
    new_lines,
    retime,
    same_time,
    sequence_and_machines,
)

_NONE = 2**62
_STEPS_PER_CALL = 2000  # Python sees Ctrl-C only between calls.
_KICK_RUN, _KICK_HOP = 8.0, 15.0
# `found` is the kick that led to the best value, and `loss` follows the median loss.
_COUNTS = ("best", "kept", "bound", "kicks", "most_kicks", "patience", "found", "tried")
_PROGRESS = record(**dict.fromkeys(_COUNTS, np.int64), loss=np.float64, heat=np.float64)


class _Saved(NamedTuple):
    order: Ints
    ends: Ints


def iterate(
    instance: ParallelInstance, start: Solution, rng: Rng, bound: int, kicks: int, deadline: float
) -> tuple[Solution, int]:
    """Search from `start`, and return the best schedule and the number of kicks made.

    The search stops at the value `bound`, or once many kicks in a row have gained nothing.
    """
    lines = new_lines(instance, start)
    table = new_table(instance)
    # Rebalancing does the work of many moves and kicks. Heat is a share of a kick's median loss.
    n = instance.n
    reach, patience, heat = (24, n // 8 + 2, 0.02) if table.leads else (64, n, 0.1)
    agenda = new_agenda(instance.n, len(lines.ends), reach)
    kept, best = (_Saved(lines.order.copy(), lines.ends.copy()) for _ in range(2))
    progress = np.array(
        [(_NONE, _NONE, bound, 0, min(kicks, _NONE), patience, 0, 0, 0.0, heat)], _PROGRESS
    )
    while _advance(lines, agenda, table, kept, best, progress, rng, deadline):
        pass
    # The deadline may have come in the middle of a descent.
    ends = [best, _Saved(lines.order, lines.ends)]
    found = [solution_of(instance, *sequence_and_machines(*each, lines.width)) for each in ends]
    solution = min(found, key=lambda each: each.value)
    return replace(solution, evaluations=int(progress["tried"][0])), int(progress["kicks"][0])


@kernel
def _advance(
    lines: Lines,
    agenda: Agenda,
    table: BalanceTable,
    kept: _Saved,
    best: _Saved,
    progresses: Records,
    rng: Rng,
    deadline: float,
) -> bool:
    """Take some steps of descent, with a kick at each local optimum. Return whether to go on."""
    progress = progresses[0]
    if progress.tried == 0:
        for line in range(len(lines.ends)):
            retime(lines, line, line * lines.width + 1)
    for _ in range(_STEPS_PER_CALL):
        if expired(deadline):
            return False
        if agenda.stack[0]:
            tried, gained = improve_next(lines, agenda, rng)
            progress.tried += tried
            if not gained and agenda.stack[0]:
                continue
        cost, value = cost_and_value(lines)
        # A descent that is back at the cost before the kick has most likely undone it.
        if agenda.stack[0] and cost != progress.kept:
            continue
        clear(agenda)
        if table.leads and cost != progress.kept and cost - progress.kept < progress.loss:
            _rebalance_changed(lines, agenda, table, rng)
            cost, value = cost_and_value(lines)
        if value < progress.best:
            progress.best, progress.found = value, progress.kicks
            for line in range(len(lines.ends)):
                _copy(lines.order, lines.ends, best.order, best.ends, line, lines.width)
            lines.target[0] = value - 1
            cost = progress.kept = cost_and_value(lines)[0]
        stalled = progress.kicks - progress.found > progress.patience
        if stalled or progress.best <= progress.bound or progress.kicks >= progress.most_kicks:
            return False
        _keep_or_undo(lines, agenda, kept, _accepts(progress, cost, rng))
        _kick(lines, agenda, rng)
        progress.kicks += 1
    return True


@borrowing
def _rebalance_changed(lines: Lines, agenda: Agenda, table: BalanceTable, rng: Rng) -> None:
    """Rebalance each line that has changed with another line, drawn at random."""
    count = len(lines.ends)
    for line in range(count if count > 2 else 1):
        other = (line + 1 + below(rng, count - 1)) % count
        if (agenda.changed[line] or count == 2) and rebalance(lines, table, line, other):
            agenda.changed[line] = agenda.changed[other] = 1


@borrowing
def _accepts(progress: Any, cost: int, rng: Rng) -> bool:
    """Decide by the Metropolis rule whether to keep a kick's result, and track the median loss."""
    loss = cost - progress.kept
    if loss > 0:
        progress.loss = progress.loss or float(loss)
        progress.loss *= 1.01 if loss > progress.loss else 1 / 1.01
    if loss > -progress.heat * progress.loss * math.log(1 - uniform(rng)):
        return False
    progress.kept = cost
    return True


@borrowing
def _keep_or_undo(lines: Lines, agenda: Agenda, kept: _Saved, keep: bool) -> None:
    for line in range(len(lines.ends)):
        if agenda.changed[line]:
            agenda.changed[line] = 0
            if keep:
                _copy(lines.order, lines.ends, kept.order, kept.ends, line, lines.width)
            else:
                _copy(kept.order, kept.ends, lines.order, lines.ends, line, lines.width)
                retime(lines, line, line * lines.width + 1)


@borrowing
def _copy(order: Ints, ends: Ints, to_order: Ints, to_ends: Ints, line: int, width: int) -> None:
    to_ends[line] = ends[line]
    for at in range(line * width + 1, ends[line]):
        to_order[at] = order[at]


@borrowing
def _kick(lines: Lines, agenda: Agenda, rng: Rng) -> None:
    """Exchange two runs that are close in time. Short runs and short hops are the most likely."""
    run, hop = int(1.5 * _KICK_RUN ** uniform(rng)), int(2 * _KICK_HOP ** uniform(rng))
    at = lines.place[below(rng, len(lines.jobs))]
    one, other = at // lines.width, below(rng, len(lines.ends))
    first, end = other * lines.width + 1, lines.ends[other]
    centre = same_time(lines, other, at)
    low, high = max(first, centre - hop), min(end, centre + hop)
    a, c = at, low + below(rng, high - low + 1)
    if one == other and c < a:
        a, c = c, a
    b = min(a + 1 + below(rng, run), c if one == other else lines.ends[one])
    d = min(c + 1 + below(rng, run), end)
    if has_room(lines, one, other, d - c - b + a):
        apply(lines, agenda, a, b, c, d)
