"""Works out a job's time from its quantity, and a time per piece or a speed."""

import math
import re
import statistics
from dataclasses import replace
from fractions import Fraction

from solvers.core.errors import InputError, require
from solvers.files.grid import Cell, Column, quoted, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.rates import (
    Rate,
    basis_in,
    counted_in,
    is_counted,
    may_be_a_speed,
    split_cell,
)
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.values.durations import Span, read_span
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells, refuse_negative

_SIZES = (
    {"g": 1, "kg": 1000, "t": 1_000_000},
    {"mm": 1, "m": 1000, "km": 1_000_000},
)
_COUNTED = re.compile(r"(.*\d) ?([^\W\d_]\w*\.?)")
# Dividing by many speeds makes a common denominator of any length.
_FINEST = 10**12
_LIKELY_SPEED = 10

Quantity = tuple[Number, str | None]


def refuse_uncounted(table: Table, options: Options) -> None:
    """Refuse times per piece without quantities, unless the user says they are a job's."""
    column = table.columns["p"]
    in_cell = split_cell(column.cells[0])
    rate = in_cell[1] if in_cell else read_heading(column.title).rate
    require(
        options.is_speed is None,
        f"{table.source}: {column.name} needs quantities; name them with "
        "--columns quantity=HEADING",
    )
    if not (rate and rate.certain) or ("quantity" in options.wanted and not rate.speed):
        return
    cause = f"{column.name} holds {rate}, but there are no quantities"
    if "p" in options.wanted and not rate.speed:
        table.warnings.append(f"{cause}, so it was taken for the time of a whole row")
        return
    alone = "" if rate.speed else ", or give --columns quantity=none if it is a whole row's time"
    raise InputError(f"{table.source}: {cause}; name them with --columns quantity=HEADING{alone}")


def piecework_spans(
    table: Table, numerals: Numerals, unit: str | None, is_speed: bool | None
) -> list[Span]:
    """Work out the time of each row. `unit` is that of the cells which state none."""
    times, counts = table.columns["p"], table.columns["quantity"]
    general = read_heading(times.title).rate or Rate()
    if is_speed is not None:
        general = replace(general, speed=is_speed, certain=True)

    def read(cell: Cell) -> tuple[Number, Rate]:
        if stated := split_cell(cell):
            return numerals.read(stated[0]), stated[1]
        amount, cell_unit = read_span(cell, numerals, unit)
        return amount, replace(general, unit=cell_unit or unit)

    rates = read_cells(times, read)
    refuse_negative(times, [amount for amount, _ in rates], "a processing time")
    if is_speed is None:
        _ask_if_speeds(
            table, [amount for amount, rate in rates if rate == replace(general, unit=rate.unit)]
        )
    if "per" in table.columns:
        bases = read_cells(table.columns["per"], lambda cell: _basis(cell, numerals))
        rates = [
            (value, replace(rate, pieces=n)) for (value, rate), n in zip(rates, bases, strict=True)
        ]
    spans: list[Span] = []
    for row, quantity in enumerate(_quantities(counts, numerals)):
        try:
            spans.append((_time(*rates[row], quantity), rates[row][1].unit))
        except CellError as error:
            raise times.error(row, str(error)) from None
    _explain(table, list(dict.fromkeys(rate for _, rate in rates)))
    return _within_reason(table, spans)


def _ask_if_speeds(table: Table, amounts: list[Number]) -> None:
    """Warn of a heading such as "Hour rate", or refuse it if its numbers look like speeds."""
    times = table.columns["p"]
    if amounts and may_be_a_speed(times.title) and not read_heading(times.title).rate:
        choice = f'--columns "speed={times.title}" or --columns "time_per_piece={times.title}"'
        if statistics.median(map(float, amounts)) >= _LIKELY_SPEED:
            raise InputError(
                f"{table.source}: {times.name} could be pieces in a unit of time, or the time for "
                f"a piece; say which with {choice}"
            )
        table.warnings.append(f"took {times.name} for a time per piece; {choice} settles it")


def _quantities(column: Column, numerals: Numerals) -> list[Quantity]:
    factor, measure = counted_in(column.title)

    def read(cell: Cell) -> Quantity:
        match = _COUNTED.fullmatch(cell) if isinstance(cell, str) else None
        if match and is_counted(match[2]):
            return numerals.read(match[1]) * factor, counted_in(match[2])[1]
        return numerals.read(cell) * factor, measure

    quantities = read_cells(column, read)
    refuse_negative(column, [amount for amount, _ in quantities], "a quantity")
    return quantities


def _basis(cell: Cell, numerals: Numerals) -> int:
    text = text_of(cell)
    # "1.000" and "1,000" are one piece or a thousand, as in every other column.
    basis = numerals.read(cell) if re.fullmatch(r"[\d.,]+", text) else basis_in(text)
    if basis is None or basis.denominator != 1 or (basis == 0 and text[0] == "0"):
        raise CellError(f"{quoted(cell)} does not say for how many pieces the time is")
    return int(basis)


def _time(amount: Number, rate: Rate, quantity: Quantity) -> Number:
    if rate.pieces == 0:  # per lot
        return amount
    count, measure = quantity
    if measure and measure != rate.measure and (rate.measure or measure != "batch"):
        sizes = next(
            (scale for scale in _SIZES if measure in scale and rate.measure in scale), None
        )
        if rate.measure and sizes:
            count *= Fraction(sizes[measure], sizes[rate.measure])
        elif rate.measure:
            raise CellError(f"it holds {rate}, but the quantity is in {measure}")
    if not rate.speed:
        return amount * count if rate.pieces == 1 else Fraction(amount * count, rate.pieces)
    if not amount:
        raise CellError("at a speed of 0, the job would never end")
    return Fraction(count, amount * rate.pieces)


def _explain(table: Table, rates: list[Rate]) -> None:
    times, counts = table.columns["p"], table.columns["quantity"]
    meaning = str(rates[0]) if len(rates) == 1 else "each row's own rate"
    if all(rate.speed for rate in rates):
        formula = f"quantity ÷ rate: {counts.name} ÷ {times.name}"
    else:
        formula = f"rate \u00d7 quantity: {times.name} \u00d7 {counts.name}"
    table.notes.append(f"Processing times are {formula}, taken as {meaning}.")
    measure = counted_in(counts.title)[1]
    by_column_alone = "per" in table.columns and not read_heading(times.title).rate
    if by_column_alone or not all(rate.certain for rate in rates):
        table.warnings.append(
            f"took {times.name} for {meaning}; if it is the time of a whole row, "
            "give --columns quantity=none"
        )
    elif measure not in (None, "batch") and not any(rate.measure for rate in rates):
        table.warnings.append(f"took one {measure} of {counts.name} for a piece")


def _within_reason(table: Table, spans: list[Span]) -> list[Span]:
    """Round the times if their common denominator would grow too long."""
    common = 1
    for denominator in {amount.denominator for amount, _ in spans}:
        common = math.lcm(common, denominator)
        if common > _FINEST**2:
            table.notes.append("Processing times were rounded to 12 decimals.")
            return [(Fraction(round(amount * _FINEST), _FINEST), unit) for amount, unit in spans]
    return spans
