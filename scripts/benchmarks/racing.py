"""Whether a study should end with a race of its favourites, at an equal number of runs.

Both sides share a study's first 320 runs. One goes on with 80 runs of further trials. The other
gives them to the four favourites, on fresh seeds, and names the best of those.
"""

import argparse
import logging
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from scripts.benchmarks.tuning import CASES, FINAL_SEEDS, QUIET, RUNS, STUDIES, interval
from sweep import api
from sweep.config.request import Request
from sweep.planning.cell import Cell
from sweep.tuning.plan import make_tuning_plan
from sweep.tuning.sampling import Model
from sweep.tuning.study import open_study

CANDIDATES, RACE_SEEDS = 4, 20


def main(options: argparse.Namespace) -> None:
    logging.getLogger("tardy").setLevel(logging.WARNING)
    print("| case | test MADO, % lower with the race | same winner |\n| --- | ---: | ---: |")
    for name, words in CASES.items():
        seeds = range(1, (2 if options.quick else STUDIES) + 1)
        gains = np.array([gain_of_racing([*words, f"seed={seed}"]) for seed in seeds])
        print(f"| {name} | {interval(gains)} | {(gains == 0).sum()} of {len(gains)} |", flush=True)


def gain_of_racing(words: Sequence[str]) -> float:
    words = [*words, *QUIET]
    plan = make_tuning_plan(Request.of([*words, f"tune.final_seeds={FINAL_SEEDS}"]))
    favourites = []
    with tempfile.TemporaryDirectory() as folder:
        for runs in RUNS - CANDIDATES * RACE_SEEDS, RUNS:
            found = api.tune(*words, f"tune.max_runs={runs}", "tune.final_seeds=1", f"out={folder}")
            with open_study(plan, Path(folder)) as study:
                favourites.append(Model(plan.space.dimensions).favourites(study.finished()))
    raced = min(
        favourites[0][:CANDIDATES],
        key=lambda it: _mean_value(plan.trial_cell(RUNS, it.values, RACE_SEEDS), "validation"),
    )
    if raced.number == (modelled := favourites[1][0]).number:
        return 0.0
    optimum = found.results.query("split == 'test'").optimum.mean()
    with_race, without = (
        _mean_value(plan.final_cell("final", trial.values), "test") - optimum
        for trial in (raced, modelled)
    )
    return 100 * (1 - with_race / without)


def _mean_value(cell: Cell, split: str) -> float:
    values = [run.task.run()["values"][split] for run in cell.runs()]
    return float(np.mean(values)) / cell.splits.train[0].value_scale
