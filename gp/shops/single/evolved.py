"""The best rules that we have evolved. The experiment of the same name regenerates each."""

import math
from functools import cache, partial
from pathlib import Path

from gp.trees.program import Program
from gp.trees.storage import load_program
from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.schedule import total_tardiness

SHIPPED = {
    name: Path(__file__).with_name("shipped") / f"{name}.json"
    for name in ("evolved", "evolved_weighted")
}


def shipped_file(weighted: bool) -> Path:
    return SHIPPED["evolved_weighted" if weighted else "evolved"]


@cache
def evolved_rule(weighted: bool) -> Program:
    return load_program(str(shipped_file(weighted)))


def evolved_sequence(instance: SingleInstance, deadline: float) -> Ints:
    rule = evolved_rule(instance.weighted)
    if deadline == math.inf:
        return rule.sequence(instance)
    # A pass that is cut short can be far worse than this much quicker one.
    fallback = dispatch_order(instance, "wmdd", deadline)
    sequence = rule.sequence(instance, deadline)
    if seconds_left(deadline):
        return sequence
    return min(sequence, fallback, key=partial(total_tardiness, instance))
