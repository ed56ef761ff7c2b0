"""Every method for one machine. One that has settings also has a file in conf/method/."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from solvers.core.arrays import Ints
from solvers.core.lookahead import Decisions
from solvers.core.model import Solution
from solvers.single.auto import (
    may_need_search,
    require_provable,
    solve_auto,
    solve_exact,
    warm_up_auto,
)
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import TABLE_1
from solvers.single.rules.dispatch import DISPATCH_RULES, dispatch, finisher
from solvers.single.rules.lookahead import decisions_of, fixed_order
from solvers.single.rules.static import STATIC_RULES, rule_order
from solvers.single.schedule import solution_of
from solvers.single.search.annealing import Annealing, anneal
from solvers.single.search.dynasearch import dynasearch
from solvers.single.search.interchange import descend
from solvers.single.search.nbr import mnbr, nbr
from sweep.methods.discover import Discover
from sweep.methods.fit import Fit
from sweep.methods.genetic import Genetic
from sweep.methods.method import Algorithm, Method, Settings
from sweep.methods.rule import GivenRule, apply_evolved
from sweep.methods.warmup import Kernels

_WEIGHTED_SAMPLE = SingleInstance.of(TABLE_1.p, TABLE_1.d, range(1, TABLE_1.n + 1))


class SingleSearch(Algorithm):
    """A search on one machine, which compiles its kernels by a warm-up of its own.

    A small sample would be proved at once, without the kernels that a long list needs.
    """

    def rehearse(self, instances: Sequence[Any]) -> None:
        """Compile what a list of this kind and length needs."""
        warm_up_auto(instances[0])

    def kernels(self, instance: Any) -> Kernels:
        """Name the kernels that it needs for this instance."""
        return Kernels.of("auto-long" if may_need_search(instance) else "auto", instance)


def _sample(jobs: SingleInstance) -> SingleInstance:
    return _WEIGHTED_SAMPLE if jobs.weighted else TABLE_1


def _static(method: Method, jobs: SingleInstance, _: int) -> Solution:
    return solution_of(jobs, rule_order(jobs, method.name))


def _atc_k(method: Method) -> dict[str, float]:
    return {"atc_k": float(method.settings["atc"]["k"])} if "atc" in method.settings else {}


def _dispatch(method: Method, jobs: SingleInstance, _: int) -> Solution:
    return dispatch(jobs, method.name, method.deadline(), **_atc_k(method))


def _decisions(method: Method, jobs: SingleInstance) -> Decisions:
    if method.name in STATIC_RULES:
        return decisions_of(jobs, fixed_order(rule_order(jobs, method.name)))
    return decisions_of(jobs, finisher(jobs, method.name, **_atc_k(method)))


def _rounds(method: Method) -> int | None:
    return method.settings.get("dynasearch", {}).get("rounds")


def _nbr(method: Method, jobs: SingleInstance, _: int) -> Solution:
    return nbr(jobs, method.deadline())


def _mnbr(method: Method, jobs: SingleInstance, _: int) -> Solution:
    return mnbr(jobs, method.deadline())


def _auto(method: Method, jobs: SingleInstance, seed: int) -> Solution:
    return solve_auto(jobs, method.time_limit, seed, _rounds(method))


def _exact(method: Method, jobs: SingleInstance, _: int) -> Solution:
    return solve_exact(jobs, method.time_limit)


def _require_provable(_: Method, jobs: SingleInstance) -> None:
    require_provable(jobs)


def _dynasearch(method: Method, jobs: SingleInstance, seed: int) -> Solution:
    return dynasearch(jobs, seed, method.time_limit, _rounds(method))


def _descend(method: Method, jobs: SingleInstance, start: Ints, _: int, end: float) -> Solution:
    return descend(jobs, start, **method.settings["descent"], deadline=end)


def _anneal(method: Method, jobs: SingleInstance, start: Ints, seed: int, end: float) -> Solution:
    return anneal(jobs, start, _annealing(method), seed, end)


def _annealing(method: Method, *_: object) -> Annealing:
    return Annealing(**method.settings["sa"])


def _anneal_edd(method: Method, jobs: SingleInstance, seed: int) -> Solution:
    return _anneal(method, jobs, rule_order(jobs, "edd"), seed, method.deadline())


_algorithm, _search = partial(Algorithm, sample=_sample), partial(SingleSearch, sample=_sample)
METHODS: dict[str, Callable[[str, Settings], Method]] = {
    **dict.fromkeys(STATIC_RULES, partial(_algorithm, function=_static, decisions=_decisions)),
    **dict.fromkeys(DISPATCH_RULES, partial(_algorithm, function=_dispatch, decisions=_decisions)),
    "nbr": partial(_algorithm, function=_nbr),
    "mnbr": partial(_algorithm, function=_mnbr, caveat="our reconstruction"),
    "sa": partial(_algorithm, function=_anneal_edd, precondition=_annealing, seeded=True),
    "exact": partial(_search, function=_exact, precondition=_require_provable),
    "dynasearch": partial(_algorithm, function=_dynasearch, seeded=True),
    "auto": partial(_search, function=_auto, seeded=True),
    "gpc": partial(Genetic, evolves="policy"),
    "gls": partial(Genetic, evolves="policy", improve=_descend),
    "gsa": partial(Genetic, evolves="policy", improve=_anneal, precondition=_annealing),
    **{k: partial(Genetic, evolves=k, trains=True) for k in ("policy", "formula", "dynamic")},
    "evolved": partial(_algorithm, function=apply_evolved, applies_program=True),
    "discover": Discover,
    "fit": Fit,
    "rule": GivenRule,
}


def reference(time_limit: float | None, rounds: int) -> Method:
    """Make the search whose result stands for the optimum."""
    return METHODS["auto"]("auto", {"time_limit": time_limit, "dynasearch": {"rounds": rounds}})
