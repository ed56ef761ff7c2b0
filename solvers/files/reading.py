"""Opens a file and names the instances in it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from solvers.files.grid import SetupPairs
from solvers.files.grids.opening import STANDARD_INPUT, content_of
from solvers.files.instances.assembly import job_list
from solvers.files.instances.labels import told_apart
from solvers.files.job_list import JobList
from solvers.files.limits import check_instance_count, check_job_count
from solvers.files.options import Options
from solvers.files.tables.bare import generator_parameters
from solvers.files.tables.finding import read_setups, read_tables
from solvers.files.working import Holidays, read_working_time


def read_job_lists(
    path: str | Path,
    *,
    setups: str | Path | None = None,
    hours: str | None = None,
    holidays: Holidays | None = None,
    **flags: Any,
) -> list[JobList]:
    """Every instance in a file. The keywords are the flags of `tardy solve`."""
    working_time = read_working_time(hours, holidays, flags.get("dates"))
    options = Options.parse(**flags, working_time=working_time)
    source, stem = ("stdin", "stdin") if path == STANDARD_INPUT else (str(path), Path(path).stem)
    read = partial(_lists, source, stem, content_of(source, path))
    pairs = None
    if setups is not None:
        pairs = read_setups(str(setups), content_of(str(setups), Path(setups)), options)
    lists = read(options, pairs)
    # Even standard input may be a file, which a result must not overwrite.
    named = ["/dev/stdin" if path == STANDARD_INPUT else path, setups, holidays]
    inputs = tuple(Path(each).absolute() for each in named if isinstance(each, str | Path))
    plain = None if pairs else options.plain()

    @cache
    def plain_lists() -> list[JobList]:
        return [replace(each, inputs=inputs) for each in read(plain or options, None)]

    def reread(index: int) -> Callable[[], JobList] | None:
        if plain and lists[index].instance.shop == "parallel":
            return lambda: plain_lists()[index]
        return None

    return [replace(each, inputs=inputs, reread=reread(at)) for at, each in enumerate(lists)]


def _lists(
    source: str, stem: str, data: bytes, options: Options, setups: SetupPairs | None
) -> list[JobList]:
    tables = read_tables(source, data, options, setups)
    check_instance_count(source, len(tables))
    check_job_count(source, sum(len(table.columns["p"].cells) for table in tables))
    for table in tables:
        table.parameters = generator_parameters(stem) | table.parameters
    names = [
        f"{stem}-{table.label}" if table.label and len(tables) > 1 else stem for table in tables
    ]
    return [
        job_list(name, table, options)
        for name, table in zip(told_apart(names, "-"), tables, strict=True)
    ]
