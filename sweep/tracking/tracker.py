"""A background thread that uploads entries, so that a slow or dead store delays no task."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from sweep.config.schema import Tracking
from sweep.record.provenance import without_passwords
from sweep.terminal import say
from sweep.tracking.entries import Entry
from sweep.tracking.location import resolved

if TYPE_CHECKING:
    from sweep.tracking.store import Store

_RETRY_SECONDS = 15.0
_PATIENCE_AFTER_INTERRUPT = 2.0


class Tracker:
    def __init__(self, settings: Tracking, folder_id: str, parent: Entry) -> None:
        self._settings = settings
        self._uri = resolved(settings.uri)
        self._folder_id = folder_id
        self._parent = replace(parent, status="RUNNING")
        self._waiting: deque[Callable[[], Entry]] = deque()
        self._wake = threading.Event()
        self._ending: Entry | None = None
        self._store: Store | None = None
        self._warned = False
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
        self._thread.join(5)
        if self._thread.is_alive() and self._waiting:
            say(f"Logging the last {len(self._waiting):,} runs to MLflow.")
        self._thread.join()
        if not self.complete:
            say("MLflow lacks some results. Repeat the command to upload them.")

    def abandon(self) -> None:
        if self._thread.is_alive():
            self._waiting = deque()
            self._ending = replace(self._parent, status="KILLED")
            self._wake.set()
            self._thread.join(_PATIENCE_AFTER_INTERRUPT)

    def _work(self) -> None:
        while True:
            self._wake.clear()
            ending = self._ending
            try:
                self._upload(ending)
            except Exception as error:
                self._store = None
                self._warn(error)
            if ending:
                return
            self._wake.wait(_RETRY_SECONDS)

    def _upload(self, ending: Entry | None) -> None:
        # Importing MLflow takes two seconds, in which the workers can be busy.
        from sweep.tracking.store import Store

        store = self._store = self._store or Store(
            self._uri, self._settings.experiment, self._folder_id, self._parent
        )
        while waiting := self._waiting:
            store.log_child(waiting[0]())
            waiting.popleft()
        if ending:
            store.log_parent(ending)
            self.complete = True

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            cause = " ".join(str(error).split())[:300]
            say(without_passwords(f"warning: cannot log to MLflow at {self._uri}: {cause}"))
            say("The work goes on, and every result is kept in the output folder.")


@contextmanager
def open_tracker(settings: Tracking, folder_id: str, parent: Entry) -> Iterator[Tracker]:
    tracker = Tracker(settings, folder_id, parent)
    try:
        yield tracker
    finally:
        tracker.abandon()
