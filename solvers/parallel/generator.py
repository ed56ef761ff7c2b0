"""Random instances, by the two recipes that the public benchmarks follow."""

from dataclasses import astuple, dataclass

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import require
from solvers.core.objective import TARDINESS, Objective
from solvers.core.rng import Draws
from solvers.core.seeds import derive_seed
from solvers.parallel.instance import ParallelInstance
from solvers.single.generator import HEAVIEST_JOB, LONGEST_JOB, Point

RECIPES = ("potts", "lee")
SETUP_SHARE = 0.3  # Of the mean set-up, what a good schedule spends on each job.
MOST_FAMILIES = 3000  # Their table takes 72 MB.
_LEAST_SLACK_SHARE = 0.2
_FINE = 2**32  # steps that stand in for a continuous range


@dataclass(frozen=True)
class ShopFactors:
    """The machines, releases and set-ups of a class of instances."""

    machines: int = 1
    release_spread: float = 0.0  # the latest release date, as a share of the makespan
    setup_severity: float = 0.0  # the mean set-up, as a share of the mean processing time
    families: int = 0  # with 0, each job has set-ups of its own

    def __post_init__(self) -> None:
        require(self.machines >= 1, f"machines must be at least 1, not {self.machines}")
        require(self.families >= 0, f"families must be at least 0, not {self.families}")
        for key in ("release_spread", "setup_severity"):
            value = getattr(self, key)
            require(0 <= value <= 100, f"{key} must be from 0 to 100, not {value}")
            object.__setattr__(self, key, float(value))
        if not self.setup_severity:
            object.__setattr__(self, "families", 0)


def generate(
    point: Point,
    seed: int,
    split: str = "test",
    replication: int = 1,
    *,
    floor: ShopFactors,
    recipe: str = "potts",
    weighted: bool = True,
    objective: str | Objective = TARDINESS,
) -> ParallelInstance:
    """Draw an instance. With C the estimated makespan:

    - `potts` (Potts and Van Wassenhove 1985) has p in 1…100, w in 1…10, and d in
      [C(1 − T − R/2), C(1 − T + R/2)], but not below 0.
    - `lee` (Lee, Bhaskaran and Pinedo 1997) has p in 50…150 and w in 0…10. With D = C(1 − T), a
      share T of the due dates lies in [D(1 − R), D], and the rest in [D, D + (C − D)R].
    """
    require(recipe in RECIPES, f"unknown recipe {recipe!r}; choose {', '.join(RECIPES)}")
    n, T, R, lee = point.n, float(point.T), float(point.R), recipe == "lee"
    draws = Draws(derive_seed(recipe, seed, split, n, T, R, astuple(floor), replication), n)
    shortest, longest = (50, 150) if lee else (1, LONGEST_JOB)
    p, w = draws.integers(shortest, longest), draws.integers(0 if lee else 1, HEAVIEST_JOB)
    mean_setup = floor.setup_severity * (shortest + longest) / 2
    makespan = (int(p.sum()) + n * SETUP_SHARE * mean_setup) / floor.machines
    due_dates = _lee_due_dates if lee else _potts_due_dates
    d = due_dates(draws, makespan, T, R)
    r = draws.integers(0, floor.release_spread * makespan)
    if floor.release_spread:
        # The later jobs arrive, the shorter is the queue that a due date must allow for.
        d = r + p + (d * max(1 - floor.release_spread, _LEAST_SLACK_SHARE)).astype(np.int64)
    family, setups = _setups(draws, n, floor.families, mean_setup)
    name = f"{split}-{recipe}-n{n}-T{T}-R{R}-m{floor.machines}-r{floor.release_spread}"
    name += f"-s{floor.setup_severity}-f{floor.families}{'' if weighted else '-unweighted'}"
    return ParallelInstance.of(
        p,
        d,
        w if weighted else None,
        r=r,
        family=family,
        setups=setups,
        name=f"{name}-{replication}",
        machines=floor.machines,
        objective=objective,
        T=T,
        R=R,
    )


def _potts_due_dates(draws: Draws, makespan: float, T: float, R: float) -> Ints:
    return np.maximum(0, draws.integers(makespan * (1 - T - R / 2), makespan * (1 - T + R / 2)))


def _lee_due_dates(draws: Draws, makespan: float, T: float, R: float) -> Ints:
    middle = makespan * (1 - T)
    early = draws.integers(middle * (1 - R), middle)
    late = draws.integers(middle, middle + (makespan - middle) * R)
    return np.where(draws.integers(0, _FINE - 1) < T * _FINE, early, late)


def _setups(draws: Draws, n: int, families: int, mean: float) -> tuple[Ints | None, Ints | None]:
    """Draw the jobs' families, and set-ups from 0 to twice the mean. Within a family they are 0."""
    if mean == 0:
        return None, None
    count = families or n
    require(
        count <= MOST_FAMILIES,
        f"set-ups for each pair of {count} take too much room; set families to 1…{MOST_FAMILIES}",
    )
    table = draws.integers(0, 2 * mean, (count + 1) * count).reshape(count + 1, count)
    np.fill_diagonal(table, 0)
    return draws.integers(0, count - 1) if families else np.arange(n), table
