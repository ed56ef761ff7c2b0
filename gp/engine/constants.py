"""Fitting a program's constants, by a separable natural evolution strategy.

Each constant is scaled by a factor of its own, so it keeps its sign, and 0 stays 0. Samples come in
mirrored pairs that meet the same instances, since the luck of an instance would drown the rest.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from gp.engine.learner import Learner, Progress
from gp.engine.population import Batch, Population
from gp.engine.scoring import Scorer
from gp.trees.constants import real_number
from gp.trees.genome import DEPTH_BITS, DEPTH_MASK, Alphabet, Genome
from solvers.core.arrays import Floats
from solvers.core.stopwatch import processor_seconds

_STEPS, _STEPS_BETWEEN_VALIDATIONS, _PAIRS = 60, 10, 8
_FIRST_SPREAD = 0.4  # of a constant's logarithm
_DIGITS = 3


class ValidatedProgram(NamedTuple):
    """A program with its fitness on the validation instances."""

    fitness: float
    genome: Genome
    processor_seconds: float  # that the fit had taken by then


@dataclass(eq=False)
class ConstantsFit:
    """The state of a fit: the search distribution, and the programs validated so far."""

    logarithms: Floats  # of the factors
    spreads: Floats
    validated: list[ValidatedProgram]  # the first is the given program
    steps: int = 0
    evaluations: int = 0


class ConstantFitting(Learner[ConstantsFit, ConstantsFit]):
    """The learner that fits a program's constants.

    It spends about `passes` passes on `training`, and picks its result on `validation`.
    """

    def __init__(
        self,
        alphabet: Alphabet,
        genome: Genome,
        training: Scorer,
        validation: Scorer,
        passes: int,
        seed: int,
    ) -> None:
        self._alphabet, self._genome, self._seed = alphabet, genome, seed
        self._training, self._validation = training, validation
        self._batch = int(np.clip(passes / (_STEPS * 2 * _PAIRS), 1, training.instances))
        self._steps = max(1, min(passes // (2 * _PAIRS * self._batch), 10 * _STEPS))
        nodes = alphabet.decode(genome)
        self._places = [k for k, node in enumerate(nodes) if isinstance(node, float) and node]
        self._constants = np.array([nodes[k] for k in self._places], float)

    def start(self) -> ConstantsFit:
        """Begin at the program's own constants."""
        count = len(self._places)
        return ConstantsFit(
            np.zeros(count), np.full(count, _FIRST_SPREAD), [self._validated(self._genome)]
        )

    def step(self, state: ConstantsFit, until: float) -> ConstantsFit:
        """Try scaled constants in mirrored pairs, and move towards the better ones."""
        rng = np.random.default_rng([self._seed % 2**64, state.steps])
        draws = rng.standard_normal((_PAIRS, len(self._places)))
        draws = np.concatenate([draws, -draws])
        samples = [self._scaled(state.logarithms + state.spreads * each) for each in draws]
        chosen = np.sort(rng.choice(self._training.instances, self._batch, replace=False))
        fitness = _fitness(self._training, samples, Batch(state.steps + 1, chosen))

        # Only ranks count: 1 for the best, and -1 for the worst.
        utilities = 1 - 2 * (scipy.stats.rankdata(fitness) - 1) / (len(draws) - 1)
        # Steps shrink towards the end, which averages out the luck of the batches.
        rate = 3 * (1 - state.steps / self._steps) / len(draws)
        state.logarithms = state.logarithms + rate * state.spreads * (utilities @ draws)
        state.spreads = np.minimum(state.spreads * np.exp(rate / 6 * utilities @ (draws**2 - 1)), 1)

        state.steps, state.evaluations = state.steps + 1, state.evaluations + len(samples)
        if state.steps % _STEPS_BETWEEN_VALIDATIONS == 0 or self.is_finished(state):
            state.validated.append(self._validated(self._scaled(state.logarithms)))
        return state

    def is_finished(self, state: ConstantsFit) -> bool:
        """Whether the steps are used up, or there is no constant to fit."""
        return state.steps == self._steps or not self._places

    def progress(self, state: ConstantsFit) -> Progress:
        """Say how many steps have been taken, and how many there will be."""
        return Progress("step", state.steps, self._steps)

    def best(self, state: ConstantsFit, deadline: float) -> ConstantsFit:
        """Return the state itself, which holds every program that was validated."""
        return state

    def _scaled(self, logarithms: Floats) -> Genome:
        values = (float(f"{each:.{_DIGITS}g}") for each in self._constants * np.exp(logarithms))
        codes = np.array([len(self._alphabet.symbols) + real_number(each) for each in values])
        genome = self._genome.copy()
        genome[self._places] = codes << DEPTH_BITS | genome[self._places] & DEPTH_MASK
        return genome

    def _validated(self, genome: Genome) -> ValidatedProgram:
        batch = Batch.of_all(self._validation.instances)
        fitness = float(_fitness(self._validation, [genome], batch)[0])
        return ValidatedProgram(fitness, genome, processor_seconds())


def _fitness(scorer: Scorer, genomes: list[Genome], batch: Batch) -> Floats:
    population = Population.of(genomes, batch, len(batch.instances) * scorer.cases_per_instance)
    scorer.score(population, scorer.new_memory(), math.inf, exact=True)
    return population.members["fitness"]
