"""MLflow's web UI, served from this process so that none can be left behind."""

import errno
import socket
from collections.abc import Callable

import uvicorn
from starlette.responses import HTMLResponse
from starlette.routing import Route

from solvers.core.errors import InputError

LOOPBACK = "127.0.0.1"
_USUAL_PORT = 5000
_SECONDS_TO_CLOSE = 2
# On a first visit MLflow opens a chat panel over the table, and shows runs among its tools for
# language models. It keeps both choices in the browser, where no link can reach them.
_FIRST_VISIT = """<script>
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] ??= "true";
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
</script>"""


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
    """Runs until Ctrl-C."""
    from sweep.tracking.client import web_app

    app, index = web_app(uri)
    page = index.read_text(encoding="utf-8").replace("<head>", f"<head>{_FIRST_VISIT}", 1)
    app.router.routes.insert(0, Route("/", lambda _: HTMLResponse(page)))
    config = uvicorn.Config(
        app, lifespan="off", log_level="critical", timeout_graceful_shutdown=_SECONDS_TO_CLOSE
    )
    when_ready()
    uvicorn.Server(config).run([listener])
