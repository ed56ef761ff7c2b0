"""Static job shops: one pass of each rule, with and without look-ahead."""

import argparse
import time

import numpy as np
from more_itertools import map_reduce

from scripts.benchmarks._public import job_shops, weighted_job_shops
from sweep.methods.catalogue import make_method

_LOOKAHEAD = 3


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("Skipped: this needs --data.")
        return
    _taillard(job_shops(options.data, "ta")[:: 5 if options.quick else 1])
    _weighted_tardiness(weighted_job_shops(options.data))


def _methods(rules: str, sample):
    methods = {name: (name, {}) for name in [*rules.split(), "evolved"]}
    methods[f"evolved, lookahead={_LOOKAHEAD}"] = "evolved", {"lookahead": _LOOKAHEAD}
    for label, (name, settings) in methods.items():
        method = make_method("jobshop", name, settings)
        method.solve(sample, 0)
        yield label, method


def _taillard(cases) -> None:
    sizes = map_reduce(range(len(cases)), lambda i: f"{cases[i][0].n}×{cases[i][0].machines}")
    print(f"Mean % above the best known makespan, on {len(cases)} of Taillard's instances:\n")
    print(f"| rule | {' | '.join(sizes)} | all | ms an instance |\n| --- |" + " ---: |" * 10)
    for label, method in _methods("spt mwkr mopnr fdd_mwkr", cases[0][0]):
        started = time.process_time()
        gaps = np.array([100 * (method.solve(shop, 0).value / best - 1) for shop, best in cases])
        each = 1e3 * (time.process_time() - started) / len(cases)
        means = " | ".join(f"{gaps[indices].mean():.1f}" for indices in sizes.values())
        print(f"| {label} | {means} | {gaps.mean():.2f} | {each:.1f} |", flush=True)


def _weighted_tardiness(by_factor) -> None:
    print("\nSummed weighted tardiness on Singer and Pinedo's 22 instances, by due-date factor:\n")
    print(f"| rule | {' | '.join(map(str, by_factor))} |\n| --- |" + " ---: |" * len(by_factor))
    for label, method in _methods("edd wmdd wcr_spt watc wcovert", by_factor[1.5][0]):
        sums = (sum(method.solve(shop, 0).value for shop in shops) for shops in by_factor.values())
        print(f"| {label} | {' | '.join(f'{total:,}' for total in sums)} |")
