"""From a file's bytes to its tables of jobs, whatever kind of file it is."""

from typing import NamedTuple

from solvers.core.errors import InputError, require
from solvers.files.benchmarks.formats import benchmark_tables
from solvers.files.grid import Grid, filled, text_of
from solvers.files.grids.opening import grids_of, text_of_file
from solvers.files.grids.workbooks import is_workbook
from solvers.files.headings.words import squeezed
from solvers.files.limits import HEADER_SEARCH
from solvers.files.options import Options
from solvers.files.table import SetupPairs, SideTable, Table
from solvers.files.tables.accounting.columns import account_for_columns, as_asked
from solvers.files.tables.accounting.guesses import note_what_was_read, warn_of_guesses
from solvers.files.tables.choices import take_machines
from solvers.files.tables.filters import keep_rows
from solvers.files.tables.gathering import WITHOUT_DUE_DATES, gather_tables
from solvers.files.tables.saved_plans import unit_of_saved_plan
from solvers.files.tables.setups.families import settle_families, setups_in_columns


class SideFiles(NamedTuple):
    """What the files of `--setups`, `--resources`, `--downtime` and `--previous` hold."""

    setups: SetupPairs | None = None
    machines: SideTable | None = None
    downtime: SideTable | None = None
    earlier_plan: SideTable | None = None


def read_tables(source: str, data: bytes, options: Options, files: SideFiles) -> list[Table]:
    """Read a file's tables, each with all that goes with it. Side files replace its own."""
    text = None
    warnings: list[str] = []
    if is_workbook(data):
        require(
            not options.benchmark,
            f"{source}: --format {options.benchmark} reads text, not workbooks",
        )
    else:
        text, warnings = text_of_file(source, data, options.encoding)
    tables = benchmark_tables(source, text, options) if text else None
    grids = []
    if tables is None:
        grids = grids_of(source, data if text is None else text, options.wanted, options.sheet)
        tables = gather_tables(source, grids, options)
    tables[0].warnings += warnings
    for table in tables:
        table.unit = unit_of_saved_plan(grids)
        _take_files(table, files)
        _complete(table, options)
    _require_ignored_names(tables, grids, options)
    return tables


def _take_files(table: Table, files: SideFiles) -> None:
    flags = {"setups": "--setups", "machines": "--resources", "downtime": "--downtime"}
    for name, side in files._asdict().items():
        if not side:
            continue
        if replaced := getattr(table, name):
            what = {"setups": "the set-ups", "machines": "the machines"}.get(name, name)
            table.ignored.append(f"ignored {what} in {replaced.source}, for {flags[name]}")
        setattr(table, name, side)


def _complete(table: Table, options: Options) -> None:
    """Filter a table's rows, settle its machines and families, and account for its columns."""
    if not table.setups and "setup" not in options.ignored:
        table.setups = setups_in_columns(table)
    keep_rows(table, options)
    _leave_out(table, options)
    if table.is_headed:
        take_machines(table, options)
    settle_families(table, options)
    require(
        "d" in table.columns or not options.needs_due_dates,
        f"{table.source}: there are no due dates{WITHOUT_DUE_DATES}",
    )
    for role in {"d", "w", "r", "quantity"} - table.columns.keys() - options.ignored:
        heading = options.wanted.get(role)
        require(heading is None, f"{table.source}: --columns names {heading!r}, which is not there")
    if table.is_headed:
        warn_of_guesses(table, options)
    account_for_columns(table, options)
    note_what_was_read(table)


def _leave_out(table: Table, options: Options) -> None:
    """Drop what `--ignore` names and no heading has kept out, and unneeded due dates with gaps."""
    for role in sorted(options.ignored & table.columns.keys() - {"step", "machine"}):
        table.ignored.append(as_asked(table.columns.pop(role).name, role))
    if not options.needs_due_dates and "d" in table.columns and _has_gaps(table):
        name = table.columns.pop("d").name
        table.ignored.append(f"ignored {name}: some jobs have no due date, and none is needed")
    if table.setups and "setup" in options.ignored:
        table.ignored.append(as_asked(f"the set-ups in {table.setups.source}", "setup"))
        table.setups = None


def _has_gaps(table: Table) -> bool:
    dues = table.columns["d"].cells
    jobs = table.columns["name"].cells if "machine" in table.columns else range(len(dues))
    return bool(set(jobs) - {job for job, due in zip(jobs, dues, strict=True) if due != ""})


def _require_ignored_names(tables: list[Table], grids: list[Grid], options: Options) -> None:
    """Refuse a name in `--ignore` that is in use, or that is nowhere in the file.

    A misspelt name would leave in what the user meant to leave out.
    """
    if not options.ignored_names:
        return
    for table in tables:
        for column in table.columns.values():
            require(
                not options.ignores(column.title),
                f"{table.source}: --ignore names {column.name}, which is in use; name another "
                "column for its role with --columns, or none",
            )
    columns = []
    for table in tables:
        columns += table.unused()
        for side in table.machines, table.downtime, table.setups:
            if side:
                columns += side.spare
    names = [column.title or column.name for column in columns]
    for grid in grids:
        names += [grid.label, f"sheet {grid.label}"]
        names += [text_of(cell) for row in grid.rows[:HEADER_SEARCH] for cell in filled(row)]
    unknown = options.ignored_names.keys() - set(map(squeezed, names))
    if unknown:
        key = min(unknown)
        raise InputError(
            f"--ignore: {options.ignored_names[key]!r} is unknown; it takes a heading, "
            '"sheet NAME", or release_date, setup_time, family, step, machine, quantity, weight, '
            "due_date, lag, fixed_start and option"
        )
