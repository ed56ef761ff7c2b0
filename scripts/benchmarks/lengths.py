"""The shipped rules beside the best hand-made ones, on generated lists from 15 jobs to 10,000."""

import argparse
from collections.abc import Sequence
from typing import Any

from gp.programs.shipped import evolved_rule
from scripts.benchmarks._gp import generated
from sweep.methods.catalogue import baseline_methods

LENGTHS = {15: 400, 50: 200, 150: 100, 500: 40, 2000: 12, 10_000: 4}  # with how many instances
_TIGHTNESS = "problem.T=[0.3,0.5,0.7,0.9] problem.R=[0.2,0.6,1.0]"
_FAMILIES = f"problem=grid {_TIGHTNESS} problem.times=[uniform,lognormal,bimodal,steps]"
_FAMILIES += " problem.due_dates=[range,weekly,shared]"
_PLAIN = f"problem=parallel {_TIGHTNESS} problem.release_spread=0 problem.setup_severity=0"
_BUSY = "problem=parallel problem.machines=[1,2,5,10] problem.setup_severity=[0,0.3,1]"
_BUSY += " problem.families=[5,30] problem.release_spread=[0,0.7]"
_SHOP = "problem=job_shop problem.machines=10"
_LATE = f"{_SHOP} problem.objective=tardiness problem.weighted=true problem.due_factor=[1.5,4]"
_FLOW = f"{_SHOP} problem.objective=flowtime problem.weighted=true"
_ONE_BY_ONE = "problem.release_spread=[0.5,1.0,1.15]"
CASES = {
    "one machine": _FAMILIES,
    "one machine, weights": f"{_FAMILIES} problem.weights=[uniform,classes]",
    "set-ups by job": "problem=setups",
    "set-ups by family": "problem=setups problem.families=[5,30]",
    "identical machines": _PLAIN,
    "with set-ups and releases": _BUSY,
    "the same, flow time": f"{_BUSY} problem.objective=flowtime",
    "the same, makespan": f"{_BUSY} problem.objective=makespan",
    "job shop, makespan": _SHOP,
    "job shop, tardiness": _LATE,
    "job shop, flow time": _FLOW,
    "released one by one, tardiness": f"{_LATE} {_ONE_BY_ONE}",
    "released one by one, flow time": f"{_FLOW} {_ONE_BY_ONE}",
    "set-ups by family, few late": "problem=setups problem.families=[5,30] problem.T=0.3",
}
_LONGEST_WITH_A_TABLE_BY_JOB = 2000


def main(options: argparse.Namespace) -> None:
    lengths = [n for n in LENGTHS if n <= 500 or not options.quick]
    print(f"| cost over the best hand-made rule's, % | {' | '.join(f'{n:,}' for n in lengths)} |")
    print(f"| --- |{' ---: |' * len(lengths)}")
    for name in CASES:
        figures = []
        for n in lengths:
            instances = lists(name, n)
            ours = sum(evolved_rule(each).solve(each).value for each in instances)
            figures.append(f"{100 * (ours / hand_made(instances) - 1):+.1f}" if instances else "")
        print(f"| {name} | {' | '.join(figures)} |", flush=True)


def lists(case: str, n: int, split: str = "test") -> list[Any]:
    if case == "set-ups by job" and n > _LONGEST_WITH_A_TABLE_BY_JOB:
        return []
    return generated(f"{CASES[case]} problem.n={n}", LENGTHS[n], split)


def hand_made(instances: Sequence[Any]) -> float:
    """The least total of any baseline."""
    rules = baseline_methods(instances[0])
    return min(sum(rule.solve(each, 0).value for each in instances) for rule in rules)
