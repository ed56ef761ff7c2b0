"""The decisions of a flexible stream, which are of two kinds.

An operation that becomes ready is routed, once, to one of its machines. A machine that becomes free
takes one of the operations in its queue. It does so before the job that it has finished is routed.
"""

import math
from typing import Any

from solvers.core.compiled import inlined
from solvers.jobshop.dispatching import steps
from solvers.jobshop.dispatching.floor import BY_END, BY_NIQ, BY_RULE, Floor

_NONE = -1  # also the job of a machine that is only being repaired


@inlined
def begin(floor: Floor) -> None:
    """Empty the shop."""
    steps.begin(floor)
    state = floor.state[0]
    state.in_transit = state.breakdowns = 0
    state.starting, state.next_breakdown = _NONE, floor.orders.traffic.breaks_at[0]


@inlined
def transport(floor: Floor, option: int) -> float:
    """Return the time that the job needs to get to this option's machine."""
    options, traffic = floor.orders.options, floor.orders.traffic
    last = floor.jobs[options.job[option]].option
    if last == _NONE:
        return 0.0
    return traffic.transport[options.machine[last] * traffic.machines + options.machine[option]]


@inlined
def slot(floor: Floor, option: int) -> tuple[float, float, int, int]:
    """Return the option's start and end, in the form of `pairs.slot`.

    An operation that is being routed is expected to go last on its machine.
    """
    start, options = floor.state[0].now, floor.orders.options
    if floor.state[0].is_routing:
        machine = floor.machines[options.machine[option]]
        cleared = max(machine.free, start) + machine.work + machine.coming
        start = max(cleared, start + transport(floor, option))
    return start, start + options.p[option], 0, 0


@inlined
def take(floor: Floor, option: int) -> None:
    """Send the moving job to this option's machine, or start it there."""
    state, options = floor.state[0], floor.orders.options
    number, machine = options.job[option], floor.machines[options.machine[option]]
    if state.is_routing:
        if state.starting != _NONE:
            _start(floor, state.starting)
        job, way = floor.jobs[number], transport(floor, option)
        job.option, job.ready, state.moving = option, state.now + way, _NONE
        state.starting = _NONE
        if way:
            machine.coming += options.p[option]
            _carry(floor, number)
        else:
            _deliver(floor, option)
        return
    steps.dequeue(floor, machine, option, options.p[option])
    if machine.count == 0:
        machine.work = 0.0  # recorded times may lie off our grid, and leave a remainder
    if floor.orders.traffic.as_mtgp and state.moving != _NONE:
        state.starting = option  # so the finished job's routing sees this machine idle
    else:
        _start(floor, option)


@inlined
def _start(floor: Floor, option: int) -> None:
    options = floor.orders.options
    number, index = options.job[option], options.machine[option]
    job, machine = floor.jobs[number], floor.machines[index]
    machine.free = job.ready = floor.state[0].now + options.p[option]
    machine.job, machine.claimed = number, 1
    floor.chosen[job.operation] = option
    steps.note_placed(floor, job.operation)
    steps.add_load(floor, options, job.operation, -1.0)
    steps.step_on(floor, job)
    steps.run(floor, index)


@inlined
def _deliver(floor: Floor, option: int) -> None:
    """Queue an operation that has reached its machine, or start it if that is idle."""
    options = floor.orders.options
    machine = floor.machines[options.machine[option]]
    if machine.claimed:
        steps.enqueue(floor, machine, option, options.p[option])
    else:
        _start(floor, option)


@inlined
def _carry(floor: Floor, number: int) -> None:
    """Add a job to those in transit, which are kept in order of arrival."""
    state, transit, arrival = floor.state[0], floor.transit, floor.jobs[number].ready
    at = state.in_transit
    while at and floor.jobs[transit[at - 1]].ready <= arrival:
        transit[at] = transit[at - 1]
        at -= 1
    transit[at] = number
    state.in_transit += 1


@inlined
def next_decision(floor: Floor) -> bool:
    """Run on to the next decision. Return False at the end, or if the rule is unstable."""
    state, options = floor.state[0], floor.orders.options
    while state.moving == _NONE:
        finish, delivery = steps.next_finish(floor), math.inf
        if state.in_transit:
            delivery = floor.jobs[floor.transit[state.in_transit - 1]].ready
        state.now = min(finish, delivery, state.next_arrival, state.next_breakdown)
        if state.now == finish:
            machine = _finish(floor)
            if state.left == 0:
                return False
            if machine.count:
                state.candidates, state.count, state.is_routing = machine.queue, machine.count, 0
                return True
            machine.claimed = 0
        elif state.now == delivery:
            state.in_transit -= 1
            option = floor.jobs[floor.transit[state.in_transit]].option
            floor.machines[options.machine[option]].coming -= options.p[option]
            _deliver(floor, option)
        elif state.now == state.next_arrival:
            state.moving = steps.admit(floor)
            drains = floor.orders.traffic.drains
            if steps.overflows(floor) if drains else steps.is_unstable(floor):
                return False
        else:
            _break_down(floor)
    _offer_machines(floor)
    return True


@inlined
def _finish(floor: Floor) -> Any:
    """End the work of the first of the running machines, and return that machine."""
    state, orders = floor.state[0], floor.orders
    state.running -= 1
    state.machine = floor.running[state.running]
    machine = floor.machines[state.machine]
    if machine.job == _NONE:
        return machine
    if floor.jobs[machine.job].operations_after >= 0:
        state.moving = machine.job
    elif orders.traffic.as_mtgp:
        counts = state.arrived >= orders.first_recorded and machine.job < orders.end_recorded
        steps.retire(floor, machine.job, counts)
    else:
        steps.retire(floor, machine.job, steps.is_recorded(floor, machine.job))
    return machine


@inlined
def _break_down(floor: Floor) -> None:
    """Let the next breakdown happen. An interrupted operation goes on after the repair."""
    state, traffic, running = floor.state[0], floor.orders.traffic, floor.running
    index, repair = traffic.broken[state.breakdowns], traffic.repair[state.breakdowns]
    state.breakdowns += 1
    state.next_breakdown = traffic.breaks_at[state.breakdowns]
    machine, kept = floor.machines[index], 0
    if not machine.claimed:
        machine.claimed, machine.job, machine.free = 1, _NONE, state.now
    machine.free += repair
    if machine.job != _NONE:
        floor.jobs[machine.job].ready = machine.free
    for at in range(state.running):
        running[kept] = running[at]
        kept += running[at] != index
    state.running = kept
    steps.run(floor, index)


@inlined
def _offer_machines(floor: Floor) -> None:
    """Offer the moving job's machines: all if the rule routes, or else the floor's choice."""
    state, options = floor.state[0], floor.orders.options
    state.candidates = floor.machines[len(floor.machines) - 1].queue
    state.is_routing, state.count = 1, 0
    operation, least = floor.jobs[state.moving].operation, math.inf
    for option in range(options.first[operation], options.first[operation + 1]):
        if floor.routing != BY_RULE:
            machine = floor.machines[options.machine[option]]
            score = float(machine.count) if floor.routing == BY_NIQ else machine.work
            if floor.routing == BY_END:
                score = slot(floor, option)[1]
            if score >= least:
                continue
            least, state.count = score, 0
        floor.queues[state.candidates + state.count] = option
        state.count += 1
