"""Every method, by name. One that has settings also has a file in conf/method/."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from gp.engine.evolution import Evolution, check, evolve
from gp.engine.parameters import Parameters
from gp.shops.single.evolved import evolved_sequence
from gp.shops.single.hybrids import evolve_and_improve
from gp.trees.parser import parse
from gp.trees.program import Program
from solvers.core.arrays import Ints
from solvers.core.clock import deadline_after
from solvers.core.errors import require
from solvers.core.model import Solution
from solvers.core.seeds import digest
from solvers.single.auto import require_provable, solve_auto, solve_exact
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import DISPATCH_RULES, dispatch_order
from solvers.single.rules.static import STATIC_RULES, rule_order
from solvers.single.schedule import solution_of
from solvers.single.search.annealing import Annealing, anneal
from solvers.single.search.dynasearch import dynasearch
from solvers.single.search.interchange import descend
from solvers.single.search.nbr import mnbr, nbr

# The config keys that belong to a method, and so to the identity of its runs.
SETTINGS = ("time_limit", "gp", "sa", "descent", "dynasearch", "atc", "rule")


class Answer(NamedTuple):
    solution: Solution
    evolution: Evolution | None = None
    solved_by: str | None = None


@dataclass(frozen=True, eq=False)
class Method:
    """A method with its settings, as plain data that can be sent to a worker."""

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def key(self) -> str:
        return digest(self.name, self.settings)

    @property
    def entry(self) -> "Entry":
        return CATALOGUE[self.name]

    @property
    def time_limit(self) -> float | None:
        return self.settings.get("time_limit")

    @property
    def parameters(self) -> Parameters:
        return Parameters(**self.settings["gp"])

    @cached_property
    def rule(self) -> Program:
        return parse(self.settings["rule"])

    def with_time_limit(self, seconds: float | None) -> "Method":
        return Method(self.name, {**self.settings, "time_limit": seconds})

    def deadline(self) -> float:
        return deadline_after(self.time_limit)

    def check(self, instances: Sequence[SingleInstance]) -> None:
        """Refuse now what a run on these instances would refuse later."""
        entry = self.entry
        if "sa" in self.settings:
            Annealing(**self.settings["sa"])
        if entry.evolves and entry.trains:
            check(entry.evolves, self.parameters, instances)
        elif entry.evolves:
            for instance in {(jobs.n, jobs.weighted): jobs for jobs in instances}.values():
                check(entry.evolves, self.parameters, [instance])
        elif self.name == "exact":
            for instance in instances:
                require_provable(instance)
        elif self.name == "rule" and self.rule.kind == "policy":
            fits = len(self.rule.text.split())
            others = sorted({jobs.n for jobs in instances} - {fits})
            require(not others, f"this policy fits {fits} jobs only, but n is also {others}")

    def solve(self, instance: SingleInstance, seed: int) -> Answer:
        return self.entry.solve(self, instance, seed)

    def train(
        self,
        instances: Sequence[SingleInstance],
        seed: int,
        validation: Sequence[SingleInstance] = (),
    ) -> Evolution:
        return evolve(self.name, self.parameters, instances, seed, validation, self.deadline())


class Entry(NamedTuple):
    solve: Callable[[Method, SingleInstance, int], Answer]
    seeded: bool = False
    evolves: str | None = None  # the kind of program
    trains: bool = False  # on one set of instances, to be tested on another


def _ordering(order: Callable[[Method, SingleInstance], Ints]) -> Entry:
    return Entry(lambda method, jobs, _: Answer(solution_of(jobs, order(method, jobs))))


def _dispatch(method: Method, jobs: SingleInstance) -> Ints:
    look_ahead = {"atc_k": float(method.settings["atc"]["k"])} if method.name == "atc" else {}
    return dispatch_order(jobs, method.name, method.deadline(), **look_ahead)


def _auto(method: Method, jobs: SingleInstance, seed: int) -> Answer:
    solved_by, solution = solve_auto(jobs, method.time_limit, seed)
    return Answer(solution, solved_by=solved_by)


def _dynasearch(method: Method, jobs: SingleInstance, seed: int) -> Answer:
    rounds = method.settings["dynasearch"]["rounds"]
    return Answer(dynasearch(jobs, seed, method.time_limit, rounds))


def _annealer(
    method: Method, jobs: SingleInstance, seed: int, deadline: float = math.inf
) -> Callable[[Ints], Solution]:
    settings = Annealing(**method.settings["sa"])
    return partial(anneal, jobs, settings=settings, seed=seed, deadline=deadline)


def _annealing(method: Method, jobs: SingleInstance, seed: int) -> Answer:
    return Answer(_annealer(method, jobs, seed, method.deadline())(rule_order(jobs, "edd")))


def _genetic(method: Method, jobs: SingleInstance, seed: int) -> Answer:
    deadline = method.deadline()
    search: Callable[[Ints], Solution] | None = None
    if "descent" in method.settings:
        search = partial(descend, jobs, **method.settings["descent"], deadline=deadline)
    elif "sa" in method.settings:
        search = _annealer(method, jobs, seed, deadline)
    kind = str(method.entry.evolves)
    return Answer(*evolve_and_improve(kind, jobs, method.parameters, seed, deadline, search))


CATALOGUE: dict[str, Entry] = {
    **dict.fromkeys(STATIC_RULES, _ordering(lambda method, jobs: rule_order(jobs, method.name))),
    **dict.fromkeys(DISPATCH_RULES, _ordering(_dispatch)),
    "nbr": Entry(lambda method, jobs, _: Answer(nbr(jobs, method.deadline()))),
    "mnbr": Entry(lambda method, jobs, _: Answer(mnbr(jobs, method.deadline()))),
    "sa": Entry(_annealing, seeded=True),
    "exact": Entry(lambda method, jobs, _: Answer(solve_exact(jobs, method.time_limit))),
    "dynasearch": Entry(_dynasearch, seeded=True),
    "auto": Entry(_auto, seeded=True),
    **dict.fromkeys(["gpc", "gls", "gsa"], Entry(_genetic, seeded=True, evolves="policy")),
    **{
        kind: Entry(_genetic, seeded=True, evolves=kind, trains=True)
        for kind in ["policy", "formula", "dynamic"]
    },
    "evolved": _ordering(lambda method, jobs: evolved_sequence(jobs, method.deadline())),
    "rule": _ordering(lambda method, jobs: method.rule.sequence(jobs, method.deadline())),
}
