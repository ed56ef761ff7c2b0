"""Node evaluations a second of dynamic rules, beside a plain compiled stack interpreter."""

import argparse
import re
import time

import numba
import numpy as np

from gp.problems.single.dynamic import DynamicEvaluator, dynamic_evaluator
from gp.problems.single.terminals import DYNAMIC_TERMINALS
from gp.programs.evolving import evolve
from gp.trees.genome import Alphabet
from scripts.benchmarks._gp import default_parameters
from scripts.benchmarks._plain_dynamic import TERMINALS, plain_cost
from solvers.core.spans import spans
from solvers.single.generator import Point, generate

_dynamic_costs = DynamicEvaluator.costs


@numba.njit
def _costs(evaluator, genome, chosen, costs):
    _dynamic_costs(spans(evaluator), spans(genome), 0, len(genome), spans(chosen), spans(costs))


def _instances(n: int, copies: int):
    points = [Point(n, T, R) for T in (0.4, 0.6) for R in (0.2, 0.6)]
    return [generate(point, seed, "train") for point in points for seed in range(copies)]


def _rates(programs, instances) -> tuple[float, float]:
    """Nodes of the tree times jobs scored, per second: ours, and the plain interpreter's."""
    nodes = [node for x in programs for node in x.nodes]
    alphabet = Alphabet(DYNAMIC_TERMINALS, nodes, max(x.size for x in programs))
    evaluator = dynamic_evaluator(alphabet, instances)
    genomes, chosen = [alphabet.encode(x.nodes) for x in programs], np.arange(len(instances))
    ours = np.empty((len(programs), len(instances)))
    started = time.process_time()
    for genome, costs in zip(genomes, ours, strict=True):
        _costs(evaluator, genome, chosen, costs)
    halfway = time.process_time()
    plain = [[plain_cost(program, jobs) for jobs in instances] for program in programs]
    ended = time.process_time()
    if ours.tolist() != plain:
        raise AssertionError("the two interpreters gave different schedules")
    nodes = sum(x.size for x in programs) * sum(jobs.n * (jobs.n + 1) // 2 for jobs in instances)
    return nodes / (halfway - started), nodes / (ended - halfway)


def _arithmetic() -> str:
    """Counts the vector and the scalar divisions in the machine code, on x86 or ARM."""
    assembly = _costs.inspect_asm(_costs.signatures[0])
    vector = len(re.findall(r"divpd|fdiv(?:\.2d|\s+v)", assembly))
    scalar = len(re.findall(r"divsd|fdiv\s+d", assembly))
    packed = len(re.findall(r"(?:add|sub|mul|min|max)(?:pd|\.2d|\s+v\d+\.2d)", assembly))
    return (
        f"The kernel's machine code has {vector} vector and {scalar} scalar divisions, "
        f"and {packed} vector instructions for + - * min max."
    )


def main(options: argparse.Namespace) -> None:
    parameters = default_parameters(
        "dynamic", population_size=200, generations=30, terminals=[*TERMINALS, "const"]
    )
    runs = [evolve("dynamic", parameters, _instances(30, 3), seed) for seed in range(8)]
    programs = [program for run in runs for program, _ in run.front[-3:]]
    _rates(programs, _instances(10, 1))
    size = sum(program.size for program in programs) / len(programs)
    print(f"{len(programs)} evolved rules of {size:.0f} nodes on average. {_arithmetic()}\n")
    print("| n | million nodes a second | plain interpreter | times faster |")
    print("| ---: | ---: | ---: | ---: |")
    for n, copies in (50, 40), (100, 16), (200, 4), (500, 1):
        ours, plain = _rates(
            programs, _instances(n, max(1, copies // 4) if options.quick else copies)
        )
        print(f"| {n} | {ours / 1e6:,.0f} | {plain / 1e6:,.0f} | {ours / plain:.1f} |", flush=True)
