"""From a file's bytes to its tables of jobs, whatever kind of file it is."""

from dataclasses import replace

from solvers.core.errors import InputError, require
from solvers.files.benchmarks.orlib import orlib_tables
from solvers.files.grid import Grid, Table, cell_at, filled, text_of
from solvers.files.grids.decoding import decode
from solvers.files.grids.json import is_json, json_grids
from solvers.files.grids.text import text_grid
from solvers.files.grids.workbooks import is_workbook, workbook_grids
from solvers.files.headings.header import COMPLETE, likeliest_header, missing_columns
from solvers.files.options import Options
from solvers.files.tables.bare import bare_tables, is_bare
from solvers.files.tables.layout import headed_tables


def read_tables(
    source: str, data: bytes, options: Options, sheet: str | None, encoding: str | None
) -> list[Table]:
    if is_workbook(data):
        require(not options.orlib, f"{source}: --format orlib reads text, not workbooks")
        sheets = workbook_grids(source, data, sheet)
        return _tables(source, [_unpacked(each, options) for each in sheets], options)
    text, warnings = decode(source, data, encoding)
    require(text and not text.isspace(), f"{source}: the file is empty")
    require(
        not text.lstrip()[:20].lower().startswith(("<?xml", "<html", "<!doctype", "<table")),
        f"{source}: this is HTML or XML; open it in a spreadsheet and save it as CSV or xlsx",
    )
    if options.orlib:
        tables = orlib_tables(source, text, options.jobs)
    elif is_json(text):
        tables = _tables(source, json_grids(source, text, options.wanted), options)
    else:
        tables = _tables(source, [text_grid(source, text, options.wanted)], options)
    tables[0].warnings += warnings
    return tables


def _unpacked(sheet: Grid, options: Options) -> Grid:
    """A CSV file opened with the wrong separator has each whole line in its first column."""
    if not sheet.rows or max(map(len, sheet.rows)) > 1:
        return sheet
    text = "\n".join(text_of(cell_at(row, 0)) for row in sheet.rows)
    return replace(text_grid(sheet.source, text, options.wanted), label=sheet.label)


def _tables(source: str, grids: list[Grid], options: Options) -> list[Table]:
    grids = [grid for grid in grids if any(map(filled, grid.rows))]
    require(grids, f"{source}: there are no processing times and due dates in it")
    found = [headed_tables(grid, options.wanted) for grid in grids]
    if all(tables is None for tables in found):
        found = _without_headings(grids, options)
    elif options.order and any(found):
        next(filter(None, found))[0].warnings.append(
            f"--format {options.order} was not needed: the headings say what the columns are"
        )
    tables = [table for each in found for table in each or []]
    if not tables:
        if [] in found:
            raise InputError(f"{grids[found.index([])].source}: there are no jobs under the header")
        likeliest = max(grids, key=lambda grid: likeliest_header(grid, options.wanted)[0])
        raise missing_columns(likeliest, options.wanted)
    if skipped := [repr(grid.label) for grid, each in zip(grids, found, strict=True) if not each]:
        tables[0].notes.append(f"Found no jobs in {', '.join(skipped[:10])}.")
    return tables


def _without_headings(grids: list[Grid], options: Options) -> list[list[Table] | None]:
    """Unless the user names their order, half a header means that a column is missing."""
    half_headed = any(likeliest_header(grid, {})[0] >= COMPLETE // 2 for grid in grids)
    if options.wanted or (half_headed and not options.order):
        return [None] * len(grids)
    return [
        bare_tables(grid, options) or None
        if grid.kind != "json" and (options.order or is_bare(grid))
        else None
        for grid in grids
    ]
