"""From a point that a sampler has drawn to a method's settings."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from solvers.core.errors import require
from sweep.tuning.dimensions import (
    Choices,
    Dimension,
    as_choice,
    holds,
    is_set,
    member_key,
    middle,
    read_dimensions,
)
from sweep.tuning.settings import TuneSettings

Values = Mapping[str, Any]

_SIGNIFICANT_DIGITS = 3


@dataclass(frozen=True)
class Space:
    """The settings that a study searches, all in one section of the config.

    This base class serves the arguments of a user's method.
    """

    section: ClassVar[str] = "method"
    defaults: Values
    dimensions: Mapping[str, Dimension]
    declared: Values  # tune.space, as it was written

    @property
    def effort(self) -> str:
        """What one run may spend, in words, or "" if there is no budget."""
        return ""

    @property
    def keys(self) -> list[str]:
        """The keys that can differ between trials."""
        searched = {*self.dimensions, *self._sets}
        return [key for key in self.declared if key in searched]

    @cached_property
    def _sets(self) -> dict[str, dict[str, str]]:
        """For each key whose value is a set, the dimension of each member."""
        sets = {key: each["any_of"] for key, each in self.declared.items() if is_set(each)}
        members = {key: {n: member_key(key, n) for n in names} for key, names in sets.items()}
        return {k: each for k, each in members.items() if self.dimensions.keys() & each.values()}

    def spelled(self, key: str) -> str:
        """Spell a key as users write it, with its section."""
        return f"{self.section}.{key}"

    def settings(self, point: Values) -> dict[str, Any]:
        """Return the settings that a point stands for."""
        plain = {key: x for key, x in point.items() if key in self.declared}
        drawn = {key: self._tidy(key, self._meant(key, x)) for key, x in plain.items()}
        for key, members in self._sets.items():
            if point.keys() & members.values():
                chosen = [name for name, member in members.items() if point.get(member, True)]
                always = self.declared[key].get("always", ())
                drawn[key] = [*always, *chosen] or list(members)[:1]  # a set may not be empty
        return {**self.defaults, **drawn}

    def _tidy(self, key: str, value: Any) -> Any:
        """Round a drawn value to few digits, unless that would leave its range."""
        tidy = float(f"{value:.{_SIGNIFICANT_DIGITS}g}") if isinstance(value, float) else value
        return tidy if holds(self.dimensions[key], tidy) else value

    @property
    def default_point(self) -> dict[str, Any]:
        """The defaults as a point, without those that lie outside the space."""
        values = self.spread(self.defaults)
        inside = (
            k for k, each in self.dimensions.items() if k in values and holds(each, values[k])
        )
        return {key: as_choice(values[key]) for key in inside}

    def spread(self, values: Values) -> dict[str, Any]:
        """Add to some settings whether each set holds each of its members."""
        known = {key: each for key, each in self._sets.items() if isinstance(values[key], list)}
        has = {m: name in values[k] for k, each in known.items() for name, m in each.items()}
        return {**values, **has}

    @property
    def description(self) -> str:
        """The dimensions as text. It is hashed into a study's name, so it must not change."""
        parts = (
            f"({key!r}, Choices(landmarks={[self._meant(key, x) for x in each.choices]}))"
            if isinstance(each, Choices)
            else f"({key!r}, Range(low={each.low}, high={each.high}, log={each.log}))"
            for key, each in sorted(self.dimensions.items())
        )
        return f"[{', '.join(parts)}]"

    def _meant(self, key: str, drawn: Any) -> Any:
        is_choice = isinstance(self.declared.get(key), list)
        return next(x for x in self.declared[key] if as_choice(x) == drawn) if is_choice else drawn


@dataclass(frozen=True)
class DiscoverSpace(Space):
    """The keys under `discover`. Its budget counts work, so all trials cost about the same."""

    section = "discover"


def discover_space(settings: Values, fixed: Collection[str], tune: TuneSettings) -> Space:
    """Make the space of `discover`. `fixed` names the keys that the user has set."""
    for key in tune.space:
        known = ", ".join(settings)
        require(key in settings, f"tune.space.{key} is no key of discover; choose from {known}")
    require(not tune.budget, "tune.budget counts GP's evaluations; set discover.budget instead")
    free = {key: each for key, each in tune.space.items() if each is not None and key not in fixed}
    require(free, "there is nothing to tune: every key of tune.space is fixed or null")
    space = argument_space(settings, settings, tune.model_copy(update={"space": free}))
    return DiscoverSpace({**space.defaults, **settings}, space.dimensions, space.declared)


def argument_space(given: Values, defaults: Values, tune: TuneSettings) -> Space:
    """Make the space of a user's method's arguments.

    `defaults` holds the arguments that are `given`, and the function's own values for the others.
    """
    declared = {key: each for key, each in tune.space.items() if each is not None}
    require(declared, "name what to tune, as in 'tune.space.k={low:0.0,high:3.0}'")
    require(not tune.budget, "tune.budget counts GP's evaluations, and this method has none")
    dimensions = {
        name: dimension
        for key, each in declared.items()
        for name, dimension in read_dimensions(key, each, type(defaults.get(key)) is float).items()
    }
    space = Space(given, dimensions, declared)
    middles = space.settings({key: middle(each) for key, each in dimensions.items()})
    usable = {key: value for key, value in defaults.items() if key in declared and _is_plain(value)}
    return Space({**middles, **usable}, dimensions, declared)


def _is_plain(value: object) -> bool:
    """Return whether a config could hold this value."""
    if isinstance(value, list):
        return all(map(_is_plain, value))
    return value is None or type(value) in (bool, int, float, str)
