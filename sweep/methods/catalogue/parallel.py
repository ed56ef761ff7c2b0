"""Every method for identical machines. One that has settings also has a file in conf/method/."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gp.programs.shipped import evolved_rule, evolved_solution, has_evolved_rule
from solvers.core.errors import require
from solvers.core.lookahead import Decisions
from solvers.core.model import Solution
from solvers.parallel.auto import (
    Start,
    best_start,
    ils_takes,
    improve,
    require_provable,
    solve_auto,
    warm_up,
)
from solvers.parallel.exact import MOST_JOBS
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES, AtcScales, dispatch, finisher
from solvers.parallel.schedule import decisions_of
from solvers.parallel.tardy_jobs import counts_tardy_jobs, moore
from sweep.methods.discover import Discover
from sweep.methods.fit import Fit
from sweep.methods.genetic import Genetic
from sweep.methods.method import Algorithm, Method, Settings
from sweep.methods.rule import GivenRule, apply_evolved, require_shipped_rule
from sweep.methods.warmup import Kernels

_SAMPLE = ParallelInstance.of([3, 2, 4], [1, 2, 3], machines=2)
_ROUNDS_WITHOUT_PROOF = 300
_LONG = 200  # jobs; on a shorter list the search soon makes up for any start


@dataclass(eq=False)
class ParallelSearch(Algorithm):
    """A search on identical machines, which may also try for a proof."""

    proves: bool = True

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile the search, and the proof and the shipped rule if they may be needed."""
        warm_up(self._may_prove(instances[0]), instances[0].objective)
        if _starts_evolved(instances[0]):
            evolved_solution(_SAMPLE, math.inf)

    def kernels(self, instance: Any) -> Kernels:
        """Name the kernels that it needs for this instance."""
        if _starts_evolved(instance):
            return Kernels.of("search-long", instance, genetic=True)
        name = "proof" if self._may_prove(instance) else "search"
        return Kernels.of(f"{name}-{instance.objective}", instance)

    def _may_prove(self, instance: ParallelInstance) -> bool:
        return self.proves and instance.n <= MOST_JOBS


def _sample(_: ParallelInstance) -> ParallelInstance:
    return _SAMPLE


def _scales(method: Method) -> AtcScales:
    given = method.settings.get("atcs", {})
    slack = method.settings["atc"]["k"] if "atc" in method.settings else given.get("k1")
    return AtcScales(slack, given.get("k2"), given.get("k3"))


def _dispatch(method: Method, jobs: ParallelInstance, _: int) -> Solution:
    return dispatch(jobs, method.name, method.deadline(), _scales(method))


def _decisions(method: Method, jobs: ParallelInstance) -> Decisions:
    return decisions_of(jobs, finisher(jobs, method.name, _scales(method)))


def _rounds(method: Method) -> int | None:
    return method.settings.get("ils", {}).get("rounds")


def _starts_evolved(jobs: ParallelInstance) -> bool:
    return jobs.n > _LONG and has_evolved_rule(jobs)


def _evolved_start(jobs: ParallelInstance) -> Start | None:
    return partial(evolved_rule(jobs).solve, jobs) if _starts_evolved(jobs) else None


def _auto(method: Method, jobs: ParallelInstance, seed: int) -> Solution:
    return solve_auto(jobs, method.time_limit, seed, _rounds(method), _evolved_start(jobs))


def _exact(method: Method, jobs: ParallelInstance, _: int) -> Solution:
    """Search, and try to prove the result optimal.

    Out of time or memory, the result is that of the search, and is not marked optimal.
    """
    return replace(solve_auto(jobs, method.time_limit, 0, _ROUNDS_WITHOUT_PROOF), method="exact")


def _require_provable(_: Method, jobs: ParallelInstance) -> None:
    require_provable(jobs)


def _ils(method: Method, jobs: ParallelInstance, seed: int) -> Solution:
    deadline = method.deadline()
    start = best_start(jobs, deadline, _evolved_start(jobs))
    return improve(jobs, start, seed, deadline, _rounds(method))


def _suits_ils(_: Method, jobs: ParallelInstance) -> None:
    require(
        ils_takes(jobs.objective),
        f"ils cannot take the objective {jobs.objective}; use the method auto, which anneals",
    )


def _moore(_: Method, jobs: ParallelInstance, __: int) -> Solution:
    return moore(jobs)


def _suits_moore(_: Method, jobs: ParallelInstance) -> None:
    require(
        counts_tardy_jobs(jobs.objective),
        f"moore cannot take the objective {jobs.objective}: it is for tardy_jobs",
    )


_algorithm, _search = partial(Algorithm, sample=_sample), partial(ParallelSearch, sample=_sample)
METHODS: dict[str, Callable[[str, Settings], Method]] = {
    **dict.fromkeys(RULES, partial(_algorithm, function=_dispatch, decisions=_decisions)),
    "moore": partial(_algorithm, function=_moore, precondition=_suits_moore),
    "exact": partial(_search, function=_exact, precondition=_require_provable),
    "ils": partial(_search, function=_ils, precondition=_suits_ils, seeded=True, proves=False),
    "auto": partial(_search, function=_auto, seeded=True),
    "dynamic": partial(Genetic, evolves="dynamic", trains=True),
    "evolved": partial(
        _algorithm, function=apply_evolved, precondition=require_shipped_rule, applies_program=True
    ),
    "discover": Discover,
    "fit": Fit,
    "rule": GivenRule,
}


def reference(time_limit: float | None, rounds: int) -> Method:
    """Make the search whose result stands for the optimum."""
    return METHODS["auto"]("auto", {"time_limit": time_limit, "ils": {"rounds": rounds}})
