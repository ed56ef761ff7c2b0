"""A user's own method or learner, named by `_target_`."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gp.engine.learner import learn
from gp.problems import problem_of
from gp.programs.evolving import Learned
from gp.programs.parser import parse_for
from gp.programs.users_learner import UsersLearner, is_learner
from gp.trees.plugins import NO_PLUGINS, Plugins
from gp.users.code import TARGET, UserCode, UserCodeError, arguments_in, require_call
from gp.users.files import split_target
from solvers.core.errors import InputError, require
from solvers.core.model import Instance, Solution
from sweep.methods.method import Method, Settings, Trainer
from sweep.methods.plugins import load_plugins, plugin_code, warn_of_faults, warn_once
from sweep.methods.warmup import Kernels


class JobsView:
    """A read-only copy of an instance, which is all that a user's method sees of it."""

    def __init__(self, instance: Instance, fields: Mapping[str, object]) -> None:
        self.name, self.n, self.objective = instance.name, instance.n, instance.objective.name
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value = value.copy()
                value.flags.writeable = False
            setattr(self, name, value)

    def __len__(self) -> int:
        return self.n

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"jobs has no {name!r}, but {', '.join(vars(self))}")


@dataclass(eq=False)
class Custom(Method):
    """A method that calls a user's function or class.

    The call is `function(jobs, rng, **arguments)`, or `Class(**arguments)(jobs, rng)`.
    """

    name: str
    settings: Settings
    seeded: bool = True
    function: Callable[..., Any] | None = None  # in place of its source, within one process

    @property
    def target(self) -> str:
        """The dotted name of the user's function or class."""
        return self.settings["method"][TARGET]

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments that the config gives the user's function or class."""
        return arguments_in(self.settings["method"])

    def standalone(self) -> "Custom":
        """Return a copy with the user's modules read in: a CustomLearner, if the class is one."""
        target = self.settings["method"].get(TARGET)
        require(isinstance(target, str), f"{self.name} needs method.{TARGET}=MODULE.FUNCTION")
        other = self.changed()
        modules = [] if self.function else [split_target(self.target)[0]]
        other.code = UserCode.of(modules)
        if not is_learner(other._function()):
            return other
        learner = CustomLearner(other.name, other.settings, function=other.function)
        learner.code = plugin_code([*modules, *self.settings.get("plugins", ())]) or other.code
        return learner

    def solve(self, instance: Instance, seed: int) -> Solution:
        """Call the user's function, and check and cost its answer."""
        assert self.code
        function, rng = self._function(), np.random.default_rng(seed % 2**64)
        jobs = JobsView(instance, problem_of(instance).fields(instance))
        is_class = bool(inspect.isclass(function))
        with self.code.blamed():
            if is_class:
                answer = function(**self.arguments)(jobs, rng)
            else:
                answer = function(jobs, rng, **self.arguments)
            answer = list(answer) if isinstance(answer, Iterator) else answer
        if callable(answer):  # a rule, which the shop calls at each decision
            answer = self.code.blamed()(answer)
        try:
            return problem_of(instance).solution(instance, answer)
        except InputError as error:
            raise UserCodeError(
                f"{self.target} gave an invalid schedule for {instance.name}: {error}"
            ) from None

    def rehearse(self, instances: Sequence[Instance]) -> None:
        """Import the user's module."""
        self._function()

    def check(self, instances: Sequence[Instance], held_out: Sequence[Instance] = ()) -> None:
        """Refuse arguments that the user's function does not take."""
        require_call(self.target, self._function(), self._signature()[1], self.arguments)

    def kernels(self, instance: Instance) -> Kernels:
        """Name the method's kernels, of which there are none to compile."""
        return Kernels(f"custom-{self.target}", genetic=False, compiles=False)

    def defaults(self) -> dict[str, Any]:
        """Return the given arguments, and the function's own defaults for the others."""
        signature, leading = self._signature()
        named = list(signature.parameters.values())[len(leading) :]
        return {p.name: p.default for p in named if p.default is not p.empty} | self.arguments

    def _signature(self) -> tuple[inspect.Signature, list[str]]:
        function = self._function()
        leading = [] if inspect.isclass(function) else ["jobs", "rng"]
        return inspect.signature(function), leading

    def _function(self) -> Callable[..., Any]:
        if self.function:
            return self.function
        assert self.code
        return self.code.find(self.target)


class CustomLearner(Custom, Trainer):
    """A method that trains by a user's class with the methods start, step and best."""

    trains = True
    evolves = "dynamic"

    def train(
        self,
        instances: Sequence[Any],
        seed: int,
        held_out: Sequence[Any] = (),
        more: object = None,
        cores: int = 1,
    ) -> Learned:
        """Run the user's learner to its end, or to the time limit."""
        return learn(self._learner(instances, seed, held_out), self.deadline())

    def solve(self, instance: Instance, seed: int) -> Solution:
        """Train on this one instance, and apply the result to it."""
        found = self.train([instance], seed)
        solution = found.program.solve(instance)
        return replace(solution, program=found.program.text, evaluations=found.evaluations)

    def fitness(self, values: Sequence[Any], instances: Sequence[Any], size: int) -> float:
        """Return the sum of the values, in the instances' own units."""
        return float(np.divide(values, [each.value_scale for each in instances]).sum())

    def check(self, instances: Sequence[Instance], held_out: Sequence[Instance] = ()) -> None:
        """Refuse a learner that cannot be built, and warn of plugins that it cannot use."""
        super().check(instances)
        warn_of_faults(self._plugins, problem_of(instances[0]))
        if self._plugins.having("fitness"):
            warn_once(f"a plugin's fitness does not apply to {self.target}, which has its own")
        self._learner(instances, 0, held_out)

    def rehearse(self, instances: Sequence[Instance]) -> None:
        """Compile a pass of a trivial rule."""
        problem = problem_of(instances[0])
        rule = "; ".join(f"{name} = 1" for name, _ in problem.decisions) or "1"
        parse_for(problem, rule).values(problem.stand_ins(instances[:1]))

    def kernels(self, instance: Instance) -> Kernels:
        """Name the kernels that score the learner's rules on this instance."""
        return Kernels.of(f"learner-{self.target}", instance, genetic=True)

    def _learner(self, train: Sequence[Any], seed: int, held_out: Sequence[Any]) -> UsersLearner:
        assert self.code
        with self.code.blamed():
            learner = self._function()(**self.arguments)
        return UsersLearner(learner, self.code, train, held_out, seed, self._plugins)

    @property
    def _plugins(self) -> Plugins:
        modules = self.settings.get("plugins", ())
        return load_plugins(modules, self.code) if modules else NO_PLUGINS
