"""history.csv: every run of a cell, generation by generation."""

import csv
from itertools import count, repeat
from pathlib import Path

from sweep.common.safe_text import spreadsheet_text
from sweep.results.cells import CellResult

_CURVES = ("best_so_far", "best_fitness", "mean_fitness", "best_size", "mean_size")


def write_histories(result: CellResult, folder: Path) -> None:
    """With millions of rows, this is the bulk of an upload. So no Python runs for a single row."""
    path = folder / "history.csv"
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["run", "instance", "generation", *_CURVES])
        for run, record in result.records():
            instance = spreadsheet_text(result.cell.instance_name(run) or "")
            curves = (record["history"].get(name, repeat(None)) for name in _CURVES)
            writer.writerows(zip(repeat(run.number), repeat(instance), count(), *curves))
