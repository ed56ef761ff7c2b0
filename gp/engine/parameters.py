"""The `gp.*` settings. Their defaults and meanings are in conf/gp/common.yaml."""

import math
from dataclasses import dataclass
from typing import Literal

from solvers.core.errors import require
from solvers.core.settings import between, validate

_RATES = ("crossover_rate", "subtree_mutation_rate", "point_mutation_rate", "reproduction_rate")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    population_size: int = between(1, 1_000_000)
    generations: int = between(0, 1_000_000)
    tournament_size: int = between(1, 10_000)
    crossover_rate: float = between(0, 1)
    subtree_mutation_rate: float = between(0, 1)
    point_mutation_rate: float = between(0, 1)
    reproduction_rate: float = between(0, 1)
    insertion_share: float = between(0, 1)
    initial_min_depth: int | None = between(0, 30)
    initial_max_depth: int | None = between(0, 30)
    mutation_depth: int | None = between(0, 30)
    max_depth: int = between(0, 100)
    max_size: int | None = between(1, 100_000_000)
    elitism: int = between(0, 1_000_000)
    parsimony: float = between(0, 1)
    drop_duplicates: bool
    fitness: Literal["absolute", "relative"]
    relative_floor: float = between(1e-6, 1e12)
    batch_size: int | None = between(1, 1_000_000)
    rotate: bool = False
    cut_off: float | None = between(0, 1, default=None)
    select_on: Literal["train", "validation"]
    initial_programs: tuple[str, ...]
    terminals: tuple[str, ...] | None
    functions: tuple[str, ...] | None
    adfs: int = between(0, 4)

    def __post_init__(self) -> None:
        for key in "initial_programs", "terminals", "functions":
            if isinstance(texts := getattr(self, key), str | list):
                vars(self)[key] = (texts,) if isinstance(texts, str) else tuple(texts)
        validate(self, "gp")
        for key in "terminals", "functions":
            require(getattr(self, key) != (), f"gp.{key} is empty; null gives the standard set")
        require(self.batch_size or not self.rotate, "gp.rotate needs a gp.batch_size")
        total = sum(getattr(self, key) for key in _RATES)
        rates = " + ".join(f"gp.{key} ({getattr(self, key):g})" for key in _RATES)
        require(math.isclose(total, 1, abs_tol=1e-6), f"{rates} must add up to 1, not {total:g}")
        low, high = self.initial_min_depth, self.initial_max_depth
        require(
            low is None or high is None or low <= high,
            f"gp.initial_min_depth ({low}) exceeds gp.initial_max_depth ({high})",
        )
        size = f"gp.population_size ({self.population_size})"
        require(self.elitism < self.population_size, f"gp.elitism must be less than {size}")
        require(
            len(self.initial_programs) <= self.population_size,
            f"gp.initial_programs has more programs than {size}",
        )
