"""What is logged for a cell, described without MLflow."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from sweep.results.cells import CellResult
from sweep.results.measures import measure
from sweep.results.programs import write_programs
from sweep.results.tables import RESULTS, RUNS, write_table
from sweep.tracking.histories import write_histories

_LONGEST_DESCRIPTION = 600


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
    cell = result.cell
    evolves = bool(cell.method.evolves)

    def write_artifacts(folder: Path) -> None:
        for table in (RESULTS, RUNS):
            write_table(table, [result], folder)
        if evolves:
            write_histories(result, folder)
        write_programs(result, folder)
        if result.program:
            (folder / "best_program.txt").write_text(f"{result.program}\n", encoding="utf-8")

    is_whole = result.finished_runs == cell.run_count
    curves = result.mean_curves if is_whole else {}  # a curve cannot be logged a second time
    tags = {"optima": "proved" if result.proved else "best known"} | _description(result)
    if cell.method.caveat:
        tags["note"] = f"{cell.method.name} is {cell.method.caveat}"
    return Entry(
        key=cell.key,
        name=cell.label,
        status="FINISHED" if is_whole else "FAILED",
        params=cell.parameters | ({"study": cell.part} if cell.part else {}),
        tags=tags,
        metrics=_cost([result]) | _measures(result),
        curves={name: curve.tolist() for name, curve in curves.items()},
        write_artifacts=write_artifacts,
        children=_run_entries(result) if with_runs and evolves else (),
    )


def with_headline(parent: Entry, results: Sequence[CellResult], best: CellResult | None) -> Entry:
    """The parent with the sweep's totals, and the measures of its best cell."""
    best = best or min(results, key=_test_gap)
    totals = {"cells": len(results), "runs": sum(result.finished_runs for result in results)}
    test = best.splits["test"]
    baselines = {
        f"{name}_test_mado": measure(values, test.optima).mado
        for name, values in test.baselines.items()
    }
    return replace(
        parent,
        metrics=totals | _cost(results) | _measures(best) | baselines,
        tags={**parent.tags, "best_cell": best.cell.label, **_description(best)},
    )


def _test_gap(result: CellResult) -> float:
    measures = result.measures("test")
    return float(np.nan_to_num(measures.total_gap)) if measures else math.inf


def _cost(results: Sequence[CellResult]) -> dict[str, float]:
    return {
        "seconds": sum(result.seconds for result in results),
        "evaluations": sum(result.evaluations for result in results),
    }


def _measures(result: CellResult) -> dict[str, float]:
    metrics: dict[str, float] = {}
    for split in result.splits:
        if measures := result.measures(split):
            metrics |= {f"{split}_{name}": value for name, value in measures._asdict().items()}
            metrics[f"{split}_value"] = float(result.standing(split).mean())
    return metrics


def _description(result: CellResult) -> dict[str, str]:
    """Markdown for the top of a run's page. The indentation keeps a formula's stars as they are."""
    if not result.program:
        return {}
    rule = textwrap.shorten(result.program, _LONGEST_DESCRIPTION, placeholder=" …")
    lines = textwrap.indent(textwrap.fill(rule, 90), "    ")
    return {"mlflow.note.content": f"The best rule, from run {result.selected}:\n\n{lines}"}


def _run_entries(result: CellResult) -> Iterator[Entry]:
    cell = result.cell
    for run, record in result.records():
        metrics = {"seconds": record["seconds"], "evaluations": record["evaluations"]}
        metrics["size"] = record["size"]
        columns = np.s_[:] if run.column is None else np.s_[run.column : run.column + 1]
        for name, split in result.splits.items():
            measures = measure(split.values[run.number - 1, columns], split.optima[columns])
            metrics[f"{name}_mado"] = measures.mado
        instance = cell.instance_name(run)
        yield Entry(
            key=f"{cell.key}-{run.number}-{run.column}",
            name=f"{cell.label} run {run.number}" + (f" on {instance}" if instance else ""),
            params=cell.parameters | {"run": run.number, "run_seed": run.task.seed},
            metrics=metrics,
            curves=record["history"],
            write_artifacts=_program_writer(record["program"]),
        )


def _program_writer(text: str) -> Callable[[Path], object]:
    return lambda folder: (folder / "program.txt").write_text(f"{text}\n", encoding="utf-8")
