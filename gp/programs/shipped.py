"""The rules that we ship. The experiment of the same name regenerates each."""

import math
from dataclasses import replace
from functools import cache

from gp.problems import problem_of
from gp.programs.program import Program
from gp.programs.storage import load_program, shipped_files
from solvers.core.errors import require
from solvers.core.model import Cut, Instance, Solution

# The values of the key `evolved`. `discover` found the rules of v3. Those of v2 were written by
# hand, and v1 differs from it only on one machine.
EDITIONS = ("v1", "v2", "v3")
NEWEST = EDITIONS[-1]
_load = cache(load_program)


def evolved_rule(instance: Instance, edition: str = NEWEST) -> Program:
    """Load the shipped rule that suits this instance."""
    require_evolved_rule(instance)
    return _load(str(shipped_files()[shipped_name(instance, edition)]))


def has_evolved_rule(instance: Instance) -> bool:
    """Whether a rule is shipped for the instance's shop and objective."""
    return shipped_name(instance, NEWEST) in shipped_files()


def require_evolved_rule(instance: Instance) -> None:
    """Refuse an objective for which no rule is shipped."""
    require(
        has_evolved_rule(instance),
        f"{instance.name}: evolved has no rule for the objective {instance.objective}; "
        "train one with the method discover, or use a hand-made rule",
    )


def shipped_name(instance: Instance, edition: str) -> str:
    """Name the shipped rule of this edition that suits the instance."""
    problem = problem_of(instance)
    if edition == NEWEST:
        return problem.shipped_rule(instance)
    name = problem.earlier_rule(instance)
    return f"{name}_v1" if edition == "v1" and f"{name}_v1" in shipped_files() else name


def evolved_solution(
    instance: Instance, deadline: float, lookahead: int = 1, edition: str = NEWEST
) -> Solution:
    """Apply the shipped rule.

    If time cuts its pass short, a quick hand-made rule's solution stands in where that is better,
    and is marked as a substitute.
    """
    rule = evolved_rule(instance, edition)
    if deadline == math.inf:
        return rule.solve(instance, deadline, lookahead)
    # A pass that is cut short can be far worse than this much quicker one.
    fallback = rule.problem.quick_pass(instance, deadline)
    solution = rule.solve(instance, deadline, lookahead)
    if solution.cut_short == Cut.PASS and fallback and fallback.value < solution.value:
        return replace(fallback, cut_short=fallback.cut_short or Cut.SUBSTITUTED)
    return solution
