"""Sequences of jobs and what they cost."""

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance


def solution_of(
    instance: SingleInstance, sequence: Ints, optimal: bool = False, evaluations: int = 1
) -> Solution:
    """Return the solution with this sequence. It counts as optimal if it costs nothing."""
    cost = total_tardiness(instance, sequence)
    return Solution(sequence, cost, optimal or cost == 0, evaluations)


def total_tardiness(instance: SingleInstance, sequence: Ints) -> int:
    """Return the total weighted tardiness of the jobs in this order."""
    lateness = np.cumsum(instance.p[sequence]) - instance.d[sequence]
    return int(np.maximum(lateness, 0) @ instance.w[sequence])


def order_by(instance: SingleInstance, keys: Ints | Floats) -> Ints:
    """Return the jobs in non-decreasing order of their keys. NaN counts as +infinity."""
    if keys.dtype.kind == "f":
        keys = np.where(np.isnan(keys), np.inf, keys)
    return instance.tie_order[np.argsort(keys[instance.tie_order], kind="stable")]
