"""The config for one choice of groups, before the overrides of single keys."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from solvers.core.errors import require
from sweep.config.files import BY_PROBLEM, BY_SHOP, has_own_file
from sweep.config.keys import (
    CUSTOM,
    MISSING,
    SWEEPS,
    TARGET,
    Config,
    assigned,
    implied_choices,
    is_within,
    lookup,
    name_keys,
    root_of,
)
from sweep.config.layers import Layer, default_option, option_layers, unroll
from sweep.config.library import Library, choices


@dataclass(frozen=True, eq=False)
class Composition:
    """The config files for one choice of groups, in the order in which they apply.

    A key is read only if one of the built-in files has it.
    """

    layers: list[Layer]
    choices: Mapping[str, Any]
    users_choices: set[str]
    _reads: dict[str, bool] = field(default_factory=dict)

    @cached_property
    def shape(self) -> Config:
        """The config without the user's files, which shows what keys exist."""
        return _merge(_items(layer for layer in self.layers if not layer.is_users))

    @cached_property
    def config(self) -> Config:
        """The config of all the keys that are read. It is shared, so copy it to change it."""
        return _merge((key, value) for key, value in _items(self.layers) if self.reads(key))

    @cached_property
    def unread(self) -> Config:
        """The values in the user's files that nothing reads, by dotted keys."""
        return {key: value for key, value in _items(self.layers) if not self.reads(key)}

    def reads(self, key: str) -> bool:
        """Return whether the chosen options have a use for this key."""
        if key not in self._reads:
            self._reads[key] = _has(self.shape, key)
        return self._reads[key]

    def general_default(self, key: str) -> Any:
        """Return the value of a key before any option has specialised it."""
        values = (
            each.values[key] for each in self.layers if key in each.values and not each.is_users
        )
        return next(values, lookup(self.shape, key))

    def origin(self, key: str) -> str | None:
        """Name the last of the user's files to set this key, or a key within it."""
        users_layers = (layer for layer in reversed(self.layers) if layer.is_users)
        return next(
            (each.name for each in users_layers if any(is_within(k, key) for k in each.values)),
            None,
        )


def compose(
    library: Library, chosen: Mapping[str, Any], shop: str | None, for_tuning: bool
) -> Composition:
    """Compose the config with the `chosen` options in place of the defaults.

    An option of None means that the group has no option.
    """
    for group, option in chosen.items():
        if option is not None or default_option(group):
            library.require_option(group, option)
    layers, options, users_choices = unroll(library, chosen)
    layers = _with_method_settings_at_the_root(layers)
    kinds = {}
    for group in ("method", "problem", "executor", "tracking"):
        require(isinstance(options.get(group), str), f"the defaults list must choose one {group}")
        kinds[group] = _kind(group, options[group], layers)
        layers = _on_top_of(group, kinds[group], layers)

    methods = dict.fromkeys([kinds["method"], options["method"]])
    problems = dict.fromkeys([kinds["problem"], options["problem"]])
    pairs = [(BY_SHOP, f"{method}-{shop}") for method in methods if shop]
    if shop and not has_own_file(kinds["method"]):
        pairs.insert(0, (BY_SHOP, f"others-{shop}"))
        pairs.append((BY_PROBLEM, f"others-{kinds['problem']}"))
    pairs += [(BY_PROBLEM, f"{method}-{problem}") for method in methods for problem in problems]
    # After our method's file and before the user's, so that what a user sets always holds.
    ours = [i for i, each in enumerate(layers) if each.name == f"method/{kinds['method']}"]
    place = 1 + next(i for i in ours if not layers[i].is_users)
    for pair in reversed(pairs):
        layers[place:place] = _optional(library, *pair)
    if for_tuning:
        layers[1:1] = _tuning_presets(library, [*methods, *(name for _, name in pairs)])
    return Composition(layers, options, users_choices)


def _kind(group: str, option: str, layers: list[Layer]) -> str:
    """Name the built-in option that the chosen one is, or builds on."""
    in_group = [layer for layer in layers if layer.group == group]
    known = choices(group)
    named = [implied_choices(layer.values).get(group) for layer in in_group]
    for layer, name in zip(in_group, named, strict=True):
        require(
            name in (None, *known, layer.name.rpartition("/")[2]),
            f"{layer.name}.yaml builds on the {group} {name!r}; choose from {', '.join(known)}",
        )
    if group == "method" and any(f"method.{TARGET}" in layer.values for layer in in_group):
        return CUSTOM
    included = [layer.name.partition("/")[2] for layer in in_group]
    for name in reversed([*included, *named]):
        if name in known:
            return str(name)
    require(
        group != "method",
        f"method/{option}.yaml needs `{TARGET}: module.function`, or a method to build on, as in "
        "`defaults: [dynamic]`",
    )
    keys = [key for layer in in_group for key in layer.values if root_of(key) == group]
    return max(
        [default_option(group), *known],
        key=lambda kind: sum(_has(_built_in_shape(group, kind), key) for key in keys),
    )


def _on_top_of(group: str, kind: str, layers: list[Layer]) -> list[Layer]:
    """Put the built-in option beneath the user's, which then need hold only what differs."""
    layers = [_unnamed(each) if each.is_users and each.group == group else each for each in layers]
    if any(each.name == f"{group}/{kind}" and not each.is_users for each in layers):
        return layers
    # Its first layer may be a file that it includes from another folder.
    first = next(i for i, each in enumerate(layers) if each.group == group)
    base = _built_in_layers(group, kind)
    while first and layers[first - 1].name in {each.name for each in base}:
        first -= 1
    return [*layers[:first], *base, *layers[first:]]


def _unnamed(layer: Layer) -> Layer:
    names = name_keys(layer.group, layer.values)
    return layer._replace(values={k: v for k, v in layer.values.items() if k not in names})


def _with_method_settings_at_the_root(layers: list[Layer]) -> list[Layer]:
    """Move a method's settings to the root of the config, unless it has a `_target_`.

    Only a `_target_` takes arguments, so other methods' files need no `@package _global_`.
    """
    if any(f"method.{TARGET}" in layer.values for layer in layers):
        return layers
    return [
        each.moved_up("method") if each.group in ("method", "gp", "sa") else each for each in layers
    ]


def _tuning_presets(library: Library, names: list[str]) -> list[Layer]:
    """Return the most specific of our presets, and on top of it the user's most specific."""
    tunable = [name for name in choices("tune") if "-" not in name]
    require(
        names[0] in tunable, f"method {names[0]} has no GP to tune; choose {', '.join(tunable)}"
    )
    ours = [name for name in names if name in choices("tune")]
    users = [name for name in names if library.users_file(f"tune/{name}")]
    layers = list(_built_in_layers("tune", ours[-1]))
    if users:
        layers += _optional(library, "tune", users[-1])
    return layers


def _optional(library: Library, group: str, option: str) -> list[Layer]:
    if option not in library.options(group):
        return []
    layers = option_layers(library, group, option)
    if group in (BY_SHOP, BY_PROBLEM) and library.users_file(f"{group}/{option}"):
        return [*_built_in_layers(group, option), *(each.moved_up(group) for each in layers)]
    return layers


@cache
def _built_in_layers(group: str, option: str) -> list[Layer]:
    return option_layers(Library(), group, option)


@cache
def _built_in_shape(group: str, option: str) -> Config:
    return _merge(_items(_built_in_layers(group, option)))


def _items(layers: Iterable[Layer]) -> Iterable[tuple[str, Any]]:
    return (item for layer in layers for item in layer.values.items())


def _merge(items: Iterable[tuple[str, Any]]) -> Config:
    config: Config = {}
    for key, value in items:
        if value != MISSING or lookup(config, key) is None:
            config = assigned(config, key, value)
    return config


def _has(shape: Any, key: str) -> bool:
    """Return whether `key` is in `shape`, or in a part of it that takes any keys."""
    if root_of(key) in SWEEPS or (key.startswith("tune.space.") and "tune" in shape):
        return True
    for part in key.split("."):
        if isinstance(shape, list):
            return part.isdecimal()
        if shape is None or shape == {} or (isinstance(shape, dict) and TARGET in shape):
            return True
        if not isinstance(shape, dict) or part not in shape:
            return False
        shape = shape[part]
    return True
