"""Good first policies: lists with a rule for each step of Giffler and Thompson's algorithm."""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.clock import seconds_left
from solvers.jobshop.dispatching.passes import PAUSED, floor_of
from solvers.jobshop.dispatching.rules import RULES, hand_made
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.instance import JobShopInstance

_PASSES_PER_STEP = 0.8  # that one policy in the beam takes, about


class _Policy(NamedTuple):
    value: float
    genes: Ints
    open_from: int  # the steps before this one are settled, or offer no choice


def beam_policies(
    instance: JobShopInstance, rules: Sequence[str], budget: int, deadline: float
) -> tuple[list[list[str]], int]:
    """Find good policies by beam search. Return them, best first, and the passes taken.

    At first each rule takes all steps. Then, step by step, the best policies try the other rules
    there. The search takes about `budget` passes.
    """
    floor = floor_of(instance, active=True, foresight=True)
    given = hand_made(instance, list(dict.fromkeys(rules)))
    width, passes = max(1, int(budget / _PASSES_PER_STEP / instance.operations)), 0

    def judged(genes: Ints, open_from: int) -> _Policy:
        nonlocal passes
        passes += 1
        return _Policy(given._replace(rules=genes).follow(floor, BEGIN, math.inf), genes, open_from)

    def variants(policy: _Policy, step: int) -> Iterator[_Policy]:
        """Yield the policy, and a variant for each other job that a rule would start here."""
        if policy.open_from > step:
            yield policy
            return
        paused = given._replace(rules=policy.genes).follow(floor, BEGIN, step) == PAUSED
        decision = int(floor.state[0]["placed"]) if paused else instance.operations
        yield policy._replace(open_from=max(decision, step + 1))
        if decision == step:
            choices = given.choices(floor).tolist()
            others = dict(zip(choices, given.rules.tolist(), strict=True))
            del others[choices[given.rules.tolist().index(policy.genes[step])]]
            for rule in others.values():
                genes = policy.genes.copy()
                genes[step] = rule
                yield judged(genes, step + 1)

    def best(policies: Sequence[_Policy]) -> list[_Policy]:
        return heapq.nsmallest(width, policies, key=lambda policy: policy.value)

    beam = best([judged(np.full(instance.operations, rule), 0) for rule in given.rules])
    for step in range(instance.operations):
        if passes > 2 * budget or not seconds_left(deadline):
            break
        beam = best([variant for policy in beam for variant in variants(policy, step)])
    return [[RULES[rule] for rule in policy.genes] for policy in beam], passes
