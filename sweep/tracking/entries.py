"""What is logged for a cell, described without MLflow."""

import csv
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, repeat
from pathlib import Path

import numpy as np

from sweep.common.safe_text import spreadsheet_text
from sweep.report.outcome import Outcome
from sweep.results.cells import CellResult
from sweep.results.champions import champion_curves
from sweep.results.measures import measure
from sweep.results.programs import rules_of, write_programs
from sweep.results.statistics import deviation
from sweep.results.tables import RESULTS, RUNS, write_further_tables, write_table
from sweep.tracking.descriptions import description

# Tags that the run table shows. A run is of the kind command, cell, run or trial.
KIND_TAG, OBJECTIVE_TAG = "kind", "objective"
_HISTORY_COLUMNS = ("best_so_far", "best_fitness", "mean_fitness", "best_size", "mean_size")


@dataclass(frozen=True)
class Entry:
    """One MLflow run. Its `key` finds it again, so that logging twice makes no second run."""

    key: str
    name: str
    status: str = "FINISHED"
    params: Mapping[str, object] = field(default_factory=dict)
    tags: Mapping[str, str] = field(default_factory=dict)
    metrics: Mapping[str, float] = field(default_factory=dict)
    curves: Mapping[str, Sequence[float]] = field(default_factory=dict)
    write_artifacts: Callable[[Path], object] | None = None
    children: Iterable["Entry"] = ()


def cell_entry(result: CellResult, with_runs: bool) -> Entry:
    """Describe a cell's metrics, parameters and files."""
    cell = result.cell
    evolves = bool(cell.method.evolves)

    def write_artifacts(folder: Path) -> None:
        for table in (RESULTS, RUNS):
            write_table(table, [result], folder)
        write_further_tables([result], folder)
        if evolves:
            write_histories(result, folder)
        write_programs(result, folder)
        if result.program:
            (folder / "best_program.txt").write_text(f"{result.program}\n", encoding="utf-8")

    is_whole = result.finished_runs == cell.run_count
    curves = _curves(result) if is_whole else {}  # a curve cannot be logged a second time
    tags = {"optima": "proved" if result.proved else "best known"}
    tags |= {KIND_TAG: "cell", OBJECTIVE_TAG: cell.objective.name, "variant": cell.variant}
    tags |= description([], rules_of([result]))
    if cell.method.caveat:
        tags["note"] = f"{cell.method.name} is {cell.method.caveat}"
    return Entry(
        key=cell.key,
        name=cell.label,
        status="FINISHED" if is_whole else "FAILED",
        params=cell.parameters | ({"study": cell.part} if cell.part else {}),
        tags=tags,
        metrics=_cost([result]) | _measures(result),
        curves=curves,
        write_artifacts=write_artifacts,
        children=_run_entries(result) if with_runs and evolves else (),
    )


def with_headline(parent: Entry, outcome: Outcome) -> Entry:
    """Add to the parent run the finding, the sweep's totals, and its best cell's measures."""
    results, best = outcome.results, outcome.best_cell
    metrics: dict[str, float] = {"cells": len(results), **_cost(results), **_measures(best)}
    metrics["runs"] = sum(result.finished_runs for result in results)
    test = best.splits["test"]
    for name, values in test.baselines.items():
        metrics[f"{name}_test_mado"] = measure(values, test.optima).mado
        metrics[f"{name}_test_value"] = float(values.mean())
    tags = {"best_cell": best.cell.label, OBJECTIVE_TAG: best.cell.objective.name}
    tags |= description(outcome.paragraphs, outcome.winning_rules)
    return replace(parent, metrics=metrics, tags={**parent.tags, **tags})


def _cost(results: Sequence[CellResult]) -> dict[str, float]:
    cost = {
        "seconds": sum(result.seconds for result in results),
        "evaluations": sum(result.evaluations for result in results),
    }
    if spent := [seconds for result in results for seconds in result.processor_seconds]:
        cost["processor_seconds"] = sum(spent)
    return cost


def _measures(result: CellResult) -> dict[str, float]:
    metrics: dict[str, float] = {}
    for split in result.splits:
        if measures := result.measures(split):
            metrics |= {f"{split}_{name}": value for name, value in measures._asdict().items()}
            metrics[f"{split}_value"] = float(result.reported_values(split).mean())
    if "test_value" in metrics:
        runs = result.run_means()
        metrics |= {"mean_test_value": float(runs.mean()), "sd_test_value": deviation(runs)}
        if hand_made := result.best_hand_made_value:
            metrics["test_ratio"] = metrics["test_value"] / hand_made
    if result.trade_offs and (volumes := result.trade_offs.hypervolumes):
        metrics["test_hypervolume"] = statistics.fmean(volumes.values())
    return metrics


def _curves(result: CellResult) -> dict[str, list[float]]:
    """Collect a cell's curves, with a step for each generation.

    The curves of a front are the selected run's, and have a step for each of its rules.
    """
    curves = result.mean_curves | champion_curves(result)
    if (found := result.trade_offs) and result.selected:
        columns = zip(result.cell.method.objectives, found.fronts[result.selected].T, strict=True)
        curves |= {f"front_{objective}": values for objective, values in columns}
    return {name: curve.tolist() for name, curve in curves.items()}


def _run_entries(result: CellResult) -> Iterator[Entry]:
    cell = result.cell
    for run, record in result.records():
        metrics = {"seconds": record["seconds"], "evaluations": record["evaluations"]}
        metrics["size"] = record["size"]
        columns = np.s_[:] if run.column is None else np.s_[run.column : run.column + 1]
        for name, split in result.splits.items():
            values = split.values[run.number - 1, columns]
            metrics[f"{name}_mado"] = measure(values, split.optima[columns]).mado
            metrics[f"{name}_value"] = float(values.mean())
        if result.trade_offs and run.number in (volumes := result.trade_offs.hypervolumes):
            metrics["test_hypervolume"] = volumes[run.number]
        instance = cell.instance_name(run)
        yield Entry(
            key=f"{cell.key}-{run.number}-{run.column}",
            name=f"{cell.label} run {run.number}" + (f" on {instance}" if instance else ""),
            params=cell.parameters | {"run": run.number, "run_seed": run.task.seed},
            tags={KIND_TAG: "run", OBJECTIVE_TAG: cell.objective.name},
            metrics=metrics,
            curves=record["history"],
            write_artifacts=_program_writer(record["program"]),
        )


def _program_writer(text: str) -> Callable[[Path], object]:
    return lambda folder: (folder / "program.txt").write_text(f"{text}\n", encoding="utf-8")


def write_histories(result: CellResult, folder: Path) -> None:
    """Write history.csv: every run of a cell, generation by generation.

    With millions of rows, this is the bulk of an upload. So no Python runs for a single row.
    """
    path = folder / "history.csv"
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["run", "instance", "generation", *_HISTORY_COLUMNS])
        for run, record in result.records():
            instance = spreadsheet_text(result.cell.instance_name(run) or "")
            curves = (record["history"].get(name, repeat(None)) for name in _HISTORY_COLUMNS)
            writer.writerows(zip(repeat(run.number), repeat(instance), count(), *curves))
