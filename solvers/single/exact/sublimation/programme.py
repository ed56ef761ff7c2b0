"""Successive sublimation dynamic programming (Tanaka, Fujikuma and Araki 2009).

Multipliers are tuned on a loose and then on a tight relaxation, dropping all that cannot beat the
best sequence known. Then jobs are made to come exactly once, a few at a time, until no path is
left.
"""

import math
from collections import deque
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.model import Solution
from solvers.single.exact.lower_bound import priced_bound
from solvers.single.exact.memory import MAX_BYTES
from solvers.single.exact.sublimation.labels import Charges
from solvers.single.exact.sublimation.relaxations import (
    BYTES_PER_MOMENT,
    Loose,
    OutOfReach,
    Path,
    Tight,
)
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.schedule import solution_of
from solvers.single.search.dynasearch import polish

_MOST_ENDINGS = 10**8  # One pass over them takes a third of a second.
_REPAIR_EVERY, _REPAIR_KICKS = 10, 3
_JOBS_PER_SPLIT = 3


class Tuning(NamedTuple):
    """Settings of the subgradient method.

    It ends when the last `rounds` have closed less than the share `gain` of the gap.
    """

    step: float
    rounds: int
    gain: float


_LOOSE, _TIGHT = Tuning(0.03, 12, 0.1), Tuning(1.0, 25, 0.02)


def endings(instance: SingleInstance) -> int:
    """Count the pairs of a job and a time at which it might end. Work and memory grow with them."""
    return instance.n * int(instance.p.sum() // np.gcd.reduce(instance.p))


def in_reach(instance: SingleInstance, seconds: float) -> bool:
    """Return whether there is a fair chance of getting as far as the tight relaxation."""
    size = endings(instance)
    fits = size <= _MOST_ENDINGS and size // instance.n * BYTES_PER_MOMENT <= MAX_BYTES
    return fits and size * (200 + instance.n) * 1e-9 < seconds


def sublimate(
    instance: SingleInstance, start: Ints, deadline: float, max_bytes: int = MAX_BYTES
) -> Solution:
    """Return the best sequence found from `start`, with a lower bound and perhaps a proof.

    The instance must have two or more jobs, none of length 0.
    """
    search = _Search(instance, start, deadline)
    with suppress(_Proved, OutOfReach):
        search.run(max_bytes)
    bound = math.ceil(min(search.bound, search.best.value))
    return replace(search.best, optimal=bound == search.best.value, bound=bound)


def warm_up() -> None:
    """Compile or load the kernels, which no time limit should pay for."""
    search = _Search(TABLE_1, TABLE_1.tie_order, math.inf)
    loose = Loose(search.charges)
    loose.cheapest()
    tight = Tight(loose, search.best.value, math.inf, MAX_BYTES)
    tight.enforce(np.arange(_JOBS_PER_SPLIT), search.best.value)
    tight.cheapest()


class _Proved(Exception):
    """Ends the search once the bound has met the best sequence."""

    pass


class _Search:
    """One instance's best sequence, best bound and multipliers."""

    def __init__(self, instance: SingleInstance, start: Ints, deadline: float) -> None:
        self.instance, self.deadline = instance, deadline
        self.best, self.bound = solution_of(instance, start), 0.0
        # Ties between neighbours go by this order, which leaves the fewest paths.
        self.by_due = np.lexsort((instance.p, instance.d))
        multipliers = np.zeros(instance.n)
        floors = priced_bound(instance, instance.w, deadline).floors
        if len(floors):
            multipliers[instance.tie_order] = floors
        tick = int(np.gcd.reduce(instance.p))
        columns = instance.p // tick, instance.d, instance.w, multipliers
        p, d, w, multipliers = (np.append(column[self.by_due], 0) for column in columns)
        self.charges = Charges(p, d, w, multipliers, tick)

    def run(self, max_bytes: int) -> None:
        loose = Loose(self.charges)
        self._tune(loose, _LOOSE)
        tight = Tight(loose, self._limit(), self.deadline, max_bytes)
        self._tune(tight, _TIGHT)
        enforced = np.zeros(self.instance.n, bool)
        while not enforced.all():
            path = self._solve(tight)
            self._repair(path)
            tight.narrow(self._limit())
            jobs = np.lexsort((tight.nodes_by_job(), path.visits == 1, enforced))[:_JOBS_PER_SPLIT]
            tight.enforce(jobs, self._limit())
            enforced[jobs] = True
        self._solve(tight)

    def _tune(self, relaxation: Loose | Tight, tuning: Tuning) -> None:
        """Raise the bound by conjugate subgradients, and leave the best multipliers in place."""
        multipliers, direction = self.charges.multipliers[:-1], np.zeros(self.instance.n)
        best, kept = -math.inf, multipliers  # the best bound, and its multipliers
        step, failures = tuning.step, 0
        narrowed_at = math.inf  # the gap when the relaxation was last narrowed
        recent: deque[float] = deque(maxlen=tuning.rounds)
        for turn in count(1):
            path = self._solve(relaxation)
            if turn % _REPAIR_EVERY == 0:
                self._repair(path)
            if path.bound > best:
                best, kept, step, failures = path.bound, multipliers.copy(), min(1, step * 1.3), 0
                if self.best.value - best < 0.9 * narrowed_at:
                    narrowed_at = self.best.value - best
                    relaxation.narrow(self._limit())
            else:
                failures += 1
                if failures % 2 == 0:
                    step *= 0.9
            recent.append(best)
            slow = turn >= tuning.rounds and 0 < best - recent[0] < tuning.gain * narrowed_at
            if slow or failures > 3 * tuning.rounds or (path.visits == 1).all():
                break
            if best >= self.best.value:  # Only rounding stands in the way of the proof.
                break
            direction = _conjugate(direction, 1 - path.visits.astype(float))
            gap = self.best.value - path.bound
            multipliers += step * gap / (direction @ direction) * direction
        multipliers[:] = kept

    def _solve(self, relaxation: Loose | Tight) -> Path:
        """Return the cheapest path. Note its bound, and its sequence if it is one."""
        if seconds_left(self.deadline) == 0:
            raise OutOfReach
        path = relaxation.cheapest()
        self.bound = max(self.bound, path.bound - self._rounding())
        if (path.visits == 1).all():
            self._offer(solution_of(self.instance, self.by_due[np.argsort(path.finishes)]))
        if self.bound > self.best.value - 1:
            raise _Proved
        return path

    def _repair(self, path: Path) -> None:
        """Make a sequence from a path, improve it by dynasearch, and keep it if it is the best.

        Each job runs about where the path has it, or else where the best sequence has it.
        """
        p, finishes = self.instance.p, np.empty(self.instance.n)
        finishes[self.best.sequence] = np.cumsum(p[self.best.sequence])
        met = np.flatnonzero(path.visits)
        finishes[self.by_due[met]] = path.finishes[met] / path.visits[met] * self.charges.tick
        order = np.argsort(finishes - p / 2, kind="stable")
        self._offer(polish(self.instance, order, _REPAIR_KICKS, self.deadline))

    def _offer(self, solution: Solution) -> None:
        if solution.value < self.best.value:
            self.best = solution

    def _limit(self) -> float:
        """Return the highest bound with which a path could beat the best, as costs are whole."""
        return self.best.value - 1 + self._rounding()

    def _rounding(self) -> float:
        """Return the most that floating point can add to the cost of a sequence."""
        size = self.best.value + float(np.abs(self.charges.multipliers).sum())
        return 1e-6 + 1e-15 * self.instance.n * size


def _conjugate(direction: Floats, slope: Floats) -> Floats:
    """Return the direction half-way between the last one and the new slope, which damps zigzags."""
    length = np.linalg.norm(direction)
    mixed = slope + direction * (np.linalg.norm(slope) / length if length else 0)
    return mixed if mixed @ mixed > 1e-9 else slope
