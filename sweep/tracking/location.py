"""Where an MLflow store is, and the environment that keeps MLflow to itself."""

import shlex
from pathlib import Path

from solvers.errors import require

# MLflow reads these when it is imported. Without them it sends telemetry and fetches a catalogue.
QUIET = {"MLFLOW_DISABLE_TELEMETRY": "true", "MLFLOW_MODEL_CATALOG_URI": ""}
DEFAULT_URI = "sqlite:///mlflow.db"
_SQLITE = "sqlite:///"
_SCHEMES = ("sqlite", "http", "https", "postgresql", "mysql", "mssql")


def resolved(uri: str) -> str:
    """The URI, independent of the working directory."""
    scheme, separator, _ = uri.partition("://")
    require(
        separator and scheme.split("+")[0] in _SCHEMES,
        f"tracking.uri must be a database URL, such as {DEFAULT_URI}, or a server's http(s) URL",
    )
    file = sqlite_file(uri)
    return f"{_SQLITE}{file}" if file else uri


def sqlite_file(uri: str) -> Path | None:
    if not uri.startswith(_SQLITE):
        return None
    return Path(uri.removeprefix(_SQLITE)).expanduser().absolute()


def how_to_browse(uri: str) -> str:
    if uri.startswith("http"):
        return uri
    return "tardy ui" if uri == DEFAULT_URI else f"tardy ui --uri {shlex.quote(uri)}"
