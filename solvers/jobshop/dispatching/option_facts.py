"""The facts of a flexible shop, whose candidates are options: an operation on one machine.

A later operation has no machine yet. Its facts are those of the machine that would end it first.
Loops multiply by truth values where a branch would be slower.
"""

import math
from typing import Any

from solvers.core.arrays import Floats
from solvers.core.compiled import inlined
from solvers.jobshop.dispatching import facts as f
from solvers.jobshop.dispatching import pairs, routing
from solvers.jobshop.dispatching.floor import Floor, by_shop

_OF_ALTERNATIVES = f.bits(f.LATER, f.REGRET, f.ALTLOAD)
_OF_NEXT = f.bits(f.NINQ, f.WINQ, f.NWT, f.NLOAD, f.NEXT_IDLE, f.NEXT_NOPT, f.AHEAD, f.NEXT_READY)
_OF_ROUTE = f.bits(f.WAIT2, f.WOR, f.EWT, f.QWKR, f.LWKR)
_OF_RIVALS = f.bits(f.RIVAL, f.BLOCKED, f.KIN)
_OF_PLACE = f.bits(*range(f.FIRST, f.FACTS))

_slot = by_shop(pairs.slot, pairs.slot, routing.slot)


@inlined
def describe_pairs(floor: Floor, table: Floats, width: int, needed: int) -> None:
    """Write at least the `needed` facts of a static flexible shop's candidates into the table."""
    state = floor.state[0]
    for column in range(state.count):
        option = floor.queues[state.candidates + column]
        end = _describe_option(floor, table, width, column, option)
        if needed & _OF_ALTERNATIVES:
            _describe_alternatives(floor, table, width, column, option, end)
        _describe_future(floor, table, width, column, option, end, needed)
        if needed & _OF_RIVALS:
            _describe_rivals(floor, table, width, column, option, end)


@inlined
def describe_stream(floor: Floor, table: Floats, width: int, needed: int) -> None:
    """Write at least the `needed` facts of a flexible stream's candidates into the table.

    The candidates are the machines of a job that is being routed, or the queue of a machine that is
    free.
    """
    state = floor.state[0]
    for column in range(state.count):
        option = floor.queues[state.candidates + column]
        end = _describe_option(floor, table, width, column, option)
        if not state.is_routing:
            _describe_future(floor, table, width, column, option, end, needed)
            continue
        table[f.TRAVEL * width + column] = routing.transport(floor, option)
        if needed & _OF_PLACE:
            _describe_place(floor, table, width, column, option)
    if needed & 1 << f.LATER:
        soonest = math.inf
        for column in range(state.count):
            later = table[f.DELAY * width + column] + table[f.PT * width + column]
            table[f.LATER * width + column], soonest = later * state.is_routing, min(soonest, later)
        for column in range(state.count):
            table[f.LATER * width + column] -= soonest * state.is_routing


@inlined
def _describe_option(floor: Floor, table: Floats, width: int, column: int, option: int) -> float:
    """Write the facts that take no loop, and return when the operation would end."""
    options, now = floor.orders.options, floor.state[0].now
    number, p = options.job[option], options.p[option]
    job, machine = floor.jobs[number], floor.machines[options.machine[option]]
    start, end, setup, _ = _slot(floor, option)
    f.describe_job(floor, table, width, column, number)
    table[f.PT * width + column] = p
    table[f.WKR * width + column] = job.work_left + (p - job.p)
    table[f.DELAY * width + column] = start - now
    table[f.ITS_NIQ * width + column] = machine.count
    table[f.ITS_WIQ * width + column] = machine.work
    table[f.ITS_LOAD * width + column] = machine.load
    table[f.FORCED * width + column] = machine.forced
    table[f.MWT * width + column] = now - machine.free
    table[f.COMING * width + column] = machine.coming
    table[f.SETUP * width + column] = setup
    table[f.EXTRA * width + column] = p - options.least[job.operation]
    table[f.SHARE * width + column] = options.share[option]
    table[f.NOPT * width + column] = options.first[job.operation + 1] - options.first[job.operation]
    return end


@inlined
def _describe_alternatives(
    floor: Floor, table: Floats, width: int, column: int, option: int, end: float
) -> None:
    """Write what the operation's other machines would offer.

    If it has none, the facts are those of another machine just like this one.
    """
    options, other_end, load = floor.orders.options, math.inf, math.inf
    operation = floor.jobs[options.job[option]].operation
    for other in range(options.first[operation], options.first[operation + 1]):
        if other != option:
            other_end = min(other_end, _slot(floor, other)[1])
            load = min(load, floor.machines[options.machine[other]].load + options.p[other])
    if other_end == math.inf:
        other_end, load = end, floor.machines[options.machine[option]].load + options.p[option]
    table[f.LATER * width + column] = max(end - other_end, 0.0)
    table[f.REGRET * width + column] = max(other_end - end, 0.0)
    table[f.ALTLOAD * width + column] = load


@inlined
def _describe_future(
    floor: Floor, table: Floats, width: int, column: int, option: int, end: float, needed: int
) -> None:
    number = floor.orders.options.job[option]
    if needed & _OF_NEXT:
        _describe_next(floor, table, width, column, number, end, needed)
    if needed & _OF_ROUTE:
        _describe_route(floor, table, width, column, floor.jobs[number], end)


@inlined
def _describe_next(
    floor: Floor, table: Floats, width: int, column: int, number: int, end: float, needed: int
) -> None:
    """Write the facts about the machines of the job's next operation."""
    options, now, job = floor.orders.options, floor.state[0].now, floor.jobs[number]
    low = high = options.first[job.operation + 1]
    if job.operations_after:
        high = options.first[job.operation + 2]
    index, soonest, load, idle, ahead = len(floor.machines) - 1, math.inf, 0.0, math.inf, math.inf
    for option in range(low, high):
        machine, p = floor.machines[options.machine[option]], options.p[option]
        extra, busy = p - options.least[job.operation + 1], max(machine.free - now, 0.0)
        if busy + machine.work + p < soonest:
            index, soonest = options.machine[option], busy + machine.work + p
        load += options.share[option] * machine.load
        idle = min(idle, max(machine.free - end, 0.0) + extra)
        if needed & 1 << f.AHEAD and busy + extra < ahead:
            ahead = min(ahead, busy + extra + _shorter_work(floor, machine, p, number))
    following = floor.machines[index]
    busy = max(following.free - now, 0.0)
    table[f.NINQ * width + column] = following.count
    table[f.WINQ * width + column] = following.work
    table[f.NWT * width + column] = busy
    table[f.NEXT_READY * width + column] = following.free - now
    table[f.NLOAD * width + column] = load
    table[f.NEXT_NOPT * width + column] = high - low
    table[f.NEXT_IDLE * width + column] = idle if high > low else 0.0
    # The terminal adds NWT again.
    table[f.AHEAD * width + column] = ahead - busy if ahead < math.inf else 0.0


@inlined
def _shorter_work(floor: Floor, machine: Any, p: float, number: int) -> float:
    """Return the work in a machine's queue that has less time per weight."""
    options, w, work = floor.orders.options, floor.orders.w, 0.0
    for at in range(machine.queue, machine.queue + machine.count):
        rival = floor.queues[at]
        work += options.p[rival] * (options.p[rival] * w[number] < p * w[options.job[rival]])
    return work


@inlined
def _describe_route(
    floor: Floor, table: Floats, width: int, column: int, job: Any, end: float
) -> None:
    """Write the facts about the rest of the job's route."""
    options, now = floor.orders.options, floor.state[0].now
    second = backlogs = waiting = by_queue = by_load = 0.0
    end -= now
    for operation in range(job.operation + 1, job.operation + 1 + job.operations_after):
        soonest, backlog, queued = math.inf, 0.0, 0.0
        for option in range(options.first[operation], options.first[operation + 1]):
            machine, p = floor.machines[options.machine[option]], options.p[option]
            cleared = max(machine.free - now, 0.0) + machine.work
            if max(end, cleared) + p < soonest:
                soonest, backlog, queued = max(end, cleared) + p, cleared, p * machine.count
            by_load += options.share[option] * p * machine.load
        second = backlog if operation == job.operation + 2 else second
        waiting += soonest - end - options.least[operation]
        end, backlogs, by_queue = soonest, backlogs + backlog, by_queue + queued
    table[f.WAIT2 * width + column] = second
    table[f.WOR * width + column] = backlogs
    table[f.EWT * width + column] = waiting
    table[f.QWKR * width + column] = by_queue
    table[f.LWKR * width + column] = by_load


@inlined
def _describe_rivals(
    floor: Floor, table: Floats, width: int, column: int, option: int, end: float
) -> None:
    """Write the facts about the other operations that this one would keep waiting."""
    options, family = floor.orders.options, floor.orders.bookings.timing.family
    machine, candidate = floor.machines[options.machine[option]], floor.jobs[options.job[option]]
    rival = blocked = kin = 0.0
    for at in range(machine.queue, machine.queue + machine.count):
        other = floor.queues[at]
        if other != option:
            job, share = floor.jobs[options.job[other]], options.share[other]
            held = max(end - max(machine.free, job.ready), 0.0)
            rival = max(rival, job.work_left * (held > 0))
            blocked += share * held * job.work_left
            kin += share * (family[job.operation] == family[candidate.operation])
    table[f.RIVAL * width + column] = rival
    table[f.BLOCKED * width + column] = blocked
    table[f.KIN * width + column] = kin


@inlined
def _describe_place(floor: Floor, table: Floats, width: int, column: int, option: int) -> None:
    """Write the facts about the place that an option would get in its machine's queue.

    They are the work that would go first and the weight that would be passed, if the queue went by
    time per weight, by that with the work left added, or by time per urgency.
    """
    machine = floor.machines[floor.orders.options.machine[option]]
    p, longer, w, urgency = _priority_inputs(floor, option)
    first = passed = first_wkr = passed_wkr = first_cr = passed_cr = urgent_work = 0.0
    for at in range(machine.queue, machine.queue + machine.count):
        its_p, its_longer, its_w, its_urgency = _priority_inputs(floor, floor.queues[at])
        goes_first = its_p * w <= p * its_w
        first, passed = first + its_p * goes_first, passed + its_w * (not goes_first)
        goes_first = its_longer * w <= longer * its_w
        first_wkr += its_p * goes_first
        passed_wkr += its_w * (not goes_first)
        goes_first = its_p * urgency <= p * its_urgency
        first_cr += its_p * goes_first
        passed_cr += its_urgency * (not goes_first)
        urgent_work += its_p * its_urgency
    table[f.FIRST * width + column] = first
    table[f.PASSED * width + column] = passed
    table[f.FIRST_WKR * width + column] = first_wkr
    table[f.PASSED_WKR * width + column] = passed_wkr
    table[f.FIRST_CR * width + column] = first_cr
    table[f.PASSED_CR * width + column] = passed_cr
    table[f.URGENCY * width + column] = urgency
    table[f.URGENT_WORK * width + column] = urgent_work


@inlined
def _priority_inputs(floor: Floor, option: int) -> tuple[float, float, float, float]:
    """Return an option's time, that time plus its job's work left, its weight and its urgency."""
    orders, p = floor.orders, floor.orders.options.p[option]
    number = orders.options.job[option]
    work, w = floor.jobs[number].work_left, orders.w[number]
    due = orders.d[number] - floor.state[0].now
    ratio = work / due if due > work else 1.0
    return p, p + work, w, w * ratio * ratio
