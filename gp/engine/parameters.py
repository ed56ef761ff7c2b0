"""The `gp.*` settings. Their defaults and meanings are in conf/gp/common.yaml."""

import math
import reprlib
from dataclasses import dataclass

from solvers.core.errors import InputError, require

_WHOLE_NUMBERS = {
    "population_size": (1, 1_000_000),
    "generations": (0, 1_000_000),
    "tournament_size": (1, 10_000),
    "initial_min_depth": (0, 30),
    "initial_max_depth": (0, 30),
    "mutation_depth": (0, 30),
    "max_depth": (0, 100),
    "max_size": (1, 100_000_000),
    "elitism": (0, 1_000_000),
    "batch_size": (1, 1_000_000),
    "adfs": (0, 4),
}
_OPTIONAL = {"initial_min_depth", "initial_max_depth", "mutation_depth", "max_size", "batch_size"}
_RATES = ("crossover_rate", "subtree_mutation_rate", "point_mutation_rate", "reproduction_rate")
_NUMBERS = {
    **dict.fromkeys((*_RATES, "insertion_share", "parsimony"), (0, 1)),
    "relative_floor": (1e-6, 1e12),
}
_CHOICES = {"fitness": ("absolute", "relative"), "select_on": ("train", "validation")}


@dataclass(frozen=True, kw_only=True)
class Parameters:
    population_size: int
    generations: int
    tournament_size: int
    crossover_rate: float
    subtree_mutation_rate: float
    point_mutation_rate: float
    reproduction_rate: float
    insertion_share: float
    initial_min_depth: int | None
    initial_max_depth: int | None
    mutation_depth: int | None
    max_depth: int
    max_size: int | None
    elitism: int
    parsimony: float
    drop_duplicates: bool
    fitness: str
    relative_floor: float
    batch_size: int | None
    select_on: str
    initial_programs: tuple[str, ...]
    terminals: tuple[str, ...] | None
    functions: tuple[str, ...] | None
    adfs: int

    def __post_init__(self) -> None:
        for key, (low, high) in _WHOLE_NUMBERS.items():
            if getattr(self, key) is not None or key not in _OPTIONAL:
                self._check_number(key, int, "a whole number", low, high)
        for key, bounds in _NUMBERS.items():
            self._check_number(key, int | float, "a number", *bounds)
            object.__setattr__(self, key, float(getattr(self, key)))
        for key, choices in _CHOICES.items():
            if getattr(self, key) not in choices:
                raise self._refusal(key, " or ".join(choices))
        if not isinstance(self.drop_duplicates, bool):
            raise self._refusal("drop_duplicates", "true or false")
        self._check_texts("initial_programs")
        for key in "terminals", "functions":
            if getattr(self, key) is not None:
                self._check_texts(key)
                require(getattr(self, key), f"gp.{key} is empty; null gives the standard set")
        self._check_agreement()

    def _check_number(self, key: str, kind: object, noun: str, low: float, high: float) -> None:
        value = getattr(self, key)
        is_number = isinstance(value, kind) and not isinstance(value, bool)  # type: ignore[arg-type]
        if not (is_number and low <= value <= high):
            raise self._refusal(key, f"{noun} from {low:,} to {high:,.0f}")

    def _check_texts(self, key: str) -> None:
        value = getattr(self, key)
        texts = (value,) if isinstance(value, str) else value
        if not isinstance(texts, list | tuple) or not all(isinstance(t, str) for t in texts):
            raise self._refusal(key, "a list of texts")
        object.__setattr__(self, key, tuple(texts))

    def _check_agreement(self) -> None:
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

    def _refusal(self, key: str, wanted: str) -> InputError:
        return InputError(f"gp.{key} must be {wanted}, not {reprlib.repr(getattr(self, key))}")
