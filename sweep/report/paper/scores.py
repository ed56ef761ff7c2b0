"""Several methods' results on the same instances."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from solvers.core.arrays import Floats
from sweep.methods.catalogue import make_method
from sweep.methods.method import Method
from sweep.results.cells import CellResult, SplitResult
from sweep.results.measures import Measures, measure
from sweep.results.statistics import Comparison, compare

RULES = ("EDD", "SPT", "MON")

Slot = TypeVar("Slot", bound=Hashable)


@dataclass(frozen=True)
class Scores:
    """Each method's values by run and instance, beside the optima."""

    optima: Floats
    values: Mapping[str, Floats]  # a row per run, a column per instance

    @classmethod
    def of(cls, split: SplitResult, methods: Mapping[str, Method]) -> "Scores":
        """Score methods that draw no random numbers, by applying them to a split."""

        def costs(method: Method) -> Floats:
            solved = ((jobs, method.solve(jobs, 0)) for jobs in split.instances)
            return np.array([[s.value / jobs.value_scale for jobs, s in solved]], float)

        values = {name: costs(method) for name, method in methods.items()}
        # Where no optimum was proved, one of these may improve on the best value known.
        return cls(np.fmin.reduce(np.vstack([split.optima, *values.values()])), values)

    @classmethod
    def joined(cls, parts: Iterable["Scores"]) -> "Scores":
        """Put the scores on several sets of instances side by side."""
        every = list(parts)
        values = {
            name: np.hstack([part.values[name] for part in every]) for name in every[0].values
        }
        return cls(np.concatenate([part.optima for part in every]), values)

    def has(self, *names: str) -> bool:
        """Return whether all of these methods have values."""
        return all(name in self.values for name in names)

    def mean(self, name: str) -> Floats:
        """Return a method's mean over its runs, for each instance."""
        return self.values[name].mean(axis=0)

    def total(self, name: str) -> float:
        """Sum a method's mean values over the instances."""
        return float(self.mean(name).sum())

    def measures(self, name: str) -> Measures:
        """Return a method's measures against the optima."""
        return measure(self.values[name], self.optima)

    def mado(self, name: str) -> float:
        """Return a method's mean absolute deviation from the optimum."""
        return self.measures(name).mado

    def compare(self, a: str, b: str) -> Comparison:
        """Compare two methods, instance by instance."""
        return compare(self.mean(a), self.mean(b))


def first_cells(
    results: Sequence[CellResult], studies: Sequence[str], slot: Callable[[CellResult], Slot | None]
) -> dict[Slot, CellResult]:
    """Find the cell for each place in a table.

    Overrides can leave a place without one, or sweep it into several, of which the first counts.
    """
    cells: dict[Slot, CellResult] = {}
    for result in results:
        if result.cell.part in studies and (place := slot(result)) is not None:
            cells.setdefault(place, result)
    return {place: result for place, result in cells.items() if result.measures("test")}


def given(program: str | None) -> Method:
    """Make the method that applies this program on one machine."""
    return make_method("single", "rule", {"rule": program})


def classic(*names: str) -> dict[str, Method]:
    """Make the named hand-made rules for one machine."""
    return {name: make_method("single", name.lower(), {}) for name in names}


def ratio(numerator: float, denominator: float) -> float:
    """Return the quotient, or NaN for a denominator of 0."""
    return numerator / denominator if denominator else np.nan
