"""Ways to put cells side by side."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from more_itertools import map_reduce

from solvers.core.arrays import Floats
from sweep.results.cells import CellResult

Item = TypeVar("Item")


_CLASS_WIDTH = 0.2


def by_test_set(results: Iterable[CellResult]) -> list[list[CellResult]]:
    """Groups of cells that were tested on the same instances, in the same order."""

    def test_set(result: CellResult) -> tuple[str, ...]:
        return tuple(jobs.fingerprint for jobs in result.cell.splits.test)

    return list(map_reduce(results, test_set).values())


def tested(result: CellResult) -> Floats:
    """One value for each test instance: the selected run's, or the mean over the runs."""
    return result.standing("test").mean(axis=0)


def class_of(jobs: Any) -> tuple[float, float]:
    """T and R. Those of a list from a file are estimated from its due dates."""
    if jobs.T is not None and jobs.R is not None:
        return jobs.T, jobs.R
    shares = jobs.d / max(jobs.p.sum(), 1)
    estimates = np.clip([1 - shares.mean(), np.ptp(shares)], 0, 2)
    T, R = np.round(np.round(estimates / _CLASS_WIDTH) * _CLASS_WIDTH, 1).tolist()
    return T, R


def spaced(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many of the items, evenly spaced from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[place] for place in places.round().astype(int)]
