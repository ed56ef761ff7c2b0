"""Where a study is kept: a file in the output folder, or a database that a team can share."""

import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from optuna.exceptions import StorageInternalError
from optuna.storages import BaseStorage, JournalStorage, RDBStorage
from optuna.storages.journal import JournalFileBackend
from sqlalchemy.exc import SQLAlchemyError

from solvers.core.errors import InputError, require
from sweep.common.databases import owner_of, same_database, with_time_limits
from sweep.common.locks import Locks, NoLocks, open_locks
from sweep.common.passwords import masked
from sweep.common.urls import checked_url, root_cause, with_driver, with_password
from sweep.tracking.location import resolved

STUDY_FILE = "study.jsonl"
_KEY = "tune.storage"


@contextmanager
def open_storage(
    url: str | None, folder: Path, tracking_uri: str
) -> Iterator[tuple[BaseStorage, Locks]]:
    """Open the study's storage, with the locks that its commands share."""
    if not url:
        yield _journal(folder / STUDY_FILE), NoLocks()
        return
    try:
        with ExitStack() as stack:
            yield _database(url, tracking_uri, stack)
    except (StorageInternalError, SQLAlchemyError) as error:
        raise ConnectionError(
            f"{_KEY}: {root_cause(error)}. Repeat the command to resume."
        ) from None


def study_names(url: str | None, folder: Path, tracking_uri: str) -> set[str]:
    """Return the names of the studies that a storage holds."""
    if not url:  # Only read: the folder's lock is not yet ours.
        content = (folder / STUDY_FILE).read_bytes().decode(errors="replace")
        return set(re.findall(r'"study_name": ?"([^"]*)"', content))
    with open_storage(url, folder, tracking_uri) as (storage, _):
        return {study.study_name for study in storage.get_all_studies()}


def _journal(path: Path) -> BaseStorage:
    # Optuna would append to a torn last line, and so spoil the next one too.
    with path.open("a+b") as file:
        file.seek(0)
        file.truncate(file.read().rfind(b"\n") + 1)
    # The folder's lock keeps other processes out. Optuna's own would outlive a kill.
    lock: Any = threading.Lock()
    try:
        return JournalStorage(JournalFileBackend(str(path), lock))
    except (ValueError, KeyError, TypeError, AssertionError):
        raise InputError(
            f"{path} is damaged. Delete it and repeat the command: finished runs are kept"
        ) from None


def _database(given: str, tracking_uri: str, stack: ExitStack) -> tuple[BaseStorage, Locks]:
    require("://" in given, f"{_KEY} must be a database URL, such as sqlite:///studies.db")
    url = with_driver(with_password(_KEY, checked_url(_KEY, given)))
    try:
        url = with_time_limits(url)
        _require_ours(url, resolved(tracking_uri))
        locks = stack.enter_context(closing(open_locks(url)))
        with locks.exclusive("tables"):
            storage = RDBStorage(url, engine_kwargs={"pool_pre_ping": True})
    except Exception as error:  # each database's driver has its own
        raise InputError(f"cannot open {_KEY} {masked(given)}: {root_cause(error)}") from None
    stack.callback(storage.engine.dispose)
    return storage, locks


def _require_ours(url: str, tracking_uri: str) -> None:
    """Refuse a database that belongs to another program.

    Optuna makes its tables before it looks, and then neither program can open the database.
    """
    owner = owner_of(url) or ("MLflow" if same_database(url, tracking_uri) else "Optuna")
    require(
        owner == "Optuna",
        f"it is the database of {owner}, and Optuna needs one of its own, such as "
        "sqlite:///studies.db",
    )
