"""The decisions of a static flexible shop: each places one operation on one of its machines.

This is Giffler and Thompson's algorithm on pairs of the two, which are the options. An operation
whose turn has come in its job waits in the queues of all its machines. The pair that could end
first sets a time and a machine. The candidates are the pairs that could start there before then,
and the other options of that first pair's operation.
"""

import math
from typing import Any

from solvers.core.compiled import inlined, subkernel
from solvers.jobshop.dispatching import steps
from solvers.jobshop.dispatching.floor import BY_RULE, Floor
from solvers.jobshop.dispatching.orders import Bookings
from solvers.jobshop.timing import IDLE, setup_time, start_and_end

# Of a longer queue, a decision sees only a sample of about this size. Otherwise a pass would take
# minutes for 100,000 operations that are released at once.
_LONGEST_SEEN_WHOLE, _SAMPLE = 256, 48


@inlined
def begin(floor: Floor) -> None:
    """Empty the shop."""
    steps.begin(floor)
    for index in range(len(floor.machines) - 1):
        machine = floor.machines[index]
        machine.family, machine.booking = IDLE, floor.orders.bookings.first[index]


@inlined
def slot(floor: Floor, option: int) -> tuple[float, float, int, int]:
    """Return the pair's start, end and set-up if it were placed now, and the booking after it."""
    options, bookings = floor.orders.options, floor.orders.bookings
    index, job = options.machine[option], floor.jobs[options.job[option]]
    machine = floor.machines[index]
    if not bookings.is_open:
        return _first_gap(bookings, machine, job, option)
    setup = setup_time(bookings.timing, index, machine.family, job.operation)
    start = max(machine.free + setup, job.ready)
    return start, start + options.p[option], setup, machine.booking


@subkernel
def _first_gap(
    bookings: Bookings, machine: Any, job: Any, option: int
) -> tuple[float, float, int, int]:
    """Return the pair's `slot` on a machine that has downtime or bookings.

    The pair goes before a booking only if that can still be set up and start on time.
    """
    timing, free, family, booking = bookings.timing, machine.free, machine.family, machine.booking
    index, p = timing.machine[option], timing.p[option]
    while True:
        setup = setup_time(timing, index, family, job.operation)
        start, end = start_and_end(timing, index, free, setup, job.ready, p)
        if booking == bookings.first[index + 1]:
            return start, end, setup, booking
        booked = bookings.operation[booking]
        due = float(bookings.start[booked])
        if start < due and end <= due:
            change = setup_time(timing, index, timing.family[job.operation], booked)
            if start_and_end(timing, index, end, change, due, change)[0] == due:
                return start, end, setup, booking
        free, family, booking = float(bookings.end[booked]), timing.family[booked], booking + 1


@inlined
def take(floor: Floor, option: int) -> None:
    """Place the pair as early as it can be."""
    options, timing = floor.orders.options, floor.orders.bookings.timing
    number, index = options.job[option], options.machine[option]
    job, machine = floor.jobs[number], floor.machines[index]
    operation = job.operation
    floor.starts[operation], job.ready, _, machine.booking = slot(floor, option)
    if index != timing.outside:
        machine.free, machine.family = job.ready, timing.family[operation]
    floor.chosen[operation] = option
    steps.note_placed(floor, operation)
    for each in range(options.first[operation], options.first[operation + 1]):
        other = floor.machines[options.machine[each]]
        steps.dequeue(floor, other, each, options.share[each] * options.p[each])
        # Its soonest start may be this pair's too, which matters only while jobs are to come.
        if each in (option, other.job) or floor.state[0].next_arrival < math.inf:
            _find_soonest(floor, other)
    steps.add_load(floor, options, job.operation, -1.0)
    steps.step_on(floor, job)
    _join(floor, number)


@inlined
def _join(floor: Floor, number: int) -> None:
    """Put the job's next operation that is not settled into its queues, or let the job go."""
    options, bookings, job = floor.orders.options, floor.orders.bookings, floor.jobs[number]
    while job.operations_after >= 0:
        lag = bookings.timing.lag_before[job.operation]
        job.work_left -= lag
        job.ready = max(job.ready + lag, bookings.timing.release[job.operation])
        if bookings.end[job.operation] < 0:
            for option in range(options.first[job.operation], options.first[job.operation + 1]):
                machine = floor.machines[options.machine[option]]
                steps.enqueue(floor, machine, option, options.share[option] * options.p[option])
                _compare_with_soonest(floor, machine, option)
            return
        job.ready = bookings.end[job.operation]
        steps.add_load(floor, options, job.operation, -1.0)
        steps.step_on(floor, job)
    steps.retire(floor, number, steps.is_recorded(floor, number))


@inlined
def _seen(floor: Floor, machine: Any) -> range:
    """Return the places in a queue that this decision looks at: all, or a sample that changes."""
    step = machine.count // _SAMPLE if machine.count > _LONGEST_SEEN_WHOLE else 1
    return range(machine.queue + floor.state[0].placed % step, machine.queue + machine.count, step)


@inlined
def _find_soonest(floor: Floor, machine: Any) -> None:
    machine.soonest_start = machine.soonest_end = math.inf
    for at in _seen(floor, machine):
        _compare_with_soonest(floor, machine, floor.queues[at])


@inlined
def _compare_with_soonest(floor: Floor, machine: Any, option: int) -> None:
    start, end, _, _ = slot(floor, option)
    machine.soonest_start = min(machine.soonest_start, start)
    if end < machine.soonest_end or (end == machine.soonest_end and option < machine.job):
        machine.soonest_end, machine.job = end, option


@inlined
def next_decision(floor: Floor) -> bool:
    """Run on to the next decision. Return False if all that was left to place was settled."""
    state, orders = floor.state[0], floor.orders
    while True:
        index, job_is_due = steps.first_to_end(floor)
        if not job_is_due:
            break
        number = steps.admit(floor)
        for operation in range(orders.first[number], orders.first[number + 1]):
            floor.jobs[number].work_left += orders.bookings.timing.lag_before[operation]
        _join(floor, number)
    if state.left == 0:
        return False
    state.machine, state.count, state.now = index, 0, math.inf
    state.candidates = floor.machines[len(floor.machines) - 1].queue
    machine = floor.machines[index]
    # Outside, operations do not compete.
    until = -math.inf if index == orders.bookings.timing.outside else machine.soonest_end
    has_first = False
    for at in _seen(floor, machine):
        option = floor.queues[at]
        has_first |= option == machine.job
        start, end, _, _ = slot(floor, option)
        if start < until or option == machine.job:
            if floor.routing == BY_RULE:
                _offer(floor, option, start)
            elif end <= _earliest_end(floor, option):
                if not floor.waits and start < state.now:
                    state.count = 0
                if floor.waits or start <= state.now:
                    _offer(floor, option, start)
    if floor.routing == BY_RULE:
        operation = floor.jobs[orders.options.job[machine.job]].operation
        for option in range(orders.options.first[operation], orders.options.first[operation + 1]):
            if option != machine.job or not has_first:
                _offer(floor, option, slot(floor, option)[0])
    elif state.count == 0:  # the sample had nothing to offer
        _offer(floor, machine.job, slot(floor, machine.job)[0])
    return True


@inlined
def _offer(floor: Floor, option: int, start: float) -> None:
    state = floor.state[0]
    floor.queues[state.candidates + state.count] = option
    state.count, state.now = state.count + 1, min(state.now, start)


@inlined
def _earliest_end(floor: Floor, option: int) -> float:
    """Return the earliest end of this pair's operation, on any of its machines."""
    options, earliest = floor.orders.options, math.inf
    operation = floor.jobs[options.job[option]].operation
    for each in range(options.first[operation], options.first[operation + 1]):
        earliest = min(earliest, slot(floor, each)[1])
    return earliest
