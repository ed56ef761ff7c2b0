"""The rules that we ship. The experiment of the same name regenerates each."""

import math
from dataclasses import replace
from functools import cache

from gp.problems import problem_of
from gp.programs.program import Program
from gp.programs.storage import load_program, shipped_files
from solvers.core.errors import require
from solvers.core.model import Cut, Instance, Solution

# The values of the key `evolved`, and what each adds to a rule's name.
EDITIONS = {"v1": "_v1", "v2": ""}
NEWEST = [*EDITIONS][-1]
_load = cache(load_program)


def evolved_rule(instance: Instance, edition: str = NEWEST) -> Program:
    require_evolved_rule(instance)
    return _load(str(shipped_files()[_name_for(instance) + EDITIONS[edition]]))


def has_evolved_rule(instance: Instance) -> bool:
    """Whether a rule is shipped for the instance's shop and objective."""
    return _name_for(instance) in shipped_files()


def require_evolved_rule(instance: Instance) -> None:
    require(
        has_evolved_rule(instance),
        f"{instance.name}: evolved has no rule for the objective {instance.objective}; "
        "train one with the method dynamic, or use a hand-made rule",
    )


def _name_for(instance: Instance) -> str:
    return problem_of(instance).shipped_rule(instance) or ""


def evolved_solution(
    instance: Instance, deadline: float, lookahead: int = 1, edition: str = NEWEST
) -> Solution:
    """The shipped rule's pass; or, marked as such, a quick rule's if time cuts that one short."""
    rule = evolved_rule(instance, edition)
    if deadline == math.inf:
        return rule.solve(instance, deadline, lookahead)
    # A pass that is cut short can be far worse than this much quicker one.
    fallback = rule.problem.quick_pass(instance, deadline)
    solution = rule.solve(instance, deadline, lookahead)
    if solution.cut_short == Cut.PASS and fallback and fallback.value < solution.value:
        return replace(fallback, cut_short=fallback.cut_short or Cut.SUBSTITUTED)
    return solution
