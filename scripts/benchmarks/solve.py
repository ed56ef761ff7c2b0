"""`tardy solve`: auto in the job shop beside CP-SAT alone, and writing a long workbook."""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np

from solvers.core.clock import deadline_after
from solvers.core.model import Solution
from solvers.jobshop.dispatching.rules import dispatch, quick_rule
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.search import cpsat, portfolio
from sweep import api

SECONDS = 2
SHOPS = (
    ("tardiness", Size(8, 5, 1.3), 0.0),
    ("tardiness", Size(30, 8, 2), 0.5),
    ("tardiness", Size(150, 8, 3), 1.0),
    ("makespan", Size(20, 15), 0.0),
)


def main(options: argparse.Namespace) -> None:
    _job_shops(replications=2 if options.quick else 10)
    _workbook(100_000)


def _without_cpsat(shop: JobShopInstance, given: Solution, deadline: float, seed: int) -> Solution:
    with patch.object(cpsat, "library", lambda: None):
        return portfolio.improve(shop, given, deadline, seed)


def _job_shops(replications: int) -> None:
    methods: dict[str, Callable[..., Solution]] = {
        "CP-SAT alone": cpsat.solve_cpsat,
        "auto without CP-SAT": _without_cpsat,
        "auto": portfolio.improve,
    }
    portfolio.warm_up()
    print(f"Sum of values against the rule's, and proofs, in {SECONDS} s from the same rule.\n")
    print(f"| objective | jobs × machines | {' | '.join(methods)} |")
    print(f"| --- | --- |{' ---: |' * len(methods)}")
    for objective, size, spread in SHOPS:
        shops = [
            generate(size, 0, "test", k, objective=objective, weighted=True, release_spread=spread)
            for k in range(1, replications + 1)
        ]
        starts = {shop: dispatch(shop, quick_rule(shop)) for shop in shops}
        cells = []
        for method in methods.values():
            found = [method(shop, starts[shop], deadline_after(SECONDS), 0) for shop in shops]
            change = sum(it.value for it in found) / sum(it.value for it in starts.values()) - 1
            cells.append(f"{change:+.1%}, {sum(it.optimal for it in found)} of {len(found)}")
        print(f"| {objective} | {size.n} × {size.machines} | {' | '.join(cells)} |", flush=True)


def _workbook(n: int) -> None:
    rng = np.random.default_rng(0)
    jobs = api.Jobs(*(rng.integers(1, high, n) for high in (100, 40 * n, 10)))
    result = api.solve(jobs, "edd")
    with tempfile.TemporaryDirectory() as folder:
        started = time.process_time()
        result.save(Path(folder, "plan.xlsx"))
        print(f"\nA workbook of {n:,} weighted jobs: {time.process_time() - started:.1f} s of CPU.")
