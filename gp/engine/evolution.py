"""One run of genetic programming."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gp.engine.archive import CURVES
from gp.engine.blueprint import Blueprint
from gp.engine.fitness import EXACT, Fitness, new_judge
from gp.engine.loop import loop_for
from gp.engine.parameters import Parameters
from gp.engine.population import Workspace, new_settings, new_workspace
from gp.engine.referee import Referee
from gp.engine.seams import Evaluator, Simulator
from gp.trees.genome import Genome
from solvers.core.rng import new_rng


class Split(NamedTuple):
    """A set of instances."""

    evaluator: Evaluator | Simulator
    fitness: Fitness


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
    if parameters.rotate:
        # Fitnesses from different batches cannot be compared, so all are judged again.
        rivals = {entry.genome.tobytes(): entry.genome for entry in entries[::-1]}
        entries = _judged([*rivals.values()], blueprint, parameters, validation or train, deadline)
    front = [] if blueprint.leaves else _front(entries)
    best = (front or _champions(entries))[-1].genome
    if validation and not parameters.rotate:
        # The favourite goes first, in case time is up.
        finalists = [best, *(entry.genome for entry in [*front, *_champions(entries)[::-1]])]
        best = _champions(_judged(finalists, blueprint, parameters, validation, deadline))[
            -1
        ].genome
    front = [entry for entry in front if entry.fitness < math.inf]
    rows = space.history[: math.ceil(evaluations / blueprint.population)]
    return Run(best, evaluations, dict(zip(CURVES, rows.T.tolist(), strict=True)), front)


def _judged(
    genomes: list[Genome],
    blueprint: Blueprint,
    parameters: Parameters,
    split: Split,
    deadline: float,
) -> list[Entry]:
    """As many as there is time for. They are judged as a first generation."""
    once = replace(parameters, generations=0, batch_size=None, rotate=False)
    final = replace(blueprint, seeds=genomes, population=len(genomes))
    count, _, space = _generations(final, once, split, 0, deadline, exact=True)
    return list(map(Entry, genomes, space.members["fitness"][:count].tolist()))


def _generations(
    blueprint: Blueprint,
    parameters: Parameters,
    split: Split,
    seed: int,
    deadline: float,
    exact: bool = False,
) -> tuple[int, list[Entry], Workspace]:
    evaluator, (divisors, own) = split
    settings = new_settings(parameters, blueprint)
    space = new_workspace(parameters, blueprint, len(divisors), len(CURVES))
    simulated = hasattr(evaluator, "behaviour")
    # Looking leaves up costs as much as running them on one instance.
    judge = new_judge(divisors, not simulated and (not blueprint.leaves or len(divisors) > 1))

    def own_fitness(generation: int, size: int) -> float:
        chosen = space.everything if generation == EXACT else space.batch
        return own(judge.costs[chosen], chosen, size) if own else math.nan

    callback: Callable[[int, int], float] = own_fitness
    if simulated:
        share = 1.0 if parameters.cut_off is None else parameters.cut_off
        contenders = max(1, math.ceil(share * blueprint.population))
        callback = referee = Referee(evaluator, split.fitness, blueprint, space, contenders, exact)
        evaluator = referee.relay
    judge = judge._replace(callback=id(callback) if simulated or own else 0)
    genome, rng = np.concatenate([np.empty(0, np.int32), *blueprint.seeds]), new_rng(seed)
    evaluations, archived, archive = loop_for(type(evaluator).__module__)(
        evaluator, judge, blueprint.grammar, settings, space, genome, rng, float(deadline)
    )
    entries, at = [], 0
    while at < archived:
        end = at + 2 + int(archive[at])
        entries.append(Entry(archive[at + 2 : end].astype(np.int32), float(archive[at + 1])))
        at = end
    return evaluations, entries, space


def _front(entries: Sequence[Entry]) -> list[Entry]:
    return _champions(sorted(entries, key=lambda entry: (len(entry.genome), entry.fitness)))


def _champions(entries: Sequence[Entry]) -> list[Entry]:
    """Those that are fitter than all before them."""
    champions = [entries[0]]
    for entry in entries:
        if entry.fitness < champions[-1].fitness:
            champions.append(entry)
    return champions
