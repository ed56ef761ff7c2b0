"""Simulated annealing on the critical paths of the jobs that cost something.

Only a change on such a path can lower the cost (van Laarhoven, Aarts and Lenstra 1992). A move puts
an operation ahead of those that hold it up on its machine.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, expired, seconds_left
from solvers.core.compiled import borrowing, kernel, subkernel, whole
from solvers.core.model import Solution
from solvers.core.objective import Costs, combined, job_cost
from solvers.core.rng import Rng, below, new_rng, uniform
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import solution_from_starts, timetable

_NONE = -1
_STAGES = 200
# In units of what it costs to delay one job by one average operation.
_HOT, _COLD = 2.0, 0.15
# Of that heat, where only the costliest job counts, and where tardy jobs are counted.
_SHARE_FOR_MAX, _SHARE_FOR_COUNT = 0.25, 0.4
_NEAR_MISS = 4.0  # in average operations; see `_pull`
_FURTHER = 0.4  # the chance that a move passes one more operation
_MOVES_PER_CLOCK = 16
# With fewer moves for each operation, a hot start would undo more than there is time to mend.
_AMPLE_MOVES = 1000
_SECONDS_PER_OPERATION = 1e-8  # of one move, roughly


class _Shop(NamedTuple):
    """`p`, `release` and `earlier` are by operation; `last` is by job."""

    p: Ints
    release: Ints
    earlier: Ints  # the operation before it in its job
    last: Ints
    costs: Costs
    near_miss: float


class _Plan(NamedTuple):
    order: Ints  # every operation comes after all that it waits for
    position: Ints
    ahead: Ints  # the operation before it on its machine
    behind: Ints
    finish: Ints  # has a last entry of 0, which _NONE picks


def anneal(
    instance: JobShopInstance,
    given: Solution,
    moves: int,
    deadline: float,
    seed: int,
    bound: int,
    warmth: float = 1,
) -> Solution:
    """Cools once, over that many moves or until the deadline. It stops if it meets the bound."""
    shop, plan, rng = _shop(instance), _plan(instance, given.sequence), new_rng(seed)
    best, value = plan.finish.copy(), int(given.value)
    unit = instance.objective.unit(instance.p.mean(), instance.w.mean())
    unit *= shop.costs.steepness(plan.finish[shop.last], instance.p.mean())
    if shop.costs.is_max:
        unit *= _SHARE_FOR_MAX
    elif shop.costs.power == 0:
        unit *= _SHARE_FOR_COUNT
    affordable = seconds_left(deadline) / (_SECONDS_PER_OPERATION * instance.operations)
    unit *= warmth * math.sqrt(
        min(1, min(moves, affordable) / (_AMPLE_MOVES * instance.operations))
    )
    candidates, waits, saved = np.zeros((3, instance.operations + 1), np.int64)
    per_stage = max(1, moves // _STAGES)
    for stage in range(_STAGES):
        if value <= bound or not seconds_left(deadline):
            break
        heat = unit * _HOT * (_COLD / _HOT) ** (stage / _STAGES)
        until = deadline_after(seconds_left(deadline) / (_STAGES - stage))
        value = _stage(
            shop, plan, candidates, waits, saved, best, value, bound, heat, per_stage, until, rng
        )
    return given if value == given.value else solution_from_starts(instance, best[:-1] - instance.p)


def _shop(instance: JobShopInstance) -> _Shop:
    earlier = np.arange(instance.operations) - 1
    earlier[instance.first[:-1]] = _NONE
    release, last = instance.r[instance.job], instance.first[1:] - 1
    near_miss = _NEAR_MISS * float(instance.p.mean())
    return _Shop(instance.p, release, earlier, last, instance.costs, near_miss)


def _plan(instance: JobShopInstance, sequence: Ints) -> _Plan:
    by_machine = sequence[np.argsort(instance.machine[sequence], kind="stable")]
    follows = np.diff(instance.machine[by_machine]) == 0
    ahead, behind = np.full((2, instance.operations + 1), _NONE)
    ahead[by_machine[1:][follows]] = by_machine[:-1][follows]
    behind[by_machine[:-1][follows]] = by_machine[1:][follows]
    finish = np.append(timetable(instance, sequence)[1], 0)
    return _Plan(sequence.astype(np.int64), np.argsort(sequence), ahead, behind, finish)


@kernel
def _stage(
    shop: _Shop,
    plan: _Plan,
    candidates: Ints,
    waits: Ints,
    saved: Ints,
    best: Ints,
    least: int,
    bound: int,
    heat: float,
    moves: int,
    until: float,
    rng: Rng,
) -> int:
    """Moves at one temperature. `best` keeps the finishing times that cost `least`."""
    value, pull = _cost(shop, plan.finish), _pull(shop, plan.finish)
    for move in range(moves):
        if least <= bound or (move % _MOVES_PER_CLOCK == 0 and expired(until)):
            break
        count = _held_up(shop, plan, _costly_job(shop, plan.finish, value, rng), candidates)
        if count == 0:
            continue
        mover = candidates[below(rng, count)]
        passed, was_behind = plan.ahead[mover], plan.ahead[mover]
        while uniform(rng) < _FURTHER and _is_held_up(shop, plan, passed):
            passed = plan.ahead[passed]
        low, high = plan.position[passed], plan.position[mover]
        if not _mark_waiting(shop, plan, mover, low, high, waits):
            continue
        for at in range(low, high + 1):
            candidates[at] = plan.order[at]
        _relink(plan, mover, plan.ahead[passed], passed)
        _reorder(plan, candidates, low, high, waits)
        _retime(shop, plan, low, saved)
        changed, new_pull = _cost(shop, plan.finish), _pull(shop, plan.finish)
        if changed - value + (new_pull - pull) <= -heat * math.log(1 - uniform(rng)):
            value, pull = changed, new_pull
            if value < least:
                least = value
                for operation in range(len(best)):
                    best[operation] = plan.finish[operation]
        else:
            _relink(plan, mover, was_behind, plan.behind[was_behind])
            for at in range(low, len(plan.order)):
                plan.finish[plan.order[at]] = saved[at]
            for at in range(low, high + 1):
                plan.order[at], plan.position[candidates[at]] = candidates[at], at
    return least


@borrowing
def _cost(shop: _Shop, finish: Ints) -> int:
    # The usual power gets a loop of its own, which then need not test it for each job.
    if shop.costs.power == 1:
        return _cost_at(shop, finish, whole(1))
    return _cost_at(shop, finish, shop.costs.power)


@borrowing
def _cost_at(shop: _Shop, finish: Ints, power: int) -> int:
    total = 0
    for job in range(len(shop.last)):
        cost = job_cost(power, shop.costs.w[job], _lateness(shop, finish, job))
        total = combined(shop.costs.is_max, total, cost)
    return total


@borrowing
def _lateness(shop: _Shop, finish: Ints, job: int) -> int:
    return finish[np.uint64(shop.last[job])] - shop.costs.origin[job]


@borrowing
def _pull(shop: _Shop, finish: Ints) -> float:
    """What is added to a count of tardy jobs, which few single moves change, to guide the search.

    It draws the jobs that are a little late towards their due dates, and lets the others go.
    """
    pull = 0.0
    if shop.costs.power == 0:
        for job in range(len(shop.last)):
            delay = _lateness(shop, finish, job)
            if delay > 0:
                pull += shop.costs.w[job] * delay / (delay + shop.near_miss)
    return pull


@subkernel
def _costly_job(shop: _Shop, finish: Ints, value: int, rng: Rng) -> int:
    """The last operation of a random job among those that the value is due to."""
    chosen, count = shop.last[0], 0
    for job in range(len(shop.last)):
        w, lateness = shop.costs.w[job], _lateness(shop, finish, job)
        if shop.costs.is_max:
            is_costly = job_cost(shop.costs.power, w, lateness) == value
        else:
            is_costly = lateness > 0 and w > 0
        if is_costly:
            count += 1
            if below(rng, count) == 0:
                chosen = shop.last[job]
    return chosen


@subkernel
def _is_held_up(shop: _Shop, plan: _Plan, operation: int) -> bool:
    start, ahead = plan.finish[operation] - shop.p[operation], plan.ahead[operation]
    ready = max(shop.release[operation], plan.finish[shop.earlier[operation]])
    return ahead != _NONE and start > ready


@subkernel
def _held_up(shop: _Shop, plan: _Plan, operation: int, found: Ints) -> int:
    """Lists the operations that wait for their machine, on a critical path to this one."""
    count = 0
    while operation != _NONE:
        if _is_held_up(shop, plan, operation):
            found[count] = operation
            count += 1
            operation = plan.ahead[operation]
        else:
            operation = shop.earlier[operation]
    return count


@subkernel
def _mark_waiting(shop: _Shop, plan: _Plan, mover: int, low: int, high: int, waits: Ints) -> bool:
    """Marks the positions that wait for the one at `low`. False if the mover's job does too."""
    waits[low], waits[high] = 1, 0
    for at in range(low + 1, high + 1):
        operation = plan.order[at]
        waits[at] = 0
        for other in (shop.earlier[operation], _NONE if at == high else plan.ahead[operation]):
            if other != _NONE and plan.position[other] >= low and waits[plan.position[other]]:
                waits[at] = 1
    return waits[plan.position[mover]] == 0


@subkernel
def _relink(plan: _Plan, mover: int, ahead: int, behind: int) -> None:
    plan.behind[plan.ahead[mover]] = plan.behind[mover]
    plan.ahead[plan.behind[mover]] = plan.ahead[mover]
    plan.ahead[mover], plan.behind[mover] = ahead, behind
    plan.behind[ahead] = plan.ahead[behind] = mover


@subkernel
def _reorder(plan: _Plan, old: Ints, low: int, high: int, waits: Ints) -> None:
    """What waits goes after what does not, and so after the mover."""
    to = low
    for waiting in range(2):
        for at in range(low, high + 1):
            if waits[at] == waiting:
                plan.order[to], plan.position[old[at]] = old[at], to
                to += 1


@subkernel
def _retime(shop: _Shop, plan: _Plan, low: int, saved: Ints) -> None:
    finish = plan.finish
    for at in range(low, len(plan.order)):
        # Unsigned indices spare Numba's check for negative ones.
        operation = np.uint64(plan.order[np.uint64(at)])
        saved[np.uint64(at)] = finish[operation]
        ready = max(finish[shop.earlier[operation]], finish[plan.ahead[operation]])
        finish[operation] = max(ready, shop.release[operation]) + shop.p[operation]
