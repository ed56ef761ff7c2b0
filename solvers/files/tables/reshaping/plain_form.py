"""Building a grid in the plain form from the rows of others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solvers.files.grid import Cell, Grid, Row
from solvers.files.limits import check_job_count


class Reshaped(NamedTuple):
    """A grid in the plain form, and the sources of the grids that it replaces."""

    grid: Grid
    sources: set[str]


@dataclass
class PlainForm:
    """A grid that is being built. Messages will name each row by the place that it came from."""

    model: Grid
    titles: Sequence[str]
    rows: list[Row] = field(default_factory=list)
    origins: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, row: Sequence[Cell], origin: str) -> None:
        """Add a row, with the place that it came from."""
        self.rows.append(row)
        self.origins.append(origin)
        check_job_count(self.model.source, len(self.rows))

    def replacing(self, *sources: str) -> Reshaped:
        """Return the finished grid, as the replacement of the grids with these sources."""
        grid = replace(
            self.model,
            rows=[self.titles, *self.rows],
            kind="sheet",
            across=False,
            origins=["the headings", *self.origins],
            notes=(*self.model.notes, *self.notes),
            warnings=(*self.model.warnings, *self.warnings),
        )
        return Reshaped(grid, set(sources))
