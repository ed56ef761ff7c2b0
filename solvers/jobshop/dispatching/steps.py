"""The steps that every shop's simulation is made of: jobs come, queue, run and leave."""

import math
from typing import Any

from solvers.core.compiled import inlined, subkernel
from solvers.core.objective import combined, job_cost
from solvers.jobshop.dispatching.floor import Floor
from solvers.jobshop.dispatching.orders import MachineOptions


@subkernel
def begin(floor: Floor) -> None:
    """Empty the shop, and set the clock to 0."""
    state, orders = floor.state[0], floor.orders
    state.now = state.cost = state.operations = state.work = state.weight = 0.0
    state.arrived = state.present = state.running = state.woken = state.placed = 0
    state.left, state.moving = orders.end_recorded - orders.first_recorded, -1
    state.next_arrival = orders.r[orders.arrivals[0]]
    for index in range(len(floor.machines)):
        machine = floor.machines[index]
        machine.count = machine.claimed = 0
        machine.work = machine.load = machine.free = machine.forced = machine.coming = 0.0
        machine.soonest_start = machine.soonest_end = math.inf


@subkernel
def admit(floor: Floor) -> int:
    """Let the next job in, and return its number."""
    state, orders = floor.state[0], floor.orders
    number = orders.arrivals[state.arrived]
    job, first, end = floor.jobs[number], orders.first[number], orders.first[number + 1]
    job.ready, job.work_left, job.work_done, job.option = orders.r[number], 0.0, 0.0, -1
    for operation in range(first, end):
        job.work_left += orders.p[operation]
        add_load(floor, orders.options, operation, 1.0)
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
def add_load(floor: Floor, options: MachineOptions | None, operation: int, sign: float) -> None:
    """Add an operation's work to the loads of its machines, or with a sign of -1 take it off."""
    if options is None:
        floor.machines[floor.orders.machine[operation]].load += sign * floor.orders.p[operation]
    else:
        low, high = options.first[operation], options.first[operation + 1]
        for option in range(low, high):
            machine = floor.machines[options.machine[option]]
            machine.load += sign * options.share[option] * options.p[option]
        if high - low == 1:
            floor.machines[options.machine[low]].forced += sign * options.p[low]


@inlined
def is_unstable(floor: Floor) -> bool:
    """Return whether the shop overflows, or a recorded job has outlasted all arrivals."""
    starved = floor.orders.endless and floor.state[0].next_arrival == math.inf
    return starved or overflows(floor)


@inlined
def overflows(floor: Floor) -> bool:
    """Return whether the shop holds more jobs than any stable rule lets gather."""
    return floor.state[0].present > floor.orders.most_present


@inlined
def enqueue(floor: Floor, machine: Any, entry: int, work: float) -> None:
    """Put a job or an option into the machine's queue."""
    queues, at = floor.queues, machine.queue + machine.count
    while at > machine.queue and queues[at - 1] > entry:
        queues[at] = queues[at - 1]
        at -= 1
    queues[at] = entry
    machine.count += 1
    machine.work += work


@inlined
def dequeue(floor: Floor, machine: Any, entry: int, work: float) -> None:
    """Take a job or an option out of the machine's queue."""
    queues, kept = floor.queues, machine.queue
    for at in range(machine.queue, machine.queue + machine.count):
        queues[kept] = queues[at]
        kept += queues[at] != entry  # without a branch, for speed
    machine.count -= 1
    machine.work -= work


@inlined
def note_placed(floor: Floor, operation: int) -> None:
    """Add the operation to the sequence."""
    state = floor.state[0]
    floor.sequence[state.placed] = operation
    state.placed += 1


@inlined
def step_on(floor: Floor, job: Any) -> None:
    """Move a job on to its next operation, now that the current one is placed."""
    job.work_done += job.p
    job.work_left -= job.p
    _turn_to(floor, job, job.operation + 1, job.operations_after - 1)


@inlined
def _turn_to(floor: Floor, job: Any, operation: int, after: int) -> None:
    """Make this the job's current operation, with `after` more to come."""
    orders, nowhere = floor.orders, len(floor.machines) - 1
    # Reading within the route, and choosing afterwards, needs no branch.
    last = operation + after
    following, second = min(operation + 1, last), min(operation + 2, last)
    next_machine, second_machine = orders.machine[following], orders.machine[second]
    job.operation, job.operations_after = operation, after
    job.p, job.next_p = orders.p[min(operation, last)], orders.p[following] * (after > 0)
    job.next_machine = next_machine if after > 0 else nowhere
    job.second_machine = second_machine if after > 1 else nowhere


@inlined
def is_recorded(floor: Floor, number: int) -> bool:
    """Return whether the job's cost counts."""
    return floor.orders.first_recorded <= number < floor.orders.end_recorded


@inlined
def with_job(orders: Any, cost: float, number: int, finish: float) -> float:
    """Return the cost so far, combined with that of one more job that ends at `finish`."""
    more = job_cost(orders.power, orders.w[number], finish - orders.origin[number])
    return combined(orders.is_max, cost, more)


@inlined
def retire(floor: Floor, number: int, counts: bool) -> None:
    """Take a finished job out of the shop, and add its cost if it `counts`. It ends at `ready`."""
    state, job = floor.state[0], floor.jobs[number]
    if counts:
        state.cost = with_job(floor.orders, state.cost, number, job.ready)
        state.left -= 1
    state.present -= 1
    last = floor.present[job.place] = floor.present[state.present]
    floor.jobs[last].place = job.place


@inlined
def run(floor: Floor, index: int) -> None:
    """Add the machine to those that are running.

    Ties go by job, here and in active dispatching, so the numbers of machines never matter.
    """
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
def next_finish(floor: Floor) -> float:
    """Return when the first of the running machines will be free."""
    running = floor.state[0].running
    return floor.machines[floor.running[running - 1]].free if running else math.inf


@inlined
def first_to_end(floor: Floor) -> tuple[int, bool]:
    """Return the machine that could end an operation first, for active dispatching.

    Also return whether the next job must be let in before anything is decided.
    """
    earliest, end, first, index = math.inf, math.inf, 0, 0
    for other in range(len(floor.machines) - 1):
        machine = floor.machines[other]
        earliest = min(earliest, machine.soonest_start)
        if (machine.soonest_end < end) | ((machine.soonest_end == end) & (machine.job < first)):
            end, first, index = machine.soonest_end, machine.job, other
    arrival = floor.state[0].next_arrival
    return index, arrival < math.inf and (arrival <= earliest or floor.foresight)
