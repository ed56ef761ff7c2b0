"""A program's fitness, whatever its representation, with a memory of recent programs."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from gp.engine.seams import Evaluator
from gp.native.calls import call_python
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.compiled import subkernel
from solvers.core.spans import copy

# In place of a generation's number: the program is judged on all instances, and in full.
EXACT = -1
_ENTRY = record(batch=np.int64, start=np.int64, size=np.int64, length=np.int64, fitness=np.float64)
_CACHE_ENTRIES, _CACHE_NODES = 2**13, 2**18


class Fitness(NamedTuple):
    """The sum over the instances of cost / divisor, unless the user has a function of their `own`.

    That takes the costs on the chosen instances, those instances, and the program's size."""

    divisors: Floats
    own: Callable[[Floats, Ints, int], float] | None = None


class Judge(NamedTuple):
    """The cache compares whole programs, so it can only save time, never change a result."""

    divisors: Floats
    costs: Floats
    callback: int  # 0, or the id of a function from generation and size to fitness
    entries: Records
    nodes: Genome  # a ring; `written` and an entry's `start` count all nodes that ever entered it
    written: Ints


def new_judge(divisors: Floats, cached: bool) -> Judge:
    entries = np.zeros(_CACHE_ENTRIES * cached, _ENTRY)
    nodes = np.empty(_CACHE_NODES * cached, np.int32)
    return Judge(divisors, np.empty(len(divisors)), 0, entries, nodes, np.zeros(1, np.int64))


def _costs(state: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> int:
    """Compiled into a call of the evaluator's method, which Numba cannot call by itself."""
    raise NotImplementedError("for kernels only")


@overload(_costs, inline="always", strict=False)
def _choose_costs(state: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> Any:
    own = state.instance_class.costs
    return lambda state, genome, start, end, chosen, costs: own(
        state, genome, start, end, chosen, costs
    )


@subkernel
def evaluate(
    evaluator: Evaluator,
    judge: Judge,
    genome: Genome,
    member: Any,
    chosen: Ints,
    batch: int,
    generation: int,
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
    length = _costs(evaluator, genome, start, start + size, chosen, judge.costs)
    fitness = 0.0
    if judge.callback:
        fitness = call_python(judge.callback, generation, size)
    else:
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
