"""Finds the tables in a grid that has headings, whichever way they run."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from solvers.core.errors import InputError
from solvers.files.grid import Grid, cell_at, filled, is_value, text_of
from solvers.files.headings.header import Wanted, first_header, top_of
from solvers.files.headings.meaning import read_heading
from solvers.files.limits import check_cell_count, check_instance_count, check_job_count
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.body import Body, read_body
from solvers.files.tables.contents import is_date
from solvers.files.tables.roles import Roles

_SETTINGS = ("machine", "setup", "lag", "unmodelled")


def headed_tables(grid: Grid, options: Options) -> list[Table] | None:
    """Return a grid's tables: None if it has no header, and [] if no jobs are under it."""
    tables = None
    for across in (False, True):
        header = first_header(top_of(grid, across), options.wanted)
        if header is None or (across and grid.kind == "json"):
            continue
        if across:
            check_cell_count(grid.source, len(grid.rows) * max(map(len, grid.rows)))
        turned = grid.transposed() if across else grid
        if tables := _stacked_tables(turned, header, options):
            tables[0].notes += grid.notes
            for table in tables:
                table.keys = grid.keys
            above = [index for index in range(header) if _may_matter(turned, index)]
            if above:
                reason = "it stands above the headings; a flag or a sheet of its own can say it"
                tables[0].leave_out(_rows(turned, above), reason)
            break
    return tables


def _may_matter(grid: Grid, index: int) -> bool:
    """Return whether a row above the header is a setting or part of a table, not a title."""
    cells = filled(grid.rows[index])
    numbers = [cell for cell in cells if is_value(cell) and not is_date(cell)]
    label = re.split("[:=]", str(cells[0]))[0] if cells else ""
    is_setting = read_heading(label).role in _SETTINGS and any(map(str.isdigit, str(cells)))
    neighbours = (filled(row) for row in grid.rows[max(0, index - 1) : index + 2])
    is_in_a_table = len(cells) > 2 and sum(len(row) == len(cells) for row in neighbours) > 1
    return (is_setting and numbers not in ([1], ["1"])) or (is_in_a_table and bool(numbers))


def _stacked_tables(grid: Grid, header: int, options: Options) -> list[Table]:
    bodies: list[Body] = []
    while header < len(grid.rows):
        body = read_body(grid, header, options.wanted)
        if body.jobs:
            check_job_count(grid.source, len(body.jobs))
            _check_widths(grid, body)
            bodies.append(body)
            check_instance_count(grid.source, len(bodies))
        header = body.end
    tables = [table for body in bodies for table in _tables_of(grid, body, options)]
    if len(bodies) > 1:
        tables[0].warnings.append(
            f"the header is repeated in {grid.row_name(bodies[0].end)}, "
            "so each part is solved as an instance of its own"
        )
    return tables


def _check_widths(grid: Grid, body: Body) -> None:
    """Refuse a row of text with a separator too many or too few, which would shift its values."""
    if grid.kind not in ("separated", "spaced") or grid.across or not body.titles:
        return
    width = len(body.titles)
    usual = Counter(len(grid.rows[index]) for index in body.jobs).most_common(1)[0][0]
    for index in body.jobs:
        row = grid.rows[index]
        longer = len(row) > width and (filled(row[width:]) or (len(row) > usual and row[width - 1]))
        if longer or (grid.kind == "spaced" and len(row) < width):
            raise InputError(
                f"{grid.source}, {grid.row_name(index)}: {len(row)} values under {width} headings; "
                "fill every cell, and put quotes round a value that contains the separator"
            )


def _tables_of(grid: Grid, body: Body, options: Options) -> list[Table]:
    tables = []
    for label, rows in _instances(grid, body, options.wanted).items():
        part = replace(grid, label="-".join(filter(None, (grid.label, label))))
        tables.append(Roles(part, body, rows, options).table())
    if body.totals:
        tables[0].notes.append(f"Skipped the totals in {_rows(grid, body.totals)}.")
    if body.remarks:
        tables[0].warnings.append(f"skipped {_rows(grid, body.remarks)}: not read as jobs")
        tables[0].left_out.append(_rows(grid, body.remarks))
    return tables


def _instances(grid: Grid, body: Body, wanted: Wanted) -> dict[str, list[int]]:
    """Return the rows of each instance, where a column says which instance a job belongs to."""
    columns = body.found.get("instance")
    if not columns:
        return {"": body.jobs}
    groups = defaultdict(list)
    label = ""
    for index in body.jobs:
        label = text_of(cell_at(grid.rows[index], columns[0])) or label  # merged cells are blank
        groups[label].append(index)
    if len(groups) == len(body.jobs) and "instance" not in wanted:
        return {"": body.jobs}
    check_instance_count(grid.source, len(groups))
    return groups


def _rows(grid: Grid, indices: list[int]) -> str:
    shown = ", ".join(grid.row_name(index) for index in sorted(indices)[:5])
    return f"{shown} and {len(indices) - 5} more" if len(indices) > 5 else shown
