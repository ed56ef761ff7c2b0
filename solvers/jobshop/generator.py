"""Random static job shops, after Taillard (1993) and Singer and Pinedo (1998)."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.objective import MAKESPAN, Objective, objective_named
from solvers.core.rng import Draws
from solvers.core.seeds import derive_seed
from solvers.jobshop.instance import JobShopInstance

LONGEST_OPERATION = 99


class Size(NamedTuple):
    """A class of instances. A job is due `due_factor` times its own work after its release."""

    n: int
    machines: int
    due_factor: float = 1.5


def generate(
    size: Size,
    seed: int,
    split: str = "test",
    replication: int = 1,
    *,
    objective: str | Objective = MAKESPAN,
    weighted: bool = False,
    release_spread: float = 0.0,
) -> JobShopInstance:
    """Draw a shop in which every job visits every machine, in random order, for a time in 1…99.

    Releases are uniform up to `release_spread` times the mean work of a machine.
    """
    n, machines, due_factor = size
    objective = objective_named(objective)
    draws = Draws(derive_seed("job_shop", seed, split, n, machines, replication), n)
    p, routes = draws.integers(1, LONGEST_OPERATION, n * machines), draws.orders(machines)
    work = p.reshape(n, -1).sum(axis=1)
    r, d = draw_dates(draws, work, machines, release_spread, due_factor, objective)
    name = f"{split}-{n}x{machines}"
    if objective.needs_due_dates:
        name += f"-f{due_factor:g}"
    if release_spread > 0:
        name += f"-r{release_spread:g}"
    return JobShopInstance(
        f"{name}-{replication}",
        first=np.arange(n + 1) * machines,
        machine=routes.ravel(),
        p=p,
        r=r,
        w=standard_weights(n) if weighted else np.ones(n, np.int64),
        d=d,
        objective=objective,
    )


def draw_dates(
    draws: Draws,
    work: Ints,
    machines: int,
    release_spread: float,
    due_factor: float,
    objective: Objective,
) -> tuple[Ints, Ints | None]:
    """Draw the release dates of jobs with this much work, and due dates if they are needed."""
    r = draws.integers(0, release_spread * work.sum() / machines)
    if not objective.needs_due_dates:
        return r, None
    return r, r + allowances(work, due_factor)


def standard_weights(n: int) -> Ints:
    """Return weights of 4 for the first fifth of the jobs, 1 for the last, and otherwise 2."""
    fifth = (n + 2) // 5
    return np.repeat([4, 2, 1], [fifth, n - 2 * fifth, fifth])


def allowances(work: Ints, factor: float) -> Ints:
    """Return each job's work times the factor, rounded down exactly."""
    exact = Fraction(str(factor))
    return np.array([int(exact * each) for each in work.tolist()], np.int64)
