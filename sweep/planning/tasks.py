"""The units of work. Each is a pure function of its own description, which its key identifies."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from gp.problems import problem_of
from solvers.core.model import Instance
from solvers.core.seeds import derive_seed, digest
from solvers.core.stopwatch import processor_seconds
from sweep.common.cores import usable_cores
from sweep.methods.catalogue import baseline_methods, reference_method
from sweep.methods.custom import Custom
from sweep.methods.method import Method, Trainer
from sweep.methods.warmup import Kernels
from sweep.planning.problem_files import KnownValue
from sweep.planning.problems import Splits
from sweep.planning.testing import champions_record, trade_off_record
from sweep.store.records import OptimumRecord, RunRecord


class Task(Protocol):
    """A unit of work for a worker."""

    __slots__ = ()

    @property
    def key(self) -> str:
        """The hash that identifies the task, and so its line in the journal."""

    @property
    def label(self) -> str:
        """The name of the task in messages."""
        return f"task {self.key}"

    @property
    def kernels(self) -> Kernels:
        """The kernels that the task needs."""

    @property
    def has_user_code(self) -> bool:
        """Whether the task runs any of the user's code."""
        return False

    @property
    def needs_main_thread(self) -> bool:
        """Whether the task calls a user's method, which may time itself with signals."""
        return False

    @property
    def can_use_cores(self) -> bool:
        """Whether the task runs faster on several cores. Its result stays the same."""
        return False

    def with_cores(self, cores: int) -> "Task":
        """Return the task, allowed to use so many cores if it can."""
        return self

    def rehearse(self) -> None:
        """Run the task's kernels once, so that compiling them is no part of its time."""

    def run(self, earlier_seconds: float = 0.0) -> Mapping[str, object]:
        """Do the work, and return the record for the journal.

        A run that goes on from a checkpoint has taken `earlier_seconds` already.
        """


@dataclass(frozen=True, slots=True)
class OptimumTask(Task):
    """The search for an instance's optimum, which also applies the baselines.

    If time runs out, the best value found stands in for the optimum.
    """

    instance: Instance
    time_limit: float | None
    rounds: int
    known: KnownValue | None = None  # from the user, in place of a search
    objectives: tuple[str, ...] = ()  # if there are several; the optimum is that of the first

    @property
    def key(self) -> str:
        """The hash of the instance, and of how its optimum is found."""
        source = [self.known] if self.known else [self.time_limit, self.rounds]
        return digest("optimum", self.instance.fingerprint, *source, *self.objectives)

    @property
    def label(self) -> str:
        """The name of the task in messages."""
        return f"the baselines and the optimum of {self.instance.name}"

    @property
    def kernels(self) -> Kernels:
        """The kernels of the search, or else those of the baselines."""
        methods = self._searches() or baseline_methods(self.instance)
        if not methods:
            return Kernels("optimum", genetic=False, compiles=False)
        last = methods[-1].kernels(self.instance)
        return Kernels(f"optimum-{last.name}", last.genetic)

    @property
    def has_user_code(self) -> bool:
        """Whether the problem is a user's own."""
        return problem_of(self.instance).is_users

    def rehearse(self) -> None:
        """Compile the baselines and the search."""
        for method in (*baseline_methods(self.instance), *self._searches()):
            method.rehearse([self.instance])

    def run(self, earlier_seconds: float = 0.0) -> OptimumRecord:
        """Apply the baselines, and search for the optimum unless it is known."""
        jobs = self.instance
        plans = {method.name: method.solve(jobs, 0) for method in baseline_methods(jobs)}
        rules = {name: plan.value for name, plan in plans.items()}
        found = [method.solve(jobs, derive_seed(jobs.fingerprint)) for method in self._searches()]
        problem = problem_of(jobs)
        values = [*rules.values(), *(each.value for each in found), problem.reference_value(jobs)]
        value = min((each for each in values if each is not None), default=math.inf)
        proved = (value == 0 and not problem.is_users) or any(each.optimal for each in found)
        if self.known and self.known[0] <= value:
            value, proved = self.known[0], self.known[1] or self.known[0] == 0
        record = OptimumRecord(value=value, proved=proved, rules=rules)
        if self.objectives:
            record["rule_values"] = {
                name: problem.objective_values(jobs, plan, self.objectives)
                for name, plan in plans.items()
            }
        return record

    def _searches(self) -> list[Method]:
        method = reference_method(self.instance, self.time_limit, self.rounds)
        return [method] if method and self.time_limit != 0 and not self.known else []


@dataclass(frozen=True, slots=True)
class SolveTask(Task):
    """One run of a method on one instance."""

    method: Method
    instance: Instance
    seed: int

    @property
    def key(self) -> str:
        """The hash of the method, the instance and the seed."""
        return digest("solve", self.method.key, self.instance.fingerprint, self.seed)

    @property
    def label(self) -> str:
        """The name of the task in messages."""
        name = self.method.target if isinstance(self.method, Custom) else self.method.name
        return f"{name} on {self.instance.name}"

    @property
    def needs_main_thread(self) -> bool:
        """Whether the task calls a user's function, which may expect the main thread."""
        return isinstance(self.method, Custom)

    @property
    def kernels(self) -> Kernels:
        """The kernels of the method."""
        return self.method.kernels(self.instance)

    @property
    def has_user_code(self) -> bool:
        """Whether the method or the problem has any of the user's code."""
        return self.method.code is not None or problem_of(self.instance).is_users

    def rehearse(self) -> None:
        """Compile the method's kernels."""
        self.method.rehearse([self.instance])

    def run(self, earlier_seconds: float = 0.0) -> RunRecord:
        """Solve the instance, and record the value and the time taken."""
        start = time.perf_counter() - earlier_seconds
        found = self.method.solve(self.instance, self.seed)
        record = RunRecord(evaluations=found.evaluations, seconds=_since(start))
        record["value"], record["proved"] = found.value, found.optimal
        if found.cut_short:
            record["cut_short"] = found.cut_short.value
        if found.program and found.program_size and found.history:
            record["program"], record["size"] = found.program, found.program_size
            record["history"] = _rounded(found.history)
            record["processor_seconds"] = round(processor_seconds(), 6)
        if objectives := self.method.objectives:
            values_of = problem_of(self.instance).objective_values
            record["objective_values"] = values_of(self.instance, found, objectives)
        return record


@dataclass(frozen=True, slots=True)
class TrainTask(Task):
    """One run of a trained method, whose program is then scored on every split."""

    method: Trainer
    splits: Splits
    seed: int
    with_champions: bool = False  # whether the best rule of each generation is scored too
    cores: int = 1

    @property
    def key(self) -> str:
        """The hash of the method, the instances and the seed."""
        return digest("train", self.method.key, self.splits.key, self.seed)

    @property
    def label(self) -> str:
        """The name of the task in messages."""
        return f"a run of {self.method.name}"

    @property
    def kernels(self) -> Kernels:
        """The kernels of the method."""
        return self.method.kernels(self.splits.train[0])

    @property
    def has_user_code(self) -> bool:
        """Whether the method or the problem has any of the user's code."""
        return self.method.code is not None or problem_of(self.splits.train[0]).is_users

    @property
    def can_use_cores(self) -> bool:
        """Whether idle cores would make the run faster."""
        return self.method.can_use_cores

    def with_cores(self, cores: int) -> "TrainTask":
        """Return the task, allowed to use so many cores."""
        return replace(self, cores=cores)

    def rehearse(self) -> None:
        """Compile the method's kernels."""
        self.method.rehearse(self.splits.train)

    def run(self, earlier_seconds: float = 0.0) -> RunRecord:
        """Train a rule, and record it with its values on every split."""
        start = time.perf_counter() - earlier_seconds
        more = self.splits.further.draw if self.splits.further else None
        cores = min(self.cores, usable_cores())  # a cluster's other workers may be on other nodes
        learned = self.method.train(
            self.splits.train, self.seed, self.splits.validation, more, cores
        )
        seconds, processor_time = _since(start), round(processor_seconds(), 6)
        program, splits = learned.program, self.splits.items()
        values = {split: program.values(instances) for split, instances in splits}
        record = RunRecord(
            program=program.text,
            size=program.size,
            history=_rounded(learned.history),
            values=values,
            fitness={
                split: self.method.fitness(values[split], instances, program.size)
                for split, instances in splits
                if split != "test"
            },
            front=[(each.text, each.size, fitness) for each, fitness in learned.front],
            evaluations=learned.evaluations,
            seconds=seconds,
            processor_seconds=processor_time,
        )
        if learned.front_terms:
            record["front_terms"], record["terms"] = learned.front_terms, learned.terms
        if self.with_champions and self.splits.test and (champions := learned.champions()):
            record["champions"] = champions_record(champions, self.splits)
        if objectives := self.method.objectives:
            record["trade_offs"] = [
                trade_off_record(rule, self.splits, objectives)
                for rule in learned.trade_offs or [program]
            ]
        return record


def _since(start: float) -> float:
    return round(time.perf_counter() - start, 6)


def _rounded(history: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    return {name: [round(x, 6 if x < 1000 else 2) for x in row] for name, row in history.items()}
