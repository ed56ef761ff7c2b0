"""The instances that `problem=custom` stands for: drawn by the user's class, or fixed by it."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import ConfigDict, Field

from gp.problems.custom.instance import UsersInstance
from gp.problems.custom.users_class import UsersClass
from gp.problems.instance_set import SPLITS, InstanceClass, InstanceSet, Replications
from solvers.core.errors import require
from solvers.core.seeds import derive_seed, digest

_USUAL_REPLICATIONS = list(range(1, 11))


@dataclass(frozen=True, eq=False)
class _Fixed:
    """The instances that the class gives for a split."""

    instances: list[UsersInstance]


class _Source(NamedTuple):
    """Where the instances of a split come from."""

    definition: UsersClass
    fixed: "_Fixed | None"
    n: int = 0  # they hold no jobs that count against the limit


class UsersInstances(InstanceSet):
    """The keys of `problem=custom`. Any key that is not ours is an argument of the class."""

    model_config = ConfigDict(extra="allow")
    target: str = Field(alias="_target_")
    replications: Replications | None = None  # type: ignore[assignment]
    max_pass_seconds: Annotated[float, Field(gt=0)] | None = None

    @cached_property
    def definition(self) -> UsersClass:
        """The user's class, read and checked."""
        return UsersClass.read(self.target, self.model_extra or {}, self.max_pass_seconds)

    def classes_of(self, split: str) -> list[InstanceClass]:
        """Return the one class of instances that the user's class stands for."""
        return [InstanceClass(_draw, _Source(self.definition, self._fixed[split]))]

    def is_fixed(self, split: str) -> bool:
        """Whether the user's class lists this split's instances itself."""
        return self._fixed[split] is not None

    def replications_of(self, split: str) -> list[int]:
        """List the numbers of this split's instances."""
        if (fixed := self._fixed[split]) is not None:
            return list(range(1, len(fixed.instances) + 1))
        by_split = {"validation": self.validation_replications, "test": self.test_replications}
        return list(dict.fromkeys(by_split.get(split) or self.replications or _USUAL_REPLICATIONS))

    @cached_property
    def _fixed(self) -> dict[str, _Fixed | None]:
        """For each split, the instances that the class gives. None stands for drawn ones."""
        fixed = {split: self._fixed_for(split) for split in SPLITS}
        drawn = [split for split in SPLITS if fixed[split] is None]
        counts = {split: getattr(self, f"{split}_replications", None) for split in SPLITS}
        for split in SPLITS:
            require(
                split in drawn or not counts[split],
                f"problem.{split}_replications has no effect: {self.target} fixes those instances",
            )
        require(
            not self.replications or any(not counts[split] for split in drawn),
            "problem.replications has no effect: every split has its own number, or is fixed",
        )
        if drawn:
            require(
                callable(self.definition.attribute("instance")),
                f"{self.target} needs a method instance(rng), or else instances(split) must return "
                f"a list for {' and '.join(drawn)}",
            )
        return fixed

    def _fixed_for(self, split: str) -> _Fixed | None:
        definition = self.definition
        if definition.attribute("instances") is None:
            return None
        if (given := definition.call("instances", split=split)) is None:
            return None
        require(
            isinstance(given, Iterable) and not isinstance(given, str),
            f"{self.target}.instances({split!r}) must return a list, a dict by name or None, "
            f"not {reprlib.repr(given)}",
        )
        with definition.code.blamed():
            listed = dict(given) if isinstance(given, Mapping) else dict(enumerate(given, 1))
        require(listed or split == "validation", f"{self.target}.instances({split!r}) is empty")
        prefix = "" if isinstance(given, Mapping) else f"{split}-"
        return _Fixed(
            [
                UsersInstance.of(definition, f"{prefix}{name}", digest(split, str(name)), data)
                for name, data in listed.items()
            ]
        )


def _draw(source: _Source, seed: int, split: str, replication: int) -> UsersInstance:
    """Draw one instance. Its seed leaves out the arguments, so cells share random numbers."""
    if source.fixed is not None:
        return source.fixed.instances[replication - 1]
    rng = np.random.default_rng(derive_seed(seed, split, replication) % 2**64)
    data: Any = source.definition.call("instance", rng=rng)
    origin = digest(seed, split, replication)
    return UsersInstance.of(source.definition, f"{split}-{replication}", origin, data)


INSTANCE_SETS: dict[str, type[InstanceSet]] = {"custom": UsersInstances}
