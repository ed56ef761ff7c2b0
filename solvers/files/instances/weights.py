"""Reads weights: numbers, percentages or sums of money."""

import re
from fractions import Fraction

from solvers.files.grid import Cell
from solvers.files.headings.meaning import read_heading
from solvers.files.table import Table
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells, refuse_negative

_CURRENCY = re.compile(r"^[$€£¥] ?|\s?(?:[$€£¥]|EUR|USD|GBP|CHF|kr|zł)$")


def read_weights(table: Table, numerals: Numerals, unit: str | None) -> list[Number]:
    """Read a weight for each row, which is 1 if the table has none."""
    if "w" not in table.columns:
        return [1] * len(table.columns["p"].cells)

    def read(cell: Cell) -> Number:
        try:
            if isinstance(cell, str) and cell.endswith("%"):
                return Fraction(numerals.read(cell[:-1].rstrip()), 100)
            return numerals.read(_CURRENCY.sub("", cell) if isinstance(cell, str) else cell)
        except CellError as error:
            raise CellError(f"{error} (--columns w=none leaves the weights out)") from None

    column = table.columns["w"]
    weights = read_cells(column, read)
    refuse_negative(column, weights, "a weight")
    if unit and read_heading(column.title).unit not in (None, unit):
        table.warnings.append(f"{column.name} was not converted: it multiplies tardiness in {unit}")
    return weights
