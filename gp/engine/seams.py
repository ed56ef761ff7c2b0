"""The two things that the generation loop asks of a kind of program."""

from collections.abc import Hashable
from typing import Protocol

from gp.engine.blueprint import Blueprint, Brief
from gp.trees.expression import Nodes
from gp.trees.genome import Alphabet, Genome
from gp.trees.plugins import Plugins
from gp.trees.terms import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.model import Instance


class Representation(Protocol):
    """How programs are made, varied and written."""

    is_expression: bool  # if so, size is an objective, and programs can be simplified

    def blueprint(self, brief: Brief) -> Blueprint:
        """What a run may draw, and what it starts from."""

    def check(self, nodes: Nodes, terminals: Terminals, noun: str) -> None:
        """Refuse what is no program."""

    def require_fit(self, nodes: Nodes, instance: Instance) -> None: ...

    def alphabet(self, nodes: Nodes, terminals: Terminals, plugins: Plugins) -> Alphabet:
        """One that serves this program alone."""

    def text(self, nodes: Nodes) -> str: ...


class Evaluator(Protocol):
    """Scores programs on some instances: a named tuple of arrays, whose `costs` is a subkernel."""

    def costs(self, genome: Genome, start: int, end: int, chosen: Ints, costs: Floats) -> int:
        """Write the value of genome[start:end] on each chosen instance to its place in `costs`.
        Returns the effective length: how many of the nodes matter."""


class Simulator(Protocol):
    """An evaluator in plain Python, for instances that take long. It calls kernels of its own.

    In place of `cost`, it may have `costs(genome, chosen)`, which is never cut off.
    If it has `races = True`, a program is also cut off once it lags too far behind the best."""

    def cost(self, genome: Genome, instance: int, limit: float) -> float:
        """Once the value is sure to exceed `limit`, any estimate above that will do."""

    def behaviour(self, genome: Genome) -> Hashable:
        """Equal for programs that decide alike. Only one of them is simulated."""
