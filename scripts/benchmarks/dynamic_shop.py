"""The shipped and the hand-made rules in dynamic shops, on streams that no rule was trained on."""

import argparse

import numpy as np

from gp.problems import problem_of
from gp.programs.shipped import evolved_rule
from solvers.jobshop.dispatching.rules import dispatch
from solvers.jobshop.dynamic import Scenario, replicate

# Each with its number of streams.
_SCENARIOS = [
    *((Scenario(10, load), 200) for load in (0.85, 0.95)),
    *((Scenario(machines, load), 20) for machines in (5, 20) for load in (0.85, 0.95)),
    (Scenario(10, 0.75, 3.0), 20),
    (Scenario(10, 0.9, 2.0, (10, 10)), 10),
    *(
        (Scenario(10, load, objective=objective), 20)
        for objective in ("tardiness", "flowtime", "weighted_flowtime")
        for load in (0.85, 0.95)
    ),
]
# Rules that trail far behind on this many streams are not run on the others.
_HEAT, _FAR = 10, 1.25


def main(options: argparse.Namespace) -> None:
    print(
        "| objective | machines | load | due factor | operations | streams | best hand-made |",
        end="",
    )
    print(" evolved | % lower | streams won |\n| --- |" + " ---: |" * 9)
    for shop, count in _SCENARIOS:
        streams = [replicate(shop, 0, "test", k + 1) for k in range(3 if options.quick else count)]
        values, evolved = {rule: [] for rule in problem_of(streams[0]).baselines(streams[0])}, []
        for done, stream in enumerate(streams):
            if done == _HEAT:
                least = min(map(sum, values.values()))
                values = {rule: own for rule, own in values.items() if sum(own) < _FAR * least}
            for rule, own in values.items():
                own.append(dispatch(stream, rule).value)
            evolved.append(evolved_rule(stream).solve(stream).value)
        best = min(values, key=lambda rule: sum(values[rule]))
        theirs, ours = np.array(values[best]), np.array(evolved)
        ratio = ours.mean() / theirs.mean()
        error = _error(ours - ratio * theirs) / theirs.mean()
        print(
            f"| {shop.objective} | {shop.machines} | {shop.utilisation} | {shop.due_factor:g} "
            f"| {'–'.join(map(str, dict.fromkeys(shop.route_lengths)))} | {len(streams)} "
            f"| {best} {theirs.mean():.1f} | {ours.mean():.1f} "
            f"| {100 - 100 * ratio:.1f} ± {100 * error:.1f} "
            f"| {(ours < theirs).sum()} |",
            flush=True,
        )


def _error(values) -> float:
    return values.std(ddof=1) / len(values) ** 0.5
