"""Says which columns were read, and which of those readings are guesses."""

from collections import Counter

from solvers.files.grid import Column, quoted, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import ROLE_KEYS, ROLE_NAMES, read_heading
from solvers.files.headings.vocabulary.columns import DATES
from solvers.files.headings.vocabulary.time import TIME
from solvers.files.headings.words import keys, words
from solvers.files.options import Options
from solvers.files.table import Table
from solvers.files.tables.piecework import is_total
from solvers.files.tables.routing import agrees_within

_TIMED = keys(TIME) | keys(DATES)


def columns_used(columns: dict[str, Column]) -> str:
    """Return the note on where each role was found."""
    used = (
        f"{name} from {columns[role].name}" for role, name in ROLE_NAMES.items() if role in columns
    )
    return f"Read {', '.join(used)}."


def note_what_was_read(table: Table) -> None:
    """Add notes on the columns, if people chose them, and on each table that goes with them."""
    if table.is_headed:
        titles = [column.title for column in table.unused() if column.title]
        rest = [f"Not used: {listing(titles)}."] if titles else []
        table.notes[:0] = [columns_used(table.columns), *rest]
    if table.setups:
        keyed_by = "family" if "family" in table.columns else "job"
        table.notes.append(f"Read set-ups by {keyed_by} from {table.setups.source}.")
    for what, side in ("the machines", table.machines), ("downtime", table.downtime):
        if side and side.columns:
            titles = [column.title for column in side.columns.values()]
            table.notes.append(
                f"Read {what} from {side.source}: {listing([*dict.fromkeys(titles)])}."
            )


def warn_of_guesses(table: Table, options: Options) -> None:
    """Warn of each column whose role rests on a loose heading, and of rows that may be no jobs."""
    columns = table.columns
    unstated = [role for role in columns if role not in options.wanted]
    for role in "p", "d", "r", "quantity":
        if role not in unstated:
            continue
        heading = read_heading(columns[role].title)
        # A rate beside quantities has a warning of its own.
        if heading.loose and not (heading.rate and "quantity" in columns):
            table.warnings.append(
                f"took {columns[role].name} for the {ROLE_NAMES[role]}; "
                f"--columns {ROLE_KEYS.get(role, role)}=HEADING names another column"
            )
    if "setup" in columns and is_total(columns["p"].title):
        table.warnings.append(
            f"added {columns['setup'].name} to {columns['p'].name}; if that includes it, "
            "give --ignore setup_time"
        )
    for role in "r", "setup":
        if role in unstated and _may_be_a_flag(columns[role]):
            table.warnings.append(
                f"took {columns[role].name} for {ROLE_NAMES[role]}, not for yes and no"
            )
    if "name" in columns and "machine" not in columns:
        _warn_of_a_dummy_job(table)
        _warn_of_repeated_rows(table)


def _may_be_a_flag(column: Column) -> bool:
    """Return whether a column such as "Ready" or "Setup required" has only noughts and ones."""
    found = words(column.title)
    timed = read_heading(column.title).unit or _TIMED.intersection(found) or len(column.title) < 4
    return not timed and {text_of(cell) for cell in set(column.cells)} == {"0", "1"}


def _warn_of_a_dummy_job(table: Table) -> None:
    """Warn of a first or last job that takes no time, as models of set-ups often have."""
    names, times = table.columns["name"], table.columns["p"]
    if not table.setups or "family" in table.columns:
        return
    for row in {0, table.rows - 1}:
        if text_of(times.cells[row]) == "0":
            name = text_of(names.cells[row])
            table.warnings.append(
                f"job {quoted(name)} takes no time, and may stand for the idle machine; if so, "
                f'give --where "{names.title or names.name}!={name}"'
            )


def _warn_of_repeated_rows(table: Table) -> None:
    """Warn of repeated rows, as an export may repeat a job for each of its components."""
    names = table.columns["name"]
    if len(set(names.cells)) == table.rows or "" in names.cells:
        return
    if all(agrees_within(names, column) for column in table.columns.values()):
        [(name, _)] = Counter(names.cells).most_common(1)
        table.warnings.append(
            f"the rows of job {quoted(name)} repeat the same work, and each is planned as a job; "
            "--where can keep one of them"
        )
