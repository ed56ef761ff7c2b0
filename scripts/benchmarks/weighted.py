"""The default method on OR-Library's weighted instances, with a limit of 2 s for each."""

import argparse
import time
from statistics import mean

from solvers.auto import solve_auto, warm_up_auto
from solvers.files import read_instances

TIME_LIMIT = 2
OPTIMA = {40: "wtopt40.txt", 50: "wtopt50.txt", 100: "wtbest100b.txt"}


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    folder = options.data / "orlib"
    print("| n | instances | optimum reached | below it | proved | mean s | worst s |")
    print("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    for n, optima_file in OPTIMA.items():
        instances = read_instances(folder / f"wt{n}.txt", format="orlib", jobs=n)
        optima = map(int, (folder / optima_file).read_text().split())
        cases = list(zip(instances, optima, strict=True))[:: 10 if options.quick else 1]
        gaps, seconds, proved = [], [], 0
        for instance, optimum in cases:
            warm_up_auto(instance)
            started = time.perf_counter()
            _, solution = solve_auto(instance, TIME_LIMIT, seed=0)
            seconds.append(time.perf_counter() - started)
            gaps.append(solution.total_tardiness - optimum)
            proved += solution.optimal
        print(
            f"| {n} | {len(cases)} | {gaps.count(0)} | {sum(gap < 0 for gap in gaps)} | {proved} "
            f"| {mean(seconds):.2f} | {max(seconds):.2f} |",
            flush=True,
        )
