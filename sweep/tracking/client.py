"""MLflow, set up to keep to itself and to fail fast. No other module imports it."""

import atexit
import gc
import logging
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sweep.tracking.database import artifact_folder, create_database
from sweep.tracking.location import sqlite_file, sqlite_uri

# MLflow reads these when it is imported. Without them it sends telemetry and fetches a catalogue.
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", MLFLOW_MODEL_CATALOG_URI="")
# At MLflow's defaults, each call to a dead server blocks for four minutes.
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "10")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
os.environ.setdefault("MLFLOW_DISABLE_AGENT_HINT", "true")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException

__all__ = ["Metric", "MlflowClient", "MlflowException", "Param", "RunTag"]

# Otherwise Python spends a second or two at exit on collecting what MLflow has loaded.
atexit.register(gc.freeze)
# It logs a traceback for errors that it also raises.
logging.getLogger("mlflow").setLevel(logging.CRITICAL)
# Without this, the UI opens an experiment in its view for language models.
_EXPERIMENT_TAGS = {"mlflow.experimentKind": "custom_model_development"}


def connect(uri: str) -> MlflowClient:
    if file := sqlite_file(uri):
        create_database(file, _migrate)
    return MlflowClient(uri)


def open_experiment(client: MlflowClient, uri: str, name: str) -> str:
    found = client.get_experiment_by_name(name)
    if found is None:
        file = sqlite_file(uri)
        artifacts = artifact_folder(file).as_uri() if file else None
        try:
            return str(client.create_experiment(name, artifacts, _EXPERIMENT_TAGS))
        except MlflowException:
            # Another command may have been a moment sooner.
            if (found := client.get_experiment_by_name(name)) is None:
                raise
    if found.lifecycle_stage == "active":
        return str(found.experiment_id)
    # A deleted experiment keeps its name.
    return open_experiment(client, uri, f"{name}-new")


def search(client: MlflowClient, experiment: str, query: str) -> Iterator[Any]:
    """Every match, the newest first."""
    token = None
    while True:
        page = client.search_runs([experiment], query, page_token=token)
        yield from page
        if not (token := page.token):
            return


def web_app(uri: str) -> tuple[Any, Path]:
    """MLflow's server as an ASGI application, and the file of its one page."""
    # `mlflow server` configures its workers through the same variables.
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=uri,
        _MLFLOW_SERVER_REGISTRY_STORE=uri,
        _MLFLOW_SGI_NAME="uvicorn",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
        MLFLOW_ENABLE_AI_GATEWAY="false",
    )
    with warnings.catch_warnings(action="ignore"):
        from mlflow.server import app as flask_app
        from mlflow.server.fastapi_app import app
    return app, Path(str(flask_app.static_folder), "index.html")


def _migrate(file: Path) -> None:
    MlflowClient(sqlite_uri(file)).search_experiments()
