"""The three kinds of program for a job shop."""

import itertools
from dataclasses import replace
from functools import partial

from gp.representations.expressions import Expressions
from gp.representations.policies import Policies
from gp.shops.jobshop import simulators, terminals
from gp.shops.kind import Kind
from solvers.core.errors import InputError
from solvers.core.objective import MAKESPAN
from solvers.jobshop.dispatching.passes import AnyInstance
from solvers.jobshop.dispatching.rules import quick_pass
from solvers.jobshop.dynamic import MEAN_TIME, DynamicInstance
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance

_SAMPLE_SIZES = (Size(6, 6), Size(10, 5), Size(15, 15), Size(30, 10), Size(100, 5, 4.0))
_SMALLEST_BATCH = 4
_UNITS = (
    "Times are in units of the mean operation, and weights in units of the mean weight, both over "
    "the jobs released so far."
)


def _cost_unit(instance: AnyInstance) -> float:
    if isinstance(instance, DynamicInstance):
        return instance.objective.unit(MEAN_TIME, 1) / instance.averaged_over
    return float(instance.objective.unit(instance.p.mean(), instance.w.mean()))


def _samples(weighted: bool, seed: int) -> list[JobShopInstance]:
    classes = itertools.product(_SAMPLE_SIZES, (0.0, 1.0, 1.2), range(1 + weighted), range(1, 5))
    return [
        generate(
            size, seed, "simplify", k, objective="tardiness", weighted=w > 0, release_spread=spread
        )
        for size, spread, w, k in classes
    ]


def _shipped(instance: AnyInstance) -> str:
    """It looks only at the jobs that are released first, since the rule has to work online."""
    goal = instance.objective.name.removeprefix("weighted_")
    if isinstance(instance, DynamicInstance):
        return f"evolved_stream_{goal}"
    is_batch = (instance.r == instance.r.min()).sum() >= _SMALLEST_BATCH
    return f"evolved_{'shop' if is_batch or instance.objective == MAKESPAN else 'stream'}_{goal}"


def _operations(instance: AnyInstance) -> int:
    if isinstance(instance, DynamicInstance):
        raise InputError("one rule for each decision needs a static shop; here, try method=dynamic")
    return instance.operations


NON_DELAY = Kind(
    noun="job shop rule",
    how_it_works="When a machine is free, the jobs in its queue are scored, and the least score "
    f"starts. {_UNITS}",
    representation=Expressions(all_jobs_at_once=False),
    terminals=terminals.TERMINALS | terminals.SYNONYMS,
    standard="PT NPT WKR NOR SL SPARE EASE NIQ WIQ NINQ WAIT AHEAD WAIT2 EWT QWKR LOAD NLOAD LWKR "
    "MEANLOAD rWKR const",
    for_weights="W PTW",
    for_long_stays="TIS",
    evaluator=simulators.RuleSimulator,
    solve=simulators.solve,
    decisions=simulators.decisions,
    baseline=quick_pass,
    cost_unit=_cost_unit,
    samples=_samples,
    samples_text="shops of 6 to 100 jobs on 5 to 15 machines, released at once or over time",
    shipped=_shipped,
)
ACTIVE = replace(
    NON_DELAY,
    noun="job shop rule for active schedules",
    how_it_works="The operation that could end first picks a machine. All operations that could "
    f"start there before then are scored, and the least score starts. {_UNITS}",
    standard=f"{NON_DELAY.standard} DELAY",
    evaluator=partial(simulators.RuleSimulator, active=True),
    solve=partial(simulators.solve, active=True),
    decisions=partial(simulators.decisions, active=True),
)
POLICY = replace(
    NON_DELAY,
    noun="job shop policy",
    how_it_works="The operation that could end first picks a machine. Each rule in turn chooses "
    "among the operations that could start there before then.",
    representation=Policies(_operations, "operations"),
    terminals=terminals.POLICY_RULES,
    standard=" ".join(list(terminals.POLICY_RULES)[:12]),
    for_weights="WSPT",
    for_long_stays="",
    evaluator=simulators.PolicySimulator,
    solve=simulators.solve_policy,
    decisions=None,
)
