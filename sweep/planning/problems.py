"""The instances that a `problem` config stands for."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

from solvers.core.errors import InputError, require
from solvers.core.model import Instance
from solvers.core.seeds import digest
from sweep.common.terminal import counted, say
from sweep.common.validation import validated
from sweep.config.request import Request
from sweep.config.schema import FilesProblem
from sweep.planning.problem_files import Folder, KnownValue, read_folder
from sweep.shops import Shop, shop_generating, shop_named
from sweep.shops.generated import Generated, InstanceClass, require_room

SPLITS = ("train", "validation", "test")
_FILES = "files"

Config = Mapping[str, Any]
Planned = TypeVar("Planned")


@dataclass(frozen=True, eq=False)
class Splits:
    train: Sequence[Instance] = ()
    validation: Sequence[Instance] = ()
    test: Sequence[Instance] = ()
    known: Mapping[str, KnownValue] = field(default_factory=dict)  # by fingerprint

    def items(self) -> list[tuple[str, Sequence[Instance]]]:
        return [(split, getattr(self, split)) for split in SPLITS if getattr(self, split)]

    @property
    def instances(self) -> list[Instance]:
        return [*self.train, *self.validation, *self.test]

    @cached_property
    def key(self) -> str:
        return digest({split: [i.fingerprint for i in each] for split, each in self.items()})

    @cached_property
    def train_key(self) -> str:
        return digest([instance.fingerprint for instance in self.train])


class _Draw(NamedTuple):
    """All that a generated instance depends on."""

    of: InstanceClass
    seed: int
    split: str
    replication: int

    def generate(self) -> Instance:
        return self.of.generate(self.of.point, *self[1:], **dict(self.of.options))


class Problems:
    """Builds each set of instances once, however many cells meet it."""

    def __init__(self) -> None:
        self.hold_out = False  # whether files are split; otherwise all of them are for testing
        self._splits: dict[str, Splits] = {}
        self._generate = cache(_Draw.generate)
        self.folders: dict[FilesProblem, Folder] = {}
        self._reserved: set[_Draw] = set()
        self._jobs = 0

    def shop(self, config: Config) -> Shop:
        return shop_named(self.shop_name(config))

    def shop_name(self, config: Config) -> str:
        if config["name"] == _FILES:
            return self._read(validated(FilesProblem, config, "problem.")).instances[0].shop
        return _generated(config).shop or _shop_with(config["name"])

    def test_size(self, config: Config, seed: int) -> int:
        """The number of test instances, found without generating them."""
        if config["name"] == _FILES:
            return len(self.splits(config, seed, for_training=False).test)
        problem = _generated(config)
        return len(problem.classes_of("test")) * len(problem.replications_of("test"))

    def reserve(self, config: Config, seed: int, for_training: bool) -> None:
        """Count the instances against the limits. This is far quicker than generating them."""
        for split in _wanted(for_training) if config["name"] != _FILES else ():
            new = set(_draws(config, seed, split)) - self._reserved
            self._reserved |= new
            self._jobs += sum(draw.of.point.n for draw in new)
            require_room(len(self._reserved), self._jobs)

    def splits(self, config: Config, seed: int, for_training: bool) -> Splits:
        key = repr((config, seed, for_training))
        if key not in self._splits:
            self.reserve(config, seed, for_training)
            wanted, known = _wanted(for_training), {}
            if config["name"] == _FILES:
                problem = validated(FilesProblem, config, "problem.")
                sets, known = self._split_files(problem, seed), self._read(problem).known
            else:
                sets = {s: list(map(self._generate, _draws(config, seed, s))) for s in wanted}
            self._splits[key] = Splits(known=known, **{split: sets[split] for split in wanted})
        return self._splits[key]

    def _read(self, problem: FilesProblem) -> Folder:
        if problem not in self.folders:
            self.folders[problem] = read_folder(problem)
        return self.folders[problem]

    def _split_files(self, problem: FilesProblem, seed: int) -> dict[str, list[Instance]]:
        instances = self._read(problem).instances
        if not self.hold_out:
            return {"test": instances}
        # Splitting by content keeps copies of a list together, and ignores what files are called.
        contents = sorted({i.fingerprint for i in instances}, key=lambda key: digest(seed, key))
        test, validation = (
            max(1, round(share * len(contents))) if share else 0
            for share in (problem.test_share, problem.validation_share)
        )
        require(
            test + validation < len(contents),
            f"{problem.path} holds {counted(len(contents), 'distinct instance')}, which leaves "
            f"none to train on after {test} for testing and {validation} for validation",
        )
        held_out = dict(zip(contents, ["test"] * test + ["validation"] * validation, strict=False))
        return {
            split: [i for i in instances if held_out.get(i.fingerprint, "train") == split]
            for split in SPLITS
        }


def planned(request: Request, plan: Callable[[Request, Problems], Planned]) -> Planned:
    """If a method cannot honour the release dates or set-ups in files, no cell does.

    Cells that met different problems could not be compared.
    """
    problems, reasons = Problems(), []
    try:
        made = plan(request, problems)
    except InputError as refusal:
        if not any(folder.can_be_plain for folder in problems.folders.values()):
            raise
        problems, reasons = Problems(), [f"no cell has release dates or set-ups, as {refusal}"]
        try:
            made = plan(request.read_plainly(), problems)
        except InputError as other:
            also = f". Without release dates and set-ups: {other}" * (str(other) != str(refusal))
            raise InputError(f"{refusal}{also}") from None
    warnings = [warning for folder in problems.folders.values() for warning in folder.warnings]
    for warning in dict.fromkeys(warnings + reasons):
        say(f"warning: {warning}")
    return made


def _wanted(for_training: bool) -> tuple[str, ...]:
    return SPLITS if for_training else ("test",)


@cache
def _shop_with(problem: str) -> str:
    if shop := shop_generating(problem):
        return shop
    raise InputError(f"problem.name is {problem!r}, which no shop generates")


def _generated(config: Config) -> Generated:
    problems = shop_named(_shop_with(config["name"])).problems()
    return validated(problems[config["name"]], config, "problem.")


def _draws(config: Config, seed: int, split: str) -> list[_Draw]:
    problem = _generated(config)
    classes, replications = problem.classes_of(split), problem.replications_of(split)
    jobs = sum(each.point.n for each in classes)
    require_room(len(classes) * len(replications), jobs * len(replications))
    return [_Draw(each, seed, split, k) for each, k in itertools.product(classes, replications)]
