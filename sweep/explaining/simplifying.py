"""Simplifying several rules within one time limit, and saying what each was checked on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gp.explain.checks import FACTORS, SIZES, broad_instances
from gp.explain.definitions import uses_weights
from gp.explain.simplify import simplify
from gp.trees.program import Program
from solvers.core.clock import deadline_after, seconds_left
from solvers.files import read_job_lists
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from sweep.common.terminal import counted, say
from sweep.explaining.rules import Rule

# Time for a rule that is shown, against one that is only searched for subexpressions.
_SHARE_IF_SHOWN = 10
_generated = cache(broad_instances)


def read_instances(paths: Sequence[str]) -> list[SingleInstance]:
    lists = [jobs for path in paths for jobs in read_job_lists(path)]
    for warning in dict.fromkeys(warning for jobs in lists for warning in jobs.warnings):
        say(f"warning: {warning}")
    return [jobs.instance for jobs in lists]


def simplify_rules(
    rules: Sequence[Rule], own: Sequence[SingleInstance], seconds: float
) -> list[Rule]:
    """Without instances of the user's `own`, generated ones stand in."""
    shares = [(r.program.kind != "policy") * (_SHARE_IF_SHOWN if r.shown else 1) for r in rules]
    for kind in {rule.program.kind for rule in rules} - {"policy"}:
        # Compiling must not use up the time limit.
        Program(kind, ("p",)).sequence(TABLE_1)
    if (count := np.count_nonzero(shares)) > 1:
        say(f"Simplifying {count} rules.")
    deadline = deadline_after(seconds)
    return [
        _simplified(rule, own, seconds_left(deadline) * share / sum(shares[index:]))
        if share
        else rule
        for index, (rule, share) in enumerate(zip(rules, shares, strict=True))
    ]


def _simplified(rule: Rule, own: Sequence[SingleInstance], seconds: float) -> Rule:
    before, deadline = rule.program, deadline_after(seconds)
    weighted = uses_weights(before)
    instances = own or _generated(weighted, 0)
    after = simplify(before, instances, seconds)
    notes = []
    if after != before and rule.shown:
        basis = f"your {counted(len(own), 'job list')}" if own else _described(instances, weighted)
        notes.append(f"Simplified from {before.size:,} nodes, with the same schedules on {basis}.")
        notes.append(_agreement(before, after, _generated(weighted, 1)))
    if not seconds_left(deadline):
        notes.append("Time ran out: a longer --time-limit may simplify it further.")
    return replace(rule, program=after, note=" ".join(notes or ["No smaller form was found."]))


def _described(instances: Sequence[SingleInstance], weighted: bool) -> str:
    return (
        f"{len(instances)} generated instances: {SIZES[0]} to {SIZES[-1]} jobs, T and R from "
        f"{FACTORS[0]:g} to {FACTORS[-1]:g}, {'with and ' * weighted}without weights"
    )


def _agreement(before: Program, after: Program, fresh: Sequence[SingleInstance]) -> str:
    """The check proves nothing of other instances, so see how far it carries."""
    same = sum(np.array_equal(before.sequence(jobs), after.sequence(jobs)) for jobs in fresh)
    return f"Of {len(fresh)} other, generated instances, {same} get the same schedule too."
