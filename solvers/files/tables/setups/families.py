"""Finds what the keys of the set-ups stand for: the jobs' names, or their families."""

from collections.abc import Iterator
from dataclasses import replace

from solvers.core.errors import require
from solvers.files.grid import Column, filled, is_value, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.words import folded
from solvers.files.limits import MAX_FAMILIES
from solvers.files.options import Options
from solvers.files.table import SetupPairs, Table
from solvers.files.tables.contents import folded_labels
from solvers.files.tables.setups.labels import is_any


def settle_families(table: Table, options: Options) -> None:
    """Give the table a "family" column if it has set-ups and they are not by job."""
    pairs, named = table.setups, table.columns.pop("family", None)
    if pairs is None:
        beside_times = filter(_is_family, table.unused() if "setup" in table.columns else [])
        if family := named or next(beside_times, None):
            table.leave_out(family.name, "there are no set-ups between families; give --setups")
        return
    if pairs.by_position:
        require(
            "machine" not in table.columns,
            f"{pairs.source}: in a job shop, set-ups need the names of their families or jobs",
        )
        _refuse_another_size(table, pairs)
        return
    jobs, keys = _jobs(table), _keys(pairs)
    others = [] if "family" in options.ignored else _families(table)
    column = named or max([*others, jobs], key=lambda each: _fit(each, each is jobs, keys))
    # In a job shop, an operation needs no set-ups if none of its machines has any.
    if "machine" not in table.columns or not folded_labels(column) & keys:
        _refuse_unknown(column, "job" if column is jobs else "family", pairs, keys)
    if column is not jobs:
        table.columns["family"] = column
        if not (named or _is_family(column)):
            table.warnings.append(f"took {column.name} for the families, as the set-ups name them")


def keyed_column(table: Table) -> Column:
    """Return the column by which the table's set-ups are looked up."""
    if table.setups and table.setups.by_position:
        return _positions(table)
    return table.columns.get("family") or _jobs(table)


def has_keys_of(table: Table, pairs: SetupPairs, headed: bool) -> bool:
    """Return whether the pairs are about these jobs, and not, say, about places or shifts."""
    keys, jobs = _keys(pairs), _jobs(table)
    columns = [jobs, *_families(table), *filter(None, [table.columns.get("family")])]
    if not headed:
        both = set(map(folded, pairs.sources)) & set(map(folded, pairs.targets))
        return "machine" not in table.columns and any(
            folded_labels(column) == both for column in columns
        )
    return any(
        _is_family(column)
        or _all_among(folded_labels(column), keys)
        or (column is jobs and folded_labels(column) & keys)
        for column in columns
    )


def setups_in_columns(table: Table) -> SetupPairs | None:
    """Return the set-ups of a square beside the jobs, which has a column for each of them."""
    if table.spare is None or "name" not in table.columns or "machine" in table.columns:
        return None
    names = table.columns["name"].cells
    spare = table.unused() if 1 < len(names) <= MAX_FAMILIES else []
    if len(spare) < len(names):
        return None
    columns = {folded(column.title): column for column in spare}
    jobs = dict.fromkeys(folded(text_of(name)) for name in names)
    square = [columns[job] for job in jobs if job in columns]
    places = [
        (column, row)
        for column in square
        for row, cell in enumerate(column.cells)
        if is_value(cell)
    ]
    cells = [column.cells[row] for column, row in places]
    # Noughts and ones say which job must come first.
    if len(square) < len(names) or set(map(text_of, filled(cells))) <= {"0", "1"}:
        return None
    times = Column("the set-up table", cells, lambda at: places[at][0].place(places[at][1]))
    before = [text_of(names[row]) for _, row in places]
    after = [column.title for column, _ in places]
    table.use_up(square)
    table.warnings.append(
        "took the columns that are named after the jobs for set-ups, from each row's job to each "
        "column's; --ignore setup_time leaves them out"
    )
    return SetupPairs.of(table.source, before, after, times, table.decimal_point)


def _fit(column: Column, is_jobs: bool, keys: set[str]) -> tuple[bool, bool, int, bool]:
    """Return a key that ranks columns as the set-ups' keys. Best is to have all labels there."""
    labels, expected = folded_labels(column), is_jobs or _is_family(column)
    shared = len(labels & keys)
    whole = _all_among(labels, keys)
    return whole and expected, whole, shared if expected or shared > 1 else -1, _is_family(column)


def _all_among(labels: set[str], keys: set[str]) -> bool:
    return bool(labels) and labels <= keys


def _refuse_unknown(column: Column, what: str, pairs: SetupPairs, keys: set[str]) -> None:
    open_ended = any(map(is_any, pairs.targets))
    for row, label in enumerate(map(text_of, column.cells)):
        if label == "" or not (open_ended or folded(label) in keys):
            cause = f"{what} {label!r} is not in {pairs.source}" if label else "the cell is empty"
            known = listing([key for key in pairs.targets if key])
            raise column.error(row, f"{cause}; the set-ups there are for {known}")


def _refuse_another_size(table: Table, pairs: SetupPairs) -> None:
    size, n = len({*pairs.sources, *pairs.targets}), len(table.columns["p"].cells)
    require(
        size == n,
        f"{pairs.source}: a square without names needs a row for each of the {n} jobs, but has "
        f"{size}; name its rows and columns",
    )
    table.warnings.append(
        f"{pairs.source} has no names, so its rows (from) and columns (to) were taken in the "
        "order of the jobs"
    )


def _keys(pairs: SetupPairs) -> set[str]:
    return set(map(folded, {*pairs.sources, *pairs.targets})) - {""}


def _positions(table: Table) -> Column:
    times = table.columns["p"]
    return replace(times, name="job", cells=range(1, len(times.cells) + 1))


def _jobs(table: Table) -> Column:
    return table.columns.get("name") or _positions(table)


def _families(table: Table) -> Iterator[Column]:
    return (
        column
        for column in table.unused()
        if read_heading(column.title).role in ("family", "name", None)
    )


def _is_family(column: Column) -> bool:
    return read_heading(column.title).role == "family"
