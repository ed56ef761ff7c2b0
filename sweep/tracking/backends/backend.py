"""What we need of an MLflow store, described without MLflow."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

Note = Callable[[str], object]
WriteFiles = Callable[[Path], object]
Point = tuple[str, float, int, int]  # a metric's name, value, time in milliseconds, and step


class Experiment(NamedTuple):
    number: str
    name: str
    location: str  # of its artifacts
    is_active: bool


@dataclass
class Logged:
    """What the store holds of one run."""

    run_id: str
    status: str
    start_time: int
    location: str  # of its artifacts
    tags: dict[str, str]
    params: set[str] = field(default_factory=set)
    metrics: dict[str, float] = field(default_factory=dict)


class Backend(Protocol):
    def experiment(self, column: str, value: str) -> Experiment | None:
        """By its `name` or its `experiment_id`."""

    def create_experiment(self, name: str, location: str | None, tags: Mapping[str, str]) -> None:
        """Unless another command was a moment sooner."""

    def is_out_of_reach(self, experiment: Experiment) -> bool:
        """Whether it would lose our files, where a new experiment would not."""

    def runs(self, experiment: Experiment, tag: str, value: str) -> Iterable[Logged]:
        """Those with this tag that were not deleted, the newest first."""

    def create_run(self, experiment: Experiment, name: str, tags: Mapping[str, str]) -> Logged: ...

    def set_status(self, run: Logged, status: str, name: str | None = None) -> None: ...

    def delete(self, run: Logged) -> None: ...

    def log(
        self,
        run: Logged,
        points: Sequence[Point],
        params: Mapping[str, str],
        tags: Mapping[str, str],
    ) -> None: ...

    def upload(self, run: Logged, write: WriteFiles) -> bool:
        """Returns whether the store's readers will find the files."""

    def flush(self) -> None:
        """Only now are the changes to runs sure to be stored."""
