"""The one kind of program for this shop."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from gp.representations.expressions import Expressions
from gp.shops.kind import Kind
from gp.shops.parallel.dispatcher import Dispatcher, solve
from gp.shops.parallel.python import PYTHON
from gp.shops.parallel.terminals import TERMINALS
from solvers.core.objective import TARDINESS
from solvers.parallel.generator import Floor, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import dispatch
from solvers.parallel.schedule import decisions_of
from solvers.single.generator import Point

_FOR_WEIGHTS = ("w", "mean_w", "w_family", "p_better", "w_better")
_SIZES, _MACHINES = (5, 25, 100), (1, 2, 5)


def _samples(weighted: bool, seed: int) -> list[ParallelInstance]:
    """Every third has a job of no length: zero divisors are where protected division shows."""
    points = itertools.starmap(Point, itertools.product(_SIZES, (0.3, 0.6, 0.9), [0.6]))
    floors = itertools.starmap(Floor, itertools.product(_MACHINES, (0, 0.7), (0, 0.5), (0, 5)))
    classes = itertools.product(points, dict.fromkeys(floors), {False, weighted})
    instances = [
        generate(point, seed, "simplify", floor=floor, weighted=weights)
        for point, floor, weights in classes
    ]
    instances[::3] = [replace(jobs, p=np.append(0, jobs.p[1:])) for jobs in instances[::3]]
    return instances


def _shipped(jobs: ParallelInstance) -> str:
    if jobs.objective != TARDINESS:
        return f"evolved_{jobs.objective}"
    if not jobs.has_releases and not jobs.has_setups:
        return "evolved_parallel"
    by_job = len(set(jobs.family.tolist())) == jobs.n
    return (
        "evolved_setups"
        if by_job and jobs.machines == 1 and not jobs.has_releases
        else "evolved_mixed"
    )


DYNAMIC = Kind(
    noun="rule for parallel machines",
    how_it_works="When a machine is free, the jobs left that are released by then or soon after "
    "are scored. The least score goes next, on the machine where it starts soonest. Times are in "
    "units of the mean processing time, and weights in units of the mean weight.",
    representation=Expressions(),
    terminals=TERMINALS,
    standard=" ".join([*(name for name in TERMINALS if name not in _FOR_WEIGHTS), "const"]),
    for_weights=" ".join(_FOR_WEIGHTS),
    evaluator=Dispatcher,
    solve=solve,
    decisions=lambda alphabet, genome, jobs: decisions_of(
        jobs, partial(Dispatcher(alphabet, [jobs]).finish, genome)
    ),
    baseline=lambda jobs, deadline: replace(dispatch(jobs, "atcsr", deadline), method="atcsr"),
    cost_unit=lambda jobs: float(jobs.objective.unit(jobs.p.mean(), jobs.w.mean())),
    samples=_samples,
    samples_text=f"{_SIZES[0]} to {_SIZES[-1]} jobs on up to {_MACHINES[-1]} machines, with and "
    "without release dates and set-ups",
    shipped=_shipped,
    python=PYTHON,
)
