"""The CSV tables of an output folder."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from solvers.core.objective import TARDINESS
from sweep.common.safe_text import spreadsheet_text
from sweep.planning.cell import Cell
from sweep.planning.names import show_value
from sweep.results.cells import CellResult
from sweep.results.champions import HELD_OUT, champions_of
from sweep.results.measures import Measures
from sweep.results.programs import file_on_front, program_files
from sweep.store.folder import replacing
from sweep.store.journal import Journal

Row = Sequence[object]

TRADE_OFFS = "trade_offs.csv"


class ResultTable(NamedTuple):
    """A CSV table: its file's name, its columns, and how to make a cell's rows.

    `write_table` puts `cell` and `method` in front of each row, and behind it all that tells cells
    apart.
    """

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
            record.get("processor_seconds"),
        )


def _summary_rows(result: CellResult) -> Iterator[Row]:
    for name, split in result.splits.items():
        measures = result.measures(name) or (len(split.instances), *[None] * 7)
        proved = int(split.proved.sum())
        value = float(result.reported_values(name).mean())
        runs = result.cell.repeats, result.selected
        yield name, split.size, *measures, proved, *runs, value, len(result.cut_short)


RESULTS = ResultTable(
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
RUNS = ResultTable(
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
        "processor_seconds",
    ),
    _run_rows,
)
SUMMARY = ResultTable(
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


def _champion_rows(result: CellResult) -> Iterator[Row]:
    for run, record in champions_of(result):
        means, shown = record["means"], None
        scenarios = dict.fromkeys(name for split in means.values() for name in split)
        for generation, holder in enumerate(record["holders"]):
            for scenario in scenarios:
                values = (means.get(split, {}).get(scenario) for split in HELD_OUT)
                program = record["programs"][holder] if holder != shown else None
                seconds, shown = record["processor_seconds"][generation], holder
                yield (
                    run,
                    generation,
                    seconds,
                    scenario,
                    *(column[holder] if column else None for column in values),
                    program,
                )


CHAMPIONS = ResultTable(
    "champions.csv",
    (
        "run",
        "generation",
        "processor_seconds",
        "scenario",
        "validation_value",
        "test_value",
        "program",
    ),
    _champion_rows,
)


def _trade_offs_table(results: Sequence[CellResult]) -> ResultTable:
    """Define trade_offs.csv, with a column for each objective that any cell has."""
    names = list(dict.fromkeys(name for each in results for name in each.cell.method.objectives))

    def rows(result: CellResult) -> Iterator[Row]:
        found = result.trade_offs
        if not found:
            return
        objectives, files = result.cell.method.objectives, program_files(result)
        records = {run.number: record for run, record in result.records()}
        for run, volume in found.hypervolumes.items():
            point = {"means": {"test": found.fronts[run][0].tolist()}}
            rules: Sequence[Mapping[str, Any]] = records[run].get("trade_offs") or [point]
            for place, rule in enumerate(rules, 1):
                file = file_on_front(files[run, None], place) if result.cell.trains else None
                for split, means in rule["means"].items():
                    values = map(dict(zip(objectives, means, strict=True)).get, names)
                    about = rule.get("size"), rule.get("program"), file
                    yield run, place, split, *values, volume if split == "test" else None, *about

    values = [f"mean_{name}" for name in names]
    columns = "run", "rule", "split", *values, "hypervolume", "size", "program", "program_file"
    return ResultTable(TRADE_OFFS, columns, rows)


def write_further_tables(results: Sequence[CellResult], folder: Path) -> None:
    """Write champions.csv and trade_offs.csv. One that would have no rows is deleted."""
    for table in CHAMPIONS, _trade_offs_table(results):
        if any(True for result in results for _ in table.rows(result)):
            write_table(table, results, folder)
        else:
            (folder / table.name).unlink(missing_ok=True)


def write_table(table: ResultTable, results: Sequence[CellResult], folder: Path) -> None:
    """Write one table for these cells, with a column for each swept key."""
    swept = list({key: None for each in results for key in each.cell.swept if key != "method"})
    studies = ["study"] if any(result.cell.part for result in results) else []
    # The root seed, when swept, must not be taken for a run's own.
    headings = [f"root_{key}" if key == "seed" else key for key in swept]

    variants = [] if "variant" in swept else ["variant"]  # a user's key may have that name

    def rows() -> Iterator[Row]:
        for result in results:
            cell = result.cell
            behind: list[object] = [cell.part] if studies else []
            behind += [_setting(cell.swept, key) for key in swept]
            if variants:
                behind.append(cell.variant)
            for row in table.rows(result):
                yield cell.label, cell.method.name, *map(tidy, row), cell.objective.name, *behind

    write_csv(
        folder / table.name,
        ["cell", "method", *table.columns, "objective", *studies, *headings, *variants],
        rows(),
    )


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Row]) -> None:
    """Write a CSV file whole, with users' text kept as text."""
    with replacing(path) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_field, header))
        writer.writerows(map(_field, row) for row in rows)


def tidy(value: object) -> object:
    """Drop the rounding error of a sum, so that 51.400000000000006 is written as 51.4."""
    if isinstance(value, float) and not value.is_integer():
        short = float(f"{value:.9g}")
        return short if math.isclose(short, value, rel_tol=1e-13) else value
    return value


def _setting(swept: Mapping[str, object], key: str) -> object:
    value = swept.get(key, "")
    return value if isinstance(value, int | float | str) else show_value(value)


def _field(value: object) -> object:
    if isinstance(value, str):
        return spreadsheet_text(value)
    if isinstance(value, float):
        if math.isnan(value):
            return None
        return int(value) if value.is_integer() else float(value)
    return value


def write_failures(cells: Sequence[Cell], journal: Journal, folder: Path) -> list[str]:
    """Write failures.csv, or delete it if no task has failed. Return each failure's cause."""
    path = folder / "failures.csv"
    rows = (
        [row for cell in cells for row in _failure_rows(cell, journal)]
        if journal.has_errors
        else []
    )
    if rows:
        write_csv(path, ["cell", "method", "run", "instance", "cause"], rows)
    else:
        path.unlink(missing_ok=True)
    return [str(row[-1]) for row in rows]


def _failure_rows(cell: Cell, journal: Journal) -> Iterator[Row]:
    for instance in cell.splits.instances:
        if cause := journal.error(cell.optimum_task(instance).key):
            yield cell.label, "optimum", None, instance.name, cause
    for run in cell.runs():
        if cause := journal.error(run.task.key):
            yield cell.label, cell.method.name, run.number, cell.instance_name(run), cause
