"""The instances that a config's `problem` describes: classes of them, each drawn several times."""

import itertools
import math
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from solvers.core.errors import require
from solvers.core.model import Instance
from solvers.core.objective import OBJECTIVES, Objective
from solvers.core.rng import Draws
from solvers.core.seeds import derive_seed
from solvers.core.validation import Section

SPLITS = ("train", "validation", "test")
MAX_INSTANCES, MAX_JOBS = 200_000, 10_000_000
_MAX_JOBS_OF_ONE = _MAX_REPLICATIONS = 100_000


def _as_list(value: object) -> object:
    return value if value is None or isinstance(value, list) else [value]


def _numbered(value: object) -> object:
    """Turn a count of replications into the numbers from 1 up to it."""
    if type(value) is int and 0 < value <= _MAX_REPLICATIONS:
        return list(range(1, value + 1))
    return _as_list(value)


def one_of(names: Callable[[], Collection[str]]) -> AfterValidator:
    """Make a validator that accepts only these names. Unlike a Literal's, they can be added to."""

    def check(name: str) -> str:
        require(name in names(), f"should be one of {', '.join(names())}")
        return name

    return AfterValidator(check)


ObjectiveName = Annotated[str, one_of(lambda: OBJECTIVES)]
_Item = TypeVar("_Item")
_Some = Field(min_length=1)
OneOrMore = Annotated[list[_Item], _Some, BeforeValidator(_as_list)]
Sizes = OneOrMore[Annotated[int, Field(ge=1, le=_MAX_JOBS_OF_ONE)]]
Factors = OneOrMore[Annotated[float, Field(ge=0, le=2)]]
Replications = Annotated[
    list[Annotated[int, Field(ge=1, le=_MAX_REPLICATIONS)]], _Some, BeforeValidator(_numbered)
]


class InstanceClass(NamedTuple):
    """A class of instances, which are `generate(point, seed, split, replication, **options)`."""

    generate: Callable[..., Instance]
    point: Any  # hashable, with the number of jobs as `n`
    options: tuple[tuple[str, Hashable], ...] = ()

    def longer(self, times: float) -> "InstanceClass":
        """Return the class whose lists have so many times the jobs."""
        if times == 1:
            return self
        is_list = isinstance(self.point, tuple) and self.point.n  # type: ignore[attr-defined]
        require(is_list, "discover.longer is for generated lists of jobs; leave it at 1")
        return self._replace(point=self.point._replace(n=round(self.point.n * times)))


class Draw(NamedTuple):
    """An instance that is yet to be generated: its class, seed, split and replication."""

    of: InstanceClass
    seed: int
    split: str
    replication: int

    def generate(self) -> Instance:
        """Draw the instance."""
        return self.of.generate(self.of.point, *self[1:], **dict(self.of.options))


class InstanceSet(Section):
    """The keys under `problem`, checked, and the instances that they stand for."""

    name: str
    replications: Replications = [1]  # noqa: RUF012
    validation_replications: Replications | None = None
    test_replications: Replications | None = None

    @classmethod
    def known_objectives(cls, keys: Mapping[str, Any]) -> Mapping[str, Objective]:
        """Return the objectives that may be listed together, given the other keys of `problem`."""
        return OBJECTIVES

    @property
    def shop(self) -> str | None:
        """The shop of the instances, or None if that is the shop that lists this problem."""
        return None

    def classes(self) -> Sequence[InstanceClass]:
        """List the classes of instances that the keys describe."""
        raise NotImplementedError

    def classes_of(self, split: str) -> Sequence[InstanceClass]:
        """List the classes of one split. Most problems have the same in all splits."""
        return self.classes()

    def replications_of(self, split: str) -> list[int]:
        """List the numbers of the replications that a split draws of each class."""
        by_split = {"validation": self.validation_replications, "test": self.test_replications}
        return list(dict.fromkeys(by_split.get(split) or self.replications))

    def is_fixed(self, split: str) -> bool:
        """Whether the split's instances are given, so that no further ones can be drawn."""
        return False

    def further(self, seed: int) -> "FurtherInstances":
        """Make a source of any number of further training and validation instances."""
        classes = {
            split: () if self.is_fixed(split) else self.classes_of(split)
            for split in ("train", "validation")
        }
        return FurtherInstances(classes, seed)

    def draws(self, seed: int, split: str) -> list[Draw]:
        """List the instances of a split, without generating them."""
        classes, replications = self.classes_of(split), self.replications_of(split)
        jobs = sum(each.point.n for each in classes)
        require_room(len(classes) * len(replications), jobs * len(replications))
        return [Draw(each, seed, split, k) for each, k in itertools.product(classes, replications)]


class FurtherInstances(NamedTuple):
    """Draws instances like a set's own, for a learner that needs thousands. None is a test one."""

    classes: dict[str, Sequence[InstanceClass]]  # by split; none where the instances are fixed
    seed: int

    def draw(self, split: str, count: int, longer: float = 1) -> list[Instance]:
        """Generate about `count` instances, with as many jobs in all for each length of list.

        Each class is also drawn with lists that are `longer` times as long.
        """
        by_length: dict[int, list[InstanceClass]] = {}
        for each in self.classes[split]:
            for twin in dict.fromkeys([each, each.longer(longer)]):
                by_length.setdefault(twin.point.n, []).append(twin)
        # Lists of n jobs number jobs / n, and those numbers add up to `count`.
        jobs = count / (sum(1 / max(n, 1) for n in by_length) or 1)
        draws = []
        for n, classes in by_length.items():
            order = Draws(derive_seed(self.seed, split, n), 1).orders(len(classes))[0]
            for k in range(math.ceil(jobs / max(n, 1) - 1e-9)):
                replication, at = divmod(k, len(classes))
                draws.append(Draw(classes[order[at]], self.seed, split, replication + 1))
        return [draw.generate() for draw in draws]


def require_room(instances: int, jobs: int = 0) -> None:
    """Refuse a problem with more instances or jobs than the limits allow."""
    require(
        instances <= MAX_INSTANCES and jobs <= MAX_JOBS,
        f"this takes at least {instances:,} instances with {jobs:,} jobs; "
        f"the limits are {MAX_INSTANCES:,} and {MAX_JOBS:,}",
    )
