"""A user's own learner, behind the seam that genetic programming has."""

import math
import pickle
import reprlib
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gp.engine.archive import CURVES
from gp.engine.learner import Learner, Progress
from gp.problems import problem_of
from gp.programs.evolving import Champion, Learned
from gp.programs.parser import parse_for
from gp.programs.program import Program
from gp.trees.plugins import NO_PLUGINS, Plugins, is_plugin, written
from gp.users.code import UserCode
from solvers.core.arrays import Floats
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.stopwatch import processor_seconds


def is_learner(target: object) -> bool:
    """Whether this is a learner's class. One whose objects can be called is a plain method."""
    names = dir(target)
    return (
        isinstance(target, type)
        and {"start", "step", "best"} <= {*names}
        and "__call__" not in names
    )


class Training:
    """The training instances, as a user's learner sees them.

    `terminals` lists the names that a formula may use; with several kinds of decision, it is a
    dict of such lists. `instances` is their number.
    """

    def __init__(self, instances: Sequence[Instance], plugins: Plugins = NO_PLUGINS) -> None:
        self._plugins = plugins
        self._instances, self._problem = instances, problem_of(instances[0])
        # The fitness, size and text of each rule in this step.
        self._scored: list[tuple[float, int, str]] = []
        self.instances = len(instances)
        self.terminals: Any = self._problem.standard_terminals(instances)
        if "const" in self.terminals:
            self.terminals.remove("const")
        self.terminals += self._plugged_in(self._problem.terminals)
        if len(self._problem.decisions) > 1:
            self.terminals = {
                name: [*names, *self._plugged_in(names)] for name, names in self._problem.decisions
            }

    def _plugged_in(self, names: Iterable[str]) -> list[str]:
        """List the plugins' terminals that can be worked out from these."""
        built_in = {name: self._problem.terminals[name] for name in names}
        has_queue = self._problem.representation.has_queue
        return [
            written(node) for node in self._plugins.joined(built_in, has_queue) if is_plugin(node)
        ]

    def costs(self, rule: str, instances: Iterable[int] | None = None) -> Floats:
        """Return the rule's cost on each training instance, or on those with these numbers."""
        program = self._program(rule)
        chosen = self._instances if instances is None else [self._instances[i] for i in instances]
        costs = _costs(program, chosen)
        if chosen:
            self._scored.append((float(costs.mean()) * self.instances, program.size, rule))
        return costs

    def fitness(self, rule: str) -> float:
        """Return the sum of the rule's costs. Lower is better."""
        return float(self.costs(rule).sum())

    def _program(self, rule: object) -> Program:
        require(isinstance(rule, str), f"a rule is a formula's text, not {reprlib.repr(rule)}")
        return parse_for(self._problem, str(rule), self._plugins)


@dataclass(eq=False)
class UsersState:
    """The user's state, with what we count beside it."""

    theirs: Any  # their state and their random generator; in a checkpoint, the pickle of the two
    steps: int = 0
    evaluations: int = 0
    history: list[tuple[float, ...]] = field(default_factory=list)
    champions: list[tuple[str, float]] = field(default_factory=list)  # with processor seconds

    def __getstate__(self) -> dict[str, Any]:
        # It may hold the user's classes, which only their learner may bring back.
        try:
            theirs = self.theirs if isinstance(self.theirs, bytes) else pickle.dumps(self.theirs)
        except Exception as error:  # pickle raises many kinds
            raise InputError(f"a learner's state must pickle, for checkpoints: {error}") from None
        return vars(self) | {"theirs": theirs}

    def opened(self) -> tuple[Any, np.random.Generator]:
        """Return the user's state and generator, unpickled if they came from a checkpoint."""
        if isinstance(self.theirs, bytes):
            self.theirs = pickle.loads(self.theirs)
        return self.theirs


class UsersLearner(Learner[UsersState, Learned]):
    """A user's learner, whose `start`, `step` and `best` this calls in turn.

    Their `best` gives a rule, or several, of which the best on `validation` is the result.
    """

    def __init__(
        self,
        learner: Any,
        code: UserCode,
        train: Sequence[Instance],
        validation: Sequence[Instance],
        seed: int,
        plugins: Plugins = NO_PLUGINS,
    ) -> None:
        self._learner, self._code, self._seed = learner, code, seed
        self._training, self._validation = Training(train, plugins), validation or train
        self._name, self._steps = type(learner).__name__, getattr(learner, "steps", None)
        require(
            isinstance(self._steps, int) and self._steps > 0,
            f"{self._name}.steps must say how many steps a run takes, not {self._steps!r}",
        )

    def start(self) -> UsersState:
        """Call the user's `start`, and check that its state can be saved."""
        rng = np.random.default_rng(self._seed % 2**64)
        with self._code.blamed():
            state = UsersState((self._learner.start(self._training, rng), rng))
        state.__getstate__()  # which would otherwise fail only in a long run
        self._record(state)
        return state

    def step(self, state: UsersState, until: float) -> UsersState:
        """Call the user's `step`."""
        theirs, rng = state.opened()
        with self._code.blamed():
            theirs = self._learner.step(theirs, self._training, rng)
        require(theirs is not None, f"{self._name}.step must return the state")
        state.theirs, state.steps = (theirs, rng), state.steps + 1
        self._record(state)
        return state

    def progress(self, state: UsersState) -> Progress:
        """Say how many steps have been taken, and how many there will be."""
        return Progress("step", state.steps, self._steps or 1)

    def is_finished(self, state: UsersState) -> bool:
        """Whether the steps are used up."""
        return state.steps == self._steps

    def best(self, state: UsersState, deadline: float) -> Learned:
        """Call the user's `best`, and parse the rules that it returns."""
        theirs, _ = state.opened()
        with self._code.blamed():
            answer = self._learner.best(theirs)
        rules = answer if isinstance(answer, list | tuple) and answer else [answer]
        try:
            programs = list(map(self._training._program, rules))
        except InputError as error:
            raise InputError(f"{self._name}.best returned no usable rule: {error}") from None
        winner = programs[0]
        if len(programs) > 1:
            winner = min(
                programs, key=lambda rule: (_costs(rule, self._validation).sum(), rule.size)
            )
        curves = zip(CURVES, zip(*state.history, strict=True), strict=False)
        history = {name: list(row) for name, row in curves}

        def champions() -> list[Champion]:
            return [Champion(self._training._program(text), at) for text, at in state.champions]

        return Learned(winner, state.evaluations, history, [], champions=champions)

    def _record(self, state: UsersState) -> None:
        """Add the rules that were scored in this step to the curves."""
        scored, self._training._scored = self._training._scored, []
        state.evaluations += len(scored)
        if not scored:
            state.history += state.history[-1:] or [(math.inf, math.inf, math.inf, 0.0, 0.0)]
            state.champions += [(rule, processor_seconds()) for rule, _ in state.champions[-1:]]
            return
        best, size, rule = min(scored)
        state.champions.append((rule, processor_seconds()))
        so_far = min(best, state.history[-1][0]) if state.history else best
        finite = [fitness for fitness, *_ in scored if fitness < math.inf] or [so_far]
        mean_size = statistics.fmean(size for _, size, _ in scored)
        state.history.append((so_far, best, statistics.fmean(finite), mean_size, float(size)))


def _costs(program: Program, instances: Sequence[Instance]) -> Floats:
    """Return the program's cost on each instance, in the units of the user's files."""
    return np.divide(program.values(instances), [each.value_scale for each in instances])
