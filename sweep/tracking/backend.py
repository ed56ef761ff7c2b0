"""The experiments and runs of an MLflow store, through MLflow's client."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sweep.common.urls import is_http, sqlite_file
from sweep.tracking.artifacts import ServersDisk, WriteFiles, send
from sweep.tracking.client import Metric, MlflowException, Param, RunTag, connect, search
from sweep.tracking.location import (
    SERVED,
    artifact_root,
    is_on_a_disk,
    is_writable,
    local_path,
    without_a_server,
)

Notify = Callable[[str], object]
Point = tuple[str, float, int, int]  # a metric's name, value, time in milliseconds, and step


class Experiment(NamedTuple):
    """An MLflow experiment."""

    number: str
    name: str
    location: str  # of its artifacts
    is_active: bool


@dataclass
class LoggedRun:
    """What the store holds of one run."""

    run_id: str
    status: str
    start_time: int
    location: str  # of its artifacts
    tags: dict[str, str]
    params: set[str]
    metrics: dict[str, float]


class Backend:
    """An open store, for a URI from `location.usable`."""

    def __init__(self, uri: str, note: Notify) -> None:
        self.client = connect(uri)
        self._uri = uri
        self._note = note
        self._servers_disk = ServersDisk(self.client, uri)

    def experiment_named(self, name: str) -> Experiment | None:
        """Look an experiment up by its name."""
        return _experiment(self.client.get_experiment_by_name(name))

    def experiment_numbered(self, number: str) -> Experiment | None:
        """Look an experiment up by its number."""
        try:
            return _experiment(self.client.get_experiment(number))
        except MlflowException as error:
            if error.error_code == "RESOURCE_DOES_NOT_EXIST":
                return None
            raise

    def create_experiment(self, name: str, location: str | None, tags: Mapping[str, str]) -> None:
        """Create an experiment, unless another command was a moment sooner."""
        try:
            self.client.create_experiment(name, location, dict(tags))
        except MlflowException:
            if not self.experiment_named(name):
                raise

    @property
    def usual_location(self) -> str | None:
        """The artifact location for a new experiment, or None if a server chooses it."""
        return None if is_http(self._uri) else artifact_root(self._uri)

    def is_out_of_reach(self, experiment: Experiment) -> bool:
        """Return whether this experiment would lose our files, where a new one would not."""
        if not is_on_a_disk(experiment.location):
            return False
        if not is_http(self._uri):
            return not is_writable(local_path(experiment.location))
        disk = self._servers_disk
        return disk.takes_uploads and not disk.can_reach(experiment.number)

    def runs(
        self, experiment: Experiment, tag: str, value: str, status: str | None = None
    ) -> Iterable[LoggedRun]:
        """Find the runs with this tag, and this status if one is given, the newest first."""
        query = f"tags.`{tag}` = '{value}'"
        if status:
            query += f" AND attributes.status = '{status}'"
        return map(_logged, search(self.client, experiment.number, query))

    def create_run(self, experiment: Experiment, name: str, tags: Mapping[str, str]) -> LoggedRun:
        """Make a run with this name and these tags."""
        return _logged(self.client.create_run(experiment.number, tags=dict(tags), run_name=name))

    def set_status(self, run: LoggedRun, status: str, name: str | None = None) -> None:
        """Mark a run as running, or as ended in this way."""
        if status == "RUNNING":
            self.client.update_run(run.run_id, status, name)
        else:
            self.client.set_terminated(run.run_id, status)

    def delete(self, run: LoggedRun) -> None:
        """Move a run to MLflow's deleted runs."""
        self.client.delete_run(run.run_id)

    def log(
        self,
        run: LoggedRun,
        points: Sequence[Point],
        params: Mapping[str, str],
        tags: Mapping[str, str],
    ) -> None:
        """Log metrics, parameters and tags in one call."""
        self.client.log_batch(
            run.run_id,
            metrics=[Metric(*point) for point in points],
            params=[Param(*param) for param in params.items()],
            tags=[RunTag(*tag) for tag in tags.items()],
            synchronous=True,
        )

    def upload(self, run: LoggedRun, write: WriteFiles) -> bool:
        """Store a run's files, and return whether the store's readers will find them."""
        if not is_http(self._uri):
            send(write, self._location_without_a_server(run), self._uri)
        elif is_on_a_disk(run.location):
            return self._servers_disk.put(run.run_id, run.location, write)
        else:
            send(write, run.location, self._uri)
        return True

    def _location_without_a_server(self, run: LoggedRun) -> str:
        location = without_a_server(run.location, artifact_root(self._uri))
        if run.location.startswith(SERVED):
            self._note(
                "note: this MLflow experiment hands out its artifacts through a server, such as "
                "`tardy ui`. To read them straight from the database, choose a new "
                "tracking.experiment."
            )
        if is_on_a_disk(location) and not sqlite_file(self._uri):
            self._note(
                "note: a database holds no files, so the artifacts are in this machine's "
                f"{local_path(location).parents[1]}. To share them, log through an MLflow server."
            )
        return location


def _experiment(found: Any) -> Experiment | None:
    if found is None:
        return None
    is_active = found.lifecycle_stage == "active"
    return Experiment(found.experiment_id, found.name, found.artifact_location, is_active)


def _logged(run: Any) -> LoggedRun:
    info, data = run.info, run.data
    where = info.artifact_uri
    return LoggedRun(
        info.run_id, info.status, info.start_time, where, data.tags, {*data.params}, data.metrics
    )
