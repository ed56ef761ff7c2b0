"""Writing entries to an MLflow store, idempotently."""

import math
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solvers.core.seeds import digest
from sweep.planning.plan import show_value
from sweep.tracking.client import Metric, Param, RunTag, connect, open_experiment, search
from sweep.tracking.entries import Entry

# The tags below are a stored format.
FORMAT_VERSION = "1"
VERSION_TAG, PARENT_TAG = "tardy.format", "mlflow.parentRunId"
_FOLDER_TAG, _KEY_TAG, _CONTENT_TAG = "tardy.folder", "tardy.key", "tardy.content"
_LONGEST_NAME, _LONGEST_VALUE = 250, 6000
# MLflow picks a run's colour by chance, and often the same for its neighbours in a chart.
_COLOURS = ("#777777", "#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733")


@dataclass
class _Logged:
    """What the store holds for one key."""

    run_id: str
    status: str
    start_time: int
    content: str | None
    params: set[str]
    metrics: dict[str, float]

    @classmethod
    def of(cls, run: Any) -> "_Logged":
        info, data = run.info, run.data
        content = data.tags.get(_CONTENT_TAG)
        return cls(info.run_id, info.status, info.start_time, content, {*data.params}, data.metrics)


class Store:
    """The runs of one output folder, under one parent."""

    def __init__(self, uri: str, experiment: str, folder_id: str, parent: Entry) -> None:
        self._client = connect(uri)
        self._folder_id = folder_id
        self._parent_key = parent.key
        self._experiment = open_experiment(self._client, uri, experiment)
        self._runs: dict[str, _Logged] = {}
        self._take_stock()
        self.log_parent(parent)

    def log_parent(self, entry: Entry) -> None:
        self._write(entry, entry.key, {})

    def log_child(self, entry: Entry, parent_key: str | None = None) -> None:
        parent_key = parent_key or self._parent_key
        key = f"{parent_key}/{entry.key}"
        tags = {PARENT_TAG: self._runs[parent_key].run_id}
        # Widening a sweep can lengthen a cell's name, or lower the best value known.
        tags[_CONTENT_TAG] = digest(entry.name, {**entry.tags, **tags}, repr(entry.metrics))
        run = self._runs.get(key)
        is_current = run and (run.status, run.content) == (entry.status, tags[_CONTENT_TAG])
        if not is_current or entry.status == "KILLED":
            self._write(entry, key, tags)
        for child in entry.children:
            self.log_child(child, key)

    def _take_stock(self) -> None:
        found = search(
            self._client, self._experiment, f"tags.`{_FOLDER_TAG}` = '{self._folder_id}'"
        )
        spares = []
        for run in found:
            logged = _Logged.of(run)
            # A server that hung may still have acted on a request that we gave up on.
            pair = [logged, self._runs.get(run.data.tags[_KEY_TAG])]
            best, *spare = sorted(filter(None, pair), key=lambda each: each.status != "FINISHED")
            self._runs[run.data.tags[_KEY_TAG]] = best
            spares += spare
        for logged in spares:
            self._client.set_terminated(logged.run_id, "KILLED")
            self._client.delete_run(logged.run_id)
        # We hold the folder's lock, so whatever is still running was killed.
        for logged in self._runs.values():
            if logged.status == "RUNNING":
                self._client.set_terminated(logged.run_id, "KILLED")
                logged.status = "KILLED"

    def _write(self, entry: Entry, key: str, own_tags: dict[str, str]) -> None:
        """The status is set last, so a run that has one other than RUNNING or KILLED is whole."""
        name = entry.name[:_LONGEST_NAME]
        tags = {tag: text[:_LONGEST_VALUE] for tag, text in {**entry.tags, **own_tags}.items()}
        if run := self._runs.get(key):
            self._client.update_run(run.run_id, "RUNNING", name)
        else:
            tags |= {VERSION_TAG: FORMAT_VERSION, _FOLDER_TAG: self._folder_id, _KEY_TAG: key}
            tags["mlflow.runColor"] = _COLOURS[len(self._runs) % len(_COLOURS)]
            created = self._client.create_run(self._experiment, tags=tags, run_name=name)
            run, tags = self._runs.setdefault(key, _Logged.of(created)), {}
        # MLflow refuses to change a parameter.
        params = {key: value for key, value in entry.params.items() if key not in run.params}
        self._client.log_batch(
            run.run_id,
            metrics=_new_metrics(entry, run),
            params=[Param(key, show_value(v)[:_LONGEST_VALUE]) for key, v in params.items()],
            tags=[RunTag(tag, text) for tag, text in tags.items()],
        )
        if entry.write_artifacts:
            with tempfile.TemporaryDirectory(prefix="tardy-artifacts-") as folder:
                entry.write_artifacts(Path(folder))
                self._client.log_artifacts(run.run_id, folder)
        if entry.status != "RUNNING":
            self._client.set_terminated(run.run_id, entry.status)
        run.status, run.content = entry.status, own_tags.get(_CONTENT_TAG)
        run.params.update(params)
        run.metrics.update(entry.metrics)


def _new_metrics(entry: Entry, run: _Logged) -> list[Metric]:
    """MLflow shows a figure's latest value, and drops a repeat only if its time repeats too."""
    now = int(time.time() * 1000)
    figures = [
        Metric(name, value, now, 0)
        for name, value in entry.metrics.items()
        if run.metrics.get(name) != value
    ]
    points = [
        Metric(name, value, run.start_time, step)
        for name, curve in entry.curves.items()
        for step, value in enumerate(curve)
    ]
    return [metric for metric in figures + points if math.isfinite(metric.value)]
