"""The values that one key may take in a study, as Optuna's distributions."""

import math
from typing import Any

from optuna.distributions import CategoricalDistribution as Choices
from optuna.distributions import FloatDistribution, IntDistribution

from solvers.core.errors import InputError, require
from sweep.planning.names import show_value

Dimension = Choices | FloatDistribution | IntDistribution


def is_number(value: object) -> bool:
    """Return whether the value is an integer or a finite float, and not a boolean."""
    return type(value) is int or (type(value) is float and math.isfinite(value))


def as_choice(value: Any) -> Any:
    """Turn a value into an Optuna choice, which cannot be a list as gp.terminals is."""
    return show_value(value) if isinstance(value, list | dict) else value


def read_dimensions(key: str, declared: Any, is_fraction: bool) -> dict[str, Dimension]:
    """Read one key's declaration in `tune.space` as dimensions, by their names.

    A set gets one for each member that may be in or out, so that each has its own importance.
    """
    if not is_set(declared):
        return {key: _read_dimension(key, declared, is_fraction)}
    require(
        declared.keys() <= {"any_of", "always"}
        and all(isinstance(members, list) for members in declared.values())
        and all(isinstance(name, str) for members in declared.values() for name in members)
        and declared["any_of"],
        f"tune.space.{key} is {declared!r}: any_of and always are lists of names",
    )
    both = [name for name in declared["any_of"] if name in declared.get("always", ())]
    require(not both, f"tune.space.{key}: {', '.join(both)} cannot be in both any_of and always")
    return {member_key(key, name): Choices([True, False]) for name in declared["any_of"]}


def is_set(declared: Any) -> bool:
    """Return whether a declaration is that of a set, written with any_of."""
    return isinstance(declared, dict) and "any_of" in declared


def member_key(key: str, name: str) -> str:
    """Return the name of the dimension that says whether a set has this member."""
    return f"{key} has {name}"


def _read_dimension(key: str, declared: Any, is_fraction: bool) -> Dimension:
    name = f"tune.space.{key}"
    if isinstance(declared, list):
        require(declared, f"{name} has no choices; null leaves a key out of the search")
        return Choices(list(dict.fromkeys(map(as_choice, declared))))
    require(
        isinstance(declared, dict) and declared.keys() - {"log"} == {"low", "high"},
        f"{name} is {declared!r}: give a list of choices, any_of, or low, high and optionally log",
    )
    low, high, log = declared["low"], declared["high"], declared.get("log", False)
    require(is_number(low) and is_number(high), f"{name}: low and high must be numbers")
    require(isinstance(log, bool), f"{name}.log must be true or false")
    require(low > 0 or not log, f"{name}: a logarithmic range must lie above 0")
    is_whole = type(low) is type(high) is int and not is_fraction
    try:
        return (IntDistribution if is_whole else FloatDistribution)(low, high, log)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def values_to_check(dimension: Dimension) -> list[Any]:
    """List the values to check: every choice, or a range's ends. If these are valid, all are."""
    if isinstance(dimension, Choices):
        return list(dimension.choices)
    return [dimension.low, dimension.high]


def middle(dimension: Dimension) -> Any:
    """Return the middle of a range, or the first of some choices."""
    if isinstance(dimension, Choices):
        return dimension.choices[0]
    low, high = dimension.low, dimension.high
    return type(low)(math.sqrt(low * high) if dimension.log else (low + high) / 2)


def holds(dimension: Dimension, value: Any) -> bool:
    """Return whether the dimension has this value."""
    if isinstance(dimension, Choices):
        return as_choice(value) in dimension.choices
    return is_number(value) and dimension.low <= value <= dimension.high


def narrowed(dimension: Dimension, low: int, high: int) -> Dimension | None:
    """Return the part of a dimension between two bounds, if there is any."""
    if isinstance(dimension, Choices):
        # What is not a number stays, to be refused by name.
        kept = [
            each
            for each in values_to_check(dimension)
            if not is_number(each) or low <= each <= high
        ]
        return Choices(kept) if kept else None
    low, high = max(low, math.ceil(dimension.low)), min(high, math.floor(dimension.high))
    return IntDistribution(low, high, dimension.log) if low <= high else None
