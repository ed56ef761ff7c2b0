"""From a request to the cells of a study. All bad input is found here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.seeds import derive_seed, digest
from sweep.common.terminal import say
from sweep.common.validation import validated
from sweep.config.overrides import Axes
from sweep.config.request import Request
from sweep.config.schema import CommandSettings
from sweep.config.tuning import tuning_config
from sweep.planning.plan import MAX_RUNS, Cell, CommandPlan, make_cell
from sweep.planning.problems import Problems, Splits, planned
from sweep.tuning.dimensions import landmarks
from sweep.tuning.settings import TuneSettings
from sweep.tuning.space import Space, Values, make_space


@dataclass(frozen=True, eq=False)
class TuningPlan(CommandPlan):
    command = "tune"
    tune: TuneSettings
    space: Space
    defaults: Cell  # as `tardy run` would make it
    trial_splits: Splits  # no test instance is among them

    @cached_property
    def key(self) -> str:
        """Everything that makes trials comparable, and the way in which they are chosen."""
        cell = self.defaults
        return digest(
            [cell.method.key, cell.settings.seed, cell.config["optimum"], self.trial_splits.key],
            self.space.description,
            self.tune.model_dump(include={"seeds", "sampler", "pruner"}),
        )

    @property
    def validation(self) -> Sequence[Instance]:
        return self.trial_splits.validation or self.trial_splits.test

    @property
    def name(self) -> str:
        config = self.defaults.config
        return self.settings.name or f"tune-{config['method']}-{config['problem']['name']}"

    def final_cell(self, label: str, gp: Values) -> Cell:
        config = {**self.defaults.config, "gp": dict(gp)}
        swept = {f"gp.{key}": gp[key] for key in self.space.keys}
        method = self.defaults.method.changed(gp=config["gp"]).standalone()
        return replace(self.defaults, label=label, swept=swept, config=config, method=method)

    def trial_cell(self, number: int, gp: Values, runs: int) -> Cell:
        """Trials share seeds that no other cell uses, so those of the final runs are fresh."""
        cell = self.final_cell(f"trial {number}", gp)
        seed = derive_seed(cell.settings.seed, "trials")
        return replace(
            cell,
            config={**cell.config, "runs": runs},
            settings=cell.settings.model_copy(update={"seed": seed, "runs": runs}),
            splits=self.trial_splits,
        )


def make_tuning_plan(request: Request) -> TuningPlan:
    return planned(request, _tuning_plan)


def _tuning_plan(request: Request, problems: Problems) -> TuningPlan:
    cell, section, given = tuning_config(request, problems.shop_name)
    config, tune = cell.config, validated(TuneSettings, section, "tune.")
    space = make_space(config["gp"], _fixed_keys(given), tune)

    problems.hold_out = True
    defaults = make_cell(cell._replace(config=config | {"gp": space.defaults}), problems)
    splits = problems.splits(config["problem"], defaults.settings.seed, for_training=True)
    require(splits.validation, "tuning needs validation instances: raise problem.validation_share")
    if {i.fingerprint for i in splits.validation} & {i.fingerprint for i in splits.test}:
        say("warning: some validation instances are test instances too, which flatters the winner.")
    # A method that does not train runs on whatever stands in the place of the test split.
    for_trials = replace(splits, test=())
    if not defaults.trains:
        for_trials = Splits(test=splits.validation, known=splits.known)
    plan = TuningPlan(
        request, validated(CommandSettings, config), tune, space, defaults, for_trials
    )
    _check(plan)
    return plan


def _fixed_keys(axes: Axes) -> list[str]:
    fixed = [key.removeprefix("gp.") for key in axes if key.startswith("gp.")]
    searched = {key.split(".")[2] for key in axes if key.startswith("tune.space.") and axes[key][0]}
    for key in fixed:
        rival = "population_size" if key == "generations" else key
        require(rival not in searched, f"gp.{key} is fixed, so tune.space.{rival} cannot apply")
    return fixed


def _check(plan: TuningPlan) -> None:
    space = plan.space
    first = plan.trial_cell(0, space.defaults, plan.tune.seeds)
    runs = plan.tune.trials * first.run_count + 2 * plan.defaults.run_count
    require(runs <= MAX_RUNS, f"this study has up to {runs:,} runs; the limit is {MAX_RUNS:,}")
    plan.defaults.check()
    first.check()
    for key, dimension in space.dimensions.items():
        for value in landmarks(dimension):
            try:
                plan.trial_cell(0, space.settings({key: value}), 1).check()
            except InputError as error:
                raise InputError(f"tune.space.{key} reaches {value!r}, but {error}") from None
