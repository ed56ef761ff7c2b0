"""What every kind of file is turned into: a grid of cells, and then tables of jobs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from itertools import zip_longest
from typing import Literal

from solvers.core.errors import InputError

Cell = str | int | float | date | time | timedelta
Row = Sequence[Cell]

_STARTS_AS_NUMBER = re.compile(r"[-+−(]?[.,]?\d")


def text_of(cell: Cell) -> str:
    """Spreadsheets store job 7 as 7.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def is_value(cell: Cell) -> bool:
    """Whether a cell holds something like a number or a date, as opposed to words or nothing."""
    return not isinstance(cell, str) or cell.isdecimal() or bool(_STARTS_AS_NUMBER.match(cell))


def cell_at(row: Row, index: int) -> Cell:
    return row[index] if index < len(row) else ""


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell != ""]


@dataclass(frozen=True)
class Grid:
    """Rows of trimmed cells. Blank rows are kept, so that messages can count as people do."""

    source: str
    rows: Sequence[Row]
    kind: Literal["sheet", "separated", "spaced", "json"]
    label: str = ""  # tells the grids of one file apart
    across: bool = False  # the rows are the file's columns
    decimal_point: bool = False  # the kind of file rules out that 1.234 is a whole number

    warnings: tuple[str, ...] = ()

    def transposed(self) -> "Grid":
        rows = list(zip_longest(*self.rows, fillvalue=""))
        return replace(self, rows=rows, across=not self.across)

    def row_name(self, index: int) -> str:
        if self.kind == "json":
            return f"record {index}"
        return f"{'column' if self.across else 'row'} {index + 1}"

    def column_name(self, index: int) -> str:
        return f"{'row' if self.across else 'column'} {index + 1}"

    def column(self, index: int, title: str, rows: Sequence[int]) -> "Column":
        cells = [row[index] if index < len(row) else "" for row in map(self.rows.__getitem__, rows)]
        name = quoted(title) if title else self.column_name(index)
        return Column(name, cells, lambda job: f"{self.source}, {self.row_name(rows[job])}", title)


@dataclass(frozen=True)
class Column:
    name: str  # as messages show it
    cells: Row
    place: Callable[[int], str]  # the file and row of a job
    title: str = ""

    def error(self, job: int, cause: str) -> InputError:
        return InputError(f"{self.place(job)}, {self.name}: {cause}")


@dataclass
class Table:
    """The columns of one instance by role: p, d, and perhaps w and name."""

    source: str
    columns: dict[str, Column]
    label: str = ""
    decimal_point: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parameters: dict[str, float] = field(default_factory=dict)  # the generator's T and R
