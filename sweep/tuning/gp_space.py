"""From a point that a sampler has drawn to valid GP settings, all at one budget."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

from gp.engine.parameters import Parameters
from solvers.core.errors import require
from sweep.config.idle_keys import idle_keys
from sweep.tuning.dimensions import (
    is_number,
    narrowed,
    read_dimensions,
)
from sweep.tuning.settings import TuneSettings
from sweep.tuning.space import Space, Values

RATES = ("crossover_rate", "subtree_mutation_rate", "point_mutation_rate", "reproduction_rate")
_POPULATION, _GENERATIONS = "population_size", "generations"
_LEAST_SHARE_OF_BUDGET = 0.95
_RATE_DECIMALS = 4


@dataclass(frozen=True)
class GpSpace(Space):
    """The space of GP's settings, in which every run has the same number of evaluations."""

    section = "gp"
    budget: int

    @property
    def effort(self) -> str:
        """What one run may spend, in words."""
        return f"{self.budget:,} evaluations a run"

    @property
    def keys(self) -> list[str]:
        """The keys that vary between trials. The generations vary with the population's size."""
        varied = set(super().keys)
        if _POPULATION in self.dimensions:
            varied.add(_GENERATIONS)
        return [key for key in self.defaults if key in varied]

    def settings(self, point: Values) -> dict[str, Any]:
        """Return the valid settings that a point stands for, within the budget."""
        gp = super().settings(point)
        gp |= _scaled_rates(gp, [key for key in RATES if key in self.dimensions])
        if _POPULATION in point and type(gp[_POPULATION]) is int:
            gp |= self._spend(gp[_POPULATION])
        self._keep_below(gp, "elitism", _POPULATION, gap=1)
        self._keep_below(gp, "initial_min_depth", "initial_max_depth", gap=0)
        return gp

    def _spend(self, population: int) -> dict[str, int]:
        """Choose the generations that the budget leaves for a population.

        A population that would leave much of the budget unspent grows to take it up.
        """
        rounds = self.budget // population
        if population * rounds < _LEAST_SHARE_OF_BUDGET * self.budget:
            population = self.budget // rounds
        return {_POPULATION: population, _GENERATIONS: rounds - 1}

    def _keep_below(self, gp: dict[str, Any], lesser: str, greater: str, gap: int) -> None:
        if is_number(gp[lesser]) and is_number(gp[greater]) and gp[lesser] + gap > gp[greater]:
            if lesser in self.dimensions:
                gp[lesser] = gp[greater] - gap
            else:
                gp[greater] = gp[lesser] + gap


def gp_space(gp: Values, fixed: Collection[str], tune: TuneSettings) -> GpSpace:
    """Make the space of GP's settings. `fixed` names the gp keys that the user has set."""
    held = {*fixed, _POPULATION} if _GENERATIONS in fixed else {*fixed}
    declared = {key: each for key, each in tune.space.items() if each is not None}
    held.update(key for key, operator in idle_keys(gp).items() if operator not in declared)
    require(
        _GENERATIONS not in declared,
        "tune.space.generations: they follow from the budget; search population_size instead",
    )
    for key in tune.space:
        require(key in gp, f"tune.space.{key} is no gp key; choose from {', '.join(gp)}")
    free_rates = [key for key in RATES if key in declared and key not in held]
    defaults = {**gp, **_scaled_rates(gp, free_rates)}
    parameters = Parameters(**defaults)
    if tune.budget:
        defaults |= _at_budget(parameters, fixed, tune.budget)
        parameters = Parameters(**defaults)
    if len(free_rates) == 1 or not any(defaults[key] for key in free_rates):
        held.update(free_rates)
    dimensions = {
        name: dimension
        for key, each in declared.items()
        if key not in held
        for name, dimension in read_dimensions(key, each, _is_fraction(parameters, key)).items()
    }
    require(dimensions, "there is nothing to tune: every key of tune.space is fixed or null")
    budget = parameters.population_size * (parameters.generations + 1)
    return _affordable(GpSpace(defaults, dimensions, declared, budget), parameters)


def _is_fraction(parameters: Parameters, key: str) -> bool:
    return isinstance(getattr(parameters, key), float)


def _at_budget(parameters: Parameters, fixed: Collection[str], budget: int) -> dict[str, int]:
    require(
        _POPULATION not in fixed or _GENERATIONS not in fixed,
        "gp.population_size and gp.generations set the budget, so tune.budget cannot",
    )
    if _GENERATIONS in fixed:
        key, value = _POPULATION, budget // (parameters.generations + 1)
    else:
        key, value = _GENERATIONS, budget // parameters.population_size - 1
    require(value >= 1, f"tune.budget ({budget}) is too small: it leaves gp.{key} below 1")
    return {key: value}


def _affordable(space: GpSpace, parameters: Parameters) -> GpSpace:
    """Narrow a space to the populations that the budget pays for and other keys allow."""
    if _POPULATION not in space.dimensions:
        return space
    elite = 0 if "elitism" in space.dimensions else parameters.elitism
    least = max(elite + 1, len(parameters.initial_programs))
    sizes = narrowed(space.dimensions[_POPULATION], least, space.budget)
    require(sizes, f"tune.space.population_size must reach into {least} to {space.budget:,}")
    return replace(space, dimensions={**space.dimensions, _POPULATION: sizes})  # type: ignore[dict-item]


def _scaled_rates(gp: Values, free: list[str]) -> dict[str, float]:
    """Scale the `free` rates to share, in proportion, what the other rates leave of 1."""
    for key in RATES:
        is_sound = is_number(gp[key]) and 0 <= gp[key] <= 1
        require(is_sound, f"gp.{key} must be a number from 0 to 1, not {gp[key]!r}")
    if not free or math.isclose(sum(gp[key] for key in RATES), 1):
        return {}
    left = max(0, 1 - sum(gp[key] for key in RATES if key not in free))
    weights = {key: gp[key] for key in free if gp[key]} or dict.fromkeys(free, 1)
    scale = left / sum(weights.values())
    rates = {key: round(weights.get(key, 0) * scale, _RATE_DECIMALS) for key in free}
    largest = max(weights, key=weights.__getitem__)
    rates[largest] = max(0.0, round(rates[largest] + left - sum(rates.values()), 12))
    return rates
