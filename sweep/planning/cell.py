"""A cell: one point of a sweep, with the runs and the tasks that it stands for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from gp.problems import problem_of
from gp.programs.parser import parse_for
from solvers.core.errors import InputError
from solvers.core.model import Instance
from solvers.core.objective import Objective
from solvers.core.seeds import derive_seed, digest
from sweep.common.identity import identifying
from sweep.config.keys import COMMAND_WIDE, flatten
from sweep.config.schema import CellSettings
from sweep.methods.method import Method, Trainer
from sweep.planning.problems import Splits
from sweep.planning.tasks import OptimumTask, SolveTask, Task, TrainTask


class Run(NamedTuple):
    """One run of a cell: its number, its task, and its test instance unless it trains."""

    number: int
    task: SolveTask | TrainTask
    column: int | None  # the index of its one test instance, unless it trains


@dataclass(frozen=True, eq=False)
class Cell:
    """One point of a sweep: a method with its settings on a set of instances."""

    label: str
    part: str  # of an experiment: the name of one of its `studies`
    swept: Mapping[str, Any]
    config: Mapping[str, Any]
    settings: CellSettings
    method: Method
    splits: Splits
    option: str  # of the group `method`, which may be a user's name for a built-in one
    variant: str  # names the method with its settings, on whichever instances

    @cached_property
    def key(self) -> str:
        """The hash that identifies the cell by its settings, its method and its instances."""
        return self.key_with(self.method.key)

    def key_with(self, method_key: str) -> str:
        """Compute the key that the cell would have if its method had this key."""
        return digest(self.part, self.parameters, method_key, self.splits.key, *self._seed_salt)

    @cached_property
    def _seed_salt(self) -> tuple[str, ...]:
        """What sets the cell's seeds apart: usually nothing, so that cells share random numbers."""
        if not self.settings.independent_seeds:
            return ()
        # Without `runs`, so that raising it keeps the runs that are done.
        return self.part, self.option, digest(self.parameters | {"runs": None})

    @property
    def parameters(self) -> dict[str, Any]:
        """The config keys that bear on the cell's results, by their dotted names."""
        return flatten(identifying({k: v for k, v in self.config.items() if k not in COMMAND_WIDE}))

    @property
    def trains(self) -> bool:
        """Whether the method learns on one set of instances, to be tested on another."""
        return self.method.trains

    @cached_property
    def objective(self) -> Objective:
        """The objective of the cell's instances."""
        return self.splits.instances[0].objective

    @property
    def repeats(self) -> int:
        """The number of times that the method runs: once, if it draws no random numbers."""
        return self.settings.runs if self.method.seeded else 1

    @property
    def run_count(self) -> int:
        """The number of tasks that run the method."""
        return self.repeats * (1 if self.trains else len(self.splits.test))

    def check(self) -> None:
        """Refuse now what a task would refuse later."""
        splits = self.splits
        _check_baselines((splits.train or splits.test)[0])
        try:
            self.method.check(splits.train or splits.test, splits.instances[len(splits.train) :])
        except InputError as error:
            if "rule" not in self.swept:
                raise
            raise InputError(f"{self.label}: {error}") from None  # one of a folder's many, perhaps

    def runs(self) -> Iterator[Run]:
        """Yield the cell's runs, each with a seed derived from its instances and its number."""
        root, seeded, salt = self.settings.seed, self.method.seeded, self._seed_salt
        for number in range(1, self.repeats + 1):
            if self.trains:
                seed = derive_seed(root, self.splits.train_key, number, *salt)
                method, with_champions = cast(Trainer, self.method), self.config["champions"]
                yield Run(number, TrainTask(method, self.splits, seed, with_champions), None)
                continue
            for column, instance in enumerate(self.splits.test):
                seed = 0
                if seeded:
                    seed = derive_seed(root, self.splits.test_keys[column], number, *salt)
                yield Run(number, SolveTask(self.method, instance, seed), column)

    def instance_name(self, run: Run) -> str | None:
        """Return the name of the instance that a run solves, or None if it trains."""
        return None if run.column is None else self.splits.test[run.column].name

    def optimum_task(self, instance: Instance) -> OptimumTask:
        """Make the task that finds an instance's baselines and its optimum."""
        known = self.splits.known.get(instance.fingerprint)
        optimum = self.settings.optimum
        return OptimumTask(
            instance, optimum.time_limit, optimum.rounds, known, self.method.objectives
        )

    def tasks(self) -> Iterator[Task]:
        """Yield all that must be computed for the cell."""
        yield from map(self.optimum_task, self.splits.instances)
        yield from (run.task for run in self.runs())


def _check_baselines(instance: Instance) -> None:
    problem = problem_of(instance)
    if not problem.is_users:
        return
    for name, formula in problem.baselines(instance).items():
        try:
            parse_for(problem, formula or "").runnable()
        except InputError as error:
            raise InputError(f"the baseline {name}: {error}") from None
