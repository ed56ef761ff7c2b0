"""The 50 test replications of MTGP, the benchmark of the dynamic flexible job shop."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from solvers.core.arrays import Floats
from solvers.jobshop.dispatching.floor import new_floor
from solvers.jobshop.dispatching.passes import ShopRule
from solvers.jobshop.dispatching.simulation import BEGIN
from solvers.jobshop.flexible_stream import Arrivals, FlexibleScenario, FlexibleStream

OBJECTIVES, LOADS = ("flowtime", "weighted_tardiness"), (0.75, 0.85, 0.95)
_REPLICATIONS, _MOST_JOBS = 50, 16_000


@dataclass(frozen=True)
class Recorded(FlexibleStream):
    """Its `seed` is the number of its first job in the file."""

    data: Path = field(default_factory=Path)

    def arrivals(self) -> Arrivals:
        jobs, low = _all_jobs(self.data), self.seed
        high = min(low + _MOST_JOBS, len(jobs.gap))
        first = jobs.first[low : high + 1]
        options = jobs.options[first[0] : first[-1] + 1]
        return Arrivals(
            jobs.gap[low:high],
            jobs.w[low:high],
            first - first[0],
            jobs.time[first[0] : first[-1]],
            options - options[0],
            jobs.machine[options[0] : options[-1]],
        )

    def rounded(self, times: Floats) -> Floats:
        return times


@cache
def _all_jobs(data: Path) -> Arrivals:
    file = np.load(data / "flexible" / "dynamic-test-jobs.npz")
    digits = (file["machines"][:, None] >> np.arange(0, 40, 4, dtype=np.uint64)).astype(
        np.uint8
    ) & 15
    return Arrivals(
        file["gap"],
        file["weight"].astype(float),
        np.append(0, np.cumsum(file["operations"], dtype=np.int64)),
        file["time"],
        np.append(0, np.cumsum(np.count_nonzero(digits, axis=1))),
        digits[digits > 0].astype(np.int64) - 1,
    )


def mean_value(
    data: Path,
    shop: FlexibleScenario,
    rule_for: Callable[[FlexibleStream], ShopRule],
    routing: str = "rule",
) -> float:
    """Each replication begins with the job after the one that was next to arrive in the last."""
    first, values = 0, []
    for number in range(1, _REPLICATIONS + 1):
        stream = Recorded(f"mtgp-{number}", shop, first, data=data)
        orders = stream.orders()
        # The file ends with the last job that the benchmark's own rules need.
        floor = new_floor(orders._replace(endless=len(orders.r) == _MOST_JOBS), routing=routing)
        values.append(rule_for(stream).follow(floor, BEGIN, math.inf) / stream.averaged_over)
        first += int(floor.state[0]["arrived"]) + 1
    return float(np.mean(values))
