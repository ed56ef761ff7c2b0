"""Simulated annealing for the job shop: the temperatures, and the loop that accepts moves."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, expired, seconds_left
from solvers.core.compiled import kernel
from solvers.core.model import Solution
from solvers.core.rng import Rng, new_rng, uniform
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import solution_from_starts, solution_of
from solvers.jobshop.search import plan as plans
from solvers.jobshop.search.costing import Costing, costing_of, plan_cost, pull_of
from solvers.jobshop.search.moves import Scratch, draw_move
from solvers.jobshop.search.plan import NONE, SearchPlan, plan_of
from solvers.jobshop.timing import Timing

_STAGES = 200
# In units of what it costs to delay one job by one average operation.
_HOT, _COLD = 2.0, 0.15
# Of that heat, where only the costliest job counts, and where tardy jobs are counted.
_SHARE_FOR_MAX, _SHARE_FOR_COUNT = 0.25, 0.4
_MOVES_PER_CLOCK = 16
# With fewer moves for each operation, a hot start would undo more than there is time to mend.
_AMPLE_MOVES = 1000
_SECONDS_PER_OPERATION = 1e-8  # of one move, roughly
# In a flexible shop, a move can evade more, so less heat will do.
_FLEXIBLE_HOT, _FLEXIBLE_COLD = 0.8, 0.09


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
    """Improve `given` in one cooling, over that many moves or until the deadline.

    The search stops if it meets the bound. `warmth` multiplies the temperature.
    """
    plan, mean_p = plan_of(instance, given.sequence, given.machines), instance.least_p.mean()
    unit = instance.objective.unit(mean_p, instance.w.mean())
    # The best plan may need more work, so a warmer round is less thrifty.
    costing = costing_of(instance, unit / mean_p / warmth if mean_p else 0)
    unit *= costing.costs.steepness(plan.finish[costing.last], mean_p)
    if costing.costs.is_max:
        unit *= _SHARE_FOR_MAX
    elif costing.costs.power == 0:
        unit *= _SHARE_FOR_COUNT
    affordable = seconds_left(deadline) / (_SECONDS_PER_OPERATION * instance.operations)
    unit *= warmth * math.sqrt(
        min(1, min(moves, affordable) / (_AMPLE_MOVES * instance.operations))
    )
    value, best = _cool(costing, plan, int(given.value), bound, unit, moves, deadline, seed)
    if value == given.value:
        return given
    if instance.is_plain:
        return solution_from_starts(instance, best.finish[:-1] - instance.p)
    return solution_of(instance, best.order, machines=instance.machine[best.option])


def anneal_onto_fixed_starts(
    instance: JobShopInstance, sequence: Ints, moves: int, seed: int
) -> tuple[Ints, Ints]:
    """Return a sequence and its machines that miss the fixed starts by as little as found."""
    plan, costing = (
        plan_of(instance, sequence, None),
        costing_of(instance, 0)._replace(settles=True),
    )
    unit = max(instance.least_p.mean(), 1)
    _, best = _cool(costing, plan, 2**62, 0, unit, moves, math.inf, seed)
    return best.order, instance.machine[best.option]


def _cool(
    costing: Costing,
    plan: SearchPlan,
    value: int,
    bound: int,
    unit: float,
    moves: int,
    deadline: float,
    seed: int,
) -> tuple[int, _Best]:
    """Cool geometrically from a plan that costs `value`. Return the least cost and its plan."""
    best, rng = _Best(plan.finish.copy(), plan.order.copy(), plan.option.copy()), new_rng(seed)
    scratch = Scratch(*np.zeros((3, len(plan.finish)), np.int64))
    hot, cold = (_HOT, _COLD) if plan.timing is None else (_FLEXIBLE_HOT, _FLEXIBLE_COLD)
    per_stage = max(1, moves // _STAGES)
    for stage in range(_STAGES):
        if value <= bound or not seconds_left(deadline):
            break
        heat = unit * hot * (cold / hot) ** (stage / _STAGES)
        until = deadline_after(seconds_left(deadline) / (_STAGES - stage))
        value = _stage(
            costing, plan, plan.timing, scratch, best, value, bound, heat, per_stage, until, rng
        )
    return value, best


@kernel
def _stage(
    costing: Costing,
    plan: SearchPlan,
    timing: Timing | None,
    scratch: Scratch,
    best: _Best,
    least: int,
    bound: int,
    heat: float,
    moves: int,
    until: float,
    rng: Rng,
) -> int:
    """Try moves at one temperature by the Metropolis rule, and return the least cost so far.

    `best` keeps the plan that costs `least`.
    """
    value, pull = plan_cost(costing, plan, timing), pull_of(costing, plan.finish)
    for count in range(moves):
        if least <= bound or (count % _MOVES_PER_CLOCK == 0 and expired(until)):
            break
        move = draw_move(costing, plan, timing, value, scratch, rng)
        mover, low, high = move.mover, move.low, move.high
        if mover == NONE:
            continue
        before = plan.option[mover], plan.ahead[mover], plan.behind[mover]
        for at in range(low, high + 1):
            scratch.old[at] = plan.order[at]
        longer = plans.relink(plan, timing, mover, move.option, move.ahead, move.behind)
        plans.reorder(plan, scratch.old, low, high, scratch.waits)
        plans.retime(plan, timing, low, scratch.saved)
        changed, new_pull = plan_cost(costing, plan, timing), pull_of(costing, plan.finish)
        worse = changed - value + (new_pull - pull) + costing.thrift * longer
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
