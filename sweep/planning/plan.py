"""From a request to the plan of a command, and its cells. Begin with `make_plan`."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import ClassVar, TypeVar

from gp.problems import problem_of
from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from solvers.core.validation import validated
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.config.expand import CellConfig, expand
from sweep.config.migration import (
    EVOLVED,
    FORMER_DEFAULTS,
    RANGES,
    had_a_range,
    implied_in,
    with_edition,
)
from sweep.config.request import Request
from sweep.config.schema import CellSettings, CommandSettings
from sweep.methods.catalogue import make_method, require_method
from sweep.methods.method import SETTINGS, Method
from sweep.planning.cell import Cell
from sweep.planning.names import cell_label, variant_names
from sweep.planning.objectives import note_on
from sweep.planning.problems import InstanceCache, plan_with_fallback
from sweep.planning.rule_folders import with_a_cell_per_rule

MAX_RUNS = 1_000_000
_MOST_NAMED = 30

AnyPlan = TypeVar("AnyPlan", bound="CommandPlan")


@dataclass(frozen=True, eq=False)
class CommandPlan:
    """What the plans of `run` and `tune` share."""

    command: ClassVar[str]
    request: Request
    settings: CommandSettings

    @property
    def key(self) -> str:
        """The hash that identifies the work, so that the same command finds its folder again."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        """The name of the output folder and of the tracked run."""
        raise NotImplementedError

    @property
    def command_line(self) -> str:
        """The command as it was typed, without its passwords."""
        return shlex.join(["tardy", self.command, *masked(self.request.words)])

    @property
    def out(self) -> Path:
        """The output folder.

        The default one follows from the config, so repeating a command resumes it.
        """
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
        """The hash that identifies the cells.

        An edit to a user's code leaves it as it is, and so keeps the default folder with the other
        cells' runs.
        """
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
    return plan_with_fallback(request, _plan_as_begun)


def with_former_default(
    plan: AnyPlan,
    key: str,
    replan: Callable[[Request], AnyPlan],
    was_begun: Callable[[AnyPlan], bool],
) -> AnyPlan:
    """Return the plan with a former default of `key` if that work was begun, or else `plan`.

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


def _plan_as_begun(request: Request, problems: InstanceCache) -> Plan:
    """Plan a request with the former defaults, if any, that its stored work was begun with."""

    def with_former_ranges(former: Request) -> Plan:
        return _plan_with_its_edition(replace(former, axes=former.former_axes), problems)

    plan = _plan_with_its_edition(request, problems)
    if request.has_ranges:
        plan = with_former_default(
            plan, RANGES, with_former_ranges, lambda former: had_a_range(former.out)
        )
    notes = [
        note_on(cell.method.name, cell.method.seeks_a_front, cell.method.objectives)
        for cell in plan.cells
        if cell.method.objectives
    ]
    for note in dict.fromkeys(notes):
        say(note)
    return plan


def _plan_with_its_edition(request: Request, problems: InstanceCache) -> Plan:
    """Plan a request with the edition of the shipped rules that its work was begun with."""

    def was_begun(former: Plan) -> bool:
        return implied_in(former.out).get(EVOLVED) == former.request.implied[EVOLVED]

    plan = _plan(request, problems)
    if not any(EVOLVED in cell.config for cell in plan.cells):
        return plan
    return with_former_default(plan, EVOLVED, partial(_plan, problems=problems), was_begun)


def _plan(request: Request, problems: InstanceCache) -> Plan:
    configs = with_a_cell_per_rule(expand(request, problems.shop_name))
    configs = [
        cell._replace(config=with_edition(cell.config, request.implied, problems.shop_name))
        for cell in configs
    ]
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


def _require_small_enough(cells: Sequence[CellConfig], problems: InstanceCache) -> None:
    """Refuse too large a sweep before its instances are generated, which could take minutes."""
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


def make_cell(cell: CellConfig, problems: InstanceCache, variant: str = "") -> Cell:
    """Make the cell for a config, with its instances and with all files read."""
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
    """Make a cell's method, without reading its rule file yet."""
    settings = {key: cell.config[key] for key in SETTINGS if key in cell.config}
    method = cell.config["method"]
    if isinstance(method, Mapping):
        # Only its code shows whether a user's method trains.
        return make_method(shop, cell.method, {**settings, "method": method}).standalone()
    require_method(shop, method, cell.config["problem"].get("objective"))
    return make_method(shop, method, settings)
