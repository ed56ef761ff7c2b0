"""Cutting a pass into laps, so that `discover` can charge a decision with what soon follows it.

A lap's cost is the rise in the `forecast` during that lap.
"""

import math

from solvers.core.compiled import inlined, subkernel
from solvers.jobshop.dispatching.floor import Floor
from solvers.jobshop.dispatching.simulation import cost_so_far

_ARRIVALS_IN_A_LAP = 16  # of a stream
_LAPS = 20  # of a static shop


@inlined
def lap_length(floor: Floor) -> float:
    """Return a lap's length in the unit of `progress`, or infinity if there is no forecast."""
    orders = floor.orders
    if orders.is_max and not _is_makespan(floor):
        return math.inf
    return _ARRIVALS_IN_A_LAP if orders.endless else len(orders.p) / _LAPS


@inlined
def progress(floor: Floor) -> int:
    """Count the arrivals or, in a static shop, the placed operations. Every pass has as many."""
    return floor.state[0].arrived if floor.orders.endless else floor.state[0].placed


@subkernel
def forecast(floor: Floor) -> float:
    """Estimate the pass's cost. This rises as time is wasted, and ends as the true cost."""
    if not floor.orders.is_max:
        return cost_so_far(floor)
    # No machine or job can end before its work is done. The more come close to the latest of
    # those bounds, the more they will hold each other up, so this is a soft maximum.
    state, total = floor.state[0], 0.0
    for index in range(len(floor.machines)):
        machine = floor.machines[index]
        total += (max(machine.free - state.now, 0.0) + machine.load) ** 8
    for index in range(state.present):
        job = floor.jobs[floor.present[index]]
        total += (max(job.ready - state.now, 0.0) + job.work_left) ** 8
    return state.now + math.sqrt(math.sqrt(math.sqrt(total)))


@inlined
def _is_makespan(floor: Floor) -> bool:
    orders = floor.orders
    for job in range(len(orders.origin)):
        if orders.origin[job] != 0:
            return False
    return not orders.endless
