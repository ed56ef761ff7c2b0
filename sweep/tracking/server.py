"""MLflow's web UI, served from this process so that none can be left behind."""

import errno
import os
import socket
from collections.abc import Callable

import uvicorn

from solvers.errors import InputError
from sweep.tracking.location import QUIET

LOOPBACK = "127.0.0.1"
_USUAL_PORT = 5000
_SECONDS_TO_CLOSE = 2


def listen(port: int | None) -> socket.socket:
    """Without a port, take MLflow's usual one or else any that is free."""
    try:
        return socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        problem = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise InputError(f"port {port} {problem}: choose another, or leave --port out") from None


def serve(uri: str, listener: socket.socket, when_ready: Callable[[], object]) -> None:
    """Returns only by an exception, such as that of Ctrl-C."""
    # `mlflow server` configures its workers through the same variables.
    os.environ.update(
        QUIET,
        _MLFLOW_SERVER_FILE_STORE=uri,
        _MLFLOW_SERVER_REGISTRY_STORE=uri,
        _MLFLOW_SGI_NAME="uvicorn",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
    )
    config = uvicorn.Config(
        "mlflow.server.fastapi_app:app",
        lifespan="off",
        log_level="critical",
        timeout_graceful_shutdown=_SECONDS_TO_CLOSE,
    )
    config.load()
    when_ready()
    uvicorn.Server(config).run([listener])
