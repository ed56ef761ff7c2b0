"""One machine, with every job ready at the start, and the three ways of deciding there."""

import math
from dataclasses import replace

import numpy as np

from gp.problems.answers import in_file_units, permutation
from gp.problems.problem import Problem
from gp.problems.single import dynamic, formula, policy
from gp.problems.single.samples import DESCRIPTION, broad_instances
from gp.problems.single.terminals import DYNAMIC_TERMINALS, FORMULA_TERMINALS, POLICY_RULES
from gp.representations.expressions import Expressions
from gp.representations.policies import Policies
from gp.trees.genome import Alphabet, Genome
from solvers.core.arrays import Ints
from solvers.core.lookahead import Decisions
from solvers.core.model import Solution
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch
from solvers.single.rules.lookahead import decisions_of, fixed_order
from solvers.single.schedule import solution_of

_CLASS_WIDTH = 0.2
_MIDDLE_LENGTHS = range(30, 501)  # of the lists that have shipped rules for their family
_FEW_TIMES = 5


class _OneMachine(Problem):
    shop = "single"
    title = "one machine"
    samples = staticmethod(broad_instances)
    samples_text = DESCRIPTION

    def category(self, instance: SingleInstance) -> str:
        return instance.family

    def factors(self, instance: SingleInstance) -> tuple[float, float]:
        """Return T and R. Those of a list from a file are estimated from its due dates."""
        if known := super().factors(instance):
            return known
        shares = instance.d / max(instance.p.sum(), 1)
        estimates = np.clip([1 - shares.mean(), np.ptp(shares)], 0, 2)
        T, R = np.round(np.round(estimates / _CLASS_WIDTH) * _CLASS_WIDTH, 1).tolist()
        return T, R

    def cost_unit(self, instance: SingleInstance) -> float:
        return float(instance.p.mean() * instance.w.mean())

    def finish_times(self, instance: SingleInstance, solution: Solution) -> Ints:
        finish = np.empty(instance.n, np.int64)
        finish[solution.sequence] = np.cumsum(instance.p[solution.sequence])
        return finish

    def baselines(self, instance: SingleInstance) -> dict[str, None]:
        names = ["edd", "spt", "mon", "mdd"]
        return dict.fromkeys([*names, "wmdd"] if instance.weighted else names)

    def quick_pass(self, instance: SingleInstance, deadline: float) -> Solution:
        return replace(dispatch(instance, "wmdd", deadline), method="wmdd")

    def fields(self, instance: SingleInstance) -> dict[str, object]:
        p, d = (in_file_units(times, instance.time_scale) for times in (instance.p, instance.d))
        return {"p": p, "d": d, "w": in_file_units(instance.w, instance.weight_scale)}

    def solution(self, instance: SingleInstance, answer: object) -> Solution:
        return solution_of(instance, permutation(answer, instance.n))


class RankedOnce(_OneMachine):
    """A formula ranks the jobs before the first one starts, as in the paper's third study."""

    name = noun = "formula"
    how_it_works = "Each job is scored once, and the jobs go in ascending order of score."
    representation = Expressions(all_jobs_at_once=False, has_queue=False)
    terminals = FORMULA_TERMINALS
    standard = "p d SP SD N"
    for_weights = "w SW"
    evaluator = staticmethod(formula.formula_evaluator)
    solve = staticmethod(formula.solve)
    can_look_ahead = True

    def step_by_step(
        self, alphabet: Alphabet, genome: Genome, instance: SingleInstance
    ) -> Decisions:
        """Offer the formula's order one job at a time, for look-ahead."""
        (solution,) = formula.solve(alphabet, genome, [instance], math.inf)
        return decisions_of(instance, fixed_order(solution.sequence))


class Dispatched(_OneMachine):
    """A rule picks the next job whenever the machine is free."""

    name = "dynamic"
    noun = "dynamic rule"
    how_it_works = (
        "At each step the jobs left are scored, and the least score goes next. Times are in units "
        "of the mean processing time, and weights in units of the mean weight."
    )
    representation = Expressions()
    terminals = DYNAMIC_TERMINALS
    standard = (
        "p due slack mod_due n_left p_left mean_p mean_due max_due min_due p_late n_shorter "
        "p_shorter excess p_earlier const"
    )
    for_weights = "w mean_w w_left p_better w_better w_excess"
    evaluator = staticmethod(dynamic.dynamic_evaluator)
    solve = staticmethod(dynamic.solve)
    passes = staticmethod(dynamic.passes)
    can_look_ahead = True

    def step_by_step(
        self, alphabet: Alphabet, genome: Genome, instance: SingleInstance
    ) -> Decisions:
        """Offer the program's decisions one at a time, for look-ahead."""
        return decisions_of(instance, dynamic.finisher(alphabet, genome, instance))

    def shipped_rule(self, instance: SingleInstance) -> str:
        """Name the shipped rule for this kind and length of list."""
        if instance.weighted:
            return "discovered_weighted"
        if instance.n not in _MIDDLE_LENGTHS:
            return "discovered_single"
        if len(np.unique(instance.p)) <= _FEW_TIMES:
            return "discovered_single_steps"
        return "discovered_single_even" if _is_even(instance) else "discovered_single"

    def earlier_rule(self, instance: SingleInstance) -> str:
        """Name the rule that `evolved=v2` picks for this instance."""
        return "evolved_weighted" if instance.weighted else "evolved"


class RulePerJob(_OneMachine):
    """Each place in the sequence has its own hand-made rule, as in the paper's studies 1 and 2."""

    name = noun = "policy"
    how_it_works = "Each rule in turn schedules the job left that it ranks first."
    representation = Policies()
    terminals = POLICY_RULES
    standard = "EDD SPT MON"
    for_weights = "WSPT"
    evaluator = staticmethod(policy.policy_evaluator)
    solve = staticmethod(policy.solve)


def _is_even(jobs: SingleInstance) -> bool:
    """Whether the times are spread about evenly, and the due dates too, whatever the time."""
    p, d = jobs.p.astype(float), jobs.d.astype(float)
    if len(np.unique(d)) < jobs.n / 2:
        return False
    is_unrelated = abs(np.corrcoef(p, d)[0, 1]) < 3.5 / math.sqrt(jobs.n)  # standard errors
    return bool(p.std() < 0.7 * p.mean() and is_unrelated)


PROBLEMS = {"formula": RankedOnce(), "dynamic": Dispatched(), "policy": RulePerJob()}
