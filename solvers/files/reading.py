"""Opens a file and names the instances in it."""

import sys
from pathlib import Path

from solvers.core.errors import InputError, require
from solvers.files.job_list import JobList, job_list, told_apart
from solvers.files.limits import MAX_FILE_BYTES, MEGABYTE, check_instance_count, check_job_count
from solvers.files.options import Options
from solvers.files.tables.bare import generator_parameters
from solvers.files.tables.finding import read_tables

STANDARD_INPUT = "-"


def read_job_lists(
    path: str | Path,
    format: str | None = None,
    columns: str | None = None,
    jobs: int | None = None,
    start: str | None = None,
    unit: str | None = None,
    *,
    decimal: str | None = None,
    dates: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[JobList]:
    """Every instance in a file. The arguments are the flags of `tardy solve`."""
    options = Options.parse(format, columns, jobs, start, unit, decimal, dates)
    source, stem = ("stdin", "stdin") if path == STANDARD_INPUT else (str(path), Path(path).stem)
    tables = read_tables(source, _content(source, path), options, sheet, encoding)
    check_instance_count(source, len(tables))
    check_job_count(source, sum(len(table.columns["p"].cells) for table in tables))
    for table in tables:
        table.parameters = generator_parameters(stem) | table.parameters
    names = [
        f"{stem}-{table.label}" if table.label and len(tables) > 1 else stem for table in tables
    ]
    # Even standard input may be a file, which a result must not overwrite.
    origin = Path("/dev/stdin" if path == STANDARD_INPUT else path).absolute()
    return [
        job_list(name, table, options, origin)
        for name, table in zip(told_apart(names, "-"), tables, strict=True)
    ]


def _content(source: str, path: str | Path) -> bytes:
    try:
        if path == STANDARD_INPUT:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}") from None
    require(
        len(data) <= MAX_FILE_BYTES,
        f"{source}: larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB",
    )
    return data
