"""Evolving a program for the instances of any problem. `method` is formula, dynamic or policy."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from gp.engine.evolution import Evolution
from gp.engine.learner import learn
from gp.engine.nsga2 import Nsga2, ObjectivesScorer
from gp.engine.operators import selection_of, variation_of
from gp.engine.parameters import Parameters
from gp.engine.scoring import CompiledScorer, Fitness, Scorer
from gp.engine.seams import Simulator
from gp.engine.search_space import RunInputs, SearchSpace
from gp.engine.simulating import SimulatedScorer
from gp.problems import problem_of
from gp.problems.problem import Problem
from gp.programs.fitting import fit_constants, has_constants
from gp.programs.parser import parse_for
from gp.programs.program import Program
from gp.programs.storage import load_program
from gp.trees.expression import Nodes
from gp.trees.genome import DEPTH_BITS, FIRST_LEAF, Genome
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.users.code import UserCode
from solvers.core.arrays import Floats, Ints
from solvers.core.clock import seconds_left
from solvers.core.errors import InputError, require
from solvers.core.model import Instance

Instances = Sequence[Instance]

_NO_BASELINE = "needs a hand-made rule to compare with: give the problem `baselines`"


class Champion(NamedTuple):
    """The best rule of a generation, or the best so far of a learner that has none."""

    program: Program
    processor_seconds: float  # that the run had taken by then


@dataclass(frozen=True)
class Learned:
    """The result of a run.

    `history` has a value for each generation, the first included. `front` holds the programs that
    no other beat in both size and training fitness, smallest first; a policy has none. If the
    programs are sums of terms, size is their number, which `front_terms` gives, and `terms` has
    each term of the result with its share of their importance.

    With several objectives, `trade_offs` holds the programs that no other beats in all of them.
    `champions` is a function, since only runs that are to be drawn need those programs.
    """

    program: Program
    evaluations: int
    history: dict[str, list[float]]
    front: list[tuple[Program, float]]
    front_terms: list[int] = field(default_factory=list)
    terms: list[tuple[str, float]] = field(default_factory=list)
    trade_offs: list[Program] = field(default_factory=list)
    champions: Callable[[], list[Champion]] = field(default=list, compare=False)


def check(
    method: str,
    parameters: Parameters,
    train: Instances,
    seed: int = 0,
    validation: Instances = (),
    plugins: Plugins = NO_PLUGINS,
    code: UserCode | None = None,
) -> SearchSpace:
    """Check a run's settings without compiling anything, and return its search space."""
    require(train, "there are no training instances")
    problem = problem_of(train[0], method)
    named = problem.baselines(train[0]) if problem.is_users else {}
    try:
        texts = [named.get(text) or text for text in parameters.initial_programs]
        given = [initial_nodes(problem, text, plugins) for text in texts]
    except InputError as error:
        raise InputError(f"gp.initial_programs: {error}") from None
    standard = problem.standard_terminals(train)
    instances = [*train, *validation]
    inputs = RunInputs(
        method, parameters, instances, problem.terminals, standard, given, seed, plugins
    )
    space = problem.representation.search_space(inputs)
    require(
        problem.representation.is_expression or not parameters.fit_constants,
        f"gp.fit_constants is for formulas: a {problem.noun} has no constants",
    )
    if parameters.fitness == "relative":
        require(problem.baselines(train[0]), f"gp.fitness=relative {_NO_BASELINE}")
    selection_of(parameters, code)
    variation_of(parameters, space, code)
    return space


def initial_nodes(problem: Problem, text: str, plugins: Plugins) -> Nodes:
    """Read the nodes of a program that a run is to start from."""
    if problem.is_users:
        return parse_for(problem, text, plugins).runnable().nodes
    return Program(problem.name, load_program(text, plugins).nodes, plugins).runnable().nodes


def evolve(
    method: str,
    parameters: Parameters,
    train: Instances,
    seed: int,
    validation: Instances = (),
    deadline: float = math.inf,
    plugins: Plugins = NO_PLUGINS,
    code: UserCode | None = None,
    objectives: Sequence[str] = (),
) -> Learned:
    """Make one run of genetic programming.

    Without validation instances, the result is chosen on the training set. `code` holds the
    user's own operators. With several `objectives`, NSGA-II selects.
    """
    space = check(method, parameters, train, seed, validation, plugins, code)
    problem = problem_of(train[0], method)
    selection = selection_of(parameters, code)

    def scorer(instances: Instances, by_case: bool) -> Scorer:
        if objectives:
            passes = problem.objective_passes(space.alphabet, instances, objectives)
            return ObjectivesScorer(passes, len(instances), len(objectives))
        evaluator = problem.evaluator(space.alphabet, instances)
        fitness = _fitness(method, instances, parameters, plugins)
        if not isinstance(evaluator, Simulator):
            # Looking a policy up costs as much as running it on one instance.
            return CompiledScorer(evaluator, fitness, cached=not space.leaves or len(instances) > 1)
        # A selection that goes case by case needs every cost, so nothing is cut off.
        share = 1.0 if by_case or parameters.cut_off is None else parameters.cut_off
        contenders = max(1, math.ceil(share * parameters.population_size))
        return SimulatedScorer(
            evaluator, fitness, contenders, space.leaves, by_case, parameters.merge_twins
        )

    def program(genome: Genome) -> Program:
        kept = genome[genome >> DEPTH_BITS >= FIRST_LEAF] if space.leaves else genome
        return Program(problem.name, space.alphabet.decode(kept), plugins, problem.decisions)

    selects_on_validation = validation and parameters.select_on == "validation"
    learner = Nsga2 if objectives else Evolution
    evolution = learner(
        space,
        parameters,
        training=scorer(train, by_case=selection is not None),
        validation=scorer(validation, by_case=False) if selects_on_validation else None,
        selection=selection,
        variation=variation_of(parameters, space, code),
        seed=seed,
    )
    run = learn(evolution, deadline)
    front = [(program(genome), fitness) for genome, fitness in run.front]
    best, evaluations = program(run.best), run.evaluations
    if parameters.fit_constants and has_constants(best) and seconds_left(deadline):
        selecting = validation if selects_on_validation else train
        measure = partial(_fitness, method, parameters=parameters, plugins=plugins)
        fit = fit_constants(
            best, train, selecting, measure, parameters.fit_constants, seed, deadline
        )
        best, evaluations = fit.program, evaluations + fit.evaluations

    def champions() -> list[Champion]:
        distinct = {genome.tobytes(): genome for genome, _ in run.champions}
        programs = {key: program(genome) for key, genome in distinct.items()}
        return [Champion(programs[genome.tobytes()], seconds) for genome, seconds in run.champions]

    trade_offs = [program(genome) for genome in run.trade_offs]
    return Learned(
        best, evaluations, run.history, front, trade_offs=trade_offs, champions=champions
    )


def fitness_of(
    method: str,
    values: Sequence[float],
    instances: Instances,
    parameters: Parameters,
    plugins: Plugins = NO_PLUGINS,
    size: int = 0,
) -> float:
    """Compute the fitness that training gives a program with these values, to the last bit."""
    if not instances:
        return 0.0
    divisors, users_function = _fitness(method, instances, parameters, plugins)
    costs = np.array(values, float) / divisors
    if users_function:
        return users_function(costs, np.arange(len(costs)), size)
    return float(np.cumsum(costs)[-1])


def _fitness(
    method: str, instances: Instances, parameters: Parameters, plugins: Plugins
) -> Fitness:
    if not (scorers := plugins.having("fitness")):
        return Fitness(_divisors(method, instances, parameters))
    (scorer,) = scorers
    scales = np.array([instance.value_scale for instance in instances], float)
    baselines = np.zeros(len(instances))
    if "baselines" in scorer.parameters:
        baselines = [baseline_value(instance) for instance in instances] / scales

    def users_function(values: Floats, chosen: Ints, size: int) -> float:
        if not np.isfinite(values).all():
            return math.inf
        given = {"values": values.copy(), "baselines": baselines[chosen], "size": size}
        fitness = scorer(*(given[name] for name in scorer.parameters))
        return fitness if math.isfinite(fitness) else math.inf

    return Fitness(scales, users_function)


def _divisors(method: str, instances: Instances, parameters: Parameters) -> Floats:
    if parameters.fitness == "absolute":
        return np.array([instance.value_scale for instance in instances], float)
    problem = problem_of(instances[0], method)
    floors = [parameters.relative_floor * (problem.cost_unit(each) or 1.0) for each in instances]
    values = [abs(baseline_value(instance)) for instance in instances]
    return np.maximum(values, floors) * len(instances)


def baseline_value(instance: Instance) -> float:
    """Return the value of a quick hand-made rule on this instance."""
    problem = problem_of(instance)
    if found := problem.quick_pass(instance, math.inf):
        return float(found.value)
    formulas = [*filter(None, problem.baselines(instance).values())]
    require(formulas, f"this fitness {_NO_BASELINE}")
    return float(parse_for(problem, formulas[0]).solve(instance).value)
