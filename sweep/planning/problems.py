"""The instances that a `problem` config stands for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, TypeVar, cast

from gp.problems import CUSTOM, problem_generating, problem_of
from gp.problems.instance_set import SPLITS, Draw, FurtherInstances, InstanceSet, require_room
from solvers.core.errors import InputError
from solvers.core.model import Instance
from solvers.core.objective import OBJECTIVES
from solvers.core.seeds import digest
from solvers.core.validation import validated
from sweep.common.terminal import say
from sweep.config.keys import TARGET
from sweep.config.request import Request
from sweep.config.schema import FilesProblem
from sweep.methods.plugins import warn_once
from sweep.planning.objectives import leader_first
from sweep.planning.problem_files import KnownValue, ListFolder, read_folder, split_folder

_FILES = "files"

Config = Mapping[str, Any]
Planned = TypeVar("Planned")


@dataclass(frozen=True, eq=False)
class Splits:
    """The training, validation and test instances of a cell."""

    train: Sequence[Instance] = ()
    validation: Sequence[Instance] = ()
    test: Sequence[Instance] = ()
    known: Mapping[str, KnownValue] = field(default_factory=dict)  # by fingerprint
    further: FurtherInstances | None = None  # where the instances are generated

    def items(self) -> list[tuple[str, Sequence[Instance]]]:
        """List the splits that have instances, with their names."""
        return [(split, getattr(self, split)) for split in SPLITS if getattr(self, split)]

    @property
    def instances(self) -> list[Instance]:
        """The instances of all splits."""
        return [*self.train, *self.validation, *self.test]

    @cached_property
    def key(self) -> str:
        """The hash that identifies the instances of each split."""
        return digest({split: [i.fingerprint for i in each] for split, each in self.items()})

    @cached_property
    def train_key(self) -> str:
        """The hash from which the seeds of training runs are derived."""
        return digest([problem_of(instance).seed_key(instance) for instance in self.train])

    @cached_property
    def test_keys(self) -> list[str]:
        """For each test instance, the key from which the seeds of runs on it are derived."""
        return [problem_of(instance).seed_key(instance) for instance in self.test]


class InstanceCache:
    """The instances of one command. Each set is built once, however many cells meet it."""

    def __init__(self) -> None:
        self.hold_out = False  # whether files are split; otherwise all of them are for testing
        self._splits: dict[str, Splits] = {}
        self._instance_sets: dict[str, InstanceSet] = {}
        self._generate = cache(Draw.generate)
        self.folders: dict[FilesProblem, ListFolder] = {}
        self._reserved: set[Draw] = set()
        self._jobs = 0

    def shop_name(self, config: Config) -> str:
        """Return the shop that a `problem` config is for."""
        if config["name"] == _FILES:
            return self._read(self._files(config)).instances[0].shop
        return self._instance_set(config).shop or problem_generating(config["name"]).shop

    def objectives(self, config: Config) -> tuple[str, ...]:
        """Return the objectives that the config lists, the leading one first.

        A config with a single objective gives none.
        """
        listed, name = config.get("objective"), config["name"]
        if not isinstance(listed, list):
            return ()
        if name == CUSTOM:
            return cast(Any, self._instance_set(config)).definition.chosen
        if name == _FILES:
            return leader_first(listed, OBJECTIVES)
        return leader_first(listed, _keys_of(name).known_objectives(config))

    def test_size(self, config: Config, seed: int) -> int:
        """Count the test instances without generating them."""
        if config["name"] == _FILES:
            return len(self.splits(config, seed, for_training=False).test)
        problem = self._instance_set(config)
        return len(problem.classes_of("test")) * len(problem.replications_of("test"))

    def reserve(self, config: Config, seed: int, for_training: bool) -> None:
        """Count the instances against the limits. This is far quicker than generating them."""
        if config["name"] == _FILES:
            return
        for split in _wanted(for_training):
            new = set(self._instance_set(config).draws(seed, split)) - self._reserved
            self._reserved |= new
            self._jobs += sum(draw.of.point.n for draw in new)
            require_room(len(self._reserved), self._jobs)

    def splits(self, config: Config, seed: int, for_training: bool) -> Splits:
        """Draw or read a config's instances. Cells with equal configs share them."""
        key = repr((config, seed, for_training))
        if key not in self._splits:
            self.reserve(config, seed, for_training)
            wanted, known, further = _wanted(for_training), {}, None
            if config["name"] == _FILES:
                problem = self._files(config)
                folder = self._read(problem)
                sets, known = split_folder(folder, problem, seed, self.hold_out), folder.known
            else:
                draws = self._instance_set(config).draws
                further = self._instance_set(config).further(seed) if for_training else None
                sets = {split: list(map(self._generate, draws(seed, split))) for split in wanted}
                if config["name"] == CUSTOM:
                    self._check_repeatable(draws(seed, "test")[0], config[TARGET])
            self._splits[key] = Splits(
                known=known, further=further, **{split: sets[split] for split in wanted}
            )
        return self._splits[key]

    def _check_repeatable(self, draw: Draw, target: str) -> None:
        if draw.generate().fingerprint != self._generate(draw).fingerprint:
            warn_once(
                f"{target}.instance made two different instances from one seed, so results may "
                "neither repeat nor resume. Draw random numbers from its argument rng alone"
            )

    def _instance_set(self, config: Config) -> InstanceSet:
        key = repr(config)
        if key not in self._instance_sets:
            keys = _keys_of(config["name"])
            self._instance_sets[key] = validated(keys, self._with_one_objective(config), "problem.")
        return self._instance_sets[key]

    def _files(self, config: Config) -> FilesProblem:
        return validated(FilesProblem, self._with_one_objective(config), "problem.")

    def _with_one_objective(self, config: Config) -> Config:
        """Replace a list of objectives by the leading one, unless the problem is a user's.

        A user's class takes the whole list, since its one simulation gives all the costs.
        """
        objectives = () if config["name"] == CUSTOM else self.objectives(config)
        return {**config, "objective": objectives[0]} if objectives else config

    def _read(self, problem: FilesProblem) -> ListFolder:
        if problem not in self.folders:
            self.folders[problem] = read_folder(problem)
        return self.folders[problem]


def plan_with_fallback(
    request: Request, plan: Callable[[Request, InstanceCache], Planned]
) -> Planned:
    """Make a plan, and fall back on one plain machine if a method refuses the files' shop.

    If one method cannot honour the release dates or set-ups in the files, no cell does: cells that
    met different problems could not be compared.
    """
    problems, reasons = InstanceCache(), []
    try:
        made = plan(request, problems)
    except InputError as refusal:
        if not any(folder.can_be_plain for folder in problems.folders.values()):
            raise
        problems, reasons = InstanceCache(), [f"no cell has release dates or set-ups, as {refusal}"]
        try:
            made = plan(request.read_plainly(), problems)
        except InputError as other:
            if str(other) == str(refusal):
                raise refusal from None
            raise InputError(f"{refusal}. Without release dates and set-ups: {other}") from None
    warnings = [warning for folder in problems.folders.values() for warning in folder.warnings]
    for warning in dict.fromkeys(warnings + reasons):
        say(f"warning: {warning}")
    return made


def _keys_of(problem: str) -> type[InstanceSet]:
    return problem_generating(problem).instance_sets()[problem]


def _wanted(for_training: bool) -> tuple[str, ...]:
    return SPLITS if for_training else ("test",)
