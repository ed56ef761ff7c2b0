"""Hydra's composition, done once for each choice of groups because it takes 80 ms."""

from functools import cache
from typing import Any, cast

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf

from solvers.core.errors import require
from sweep.config.files import CONF, options_in
from sweep.shops import method_names

GROUPS = ("experiment", "method", "problem", "executor", "tracking")

for _name in set(method_names()) - set(options_in("method")):
    ConfigStore.instance().store(_name, {"method": _name}, group="method", package="_global_")


def choices(group: str) -> list[str]:
    return method_names() if group == "method" else options_in(group)


def composed(groups: dict[str, Any]) -> dict[str, Any]:
    """The config for these choices. It is shared: copy it before changing it."""
    for group, option in groups.items():
        require(isinstance(option, str), f"{group} must be a name, not {option!r}")
    return _composed(tuple(sorted(groups.items())))


@cache
def _composed(groups: tuple[tuple[str, str], ...]) -> dict[str, Any]:
    for group, option in groups:
        known = choices(group)
        require(option in known, f"unknown {group} {option!r}; choose from {', '.join(known)}")
    return _compose("config", [f"{group}={option}" for group, option in groups])


def composed_alone(group: str, option: str) -> dict[str, Any]:
    """One option of a group that is no part of the main config."""
    return _compose(f"{group}/{option}", [])[group]


def _compose(name: str, overrides: list[str]) -> dict[str, Any]:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return cast(dict[str, Any], OmegaConf.to_container(compose(name, overrides)))
