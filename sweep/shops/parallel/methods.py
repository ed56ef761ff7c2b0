"""Every method for this shop. One that has settings also has a file in conf/method/."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from solvers.core.model import Solution
from solvers.parallel.auto import best_start, require_provable, solve_auto
from solvers.parallel.generator import Floor, generate
from solvers.parallel.instance import ParallelInstance
from solvers.parallel.rules import RULES, Scales, dispatch
from solvers.parallel.search.pool import search
from solvers.single.generator import Point
from sweep.methods.method import Algorithm, Method, Settings


@cache
def _generated(n: int) -> ParallelInstance:
    return generate(Point(n, 0.8, 0.4), 0, floor=Floor(3, setup_severity=0.5))


def _sample(jobs: ParallelInstance) -> ParallelInstance:
    return _generated(8)


def _scales(method: Method) -> Scales:
    given = method.settings.get("atcs", {})
    slack = method.settings["atc"]["k"] if "atc" in method.settings else given.get("k1")
    return Scales(slack, given.get("k2"), given.get("k3"))


def _dispatch(method: Method, jobs: ParallelInstance, _: int) -> Solution:
    return dispatch(jobs, method.name, method.deadline(), _scales(method))


def _rounds(method: Method) -> int | None:
    return method.settings.get("ils", {}).get("rounds")


def _auto(method: Method, jobs: ParallelInstance, seed: int) -> Solution:
    solved_by, solution = solve_auto(jobs, method.time_limit, seed, _rounds(method))
    return replace(solution, method=solved_by)


def _exact(method: Method, jobs: ParallelInstance, _: int) -> Solution:
    """Out of time or memory, the result is that of the search, and is not marked optimal."""
    return solve_auto(jobs, method.time_limit, seed=0, rounds=300)[1]


def _provable(_: Method, jobs: ParallelInstance) -> None:
    require_provable(jobs)


def _ils(method: Method, jobs: ParallelInstance, seed: int) -> Solution:
    deadline = method.deadline()
    return search(jobs, best_start(jobs, deadline), seed, deadline, _rounds(method))


_algorithm = partial(Algorithm, sample=_sample)
METHODS: dict[str, Callable[[str, Settings], Method]] = {
    **dict.fromkeys(RULES, partial(_algorithm, function=_dispatch)),
    "exact": partial(_algorithm, function=_exact, refusals=_provable),
    "ils": partial(_algorithm, function=_ils, seeded=True),
    "auto": partial(_algorithm, function=_auto, seeded=True),
}
