"""Simulated annealing on the critical paths of the jobs that cost something.

Only a change on such a path can lower the cost (van Laarhoven, Aarts and Lenstra 1992). A move puts
an operation ahead of those that hold it up on its machine. In a flexible shop, it may instead take
the operation to any of its machines, and to any place there between its job's neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, expired, seconds_left
from solvers.core.compiled import borrowing, kernel, whole
from solvers.core.model import Solution
from solvers.core.objective import Costs, combined, job_cost
from solvers.core.rng import Rng, below, new_rng, uniform
from solvers.jobshop.instance import NOT_FIXED, JobShopInstance
from solvers.jobshop.schedule import solution_from_starts, solution_of
from solvers.jobshop.search import plan as plans
from solvers.jobshop.search.plan import NONE, SearchPlan, plan_of
from solvers.jobshop.timing import Timing, timing_of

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
# In a flexible shop, a move can evade more, so less heat will do.
_FLEXIBLE_HOT, _FLEXIBLE_COLD = 0.8, 0.09
_ANYWHERE = 0.65  # the share of its moves that take an operation to any place
_OFF_PATH = 0.1  # the share of those that take any operation, critical or not
# More work or set-up on the machines costs this many times what it adds to their mean load. Most
# such changes leave the cost as it is, but use up room that a later move needs.
_THRIFT = 3.0


class _Shop(NamedTuple):
    last: Ints  # the operation that ends each job
    costs: Costs
    near_miss: float
    fixed: Ints  # the operations with a fixed start
    settles: bool  # then the cost is how late those start
    thrift: float  # what each unit of work or set-up counts for, beside the cost


class _Scratch(NamedTuple):
    old: Ints  # the order before a move
    waits: Ints
    saved: Ints


class _Move(NamedTuple):
    """The mover goes between `ahead` and `behind`. The order changes from `low` to `high`."""

    mover: int
    option: int
    ahead: int
    behind: int
    low: int
    high: int


class _Best(NamedTuple):
    finish: Ints
    order: Ints
    option: Ints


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
    plan, mean_p = plan_of(instance, given.sequence, given.machines), instance.least_p.mean()
    unit = instance.objective.unit(mean_p, instance.w.mean())
    # The best plan may need more work, so a warmer round is less thrifty.
    shop = _shop(instance, unit / mean_p / warmth if mean_p else 0)
    unit *= shop.costs.steepness(plan.finish[shop.last], mean_p)
    if shop.costs.is_max:
        unit *= _SHARE_FOR_MAX
    elif shop.costs.power == 0:
        unit *= _SHARE_FOR_COUNT
    affordable = seconds_left(deadline) / (_SECONDS_PER_OPERATION * instance.operations)
    unit *= warmth * math.sqrt(
        min(1, min(moves, affordable) / (_AMPLE_MOVES * instance.operations))
    )
    value, best = _cool(shop, plan, int(given.value), bound, unit, moves, deadline, seed)
    if value == given.value:
        return given
    if instance.is_plain:
        return solution_from_starts(instance, best.finish[:-1] - instance.p)
    return solution_of(instance, best.order, machines=instance.machine[best.option])


def anneal_onto_fixed_starts(
    instance: JobShopInstance, sequence: Ints, moves: int, seed: int
) -> tuple[Ints, Ints]:
    """A sequence and its machines, in which the fixed starts are missed by as little as found."""
    plan, shop = plan_of(instance, sequence, None), _shop(instance, 0)._replace(settles=True)
    unit = max(instance.least_p.mean(), 1)
    _, best = _cool(shop, plan, 2**62, 0, unit, moves, math.inf, seed)
    return best.order, instance.machine[best.option]


def _shop(instance: JobShopInstance, cost_of_time: float) -> _Shop:
    return _Shop(
        last=instance.first[1:] - 1,
        costs=instance.costs,
        near_miss=_NEAR_MISS * float(instance.least_p.mean()),
        fixed=np.flatnonzero(timing_of(instance).fixed != NOT_FIXED),
        settles=False,
        thrift=float(_THRIFT * cost_of_time / max(instance.machines, 1)),
    )


def _cool(
    shop: _Shop,
    plan: SearchPlan,
    value: int,
    bound: int,
    unit: float,
    moves: int,
    deadline: float,
    seed: int,
) -> tuple[int, _Best]:
    best, rng = _Best(plan.finish.copy(), plan.order.copy(), plan.option.copy()), new_rng(seed)
    scratch = _Scratch(*np.zeros((3, len(plan.finish)), np.int64))
    hot, cold = (_HOT, _COLD) if plan.timing is None else (_FLEXIBLE_HOT, _FLEXIBLE_COLD)
    per_stage = max(1, moves // _STAGES)
    for stage in range(_STAGES):
        if value <= bound or not seconds_left(deadline):
            break
        heat = unit * hot * (cold / hot) ** (stage / _STAGES)
        until = deadline_after(seconds_left(deadline) / (_STAGES - stage))
        value = _stage(
            shop, plan, plan.timing, scratch, best, value, bound, heat, per_stage, until, rng
        )
    return value, best


@kernel
def _stage(
    shop: _Shop,
    plan: SearchPlan,
    timing: Timing | None,
    scratch: _Scratch,
    best: _Best,
    least: int,
    bound: int,
    heat: float,
    moves: int,
    until: float,
    rng: Rng,
) -> int:
    """Moves at one temperature. `best` keeps the plan that costs `least`."""
    value, pull = _value(shop, plan, timing), _pull(shop, plan.finish)
    for count in range(moves):
        if least <= bound or (count % _MOVES_PER_CLOCK == 0 and expired(until)):
            break
        move = _draw_move(shop, plan, timing, value, scratch, rng)
        mover, low, high = move.mover, move.low, move.high
        if mover == NONE:
            continue
        before = plan.option[mover], plan.ahead[mover], plan.behind[mover]
        for at in range(low, high + 1):
            scratch.old[at] = plan.order[at]
        longer = plans.relink(plan, timing, mover, move.option, move.ahead, move.behind)
        plans.reorder(plan, scratch.old, low, high, scratch.waits)
        plans.retime(plan, timing, low, scratch.saved)
        changed, new_pull = _value(shop, plan, timing), _pull(shop, plan.finish)
        worse = changed - value + (new_pull - pull) + shop.thrift * longer
        if worse <= -heat * math.log(1 - uniform(rng)):
            value, pull = changed, new_pull
            if timing is not None:
                plans.sort_by_finish(plan)
            if value < least:
                least = value
                for at in range(len(plan.order)):
                    best.finish[at], best.order[at] = plan.finish[at], plan.order[at]
                    best.option[at] = plan.option[at]
        else:
            plans.relink(plan, timing, mover, *before)
            for at in range(low, len(plan.order)):
                plan.finish[plan.order[at]] = scratch.saved[at]
            for at in range(low, high + 1):
                plan.order[at], plan.position[scratch.old[at]] = scratch.old[at], at
    return least


@borrowing
def _draw_move(
    shop: _Shop, plan: SearchPlan, timing: Timing | None, value: int, scratch: _Scratch, rng: Rng
) -> _Move:
    """It also marks in `scratch.waits` what goes last in the new order. Its mover may be NONE."""
    end, path = _costly_job(shop, plan.finish, value, rng), scratch.old
    if timing is not None:
        if shop.settles:
            end = shop.fixed[below(rng, len(shop.fixed))]
        if uniform(rng) < _ANYWHERE:
            mover = below(rng, len(plan.order))
            if uniform(rng) >= _OFF_PATH:
                mover = path[below(rng, _critical(plan, timing, end, whole(1), path))]
            return _move_anywhere(plan, timing, mover, scratch.waits, rng)
    count = _critical(plan, timing, end, whole(0), path)
    if count == 0:
        return _Move(NONE, NONE, NONE, NONE, NONE, NONE)
    mover = path[below(rng, count)]
    passed = plan.ahead[mover]
    while uniform(rng) < _FURTHER and plans.is_held_up(plan, timing, passed):
        passed = plan.ahead[passed]
    low, high = plan.position[passed], plan.position[mover]
    is_possible = plans.mark_waiting(plan, mover, low, high, scratch.waits)
    option, ahead = plan.option[mover], plan.ahead[passed]
    return _Move(mover if is_possible else NONE, option, ahead, passed, low, high)


@borrowing
def _move_anywhere(plan: SearchPlan, timing: Timing, mover: int, waits: Ints, rng: Rng) -> _Move:
    """Any position between the job's neighbours keeps the order free of cycles."""
    options, count, now = timing.options, len(plan.order), plan.position[mover]
    option = options[mover] + below(rng, options[mover + 1] - options[mover])
    first = 0 if plan.earlier[mover] == NONE else plan.position[mover - 1] + 1
    is_last = mover + 1 == count or plan.earlier[mover + 1] == NONE
    last = count if is_last else plan.position[mover + 1]
    at = first + below(rng, last - first + 1)  # it goes before the one that is there
    ahead, behind = plans.neighbours(plan, timing, mover, option, at)
    if option == plan.option[mover] and ahead == plan.ahead[mover]:
        return _Move(NONE, NONE, NONE, NONE, NONE, NONE)
    low, high = (at, now) if at <= now else (now, at - 1)
    for position in range(low, high + 1):
        waits[position] = (position == now) != (at <= now)
    return _Move(mover, option, ahead, behind, low, high)


@borrowing
def _critical(
    plan: SearchPlan, timing: Timing | None, operation: int, all_: int, found: Ints
) -> int:
    """Lists a critical path to this operation: all of it, or those that wait for their machine."""
    count = 0
    while operation != NONE:
        is_held_up = plans.is_held_up(plan, timing, operation)
        found[count] = operation
        count += is_held_up | all_
        operation = plan.ahead[operation] if is_held_up else plan.earlier[operation]
    return count


@borrowing
def _value(shop: _Shop, plan: SearchPlan, timing: Timing | None) -> int:
    """The cost, which is out of all reach if a fixed start is missed."""
    if timing is not None:
        overdue = 0
        for at in range(len(shop.fixed)):
            operation = shop.fixed[at]
            overdue += plans.times_of(plan, timing, operation)[0] - timing.fixed[operation]
        if shop.settles or overdue:
            return overdue if shop.settles else 2**62
    return _cost(shop, plan.finish)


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


@borrowing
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
