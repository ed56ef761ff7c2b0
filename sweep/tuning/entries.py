"""What a study logs to MLflow."""

from dataclasses import replace
from pathlib import Path

from sweep.results.cells import CellResult
from sweep.results.programs import write_programs
from sweep.results.tables import RUNS, write_table
from sweep.store.journal import Journal
from sweep.tracking.entries import Entry, cell_entry
from sweep.tracking.histories import write_histories
from sweep.tuning.files import write_settings
from sweep.tuning.plan import TuningPlan
from sweep.tuning.trials import Trial


def trial_entry(plan: TuningPlan, journal: Journal, trial: Trial) -> Entry:
    cell = plan.trial_cell(trial.number, trial.values, len(trial.scores))
    result = CellResult(cell, journal)

    def write_artifacts(folder: Path) -> None:
        write_settings(plan.final_cell(cell.label, trial.values), folder / "settings.yaml")
        # A study that another folder began has left its runs there.
        if result.finished_runs:
            write_table(RUNS, [result], folder)
            write_histories(result, folder)
            write_programs(result, folder)

    return Entry(
        key=f"trial-{trial.number}-{cell.method.key}",
        name=cell.label + (" (defaults)" if trial.number == 0 else ""),
        status="FAILED" if trial.state == "failed" else "FINISHED",
        params=cell.parameters | {"trial": trial.number},
        tags={"state": trial.state} | ({"cause": trial.cause} if trial.cause else {}),
        metrics={"objective": trial.objective, "seconds": result.seconds}
        | ({f"mean_{plan.tune.second_objective}": trial.cost} if trial.costs else {}),
        curves={"validation_mado_by_seed": trial.scores}
        | {name: curve.tolist() for name, curve in result.mean_curves.items()},
        write_artifacts=write_artifacts,
    )


def final_entry(plan: TuningPlan, result: CellResult, trial: int) -> Entry:
    entry = cell_entry(result, plan.settings.tracking.detail == "run")
    mean = {"mean_test_mado": float(result.splits["test"].mados.mean())}
    name = f"final: tuned (trial {trial})" if trial else "final: defaults"
    return replace(entry, name=name, metrics={**entry.metrics, **mean})
