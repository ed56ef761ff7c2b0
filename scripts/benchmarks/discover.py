"""What `discover` finds from nothing at its defaults, beside the shipped and the hand-made rules.

Each run trains on generated instances. The public ones are met only afterwards.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gp.programs.shipped import evolved_rule
from scripts.benchmarks import _public
from solvers.jobshop.dynamic import Scenario, replicate
from sweep.config.request import Request
from sweep.methods.catalogue import baseline_methods
from sweep.planning.plan import make_plan

_STREAMS = 60


class Case(NamedTuple):
    words: str
    sets: Callable[[Path], dict[str, Sequence[tuple[Any, float]]]]  # instances with their bests
    gap: Callable[..., float]  # of the values, given the `best`


def _mean_gap(values: np.ndarray, best: np.ndarray) -> float:
    return 100 * np.mean(values[best > 0] / best[best > 0] - 1)


def _total_gap(values: np.ndarray, best: np.ndarray) -> float:
    return 100 * (values.sum() / best.sum() - 1)


def _streams(_: Path) -> dict[str, list[tuple[Any, float]]]:
    return {
        f"streams at {load}, mean cost": [
            (replicate(Scenario(10, load), 0, "test", k + 1), 0.0) for k in range(_STREAMS)
        ]
        for load in (0.85, 0.95)
    }


_GRID = "problem.T=[0.2,0.4,0.6,0.8,1.0] problem.R=[0.2,0.4,0.6,0.8,1.0]"
CASES = {
    "job_shop": Case(
        "problem=job_shop problem.n=[15,20,30,50] problem.machines=[15,20]",
        lambda data: {"Taillard, mean gap %": _public.job_shops(data, "ta")},
        _mean_gap,
    ),
    "setups": Case(
        "problem=setups",
        lambda data: {"Cicirello, total gap %": _public.cicirello(data)},
        _total_gap,
    ),
    "parallel": Case(
        f"problem=parallel problem.n=[40,100] problem.machines=[2,4] {_GRID} "
        "problem.release_spread=0 problem.setup_severity=0",
        lambda data: {"Pessoa, total gap %": _public.pessoa(data)},
        _total_gap,
    ),
    "single": Case(
        f"problem=full_grid problem.n=100 {_GRID}",
        lambda data: {"Delft, n = 100, mean gap %": _public.delft(data, 100)},
        _mean_gap,
    ),
    "streams": Case(
        "problem=dynamic_shop problem.utilisation=[0.85,0.95]",
        _streams,
        lambda values, best: values.mean(),
    ),
}


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    print("| instances | best hand-made | shipped | discover | at most 49 nodes | seconds a run |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for case in CASES.values():
        measure(case, options.data, runs=1 if options.quick else 5)


def measure(case: Case, data: Path, runs: int) -> None:
    """Print the median of the runs for each set of instances."""
    words = ["method=discover", "problem.replications=1", f"runs={runs}", *case.words.split()]
    (cell,) = make_plan(Request.of(words)).cells
    splits, found = cell.splits, []
    cell.method.rehearse(splits.train)
    started = time.process_time()
    for run in cell.runs():
        learned = cell.method.train(splits.train, run.task.seed, (), splits.further.draw)
        small = [program for program, _ in learned.front if program.size < 50]
        found.append((learned.program, (small or [learned.front[0][0]])[-1]))
    seconds = (time.process_time() - started) / runs
    for name, pairs in case.sets(data).items():
        instances = [instance for instance, _ in pairs]
        gap = partial(case.gap, best=np.array([best for _, best in pairs], float))

        def figure(solve: Callable[[Any], Any], gap=gap, instances=instances) -> float:
            return gap(np.array([solve(each).value for each in instances], float))

        rules = baseline_methods(instances[0])
        hand_made = min(figure(partial(rule.solve, seed=0)) for rule in rules)
        shipped = figure(lambda instance: evolved_rule(instance).solve(instance))
        ours = np.median([[figure(each.solve) for each in programs] for programs in found], axis=0)
        figures = " | ".join(f"{each:.2f}" for each in (hand_made, shipped, *ours))
        print(f"| {name} | {figures} | {seconds:.0f} |", flush=True)
