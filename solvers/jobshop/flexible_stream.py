"""The dynamic flexible job shop. Its defaults are those of Zhang's benchmark, MTGP."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel
from solvers.core.errors import require
from solvers.core.rng import Draws, Rng, below, new_rng, uniform
from solvers.core.seeds import derive_seed
from solvers.jobshop import dynamic
from solvers.jobshop.dispatching.orders import ShopOrders, Traffic
from solvers.jobshop.dynamic import GRID, MOST_OVERTAKING, DynamicInstance, Scenario, on_grid

CONVENTIONS = ("ours", "mtgp")


@dataclass(frozen=True)
class FlexibleScenario(Scenario):
    """A kind of flexible stream. Each pair is a range, from which values are drawn evenly.

    An operation has one time, and so many `options`. On each it takes that time divided by the
    machine's speed. A job is due `due_factor` mean operations for each of its own after it arrives.
    A machine is under repair for the share `breakdowns` of the time.
    """

    due_factor: float = 1.5
    operations: tuple[int, int] = (1, 10)
    n: int = 5000
    options: tuple[int, int] = (1, 10)
    times: tuple[float, float] = (1.0, 99.0)
    speeds: tuple[float, float] = (1.0, 1.0)
    transport: tuple[float, float] = (0.0, 0.0)
    breakdowns: float = 0.0
    repair_time: float = 100.0  # the mean
    convention: str = "ours"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in "options", "times", "speeds", "transport":
            low, high = getattr(self, name)
            require(low <= high, f"{name} must be [least, most], not [{low:g}, {high:g}]")
            require(low > 0 or (name == "transport" and low == 0), f"{name} must be positive")
        require(self.repair_time > 0, "repair_time must be positive")
        require(
            self.breakdowns >= 0 and self.idle > 1e-9,
            "utilisation and breakdowns are shares of the time, and must add up to less than 1",
        )
        require(self.convention in CONVENTIONS, f"convention is one of {', '.join(CONVENTIONS)}")

    @property
    def mean_time(self) -> float:
        """The mean processing time of an operation, at the mean speed."""
        return sum(self.times) / sum(self.speeds)

    @property
    def idle(self) -> float:
        """The share of the time in which a machine neither works nor is repaired."""
        return 1 - self.utilisation - self.breakdowns


class Arrivals(NamedTuple):
    """Jobs as they are drawn, whatever the utilisation and the speeds."""

    gap: Floats  # before each job, with a mean of 1
    w: Floats
    first: Ints
    # By operation.
    time: Floats
    options: Ints
    machine: Ints  # by option


@dataclass(frozen=True)
class FlexibleStream(DynamicInstance):
    """One replication of a flexible scenario.

    Its machines' speeds, distances and breakdowns follow from the seed, as its jobs do.
    """

    is_plain = False

    scenario: FlexibleScenario
    later_jobs: int | None = None  # that arrive after the recorded ones, if not the usual number

    def shortened(self, jobs: int) -> "FlexibleStream":
        """Return the first jobs of the same stream, all recorded.

        Drawing the jobs takes as long as a pass, so fewer come after them too. A job that outlasts
        those is paid for by its wait, which tells a learner more than an infinite cost.
        """
        later = max(jobs, MOST_OVERTAKING * self.scenario.machines // 10)
        return replace(self, scenario=replace(self.scenario, warm_up=0, n=jobs), later_jobs=later)

    def arrivals(self) -> Arrivals:
        """Draw the jobs. A subclass may return recorded ones instead."""
        shop = self.scenario
        count = shop.warm_up + shop.n + (self.later_jobs or MOST_OVERTAKING * shop.machines)
        fewest, most = (min(each, shop.machines) for each in shop.options)
        ranges = shop.operations, (fewest, most), (float(shop.times[0]), float(shop.times[1]))
        weights = np.array(shop.weights, float)
        return _draw(new_rng(self.seed), count, np.arange(shop.machines), *ranges, weights)

    def rounded(self, times: Floats) -> Floats:
        """Round times to multiples of GRID, so that sums are exact."""
        return np.rint(times / GRID) * GRID

    def orders(self) -> ShopOrders:
        """Draw the stream's jobs, with their options and times."""
        shop, jobs = self.scenario, self.arrivals()
        speeds = self._drawn("speeds", shop.speeds, shop.machines)
        work = sum(shop.operations) / 2 * sum(shop.times) / 2
        r = np.cumsum(self.rounded(jobs.gap * (work / (shop.utilisation * speeds.sum()))))
        d = r + self.rounded(shop.due_factor * shop.mean_time * np.diff(jobs.first))
        p = np.repeat(jobs.time, np.diff(jobs.options))
        if shop.speeds != (1, 1):
            p = self.rounded(p / speeds[jobs.machine])
        ways = self.rounded(self._drawn("transport", shop.transport, shop.machines**2))
        ways = np.triu(ways.reshape(shop.machines, -1), 1)
        traffic = Traffic(
            shop.machines,
            (ways + ways.T).ravel(),
            *self._breakdowns(r[-1]),
            as_mtgp=shop.convention == "mtgp",
            drains=self.later_jobs is not None,
        )
        orders = self._laid_out(jobs.first, jobs.machine, p, r, d, jobs.w)
        return orders._replace(traffic=traffic).with_options(jobs.options)

    def _drawn(self, what: str, between: tuple[float, float], count: int) -> Floats:
        low, high = between
        return low + (high - low) * Draws(derive_seed(self.seed, what), count).shares()

    def _breakdowns(self, until: float) -> tuple[Floats, Ints, Floats]:
        """Draw when each breakdown begins, its machine, and how long it lasts.

        The times to failure and to repair are both exponential.
        """
        shop = self.scenario
        begins, machines, repairs = [[math.inf]], [[0]], [[0.0]]  # the last one never comes
        for machine in range(shop.machines if shop.breakdowns else 0):
            cycle = shop.repair_time / shop.breakdowns
            count = int(1.2 * until / cycle) + 50
            require(count < 10**6, "repair_time is so short that there are too many breakdowns")
            spans = -np.log1p(-self._drawn(f"breakdowns {machine}", (0, 1), 2 * count))
            spans = self.rounded(
                spans * np.tile([cycle - shop.repair_time, shop.repair_time], count)
            )
            begins.append(np.cumsum(spans)[::2].tolist())
            machines.append([machine] * count)
            repairs.append(spans[1::2].tolist())
        at = np.concatenate(begins)
        order = np.argsort(at, kind="stable")
        return at[order], np.concatenate(machines)[order], np.concatenate(repairs)[order]


def replicate(
    scenario: FlexibleScenario, seed: int, split: str = "test", replication: int = 1
) -> FlexibleStream:
    """Return one replication of a flexible scenario, named and seeded as a plain stream is."""
    plain = dynamic.replicate(scenario, derive_seed("flexible", seed), split, replication)
    return FlexibleStream(plain.name, scenario, plain.seed)


@kernel
def _draw(
    rng: Rng,
    count: int,
    machines: Ints,
    operations: tuple[int, int],
    options: tuple[int, int],
    times: tuple[float, float],
    weights: Floats,
) -> Arrivals:
    gap, w, first = np.empty(count), np.empty(count), np.zeros(count + 1, np.int64)
    time = np.empty(count * operations[1])
    first_option = np.zeros(len(time) + 1, np.int64)
    machine = np.empty(len(time) * options[1], np.int64)
    operation = at = 0
    for job in range(count):
        gap[job], w[job] = -math.log(1 - uniform(rng)), weights[below(rng, len(weights))]
        for _ in range(operations[0] + below(rng, operations[1] - operations[0] + 1)):
            time[operation] = on_grid(times[0] + (times[1] - times[0]) * uniform(rng))
            for place in range(options[0] + below(rng, options[1] - options[0] + 1)):
                other = place + below(rng, len(machines) - place)
                machines[place], machines[other] = machines[other], machines[place]
                machine[at] = machines[place]
                at += 1
            operation += 1
            first_option[operation] = at
        first[job + 1] = operation
    return Arrivals(gap, w, first, time[:operation], first_option[: operation + 1], machine[:at])
