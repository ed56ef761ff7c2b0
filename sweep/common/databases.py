"""Checks on a database before MLflow or Optuna opens it: that it answers, and whose it is."""

import os
from pathlib import Path
from typing import Literal
from urllib.parse import urlencode

import sqlalchemy
from sqlalchemy import Engine, NullPool, make_url

Owner = Literal["MLflow", "Optuna", "another program"]

# At libpq's defaults, a machine that has gone silent blocks for minutes, or for hours.
_POSTGRES_LIMITS = {
    "connect_timeout": "10",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "30000",
}


def with_time_limits(url: str) -> str:
    """Add limits on waiting to a PostgreSQL URL, where the user has set none."""
    parsed = make_url(url)
    if parsed.get_backend_name() != "postgresql" or "psycopg" not in parsed.get_driver_name():
        return url
    given = set(parsed.query)
    if "PGCONNECT_TIMEOUT" in os.environ:
        given.add("connect_timeout")
    limits = {name: value for name, value in _POSTGRES_LIMITS.items() if name not in given}
    if not limits:
        return url
    separator = "&" if parsed.query else "?"
    return url + separator + urlencode(limits)


def plain_engine(url: str) -> Engine:
    """Make an engine that keeps no connection open, and commits each statement."""
    return sqlalchemy.create_engine(url, poolclass=NullPool, isolation_level="AUTOCOMMIT")


def owner_of(url: str) -> Owner | None:
    """Find which program a database belongs to, or return None if it is unused.

    MLflow and Optuna both keep their schema's version in the table `alembic_version`.
    """
    parsed = make_url(url)
    # Connecting would create the file.
    if parsed.get_backend_name() == "sqlite" and not Path(parsed.database or "").is_file():
        return None
    with plain_engine(url).connect() as connection:
        tables = sqlalchemy.inspect(connection).get_table_names()
        query = sqlalchemy.text("SELECT version_num FROM alembic_version")
        version = connection.scalar(query) if "alembic_version" in tables else None
    # Where both have made their tables, the version tells which came first.
    if "studies" in tables and (str(version).startswith("v") or "experiments" not in tables):
        return "Optuna"
    if {"experiments", "runs"} <= {*tables}:
        return "MLflow"
    return "another program" if version else None


def same_database(first: str, second: str) -> bool:
    """Return whether two URLs name the same database.

    Only the URLs are compared, so this works before the database exists.
    """

    def place(url: str) -> tuple[object, ...]:
        parsed = make_url(url)
        backend, query = parsed.get_backend_name(), parsed.query
        if backend == "sqlite":
            return backend, os.path.realpath(parsed.database or "")
        host = str(parsed.host or query.get("host", "")).lower()
        is_here = host in ("", "localhost", "127.0.0.1", "::1") or host.startswith("/")
        port = str(parsed.port or query.get("port", "5432"))
        name = parsed.database or query.get("dbname") or parsed.username
        return backend, is_here or host, port, name, query.get("options")

    return place(first) == place(second)
