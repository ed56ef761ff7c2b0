"""MLflow, set up to keep to itself and to fail fast. No other module imports it."""

import atexit
import gc
import glob
import logging
import os
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from solvers.core.errors import require
from sweep.common.databases import owner_of, with_time_limits
from sweep.common.locks import open_locks
from sweep.common.urls import is_http, sqlite_file, sqlite_url
from sweep.tracking.location import SERVED, artifact_root
from sweep.tracking.schema import require_current_schema

# MLflow reads these when it is imported. Without them it sends telemetry and fetches a catalogue.
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_MODEL_CATALOG_URI="")
# At MLflow's defaults, each call to a dead server blocks for four minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "3")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", "1")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "10")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_DISABLE_AGENT_HINT", "true")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag, ViewType
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.utils.credentials import get_default_host_creds
from mlflow.utils.rest_utils import http_request, http_request_safe

__all__ = [
    "Metric",
    "MlflowClient",
    "MlflowException",
    "Param",
    "RunTag",
    "ViewType",
    "get_artifact_repository",
]

# Otherwise Python spends a second or two at exit on collecting what MLflow has loaded.
atexit.register(gc.freeze)
# It logs a traceback for errors that it also raises.
logging.getLogger("mlflow").setLevel(logging.CRITICAL)


def connect(uri: str) -> MlflowClient:
    """Make a client for a URI from `location.usable`. A new database gets MLflow's tables."""
    if is_http(uri):
        # A busy server deserves MLflow's retries, and a dead or hung one none. Any answer will do.
        http_request(get_default_host_creds(uri), "/health", "GET", max_retries=0, retry_codes=())
        return MlflowClient(uri)
    if file := sqlite_file(uri):
        create_database(file)
    url = with_time_limits(uri)
    # This fails at once, where MLflow would try a dead database for two minutes.
    owner = owner_of(url)
    require(
        owner in (None, "MLflow"),
        f"it is the database of {owner}, and MLflow needs one of its own",
    )
    if file and owner:
        require_current_schema(url)
        with _without_a_pool():
            return MlflowClient(url)
    # Another command may be half-way through making the tables.
    with closing(open_locks(url)) as locks, locks.exclusive("tables"):
        if owner_of(url):
            require_current_schema(url)
        return MlflowClient(url)


def create_database(file: Path) -> None:
    """Have MLflow make a SQLite store, unless the file exists."""

    def make_tables(draft: Path) -> None:
        with _without_a_pool():
            MlflowClient(sqlite_url(draft)).search_experiments()

    _create_once(file, make_tables)


@contextmanager
def _without_a_pool() -> Iterator[None]:
    """Make a client that holds no file open between calls.

    MLflow keeps its connections for as long as the process lives. In a notebook, they would go on
    writing to a store that was deleted and made anew.
    """
    variable = "MLFLOW_SQLALCHEMYSTORE_POOLCLASS"
    is_ours = variable not in os.environ
    os.environ.setdefault(variable, "NullPool")
    try:
        yield
    finally:
        if is_ours:
            os.environ.pop(variable, None)


def search(client: MlflowClient, experiment: str, query: str) -> Iterator[Any]:
    """Yield every run that matches the query, the newest first."""
    token = None
    while True:
        page = client.search_runs([experiment], query, page_token=token)
        yield from page
        token = page.token
        if not token:
            return


def listed_by_server(uri: str, run_id: str) -> dict[str, int | None]:
    """Ask the server for the size of each artifact of a run, as a browser would get it.

    MLflow's client would look at its own disk.
    """
    server = get_default_host_creds(uri)
    listing = http_request_safe(
        server, "/api/2.0/mlflow/artifacts/list", "GET", params={"run_id": run_id}
    )
    return {
        file["path"]: None if file.get("is_dir") else int(file.get("file_size", 0))
        for file in listing.json().get("files", [])
    }


def takes_uploads(uri: str) -> bool:
    """Return whether a server accepts artifacts.

    Without --serve-artifacts it answers 503, which here is no reason to ask again.
    """
    server = get_default_host_creds(uri)
    endpoint = "/api/2.0/mlflow-artifacts/artifacts"
    options = {"params": {"path": "tardy"}, "retry_codes": (408, 429, 502, 504)}
    return bool(http_request(server, endpoint, "GET", **options).ok)


def web_app(uri: str) -> tuple[Any, Path]:
    """Load MLflow's server as an ASGI application. Return it, and the file of its one page."""
    # `mlflow server` configures its workers through the same variables.
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=with_time_limits(uri),
        _MLFLOW_SERVER_REGISTRY_STORE=with_time_limits(uri),
        _MLFLOW_SERVER_SERVE_ARTIFACTS="true",
        _MLFLOW_SERVER_ARTIFACT_ROOT=SERVED,
        _MLFLOW_SERVER_ARTIFACT_DESTINATION=artifact_root(uri),
        _MLFLOW_SGI_NAME="uvicorn",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
        MLFLOW_ENABLE_AI_GATEWAY="false",
    )
    with warnings.catch_warnings(action="ignore"):
        from mlflow.server import app as flask_app
        from mlflow.server.fastapi_app import app
    return app, Path(str(flask_app.static_folder), "index.html")


def _create_once(file: Path, build: Callable[[Path], object]) -> None:
    """Build a file unless it exists.

    It is built under another name first, since a kill would leave it unusable.
    """
    if file.exists():
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.with_name(f".{file.name}.lock")):
        if file.exists():
            return
        for leftover in file.parent.glob(f".{glob.escape(file.name)}.part*"):
            leftover.unlink()
        # MLflow remembers each address that it has opened, and makes no tables there again.
        draft = file.with_name(f".{file.name}.part-{uuid.uuid4().hex}")
        build(draft)
        draft.replace(file)
