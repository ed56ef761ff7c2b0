"""`auto` in the flexible job shop beside PyJobShop, with ten seconds of one core each."""

import argparse

import numpy as np
import pyjobshop

from scripts.benchmarks import _public
from scripts.benchmarks.flexible_shop import heading, row
from solvers.core.model import Solution
from solvers.jobshop.instance import JobShopInstance
from sweep.schedules.solving import Solver

_SECONDS = 10


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("The public instances need --data.")
        return
    sets = _public.flexible_shops(options.data)
    if options.quick:
        sets = {name: pairs[::5] if len(pairs) > 10 else pairs for name, pairs in sets.items()}
    heading(sets, "method", "ms an instance")
    row(sets, "auto", Solver("auto", time_limit=_SECONDS))
    row(sets, "PyJobShop with CP-SAT", by_pyjobshop)


def by_pyjobshop(shop: JobShopInstance) -> Solution:
    """Its own example's model of this shop."""
    model = pyjobshop.Model()
    machines = [model.add_machine() for _ in range(shop.machines)]
    jobs = [model.add_job() for _ in range(shop.n)]
    tasks = [model.add_task(jobs[job]) for job in shop.job]
    for operation, machine, p in zip(shop.operation, shop.machine, shop.p.tolist(), strict=True):
        model.add_mode(tasks[operation], machines[machine], p)
    for operation in np.flatnonzero(np.diff(shop.job) == 0):
        model.add_end_before_start(tasks[operation], tasks[operation + 1])
    result = model.solve(time_limit=_SECONDS, display=False, num_workers=1)
    return Solution(np.empty(0, np.int64), result.objective)
