"""The two ways to an MLflow store: MLflow's client, and a short cut for SQLite files."""

from sweep.common.urls import sqlite_file
from sweep.tracking.backends.backend import Backend, Note
from sweep.tracking.backends.new_file import create_database
from sweep.tracking.backends.sqlite import SqliteBackend, has_known_schema


def open_backend(uri: str, note: Note) -> Backend:
    """For a URI from `location.usable`."""
    if file := sqlite_file(uri):
        create_database(file)
        if has_known_schema(file):
            return SqliteBackend(uri, file)
    from sweep.tracking.backends.general import ClientBackend

    return ClientBackend(uri, note)
