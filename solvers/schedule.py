"""Sequences of jobs and what they cost."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.instance import Instance


@dataclass(frozen=True, eq=False)
class Solution:
    """Job indices in processing order. `optimal` is true only when that is proved."""

    sequence: Ints
    total_tardiness: int
    optimal: bool = False
    evaluations: int = 1

    @classmethod
    def of(
        cls, instance: Instance, sequence: Ints, optimal: bool = False, evaluations: int = 1
    ) -> "Solution":
        cost = total_tardiness(instance, sequence)
        return cls(sequence, cost, optimal or cost == 0, evaluations)


def total_tardiness(instance: Instance, sequence: Ints) -> int:
    lateness = np.cumsum(instance.p[sequence]) - instance.d[sequence]
    return int(np.maximum(lateness, 0) @ instance.w[sequence])


def order_by(instance: Instance, keys: Ints | Floats) -> Ints:
    """Jobs in non-decreasing order of their keys. NaN counts as +infinity."""
    if keys.dtype.kind == "f":
        keys = np.where(np.isnan(keys), np.inf, keys)
    return instance.tie_order[np.argsort(keys[instance.tie_order], kind="stable")]
