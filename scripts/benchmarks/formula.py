"""Study 3 at the paper's settings on SETVAR3, beside DEAP with NumPy-vectorised fitness."""

import argparse
from statistics import mean

from gp.programs.evolving import evolve
from scripts.benchmarks._deap import run_formula
from scripts.benchmarks._gp import default_parameters, race
from solvers.single.generator import generate
from solvers.single.problem_sets import PROBLEM_SETS


def main(options: argparse.Namespace) -> None:
    parameters = default_parameters("formula")
    train = [generate(point, 0, "train") for point in PROBLEM_SETS["setvar3"]]

    def ours(seed: int) -> tuple[float, float]:
        history = evolve("formula", parameters, train, seed).history
        return history["best_so_far"][-1], mean(history["mean_size"])

    def deap(batched: bool):
        return lambda seed: run_formula(parameters, train, seed, batched)

    # Program sizes, and so times, differ threefold between seeds.
    rounds = 2 if options.quick else 24
    race(
        "training tardiness ± s.e.",
        rounds,
        [
            ("tardy-sweep", ours, 10),
            ("DEAP, NumPy over each instance", deap(batched=False), 1),
            ("DEAP, NumPy over all instances at once", deap(batched=True), 1),
        ],
    )
