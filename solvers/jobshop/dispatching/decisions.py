"""A job shop's decisions, as look-ahead needs them."""

import math

import numpy as np

from solvers.core.model import Solution
from solvers.jobshop.dispatching.floor import Floor, new_floor
from solvers.jobshop.dispatching.passes import (
    PAUSED,
    AnyInstance,
    ShopRule,
    finish,
    floor_of,
    scores_of,
    solution_on,
)
from solvers.jobshop.dispatching.simulation import BEGIN


class ShopDecisions:
    """A rule's decisions in a job shop, taken one at a time for `look_ahead`.

    Candidates are tried on a second floor, to which no further job or breakdown comes.
    """

    def __init__(
        self, instance: AnyInstance, rule: ShopRule, active: bool = False, routing: str = "end"
    ) -> None:
        self._instance, self._rule = instance, rule
        self._floor = floor_of(instance, active, routing=routing)
        orders = self._floor.orders
        self.online = bool(orders.r.min() < orders.r.max())
        self._trial = new_floor(orders, active, routing=routing)
        # A rule may not know which jobs of a stream are recorded, so here all count.
        everyone = orders._replace(first_recorded=0, end_recorded=len(orders.r), endless=False)
        self._closed = self._trial._replace(orders=everyone)
        self.take(BEGIN)

    def candidates(self, count: int) -> list[int]:
        """Return the best-ranked candidates of the current decision."""
        return self._ranking[:count].tolist()

    def value_after(self, candidate: int, deadline: float) -> float:
        """Return the cost of taking this candidate and letting the rule finish the jobs present."""
        _copy(self._floor, self._closed)
        state = self._closed.state[0]
        state["next_arrival"] = state["next_breakdown"] = math.inf
        state["left"] = state["present"]
        cost = finish(self._closed, self._rule, candidate, deadline)
        return math.inf if cost == PAUSED else cost

    def take(self, candidate: int) -> None:
        """Start this candidate, and run on to the next decision."""
        self._cost = self._rule.follow(self._floor, candidate, 0)
        scores = scores_of(self._floor, self._rule) if self._cost == PAUSED else np.empty(0)
        self._ranking = np.argsort(scores, kind="stable")

    def solution(self, deadline: float) -> Solution:
        """Return the schedule that results if the rule takes all remaining decisions."""
        if self._cost != PAUSED:
            return solution_on(self._floor, self._instance, self._cost)
        _copy(self._floor, self._trial)
        for name in "sequence", "chosen", "starts":
            getattr(self._trial, name)[:] = getattr(self._floor, name)
        cost = finish(self._trial, self._rule, int(self._ranking[0]), deadline)
        return solution_on(self._trial, self._instance, cost)


def _copy(source: Floor, target: Floor) -> None:
    """Copy a floor's state. Of the jobs, only those in the shop or on their last machine go."""
    state = source.state[0]
    running = source.machines["job"][source.running[: state["running"]]]
    jobs = np.append(source.present[: state["present"]], running)
    # As plain bytes, records are copied many times faster.
    for name in "state", "machines", "queues", "present", "running", "woken", "transit":
        getattr(target, name).view(np.uint8)[:] = getattr(source, name).view(np.uint8)
    rows = len(source.jobs), -1
    target.jobs.view(np.uint8).reshape(rows)[jobs] = source.jobs.view(np.uint8).reshape(rows)[jobs]
