"""From a request to the config of each cell."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from solvers.core.errors import InputError, require
from solvers.core.validation import validated
from sweep.config.keys import (
    COMMAND_WIDE,
    GROUPS,
    SWEEPS,
    TARGET,
    Config,
    flatten,
    is_within,
    lookup,
    root_of,
)
from sweep.config.library import Library
from sweep.config.migration import RANGES
from sweep.config.overrides import (
    DELETE,
    Axes,
    combined,
    mapping_axes,
    parse_axes,
    require_few_enough,
    swept_axes,
)
from sweep.config.points import Configured, Configurer, ShopOf
from sweep.config.request import Request
from sweep.config.schema import CellSettings
from sweep.config.unused import KeyUsage
from sweep.methods.method import SETTINGS


class CellConfig(NamedTuple):
    """The config of one cell, with the values that set it apart from the others."""

    part: str
    swept: dict[str, Any]
    config: dict[str, Any]
    method: str  # the option that was chosen. config["method"] is a built-in name, or a mapping


class ConfigPart(NamedTuple):
    """One sweep of an experiment, named under `studies`. A plain command is one nameless part."""

    axes: Axes
    given_keys: Collection[str] = ()  # those that the user gave to this part alone


def expand(request: Request, shop_of: ShopOf | None = None) -> list[CellConfig]:
    """Make one config for each point of the sweep.

    A key that only some methods have, such as `gp.generations`, varies just their cells.
    """
    configure = Configurer(request, shop_of)
    parts, given = parts_of(request, configure)
    require_few_enough(sum(math.prod(map(len, p.axes.values())) for p in parts.values()))
    shown = _varied_keys([part.axes for part in parts.values()])
    cells: dict[str, CellConfig] = {}
    usage = KeyUsage()
    for name, part in parts.items():
        part_usage = KeyUsage()
        for point in _points(part.axes):
            found = configure(point)
            usage.add(found)
            if part.given_keys:
                part_usage.add(found)
            method = found.composition.choices["method"]
            cell = CellConfig(name, _swept(found, point, shown), found.config, method)
            # Two names for the same settings make one cell, unless each has seeds of its own.
            seeded_name = method if found.config["independent_seeds"] else None
            cells.setdefault(repr((name, seeded_name, found.config)), cell)
        part_usage.require_used(part.given_keys, with_files=False)
    usage.set_aside(request.inherited)
    usage.require_used(given)
    _require_one_command(list(cells.values()))
    return list(cells.values())


def configure_method(name: str, overrides: Sequence[str], shop: str) -> CellConfig:
    """Configure a method outside any sweep, with the defaults that it has in this shop."""
    library = Library()
    axes = parse_axes(overrides, False, library)
    for key in axes:
        is_setting = root_of(key.lstrip(DELETE)) in SETTINGS or key.startswith("method.")
        require(is_setting, f"{key} is not a setting of a method")
    # Like any list that a user brings, so that no generated problem's defaults apply.
    axes = combined({"method": [name], "problem": ["files"]}, axes)
    cell = expand(Request(axes, library=library), lambda _: shop)[0]
    validated(CellSettings, cell.config)
    return cell


def parts_of(request: Request, configure: Configurer) -> tuple[dict[str, ConfigPart], list[str]]:
    """Split a request into its sweeps. Return them, and the keys that the user gave to all."""
    for key, values in request.axes.items():
        is_fixed = root_of(key) in COMMAND_WIDE + SWEEPS
        require(len(values) == 1 or not is_fixed, f"{key} holds for a whole command: give it once")
    first = {key: values[0] for key, values in request.axes.items()}
    config, composition, *_ = configure.unresolved(first)
    for layer in composition.layers:
        is_misplaced = layer.group in GROUPS[1:] and any(root_of(k) in SWEEPS for k in layer.values)
        require(not is_misplaced, f"{layer.name}.yaml: studies and axes belong in an experiment")
    shared = swept_axes(config.get("axes", {}), "the config")
    parts = config["studies"] or {"": []}
    require(isinstance(parts, dict), "`studies` must map each name to a list of overrides")
    found = {}
    for name, overrides in parts.items():
        part_axes = _part_axes(name, overrides, request)
        is_ours = overrides == composition.shape["studies"].get(name)
        found[str(name)] = ConfigPart(
            combined(shared, part_axes, request.axes), () if is_ours else part_axes
        )
    return found, [*shared, *request.axes]


def _part_axes(name: str, overrides: Any, request: Request) -> Axes:
    if isinstance(overrides, dict):
        plain = {key: value for key, value in overrides.items() if key != "axes"}
        axes = mapping_axes(plain) | swept_axes(overrides.get("axes", {}), f"studies.{name}")
    else:
        is_sound = isinstance(overrides, list) and all(isinstance(o, str) for o in overrides)
        require(is_sound, f"studies.{name} must list overrides, such as [method=gpc, runs=5]")
        axes = parse_axes(overrides, True, request.library, exact=RANGES not in request.implied)
    for key in axes:
        require(root_of(key) not in ("experiment", *SWEEPS), f"studies.{name} cannot set {key}")
    return axes


def _varied_keys(parts: Collection[Axes]) -> list[str]:
    keys = dict.fromkeys(key for axes in parts for key in axes if not key.startswith(DELETE))
    return [
        key
        for key in keys
        if len({repr(value) for axes in parts for value in axes.get(key, [None])}) > 1
    ]


def _points(axes: Axes) -> Iterator[Config]:
    for values in itertools.product(*axes.values()):
        yield dict(zip(axes, values, strict=True))


def _swept(found: Configured, point: Mapping[str, Any], shown: Sequence[str]) -> Config:
    swept = {}
    for axis in shown:
        if axis not in point:
            continue
        for key in _keys_set_by(axis, point[axis], found.values):
            value = found.values[key]
            if key in found.composition.choices:
                # An option of gp, say, is nothing to a method without such settings.
                if key in GROUPS or not any(root_of(each) == key for each in found.unused):
                    swept[key] = found.composition.choices[key]
            elif key not in found.unused:
                # An operator's name has one column, whether it stands alone or in a mapping.
                column = axis if key == f"{axis}.{TARGET}" and axis not in GROUPS else key
                swept[column] = lookup(found.config, key, value) if "${" in repr(value) else value
    return swept


def _keys_set_by(axis: str, value: Any, values: Config) -> list[str]:
    """List the dotted keys of a point that one of its axes stands for."""
    if isinstance(value, dict):
        return [key for key in values if is_within(key, axis)]
    if axis not in values:  # such as problem.name, which is another way to write `problem`
        return [key for key in values if root_of(key) == root_of(axis)]
    return [axis]


def _require_one_command(cells: Sequence[CellConfig]) -> None:
    """Refuse cells that differ in a key which holds for a whole command.

    The finished configs are checked, since interpolations, parts and options can all set such keys.
    """
    first = cells[0].config
    for cell in cells:
        if any(cell.config.get(key) != first.get(key) for key in COMMAND_WIDE):
            one, other = flatten(first), flatten(cell.config)
            key = next(
                key
                for key in one | other
                if root_of(key) in COMMAND_WIDE and one.get(key) != other.get(key)
            )
            raise InputError(
                f"{key} holds for a whole command, but is {one.get(key)!r} for one cell and "
                f"{other.get(key)!r} for another"
            )
