"""From a request to cells, and from cells to tasks. All bad input is found here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from solvers.core.errors import require
from solvers.core.seeds import derive_seed, digest
from solvers.single.instance import SingleInstance
from sweep.config.expand import COMMAND_WIDE, CellConfig, expand, method_of
from sweep.config.overrides import flatten
from sweep.config.request import Request
from sweep.config.schema import CellSettings, CommandSettings, validated
from sweep.execution.address import host_and_port
from sweep.methods.catalogue import CATALOGUE, Method
from sweep.planning.problems import Problems, Splits
from sweep.planning.tasks import OptimumTask, SolveTask, Task, TrainTask
from sweep.tracking.location import resolved

MAX_RUNS = 1_000_000
_LONGEST_LABEL = 40


class Run(NamedTuple):
    number: int
    task: SolveTask | TrainTask
    column: int | None  # the index of its one test instance, unless it trains


@dataclass(frozen=True, eq=False)
class Cell:
    """One point of a sweep: a method with its settings on a set of instances."""

    label: str
    study: str
    swept: Mapping[str, Any]
    config: Mapping[str, Any]
    settings: CellSettings
    method: Method
    splits: Splits

    @cached_property
    def key(self) -> str:
        return digest(self.study, self.parameters, self.method.key, self.splits.key)

    @property
    def parameters(self) -> dict[str, Any]:
        return flatten({key: v for key, v in self.config.items() if key not in COMMAND_WIDE})

    @property
    def trains(self) -> bool:
        return self.method.entry.trains

    @property
    def repeats(self) -> int:
        return self.settings.runs if self.method.entry.seeded else 1

    @property
    def run_count(self) -> int:
        return self.repeats * (1 if self.trains else len(self.splits.test))

    def check(self) -> None:
        self.method.check(self.splits.train or self.splits.test)
        if self.method.name == "policy":
            # A policy fits one size, so the other splits must have it too.
            self.method.check(self.splits.instances)

    def runs(self) -> Iterator[Run]:
        # Seeds leave out the method and its settings, so that all cells share random numbers.
        root, seeded = self.settings.seed, self.method.entry.seeded
        for number in range(1, self.repeats + 1):
            if self.trains:
                seed = derive_seed(root, self.splits.train_key, number)
                yield Run(number, TrainTask(self.method, self.splits, seed), None)
                continue
            for column, instance in enumerate(self.splits.test):
                seed = derive_seed(root, instance.fingerprint, number) if seeded else 0
                yield Run(number, SolveTask(self.method, instance, seed), column)

    def instance_name(self, run: Run) -> str | None:
        return None if run.column is None else self.splits.test[run.column].name

    def optimum_task(self, instance: SingleInstance) -> OptimumTask:
        return OptimumTask(instance, self.settings.optimum.time_limit, self.settings.optimum.rounds)

    def tasks(self) -> Iterator[Task]:
        yield from map(self.optimum_task, self.splits.instances)
        yield from (run.task for run in self.runs())


@dataclass(frozen=True, eq=False)
class Plan:
    request: Request
    settings: CommandSettings
    cells: Sequence[Cell]

    @cached_property
    def swept_keys(self) -> list[str]:
        return list(dict.fromkeys(key for cell in self.cells for key in cell.swept))

    @cached_property
    def key(self) -> str:
        return digest([cell.key for cell in self.cells])

    @cached_property
    def name(self) -> str:
        methods = list(dict.fromkeys(cell.method.name for cell in self.cells))
        problems = list(dict.fromkeys(cell.config["problem"]["name"] for cell in self.cells))
        return self.settings.name or "-".join(methods[:3] + problems[:2])

    @property
    def out(self) -> Path:
        return output_folder(self.settings.out, self.name, self.key)


def output_folder(out: str | None, name: str, key: str) -> Path:
    """The default folder follows from the config, so repeating a command resumes it."""
    if out:
        return Path(out).expanduser()
    stem = "".join(c if c.isalnum() or c in "-_" else "-" for c in name)[:60]
    return Path("results", f"{stem}-{key[:6]}")


def make_plan(request: Request) -> Plan:
    configs = expand(request.axes)
    settings = command_settings(configs[0].config)
    problems = Problems(trains=any(CATALOGUE[c.config["method"]].trains for c in configs))
    _require_small_enough([cell.config for cell in configs], problems)
    cells = [make_cell(config, problems) for config in configs]
    for cell in cells:
        cell.check()
    return Plan(request, settings, cells)


def _require_small_enough(configs: Sequence[Mapping[str, Any]], problems: Problems) -> None:
    """Before any instance is generated, which could take minutes."""
    runs = 0
    for config in configs:
        settings, entry = validated(CellSettings, config), CATALOGUE[config["method"]]
        instances = 1 if entry.trains else problems.test_size(config["problem"], settings.seed)
        runs += instances * (settings.runs if entry.seeded else 1)
    require(runs <= MAX_RUNS, f"this sweep has {runs:,} runs; the limit is {MAX_RUNS:,}")
    for config in configs:
        problems.reserve(config["problem"], config["seed"], CATALOGUE[config["method"]].trains)


def command_settings(config: Mapping[str, Any]) -> CommandSettings:
    settings = validated(CommandSettings, config)
    if settings.executor.name == "cluster":
        require(settings.executor.address, "executor=cluster needs executor.address=HOST:PORT")
        host_and_port(str(settings.executor.address))
    resolved(settings.tracking.uri)
    return settings


def make_cell(cell: CellConfig, problems: Problems) -> Cell:
    settings = validated(CellSettings, cell.config)
    method = method_of(cell.config)
    splits = problems.splits(cell.config["problem"], settings.seed, method.entry.trains)
    return Cell(_label(cell), *cell, settings, method, splits)


def show_value(value: object) -> str:
    """A config value as an override would spell it."""
    if isinstance(value, list):
        return f"[{','.join(map(show_value, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value)


def _label(cell: CellConfig) -> str:
    leaves = [key.rpartition(".")[2] for key in cell.swept]
    method = cell.config["method"]
    words = [method] if cell.study in ("", method) else [f"{cell.study}:", method]
    for (key, value), leaf in zip(cell.swept.items(), leaves, strict=True):
        text = show_value(value)
        if len(text) > _LONGEST_LABEL:
            text = f"{text[: _LONGEST_LABEL - 8]}…{digest(text)[:6]}"
        if key == "problem":
            words.append(text)
        elif key != "method":
            words.append(f"{leaf if leaves.count(leaf) == 1 else key}={text}")
    return " ".join(words)
