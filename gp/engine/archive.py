"""What a run remembers: its curves, and the front of size against fitness."""

import math
from typing import Any

from gp.engine.population import Workspace
from gp.trees.genome import Genome
from solvers.core.arrays import Floats
from solvers.core.compiled import subkernel

CURVES = ("best_so_far", "best_fitness", "mean_fitness", "mean_size", "best_size")
_COLUMNS = len(CURVES)


@subkernel
def find_leaders(space: Workspace, count: int) -> int:
    """Put the members that no other beats in both size and fitness into `ranking`; count them."""
    members, leaders = space.members, space.leaders
    largest = found = 0
    for index in range(count):
        size = min(members[index].size, len(leaders) - 1)
        largest = max(largest, size)
        if leaders[size] < 0 or members[index].fitness < members[leaders[size]].fitness:
            leaders[size] = index
    best = math.inf
    for size in range(largest + 1):
        if leaders[size] >= 0 and members[leaders[size]].fitness < best:
            best, space.ranking[found] = members[leaders[size]].fitness, leaders[size]
            found += 1
        leaders[size] = -1
    if not found:  # even if all are hopeless, a run must have a result
        space.ranking[0], found = 0, 1
    return found


@subkernel
def joins_front(front: Floats, size: int, fitness: float) -> bool:
    first = at = min(size, len(front) - 1)
    while at < len(front) and fitness < front[at]:
        front[at] = fitness
        at += 1
    return at > first


@subkernel
def write_history(space: Workspace, generation: int, count: int) -> None:
    """Programs of infinite fitness stay out of the mean fitness. If all are such,
    the best so far stands in."""
    best, total, sizes, valid = space.members[0], 0.0, 0, 0
    for index in range(count):
        member = space.members[index]
        sizes += member.size
        if member.fitness < math.inf:
            total, valid = total + member.fitness, valid + 1
        if member.fitness < best.fitness or (
            member.fitness == best.fitness and member.size < best.size
        ):
            best = member
    history, row, so_far = space.history, generation * _COLUMNS, space.front[len(space.front) - 1]
    history[row], history[row + 1] = so_far, best.fitness if valid else so_far
    history[row + 2] = total / valid if valid else so_far
    history[row + 3], history[row + 4] = sizes / count, best.size


@subkernel
def add_to_archive(archive: Floats, at: int, genome: Genome, member: Any, fitness: float) -> int:
    archive[at], archive[at + 1] = member.length, fitness
    for node in range(member.length):
        archive[at + 2 + node] = genome[member.start + node]
    return at + 2 + member.length
