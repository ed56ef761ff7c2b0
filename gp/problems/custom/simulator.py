"""How the engine scores programs on a user's problem."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from gp.engine.seams import Simulator
from gp.problems.custom.chooser import Chooser
from gp.problems.custom.instance import UsersInstance
from gp.problems.custom.passes import one_pass
from gp.trees.genome import Genome
from solvers.core.errors import InputError
from solvers.core.model import Solution

# Two programs count as one if they make the same choices on at least this many instances, from all
# over the training set, and in at least this many decisions.
_LEAST_PROBES, _LEAST_DECISIONS = 3, 1000


class UsersSimulator(Simulator):
    """Runs the user's simulation with one program after another."""

    def __init__(
        self, rule: Chooser, text: Callable[[Genome], str], instances: Sequence[UsersInstance]
    ) -> None:
        self._rule, self._text, self._instances = rule, text, instances
        spread = np.linspace(0, len(instances) - 1, _LEAST_PROBES).round().astype(int).tolist()
        self._probes = list(dict.fromkeys([*spread, *range(len(instances))]))
        self._loaded = b""
        self._probed: dict[int, float] = {}  # the costs of the loaded program
        self._costs: tuple[float, ...] = ()  # of the last pass, for each objective

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """Simulate one instance. The simulation may stop once its cost passes the limit."""
        cost = self._cost(genome, instance, limit)
        if cost < 0 and limit < math.inf:
            raise InputError(
                "gp.cut_off needs costs that are never negative, since it stops once their sum is "
                f"too high, but {self._instances[instance].name} cost {cost:g}. Leave it at null"
            )
        return cost

    def _cost(self, genome: Genome, instance: int, limit: float) -> float:
        if genome.tobytes() != self._loaded:
            self._rule.load(genome)
            self._loaded, self._probed = genome.tobytes(), {}
        if instance in self._probed:
            return self._probed.pop(instance)
        self._rule.begin_pass(limit)
        if self._instances[instance].is_stand_in:
            return self._rule.rehearse()
        self._costs = one_pass(self._instances[instance], self._rule, lambda: self._text(genome))
        return self._costs[0]

    def behaviour(self, genome: Genome) -> Hashable:
        """Hash the program's choices in a few whole passes, and keep their costs for later."""
        self._loaded, decisions = b"", 0
        traces: list[int] = []
        for instance in self._probes:
            if len(traces) >= _LEAST_PROBES and decisions >= _LEAST_DECISIONS:
                break
            cost = self.cost(genome, instance, math.inf)
            self._probed[instance] = cost
            trace, contested = self._rule.trace
            traces.append(trace)
            decisions += contested
        return tuple(traces)

    def solution(self, genome: Genome, instance: int) -> Solution:
        """Make a pass. We cannot see the user's schedule, so a hash of the choices stands in."""
        cost = self.cost(genome, instance, math.inf)
        return Solution(np.array(self._rule.trace), cost, costs=self._costs)
