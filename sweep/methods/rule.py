"""The methods that apply a finished rule: one that the user gives, or one that we ship."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from gp.problems import problem_of
from gp.programs.faults import may_score_nan, scores_only_nan
from gp.programs.parser import parse
from gp.programs.program import Program
from gp.programs.shipped import NEWEST, evolved_rule, evolved_solution, require_evolved_rule
from gp.programs.storage import load_program, program_text
from gp.trees.plugins import NO_PLUGINS
from solvers.core.errors import require
from solvers.core.model import Solution
from sweep.methods.method import Method, Settings
from sweep.methods.plugins import Pluggable, warn_of_faults, warn_once
from sweep.methods.warmup import Kernels

_EVOLVED = "evolved"
_parsed = lru_cache(maxsize=256)(parse)


@dataclass(eq=False)
class GivenRule(Pluggable):
    """The method that applies the rule in the setting `rule`.

    That is a program's text, or "evolved" for the shipped rule that fits each instance.
    """

    name: str
    settings: Settings
    needs_decisions: bool = False  # to read a formula, as a user's problem does
    is_rule = True

    def program_for(self, instance: Any) -> Program:
        """Parse the rule for this instance's problem."""
        text, problem = self.settings["rule"], problem_of(instance)
        if problem.is_users:
            text = problem.baselines(instance).get(text) or text
        elif text == _EVOLVED:
            return evolved_rule(instance, self.settings[_EVOLVED])
        decisions = problem.decisions if problem.is_users else ()
        return _parsed(text, self.plugins if self.code else NO_PLUGINS, decisions)

    def solve(self, instance: Any, seed: int) -> Solution:
        """Apply the rule."""
        program = self.program_for(instance)
        return self._interruptibly(program.solve, instance, self.deadline(), self.lookahead)

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile by a pass that has no time."""
        (instance,) = problem_of(instances[0]).stand_ins(instances[:1])
        self.changed(time_limit=0).solve(instance, 0)

    def check(self, instances: Sequence[Any], held_out: Sequence[Any] = ()) -> None:
        """Refuse an instance that the rule does not fit."""
        for instance in instances:
            self.program_for(instance).require_applicable(instance, self.lookahead)
        for instance in instances[:1]:
            program = self.program_for(instance)
            if program.plugin_nodes:
                warn_of_faults(self.plugins, program.problem)
            if may_score_nan(program):
                self.kernels(instance).load(lambda: self.rehearse(instances))
                if self._interruptibly(scores_only_nan, program, instance):
                    warn_once(
                        f"the rule scores every job of {instance.name} NaN (not a number), "
                        "so only the order of ties decides"
                    )

    def kernels(self, instance: Any) -> Kernels:
        """Name the kernels that apply this kind of rule to this instance."""
        return Kernels.of(f"rule-{self.program_for(instance).kind}", instance, genetic=True)

    def standalone(self) -> Self:
        """Return a copy with the rule's file and its plugins read in."""
        rule = self.settings["rule"]
        require(rule, f"method={self.name} needs rule=TEXT_OR_FILE")
        if self.needs_decisions:
            other = self.with_code()
            return other.changed(rule=program_text(rule, other.plugins))
        if rule == _EVOLVED and not os.path.isfile(rule):  # noqa: PTH113
            # Work from before v3 is marked v1, but `rule=evolved` then always meant v2.
            return self.changed(evolved="v2" if self.settings.get(_EVOLVED) == "v1" else NEWEST)
        other = self.with_code()
        program = load_program(rule, other.plugins)
        return (other if program.plugin_nodes else self).changed(rule=program.text)


def apply_evolved(method: Method, instance: Any, _: int) -> Solution:
    """Apply the shipped rule that suits the instance."""
    edition = method.settings.get(_EVOLVED, NEWEST)
    return evolved_solution(instance, method.deadline(), method.lookahead, edition)


def require_shipped_rule(_: Method, instance: Any) -> None:
    """Refuse an instance whose objective no shipped rule is for."""
    require_evolved_rule(instance)
