"""MLflow's own environment variables, which are the defaults of `tracking`."""

import os
from functools import cache

from sweep.common.terminal import say

BY_ID = "id:"  # before an experiment's number, in the place of its name
_SCHEMES = ("sqlite", "http", "https", "postgresql", "postgres", "mysql", "mssql")


def from_environment(key: str, default: str | None = None) -> str | None:
    """Read the default of `tracking.uri` or `tracking.experiment` from the environment."""
    if key == "uri":
        uri = os.environ.get("MLFLOW_TRACKING_URI")
        if uri and not is_store(uri):
            _say_once("note: MLFLOW_TRACKING_URI is set aside: it names no database or server.")
            return default
        return uri or default
    number = os.environ.get("MLFLOW_EXPERIMENT_ID")
    return os.environ.get("MLFLOW_EXPERIMENT_NAME") or (BY_ID + number if number else default)


def is_store(uri: str) -> bool:
    """Return whether the text is the URL of a database or server that MLflow can use."""
    scheme, separator, _ = uri.partition("://")
    return bool(separator) and scheme.split("+")[0] in _SCHEMES


_say_once = cache(say)
