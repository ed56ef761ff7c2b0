"""Ways to put cells side by side."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from more_itertools import map_reduce

from solvers.core.arrays import Floats
from sweep.results.cells import CellResult, tested_on

Item = TypeVar("Item")


def by_test_set(results: Iterable[CellResult]) -> list[list[CellResult]]:
    """Groups of cells that were tested on the same instances, in the same order."""
    return list(map_reduce(results, tested_on).values())


def tested(result: CellResult) -> Floats:
    """One value for each test instance: the selected run's, or the mean over the runs."""
    return result.standing("test").mean(axis=0)


def spaced(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many of the items, evenly spaced from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[place] for place in places.round().astype(int)]
