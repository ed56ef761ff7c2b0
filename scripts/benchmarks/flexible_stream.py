"""The dynamic flexible job shop on MTGP's test jobs: hand-made, shipped and fresh rules.

`discover` trains on streams of our own, and meets the test jobs only afterwards.
"""

import argparse
import itertools
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from gp.problems.jobshop.simulators import Scheme, priority_rule
from gp.programs.program import Program
from gp.programs.shipped import evolved_rule
from scripts.benchmarks._mtgp import LOADS, OBJECTIVES, mean_value
from scripts.benchmarks.discover import one_run
from solvers.jobshop.dispatching.rules import hand_made
from solvers.jobshop.flexible_stream import FlexibleScenario, replicate
from sweep.config.request import Request
from sweep.planning.plan import make_plan

THEIR_TERMINALS = "discover.terminals=[NIQ,WIQ,MWT,PT,NPT,OWT,WKR,NOR,W,TIS]"


def main(options: argparse.Namespace) -> None:
    if not options.data:
        print("The test jobs need --data.")
        return
    columns = [f"{goal} {load}" for goal in ("F", "WT") for load in LOADS]
    print(f"| order | rules | {' | '.join(columns)} |\n| --- | --- |{' ---: |' * len(columns)}")
    for convention in "mtgp", "ours":
        shops = scenarios(convention)
        for routing in "wiq", "end":
            values = (by_hand(options.data, shop, routing) for shop in shops)
            _row(convention, f"routing={routing}, with SPT or WATC", values)
    shipped = (value_of(options.data, it, evolved_rule(replicate(it, 0))) for it in shops)
    _row("ours", "evolved", shipped)
    for name, runs, words in (
        ("discover", 3, []),
        ("with their ten terminals", 1, [THEIR_TERMINALS]),
    ):
        found = [discovered(options.data, shop, runs, words) for shop in scenarios("mtgp")]
        _row("mtgp", f"{name}, median of {runs}", (np.median(each[:, 0]) for each in found))
        _row("mtgp", "seconds of the longest run", (each[:, 1].max() for each in found))


def scenarios(convention: str) -> list[FlexibleScenario]:
    return [
        FlexibleScenario(utilisation=load, objective=objective, convention=convention)
        for objective, load in itertools.product(OBJECTIVES, LOADS)
    ]


def by_hand(data: Path, shop: FlexibleScenario, routing: str) -> float:
    rule = "spt" if shop.objective == "flowtime" else "watc"
    return mean_value(data, shop, lambda stream: hand_made(stream, [rule]), routing)


def value_of(data: Path, shop: FlexibleScenario, program: Program) -> float:
    rule = priority_rule(*program.encoded(), [replicate(shop, 0)], Scheme(routing="rule"))
    return mean_value(data, shop, lambda _: rule)


def discovered(data: Path, shop: FlexibleScenario, runs: int, words: list[str]) -> np.ndarray:
    """The value and the seconds of each run."""
    keys = "utilisation", "objective", "convention"
    words = [*words, *(f"problem.{key}={getattr(shop, key)}" for key in keys), f"runs={runs}"]
    cell = make_plan(
        Request.of(["method=discover", "problem=dynamic_flexible_shop", *words])
    ).cells[0]
    found = [one_run(cell, run.task.seed) for run in cell.runs()]
    return np.array([(value_of(data, shop, each.best), each.seconds) for each in found])


def _row(convention: str, name: str, values: Iterable[float]) -> None:
    print(f"| {convention} | {name} | {' | '.join(f'{it:.2f}' for it in values)} |", flush=True)
