"""Finds set-ups in a grid: rows of from, to and time, or a square table."""

import re
from collections.abc import Sequence

from solvers.core.errors import InputError
from solvers.files.grid import Column, Grid, Row, SetupPairs, cell_at, filled, is_value, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import unit_named
from solvers.files.headings.vocabulary import columns as vocabulary
from solvers.files.headings.words import key, keys, words
from solvers.files.limits import MAX_FAMILIES

_FROM, _TO, _IDLE = keys(vocabulary.FROM), keys(vocabulary.TO), keys(vocabulary.IDLE)
_ANY = keys(vocabulary.ANY)
_NOTHING = re.compile(r"[-–—xX*/]*")
# Set-ups have few rows above them, and every sheet of a workbook is searched.
_SEARCH = 20


def find_setups(grid: Grid, certain: bool = False) -> SetupPairs | None:
    """If it is `certain` that the grid holds set-ups, three columns need no known headings."""
    top = [index for index, row in enumerate(grid.rows[:_SEARCH]) if len(filled(row)) > 1]
    for header in top:
        if pairs := _headed_rows(grid, header) or _square(grid, header):
            return pairs
    return _bare_rows(grid, top) if certain else None


def require_setups(source: str, grids: Sequence[Grid]) -> SetupPairs:
    """The set-ups of a file that should hold some, wherever they are in it."""
    likely = sorted(grids, key=lambda grid: read_heading(grid.label).role != "setup")
    for certain in (False, True):
        for grid in likely:
            if pairs := find_setups(grid, certain):
                return pairs
    raise InputError(
        f"{source}: found no set-ups; give rows of from, to and time, or a square table with the "
        "same names down its side (from) and along its top (to)"
    )


def is_idle(label: str) -> bool:
    """Whether a label, if no job or family bears it, stands for a machine that has run nothing."""
    found = words(label)
    return not found or key(found[:1]) in _IDLE or label == "-1"


def is_any(label: str) -> bool:
    """Whether a label, if no job or family bears it, stands for all without their own row."""
    return label == "*" or key(words(label)) in _ANY


def _direction(title: object) -> str | None:
    """Tells "From family" and "Job before" from "To" and "Next job"."""
    found = words(title) if isinstance(title, str) and len(title) < 50 else []
    for word in found[:1] + found[-1:]:
        if key([word]) in _FROM or key([word]) in _TO:
            return "from" if key([word]) in _FROM else "to"
    return None


def _headed_rows(grid: Grid, header: int) -> SetupPairs | None:
    titles = grid.rows[header][:_SEARCH]
    roles = [read_heading(text_of(title)).role for title in titles]
    times = [i for i, role in enumerate(roles) if role == "setup"]
    times = times or [i for i, role in enumerate(roles) if role == "p"]
    directions = [None if i in times else _direction(title) for i, title in enumerate(titles)]
    if "from" not in directions or "to" not in directions or "d" in roles:
        return None
    before, after = directions.index("from"), directions.index("to")
    times = times or [i for i, title in enumerate(titles) if title != "" and not directions[i]]
    if len(times) != 1:
        return None
    return _rows(grid, header + 1, (before, after, times[0]), text_of(titles[times[0]]))


def _bare_rows(grid: Grid, top: list[int]) -> SetupPairs | None:
    used = sorted({i for row in top for i, cell in enumerate(grid.rows[row]) if cell != ""})
    if len(used) != 3:
        return None
    title = cell_at(grid.rows[top[0]], used[2])
    if is_value(title):
        return _rows(grid, top[0], used, "")
    return _rows(grid, top[0] + 1, used, text_of(title))


def _rows(grid: Grid, first: int, indices: Sequence[int], title: str) -> SetupPairs | None:
    rows = [
        index
        for index, row in enumerate(grid.rows[first:], first)
        if not all(_NOTHING.fullmatch(str(cell).strip(":= ")) for cell in row)
        and (len(filled(row)) > 1 or is_value(filled(row)[0]))
    ]
    if grid.kind == "spaced":  # which has no empty cells: "A 5" is from an idle machine
        padded = [["", *row] if len(row) == 2 else row for row in grid.rows]
        grid = Grid(grid.source, padded, grid.kind)
    if rows and (unit := unit_named(str(cell_at(grid.rows[rows[0]], indices[2])))):
        title, rows = f"{title} ({unit})", rows[1:]
    before, after, times = (grid.column(index, title, rows) for index in indices)
    labels = [list(map(text_of, column.cells)) for column in (before, after)]
    return (
        SetupPairs(grid.source, labels[0], labels[1], times, grid.decimal_point) if rows else None
    )


def _square(grid: Grid, header: int) -> SetupPairs | None:
    below = [
        index
        for index in range(header + 1, min(len(grid.rows), header + MAX_FAMILIES + _SEARCH))
        if any(map(is_value, grid.rows[index][1:]))
    ]
    if not below:
        return None
    titles: Row = grid.rows[header]
    if len(titles) == len(grid.rows[below[0]]) - 1:  # the corner was left out
        titles = ["", *titles]
    for side in range(min(_SEARCH, len(titles) - 1)):
        tops = {i: text_of(title) for i, title in enumerate(titles) if i > side and title != ""}
        sides = {row: text_of(cell_at(grid.rows[row], side)) for row in below}
        folded = {label.casefold() for label in sides.values()}
        shared = sum(label.casefold() in folded for label in set(tops.values()))
        if 2 * shared > len(tops) and shared > 1 and len(folded) == len(sides):
            return _cells(grid, text_of(titles[side]), sides, tops, header)
    return None


def _cells(
    grid: Grid, corner: str, sides: dict[int, str], tops: dict[int, str], header: int
) -> SetupPairs:
    places = [
        (row, index)
        for row in sides
        for index in tops
        if not _NOTHING.fullmatch(str(cell_at(grid.rows[row], index)))
    ]
    above = [text_of(cell) for row in grid.rows[:header] for cell in filled(row)]
    titles = (f"time ({text})" for text in (corner, *above, grid.label))
    times = Column(
        "set-up times",
        [grid.rows[row][index] for row, index in places],
        lambda at: f"{grid.source}, {grid.row_name(places[at][0])}, to {tops[places[at][1]]!r}",
        next((title for title in titles if read_heading(title).unit), ""),
    )
    before, after = [sides[row] for row, _ in places], [tops[index] for _, index in places]
    directions = [_direction(word) for word in words(corner)]
    if list(filter(None, directions))[:2] == ["to", "from"]:
        before, after = after, before
    return SetupPairs(grid.source, before, after, times, grid.decimal_point)
