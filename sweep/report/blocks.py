"""What a page is made of. Every string is plain text: each output format escapes it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sweep.common.safe_text import printable

Plain = str | int | float | None
Tone = Literal["", "best", "good", "bad", "muted"]

_LONGEST_LINE = 45


@dataclass(frozen=True)
class Value:
    """A table entry with emphasis, or with a published figure to set beside it."""

    ours: Plain
    tone: Tone = ""
    published: Plain = None
    error: float | None = None  # shown after ±
    text: str = ""  # shown in place of the figure, which CSV keeps
    deviation: float | None = None  # the standard deviation, shown in parentheses
    mark: str | None = None  # the outcome of a test, shown last

    def shown(self, spec: str) -> str:
        """Write the entry as it is printed. `spec` is its column's format."""
        words = [printable(self.text) or show(self.ours, spec)]
        if isinstance(self.ours, float) and self.error is not None:
            spec = spec or (",.1f" if abs(self.ours) >= 10 else ".2f")
            words = [show(self.ours, spec), "±", show(self.error, spec)]
        if self.deviation is not None:
            words.append(f"({show(self.deviation, spec)})")
        return " ".join([*words, self.mark] if self.mark else words)


Row = list[Plain | Value]


@dataclass(frozen=True)
class ReportColumn:
    """A table's column: its heading, and a format specification for its numbers.

    Without a format, each number gets one that suits its magnitude.
    """

    heading: str
    format: str = ""


@dataclass(frozen=True)
class ReportTable:
    """A table of the report, which is also saved as CSV and LaTeX."""

    name: str  # of its files in tables/
    title: str
    columns: Sequence[str | ReportColumn]
    rows: Sequence[Sequence[Plain | Value]]
    note: str = ""

    @property
    def headings(self) -> list[str]:
        """The heading of each column."""
        return [each if isinstance(each, str) else each.heading for each in self.columns]

    @property
    def values(self) -> list[list[Value]]:
        """The rows, with every entry as a Value."""
        return [[v if isinstance(v, Value) else Value(v) for v in row] for row in self.rows]

    @property
    def is_text(self) -> list[bool]:
        """For each column, whether it holds no numbers."""
        values = self.values
        return [
            all(isinstance(row[i].ours, str | None) for row in values)
            for i in range(len(self.columns))
        ]

    @property
    def is_prose(self) -> list[bool]:
        """For each column, whether some entry is too long to keep on one line."""
        values = self.values
        return [
            any(len(str(row[i].ours)) > _LONGEST_LINE for row in values)
            for i in range(len(self.columns))
        ]

    def shown(self) -> list[list[tuple[str, str, Tone]]]:
        """Write each entry as it is printed: our figure, the published one or "", and the tone."""
        formats = ["" if isinstance(each, str) else each.format for each in self.columns]
        return [
            [
                (v.shown(spec), "" if v.published is None else show(v.published, spec), v.tone)
                for v, spec in zip(row, formats, strict=True)
            ]
            for row in self.values
        ]


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    text: str
    warning: bool = False
    is_finding: bool = False


@dataclass(frozen=True)
class Code:
    """Text that is shown as it is, such as a program."""

    text: str
    caption: str = ""


@dataclass(frozen=True)
class Chart:
    """A figure with its caption."""

    svg: bytes
    caption: str
    name: str = ""  # of its files in figures/, if it is meant for a paper
    pdf: bytes = b""


Block = ReportTable | Text | Code | Chart


@dataclass(frozen=True)
class ReportSection:
    """A titled section of the page. One without blocks is left out."""

    title: str
    blocks: Sequence[Block]


def show(value: Plain, spec: str = "") -> str:
    """Write a value as tables show it."""
    if isinstance(value, str):
        return printable(value)
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return format(value + 0, spec or _format_for(value)).replace("-", "−")


def distinguishing_format(values: Sequence[float]) -> str:
    """Choose a format with enough decimals for different values to look different."""
    distinct = set(values)
    specs = [f",.{decimals}f" for decimals in range(2, 10)]
    if all(float(value).is_integer() for value in distinct):
        return ""
    return next((s for s in specs if len({format(v, s) for v in distinct}) == len(distinct)), "")


def _format_for(value: float) -> str:
    if abs(value) >= 1000 or float(value).is_integer():
        return ",.0f" if abs(value) < 1e15 else ".3g"
    if abs(value) >= 100:
        return ".1f"
    return ".2f" if abs(value) >= 0.1 else ".2g"
