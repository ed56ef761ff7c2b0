"""The job shop as a model for CP-SAT, from the optional package OR-Tools."""

from dataclasses import replace
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from solvers.core.clock import seconds_left
from solvers.core.model import Solution
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound, solution_from_starts, timetable


@cache
def library() -> ModuleType | None:
    """CP-SAT's module, if it is installed. The first call takes about half a second."""
    try:
        from ortools.sat.python import cp_model
    except ImportError:
        return None
    return cp_model


def solve_cpsat(instance: JobShopInstance, given: Solution, deadline: float, seed: int) -> Solution:
    """A solution that is no worse than the one given, with a lower bound and perhaps a proof."""
    cp = library()
    assert cp is not None
    model, starts = _model(cp, instance, given)
    solver = cp.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds = seconds_left(deadline)
    settings.random_seed = seed % 2**31
    settings.num_workers = 1  # a task has one core, and one thread repeats its results
    settings.linearization_level = 0  # the linear relaxation of a job shop is slow and weak
    settings.use_strong_propagation_in_disjunctive = True  # proves sums many times sooner
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    status = solver.solve(model)

    best, bound = given, lower_bound(instance)
    if status in (cp.OPTIMAL, cp.FEASIBLE):
        found = solution_from_starts(instance, list(map(solver.value, starts)))
        best = found if found.value < given.value else given
        bound = max(bound, solver.response_proto.inner_objective_lower_bound)
    optimal = status == cp.OPTIMAL or best.value == bound
    return replace(best, optimal=optimal, bound=best.value if optimal else bound)


def _model(cp: ModuleType, instance: JobShopInstance, given: Solution) -> tuple[Any, list[Any]]:
    """The model, and each operation's start. The given solution is its hint and its ceiling."""
    model, p = cp.CpModel(), instance.p.tolist()
    start, finish = (times.tolist() for times in timetable(instance, given.sequence))

    def variable(low: int, high: int, hint: int) -> Any:
        made = model.new_int_var(low, high, "")
        model.add_hint(made, hint)
        return made

    horizon = int(instance.r.max()) + sum(p)
    releases = instance.r[instance.job].tolist()
    starts = [variable(r, horizon, hint) for r, hint in zip(releases, start, strict=True)]
    for k in np.flatnonzero(np.diff(instance.job) == 0).tolist():
        model.add(starts[k + 1] >= starts[k] + p[k])
    for machine in range(instance.machines):
        here = np.flatnonzero(instance.machine == machine).tolist()
        model.add_no_overlap([model.new_fixed_size_interval_var(starts[k], p[k], "") for k in here])

    value, lasts = int(given.value), (instance.first[1:] - 1).tolist()
    if instance.objective == "makespan":
        makespan = variable(0, value, value)
        model.add_max_equality(makespan, [starts[k] + p[k] for k in lasts])
        model.minimize(makespan)
        return model, starts
    costs = []
    for k, d, w in zip(lasts, instance.due.tolist(), instance.w.tolist(), strict=True):
        if w:
            late = variable(0, value // w, max(0, finish[k] - d))
            model.add_max_equality(late, [0, starts[k] + p[k] - d])
            costs.append(w * late)
    model.minimize(cp.LinearExpr.sum(costs))
    return model, starts
