"""Good first policies: lists with a rule for each step of Giffler and Thompson's algorithm."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.core.clock import seconds_left
from solvers.jobshop.dispatching.passes import PAUSED, floor_of
from solvers.jobshop.dispatching.rules import RULES, hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.instance import JobShopInstance


def greedy_policies(
    instance: JobShopInstance, rules: Sequence[str], count: int, budget: int, deadline: float
) -> tuple[list[list[str]], int]:
    """Each of the best `count` rules takes all steps, and then each step in turn gets the rule that
    does best there. Returns the policies, and how many passes they took: about `budget` at most."""
    floor, given = floor_of(instance, active=True, foresight=True), hand_made(instance, rules)
    genes = np.empty(instance.operations, np.int64)
    policy, passes, policies = given._replace(rules=genes), 0, []

    def value_with(rule: int, steps: int | slice) -> float:
        nonlocal passes
        genes[steps], passes = rule, passes + 1
        return policy.follow(floor, BEGIN, math.inf)

    numbers = list(dict.fromkeys(given.rules.tolist()))
    for base in sorted(numbers, key=lambda rule: value_with(rule, slice(None)))[:count]:
        genes[:], step = base, 0
        # A pause skips the steps that offer no choice.
        while passes < budget and seconds_left(deadline):
            if policy.follow(floor, BEGIN, step) != PAUSED:
                break
            step = int(floor.state[0]["placed"])
            values = {rule: value_with(rule, step) for rule in dict.fromkeys([base, *numbers])}
            genes[step], step = min(values, key=values.__getitem__), step + 1
        policies.append([RULES[rule] for rule in genes])
    return policies, passes
