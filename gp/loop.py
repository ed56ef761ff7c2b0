"""The generation loop, which every representation shares."""

import math
from typing import Any, NamedTuple

import numpy as np

from gp.fitness import Judge, Problem, evaluate
from gp.genome import Genome
from gp.native import Records, copy, inlined, record, routine, sort_by_key
from gp.variation import Grammar, mutate_point, random_program, replace_subtree
from solvers.arrays import Floats, Ints
from solvers.clock import expired
from solvers.compiled import kernel, subkernel
from solvers.rng import Rng, below, uniform

CURVES = ("best_so_far", "best_fitness", "mean_fitness", "mean_size", "best_size")
# `length` is the effective length: operators pick their node inside it.
MEMBER = record(start=np.int64, size=np.int64, length=np.int64, fitness=np.float64)


class Settings(NamedTuple):
    seeds: int  # how many members of the first generation are given
    tournament_size: int
    crossover_below: float  # the operators' cumulative rates
    subtree_mutation_below: float
    point_mutation_below: float
    initial_min_depth: int
    initial_max_depth: int
    elitism: int
    parsimony: float
    batch_size: int


class Workspace(NamedTuple):
    members: Records
    parents: Records
    scores: Floats  # the parents' fitness as selection sees it
    ranking: Ints
    everything: Ints  # all training instances
    shuffled: Ints
    leaders: Ints  # this generation's best member of each size, or -1
    front: Floats  # the best fitness so far within each size; one entry if size is no objective
    history: Floats  # a row for each generation and a column for each of CURVES


@kernel
def run_generations(
    problem: Problem,
    judge: Judge,
    grammar: Grammar,
    settings: Settings,
    space: Workspace,
    genome: Genome,
    rng: Rng,
    deadline: float,
) -> tuple[int, Floats]:
    """Returns the number of evaluations, and an archive of every program that was ever on the
    front of size against training fitness, each as its length, its fitness and its nodes."""
    members, population = space.members, len(space.members)
    batched = settings.batch_size < len(space.everything)
    batch = space.shuffled[: settings.batch_size]
    old, archive = np.empty(0, np.int32), np.empty(0)
    evaluations = archived = np.int64(0)
    for generation in range(len(space.history)):
        if batched:
            _draw_batch(rng, space.shuffled, settings.batch_size)
        count = end = np.int64(0)
        out_of_time = False
        while count < population and not out_of_time:
            member = members[count]
            if generation or count >= settings.seeds:
                # A child that is about to be refused can be three times too large.
                if len(genome) < end + 3 * grammar.max_size + 4:
                    genome = _enlarged(genome, end, 3 * grammar.max_size + 4)
                last = _breed(grammar, settings, space, rng, old, genome, end, generation, count)
                member.start, member.size = end, last - end
            end = member.start + member.size
            member.fitness, member.length = evaluate(
                problem, judge, genome, member, batch, generation + 1 if batched else 0
            )
            count += 1
            out_of_time = deadline < math.inf and expired(deadline)
        evaluations += count
        seeds = 0 if generation else min(settings.seeds, count)
        for index in range(seeds + _find_leaders(space, count)):
            member = members[index if index < seeds else space.ranking[index - seeds]]
            fitness = member.fitness
            if batched:
                fitness, _ = evaluate(problem, judge, genome, member, space.everything, np.int64(0))
            if _joins_front(space.front, member.size, fitness):
                if len(archive) < archived + member.length + 2:
                    archive = _enlarged(archive, archived, member.length + 2)
                archive[archived], archive[archived + 1] = member.length, fitness
                last = member.start + member.length
                archived = copy(genome, member.start, last, archive, archived + 2, 0)
        _close_generation(settings, space, generation, count)
        if out_of_time:
            break
        old, genome = genome, old
    return evaluations, archive[:archived]


@subkernel
def _enlarged(array: Records, used: int, wanted: int) -> Records:
    larger = np.empty(2 * (used + wanted), array.dtype)
    for i in range(used):
        larger[i] = array[i]
    return larger


@routine
def _draw_batch(rng: Rng, shuffled: Ints, size: int) -> None:
    for i in range(size):
        j = i + below(rng, len(shuffled) - i)
        shuffled[i], shuffled[j] = shuffled[j], shuffled[i]


@inlined
def _tournament(settings: Settings, space: Workspace, rng: Rng) -> Any:
    winner, least = below(rng, len(space.scores)), math.inf
    least = space.scores[winner]
    for _ in range(settings.tournament_size - 1):
        rival = below(rng, len(space.scores))
        winner = rival if space.scores[rival] < least else winner
        least = min(least, space.scores[rival])
    return space.parents[winner]


@routine
def _breed(
    grammar: Grammar,
    settings: Settings,
    space: Workspace,
    rng: Rng,
    old: Genome,
    out: Genome,
    at: int,
    generation: int,
    index: int,
) -> int:
    if generation == 0:
        # Ramped half-and-half.
        depths = settings.initial_max_depth - settings.initial_min_depth + 1
        depth = settings.initial_max_depth - index // 2 % depths
        return random_program(grammar, rng, out, at, depth, index % 2 == 0)
    if index < settings.elitism:
        parent, operator = space.parents[space.ranking[index]], math.inf
    else:
        parent, operator = _tournament(settings, space, rng), uniform(rng)
    if operator < settings.subtree_mutation_below:
        crossover = operator < settings.crossover_below
        donor = _tournament(settings, space, rng) if crossover else parent
        return replace_subtree(grammar, rng, old, parent, donor, crossover, out, at)
    end = copy(old, parent.start, parent.start + parent.size, out, at, 0)
    if operator < settings.point_mutation_below:
        mutate_point(grammar, rng, out, at, parent.length)
    return end


@routine
def _find_leaders(space: Workspace, count: int) -> int:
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
    return found


@routine
def _joins_front(front: Floats, size: int, fitness: float) -> bool:
    first = at = min(size, len(front) - 1)
    while at < len(front) and fitness < front[at]:
        front[at] = fitness
        at += 1
    return at > first


@routine
def _close_generation(settings: Settings, space: Workspace, generation: int, count: int) -> None:
    """Write the history, and make the members parents. Trees that are too short to be a policy
    stay out of the mean fitness; if all are, the best so far stands in."""
    best, total, sizes, valid = space.members[0], 0.0, 0, 0
    for index in range(count):
        member = space.members[index]
        space.parents[index] = member
        space.scores[index] = member.fitness * (1 + settings.parsimony * member.size)
        sizes += member.size
        if member.fitness < math.inf:
            total, valid = total + member.fitness, valid + 1
        if member.fitness < best.fitness or (
            member.fitness == best.fitness and member.size < best.size
        ):
            best = member
    history, so_far = space.history, space.front[-1]
    history[generation, 0], history[generation, 1] = so_far, best.fitness if valid else so_far
    history[generation, 2] = total / valid if valid else so_far
    history[generation, 3], history[generation, 4] = sizes / count, best.size
    if settings.elitism:
        at = sort_by_key(space.scores, np.int64(0), count, space.ranking)
        for index in range(min(settings.elitism, count)):
            space.ranking[index] = space.ranking[at + index]
