"""The `gp.*` settings. Their defaults and meanings are in conf/gp/common.yaml."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from gp.trees.constants import LARGEST
from gp.users.code import TARGET
from solvers.core.errors import require
from solvers.core.settings import between, validate

_RATES = ("crossover_rate", "subtree_mutation_rate", "point_mutation_rate", "reproduction_rate")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The settings of one GP run. Making one checks them."""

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
    merge_twins: bool = True
    select_on: Literal["train", "validation", "last"]
    initial_programs: tuple[str, ...]
    terminals: tuple[str, ...] | None
    functions: tuple[str, ...] | None
    adfs: int = between(0, 4)
    constants: tuple[float, ...] | None = None
    fit_constants: int = between(0, 10**9, default=0)
    # Each holds the name of an operator as `_target_`, beside its arguments.
    selection: dict[str, Any] = field(default_factory=lambda: {TARGET: "tournament"})
    variation: dict[str, Any] = field(default_factory=lambda: {TARGET: "uniform"})

    def __post_init__(self) -> None:
        for key in "initial_programs", "terminals", "functions", "constants":
            if isinstance(texts := getattr(self, key), str | list):
                vars(self)[key] = (texts,) if isinstance(texts, str) else tuple(texts)
        for key in "selection", "variation":
            if isinstance(name := getattr(self, key), str):
                vars(self)[key] = {TARGET: name}
        validate(self, "gp")
        for key in "selection", "variation":
            require(
                isinstance(getattr(self, key).get(TARGET), str),
                f"gp.{key} must be a name, or hold one as {TARGET}, not {getattr(self, key)}",
            )
        if (ends := self.constants) is not None:
            require(
                len(ends) == 2 and -LARGEST <= ends[0] < ends[1] <= LARGEST,
                f"gp.constants must be null or [LEAST, GREATEST], within ±{LARGEST:g}, "
                f"not {list(ends)}",
            )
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
