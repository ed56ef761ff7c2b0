"""One run of genetic programming."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gp.engine.archive import CURVES
from gp.engine.blueprint import Blueprint
from gp.engine.fitness import new_judge
from gp.engine.loop import loop_for
from gp.engine.parameters import Parameters
from gp.engine.population import Workspace, new_settings, new_workspace
from gp.engine.seams import Evaluator
from gp.trees.genome import Genome
from solvers.core.arrays import Floats
from solvers.core.rng import new_rng


class Split(NamedTuple):
    """A set of instances. A program's fitness there is the sum of cost / divisor."""

    evaluator: Evaluator
    divisors: Floats


class Entry(NamedTuple):
    genome: Genome
    fitness: float


class Run(NamedTuple):
    best: Genome
    evaluations: int
    history: dict[str, list[float]]
    front: list[Entry]


def run(
    blueprint: Blueprint,
    parameters: Parameters,
    train: Split,
    validation: Split | None,
    seed: int,
    deadline: float,
) -> Run:
    """Without `validation`, the result is chosen on the training set."""
    evaluations, entries, space = _generations(blueprint, parameters, train, seed, deadline)
    by_size = sorted(entries, key=lambda entry: (len(entry.genome), entry.fitness))
    front = [] if blueprint.leaves_only else _champions(by_size)
    best = (front or entries)[-1].genome
    if validation:
        # They are judged as a first generation. The favourite goes first, in case time is up.
        rivals = [best, *(entry.genome for entry in [*front, *_champions(entries)[::-1]])]
        once = replace(parameters, generations=0, batch_size=None)
        final = replace(blueprint, seeds=rivals, population=len(rivals))
        judged, _, after = _generations(final, once, validation, 0, deadline)
        best = rivals[np.argmin(after.members["fitness"][:judged])]
    rows = space.history[: math.ceil(evaluations / blueprint.population)]
    return Run(best, evaluations, dict(zip(CURVES, rows.T.tolist(), strict=True)), front)


def _generations(
    blueprint: Blueprint, parameters: Parameters, split: Split, seed: int, deadline: float
) -> tuple[int, list[Entry], Workspace]:
    grammar, instances = blueprint.grammar, len(split.divisors)
    settings = new_settings(parameters, blueprint)
    space = new_workspace(parameters, blueprint, instances, len(CURVES))
    # Looking leaves up costs as much as running them on one instance.
    judge = new_judge(split.divisors, cached=not blueprint.leaves_only or instances > 1)
    genome = np.concatenate([np.empty(0, np.int32), *blueprint.seeds])
    evaluations, archived, archive = loop_for(type(split.evaluator).__module__)(
        split.evaluator, judge, grammar, settings, space, genome, new_rng(seed), float(deadline)
    )
    entries, at = [], 0
    while at < archived:
        end = at + 2 + int(archive[at])
        entries.append(Entry(archive[at + 2 : end].astype(np.int32), float(archive[at + 1])))
        at = end
    return evaluations, entries, space


def _champions(entries: Sequence[Entry]) -> list[Entry]:
    """Those that are fitter than all before them."""
    champions = [entries[0]]
    for entry in entries:
        if entry.fitness < champions[-1].fitness:
            champions.append(entry)
    return champions
