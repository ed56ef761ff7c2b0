"""The report's simulated annealing. docs/methods.md says how its gaps were filled."""

import math
import sys
from dataclasses import dataclass

from solvers.arrays import Ints
from solvers.clock import seconds_left
from solvers.errors import require
from solvers.instance import Instance
from solvers.interchange import scan
from solvers.moves import new_profile, sequence_of
from solvers.rng import new_rng
from solvers.schedule import Solution, total_tardiness


@dataclass(frozen=True)
class Annealing:
    """The config keys `sa.*`, which conf/sa/report.yaml explains."""

    a_start: float
    a_step: float
    delta: str
    scan: str
    accept_equal: bool
    patience: int

    def __post_init__(self) -> None:
        for key in ("a_start", "a_step"):
            value = getattr(self, key)
            valid = type(value) in (int, float) and 0 <= value <= sys.float_info.max
            self._require(key, valid, "a number, 0 or more")
        self._require("delta", self.delta in ("mean", "total"), "mean or total")
        self._require("scan", self.scan in ("position", "distance"), "position or distance")
        self._require("accept_equal", type(self.accept_equal) is bool, "true or false")
        valid = type(self.patience) is int and self.patience >= 1
        self._require("patience", valid, "a whole number, 1 or more")

    def _require(self, key: str, valid: bool, expected: str) -> None:
        require(valid, f"sa.{key} must be {expected}, not {getattr(self, key)!r}")


def anneal(
    instance: Instance, start: Ints, settings: Annealing, seed: int, deadline: float = math.inf
) -> Solution:
    """Scan all pairs again and again, each time from the best sequence so far."""
    profile, rng = new_profile(instance, start), new_rng(seed)
    cost = total_tardiness(instance, start)
    unit = instance.time_scale * instance.weight_scale
    if settings.delta == "mean":
        unit *= instance.n
    by_distance = settings.scan == "distance"
    a, idle, evaluations = float(settings.a_start), 0, 1
    while idle < settings.patience:
        gain, tried = scan(
            profile, instance.n, by_distance, a / unit, settings.accept_equal, rng, deadline
        )
        cost -= gain
        evaluations += tried
        if cost == 0 or seconds_left(deadline) == 0:
            break
        a += settings.a_step
        idle = 0 if gain else idle + 1
    return Solution.of(instance, sequence_of(profile), evaluations=evaluations)
