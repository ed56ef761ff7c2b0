"""A schedule as a search holds it, and the changes that it can undergo."""

from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.compiled import as_int, borrowing, subkernel
from solvers.jobshop.instance import NO_MACHINE, JobShopInstance
from solvers.jobshop.schedule import placement
from solvers.jobshop.timing import IDLE, Timing, setup_time, start_and_end, timing_of

NONE = -1


class SearchPlan(NamedTuple):
    """A schedule as linked lists of operations, with their times.

    All arrays but `order` are by operation. Some have a spare last entry, which the index NONE
    picks.
    """

    order: Ints  # every operation comes after all that it waits for
    position: Ints
    ahead: Ints  # the operation before it on its machine
    behind: Ints
    finish: Ints  # its last entry is 0
    p: Ints
    release: Ints
    earlier: Ints  # the operation before it in its job
    # Unless the shop is plain. Its order is then kept sorted by `finish`.
    option: Ints
    setup: Ints
    timing: Timing = cast("Timing", None)


def plan_of(instance: JobShopInstance, sequence: Ints, machines: Ints | None) -> SearchPlan:
    """Return the plan that places the operations in this order, on these machines."""
    placed, timing = placement(instance, sequence, machines), timing_of(instance)
    machine, order = instance.machine[placed.option], sequence.astype(np.int64)
    by_machine = order[np.argsort(machine[order], kind="stable")]
    follows = (np.diff(machine[by_machine]) == 0) & (machine[by_machine[1:]] != NO_MACHINE)
    ahead, behind = np.full((2, instance.operations + 1), NONE)
    ahead[by_machine[1:][follows]] = by_machine[:-1][follows]
    behind[by_machine[:-1][follows]] = by_machine[1:][follows]
    if not instance.is_plain:
        order = order[np.argsort(placed.finish[order], kind="stable")]
    plan = SearchPlan(
        *(order, np.argsort(order), ahead, behind),
        finish=np.append(placed.finish, 0),
        p=instance.p[placed.option],
        release=timing.release,
        earlier=timing.earlier,
        option=placed.option,
        setup=placed.setup,
    )
    return plan if instance.is_plain else plan._replace(timing=timing)


@borrowing
def job_ready(plan: SearchPlan, timing: Timing | None, operation: Any) -> int:
    """Return when the operation's job would let it start."""
    ready = plan.finish[plan.earlier[operation]]
    if timing is not None:
        ready += timing.lag_before[operation]
    return max(ready, plan.release[operation])


@borrowing
def is_held_up(plan: SearchPlan, timing: Timing | None, operation: int) -> bool:
    """Return whether the operation waits for the one before it on its machine."""
    ahead, ready = plan.ahead[operation], job_ready(plan, timing, operation)
    if ahead == NONE:
        return False
    if timing is not None:
        machine = timing.machine[plan.option[operation]]
        unhindered = start_and_end(timing, machine, ready, as_int(0), ready, plan.p[operation])
        return plan.finish[operation] > unhindered[1]
    return plan.finish[operation] - plan.p[operation] > ready


@borrowing
def times_of(plan: SearchPlan, timing: Timing, operation: int) -> tuple[int, int]:
    """Return the start and the end that follow from all that the operation waits for."""
    machine, free = timing.machine[plan.option[operation]], plan.finish[plan.ahead[operation]]
    ready = job_ready(plan, timing, operation)
    return start_and_end(timing, machine, free, plan.setup[operation], ready, plan.p[operation])


@borrowing
def mark_waiting(plan: SearchPlan, mover: int, low: int, high: int, waits: Ints) -> bool:
    """Mark in `waits` the positions whose operations wait for the one at `low`.

    Return False if the mover's job does too, since the move would then make a cycle.
    """
    waits[low], waits[high] = 1, 0
    for at in range(low + 1, high + 1):
        operation = plan.order[at]
        waits[at] = 0
        for other in (plan.earlier[operation], NONE if at == high else plan.ahead[operation]):
            if other != NONE and plan.position[other] >= low and waits[plan.position[other]]:
                waits[at] = 1
    return waits[plan.position[mover]] == 0


@borrowing
def reorder(plan: SearchPlan, old: Ints, low: int, high: int, waits: Ints) -> None:
    """Rewrite the order from `old`, so that what is marked in `waits` goes after what is not."""
    to = low
    for waiting in range(2):
        for at in range(low, high + 1):
            if waits[at] == waiting:
                plan.order[to], plan.position[old[at]] = old[at], to
                to += 1


@borrowing
def relink(
    plan: SearchPlan, timing: Timing | None, mover: int, option: int, ahead: int, behind: int
) -> int:
    """Put the mover between two operations of this option's machine.

    Returns how much longer that makes the work and set-ups of all machines together.
    """
    left_behind, longer = plan.behind[mover], 0
    plan.behind[plan.ahead[mover]] = left_behind
    plan.ahead[left_behind] = plan.ahead[mover]
    plan.ahead[mover], plan.behind[mover] = ahead, behind
    plan.behind[ahead] = plan.ahead[behind] = mover
    if timing is not None:
        longer = timing.p[option] - plan.p[mover]
        plan.option[mover], plan.p[mover] = option, timing.p[option]
        for operation in mover, behind, left_behind:
            if operation != NONE:
                before, machine = plan.ahead[operation], timing.machine[plan.option[operation]]
                family = IDLE if before == NONE else timing.family[before]
                setup = setup_time(timing, machine, family, operation)
                longer, plan.setup[operation] = longer + setup - plan.setup[operation], setup
    return longer


@borrowing
def neighbours(
    plan: SearchPlan, timing: Timing, mover: int, option: int, at: int
) -> tuple[int, int]:
    """Return the operations before and from position `at` on this option's machine."""
    machine = timing.machine[option]
    if machine == timing.outside:
        return NONE, NONE
    for before in range(at - 1, -1, -1):
        ahead = plan.order[before]
        if ahead != mover and timing.machine[plan.option[ahead]] == machine:
            behind = plan.behind[ahead]
            return ahead, plan.behind[mover] if behind == mover else behind
    for after in range(at, len(plan.order)):
        behind = plan.order[after]
        if behind != mover and timing.machine[plan.option[behind]] == machine:
            return NONE, behind
    return NONE, NONE


@partial(subkernel, _nrt=False)  # on its own, its loop keeps all that it needs in registers
def retime(plan: SearchPlan, timing: Timing | None, low: int, saved: Ints) -> None:
    """Work out the finishing times from a position on, and save the old ones by position."""
    finish = plan.finish
    if timing is not None and len(timing.down_from):
        for at in range(low, len(plan.order)):
            saved[at] = finish[plan.order[at]]
            finish[plan.order[at]] = times_of(plan, timing, plan.order[at])[1]
        return
    for at in range(low, len(plan.order)):
        # Unsigned indices spare Numba's check for negative ones.
        operation = np.uint64(plan.order[np.uint64(at)])
        saved[np.uint64(at)] = finish[operation]
        free = finish[plan.ahead[operation]]
        if timing is not None:
            free += plan.setup[operation]
        finish[operation] = max(free, job_ready(plan, timing, operation)) + plan.p[operation]


@borrowing
def sort_by_finish(plan: SearchPlan) -> None:
    """Sort the order by finishing time.

    Insertion sort suits, because little is out of place and equals must keep their order.
    """
    for at in range(1, len(plan.order)):
        operation, to = plan.order[at], at
        while to and plan.finish[plan.order[to - 1]] > plan.finish[operation]:
            plan.order[to] = plan.order[to - 1]
            plan.position[plan.order[to]] = to
            to -= 1
        plan.order[to], plan.position[operation] = operation, to
