"""The instances that a `problem` config stands for."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

from solvers.core.errors import require
from solvers.core.seeds import digest
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from solvers.single.problem_sets import PROBLEM_SETS, TABLE_1
from sweep.common.terminal import counted
from sweep.config.schema import FilesProblem, GeneratedProblem, validated
from sweep.planning.problem_files import read_folder

SPLITS = ("train", "validation", "test")
MAX_INSTANCES = 200_000
MAX_JOBS = 10_000_000


@dataclass(frozen=True, eq=False)
class Splits:
    train: Sequence[SingleInstance] = ()
    validation: Sequence[SingleInstance] = ()
    test: Sequence[SingleInstance] = ()

    def items(self) -> list[tuple[str, Sequence[SingleInstance]]]:
        return [(split, getattr(self, split)) for split in SPLITS if getattr(self, split)]

    @property
    def instances(self) -> list[SingleInstance]:
        return [*self.train, *self.validation, *self.test]

    @cached_property
    def key(self) -> str:
        return digest({split: [i.fingerprint for i in each] for split, each in self.items()})

    @cached_property
    def train_key(self) -> str:
        return digest([instance.fingerprint for instance in self.train])


class _Draw(NamedTuple):
    """All that a generated instance depends on."""

    point: Point
    seed: int
    split: str
    replication: int
    weighted: bool
    clip_due_dates: bool


class Problems:
    """Builds each set of instances once, however many cells meet it.

    Files are split only if some method `trains`. Otherwise all of them are for testing.
    """

    def __init__(self, trains: bool) -> None:
        self._trains = trains
        self._splits: dict[str, Splits] = {}
        self._generate = cache(lambda draw: generate(**draw._asdict()))
        self._files: dict[FilesProblem, list[SingleInstance]] = {}
        self._reserved: set[_Draw] = set()
        self._jobs = 0

    def test_size(self, config: Mapping[str, Any], seed: int) -> int:
        """The number of test instances, found without generating them."""
        if config["name"] not in PROBLEM_SETS:
            return len(self.splits(config, seed, for_training=False).test)
        problem = validated(GeneratedProblem, config, "problem.")
        return len(_points(problem)) * len(_replications(problem, "test"))

    def reserve(self, config: Mapping[str, Any], seed: int, for_training: bool) -> None:
        """Count the instances against the limits. This is far quicker than generating them."""
        if config["name"] not in PROBLEM_SETS:
            return
        for split in _wanted(for_training):
            new = set(_draws(config, seed, split)) - self._reserved
            self._reserved |= new
            self._jobs += sum(draw.point.n for draw in new)
            _require_room(len(self._reserved), self._jobs)

    def splits(self, config: Mapping[str, Any], seed: int, for_training: bool) -> Splits:
        key = repr((config, seed, for_training))
        if key not in self._splits:
            self.reserve(config, seed, for_training)
            wanted = _wanted(for_training)
            if config["name"] == "table1":
                sets = {split: [TABLE_1] for split in wanted}
            elif config["name"] == "files":
                sets = self._split_files(validated(FilesProblem, config, "problem."), seed)
            else:
                sets = {s: list(map(self._generate, _draws(config, seed, s))) for s in wanted}
            self._splits[key] = Splits(**{split: sets[split] for split in wanted})
        return self._splits[key]

    def _split_files(self, problem: FilesProblem, seed: int) -> dict[str, list[SingleInstance]]:
        if problem not in self._files:
            self._files[problem] = read_folder(problem)
        instances = self._files[problem]
        if not self._trains:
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


def _wanted(for_training: bool) -> tuple[str, ...]:
    return SPLITS if for_training else ("test",)


def _draws(config: Mapping[str, Any], seed: int, split: str) -> list[_Draw]:
    problem = validated(GeneratedProblem, config, "problem.")
    points, replications = _points(problem), _replications(problem, split)
    _require_room(len(points) * len(replications), sum(p.n for p in points) * len(replications))
    return [
        _Draw(point, seed, split, replication, problem.weighted, problem.clip_due_dates)
        for point, replication in itertools.product(points, replications)
    ]


def _replications(problem: GeneratedProblem, split: str) -> list[int]:
    own = {"validation": problem.validation_replications, "test": problem.test_replications}
    return list(dict.fromkeys(own.get(split) or problem.replications))


def _points(problem: GeneratedProblem) -> list[Point]:
    """The preset's classes, with each axis that was given put in place of its own."""
    _require_room(len(problem.n or [0]) * len(problem.T or [0]) * len(problem.R or [0]), 0)
    points = {
        Point(n, T, R)
        for own in PROBLEM_SETS[problem.name]
        for n in problem.n or [own.n]
        for T in problem.T or [own.T]
        for R in problem.R or [own.R]
    }
    return sorted(points)


def _require_room(instances: int, jobs: int) -> None:
    require(
        instances <= MAX_INSTANCES and jobs <= MAX_JOBS,
        f"this takes at least {instances:,} instances with {jobs:,} jobs; "
        f"the limits are {MAX_INSTANCES:,} and {MAX_JOBS:,}",
    )
