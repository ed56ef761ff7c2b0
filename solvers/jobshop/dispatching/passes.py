"""A pass of a rule through an instance: all at once, or a decision at a time."""

import math
from dataclasses import replace
from functools import lru_cache
from operator import methodcaller
from typing import Protocol

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.errors import require
from solvers.core.model import Cut, Solution
from solvers.jobshop.dispatching.floor import Floor, new_floor
from solvers.jobshop.dispatching.orders import orders_of
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.dynamic import MOST_PRESENT, DynamicInstance
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import ANY_MACHINE, solution_of
from solvers.jobshop.search.settling import settled

AnyInstance = JobShopInstance | DynamicInstance

PAUSED = -1.0  # in place of a cost
# How many candidates may be scored between two looks at the clock.
_SCORES_PER_CLOCK_CHECK = 1_000_000
# The last stream is kept, because one rule after another meets the same jobs.
_stream = lru_cache(maxsize=1)(methodcaller("orders"))


class ShopRule(Protocol):
    """A rule that can drive the simulation, whether hand-made, evolved or a user's own."""

    def follow(self, floor: Floor, choice: int, pause: float) -> float:
        """Take this choice, or BEGIN, then go on by the rule, and return the cost.

        At the first decision for which `pause` operations are placed, return PAUSED instead.
        """

    def scores(self, count: int) -> Floats:
        """Return the scores of the candidates at which the rule paused. The least is the best."""


def most_candidates(instance: AnyInstance) -> int:
    """Return the most candidates that one decision can offer."""
    if isinstance(instance, DynamicInstance):
        return MOST_PRESENT * instance.scenario.machines
    return instance.n if instance.options is None else instance.n + instance.machines


def floor_of(
    instance: AnyInstance, active: bool = False, foresight: bool = False, routing: str = "end"
) -> Floor:
    """Return a new floor for a static or a dynamic instance. `routing` is one of ROUTINGS."""
    require_scheme(instance, active, routing)
    if isinstance(instance, DynamicInstance):
        return new_floor(_stream(instance), active, foresight, routing)
    return new_floor(orders_of(instance, routing == "rule"), active, foresight, routing)


def require_scheme(instance: AnyInstance, active: bool, routing: str) -> None:
    """Refuse a way of dispatching that this shop does not have."""
    if isinstance(instance, DynamicInstance) and not instance.is_plain:
        require(not active, f"{instance.name}: a flexible stream has no active dispatching")
    else:
        require(
            routing == "end" or (routing == "rule" and isinstance(instance, JobShopInstance)),
            f"{instance.name}: routing={routing} is for problem=dynamic_flexible_shop",
        )


def one_pass(
    instance: AnyInstance,
    rule: ShopRule,
    active: bool = False,
    deadline: float = math.inf,
    routing: str = "end",
) -> Solution:
    """Run one pass, in which the rule takes every decision knowing only the jobs released."""
    floor = floor_of(instance, active, routing=routing)
    return solution_on(floor, instance, finish(floor, rule, BEGIN, deadline))


def finish(floor: Floor, rule: ShopRule, choice: int, deadline: float) -> float:
    """Take this choice, follow the rule to the end, and return the cost.

    Past the deadline, a static instance gets PAUSED instead. A stream always runs to its end,
    because its cost can only be found by going on.
    """
    if deadline == math.inf or floor.orders.endless:
        return rule.follow(floor, choice, math.inf)
    state, stride = floor.state[0], 1 + _SCORES_PER_CLOCK_CHECK // len(floor.present)
    cost = rule.follow(floor, choice, stride + (0 if choice == BEGIN else state["placed"]))
    while cost == PAUSED and seconds_left(deadline):
        cost = rule.follow(floor, favourite(floor, rule), state["placed"] + stride)
    return cost


def favourite(floor: Floor, rule: ShopRule) -> int:
    """Return the candidate that a paused rule would take."""
    return int(scores_of(floor, rule).argmin())


def scores_of(floor: Floor, rule: ShopRule) -> Floats:
    """Return a paused rule's scores of the candidates. NaN counts as infinity."""
    return np.fmin(rule.scores(floor.state[0]["count"]), math.inf)


def finish_times(floor: Floor) -> Floats:
    """Return when each recorded job ended in the last pass; NaN if the pass stopped before that."""
    orders = floor.orders
    # The record of a job that has not arrived is left over from an earlier pass.
    arrived = orders.arrivals[: floor.state[0]["arrived"]]
    done = arrived[floor.jobs["operations_after"][arrived] < 0]
    finish = np.full(len(orders.r), math.nan)
    finish[done] = floor.jobs["ready"][done]
    return finish[orders.first_recorded : orders.end_recorded].copy()


def job_costs(floor: Floor) -> Floats:
    """Return each recorded job's cost after a pass; infinite if the pass stopped before its end.

    `floor.orders.costs.combine` gives the cost of any group of them.
    """
    orders, finish = floor.orders, finish_times(floor)
    # With MTGP's counting, a whole pass leaves out the last jobs to finish.
    missing = math.inf if floor.state[0]["left"] else 0.0
    return np.where(np.isnan(finish), missing, orders.costs.of_jobs(finish))


def solution_on(floor: Floor, instance: AnyInstance, cost: float) -> Solution:
    """Return the solution that a pass has left on the floor.

    If time ran out on a static instance, the operations left follow in rounds, one of each job.
    """
    placed = floor.sequence[: floor.state[0]["placed"]]
    if isinstance(instance, DynamicInstance):
        return Solution(placed.copy(), cost / instance.averaged_over, finish=finish_times(floor))
    machines = None
    if not instance.is_plain:
        machines = np.full(instance.operations, ANY_MACHINE)
        machines[placed] = instance.machine[floor.chosen[placed]]
        placed = _with_settled(floor, instance, placed, machines)
    left = np.delete(np.arange(instance.operations), placed)
    jobs = instance.job[left]
    rounds = np.arange(len(left)) - np.searchsorted(jobs, jobs)
    sequence = np.append(placed, left[np.lexsort((instance.r[jobs], rounds))])
    found = solution_of(instance, sequence, machines=machines)
    return replace(found, cut_short=Cut.PASS if cost == PAUSED else None)


def _with_settled(floor: Floor, instance: JobShopInstance, placed: Ints, machines: Ints) -> Ints:
    """Return the sequence with the settled operations in place, and fill in their machines."""
    sequence, times = settled(instance)
    if not len(sequence):
        return placed
    machines[sequence] = instance.machine[times.option[sequence]]
    starts = np.append(times.start[sequence], floor.starts[placed])
    return np.append(sequence, placed)[np.argsort(starts, kind="stable")]
