"""From a request to the config of each cell."""

import difflib
import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from solvers.core.errors import InputError, require
from solvers.core.seeds import digest
from sweep.common.validation import validated
from sweep.config.compose import GROUPS, composed
from sweep.config.overrides import Axes, flatten, parse_axes, require_few_enough
from sweep.config.schema import CellSettings
from sweep.methods.method import SETTINGS

COMMAND_WIDE = ("experiment", "executor", "tracking", "tune", "name", "out", "report")


class CellConfig(NamedTuple):
    study: str
    swept: dict[str, Any]
    config: dict[str, Any]


def expand(axes: Axes) -> list[CellConfig]:
    """One config for each point of the sweep.

    A key that only some methods have, such as `gp.generations`, varies just their cells.
    """
    for key, values in axes.items():
        is_fixed = key.split(".")[0] in COMMAND_WIDE
        require(len(values) == 1 or not is_fixed, f"{key} holds for a whole command: give it once")
    experiment = {"experiment": axes["experiment"][0]} if "experiment" in axes else {}
    studies = {
        study: parse_axes(overrides, multirun=True) | axes
        for study, overrides in (composed(experiment)["studies"] or {"": []}).items()
    }
    require_few_enough(sum(math.prod(map(len, each.values())) for each in studies.values()))

    shown = _varied_keys(studies.values())
    cells: dict[str, CellConfig] = {}
    known = set(GROUPS)
    for study, study_axes in studies.items():
        for point in _points(study_axes):
            config, keys = _configure(point)
            known |= keys
            swept = {key: point[key] for key in shown if key in point and key in keys}
            cells.setdefault(digest(study, repr(config)), CellConfig(study, swept, config))
    require_known(axes, known)
    return list(cells.values())


def configure_method(name: str, overrides: Sequence[str]) -> dict[str, Any]:
    axes = parse_axes(overrides, multirun=False)
    for key in axes:
        require(key.split(".")[0] in SETTINGS, f"{key} is not a setting of a method")
    config = expand(axes | {"method": [name]})[0].config
    validated(CellSettings, config)
    return config


def _varied_keys(studies: Collection[Axes]) -> list[str]:
    keys = dict.fromkeys(key for axes in studies for key in axes)
    return [
        key
        for key in keys
        if len({repr(value) for axes in studies for value in axes.get(key, [None])}) > 1
    ]


def _points(axes: Axes) -> Iterator[dict[str, Any]]:
    for values in itertools.product(*axes.values()):
        yield dict(zip(axes, values, strict=True))


def _configure(point: Mapping[str, Any]) -> tuple[dict[str, Any], set[str]]:
    """The config at one point, and the keys that it has."""
    base = composed({key: value for key, value in point.items() if key in GROUPS})
    config = {key: value for key, value in base.items() if key != "studies"}
    keys = set(flatten(config)) - {"problem.name", "executor.name"}
    for key in (point.keys() & keys).difference(GROUPS):
        *sections, leaf = key.split(".")
        holder = config
        for section in sections:
            holder[section] = dict(holder[section])
            holder = holder[section]
        holder[leaf] = point[key]
    if "${" in repr(config):
        config = _interpolated(config)
    return config, keys | set(GROUPS)


def _interpolated(config: dict[str, Any]) -> dict[str, Any]:
    try:
        return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.create(config), resolve=True))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None


def require_known(axes: Axes, known: set[str]) -> None:
    for key in axes:
        if key in known:
            continue
        section = key.split(".")[0]
        similar = difflib.get_close_matches(key, known, n=1, cutoff=0.8)
        similar += [name for name in known if name.endswith(f".{key}")]
        siblings = sorted(name for name in known if name.startswith(f"{section}."))
        if section == "tune" and not siblings:
            hint = "it belongs to `tardy tune`"
        elif similar:
            hint = f"did you mean {similar[0]}?"
        elif siblings:
            hint = f"the keys here are {', '.join(siblings)}"
        elif section in SETTINGS:
            hint = f"no chosen method has {section} settings"
        else:
            hint = "`tardy run --cfg` lists the keys"
        raise InputError(f"unknown key {key!r}; {hint}")
