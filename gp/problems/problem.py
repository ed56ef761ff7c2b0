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
from gp.trees.terminals import Terminals
from solvers.core.arrays import Floats, Ints
from solvers.core.lookahead import Decisions
from solvers.core.model import Instance, Solution
from solvers.core.objective import Column, Costs, objective_named

if TYPE_CHECKING:
    from gp.problems.instance_set import InstanceSet

# The name of each kind of decision, with its terminals in the order of the table's columns.
DecisionKinds = tuple[tuple[str, tuple[str, ...]], ...]


class PlainPython(NamedTuple):
    """A shop's dispatching loop as source text, which `gp.explain.python` puts around a program.

    While there are jobs `waiting`, the job in `left` with the least score joins `order`.
    """

    parameters: str
    about: str
    opening: str
    definitions: Mapping[str, str]  # of the terminals and their parts, for the job j
    before_choice: str
    after_choice: str
    changing: tuple[str, ...]  # the names that change from step to step


class Problem:
    """One way of deciding in one shop. In the signatures, `Any` stands for that shop's instance.

    Another way in the same shop, such as a formula that ranks the jobs only once, is a subclass
    with other terminals and another pass.
    """

    name: str  # the kind of its programs, which their text and their files hold
    shop: str  # the `shop` of its instances
    title: str  # as in "a method for …"
    is_users = False  # whether passes run a user's code, whose costs may be negative

    # Its instances.

    def instance_sets(self) -> Mapping[str, "type[InstanceSet]"]:
        """Return the instance sets that the shop generates, by their names in conf/problem/."""
        # Only sweeps need this module, and pydantic with it.
        return import_module(f"gp.problems.{self.shop}.instances").INSTANCE_SETS

    def of(self, instance: Any) -> "Problem":
        """Return the problem that fits this instance: this one, or a more specific one."""
        return self

    def require_applicable(self, instance: Any) -> None:
        """Refuse an instance of this shop to which these programs cannot be applied."""

    def seed_key(self, instance: Any) -> str:
        """Return the text from which the seeds of runs on this instance are derived."""
        return instance.fingerprint

    def for_learning(self, instance: Any) -> Any:
        """Return the instance in the form that teaches the most for the time of a pass."""
        return instance

    def stand_ins(self, instances: Sequence[Any]) -> Sequence[Any]:
        """Return instances to rehearse on, in order to compile the kernels that these need."""
        return instances

    def samples(self, weighted: bool, seed: int) -> Sequence[Instance]:
        """Draw instances of many sorts, on which to check that a simplified rule decides alike."""
        return ()

    samples_text = ""  # describes the samples, for `tardy explain`

    def category(self, instance: Any) -> str:
        """Name the instance's family or scenario, by which the report groups its figures.

        The name is a list of clauses, separated by commas.
        """
        return ""

    def factors(self, instance: Any) -> tuple[float, float] | None:
        """Return the tardiness factor T and the range of due dates R, if the instance has them."""
        return None if instance.T is None or instance.R is None else (instance.T, instance.R)

    # Its decisions and their terminals.

    noun: str  # what one of its programs is called
    how_it_works: str  # a sentence or two for the legend
    representation: Representation
    terminals: Terminals
    standard: str  # the terminals that GP uses unless it is told otherwise
    for_weights = ""  # those that it adds when the instances are weighted
    for_long_stays = ""  # and when the objective `punishes_long_stays`
    about_due_dates = ""  # of no use where the objective has no due dates
    on_request = ""  # no learner takes these unless it is asked for them
    decisions: DecisionKinds = ()  # where a program has a tree for each, or must name them
    python: PlainPython | None = None  # for export; that of one machine is in gp/explain

    def standard_terminals(self, instances: Sequence[Any]) -> list[str]:
        """List the terminals that `gp.terminals: null` means on these instances."""
        names = self.standard.split()
        if any(instance.weighted for instance in instances):
            names += self.for_weights.split()
        if instances[0].objective.punishes_long_stays:
            names += self.for_long_stays.split()
        return names

    def needless_terminals(self, instance: Any) -> list[str]:
        """List the terminals that `discover` leaves out unless it is asked for them."""
        undated = "" if instance.objective.needs_due_dates else self.about_due_dates
        return [*undated.split(), *self.on_request.split()]

    def with_decisions(self, decisions: DecisionKinds) -> Self:
        """Return the problem of a program that names these decisions. A shop's are fixed."""
        return self

    # The cost of a pass.

    def evaluator(self, alphabet: Alphabet, instances: Sequence[Any]) -> Evaluator | Simulator:
        """Make the object that gives the costs of many programs on these instances."""
        raise NotImplementedError

    def solve(
        self, alphabet: Alphabet, genome: Genome, instances: Sequence[Any], deadline: float
    ) -> Iterable[Solution]:
        """Make one pass of the program through each instance, and yield the solutions."""
        raise NotImplementedError

    def passes(
        self, alphabet: Alphabet, instances: Sequence[Any]
    ) -> Callable[[Genome, int], float]:
        """Make a function from a program and an instance's number to the cost of a whole pass."""
        simulator = self.evaluator(alphabet, instances)
        assert isinstance(simulator, Simulator)
        return lambda genome, instance: simulator.cost(genome, instance, math.inf)

    def lap_discount(self, instance: Any) -> float:
        """Return the discount by which `discover` charges a decision less for each later lap."""
        return 1.0

    def suits_threads(self, instance: Any) -> bool:
        """Whether several threads may make passes at once, and would gain by it."""
        return True

    can_look_ahead = False

    def step_by_step(self, alphabet: Alphabet, genome: Genome, instance: Any) -> Decisions:
        """Offer the program's decisions one at a time, for look-ahead."""
        raise NotImplementedError

    def cost_unit(self, instance: Any) -> float:
        """Estimate the cost of delaying one job by one operation, for `gp.relative_floor`."""
        return 1.0

    # Several objectives, all measured on one schedule. Their values are in the file's units.

    def finish_times(self, instance: Any, solution: Solution) -> Column:
        """Return the time at which each job ends in this solution."""
        raise NotImplementedError

    def costs_under(self, instance: Any, objective: str) -> tuple[Costs, float]:
        """Apply any objective to the instance's jobs. Also returns the divisor of its values."""
        named = objective_named(objective)
        r, w = getattr(instance, "r", np.zeros(instance.n)), instance.w.astype(float)
        return named.costs(r, instance.d, w), named.unit(instance.time_scale, instance.weight_scale)

    def objective_values(
        self, instance: Any, solution: Solution, objectives: Sequence[str]
    ) -> list[float]:
        """Return the solution's cost under each of the objectives."""
        return self.values_at(instance, self.finish_times(instance, solution), objectives)

    def values_at(self, instance: Any, finish: Column, objectives: Sequence[str]) -> list[float]:
        """Return the cost under each of the objectives, given when each job ends."""
        applied = (self.costs_under(instance, name) for name in objectives)
        return [float(costs.value(finish) / scale) for costs, scale in applied]

    def objective_passes(
        self, alphabet: Alphabet, instances: Sequence[Any], objectives: Sequence[str]
    ) -> Callable[[Genome, Ints], Floats]:
        """Make a function from a program and some instances' numbers to a table of costs.

        The table has a row for each of those instances, and a column for each objective.
        """

        def values(genome: Genome, numbers: Ints) -> Floats:
            chosen = [instances[number] for number in numbers.tolist()]
            solved = zip(chosen, self.solve(alphabet, genome, chosen, math.inf), strict=True)
            return np.array([self.objective_values(*each, objectives) for each in solved])

        return values

    # Its baselines, and a reference value.

    def baselines(self, instance: Any) -> Mapping[str, str | None]:
        """Return the hand-made rules that every table shows beside a cell, by name.

        Each has a formula, or None if the method of that name has a faster algorithm.
        """
        raise NotImplementedError

    def quick_pass(self, instance: Any, deadline: float) -> Solution | None:
        """Make a pass with a good hand-made rule, for relative fitness and as a fallback.

        None means that the first baseline is used.
        """
        return None

    def shipped_rule(self, instance: Any) -> str:
        """Name the shipped rule for this instance. Its file is in the shop's folder shipped/."""
        return ""

    def earlier_rule(self, instance: Any) -> str:
        """Name the hand-written rule that `evolved=v2` applies to this instance."""
        return ""

    def has_reference(self, instance: Any) -> bool:
        """Whether there is a value to measure gaps from, either given or found by a search."""
        return True

    def reference_value(self, instance: Any) -> float | None:
        """Return the instance's given reference value, or None if it must be searched for."""
        return None

    # A user's method, and a plan.

    def fields(self, instance: Any) -> Mapping[str, object]:
        """Return what a user's method sees as the attributes of `jobs`, in the file's units."""
        raise NotImplementedError

    def solution(self, instance: Any, answer: Any) -> Solution:
        """Turn a user's method's answer into a solution, or raise InputError with the reason."""
        raise NotImplementedError

    def placement(self, instance: Any, solution: Solution) -> tuple[Ints, Ints]:
        """Return the job and the machine of each operation. By default a job is one operation."""
        if solution.machines is None:
            return np.arange(instance.n), np.zeros(instance.n, np.int64)
        return np.arange(instance.n), solution.machines
