"""The `tune.*` keys. Their defaults and meanings are in conf/tune/."""

import copy
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from solvers.core.errors import require
from sweep.common.validation import Count, Section, Text, validated
from sweep.config.compose import composed_alone
from sweep.config.expand import require_known
from sweep.config.files import options_in
from sweep.config.overrides import Axes


class TuneSettings(Section):
    trials: Annotated[int, Field(ge=1, le=100_000)]
    seeds: Annotated[int, Field(ge=1, le=1000)]
    final_seeds: Annotated[int, Field(ge=1, le=1000)]
    budget: Annotated[int, Field(ge=1, le=10**9)] | None
    sampler: Literal["tpe", "random"]
    pruner: Literal["wilcoxon", "median", "none"]
    concurrency: Count
    storage: Text | None
    problem: list[str]
    space: dict[str, Any]


def tune_settings(method: str, axes: Axes) -> TuneSettings:
    """The method's file in conf/tune/, after the user's overrides."""
    tunable = options_in("tune")
    require(method in tunable, f"method {method} has no GP to tune; choose {', '.join(tunable)}")
    config = composed_alone("tune", method)
    if "runs" in axes:
        config["seeds"] = config["final_seeds"] = axes["runs"][0]
    own = {key: values for key, values in axes.items() if key.split(".")[0] == "tune"}
    require_known(
        {key: values for key, values in own.items() if not key.startswith("tune.space.")},
        {f"tune.{key}" for key in config},
    )
    for key, (value,) in own.items():
        _assign(config, key.split(".")[1:], value)
    return validated(TuneSettings, config, "tune.")


def _assign(config: dict[str, Any], path: list[str], value: object) -> None:
    for section in path[:-1]:
        if not isinstance(config.get(section), Mapping):
            config[section] = {}
        config = config[section]
    config[path[-1]] = copy.deepcopy(value)
