"""What a unit of machine time is worth at each moment.

If jobs could be cut into pieces, scheduling would be a transport problem: work flows to cells of
time, and pays w / p for each unit of time by which it is late. The prices are that problem's dual
solution. It is smoothed (entropic regularisation) and solved by Newton's method, with ever less
smoothing. Prices only guide: poor ones cost time or quality, and never correctness.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from solvers.core.arrays import Floats
from solvers.core.clock import seconds_left

_NEWTON_STEPS = 12  # For each level of smoothing.
_HALVINGS = 12
_BALANCED = 0.02  # The mean error in the load of a cell.


def time_prices(
    work: Floats, rate: Floats, due: Floats, cells: int, precision: float, deadline: float
) -> Floats:
    """Return a price for each of `cells` equal parts of the horizon, to within about `precision`.

    Each lot of work pays its rate for the time by which it runs after it is due.
    """
    width = work.sum() / cells
    late = np.maximum(width * np.arange(1, cells + 1) - due[:, None], 0)  # At the end of each cell.
    costs = rate[:, None] * np.where(late > width, late - width / 2, late**2 / (2 * width))
    prices, smoothing = np.zeros(cells), (work * rate).sum() / 8
    # On matrices this small, threads only get in each other's way, and they change the rounding.
    with threadpool_limits(1, "blas"):
        while smoothing > precision:
            prices = _balance(costs, work / width, prices, smoothing, deadline)
            smoothing /= 2
    return prices - prices.min()


def _balance(
    costs: Floats, work: Floats, prices: Floats, smoothing: float, deadline: float
) -> Floats:
    """Change the prices until each cell draws one unit of work."""

    def respond(prices: Floats) -> tuple[float, Floats]:
        """Return the dual objective, and the share of each lot that goes to each cell."""
        totals = costs + prices
        least = totals.min(axis=1, keepdims=True)
        appeal = np.exp(np.maximum((least - totals) / smoothing, -40))
        whole = appeal.sum(axis=1, keepdims=True)
        return work @ (least - smoothing * np.log(whole))[:, 0] - prices.sum(), appeal / whole

    if seconds_left(deadline) == 0:
        return prices
    value, shares = respond(prices)
    for _ in range(_NEWTON_STEPS):
        load = work @ shares
        if np.abs(load - 1).mean() < _BALANCED:
            break
        curvature = np.diag(load + 1e-4) - (shares.T * work) @ shares
        step = smoothing * np.linalg.solve(curvature, load - 1)
        for _ in range(_HALVINGS):
            if seconds_left(deadline) == 0:
                return prices
            new_value, shares = respond(prices + step)
            if new_value > value:
                break
            step /= 2
        else:
            break
        prices, value = prices + step, new_value
    return prices
