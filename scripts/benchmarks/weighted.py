"""Proofs for OR-Library's and Tanaka's weighted instances, in seconds of one core."""

import argparse
import time
from statistics import mean

from scripts.benchmarks._public import orlib, tanaka
from solvers.single.auto import solve_exact, warm_up_auto

SETS = {40: orlib, 50: orlib, 100: orlib, 150: tanaka, 200: tanaka}


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    print("| n | instances | proved | equal to the known optimum | mean s | worst s |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: |")
    for n, read in SETS.items():
        cases = read(options.data, n)[:: 10 if options.quick else 1]
        seconds, proved, equal = [], 0, 0
        for instance, optimum in cases:
            warm_up_auto(instance)
            started = time.process_time()
            solution = solve_exact(instance, 300)
            seconds.append(time.process_time() - started)
            proved += solution.optimal
            equal += solution.value == optimum
        print(
            f"| {n} | {len(cases)} | {proved} | {equal} "
            f"| {mean(seconds):.2f} | {max(seconds):.1f} |",
            flush=True,
        )
