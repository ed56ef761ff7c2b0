"""MLflow servers for the tests, and what can stand between them and us."""

import base64
import http.client
import itertools
import math
import os
import socket
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer

QUIET = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
}
MLFLOW = Path(sys.executable).with_name("mlflow")
READY = "Application startup complete"


def hiding(folder, *command):
    """The command, for which this folder is an empty one of its own, as on another machine."""
    script = 'mount -t tmpfs none "$0" && exec "$@"'
    return ["unshare", "--mount", "sh", "-c", script, Path(folder).absolute(), *command]


class Restartable:
    """MLflow's server, imported once and forked for each start, which makes a start cheap."""

    def __init__(self, start):
        self._orders = Path("orders").absolute()
        os.mkfifo(self._orders)
        self.job = start(sys.executable, __file__, "fork", self._orders, **QUIET)
        self._starts = 0

    def start(self, port, database, serves_artifacts=True):
        """In the folder of its database. Returns its process number."""
        from sweep.tracking.client import create_database

        create_database(database := Path(database).absolute())
        self.job.until_it_says("imported")
        self._starts += 1
        self._orders.write_text(f"{self._starts}\n{port}\n{serves_artifacts}\n{database}")
        return int(self.job.until_it_says(rf"start {self._starts} is (\d+)\n")[1])


def _fork_on_order(orders):
    import signal

    import uvicorn
    from mlflow.server.fastapi_app import app
    from mlflow.store.tracking import sqlalchemy_store  # noqa: F401 (or each start imports it)

    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    print("imported", flush=True)
    while True:
        number, port, serves, database = Path(orders).read_text().split("\n")
        if os.fork() == 0:
            break
    files = str(Path(database).with_name("mlartifacts"))
    # What `mlflow server` sets for its workers.
    os.environ.update(
        _MLFLOW_SERVER_FILE_STORE=f"sqlite:///{database}",
        _MLFLOW_SERVER_REGISTRY_STORE=f"sqlite:///{database}",
        _MLFLOW_SERVER_SERVE_ARTIFACTS=serves.lower(),
        _MLFLOW_SERVER_ARTIFACT_ROOT="mlflow-artifacts:/" if serves == "True" else files,
        _MLFLOW_SERVER_ARTIFACT_DESTINATION=files,
    )
    listener = socket.create_server(("127.0.0.1", int(port)))
    print(f"start {number} is {os.getpid()}", flush=True)
    uvicorn.Server(uvicorn.Config(app, lifespan="off")).run([listener])


def _gate(address, port, every=0, status=429, login=None, most_bytes=math.inf):
    """A proxy that refuses every so many requests, any that lacks the login, and large ones."""
    numbers = itertools.count(1)
    wanted = login and f"Basic {base64.b64encode(login.encode()).decode()}"

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if wanted and self.headers.get("Authorization") != wanted:
                return self.send_error(401)
            if len(body) > most_bytes:
                return self.send_error(413)
            refused = every and next(numbers) % every == 0
            if refused and status in (403, 429):
                return self.send_error(status)
            server = http.client.HTTPConnection("127.0.0.1", port)
            server.request(self.command, self.path, body, dict(self.headers))
            answer = server.getresponse()
            content = answer.read()
            server.close()
            if refused:  # though it was carried out
                return self.send_error(status)
            self.send_response(answer.status)
            self.send_header("Content-Type", answer.getheader("Content-Type", ""))
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            return self.wfile.write(content)

        do_GET = do_POST = do_PUT = do_DELETE = forward

        def log_message(self, form, *values):
            if __name__ == "__main__":
                print(form % values, flush=True)

    # An HTTPServer would ask DNS for the name of its address.
    server = ThreadingTCPServer(address, Handler)
    server.daemon_threads = True
    return server


@contextmanager
def gate(port, **rules):
    """Yields the proxy's host and port."""
    with _gate(("127.0.0.1", 0), port, **rules) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield f"127.0.0.1:{server.server_address[1]}"
        server.shutdown()


if __name__ == "__main__":
    if sys.argv[1] == "fork":
        _fork_on_order(sys.argv[2])
    else:
        host, own_port, port, every = sys.argv[2:]
        proxy = _gate((host, int(own_port)), int(port), int(every))
        print("listening", flush=True)
        proxy.serve_forever()
