"""What looking ahead needs on one machine."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.lookahead import Finish, Orders, Pass
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of, total_tardiness

_MOST_SIFTED = 64


def decisions_of(instance: SingleInstance, finish: Finish) -> Orders:
    """Return the decisions of the rule that `finish` follows, as `look_ahead` needs them."""
    value, solution = partial(total_tardiness, instance), partial(solution_of, instance)
    return Orders(finish, value, solution, _sieve(instance))


def fixed_order(order: Ints) -> Finish:
    """Return a function that completes a partial sequence with the other jobs in this order."""
    return lambda begun, _: Pass(np.append(begun, order[np.isin(order, begun, invert=True)]))


def _sieve(instance: SingleInstance) -> Callable[[Ints], Ints]:
    """Return a function that drops the dominated jobs from a ranking."""
    rank, total = np.argsort(instance.tie_order), instance.p.sum()

    def undominated(left: Ints) -> Ints:
        # Emmons's rule: no job need go before a shorter one that is no lighter, and is due no
        # later than its modified due date.
        first = left[:_MOST_SIFTED, None]
        now = total - instance.p[left].sum()
        modified = np.maximum(instance.d[first], now + instance.p[first])
        better = (rank[left] < rank[first]) & (instance.d[left] <= modified)
        if instance.weighted:
            better &= instance.w[left] >= instance.w[first]
        return first[~better.any(axis=1), 0]

    return undominated
