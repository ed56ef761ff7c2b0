"""A program's fitness, whatever its representation, with a memory of recent programs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from gp.engine.parameters import Parameters
from gp.shops.single.dynamic import DynamicProblem, dynamic_costs
from gp.shops.single.formula import FormulaProblem, formula_costs
from gp.shops.single.policy import PolicyProblem, policy_costs
from gp.trees.genome import Genome
from gp.vm.native import Records, record
from gp.vm.spans import copy
from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import subkernel
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.schedule import total_tardiness

Problem = FormulaProblem | DynamicProblem | PolicyProblem

# Each writes the tardiness of the chosen instances to `costs`, and returns the effective length.
_COSTS: dict[type, Any] = {
    FormulaProblem: formula_costs,
    DynamicProblem: dynamic_costs,
    PolicyProblem: policy_costs,
}
_ENTRY = record(batch=np.int64, start=np.int64, size=np.int64, length=np.int64, fitness=np.float64)
_CACHE_ENTRIES, _CACHE_NODES = 2**13, 2**18


class Judge(NamedTuple):
    """The cache compares whole programs, so it can only save time, never change a result."""

    divisors: Floats
    costs: Floats
    entries: Records
    nodes: Genome  # a ring; `written` and an entry's `start` count all nodes that ever entered it
    written: Ints


def divisors(instances: Sequence[SingleInstance], parameters: Parameters) -> Floats:
    """Fitness is the sum over the instances of tardiness / divisor."""
    if parameters.fitness == "absolute":
        return np.array([jobs.value_scale for jobs in instances], float)
    references = [
        max(
            total_tardiness(jobs, dispatch_order(jobs, "wmdd")),
            parameters.relative_floor * (float(jobs.p.mean() * jobs.w.mean()) or 1.0),
        )
        for jobs in instances
    ]
    return np.array(references, float) * len(instances)


def fitness_of(
    totals: Sequence[int], instances: Sequence[SingleInstance], parameters: Parameters
) -> float:
    """The fitness that training gives a program with this tardiness on each instance."""
    fitness = 0.0
    for total, divisor in zip(totals, divisors(instances, parameters).tolist(), strict=True):
        fitness += total / divisor
    return fitness


def new_judge(instances: Sequence[SingleInstance], parameters: Parameters, cached: bool) -> Judge:
    entries = np.zeros(_CACHE_ENTRIES * cached, _ENTRY)
    nodes = np.empty(_CACHE_NODES * cached, np.int32)
    costs, written = np.empty(len(instances)), np.zeros(1, np.int64)
    return Judge(divisors(instances, parameters), costs, entries, nodes, written)


def _costs(problem: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> int:
    """Compiled into a call of the problem's own so only that one is ever compiled."""
    raise NotImplementedError("for kernels only")


@overload(_costs, inline="always", strict=False)
def _choose_costs(problem: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> Any:
    own = _COSTS[problem.instance_class]
    return lambda problem, genome, start, end, chosen, costs: own(
        problem, genome, start, end, chosen, costs
    )


@subkernel
def evaluate(
    problem: Problem, judge: Judge, genome: Genome, member: Any, chosen: Ints, batch: int
) -> tuple[float, int]:
    """Fitness and effective length. `batch` is a number that identifies the chosen instances."""
    start, size, ring = member.start, member.size, len(judge.nodes)
    slot = 0
    if size <= ring:
        for at in range(start, start + size):
            slot = slot * 1_000_003 + genome[at] & 0xFFFFFFFF
        slot = (slot ^ slot >> 16) & (len(judge.entries) - 1)
        entry = judge.entries[slot]
        if entry.batch == batch and entry.size == size and judge.written[0] <= entry.start + ring:
            differences, kept = 0, entry.start % ring
            for i in range(size):
                differences |= genome[start + i] ^ judge.nodes[kept + i]
            if differences == 0:
                return entry.fitness, entry.length
    length = _costs(problem, genome, start, start + size, chosen, judge.costs)
    fitness = 0.0
    for turn in range(len(chosen)):
        fitness += judge.costs[chosen[turn]] / judge.divisors[chosen[turn]]
    fitness *= len(judge.costs) / len(chosen)
    if size <= ring:
        at = judge.written[0]
        if at % ring + size > ring:
            at += ring - at % ring
        copy(genome, start, start + size, judge.nodes, at % ring)
        judge.written[0] = at + size
        entry = judge.entries[slot]
        entry.batch, entry.start, entry.size = batch, at, size
        entry.fitness, entry.length = fitness, length
    return fitness, length
