"""Every method for a job shop."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from gp.problems import problem_named, problem_of
from gp.programs.shipped import evolved_rule, has_evolved_rule
from solvers.core.clock import seconds_left
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.jobshop.dispatching.decisions import ShopDecisions
from solvers.jobshop.dispatching.floor import ROUTINGS
from solvers.jobshop.dispatching.passes import AnyInstance, one_pass, require_scheme
from solvers.jobshop.dispatching.policies import beam_policies
from solvers.jobshop.dispatching.rules import (
    ATC_K,
    RULES,
    HandMade,
    dispatch,
    fitting_rules,
    hand_made,
    quick_pass,
    require_rule,
)
from solvers.jobshop.dynamic import DynamicInstance
from solvers.jobshop.generator import Size, generate
from solvers.jobshop.instance import JobShopInstance
from solvers.jobshop.schedule import lower_bound
from solvers.jobshop.search import cpsat, portfolio
from solvers.jobshop.search.annealing import anneal
from sweep.methods.discover import Discover
from sweep.methods.fit import Fit
from sweep.methods.genetic import Genetic
from sweep.methods.method import Algorithm, Method, Settings
from sweep.methods.rule import GivenRule, apply_evolved, require_shipped_rule
from sweep.methods.warmup import Kernels

_MOVES_PER_ROUND = 1000
_FIRST_POLICIES = 4
_BEAM_PASSES = 10  # that the search for first policies gets for each evaluation of the evolution
_SAMPLE = generate(Size(4, 3, 1.0), 0, objective="tardiness")
_FLEXIBLE_SAMPLE = replace(_SAMPLE, lag=_SAMPLE.lags)


@dataclass(eq=False)
class Auto(Method):
    """The job shop's default search, which improves the best of a few rules' schedules.

    With `rounds`, it only anneals, so that its result depends on no clock or optional solver.
    """

    name: str
    settings: Settings
    rounds: int | None = None
    seeded: bool = True
    earlier: Solution | None = None

    def starting_from(self, solution: Solution) -> Self:
        """Return the search with this solution as a further start."""
        return replace(self, earlier=solution)

    def _improve(
        self, instance: JobShopInstance, best: Solution, deadline: float, seed: int
    ) -> Solution:
        return portfolio.improve(instance, best, deadline, seed)

    def solve(self, instance: JobShopInstance, seed: int) -> Solution:
        """Improve the best of a few starts until the time is up."""
        deadline = self.deadline()
        best = first = quick_pass(instance, deadline)
        if self.rounds is None:
            for other in _further_starts(instance, deadline):
                if other.value < best.value:
                    # A pass that was cut short is a start like any other, but it is not the rule's.
                    best = replace(other, method="") if other.cut_short else other
            if self.earlier and self.earlier.value <= best.value:
                best = self.earlier
            best = self._improve(instance, best, deadline, seed)
        else:
            moves = self.rounds * _MOVES_PER_ROUND
            best = anneal(instance, first, moves, deadline, seed, lower_bound(instance))
        return replace(best, cut_short=first.cut_short)

    def rehearse(self, instances: Sequence[JobShopInstance]) -> None:
        """Compile the rules and the search on a small shop."""
        sample = _sample(instances[0])
        dispatch(sample, "spt")
        if self.rounds is None and has_evolved_rule(instances[0]):
            evolved_rule(sample).solve(sample)
        portfolio.warm_up(sample.is_plain)

    def kernels(self, instance: JobShopInstance) -> Kernels:
        """Name the kernels that it needs for this instance."""
        return Kernels.of("auto" if has_evolved_rule(instance) else "auto-hand-made", instance)

    def check(self, instances: Sequence[AnyInstance], held_out: Sequence[AnyInstance] = ()) -> None:
        """Refuse a stream, and a scheme that is meant for rules."""
        _refuse_active(self)
        require(
            not isinstance(instances[0], DynamicInstance),
            f"{self.name} plans with all jobs known, so it needs a static shop; "
            "here, try method=evolved",
        )


class CpSat(Auto):
    """CP-SAT alone, from the same start as `auto`."""

    def _improve(
        self, instance: JobShopInstance, best: Solution, deadline: float, seed: int
    ) -> Solution:
        return replace(cpsat.solve_cpsat(instance, best, deadline, seed), method="cpsat")

    def check(self, instances: Sequence[AnyInstance], held_out: Sequence[AnyInstance] = ()) -> None:
        """Refuse what `auto` does, and a missing OR-Tools."""
        super().check(instances, held_out)
        require(cpsat.library(), "cpsat needs OR-Tools: pip install 'tardy-sweep[cpsat]'")


def _further_starts(instance: JobShopInstance, deadline: float) -> Iterator[Solution]:
    """Yield the shipped rule's schedule or, if the objective has none, the baselines'."""
    if has_evolved_rule(instance):
        yield replace(evolved_rule(instance).solve(instance, deadline), method="evolved")
        return
    for rule in problem_of(instance).baselines(instance):
        if seconds_left(deadline):
            yield replace(dispatch(instance, rule, deadline=deadline), method=rule)


class RulePerStep(Genetic):
    """GPC for a job shop: it evolves a policy that names a hand-made rule for each step.

    Unless it is given first policies, it makes some by beam search: a random policy is as poor as a
    random rule, and any change upsets all the steps after it.
    """

    def solve(self, instance: JobShopInstance, seed: int) -> Solution:
        """Evolve a policy for the instance, from the best that a beam search finds."""
        parameters, deadline = self.parameters, self.deadline()
        if parameters.initial_programs:
            return super().solve(instance, seed)
        names = parameters.terminals or problem_named("jobshop_policy").standard.split()
        rules = [name.lower() for name in names if name.lower() in fitting_rules(instance)]
        budget = _BEAM_PASSES * parameters.population_size * parameters.generations
        policies, passes = beam_policies(instance, rules or ["spt"], budget, deadline)
        count = min(_FIRST_POLICIES, parameters.population_size)
        texts = [f"jobshop_policy: {' '.join(policy).upper()}" for policy in policies[:count]]
        rest = self.changed(
            gp={**self.settings["gp"], "initial_programs": texts},
            time_limit=None if self.time_limit is None else seconds_left(deadline),
        )
        found = rest.solve(instance, seed)
        return replace(found, evaluations=found.evaluations + passes)

    def rehearse(self, instances: Sequence[JobShopInstance]) -> None:
        """Compile the evolution and the beam search."""
        super().rehearse(instances)
        beam_policies(
            _SAMPLE if instances[0].is_plain else _FLEXIBLE_SAMPLE, ["spt", "lpt"], 1, math.inf
        )


class ShopDiscover(Discover):
    """`discover` for a job shop. In a static shop it builds active schedules by default."""

    def check(self, instances: Sequence[AnyInstance], held_out: Sequence[AnyInstance] = ()) -> None:
        """Refuse non-delay schedules where the rule chooses machines."""
        has_pairs = isinstance(instances[0], JobShopInstance) and not instances[0].is_plain
        require(
            self.settings.get("active") or not has_pairs,
            "a rule that chooses machines builds active schedules; leave active at true",
        )
        super().check(instances, held_out)


def _sample(instance: AnyInstance) -> AnyInstance:
    if isinstance(instance, DynamicInstance):
        return instance.shortened(10)
    return _SAMPLE if instance.is_plain else _FLEXIBLE_SAMPLE


def _rule(method: Method, instance: AnyInstance) -> HandMade:
    return hand_made(instance, [method.name], method.settings.get("atc", {}).get("k", ATC_K))


def _scheme(method: Method) -> tuple[bool, str]:
    """Return whether a method builds active schedules, and how it routes operations."""
    return bool(method.settings.get("active")), method.settings.get("routing", "end")


def _dispatch(method: Method, instance: AnyInstance, _: int) -> Solution:
    active, routing = _scheme(method)
    return one_pass(instance, _rule(method, instance), active, method.deadline(), routing)


def _decisions(method: Method, instance: AnyInstance) -> ShopDecisions:
    return ShopDecisions(instance, _rule(method, instance), *_scheme(method))


def _require_fitting_rule(method: Method, instance: AnyInstance) -> None:
    require_rule(instance, method.name)
    active, routing = _scheme(method)
    require(
        routing in ROUTINGS[1:], f"routing is one of {', '.join(ROUTINGS[1:])}, not {routing!r}"
    )
    require_scheme(instance, active, routing)


def _refuse_active(method: Method, *_: object) -> None:
    require(
        not method.settings.get("active"),
        f"active=true is for the hand-made rules and for dynamic, not for {method.name}",
    )


def _suits_evolved(method: Method, instance: AnyInstance) -> None:
    _refuse_active(method)
    require(_scheme(method)[1] == "end", "routing is for the hand-made rules; evolved has its own")
    require_shipped_rule(method, instance)


def _dynamic(name: str, settings: Settings) -> Method:
    return Genetic(name, settings, "active" if settings.get("active") else "dynamic", trains=True)


_algorithm = partial(Algorithm, sample=_sample)
METHODS: dict[str, Callable[[str, Settings], Method]] = {
    **dict.fromkeys(
        RULES,
        partial(
            _algorithm, function=_dispatch, decisions=_decisions, precondition=_require_fitting_rule
        ),
    ),
    "auto": Auto,
    "cpsat": CpSat,
    "gpc": partial(RulePerStep, evolves="policy"),
    "dynamic": _dynamic,
    "evolved": partial(
        _algorithm, function=apply_evolved, precondition=_suits_evolved, applies_program=True
    ),
    "discover": ShopDiscover,
    "fit": Fit,
    "rule": GivenRule,
}


def reference(time_limit: float | None, rounds: int) -> Method:
    """Make the search whose result stands for the optimum."""
    return Auto("auto", {"time_limit": time_limit}, rounds)
