"""The parallel shop's shipped rules beside the hand-made ones, each as a single pass."""

import argparse
import itertools
import math
import time

import numpy as np

from gp.programs.shipped import evolved_solution
from scripts.benchmarks._public import cicirello, pessoa
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES, AtcScales, dispatch
from solvers.single.generator import Point
from sweep.methods.catalogue import make_method
from sweep.results.statistics import compare

MACHINES = (1, 2, 3, 5, 10)
_SLACK_K, _SETUP_K, _WAIT_K = (0.5, 1, 2, 4, 8), (0.1, 0.2, 0.4, 0.8, 1.6), (0.05, 0.15, 0.4, 1)
_CHOICES = [
    *((rule, AtcScales()) for rule in RULES),
    *(("atc", AtcScales(k)) for k in _SLACK_K),
    *(("atcs", AtcScales(*k)) for k in itertools.product(_SLACK_K, _SETUP_K)),
    *(("atcsr", AtcScales(*k)) for k in itertools.product(_SLACK_K, _SETUP_K, _WAIT_K)),
]


def main(options: argparse.Namespace) -> None:
    generated("tardiness", replications=2)
    for objective in "flowtime", "makespan":
        generated(objective, replications=1)
    speed()
    if not options.data:
        print("The public instances need --data.")
        return
    public(options)


def public(options: argparse.Namespace) -> None:
    names = ["edd", "wspt", "wmdd", "atc", "atcs", "evolved"]
    shop = "parallel"
    methods = {name: make_method(shop, name, {}) for name in names}
    methods["evolved, lookahead 5"] = make_method(shop, "evolved", {"lookahead": 5})
    print(f"| total gap % | {' | '.join(methods)} |\n| --- |{' ---: |' * len(methods)}")
    thirds = {
        f"Cicirello, {name}": slice(40 * k, 40 * k + 40)
        for k, name in enumerate(("loose", "moderate", "tight"))
    }
    for cases, groups in (
        (cicirello(options.data), thirds | {"Cicirello, all": slice(None)}),
        (pessoa(options.data), {"Pessoa": slice(None)}),
    ):
        best = np.array([value for _, value in cases])
        values = np.array(
            [[each.solve(jobs, 0).value for each in methods.values()] for jobs, _ in cases]
        )
        for name, part in groups.items():
            gaps = 100 * (values[part].sum(axis=0) / best[part].sum() - 1)
            print(f"| {name} | {' | '.join(f'{gap:.2f}' for gap in gaps)} |", flush=True)


def generated(objective: str, replications: int) -> None:
    """For each number of machines, the rival is the best rule and k on validation instances."""
    print(f"| {objective} | rival | evolved's total % | wins | losses | Wilcoxon's p |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    ours, theirs = [], []
    for machines in MACHINES:
        tuning = _instances(machines, objective, "validation", 1)
        rule, k = min(_CHOICES, key=lambda it: sum(_values(tuning, *it)))
        instances = _instances(machines, objective, "test", replications)
        ours.append([evolved_solution(jobs, math.inf).value for jobs in instances])
        theirs.append(_values(instances, rule, k))
        rival = " ".join([rule, *(str(value) for value in k if value)])
        _row(f"{machines} machines | {rival}", ours[-1], theirs[-1])
    _row("all | ", np.ravel(ours), np.ravel(theirs))
    print()


def speed() -> None:
    print("| 10,000 jobs on 20 machines, s | atcsr | evolved |\n| --- | ---: | ---: |")
    shop, point = "parallel", Point(10_000, 0.6, 0.6)
    floors = {"plain": ShopFactors(20), "50 families": ShopFactors(20, 0, 0.5, 50)}
    for name, floor in (floors | {"and release dates": ShopFactors(20, 0.7, 0.5, 50)}).items():
        jobs, seconds = generate(point, 0, floor=floor), []
        for method in (make_method(shop, each, {}) for each in ("atcsr", "evolved")):
            method.rehearse([jobs])
            started = time.process_time()
            method.solve(jobs, 0)
            seconds.append(f"{time.process_time() - started:.2f}")
        print(f"| {name} | {' | '.join(seconds)} |", flush=True)
    print()


def _instances(machines: int, objective: str, split: str, count: int) -> list[ParallelInstance]:
    """The shipped rules were trained with another seed and on other sizes."""
    classes = itertools.product((0.4, 0.6, 0.8), (0.3, 0.8), (0.3, 0.6, 0.9), (0.25, 0.75), (0, 6))
    return [
        generate(
            Point(60, T, R), 0, split, k, floor=ShopFactors(machines, *rest), objective=objective
        )
        for T, R, *rest in classes
        if objective == "tardiness" or R < 0.5
        for k in range(1, count + 1)
    ]


def _values(instances: list[ParallelInstance], rule: str, k: AtcScales) -> list[float]:
    return [dispatch(jobs, rule, k=k).value for jobs in instances]


def _row(name: str, ours: list[float], theirs: list[float]) -> None:
    test = compare(ours, theirs)
    change = 100 * (sum(ours) / sum(theirs) - 1)
    print(f"| {name} | {change:+.1f} | {test.better} | {test.worse} | {test.wilcoxon_p:.0e} |")
