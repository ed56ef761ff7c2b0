"""Opens a file and names the instances in it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from solvers.core.errors import require
from solvers.files.grid import Grid
from solvers.files.grids.opening import STANDARD_INPUT, content_of, grids_in_file
from solvers.files.instances.assembly import job_list
from solvers.files.instances.labels import told_apart
from solvers.files.job_list import JobList
from solvers.files.limits import check_instance_count, check_job_count
from solvers.files.options import Options
from solvers.files.table import SideTable
from solvers.files.tables.bare import generator_parameters
from solvers.files.tables.finding import SideFiles, read_tables
from solvers.files.tables.saved_plans import first_moment, frozen_at, read_plan
from solvers.files.tables.setups.finding import require_setups
from solvers.files.tables.side_tables import require_downtime, require_machines
from solvers.files.times.calendar import read_start
from solvers.files.times.working import Holidays, read_working_time


def read_job_lists(
    path: str | Path,
    *,
    setups: str | Path | None = None,
    resources: str | Path | None = None,
    downtime: str | Path | None = None,
    previous: str | Path | None = None,
    freeze: str | None = None,
    hours: str | None = None,
    holidays: Holidays | None = None,
    **flags: Any,
) -> list[JobList]:
    """Read every instance in a file. The keywords are the flags of `tardy solve`."""
    working_time = read_working_time(hours, holidays, flags.get("dates"))
    require(freeze is None or previous is not None, "--freeze goes with --previous PLAN")
    plan = None if previous is None else read_plan(*_opened(previous), freeze)
    began = first_moment(plan) if plan else None
    has_start = bool(flags.get("start"))
    if began and not has_start:
        flags["start"] = began.isoformat()
    options = Options.parse(**flags, working_time=working_time)
    if plan and began:
        plan, options = _from_its_beginning(plan, began, options, is_given=has_start)
    source, stem = ("stdin", "stdin") if path == STANDARD_INPUT else (str(path), Path(path).stem)
    read = partial(_lists, source, stem, content_of(source, path))
    files = SideFiles(
        None if setups is None else require_setups(str(setups), _grids(setups, options)),
        None if resources is None else require_machines(str(resources), _grids(resources, options)),
        None if downtime is None else require_downtime(str(downtime), _grids(downtime, options)),
        plan,
    )
    lists = read(options, files)
    # Even standard input may be a file, which a result must not overwrite.
    named = [
        "/dev/stdin" if path == STANDARD_INPUT else path,
        setups,
        holidays,
        resources,
        downtime,
    ]
    inputs = tuple(Path(each).absolute() for each in named if isinstance(each, str | Path))
    plain = None if any(files) else options.plain()

    @cache
    def plain_lists() -> list[JobList]:
        return [replace(each, inputs=inputs) for each in read(plain or options, files)]

    def reread(index: int) -> Callable[[], JobList] | None:
        if plain and lists[index].instance.shop == "parallel":
            return lambda: plain_lists()[index]
        return None

    return [replace(each, inputs=inputs, reread=reread(at)) for at, each in enumerate(lists)]


def _opened(path: str | Path) -> tuple[str, bytes]:
    return str(path), content_of(str(path), Path(path))


def _grids(path: str | Path, options: Options) -> list[Grid]:
    return grids_in_file(*_opened(path), options.encoding)


def _from_its_beginning(
    plan: SideTable, began: datetime, options: Options, is_given: bool
) -> tuple[SideTable, Options]:
    """Move the start back to where an earlier plan began, since all times count from it.

    A later start that the user gave becomes the time of `--freeze`, unless that is given too.
    """
    assert options.start
    start = read_start(options.start, options.dates)
    if not is_given:
        return plan, replace(options, start_is_moved=True)
    if start.replace(tzinfo=None) <= began:
        return plan, options
    if "freeze" not in plan.columns:
        plan = frozen_at(plan, start.isoformat())
    return plan, replace(
        options, start=began.replace(tzinfo=start.tzinfo).isoformat(), start_is_moved=True
    )


def _lists(
    source: str, stem: str, data: bytes, options: Options, files: SideFiles
) -> list[JobList]:
    tables = read_tables(source, data, options, files)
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
