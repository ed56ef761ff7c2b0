"""Where an MLflow store is, and where its artifacts are."""

import os
import shlex
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from solvers.core.errors import require
from sweep.common.passwords import masked
from sweep.common.urls import (
    checked_url,
    sqlite_file,
    sqlite_options,
    sqlite_url,
    with_driver,
    with_password,
)
from sweep.config.mlflow_variables import from_environment, is_store

DEFAULT_URI = "sqlite:///mlflow.db"
ARTIFACTS = "mlartifacts"
SERVED = "mlflow-artifacts:/"  # begins the locations whose files go through a server
_KEY = "tracking.uri"


def resolved(uri: str) -> str:
    """Check a URI, and make it independent of the working directory."""
    require(
        is_store(uri),
        f"{_KEY} must be a database URL, such as {DEFAULT_URI}, or a server's http(s) URL",
    )
    file = sqlite_file(uri)
    advice = f"{_KEY} must name a SQLite file after three slashes, as in {DEFAULT_URI}"
    if file:
        require(not file.is_dir(), advice)
        return sqlite_url(file) + sqlite_options(uri)
    require(not uri.startswith("sqlite:"), advice)
    return checked_url(_KEY, uri)


def usable(uri: str) -> str:
    """Resolve a URI, and give it its password and driver. Raise InputError if one is missing."""
    return with_driver(with_password(_KEY, resolved(uri)))


def how_to_browse(uri: str) -> str:
    """Return the command that opens this store."""
    if uri == from_environment("uri", DEFAULT_URI):
        return "tardy ui"
    return f"tardy ui --uri {shlex.quote(masked(uri))}"


def artifact_root(uri: str) -> str:
    """Return where a command that opens the database itself keeps artifacts.

    It is where `mlflow server` would keep them.
    """
    file = sqlite_file(uri)
    usual = (file.parent if file else Path.cwd()) / ARTIFACTS
    given = os.environ.get("MLFLOW_ARTIFACTS_DESTINATION") or str(usual)
    return given if "://" in given else Path(given).absolute().as_uri()


def without_a_server(location: str, root: str) -> str:
    """Translate a served location to where a server with this `root` would keep its files."""
    if not location.startswith(SERVED):
        return location
    return f"{root.rstrip('/')}/{urlsplit(location).path.lstrip('/')}"


def is_on_a_disk(location: str) -> bool:
    """Return whether an artifact location is a path."""
    scheme = urlsplit(location).scheme
    return len(scheme) <= 1 or scheme == "file"  # one letter is a Windows drive


def is_writable(folder: Path) -> bool:
    """Return whether this user can put files into the folder, which need not exist yet."""
    path = folder.absolute()
    nearest = next(each for each in (path, *path.parents) if os.access(each, os.F_OK))
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


def local_path(location: str) -> Path:
    """Return the path of an artifact location on a disk."""
    return Path(url2pathname(urlsplit(location).path) if location.startswith("file:") else location)
