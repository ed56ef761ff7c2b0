"""Look-ahead with one machine's rules, on the Delft instances."""

import argparse
import time

import numpy as np

from scripts.benchmarks._public import Cases, delft
from sweep.methods.catalogue import make_method
from sweep.results.measures import measure

WIDTH = 5


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    print("| n | rule | lookahead | mean gap % | total gap % | mean s |")
    print("| ---: | --- | ---: | ---: | ---: | ---: |")
    for n in (100, 200, 500):
        cases = delft(options.data, n)[:: 10 if options.quick else 1]
        for width in 1, WIDTH:
            row(cases, "evolved", width)


def row(cases: Cases, name: str, width: int) -> None:
    method = make_method("single", name, {"lookahead": width})
    method.rehearse([cases[0][0]])
    started = time.process_time()
    values = np.array([method.solve(jobs, 0).value for jobs, _ in cases], float)
    seconds = (time.process_time() - started) / len(cases)
    gaps = measure(values, np.array([optimum for _, optimum in cases], float))
    print(
        f"| {cases[0][0].n} | {name} | {width} | {gaps.mrdo:.3f} | {gaps.total_gap:.3f} "
        f"| {seconds:.3f} |",
        flush=True,
    )
