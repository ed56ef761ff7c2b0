"""A list of jobs as a person gave it: the instance, and all that is needed to answer in kind."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from itertools import chain
from pathlib import Path

import numpy as np

from solvers.core.errors import InputError
from solvers.files.grid import Cell, Column, Table, quoted, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.options import Options
from solvers.files.times.columns import Times, read_times
from solvers.files.values.numerals import CellError, Number, Numerals, read_cells
from solvers.files.values.scaling import Exact, Scales, choose_scales
from solvers.single.instance import SingleInstance

_CURRENCY = re.compile(r"^[$€£¥] ?|\s?(?:[$€£¥]|EUR|USD|GBP|CHF|kr|zł)$")


@dataclass(frozen=True, eq=False)
class JobList:
    """`p`, `d` and `w` are the values as given; those of `instance` may have been rounded.

    An order that is optimal for `instance` is within `tolerance` of the true optimum.
    """

    instance: SingleInstance
    names: list[str]
    p: Exact
    d: Exact
    w: Exact
    tolerance: float
    unit: str | None
    start: datetime | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    path: Path | None


def job_list(name: str, table: Table, options: Options, path: Path | None = None) -> JobList:
    columns = table.columns
    cells = chain.from_iterable(columns[role].cells for role in "pdw" if role in columns)
    numerals = Numerals(cells, options.decimal, table.decimal_point)
    times = read_times(table, numerals, options)
    n = len(times.p)
    _refuse_negative(columns["p"], times.p, "a processing time")
    weights: list[Number] = _weights(table, numerals, times.unit) if "w" in columns else [1] * n
    both, w = Exact.of(times.p + times.d), Exact.of(weights)
    scales = choose_scales(both, w)
    if scales is None:
        raise _overflow(table, times, weights)
    _explain_rounding(table, scales, both, w)
    scaled = np.array(both.at_scale(scales.time), np.int64)
    scaled_weights = np.array(w.at_scale(scales.weight), np.int64)
    T, R = table.parameters.get("T"), table.parameters.get("R")
    names = _names(table, n)
    return JobList(
        SingleInstance(
            name, scaled[:n], scaled[n:], scaled_weights, scales.time, scales.weight, T, R
        ),
        names,
        Exact(both.multiples[:n], both.scale),
        Exact(both.multiples[n:], both.scale),
        w,
        scales.tolerance,
        times.unit,
        times.start,
        tuple(table.notes),
        tuple(f"{table.source}: {warning}" for warning in table.warnings),
        path,
    )


def _weights(table: Table, numerals: Numerals, unit: str | None) -> list[Number]:
    def read(cell: Cell) -> Number:
        try:
            if isinstance(cell, str) and cell.endswith("%"):
                return Fraction(numerals.read(cell[:-1].rstrip()), 100)
            return numerals.read(_CURRENCY.sub("", cell) if isinstance(cell, str) else cell)
        except CellError as error:
            raise CellError(f"{error} (--columns w=none leaves the weights out)") from None

    column = table.columns["w"]
    weights = read_cells(column, read)
    _refuse_negative(column, weights, "a weight")
    if unit and read_heading(column.title).unit not in (None, unit):
        table.warnings.append(f"{column.name} was not converted: it multiplies tardiness in {unit}")
    return weights


def _refuse_negative(column: Column, values: list[Number], what: str) -> None:
    for job, value in enumerate(values):
        if value.numerator < 0:
            raise column.error(
                job, f"{what} cannot be negative, but is {quoted(column.cells[job])}"
            )


def _overflow(table: Table, times: Times, weights: list[Number]) -> InputError:
    values = {"p": times.p, "d": times.d, "w": weights}
    sizes = {role: [math.fabs(value) for value in column] for role, column in values.items()}
    role = max(sizes, key=lambda role: max(sizes[role]))
    job, column = sizes[role].index(max(sizes[role])), table.columns[role]
    return column.error(
        job, f"{quoted(column.cells[job])} is so large that the total tardiness could overflow"
    )


def _explain_rounding(table: Table, scales: Scales, times: Exact, weights: Exact) -> None:
    for what, scale, exact in (("times", scales.time, times), ("weights", scales.weight, weights)):
        if scale != exact.scale:
            table.notes.append(
                f"The search used {what} rounded to {round(math.log10(scale))} decimals; "
                "results are worked out from the values as given."
            )


def _names(table: Table, n: int) -> list[str]:
    """Every job gets a name of its own."""
    if "name" not in table.columns:
        return [str(number) for number in range(1, n + 1)]
    names = [
        unicodedata.normalize("NFC", text_of(cell)) or f"job {number}"
        for number, cell in enumerate(table.columns["name"].cells, 1)
    ]
    distinct = told_apart(names, " #")
    if distinct != names:
        table.notes.append("Names that repeat are numbered #1, #2, ... in the order given.")
    return distinct


def told_apart(names: list[str], joint: str) -> list[str]:
    counts = Counter(names)
    numbers: Counter[str] = Counter()
    distinct = []
    for name in names:
        unique = name
        while counts[name] > 1 and unique in counts:
            numbers[name] += 1
            unique = f"{name}{joint}{numbers[name]}"
        distinct.append(unique)
    return distinct
