import os
import shutil
import signal
import tempfile
from pathlib import Path

import pytest

from tests.sweep.jobs import Job
from tests.sweep.machines import Network
from tests.sweep.postgres import Postgres


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def away_from_the_users_stores(monkeypatch):
    for name in list(os.environ):
        if name.startswith(("MLFLOW_TRACKING_", "MLFLOW_EXPERIMENT_", "MLFLOW_ARTIFACTS_", "PG")):
            monkeypatch.delenv(name)


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell starts background jobs with SIGINT ignored, and our commands would inherit that."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def temp_folder():
    """What jobs get for /tmp. Ray's sockets need a shorter path than pytest's."""
    folder = Path(tempfile.mkdtemp(prefix="t", dir="/tmp"))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def start(temp_folder):
    """Starts a Job, and sees that none of its processes outlives the test."""
    jobs = []
    # At Ray's own niceness, workers would starve on a loaded machine.
    usual = {"TMPDIR": temp_folder, "RAY_worker_niceness": 0}

    def start_job(*command, **options):
        jobs.append(Job(*command, **usual | options))
        return jobs[-1]

    yield start_job
    for job in jobs:
        job.kill_all()


@pytest.fixture
def network():
    network = Network()
    yield network
    network.close()


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.close()
