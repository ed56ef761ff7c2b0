"""`method=fit`, in any shop and on a user's problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gp.engine.scoring import Fitness
from gp.problems import problem_of
from gp.programs.discovering import Source, best_so_far, curves_of, fitness_divisors
from gp.programs.evolving import Champion, Learned
from gp.programs.fitting import fit_constants, has_constants
from solvers.core.errors import require
from sweep.methods.method import Trainer
from sweep.methods.rule import GivenRule
from sweep.methods.warmup import Kernels

# For every so many passes, one instance is drawn for training and one for validation.
_PASSES_FOR_AN_INSTANCE = 50
_FEWEST_INSTANCES, _MOST_INSTANCES = 4, 3000


@dataclass(eq=False)
class Fit(GivenRule, Trainer):
    """The learner that fits the constants of `rule`.

    If the problem generates instances, it draws its own.
    """

    seeded = trains = True
    is_rule = False
    evolves = "dynamic"
    solve = Trainer.solve  # and not the given rule's

    def train(
        self,
        instances: Sequence[Any],
        seed: int,
        held_out: Sequence[Any] = (),
        more: Source | None = None,
        cores: int = 1,
    ) -> Learned:
        """Fit the constants of the given rule."""
        passes, program = self.settings["fit"]["passes"], self.program_for(instances[0])
        count = int(np.clip(passes / _PASSES_FOR_AN_INSTANCE, _FEWEST_INSTANCES, _MOST_INSTANCES))
        train, validation = instances, held_out or instances
        if more:
            train = more("train", count, 1) or train
            validation = more("validation", count, 1) or validation
        run = program, train, validation, _fitness, passes, seed, self.deadline()
        best, values, evaluations, variants = self._interruptibly(fit_constants, *run)
        history = curves_of(values, [float(best.size)] * len(values))
        champions = best_so_far([Champion(*each) for each in variants], values)
        return Learned(best, evaluations, history, [], champions=lambda: champions)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """Sum the values, each as a share of what is typical for its instance."""
        return float(np.divide(values, _fitness(instances).divisors).sum())

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Refuse a plugin's fitness, and a rule without constants."""
        require(not self.plugins.having("fitness"), "fit follows the costs, and takes no fitness")
        super().check([*instances, *held_out])
        program = self.program_for(instances[0])
        require(has_constants(program), f"the rule has no constant to fit: {program.text}")

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile by a fit of one pass."""
        sample = problem_of(instances[0]).stand_ins(instances[:1])
        self.changed(fit={"passes": 1}).train(sample, 0).program.values(sample)

    def kernels(self, instance: Any) -> Kernels:
        """Name the kernels that fit this kind of rule on this instance."""
        return Kernels.of(f"fit-{self.program_for(instance).kind}", instance, genetic=True)


def _fitness(instances: Sequence[Any]) -> Fitness:
    return Fitness(fitness_divisors(problem_of(instances[0]), instances))
