"""Any store, through MLflow's own client."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sweep.common.urls import is_http, sqlite_file
from sweep.tracking.backends.artifacts import ServersDisk, send
from sweep.tracking.backends.backend import Experiment, Logged, Note, Point, WriteFiles
from sweep.tracking.client import (
    Metric,
    MlflowException,
    Param,
    RunTag,
    connect,
    move_artifacts,
    search,
)
from sweep.tracking.location import artifact_root, is_on_a_disk, local_path, without_a_server


class ClientBackend:
    def __init__(self, uri: str, note: Note) -> None:
        self.client = connect(uri)
        self._uri = uri
        self._note = note
        self._servers_disk = ServersDisk(self.client, uri)

    def experiment(self, column: str, value: str) -> Experiment | None:
        is_name = column == "name"
        found = (self.client.get_experiment_by_name if is_name else self.client.get_experiment)(
            value
        )
        if found is None:
            return None
        is_active = found.lifecycle_stage == "active"
        return Experiment(found.experiment_id, found.name, found.artifact_location, is_active)

    def create_experiment(self, name: str, location: str | None, tags: Mapping[str, str]) -> None:
        try:
            self.client.create_experiment(name, location, dict(tags))
        except MlflowException:
            if not self.experiment("name", name):
                raise

    def is_out_of_reach(self, experiment: Experiment) -> bool:
        return (
            is_http(self._uri)
            and is_on_a_disk(experiment.location)
            and self._servers_disk.takes_uploads
            and not self._servers_disk.can_reach(experiment.number)
        )

    def runs(self, experiment: Experiment, tag: str, value: str) -> Iterable[Logged]:
        return map(_logged, search(self.client, experiment.number, f"tags.`{tag}` = '{value}'"))

    def create_run(self, experiment: Experiment, name: str, tags: Mapping[str, str]) -> Logged:
        return _logged(self.client.create_run(experiment.number, tags=dict(tags), run_name=name))

    def set_status(self, run: Logged, status: str, name: str | None = None) -> None:
        if status == "RUNNING":
            self.client.update_run(run.run_id, status, name)
        else:
            self.client.set_terminated(run.run_id, status)

    def delete(self, run: Logged) -> None:
        self.client.delete_run(run.run_id)

    def log(
        self,
        run: Logged,
        points: Sequence[Point],
        params: Mapping[str, str],
        tags: Mapping[str, str],
    ) -> None:
        self.client.log_batch(
            run.run_id,
            metrics=[Metric(*point) for point in points],
            params=[Param(*param) for param in params.items()],
            tags=[RunTag(*tag) for tag in tags.items()],
            synchronous=True,
        )

    def upload(self, run: Logged, write: WriteFiles) -> bool:
        if not is_http(self._uri):
            self._settle_location(run)
        elif is_on_a_disk(run.location):
            return self._servers_disk.put(run.run_id, run.location, write)
        send(write, run.location, self._uri)
        return True

    def flush(self) -> None:
        pass

    def _settle_location(self, run: Logged) -> None:
        if (location := without_a_server(run.location, artifact_root(self._uri))) != run.location:
            move_artifacts(self.client, run.run_id, location)
            run.location = location
        if is_on_a_disk(location) and not sqlite_file(self._uri):
            self._note(
                "note: a database holds no files, so the artifacts are in this machine's "
                f"{local_path(location).parents[1]}. To share them, log through an MLflow server."
            )


def _logged(run: Any) -> Logged:
    info, data = run.info, run.data
    where = info.artifact_uri
    return Logged(
        info.run_id, info.status, info.start_time, where, data.tags, {*data.params}, data.metrics
    )
