"""Static flexible job shops: rules in one pass and with look-ahead, and how a pass scales."""

import argparse
import resource
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from gp.programs.shipped import evolved_rule
from scripts.benchmarks import _public
from solvers.core.model import Solution
from solvers.jobshop.dispatching.rules import dispatch
from solvers.jobshop.flexible_generator import FlexibleSize, generate
from solvers.jobshop.instance import JobShopInstance
from sweep.methods.catalogue import baseline_methods

Sets = dict[str, list[tuple[JobShopInstance, int]]]
Solve = Callable[[JobShopInstance], Solution]

_OBJECTIVES = ("makespan", "tardiness", "flowtime")
_GENERATED = {
    "15 × 10": (FlexibleSize(15, 10), 0.0),
    "40 × 8, own times": (FlexibleSize(40, 8, 0.3, 1.0, due_factor=3), 0.0),
    "40 × 8, set-ups": (FlexibleSize(40, 8, 0.3, 0.5, 0.5, due_factor=3), 0.0),
    "300 × 10": (FlexibleSize(300, 10, 0.2, 0.5, due_factor=10), 0.0),
    "300 × 10, staggered, set-ups": (FlexibleSize(300, 10, 0.2, 0.5, 0.3, due_factor=2), 1.3),
}


def main(options: argparse.Namespace) -> None:
    _scaling()
    _generated(5 if options.quick else 20)
    if not options.data:
        print("The public instances need --data.")
        return
    sets = _public.flexible_shops(options.data)
    heading(sets, "rule", "ms an instance")
    for rule in "spt", "mopnr", "mwkr", "fdd_mwkr":
        row(sets, rule, partial(dispatch, rule=rule))
    row(sets, "evolved", _evolved)
    row(sets, "evolved, lookahead=5", partial(_evolved, lookahead=5))


def _evolved(shop: JobShopInstance, lookahead: int = 1) -> Solution:
    return evolved_rule(shop).solve(shop, lookahead=lookahead)


def heading(sets: Sets, first: str, last: str) -> None:
    print(f"\n| {first} | {' | '.join(sets)} | {last} |\n| --- |{' ---: |' * (len(sets) + 1)}")


def row(sets: Sets, name: str, solve: Solve) -> None:
    """The mean % above the best known makespan."""
    solve(next(iter(sets.values()))[0][0])
    started = time.process_time()
    gaps = [np.mean([solve(shop).value / best - 1 for shop, best in it]) for it in sets.values()]
    each = (time.process_time() - started) / sum(map(len, sets.values()))
    print(f"| {name} | {' | '.join(f'{100 * gap:.2f}' for gap in gaps)} | {1000 * each:.1f} |")


def _generated(count: int) -> None:
    print("\n% by which the shipped rule's total is below the best hand-made rule's.\n")
    print(f"| shops | {' | '.join(_OBJECTIVES)} |\n| --- |{' ---: |' * len(_OBJECTIVES)}")
    for name, (size, spread) in _GENERATED.items():
        cells = []
        for objective in _OBJECTIVES:
            draw = partial(generate, objective=objective, weighted=True, release_spread=spread)
            shops = [draw(size, 0, "test", k + 1) for k in range(count)]
            rules = baseline_methods(shops[0])
            best = min(sum(rule.solve(shop, 0).value for shop in shops) for rule in rules)
            cells.append(f"{100 * (1 - sum(_evolved(shop).value for shop in shops) / best):.1f}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _scaling() -> None:
    print("Seconds for the shipped rule's pass on 20 machines, with three options on average.\n")
    print("| objective | releases | 10,000 operations | 100,000 |\n| --- | --- | ---: | ---: |")
    for objective in _OBJECTIVES:
        for releases, spread in ("at once", 0.0), ("staggered", 1.2):
            draw = partial(generate, seed=0, objective=objective, release_spread=spread)
            _evolved(draw(FlexibleSize(2, 2)))
            seconds = []
            for n in 500, 5000:
                shop, started = draw(FlexibleSize(n, 20, 0.1)), time.process_time()
                _evolved(shop)
                seconds.append(f"{time.process_time() - started:.2f}")
            print(f"| {objective} | {releases} | {' | '.join(seconds)} |", flush=True)
    print(f"\nAt most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB.")
