"""Set-ups as a square: from the name down its side to the name along its top."""

from dataclasses import replace
from itertools import compress, islice

import numpy as np

from solvers.files.grid import (
    Cell,
    Column,
    Grid,
    Row,
    cell_at,
    filled,
    is_nothing,
    is_value,
    text_of,
)
from solvers.files.headings.units import SECONDS, unit_named
from solvers.files.headings.words import words
from solvers.files.limits import MAX_FAMILIES
from solvers.files.table import Numbering, SetupPairs
from solvers.files.tables.setups.labels import direction

_MARGIN = 20


def labelled_square(grid: Grid, header: int, fewest: int = 2) -> SetupPairs | None:
    """Read the square under this row, or return None if there is none.

    Most of the names along its top, and `fewest` at least, must also stand down its side.
    """
    titles: Row = grid.rows[header]
    end = header + min(2 * len(titles), MAX_FAMILIES) + _MARGIN
    below = [
        index
        for index, row in enumerate(grid.rows[header + 1 : end], header + 1)
        if any(is_value(cell) or _is_dash(cell) for cell in islice(row, 1, None))
    ]
    if not below:
        return None
    if len(titles) == len(grid.rows[below[0]]) - 1:  # the corner was left out
        titles = ["", *titles]
    for side in range(min(_MARGIN, len(titles) - 1)):
        sides = {row: text_of(cell_at(grid.rows[row], side)) for row in below}
        if tops := _tops(grid, titles, side, sides, fewest):
            pairs = _cells(grid, sides, tops, _unit(grid, header, titles[side]))
            turned = _is_turned(grid, header, titles[side], side, below)
            return replace(pairs, before=pairs.after, after=pairs.before) if turned else pairs
    return None


def _tops(grid: Grid, titles: Row, side: int, sides: dict[int, str], fewest: int) -> dict[int, str]:
    """Return the names along the top by column, or none if the names down this side differ."""
    names = {label.casefold() for label in sides.values()}
    tops = {i: text_of(title) for i, title in enumerate(titles) if i > side and title != ""}
    tops = {
        index: top
        for index, top in tops.items()
        if top.casefold() in names or any(is_value(cell_at(grid.rows[i], index)) for i in sides)
    }  # without a column of remarks
    shared = sum(label.casefold() in names for label in set(tops.values()))
    is_square = 2 * shared > len(tops) and shared >= fewest
    return tops if is_square and len(set(sides.values())) == len(sides) else {}


def bare_square(grid: Grid) -> SetupPairs | None:
    """Read n rows of n numbers, in the order of the jobs, if none on the diagonal is above 0."""
    rows = [index for index, row in enumerate(grid.rows) if filled(row)]
    n = len(rows)
    if not 1 < n <= MAX_FAMILIES or any(len(filled(grid.rows[row])) != n for row in rows):
        return None
    left = next(index for index, cell in enumerate(grid.rows[rows[0]]) if cell != "")
    diagonal = (cell_at(grid.rows[row], left + at) for at, row in enumerate(rows))
    if not all(text_of(cell).strip("0.,") == "" or _is_dash(cell) for cell in diagonal):
        return None
    sides = {row: str(number) for number, row in enumerate(rows, 1)}
    tops = {left + at: str(at + 1) for at in range(n)}
    pairs = _cells(grid, sides, tops, "")
    return replace(pairs, by_position=True) if all(map(is_value, pairs.times.cells)) else None


def _is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and (is_nothing(cell) or cell in "xX*/")


def _unit(grid: Grid, header: int, corner: Cell) -> str:
    """Return a heading with the unit that the corner, a title above or the sheet's name states."""
    above = [cell for row in grid.rows[max(0, header - 3) : header] for cell in filled(row)]
    texts = [text_of(text) for text in (corner, *above, grid.label)]
    # In "i \\ j" and "Line D", a letter is no unit.
    stated = (
        word
        for text in texts
        for word in words(text)
        if len(word) > 1 or word == "h" or f"({word})" in text
    )
    return next((f"time ({word})" for word in stated if unit_named(word) in SECONDS), "")


def _is_turned(grid: Grid, header: int, corner: Cell, side: int, below: list[int]) -> bool:
    """Return whether the corner, or a word beside the names, says that rows are "to"."""
    in_corner = list(filter(None, map(direction, words(str(corner)))))
    beside = [cell_at(grid.rows[row], side - 1) for row in below] if side else []
    above = filled(grid.rows[header - 1][side + 1 :]) if header else []
    rows_are_to = in_corner == ["to"] or "to" in map(direction, beside)
    return in_corner[:2] == ["to", "from"] or (rows_are_to and "from" in map(direction, above))


def _cells(grid: Grid, sides: dict[int, str], tops: dict[int, str], title: str) -> SetupPairs:
    """Turn a square's cells into pairs.

    There may be four million, so only NumPy goes through them more than once.
    """
    rows, columns, width = list(sides), list(tops), max(tops) + 1
    cells, keys = Numbering(), Numbering()
    padded = ([*grid.rows[row], *[""] * (width - len(grid.rows[row]))] for row in rows)
    square = np.array([cells.of(map(row.__getitem__, columns)) for row in padded])
    is_time = np.array([cell != "" and not _is_dash(cell) for cell in cells])
    down, across = (each.astype(np.int32) for each in np.nonzero(is_time[square]))
    time = (np.cumsum(is_time, dtype=np.int32) - 1)[square[down, across]]

    def place(pair: int) -> str:
        under = tops[columns[across[pair]]]
        return f"{grid.source}, {grid.row_name(rows[down[pair]])}, under {under!r}"

    distinct = list(compress(cells, is_time))
    times = Column(
        "the set-up table", distinct, lambda at: place(int(np.argmax(time == at))), title
    )
    before, after = keys.of(sides.values())[down], keys.of(tops.values())[across]
    names = list(map(str, keys))
    return SetupPairs(
        grid.source, names, times, before, after, time, place, None, grid.decimal_point
    )
