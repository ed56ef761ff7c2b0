"""Overrides in Hydra's grammar, read as the axes of a sweep."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, QuotedString, RangeSweep
from hydra.errors import HydraException

from gp.problems import SHOPS, problem_generating
from solvers.core.errors import InputError, require
from sweep.config.keys import (
    CUSTOM,
    GROUPS,
    SWEEPABLE_TEXT_KEYS,
    TARGET,
    TEXT_KEYS,
    Config,
    flatten,
    implied_choices,
    is_within,
    name_keys,
    root_of,
    spread,
)
from sweep.config.library import Library, choices
from sweep.methods.catalogue import methods_for

# The values of each key. `~key` deletes one, and its value is what it must hold, or None.
Axes = dict[str, list[Any]]

MAX_CELLS = 20_000
DELETE = "~"


def parse_axes(
    overrides: Iterable[str], multirun: bool, library: Library, exact: bool = True
) -> Axes:
    """Parse overrides into each key's values, in the order given.

    A later override of a key replaces an earlier one. Unless `exact`, the values of a range keep
    the rounding errors that Hydra gives them.
    """
    overrides = list(overrides)
    text_keys = TEXT_KEYS
    if any(_chooses_a_users_problem(text, library) for text in overrides):
        # Its arguments may have the names of those keys of problem=files that hold text.
        text_keys = {key for key in TEXT_KEYS if root_of(key) != "problem" or key == "problem.path"}
    parsed = (_parse(text, multirun, library, text_keys, exact) for text in overrides)
    axes = combined(*(_axes_of(key, values) for key, values in parsed))
    if any(isinstance(name, _Matched) for name in axes.get("method", ())):
        axes["method"] = _fitting(axes["method"], axes.get("problem", ()))
    return axes


def _chooses_a_users_problem(text: str, library: Library) -> bool:
    key, _, option = text.lstrip("+").partition("=")
    if key != "problem" or option == CUSTOM:
        return key in ("problem", f"problem.{TARGET}")
    document = (
        library.users_file(f"problem/{option}") if option in library.options("problem") else None
    )
    return document is not None and TARGET in document.content


class _Matched(str):
    """A method that glob() has found."""


def _fitting(methods: list[str], problems: Iterable[str]) -> list[str]:
    """Drop the built-in methods that are for other shops, or need a `_target_`."""
    tables = [methods_for(_shop_of(name)) for name in problems or [""]]
    built_in = choices("method")
    kept = [m for m in methods if m not in built_in or all(m in table for table in tables)]
    return list(map(str, kept or methods))


def _shop_of(problem: str) -> str:
    try:
        return problem_generating(problem).shop
    except InputError:  # it is files, or a user's option
        return SHOPS[0]


def mapping_axes(content: Config) -> Axes:
    """Turn a mapping of keys to values into axes of one value each."""
    return {key: [value] for key, value in with_choices(spread("", content)).items()}


def swept_axes(axes: Any, place: str) -> Axes:
    """Read what a file lists under `axes`, where keys may be dotted or nested."""
    require(isinstance(axes, dict), f"{place}: `axes` must map each key to a list of values")
    found = {str(key).lstrip("+"): values for key, values in flatten(axes).items()}
    for key, values in found.items():
        require(isinstance(values, list) and values, f"{place}: axes.{key} must list some values")
    return combined(*(_axes_of(key, values) for key, values in found.items()))


def with_choices(values: Config) -> Config:
    """Rewrite the keys that choose an option as their group: `problem.name` as `problem`."""
    implied = implied_choices(values)
    named = {key: group for group in implied for key in name_keys(group, values)}
    renamed = {named.get(key, key): value for key, value in values.items()}
    # A group that only a `_target_` implies goes first, so that it applies before its keys.
    first = dict.fromkeys(group for group in implied if group not in renamed)
    return first | renamed | implied


def combined(*all_axes: Mapping[str, list[Any]]) -> Axes:
    """Merge axes, so that later values of a key replace earlier ones.

    Axes apply in their order, so a key moves to the end if an overlapping key has come since.
    """
    found: Axes = {}
    for key, values in (item for axes in all_axes for item in axes.items()):
        later = list(found)[list(found).index(key) + 1 :] if key in found else []
        if key not in GROUPS and any(_overlap(key, other) for other in later):
            del found[key]
        if key.startswith(DELETE):
            found |= {other: found[other][:1] for other in found if is_within(other, key[1:])}
        found[key] = values
    return found


def parse_value(text: str) -> Any:
    """Parse a text as the value of an override. One that is no single value stays text."""
    try:
        override = OverridesParser.create().parse_override(f"key={text}")
    except (HydraException, RecursionError):
        return text
    return text if override.is_sweep_override() else override.value()


def parse_argument(text: str, section: str) -> tuple[str, object]:
    """Parse an argument for a user's code after `--set`: `k=2`, or `+SECTION.k=2`."""
    key, equals, raw = text.partition("=")
    key = key.lstrip("+").removeprefix(f"{section}.")
    require(equals and key.isidentifier(), f"--set {text!r}: write ARGUMENT=VALUE, such as k=2")
    try:
        override = OverridesParser.create().parse_override(f"key={raw}")
    except (HydraException, RecursionError):
        return key, raw
    require(not override.is_sweep_override(), f"--set {text!r}: write a list in [brackets]")
    return key, override.value()


def require_few_enough(cells: int) -> None:
    """Refuse a sweep that is too large to plan."""
    require(cells <= MAX_CELLS, f"this sweep has {cells:,} cells; the limit is {MAX_CELLS:,}")


def _overlap(key: str, other: str) -> bool:
    key, other = key.lstrip(DELETE), other.lstrip(DELETE)
    return is_within(key, other) or is_within(other, key)


def _axes_of(key: str, values: list[Any]) -> Axes:
    is_whole = is_within(key, "tune.space") or key.startswith(DELETE)
    if len(values) == 1 and isinstance(values[0], dict) and not is_whole:
        return mapping_axes({key: values[0]})
    return {key: values}


def _parse(
    text: str, multirun: bool, library: Library, text_keys: Collection[str], exact: bool = True
) -> tuple[str, list[Any]]:
    key, equals, raw = text.partition("=")
    is_deletion = key.startswith(DELETE)
    require(
        (equals or is_deletion) and all(key.lstrip("+~").split(".")),
        f"{text!r} is not an override: write KEY=VALUE, such as runs=5",
    )
    if is_deletion:
        return key, _parse(text[1:], False, library, text_keys)[1] if equals else [None]
    # Whether a key is new does not matter: one that nothing reads is refused in any case.
    key = key.lstrip("+")
    is_text = key in text_keys and raw != "null"
    may_sweep = multirun and key in SWEEPABLE_TEXT_KEYS and "," in raw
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
    values = _swept_values(key, override, library)
    if exact and isinstance(sweep := override.value(), RangeSweep):
        values = _without_rounding_errors(values, sweep)
    require(values, f"{text!r} gives no values")
    return key, [str(value) for value in values] if is_text else values


def _swept_values(key: str, override: Override, library: Library) -> list[Any]:
    sweep = override.value()
    if isinstance(sweep, Glob):
        require(library.is_group(key), f"{key}: glob() works on groups only, such as method")
        found = sweep.filter(library.options(key))
        return list(map(_Matched, found)) if key == "method" else found
    require(override.is_discrete_sweep(), f"{key}: a sweep needs discrete values, not an interval")
    if isinstance(sweep, RangeSweep):
        steps = (sweep.stop - sweep.start) / sweep.step if sweep.step else math.nan  # type: ignore[operator]
        require(math.isfinite(steps), f"{key}: the range never ends")
        require_few_enough(math.ceil(steps))
    return [_plain(value) for value in override.sweep_iterator()]


def _without_rounding_errors(values: list[Any], sweep: RangeSweep) -> list[Any]:
    """Round the values of a range to the numbers that one would type.

    A rounding error may also have let in the end of the range, which is dropped.
    """
    if all(isinstance(value, int) for value in values):
        return values
    digits = 10 - math.floor(math.log10(abs(sweep.step)))
    rounded = [round(value, digits) + 0 for value in values]  # adding 0 turns −0.0 into 0.0
    return [value for value in rounded if value != round(sweep.stop or 0, digits)]


def _plain(value: Any) -> Any:
    if isinstance(value, QuotedString):
        return value.text
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list) else value
