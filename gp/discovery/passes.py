"""Passes of a weighted sum through a problem's instances: noisy, shaken or plain."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from gp.discovery.explorer import MOST_LAPS, MOST_ROWS, MOST_TERMS, TERMINALS, Explorer
from gp.discovery.terms import WeightedSum
from gp.problems.problem import Problem
from gp.trees.genome import Alphabet, Genome
from gp.trees.plugins import Plugins
from gp.trees.terminals import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.model import Instance

WORK_OF_A_DECISION = 16  # in the explorer's count
# The interpreter has room for a rule's terms, and for a table with a column for each terminal.
MOST_NODES, MOST_TERMINALS = 1500, 200
_ROOM = MOST_NODES + MOST_TERMINALS + 300
_LAPS_WORTH_CORRECTING = 8
_LAPS_AT_ONCE = 2000
SHAKEN_GROUP = 8
_WORK_OF_A_PASS = 30  # besides its decisions
_IS_NOISY, _WEIGHTS, _LAP, _ROWS, _WORK = range(5)  # the explorer's counts
COST_OF_NOTING = 3  # a pass that notes its candidates counts so many times, with their screening


class Exploration(NamedTuple):
    """What some noisy passes have shown. A pass that reports no costs on its way is one lap."""

    surprises: Floats  # by lap and term
    advantages: Floats  # by lap: how much worse than in its group's other passes things went on
    spread: Floats
    decisions: Floats  # by kind of decision, as the next two
    strays: Floats
    ties: Floats
    table: np.ndarray  # a row for each of the explorer's columns, and a column for each candidate
    is_lost: bool  # every pass was unstable, so none was better than another


class Passes:
    """Makes passes through `instances`, and counts their `work`, in decisions."""

    def __init__(
        self,
        problem: Problem,
        terminals: Sequence[Terminals],
        plugins: Plugins,
        instances: Sequence[Instance],
    ) -> None:
        self._explorer = Explorer([[*each] for each in terminals])
        self.columns, self.count = self._explorer.columns, len(instances)
        known = {name: terminal for each in terminals for name, terminal in each.items()}
        self._alphabet = Alphabet(known, (), _ROOM, plugins, self._explorer.address)
        self._cost: Callable[[Genome, int], float] = problem.passes(self._alphabet, instances)
        self._notes = self._explorer.notes
        self._discount = max(map(problem.lap_discount, instances))
        self._counts = self._notes.counts.view(np.int64)
        self._weights = self._notes.weights.reshape(-1, MOST_TERMS)
        self.work, self.made = 0.0, 0
        self._allow(0)

    def costs(self, rule: WeightedSum, instances: Iterable[int]) -> Floats:
        """Return the rule's cost on each of these instances, without noise."""
        genome, order = self._load(rule, is_noisy=False)
        self._weights[0, : len(order)] = rule.weights[order]
        costs = [self._cost(genome, int(instance)) for instance in instances]
        self._count_work(len(costs))
        return np.array(costs, float)

    def shaken(
        self, rule: WeightedSum, shakes: Floats, work: float, rng: np.random.Generator
    ) -> Floats:
        """Estimate the direction in which the costs fall, in units of the `shakes`.

        This is an evolution strategy: each instance gets a group of plain passes, whose weights are
        perturbed in mirrored pairs.
        """
        genome, order = self._load(rule, is_noisy=False)
        terms, size, direction = len(order), SHAKEN_GROUP, np.zeros(shakes.shape[1])
        self._allow(work)
        while self._has_work():
            instance, costs = int(rng.integers(self.count)), np.empty(size)
            draws = rng.standard_normal((size // 2, shakes.shape[1]))
            draws = np.concatenate([draws, -draws])
            self._weights[:size, :terms] = (rule.weights + draws @ shakes.T)[:, order]
            for row in range(size):
                self._counts[_WEIGHTS] = row
                costs[row] = self._cost(genome, instance)
            direction -= _standardised(costs) @ draws
            self._count_work(size)
        return direction

    def noisy(
        self,
        rule: WeightedSum,
        size: int,
        work: float,
        rng: np.random.Generator,
        table: bool = False,
    ) -> Iterator[Exploration]:
        """Make groups of `size` noisy passes, each on one instance, and yield what they show.

        There is an Exploration for each time that the explorer's notes fill up.
        """
        self._allow(work)
        self._notes.rng[0] = rng.integers(2**63)
        while self._has_work():
            genome, order = self._load(rule, is_noisy=True, table=table)
            self._weights[0, : len(order)] = rule.weights[order]
            groups = []
            while self._has_work() and self._has_room():
                groups.append(self._group(genome, int(rng.integers(self.count)), size))
                self._count_work(size, COST_OF_NOTING if table else 1)
            yield self._exploration(groups, np.argsort(order))

    def table(self, rule: WeightedSum, work: float, rng: np.random.Generator) -> np.ndarray:
        """Make some noisy passes, and return their candidates as in `Exploration.table`."""
        parts = [each.table for each in self.noisy(rule, 1, work, rng, table=True)]
        return np.concatenate(parts, axis=1)

    def _load(self, rule: WeightedSum, is_noisy: bool, table: bool = False) -> tuple[Genome, Ints]:
        """Clear the notes, and return the explorer's program and the order of its terms."""
        order = np.argsort([term.decision for term in rule.terms], kind="stable")
        assert rule.size <= MOST_NODES  # the kernels check no bounds
        self._notes.surprises[: (self._counts[_LAP] + 1) * MOST_TERMS] = 0
        self._notes.spread[:] = self._counts[:] = 0
        self._counts[_IS_NOISY] = is_noisy
        return self._explorer.program(self._alphabet, [rule.terms[k] for k in order], table), order

    def _allow(self, work: float) -> None:
        self._work_left, self._last_work = max(work, 1), 0.0

    def _has_work(self) -> bool:
        """Whether another group, like the last, comes nearer to what was allowed."""
        return self._work_left > self._last_work / 2

    def _has_room(self) -> bool:
        return self._counts[_LAP] < _LAPS_AT_ONCE and self._counts[_ROWS] < MOST_ROWS // 6

    def _group(self, genome: Genome, instance: int, size: int) -> list[int]:
        """Make `size` passes, and return the first lap of each and the lap after the last."""
        counts, reported = self._counts, self._notes.reported
        starts = [counts.item(_LAP)]
        for _ in range(size):
            cost = self._cost(genome, instance)
            lap = counts.item(_LAP)
            reported[lap] = cost
            counts[_LAP] = min(lap + 1, MOST_LAPS - 1)
            starts.append(counts.item(_LAP))
        return starts

    def _exploration(self, groups: list[list[int]], places: np.ndarray) -> Exploration:
        notes, laps, terms = self._notes, groups[-1][-1], len(places)
        starts, advantages = np.array(groups), np.zeros(laps)
        if np.diff(starts).max() == 1:
            advantages = _standardised(notes.reported[:laps].reshape(len(groups), -1)).ravel()
        else:
            # Some passes may have more laps than others, but each ends with its whole cost.
            counts = np.maximum(1, np.diff(starts).min(axis=1))
            for count in np.unique(counts):
                alike = starts[counts == count]
                reports = alike[:, :-1, None] + np.arange(count)
                so_far = notes.reported[reports]
                so_far[..., -1] = notes.reported[alike[:, 1:] - 1]
                advantages[reports] = _advantages_by_lap(so_far, self._discount)
        width = TERMINALS + len(self.columns)
        return Exploration(
            surprises=notes.surprises.reshape(-1, MOST_TERMS)[:laps, :terms][:, places],
            advantages=advantages,
            spread=notes.spread.reshape(MOST_TERMS, -1)[np.ix_(places, places)],
            decisions=notes.kinds["decisions"].astype(float),
            strays=notes.kinds["strays"].copy(),
            ties=notes.kinds["ties"].copy(),
            table=notes.table[: self._counts[_ROWS] * width].reshape(-1, width).T.copy(),
            is_lost=bool(np.isinf(notes.reported[starts[:, 1:] - 1]).all()),
        )

    def _count_work(self, passes: int, times: int = 1) -> None:
        # A pass without any choice is work too.
        work = times * self._counts.item(_WORK) / WORK_OF_A_DECISION + _WORK_OF_A_PASS * passes
        self.work, self._work_left, self._last_work = self.work + work, self._work_left - work, work
        self._counts[_WORK], self.made = 0, self.made + passes


def _standardised(costs: Floats) -> Floats:
    """Subtract each group's mean cost, and divide by its deviation, along the last axis."""
    if not np.isfinite(costs).all():  # then all that is known is which passes were unstable
        is_mixed = np.isinf(costs).any(axis=-1, keepdims=True)
        costs = np.where(is_mixed, costs == math.inf, costs)
    centred = costs - costs.mean(axis=-1, keepdims=True)
    deviation = np.sqrt((centred**2).mean(axis=-1, keepdims=True))
    return centred / np.where(deviation > 1e-12 * np.abs(costs).max(initial=0), deviation, math.inf)


def _advantages_by_lap(so_far: Floats, discount: float) -> Floats:
    """Compute each lap's advantage, given the cost so far by group, pass and lap.

    That is the discounted cost to come, standardised within the group.
    """
    is_stable = np.isfinite(so_far).all(axis=(1, 2))
    if not is_stable.all():
        advantages = _standardised(so_far[..., -1])[..., None] + np.zeros_like(so_far)
        advantages[is_stable] = _advantages_by_lap(so_far[is_stable], discount)
        return advantages
    added = np.diff(so_far, prepend=0.0)
    to_come = scipy.signal.lfilter([1], [1, -discount], added[..., ::-1])[..., ::-1]
    to_come -= to_come.mean(axis=1, keepdims=True)
    if so_far.shape[2] > _LAPS_WORTH_CORRECTING:
        # A pass that was in trouble before the lap stays so for a while, whatever it chooses now.
        before = np.zeros_like(so_far)
        before[..., 3:] = so_far[..., 2:-1] - so_far[..., :-3]
        before -= before.mean(axis=1, keepdims=True)
        along = (before * to_come).sum((1, 2), keepdims=True)
        length = (before * before).sum((1, 2), keepdims=True)
        to_come -= along / (length + 1e-12) * before
    return _standardised(to_come.swapaxes(1, 2)).swapaxes(1, 2)
