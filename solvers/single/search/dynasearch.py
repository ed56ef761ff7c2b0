"""Iterated dynasearch (Congram, Potts and van de Velde 2002; Grosso et al. 2004)."""

import math
from functools import cache

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after, expired, seconds_left
from solvers.core.compiled import kernel, subkernel
from solvers.core.model import Solution
from solvers.core.rng import Rng, below, new_rng
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.schedule import solution_of
from solvers.single.search.construction import construct
from solvers.single.search.dynasearch_pass import improve, new_plan
from solvers.single.search.moves import (
    COST,
    FIRST,
    copy_jobs,
    new_profile,
    retotal,
    sequence_of,
    swap,
)

_ENDLESS = 2**62
_PATIENCE_PER_JOB = 10
_FEWEST_SWAPS, _MOST_SWAPS = 4, 12  # In a kick.
_ROUNDS_AWAY = 3  # Before the search returns to its best sequence.
_PAIRS_PER_CALL = 2**23  # Returning to Python now and then lets Ctrl-C through.
_SECONDS_TO_FINISH_PER_JOB = 4e-7  # Sorting what is left, copying and costing.

_PROGRESS = np.dtype(
    [(name, np.int64) for name in ("best", "round", "last_round", "patience", "passes")]
)


def dynasearch(
    instance: SingleInstance, seed: int, time_limit: float | None = None, rounds: int | None = None
) -> Solution:
    """Descend from a rule's order, then kick and descend again for `rounds`, or until the limit.

    Without `rounds`, the search also ends when it has long found nothing better.
    """
    warm_up_dynasearch(instance.weighted)
    return _search(instance, seed, deadline_after(time_limit), rounds)


def polish(instance: SingleInstance, sequence: Ints, rounds: int, deadline: float) -> Solution:
    """Descend from a given sequence, and then from `rounds` kicks."""
    return _iterate(instance, solution_of(instance, sequence), 0, deadline, rounds)


@cache
def warm_up_dynasearch(weighted: bool) -> None:
    """Compile or load the kernels, which no time limit should pay for."""
    sample = SingleInstance.of(TABLE_1.p, TABLE_1.d, TABLE_1.p if weighted else None)
    _search(sample, seed=0, deadline=math.inf, rounds=0)


def _search(instance: SingleInstance, seed: int, deadline: float, rounds: int | None) -> Solution:
    deadline -= _SECONDS_TO_FINISH_PER_JOB * instance.n
    return _iterate(instance, construct(instance, deadline), seed, deadline, rounds)


def _iterate(
    instance: SingleInstance, start: Solution, seed: int, deadline: float, rounds: int | None
) -> Solution:
    if start.optimal or seconds_left(deadline) == 0:
        return start
    profile = new_profile(instance, start.sequence)
    best, plan, rng = profile.copy(), new_plan(instance.n), new_rng(seed)
    patience = _PATIENCE_PER_JOB * instance.n if rounds is None else 0
    last_round = patience if rounds is None else min(rounds, _ENDLESS)
    progress = np.array([(start.value, 0, last_round, patience, 0)], _PROGRESS)
    while _advance(profile, best, plan, progress, rng, deadline):
        pass
    evaluations = int(progress["passes"][0]) * instance.n * (instance.n - 1) // 2
    return solution_of(instance, sequence_of(best), evaluations=start.evaluations + evaluations)


@kernel
def _advance(
    profile: Ints, best: Ints, plan: Ints, progresses: np.ndarray, rng: Rng, deadline: float
) -> bool:
    """Make some passes, with a kick at each local optimum. Return whether the search goes on."""
    progress, n = progresses[0], profile.shape[1] - 1
    for _ in range(_PAIRS_PER_CALL // (n * n) + 1):
        retotal(profile, FIRST, n)
        gain = improve(profile, plan, deadline)
        cost = profile[COST, n] - gain
        progress.passes += 1
        if cost < progress.best:
            progress.last_round = max(progress.last_round, progress.round + progress.patience)
        if cost <= progress.best:
            progress.best = cost
            copy_jobs(profile, best)
        if cost == 0 or expired(deadline) or (gain == 0 and progress.round >= progress.last_round):
            return False
        if gain == 0:
            progress.round += 1
            if progress.round % _ROUNDS_AWAY == 0:
                copy_jobs(best, profile)
            _kick(profile, rng)
    return True


@subkernel
def _kick(profile: Ints, rng: Rng) -> None:
    """Swap a few random pairs of jobs."""
    n = profile.shape[1] - 1
    for _ in range(_FEWEST_SWAPS + below(rng, _MOST_SWAPS - _FEWEST_SWAPS + 1)):
        swap(profile, 1 + below(rng, n), 1 + below(rng, n))
