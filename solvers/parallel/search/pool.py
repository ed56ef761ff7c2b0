"""Short runs of iterated local search, each from a cross of two earlier results."""

import math
from dataclasses import replace

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.model import Solution
from solvers.core.rng import Draws, new_rng
from solvers.parallel.bounds import lower_bound
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.schedule import solution_of
from solvers.parallel.search.iterated import iterate

_PATIENCE = 3  # After this many times its size in runs that add nothing, the pool is emptied.
_MOST_SHUFFLE = 100  # places; a long list could not recover from more


def search(
    instance: ParallelInstance,
    start: Solution,
    seed: int,
    deadline: float = math.inf,
    rounds: int | None = None,
    enough: float = 0,
) -> Solution:
    """Improve `start` until the deadline, the last of `rounds`, or a value of `enough`.

    A round is as many kicks as there are jobs. Reaching the lower bound is a proof, and ends it.
    """
    bound, rng, source = lower_bound(instance), new_rng(seed), Draws(seed, instance.n + 4)
    goal, kicks = max(bound, int(enough)), rounds * instance.n if rounds else 2**62
    best, child, evaluations = start, start, 1
    pool: list[Solution] = []
    size = 8 if instance.usable_machines == 1 else 12
    stale = 0  # runs in a row that have added nothing to the pool
    while kicks > 0 and best.value > goal and seconds_left(deadline):
        found, used = iterate(instance, child, rng, goal, kicks, deadline)
        kicks, evaluations = kicks - used, evaluations + found.evaluations
        best = min(best, found, key=lambda each: each.value)
        if all(found.value != each.value for each in pool):
            pool = sorted([*pool, found], key=lambda each: each.value)[:size]
        stale = 0 if found in pool else stale + 1
        if stale > _PATIENCE * size:
            pool, stale = [], 0
        draws = source.shares()
        order = _crossed(pool, draws) if len(pool) == size else _shuffled(start.sequence, draws)
        child = solution_of(instance, order)
    best = replace(best, cut_short=start.cut_short)
    return replace(best, optimal=best.value <= bound, evaluations=evaluations, bound=bound)


def _shuffled(order: Ints, draws: Floats) -> Ints:
    """Return the order with each job moved by a random, limited number of places."""
    n = len(order)
    return order[np.argsort(np.arange(n) + draws[:n] * min(n + 2, _MOST_SHUFFLE))]


def _crossed(pool: list[Solution], draws: Floats) -> Ints:
    """Return an order crossover of two random parents.

    A stretch of one parent stays in its place, and the other jobs keep the other parent's order.
    """
    parents = list(pool)
    one, other = (parents.pop(int(draw * len(parents))).sequence for draw in draws[:2])
    size = int(len(one) * (0.25 + draws[2] / 2))
    low = int(draws[3] * (len(one) - size + 1))
    stretch = one[low : low + size]
    taken = np.zeros(len(one), bool)
    taken[stretch] = True
    rest = other[~taken[other]]
    return np.concatenate([rest[:low], stretch, rest[low:]])
