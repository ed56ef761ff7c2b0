"""The durable record of finished tasks, from which everything else is derived.

One JSON object a line: a header, then `{"key": …, "result": …}` or `{"key": …, "error": …}`.
The last line for a key counts. Only offsets stay in memory.
"""

import json
import os
import threading
import time
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import from_json

from solvers.core.errors import require
from sweep.store.records import OptimumRecord, RunRecord

FORMAT = "tardy-sweep journal"
VERSION = 1
_SYNC_SECONDS = 1.0
_BINARY = getattr(os, "O_BINARY", 0)
_HEADER_START = f'{{"format":"{FORMAT}"'.encode()


class JournalLine(NamedTuple):
    """A line of the journal. Workers encode it, which spares the driver the work."""

    key: str
    content: bytes
    failed: bool = False

    @classmethod
    def of_result(cls, key: str, result: object) -> "JournalLine":
        """Make the line of a task that has finished."""
        return cls(key, _encode({"key": key, "result": result}))

    @classmethod
    def of_error(cls, key: str, cause: str) -> "JournalLine":
        """Make the line of a task that has failed."""
        text = cause.encode(errors="backslashreplace").decode()  # a path in it may not be Unicode
        return cls(key, _encode({"key": key, "error": text}), failed=True)


def _encode(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"


def is_journal(path: Path) -> bool:
    """Return whether the file is a journal, even one whose header was cut short."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        first = file.readline(1000)
    is_torn = _HEADER_START.startswith(first[: len(_HEADER_START)])
    return is_torn or _decode(first).get("format") == FORMAT


class Journal:
    """An open journal file. One thread may append while others read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT | _BINARY, 0o666)
        self._position = threading.Lock()  # Windows has no pread and no pwrite
        self._results: dict[str, tuple[int, int]] = {}
        self._errors: dict[str, tuple[int, int]] = {}
        self._end = 0
        self._synced = 0.0
        try:
            self.id = self._load(path)
        except BaseException:
            os.close(self._descriptor)
            raise
        self._earlier_bytes = self._end

    def __contains__(self, key: str) -> bool:
        return key in self._results

    def is_from_earlier(self, key: str) -> bool:
        """Return whether an earlier command has left the task's result."""
        return key in self._results and self._results[key][0] < self._earlier_bytes

    @property
    def has_errors(self) -> bool:
        """Whether any task has failed."""
        return bool(self._errors)

    def optimum(self, key: str) -> OptimumRecord | None:
        """Read the record of a search for an optimum, or return None if it has not finished."""
        return self.result(key)

    def run(self, key: str) -> RunRecord | None:
        """Read the record of a run, or return None if it has not finished."""
        return self.result(key)

    def result(self, key: str) -> Any:
        """Read the record of any task, or return None if it has not finished."""
        return self._read(self._results[key])["result"] if key in self._results else None

    def error(self, key: str) -> str | None:
        """Read why a task failed, or return None if it did not."""
        return self._read(self._errors[key])["error"] if key in self._errors else None

    def append(self, new: Iterable[JournalLine]) -> None:
        """Add lines to the file. They are synced to the disk every so often."""
        lines = list(new)
        # One write, since each call hands Python's lock to the tracker's thread for a while.
        self._write(b"".join(line.content for line in lines))
        for line in lines:
            self._index(line.key, len(line.content), line.failed)
        # A write outlives a killed process at once. Syncing, for a power cut, costs far more.
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._descriptor)
            self._synced = time.monotonic()

    def close(self) -> None:
        """Sync and close the file."""
        try:
            os.fsync(self._descriptor)
        finally:
            os.close(self._descriptor)

    def _load(self, path: Path) -> str:
        with path.open("rb") as file:
            first = file.readline()
            if not first.endswith(b"\n"):
                return self._start()
            header = _decode(first)
            require("version" in header, f"{path} has a damaged header")
            require(
                header.get("version") == VERSION,
                f"{path} has format version {header.get('version')}, but this release reads "
                f"version {VERSION}: upgrade tardy-sweep, or choose another `out`",
            )
            require("id" in header, f"{path} has a damaged header")
            self._end = len(first)
            for line in file:
                if not line.endswith(b"\n"):
                    break
                # A damaged line is passed over, and its task runs again.
                content = _decode(line)
                if isinstance(content.get("key"), str) and content.keys() & {"result", "error"}:
                    self._index(content["key"], len(line), "result" not in content)
                else:
                    self._end += len(line)
        os.ftruncate(self._descriptor, self._end)
        return str(header["id"])

    def _start(self) -> str:
        identity = uuid.uuid4().hex
        header = _encode({"format": FORMAT, "version": VERSION, "id": identity})
        self._write(header)
        self._end = len(header)
        return identity

    def _write(self, lines: bytes) -> None:
        written = 0
        try:
            while written < len(lines):
                with self._position:
                    os.lseek(self._descriptor, self._end + written, os.SEEK_SET)
                    written += os.write(self._descriptor, lines[written:])
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def _index(self, key: str, length: int, failed: bool) -> None:
        if failed:
            self._errors[key] = (self._end, length)
        else:
            self._results[key] = (self._end, length)
            self._errors.pop(key, None)
        self._end += length

    def _read(self, place: tuple[int, int]) -> dict[str, Any]:
        with self._position:
            os.lseek(self._descriptor, place[0], os.SEEK_SET)
            line = os.read(self._descriptor, place[1])
        return _decode(line)


def _decode(line: bytes) -> dict[str, Any]:
    try:
        content = from_json(line)  # nearly three times as fast as `json`, on histories
    except ValueError:
        return {}
    return content if isinstance(content, dict) else {}
