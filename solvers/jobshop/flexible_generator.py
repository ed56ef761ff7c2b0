"""Random static flexible job shops, of the kinds of Hurink et al. (1994) and Brandimarte (1993)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.core.objective import MAKESPAN, Objective, objective_named
from solvers.core.rng import Draws
from solvers.core.seeds import derive_seed
from solvers.jobshop.generator import LONGEST_OPERATION, draw_dates, standard_weights
from solvers.jobshop.instance import JobShopInstance


class FlexibleSize(NamedTuple):
    """A class of instances. conf/problem/flexible_shop.yaml says what the fields mean."""

    n: int
    machines: int
    flexibility: float = 0.3
    time_spread: float = 0.0
    setup_severity: float = 0.0
    imbalance: float = 0.0
    due_factor: float = 1.5
    operations: int | None = None


def generate(
    size: FlexibleSize,
    seed: int,
    split: str = "test",
    replication: int = 1,
    *,
    objective: str | Objective = MAKESPAN,
    weighted: bool = False,
    release_spread: float = 0.0,
    families: int = 5,
) -> JobShopInstance:
    """Draw a Taillard job shop in which each operation may also run on some further machines."""
    n, machines, length = size.n, size.machines, size.operations or size.machines
    count, objective = n * length, objective_named(objective)
    draws = Draws(derive_seed("flexible_shop", seed, split, n, machines, replication), n)
    rounds = [draws.orders(machines) for _ in range(-(-length // machines))]
    # Each operation has a home machine, as in a plain shop, and may have others beside it.
    home = np.concatenate(rounds, axis=1)[:, :length].ravel()
    times = draws.integers(1, LONGEST_OPERATION, count)

    def shares(*shape: int) -> np.ndarray:
        return draws.integers(0, 2**30 - 1, int(np.prod(shape))).reshape(shape) / 2**30

    # In an unbalanced shop, some machines are an operation's home more often than others.
    liked = np.cumsum(shares(machines) ** 2 + 1e-9)
    favourites = np.searchsorted(liked, shares(count) * liked[-1])
    home = np.where(shares(count) < size.imbalance, favourites, home)
    can_run = shares(count, machines) < size.flexibility
    can_run[np.arange(count), home] = True
    operation, machine = np.nonzero(can_run)
    afresh = draws.integers(1, LONGEST_OPERATION, count * machines)[can_run.ravel()]
    p = np.rint(times[operation] + size.time_spread * (afresh - times[operation]))
    first_option = np.append(0, np.cumsum(can_run.sum(axis=1)))
    least = np.minimum.reduceat(p, first_option[:-1]).astype(np.int64)

    work = least.reshape(n, -1).sum(axis=1)
    r, d = draw_dates(draws, work, machines, release_spread, size.due_factor, objective)
    shop = JobShopInstance(
        _name(size, split, objective, release_spread, replication),
        first=np.arange(n + 1) * length,
        machine=machine,
        p=p.astype(np.int64),
        r=r,
        w=standard_weights(n) if weighted else np.ones(n, np.int64),
        d=d,
        objective=objective,
        options=first_option,
    )
    if not size.setup_severity:
        return shop
    longest = size.setup_severity * (1 + LONGEST_OPERATION)
    setups = np.rint(shares(machines, families + 1, families) * longest).astype(np.int64)
    setups[:, np.arange(families) + 1, np.arange(families)] = 0
    return replace(shop, family=draws.integers(0, families - 1)[shop.job], setups=setups)


def _name(
    size: FlexibleSize, split: str, objective: Objective, release_spread: float, replication: int
) -> str:
    parts = {
        "o": size.operations,
        "t": size.time_spread,
        "i": size.imbalance,
        "s": size.setup_severity,
        "f": size.due_factor if objective.needs_due_dates else 0,
        "r": release_spread,
    }
    rest = "".join(f"-{letter}{value:g}" for letter, value in parts.items() if value)
    return f"{split}-{size.n}x{size.machines}-x{size.flexibility:g}{rest}-{replication}"
