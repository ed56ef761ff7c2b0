"""One pass of dynasearch: the best set of swaps and insertions whose blocks do not overlap."""

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import expired
from solvers.core.compiled import subkernel
from solvers.single.search.moves import (
    COST,
    FINISH,
    P,
    cost_at,
    move,
    swap,
    swap_bound,
    swap_change,
)

_STAY, _SWAP, _TO_END, _TO_FRONT = range(4)
# The rows of a plan. For the positions up to each column: the least change in cost, and the start
# and kind of the last move. RELIEF is the change so far from taking this column's job out.
_LEAST, _FIRST, _KIND, _RELIEF = range(4)


def new_plan(n: int) -> Ints:
    """Make the working array of one pass over n jobs."""
    return np.zeros((_RELIEF + 1, n + 1), np.int64)


@subkernel
def improve(profile: Ints, plan: Ints, deadline: float) -> int:
    """Make the best set of independent moves, and return their gain.

    Past the deadline, later positions stay as they are.
    """
    end = 0
    while end < profile.shape[1] - 1 and not (end % 128 == 127 and expired(deadline)):
        end += 1
        _plan_block(profile, plan, end)
    last = end
    while last > 0:
        first, kind = plan[_FIRST, last], plan[_KIND, last]
        if kind == _SWAP:
            swap(profile, first, last)
        elif kind == _TO_END:
            move(profile, first, last)
        elif kind == _TO_FRONT:
            move(profile, last, first)
        last = first - 1
    return -plan[_LEAST, end]


@subkernel
def _plan_block(profile: Ints, plan: Ints, last: int) -> None:
    """Choose the best move whose block ends at `last`: one step of the dynamic programme."""
    finish, length = profile[FINISH, last], profile[P, last]
    last_cost = cost_at(profile, last, finish)
    least, best_first, kind = plan[_LEAST, last - 1], last, _STAY
    plan[_RELIEF, last] = delay = -last_cost
    # A block that ends in a job on time gains no more than the same block without that job.
    for first in range(last - 1 if last_cost else 0, 0, -1):
        at, before = np.uint64(first), np.uint64(first - 1)
        earlier = plan[_LEAST, before]

        plan[_RELIEF, at] += cost_at(profile, last, finish - profile[P, at]) - last_cost
        change = earlier + plan[_RELIEF, at] + cost_at(profile, first, finish)
        if change < least:
            least, best_first, kind = change, first, _TO_END

        delay += cost_at(profile, first, profile[FINISH, at] + length)
        delay -= profile[COST, at] - profile[COST, before]
        change = earlier + delay + cost_at(profile, last, profile[FINISH, before] + length)
        if change < least:
            least, best_first, kind = change, first, _TO_FRONT

        if earlier + swap_bound(profile, first, last) < least:
            change = earlier + swap_change(profile, first, last)
            if change < least:
                least, best_first, kind = change, first, _SWAP
    plan[_LEAST, last], plan[_FIRST, last], plan[_KIND, last] = least, best_first, kind
