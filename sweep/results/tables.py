"""The CSV tables of an output folder."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from solvers.core.objective import TARDINESS
from sweep.common.safe_text import spreadsheet_text
from sweep.planning.plan import show_value
from sweep.results.cells import CellResult
from sweep.results.measures import Measures
from sweep.results.programs import program_files
from sweep.store.folder import replacing

Row = Sequence[object]


class Table(NamedTuple):
    """Its rows have `cell` and `method` in front, and the objective and the swept keys behind."""

    name: str
    columns: Sequence[str]
    rows: Callable[[CellResult], Iterable[Row]]


def _result_rows(result: CellResult) -> Iterator[Row]:
    for run in range(result.cell.repeats):
        for name, split in result.splits.items():
            columns = split.values[run].tolist(), split.optima.tolist(), split.proved.tolist()
            rows = enumerate(zip(split.instances, *columns, strict=True))
            for column, (jobs, value, *optimum) in rows:
                if not math.isnan(value):
                    tardiness = value if jobs.objective.name == TARDINESS.name else None
                    yield (
                        run + 1,
                        name,
                        jobs.name,
                        jobs.n,
                        jobs.T,
                        jobs.R,
                        tardiness,
                        *optimum,
                        value,
                        result.cut_short.get((run + 1, column)),
                    )


def _run_rows(result: CellResult) -> Iterator[Row]:
    files = program_files(result)
    for run, record in result.records():
        yield (
            run.number,
            run.task.seed,
            *(record.get(key) for key in ("evaluations", "seconds", "program", "size")),
            files.get((run.number, run.column)),
            result.cell.instance_name(run),
            result.test_value(run),
            record.get("cut_short"),
        )


def _summary_rows(result: CellResult) -> Iterator[Row]:
    for name, split in result.splits.items():
        measures = result.measures(name) or (len(split.instances), *[None] * 7)
        proved = int(split.proved.sum())
        value = float(result.standing(name).mean())
        runs = result.cell.repeats, result.selected
        yield name, split.size, *measures, proved, *runs, value, len(result.cut_short)


RESULTS = Table(
    "results.csv",
    (
        "run",
        "split",
        "instance",
        "n",
        "T",
        "R",
        "total_tardiness",
        "optimum",
        "optimum_proved",
        "value",
        "cut_short",
    ),
    _result_rows,
)
RUNS = Table(
    "runs.csv",
    (
        "run",
        "seed",
        "evaluations",
        "seconds",
        "program",
        "size",
        "program_file",
        "instance",
        "value",
        "cut_short",
    ),
    _run_rows,
)
SUMMARY = Table(
    "summary.csv",
    (
        "split",
        "n",
        *Measures._fields,
        "optima_proved",
        "run_count",
        "selected_run",
        "value",
        "runs_cut_short",
    ),
    _summary_rows,
)


def write_table(table: Table, results: Sequence[CellResult], folder: Path) -> None:
    swept = list({key: None for each in results for key in each.cell.swept if key != "method"})
    studies = ["study"] if any(result.cell.part for result in results) else []
    # The root seed, when swept, must not be taken for a run's own.
    headings = [f"root_{key}" if key == "seed" else key for key in swept]

    def rows() -> Iterator[Row]:
        for result in results:
            cell = result.cell
            behind = [cell.part] * len(studies) + [_setting(cell.swept, key) for key in swept]
            for row in table.rows(result):
                yield cell.label, cell.method.name, *row, cell.objective.name, *behind

    write_csv(
        folder / table.name,
        ["cell", "method", *table.columns, "objective", *studies, *headings],
        rows(),
    )


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Row]) -> None:
    with replacing(path) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_field, header))
        writer.writerows(map(_field, row) for row in rows)


def _setting(swept: Mapping[str, object], key: str) -> object:
    value = swept.get(key, "")
    return value if isinstance(value, int | float | str) else show_value(value)


def _field(value: object) -> object:
    if isinstance(value, str):
        return spreadsheet_text(value)
    if isinstance(value, float):
        return None if math.isnan(value) else int(value) if value.is_integer() else float(value)
    return value
