"""The neighbourhood of the annealing: random moves on the critical path of a costly job.

Only a change on such a path can lower the cost (van Laarhoven, Aarts and Lenstra 1992). A move puts
an operation ahead of those that hold it up on its machine. In a flexible shop, it may instead take
the operation to any of its machines, and to any place there between its job's neighbours.
"""

from typing import NamedTuple

from solvers.core.arrays import Ints
from solvers.core.compiled import as_int, borrowing
from solvers.core.rng import Rng, below, uniform
from solvers.jobshop.search import plan as plans
from solvers.jobshop.search.costing import Costing, costly_job
from solvers.jobshop.search.plan import NONE, SearchPlan
from solvers.jobshop.timing import Timing

_FURTHER = 0.4  # the chance that a move passes one more operation
_ANYWHERE = 0.65  # in a flexible shop, the share of moves that take an operation to any place
_OFF_PATH = 0.1  # the share of those that take any operation, critical or not


class Scratch(NamedTuple):
    """The working arrays of a move."""

    old: Ints  # the order before a move
    waits: Ints
    saved: Ints


class Move(NamedTuple):
    """A move of one operation to between `ahead` and `behind`, on the machine of `option`.

    The order changes from position `low` to position `high`.
    """

    mover: int
    option: int
    ahead: int
    behind: int
    low: int
    high: int


@borrowing
def draw_move(
    costing: Costing,
    plan: SearchPlan,
    timing: Timing | None,
    value: int,
    scratch: Scratch,
    rng: Rng,
) -> Move:
    """Draw a random move. Its mover is NONE if the draw gives no move.

    This also marks in `scratch.waits` what goes last in the new order.
    """
    end, path = costly_job(costing, plan.finish, value, rng), scratch.old
    if timing is not None:
        if costing.settles:
            end = costing.fixed[below(rng, len(costing.fixed))]
        if uniform(rng) < _ANYWHERE:
            mover = below(rng, len(plan.order))
            if uniform(rng) >= _OFF_PATH:
                mover = path[below(rng, _critical_path(plan, timing, end, as_int(1), path))]
            return _move_anywhere(plan, timing, mover, scratch.waits, rng)
    count = _critical_path(plan, timing, end, as_int(0), path)
    if count == 0:
        return Move(NONE, NONE, NONE, NONE, NONE, NONE)
    mover = path[below(rng, count)]
    passed = plan.ahead[mover]
    while uniform(rng) < _FURTHER and plans.is_held_up(plan, timing, passed):
        passed = plan.ahead[passed]
    low, high = plan.position[passed], plan.position[mover]
    is_possible = plans.mark_waiting(plan, mover, low, high, scratch.waits)
    option, ahead = plan.option[mover], plan.ahead[passed]
    return Move(mover if is_possible else NONE, option, ahead, passed, low, high)


@borrowing
def _move_anywhere(plan: SearchPlan, timing: Timing, mover: int, waits: Ints, rng: Rng) -> Move:
    """Draw a move of this operation to any of its machines, between its job's neighbours.

    Any such position keeps the order free of cycles.
    """
    options, count, now = timing.options, len(plan.order), plan.position[mover]
    option = options[mover] + below(rng, options[mover + 1] - options[mover])
    first = 0 if plan.earlier[mover] == NONE else plan.position[mover - 1] + 1
    is_last = mover + 1 == count or plan.earlier[mover + 1] == NONE
    last = count if is_last else plan.position[mover + 1]
    at = first + below(rng, last - first + 1)  # it goes before the one that is there
    ahead, behind = plans.neighbours(plan, timing, mover, option, at)
    if option == plan.option[mover] and ahead == plan.ahead[mover]:
        return Move(NONE, NONE, NONE, NONE, NONE, NONE)
    low, high = (at, now) if at <= now else (now, at - 1)
    for position in range(low, high + 1):
        waits[position] = (position == now) != (at <= now)
    return Move(mover, option, ahead, behind, low, high)


@borrowing
def _critical_path(
    plan: SearchPlan, timing: Timing | None, operation: int, whole_path: int, found: Ints
) -> int:
    """List a critical path to this operation in `found`, and return its length.

    With `whole_path` 0, only the operations that wait for their machine are listed.
    """
    count = 0
    while operation != NONE:
        is_held_up = plans.is_held_up(plan, timing, operation)
        found[count] = operation
        count += is_held_up | whole_path
        operation = plan.ahead[operation] if is_held_up else plan.earlier[operation]
    return count
