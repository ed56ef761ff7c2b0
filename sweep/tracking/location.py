"""Where an MLflow store is."""

import shlex
from pathlib import Path
from urllib.parse import unquote

from solvers.core.errors import require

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
    require(
        not file.is_dir() if file else scheme != "sqlite",
        f"tracking.uri must name a SQLite file after three slashes, as in {DEFAULT_URI}",
    )
    return sqlite_uri(file) if file else uri


def sqlite_file(uri: str) -> Path | None:
    if not uri.startswith(_SQLITE):
        return None
    return Path(unquote(uri.removeprefix(_SQLITE))).expanduser().absolute()


def sqlite_uri(file: Path) -> str:
    return _SQLITE + str(file).replace("%", "%25").replace("?", "%3F")


def is_server(uri: str) -> bool:
    return uri.startswith("http")


def how_to_browse(uri: str) -> str:
    if uri == DEFAULT_URI:
        return "tardy ui"
    return f"tardy ui --uri {shlex.quote(uri)}"


def cause(error: BaseException) -> str:
    """Why a store failed. MLflow wraps the reason in a paragraph from each library it crossed."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return " ".join(str(getattr(error, "strerror", None) or error).split())[:300]
