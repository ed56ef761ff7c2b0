"""Giving the members of a population their costs and fitness, in one kernel call if possible."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np
from numba.extending import overload

from gp.engine.population import Population
from gp.engine.seams import Evaluator
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Ints, Records, record
from solvers.core.clock import expired
from solvers.core.compiled import inlined, kernel, specialised
from solvers.core.spans import copy, spans

_ENTRY = record(batch=np.int64, start=np.int64, size=np.int64, length=np.int64, fitness=np.float64)
_CACHE_ENTRIES, _CACHE_NODES, _CACHE_COSTS = 2**13, 2**18, 2**21


class Fitness(NamedTuple):
    """How a program's costs on the instances become its fitness.

    By default it is the sum of cost / divisor. A `users_function` replaces the sum: it gets those
    ratios, the instances' numbers and the program's size.
    """

    divisors: Floats
    users_function: Callable[[Floats, Ints, int], float] | None = None


class Scorer(Protocol):
    """Scores populations on one set of instances."""

    instances: int
    cases_per_instance: int

    def new_memory(self) -> Any:
        """Make what the scorer remembers between calls. Checkpoints hold it, so a run repeats."""
        return None

    def score(self, population: Population, memory: Any, until: float, exact: bool = False) -> None:
        """Give the unscored members their costs and fitness, in order.

        It stops at the time `until`, but scores at least one. With `exact`, no short cut may change
        a fitness.
        """


class _Cache(NamedTuple):
    """Recent programs with their costs. It compares whole programs, so it changes no result."""

    entries: Records
    costs: Floats  # a row for each entry
    nodes: Genome  # a ring; `written` and an entry's `start` count all nodes that ever entered it
    written: Ints


class _Work(NamedTuple):
    """All that the kernel needs but the population."""

    evaluator: Evaluator
    cache: _Cache
    divisors: Floats
    values: Floats  # of the program in hand, by instance


class CompiledScorer(Scorer):
    """Scores with an evaluator that is compiled."""

    cases_per_instance = 1

    def __init__(self, evaluator: Evaluator, fitness: Fitness, cached: bool) -> None:
        self.instances = count = len(fitness.divisors)
        self._users_function = fitness.users_function
        entries = _CACHE_ENTRIES if cached else 0
        while entries > 1 and entries * count > _CACHE_COSTS:
            entries //= 2
        nodes = np.empty(_CACHE_NODES if cached else 0, np.int32)
        recent = _Cache(
            np.zeros(entries, _ENTRY), np.empty(entries * count), nodes, np.zeros(1, np.int64)
        )
        self._work = _Work(evaluator, recent, fitness.divisors, np.empty(count))
        self._kernel: Any = None

    def score(self, population: Population, memory: Any, until: float, exact: bool = False) -> None:
        """Give the members their costs and fitness, until the time is up."""
        first, members, costs = population.scored, population.members, population.costs
        given = self._work, population.nodes, members, costs, *population.batch, first, float(until)
        if not self._kernel:
            self._kernel = specialised(_kernel_for(type(self._work.evaluator).__module__), *given)
        population.scored = self._kernel(*given)
        if self._users_function:
            is_new = members["inherits"][first : population.scored] == 0
            for index in first + np.flatnonzero(is_new):
                size = int(members["size"][index])
                fitness = self._users_function(costs[index], population.batch.instances, size)
                members["fitness"][index] = fitness


@cache
def _kernel_for(module: str) -> Any:
    """Return the scoring kernel for one module's evaluators. An edit there compiles it again."""
    return kernel(_score_members, module)


def _score_members(
    given: _Work,
    nodes: Genome,
    members: Records,
    costs: Floats,
    batch: int,
    instances: Ints,
    first: int,
    until: float,
) -> int:
    """Score the members from `first` on until time is up, and return how many are now scored."""
    work, genome, rows, chosen = spans(given), spans(nodes), spans(costs), spans(instances)
    for index in range(first, len(members)):
        member, row = spans(members)[index], index * len(chosen)
        if not member.inherits:
            slot = _slot(work.cache, genome, member)
            if not _recall(work.cache, slot, genome, member, batch, rows, row, len(chosen)):
                _evaluate(work, genome, member, chosen, rows, row)
                _remember(work.cache, slot, genome, member, batch, rows, row, len(chosen))
        if until < math.inf and expired(until):
            return index + 1
    return len(members)


@inlined
def _evaluate(
    work: _Work, genome: Genome, member: Any, chosen: Ints, costs: Floats, row: int
) -> None:
    end, total = member.start + member.size, 0.0
    member.length = _costs(work.evaluator, genome, member.start, end, chosen, work.values)
    for turn in range(len(chosen)):
        costs[row + turn] = work.values[chosen[turn]] / work.divisors[chosen[turn]]
        total += costs[row + turn]
    member.fitness = total * (len(work.values) / len(chosen))


def _costs(state: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> int:
    """Call the evaluator's `costs` from a kernel. Numba cannot call a method by itself."""
    raise NotImplementedError("for kernels only")


@overload(_costs, inline="always", strict=False)
def _choose_costs(state: Any, genome: Any, start: Any, end: Any, chosen: Any, costs: Any) -> Any:
    method = state.instance_class.costs
    return lambda state, genome, start, end, chosen, costs: method(
        state, genome, start, end, chosen, costs
    )


@inlined
def _slot(recent: _Cache, genome: Genome, member: Any) -> int:
    """Return the entry in which the cache would keep this program, or -1 if it is too large."""
    if member.size > len(recent.nodes):
        return -1
    slot = 0
    for at in range(member.start, member.start + member.size):
        slot = slot * 1_000_003 + genome[at] & 0xFFFFFFFF
    return (slot ^ slot >> 16) & (len(recent.entries) - 1)


@inlined
def _recall(
    recent: _Cache,
    slot: int,
    genome: Genome,
    member: Any,
    batch: int,
    costs: Floats,
    row: int,
    cases: int,
) -> bool:
    """Give the member its costs, if the cache has them."""
    if slot < 0:
        return False
    entry, ring = recent.entries[slot], len(recent.nodes)
    if entry.batch != batch or entry.size != member.size or recent.written[0] > entry.start + ring:
        return False
    differences, kept = 0, entry.start % ring
    for i in range(member.size):
        differences |= genome[member.start + i] ^ recent.nodes[kept + i]
    if differences:
        return False
    member.fitness, member.length = entry.fitness, entry.length
    first = slot * (len(recent.costs) // len(recent.entries))
    copy(recent.costs, first, first + cases, costs, row)
    return True


@inlined
def _remember(
    recent: _Cache,
    slot: int,
    genome: Genome,
    member: Any,
    batch: int,
    costs: Floats,
    row: int,
    cases: int,
) -> None:
    if slot < 0:
        return
    at, ring = recent.written[0], len(recent.nodes)
    if at % ring + member.size > ring:
        at += ring - at % ring
    copy(genome, member.start, member.start + member.size, recent.nodes, at % ring)
    recent.written[0] = at + member.size
    entry = recent.entries[slot]
    entry.batch, entry.start, entry.size = batch, at, member.size
    entry.fitness, entry.length = member.fitness, member.length
    copy(costs, row, row + cases, recent.costs, slot * (len(recent.costs) // len(recent.entries)))
