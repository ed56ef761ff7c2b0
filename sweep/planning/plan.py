"""From a request to cells, and from cells to tasks. All bad input is found here."""

import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, TypeVar, cast

from gp.problems import problem_of
from gp.programs.parser import parse_for
from gp.programs.shipped import NEWEST
from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.objective import Objective
from solvers.core.seeds import derive_seed, digest
from solvers.core.validation import validated
from sweep.common.identity import identifying
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.config.expand import CellConfig, expand
from sweep.config.keys import COMMAND_WIDE, flatten
from sweep.config.migration import FORMER_DEFAULTS, RANGES, had_a_range, implied_in
from sweep.config.request import Request
from sweep.config.schema import CellSettings, CommandSettings
from sweep.methods.catalogue import make_method, require_method
from sweep.methods.method import SETTINGS, Method, Trainer
from sweep.planning.names import cell_label, variant_names
from sweep.planning.objectives import note_on
from sweep.planning.problems import Problems, Splits, planned
from sweep.planning.rule_folders import with_a_cell_per_rule
from sweep.planning.tasks import OptimumTask, SolveTask, Task, TrainTask

MAX_RUNS = 1_000_000
_MOST_NAMED = 30

AnyPlan = TypeVar("AnyPlan", bound="CommandPlan")
_EVOLVED = "evolved"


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
        """Identifies the cell by its settings, its method and its instances."""
        return self.key_with(self.method.key)

    def key_with(self, method_key: str) -> str:
        """The key that the cell would have with this method."""
        return digest(self.part, self.parameters, method_key, self.splits.key, *self._own_seeds)

    @cached_property
    def _own_seeds(self) -> tuple[str, ...]:
        """What sets its seeds apart. Usually nothing, so that all cells share random numbers."""
        if not self.settings.independent_seeds:
            return ()
        # Without `runs`, so that raising it keeps the runs that are done.
        return self.part, self.option, digest(self.parameters | {"runs": None})

    @property
    def parameters(self) -> dict[str, Any]:
        """The config keys that bear on its results, by their dotted names."""
        return flatten(identifying({k: v for k, v in self.config.items() if k not in COMMAND_WIDE}))

    @property
    def trains(self) -> bool:
        """Whether its method learns on one set of instances, to be tested on another."""
        return self.method.trains

    @cached_property
    def objective(self) -> Objective:
        """The objective of its instances."""
        return self.splits.instances[0].objective

    @property
    def repeats(self) -> int:
        """How often its method runs. One that draws no random numbers runs once."""
        return self.settings.runs if self.method.seeded else 1

    @property
    def run_count(self) -> int:
        """The number of its tasks that run the method."""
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
        """Yield its runs, each with a seed that follows from what the run is."""
        root, seeded, own = self.settings.seed, self.method.seeded, self._own_seeds
        for number in range(1, self.repeats + 1):
            if self.trains:
                seed = derive_seed(root, self.splits.train_key, number, *own)
                method, with_champions = cast(Trainer, self.method), self.config["champions"]
                yield Run(number, TrainTask(method, self.splits, seed, with_champions), None)
                continue
            for column, instance in enumerate(self.splits.test):
                seed = (
                    derive_seed(root, self.splits.test_keys[column], number, *own) if seeded else 0
                )
                yield Run(number, SolveTask(self.method, instance, seed), column)

    def instance_name(self, run: Run) -> str | None:
        """The name of the instance that a run solves, or None if it trains."""
        return None if run.column is None else self.splits.test[run.column].name

    def optimum_task(self, instance: Instance) -> OptimumTask:
        """The task that finds an instance's baselines and its optimum."""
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
    for name, formula in problem.baselines(instance).items() if problem.is_users else ():
        try:
            parse_for(problem, formula or "").runnable()
        except InputError as error:
            raise InputError(f"the baseline {name}: {error}") from None


@dataclass(frozen=True, eq=False)
class CommandPlan:
    """What the plans of `run` and `tune` share."""

    command: ClassVar[str]
    request: Request
    settings: CommandSettings

    @property
    def key(self) -> str:
        """Identifies the work, so that the same command finds its folder again."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        """What the folder and the tracked run are called."""
        raise NotImplementedError

    @property
    def command_line(self) -> str:
        """The command as it was typed, without its passwords."""
        return shlex.join(["tardy", self.command, *masked(self.request.words)])

    @property
    def out(self) -> Path:
        """The default folder follows from the config, so repeating a command resumes it."""
        if self.settings.out:
            return Path(self.settings.out).expanduser()
        stem = "".join(c if c.isalnum() or c in "-_" else "-" for c in self.name)[:60]
        return Path("results", f"{stem}-{self.key[:6]}")


@dataclass(frozen=True, eq=False)
class Plan(CommandPlan):
    """The cells of one `tardy run`."""

    command = "run"
    cells: Sequence[Cell]

    @cached_property
    def key(self) -> str:
        """Identifies the cells. An edit to a user's code does not change it."""
        # An edit to a user's code leaves the default folder as it is, and so the other cells' runs.
        return digest(
            [c.key_with(c.method.settings_key) if c.method.code else c.key for c in self.cells]
        )

    @cached_property
    def name(self) -> str:
        """The given name, or else that of the first methods and problems."""
        methods = list(dict.fromkeys(cell.method.name for cell in self.cells))
        problems = list(dict.fromkeys(cell.config["problem"]["name"] for cell in self.cells))
        return self.settings.name or "-".join(methods[:3] + problems[:2])


def make_plan(request: Request) -> Plan:
    """Compose the configs and make the cells, or refuse the request."""
    return planned(request, _plan_as_begun)


def continued(
    plan: AnyPlan,
    key: str,
    replan: Callable[[Request], AnyPlan],
    was_begun: Callable[[AnyPlan], bool],
) -> AnyPlan:
    """The plan with the former default of `key` if that work was begun, and otherwise `plan`.

    So a command goes on with its stored work, though a default has changed since.
    """
    request = plan.request
    if key in request.implied:
        return plan
    for value in (each.value for each in FORMER_DEFAULTS if each.key == key):
        try:
            former = replan(replace(request, implied=request.implied | {key: value}))
        except InputError:  # then nobody can have begun it
            continue
        if former.key != plan.key and was_begun(former):
            say(f"{former.out} was begun with {key}={value}, and goes on with it.")
            return former
    return plan


def _plan_as_begun(request: Request, problems: Problems) -> Plan:
    def with_former_ranges(former: Request) -> Plan:
        return _plan_with_its_edition(replace(former, axes=former.former_axes), problems)

    plan = _plan_with_its_edition(request, problems)
    if request.has_ranges:
        plan = continued(plan, RANGES, with_former_ranges, lambda former: had_a_range(former.out))
    methods = (cell.method for cell in plan.cells if cell.method.objectives)
    for note in dict.fromkeys(note_on(it.name, it.seeks_a_front, it.objectives) for it in methods):
        say(note)
    return plan


def _plan_with_its_edition(request: Request, problems: Problems) -> Plan:
    def was_begun(former: Plan) -> bool:
        return implied_in(former.out).get(_EVOLVED) == former.request.implied[_EVOLVED]

    plan = _plan(request, problems)
    if not any(_EVOLVED in cell.config for cell in plan.cells):
        return plan
    return continued(plan, _EVOLVED, partial(_plan, problems=problems), was_begun)


def _with_edition(cell: CellConfig, request: Request, problems: Problems) -> CellConfig:
    """With the key `evolved` as the identity of its runs has it, if it applies the shipped rules.

    Before v3, only `method=evolved` on one machine had that key. For all other work from then,
    v1 takes its place, since that value is left out of every hash.
    """
    config = cell.config
    if config.get("rule") == _EVOLVED:
        edition = "v1" if _EVOLVED in request.implied else NEWEST
        return cell._replace(config=config | {_EVOLVED: edition})
    if config.get(_EVOLVED) == "v2" and problems.shop_name(config["problem"]) != "single":
        return cell._replace(config=config | {_EVOLVED: "v1"})
    return cell


def _plan(request: Request, problems: Problems) -> Plan:
    configs = with_a_cell_per_rule(expand(request, problems.shop_name))
    configs = [_with_edition(cell, request, problems) for cell in configs]
    settings = validated(CommandSettings, configs[0].config)
    _require_small_enough(configs, problems)
    named = zip(configs, variant_names(configs), strict=True)
    cells = [make_cell(config, problems, variant) for config, variant in named]
    for cell in cells:
        cell.check()
    if settings.baseline:
        _require_baseline(settings.baseline, cells)
    return Plan(request, settings, cells)


def _require_baseline(baseline: str, cells: Sequence[Cell]) -> None:
    instances = (cell.splits.test[0] for cell in cells)
    rules = (rule for jobs in instances for rule in problem_of(jobs).baselines(jobs))
    names = dict.fromkeys([*(cell.variant for cell in cells), *rules])
    choice = ", ".join(map(repr, list(names)[:_MOST_NAMED]))
    require(
        baseline in names, f"baseline={baseline} is no variant or hand-made rule here: {choice}"
    )


def _require_small_enough(cells: Sequence[CellConfig], problems: Problems) -> None:
    """Before any instance is generated, which could take minutes."""
    configs = [cell.config for cell in cells]
    methods = [_named_method(cell, problems.shop_name(cell.config["problem"])) for cell in cells]
    problems.hold_out = any(method.trains for method in methods)
    runs = 0
    for config, method in zip(configs, methods, strict=True):
        settings = validated(CellSettings, config)
        instances = 1 if method.trains else problems.test_size(config["problem"], settings.seed)
        runs += instances * (settings.runs if method.seeded else 1)
    require(runs <= MAX_RUNS, f"this sweep has {runs:,} runs; the limit is {MAX_RUNS:,}")
    for config, method in zip(configs, methods, strict=True):
        problems.reserve(config["problem"], config["seed"], method.trains)


def make_cell(cell: CellConfig, problems: Problems, variant: str = "") -> Cell:
    """The cell for a config, with its instances and with all files read."""
    settings = validated(CellSettings, cell.config)
    method = method_of(cell, problems.shop_name(cell.config["problem"]))
    splits = problems.splits(cell.config["problem"], settings.seed, method.trains)
    if len(objectives := problems.objectives(cell.config["problem"])) > 1:
        method = method.changed(objectives=list(objectives))
    return Cell(
        label=cell_label(cell),
        part=cell.part,
        swept=cell.swept,
        config=cell.config,
        settings=settings,
        method=method,
        splits=splits,
        option=cell.method,
        variant=variant or cell.method,
    )


def method_of(cell: CellConfig, shop: str) -> Method:
    """Make a cell's method, with all its files read in."""
    method = _named_method(cell, shop)
    return method if method.code else method.standalone()


def _named_method(cell: CellConfig, shop: str) -> Method:
    """With no rule file read yet."""
    settings = {key: cell.config[key] for key in SETTINGS if key in cell.config}
    method = cell.config["method"]
    if isinstance(method, Mapping):
        # Only its code shows whether a user's method trains.
        return make_method(shop, cell.method, {**settings, "method": method}).standalone()
    require_method(shop, method, cell.config["problem"].get("objective"))
    return make_method(shop, method, settings)
