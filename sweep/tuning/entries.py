"""What a study logs to MLflow."""

import math
from dataclasses import replace
from pathlib import Path

from sweep.results.cells import CellResult
from sweep.results.programs import rules_of, write_programs
from sweep.results.tables import RUNS, write_table
from sweep.store.journal import Journal
from sweep.tracking.descriptions import description
from sweep.tracking.entries import KIND_TAG, OBJECTIVE_TAG, Entry, cell_entry, write_histories
from sweep.tuning.files import write_settings
from sweep.tuning.plan import TuningPlan
from sweep.tuning.trials import Trial
from sweep.tuning.verdict import Verdict


def trial_entry(plan: TuningPlan, journal: Journal, trial: Trial) -> Entry:
    """Describe a trial's run."""
    cell = plan.trial_cell(trial.number, trial.values, len(trial.scores))
    result = CellResult(cell, journal)

    def write_artifacts(folder: Path) -> None:
        write_settings(plan.final_cell(cell.label, trial.values), folder / "settings.yaml")
        # A study that another folder began has left its runs there.
        if result.finished_runs:
            write_table(RUNS, [result], folder)
            write_histories(result, folder)
            write_programs(result, folder)

    tags = {KIND_TAG: "trial", OBJECTIVE_TAG: cell.objective.name, "state": trial.state}
    if trial.cause:
        tags["cause"] = trial.cause
    metrics = {
        "objective": trial.objective,
        "seconds": result.seconds,
        "validation_value": _validation_value(result),
    }
    if trial.costs:
        metrics[f"mean_{plan.tune.second_objective}"] = trial.cost
    curves = {name: curve.tolist() for name, curve in result.mean_curves.items()}
    return Entry(
        key=f"trial-{trial.number}-{cell.method.key}",
        name=cell.label + (" (defaults)" if trial.number == 0 else ""),
        status="FAILED" if trial.state == "failed" else "FINISHED",
        params=cell.parameters | {"trial": trial.number},
        tags=tags,
        metrics=metrics,
        curves={"validation_mado_by_seed": trial.scores, **curves},
        write_artifacts=write_artifacts,
    )


def _validation_value(result: CellResult) -> float:
    """Average a trial's validation values over its seeds.

    A method that does not train has run on those instances alone, as its test split.
    """
    values = result.splits["validation" if result.cell.trains else "test"].values
    return float(values.mean()) if values.size else math.nan


def with_verdict(parent: Entry, verdict: Verdict) -> Entry:
    """Add to the study's own run its advice, and the figures of the recommended settings."""
    side = verdict.recommended
    tags = {"verdict": verdict.text, OBJECTIVE_TAG: side.cell.objective.name}
    tags |= description([verdict.text], rules_of([side]))
    figures = cell_entry(side, with_runs=False).metrics
    metrics = {name: value for name, value in figures.items() if name.endswith("test_value")}
    return replace(parent, tags={**parent.tags, **tags}, metrics=metrics)


def final_entry(plan: TuningPlan, result: CellResult, trial: int) -> Entry:
    """Describe a run of the final comparison."""
    entry = cell_entry(result, plan.settings.tracking.detail == "run")
    mean = {"mean_test_mado": float(result.splits["test"].mados.mean())}
    name = f"final: tuned (trial {trial})" if trial else "final: defaults"
    return replace(entry, name=name, metrics={**entry.metrics, **mean})
