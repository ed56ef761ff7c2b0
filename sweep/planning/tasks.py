"""The units of work. Each is a pure function of its own description, which its key identifies."""

import time
from dataclasses import dataclass
from typing import Any, Protocol

from gp.engine.evolution import Evolution
from gp.engine.fitness import fitness_of
from solvers.core.seeds import derive_seed, digest
from solvers.single.auto import solve_auto
from solvers.single.instance import SingleInstance
from solvers.single.rules.dispatch import dispatch_order
from solvers.single.rules.static import STATIC_RULES, rule_order
from solvers.single.schedule import total_tardiness
from sweep.methods.catalogue import Method
from sweep.methods.warmup import Kernels, rehearse
from sweep.planning.problems import Splits

Result = dict[str, Any]
BASELINES = ("edd", "spt", "mon", "mdd", "wmdd")


class Task(Protocol):
    @property
    def key(self) -> str: ...

    @property
    def kernels(self) -> Kernels: ...

    def rehearse(self) -> None: ...

    def run(self) -> Result: ...


@dataclass(frozen=True, slots=True)
class OptimumTask:
    """An instance's optimum, or the best value found in time, and the classic rules' values."""

    instance: SingleInstance
    time_limit: float | None
    rounds: int

    @property
    def key(self) -> str:
        return digest("optimum", self.instance.fingerprint, self.time_limit, self.rounds)

    @property
    def kernels(self) -> Kernels:
        solver = Kernels.of(Method("mdd" if self.time_limit == 0 else "auto"), self.instance)
        return Kernels(f"optimum-{solver.name}", genetic=False)

    def rehearse(self) -> None:
        for name in BASELINES if self.time_limit == 0 else (*BASELINES, "auto"):
            rehearse(Method(name), [self.instance])

    def run(self) -> Result:
        jobs = self.instance
        rules = {
            name: total_tardiness(
                jobs, rule_order(jobs, name) if name in STATIC_RULES else dispatch_order(jobs, name)
            )
            for name in BASELINES
            if name != "wmdd" or jobs.weighted
        }
        value: float = min(rules.values())
        proved = False
        if self.time_limit != 0:
            _, best = solve_auto(jobs, self.time_limit, derive_seed(jobs.fingerprint), self.rounds)
            value, proved = min(value, best.value), best.optimal
        return {"value": value, "proved": proved or value == 0, "rules": rules}


@dataclass(frozen=True, slots=True)
class SolveTask:
    """One run of a method on one instance."""

    method: Method
    instance: SingleInstance
    seed: int

    @property
    def key(self) -> str:
        return digest("solve", self.method.key, self.instance.fingerprint, self.seed)

    @property
    def kernels(self) -> Kernels:
        return Kernels.of(self.method, self.instance)

    def rehearse(self) -> None:
        rehearse(self.method, [self.instance])

    def run(self) -> Result:
        start = time.perf_counter()
        solution, evolution, _ = self.method.solve(self.instance, self.seed)
        seconds = time.perf_counter() - start
        return (_describe(evolution) if evolution else {}) | {
            "value": solution.value,
            "proved": solution.optimal,
            "evaluations": solution.evaluations,
            "seconds": round(seconds, 6),
        }


@dataclass(frozen=True, slots=True)
class TrainTask:
    """One run of a trained method, whose program is then scored on every split."""

    method: Method
    splits: Splits
    seed: int

    @property
    def key(self) -> str:
        return digest("train", self.method.key, self.splits.key, self.seed)

    @property
    def kernels(self) -> Kernels:
        return Kernels.of(self.method, self.splits.train[0])

    def rehearse(self) -> None:
        rehearse(self.method, self.splits.train)

    def run(self) -> Result:
        start = time.perf_counter()
        evolution = self.method.train(self.splits.train, self.seed, self.splits.validation)
        seconds = time.perf_counter() - start
        program, parameters = evolution.program, self.method.parameters
        values = {split: program.totals(instances) for split, instances in self.splits.items()}
        return _describe(evolution) | {
            "values": values,
            "fitness": {
                split: fitness_of(values[split], instances, parameters)
                for split, instances in self.splits.items()
                if split != "test"
            },
            "front": [(each.text, each.size, fitness) for each, fitness in evolution.front],
            "evaluations": evolution.evaluations,
            "seconds": round(seconds, 6),
        }


def _describe(evolution: Evolution) -> Result:
    history = {
        name: [round(value, 6 if value < 1000 else 2) for value in curve]
        for name, curve in evolution.history.items()
    }
    return {"program": evolution.program.text, "size": evolution.program.size, "history": history}
