"""A study's own files: trials.csv, best.yaml and, with two objectives, its front."""

from collections.abc import Sequence
from pathlib import Path

from sweep.config.documents import CONFIG_FORMAT, CONFIG_VERSION, as_yaml
from sweep.config.keys import COMMAND_WIDE
from sweep.planning.cell import Cell
from sweep.planning.names import show_value
from sweep.report.blocks import Plain
from sweep.results.tables import tidy, write_csv
from sweep.store.folder import replacing
from sweep.tuning.plan import TuningPlan
from sweep.tuning.trials import Trial

TRIALS, BEST, FRONT = "trials.csv", "best.yaml", "front"


def setting(value: object) -> Plain:
    """Return a setting's value as trials.csv shows it."""
    return value if type(value) in (int, float) else show_value(value)  # type: ignore[return-value]


def write_trials(trials: Sequence[Trial], plan: TuningPlan, folder: Path) -> None:
    """Write trials.csv."""
    keys, second = plan.space.keys, plan.tune.second_objective
    header = ["trial", "state", "objective", "seeds", *map(plan.space.spelled, keys), "cause"]
    if second:
        header.append(second)
    rows = []
    for trial in trials:
        row = [trial.number, trial.state, tidy(trial.objective), len(trial.scores)]
        row += [setting(trial.values[key]) for key in keys]
        row.append(trial.cause)
        if second:
            row.append(trial.cost)
        rows.append(row)
    write_csv(folder / TRIALS, header, rows)


def write_settings(cell: Cell, path: Path) -> None:
    """Write a cell's config as a file for `tardy run`.

    It says what to run, and leaves where to run it to the command line.
    """
    content = {"format": CONFIG_FORMAT, "version": CONFIG_VERSION, "method": cell.method.name}
    content |= {key: value for key, value in cell.config.items() if key not in COMMAND_WIDE}
    with replacing(path) as file:
        file.write(as_yaml(content))


def write_front(plan: TuningPlan, front: Sequence[Trial], folder: Path) -> None:
    """Write front.csv, and in front/ a config for each of its trials."""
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
