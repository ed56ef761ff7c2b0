"""A Lagrangian lower bound for every subproblem of an instance.

Let each job pay for the time that it occupies. Its floor is the least that tardiness and payment
can come to, wherever it runs. Any jobs that fill an interval pay exactly that interval's price, so
their tardiness is at least the sum of their floors less that price. This holds for any prices.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.compiled import subkernel
from solvers.single.instance import SingleInstance
from solvers.single.prices import time_prices

MAX_JOBS = 10_000
_PRECISION = 0.003
_MOST_CELLS, _MOST_KNOTS = 512, 8192


class Bound(NamedTuple):
    """Each job's least cost under the prices, and the price of time up to each knot."""

    floors: Floats  # In tie order.
    paid: Floats  # The price of all time up to each knot; linear between the knots.
    spacing: float


NO_BOUND = Bound(np.empty(0), np.empty(0), 1.0)


def priced_bound(instance: SingleInstance, weights: Ints, deadline: float) -> Bound:
    """Find prices on machine time, and the bound that they give."""
    n, horizon = instance.n, float(instance.p.sum())
    cells, knots = min(n // 3 + 2, _MOST_CELLS), min(4 * n, _MOST_KNOTS)
    lengths = instance.p.astype(float)
    midpoints_due = instance.d - lengths / 2
    precision = _PRECISION * weights.mean()
    prices = time_prices(lengths, weights / lengths, midpoints_due, cells, precision, deadline)
    # Prices hold at the middle of their cells. The line through them goes on past both ends.
    prices = np.pad(np.minimum(prices, weights.sum()), 1, "reflect", reflect_type="odd")
    middles = (np.arange(-1, cells + 1) + 0.5) / cells
    rates = np.interp((np.arange(knots + 1) + 0.5) / knots, middles, prices)
    spacing = horizon / knots
    times, paid = spacing * np.arange(knots + 2), spacing * np.cumsum(np.append(0, rates))

    floors = np.empty(n)
    for i, job in enumerate(instance.tie_order):
        if seconds_left(deadline) == 0:
            return NO_BOUND
        p, d = float(instance.p[job]), float(instance.d[job])
        # The total is linear between these finishing times, so its least is at one of them.
        finish = np.clip(np.concatenate([times, times + p, [d]]), p, horizon)
        payment = np.interp(finish, times, paid) - np.interp(finish - p, times, paid)
        floors[i] = (weights[job] * np.maximum(finish - d, 0) + payment).min()
    rounding = 1e-14 * weights.sum() * (horizon + np.abs(instance.d).max())
    return Bound(floors - rounding, paid, spacing)


@subkernel
def paid_by(bound: Bound, time: int) -> float:
    """Return the price of all machine time up to this moment."""
    knot = int(time / bound.spacing)
    return bound.paid[knot] + (time / bound.spacing - knot) * (
        bound.paid[knot + 1] - bound.paid[knot]
    )
