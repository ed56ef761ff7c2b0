"""The dynamic job shop of Holthaus and Rajendran (1997), in which jobs keep arriving."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.core.arrays import Floats, Ints
from solvers.core.compiled import kernel, subkernel
from solvers.core.errors import require
from solvers.core.objective import FLOWTIME, OBJECTIVES, TARDINESS, Objective, Since
from solvers.core.rng import Rng, below, new_rng, uniform
from solvers.core.seeds import derive_seed, digest
from solvers.jobshop.dispatching.orders import ShopOrders

SHORTEST, LONGEST = 1.0, 99.0
MEAN_TIME = (SHORTEST + LONGEST) / 2
# Times are multiples of this, so that sums are exact and an empty queue holds no work at all.
GRID = 2.0**-16
# For each machine: with more jobs in the shop a rule is unstable, and so it is if a recorded job
# is still there after this many further arrivals.
MOST_PRESENT, MOST_OVERTAKING = 100, 2000


def stream_objectives() -> dict[str, Objective]:
    """Return the objectives of a stream, by name.

    A stream has no end, so none of them counts from time 0. As in the literature on streams,
    `tardiness` and `flowtime` are unweighted here, and the weighted ones say so in their names.
    """
    known: dict[str, Objective] = {}
    for name, objective in OBJECTIVES.items():
        if objective in (TARDINESS, FLOWTIME):
            weighted = objective.variant(
                name=f"weighted_{name}", label=f"weighted {objective.label}"
            )
            known |= {weighted.name: weighted, name: objective.variant(weighted=False)}
        elif objective.since is not Since.START:
            known[name] = objective
    return known


@dataclass(frozen=True)
class Scenario:
    """A kind of dynamic shop. `n` jobs are recorded, after those of the warm-up.

    A job visits between the fewest and the most `operations` of the machines, but none twice, and
    its weight is drawn from `weights`, where a value may stand several times.
    """

    machines: int = 10
    utilisation: float = 0.85
    due_factor: float = 4.0
    operations: tuple[int, int] = (2, 10)
    weights: tuple[float, ...] = (1.0, 2.0, 2.0, 2.0, 4.0)
    warm_up: int = 1000
    n: int = 4000
    objective: str = "weighted_tardiness"

    def __post_init__(self) -> None:
        fewest, most = self.operations
        require(self.machines > 0 and self.n > 0, "a dynamic shop needs machines and recorded jobs")
        require(self.warm_up >= 0, f"the warm-up cannot have {self.warm_up} jobs")
        require(0 < self.utilisation < 1, "utilisation must lie between 0 and 1")
        require(0 < fewest <= most, f"operations must be [fewest, most], not [{fewest}, {most}]")
        require(self.weights and min(self.weights) > 0, "weights must be positive")
        known = stream_objectives()
        require(
            self.objective in known,
            f"a stream has no objective {self.objective!r}; choose {', '.join(known)}",
        )

    @property
    def route_lengths(self) -> tuple[int, int]:
        """The fewest and the most operations of a job, as far as the machines allow."""
        return min(self.operations[0], self.machines), min(self.operations[1], self.machines)

    @property
    def mean_time(self) -> float:
        """The mean processing time of an operation."""
        return MEAN_TIME


@dataclass(frozen=True)
class DynamicInstance:
    """One replication of a scenario. It holds only a seed: the jobs are drawn when needed."""

    shop = "jobshop"
    is_plain = True
    time_scale = weight_scale = value_scale = 1
    T = None
    R = None

    name: str
    scenario: Scenario
    seed: int

    @property
    def n(self) -> int:
        """The number of recorded jobs."""
        return self.scenario.n

    @cached_property
    def objective(self) -> Objective:
        """The objective, which counts the recorded jobs only."""
        return stream_objectives()[self.scenario.objective]

    @property
    def averaged_over(self) -> int:
        """The divisor of a pass's cost: a total of times is given as its mean over the jobs."""
        return self.n if self.objective.is_total else 1

    @property
    def weighted(self) -> bool:
        """Whether weights differ and count."""
        return self.objective.weighted and len(set(self.scenario.weights)) > 1

    @cached_property
    def fingerprint(self) -> str:
        """A hash that identifies the jobs and the objective."""
        return digest("dynamic_shop", vars(self.scenario), self.seed)

    def shortened(self, jobs: int) -> "DynamicInstance":
        """Return the first jobs of the same stream, all recorded."""
        return replace(self, scenario=replace(self.scenario, warm_up=0, n=jobs))

    def orders(self) -> ShopOrders:
        """Draw the stream's jobs, which are the same for every rule and objective."""
        shop, (fewest, most) = self.scenario, self.scenario.route_lengths
        count = shop.warm_up + shop.n + MOST_OVERTAKING * shop.machines
        gap = (fewest + most) / 2 * MEAN_TIME / (shop.utilisation * shop.machines)
        first, machine, p, r, d, w = _draw_jobs(
            new_rng(self.seed),
            count,
            np.arange(shop.machines),
            fewest,
            most,
            gap,
            float(shop.due_factor),
            np.array(shop.weights, float),
        )
        return self._laid_out(first, machine, p, r, d, w)

    def _laid_out(
        self, first: Ints, machine: Ints, p: Floats, r: Floats, d: Floats, w: Floats
    ) -> ShopOrders:
        shop = self.scenario
        return ShopOrders(
            *(first, machine, p, r, d),
            **self.objective.costs(r, d, w)._asdict(),
            arrivals=np.arange(len(r)),
            first_recorded=shop.warm_up,
            end_recorded=shop.warm_up + shop.n,
            endless=True,
            most_present=MOST_PRESENT * shop.machines,
        )


def replicate(
    scenario: Scenario, seed: int, split: str = "test", replication: int = 1
) -> DynamicInstance:
    """Return one replication of a scenario.

    Scenarios that differ only in objective, weights, due dates or length share their jobs.
    """
    machines, load = scenario.machines, float(scenario.utilisation)
    stream_seed = derive_seed("dynamic_shop", seed, split, machines, load, replication)
    name = f"{split}-m{machines}-u{load:g}-f{scenario.due_factor:g}-{replication}"
    return DynamicInstance(name, scenario, stream_seed)


@kernel
def _draw_jobs(
    rng: Rng,
    count: int,
    machines: Ints,
    fewest: int,
    most: int,
    gap: float,
    due_factor: float,
    weights: Floats,
) -> tuple[Ints, Ints, Floats, Floats, Floats, Floats]:
    """Draw Poisson arrivals `gap` apart on average, and return first, machine, p, r, d and w."""
    first, machine = np.empty(count + 1, np.int64), np.empty(count * most, np.int64)
    p, r, d, w = np.empty(count * most), np.empty(count), np.empty(count), np.empty(count)
    now, at = 0.0, 0
    for job in range(count):
        now += on_grid(-gap * math.log(1 - uniform(rng)))
        first[job], work = at, 0.0
        for step in range(fewest + below(rng, most - fewest + 1)):
            other = step + below(rng, len(machines) - step)
            machines[step], machines[other] = machines[other], machines[step]
            machine[at] = machines[step]
            p[at] = on_grid(SHORTEST + (LONGEST - SHORTEST) * uniform(rng))
            work += p[at]
            at += 1
        r[job], d[job] = now, now + on_grid(due_factor * work)
        w[job] = weights[below(rng, len(weights))]
    first[count] = at
    return first, machine[:at], p[:at], r, d, w


@subkernel
def on_grid(time: float) -> float:
    """Round a time to a multiple of GRID, so that sums are exact."""
    return np.rint(time / GRID) * GRID
