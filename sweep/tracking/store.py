"""Writing entries to an MLflow store, idempotently. No other module imports MLflow."""

import logging
import math
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from sweep.plan import show_value
from sweep.tracking.entries import Entry
from sweep.tracking.location import QUIET, sqlite_file

os.environ.update(QUIET)
# At MLflow's defaults, each call to a dead server blocks for four minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "10")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException

logging.getLogger("mlflow").setLevel(logging.ERROR)

# The tags below are a stored format.
FORMAT_VERSION = "1"
_VERSION_TAG, _FOLDER_TAG, _KEY_TAG = "tardy.format", "tardy.folder", "tardy.key"
_LONGEST_PARAM = 6000


class _Logged(NamedTuple):
    run_id: str
    name: str
    status: str
    start_time: int


class Store:
    """The runs of one output folder, under one parent."""

    def __init__(self, uri: str, experiment: str, folder_id: str, parent: Entry) -> None:
        file = sqlite_file(uri)
        if file:
            _create_database(file)
        self._client = MlflowClient(uri)
        self._folder_id = folder_id
        self._parent_key = parent.key
        self._experiment = self._open_experiment(experiment, file)
        self._runs = {run.data.tags[_KEY_TAG]: _logged(run) for run in self._search()}
        # We hold the folder's lock, so whatever is still running was killed.
        for run in self._runs.values():
            if run.status == "RUNNING":
                self._client.set_terminated(run.run_id, "KILLED")
        self.log_parent(parent)

    def log_parent(self, entry: Entry) -> None:
        self._write(entry, entry.key, None)

    def log_child(self, entry: Entry) -> None:
        key = f"{self._parent_key}/{entry.key}"
        run = self._runs.get(key)
        if run and run.status == entry.status == "FINISHED":
            # Widening a sweep can lengthen a cell's name, or ask for more detail.
            if run.name != entry.name:
                self._client.update_run(run.run_id, name=entry.name)
        else:
            run = self._write(entry, key, self._runs[self._parent_key].run_id)
        for child in entry.children:
            nested = self._runs.get(f"{key}/{child.key}")
            if not nested or nested.status != "FINISHED":
                self._write(child, f"{key}/{child.key}", run.run_id)

    def _write(self, entry: Entry, key: str, parent_id: str | None) -> _Logged:
        if key not in self._runs:
            tags = {_VERSION_TAG: FORMAT_VERSION, _FOLDER_TAG: self._folder_id, _KEY_TAG: key}
            tags |= {"mlflow.parentRunId": parent_id} if parent_id else {}
            created = self._client.create_run(self._experiment, tags=tags, run_name=entry.name)
            self._runs[key] = _logged(created)
        run = self._runs[key]
        self._client.log_batch(
            run.run_id,
            metrics=_metrics(entry, run.start_time),
            params=[Param(k, show_value(v)[:_LONGEST_PARAM]) for k, v in entry.params.items()],
            tags=[RunTag(name, value) for name, value in entry.tags.items()],
        )
        if entry.write_artifacts:
            with tempfile.TemporaryDirectory(prefix="tardy-artifacts-") as folder:
                entry.write_artifacts(Path(folder))
                self._client.log_artifacts(run.run_id, folder)
        # The status comes last, so a finished run is a complete one.
        if entry.status == "RUNNING":
            self._client.update_run(run.run_id, entry.status, entry.name)
        else:
            self._client.set_terminated(run.run_id, entry.status)
        self._runs[key] = run._replace(name=entry.name, status=entry.status)
        return self._runs[key]

    def _search(self) -> Iterator[Any]:
        query, token = f"tags.`{_FOLDER_TAG}` = '{self._folder_id}'", None
        while True:
            page = self._client.search_runs([self._experiment], query, page_token=token)
            yield from page
            if not (token := page.token):
                return

    def _open_experiment(self, name: str, database: Path | None) -> str:
        found = self._client.get_experiment_by_name(name)
        if found is None:
            artifacts = (database.parent / "mlartifacts").as_uri() if database else None
            return str(self._client.create_experiment(name, artifacts))
        if found.lifecycle_stage == "active":
            return str(found.experiment_id)
        # A deleted experiment keeps its name.
        return self._open_experiment(f"{name}-new", database)


def _logged(run: Any) -> _Logged:
    return _Logged(run.info.run_id, run.info.run_name, run.info.status, run.info.start_time)


def _metrics(entry: Entry, timestamp: int) -> list[Metric]:
    """MLflow drops a repeated metric only if its timestamp repeats too."""
    curves = {name: [value] for name, value in entry.metrics.items()} | dict(entry.curves)
    return [
        Metric(name, value, timestamp, step)
        for name, curve in curves.items()
        for step, value in enumerate(curve)
        if math.isfinite(value)
    ]


def _create_database(file: Path) -> None:
    """Build it under another name: a kill during MLflow's migrations leaves it unusable."""
    if file.exists():
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.part")
    with FileLock(file.with_name(f".{file.name}.lock")):
        if not file.exists():
            for leftover in (draft, draft.with_name(f"{draft.name}-journal")):
                leftover.unlink(missing_ok=True)
            MlflowClient(f"sqlite:///{draft}").search_experiments()
            draft.replace(file)
