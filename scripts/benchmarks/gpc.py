"""GPC at the paper's settings on a 100-job instance, beside DEAP."""

import argparse
from statistics import mean

from gp.programs.evolving import evolve
from scripts.benchmarks._deap import run_gpc
from scripts.benchmarks._gp import default_parameters, race
from solvers.single.generator import Point, generate


def main(options: argparse.Namespace) -> None:
    parameters = default_parameters("gpc")
    instance = generate(Point(100, 0.6, 0.4), 0)

    def ours(seed: int) -> tuple[float, float]:
        history = evolve("policy", parameters, [instance], seed).history
        return history["best_so_far"][-1], mean(history["mean_size"])

    race(
        "tardiness ± s.e.",
        3 if options.quick else 24,
        [
            ("tardy-sweep", ours, 20),
            ("DEAP", lambda seed: run_gpc(parameters, instance, seed), 1),
        ],
    )
