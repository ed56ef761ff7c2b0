"""Fitting the constants of a given program, whose form stays as it is."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp.engine.constants import ConstantFitting
from gp.engine.learner import learn
from gp.engine.scoring import CompiledScorer, Fitness, Scorer
from gp.engine.seams import Simulator
from gp.engine.simulating import SimulatedScorer
from gp.programs.program import Program
from solvers.core.model import Instance


class Fitted(NamedTuple):
    """The result of a fit: the best on validation of a program and its rescaled versions."""

    program: Program
    fitness: list[float]  # on validation: the given program's, and then each version's
    evaluations: int
    variants: list[tuple[Program, float]]  # those, each with the processor seconds so far


def has_constants(program: Program) -> bool:
    """Whether the program has a constant to fit. A constant of 0 is taken to be meant."""
    return any(isinstance(node, float) and node for node in program.nodes)


def fit_constants(
    program: Program,
    train: Sequence[Instance],
    validation: Sequence[Instance],
    fitness: Callable[[Sequence[Instance]], Fitness],
    passes: int,
    seed: int,
    deadline: float = math.inf,
) -> Fitted:
    """Fit the constants in about so many passes. The result is never worse on `validation`."""
    alphabet, genome = program.encoded()

    def scorer(instances: Sequence[Instance]) -> Scorer:
        evaluator = program.problem.evaluator(alphabet, instances)
        if isinstance(evaluator, Simulator):
            return SimulatedScorer(evaluator, fitness(instances), 1, 0, in_parts=False)
        return CompiledScorer(evaluator, fitness(instances), cached=False)

    learner = ConstantFitting(alphabet, genome, scorer(train), scorer(validation), passes, seed)
    fit = learn(learner, deadline)
    values = [each.fitness for each in fit.validated]
    variants = [
        (replace(program, nodes=alphabet.decode(each.genome)), each.processor_seconds)
        for each in fit.validated
    ]
    best, _ = variants[values.index(min(values))]
    return Fitted(best, values, fit.evaluations, variants)
