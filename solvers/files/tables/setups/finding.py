"""Looks for set-ups: in a file of their own, on another sheet, or below the jobs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from solvers.core.errors import InputError
from solvers.files.grid import Grid, SetupPairs, Table, filled, is_value
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.vocabulary.setups import OTHER_PAIRS
from solvers.files.headings.words import keys, mentions
from solvers.files.limits import MAX_FAMILIES
from solvers.files.options import Options
from solvers.files.tables.setups.families import has_keys_of
from solvers.files.tables.setups.labels import ANY
from solvers.files.tables.setups.rows import headed_rows, unheaded_rows
from solvers.files.tables.setups.squares import bare_square, labelled_square

_OTHER_PAIRS = keys(OTHER_PAIRS)
_FORMS = "rows of from, to and time, or a square table with the same names down its side (from)"
# Set-ups have few rows above them, and every sheet of a workbook is searched.
_SEARCH = 20


def find_setups(grid: Grid, certain: bool = False) -> SetupPairs | None:
    """If it is `certain` that the grid holds set-ups, they need no known headings."""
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
    return labelled_square(grid, first, 1) or (unheaded_rows(grid, top) if top else None)


def require_setups(source: str, grids: Sequence[Grid]) -> SetupPairs:
    """The set-ups of a file that should hold some, wherever they are in it."""
    named = [grid for grid in grids if _is_named_for_setups(grid)]
    for likely, certain in ((named, True), (grids if grids[1:] else [], False), (grids, True)):
        for grid in likely:
            if pairs := find_setups(grid, certain):
                return pairs
    raise InputError(f"{source}: found no set-ups; give {_FORMS} and along its top (to)")


def take_setup_sheet(tables: list[Table], grid: Grid, options: Options) -> bool:
    """Gives the grid's set-ups to the tables that they are for. False if it has none."""
    named = _is_named_for_setups(grid)
    headed = find_setups(grid, certain=named)
    pairs = headed or find_setups(grid, certain=True)
    if pairs and not headed and (pairs.by_position or ANY in pairs.before):
        return False  # any square of numbers, or any list with a value for each name
    owners = [it for it in tables if pairs and (named or has_keys_of(it, pairs, bool(headed)))]
    if owners and not named and _pairs_something_else(grid):
        tables[0].warnings.append(f"ignored {grid.label!r}: its name is not that of set-ups")
        return False
    for table in owners:
        if table.setups and "setup" not in options.ignored:
            raise InputError(
                f"both {table.setups.source} and {grid.source} hold set-ups; save the one to use "
                "as a file and give --setups, or give --ignore setup_time"
            )
        table.setups = pairs
        table.warnings[:] = [it for it in table.warnings if f"{grid.label!r}, which" not in it]
        if not (named or headed):
            table.warnings.append(f"took {grid.label!r} for set-ups: from, to and time")
    if named and not pairs and tables and grid.kind != "json":
        tables[0].warnings.append(f"ignored {grid.label!r}: set-ups are {_FORMS} and along its top")
    elif headed and tables and not owners and not _pairs_something_else(grid):
        tables[0].warnings.append(f"ignored {grid.label!r}: if it holds set-ups, they fit no job")
    return bool(owners)


def split_off_setups(grid: Grid) -> list[Grid]:
    """The grid, or its two parts if a gap sets off a table of set-ups from the jobs above."""
    rows = grid.rows[:MAX_FAMILIES]
    gaps = (at for at in range(3, len(rows)) if not any(rows[at - 1]) and any(rows[at]))
    for gap in islice(gaps, _SEARCH):
        if not any(is_value(cell) for row in rows[:gap] for cell in row) or grid.kind == "json":
            continue
        header = gap + (len(filled(rows[gap])) == 1 and gap + 1 < len(grid.rows))
        title = str(filled(rows[gap])[0]) if header > gap else ""
        titled = read_heading(title).role == "setup"
        if headed_rows(grid, header) or (titled and labelled_square(grid, header)):
            rest = [*[()] * gap, *grid.rows[gap:]]  # rows keep their numbers
            below = replace(grid, source=f"{grid.source}, below the jobs", rows=rest, label=title)
            return [replace(grid, rows=rows[:gap]), below]
    return [grid]


def _is_named_for_setups(grid: Grid) -> bool:
    return read_heading(grid.label).role == "setup"


def _pairs_something_else(grid: Grid) -> bool:
    unmodelled = read_heading(grid.label).role == "unmodelled"
    return unmodelled or mentions(grid.label, _OTHER_PAIRS)
