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
    optima: Floats
    values: Mapping[str, Floats]  # a row per run, a column per instance

    @classmethod
    def of(cls, split: SplitResult, methods: Mapping[str, Method]) -> "Scores":
        """Apply methods that draw no random numbers."""

        def costs(method: Method) -> Floats:
            solved = ((jobs, method.solve(jobs, 0)) for jobs in split.instances)
            return np.array([[s.value / jobs.value_scale for jobs, s in solved]], float)

        values = {name: costs(method) for name, method in methods.items()}
        # Where no optimum was proved, one of these may improve on the best value known.
        return cls(np.fmin.reduce(np.vstack([split.optima, *values.values()])), values)

    @classmethod
    def joined(cls, parts: Iterable["Scores"]) -> "Scores":
        every = list(parts)
        values = {
            name: np.hstack([part.values[name] for part in every]) for name in every[0].values
        }
        return cls(np.concatenate([part.optima for part in every]), values)

    def has(self, *names: str) -> bool:
        return all(name in self.values for name in names)

    def mean(self, name: str) -> Floats:
        return self.values[name].mean(axis=0)

    def total(self, name: str) -> float:
        return float(self.mean(name).sum())

    def measures(self, name: str) -> Measures:
        return measure(self.values[name], self.optima)

    def mado(self, name: str) -> float:
        return self.measures(name).mado

    def compare(self, a: str, b: str) -> Comparison:
        return compare(self.mean(a), self.mean(b))


def first_cells(
    results: Sequence[CellResult], studies: Sequence[str], slot: Callable[[CellResult], Slot | None]
) -> dict[Slot, CellResult]:
    """The cell for each place in a table. Overrides can leave a place without one, or sweep it
    into several, of which the first counts."""
    cells: dict[Slot, CellResult] = {}
    for result in results:
        if result.cell.part in studies and (place := slot(result)) is not None:
            cells.setdefault(place, result)
    return {place: result for place, result in cells.items() if result.measures("test")}


def given(program: str | None) -> Method:
    return make_method("single", "rule", {"rule": program})


def classic(*names: str) -> dict[str, Method]:
    return {name: make_method("single", name.lower(), {}) for name in names}


def ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else np.nan
