"""Discovering a rule for the instances of any problem."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from gp.discovery.learner import Discovery
from gp.discovery.passes import MOST_TERMINALS, Passes
from gp.discovery.pool import PassPool
from gp.discovery.settings import Settings
from gp.discovery.state import ValidatedRule
from gp.discovery.terms import SumTerm, WeightedSum
from gp.engine.archive import CURVES
from gp.engine.learner import learn
from gp.problems.problem import Problem
from gp.programs.evolving import Champion, Learned, baseline_value, initial_nodes
from gp.programs.program import Program
from gp.trees.expression import infix, nest
from gp.trees.plugins import NO_PLUGINS, Plugins, is_plugin, written
from gp.trees.terminals import Terminals
from solvers.core.arrays import Floats
from solvers.core.errors import InputError, require
from solvers.core.model import Instance

# From a split, a count and `discover.longer`, to about so many of the split's instances.
Source = Callable[[str, int, float], Sequence[Instance]]

_MOST_GIVEN, _MOST_NODES_GIVEN, _MOST_DECISIONS = 8, 400, 8
_SHARE_OF_MEAN = 0.02


def discover(
    problem: Problem,
    settings: Settings,
    source: Source,
    seed: int,
    deadline: float = math.inf,
    plugins: Plugins = NO_PLUGINS,
    cores: int = 1,
) -> Learned:
    """Make one run of `discover`, whose result is the best on validation of all its rules."""
    terminals, given = starting_point(problem, source("train", 1, 1)[0], settings, plugins)

    def instances(split: str, count: int) -> tuple[PassPool, Floats]:
        longer = settings.longer if split == "validation" else 1
        chosen = [problem.for_learning(instance) for instance in source(split, count, longer)]
        divisors = fitness_divisors(problem, chosen) if split == "validation" else np.ones(0)
        # A user's functions need not be safe in threads.
        threads = cores if problem.suits_threads(chosen[0]) and plugins == NO_PLUGINS else 1
        return PassPool(partial(Passes, problem, terminals, plugins, chosen), threads), divisors

    def program(validated: ValidatedRule) -> Program:
        return Program(
            problem.name, validated.rule.nodes(len(terminals)), plugins, problem.decisions
        )

    names, seconds = [[*each] for each in terminals], deadline - time.monotonic()
    learner = Discovery(settings, names, instances, given, seed, seconds)
    with threadpool_limits(1):  # the order of its sums would depend on the number of cores
        run = learn(learner, deadline)
    front: list[ValidatedRule] = []
    for each in sorted(run.validated, key=lambda each: (len(each.rule.terms), each.fitness)):
        if not front or each.fitness < front[-1].fitness:
            front.append(each)
    values = [each.fitness for each in run.validated]
    sizes = [float(len(each.rule.nodes(len(terminals)))) for each in run.validated]
    finite = [each for each in front if each.fitness < math.inf]
    return Learned(
        program=program(front[-1]),
        evaluations=run.passes,
        history=curves_of(values, sizes),
        front=[(program(each), each.fitness) for each in finite],
        front_terms=[len(each.rule.terms) for each in finite],
        terms=_ranked_terms(front[-1], [name for name, _ in problem.decisions]),
        champions=lambda: best_so_far(
            [Champion(program(each), each.processor_seconds) for each in run.validated], values
        ),
    )


def best_so_far(validated: Sequence[Champion], fitness: Sequence[float]) -> list[Champion]:
    """List the champions of a run that validates one rule at a time: the best so far at each."""
    return [
        each._replace(program=validated[int(np.argmin(fitness[: step + 1]))].program)
        for step, each in enumerate(validated)
    ]


def curves_of(fitness: list[float], sizes: list[float]) -> dict[str, list[float]]:
    """Make the history of a run that validates one rule at a time, as if each were a generation."""
    curves = np.minimum.accumulate(fitness).tolist(), fitness, fitness, sizes, sizes
    return dict(zip(CURVES, curves, strict=True))


def _ranked_terms(validated: ValidatedRule, decisions: Sequence[str]) -> list[tuple[str, float]]:
    """List each term's text with its share of the importance, the greatest first."""
    if not validated.importances.any():
        return []
    shares = (validated.importances / validated.importances.sum()).round(4).tolist()
    texts = []
    for term, weight in zip(validated.rule.terms, validated.rule.weights.tolist(), strict=True):
        text = infix(term.expression(weight))
        texts.append(f"{decisions[term.decision]}: {text}" if len(decisions) > 1 else text)
    return sorted(zip(texts, shares, strict=True), key=lambda each: -each[1])


def starting_point(
    problem: Problem, example: Instance, settings: Settings, plugins: Plugins
) -> tuple[list[Terminals], list[WeightedSum]]:
    """Check the settings, and return each decision's terminals and the initial rules."""
    has_queue = problem.representation.has_queue
    by_decision: list[Terminals] = [
        {name: problem.terminals[name] for name in names} for _, names in problem.decisions
    ]
    known = [plugins.joined(each, has_queue) for each in by_decision or [problem.terminals]]
    every = list(dict.fromkeys(name for each in known for name in each))
    needless = problem.needless_terminals(example)
    usual = [name for name in every if name not in needless]
    wanted = [plugins.node_named(name) for name in settings.terminals or usual]
    for name in wanted:
        choice = ", ".join(map(written, every))
        require(name in every, f"discover.terminals: {name!r} is unknown; choose {choice}")
    given: list[WeightedSum] = []
    nodes_given = 0
    for text in settings.initial_programs:
        try:
            nodes = initial_nodes(problem, text, plugins)
            trees = nest(nodes)
            require(len(trees) == len(known), "a term cannot have ADFs")
            functions = (node for node in nodes if is_plugin(node) and node not in every)
            require(not any(functions), "a term cannot call a plugin's function")
        except InputError as error:
            raise InputError(f"discover.initial_programs: {error}") from None
        nodes_given += len(nodes)
        require(
            nodes_given <= _MOST_NODES_GIVEN and len(given) < _MOST_GIVEN,
            f"discover.initial_programs may hold {_MOST_GIVEN} rules, with {_MOST_NODES_GIVEN} "
            "nodes in all",
        )
        wanted += [node for node in nodes if node in every]
        terms = tuple(SumTerm(kind, (tree,)) for kind, tree in enumerate(trees))
        given.append(WeightedSum(terms, np.ones(len(terms))))
    terminals: list[Terminals] = [
        {name: terminal for name, terminal in each.items() if name in wanted} for each in known
    ]
    require(
        len(set(wanted)) <= MOST_TERMINALS and len(known) <= _MOST_DECISIONS,
        f"discover takes up to {MOST_TERMINALS} terminals and {_MOST_DECISIONS} kinds of decision",
    )
    require(all(terminals), "discover.terminals leaves a kind of decision without any")
    return terminals, given


def fitness_divisors(problem: Problem, instances: Sequence[Instance]) -> Floats:
    """Compute what each instance's cost is divided by before the costs are added up.

    Lists of about the same length form a group, and each group counts alike. The divisor is a
    hand-made rule's cost, plus a share of its mean in the group, since some cost next to nothing.
    """
    scales = np.array([instance.value_scale for instance in instances], float)
    if not problem.baselines(instances[0]):
        return scales * len(instances)
    costs = np.abs([baseline_value(instance) for instance in instances]) / scales
    costs[np.isinf(costs)] = costs[np.isfinite(costs)].max(initial=0)
    lengths = [round(math.log2(instance.n + 1)) for instance in instances]
    _, groups, counts = np.unique(lengths, return_inverse=True, return_counts=True)
    resources = (np.bincount(groups, costs) / counts)[groups]
    floored = np.where(resources > 0, costs + _SHARE_OF_MEAN * (resources - costs), 1)
    return floored * scales * counts[groups] * len(counts)
