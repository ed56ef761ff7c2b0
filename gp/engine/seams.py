"""What genetic programming asks of a problem: how its programs are made, and what they cost."""

from collections.abc import Hashable
from typing import Any, Protocol

from gp.engine.search_space import RunInputs, SearchSpace
from gp.trees.expression import Nodes
from gp.trees.genome import Alphabet, Genome
from gp.trees.plugins import Plugins
from gp.trees.terminals import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.model import Instance


class Representation(Protocol):
    """A form of program, such as an expression or a policy: how it is made and written."""

    is_expression: bool  # if so, size is an objective, and programs can be simplified
    has_queue: bool  # whether a terminal can be shown all the candidates of a decision at once

    def search_space(self, inputs: RunInputs) -> SearchSpace:
        """Work out which programs a run may make, and which it starts from."""

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse nodes that are not a valid program of this form."""

    def require_applicable(self, nodes: Nodes, instance: Instance) -> None:
        """Refuse a program that cannot be applied to this instance."""

    def alphabet(self, nodes: Nodes, terminals: Terminals, plugins: Plugins) -> Alphabet:
        """Make an alphabet that has just the symbols of this program."""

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
        """Make one pass, and return its cost.

        Once the cost is sure to exceed `limit`, any estimate above the limit will do.
        """
        raise NotImplementedError

    def cost_in_parts(self, genome: Genome, instance: int) -> tuple[float, Floats]:
        """Make one whole pass, and return its cost and that of each group of its jobs."""
        raise NotImplementedError

    def behaviour(self, genome: Genome) -> Hashable:
        """Return a key that is equal for programs that decide alike. Only one is simulated."""
        return genome.tobytes()
