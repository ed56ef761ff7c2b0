"""The generation loop, which every representation shares."""

import math
from functools import cache
from typing import Any

import numpy as np

from gp.engine.archive import add_to_archive, find_leaders, joins_front, write_history
from gp.engine.fitness import EXACT, Judge, evaluate
from gp.engine.population import Settings, Workspace, appoint_parents, breed
from gp.engine.seams import Evaluator
from gp.engine.variation import Grammar
from gp.trees.genome import Genome
from solvers.core.arrays import Floats, Records
from solvers.core.clock import expired
from solvers.core.compiled import kernel, subkernel, whole
from solvers.core.rng import Rng, below
from solvers.core.spans import copy, spans

_ALL = whole(0)  # the number of the batch that holds every instance
_EXACT = whole(EXACT)


@cache
def loop_for(module: str) -> Any:
    """The loop as a kernel for the evaluators of this module, and cached beside their source."""
    return kernel(_run_generations, module)


def _run_generations(
    evaluator: Evaluator,
    judge: Judge,
    grammar: Grammar,
    settings: Settings,
    space: Workspace,
    genome: Genome,
    rng: Rng,
    deadline: float,
) -> tuple[int, int, Floats]:
    """Returns the number of evaluations, and the length and content of an archive. It holds every
    program that was ever on the front of size against fitness, as its length, fitness and nodes.
    With `rotate`, it holds the given programs, each generation's champion and the last front."""
    task, bench, rules, work = spans(evaluator), spans(judge), spans(grammar), spans(space)
    old, archive = np.empty(0, np.int32), np.empty(0)
    evaluations = archived = whole(0)
    # A child that is about to be refused can be three times too large.
    room = 3 * rules.max_size + 4
    for generation in range(len(space.history)):
        batch = generation + 1 if _draw_batch(settings, work, rng, generation) else 0
        count = end = whole(0)
        out_of_time = False
        while count < len(work.members) and not out_of_time:
            member, inherited = work.members[count], False
            if generation or count >= settings.seeds:
                if len(genome) < end + room:
                    genome = _enlarged(genome, end, room)
                member.start = end
                inherited = breed(
                    rules, settings, work, rng, spans(old), spans(genome), generation, count
                )
            end = member.start + member.size
            if batch or not inherited:
                member.fitness, member.length = evaluate(
                    task, bench, spans(genome), member, work.batch, batch, generation
                )
            count += 1
            out_of_time = deadline < math.inf and expired(deadline)
        evaluations += count
        seeds = 0 if generation else min(settings.seeds, count)
        leaders, last = seeds + find_leaders(work, count), generation + 1 == len(space.history)
        for index in range(leaders):
            member = work.members[index if index < seeds else work.ranking[index - seeds]]
            fitness = member.fitness
            if batch and not settings.rotate:
                fitness, _ = evaluate(
                    task, bench, spans(genome), member, work.everything, _ALL, _EXACT
                )
            wanted = joins_front(work.front, member.size, fitness) or not archived
            if settings.rotate:
                wanted = index < seeds or index + 1 == leaders or last or out_of_time
            if wanted:
                if len(archive) < archived + member.length + 2:
                    archive = _enlarged(archive, archived, member.length + 2)
                archived = add_to_archive(spans(archive), archived, spans(genome), member, fitness)
        write_history(work, generation, count)
        if out_of_time:
            break
        appoint_parents(settings, work)
        old, genome = genome, old
    return evaluations, archived, archive


@subkernel
def _enlarged(array: Records, used: int, wanted: int) -> Records:
    larger = np.empty(2 * (used + wanted), array.dtype)
    copy(spans(array), 0, used, spans(larger), 0)
    return larger


@subkernel
def _draw_batch(settings: Settings, space: Workspace, rng: Rng, generation: int) -> bool:
    """Returns false if every generation sees all instances."""
    shuffled = space.shuffled
    if len(space.batch) == len(shuffled):
        return False
    for i in range(len(space.batch)):
        if settings.rotate:
            # Instances come class by class, so an even spread gives a batch some of each.
            spread = i * len(shuffled) // len(space.batch)
            shuffled[i] = (generation * space.stride + spread) % len(shuffled)
        else:
            j = i + below(rng, len(shuffled) - i)
            shuffled[i], shuffled[j] = shuffled[j], shuffled[i]
    return True
