"""Joins a list of operations to a sheet of orders, which holds what is true of a whole job."""

from solvers.core.errors import InputError
from solvers.files.grid import Column, Grid, Table, filled, text_of
from solvers.files.headings.header import Candidates, candidates, listing
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, read_heading
from solvers.files.limits import HEADER_SEARCH
from solvers.files.options import Options
from solvers.files.tables.doubts import ignored
from solvers.files.tables.piecework import is_rate
from solvers.files.tables.totals import is_summary


def join_orders(table: Table, grid: Grid, options: Options) -> bool:
    """Takes from the grid the columns that the operations lack. False if it has none of them."""
    roles = [role for role in ("d", "w", "r", "quantity") if role not in table.columns]
    if not is_rate(table.columns["p"], []) and "quantity" in roles:
        roles.remove("quantity")
    for header, titles in enumerate(grid.rows[:HEADER_SEARCH]):
        found = candidates(titles, options.wanted | {"p": None})
        if "machine" in found and "step" in found:
            return False
        if len(filled(titles)) > 1 and any(role in found for role in roles):
            rows = [row for row in range(header + 1, len(grid.rows)) if filled(grid.rows[row])]
            columns = [grid.column(i, text_of(title), rows) for i, title in enumerate(titles)]
            if names := _names(table, columns, found):
                given = {role: [columns[i] for i in found[role]] for role in roles if role in found}
                _join(table, grid, names, given, options)
                for index in found.get("priority", []) + found.get("unmodelled", []):
                    table.warnings.append(f"ignored {columns[index].name} of sheet {grid.label!r}")
                return True
    return False


def _names(table: Table, columns: list[Column], found: Candidates) -> Column | None:
    """The column that names most of the jobs."""
    jobs = set(map(text_of, table.columns["name"].cells))
    named = [columns[index] for index in found.get("name", [])]
    named += [column for column in columns if column.title == table.columns["name"].title]
    shared = [len(jobs.intersection(map(text_of, column.cells))) for column in named]
    return named[shared.index(max(shared))] if any(shared) else None


def _join(
    table: Table, grid: Grid, names: Column, given: dict[str, list[Column]], options: Options
) -> None:
    row_of: dict[str, int] = {}
    for row, name in enumerate(map(text_of, names.cells)):
        first = row_of.setdefault(name, row)
        for column, *_ in given.values():
            if name and column.cells[first] != column.cells[row]:
                raise column.error(row, f"job {name!r} has another value in {column.row(first)}")
    jobs = list(map(text_of, table.columns["name"].cells))
    for operation, job in enumerate(jobs):
        if job not in row_of:
            raise table.columns["name"].error(operation, f"job {job!r} is not in {grid.source}")
    for role, (column, *rivals) in given.items():
        if role in options.ignored:
            table.warnings.append(ignored(column.name, role))
            continue
        if any(filled(rival.cells) and rival.cells != column.cells for rival in rivals):
            raise InputError(
                f"{grid.source}: the {ROLE_NAMES[role]} could be "
                f"{' or '.join(each.name for each in (column, *rivals))}; choose with --columns "
                f"{ROLE_KEYS.get(role, role)}=HEADING"
            )
        if read_heading(column.title).loose:
            table.warnings.append(f"took {column.name} for the {ROLE_NAMES[role]}")
        table.columns[role] = column.pick([row_of[job] for job in jobs])
    table.notes.append(f"Joined the operations to their jobs in {grid.label!r}.")
    planned = {"", *jobs}
    if idle := [name for name in row_of if name not in planned and not is_summary([name])]:
        table.warnings.append(
            f"left out {listing(idle)} of {grid.label!r}: they have no operations"
        )
