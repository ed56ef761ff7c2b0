"""Writing entries to an MLflow store, idempotently."""

import math
import re
import time
from functools import cache

from solvers.core.seeds import digest
from sweep.common.urls import root_cause
from sweep.planning.names import show_value
from sweep.tracking.artifacts import WriteFiles, one_by_one
from sweep.tracking.backend import Backend, LoggedRun, Notify, Point
from sweep.tracking.entries import Entry
from sweep.tracking.experiments import open_experiment

# The tags below are a stored format.
FORMAT_VERSION = "1"
VERSION_TAG, PARENT_TAG = "tardy.format", "mlflow.parentRunId"
_FOLDER_TAG, _KEY_TAG, _CONTENT_TAG = "tardy.folder", "tardy.key", "tardy.content"
_INCOMPLETE = "lacks its artifacts"
_MOST_FRUITLESS_UPLOADS = 3
_LONGEST_NAME, _LONGEST_VALUE = 250, 6000
# MLflow picks a run's colour by chance, and often the same for its neighbours in a chart.
_PARENT_COLOUR = "#777777"
_COLOURS = ("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377", "#ee7733")
_NO_FILES = (
    "warning: the MLflow server takes no artifacts, and keeps them in a folder that this machine "
    "does not share. Start it with --serve-artifacts, then repeat the command."
)


class Store:
    """The runs of one output folder, under one parent."""

    def __init__(
        self, uri: str, experiment: str, folder_id: str, parent: Entry, note: Notify
    ) -> None:
        self._backend = Backend(uri, note)
        self._note = note
        self._folder_id = folder_id
        self._parent_key = parent.key
        self._experiment = open_experiment(self._backend, experiment, note)
        self._runs: dict[str, LoggedRun] = {}
        self._fruitless_uploads = 0  # in a row, of which not even the smallest file went
        self._upload_fault = ""
        self._read_runs()
        self.log_parent(parent)

    def log_parent(self, entry: Entry) -> None:
        """Log the run that stands for the whole command."""
        self._write(entry, entry.key, {})

    def log_child(self, entry: Entry, parent_key: str | None = None) -> None:
        """Log a run under its parent, unless the store has it as it is."""
        parent_key = parent_key or self._parent_key
        key = f"{parent_key}/{entry.key}"
        tags = {PARENT_TAG: self._runs[parent_key].run_id}
        # Widening a sweep can lengthen a cell's name, or lower the best value known.
        content = digest(entry.name, {**entry.tags, **tags}, repr(entry.metrics))
        run = self._runs.get(key)
        if not run or (run.status, run.tags.get(_CONTENT_TAG)) != (entry.status, content):
            self._write(entry, key, tags | {_CONTENT_TAG: content})
        for child in entry.children:
            self.log_child(child, key)

    def drop_duplicates(self) -> None:
        """Delete each run that was created twice, as when MLflow's client repeats a request."""
        ours = {run.run_id for run in self._runs.values()}
        running = self._backend.runs(self._experiment, _FOLDER_TAG, self._folder_id, "RUNNING")
        for duplicate in [run for run in running if run.run_id not in ours]:
            self._drop(duplicate)

    @property
    def whole_runs(self) -> int:
        """The number of runs that were logged to their end."""
        return sum(run.status not in ("RUNNING", "KILLED") for run in self._runs.values())

    def _read_runs(self) -> None:
        """Read the folder's runs from the store, drop duplicates, and mark the killed ones."""
        spares = []
        for logged in self._backend.runs(self._experiment, _FOLDER_TAG, self._folder_id):
            # A server that hung may still have acted on a request that we gave up on.
            pair = [logged, self._runs.get(logged.tags[_KEY_TAG])]
            best, *spare = sorted(filter(None, pair), key=lambda each: each.status != "FINISHED")
            self._runs[logged.tags[_KEY_TAG]] = best
            spares += spare
        for logged in spares:
            self._drop(logged)
        # We hold the folder's lock, so whatever is still running was killed.
        for logged in self._runs.values():
            if logged.status == "RUNNING":
                self._backend.set_status(logged, "KILLED")
                logged.status = "KILLED"

    def _drop(self, run: LoggedRun) -> None:
        self._backend.set_status(run, "KILLED")
        self._backend.delete(run)

    def _write(self, entry: Entry, key: str, further_tags: dict[str, str]) -> None:
        """Create or update the run of an entry.

        The status is set last, so a run that has one other than RUNNING or KILLED is whole.
        """
        backend, name = self._backend, _text(entry.name)[:_LONGEST_NAME]
        tags = {tag: _text(text) for tag, text in {**entry.tags, **further_tags}.items()}
        if run := self._runs.get(key):
            run.status = "RUNNING"
            backend.set_status(run, run.status, name)
        else:
            tags |= {VERSION_TAG: FORMAT_VERSION, _FOLDER_TAG: self._folder_id, _KEY_TAG: key}
            colour = _COLOURS[len(self._runs) % len(_COLOURS)]
            tags["mlflow.runColor"] = colour if PARENT_TAG in tags else _PARENT_COLOUR
            run = self._runs[key] = backend.create_run(self._experiment, name, tags)
            tags = {}
        # MLflow refuses to change a parameter.
        params = {
            param: _text(show_value(value))
            for given, value in entry.params.items()
            if (param := _key(given)) not in run.params
        }
        backend.log(run, _new_points(entry, run), params, tags)
        run.tags.update(tags)
        run.params.update(params)
        run.metrics.update(entry.metrics)
        if entry.write_artifacts:
            self._upload(run, entry.write_artifacts)
        if entry.status != "RUNNING":
            backend.set_status(run, entry.status)
        run.status = entry.status

    def _upload(self, run: LoggedRun, write: WriteFiles) -> None:
        """Store as many of the run's files as will go. A later command tries the rest again."""
        content = run.tags.get(_CONTENT_TAG, "")
        if self._fruitless_uploads >= _MOST_FRUITLESS_UPLOADS:
            self._tag_content(run, _INCOMPLETE)
            return
        try:
            if not self._backend.upload(run, write):
                self._note(_NO_FILES)
                self._tag_content(run, _INCOMPLETE)
            self._fruitless_uploads = 0
        except Exception:  # each kind of artifact store has its own
            # If the whole store is down, this raises too, and the tracker waits for it.
            self._tag_content(run, _INCOMPLETE)
            if self._upload_one_by_one(run, write):
                self._tag_content(run, content)

    def _upload_one_by_one(self, run: LoggedRun, write: WriteFiles) -> bool:
        """Upload a run's files singly, and return whether all of them went.

        A limit on their size then keeps out only the largest.
        """
        self._fruitless_uploads += 1
        try:
            for write_one in one_by_one(write):
                if not self._backend.upload(run, write_one):
                    return False
                self._fruitless_uploads = 0
        except Exception as error:
            self._upload_fault = self._upload_fault or root_cause(error)
            self._note(
                f"warning: MLflow has all the figures, but not all the files: {self._upload_fault}"
                "\nThe output folder has them. Repeat the command to try them again."
            )
            return False
        return True

    def _tag_content(self, run: LoggedRun, content: str) -> None:
        self._backend.log(run, [], {}, {_CONTENT_TAG: content})
        run.tags[_CONTENT_TAG] = content


def _new_points(entry: Entry, run: LoggedRun) -> list[Point]:
    """List the points of an entry's metrics and curves that are to be logged.

    MLflow shows a figure's latest value, and drops a repeat only if its time repeats too.
    """
    now = int(time.time() * 1000)
    figures = [
        (_key(name), float(value), now, 0)
        for name, value in entry.metrics.items()
        if run.metrics.get(name) != value and math.isfinite(value)
    ]
    return figures + [
        (_key(name), float(value), run.start_time, step)
        for name, curve in entry.curves.items()
        for step, value in enumerate(curve)
        if math.isfinite(value)
    ]


@cache
def _key(name: str) -> str:
    """Turn a name into one that MLflow accepts.

    Users' code brings names of its own, and one that MLflow refuses would hold up every run.
    """
    return re.sub(r"[^\w.\- ]", "_", name)[:_LONGEST_NAME]


def _text(text: str) -> str:
    """Turn a text into one that MLflow accepts. A file's name may hold bytes that are no UTF-8."""
    return text.encode(errors="backslashreplace").decode()[:_LONGEST_VALUE]
