"""Saving schedules to a file whose suffix says what it is."""

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from solvers.core.errors import require
from solvers.files import JobList
from sweep.schedules.schedule import Schedule
from sweep.schedules.sheets import as_csv, as_xlsx

TABLES = (".csv", ".xlsx")
CHARTS = (".png", ".svg")
MAX_CHARTS = 12
_XLSX_ROWS = 2**20


def check_target(path: Path, suffixes: Collection[str], lists: Sequence[JobList]) -> None:
    """Refuse now what would fail, or do harm, after these lists have been solved."""
    suffix, sizes = path.suffix.lower(), [len(jobs.p.multiples) for jobs in lists]
    inputs = {file for jobs in lists for file in jobs.inputs}
    require(suffix in suffixes, f"{path}: the name must end in {' or '.join(suffixes)}")
    require(path.parent.is_dir(), f"{path}: there is no folder {path.parent}")
    require(os.access(path.parent, os.W_OK), f"{path}: the folder cannot be written to")
    if path.exists():
        require(path.is_file() and os.access(path, os.W_OK), f"{path}: this cannot be written to")
        require(
            not any(each.exists() and path.samefile(each) for each in inputs),
            f"{path}: this is an input file; save the result under another name",
        )
    require(
        suffix not in CHARTS or len(sizes) <= MAX_CHARTS,
        f"{path}: a chart holds at most {MAX_CHARTS} instances, not {len(sizes)}",
    )
    require(suffix != ".xlsx" or sum(sizes) < _XLSX_ROWS, f"{path}: too many jobs; save as .csv")


def save(schedules: Sequence[Schedule], path: Path) -> None:
    """Save schedules in the format that the path's suffix names, whole or not at all."""
    content = _content(schedules, path.suffix.lower())
    path = path.resolve()
    draft = path.with_name(f".{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _content(schedules: Sequence[Schedule], suffix: str) -> bytes:
    if suffix in CHARTS:
        from sweep.schedules.gantt.chart import gantt  # Matplotlib takes half a second to import

        return gantt(schedules, suffix[1:])
    return as_xlsx(schedules) if suffix == ".xlsx" else as_csv(schedules)
