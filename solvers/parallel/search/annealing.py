"""Simulated annealing, for any objective that is a sum over the jobs.

Each machine has a line of jobs. A move exchanges two short runs of jobs, of which one may be empty,
and times the changed lines anew. Where tardy jobs are counted, a job that would be late is passed
over: it costs its weight, and takes no time before all others have ended.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import deadline_after, expired, seconds_left
from solvers.core.compiled import borrowing, kernel
from solvers.core.model import Solution
from solvers.core.objective import Costs, job_cost
from solvers.core.rng import Rng, below, new_rng, uniform
from solvers.parallel.bounds import lower_bound
from solvers.parallel.instance import IDLE, ParallelInstance, ParallelJobs
from solvers.parallel.schedule import setup_before, solution_of, timetable

_MOVES_PER_ROUND = 40  # for each job
_FIRST_COOLING, _LONGEST_COOLING = 10, 1000  # rounds
_STAGES = 50
_WORK_PER_CALL = 10**7  # in jobs timed; Python sees Ctrl-C only between calls
# In units of what it costs to delay one job by one average job.
_HOT, _COLD = 0.1, 0.003
# Of two lines with the same tardy jobs, the one that leaves more room is better.
_WORTH_OF_ROOM = 0.15
_SPARE_PLACES = 64
_LONGER = 0.3  # the chance that a run has one more job


class _Lines(NamedTuple):
    """A row for each machine, and two more for the lines that a move would give."""

    order: Ints
    clock: Ints  # when the machine is free after each place
    size: Ints
    cost: Ints
    energy: Floats  # what the search minimises


def anneal(
    instance: ParallelInstance,
    start: Solution,
    seed: int,
    deadline: float = math.inf,
    rounds: int | None = None,
) -> Solution:
    """Improve `start` until the deadline, the last of `rounds`, or the lower bound.

    It cools again and again from the best schedule so far, each time more slowly.
    """
    best, bound, rng = start, lower_bound(instance), new_rng(seed)
    length, used = _FIRST_COOLING, 0
    while best.value > bound and seconds_left(deadline) and (rounds is None or used < rounds):
        allowed = length if rounds is None else min(length, rounds - used)
        found = _cool(instance, best, allowed * _MOVES_PER_ROUND * instance.n, bound, deadline, rng)
        found = replace(found, evaluations=best.evaluations + found.evaluations)
        best = found if found.value <= best.value else replace(best, evaluations=found.evaluations)
        length, used = min(3 * length, _LONGEST_COOLING), used + allowed
    return replace(best, optimal=best.value <= bound, bound=bound, cut_short=start.cut_short)


def _cool(
    instance: ParallelInstance, start: Solution, moves: int, bound: int, deadline: float, rng: Rng
) -> Solution:
    """Cool once, over that many moves or until the deadline, and return the best schedule."""
    lines, best = _new_lines(instance, start), _new_lines(instance, start)
    best.cost[0] = 2**62
    mean_time = float(instance.p.mean() + instance.mean_setup) or 1.0
    unit = float(instance.objective.unit(mean_time, instance.w.mean()))
    unit *= instance.costs.steepness(timetable(instance, start).finish, mean_time)
    per_time = _WORTH_OF_ROOM * unit / mean_time if instance.costs.power == 0 else 0.0
    per_call, made = 1 + _WORK_PER_CALL // lines.order.shape[1], 0
    for stage in range(_STAGES):
        heat = unit * _HOT * (_COLD / _HOT) ** (stage / (_STAGES - 1))
        until = deadline_after(seconds_left(deadline) / (_STAGES - stage))
        left = max(1, moves // _STAGES)
        while left > 0 and seconds_left(until) and best.cost.sum() > bound:
            terms = heat, per_time, until
            done = _stage(
                instance.jobs, instance.costs, lines, best, min(left, per_call), terms, rng
            )
            left, made = left - done, made + done
    return replace(_solution(instance, best) if made else start, evaluations=made)


def _new_lines(instance: ParallelInstance, start: Solution) -> _Lines:
    """Return lines that hold `start`. They have yet to be timed."""
    assert start.machines is not None
    rows = instance.usable_machines + 2
    size = np.bincount(start.machines, minlength=rows)
    order, clock = np.zeros((2, rows, min(instance.n, 2 * size.max() + _SPARE_PLACES)), np.int64)
    by_machine = start.sequence[np.argsort(start.machines[start.sequence], kind="stable")]
    order[np.arange(order.shape[1]) < size[:, None]] = by_machine
    return _Lines(order, clock, size, np.zeros(rows, np.int64), np.zeros(rows))


def _solution(instance: ParallelInstance, lines: _Lines) -> Solution:
    line, place = np.nonzero(np.arange(lines.order.shape[1]) < lines.size[:, None])
    sequence, machines = lines.order[line, place], np.empty(instance.n, np.int64)
    machines[sequence] = line
    if instance.costs.power == 0:
        sequence = sequence[np.argsort(lines.clock[line, place] < 0, kind="stable")]
    return solution_of(instance, sequence, machines)


@kernel
def _stage(
    jobs: ParallelJobs,
    costs: Costs,
    lines: _Lines,
    best: _Lines,
    moves: int,
    terms: tuple[float, float, float],
    rng: Rng,
) -> int:
    """Try moves at one temperature by the Metropolis rule, and return how many were tried."""
    heat, per_time, until = terms
    machines, value, least = len(lines.size) - 2, 0, 0
    for line in range(machines):
        _time(jobs, costs, lines, line, per_time)
        value, least = value + lines.cost[line], least + best.cost[line]
    for move in range(moves):
        if value < least:
            least = value
            for line in range(machines):
                _copy(lines, line, best, line)
        if move % 64 == 63 and expired(until):
            return move
        one, other = below(rng, machines), below(rng, machines)
        if not _propose(costs, lines, one, other, rng):
            continue
        changed = 1 if one == other else 2
        loss = 0.0
        for k in range(changed):
            _time(jobs, costs, lines, machines + k, per_time)
            loss += lines.energy[machines + k] - lines.energy[other if k else one]
        if loss <= -heat * math.log(1 - uniform(rng)):
            for k in range(changed):
                value += lines.cost[machines + k] - lines.cost[other if k else one]
                _copy(lines, machines + k, lines, other if k else one)
    return moves


@borrowing
def _time(jobs: ParallelJobs, costs: Costs, lines: _Lines, line: int, per_time: float) -> None:
    """Work out a line's clock, cost and energy.

    At a job that is passed over, the clock is −1 less the time, so that such jobs can be told from
    the others.
    """
    free, last, cost = 0, IDLE, 0
    for place in range(lines.size[line]):
        job = lines.order[line, place]
        finish = max(jobs.r[job], free + setup_before(jobs, job, last)) + jobs.p[job]
        cost += job_cost(costs.power, costs.w[job], finish - costs.origin[job])
        if costs.power == 0 and finish > costs.origin[job]:
            lines.clock[line, place] = -1 - free
        else:
            free, last = finish, jobs.family[job]
            lines.clock[line, place] = free
    lines.cost[line], lines.energy[line] = cost, cost + per_time * free


@borrowing
def _propose(costs: Costs, lines: _Lines, one: int, other: int, rng: Rng) -> bool:
    """Write a random move's lines into the spare rows. Return False if the draw gives no move.

    The runs are [a, b) of line `one` and [c, d) of the other. The second lies near the time of the
    first, or near its due date.
    """
    size, other_size, spare = lines.size[one], lines.size[other], len(lines.size) - 2
    if size == 0:
        return False
    a = below(rng, size)
    time = _clock(lines, one, a) if below(rng, 2) else costs.origin[lines.order[one, a]]
    hop = int((other_size + 2.0) ** uniform(rng)) - 1
    c = min(max(_place_at(lines, other, time) + (hop if below(rng, 2) else -hop), 0), other_size)
    b = min(a + _run_length(rng), size)
    d = min(c + _run_length(rng), other_size) if below(rng, 2) else c
    lines.size[spare] = lines.size[spare + 1] = 0
    if one == other:
        if c < a:
            a, b, c, d = c, d, a, b
        if c < b:
            return False
        for first, end in (0, a), (c, d), (b, c), (a, b), (d, size):
            _append(lines, spare, one, first, end)
        return True
    growth = (d - c) - (b - a)
    if max(size + growth, other_size - growth) > lines.order.shape[1]:
        return False
    for line, first, end in (one, 0, a), (other, c, d), (one, b, size):
        _append(lines, spare, line, first, end)
    for line, first, end in (other, 0, c), (one, a, b), (other, d, other_size):
        _append(lines, spare + 1, line, first, end)
    return True


@borrowing
def _run_length(rng: Rng) -> int:
    length = 1
    while uniform(rng) < _LONGER:
        length += 1
    return length


@borrowing
def _clock(lines: _Lines, line: int, place: int) -> int:
    return max(lines.clock[line, place], -1 - lines.clock[line, place])


@borrowing
def _place_at(lines: _Lines, line: int, time: int) -> int:
    """Return the first place of a line that ends no sooner than `time`; or the line's end."""
    low, high = 0, lines.size[line]
    while low < high:
        middle = (low + high) // 2
        if _clock(lines, line, middle) < time:
            low = middle + 1
        else:
            high = middle
    return low


@borrowing
def _append(lines: _Lines, to: int, line: int, first: int, end: int) -> None:
    at = lines.size[to] - first
    for place in range(first, end):
        lines.order[to, at + place] = lines.order[line, place]
    lines.size[to] = at + end


@borrowing
def _copy(source: _Lines, line: int, target: _Lines, to: int) -> None:
    for place in range(source.size[line]):
        target.order[to, place] = source.order[line, place]
        target.clock[to, place] = source.clock[line, place]
    target.size[to], target.cost[to] = source.size[line], source.cost[line]
    target.energy[to] = source.energy[line]
