"""Warns of each column that has no role, unless `verdicts` finds it harmless."""

from solvers.files.grid import Column, filled
from solvers.files.headings.meaning import read_heading
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.accounting.verdicts import Spare, doubt_about, doubt_about_side_column

_PLAIN = "it is not modelled; jobs are all ready at the start and need no set-up"


def as_asked(name: str, role: str) -> str:
    """Return the warning for what `--ignore` leaves out by its role."""
    return f"ignored {name}: {_PLAIN if role in ('r', 'setup') else 'as asked'}"


def account_for_columns(table: Table, options: Options) -> None:
    """Warn of each unused column that might change the plan, here and in the side tables."""
    spare = table.unused()
    for column in (each for each in spare if each.title not in table.keys):
        role = read_heading(column.title).role
        if role in options.ignored & {"r", "setup"}:
            table.ignored.append(as_asked(column.name, str(role)))
        elif role not in options.ignored and not options.ignores(column.title or column.name):
            _account(table, column, doubt_about(Spare(table, column, spare, options)), options)
    for side in table.machines, table.downtime, table.setups:
        if side is None:
            continue
        for column in side.spare:
            if not options.ignores(column.title or column.name):
                reason = doubt_about_side_column(column)
                _account(table, column, reason, options, f"{column.name} in {side.source}")


def _account(table: Table, column: Column, reason: str, options: Options, name: str = "") -> None:
    if not reason and options.strict and filled(column.cells):
        reason = "it is not used"
    if reason:
        way_out = f'--ignore "{column.title or column.name}" leaves it out'
        table.leave_out(name or column.name, f"{reason}; {way_out}")
