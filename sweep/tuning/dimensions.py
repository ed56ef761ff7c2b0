"""The values that one gp key may take in a study."""

import math
from dataclasses import dataclass
from typing import Any

from solvers.core.errors import require


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    log: bool = False

    @property
    def is_whole(self) -> bool:
        return isinstance(self.low, int) and isinstance(self.high, int)

    @property
    def landmarks(self) -> list[Any]:
        """If these values are sound, all are."""
        return [self.low, self.high]

    def __contains__(self, value: Any) -> bool:
        return is_number(value) and self.low <= value <= self.high

    def within(self, low: int, high: int) -> "Range | None":
        low, high = max(low, math.ceil(self.low)), min(high, math.floor(self.high))
        return Range(low, high, self.log) if low <= high else None


@dataclass(frozen=True)
class Choices:
    landmarks: list[Any]

    def __contains__(self, value: Any) -> bool:
        return value in self.landmarks

    def within(self, low: int, high: int) -> "Choices | None":
        # What is not a number stays, to be refused by name.
        kept = [each for each in self.landmarks if not is_number(each) or low <= each <= high]
        return Choices(kept) if kept else None


Dimension = Range | Choices


def is_number(value: object) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def read_dimension(key: str, declared: Any, is_fraction: bool) -> Dimension:
    name = f"tune.space.{key}"
    if isinstance(declared, list):
        require(declared, f"{name} has no choices; null leaves a key out of the search")
        return Choices([each for i, each in enumerate(declared) if each not in declared[:i]])
    require(
        isinstance(declared, dict) and declared.keys() - {"log"} == {"low", "high"},
        f"{name} is {declared!r}: give a list of choices, or low, high and optionally log",
    )
    low, high, log = declared["low"], declared["high"], declared.get("log", False)
    require(is_number(low) and is_number(high), f"{name}: low and high must be numbers")
    require(low <= high, f"{name}: low ({low}) exceeds high ({high})")
    require(isinstance(log, bool), f"{name}.log must be true or false")
    require(low > 0 or not log, f"{name}: a logarithmic range must lie above 0")
    return Range(float(low), float(high), log) if is_fraction else Range(low, high, log)
