"""One run of genetic programming."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gp.engine.archive import CURVES
from gp.engine.blueprint import Blueprint, make_blueprint, require_one_size
from gp.engine.fitness import Problem, new_judge
from gp.engine.loop import run_generations
from gp.engine.parameters import Parameters
from gp.engine.population import MEMBER, Settings, Workspace
from gp.shops.single.dynamic import dynamic_problem
from gp.shops.single.formula import formula_problem
from gp.shops.single.policy import compact_tree, policy_problem
from gp.trees.genome import DEPTH_BITS, FIRST_LEAF, Genome
from gp.trees.program import Program
from gp.trees.variation import LEAVES
from solvers.core.arrays import Floats
from solvers.core.rng import new_rng
from solvers.single.instance import SingleInstance


@dataclass(frozen=True)
class Evolution:
    """`history` has a value for each generation, the first included. `front` holds the programs
    that no other beat in both size and training fitness, smallest first; a policy has none."""

    program: Program
    evaluations: int
    history: dict[str, list[float]]
    front: list[tuple[Program, float]]


class _Entry(NamedTuple):
    genome: Genome
    fitness: float


def check(kind: str, parameters: Parameters, train: Sequence[SingleInstance]) -> None:
    """Raise the InputError that `evolve` would, without compiling anything."""
    make_blueprint(kind, parameters, train)


def evolve(
    kind: str,
    parameters: Parameters,
    train: Sequence[SingleInstance],
    seed: int,
    validation: Sequence[SingleInstance] = (),
    deadline: float = math.inf,
) -> Evolution:
    """Without validation instances, the result is chosen on the training set."""
    blueprint = make_blueprint(kind, parameters, train)
    if kind == "policy":
        require_one_size([*train, *validation])
        if not blueprint.seeds:
            blueprint = replace(blueprint, seeds=[_random_policy(blueprint, train[0].n, seed)])
    evaluations, archive, space = _run(blueprint, parameters, train, seed, deadline)
    entries = _read_archive(archive)
    front = [] if kind == "policy" else _front(entries)
    best = (front or entries)[-1].genome
    if parameters.select_on == "validation" and validation:
        candidates = [entry.genome for entry in [*front, *_champions(entries)[::-1]]]
        best = _best_on(validation, candidates, blueprint, parameters, deadline, best)
    generations = math.ceil(evaluations / parameters.population_size)
    return Evolution(
        program=_program(blueprint, best),
        evaluations=evaluations,
        history=dict(zip(CURVES, space.history[:generations].T.tolist(), strict=True)),
        front=[(_program(blueprint, genome), fitness) for genome, fitness in front],
    )


def _random_policy(blueprint: Blueprint, n: int, seed: int) -> Genome:
    """A tree that is sure to have n leaves, so that even the shortest run has a result."""
    grammar = blueprint.grammar
    rules = grammar.symbols[grammar.starts[LEAVES] : grammar.starts[LEAVES + 1]]
    draws = np.random.PCG64(seed % 2**64).random_raw(n) % np.uint64(len(rules))
    return compact_tree(rules[draws])


def _problem(blueprint: Blueprint, instances: Sequence[SingleInstance]) -> Problem:
    if blueprint.kind == "policy":
        return policy_problem(blueprint.alphabet, instances)
    build = formula_problem if blueprint.kind == "formula" else dynamic_problem
    return build(blueprint.alphabet, instances, blueprint.room)


def _run(
    blueprint: Blueprint,
    parameters: Parameters,
    instances: Sequence[SingleInstance],
    seed: int,
    deadline: float,
) -> tuple[int, Floats, Workspace]:
    is_policy, seeds = blueprint.kind == "policy", blueprint.seeds
    rates = [
        parameters.crossover_rate,
        parameters.subtree_mutation_rate,
        parameters.point_mutation_rate,
    ]
    crossover, subtree_mutation, point_mutation = accumulate(rates)
    settings = Settings(
        seeds=len(seeds),
        tournament_size=parameters.tournament_size,
        crossover_below=crossover,
        subtree_mutation_below=subtree_mutation,
        point_mutation_below=point_mutation,
        initial_min_depth=blueprint.initial_depths[0],
        initial_max_depth=blueprint.initial_depths[1],
        elitism=parameters.elitism,
        parsimony=parameters.parsimony,
        drop_duplicates=parameters.drop_duplicates,
    )
    space = _workspace(
        parameters, len(instances), 1 if is_policy else blueprint.grammar.max_size + 1
    )
    sizes = [len(genome) for genome in seeds]
    space.members["size"][: len(seeds)] = sizes
    space.members["start"][: len(seeds)] = np.cumsum(sizes) - sizes
    # Looking a policy up costs as much as running it on one instance.
    judge = new_judge(instances, parameters, cached=not is_policy or len(instances) > 1)
    problem, genome = (
        _problem(blueprint, instances),
        np.concatenate([np.empty(0, np.int32), *seeds]),
    )
    evaluations, archived, archive = run_generations(
        problem, judge, blueprint.grammar, settings, space, genome, new_rng(seed), float(deadline)
    )
    return evaluations, archive[:archived], space


def _workspace(parameters: Parameters, instances: int, sizes: int) -> Workspace:
    population, shuffled = parameters.population_size, np.arange(instances)
    return Workspace(
        members=np.zeros(population, MEMBER),
        parents=np.zeros(population, MEMBER),
        scores=np.empty(population),
        ranking=np.empty(2 * population, np.int64),
        everything=np.arange(instances),
        shuffled=shuffled,
        batch=shuffled[: parameters.batch_size],
        leaders=np.full(sizes, -1),
        front=np.full(sizes, math.inf),
        history=np.empty((parameters.generations + 1, len(CURVES))),
    )


def _read_archive(archive: Floats) -> list[_Entry]:
    entries, at = [], 0
    while at < len(archive):
        end = at + 2 + int(archive[at])
        entries.append(_Entry(archive[at + 2 : end].astype(np.int32), float(archive[at + 1])))
        at = end
    return entries


def _champions(entries: Sequence[_Entry]) -> list[_Entry]:
    """Those that are fitter than all before them."""
    champions = [entries[0]]
    for entry in entries:
        if entry.fitness < champions[-1].fitness:
            champions.append(entry)
    return champions


def _front(entries: Sequence[_Entry]) -> list[_Entry]:
    return _champions(sorted(entries, key=lambda entry: (len(entry.genome), entry.fitness)))


def _best_on(
    instances: Sequence[SingleInstance],
    candidates: list[Genome],
    blueprint: Blueprint,
    parameters: Parameters,
    deadline: float,
    favourite: Genome,
) -> Genome:
    """Judge the candidates as a first generation. The favourite goes first, in case time is up."""
    candidates = [favourite, *candidates]
    once = replace(
        parameters,
        population_size=len(candidates),
        generations=0,
        elitism=0,
        batch_size=None,
        initial_programs=(),
    )
    judged, _, space = _run(replace(blueprint, seeds=candidates), once, instances, 0, deadline)
    return candidates[np.argmin(space.members["fitness"][:judged])]


def _program(blueprint: Blueprint, genome: Genome) -> Program:
    if blueprint.kind == "policy":
        genome = genome[genome >> DEPTH_BITS >= FIRST_LEAF]
    return Program(blueprint.kind, blueprint.alphabet.decode(genome))
