"""A background thread that uploads entries, so that a slow or dead store delays no task."""

import re
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING, TypeVar

from solvers.core.errors import InputError, counted
from sweep.common.passwords import masked
from sweep.common.terminal import say
from sweep.common.urls import root_cause
from sweep.config.schema import Tracking
from sweep.tracking.entries import Entry
from sweep.tracking.location import resolved, usable

if TYPE_CHECKING:
    from sweep.tracking.store import Store

_Item = TypeVar("_Item")

_SECONDS_BETWEEN_UPLOADS = 0.5
_TRIES = 2
_RETRY_SECONDS, _LONGEST_PAUSE = 2.5, 60.0
_SECONDS_BETWEEN_LINES = 8.0
_PATIENCE_AFTER_INTERRUPT = 2.0


class Tracker:
    """A queue of entries, which a thread of its own uploads to MLflow."""

    def __init__(self, settings: Tracking, folder_id: str, parent: Entry) -> None:
        self._settings = settings
        self._uri = resolved(settings.uri)
        self._folder_id = folder_id
        self._parent = replace(parent, status="RUNNING")
        self._waiting: deque[Callable[[], Entry]] = deque()
        self._wake = threading.Event()
        self._stopped = threading.Event()
        self._ending: Entry | None = None
        self._store: Store | None = None
        self._note = cache(say)  # each is said once
        self._most_runs = 0
        self._failing = False
        self._abandoned = False
        self.complete = False
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        """Start the thread, if tracking is on."""
        if self._settings.enabled and not self._thread.ident:
            # In a notebook, importing MLflow asks for widgets, which we do not use.
            warnings.filterwarnings("ignore", "IProgress not found")
            # `requests` hides this itself, but our other threads may undo that as it is imported.
            warnings.filterwarnings("ignore", "SOCKS support in urllib3")
            self._thread.start()

    def log(self, make_entry: Callable[[], Entry]) -> None:
        """Queue a child run. `make_entry` is called on the uploading thread."""
        self._waiting.append(make_entry)

    def finish(self, parent: Entry) -> None:
        """Upload what is waiting, then the parent in its final state."""
        if not self._settings.enabled:
            return
        self.start()
        self._ending = parent
        self._wake.set()
        while not self._stopped.wait(_SECONDS_BETWEEN_LINES):
            say(f"Logging to MLflow: {counted(len(self._waiting) + 1, 'run')} to go.")
        if not self.complete:
            say("MLflow lacks some results. Repeat the command to upload them.")

    def abandon(self) -> None:
        """Upload no more, but take a moment to mark the parent as killed."""
        self._abandoned = True
        self._ending = replace(self._parent, status="KILLED")
        self._wake.set()
        if self._thread.ident and not self._failing:
            self._stopped.wait(_PATIENCE_AFTER_INTERRUPT)

    def _work(self) -> None:
        failures = 0  # in a row, with nothing gained between them
        while not self.complete:
            self._wake.clear()
            try:
                self._upload()
                failures, pause = 0, _SECONDS_BETWEEN_UPLOADS
            except Exception as error:
                failures = 1 if self._has_made_progress() else failures + 1
                self._store = None
                if failures < _TRIES and not _is_hopeless(error) and not self._abandoned:
                    continue
                self._warn(error)
                if self._ending:
                    break
                pause = min(_RETRY_SECONDS * failures, _LONGEST_PAUSE)
            if not self._ending:
                self._wake.wait(pause)
        self._stopped.set()

    def _upload(self) -> None:
        from sweep.tracking.store import Store  # this loads MLflow, while the workers are busy

        store = self._store = self._store or Store(
            usable(self._uri), self._settings.experiment, self._folder_id, self._parent, self._note
        )
        while self._waiting and not self._abandoned:
            entry = self._waiting[0]()
            store.log_child(replace(entry, children=self._while_wanted(entry.children)))
            self._waiting.popleft()
        if self._failing and not self._waiting:
            self._failing = False
            say("MLflow is answering again, and has caught up.")
        if self._ending and (self._abandoned or not self._waiting):
            store.log_parent(self._ending)
            store.drop_duplicates()
            self.complete = True

    def _while_wanted(self, items: Iterable[_Item]) -> Iterator[_Item]:
        return takewhile(lambda _: not self._abandoned, items)

    def _has_made_progress(self) -> bool:
        before = self._most_runs
        self._most_runs = max(before, self._store.whole_runs if self._store else 0)
        return self._most_runs > before

    def _warn(self, error: Exception) -> None:
        if not self._failing and not self._abandoned:
            self._failing = True
            say(f"warning: cannot log to MLflow at {masked(self._uri)}: {root_cause(error)}")
            if re.search(
                r"\b403\b|PERMISSION_DENIED", root_cause(error)
            ) and "Host" not in root_cause(error):
                say(
                    f"The experiment {self._settings.experiment!r} may be another user's. "
                    "Give tracking.experiment a name of your own."
                )
            say("The work goes on, and every result is kept in the output folder.")


def _is_hopeless(error: Exception) -> bool:
    """Return whether a retry at once would change nothing, or would double a long wait."""
    return isinstance(error, InputError) or bool(re.search("timed? ?out", root_cause(error)))


@contextmanager
def open_tracker(settings: Tracking, folder_id: str, parent: Entry) -> Iterator[Tracker]:
    """Open a tracker, and give up what it has not sent when this ends."""
    tracker = Tracker(settings, folder_id, parent)
    try:
        yield tracker
    finally:
        tracker.abandon()
