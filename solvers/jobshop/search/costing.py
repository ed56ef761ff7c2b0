"""What a plan costs in the eyes of the annealing, and which jobs that cost is due to."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import as_int, borrowing
from solvers.core.objective import Costs, combined, job_cost
from solvers.core.rng import Rng, below
from solvers.jobshop.instance import NOT_FIXED, JobShopInstance
from solvers.jobshop.search import plan as plans
from solvers.jobshop.search.plan import SearchPlan
from solvers.jobshop.timing import Timing, timing_of

_NEAR_MISS = 4.0  # in average operations; see `pull_of`
# More work or set-up on the machines costs this many times what it adds to their mean load. Most
# such changes leave the cost as it is, but use up room that a later move needs.
_THRIFT = 3.0


class Costing(NamedTuple):
    """What the search needs to judge a plan."""

    last: Ints  # the operation that ends each job
    costs: Costs
    near_miss: float
    fixed: Ints  # the operations with a fixed start
    settles: bool  # then the cost is how late those start
    thrift: float  # what each unit of work or set-up counts for, beside the cost


def costing_of(instance: JobShopInstance, cost_of_time: float) -> Costing:
    """Return an instance's `Costing`, given what one unit of time costs."""
    return Costing(
        last=instance.first[1:] - 1,
        costs=instance.costs,
        near_miss=_NEAR_MISS * float(instance.least_p.mean()),
        fixed=np.flatnonzero(timing_of(instance).fixed != NOT_FIXED),
        settles=False,
        thrift=float(_THRIFT * cost_of_time / max(instance.machines, 1)),
    )


@borrowing
def plan_cost(costing: Costing, plan: SearchPlan, timing: Timing | None) -> int:
    """Return the plan's cost, which is out of all reach if a fixed start is missed."""
    if timing is not None:
        overdue = 0
        for at in range(len(costing.fixed)):
            operation = costing.fixed[at]
            overdue += plans.times_of(plan, timing, operation)[0] - timing.fixed[operation]
        if costing.settles or overdue:
            return overdue if costing.settles else 2**62
    return _cost(costing, plan.finish)


@borrowing
def _cost(costing: Costing, finish: Ints) -> int:
    # The usual power gets a loop of its own, which then need not test it for each job.
    if costing.costs.power == 1:
        return _cost_at(costing, finish, as_int(1))
    return _cost_at(costing, finish, costing.costs.power)


@borrowing
def _cost_at(costing: Costing, finish: Ints, power: int) -> int:
    total = 0
    for job in range(len(costing.last)):
        cost = job_cost(power, costing.costs.w[job], _lateness(costing, finish, job))
        total = combined(costing.costs.is_max, total, cost)
    return total


@borrowing
def _lateness(costing: Costing, finish: Ints, job: int) -> int:
    return finish[np.uint64(costing.last[job])] - costing.costs.origin[job]


@borrowing
def pull_of(costing: Costing, finish: Ints) -> float:
    """Return a term that guides the search when tardy jobs are counted, and otherwise 0.

    Few single moves change that count. The term draws the jobs that are a little late towards their
    due dates, and lets the others go.
    """
    pull = 0.0
    if costing.costs.power == 0:
        for job in range(len(costing.last)):
            delay = _lateness(costing, finish, job)
            if delay > 0:
                pull += costing.costs.w[job] * delay / (delay + costing.near_miss)
    return pull


@borrowing
def costly_job(costing: Costing, finish: Ints, value: int, rng: Rng) -> int:
    """Return the last operation of a random job among those that the value is due to."""
    chosen, count = costing.last[0], 0
    for job in range(len(costing.last)):
        w, lateness = costing.costs.w[job], _lateness(costing, finish, job)
        if costing.costs.is_max:
            is_costly = job_cost(costing.costs.power, w, lateness) == value
        else:
            is_costly = lateness > 0 and w > 0
        if is_costly:
            count += 1
            if below(rng, count) == 0:
                chosen = costing.last[job]
    return chosen
