"""Joins a list of operations to a sheet of orders, which holds what is true of a whole job."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace

from solvers.core.errors import InputError
from solvers.files.grid import Column, Grid, filled, text_of
from solvers.files.headings.header import Candidates, candidates, listing
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, read_heading
from solvers.files.headings.words import squeezed
from solvers.files.limits import HEADER_SEARCH, check_job_count
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.contents import take_only_possible
from solvers.files.tables.piecework import is_rate
from solvers.files.tables.routing import agrees_within, fitness_as_job
from solvers.files.tables.totals import may_be_summary

_OF_AN_ORDER = ("d", "w", "r", "quantity")


def join_orders(table: Table, grid: Grid, options: Options) -> bool:
    """Join the grid's orders to the operations, and return whether it had any to offer.

    The operations get the columns that they lack.
    """
    roles = [role for role in _OF_AN_ORDER if role not in table.columns]
    if not is_rate(table.columns["p"], []) and "quantity" in roles:
        roles.remove("quantity")
    wanted = {role: options.wanted[role] for role in options.wanted.keys() & roles}
    own_title = table.columns["name"].title
    for header, titles in enumerate(grid.rows[:HEADER_SEARCH]):
        found = candidates(titles, wanted)
        if "machine" in found and "step" in found:
            return False
        if len(filled(titles)) < 2 or not ("name" in found or own_title in titles):
            continue
        rows = [row for row in range(header + 1, len(grid.rows)) if filled(grid.rows[row])]
        columns = [grid.column(i, text_of(title), rows) for i, title in enumerate(titles)]
        if key := _key(table, columns):
            orders = _orders(grid, columns, found, key, roles, options)
            table.warnings += orders.warnings
            useful = bool(orders.columns) or _is_filtered(orders, options)
            if useful:
                _join(table, orders, key)
            return useful
    return False


def _is_filtered(orders: Table, options: Options) -> bool:
    titles = {squeezed(column.title) for column in orders.unused()}
    return any(squeezed(condition.heading) in titles for condition in options.conditions)


def _key(table: Table, columns: list[Column]) -> Column | None:
    """Return the column that names most of the table's jobs, if any does."""
    names = table.columns["name"]
    jobs = set(map(text_of, names.cells))
    named = [
        column
        for column in columns
        if column.title == names.title or read_heading(column.title).role == "name"
    ]
    fits = [
        (len(jobs & set(map(text_of, column.cells))), column.title == names.title)
        for column in named
    ]
    return named[fits.index(max(fits))] if fits and max(fits)[0] else None


def _orders(
    grid: Grid,
    columns: list[Column],
    found: Candidates,
    key: Column,
    roles: list[str],
    options: Options,
) -> Table:
    """Return the orders' columns by role, with a "name" if the key is only the part they make."""
    spare = [column for column in columns if column is not key and filled(column.cells)]
    orders = Table(grid.source, {}, grid.label, spare=lambda: spare)
    for role in roles:
        if role not in found or role in options.ignored:
            continue
        column, *rivals = (columns[index] for index in found[role])
        if any(filled(rival.cells) and rival.cells != column.cells for rival in rivals):
            raise InputError(
                f"{grid.source}: the {ROLE_NAMES[role]} could be "
                f"{' or '.join(each.name for each in (column, *rivals))}; choose with --columns "
                f"{ROLE_KEYS.get(role, role)}=HEADING"
            )
        orders.columns[role] = column
    if "d" in roles and "d" not in found and options.needs_due_dates:
        take_only_possible(orders, "d")
    names = max(
        (columns[index] for index in found.get("name", [])), key=fitness_as_job, default=key
    )
    if fitness_as_job(names) > fitness_as_job(key) and fitness_as_job(key)[0] < 0:
        orders.columns["name"] = names
    return orders


def _join(table: Table, orders: Table, key: Column) -> None:
    rows_of = defaultdict(list)
    for row, name in enumerate(map(text_of, table.columns["name"].cells)):
        rows_of[name].append(row)
    keys = list(map(text_of, key.cells))
    by_part = "name" in orders.columns
    if not by_part and (unknown := rows_of.keys() - set(keys)):
        row, name = min((rows_of[name][0], name) for name in unknown)
        raise table.columns["name"].error(row, f"job {name!r} is not in {orders.source}")
    chosen = _distinct_orders(orders, key, rows_of.keys())
    if not by_part:
        place = {name: at for at, name in enumerate(rows_of)}
        chosen.sort(key=lambda row: place[keys[row]])
    operations = [operation for row in chosen for operation in rows_of[keys[row]]]
    check_job_count(table.source, len(operations))
    of_operation = [row for row in chosen for _ in rows_of[keys[row]]]
    _add_columns(table, operations, orders, of_operation)
    if by_part:
        table.columns["name"] = _by_order(table.columns["name"], key.pick(of_operation))
        table.notes.append(f"Each order in {orders.label!r} takes the route of its {key.name}.")
    else:
        table.notes.append(f"Joined the operations to their jobs in {orders.label!r}.")
    idle = [
        order for order in keys if order and order not in rows_of and not may_be_summary([order])
    ]
    if idle:
        table.warnings.append(
            f"left out {listing(idle)} of {orders.label!r}: they have no operations"
        )
        table.left_out.append(f"{listing(idle, most=3)} of {orders.label!r}")


def _add_columns(
    table: Table, operations: list[int], orders: Table, of_operation: list[int]
) -> None:
    """Give the table these of its rows, each with the columns of an order."""
    table.keep(operations)
    orders.keep(of_operation)
    taken = {column.name for column in (*table.unused(), *table.columns.values())}
    further = [
        replace(column, name=f"{column.name} of {orders.label!r}")
        if column.name in taken
        else column
        for column in orders.unused()
    ]
    spare = [*table.unused(), *further]
    table.columns = table.columns | orders.columns
    table.spare = lambda: spare


def _distinct_orders(orders: Table, key: Column, routed: Container[str]) -> list[int]:
    """Return the first row of each order that has operations."""
    first_of: dict[tuple[str, str], int] = {}
    names = orders.columns.get("name", key)
    for row, pair in enumerate(
        zip(map(text_of, names.cells), map(text_of, key.cells), strict=True)
    ):
        if pair[1] not in routed:
            continue
        first = first_of.setdefault(pair, row)
        for role, column in orders.columns.items():
            if first != row and (role == "quantity" or column.cells[first] != column.cells[row]):
                raise column.error(
                    row, f"job {pair[0]!r} is in {column.row(first)} too; give each job one row"
                )
    return list(first_of.values())


def _by_order(orders: Column, parts: Column) -> Column:
    """Return the jobs' names. An order for several parts is a job for each."""
    if agrees_within(orders, parts):
        return orders
    pairs = zip(orders.cells, parts.cells, strict=True)
    return replace(orders, cells=[f"{text_of(order)} / {text_of(part)}" for order, part in pairs])
