"""From a request to the one config that `tardy tune` starts from."""

from typing import NamedTuple

from solvers.core.errors import require
from sweep.config.expand import CellConfig, parts_of
from sweep.config.keys import TARGET, Config, lookup, without
from sweep.config.library import PRIMARY
from sweep.config.overrides import Axes, combined, parse_axes
from sweep.config.points import Configured, Configurer, ShopOf
from sweep.config.request import Request
from sweep.config.unused import KeyUsage


class TuningConfig(NamedTuple):
    """The cell to improve on, and the `tune` section."""

    cell: CellConfig
    tune: Config
    given: Axes  # what the user set by overrides, or in a file that the command names


def tuning_config(request: Request, shop_of: ShopOf | None = None) -> TuningConfig:
    """Compose a study's config, with the method's preset in conf/tune/ beneath the user's keys."""
    configure = Configurer(request, shop_of, for_tuning=True)
    parts, given = parts_of(request, configure)
    require(list(parts) == [""], "a study tunes one method, not a whole experiment")
    axes = parts[""].axes
    for key, values in axes.items():
        require(len(values) == 1, f"a study takes one value of {key}, not {len(values)}")

    def configured(*all_axes: Axes) -> Configured:
        return configure({key: values[0] for key, values in combined(*all_axes).items()})

    first = configured(axes)
    beneath = _problem_preset(first, request) | _seeds(first)
    runs = {"runs": [lookup(configured(beneath, axes).config, "tune.final_seeds")]}
    found = configured(beneath, axes, runs)
    usage = KeyUsage()
    usage.add(found)
    usage.set_aside(request.inherited)
    usage.require_used([*given, *beneath])

    named = [layer.values for layer in found.composition.layers if layer.name == PRIMARY]
    in_file = {key: [value] for values in named for key, value in values.items()}
    cell = CellConfig("", {}, without(found.config, "tune"), found.composition.choices["method"])
    return TuningConfig(cell, found.config["tune"], in_file | axes)


def _problem_preset(found: Configured, request: Request) -> Axes:
    overrides = lookup(found.config, "tune.problem")
    is_sound = isinstance(overrides, list) and all(isinstance(each, str) for each in overrides)
    require(is_sound, f"tune.problem is {overrides!r}: it should be a list of overrides")
    preset = parse_axes(overrides, False, request.library)
    composition = found.composition
    is_named = "problem" in found.values or f"problem.{TARGET}" in found.values
    if "problem" in preset and (is_named or "problem" in composition.users_choices):
        return {}
    return {key: v for key, v in preset.items() if key == "problem" or not composition.origin(key)}


def _seeds(found: Configured) -> Axes:
    """Take a user's `runs` for `tune.seeds` and `tune.final_seeds`, unless those are set too."""
    origin = found.composition.origin
    if "runs" not in found.values and origin("runs") != PRIMARY:
        return {}
    keys = ("tune.seeds", "tune.final_seeds")
    return {key: [found.config["runs"]] for key in keys if origin(key) != PRIMARY}
