"""MLflow's web UI, served from this process so that none can be left behind."""

import errno
import json
import socket
from collections.abc import Callable
from typing import TYPE_CHECKING

import uvicorn
from starlette.responses import HTMLResponse
from starlette.routing import Route

from solvers.core.errors import InputError

if TYPE_CHECKING:
    from sweep.tracking.view import View

LOOPBACK = "127.0.0.1"
_USUAL_PORT = 5000
_SECONDS_TO_CLOSE = 2
# On a first visit MLflow opens a chat panel over the table, and shows runs among its tools for
# language models. It keeps those choices in the browser, where no link can reach them, and so it
# does the columns that a reload goes back to. The user's own columns stay until ours change.
_SCRIPT = """<script>
localStorage["mlflow.assistant.fab.autoOpenedOnFirstLoad_v1"] ??= "true";
localStorage["mlflow.workflowType_v1"] ??= '"machine_learning"';
((key, view) => {
  if (localStorage["tardy." + key] === view) return;
  localStorage["tardy." + key] = localStorage[key] = view;
})(...%s);
</script>"""
_VIEW_KEY = 'MLflowLocalStorage-1.1-ExperimentPage-["%s"]-ReactComponentState'


def listen(port: int | None) -> socket.socket:
    """Open a socket on this port or, without one, on MLflow's usual port or any free one."""
    try:
        return socket.create_server((LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        problem = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise InputError(f"port {port} {problem}: choose another, or leave --port out") from None


def serve(
    uri: str, view: "View", listener: socket.socket, when_ready: Callable[[], object]
) -> None:
    """Serve MLflow's pages with this view, until Ctrl-C."""
    from sweep.tracking.client import web_app

    app, index = web_app(uri)
    # A parameter's name is the user's text, and must not end the script.
    stored = json.dumps([_VIEW_KEY % view.experiment, json.dumps(view.state)]).replace(
        "<", r"\u003c"
    )
    page = index.read_text(encoding="utf-8").replace("<head>", f"<head>{_SCRIPT % stored}", 1)
    app.router.routes.insert(0, Route("/", lambda _: HTMLResponse(page)))
    config = uvicorn.Config(
        app, lifespan="off", log_level="critical", timeout_graceful_shutdown=_SECONDS_TO_CLOSE
    )
    when_ready()
    uvicorn.Server(config).run([listener])
