"""A user's problem, behind the seam that our shops have."""

import math
import numbers
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from gp.problems.custom.chooser import Chooser, checked_table
from gp.problems.custom.instance import UsersInstance
from gp.problems.custom.passes import one_pass
from gp.problems.custom.simulator import UsersSimulator
from gp.problems.problem import DecisionKinds, Problem
from gp.representations.decision_trees import DecisionTrees
from gp.trees.genome import Alphabet, Genome
from gp.trees.terminals import Terminal, supplied
from solvers.core.errors import InputError, require
from solvers.core.model import Solution


class UsersProblem(Problem):
    """A user's problem. It knows only the decisions; each instance brings the user's code."""

    name = shop = "custom"
    title = "a problem of your own"
    noun = "rule for a problem of your own"
    how_it_works = (
        "At each decision the simulation offers a table, with a row for each candidate. The row "
        "with the least score is chosen, and of equals the first."
    )
    is_users = True
    representation: DecisionTrees

    def __init__(self, decisions: DecisionKinds = ()) -> None:
        self.decisions = decisions
        self.representation = DecisionTrees(decisions=dict(decisions))
        self._inputs = {name: supplied() for _, names in decisions for name in names}
        self.terminals = {
            name: Terminal(column, _meaning(name, decisions))
            for name, column in self._inputs.items()
        }
        self.standard = " ".join([*self.terminals, "const"])

    def with_decisions(self, decisions: DecisionKinds) -> "UsersProblem":
        """Return the problem with these kinds of decision."""
        return _problem_with(decisions)

    def of(self, instance: UsersInstance) -> "UsersProblem":
        """Return the problem that this instance's class defines."""
        return _problem_with(instance.definition.decisions)

    def seed_key(self, instance: UsersInstance) -> str:
        """Return how the instance was drawn, so that an edit of the code keeps the seeds."""
        return instance.origin

    def stand_ins(self, instances: Sequence[UsersInstance]) -> list[UsersInstance]:
        """Make copies of the instances that serve only for compiling."""
        return [replace(instance, is_stand_in=True) for instance in instances]

    def chooser(self, alphabet: Alphabet) -> Chooser:
        """Make what the user's simulation calls at each decision."""
        return Chooser(alphabet, dict(self.decisions), self._inputs)

    def evaluator(self, alphabet: Alphabet, instances: Sequence[UsersInstance]) -> UsersSimulator:
        """Make the simulator that scores programs on these instances."""

        def text(genome: Genome) -> str:
            if alphabet.explorer:
                return "a weighted sum that discover is fitting"
            return self.representation.formulas(alphabet.decode(genome))

        return UsersSimulator(self.chooser(alphabet), text, instances)

    def solve(
        self, alphabet: Alphabet, genome: Genome, instances: Sequence[Any], deadline: float
    ) -> Iterator[Solution]:
        """Make a whole pass through each instance. A part has no cost, so there is no deadline."""
        simulator = self.evaluator(alphabet, instances)
        return (simulator.solution(genome, index) for index in range(len(instances)))

    def suits_threads(self, instance: UsersInstance) -> bool:
        """Whether the simulation is compiled and has no time limit.

        Plain Python would not run faster, and only a run's own thread is watched for the limit.
        """
        if instance.is_stand_in or instance.definition.max_pass_seconds:
            return False
        return hasattr(instance.definition.users_object.simulate, "py_func")

    def objective_values(
        self, instance: UsersInstance, solution: Solution, objectives: Sequence[str]
    ) -> list[float]:
        """Return the costs that the simulation gave, or zeros after a mere rehearsal."""
        return list(map(float, solution.costs)) or [0.0] * len(objectives)

    def baselines(self, instance: UsersInstance) -> dict[str, str]:
        """Return the user's hand-made rules, by name."""
        return instance.definition.baselines

    def has_reference(self, instance: UsersInstance) -> bool:
        """Whether the user's class gives reference values."""
        return instance.definition.attribute("reference") is not None

    def reference_value(self, instance: UsersInstance) -> float | None:
        """Ask the user's class for this instance's reference value, and check it."""
        if not self.has_reference(instance):
            return None
        value = instance.definition.call("reference", instance=instance.data())
        require(
            value is None or (isinstance(value, numbers.Real) and math.isfinite(value)),
            f"{instance.definition.target}.reference returned {reprlib.repr(value)} for "
            f"{instance.name}, but it must be a finite number or None",
        )
        return None if value is None else float(value)

    def fields(self, instance: UsersInstance) -> Mapping[str, object]:
        """Show a user's method the instance, as their class made it."""
        return {"instance": instance.data()}

    def solution(self, instance: UsersInstance, answer: Any) -> Solution:
        """Make a pass with a user's function that scores the rows of a table."""
        require(
            callable(answer),
            "return a function that scores the rows of a table, such as "
            f"`lambda table: table[:, 0]`, not {reprlib.repr(answer)}",
        )
        rule = _ScoringFunction(answer, dict(self.decisions))
        costs = one_pass(instance, rule, lambda: "your method", compiled=False)
        return Solution(np.empty(0, np.int64), costs[0], costs=costs)


def chooser_of(problem: Problem, alphabet: Alphabet, genome: Genome) -> Chooser:
    """Make a program into a rule with `choose`, for use outside any sweep."""
    if not isinstance(problem, UsersProblem):
        raise InputError(f"choose is for a problem of your own; give a {problem.noun} to solve")
    chooser = problem.chooser(alphabet)
    chooser.load(genome)
    return chooser


class _ScoringFunction:
    """A rule that calls `score(table)`, or with several kinds of decision `score(table, k)`."""

    def __init__(self, score: Callable[..., Any], decisions: Mapping[str, Sequence[str]]) -> None:
        self._score, self._decisions = score, decisions

    def choose(self, table: Any, k: int | str = 0) -> int:
        table, kind = checked_table(table, k, self._decisions)
        answer = self._score(table, kind) if len(self._decisions) > 1 else self._score(table)
        scores = np.asarray(answer, float)
        if scores.shape != (len(table),):
            raise ValueError(f"the method gave {scores.size} scores for {len(table)} candidates")
        return int(np.fmin(scores, math.inf).argmin())

    def report(self, cost: float) -> bool:
        return False


def _meaning(terminal: str, decisions: DecisionKinds) -> str:
    places = []
    for name, names in decisions:
        if terminal in names:
            table = f"the table for {name}" if len(decisions) > 1 else "the table"
            places.append(f"column {names.index(terminal)} of {table}")
    return ", and ".join(places)


_problem_with = cache(UsersProblem)
PROBLEMS: dict[str, Problem] = {"dynamic": UsersProblem()}
