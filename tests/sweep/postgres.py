"""A PostgreSQL server of the tests' own."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path
from urllib.parse import quote

import pytest

from tests.sweep.support import wait_until

# Debian keeps the server's programs off the PATH.
_FOLDERS = [*map(str, Path("/usr/lib/postgresql").glob("*/bin")), os.environ["PATH"]]
_INITDB = shutil.which("initdb", path=os.pathsep.join(_FOLDERS))
USER, PASSWORD = "lab", "s3cret"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


class Postgres:
    """It listens on the loopback of its machine, and asks for a password there."""

    def __init__(self, machine=None):
        if not _INITDB:
            pytest.skip("PostgreSQL is not installed")
        self.port = free_port()
        self._folder = Path(tempfile.mkdtemp(prefix="pg", dir="/tmp"))
        self._prefix = list(machine.prefix) if machine else []
        if os.geteuid() == 0:  # whom PostgreSQL refuses
            shutil.chown(self._folder, "nobody")
            self._prefix += ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]
        access = ["--auth-local=trust", "--auth-host=scram-sha-256", "--username=admin"]
        self._run("initdb", "--no-sync", "--encoding=UTF8", "--no-locale", *access, "data")
        self.start()
        self.add_user(USER, PASSWORD)

    def start(self):
        options = ["-D", "data", "-F", "-h", "127.0.0.1", "-p", str(self.port), "-k", self._folder]
        self._process = subprocess.Popen(
            self._command("postgres", *options), cwd=self._folder, stderr=subprocess.DEVNULL
        )
        probe = self._command("pg_isready", "-q", *self._as_admin)
        wait_until(lambda: subprocess.run(probe, cwd=self._folder).returncode == 0)

    def stop(self):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)

    def add_user(self, name, password):
        self.sql(f"""CREATE USER "{name}" SUPERUSER PASSWORD $text${password}$text$""")

    def new_database(self):
        """Returns its URL."""
        name = f"db{uuid.uuid4().hex[:8]}"
        self.sql(f"CREATE DATABASE {name}")
        return f"postgresql://{USER}:{quote(PASSWORD)}@127.0.0.1:{self.port}/{name}"

    def sql(self, statement, url="postgres"):
        return self._run("psql", *self._as_admin, "-Atc", statement, url.rpartition("/")[2])

    def dump(self, url):
        return self._run("pg_dump", *self._as_admin, url.rpartition("/")[2])

    @property
    def _as_admin(self):
        return ["-h", self._folder, "-p", str(self.port), "-U", "admin"]

    def _command(self, program, *arguments):
        return [*self._prefix, Path(_INITDB).with_name(program), *arguments]

    def _run(self, *command):
        return subprocess.check_output(self._command(*command), cwd=self._folder, text=True)
