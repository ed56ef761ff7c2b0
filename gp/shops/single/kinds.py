"""The three kinds of program for one machine."""

import math
from dataclasses import replace

from gp.representations.expressions import Expressions
from gp.representations.policies import Policies
from gp.shops.kind import Kind
from gp.shops.single import dynamic, formula, policy, samples, terminals
from gp.trees.genome import Alphabet, Genome
from solvers.core.lookahead import Decisions
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch
from solvers.single.rules.lookahead import decisions_of, fixed_order


def _formula_decisions(alphabet: Alphabet, genome: Genome, jobs: SingleInstance) -> Decisions:
    (solution,) = formula.solve(alphabet, genome, [jobs], math.inf)
    return decisions_of(jobs, fixed_order(solution.sequence))


FORMULA = Kind(
    noun="formula",
    how_it_works="Each job is scored once, and the jobs go in ascending order of score.",
    representation=Expressions(all_jobs_at_once=False),
    terminals=terminals.FORMULA_TERMINALS,
    standard="p d SP SD N",
    for_weights="w SW",
    evaluator=formula.formula_evaluator,
    solve=formula.solve,
    decisions=_formula_decisions,
    baseline=lambda jobs, deadline: replace(dispatch(jobs, "wmdd", deadline), method="wmdd"),
    cost_unit=lambda jobs: float(jobs.p.mean() * jobs.w.mean()),
    samples=samples.broad_instances,
    samples_text=samples.DESCRIPTION,
)
DYNAMIC = replace(
    FORMULA,
    noun="dynamic rule",
    how_it_works="At each step the jobs left are scored, and the least score goes next. Times are "
    "in units of the mean processing time, and weights in units of the mean weight.",
    representation=Expressions(),
    terminals=terminals.DYNAMIC_TERMINALS,
    standard="p due slack mod_due n_left p_left mean_p mean_due max_due min_due p_late n_shorter "
    "p_shorter excess p_earlier const",
    for_weights="w mean_w w_left p_better w_better w_excess",
    evaluator=dynamic.dynamic_evaluator,
    solve=dynamic.solve,
    decisions=lambda alphabet, genome, jobs: decisions_of(
        jobs, dynamic.finisher(alphabet, genome, jobs)
    ),
    shipped=lambda jobs: "evolved_weighted" if jobs.weighted else "evolved",
)
POLICY = replace(
    FORMULA,
    noun="policy",
    how_it_works="Each rule in turn schedules the job left that it ranks first.",
    representation=Policies(),
    terminals=terminals.POLICY_RULES,
    standard="EDD SPT MON",
    for_weights="WSPT",
    evaluator=policy.policy_evaluator,
    solve=policy.solve,
    decisions=None,
)
