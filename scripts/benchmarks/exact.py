"""The exact solver on the Delft sets and on hard instances, and beside OR-Tools CP-SAT."""

import argparse
import math
import resource
import sys
import time
from statistics import mean

from ortools.sat.python import cp_model

from scripts.benchmarks._public import delft
from solvers.core.model import Solution
from solvers.single.auto import solve_exact
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1

HARD = (0.6, 0.2)
PEER_CLASSES = (HARD, (0.4, 0.6), (0.8, 0.8))


def main(options: argparse.Namespace) -> None:
    solve_exact(TABLE_1, None)
    print("| instances | count | proved | equal to the known optimum | mean s | worst s |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    if options.data:
        for n in (None, 100, 200, 500):
            cases = delft(options.data, n)[:: 10 if options.quick else 1]
            _print_row(f"Delft, n = {n or '5 to 100'}", cases)
    for n in (800,) if options.quick else (800, 1200):
        seeds = range(1 if options.quick else 3)
        cases = [(generate(Point(n, *HARD), seed), None) for seed in seeds]
        _print_row(f"n = {n}, T = {HARD[0]}, R = {HARD[1]}", cases)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        f"\nPeak memory of the process: {peak / (1e9 if sys.platform == 'darwin' else 1e6):.1f} GB"
    )
    _beside_cp_sat(time_limit=1 if options.quick else 10)


def _timed(instance: SingleInstance) -> tuple[Solution, float]:
    started = time.process_time()
    return solve_exact(instance, 300), time.process_time() - started


def _print_row(label: str, cases: list[tuple[SingleInstance, int | None]]) -> None:
    solutions, seconds = zip(*(_timed(instance) for instance, _ in cases), strict=True)
    optima = [optimum for _, optimum in cases]
    equal = sum(s.value == optimum for s, optimum in zip(solutions, optima, strict=True))
    proved, known = sum(s.optimal for s in solutions), "–" if None in optima else equal
    times = f"{mean(seconds):.4f} | {max(seconds):.3f}"
    print(f"| {label} | {len(cases)} | {proved} | {known} | {times} |", flush=True)


def _beside_cp_sat(time_limit: float) -> None:
    print(
        f"\n{len(PEER_CLASSES)} instances a size; CP-SAT has every core and {time_limit} s each.\n"
    )
    print("| n | ours: proved | ours: mean s | CP-SAT: proved | CP-SAT: mean s | CP-SAT: gap |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    for n in (15, 25, 50, 100):
        instances = [generate(Point(n, T, R), seed=0) for T, R in PEER_CLASSES]
        ours, our_seconds = zip(*map(_timed, instances), strict=True)
        values, proofs, seconds = zip(*(_cp_sat(i, time_limit) for i in instances), strict=True)
        gap = sum(values) / sum(solution.value for solution in ours) - 1
        print(
            f"| {n} | {sum(solution.optimal for solution in ours)} | {mean(our_seconds):.4f} "
            f"| {sum(proofs)} | {mean(seconds):.2f} | {gap:.1%} |",
            flush=True,
        )


def _cp_sat(instance: SingleInstance, time_limit: float) -> tuple[float, bool, float]:
    """The usual model, of intervals that may not overlap: value, whether proved, and seconds."""
    model, horizon = cp_model.CpModel(), int(instance.p.sum())
    intervals, tardiness = [], []
    for p, d in zip(instance.p.tolist(), instance.d.tolist(), strict=True):
        start = model.new_int_var(0, horizon - p, "")
        intervals.append(model.new_fixed_size_interval_var(start, p, ""))
        tardiness.append(model.new_int_var(0, max(0, horizon - d), ""))
        model.add(tardiness[-1] >= start + p - d)
    model.add_no_overlap(intervals)
    model.minimize(sum(tardiness))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    value = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return value, status == cp_model.OPTIMAL, solver.wall_time
