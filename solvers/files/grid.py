"""What every kind of file is turned into: a grid of cells, and then tables of jobs."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
    """Spreadsheets store job 7 as 7.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 40 else f"{text[:40]}...")


def is_fault(cell: Cell) -> bool:
    """Whether a cell holds a spreadsheet's error, or a formula that has no value yet."""
    return isinstance(cell, str) and bool(_FAULT.fullmatch(cell))


def is_nothing(cell: Cell) -> bool:
    """Whether a cell is blank, or holds what people write for no value, or for no wait."""
    return isinstance(cell, str) and cell.casefold() in _NOTHING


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

    def pick(self, rows: Sequence[int]) -> "Column":
        """These cells, in this order, each keeping its place."""
        cells = [self.cells[row] for row in rows]
        return replace(self, cells=cells, place=lambda job: self.place(rows[job]))

    def row(self, job: int) -> str:
        """A job's place without the file, for messages that name two rows."""
        return _ROW.findall(self.place(job))[-1]

    def error(self, job: int, cause: str) -> InputError:
        return InputError(f"{self.place(job)}, {self.name}: {cause}")


@dataclass(frozen=True)
class SetupPairs:
    """Set-ups as a file gives them: from what, to what, how long. An idle machine is from ""."""

    source: str
    before: Sequence[str]
    after: Sequence[str]
    times: Column
    decimal_point: bool = False
    by_position: bool = False  # the keys count the jobs from 1, whatever their names

    def between(self, at: int) -> str:
        """A pair as messages show it."""
        before = repr(self.before[at]) if self.before[at] else "an idle machine"
        return f"from {before} to {self.after[at]!r}"


@dataclass(frozen=True)
class Resources:
    """What makes a table's job shop a flexible one. Machines go by their labels.

    Rows with the same job and step are then its options, and an empty machine is none.
    """

    speeds: tuple[Sequence[str], Column] | None = None
    downtime: tuple[Sequence[str], Column, Column] | None = None  # with starts and finishes
    setups: Mapping[str | None, SetupPairs] = field(default_factory=dict)  # None: all others'


@dataclass
class Table:
    """The columns of one instance by role. With a "machine", each row is an operation."""

    source: str
    columns: dict[str, Column]
    label: str = ""
    decimal_point: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parameters: dict[str, float] = field(default_factory=dict)  # the generator's T and R
    setups: SetupPairs | None = None
    resources: Resources | None = None
    # Where people chose the columns: makes those that have no role so far.
    spare: Callable[[], list[Column]] | None = None
