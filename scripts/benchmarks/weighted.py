"""The default method on OR-Library's weighted instances, with a limit of 2 s for each."""

import argparse
import time
from statistics import mean

from scripts.benchmarks._public import orlib
from solvers.single.auto import solve_auto, warm_up_auto

TIME_LIMIT = 2


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    print("| n | instances | optimum reached | below it | proved | mean s | worst s |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    for n in (40, 50, 100):
        cases = orlib(options.data, n)[:: 10 if options.quick else 1]
        gaps, seconds, proved = [], [], 0
        for instance, optimum in cases:
            warm_up_auto(instance)
            started = time.perf_counter()
            _, solution = solve_auto(instance, TIME_LIMIT, seed=0)
            seconds.append(time.perf_counter() - started)
            gaps.append(solution.value - optimum)
            proved += solution.optimal
        print(
            f"| {n} | {len(cases)} | {gaps.count(0)} | {sum(gap < 0 for gap in gaps)} | {proved} "
            f"| {mean(seconds):.2f} | {max(seconds):.2f} |",
            flush=True,
        )
