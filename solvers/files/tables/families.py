"""Finds what the keys of the set-ups stand for: the jobs' names, or their families."""

from collections.abc import Iterator

from solvers.core.errors import require
from solvers.files.grid import Column, SetupPairs, Table, text_of
from solvers.files.headings.header import listing
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.words import folded
from solvers.files.options import Options
from solvers.files.tables.contents import unused
from solvers.files.tables.setups import is_any


def attach_setups(table: Table, pairs: SetupPairs | None, options: Options) -> None:
    """Gives the table its set-ups, and a "family" column unless they are by job."""
    table.setups = pairs
    if pairs is None:
        if family := table.columns.pop("family", None):
            table.warnings.append(f"ignored {family.name}: there are no set-ups; give --setups")
        return
    require(
        "machine" not in table.columns,
        f"{pairs.source}: a job shop cannot have set-ups that depend on the job before; give each "
        "operation a setup_time, or leave set-ups out with --ignore setup_time",
    )
    keys = _keys(pairs)
    jobs = _jobs(table)
    columns = [table.columns["family"]] if "family" in table.columns else [*_families(table), jobs]
    if "family" in options.ignored:
        columns = [jobs]
    # The likeliest first: the table may well know keys that no job has.
    labels = [set(map(folded, map(text_of, column.cells))) for column in columns]
    fits = [
        (known <= keys and (column is jobs or _is_family(column)), known <= keys, len(known & keys))
        for column, known in zip(columns, labels, strict=True)
    ]
    meant = [
        (fit, column)
        for fit, column in zip(fits, columns, strict=True)
        if fit[1] or column is jobs or _is_family(column) or len(columns) == 1 or fit[2] > 1
    ]
    column = max(meant, key=lambda each: each[0])[1]
    for row, label in enumerate(map(text_of, column.cells)):
        if label == "" or not (folded(label) in keys or any(map(is_any, keys))):
            what = "job" if column is jobs else "family"
            cause = f"{what} {label!r} is not in {pairs.source}" if label else "the cell is empty"
            known = listing([key for key in dict.fromkeys(pairs.after) if key])
            raise column.error(row, f"{cause}; the set-ups there are for {known}")
    table.columns.pop("family", None)
    if column is not jobs:
        table.columns["family"] = column
        if not _is_family(column) and "family" not in options.wanted:
            table.warnings.append(f"took {column.name} for the families, as the set-ups name them")


def keyed_column(table: Table) -> Column:
    """The column by which the table's set-ups are looked up."""
    return table.columns.get("family") or _jobs(table)


def has_keys_of(table: Table, pairs: SetupPairs) -> bool:
    """Whether the pairs are about these jobs, and not, say, about places or shifts."""
    keys = _keys(pairs)
    named = [table.columns["family"]] if "family" in table.columns else []
    columns = [_jobs(table), *named, *filter(_is_family, _families(table))]
    others = (set(map(folded, map(text_of, it.cells))) <= keys for it in _families(table))
    shared = (keys.intersection(map(folded, map(text_of, it.cells))) for it in columns)
    return "machine" not in table.columns and (any(shared) or any(others))


def _keys(pairs: SetupPairs) -> set[str]:
    return set(map(folded, {*pairs.before, *pairs.after})) - {""}


def _jobs(table: Table) -> Column:
    times = table.columns["p"]
    numbers = Column("job", range(1, len(times.cells) + 1), times.place)
    return table.columns.get("name", numbers)


def _families(table: Table) -> Iterator[Column]:
    columns = sorted(unused(table), key=lambda column: not _is_family(column))
    return (it for it in columns if read_heading(it.title).role in ("family", "name", None))


def _is_family(column: Column) -> bool:
    return read_heading(column.title).role == "family"
