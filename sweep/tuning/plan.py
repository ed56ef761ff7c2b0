"""From a request to the cells of a study. All bad input is found here."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from solvers.core.errors import InputError, counted, require
from solvers.core.model import Instance
from solvers.core.seeds import derive_seed, digest
from solvers.core.validation import validated
from sweep.common.terminal import say
from sweep.config.expand import CellConfig
from sweep.config.overrides import Axes
from sweep.config.request import Request
from sweep.config.schema import CommandSettings
from sweep.config.tuning import tuning_config
from sweep.methods.custom import Custom
from sweep.planning.cell import Cell
from sweep.planning.plan import MAX_RUNS, CommandPlan, make_cell, method_of, with_former_default
from sweep.planning.problems import InstanceCache, Splits, plan_with_fallback
from sweep.tuning.dimensions import values_to_check
from sweep.tuning.gp_space import gp_space
from sweep.tuning.settings import TuneSettings, tune_settings
from sweep.tuning.space import Space, Values, argument_space, discover_space

_IDENTITY = {"seeds", "sampler", "pruner", "second_objective"}
_SAMPLER = "tune.sampler"


@dataclass(frozen=True, eq=False)
class TuningPlan(CommandPlan):
    """The plan of one `tardy tune`: its settings, its space, and the cell of the defaults."""

    command = "tune"
    tune: TuneSettings
    space: Space
    defaults: Cell  # as `tardy run` would make it
    trial_splits: Splits  # no test instance is among them

    @cached_property
    def key(self) -> str:
        """The hash of all that makes trials comparable, and of the way in which they are chosen."""
        cell = self.defaults
        return digest(
            [cell.method.key, cell.settings.seed, cell.config["optimum"], self.trial_splits.key],
            self.space.description,
            self.tune.model_dump(include=_IDENTITY, exclude_none=True),
        )

    @property
    def validation(self) -> Sequence[Instance]:
        """The instances that trials are scored on."""
        return self.trial_splits.validation or self.trial_splits.test

    @property
    def name(self) -> str:
        """The given name, or else that of the method and the problem."""
        cell = self.defaults
        return self.settings.name or f"tune-{cell.method.name}-{cell.config['problem']['name']}"

    @cached_property
    def runs_per_seed(self) -> int:
        """The number of runs that one seed of a trial takes."""
        return self.trial_cell(0, self.space.defaults, 1).run_count

    @property
    def announcement(self) -> str:
        """The sentence that says what the study will spend."""
        tune, effort = self.tune, self.space.effort
        limits = [counted(tune.max_runs, "run")] if tune.max_runs else []
        if tune.max_seconds:
            limits.append(f"{tune.max_seconds:g} s")
        amount = f"Trials for {' or '.join(limits)}" if limits else counted(tune.trials, "trial")
        return f"{amount}{f' at {effort}' if effort else ''}, into {self.out}"

    def final_cell(self, label: str, values: Values) -> Cell:
        """Make the cell that tries these settings in the final comparison."""
        section = {self.space.section: dict(values)}
        swept = {self.space.spelled(key): values[key] for key in self.space.keys}
        method = self.defaults.method.changed(**section)
        # A user's code is read once, or an edit in mid-study would mix two versions.
        method = method if self.space.section == "method" else method.standalone()
        config = {**self.defaults.config, **section}
        return replace(
            self.defaults, label=label, variant=label, swept=swept, config=config, method=method
        )

    def trial_cell(self, number: int, values: Values, runs: int) -> Cell:
        """Make the cell that runs a trial's settings on so many seeds.

        No other cell uses the trials' seeds, so those of the final runs are fresh. Trials share
        their seeds, to be compared in pairs, except under the model, which would only learn the
        seeds' quirks.
        """
        cell = self.final_cell(f"trial {number}", values)
        salt = [number] if self.tune.sampler == "model" else []
        seed = derive_seed(cell.settings.seed, "trials", *salt)
        return replace(
            cell,
            config={**cell.config, "runs": runs},
            settings=cell.settings.model_copy(update={"seed": seed, "runs": runs}),
            splits=self.trial_splits,
        )


def make_tuning_plan(
    request: Request, is_stored: Callable[[TuningPlan], bool] | None = None
) -> TuningPlan:
    """Plan a study, or refuse the request.

    A study that `is_stored` goes on with the sampler that it was begun with.
    """

    def plan_as_begun(request: Request, problems: InstanceCache) -> TuningPlan:
        plan = _tuning_plan(request, problems)
        if is_stored is None:
            return plan
        replan = partial(_tuning_plan, problems=problems)
        return with_former_default(
            plan, _SAMPLER, replan, lambda former: is_stored(former) and not is_stored(plan)
        )

    plan = plan_with_fallback(request, plan_as_begun)
    tested = {instance.fingerprint for instance in plan.defaults.splits.test}
    if any(instance.fingerprint in tested for instance in plan.validation):
        say("warning: some validation instances are test instances too, which flatters the winner.")
    return plan


def _tuning_plan(request: Request, problems: InstanceCache) -> TuningPlan:
    cell, section, given = tuning_config(request, problems.shop_name)
    config, tune = cell.config, tune_settings(section, auto=request.implied.get(_SAMPLER, "model"))
    space = _space(cell, problems, given, tune)

    problems.hold_out = True
    defaults = make_cell(cell._replace(config=config | {space.section: space.defaults}), problems)
    require(not defaults.method.objectives, "a study tunes for one problem.objective, not a list")
    splits = problems.splits(config["problem"], defaults.settings.seed, for_training=True)
    require(splits.validation, "tuning needs validation instances: raise problem.validation_share")
    # A method that does not train runs on whatever stands in the place of the test split.
    for_trials = replace(splits, test=())
    if not defaults.trains:
        for_trials = Splits(test=splits.validation, known=splits.known)
    plan = TuningPlan(
        request, validated(CommandSettings, config), tune, space, defaults, for_trials
    )
    _check(plan)
    return plan


def _space(cell: CellConfig, problems: InstanceCache, given: Axes, tune: TuneSettings) -> Space:
    if cell.config["method"] == "discover":
        held = [key.removeprefix("discover.") for key in given if key.startswith("discover.")]
        return discover_space(cell.config["discover"], held, tune)
    if not isinstance(cell.config["method"], Mapping):
        fixed = _fixed_keys(given)
        if {"population_size", "generations"} <= {*fixed} and "tune.budget" not in given:
            tune = tune.model_copy(update={"budget": None})  # a preset's gives way to the user's
        return gp_space(cell.config["gp"], fixed, tune)
    method = method_of(cell, problems.shop_name(cell.config["problem"]))
    assert isinstance(method, Custom)
    return argument_space(cell.config["method"], method.defaults(), tune)


def _fixed_keys(axes: Axes) -> list[str]:
    fixed = [key.removeprefix("gp.") for key in axes if key.startswith("gp.")]
    searched = {key.split(".")[2] for key in axes if key.startswith("tune.space.") and axes[key][0]}
    for key in fixed:
        rival = "population_size" if key == "generations" else key
        require(rival not in searched, f"gp.{key} is fixed, so tune.space.{rival} cannot apply")
    return fixed


def _check(plan: TuningPlan) -> None:
    space, tune = plan.space, plan.tune
    first = plan.trial_cell(0, space.defaults, tune.seeds)
    runs = min(tune.trials * first.run_count, tune.max_runs or math.inf)
    runs = 2 * plan.defaults.run_count + (0 if tune.max_seconds else runs)
    require(
        first.run_count <= (tune.max_runs or math.inf),
        f"tune.max_runs is {tune.max_runs}, but one trial takes {counted(first.run_count, 'run')}",
    )
    require(
        tune.second_objective != "size" or plan.defaults.method.evolves,
        f"tune.second_objective=size: {plan.defaults.method.name} evolves no program",
    )
    require(runs <= MAX_RUNS, f"this study has up to {runs:,} runs; the limit is {MAX_RUNS:,}")
    plan.defaults.check()
    first.check()
    for key, dimension in space.dimensions.items():
        for value in values_to_check(dimension):
            try:
                plan.trial_cell(0, space.settings({key: value}), 1).check()
            except InputError as error:
                raise InputError(f"tune.space.{key} reaches {value!r}, but {error}") from None
