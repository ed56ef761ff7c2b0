"""MLflow, set up to keep to itself and to fail fast. No other module imports it."""

import atexit
import gc
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import text

from solvers.core.errors import require
from sweep.common.databases import owner_of, with_time_limits
from sweep.common.locks import open_locks
from sweep.common.urls import is_http, sqlite_file
from sweep.tracking.backends.new_file import create_database
from sweep.tracking.backends.retries import patient_with_busy_servers
from sweep.tracking.location import SERVED, artifact_root
from sweep.tracking.schema import require_current_schema

# MLflow reads these when it is imported. Without them it sends telemetry and fetches a catalogue.
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_MODEL_CATALOG_URI="")
# At MLflow's defaults, each call to a dead server blocks for four minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "10")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_DISABLE_AGENT_HINT", "true")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag, ViewType
from mlflow.exceptions import MlflowException
from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository
from mlflow.utils import request_utils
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
request_utils._get_request_session = patient_with_busy_servers(request_utils._get_request_session)


def connect(uri: str) -> MlflowClient:
    """A client for a URI from `location.usable`. A new database gets MLflow's tables."""
    if is_http(uri):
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
        return MlflowClient(url)
    # Another command may be half-way through making the tables.
    with closing(open_locks(url)) as locks, locks.exclusive("tables"):
        if owner_of(url):
            require_current_schema(url)
        return MlflowClient(url)


def search(client: MlflowClient, experiment: str, query: str) -> Iterator[Any]:
    """Every match, the newest first."""
    token = None
    while True:
        page = client.search_runs([experiment], query, page_token=token)
        yield from page
        if not (token := page.token):
            return


def listed_by_server(client: MlflowClient, run_id: str) -> dict[str, int | None]:
    """The size of each artifact that a browser would get. MLflow's client looks at its own disk."""
    server = client._tracking_client.store.get_host_creds()
    listing = http_request_safe(
        server, "/api/2.0/mlflow/artifacts/list", "GET", params={"run_id": run_id}
    )
    return {
        file["path"]: None if file.get("is_dir") else int(file.get("file_size", 0))
        for file in listing.json().get("files", [])
    }


def takes_uploads(client: MlflowClient) -> bool:
    """Without --serve-artifacts a server answers 503, which here is no reason to ask again."""
    server = client._tracking_client.store.get_host_creds()
    endpoint = "/api/2.0/mlflow-artifacts/artifacts"
    options = {"params": {"path": "tardy"}, "retry_codes": (408, 429, 502, 504)}
    return bool(http_request(server, endpoint, "GET", **options).ok)


def move_artifacts(client: MlflowClient, run_id: str, location: str) -> None:
    """Tell a database where a run's artifacts are, for which MLflow has no call."""
    with client._tracking_client.store.engine.begin() as database:
        statement = text("UPDATE runs SET artifact_uri = :location WHERE run_uuid = :run")
        database.execute(statement, {"location": location, "run": run_id})


def web_app(uri: str) -> tuple[Any, Path]:
    """MLflow's server as an ASGI application, and the file of its one page."""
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
