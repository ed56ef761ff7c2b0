"""The job shop in which each operation has one machine, and the three ways of deciding there."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from gp.engine.seams import Representation, Simulator
from gp.problems import problem_in
from gp.problems.jobshop import simulators, users_rules
from gp.problems.jobshop.simulators import Scheme
from gp.problems.jobshop.terminals import POLICY_RULES, RAW, SYNONYMS, TERMINALS
from gp.problems.problem import Problem
from gp.representations.expressions import Expressions
from gp.representations.policies import Policies
from gp.trees.genome import Alphabet, Genome
from solvers.core.arrays import Floats, Ints
from solvers.core.errors import InputError
from solvers.core.lookahead import Decisions
from solvers.core.model import Solution
from solvers.core.objective import (
    FLOWTIME,
    MAKESPAN,
    MAX_FLOWTIME,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
    Column,
    Costs,
)
from solvers.jobshop.dispatching.passes import AnyInstance, require_scheme
from solvers.jobshop.dispatching.rules import quick_pass
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import placement

_SAMPLE_SIZES = (Size(6, 6), Size(10, 5), Size(15, 15), Size(30, 10), Size(100, 5, 4.0))
# The range of the shipped rules for short batches, in jobs. That for the makespan reaches further.
SMALLEST_BATCH, LARGEST_BATCH, _LARGEST_FOR_MAKESPAN = 4, 70, 150
_LARGEST_LONG_BATCH = 1000  # beyond it, a rule must not read the length of any queue
LONG_STREAM = 4000  # jobs
UNITS = (
    "Times are in units of the mean operation, and weights in units of the mean weight, both over "
    "the jobs released so far."
)
_BASELINES = {
    TARDINESS: "fcfs edd spt mdd 2pt_winq_npt cr_spt atc covert",
    FLOWTIME: "fcfs spt lwkr pt_winq 2pt_winq_npt",
    MAKESPAN: "spt mwkr mopnr fdd_mwkr",
    TARDY_JOBS: "fcfs edd spt lwkr stwk 2pt_winq_npt cr_spt slrpt_spt atc covert",
    MAX_TARDINESS: "fcfs edd mst spt pt_winq_sl pt_winq_late cr_spt",
    MAX_FLOWTIME: "fcfs spt mwkr_after fdd_mwkr at_rpt pt_winq_at",
}
_WEIGHTED_BASELINES = _BASELINES | {
    TARDINESS: "fcfs edd wspt wmdd 2pt_winq_npt wcr_spt watc wcovert",
    FLOWTIME: "fcfs wspt wlwkr 2pt_winq_npt",
    TARDY_JOBS: "fcfs edd wspt wlwkr stwk 2pt_winq_npt cr_spt slrpt_spt watc wcovert",
}


class JobShop(Problem):
    """A rule picks from a machine's queue whenever the machine is free."""

    name = shop = "jobshop"
    title = "a job shop"
    noun = "job shop rule"
    how_it_works = (
        "When a machine is free, the jobs in its queue are scored, and the least score starts. "
        + UNITS
    )
    representation: Representation = Expressions(all_jobs_at_once=False)
    terminals = TERMINALS | SYNONYMS | RAW
    on_request = " ".join(RAW)
    standard = (
        "PT NPT WKR NOR SL SPARE EASE NIQ WIQ NINQ WAIT AHEAD WAIT2 EWT QWKR LOAD NLOAD LWKR "
        "MEANLOAD rWKR const"
    )
    for_weights = "W PTW"
    for_long_stays = "TIS"
    about_due_dates = "rDD SL SPARE EASE slack"
    scheme = Scheme()
    can_look_ahead = True
    quick_pass = staticmethod(quick_pass)
    fields = staticmethod(users_rules.fields)
    solution = staticmethod(users_rules.solution)
    samples_text = "shops of 6 to 100 jobs on 5 to 15 machines, released at once or over time"

    def of(self, instance: AnyInstance) -> Problem:
        """Return this problem or, in a flexible shop, one whose rule also chooses the machines."""
        if instance.is_plain:
            return self
        way = "routing" if isinstance(instance, DynamicInstance) else "flexible"
        return problem_in(self.shop, way)

    def samples(self, weighted: bool, seed: int) -> Sequence[AnyInstance]:
        """Draw shops on which a simplified rule can be checked."""
        classes = itertools.product(
            _SAMPLE_SIZES, (0.0, 1.0, 1.2), range(1 + weighted), range(1, 5)
        )
        draw = partial(generate, objective="tardiness")
        return [
            draw(size, seed, "simplify", k, weighted=w > 0, release_spread=spread)
            for size, spread, w, k in classes
        ]

    def category(self, instance: AnyInstance) -> str:
        """Name the size of a static shop, or the scenario of a stream."""
        if not isinstance(instance, DynamicInstance):
            return f"{instance.n} jobs on {instance.machines} machines"
        shop = instance.scenario
        load = f"utilisation {shop.utilisation:g}, due factor {shop.due_factor:g}"
        return f"{load}, {shop.machines} machines"

    def evaluator(self, alphabet: Alphabet, instances: Sequence[AnyInstance]) -> Simulator:
        """Make the simulator that scores programs on these instances."""
        return simulators.RuleSimulator(alphabet, instances, self.scheme)

    def solve(
        self, alphabet: Alphabet, genome: Genome, instances: Sequence[AnyInstance], deadline: float
    ) -> Iterator[Solution]:
        """Make one pass of the program over each instance."""
        return simulators.solve(alphabet, genome, instances, deadline, self.scheme)

    def passes(
        self, alphabet: Alphabet, instances: Sequence[AnyInstance]
    ) -> Callable[[Genome, int], float]:
        """Make a function from a program and an instance's number to its cost."""
        return simulators.passes(alphabet, instances, self.scheme)

    def lap_discount(self, instance: AnyInstance) -> float:
        """Return the share at which a decision is charged each lap, against the one before."""
        return 0.8 if isinstance(instance, DynamicInstance) else 0.95

    def for_learning(self, instance: AnyInstance) -> AnyInstance:
        """Shorten a stream, and count all its jobs: a warm-up would teach nothing."""
        if not isinstance(instance, DynamicInstance):
            return instance
        jobs = instance.scenario.warm_up + instance.n
        return instance.shortened(min(jobs, self._jobs_to_learn_on(instance)))

    def _jobs_to_learn_on(self, stream: DynamicInstance) -> int:
        return LONG_STREAM

    def step_by_step(self, alphabet: Alphabet, genome: Genome, instance: AnyInstance) -> Decisions:
        """Offer the program's decisions one at a time, for look-ahead."""
        return simulators.decisions(alphabet, genome, instance, self.scheme)

    def cost_unit(self, instance: AnyInstance) -> float:
        """Estimate a typical cost, from the instance's mean time and weight."""
        if isinstance(instance, DynamicInstance):
            return instance.objective.unit(instance.scenario.mean_time, 1) / instance.averaged_over
        return float(instance.objective.unit(instance.least_p.mean(), instance.w.mean()))

    def finish_times(self, instance: AnyInstance, solution: Solution) -> Column:
        """Return the time at which each job ends in this solution."""
        if isinstance(instance, DynamicInstance):
            assert solution.finish is not None
            return solution.finish
        finish = placement(instance, solution.sequence, solution.machines).finish
        return finish[instance.first[1:] - 1]

    def costs_under(self, instance: AnyInstance, objective: str) -> tuple[Costs, float]:
        """Apply another objective to the instance's jobs."""
        if isinstance(instance, DynamicInstance):
            return _costs_in_stream(instance, objective)
        return super().costs_under(instance, objective)

    def values_at(
        self, instance: AnyInstance, finish: Column, objectives: Sequence[str]
    ) -> list[float]:
        """Return the value of each objective. All are infinite if some job never ended."""
        if np.isnan(finish).any():  # the rule is unstable
            return [math.inf] * len(objectives)
        return super().values_at(instance, finish, objectives)

    def objective_passes(
        self, alphabet: Alphabet, instances: Sequence[AnyInstance], objectives: Sequence[str]
    ) -> Callable[[Genome, Ints], Floats]:
        """Make a function that gives a program's values under several objectives."""
        ends = simulators.finishing_passes(alphabet, instances, self.scheme)
        return lambda genome, numbers: np.array(
            [self.values_at(instances[k], ends(genome, k), objectives) for k in numbers.tolist()]
        )

    def baselines(self, instance: AnyInstance) -> dict[str, None]:
        """Return the usual rules for the objective, which include the best that we know."""
        tables = _WEIGHTED_BASELINES if instance.weighted else _BASELINES
        return dict.fromkeys(instance.objective.nearest(tables).split())

    def shipped_rule(self, instance: AnyInstance) -> str:
        """Name the shipped rule for this objective and size of shop.

        Only the jobs that are released first count, since the rule has to work online.
        """
        goal = instance.objective.name.removeprefix("weighted_")
        if isinstance(instance, DynamicInstance):
            return f"discovered_stream_{goal}"
        if instance.objective != MAKESPAN and first_batch(instance) > _LARGEST_LONG_BATCH:
            return f"discovered_shop_{goal}_longest"
        largest = _LARGEST_FOR_MAKESPAN if instance.objective == MAKESPAN else LARGEST_BATCH
        is_short_batch = SMALLEST_BATCH <= first_batch(instance) <= largest
        return f"discovered_shop_{goal}" if is_short_batch else f"discovered_shop_{goal}_long"

    def earlier_rule(self, instance: AnyInstance) -> str:
        """Name the rule that `evolved=v2` picks for this instance."""
        goal = instance.objective.name.removeprefix("weighted_")
        if isinstance(instance, DynamicInstance):
            return f"evolved_stream_{goal}"
        if first_batch(instance) >= SMALLEST_BATCH or instance.objective == MAKESPAN:
            return f"evolved_shop_{goal}"
        return f"evolved_stream_{goal}"

    def has_reference(self, instance: AnyInstance) -> bool:
        """Whether an optimum can be searched for, which it cannot in a stream."""
        return not isinstance(instance, DynamicInstance)

    def placement(self, instance: JobShopInstance, solution: Solution) -> tuple[Ints, Ints]:
        """Return the job and the machine of each operation."""
        return instance.job, instance.machine


@lru_cache(maxsize=256)
def _costs_in_stream(stream: DynamicInstance, objective: str) -> tuple[Costs, float]:
    """Apply another objective to a stream's jobs. This is cached, since they are slow to draw."""
    twin = replace(stream, scenario=replace(stream.scenario, objective=objective))
    costs = twin.orders().costs
    # As views, they would keep the whole stream in memory.
    return costs._replace(origin=costs.origin.copy(), w=costs.w.copy()), twin.averaged_over


def first_batch(instance: JobShopInstance) -> int:
    """Count the jobs that are released first."""
    return int((instance.r == instance.r.min()).sum())


class ActiveJobShop(JobShop):
    """A rule picks among the candidates of Giffler and Thompson's algorithm."""

    name = "jobshop_active"
    noun = "job shop rule for active schedules"
    how_it_works = (
        "The operation that could end first picks a machine. All operations that could start there "
        f"before then are scored, and the least score starts. {UNITS}"
    )
    standard = f"{JobShop.standard} DELAY"
    scheme = Scheme(active=True)

    def of(self, instance: AnyInstance) -> Problem:
        """Return the problem for this instance, if its shop allows active schedules."""
        require_scheme(instance, *self.scheme)
        return super().of(instance)


def _operations(instance: AnyInstance) -> int:
    if isinstance(instance, DynamicInstance):
        raise InputError("one rule for each decision needs a static shop; here, try method=dynamic")
    return instance.operations


class RulePerOperation(JobShop):
    """Each step of Giffler and Thompson's algorithm has its own hand-made rule."""

    name = "jobshop_policy"
    noun = "job shop policy"
    how_it_works = (
        "The operation that could end first picks a machine. Each rule in turn chooses among the "
        "operations that could start there before then."
    )
    representation = Policies(_operations, "operations")
    terminals = POLICY_RULES
    standard = " ".join(list(POLICY_RULES)[:12])
    for_weights = "WSPT"
    for_long_stays = ""
    evaluator = staticmethod(simulators.PolicySimulator)
    solve = staticmethod(simulators.solve_policy)
    can_look_ahead = False

    def of(self, instance: AnyInstance) -> Problem:
        """Return this problem, in a flexible shop too."""
        return self
