"""Keeping fixed starts. A rule cannot undo a decision, so it plans around what is settled here.

An operation is bound if it has a fixed start, or if a later one of its job has.
"""

from functools import lru_cache

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError
from solvers.jobshop.instance import NOT_FIXED, JobShopInstance
from solvers.jobshop.schedule import Placement, heads, overdue, placement, step_name
from solvers.jobshop.search.annealing import anneal_onto_fixed_starts

_ROUNDS, _MOVES_PER_OPERATION = 4, 3000
_MOST_EFFORT = 3e8  # of a round, in moves times operations


@lru_cache(maxsize=1)
def settled(instance: JobShopInstance) -> tuple[Ints, Placement]:
    """Return the settled operations in order, with their places.

    Raise an InputError if no way is found to keep the fixed starts.
    """
    if instance.fixed_start is None:
        return np.empty(0, np.int64), Placement(*np.zeros((4, instance.operations), np.int64))
    latest = _latest_starts(instance, instance.fixed_start)
    sequence, count = np.argsort(latest, kind="stable"), np.isfinite(latest).sum()
    placed = placement(instance, sequence[:count])
    missed = overdue(instance, placed.start)
    if not len(missed):
        return sequence[:count], placed
    hopeless = overdue(instance, heads(instance))
    if len(hopeless):
        raise InputError(
            f"{step_name(instance, hopeless[0])} is fixed to start before its job can be ready"
        )
    moves = int(min(_MOVES_PER_OPERATION * count, _MOST_EFFORT / instance.operations))
    for seed in range(_ROUNDS):
        order, machines = anneal_onto_fixed_starts(instance, sequence, moves, seed)
        # Other operations stay in only where they shorten a set-up that the bound ones need.
        is_bound = np.isfinite(latest[order])
        for kept in order[is_bound], order[: np.flatnonzero(is_bound)[-1] + 1]:
            placed = placement(instance, kept, machines)
            missed = overdue(instance, placed.start)
            if not len(missed):
                return kept, placed
    raise InputError(
        f"{step_name(instance, missed[0])} has a fixed start that no plan was found to keep: its "
        "machine is down, or is needed for other fixed work, its set-up or the steps before"
    )


def _latest_starts(instance: JobShopInstance, fixed: Ints) -> np.ndarray:
    """Return when each operation must start to keep its job's fixed starts, or infinity."""
    latest = np.where(fixed == NOT_FIXED, np.inf, fixed)
    span = instance.least_p + instance.lags
    for job in np.unique(instance.job[fixed != NOT_FIXED]):
        for operation in range(instance.first[job + 1] - 2, instance.first[job] - 1, -1):
            latest[operation] = min(latest[operation], latest[operation + 1] - span[operation])
    return latest
