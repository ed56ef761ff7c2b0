"""What each config key may hold. The defaults are in conf/; `gp` and `sa` check themselves."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from solvers.core.validation import Count, Seconds, Section, Text


def _joined(value: object) -> object:
    return ",".join(map(str, value)) if isinstance(value, list) else value


class FilesProblem(Section):
    """The keys of `problem=files`."""

    path: Text | None
    glob: Text
    validation_share: Annotated[float, Field(ge=0, lt=1)]
    test_share: Annotated[float, Field(gt=0, le=1)]
    validation_path: Text | None
    test_path: Text | None
    format: str | None
    columns: str | None
    jobs: Count | None
    start: str | None
    unit: str | None
    sheet: str | None
    dates: str | None
    decimal: str | None
    encoding: str | None
    optima: Text | None
    machines: Count | None
    objective: str | None
    setups: Text | None
    ignore: Annotated[str | None, BeforeValidator(_joined)]
    hours: str | None
    holidays: Annotated[str | None, BeforeValidator(_joined)]
    resources: Text | None
    downtime: Text | None
    alternatives: bool
    where: str | list[str] | None
    strict: bool


class Optimum(Section):
    """The keys of the search for each instance's optimum."""

    time_limit: Seconds | None
    rounds: Annotated[int, Field(ge=1, le=10**9)]


class _Descent(Section):
    neighbourhood: Literal["all", "adjacent"]


class _Rounds(Section):
    rounds: Annotated[int, Field(ge=1, le=10**9)]


class _Fit(Section):
    passes: Annotated[int, Field(ge=1, le=10**9)]


class _Atc(Section):
    k: Annotated[float, Field(gt=0)]


class _Atcs(Section):
    k1: Annotated[float, Field(gt=0)] | None
    k2: Annotated[float, Field(gt=0)] | None
    k3: Annotated[float, Field(gt=0)] | None = None


class CellSettings(Section):
    """The keys that a sweep may vary, apart from the problem."""

    seed: Annotated[int, Field(ge=0)]
    runs: Count
    independent_seeds: bool = False
    time_limit: Seconds | None
    select: Literal["validation", "train"]
    optimum: Optimum
    plugins: list[Text]
    lookahead: Count = 1
    rule: Text | None = None
    evolved: Literal["v1", "v2", "v3"] | None = None
    active: bool = False
    fit: _Fit | None = None
    descent: _Descent | None = None
    dynasearch: _Rounds | None = None
    ils: _Rounds | None = None
    atc: _Atc | None = None
    atcs: _Atcs | None = None


class Executor(Section):
    """The keys that say where tasks run."""

    name: Literal["local", "cluster", "slurm", "inline"]
    workers: Annotated[int, Field(ge=1, le=1024)] | None = None
    address: Text | None = None
    nodes: Count | None = None
    cpus: Count | None = None
    time: Text | Count | None = None
    partition: Text | None = None
    account: Text | Count | None = None
    options: str | list[str] | None = None
    detach: bool = False


class Tracking(Section):
    """The keys that say what is logged to MLflow, and where."""

    enabled: bool
    uri: Text
    experiment: Annotated[str, Field(min_length=1, max_length=200)]
    detail: Literal["cell", "run"]


class CommandSettings(Section):
    """The keys that hold for a whole command."""

    name: Text | None
    out: Text | None
    report: bool
    baseline: Text | None
    champions: bool
    executor: Executor
    tracking: Tracking
