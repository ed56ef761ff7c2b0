"""The one simulation. It stops at each decision, so that any kind of rule can drive it:

    choice = BEGIN
    while advance(floor, choice):
        choice = the_candidate_that_the_rule_prefers
    return outcome(floor)

A job is unknown until its release, so every rule works online. What the candidates are depends on
the shop: see fixed_routes.py, pairs.py and routing.py.
"""

import math

from solvers.core.compiled import inlined, subkernel
from solvers.jobshop.dispatching import fixed_routes, pairs, routing, steps
from solvers.jobshop.dispatching.floor import Floor, by_shop

BEGIN = -1

_begin = by_shop(steps.begin, pairs.begin, routing.begin)
_take = by_shop(fixed_routes.take, pairs.take, routing.take)
_next_decision = by_shop(fixed_routes.next_decision, pairs.next_decision, routing.next_decision)


@inlined
def advance(floor: Floor, choice: int) -> bool:
    """Take the chosen candidate, and run on until there are several to choose from.

    Return False at the end, or once the rule is unstable.
    """
    state = floor.state[0]
    if choice == BEGIN:
        _begin(floor)
    while True:
        if choice != BEGIN:
            _take(floor, floor.queues[state.candidates + choice])
        if state.left == 0 or not _next_decision(floor):
            return False
        if state.count > 1:
            return True
        choice = 0


@inlined
def outcome(floor: Floor) -> float:
    """Return the cost of a finished simulation; infinite if it was cut off."""
    return math.inf if floor.state[0].left else floor.state[0].cost


@subkernel
def cost_so_far(floor: Floor) -> float:
    """Return what the recorded jobs that have arrived will cost if they wait no more."""
    state, orders = floor.state[0], floor.orders
    cost = state.cost
    for index in range(state.present):
        number = floor.present[index]
        job = floor.jobs[number]
        # The clock of active dispatching is that of one machine, and others may lag behind it.
        start = job.ready if floor.active else max(job.ready, state.now)
        if steps.is_recorded(floor, number):
            cost = steps.with_job(orders, cost, number, start + job.work_left)
    return cost
