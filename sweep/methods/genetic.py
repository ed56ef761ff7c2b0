"""Genetic programming as a method, in any shop."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from gp.engine.operators import users_targets
from gp.engine.parameters import Parameters
from gp.problems import problem_of
from gp.programs.evolving import Learned, check, evolve, fitness_of
from gp.programs.storage import load_program, program_text
from gp.trees.plugins import Plugins
from gp.users.code import TARGET
from solvers.core.arrays import Ints
from solvers.core.model import Solution
from sweep.methods.method import Method, Settings, Trainer
from sweep.methods.plugins import (
    Pluggable,
    warn_of_faults,
    warn_once,
    with_files_read,
)

_MOST_JOBS_FOR_BREEDING = 10_000
_ONE_SMALL_GENERATION: dict[str, object] = {
    **{"population_size": 2, "generations": 1, "tournament_size": 2, "elitism": 0},
    **{"initial_programs": [], "batch_size": None, "rotate": False, "fit_constants": 0},
}


@dataclass(eq=False)
class Genetic(Pluggable, Trainer):
    """Genetic programming, for the kind of program that `evolves` names.

    If it `trains`, it evolves one rule for all the training instances. Otherwise it evolves a
    program for each instance, and may then `improve` that program's sequence.
    """

    name: str
    settings: Settings
    evolves: str
    trains: bool = False
    improve: Callable[[Method, Any, Ints, int, float], Solution] | None = None
    precondition: Callable[[Method], object] | None = None
    seeded: bool = True
    needs_decisions: bool = False  # to read a formula, as a user's problem does

    @property
    def parameters(self) -> Parameters:
        """The settings under `gp`, checked."""
        return Parameters(**self.settings["gp"])

    @property
    def seeks_a_front(self) -> bool:
        """Whether a run with several objectives keeps a front of rules, by NSGA-II."""
        return self.trains and self.evolves != "policy"

    def solve(self, instance: Any, seed: int) -> Solution:
        """Evolve a program for this one instance, and improve its schedule if the method does."""
        deadline = self.deadline()
        run = self._evolve([instance], seed, (), deadline)
        # Evolving may have used all the time, and the program's own pass must not be cut for that.
        solution = replace(run.program.solve(instance, self.deadline()), evaluations=0)
        if self.improve:
            solution = self.improve(self, instance, solution.sequence, seed, deadline)
        return replace(
            solution,
            evaluations=run.evaluations + solution.evaluations,
            program=run.program.text,
            program_size=run.program.size,
            history=run.history,
        )

    def train(
        self,
        instances: Sequence[Any],
        seed: int,
        held_out: Sequence[Any] = (),
        more: object = None,
        cores: int = 1,
    ) -> Learned:
        """Evolve a rule on these instances."""
        return self._evolve(instances, seed, held_out, self.deadline())

    def _evolve(
        self, instances: Sequence[Any], seed: int, held_out: Sequence[Any], deadline: float
    ) -> Learned:
        run = self.evolves, self.parameters, instances, seed, held_out, deadline
        objectives = self.objectives if self.seeks_a_front else ()
        return self._interruptibly(evolve, *run, self.plugins, self.code, objectives)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """Return the fitness of a program of this size that has these values."""
        return fitness_of(self.evolves, values, instances, self.parameters, self.plugins, size)

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile by a run that has no time."""
        # The settings may fit one size only, so a sample will not do.
        instances = problem_of(instances[0]).stand_ins(instances)
        if self.trains:
            self.changed(time_limit=0).train(instances, 0).program.solve(instances[0], 0.0)
        else:
            self.changed(time_limit=0).solve(instances[0], 0)
        # That was over before any breeding. Beside the passes of a long list, compiling is brief.
        if instances[0].n <= _MOST_JOBS_FOR_BREEDING:
            gp = self.settings["gp"] | _ONE_SMALL_GENERATION
            if users_targets(self.parameters):
                gp |= {"selection": {TARGET: "tournament"}, "variation": {TARGET: "uniform"}}
            self.changed(gp=gp)._evolve(instances[:1], 0, (), math.inf)

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Refuse settings that do not fit the instances, and warn of those without effect."""
        if self.precondition:
            self.precondition(self)
        if instances:
            warn_of_faults(self.plugins, problem_of(instances[0], self.evolves))
        if self.parameters.cut_off and (name := self.parameters.selection[TARGET]) != "tournament":
            warn_once(f"gp.cut_off does not apply under {name}, which needs every program's costs")
        if self.trains:
            check(self.evolves, self.parameters, instances, 0, held_out, self.plugins, self.code)
            return
        for instance in {(jobs.n, jobs.weighted): jobs for jobs in instances}.values():
            check(self.evolves, self.parameters, [instance], plugins=self.plugins, code=self.code)

    def standalone(self) -> Self:
        """Return a copy with the plugins, the operators and the first programs read in."""
        other = self.with_code(users_targets(self.parameters))
        read = partial(_text_of, plugins=other.plugins, needs_decisions=self.needs_decisions)
        texts = with_files_read(self.parameters.initial_programs, read)
        gp = self.settings["gp"] | {"initial_programs": texts}
        return other.changed(gp=gp) if texts else other


def _text_of(path: str, plugins: Plugins, needs_decisions: bool) -> str:
    return program_text(path, plugins) if needs_decisions else load_program(path, plugins).text
