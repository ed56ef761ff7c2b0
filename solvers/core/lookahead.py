"""Look-ahead, also known as a rollout algorithm, for any shop and any rule.

At each decision the rule finishes the schedule from each of a few candidates. The candidate that
leads to the best schedule is taken.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.core.model import Cut, Solution

_HOLDS = (3, 9, 27, 81, 243)  # the numbers of steps for which `Orders` may hold a job back


class Pass(NamedTuple):
    """The order in which a rule took all jobs.

    Unless `is_complete`, the deadline came first, and the jobs left follow in the order of their
    scores at that moment.
    """

    order: Ints
    is_complete: bool = True

    def costed(self, solution_of: Callable[[Ints], Solution]) -> Solution:
        """Return the pass as a solution, marked if it was cut short."""
        return replace(solution_of(self.order), cut_short=None if self.is_complete else Cut.PASS)


# Takes the first jobs of a sequence and a deadline, and returns the rule's pass from there.
Finish = Callable[[Ints, float], Pass]


class Decisions(Protocol):
    """A rule part of the way through one instance. Only `take` moves it on."""

    online: bool  # whether jobs stay unknown until they are released

    def candidates(self, count: int) -> Sequence[int]:
        """Return the best `count` candidates of the next decision, the rule's choice first.

        The list is empty once all decisions are taken.
        """

    def value_after(self, candidate: int, deadline: float) -> float:
        """Return the value of taking this candidate and letting the rule finish.

        Online, only the jobs released so far count.
        """

    def take(self, candidate: int) -> None:
        """Decide for this candidate, and move on to the next decision."""

    def solution(self, deadline: float) -> Solution:
        """Return the schedule that results if the rule takes all remaining decisions."""


def look_ahead(decisions: Decisions, width: int, deadline: float = math.inf) -> Solution:
    """Take each decision by trying the rule's best `width` candidates to the end.

    Ties go to the rule's own choice. When time runs short, the rule alone decides the rest. Unless
    the rule works online, the result is never worse than that of a plain pass.
    """
    started = time.perf_counter()
    plain = decisions.solution(deadline)
    if plain.cut_short:
        return plain
    stop = deadline - 2 * (time.perf_counter() - started)
    value, rollouts, cut = plain.value, 1, None
    while decisions.online or value > 0:
        if not seconds_left(stop):
            cut = Cut.LOOKAHEAD
            break
        candidates = decisions.candidates(width)
        if not candidates:
            break
        best, *others = candidates
        # Offline, the rule's own choice needs no rollout: it leads where the last best did.
        if decisions.online and others:
            value = decisions.value_after(best, stop)
            rollouts += 1
        for candidate in others:
            other = decisions.value_after(candidate, stop)
            rollouts += 1
            if not seconds_left(stop):
                break
            if other < value:
                best, value = candidate, other
        decisions.take(best)
    found = decisions.solution(deadline)
    if found.cut_short or (not decisions.online and found.value > plain.value):
        found = plain
    return replace(found, evaluations=rollouts, cut_short=cut)


class Orders(Decisions):
    """The decisions of a rule in a shop where an order of the jobs is a whole schedule.

    A rule that has been overruled mostly takes its own choice at the very next step. So beside the
    jobs there are the candidates −3, −9, −27, …, which hold that choice back for so many steps.
    `sift` drops from the ranked jobs those that need not be tried.
    """

    online = False

    def __init__(
        self,
        finish: Finish,
        value: Callable[[Ints], float],
        solution: Callable[[Ints], Solution],
        sift: Callable[[Ints], Ints] = np.asarray,
    ) -> None:
        self._finish, self._value, self._solution, self._sift = finish, value, solution, sift
        self._step, self._whole = 0, True
        self._order = np.empty(0, np.int64)  # the jobs taken, and the best way on from them
        self._tried: dict[int, Ints] = {}

    def candidates(self, count: int) -> list[int]:
        """Return the jobs to try next: the rule's own choice first, and then its runners-up."""
        step, left = self._step, len(self._order) - self._step
        if not left:
            return []
        ranked = self._sift(self._finish(self._order[:step], -math.inf).order[step:])
        jobs = dict.fromkeys([int(self._order[step]), *ranked[:count].tolist()])
        return list(jobs)[:count] + [-steps for steps in _HOLDS if steps < left]

    def value_after(self, candidate: int, deadline: float) -> float:
        """Return the value of taking this candidate and letting the rule finish."""
        step, order = self._step, self._order
        more = order[step + 1 : step + 1 - candidate] if candidate < 0 else candidate
        self._tried[candidate] = self._finish(np.append(order[:step], more), deadline).order
        return self._value(self._tried[candidate])

    def take(self, candidate: int) -> None:
        """Decide for this candidate, and move on to the next decision."""
        if candidate != self._order[self._step]:
            self._order = self._tried[candidate]
        self._step, self._tried = self._step + 1, {}

    def solution(self, deadline: float) -> Solution:
        """Return the schedule that results if the rule takes all remaining decisions."""
        if not len(self._order):
            self._order, self._whole = self._finish(self._order, deadline)
        return Pass(self._order, self._whole).costed(self._solution)
