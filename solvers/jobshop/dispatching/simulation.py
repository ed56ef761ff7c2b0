"""The one simulation. It stops at each decision, so that any kind of rule can drive it:

    choice = BEGIN
    while advance(floor, choice):
        choice = the_candidate_that_the_rule_prefers
    return outcome(floor)

A job is unknown until its release, so every rule works online.
"""

import math
from typing import Any

from solvers.core.compiled import inlined, subkernel
from solvers.core.objective import combined, job_cost
from solvers.jobshop.dispatching.floor import Floor

BEGIN = -1


@inlined
def advance(floor: Floor, choice: int) -> bool:
    """Start the chosen candidate, and run on until a machine has several to choose from.

    False at the end, or once the rule is unstable."""
    state = floor.state[0]
    if choice == BEGIN:
        _begin(floor)
    while True:
        if choice != BEGIN:
            _place(floor, choice)
        if state.left == 0:
            return False
        if not (_next_conflict(floor) if floor.active else _next_idle_machine(floor)):
            return False
        if state.count > 1:
            return True
        choice = 0


@subkernel
def _begin(floor: Floor) -> None:
    """Empty the shop, and set the clock to 0."""
    state, orders = floor.state[0], floor.orders
    state.now = state.cost = state.operations = state.work = state.weight = 0.0
    state.arrived = state.present = state.running = state.woken = state.placed = 0
    state.left, state.moving = orders.end_recorded - orders.first_recorded, -1
    state.next_arrival = orders.r[orders.arrivals[0]]
    for index in range(len(floor.machines)):
        machine = floor.machines[index]
        machine.count = machine.claimed = 0
        machine.work = machine.load = machine.free = 0.0
        machine.soonest_start = machine.soonest_end = math.inf


@inlined
def outcome(floor: Floor) -> float:
    """The cost of a finished simulation; infinite if it was cut off."""
    return math.inf if floor.state[0].left else floor.state[0].cost


@subkernel
def cost_so_far(floor: Floor) -> float:
    """What the recorded jobs that have arrived will cost at least."""
    state, orders = floor.state[0], floor.orders
    cost = state.cost
    for index in range(state.present):
        number = floor.present[index]
        job = floor.jobs[number]
        # The clock of active dispatching is that of one machine, and others may lag behind it.
        start = job.ready if floor.active else max(job.ready, state.now)
        cost = _with_job(orders, cost, number, start + job.work_left)
    return cost


@inlined
def _place(floor: Floor, candidate: int) -> None:
    """Start the candidate with this index as early as it can be."""
    state, orders, queues = floor.state[0], floor.orders, floor.queues
    number, machine = queues[state.candidates + candidate], floor.machines[state.machine]
    job, kept = floor.jobs[number], machine.queue
    for at in range(machine.queue, machine.queue + machine.count):
        queues[kept] = queues[at]
        kept += queues[at] != number
    machine.count -= 1
    machine.work -= job.p
    machine.load -= job.p
    machine.free = job.ready = max(machine.free, job.ready) + job.p
    floor.sequence[state.placed] = job.operation
    state.placed += 1
    job.work_done += job.p
    job.work_left -= job.p
    _turn_to(floor, job, job.operation + 1, job.operations_after - 1)
    if job.operations_after < 0:
        state.cost = _with_job(orders, state.cost, number, job.ready)
        state.left -= orders.first_recorded <= number < orders.end_recorded
        state.present -= 1
        last = floor.present[job.place] = floor.present[state.present]
        floor.jobs[last].place = job.place
    if floor.active:
        _find_soonest(floor, machine)
        if job.operations_after >= 0:
            _find_soonest(floor, floor.machines[_join(floor, number)])
    else:
        machine.job = number
        _run(floor, state.machine)


@inlined
def _with_job(orders: Any, cost: float, number: int, finish: float) -> float:
    """The cost so far, with that of one more job if it is recorded."""
    if not orders.first_recorded <= number < orders.end_recorded:
        return cost
    own = job_cost(orders.power, orders.w[number], finish - orders.origin[number])
    return combined(orders.is_max, cost, own)


@inlined
def _turn_to(floor: Floor, job: Any, operation: int, after: int) -> None:
    orders, nowhere = floor.orders, len(floor.machines) - 1
    # Reading within the route, and choosing afterwards, needs no branch.
    last = operation + after
    following, second = min(operation + 1, last), min(operation + 2, last)
    next_machine, second_machine = orders.machine[following], orders.machine[second]
    job.operation, job.operations_after = operation, after
    job.p, job.next_p = orders.p[min(operation, last)], orders.p[following] * (after > 0)
    job.next_machine = next_machine if after > 0 else nowhere
    job.second_machine = second_machine if after > 1 else nowhere


@subkernel
def _admit(floor: Floor) -> int:
    """Let the next job in, and return its number."""
    state, orders = floor.state[0], floor.orders
    number = orders.arrivals[state.arrived]
    job, first, end = floor.jobs[number], orders.first[number], orders.first[number + 1]
    job.ready, job.work_left, job.work_done = orders.r[number], 0.0, 0.0
    for operation in range(first, end):
        job.work_left += orders.p[operation]
        floor.machines[orders.machine[operation]].load += orders.p[operation]
    _turn_to(floor, job, first, end - first - 1)
    job.place, floor.present[state.present] = state.present, number
    state.present += 1
    state.arrived += 1
    state.operations += end - first
    state.work += job.work_left
    state.weight += orders.w[number]
    more = state.arrived < len(orders.arrivals)
    state.next_arrival = orders.r[orders.arrivals[state.arrived]] if more else math.inf
    return number


@inlined
def _unstable(floor: Floor) -> bool:
    state, orders = floor.state[0], floor.orders
    starved = orders.endless and state.next_arrival == math.inf
    return starved or state.present > orders.most_present


@inlined
def _join(floor: Floor, number: int) -> int:
    """Put a job into the queue of its next operation, and return that machine."""
    job, queues = floor.jobs[number], floor.queues
    index = floor.orders.machine[job.operation]
    machine = floor.machines[index]
    at = machine.queue + machine.count
    while at > machine.queue and queues[at - 1] > number:
        queues[at] = queues[at - 1]
        at -= 1
    queues[at] = number
    machine.count += 1
    machine.work += job.p
    return index


@inlined
def _next_idle_machine(floor: Floor) -> bool:
    """Non-delay dispatching. In a static shop, all that happens at one moment comes before any
    choice. In a stream, as is usual there, a machine chooses before its finished job moves on."""
    state, machines = floor.state[0], floor.machines
    while True:
        finish = machines[floor.running[state.running - 1]].free if state.running else math.inf
        settled = state.moving < 0 and min(finish, state.next_arrival) > state.now
        if state.woken and (floor.orders.endless or settled):
            state.woken -= 1
            state.machine = floor.woken[state.woken]
            machine = machines[state.machine]
            state.candidates, state.count = machine.queue, machine.count
            return True
        if state.moving >= 0:
            index, state.moving = _join(floor, state.moving), -1
        elif finish <= state.next_arrival:
            state.running -= 1
            index, state.now = floor.running[state.running], finish
            number, machines[index].claimed = machines[index].job, 0
            state.moving = number if floor.jobs[number].operations_after >= 0 else -1
        else:
            state.now = state.next_arrival
            index = _join(floor, _admit(floor))
            if _unstable(floor):
                return False
        if machines[index].count and not machines[index].claimed:
            machines[index].claimed, floor.woken[state.woken] = 1, index
            state.woken += 1


@inlined
def _run(floor: Floor, index: int) -> None:
    """Ties go by job, here and in active dispatching, so the numbers of machines never matter."""
    state, running, machine = floor.state[0], floor.running, floor.machines[index]
    at = state.running
    while at:
        other = floor.machines[running[at - 1]]
        if other.free > machine.free or (other.free == machine.free and other.job > machine.job):
            break
        running[at] = running[at - 1]
        at -= 1
    running[at] = index
    state.running += 1


@inlined
def _next_conflict(floor: Floor) -> bool:
    """Giffler and Thompson (1960): find the operation that could end first, and offer all that
    could start on its machine before then. A queue also holds the jobs that are on their way."""
    state, machines = floor.state[0], floor.machines
    while True:
        earliest, end, first, index = math.inf, math.inf, 0, 0
        for other in range(len(machines) - 1):
            machine = machines[other]
            earliest = min(earliest, machine.soonest_start)
            if (machine.soonest_end < end) | ((machine.soonest_end == end) & (machine.job < first)):
                end, first, index = machine.soonest_end, machine.job, other
        if state.next_arrival == math.inf or (
            state.next_arrival > earliest and not floor.foresight
        ):
            break
        _find_soonest(floor, machines[_join(floor, _admit(floor))])
        if _unstable(floor):
            return False
    machine = machines[index]
    state.machine, state.now = index, machine.soonest_start
    state.candidates = at = machines[len(machines) - 1].queue
    for waiting in range(machine.queue, machine.queue + machine.count):
        number = floor.queues[at] = floor.queues[waiting]
        at += (max(machine.free, floor.jobs[number].ready) < end) | (number == first)
    state.count = at - state.candidates
    return True


@inlined
def _find_soonest(floor: Floor, machine: Any) -> None:
    soonest_start, soonest_end, first = math.inf, math.inf, 0
    for at in range(machine.queue, machine.queue + machine.count):
        job = floor.jobs[floor.queues[at]]
        start = max(machine.free, job.ready)
        soonest_start = min(soonest_start, start)
        first = floor.queues[at] if start + job.p < soonest_end else first
        soonest_end = min(soonest_end, start + job.p)
    machine.soonest_start, machine.soonest_end, machine.job = soonest_start, soonest_end, first
