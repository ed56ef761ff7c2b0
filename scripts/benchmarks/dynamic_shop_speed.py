"""A run of GPJSS's size, beside DEAP over a Python simulation and a plain Numba interpreter.

The peers would take hours, so they are timed on a random sample of the trees that our run scored,
each on its generation's jobs. Their time to breed is left out, which favours them.
"""

import argparse
import math
import random
import time
from statistics import mean, stdev
from unittest.mock import patch

import numpy as np
import psutil

from gp.problems.jobshop.simulators import RuleSimulator
from gp.programs.evolving import check
from gp.programs.program import Program
from scripts.benchmarks._plain_shop import deap_value, numba_value
from solvers.jobshop.dispatching.passes import floor_of
from sweep.config.request import Request
from sweep.planning.plan import make_plan


def main(options: argparse.Namespace) -> None:
    (cell,) = make_plan(
        Request.of(["experiment=gpjss", *["gp.generations=5"] * options.quick])
    ).cells
    method, splits, size = cell.method, cell.splits, cell.method.parameters.population_size
    method.rehearse(splits.train)
    genomes, megabytes, behaviour = [], [], RuleSimulator.behaviour

    def noted(simulator, genome):
        if len(genomes) % size == 0:
            megabytes.append(psutil.Process().memory_info().rss / 2**20)
        genomes.append(genome.tobytes())
        return behaviour(simulator, genome)

    with patch.object(RuleSimulator, "behaviour", noted):
        started = time.process_time()
        run = method.train(splits.train, 0, splits.validation)
        seconds = time.process_time() - started
    print(
        f"{run.evaluations:,} trees of {mean(run.history['mean_size']):.0f} nodes on average. The "
        f"winner has a weighted tardiness of {mean(run.program.values(splits.test)):.1f} on "
        f"{len(splits.test)} test streams. MB in use at every tenth generation: "
        f"{', '.join(f'{each:.0f}' for each in megabytes[::10])}.\n"
    )
    alphabet = check("dynamic", method.parameters, splits.train).alphabet
    sample = []
    for index in random.Random(0).sample(range(len(genomes)), 20 if options.quick else 150):
        nodes = alphabet.decode(np.frombuffer(genomes[index], np.int32))
        sample.append((Program("jobshop", nodes), splits.train[index // size]))

    print("| implementation | trees timed | ms a tree | minutes a run | times ours |")
    print("| --- | ---: | ---: | ---: | ---: |")
    print(f"| ours | all | {1e3 * seconds / len(genomes):.1f} | {seconds / 60:.1f} | 1 |")
    _peers(sample, len(genomes), seconds)


def _peers(sample, trees: int, our_seconds: float) -> None:
    numba_value(sample[0][0], sample[0][1].shortened(10).orders())
    expected = {}
    for name, value, count in (
        ("ours, with every tree simulated in full", None, len(sample)),
        ("plain Numba interpreter", numba_value, len(sample)),
        ("DEAP, Python simulation", deap_value, len(sample) // 10),
    ):
        times = []
        for index, (program, stream) in enumerate(sample[:count]):
            orders = floor_of(stream).orders
            started = time.process_time()
            found = value(program, orders) if value else program.solve(stream).value
            times.append(time.process_time() - started)
            if not math.isclose(found, expected.setdefault(index, found)):
                raise AssertionError(f"{name} gives {found}, not {expected[index]}: {program.text}")
        run, error = mean(times) * trees, stdev(times) / count**0.5
        print(
            f"| {name} | {count} | {1e3 * mean(times):.0f} ± {1e3 * error:.0f} | {run / 60:.0f} "
            f"| {run / our_seconds:.0f} |",
            flush=True,
        )
