"""What each config key may hold. The defaults are in conf/; `gp` and `sa` check themselves."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from solvers.core.errors import InputError

MAX_GENERATED_JOBS = 100_000
MAX_REPLICATIONS = 100_000


def _as_list(value: object) -> object:
    return value if value is None or isinstance(value, list) else [value]


def _numbered(value: object) -> object:
    """A count of replications stands for the numbers from 1 up to it."""
    if type(value) is int and 0 < value <= MAX_REPLICATIONS:
        return list(range(1, value + 1))
    return _as_list(value)


Count = Annotated[int, Field(ge=1)]
Seconds = Annotated[float, Field(ge=0)]
Text = Annotated[str, Field(min_length=1)]
_Some = Field(min_length=1)
Sizes = Annotated[
    list[Annotated[int, Field(ge=1, le=MAX_GENERATED_JOBS)]], _Some, BeforeValidator(_as_list)
]
Factors = Annotated[list[Annotated[float, Field(ge=0, le=2)]], _Some, BeforeValidator(_as_list)]
Replications = Annotated[
    list[Annotated[int, Field(ge=1, le=MAX_REPLICATIONS)]], _Some, BeforeValidator(_numbered)
]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)


class GeneratedProblem(Section):
    name: str
    n: Sizes | None
    T: Factors | None
    R: Factors | None
    replications: Replications
    validation_replications: Replications | None
    test_replications: Replications | None
    weighted: bool
    clip_due_dates: bool


class FilesProblem(Section):
    path: Text | None
    glob: Text
    validation_share: Annotated[float, Field(ge=0, lt=1)]
    test_share: Annotated[float, Field(gt=0, le=1)]
    format: str | None
    columns: str | None
    jobs: Count | None
    start: str | None
    unit: str | None
    sheet: str | None
    dates: str | None
    decimal: str | None
    encoding: str | None


class Optimum(Section):
    time_limit: Seconds | None
    rounds: Annotated[int, Field(ge=1, le=10**9)]


class _Descent(Section):
    neighbourhood: Literal["all", "adjacent"]


class _Dynasearch(Section):
    rounds: Annotated[int, Field(ge=1, le=10**9)]


class _Atc(Section):
    k: Annotated[float, Field(gt=0)]


class CellSettings(Section):
    """The keys that a sweep may vary, apart from the problem."""

    seed: Annotated[int, Field(ge=0)]
    runs: Count
    time_limit: Seconds | None
    select: Literal["validation", "train"]
    optimum: Optimum
    rule: Text | None = None
    descent: _Descent | None = None
    dynasearch: _Dynasearch | None = None
    atc: _Atc | None = None


class Executor(Section):
    name: Literal["local", "cluster", "inline"]
    workers: Annotated[int, Field(ge=1, le=1024)] | None = None
    address: Text | None = None


class Tracking(Section):
    enabled: bool
    uri: Text
    experiment: Annotated[str, Field(min_length=1, max_length=200)]
    detail: Literal["cell", "run"]


class CommandSettings(Section):
    """The keys that hold for a whole command."""

    name: Text | None
    out: Text | None
    report: bool
    executor: Executor
    tracking: Tracking


Model = TypeVar("Model", bound=Section)


def validated(model: type[Model], config: Mapping[str, Any], prefix: str = "") -> Model:
    try:
        return model.model_validate(config)
    except ValidationError as errors:
        error = errors.errors()[0]
        key = prefix + ".".join(part for part in error["loc"] if isinstance(part, str))
        cause = error["msg"].removeprefix("Input ").removeprefix("Value error, ")
        raise InputError(f"{key} is {error['input']!r}: it {cause}") from None
