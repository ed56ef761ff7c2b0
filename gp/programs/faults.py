"""Checks for what deserves a warning before programs are run: odd plugins, and NaN scores."""

import math
import random
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from gp.problems import built_in_problems
from gp.problems.problem import Problem
from gp.programs.program import Program
from gp.trees.expression import ADF_NAMES, ARGUMENTS, Call, Expression, flatten
from gp.trees.functions import FUNCTIONS
from gp.trees.plugins import MOST_DEFINITIONS, Definition, Plugins
from gp.vm.callees import callee_of
from solvers.core.errors import InputError, require
from solvers.core.model import Instance

_MOST_SCORES = 20_000


class _SeenEnoughError(Exception):
    pass


def plugin_faults(plugins: Plugins, problem: Problem) -> Iterator[str]:
    """Yield a warning for each plugin that this problem cannot use as it is meant."""
    if not problem.representation.is_expression:
        if not plugins.having("fitness"):
            yield f"a {problem.noun} has no use for the terminals and functions of plugins"
        return
    has_queue = problem.representation.has_queue
    terminals = plugins.joined(problem.terminals, has_queue)
    for plugin in [*plugins.having("terminal"), *plugins.having("function")]:
        if plugin.sees_queue and not has_queue:
            yield f"the {plugin} is left out, since a {problem.noun} is never shown the whole queue"
        elif plugin.role == "terminal" and plugin.node not in terminals:
            missing = [
                name
                for name in plugin.parameters
                if terminals.keys().isdisjoint([name, f"@{name}"])
            ]
            lack = f"a {problem.noun} has no terminal {missing[0]}"
            require(
                any(
                    plugin.node in plugins.joined(shop.terminals, True)
                    for shop in built_in_problems()
                ),
                f"the {plugin} fits no shop: {lack}; choose from {', '.join(problem.terminals)}",
            )
            yield f"the {plugin} is left out, since {lack}"
        elif plugin.role == "terminal" and not plugin.sees_queue and _compares_candidates(plugin):
            yield (
                f"the {plugin} gets one job's numbers at a time, but seems to compare the jobs. To "
                "get arrays with the whole queue, mark it with @api.terminal(queue=True)"
            )
        elif obstacle := callee_of(plugin).obstacle:
            yield f"Numba cannot compile the {plugin}, so it runs slowly, in Python: {obstacle}"


def _compares_candidates(terminal: Definition) -> bool:
    """Whether the terminal gives a job another value in an array of jobs than it does alone."""
    columns = np.random.default_rng(0).uniform(1, 9, (len(terminal.parameters), 5))
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        together = np.asarray(terminal.function(*columns.copy()), float)
        # Of several parameters, one number may be meant for each job, as in np.max([a, b]).
        if together.shape == (5,) or (together.shape == () and len(columns) == 1):
            alone = [terminal.function(*job) for job in columns.T]
            return not np.allclose(together, alone, equal_nan=True)
    return False


def may_score_nan(program: Program) -> bool:
    """Guess, without a kernel, whether a score may be NaN, from a plugin or an overflow."""
    if not program.problem.representation.is_expression or program.decisions:
        return False
    (main, *bodies), rng = program.trees, random.Random(0)

    def value(tree: Expression, leaves: dict[str, float], scale: float) -> float:
        if isinstance(tree, str):
            return leaves.setdefault(tree, scale * rng.random())
        if not isinstance(tree, Call):
            return tree
        arguments = [value(each, leaves, scale) for each in tree.arguments]
        if tree.function in FUNCTIONS:
            return FUNCTIONS[tree.function].plain(*arguments)
        inner = leaves | dict(zip(ARGUMENTS, arguments, strict=True))
        return value(bodies[ADF_NAMES.index(tree.function)], inner, scale)

    scales = [sign * 10.0**power for sign in (1, -1) for power in range(-3, 13, 3)]
    return bool(program.plugin_nodes) or any(math.isnan(value(main, {}, scale)) for scale in scales)


def scores_only_nan(program: Program, instance: Instance) -> bool:
    """Whether the program scores every candidate of this instance as NaN.

    It is wrapped in a function that sees each score, and that ends the pass at the first number.
    """
    scores: list[float] = []

    def watch(score: float) -> float:
        scores.append(score)
        if not math.isnan(score) or len(scores) == _MOST_SCORES:
            raise _SeenEnoughError
        return score

    known = program.plugins.definitions
    watcher = Definition("function", "_watch", "", watch, len(known), compiles=False)
    main, *bodies = program.trees
    if len(known) < MOST_DEFINITIONS:
        # A program may have no room for the call; and the real run reports a user's error.
        with suppress(_SeenEnoughError, InputError):
            nodes = flatten([Call(watcher.node, main), *bodies])
            Program(program.kind, nodes, Plugins({**known, "_watch": watcher})).solve(instance)
    return bool(scores) and math.isnan(scores[-1])
