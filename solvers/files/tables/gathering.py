"""Sorts a file's grids into lists of jobs, the tables that go with them, and the rest."""

from dataclasses import replace
from itertools import takewhile

from solvers.core.errors import InputError, require
from solvers.core.objective import without_due_dates
from solvers.files.grid import Grid, filled
from solvers.files.headings.header import COMPLETE, is_declined, likeliest_header, missing_columns
from solvers.files.headings.meaning import read_heading
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.accounting.sheets import account_for_sheets
from solvers.files.tables.bare import bare_tables, is_bare
from solvers.files.tables.blocks import split_at_gaps
from solvers.files.tables.contents import take_only_possible
from solvers.files.tables.layout import headed_tables
from solvers.files.tables.order_sheets import join_orders
from solvers.files.tables.piecework import is_rate
from solvers.files.tables.reshaping.layouts import reshaped
from solvers.files.tables.setups.finding import begins_setups, find_setups, take_setup_sheet
from solvers.files.tables.side_tables import find_downtime, find_machines, is_named_for_downtime

WITHOUT_DUE_DATES = f"; --objective {without_due_dates()} needs no due dates"
_ROWS_TO_TELL = 50

# For each grid: its tables; none, if it has a header but no jobs; or None, if it has no header.
Found = list[list[Table] | None]


def gather_tables(source: str, grids: list[Grid], options: Options) -> list[Table]:
    """Return the lists of jobs, each joined to the grids that say more of it."""
    shown, hidden = _shown_and_hidden(grids, options)
    listing, beside = _in_plain_form(*_listing_and_beside(source, shown, options), options)
    found = _tables_by_grid(listing, options)
    tables = [table for each in found for table in each or []]
    spare = [grid for grid, each in zip(listing, found, strict=True) if not each]
    used = _join(tables, listing + beside, spare + beside, options)
    tables = [table for table in tables if table.source not in used]
    complete = [table for table in tables if _has_what_it_needs(table, options)]
    if not complete:
        raise _why_no_jobs(listing, found, bool(tables), options)
    used |= {table.source for table in complete}
    skipped = [grid for grid in listing if grid.source not in used]
    _explain_the_rest(complete[0], tables, skipped, options)
    unused = (grid for grid in (*spare, *beside, *hidden) if grid.source not in used)
    account_for_sheets(
        complete[0], (grid for grid in unused if not _is_another_list(grid, options)), options
    )
    return complete


def _shown_and_hidden(grids: list[Grid], options: Options) -> tuple[list[Grid], list[Grid]]:
    """Split the grids into those shown and those hidden, without any that `--ignore` names."""
    grids = [
        grid for grid in grids if not any(map(options.ignores, (grid.label, f"sheet {grid.label}")))
    ]
    return [grid for grid in grids if not grid.is_hidden], [
        grid for grid in grids if grid.is_hidden
    ]


def _listing_and_beside(
    source: str, grids: list[Grid], options: Options
) -> tuple[list[Grid], list[Grid]]:
    """Return the grids that may list jobs, and those that can only go with a list."""
    is_chosen = options.sheet is not None and grids and grids[0].kind == "sheet"
    beside = grids[1:] if is_chosen else []
    filled_in = [grid for grid in grids[: len(grids) - len(beside)] if any(map(filled, grid.rows))]
    require(filled_in, f"{source}: there are no processing times and due dates in it")
    parts = [split_at_gaps(grid, _begins_a_side_table) for grid in filled_in]
    listing = [first for first, *_ in parts]
    if len(listing) > 1:
        others = [grid for grid in listing if not _is_a_side_table(grid)]
        if others:
            beside = beside + [grid for grid in listing if grid not in others]
            listing = others
    return listing, beside + [below for _, *rest in parts for below in rest]


def _in_plain_form(
    listing: list[Grid], beside: list[Grid], options: Options
) -> tuple[list[Grid], list[Grid]]:
    """Return both lists of grids, with people's own layouts reshaped into the plain form."""
    if plain := reshaped(listing, beside, options):
        replaced = {source for each in plain for source in each.sources}
        kept = [grid for grid in listing if grid.source not in replaced]
        listing = [each.grid for each in plain] + kept
        beside = [grid for grid in beside if grid.source not in replaced]
    return listing, beside


def _is_a_side_table(grid: Grid) -> bool:
    return bool(find_downtime(grid) or find_machines(grid))


def _begins_a_side_table(grid: Grid, header: int, title: str) -> bool:
    rows = takewhile(filled, grid.rows[header : header + _ROWS_TO_TELL])
    return begins_setups(grid, header, title) or _is_a_side_table(
        replace(grid, rows=[*rows], label=title)
    )


def _tables_by_grid(grids: list[Grid], options: Options) -> Found:
    """Find each grid's tables: under headings of times and due dates, of times alone, or none."""
    found = [headed_tables(grid, options) for grid in grids]
    if options.order and any(found):
        next(filter(None, found))[0].ignored.append(
            f"--format {options.order} was not needed: the headings say what the columns are"
        )
    if not is_declined(options.wanted, "d") and any(tables is not None for tables in found):
        return found
    return _without_due_dates(grids, found, options)


def _without_due_dates(grids: list[Grid], found: Found, options: Options) -> Found:
    """Find the tables under headings of times alone, or under none, if no header has both."""
    # "From, To, Time" and a square of numbers would pass for jobs.
    lists = [grid for grid in grids if not (len(grids) > 1 and find_setups(grid))] or grids
    is_half_headed = any(likeliest_header(grid, {})[0] >= COMPLETE // 2 for grid in lists)
    if options.order or not (options.wanted.keys() - options.ignored or is_half_headed):
        return [_without_headings(grid, options) if grid in lists else None for grid in grids]
    if options.wanted.get("d") is not None:
        return found
    undated = replace(options, wanted=options.wanted | {"d": None})
    return [(headed_tables(grid, undated) or None) if grid in lists else None for grid in grids]


def _without_headings(grid: Grid, options: Options) -> list[Table] | None:
    may_be_bare = grid.kind != "json" and (options.order or is_bare(grid))
    if not may_be_bare:
        return None
    return bare_tables(grid, options) or None


def _join(tables: list[Table], grids: list[Grid], spare: list[Grid], options: Options) -> set[str]:
    """Add to the tables what other grids hold for them, and return those grids' sources."""
    used = set()
    for grid in spare:
        if tables and _take_side_table(tables, grid, options):
            used.add(grid.source)
    for table in (each for each in tables if "machine" in each.columns):
        # Orders that state their total time are a list of jobs too, unless they are needed.
        may_hold_orders = spare if "d" in table.columns else grids
        for grid in may_hold_orders:
            is_free = grid.source != table.source and not _is_a_side_table(grid)
            if is_free and join_orders(table, grid, options):
                used.add(grid.source)
    for grid in spare:
        if grid.source not in used and take_setup_sheet(tables, grid, options):
            used.add(grid.source)
    return used


def _take_side_table(tables: list[Table], grid: Grid, options: Options) -> bool:
    """Give the grid's downtime or machines to the tables. A second of its kind is not taken."""
    first = tables[0]
    if downtime := find_downtime(grid):
        if first.downtime:
            return False
        if not is_named_for_downtime(grid):
            first.warnings.append(
                f"took {grid.name} for downtime; the name 'downtime' settles that"
            )
        for table in tables:
            table.downtime = downtime
        return True
    machines = None if "machine" in options.ignored or first.machines else find_machines(grid)
    if machines and machines.columns.keys() == {"machine"} and "machine" not in first.columns:
        if options.machines > 1:
            return False  # the flag says as much, or overrules it
        if len(machines.columns["machine"].cells) == 1:
            return True  # as a list has anyway
    if machines is None:
        return False
    for table in tables:
        table.machines = machines
    return True


def _has_what_it_needs(table: Table, options: Options) -> bool:
    if "d" not in table.columns and options.needs_due_dates and not take_only_possible(table, "d"):
        return False
    uncounted = "quantity" not in table.columns | options.wanted
    rate = read_heading(table.columns["p"].title).rate
    if uncounted and (not rate or rate.certain) and is_rate(table.columns["p"], []):
        take_only_possible(table, "quantity")
    return True


def _why_no_jobs(
    grids: list[Grid], found: Found, lack_due_dates: bool, options: Options
) -> InputError:
    if [] in found:
        return InputError(f"{grids[found.index([])].source}: there are no jobs under the header")
    likeliest = max(grids, key=lambda grid: likeliest_header(grid, options.wanted)[0])
    error = missing_columns(likeliest, options.wanted, "pd" if options.needs_due_dates else "p")
    return InputError(f"{error}{WITHOUT_DUE_DATES if lack_due_dates else ''}")


def _explain_the_rest(
    first: Table, tables: list[Table], skipped: list[Grid], options: Options
) -> None:
    if labels := [repr(grid.label) for grid in skipped if grid.label]:
        first.notes.append(f"Found no jobs in {', '.join(labels[:10])}.")
    for table in tables:
        if "d" not in table.columns and options.needs_due_dates:
            name = repr(table.label) if table.label else table.source
            first.warnings.append(f"left out {name}, which has no due dates")
            first.left_out.append(name)


def _is_another_list(grid: Grid, options: Options) -> bool:
    """Return whether this is a sheet of jobs that is hidden, or that `--sheet` passes over."""
    is_passed_over = options.sheet is not None or grid.is_hidden
    return is_passed_over and likeliest_header(grid, options.wanted)[0] >= COMPLETE
