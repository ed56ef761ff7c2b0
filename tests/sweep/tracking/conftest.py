import os
import shlex
import shutil
from contextlib import ExitStack, chdir, suppress
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.sweep.jobs import Job
from tests.sweep.postgres import free_port
from tests.sweep.tracking.servers import Restartable

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE_MS = 180_000


@pytest.fixture(scope="session")
def restartable(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("server")):
        servers = Restartable(Job)
    yield servers
    servers.job.kill_all()


class Server:
    def __init__(self, restartable, database, **options):
        self.port = free_port()
        self.uri = f"http://127.0.0.1:{self.port}"
        self._restartable, self._database, self._options = restartable, database, options
        self._pid = None

    def start(self):
        self._pid = self._restartable.start(self.port, self._database, **self._options)
        return self

    def signal(self, number):
        os.kill(self._pid, number)

    def kill(self):
        if self._pid:
            with suppress(psutil.NoSuchProcess):
                process = psutil.Process(self._pid)
                process.kill()
                process.wait()
        self._pid = None

    def requests(self, text="HTTP/1.1"):
        """How many it and those before it have answered."""
        return self._restartable.job.output.count(text)


@pytest.fixture
def make_server(restartable, monkeypatch):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "120")  # the machine may be busy
    with ExitStack() as stack:

        def make(database="server/mlflow.db", **options):
            server = Server(restartable, database, **options)
            stack.callback(server.kill)
            return server

        yield make


@pytest.fixture
def open_page():
    """Opens a browser, here or on a pretend machine."""
    if not CHROMIUM:
        pytest.skip("there is no chromium on the PATH")
    expect.set_options(timeout=PATIENCE_MS)

    def open_one(machine=None, host="127.0.0.1"):
        program = Path("browser").absolute()
        command = shlex.join([*(machine.prefix if machine else []), CHROMIUM])
        program.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        program.chmod(0o755)
        # Chromium can resolve no name, so neither it nor a page can reach beyond this machine.
        rules = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {host}"
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking", rules]
        )
        stack.callback(browser.close)
        page = browser.new_page(viewport={"width": 1500, "height": 900})
        # With loopback as its only network Chromium counts as offline, and older pages then wait.
        page.add_init_script("Object.defineProperty(navigator, 'onLine', {get: () => true})")
        page.set_default_timeout(PATIENCE_MS)
        return page

    with sync_playwright() as playwright, ExitStack() as stack:
        yield open_one
