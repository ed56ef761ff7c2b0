"""Evolving a program for instances of any shop. `method` is formula, dynamic or policy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gp.engine.blueprint import Blueprint, Brief
from gp.engine.evolution import Split, run
from gp.engine.fitness import Fitness
from gp.engine.parameters import Parameters
from gp.programs.program import Program
from gp.programs.storage import load_program
from gp.shops import kind_evolved_by, kind_named
from gp.trees.genome import DEPTH_BITS, FIRST_LEAF, Genome
from gp.trees.plugins import NO_PLUGINS, Plugins
from solvers.core.arrays import Floats, Ints
from solvers.core.errors import InputError, require
from solvers.core.model import Instance

Instances = Sequence[Instance]


@dataclass(frozen=True)
class Evolution:
    """`history` has a value for each generation, the first included. `front` holds the programs
    that no other beat in both size and training fitness, smallest first; a policy has none."""

    program: Program
    evaluations: int
    history: dict[str, list[float]]
    front: list[tuple[Program, float]]


def check(
    method: str,
    parameters: Parameters,
    train: Instances,
    seed: int = 0,
    validation: Instances = (),
    plugins: Plugins = NO_PLUGINS,
) -> Blueprint:
    """Raise the InputError that `evolve` would, without compiling anything."""
    require(train, "there are no training instances")
    name = kind_evolved_by(method, train[0].shop)
    try:
        loaded = (load_program(text, plugins) for text in parameters.initial_programs)
        given = [Program(name, it.nodes, plugins).runnable().nodes for it in loaded]
    except InputError as error:
        raise InputError(f"gp.initial_programs: {error}") from None
    kind, weighted = kind_named(name), any(instance.weighted for instance in train)
    standard = kind.standard.split() + kind.for_weights.split() * weighted
    instances = [*train, *validation]
    brief = Brief(method, parameters, instances, kind.terminals, standard, given, seed, plugins)
    return kind.representation.blueprint(brief)


def evolve(
    method: str,
    parameters: Parameters,
    train: Instances,
    seed: int,
    validation: Instances = (),
    deadline: float = math.inf,
    plugins: Plugins = NO_PLUGINS,
) -> Evolution:
    """Without validation instances, the result is chosen on the training set."""
    blueprint = check(method, parameters, train, seed, validation, plugins)
    name = kind_evolved_by(method, train[0].shop)
    kind, alphabet = kind_named(name), blueprint.alphabet

    def split(instances: Instances) -> Split:
        fitness = _fitness(method, instances, parameters, plugins)
        return Split(kind.evaluator(alphabet, instances), fitness)

    def program(genome: Genome) -> Program:
        kept = genome[genome >> DEPTH_BITS >= FIRST_LEAF] if blueprint.leaves else genome
        return Program(name, alphabet.decode(kept), plugins)

    held_out = split(validation) if validation and parameters.select_on == "validation" else None
    found = run(blueprint, parameters, split(train), held_out, seed, deadline)
    front = [(program(genome), fitness) for genome, fitness in found.front]
    return Evolution(program(found.best), found.evaluations, found.history, front)


def fitness_of(
    method: str,
    values: Sequence[float],
    instances: Instances,
    parameters: Parameters,
    plugins: Plugins = NO_PLUGINS,
    size: int = 0,
) -> float:
    """The fitness that training gives a program with these values, summed in the same order."""
    if not instances:
        return 0.0
    costs, (divisors, own) = (
        np.array(values, float),
        _fitness(method, instances, parameters, plugins),
    )
    if own:
        return own(costs, np.arange(len(costs)), size)
    return float(np.cumsum(costs / divisors)[-1])


def _fitness(
    method: str, instances: Instances, parameters: Parameters, plugins: Plugins
) -> Fitness:
    if not (scorers := plugins.having("fitness")):
        return Fitness(_divisors(method, instances, parameters))
    (scorer,), kind = scorers, kind_named(kind_evolved_by(method, instances[0].shop))
    scales, baselines = (
        np.array([it.value_scale for it in instances], float),
        np.zeros(len(instances)),
    )
    if "baselines" in scorer.parameters:
        baselines[:] = [kind.baseline(instance, math.inf).value for instance in instances]

    def own(costs: Floats, chosen: Ints, size: int) -> float:
        if not np.isfinite(costs).all():
            return math.inf
        scale = scales[chosen]
        given = {"values": costs / scale, "baselines": baselines[chosen] / scale, "size": size}
        fitness = scorer(*(given[name] for name in scorer.parameters))
        return fitness if math.isfinite(fitness) else math.inf

    return Fitness(scales, own)


def _divisors(method: str, instances: Instances, parameters: Parameters) -> Floats:
    if parameters.fitness == "absolute":
        return np.array([instance.value_scale for instance in instances], float)
    kind = kind_named(kind_evolved_by(method, instances[0].shop))
    floors = [parameters.relative_floor * (kind.cost_unit(each) or 1.0) for each in instances]
    values = [float(kind.baseline(instance, math.inf).value) for instance in instances]
    return np.maximum(values, floors) * len(instances)
