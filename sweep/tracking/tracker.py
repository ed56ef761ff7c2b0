"""A background thread that uploads entries, so that a slow or dead store delays no task."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING

from sweep.common.passwords import without_passwords
from sweep.common.terminal import counted, say
from sweep.config.schema import Tracking
from sweep.tracking.entries import Entry
from sweep.tracking.location import cause, resolved

if TYPE_CHECKING:
    from sweep.tracking.store import Store

_RETRY_SECONDS = 5.0
_SECONDS_BETWEEN_LINES = 8.0
_PATIENCE_AFTER_INTERRUPT = 2.0


class Tracker:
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
        self._failing = False
        self._abandoned = False
        self.complete = False
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        if self._settings.enabled and not self._thread.ident:
            self._thread.start()

    def log(self, make_entry: Callable[[], Entry]) -> None:
        """Queue a child run. It is built on the uploading thread, too."""
        self._waiting.append(make_entry)
        if self._store:
            self._wake.set()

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
        while not self.complete:
            self._wake.clear()
            try:
                self._upload()
            except Exception as error:
                self._store = None
                self._warn(error)
                if self._ending:
                    break
            if not self._ending:
                self._wake.wait(_RETRY_SECONDS)
        self._stopped.set()

    def _upload(self) -> None:
        # Importing MLflow takes two seconds, in which the workers can be busy.
        from sweep.tracking.store import Store

        store = self._store = self._store or Store(
            self._uri, self._settings.experiment, self._folder_id, self._parent
        )
        while self._waiting and not self._abandoned:
            entry = self._waiting[0]()
            children = takewhile(lambda _: not self._abandoned, entry.children)
            store.log_child(replace(entry, children=children))
            self._waiting.popleft()
        if self._failing:
            self._failing = False
            say("MLflow is answering again, and has caught up.")
        if self._ending and (self._abandoned or not self._waiting):
            store.log_parent(self._ending)
            self.complete = True

    def _warn(self, error: Exception) -> None:
        if not self._failing and not self._abandoned:
            self._failing = True
            say(without_passwords(f"warning: cannot log to MLflow at {self._uri}: {cause(error)}"))
            say("The work goes on, and every result is kept in the output folder.")


@contextmanager
def open_tracker(settings: Tracking, folder_id: str, parent: Entry) -> Iterator[Tracker]:
    tracker = Tracker(settings, folder_id, parent)
    try:
        yield tracker
    finally:
        tracker.abandon()
