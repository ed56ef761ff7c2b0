"""Looks for set-ups: in a file of their own, on another sheet, or below the jobs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.core.errors import InputError, require
from solvers.files.grid import Grid, cell_at, filled, is_value, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.vocabulary.shop import OTHER_PAIRS
from solvers.files.headings.words import keys, mentions, words
from solvers.files.limits import MAX_FAMILIES
from solvers.files.options import Options
from solvers.files.table import SetupPairs, Table
from solvers.files.tables.setups.families import has_keys_of
from solvers.files.tables.setups.labels import ANY, direction
from solvers.files.tables.setups.rows import headed_rows, unheaded_rows
from solvers.files.tables.setups.squares import bare_square, labelled_square

_OTHER_PAIRS = keys(OTHER_PAIRS)
_FORMS = "rows of from, to and time, or a square table with the same names down its side (from)"
# Set-ups have few rows above them, and every sheet of a workbook is searched.
_SEARCH = 20


def find_setups(grid: Grid, certain: bool = False) -> SetupPairs | None:
    """Return a grid's set-ups, or None. If it is `certain` to hold some, any headings will do."""
    first = next((index for index, row in enumerate(grid.rows) if filled(row)), 0)
    rows = enumerate(grid.rows[first : first + _SEARCH], first)
    top = [index for index, row in rows if len(filled(row)) > 1]
    if certain and (pairs := bare_square(grid)) and not labelled_square(grid, top[0], len(top) - 1):
        return pairs
    for header in top:
        if pairs := headed_rows(grid, header) or labelled_square(grid, header):
            return pairs
    if not (certain and any(map(filled, grid.rows))):
        return None
    if pairs := labelled_square(grid, first, 1):
        return pairs
    return unheaded_rows(grid, top) if top else None


def holds_setups(grid: Grid) -> bool:
    """Return whether a grid holds set-ups.

    Unlike `find_setups`, this is not deceived by small times that happen to head rows and columns.
    """
    pairs = find_setups(grid)
    return pairs is not None and (
        _is_named_for_setups(grid) or not all(map(is_value, pairs.targets)) or _is_headed_rows(grid)
    )


def _is_headed_rows(grid: Grid) -> bool:
    return any(headed_rows(grid, header) for header in range(min(_SEARCH, len(grid.rows))))


def require_setups(source: str, grids: Sequence[Grid]) -> SetupPairs:
    """Return the set-ups of a file that must hold some, wherever they are in it."""
    named = [grid for grid in grids if _is_named_for_setups(grid)]
    several = grids if len(grids) > 1 else []
    for likely, certain in ((named, True), (several, False), (grids, True)):
        for grid in likely:
            if pairs := find_setups(grid, certain):
                return pairs
    raise InputError(f"{source}: found no set-ups; give {_FORMS} and along its top (to)")


def take_setup_sheet(tables: list[Table], grid: Grid, options: Options) -> bool:
    """Give the grid's set-ups to the tables that they are for, and return whether there are any."""
    is_named = _is_named_for_setups(grid)
    headed = find_setups(grid, certain=is_named)
    pairs = headed or find_setups(grid, certain=True)
    if pairs is None:
        if is_named and tables:
            tables[0].leave_out(grid.name, f"set-ups are {_FORMS} and along its top")
        return False
    if not headed and (pairs.by_position or ANY in pairs.sources):
        return False  # any square of numbers, or any list with a value for each name
    owners = [each for each in tables if is_named or has_keys_of(each, pairs, bool(headed))]
    if not is_named and _pairs_something_else(grid):
        if owners:
            owners[0].leave_out(grid.name, "its name is not that of set-ups")
        return False
    for table in owners:
        _give(table, _for_the_machine_named(table, grid, pairs), options)
        if not (is_named or headed):
            table.warnings.append(f"took {grid.label!r} for set-ups: from, to and time")
    if tables and headed and not owners:
        tables[0].leave_out(grid.name, "if it holds set-ups, they fit no job")
    return bool(owners)


def _give(table: Table, pairs: SetupPairs, options: Options) -> None:
    if table.setups and table.setups.machine is not None and pairs.machine is not None:
        pairs = _merged(table.setups, pairs)
    elif table.setups and "setup" not in options.ignored:
        raise InputError(
            f"both {table.setups.source} and {pairs.source} hold set-ups; save the one to use "
            "as a file and give --setups, or give --ignore setup_time"
        )
    table.setups = pairs


def _for_the_machine_named(table: Table, grid: Grid, pairs: SetupPairs) -> SetupPairs:
    """Tie the set-ups to one machine if their sheet names it, as "Set-ups saw 2" does."""
    if pairs.machine is not None or "machine" not in table.columns:
        return pairs
    label = f" {' '.join(words(grid.label))} "
    cells = map(text_of, set(table.columns["machine"].cells))
    machines = {name for cell in cells for name in cell.split("|") if words(name)}
    named = [name for name in machines if f" {' '.join(words(name))} " in label]
    if not named:
        return pairs
    machine = np.full_like(pairs.time, len(pairs.keys))
    return replace(pairs, keys=[*pairs.keys, max(named, key=len)], machine=machine)


def _merged(first: SetupPairs, second: SetupPairs) -> SetupPairs:
    def joined(side: str) -> list[str]:
        return [
            pairs.keys[key] for pairs in (first, second) for key in getattr(pairs, side).tolist()
        ]

    one, other, count = first.as_given(), second.as_given(), len(first.time)
    units = {read_heading(each.title).unit for each in (one, other)}
    require(len(units) == 1, f"{first.source} and {second.source} must state the same unit")
    times = replace(
        one,
        cells=[*one.cells, *other.cells],
        place=lambda at: one.place(at) if at < count else other.place(at - count),
    )
    source, sides = f"{first.source} and {second.source}", (joined("before"), joined("after"))
    return SetupPairs.of(source, *sides, times, first.decimal_point, joined("machine"))


def begins_setups(grid: Grid, header: int, title: str) -> bool:
    """Return whether a table of set-ups begins in this row, below another table and this title."""
    if headed_rows(grid, header):
        return True
    corner = text_of(cell_at(grid.rows[header], 0))
    above = {cell for row in grid.rows[: min(header, MAX_FAMILIES)] for cell in row[:_SEARCH]}
    is_likely = (
        read_heading(title or corner).role == "setup"
        or any(map(direction, words(corner)))
        or all(cell in above and not is_value(cell) for cell in filled(grid.rows[header][1:]))
    )
    return is_likely and labelled_square(grid, header) is not None


def _is_named_for_setups(grid: Grid) -> bool:
    return read_heading(grid.label).role == "setup"


def _pairs_something_else(grid: Grid) -> bool:
    unmodelled = read_heading(grid.label).role == "unmodelled"
    return unmodelled or mentions(grid.label, _OTHER_PAIRS)
