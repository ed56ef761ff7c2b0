"""failures.csv, which exists only while some task has failed."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from sweep.planning.cell import Cell
from sweep.results.tables import Row, write_csv
from sweep.store.journal import Journal


def write_failures(cells: Sequence[Cell], journal: Journal, folder: Path) -> list[str]:
    """Returns the cause of each failure."""
    path = folder / "failures.csv"
    rows = [row for cell in cells for row in _rows(cell, journal)] if journal.has_errors else []
    if rows:
        write_csv(path, ["cell", "method", "run", "instance", "cause"], rows)
    else:
        path.unlink(missing_ok=True)
    return [str(row[-1]) for row in rows]


def _rows(cell: Cell, journal: Journal) -> Iterator[Row]:
    for instance in cell.splits.instances:
        if cause := journal.error(cell.optimum_task(instance).key):
            yield cell.label, "optimum", None, instance.name, cause
    for run in cell.runs():
        if cause := journal.error(run.task.key):
            yield cell.label, cell.method.name, run.number, cell.instance_name(run), cause
