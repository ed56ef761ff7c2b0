"""Set-ups as rows: from, to and time, or a family and the time to change to it."""

from collections.abc import Sequence
from dataclasses import replace

from solvers.files.grid import Column, Grid, Row, cell_at, filled, is_nothing, is_value, text_of
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.units import unit_named
from solvers.files.table import SetupPairs
from solvers.files.tables.companions import completes, joined
from solvers.files.tables.setups.labels import ANY, direction

_WIDEST = 20


def headed_rows(grid: Grid, header: int) -> SetupPairs | None:
    """Read the pairs under headings that say from and to, and perhaps on which machine."""
    titles = grid.rows[header][:_WIDEST]
    roles = [read_heading(text_of(title)).role for title in titles]
    times = _headed_as_times(titles, roles)
    sides = None if "d" in roles else _from_and_to(grid, header, times)
    if sides is None:
        return None
    machine = [i for i, role in enumerate(roles) if role in ("machine", "place") and i not in sides]
    others = [i for i, title in enumerate(titles) if title != "" and i not in (*sides, *machine)]
    times = times or others
    if len(times) != 1:
        return None
    spare = [*machine[1:], *(index for index in others if index not in times)]
    before, after, *rest, lengths = _columns(grid, header, (*sides, *machine[:1], *spare, *times))
    pairs = _pairs(before, after, lengths, grid, rest[0] if machine else None)
    unused = [
        column
        for column in rest[len(machine[:1]) :]
        if not lengths.name.endswith(f" with {column.name}")
    ]
    return replace(pairs, spare=unused) if pairs else None


def _headed_as_times(titles: Row, roles: list[str | None]) -> list[int]:
    setups = [i for i, role in enumerate(roles) if role == "setup" and not direction(titles[i])]
    return setups or [i for i, role in enumerate(roles) if role == "p"]


def _from_and_to(grid: Grid, header: int, times: list[int]) -> tuple[int, int] | None:
    """Return the columns of from and to, if the row has such headings."""
    titles = grid.rows[header][:_WIDEST]
    directions = [None if i in times else direction(title) for i, title in enumerate(titles)]
    if "from" not in directions or "to" not in directions:
        return None
    before, after = directions.index("from"), directions.index("to")
    side = {cell for row in grid.rows[header + 1 : header + _WIDEST] for cell in row[: after + 1]}
    # Families may be called "Old" and "New".
    return None if {titles[before], titles[after]} <= side else (before, after)


def unheaded_rows(grid: Grid, top: Sequence[int]) -> SetupPairs | None:
    """Read the pairs in two or three columns with any headings or none, from the rows in `top`."""
    used = sorted({i for row in top for i, cell in enumerate(grid.rows[row]) if cell != ""})
    if len(used) not in (2, 3):
        return None
    titled = not is_value(cell_at(grid.rows[top[0]], used[-1]))
    header = top[0] if titled else top[0] - 1
    *labels, times = _columns(grid, header, used, titled)
    machine = next((label for label in labels if read_heading(label.title).role == "machine"), None)
    if len(labels) == 2 and not machine:
        return _pairs(labels[0], labels[1], times, grid)
    families = [column for column in labels if column is not machine]
    if not families:
        return None
    # The same time after any other family, and on an idle machine.
    count = len(times.cells)
    twice = [*range(count), *range(count)]
    before = times.with_cells([ANY] * count + [""] * count)
    on_machine = machine.pick(twice) if machine else None
    return _pairs(before, families[0].pick(twice), times.pick(twice), grid, on_machine)


def _columns(grid: Grid, header: int, indices: Sequence[int], titled: bool = True) -> list[Column]:
    """Return the columns of labels, and last that of the times, over the rows that give a time."""
    if grid.kind == "spaced" and len(indices) == 3:  # no cell is empty: "A 5" is from idle
        grid = replace(grid, rows=[["", *row] if len(row) == 2 else row for row in grid.rows])
    time = indices[-1]
    titles = grid.rows[header] if titled else ()
    title, beside = text_of(cell_at(titles, time)), text_of(cell_at(titles, time + 1))
    rows = [
        index
        for index, row in enumerate(grid.rows[header + 1 :], header + 1)
        if str(cell_at(row, time)).strip(":=-")
        and not is_nothing(cell_at(row, time))
        and (len(filled(row)) > 1 or is_value(row[time]))
    ]
    if rows and (unit := unit_named(str(grid.rows[rows[0]][time]))):
        title, rows = f"{title} ({unit})", rows[1:]
    labels = [grid.column(index, text_of(cell_at(titles, index)), rows) for index in indices[:-1]]
    times = grid.column(time, title, rows)
    units = grid.column(time + 1, beside, rows)
    return [*labels, joined(times, units) if rows and completes(units, times) else times]


def _pairs(
    before: Column, after: Column, times: Column, grid: Grid, machine: Column | None = None
) -> SetupPairs | None:
    if not times.cells:
        return None
    sources, targets = (list(map(text_of, column.cells)) for column in (before, after))
    machines = list(map(text_of, machine.cells)) if machine else None
    return SetupPairs.of(grid.source, sources, targets, times, grid.decimal_point, machines)
