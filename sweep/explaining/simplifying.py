"""Simplifying several rules within one time limit, and saying what each was checked on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gp.explain.definitions import uses_weights
from gp.explain.simplify import simplify
from gp.problems import CUSTOM, problem_in, problem_named, problem_of
from gp.programs.parser import parse_for
from gp.programs.program import Program
from gp.users.code import TARGET
from solvers.core.clock import deadline_after, seconds_left
from solvers.core.errors import counted
from solvers.core.model import Instance
from solvers.core.validation import validated
from solvers.files import read_job_lists
from sweep.common.terminal import say
from sweep.explaining.rules import ExplainedRule

# Time for a rule that is shown, against one that is only searched for subexpressions.
_SHARE_IF_SHOWN = 10


@cache
def _generated(kind: str, weighted: bool, seed: int) -> Sequence[Instance]:
    return problem_named(kind).samples(weighted, seed)


def read_instances(paths: Sequence[str]) -> list[Instance]:
    """Read the lists that rules are to be checked on, and say their warnings."""
    lists = [jobs for path in paths for jobs in read_job_lists(path)]
    for warning in dict.fromkeys(warning for jobs in lists for warning in jobs.warnings):
        say(f"warning: {warning}")
    return [jobs.instance for jobs in lists]


def users_instances(target: str, arguments: Mapping[str, object]) -> list[Instance]:
    """Generate the training instances of a user's problem, as a sweep does at its defaults."""
    keys = problem_in(CUSTOM).instance_sets()[CUSTOM]
    config = {**arguments, "name": CUSTOM, TARGET: target}
    return [draw.generate() for draw in validated(keys, config, "problem.").draws(0, "train")]


def simplify_rules(
    rules: Sequence[ExplainedRule], given: Sequence[Instance], seconds: float
) -> list[ExplainedRule]:
    """Simplify the rules within `seconds` in all, keeping their schedules on the `given` instances.

    Without any, generated instances stand in.
    """
    shares = [_share_of_time(rule) for rule in rules]
    expressions = (rule.program for rule, share in zip(rules, shares, strict=True) if share)
    for kind in {program.kind for program in expressions if not program.problem.is_users}:
        # Compiling must not use up the time limit.
        Program(kind, (1.0,) * (len(problem_named(kind).decisions) or 1)).solve(
            _generated(kind, False, 0)[0]
        )
    if (count := np.count_nonzero(shares)) > 1:
        say(f"Simplifying {count} rules.")
    deadline = deadline_after(seconds)
    simplified = []
    for index, (rule, share) in enumerate(zip(rules, shares, strict=True)):
        if share:
            rule = _simplified(rule, given, seconds_left(deadline) * share / sum(shares[index:]))
        simplified.append(rule)
    return simplified


def _share_of_time(rule: ExplainedRule) -> int:
    if not rule.program.problem.representation.is_expression:
        return 0
    return _SHARE_IF_SHOWN if rule.shown else 1


def _simplified(rule: ExplainedRule, given: Sequence[Instance], seconds: float) -> ExplainedRule:
    before, deadline = rule.program, deadline_after(seconds)
    if before.missing_plugins:
        return replace(rule, note="To simplify it, name the module that it needs with --plugins.")
    if before.problem.is_users:
        return _simplified_for_a_user(rule, given, seconds)
    weighted = uses_weights(before)
    instances = given or _generated(before.kind, weighted, 0)
    after = simplify(before, instances, seconds)
    notes = []
    if after != before and rule.shown:
        basis = (
            f"your {counted(len(given), 'job list')}"
            if given
            else _described(before, len(instances), weighted)
        )
        notes.append(f"Simplified from {before.size:,} nodes, with the same schedules on {basis}.")
        notes.append(_agreement(before, after, _generated(before.kind, weighted, 1)))
    if not seconds_left(deadline):
        notes.append("Time ran out: a longer --time-limit may simplify it further.")
    return replace(rule, program=after, note=" ".join(notes or ["No smaller form was found."]))


def _simplified_for_a_user(
    rule: ExplainedRule, given: Sequence[Instance], seconds: float
) -> ExplainedRule:
    if not given:
        return replace(rule, note="To simplify it, name its problem with --problem MODULE.CLASS.")
    if given[0].shop == CUSTOM and problem_of(given[0]).decisions != rule.program.decisions:
        return replace(rule, note="It is not simplified: its terminals are not those of --problem.")
    rule.program.require_applicable(given[0])
    before = parse_for(problem_of(given[0]), rule.program.text, rule.program.plugins)
    before.solve(given[0])  # compiling must not use up the time limit
    if (after := simplify(before, given, seconds)) == before:
        return replace(rule, note="No smaller form was found.")
    basis = counted(len(given), "training instance")
    note = f"Simplified from {before.size:,} nodes, with the same choices on {basis}."
    return replace(rule, program=after, note=note)


def _described(program: Program, count: int, weighted: bool) -> str:
    weights = "with and without weights" if weighted else "without weights"
    return f"{count} generated instances: {program.problem.samples_text}, {weights}"


def _agreement(before: Program, after: Program, fresh: Sequence[Instance]) -> str:
    """Say how often both rules agree on fresh instances, of which the check proves nothing."""
    same = sum(
        np.array_equal(before.solve(jobs).sequence, after.solve(jobs).sequence) for jobs in fresh
    )
    return f"Of {len(fresh)} other, generated instances, {same} get the same schedule too."
