"""Named locks for the commands that share a database.

The operating system or the database frees them when their holder dies. So, unlike a heartbeat,
they never take a slow command for a dead one.
"""

import hashlib
import shutil
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout
from platformdirs import user_cache_path
from sqlalchemy import make_url, text

from sweep.common.databases import plain_engine

_SECONDS_BETWEEN_TRIES = 0.02
_TAKE_AND_RELEASE = {
    "postgresql": ("SELECT pg_try_advisory_lock(:key)", "SELECT pg_advisory_unlock(:key)"),
    "mysql": ("SELECT GET_LOCK(:key, 0)", "SELECT RELEASE_LOCK(:key)"),
}
_SESSION = {
    # The server then notices within a minute that a machine has lost its power or its network.
    "postgresql": "SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; "
    "SET tcp_keepalives_count = 6",
}


class Locks(ABC):
    """A set of named locks. A command must not take a lock that it holds already."""

    @abstractmethod
    def take(self, name: str) -> bool:
        """Take the lock without waiting. Return False if another command holds it."""

    @abstractmethod
    def release(self, name: str) -> None:
        """Give up a lock that this command holds."""

    @abstractmethod
    def close(self) -> None:
        """Release every lock that this command holds."""

    def is_free(self, name: str) -> bool:
        """Return whether no other command holds the lock."""
        if taken := self.take(name):
            self.release(name)
        return taken

    @contextmanager
    def exclusive(self, name: str) -> Iterator[None]:
        """Wait for the lock, and hold it for the length of the `with` block."""
        while not self.take(name):
            time.sleep(_SECONDS_BETWEEN_TRIES)
        try:
            yield
        finally:
            self.release(name)


class NoLocks(Locks):
    """Locks that are always free.

    They serve a store in the output folder, whose own lock keeps other commands out.
    """

    def take(self, name: str) -> bool:
        """Succeed at once."""
        return True

    def release(self, name: str) -> None:
        """Do nothing."""
        pass

    def close(self) -> None:
        """Do nothing."""
        pass


class _FileLocks(Locks):
    """Locks that are files in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: dict[str, BaseFileLock] = {}
        with suppress(FileExistsError):
            folder.mkdir(parents=True)
            # Whoever may write beside the database may lock, whatever the umask of the first.
            shutil.copymode(folder.parent, folder)

    def take(self, name: str) -> bool:
        lock = FileLock(self._folder / name, mode=0o666)
        with suppress(Timeout):
            lock.acquire(blocking=False)
            self._held[name] = lock
        return lock.is_locked

    def release(self, name: str) -> None:
        self._held.pop(name).release()

    def close(self) -> None:
        for name in list(self._held):
            self.release(name)


class _SessionLocks(Locks):
    """Locks that a database server holds for one connection."""

    def __init__(self, url: str) -> None:
        self._connection = plain_engine(url).connect()
        self._database = make_url(url).database
        dialect = self._connection.dialect.name
        self._take, self._release = map(text, _TAKE_AND_RELEASE[dialect])
        if dialect in _SESSION:
            self._connection.exec_driver_sql(_SESSION[dialect])

    def take(self, name: str) -> bool:
        return bool(self._connection.scalar(self._take, self._key(name)))

    def release(self, name: str) -> None:
        self._connection.execute(self._release, self._key(name))

    def close(self) -> None:
        self._connection.close()

    def _key(self, name: str) -> dict[str, int]:
        digest = hashlib.sha256(f"tardy/{self._database}/{name}".encode()).digest()
        return {"key": int.from_bytes(digest[:8], signed=True)}


def open_locks(url: str) -> Locks:
    """Open the kind of locks that suits a database.

    Where the database has no locks that we know, they hold on this machine alone.
    """
    parsed = make_url(url)
    if parsed.get_backend_name() in _TAKE_AND_RELEASE:
        return _SessionLocks(url)
    if parsed.get_backend_name() != "sqlite":
        return _FileLocks(user_cache_path("tardy-sweep") / "locks")
    if parsed.database in (None, "", ":memory:"):
        return NoLocks()
    file = Path(str(parsed.database)).resolve()
    return _FileLocks(file.with_name(f".{file.name}.locks"))
