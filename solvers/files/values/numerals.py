"""Reads numbers exactly, with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from solvers.files.grid import Cell, Column, is_fault, quoted

Number = int | Fraction
Value = TypeVar("Value")

# Sizes beyond these overflow or vanish anyway, and 1e999999999 must not be multiplied out.
_HUGE = 10**30
_MOST_DECIMALS = 40
_LONGEST = 100
_SHORT = 30


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+|\d*"
    return re.compile(rf"([-+]?)(?=[{mark}]?\d)({whole})(?:[{mark}](\d*))?([eE][-+]?\d{{1,9}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_NUMERAL = re.compile(r"\d[\d.,]*")


class CellError(Exception):
    """Why a cell cannot be read. Whoever catches it knows the cell's place."""


def not_a(kind: str, cell: Cell) -> CellError:
    """Return the error for a cell that is not of this kind, which says what it holds instead."""
    if cell == "":
        return CellError("the cell is empty")
    advice = ""
    if is_fault(cell):
        unsaved = "; open the file in a spreadsheet and save it, so that formulas get their values"
        advice = unsaved if str(cell).startswith("=") else ", but a spreadsheet's error"
    return CellError(f"{quoted(cell)} is not a {kind}{advice}")


def read_cells(column: Column, read: Callable[[Cell], Value]) -> list[Value]:
    """Read each distinct cell once, and give a fault its place."""
    values = {}
    for cell in dict.fromkeys(column.cells):
        try:
            values[cell] = read(cell)
        except CellError as error:
            raise column.error(column.cells.index(cell), str(error)) from None
    return [values[cell] for cell in column.cells]


def refuse_negative(column: Column, values: list[Number], what: str) -> None:
    """Raise an InputError at the first cell of a column whose value is negative."""
    for row, value in enumerate(values):
        if value.numerator < 0:
            cause = f"{what} cannot be negative, but is {quoted(column.cells[row])}"
            raise column.error(row, cause)


def readings(cell: Cell) -> dict[str, Number]:
    """Return the cell's value under each decimal mark that makes sense of it."""
    if isinstance(cell, int | float):
        if isinstance(cell, float) and not math.isfinite(cell):
            return {}
        return dict.fromkeys(".,", _exact(repr(cell)))
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return {}
    if cell.isdecimal():
        return dict.fromkeys(".,", int(cell))
    if not cell.isascii():
        cell = _plain(cell)
    return {
        mark: _exact(_standard(*match.groups("")))
        for mark, pattern in _PATTERNS.items()
        if (match := pattern.fullmatch(cell))
    }


def _plain(text: str) -> str:
    """Make full-width digits and odd spaces plain. Powers and fractions stay as they are."""
    return "".join(
        letter if unicodedata.category(letter) == "No" else unicodedata.normalize("NFKC", letter)
        for letter in text.replace("−", "-").replace("–", "-")
    )


def _standard(sign: str, whole: str, decimals: str, exponent: str) -> str:
    digits = whole if whole.isdecimal() else "".join(filter(str.isdecimal, whole))
    return f"{sign}0{digits}.{decimals}{exponent}"


def _exact(numeral: str) -> Number:
    value = Decimal(numeral)
    if not value or value.adjusted() < -_MOST_DECIMALS:
        return 0
    if value.copy_abs() > _HUGE:
        return _HUGE if value > 0 else -_HUGE
    numerator, denominator = value.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """Return the decimal mark of the unmistakable numbers: None if none, "" if they disagree."""
    # Only the shape matters, and a long column has few shapes.
    text = "\n".join(cell for cell in cells if isinstance(cell, str))
    shapes = set(text.translate(str.maketrans("23456789", "1" * 8)).split("\n"))
    marks = set()
    for shape in shapes:
        if ":" in shape:
            continue
        for numeral in _NUMERAL.findall(shape):
            fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(numeral)]
            if len(fitting) == 1 and numeral[-1].isdecimal():
                marks.add(fitting[0])
    if not marks:
        return None
    return marks.pop() if len(marks) == 1 else ""


class Numerals:
    """A reader of one table's numbers, whose cells together may settle what 1,234 means."""

    def __init__(self, cells: Iterable[Cell], stated: str | None, decimal_point: bool) -> None:
        self.stated = stated
        self.mark = stated or decimal_mark(cells)
        self.point_is_safe = decimal_point and self.mark is None

    def read(self, cell: Cell) -> Number:
        """Return the cell's exact value."""
        if isinstance(cell, str) and len(cell) < _SHORT:  # the usual cases, quickly
            if cell.isdecimal():
                return int(cell)
            whole, _, decimals = cell.partition(self.mark or ".")
            if self.mark and whole.isdecimal() and decimals.isdecimal():
                return Fraction(int(whole + decimals), 10 ** len(decimals))
        elif type(cell) is int and abs(cell) < _HUGE:
            return cell
        found = readings(cell)
        if self.mark in found:
            return found[self.mark]
        if not found or self.stated:
            raise not_a(f"number{' with that --decimal' if found else ''}", cell)
        first, *other = found.values()
        if other in ([], [first]) or (self.point_is_safe and "," not in str(cell)):
            return first
        raise CellError(
            f"{quoted(cell)} could be {float(first):g} or {float(other[0]):g}; "
            "give --decimal point or --decimal comma"
        )
