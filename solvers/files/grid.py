"""What every kind of file is turned into: a grid of cells, and its columns."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from itertools import zip_longest
from typing import Literal

from solvers.core.errors import InputError

Cell = str | int | float | date | time | timedelta
Row = Sequence[Cell]

_STARTS_AS_NUMBER = re.compile(r"[-+−(]?[.,]?\d")
_NOTHING = frozenset(
    ["", "-", "--", "–", "—", "n/a", "na", "nan", "nat", "none", "null", "asap", "now", "sofort"]
)
_ROW = re.compile(r"(?<=, )(?:row|column|record|job) \d+")
_FAULT = re.compile(r"#N/A|#NV|#[A-Z/0_]+[!?]|Err:\d+|=[^=\s].*")


def text_of(cell: Cell) -> str:
    """Return a cell as text, without the ".0" with which a spreadsheet stores job 7 as 7.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def quoted(cell: Cell) -> str:
    """Return a cell as messages show it, cut short if it is long."""
    text = text_of(cell)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def unquoted(text: str) -> str:
    """Strip the quotes that a value keeps if a program has written it as JSON first."""
    is_quoted = len(text) > 2 and text[0] == text[-1] == '"'
    return text[1:-1] if is_quoted and is_value(text[1:-1]) else text


def is_fault(cell: Cell) -> bool:
    """Return whether a cell holds a spreadsheet's error, or a formula that has no value yet."""
    return isinstance(cell, str) and bool(_FAULT.fullmatch(cell))


def is_nothing(cell: Cell) -> bool:
    """Return whether a cell is blank, or holds what people write for no value, or for no wait."""
    return isinstance(cell, str) and cell.casefold() in _NOTHING


def is_value(cell: Cell) -> bool:
    """Return whether a cell looks like a number or a date, as opposed to words or nothing."""
    return not isinstance(cell, str) or cell.isdecimal() or bool(_STARTS_AS_NUMBER.match(cell))


def cell_at(row: Row, index: int) -> Cell:
    """Return a row's cell, or a blank if the row is shorter."""
    return row[index] if index < len(row) else ""


def filled(row: Row) -> list[Cell]:
    """Return the cells that are not blank."""
    return [cell for cell in row if cell != ""]


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of trimmed cells. Blank rows are kept, so that messages can count as people do."""

    source: str
    rows: Sequence[Row]
    kind: Literal["sheet", "separated", "spaced", "json"]
    label: str = ""  # tells the grids of one file apart
    across: bool = False  # the rows are the file's columns
    decimal_point: bool = False  # the kind of file rules out that 1.234 is a whole number

    is_hidden: bool = False  # a sheet that its author has hidden
    origins: Sequence[str] = ()  # if it was made from other grids, where each row came from

    keys: tuple[str, ...] = ()  # the headings by which those grids were joined
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The name by which messages tell the grid from the other parts of its file."""
        if self.label and self.kind == "sheet":
            return f"sheet {self.label!r}"
        return repr(self.label) if self.label else self.source

    def transposed(self) -> "Grid":
        """Return the grid with its rows as columns."""
        rows = list(zip_longest(*self.rows, fillvalue=""))
        return replace(self, rows=rows, across=not self.across)

    def row_name(self, index: int) -> str:
        """Return what messages call a row."""
        if self.origins:
            return self.origins[index]
        if self.kind == "json":
            return f"record {index}"
        return f"{'column' if self.across else 'row'} {index + 1}"

    def column_name(self, index: int) -> str:
        """Return what messages call a column without a heading."""
        return f"{'row' if self.across else 'column'} {index + 1}"

    def column(self, index: int, title: str, rows: Sequence[int]) -> "Column":
        """Return the cells of one column in these rows."""
        cells = [row[index] if index < len(row) else "" for row in map(self.rows.__getitem__, rows)]
        name = quoted(title) if title else self.column_name(index)
        return Column(name, cells, lambda job: f"{self.source}, {self.row_name(rows[job])}", title)


@dataclass(frozen=True)
class Column:
    """Cells that belong together, each of which knows its place in the file."""

    name: str  # as messages show it
    cells: Row
    place: Callable[[int], str]  # the file and row of a job
    title: str = ""

    def pick(self, rows: Sequence[int]) -> "Column":
        """Return a column of the cells in these rows, in this order, each keeping its place."""
        cells = [self.cells[row] for row in rows]
        return replace(self, cells=cells, place=lambda job: self.place(rows[job]))

    def row(self, job: int) -> str:
        """Return a job's place without the file, for messages that name two rows."""
        place = self.place(job)
        rows = _ROW.findall(place)
        return rows[-1] if rows else place

    def with_cells(self, cells: Row) -> "Column":
        """Return the same column, with other cells in the same places."""
        return replace(self, cells=cells)

    def error(self, job: int, cause: str) -> InputError:
        """Return an error that names the file, the row and this column."""
        return InputError(f"{self.place(job)}, {self.name}: {cause}")
