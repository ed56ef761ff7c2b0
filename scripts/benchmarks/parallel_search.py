"""The search of the parallel shop on public instances, and beside CP-SAT at equal time."""

import argparse
import itertools
import time
from collections.abc import Iterator

import numpy as np

from scripts.benchmarks._parallel_cpsat import solve_cpsat
from scripts.benchmarks._public import cicirello, pessoa
from solvers.core.clock import deadline_after
from solvers.jobshop.search.cpsat import library
from solvers.parallel.auto import best_start, solve_auto, warm_up
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.search.pool import search
from solvers.single.generator import Point

Row = tuple[int, float, float]  # the best known value, ours, and the seconds taken
_EQUAL_SECONDS = 3


def main(options: argparse.Namespace) -> None:
    warm_up(with_proof=True)
    beside_cpsat()
    if not options.data:
        print("The public instances need --data.")
        return
    step = 5 if options.quick else 1
    setups = list(searched(cicirello(options.data)[::step], 10))
    groups = dict(zip(("loose", "moderate", "tight"), np.array_split(setups, 3), strict=True))
    machines = list(searched(pessoa(options.data)[::step], 2))
    show(groups | {"Cicirello": setups, "Pessoa": machines})


def searched(cases: list[tuple[ParallelInstance, int]], seconds: float) -> Iterator[Row]:
    """As `auto` with seed 0, but a run ends at the best known value, which it can hardly beat."""
    for jobs, best in cases:
        started, deadline = time.perf_counter(), deadline_after(seconds)
        value = search(jobs, best_start(jobs, deadline), 0, deadline, enough=best).value
        yield best, value, time.perf_counter() - started


def show(groups: dict[str, list[Row]]) -> None:
    print("| instances | best known reached | total gap % | mean s | worst s |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, rows in groups.items():
        best, found, seconds = np.array(rows).T
        print(
            f"| {name} | {(found <= best).sum()} of {len(rows)} "
            f"| {100 * (found.sum() / best.sum() - 1):.4f} "
            f"| {seconds.mean():.2f} | {seconds.max():.2f} |"
        )


def beside_cpsat() -> None:
    if not library():
        print("The comparison with CP-SAT needs the package ortools.\n")
        return
    print(
        "| jobs | ours better | equal | CP-SAT better | its total excess % | proofs, ours / its |"
    )
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    floors = [
        ShopFactors(m, r, s)
        for m, (r, s) in itertools.product((1, 3), [(0, 0.5), (0.5, 0), (0.5, 0.5)])
    ]
    for n in 12, 30, 100:
        ours, theirs = [], []
        for jobs in (generate(Point(n, 0.6, 0.6), 0, floor=floor) for floor in floors):
            ours.append(solve_auto(jobs, _EQUAL_SECONDS, 0))
            theirs.append(solve_cpsat(jobs, best_start(jobs, np.inf), _EQUAL_SECONDS))
        a, b = (np.array([each.value for each in found]) for found in (ours, theirs))
        proofs = " / ".join(str(sum(each.optimal for each in found)) for found in (ours, theirs))
        print(
            f"| {n} | {(a < b).sum()} | {(a == b).sum()} | {(a > b).sum()} "
            f"| {100 * (b.sum() / a.sum() - 1):.1f} | {proofs} |",
            flush=True,
        )
    print()
