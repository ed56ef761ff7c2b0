"""The shipped rules on each family of instances, at n = 100. None was trained on batches."""

import argparse
import itertools

import numpy as np

from gp.programs.parser import parse
from gp.programs.storage import load_program
from scripts.benchmarks._gp import experiment_parameters
from solvers.single.auto import solve_auto
from solvers.single.generator import DUE_DATES, TIMES, WEIGHTS, Family, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS
from solvers.single.search.dynasearch import dynasearch

CLASSES = [point for point in PROBLEM_SETS["full_grid"] if point.n == 100]
ROUNDS = 60


def main(options: argparse.Namespace) -> None:
    replications = 2 if options.quick else 10
    _table("evolved", "mod_due", [*itertools.product(TIMES, DUE_DATES)], replications)
    print(f"With weights, {ROUNDS} rounds of dynasearch stand in for the optimum.\n")
    weighted = [*itertools.product(TIMES, DUE_DATES, WEIGHTS)]
    _table("evolved_weighted", "mod_due / w", weighted, replications)


def _optimum(jobs: SingleInstance) -> float:
    if jobs.weighted:
        return dynasearch(jobs, 0, None, ROUNDS).value
    return solve_auto(jobs, None, 0).value


def _table(name: str, baseline: str, families: list[tuple[str, ...]], replications: int) -> None:
    starts = map(parse, experiment_parameters(name).initial_programs)
    rules = [parse(baseline), load_program(f"{name}_v1"), load_program(name), *starts]
    print(f"| total gap % | `{baseline}` | {name}_v1 | {name} | share | best first program |")
    print(f"| --- |{' ---: |' * 5}")
    for names in families:
        instances = [
            generate(point, 0, "test", k + 1, weighted=len(names) == 3, family=Family(*names))
            for point, k in itertools.product(CLASSES, range(replications))
        ]
        values = np.array([rule.values(instances) for rule in rules])
        least = np.minimum(values.min(axis=0), list(map(_optimum, instances))).sum()
        plain, earlier, ours, *first = 100 * (values.sum(axis=1) / least - 1)
        figures = plain, earlier, ours, ours / plain, min(first)
        print(f"| {', '.join(names)} | {' | '.join(f'{x:.2f}' for x in figures)} |", flush=True)
    print()
