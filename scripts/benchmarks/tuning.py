"""Our tuner beside random search and irace, at an equal number of runs.

Each study has its own instances. Its gain is the fall in test MADO from the defaults to its winner,
both on fresh seeds. irace needs Debian's r-cran-irace.
"""

import argparse
import logging
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import yaml
from scipy import stats

from scripts.benchmarks._irace import irace
from sweep import api
from sweep.config.request import Request
from sweep.tuning.plan import make_tuning_plan
from sweep.tuning.space import Values

STUDIES, RUNS, FINAL_SEEDS = 10, 400, 60
CASES = {
    "formula, one machine": [
        *("method=formula", "problem=full_grid", "problem.n=50"),
        *("problem.validation_replications=5", "problem.test_replications=10"),
    ],
    "dynamic, three machines": [
        *("method=dynamic", "problem=parallel", "problem.n=25", "problem.machines=3"),
        *("problem.R=0.5", "problem.release_spread=0.5", "problem.setup_severity=0.5"),
        *("problem.replications=3", "problem.validation_replications=10"),
        *("problem.test_replications=20", "optimum.rounds=10", "tune.budget=900"),
    ],
}
QUIET = ["executor=inline", "tracking=none", "report=false", "champions=false"]


def main(options: argparse.Namespace) -> None:
    logging.getLogger("tardy").setLevel(logging.WARNING)
    studies, runs = (2, 400) if options.quick else (STUDIES, RUNS)
    print(f"{studies} studies of {runs} runs each. Gains are in %, with 95% intervals.\n")
    for name, words in CASES.items():
        print_gains(name, [gains([*words, f"seed={seed}"], runs) for seed in range(1, studies + 1)])


def gains(words: Sequence[str], runs: int) -> dict[str, float]:
    plan = make_tuning_plan(Request.of([*words, *QUIET]))

    def mean_value(cell, split: str, run) -> float:
        return float(np.mean(run.task.run()["values"][split])) / cell.splits.train[0].value_scale

    def validation_cost(settings: Values, seed: int) -> float:
        cell = plan.trial_cell(seed, settings, 1)
        return mean_value(cell, "validation", next(cell.runs()))

    def test_value(settings: Values, seeds: int) -> float:
        final = make_tuning_plan(Request.of([*words, *QUIET, f"tune.final_seeds={seeds}"]))
        cell = final.final_cell("final", settings)
        return float(np.mean([mean_value(cell, "test", run) for run in cell.runs()]))

    winners: dict[str, Values] = {}
    with tempfile.TemporaryDirectory() as folder:
        budget = [f"tune.max_runs={runs}", "tune.final_seeds=1", f"out={folder}"]
        for sampler in ("model", "random"):
            found = api.tune(*words, *QUIET, *budget, f"tune.sampler={sampler}")
            winners[sampler] = yaml.safe_load((found.folder / "best.yaml").read_text())["gp"]
        if shutil.which("Rscript"):
            seed = plan.defaults.settings.seed
            winners["irace"] = irace(plan.space, validation_cost, runs, seed, Path(folder))
    optimum = found.results.query("split == 'test'").optimum.mean()
    before = test_value(plan.space.defaults, FINAL_SEEDS) - optimum
    after = {name: test_value(each, FINAL_SEEDS) - optimum for name, each in winners.items()}
    found = {name: 100 * (1 - mado / before) for name, mado in after.items()}
    print(words[-1], *(f"{name} {gain:.1f}" for name, gain in found.items()), file=sys.stderr)
    return found


def print_gains(case: str, studies: Sequence[dict[str, float]]) -> None:
    columns = {name: np.array([study[name] for study in studies]) for name in studies[0]}
    ours = columns["model"]
    print(f"| {case} | gain | ours less this one |\n| --- | ---: | ---: |")
    for name, values in columns.items():
        lead = "" if values is ours else interval(ours - values)
        print(f"| {name} | {interval(values)} | {lead} |")
    peers = np.array([values for values in columns.values() if values is not ours])
    draws = np.random.default_rng(0).integers(len(ours), size=(10_000, len(ours)))
    better_peer = np.maximum(peers[:, draws].mean(axis=2).max(axis=0), 1e-9)
    low, high = np.quantile(ours[draws].mean(axis=1) / better_peer, [0.025, 0.975])
    ratio = ours.mean() / peers.mean(axis=1).max()
    print(f"\nOurs over the better peer's: {ratio:.2f} ({low:.2f} to {high:.2f}, by bootstrap)\n")


def interval(values: np.ndarray) -> str:
    half = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return f"{values.mean():.1f} ± {half:.1f}"
