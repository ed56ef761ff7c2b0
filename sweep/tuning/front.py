"""With two objectives: the trials that no other beats on both."""

from collections.abc import Sequence
from pathlib import Path

from sweep.results.fronts import unbeaten
from sweep.results.tables import write_csv
from sweep.tuning.files import write_settings
from sweep.tuning.plan import TuningPlan
from sweep.tuning.trials import Trial

FRONT = "front"


def front_of(trials: Sequence[Trial]) -> list[Trial]:
    """From the cheapest to the best."""
    complete = (trial for trial in trials if trial.state == "complete" and trial.costs)
    ordered = sorted(complete, key=lambda trial: (trial.cost, trial.objective))
    return unbeaten(ordered, lambda trial: trial.objective)


def write_front(plan: TuningPlan, front: Sequence[Trial], folder: Path) -> None:
    """front.csv, and in front/ a config for each of its trials."""
    for stale in [*(folder / FRONT).glob("trial-*.yaml"), *folder.glob(f"{FRONT}.csv")]:
        stale.unlink()
    if not front:
        return
    (folder / FRONT).mkdir(exist_ok=True)
    rows = [(t.number, t.objective, t.cost, f"{FRONT}/trial-{t.number}.yaml") for t in front]
    for trial, (*_, name) in zip(front, rows, strict=True):
        write_settings(plan.final_cell("tuned", trial.values), folder / name)
    header = ["trial", "objective", str(plan.tune.second_objective), "config"]
    write_csv(folder / f"{FRONT}.csv", header, rows)
