"""The shipped rules on each family of instances, at n = 100. None was trained on batches."""

import argparse
import itertools

import numpy as np

from gp.programs.parser import parse
from gp.programs.shipped import evolved_rule
from solvers.single.auto import solve_auto
from solvers.single.generator import DUE_DATES, TIMES, WEIGHTS, Family, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS
from solvers.single.search.dynasearch import dynasearch

CLASSES = [point for point in PROBLEM_SETS["full_grid"] if point.n == 100]
ROUNDS = 60


def main(options: argparse.Namespace) -> None:
    replications = 2 if options.quick else 10
    print("Total gap in %, of MDD / v2 / v3.\n")
    _table("mod_due", [], replications)
    print(f"With weights, of WMDD / v2 / v3, to the best of {ROUNDS} rounds of dynasearch.\n")
    _table("mod_due / w", [*WEIGHTS], max(1, replications // len(WEIGHTS)))


def _optimum(jobs: SingleInstance) -> float:
    if jobs.weighted:
        return dynasearch(jobs, 0, None, ROUNDS).value
    return solve_auto(jobs, None, 0).value


def _table(baseline: str, weights: list[str], replications: int) -> None:
    print(f"| times | {' | '.join(DUE_DATES)} |\n| --- |{' ---: |' * len(DUE_DATES)}")
    for times in TIMES:
        cells = []
        for due_dates in DUE_DATES:
            families = [Family(times, due_dates, it) for it in weights] or [
                Family(times, due_dates)
            ]
            instances = [
                generate(point, 0, "test", k + 1, weighted=bool(weights), family=family)
                for family, point, k in itertools.product(families, CLASSES, range(replications))
            ]
            shipped = [
                [evolved_rule(it, v).solve(it).value for it in instances] for v in ("v2", "v3")
            ]
            values = np.array([parse(baseline).values(instances), *shipped])
            least = np.minimum(values.min(axis=0), list(map(_optimum, instances))).sum()
            cells.append(" / ".join(f"{x:.2f}" for x in 100 * (values.sum(axis=1) / least - 1)))
        print(f"| {times} | {' | '.join(cells)} |", flush=True)
    print()
