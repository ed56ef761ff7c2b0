"""The Problem seam: all that learners, sweeps and reports know of a shop or a user's simulation.

A problem is a simulation that stops at decisions. At each one a rule scores the candidates by
their terminals, and the least score is chosen. At the end of the pass there is a cost.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from gp.engine.seams import Evaluator, Representation, Simulator
from gp.trees.genome import Alphabet, Genome
from gp.trees.terms import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.lookahead import Decisions
from solvers.core.model import Instance, Solution
from solvers.core.objective import Column, Costs, objective_named

if TYPE_CHECKING:
    from gp.problems.instance_set import InstanceSet

# The name of each kind of decision, with its terminals in the order of the table's columns.
DecisionKinds = tuple[tuple[str, tuple[str, ...]], ...]


class PlainPython(NamedTuple):
    """A shop's dispatching as source text, which `gp.explain.python` puts around a program.

    While there are jobs `waiting`, the one of `left` with the least score joins `order`.
    """

    parameters: str
    about: str
    opening: str
    definitions: Mapping[str, str]  # of the terminals and their parts, for the job j
    before_choice: str
    after_choice: str
    changing: tuple[str, ...]  # the names that change from step to step


class Problem:
    """One way of deciding in one shop. `Any` stands for that shop's own instance.

    Another way in the same shop, such as a formula that ranks the jobs only once, is a subclass
    with other terminals and another pass.
    """

    name: str  # the kind of its programs, which their text and their files hold
    shop: str  # as its instances have it
    title: str  # as in "a method for …"
    is_users = False  # then its passes run their code, and its costs may be negative

    # Its instances.

    def instance_sets(self) -> Mapping[str, "type[InstanceSet]"]:
        """What it can generate, by the names in conf/problem/."""
        # Only sweeps need this module, and pydantic with it.
        return import_module(f"gp.problems.{self.shop}.instances").INSTANCE_SETS

    def of(self, instance: Any) -> "Problem":
        """The problem as this instance poses it."""
        return self

    def require_fit(self, instance: Any) -> None:
        """Refuse an instance of its shop that its programs cannot take."""

    def seed_key(self, instance: Any) -> str:
        """What the seeds of runs on this instance are derived from."""
        return instance.fingerprint

    def for_learning(self, instance: Any) -> Any:
        """The instance in the form that teaches the most for the time of a pass."""
        return instance

    def stand_ins(self, instances: Sequence[Any]) -> Sequence[Any]:
        """What to rehearse on, in order to compile the kernels that these instances need."""
        return instances

    def samples(self, weighted: bool, seed: int) -> Sequence[Instance]:
        """Instances of many sorts, on which to check that a simplified rule decides alike."""
        return ()

    samples_text = ""  # what they are like

    def category(self, instance: Any) -> str:
        """Its family or scenario, in clauses parted by commas. A report has figures for each."""
        return ""

    def factors(self, instance: Any) -> tuple[float, float] | None:
        """The tardiness factor T and the range of due dates R, where they mean anything."""
        return None if instance.T is None or instance.R is None else (instance.T, instance.R)

    # Its decisions and their terminals.

    noun: str  # what one of its programs is called
    how_it_works: str
    representation: Representation
    terminals: Terminals
    standard: str  # the terminals that GP uses unless it is told otherwise
    for_weights = ""  # those that it adds when the instances are weighted
    for_long_stays = ""  # and when the objective `punishes_long_stays`
    about_due_dates = ""  # of no use where the objective has no due dates
    on_request = ""  # no learner takes these unless it is asked for them
    decisions: DecisionKinds = ()  # where a program has a tree for each, or must name them
    python: PlainPython | None = None  # gp/explain has that of one machine

    def standard_terminals(self, instances: Sequence[Any]) -> list[str]:
        """The names that `gp.terminals: null` means on these instances."""
        names = self.standard.split()
        if any(instance.weighted for instance in instances):
            names += self.for_weights.split()
        if instances[0].objective.punishes_long_stays:
            names += self.for_long_stays.split()
        return names

    def needless_terminals(self, instance: Any) -> list[str]:
        """Those that `discover` leaves out unless it is asked for them."""
        undated = "" if instance.objective.needs_due_dates else self.about_due_dates
        return [*undated.split(), *self.on_request.split()]

    def with_decisions(self, decisions: DecisionKinds) -> Self:
        """The problem of a program that names these decisions. A shop's are fixed."""
        return self

    # The cost of a pass.

    def evaluator(self, alphabet: Alphabet, instances: Sequence[Any]) -> Evaluator | Simulator:
        """What gives the costs of many programs on these instances, as fast as it can."""
        raise NotImplementedError

    def solve(
        self, alphabet: Alphabet, genome: Genome, instances: Sequence[Any], deadline: float
    ) -> Iterable[Solution]:
        """One program's pass through each instance."""
        raise NotImplementedError

    def passes(
        self, alphabet: Alphabet, instances: Sequence[Any]
    ) -> Callable[[Genome, int], float]:
        """The cost of a program's whole pass through one of the instances, for Python to call."""
        simulator = self.evaluator(alphabet, instances)
        assert isinstance(simulator, Simulator)
        return lambda genome, instance: simulator.cost(genome, instance, math.inf)

    def lap_discount(self, instance: Any) -> float:
        """Where passes report laps, a decision is charged each at this share of the one before."""
        return 1.0

    def suits_threads(self, instance: Any) -> bool:
        """Whether several threads may make passes at once, and would gain by it."""
        return True

    can_look_ahead = False

    def step_by_step(self, alphabet: Alphabet, genome: Genome, instance: Any) -> Decisions:
        """One program's pass, in the form that looking ahead needs."""
        raise NotImplementedError

    def cost_unit(self, instance: Any) -> float:
        """About what it costs to delay one job by one operation, for `gp.relative_floor`."""
        return 1.0

    # Several objectives, all measured on one schedule. Their values are in the file's units.

    def finish_times(self, instance: Any, solution: Solution) -> Column:
        """When each job ends."""
        raise NotImplementedError

    def costs_under(self, instance: Any, objective: str) -> tuple[Costs, float]:
        """Any objective applied to the instance's jobs, and what its values are divided by."""
        named = objective_named(objective)
        r, w = getattr(instance, "r", np.zeros(instance.n)), instance.w.astype(float)
        return named.costs(r, instance.d, w), named.unit(instance.time_scale, instance.weight_scale)

    def objective_values(
        self, instance: Any, solution: Solution, objectives: Sequence[str]
    ) -> list[float]:
        """What the solution costs under each of the objectives."""
        return self.values_at(instance, self.finish_times(instance, solution), objectives)

    def values_at(self, instance: Any, finish: Column, objectives: Sequence[str]) -> list[float]:
        """The same, given when each job ends."""
        applied = (self.costs_under(instance, name) for name in objectives)
        return [float(costs.value(finish) / scale) for costs, scale in applied]

    def objective_passes(
        self, alphabet: Alphabet, instances: Sequence[Any], objectives: Sequence[str]
    ) -> Callable[[Genome, Ints], Floats]:
        """From a program and the numbers of some instances, to a row of such values for each."""

        def values(genome: Genome, numbers: Ints) -> Floats:
            chosen = [instances[number] for number in numbers.tolist()]
            solved = zip(chosen, self.solve(alphabet, genome, chosen, math.inf), strict=True)
            return np.array([self.objective_values(*each, objectives) for each in solved])

        return values

    # Its baselines, and a reference value.

    def baselines(self, instance: Any) -> Mapping[str, str | None]:
        """The hand-made rules that every table shows beside a cell.

        Each has a formula, or None if the method of that name has a faster algorithm.
        """
        raise NotImplementedError

    def quick_pass(self, instance: Any, deadline: float) -> Solution | None:
        """A good hand-made rule's pass, for relative fitness. Without, the first baseline's."""
        return None

    def shipped_rule(self, instance: Any) -> str:
        """The name of the best rule for this instance, which its folder shipped/ may hold."""
        return ""

    def earlier_rule(self, instance: Any) -> str:
        """The same among the rules that were written by hand, which `evolved=v2` applies."""
        return ""

    def has_reference(self, instance: Any) -> bool:
        """Whether there is a value to measure gaps from: one that a search finds, or its own."""
        return True

    def reference_value(self, instance: Any) -> float | None:
        """Its own, which needs no search."""
        return None

    # A user's method, and a plan.

    def fields(self, instance: Any) -> Mapping[str, object]:
        """What a user's method sees as attributes of `jobs`, in the file's units."""
        raise NotImplementedError

    def solution(self, instance: Any, answer: Any) -> Solution:
        """What a user's method's answer costs. If it is of no use, InputError gives the reason."""
        raise NotImplementedError

    def placement(self, instance: Any, solution: Solution) -> tuple[Ints, Ints]:
        """The job and the machine of each operation. By default a job is one operation."""
        if solution.machines is None:
            return np.arange(instance.n), np.zeros(instance.n, np.int64)
        return np.arange(instance.n), solution.machines
