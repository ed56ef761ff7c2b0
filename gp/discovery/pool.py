"""Sharing passes among threads, to the same result however many there are."""

import itertools
import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from gp.discovery.passes import Passes
from gp.discovery.terms import WeightedSum
from solvers.core.arrays import Floats
from solvers.core.stopwatch import on_this_stopwatch

Part = TypeVar("Part")
Result = TypeVar("Result")

_MOST_PARTS = 16
_LEAST_WORK = 60_000  # of a part, since loading its program takes as long as 2,000 decisions


class PassPool:
    """A pool of threads, each with its own `Passes` through the same instances.

    Work is cut into parts whose number and seeds depend on the work alone. `work` and `made` count
    the decisions and the passes of all threads.
    """

    def __init__(self, new_passes: Callable[[], Passes], threads: int) -> None:
        self._new_passes, self._threads = new_passes, threads
        self._passes = {0: new_passes()}
        self.columns, self.count = self._passes[0].columns, self._passes[0].count
        self.work, self.made = 0.0, 0

    def costs(self, rule: WeightedSum) -> Floats:
        """Return the rule's cost on each instance, without noise."""
        parts = np.array_split(np.arange(self.count), min(self.count // 2 + 1, _MOST_PARTS // 2))
        return np.concatenate(self._shared(lambda passes, part: passes.costs(rule, part), parts))

    def in_parts(
        self,
        job: Callable[[Passes, float, np.random.Generator], Result],
        work: float,
        least: float,
        rng: np.random.Generator,
    ) -> list[Result]:
        """Run `job(passes, work, rng)` on equal parts of the work, each of at least `least`."""
        count = 2 ** int(math.log2(np.clip(work / max(least, _LEAST_WORK), 1, _MOST_PARTS)))
        return self._shared(
            lambda passes, part_rng: job(passes, work / count, part_rng), rng.spawn(count)
        )

    def _shared(self, job: Callable[[Passes, Part], Result], parts: Sequence[Part]) -> list[Result]:
        """Run the job on each part, in as many threads as there are, and keep the parts' order."""
        results: list[Any] = [None] * len(parts)
        turns, errors = itertools.count(), list[BaseException]()

        def work_as(member: int) -> None:
            try:
                if member not in self._passes:
                    self._passes[member] = self._new_passes()
                while not errors and (turn := next(turns)) < len(parts):
                    results[turn] = job(self._passes[member], parts[turn])
            except BaseException as error:
                errors.append(error)

        # A pool's threads are waited for at exit, so a pass that hangs would hold up Ctrl-C.
        others = [
            threading.Thread(target=on_this_stopwatch(partial(work_as, member)), daemon=True)
            for member in range(1, min(self._threads, len(parts)))
        ]
        for thread in others:
            thread.start()
        work_as(0)
        if not errors:
            for thread in others:
                thread.join()
        if errors:
            raise errors[0]
        for passes in self._passes.values():
            self.work, self.made = self.work + passes.work, self.made + passes.made
            passes.work = passes.made = 0
        return results
