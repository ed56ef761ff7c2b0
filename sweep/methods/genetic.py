"""The methods that evolve or apply a program, in any shop."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, Self, TypeVar

from gp.engine.operators import users_targets
from gp.engine.parameters import Parameters
from gp.problems import problem_of
from gp.programs.evolving import Learned, check, evolve, fitness_of
from gp.programs.faults import may_score_nan, scores_only_nan
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.programs.shipped import NEWEST, evolved_rule, evolved_solution, require_evolved_rule
from gp.programs.storage import load_program, program_text
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.users.code import TARGET
from gp.users.files import split_target
from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.model import Solution
from sweep.common.signals import interruptible
from sweep.methods.method import Method, Settings, Trainer
from sweep.methods.plugins import load_plugins, plugin_code, warn_of_faults, warn_once
from sweep.methods.warmup import Kernels

Result = TypeVar("Result")

_EVOLVED = "evolved"
_MOST_JOBS_FOR_BREEDING = 10_000
_ONE_SMALL_GENERATION: dict[str, object] = {
    **{"population_size": 2, "generations": 1, "tournament_size": 2, "elitism": 0},
    **{"initial_programs": [], "batch_size": None, "rotate": False, "fit_constants": 0},
}


class Pluggable(Method):
    """A method that takes the terminals and functions of `plugins`."""

    @property
    def plugins(self) -> Plugins:
        """The users' terminals, functions and fitness that the settings name."""
        return load_plugins(self.settings.get("plugins", ()), self.code)

    def _guarded(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Make a call that Ctrl-C can end, even if a plugin in it loops."""
        return interruptible(partial(function, *arguments)) if self.code else function(*arguments)

    def with_code(self, targets: Sequence[str] = ()) -> Self:
        """With the text of its plugins, and of the modules that hold these dotted names."""
        other = self.changed()
        if not (self.code and all(map(self.code.has, targets))):
            modules = [split_target(target)[0] for target in targets]
            other.code = plugin_code([*self.settings.get("plugins", ()), *modules])
        return other


@dataclass(eq=False)
class Genetic(Pluggable, Trainer):
    """Unless it `trains`, it evolves a program for each instance, whose order it may `improve`."""

    name: str
    settings: Settings
    evolves: str
    trains: bool = False
    improve: Callable[[Method, Any, Ints, int, float], Solution] | None = None
    refusals: Callable[[Method], object] | None = None
    seeded: bool = True
    needs_decisions: bool = False  # to read a formula, as a user's problem does

    @property
    def parameters(self) -> Parameters:
        """The settings under `gp`, checked."""
        return Parameters(**self.settings["gp"])

    @property
    def seeks_a_front(self) -> bool:
        """Whether a run keeps the best rule of each size."""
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
        return self._guarded(evolve, *run, self.plugins, self.code, objectives)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """The fitness of a program of this size that has these values."""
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
        if self.refusals:
            self.refusals(self)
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
        """The method with its plugins, operators and first programs read in."""
        other = self.with_code(users_targets(self.parameters))
        # Path.is_file would raise on a formula that is too long for a file name.
        texts = [
            _text_of(text, other.plugins, self.needs_decisions) if os.path.isfile(text) else text  # noqa: PTH113
            for text in self.parameters.initial_programs
        ]
        gp = self.settings["gp"] | {"initial_programs": texts}
        return other.changed(gp=gp) if texts else other


@dataclass(eq=False)
class GivenRule(Pluggable):
    """`rule` is a program's text, or "evolved" for the shipped rule that fits each instance."""

    name: str
    settings: Settings
    needs_decisions: bool = False  # to read a formula, as a user's problem does
    is_rule = True

    def program_for(self, instance: Any) -> Program:
        """Parse the rule for this instance's problem."""
        text, problem = self.settings["rule"], problem_of(instance)
        if problem.is_users:
            text = problem.baselines(instance).get(text) or text
        elif text == _EVOLVED:
            return evolved_rule(instance, self.settings[_EVOLVED])
        decisions = problem.decisions if problem.is_users else ()
        return _parsed(text, self.plugins if self.code else NO_PLUGINS, decisions)

    def solve(self, instance: Any, seed: int) -> Solution:
        """Apply the rule."""
        program = self.program_for(instance)
        return self._guarded(program.solve, instance, self.deadline(), self.lookahead)

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile by a pass that has no time."""
        (instance,) = problem_of(instances[0]).stand_ins(instances[:1])
        self.changed(time_limit=0).solve(instance, 0)

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Refuse an instance that the rule does not fit."""
        for instance in instances:
            self.program_for(instance).require_fit(instance, self.lookahead)
        for instance in instances[:1]:
            if (program := self.program_for(instance)).own_nodes:
                warn_of_faults(self.plugins, program.problem)
            if may_score_nan(program):
                self.kernels(instance).load(lambda: self.rehearse(instances))
                if self._guarded(scores_only_nan, program, instance):
                    warn_once(
                        f"the rule scores every job of {instance.name} NaN (not a number), "
                        "so only the order of ties decides"
                    )

    def kernels(self, instance: Any) -> Kernels:
        return Kernels.of(f"rule-{self.program_for(instance).kind}", instance, genetic=True)

    def standalone(self) -> Self:
        """The method with the rule's file and its plugins read in."""
        require(rule := self.settings["rule"], f"method={self.name} needs rule=TEXT_OR_FILE")
        if self.needs_decisions:
            other = self.with_code()
            return other.changed(rule=program_text(rule, other.plugins))
        if rule == _EVOLVED and not os.path.isfile(rule):  # noqa: PTH113
            # Work from before v3 is marked v1, but `rule=evolved` then always meant v2.
            return self.changed(evolved="v2" if self.settings.get(_EVOLVED) == "v1" else NEWEST)
        other = self.with_code()
        program = load_program(rule, other.plugins)
        return (other if program.own_nodes else self).changed(rule=program.text)


def _text_of(path: str, plugins: Plugins, needs_decisions: bool) -> str:
    return program_text(path, plugins) if needs_decisions else load_program(path, plugins).text


def apply_evolved(method: Method, instance: Any, _: int) -> Solution:
    """Apply the shipped rule that suits the instance."""
    edition = method.settings.get(_EVOLVED, NEWEST)
    return evolved_solution(instance, method.deadline(), method.lookahead, edition)


def is_shipped(_: Method, instance: Any) -> None:
    """Refuse an instance whose objective no shipped rule is for."""
    require_evolved_rule(instance)


_parsed = lru_cache(maxsize=256)(parse)
