"""The `tune.*` keys. Their defaults and meanings are in conf/tune/."""

from typing import Annotated, Any, Literal

from pydantic import Field

from sweep.common.validation import Count, Section, Text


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
