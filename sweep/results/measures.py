"""The paper's measures of how far values lie from the optima."""

from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats


class Measures(NamedTuple):
    """How far a method's values lie from the optima.

    Relative measures are percentages, over the instances whose optimum is not 0.
    """

    instances: int
    optimal_count: float
    mado: float
    mrdo: float
    max_rdo: float
    total_gap: float
    zero_optima: int
    zero_optima_missed: float


def mado(values: Floats, optima: Floats) -> Floats:
    """Compute the mean absolute deviation from the optima, for each row of values."""
    return np.mean(_excess(values, optima), axis=-1)


def measure(values: Floats, optima: Floats) -> Measures:
    """Compute all the measures of these values against the optima.

    `values` has a column per instance. With a row per run, each measure is a mean over runs.
    """
    excess = _excess(np.atleast_2d(values), optima)
    sizes = np.abs(optima)  # a user's costs may be negative
    positive = (sizes > 0) & (sizes < np.inf)
    mrdo = max_rdo = total_gap = np.nan
    if positive.any():
        relative = 100 * excess[:, positive] / sizes[positive]
        mrdo, max_rdo = relative.mean(), relative.max(axis=1).mean()
        total_gap = 100 * excess[:, positive].sum(axis=1).mean() / sizes[positive].sum()
    return Measures(
        instances=len(optima),
        optimal_count=float((excess == 0).sum(axis=1).mean()),
        mado=float(np.mean(mado(values, optima))),
        mrdo=float(mrdo),
        max_rdo=float(max_rdo),
        total_gap=float(total_gap),
        zero_optima=int((optima == 0).sum()),
        zero_optima_missed=float((excess[:, optima == 0] > 0).sum(axis=1).mean()),
    )


def _excess(values: Floats, optima: Floats) -> Floats:
    """Subtract the optima from the values.

    An unstable rule's value is infinite, and so is its excess where no rule is stable.
    """
    return values - np.where(np.isinf(optima), 0, optima)
