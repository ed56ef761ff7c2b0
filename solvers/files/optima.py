"""Reads the optima, or best known values, that are published with a set of instances."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from solvers.core.errors import require
from solvers.files.grid import Column, Grid, cell_at, filled, is_nothing, is_value, text_of
from solvers.files.grids.opening import content_of, grids_in_file
from solvers.files.headings.words import key, keys, words
from solvers.files.values.numerals import Number, Numerals, read_cells, refuse_negative

_NAMES = keys("name, instance, instance name, file, problem, id")
_OPTIMA = keys("optimum, optima, optimal, opt, optimal value")
_BEST = keys("best, best known, bks, upper, upper bound, ub, value")
_LOWER, _PROVED = keys("lower, lower bound, lb"), keys("proved, proven, is optimal")
_YES = ("yes", "true", "y", "1")
_FORM = "give rows of an instance's name and its value, or head the values with 'optimum' or 'best'"
_LAST_NUMBER = re.compile(r"(\d{1,9})\D*$")


class Known(NamedTuple):
    """A value in the file's units, which is optimal if `proved`."""

    value: Number
    proved: bool


def read_optima(path: Path, names: Sequence[str]) -> dict[str, Known]:
    """Read the known values of these instances, by name.

    The file may call an instance by the number that ends its name.
    """
    grids = grids_in_file(str(path), content_of(str(path), path), None)
    require(grids, f"{path}: {_FORM}")
    labels, values = _labels_and_values(grids[0])
    known: dict[str, Known] = {}
    for row, (label, value) in enumerate(zip(map(text_of, labels.cells), values, strict=True)):
        if known.setdefault(label, value) != value:
            raise labels.error(row, f"{label!r} has a second value; keep the rows of one set only")
    known = {Path(label).stem: value for label, value in known.items()} | known
    matches = {name: _LAST_NUMBER.search(name) for name in names}
    numbers = {name: str(int(match[1])) for name, match in matches.items() if match}
    is_numbered = len(set(numbers.values())) == len(names) and not known.keys() & set(names)
    label_of = numbers if is_numbered else dict(zip(names, names, strict=True))
    found = {name: known[label] for name, label in label_of.items() if label in known}
    require(found, f"{path} names none of the instances, such as {names[0]!r}")
    return found


def _labels_and_values(grid: Grid) -> tuple[Column, list[Known]]:
    rows = [index for index, row in enumerate(grid.rows) if filled(row)]
    rows = [index for index in rows if not str(grid.rows[index][0]).startswith("#")]
    require(rows, f"{grid.source}: there are no values in it")
    titles = list(map(text_of, grid.rows[rows[0]]))
    headed = not any(map(is_value, titles))
    headings = [key(words(title)) if headed else "" for title in titles]

    def column(known: frozenset[str]) -> int | None:
        return next((index for index, heading in enumerate(headings) if heading in known), None)

    stated = [at for at in (column(_OPTIMA), column(_BEST)) if at is not None]
    require(stated or len(titles) <= 2, f"{grid.source}: {_FORM}")
    at = stated[0] if stated else len(titles) - 1
    if headed:
        rows = rows[1:]
    rows = [row for row in rows if not is_nothing(cell_at(grid.rows[row], at))]
    cells = grid.column(at, titles[at] if headed else "", rows)
    numerals = Numerals(cells.cells, None, decimal_point=True)
    values = read_cells(cells, numerals.read)
    refuse_negative(cells, values, "a value")
    proved = [headings[at] in _OPTIMA] * len(rows)
    if (lower := column(_LOWER)) is not None:
        proved = [
            a == b for a, b in zip(grid.column(lower, "", rows).cells, cells.cells, strict=True)
        ]
    if (flag := column(_PROVED)) is not None:
        proved = [text_of(cell).lower() in _YES for cell in grid.column(flag, "", rows).cells]
    named = column(_NAMES)
    if named is None:
        named = 1 if at == 0 else 0  # the first column that does not hold the values
    labels = grid.column(named, "", rows)
    if len(titles) == 1:
        labels = Column(labels.name, range(1, len(rows) + 1), labels.place)
    return labels, list(map(Known, values, proved))
