"""One or more identical machines, with release dates and set-ups."""

import itertools
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gp.problems.answers import in_file_units, permutation
from gp.problems.parallel.dispatcher import MachineSimulator, solve
from gp.problems.parallel.python import PYTHON
from gp.problems.parallel.terminals import TERMINALS
from gp.problems.problem import Problem
from gp.representations.expressions import Expressions
from gp.trees.genome import Alphabet, Genome
from solvers.core.arrays import Ints
from solvers.core.errors import counted, require
from solvers.core.lookahead import Decisions
from solvers.core.model import Solution
from solvers.core.objective import (
    FLOWTIME,
    MAKESPAN,
    MAX_FLOWTIME,
    MAX_TARDINESS,
    TARDINESS,
    TARDY_JOBS,
)
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import dispatch
from solvers.parallel.schedule import decisions_of, solution_of, timetable
from solvers.parallel.tardy_jobs import counts_tardy_jobs
from solvers.single.generator import Point

_FOR_WEIGHTS = ("w", "mean_w", "w_family", "p_better", "w_better")
_ON_REQUEST = ("wmdd", "busy_per_w", "overrun", "overrun_share")  # a tree soon builds these itself
_SIZES, _MACHINES = (5, 25, 100), (1, 2, 5)
# The ranges of the shipped rules, in jobs. Beyond them, a rule can be far worse than ATCS.
_LONGEST_WITH_OWN_SETUPS, _LONGEST_SHORT_LIST, _LONGEST_LONG_LIST = 70, 200, 3000
_BASELINES = {
    TARDINESS: ["edd", "wspt", "wmdd", "atc"],
    FLOWTIME: ["edd", "spt", "wspt"],
    MAKESPAN: ["edd", "spt", "lpt"],
    TARDY_JOBS: ["edd", "spt", "wspt", "atc"],
    MAX_TARDINESS: ["edd", "mdd"],
    MAX_FLOWTIME: ["fcfs", "spt", "lpt"],
}


class IdenticalMachines(Problem):
    """A rule picks the next job whenever a machine is free."""

    name = shop = "parallel"
    title = "machines with release dates, set-ups or in parallel"
    noun = "rule for parallel machines"
    how_it_works = (
        "When a machine is free, the jobs left that are released by then or soon after are scored. "
        "The least score goes next, on the machine where it starts soonest. Times are in units of "
        "the mean processing time, and weights in units of the mean weight."
    )
    representation = Expressions()
    terminals = TERMINALS
    standard = " ".join(
        name for name in [*TERMINALS, "const"] if name not in _FOR_WEIGHTS + _ON_REQUEST
    )
    for_weights = " ".join(_FOR_WEIGHTS)
    about_due_dates = (
        "due slack mod_due wmdd mean_due min_due max_due p_late p_earlier overrun overrun_share"
    )
    python = PYTHON
    evaluator = staticmethod(MachineSimulator)
    solve = staticmethod(solve)
    can_look_ahead = True
    samples_text = (
        f"{_SIZES[0]} to {_SIZES[-1]} jobs on up to {_MACHINES[-1]} machines, with and without "
        "release dates and set-ups"
    )

    def samples(self, weighted: bool, seed: int) -> list[ParallelInstance]:
        """Draw instances on which a simplified rule can be checked.

        Every third has a job of no length, since zero divisors are where protected division shows.
        """
        points = itertools.starmap(Point, itertools.product(_SIZES, (0.3, 0.6, 0.9), [0.6]))
        floors = itertools.starmap(
            ShopFactors, itertools.product(_MACHINES, (0, 0.7), (0, 0.5), (0, 5))
        )
        classes = itertools.product(points, dict.fromkeys(floors), {False, weighted})
        instances = [
            generate(point, seed, "simplify", floor=floor, weighted=weights)
            for point, floor, weights in classes
        ]
        instances[::3] = [replace(jobs, p=np.append(0, jobs.p[1:])) for jobs in instances[::3]]
        return instances

    def category(self, instance: ParallelInstance) -> str:
        """Name the number of machines, and any set-ups and release dates."""
        clauses = [counted(instance.machines, "machine")]
        if instance.has_setups:
            clauses.append("set-ups")
        if instance.has_releases:
            clauses.append("release dates")
        return ", ".join(clauses)

    def step_by_step(
        self, alphabet: Alphabet, genome: Genome, instance: ParallelInstance
    ) -> Decisions:
        """Offer the program's decisions one at a time, for look-ahead."""
        simulator = MachineSimulator(alphabet, [instance])
        return decisions_of(instance, partial(simulator.finish, genome))

    def cost_unit(self, instance: ParallelInstance) -> float:
        """Estimate a typical cost, from the instance's mean time and weight."""
        return float(instance.objective.unit(instance.p.mean(), instance.w.mean()))

    def finish_times(self, instance: ParallelInstance, solution: Solution) -> Ints:
        """Return the time at which each job ends in this solution."""
        return timetable(instance, solution).finish

    def baselines(self, instance: ParallelInstance) -> dict[str, None]:
        """Return the hand-made rules that suit the instance's objective."""
        names = [*instance.objective.nearest(_BASELINES), "atcs", "atcsr"]
        if counts_tardy_jobs(instance.objective):
            names.append("moore")
        return dict.fromkeys(names)

    def quick_pass(self, instance: ParallelInstance, deadline: float) -> Solution:
        """Make a pass with ATCSR."""
        return replace(dispatch(instance, "atcsr", deadline), method="atcsr")

    def shipped_rule(self, instance: ParallelInstance) -> str:
        """Name the shipped rule for this objective and kind of list."""
        name = self.earlier_rule(instance).replace("evolved", "discovered")
        if name == "discovered_setups" and instance.n > _LONGEST_WITH_OWN_SETUPS:
            return "discovered_mixed"
        if instance.objective != TARDINESS or instance.n <= _LONGEST_SHORT_LIST:
            return name
        if name == "discovered_parallel":
            return "discovered_parallel_long"
        is_longest = instance.n > _LONGEST_LONG_LIST
        return "discovered_mixed_longest" if is_longest else "discovered_mixed_long"

    def earlier_rule(self, instance: ParallelInstance) -> str:
        """Name the rule that `evolved=v2` picks for this instance."""
        if instance.objective != TARDINESS:
            return f"evolved_{instance.objective}"
        if not instance.has_releases and not instance.has_setups:
            return "evolved_parallel"
        by_job = len(set(instance.family.tolist())) == instance.n
        if by_job and instance.machines == 1 and not instance.has_releases:
            return "evolved_setups"
        return "evolved_mixed"

    def fields(self, instance: ParallelInstance) -> dict[str, object]:
        """Return what a user's method sees of the instance, in the file's units."""
        times = ("p", "d", "r", "setups", "own_setup")
        return {
            **{name: in_file_units(getattr(instance, name), instance.time_scale) for name in times},
            "w": in_file_units(instance.w, instance.weight_scale),
            "family": instance.family,
            "machines": instance.machines,
        }

    def solution(self, instance: ParallelInstance, answer: Any) -> Solution:
        """Turn an order of the jobs, or a list of such orders by machine, into a solution."""
        if not _is_nested(answer):
            return solution_of(instance, permutation(answer, instance.n))
        lines = [list(line) for line in answer]
        require(
            len(lines) <= instance.machines,
            f"it has {len(lines)} lists of jobs, but machines is {instance.machines}",
        )
        sequence = permutation([job for line in lines for job in line], instance.n)
        machines = np.empty(instance.n, np.int64)
        machines[sequence] = np.repeat(np.arange(len(lines)), list(map(len, lines)))
        return solution_of(instance, sequence, machines)


def _is_nested(answer: Any) -> bool:
    def is_list(value: object) -> bool:
        return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0

    return is_list(answer) and len(answer) > 0 and all(map(is_list, answer))


PROBLEMS = {"dynamic": IdenticalMachines()}
