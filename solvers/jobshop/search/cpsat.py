"""The job shop as a model for CP-SAT, from the optional package OR-Tools."""

import math
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from types import ModuleType
from typing import Any

from solvers.core.clock import seconds_left, stopped_by
from solvers.core.model import Solution
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound
from solvers.jobshop.search.cpsat_machines import MachineModel

OLDEST = (9, 10)  # of OR-Tools, as in pyproject.toml


@cache
def library() -> ModuleType | None:
    """Return CP-SAT's module, or None if it is missing or too old. The first call takes 0.5 s."""
    try:
        if tuple(map(int, version("ortools").split(".")[:2])) < OLDEST:
            return None
        from ortools.sat.python import cp_model
    except ImportError:
        return None
    return cp_model


def solve_cpsat(instance: JobShopInstance, given: Solution, deadline: float, seed: int) -> Solution:
    """Return a solution no worse than the one given, with a lower bound and perhaps a proof."""
    cp = library()
    assert cp is not None
    machines = MachineModel(cp, instance, given)
    _add_objective(cp, machines, instance, int(given.value))
    solver = cp.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds = seconds_left(deadline)
    settings.random_seed = seed % 2**31
    settings.num_workers = 1  # a task has one core, and one thread repeats its results
    settings.linearization_level = 0  # the linear relaxation of a job shop is slow and weak
    settings.use_strong_propagation_in_disjunctive = True  # proves sums many times sooner
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    with stopped_by(solver.stop_search):
        status = solver.solve(machines.model)

    best, bound = given, lower_bound(instance)
    if status in (cp.OPTIMAL, cp.FEASIBLE):
        found = machines.solution(solver)
        best = found if found.value < given.value else given
        bound = max(bound, solver.response_proto.inner_objective_lower_bound)
    optimal = status == cp.OPTIMAL or best.value == bound
    return replace(best, optimal=optimal, bound=best.value if optimal else bound)


def _add_objective(
    cp: ModuleType, machines: MachineModel, instance: JobShopInstance, value: int
) -> None:
    """Add the objective to the model, with the given solution's `value` as its ceiling."""
    model, variable = machines.model, machines.variable
    ends, finish = machines.ends, machines.hint.finish.tolist()

    def job_cost(last: int, origin: int, most: int) -> Any:
        """Return the cost, before its weight, of the job with this last operation."""
        lateness, hint = ends[last] - origin, max(0, finish[last] - origin)
        if costs.power == 0:
            is_late = variable(0, 1, min(hint, 1))
            model.add(lateness <= 0).only_enforce_if(~is_late)
            return is_late
        delay = variable(0, most if costs.power == 1 else math.isqrt(most), hint)
        model.add_max_equality(delay, [0, lateness])
        if costs.power == 1:
            return delay
        square = variable(0, most, hint**2)
        model.add_multiplication_equality(square, [delay, delay])
        return square

    costs, lasts = instance.costs, (instance.first[1:] - 1).tolist()
    columns = zip(lasts, costs.origin.tolist(), costs.w.tolist(), strict=True)
    jobs = [(last, origin, w) for last, origin, w in columns if w]
    if costs.is_max and costs.power == 1:  # the maximum needs no variable for each delay
        terms = [w * (ends[last] - origin) for last, origin, w in jobs]
    else:
        terms = [w * job_cost(last, origin, value // w) for last, origin, w in jobs]
    if costs.is_max:
        greatest = variable(0, value, value)
        model.add_max_equality(greatest, [0, *terms])
        model.minimize(greatest)
    else:
        model.minimize(cp.LinearExpr.sum(terms))
