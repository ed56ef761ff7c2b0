"""The kinds of config keys, and nested configs as dotted keys."""

from collections.abc import Mapping
from typing import Any

from solvers.core.errors import require

Config = dict[str, Any]

GROUPS = ("experiment", "method", "problem", "executor", "tracking")
COMMAND_WIDE = (
    "experiment",
    "executor",
    "tracking",
    "tune",
    "name",
    "out",
    "report",
    "baseline",
    "champions",
)
SWEEPS = ("studies", "axes")
TARGET, CUSTOM = "_target_", "custom"
WITH_TARGETS = ("method", "problem")  # the groups whose option `custom` is a user's code
MISSING = "???"

# Paths and formulas hold characters that Hydra's grammar would need quoted, and YAML would take
# some of them for numbers.
TEXT_KEYS = {
    "baseline",
    "name",
    "out",
    "rule",
    "executor.account",
    "executor.address",
    "executor.options",
    "executor.partition",
    "executor.time",
    "problem.columns",
    "problem.decimal",
    "problem.encoding",
    "problem.glob",
    "problem.holidays",
    "problem.hours",
    "problem.ignore",
    "problem.optima",
    "problem.path",
    "problem.setups",
    "problem.sheet",
    "problem.start",
    "problem.test_path",
    "problem.validation_path",
    "tracking.experiment",
    "tracking.uri",
    "tune.storage",
}
SWEEPABLE_TEXT_KEYS = {
    "rule",
    "problem.glob",
    "problem.path",
    "problem.setups",
    "problem.test_path",
    "problem.validation_path",
}
# These may name files to read.
PATH_KEYS = (
    "rule",
    "problem.path",
    "problem.validation_path",
    "problem.test_path",
    "problem.setups",
    "problem.optima",
    "problem.holidays",
    "gp.initial_programs",
)


def root_of(key: str) -> str:
    """Return the first part of a dotted key."""
    return key.partition(".")[0]


def is_within(key: str, section: str) -> bool:
    """Return whether `key` is `section` or lies under it."""
    return key == section or key.startswith(f"{section}.")


def flatten(config: Mapping[str, Any], prefix: str = "") -> Config:
    """Flatten a nested config to a mapping from dotted keys to values."""
    flat: Config = {}
    for key, value in config.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def spread(key: str, value: Any) -> Config:
    """Flatten the value at `key`, but keep whole any mapping that dotted keys cannot spell.

    Unlike `flatten`, this loses nothing.
    """
    is_argument = key.startswith("method.")
    if not isinstance(value, dict) or (key and not value) or is_argument or key in SWEEPS:
        return {key: value}
    flat: Config = {}
    for part, inner in value.items():
        found = spread(f"{key}.{part}" if key else str(part), inner)
        for twice in found.keys() & flat.keys():
            require(found[twice] == flat[twice], f"{twice} is given twice")
        flat |= found
    return flat


def implied_choices(values: Mapping[str, Any]) -> dict[str, str]:
    """Find the options that plain keys choose, as `problem.name` does, by group."""
    found = {group: CUSTOM for group in WITH_TARGETS if f"{group}.{TARGET}" in values}
    for group in GROUPS:
        for key in name_keys(group, values):
            if isinstance(values.get(key), str):
                found[group] = values[key]
    return found


def name_keys(group: str, values: Mapping[str, Any]) -> tuple[str, ...]:
    """Return the keys that can name a group's option.

    For a user's method, `name` is an argument and not one of them.
    """
    if group == "method" and f"method.{TARGET}" in values:
        return (group,)
    return group, f"{group}.name"


def lookup(config: Any, key: str, default: Any = None) -> Any:
    """Return the value at a dotted key."""
    for part in key.split("."):
        if not isinstance(config, dict) or part not in config:
            return default
        config = config[part]
    return config


def assigned(holder: Any, key: str, value: Any, merge: bool = True) -> Any:
    """Return a copy with `value` at a dotted key. The copy shares all that does not change."""
    part, _, rest = key.partition(".")
    if isinstance(holder, list) and part.isdecimal():
        index = int(part)
        require(index < len(holder), f"the list {holder} has no item {index}")
        item = assigned(holder[index], rest, value, merge) if rest else value
        return [*holder[:index], item, *holder[index + 1 :]]
    holder = holder if isinstance(holder, dict) else {}
    if rest:
        value = assigned(holder.get(part), rest, value, merge)
    elif merge:
        value = _merged(holder.get(part), value)
    return {**holder, part: value}


def without(config: Config, key: str) -> Config:
    """Return a copy without a dotted key, which must be there."""
    part, _, rest = key.partition(".")
    if rest:
        return {**config, part: without(config[part], rest)}
    return {name: value for name, value in config.items() if name != part}


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new
