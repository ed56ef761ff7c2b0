"""The report's first study: GP as a solver for one instance, alone or ahead of a local search."""

from collections.abc import Callable

from gp.engine.evolution import Evolution, evolve
from gp.engine.parameters import Parameters
from solvers.core.arrays import Ints
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.schedule import solution_of


def evolve_and_improve(
    kind: str,
    instance: SingleInstance,
    parameters: Parameters,
    seed: int,
    deadline: float,
    local_search: Callable[[Ints], Solution] | None = None,
) -> tuple[Solution, Evolution]:
    """A policy alone is GPC. Followed by descent it is GLS, and by annealing GSA."""
    evolution = evolve(kind, parameters, [instance], seed, deadline=deadline)
    sequence = evolution.program.sequence(instance, deadline)
    evaluations = evolution.evaluations
    if local_search:
        improved = local_search(sequence)
        sequence, evaluations = improved.sequence, evaluations + improved.evaluations
    return solution_of(instance, sequence, evaluations=evaluations), evolution
