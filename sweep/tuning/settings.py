"""The `tune.*` keys. Their defaults and meanings are in conf/tune/."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from solvers.core.errors import require
from solvers.core.validation import Count, Section, Text, validated

_MOST_TRIALS = 100_000


class TuneSettings(Section):
    """The keys under `tune`."""

    trials: Annotated[int, Field(ge=1, le=_MOST_TRIALS)]
    max_runs: Count | None
    max_seconds: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None
    seeds: Annotated[int, Field(ge=1, le=1000)]
    final_seeds: Annotated[int, Field(ge=1, le=1000)]
    budget: Annotated[int, Field(ge=1, le=10**9)] | None
    sampler: Literal["model", "tpe", "random"]
    pruner: Literal["wilcoxon", "median", "none"]
    second_objective: Literal["size", "seconds"] | None
    concurrency: Count
    repeatable: bool
    storage: Text | None
    problem: list[str]
    space: dict[str, Any]


def tune_settings(section: Mapping[str, Any], auto: str) -> TuneSettings:
    """Validate the `tune` section, and fill each null with what suits the sampler.

    `auto` is the sampler to take if none is named.
    """
    given = dict(section)
    sampler = auto if given["sampler"] == "auto" else given["sampler"]
    usual = dict(given.pop("usual")["model" if sampler == "model" else "other"])
    if given["max_runs"] or given["max_seconds"]:
        usual["trials"] = _MOST_TRIALS
    if given["second_objective"]:
        usual["pruner"] = "none"
    filled = {key: value for key, value in usual.items() if given.get(key) is None}
    tune = validated(TuneSettings, given | filled | {"sampler": sampler}, "tune.")
    require(
        tune.pruner == "none" or not tune.second_objective,
        f"tune.pruner={tune.pruner} knows one objective: leave it out with tune.second_objective",
    )
    require(
        not tune.repeatable or not (tune.max_seconds or tune.second_objective == "seconds"),
        "tune.repeatable cannot hold for a study that goes by seconds",
    )
    return tune
