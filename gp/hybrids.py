"""The report's first study: GP as a solver for one instance, alone or ahead of a local search."""

from collections.abc import Callable

from gp.evolution import Evolution, evolve
from gp.parameters import Parameters
from solvers.arrays import Ints
from solvers.instance import Instance
from solvers.schedule import Solution


def evolve_and_improve(
    kind: str,
    instance: Instance,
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
    return Solution.of(instance, sequence, evaluations=evaluations), evolution
