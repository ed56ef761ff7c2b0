"""The config at one point of a sweep."""

import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from solvers.core.errors import InputError, require
from sweep.config.compose import Composition, compose
from sweep.config.files import BY_SHOP
from sweep.config.interpolation import Interpolator, referred_to
from sweep.config.keys import (
    CUSTOM,
    GROUPS,
    MISSING,
    PATH_KEYS,
    SWEEPS,
    TARGET,
    WITH_TARGETS,
    Config,
    assigned,
    flatten,
    is_within,
    lookup,
    root_of,
    spread,
    without,
)
from sweep.config.layers import default_option
from sweep.config.overrides import DELETE, with_choices
from sweep.config.request import Request

_ABSENT = object()

# The shop of a `problem` section. For files only the planner can tell, by reading them.
ShopOf = Callable[[Config], str]


class Configured(NamedTuple):
    """A config, and what became of the keys that it was given."""

    config: Config
    composition: Composition
    values: Config  # the point, by dotted keys
    unused: set[str]  # of these and the files' keys, those that nothing here reads or refers to


class Configurer:
    """The maker of one command's configs, which composes once for each choice of groups."""

    def __init__(self, request: Request, shop_of: ShopOf | None, for_tuning: bool = False) -> None:
        self._request = request
        self._shop_of = shop_of
        self._for_tuning = for_tuning
        self._interpolated = Interpolator(request.answers)
        self._compositions: dict[str, Composition] = {}

    def __call__(self, point: Mapping[str, Any]) -> Configured:
        """Make the config for one value of each key, with its interpolations resolved."""
        found = self._configured(point, None)
        shop = self._shop_of(found.config["problem"]) if self._shop_of else None
        has_defaults = any(o.endswith(f"-{shop}") for o in self._request.library.options(BY_SHOP))
        return self._configured(point, shop) if has_defaults or self._for_tuning else found

    def _configured(self, point: Mapping[str, Any], shop: str | None) -> Configured:
        config, composition, values, unread = self.unresolved(point, shop)
        config = {key: value for key, value in config.items() if key not in SWEEPS}
        unused = set(unread)
        text = repr(config)
        if "${" in text:
            used = referred_to(config, unread)
            unused -= used
            scope = config
            for key in used:
                if isinstance(config.get(root_of(key), {}), dict):
                    scope = assigned(scope, key, unread[key])
            config = self._interpolated(config, scope, composition.choices)
        if MISSING in text:
            for key, value in flatten(config).items():
                require(value != MISSING, _needs_a_value(key, composition))
        if self._request.earlier_folders:
            config = self._with_files_found(config)
        return Configured(config, composition, values, unused)

    def unresolved(
        self, point: Mapping[str, Any], shop: str | None = None
    ) -> tuple[Config, Composition, Config, Config]:
        """Make a point's config, but leave its interpolations as they are.

        Return the config, its composition, the point by dotted keys, and the values that nothing
        reads.
        """
        values = _by_dotted_keys(point)
        chosen = self._take_choices(values)
        composition = self._composition(chosen, shop)
        config, unread = composition.config, dict(composition.unread)
        for key, value in self._request.implied.items():
            if lookup(config, key, _ABSENT) is not _ABSENT and not composition.origin(key):
                config = assigned(config, key, value)
        for key, value in values.items():
            if key.lstrip(DELETE) in chosen and (key in chosen or key[1:] in GROUPS or not value):
                continue
            if key.startswith(DELETE):
                config = _delete(key[1:], value, config, unread, composition)
            elif composition.reads(key):
                config = assigned(config, key, value, merge=not is_within(key, "tune.space"))
            else:
                unread[key] = value
        return config, composition, values, unread

    def _take_choices(self, values: Config) -> dict[str, Any]:
        chosen: dict[str, Any] = {}
        for key, value in values.items():
            group = key.lstrip(DELETE)
            if not self._request.library.is_group(group) or value == {}:
                continue
            if key != group and (group in GROUPS or group not in ("gp", "sa", "tune")):
                fallback = "none" if group == "tracking" else default_option(group)
                chosen[group] = fallback
            elif key == group and (group in GROUPS or isinstance(value, str | None)):
                chosen[group] = self._option(group, value)
        for group in WITH_TARGETS:
            target = f"{group}.{TARGET}"
            if (
                group not in chosen
                and target in values
                and not self._composition(chosen).reads(target)
            ):
                chosen[group] = CUSTOM
        return chosen

    def _option(self, group: str, value: Any) -> Any:
        if isinstance(value, str) and "${" in value:
            return self._interpolated({group: value}, {group: value}, {})[group]
        return value

    def _composition(self, chosen: Mapping[str, Any], shop: str | None = None) -> Composition:
        identity = repr((chosen, shop))
        if identity not in self._compositions:
            self._compositions[identity] = compose(
                self._request.library, chosen, shop, self._for_tuning
            )
        return self._compositions[identity]

    def _with_files_found(self, config: Config) -> Config:
        """Point each path that is missing here to the folder where the work was first started."""

        def found(name: Any) -> Any:
            if isinstance(name, list):
                return list(map(found, name))
            if not isinstance(name, str):
                return name
            places = [name, *(str(folder / name) for folder in self._request.earlier_folders)]
            # Path.exists would raise on a formula that is too long for a file name.
            return next(filter(os.path.exists, places), name)

        for key in PATH_KEYS:
            if name := lookup(config, key):
                config = assigned(config, key, found(name))
        return config


def _by_dotted_keys(point: Mapping[str, Any]) -> Config:
    values: Config = {}
    for key, value in point.items():
        if isinstance(value, dict) and not is_within(key, "tune.space") and key[0] != DELETE:
            values |= with_choices(spread(key, value))
        elif key.endswith(".name") and key.removesuffix(".name") in ("problem", "executor"):
            values[root_of(key)] = value
        else:
            values[key] = value
    return values


def _delete(
    key: str, expected: Any, config: Config, unread: Config, composition: Composition
) -> Config:
    """Apply the override `~key`, and return the new config.

    A key that is always read cannot vanish, so it falls back on its general default.
    """
    current = unread.get(key, lookup(config, key, _ABSENT))
    if expected is not None and current is not _ABSENT and current != expected:
        raise InputError(f"cannot delete {key}: it is {current!r}, not {expected!r}")
    if within := [each for each in unread if is_within(each, key)]:
        for each in within:
            del unread[each]
    elif current is _ABSENT:
        unread[DELETE + key] = None
    if lookup(config, key, _ABSENT) is _ABSENT:
        return config
    if root_of(key) in SWEEPS and key not in SWEEPS:
        return without(config, key)
    if key.endswith("time_limit") or key.startswith("tune.space."):
        return assigned(config, key, None)
    if lookup(composition.shape, key, _ABSENT) is _ABSENT:
        return without(config, key)
    return assigned(config, key, composition.general_default(key), merge=False)


def _needs_a_value(key: str, composition: Composition) -> str:
    if key == f"method.{TARGET}":
        return f"method={composition.choices['method']} needs {key}=MODULE.FUNCTION"
    if key == f"problem.{TARGET}":
        return f"problem={composition.choices['problem']} needs {key}=MODULE.CLASS"
    return f"{key} is {MISSING}: give it a value"
