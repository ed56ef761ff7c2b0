"""The decisions of a plain job shop: a machine takes one of the jobs in its queue."""

import math
from typing import Any

from solvers.core.compiled import inlined
from solvers.core.spans import keep_loops_short
from solvers.jobshop.dispatching import steps
from solvers.jobshop.dispatching.floor import Floor


@inlined
def take(floor: Floor, number: int) -> None:
    """Start this job's operation as early as it can be."""
    state, job = floor.state[0], floor.jobs[number]
    machine = floor.machines[state.machine]
    steps.dequeue(floor, machine, number, job.p)
    machine.load -= job.p
    machine.free = job.ready = max(machine.free, job.ready) + job.p
    steps.note_placed(floor, job.operation)
    steps.step_on(floor, job)
    if job.operations_after < 0:
        steps.retire(floor, number, steps.is_recorded(floor, number))
    if floor.active:
        _find_soonest(floor, machine)
        if job.operations_after >= 0:
            _find_soonest(floor, floor.machines[_join(floor, number)])
    else:
        machine.job = number
        steps.run(floor, state.machine)


@inlined
def next_decision(floor: Floor) -> bool:
    """Run on to the next decision. Return False if the rule is unstable."""
    keep_loops_short()
    return _next_conflict(floor) if floor.active else _next_idle_machine(floor)


@inlined
def _join(floor: Floor, number: int) -> int:
    """Put a job into the queue of its next operation, and return that machine."""
    job = floor.jobs[number]
    index = floor.orders.machine[job.operation]
    steps.enqueue(floor, floor.machines[index], number, job.p)
    return index


@inlined
def _next_idle_machine(floor: Floor) -> bool:
    """Run on to the next idle machine that has a queue: non-delay dispatching.

    In a static shop, all that happens at one moment comes before any choice. In a stream, as is
    usual there, a machine chooses before its finished job moves on.
    """
    state, machines = floor.state[0], floor.machines
    while True:
        finish = steps.next_finish(floor)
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
            index = _join(floor, steps.admit(floor))
            if steps.is_unstable(floor):
                return False
        if machines[index].count and not machines[index].claimed:
            machines[index].claimed, floor.woken[state.woken] = 1, index
            state.woken += 1


@inlined
def _next_conflict(floor: Floor) -> bool:
    """Run on to the next conflict set of Giffler and Thompson (1960): active dispatching.

    Find the operation that could end first, and offer all that could start on its machine before
    then. A queue also holds the jobs that are on their way.
    """
    state, machines = floor.state[0], floor.machines
    while True:
        index, job_is_due = steps.first_to_end(floor)
        if not job_is_due:
            break
        _find_soonest(floor, machines[_join(floor, steps.admit(floor))])
        if steps.is_unstable(floor):
            return False
    machine = machines[index]
    end, first = machine.soonest_end, machine.job
    state.machine, state.now = index, machine.soonest_start
    state.candidates = at = machines[len(machines) - 1].queue
    for waiting in range(machine.queue, machine.queue + machine.count):
        number = floor.queues[at] = floor.queues[waiting]
        # Every job is written, and only a candidate is kept: this spares a branch.
        at += (max(machine.free, floor.jobs[number].ready) < end) | (number == first)
    state.count = at - state.candidates
    return True


@inlined
def _find_soonest(floor: Floor, machine: Any) -> None:
    """Note the soonest start and end in a machine's queue, and the job that ends then."""
    soonest_start, soonest_end, first = math.inf, math.inf, 0
    for at in range(machine.queue, machine.queue + machine.count):
        job = floor.jobs[floor.queues[at]]
        start = max(machine.free, job.ready)
        soonest_start = min(soonest_start, start)
        first = floor.queues[at] if start + job.p < soonest_end else first
        soonest_end = min(soonest_end, start + job.p)
    machine.soonest_start, machine.soonest_end, machine.job = soonest_start, soonest_end, first
