"""From a file's bytes to its tables of jobs, whatever kind of file it is."""

from dataclasses import replace

from solvers.core.errors import InputError, require
from solvers.core.objective import without_due_dates
from solvers.files.benchmarks import benchmark_tables
from solvers.files.grid import Grid, SetupPairs, Table, filled
from solvers.files.grids.opening import grids_in_file, grids_of, text_of_file
from solvers.files.grids.workbooks import is_workbook
from solvers.files.headings.header import COMPLETE, likeliest_header, missing_columns
from solvers.files.headings.meaning import read_heading
from solvers.files.options import Options
from solvers.files.tables.bare import bare_tables, is_bare
from solvers.files.tables.contents import take_only_possible
from solvers.files.tables.doubts import explain, ignored
from solvers.files.tables.layout import headed_tables
from solvers.files.tables.operations.orders import join_orders
from solvers.files.tables.piecework import is_rate
from solvers.files.tables.setups.families import settle_families, setups_in_columns
from solvers.files.tables.setups.finding import (
    find_setups,
    require_setups,
    split_off_setups,
    take_setup_sheet,
)

_WITHOUT_DUE_DATES = f"; --objective {without_due_dates()} needs no due dates"


def read_setups(source: str, data: bytes, options: Options) -> SetupPairs:
    """The set-ups in a file of their own."""
    return require_setups(source, grids_in_file(source, data, options.encoding))


def read_tables(
    source: str, data: bytes, options: Options, setups: SetupPairs | None = None
) -> list[Table]:
    """`setups` are those of `--setups`, which replace any that the file has."""
    text, warnings = None, list[str]()
    if is_workbook(data):
        require(
            not options.benchmark,
            f"{source}: --format {options.benchmark} reads text, not workbooks",
        )
    else:
        text, warnings = text_of_file(source, data, options.encoding)
    tables = benchmark_tables(source, text, options) if text else None
    if tables is None:
        grids = grids_of(source, data if text is None else text, options.wanted, options.sheet)
        tables = _tables(source, grids, options)
    tables[0].warnings += warnings
    for table in tables:
        if table.setups and setups:
            table.warnings.append(f"ignored the set-ups in {table.setups.source}, for --setups")
        table.setups = setups or table.setups
        if not table.setups and "setup" not in options.ignored:
            table.setups = setups_in_columns(table)
        _leave_out(table, options)
        settle_families(table, options)
        require(
            "d" in table.columns or not options.needs_due_dates,
            f"{table.source}: there are no due dates{_WITHOUT_DUE_DATES}",
        )
        for role in ("d", "w", "r", "quantity"):
            heading = (
                None
                if role in table.columns or role in options.ignored
                else options.wanted.get(role)
            )
            require(
                heading is None, f"{table.source}: --columns names {heading!r}, which is not there"
            )
        explain(table)
    return tables


def _leave_out(table: Table, options: Options) -> None:
    """What `--ignore` names, where no heading has kept it out already."""
    for role in sorted(options.ignored & table.columns.keys() - {"step", "machine"}):
        table.warnings.append(ignored(table.columns.pop(role).name, role))
    if not options.needs_due_dates and "d" in table.columns and _has_gaps(table):
        name = table.columns.pop("d").name
        table.warnings.append(f"ignored {name}: some jobs have no due date, and none is needed")
    if table.setups and "setup" in options.ignored:
        table.warnings.append(ignored(f"the set-ups in {table.setups.source}", "setup"))
        table.setups = None


def _has_gaps(table: Table) -> bool:
    dues = table.columns["d"].cells
    jobs = table.columns["name"].cells if "machine" in table.columns else range(len(dues))
    return bool(set(jobs) - {job for job, due in zip(jobs, dues, strict=True) if due != ""})


def _tables(source: str, grids: list[Grid], options: Options) -> list[Table]:
    is_chosen = options.sheet is not None and grids and grids[0].kind == "sheet"
    beside = grids[1:] if is_chosen else []
    grids = [grid for grid in grids[: len(grids) - len(beside)] if any(map(filled, grid.rows))]
    require(grids, f"{source}: there are no processing times and due dates in it")
    parts = [split_off_setups(grid) for grid in grids]
    grids, beside = [part[0] for part in parts], beside + [it for part in parts for it in part[1:]]
    found = _tables_by_grid(grids, options)
    tables = [table for each in found for table in each or []]
    spare = [grid for grid, each in zip(grids, found, strict=True) if not each]
    used = _complete(tables, grids + beside, spare + beside, options)
    tables = [table for table in tables if table.source not in used]
    complete = [table for table in tables if _has_what_it_needs(table, options)]
    if not complete:
        if [] in found:
            raise InputError(f"{grids[found.index([])].source}: there are no jobs under the header")
        likeliest = max(grids, key=lambda grid: likeliest_header(grid, options.wanted)[0])
        error = missing_columns(likeliest, options.wanted, "pd" if options.needs_due_dates else "p")
        raise InputError(f"{error}{_WITHOUT_DUE_DATES * bool(tables)}")
    used |= {table.source for table in complete}
    for below in (it for part in parts for it in part[1:] if it.source not in used):
        complete[0].warnings.append(f"skipped {below.source}: its names are not the jobs'")
    if skipped := [repr(grid.label) for grid in grids if grid.source not in used]:
        complete[0].notes.append(f"Found no jobs in {', '.join(skipped[:10])}.")
    for table in tables:
        if "d" not in table.columns and options.needs_due_dates:
            complete[0].warnings.append(f"left out {table.label!r}, which has no due dates")
    return complete


def _tables_by_grid(grids: list[Grid], options: Options) -> list[list[Table] | None]:
    """Headings of times and due dates are looked for first, then of times alone, then none."""
    found = [headed_tables(grid, options) for grid in grids]
    if options.order and any(found):
        next(filter(None, found))[0].warnings.append(
            f"--format {options.order} was not needed: the headings say what the columns are"
        )
    if options.wanted.get("d", 0) is not None and any(tables is not None for tables in found):
        return found
    # "From, To, Time" and a square of numbers would pass for jobs.
    listing = [not (grids[1:] and find_setups(grid)) for grid in grids]
    listing = listing if any(listing) else [True] * len(grids)
    half_headed = any(
        likeliest_header(grid, {})[0] >= COMPLETE // 2
        for grid, lists in zip(grids, listing, strict=True)
        if lists
    )
    if not options.order and (options.wanted.keys() - options.ignored or half_headed):
        if options.wanted.get("d") is not None:
            return found
        undated = replace(options, wanted=options.wanted | {"d": None})
        return [
            headed_tables(grid, undated) or None if lists else None
            for grid, lists in zip(grids, listing, strict=True)
        ]
    return [
        bare_tables(grid, options) or None
        if lists and grid.kind != "json" and (options.order or is_bare(grid))
        else None
        for grid, lists in zip(grids, listing, strict=True)
    ]


def _complete(
    tables: list[Table], grids: list[Grid], spare: list[Grid], options: Options
) -> set[str]:
    """Adds what other sheets hold for these tables, and gives those sheets' sources."""
    used = set()
    for table in tables:
        if "machine" in table.columns:
            # Orders that state their total time are a list of jobs too, unless they are needed.
            for grid in spare if "d" in table.columns else grids:
                if grid.source != table.source and join_orders(table, grid, options):
                    used.add(grid.source)
    for grid in spare:
        if grid.source not in used and take_setup_sheet(tables, grid, options):
            used.add(grid.source)
        elif read_heading(grid.label).role == "machine" and tables:
            tables[0].warnings.append(f"ignored {grid.label!r}: a list of machines is not read")
    return used


def _has_what_it_needs(table: Table, options: Options) -> bool:
    if "d" not in table.columns and options.needs_due_dates and not take_only_possible(table, "d"):
        return False
    uncounted = "quantity" not in table.columns | options.wanted
    rate = read_heading(table.columns["p"].title).rate
    if uncounted and (not rate or rate.certain) and is_rate(table.columns["p"], []):
        take_only_possible(table, "quantity")
    return True
