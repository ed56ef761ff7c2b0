"""The shipped rules beside the published ones, each as a single pass, on public instances."""

import argparse

import numpy as np

from scripts.benchmarks._public import Cases, delft, orlib
from solvers.single.auto import solve_auto
from solvers.single.generator import Point, generate
from solvers.single.problem_sets import PROBLEM_SETS
from sweep.results.measures import measure
from sweep.schedules.solving import Solver


def main(options: argparse.Namespace) -> None:
    unweighted = {name: Solver(name) for name in ("mdd", "mddc", "nbr")} | _ours()
    _table(unweighted, {f"generated, n = {n}": _generated(n) for n in (12, 25, 50, 150, 300)})
    if not options.data:
        print("The public instances need --data.")
        return
    _table(unweighted, {f"Delft, n = {n}": delft(options.data, n) for n in (100, 200, 500)})
    weighted = {name: Solver(name) for name in ("wmdd", "atc")} | _ours()
    _table(weighted, {f"OR-Library, n = {n}": orlib(options.data, n) for n in (40, 50, 100)})


def _ours() -> dict[str, Solver]:
    return {"v2": Solver("evolved", settings={"evolved": "v2"}), "evolved": Solver("evolved")}


def _generated(n: int) -> Cases:
    classes = sorted({Point(n, T, R) for _, T, R in PROBLEM_SETS["full_grid"]})
    instances = [generate(point, 0, "test", k) for point in classes for k in range(1, 11)]
    return [(jobs, solve_auto(jobs, None, 0).value) for jobs in instances]


def _table(methods: dict[str, Solver], sets: dict[str, Cases]) -> None:
    print(f"| mean gap % / total gap % | {' | '.join(methods)} |")
    print(f"| --- |{' ---: |' * len(methods)}")
    for name, cases in sets.items():
        optima = np.array([optimum for _, optimum in cases], float)
        gaps = []
        for solve in methods.values():
            values = np.array([solve(jobs).value for jobs, _ in cases], float)
            measures = measure(values, optima)
            gaps.append(f"{measures.mrdo:.2f} / {measures.total_gap:.2f}")
        print(f"| {name} | {' | '.join(gaps)} |", flush=True)
    print()
