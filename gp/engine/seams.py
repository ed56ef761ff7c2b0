"""What genetic programming asks of a problem: how its programs are made, and what they cost."""

from collections.abc import Hashable
from typing import Any, Protocol

from gp.engine.search_space import RunInputs, SearchSpace
from gp.trees.expression import Nodes
from gp.trees.genome import Alphabet, Genome
from gp.trees.plugins import Plugins
from gp.trees.terms import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.model import Instance


class Representation(Protocol):
    """How programs are made, varied and written."""

    is_expression: bool  # if so, size is an objective, and programs can be simplified
    has_queue: bool  # whether a terminal can be shown all the candidates of a decision at once

    def search_space(self, inputs: RunInputs) -> SearchSpace:
        """What a run may draw, and what it starts from."""

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse what is no program."""

    def require_fit(self, nodes: Nodes, instance: Instance) -> None:
        """Refuse a program that cannot be applied to this instance."""

    def alphabet(self, nodes: Nodes, terminals: Terminals, plugins: Plugins) -> Alphabet:
        """One that serves this program alone."""

    def text(self, nodes: Nodes) -> str:
        """Write the program as people read it."""


class Evaluator(Protocol):
    """Scores programs on some instances: a named tuple of arrays, whose `costs` is a subkernel."""

    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        """Write the value of genome[start:end] on each chosen instance to its place in `costs`.
        Returns the effective length: how many of the nodes matter."""


class Simulator:
    """An evaluator in plain Python, for instances that take long. It calls kernels of its own."""

    races = False  # whether a program is also cut off once it lags too far behind the best
    parts = 1  # how many costs `cost_in_parts` gives
    # By instance, what it wants to remember of earlier passes. The run's checkpoints hold it.
    best_passes: dict[int, Any]

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """The value of one pass. Once it is sure to exceed `limit`, an estimate above will do."""
        raise NotImplementedError

    def cost_in_parts(self, genome: Genome, instance: int) -> tuple[float, Floats]:
        """The value of one whole pass, and that of each group of its jobs."""
        raise NotImplementedError

    def behaviour(self, genome: Genome) -> Hashable:
        """Equal for programs that decide alike. Only one of them is simulated."""
        return genome.tobytes()
