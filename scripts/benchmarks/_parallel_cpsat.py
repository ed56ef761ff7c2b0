"""Weighted tardiness in the parallel shop as a model for CP-SAT."""

import itertools

import numpy as np

from solvers.core.model import Solution
from solvers.jobshop.search.cpsat import library
from solvers.parallel.instance import IDLE, ParallelInstance
from solvers.parallel.schedule import solution_of, timetable


def solve_cpsat(jobs: ParallelInstance, hint: Solution, seconds: float) -> Solution:
    """One worker starts from our own first schedule. Building the model is not timed.

    The machines are one shared resource. With set-ups, they are also routes through the jobs.
    """
    cp, n, given = library(), jobs.n, timetable(jobs, hint)
    model, p = cp.CpModel(), jobs.p.tolist()
    starts = [model.new_int_var(int(release), jobs.horizon, "") for release in jobs.r]
    late = [model.new_int_var(0, jobs.horizon, "") for _ in range(n)]
    runs = [model.new_fixed_size_interval_var(starts[j], p[j], "") for j in range(n)]
    for j in range(n):
        model.add(late[j] >= starts[j] + p[j] - int(jobs.d[j]))
        model.add_hint(starts[j], int(given.start[j]))
        model.add_hint(late[j], max(0, int(given.finish[j] - jobs.d[j])))
    if jobs.machines == 1:
        model.add_no_overlap(runs)
    else:
        model.add_cumulative(runs, [1] * n, jobs.machines)
    arcs = _add_routes(model, jobs, starts, hint) if jobs.has_setups else {}
    model.minimize(sum(int(w) * each for w, each in zip(jobs.w, late, strict=True)))

    solver = cp.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    # Without these two, presolve takes all the time on the longer lists.
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    status = solver.solve(model)
    if status not in (cp.OPTIMAL, cp.FEASIBLE):
        return solution_of(jobs, hint.sequence, hint.machines)
    order, machines = np.argsort([solver.value(start) for start in starts]), None
    if arcs:
        before = {j: i for (i, j), arc in arcs.items() if solver.value(arc)}
        machines, fresh = np.zeros(n, np.int64), itertools.count()
        for j in order:
            machines[j] = next(fresh) if before[j] == IDLE else machines[before[j]]
    found = solution_of(jobs, order, machines, optimal=status == cp.OPTIMAL)
    return found if found.value <= hint.value else solution_of(jobs, hint.sequence, hint.machines)


def _add_routes(model, jobs: ParallelInstance, starts: list, hint: Solution) -> dict:
    lines = (hint.sequence[hint.machines[hint.sequence] == m] for m in range(jobs.machines))
    used = {pair for line in lines for pair in itertools.pairwise([IDLE, *line, IDLE])}
    arcs = {pair: model.new_bool_var("") for pair in itertools.permutations(range(IDLE, jobs.n), 2)}
    for (i, j), arc in arcs.items():
        model.add_hint(arc, (i, j) in used)
        if j != IDLE:
            row = IDLE if i == IDLE else jobs.family[i]
            setup = int(jobs.setups[row, jobs.family[j]] + jobs.own_setup[j])
            free = 0 if i == IDLE else starts[i] + int(jobs.p[i])
            model.add(starts[j] >= free + setup).only_enforce_if(arc)
    add = model.add_circuit if jobs.machines == 1 else model.add_multiple_circuit
    add([(i + 1, j + 1, arc) for (i, j), arc in arcs.items()])
    model.add(sum(arcs[IDLE, j] for j in range(jobs.n)) <= jobs.machines)
    return arcs
