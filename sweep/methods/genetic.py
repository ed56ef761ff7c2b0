"""The methods that evolve or apply a program, in any shop."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

from gp.engine.parameters import Parameters
from gp.programs.evolving import Evolution, check, evolve, fitness_of
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.programs.storage import load_program
from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.model import Solution
from sweep.methods.method import Method, Settings
from sweep.methods.warmup import Kernels


@dataclass(eq=False)
class Genetic(Method):
    """Unless it `trains`, it evolves a program for each instance, whose order it may `improve`."""

    name: str
    settings: Settings
    evolves: str
    trains: bool = False
    improve: Callable[[Method, Any, Ints, int, float], Solution] | None = None
    refusals: Callable[[Method], object] | None = None
    seeded: bool = True

    @property
    def parameters(self) -> Parameters:
        return Parameters(**self.settings["gp"])

    def solve(self, instance: Any, seed: int) -> Solution:
        deadline = self.deadline()
        run = evolve(self.evolves, self.parameters, [instance], seed, deadline=deadline)
        solution = replace(run.program.solve(instance, deadline), evaluations=0)
        if self.improve:
            solution = self.improve(self, instance, solution.sequence, seed, deadline)
        return replace(
            solution,
            evaluations=run.evaluations + solution.evaluations,
            program=run.program.text,
            program_size=run.program.size,
            history=run.history,
        )

    def train(self, instances: Sequence[Any], seed: int, held_out: Sequence[Any] = ()) -> Evolution:
        return evolve(self.evolves, self.parameters, instances, seed, held_out, self.deadline())

    def values(self, program: Program, instances: Sequence[Any]) -> list[float]:
        return program.values(instances)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any]) -> float:
        return fitness_of(self.evolves, values, instances, self.parameters)

    def rehearse(self, instances: Sequence[Any]) -> None:
        # The settings may fit one size only, so a sample will not do.
        if self.trains:
            self.changed(time_limit=0).train(instances, 0).program.solve(instances[0], 0.0)
        else:
            self.changed(time_limit=0).solve(instances[0], 0)

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        if self.refusals:
            self.refusals(self)
        if self.trains:
            check(self.evolves, self.parameters, instances, validation=held_out)
            return
        for instance in {(jobs.n, jobs.weighted): jobs for jobs in instances}.values():
            check(self.evolves, self.parameters, [instance])

    def standalone(self) -> Self:
        # Path.is_file would raise on a formula that is too long for a file name.
        texts = [
            load_program(text).text if os.path.isfile(text) else text  # noqa: PTH113
            for text in self.parameters.initial_programs
        ]
        return self.changed(gp=self.settings["gp"] | {"initial_programs": texts}) if texts else self


@dataclass(eq=False)
class GivenRule(Method):
    name: str
    settings: Settings
    is_rule = True

    @property
    def program(self) -> Program:
        return _parsed(self.settings["rule"])

    def solve(self, instance: Any, seed: int) -> Solution:
        return self.program.solve(instance, self.deadline(), self.lookahead)

    def rehearse(self, instances: Sequence[Any]) -> None:
        self.changed(time_limit=0).solve(instances[0], 0)

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        for instance in instances:
            self.program.require_fit(instance, self.lookahead)

    def kernels(self, instance: Any) -> Kernels:
        return Kernels.of(f"rule-{self.program.kind}", instance, genetic=True)

    def standalone(self) -> Self:
        require(self.settings["rule"], "method=rule needs rule=TEXT_OR_FILE")
        return self.changed(rule=load_program(self.settings["rule"]).text)


_parsed = lru_cache(maxsize=256)(parse)
