"""Overrides in Hydra's grammar, read as the axes of a sweep."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, QuotedString, RangeSweep
from hydra.errors import HydraException

from solvers.core.errors import InputError, require
from sweep.config.compose import GROUPS, choices

Axes = dict[str, list[Any]]

MAX_CELLS = 20_000
# Paths and formulas hold characters that Hydra's grammar would need quoted.
_TEXT_KEYS = {
    "name",
    "out",
    "rule",
    "executor.address",
    "problem.columns",
    "problem.decimal",
    "problem.encoding",
    "problem.glob",
    "problem.path",
    "problem.sheet",
    "problem.start",
    "tracking.experiment",
    "tracking.uri",
    "tune.storage",
}
_SWEEPABLE_TEXT_KEYS = {"rule", "problem.glob", "problem.path"}


def parse_axes(overrides: Iterable[str], multirun: bool) -> Axes:
    """Each key's values, in the order given. A later override of a key replaces an earlier one."""
    return dict(_parse(text, multirun) for text in overrides)


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in config.items():
        if isinstance(value, Mapping):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def require_few_enough(cells: int) -> None:
    require(cells <= MAX_CELLS, f"this sweep has {cells:,} cells; the limit is {MAX_CELLS:,}")


def _parse(text: str, multirun: bool) -> tuple[str, list[Any]]:
    key, equals, raw = text.partition("=")
    require(equals and key, f"{text!r} is not an override: write KEY=VALUE, such as runs=5")
    require(key[0] != "~", f"{text!r}: keys cannot be deleted; set one to null instead")
    key = key.lstrip("+")
    is_text = key in _TEXT_KEYS and raw != "null"
    may_sweep = multirun and key in _SWEEPABLE_TEXT_KEYS and "," in raw
    if is_text and not may_sweep and not raw.startswith(("'", '"')):
        return key, [raw]
    try:
        override = OverridesParser.create().parse_override(f"{key}={raw}")
    except (HydraException, RecursionError) as error:
        if is_text:
            return key, [raw]
        cause = str(error).splitlines()[0]
        raise InputError(f"cannot read the override {text!r}: {cause}") from None
    if not override.is_sweep_override():
        return key, [override.value()]
    require(multirun, f"{text!r} is a sweep: add -m, or write a list in [brackets]")
    values = _swept_values(key, override)
    require(values, f"{text!r} gives no values")
    return key, [str(value) for value in values] if is_text else values


def _swept_values(key: str, override: Override) -> list[Any]:
    sweep = override.value()
    if isinstance(sweep, Glob):
        require(key in GROUPS, f"{key}: glob() works on {', '.join(GROUPS)} only")
        return sweep.filter(choices(key))
    require(override.is_discrete_sweep(), f"{key}: a sweep needs discrete values, not an interval")
    if isinstance(sweep, RangeSweep):
        steps = (sweep.stop - sweep.start) / sweep.step if sweep.step else math.nan  # type: ignore[operator]
        require(math.isfinite(steps), f"{key}: the range never ends")
        require_few_enough(math.ceil(steps))
    return [_plain(value) for value in override.sweep_iterator()]


def _plain(value: Any) -> Any:
    if isinstance(value, QuotedString):
        return value.text
    return [_plain(item) for item in value] if isinstance(value, list) else value
