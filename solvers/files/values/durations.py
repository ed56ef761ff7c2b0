"""Reads spans of time: plain numbers, "90 min", "1h 30m", "1:30", and a spreadsheet's own."""

import re
from datetime import date, time, timedelta
from fractions import Fraction

from solvers.files.grid import Cell, quoted
from solvers.files.headings.units import SECONDS, unit_named
from solvers.files.values.numerals import CellError, Number, Numerals

_COLONS = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?(?: ?h)?")
_AMOUNT = re.compile(r"\s*([-+−]?[\d.,]+(?:\s\d{3}[\d.,]*)*)\s*([^\W\d_]+(?: [^\W\d_]+)?)\.?,?")
_HOURS_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")  # 1h30
_ISO = re.compile(r"P(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")
_DAYS_AND_CLOCK = re.compile(r"(\d+) days?,? (\d+):(\d\d):([\d.]+)")  # as Python writes them
_PLAIN = re.compile(r"[-+\d.,eE]*")

Span = tuple[Number, str | None]


def seconds_in(span: timedelta) -> Fraction:
    """Return a span in seconds, to the millisecond, which is all that a spreadsheet can hold."""
    return Fraction(round(span / timedelta(milliseconds=1)), 1000)


def read_span(cell: Cell, numerals: Numerals, unit: str | None) -> Span:
    """Read an amount of time, with its unit if the cell has one. `unit` is the column's."""
    if isinstance(cell, str):
        if not _PLAIN.fullmatch(cell) and len(cell) < 100:
            if match := _COLONS.fullmatch(cell):
                return _with_colons(match, unit)
            match = _ISO.fullmatch(cell) or _DAYS_AND_CLOCK.fullmatch(cell)
            if match and match.lastindex:
                days, hours, minutes, seconds = map(numerals.read, match.groups("0"))
                return 24 * days + hours + Fraction(60 * minutes + seconds, 3600), "hours"
            if amounts := _amounts(cell, numerals):
                return _added(cell, amounts)
    elif isinstance(cell, time):
        clock = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
        return seconds_in(clock) / 3600, "hours"
    elif isinstance(cell, timedelta):
        return seconds_in(cell) / 3600, "hours"
    elif isinstance(cell, date):
        raise CellError(f"{quoted(cell)} is a date, not a length of time")
    return numerals.read(cell), None


def _with_colons(match: re.Match[str], unit: str | None) -> Span:
    amount = int(match[1]) + Fraction(int(match[2]), 60) + Fraction(match[3] or 0) / 3600
    if match[3] or match[0].endswith("h"):
        return amount, "hours"
    if unit not in ("hours", "minutes"):
        raise CellError(
            f"{quoted(match[0])} could be hours:minutes or minutes:seconds; "
            "give --unit hours or --unit minutes"
        )
    return amount, unit


def _amounts(text: str, numerals: Numerals) -> list[tuple[Number, str]]:
    if _HOURS_MINUTES.fullmatch(text):
        text += "min"
    parts = [(numeral, unit_named(word)) for numeral, word in _AMOUNT.findall(text)]
    if _AMOUNT.sub("", text) or not all(unit for _, unit in parts):
        return []
    return [(numerals.read(numeral), unit) for numeral, unit in parts if unit]


def _added(cell: Cell, amounts: list[tuple[Number, str]]) -> Span:
    (total, unit), *rest = amounts
    if rest and (total < 0 or not all(other in SECONDS for _, other in amounts)):
        raise CellError(f"{quoted(cell)} is not a length of time")
    return total + sum(amount * SECONDS[other] / SECONDS[unit] for amount, other in rest), unit
