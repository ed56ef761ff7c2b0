import signal
import sqlite3
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from sweep.planning.tasks import SolveTask
from tests.sweep.machines import needs_namespaces
from tests.sweep.support import (
    SMALL_GP,
    TARDY,
    UNTRACKED,
    journal_lines,
    mlflow_client,
    mlflow_runs,
    run,
    table,
    tables_without_timings,
    wait_until,
)

ONE_CLASS = ["method=gpc", "problem.T=0.6", "problem.R=0.4"]
SMALL = [*ONE_CLASS, *SMALL_GP, "problem.n=8"]
# Its one run would take hours, all inside one kernel.
ENDLESS = [*ONE_CLASS, "problem.n=50", "gp.population_size=20000", "gp.generations=100000"]
COMMAND = [TARDY, "run", "out=out", "report=false"]
ON_RAY = "executor.workers=2"  # a short sweep would otherwise do without it
SECONDS_TO_STOP = 30  # generous, for a loaded machine


def runs_in_mlflow():
    if not Path("mlflow.db").exists():
        return Counter()
    with closing(sqlite3.connect("mlflow.db", timeout=60)) as database:
        return Counter(status for (status,) in database.execute("SELECT status FROM runs"))


def stop(job, number, temp_folder):
    job.signal(number)
    assert job.status(SECONDS_TO_STOP) == 130, job.output
    assert "To resume, repeat the command:\n  tardy run" in job.output
    assert "Traceback" not in job.output
    assert not job.processes()
    assert not list(temp_folder.iterdir())


def test_a_sweep_that_is_killed_again_and_again_ends_as_if_it_never_was(start, temp_folder):
    sweep = ["-m", *ONE_CLASS, "problem.n=12", "gp.generations=20", "runs=5", "seed=range(40)"]
    assert run(*sweep, out="whole") == 0

    def kill_when(moment, *overrides):
        job = start(*COMMAND, *sweep, *overrides)
        job.until(lambda: moment(job))
        job.process.kill()
        assert job.status() == -signal.SIGKILL
        wait_until(lambda: not job.processes())

    kill_when(lambda job: len(job.processes()) > 2, ON_RAY)  # while Ray starts
    kill_when(lambda _: journal_lines() > 20, ON_RAY)
    wait_until(lambda: not list(temp_folder.glob("*/session*")), SECONDS_TO_STOP)
    assert journal_lines() < journal_lines("whole")

    assert run(*sweep, "tracking=mlflow") == 0
    assert tables_without_timings("out") == tables_without_timings("whole")
    assert runs_in_mlflow() == {"FINISHED": 1 + 40}
    client, cells = mlflow_client(), [each for each in mlflow_runs() if each.data.params]
    assert len({each.info.run_name for each in cells}) == 40
    for each in cells:
        assert len(client.get_metric_history(each.info.run_id, "best_so_far")) == 21
        assert len(client.get_metric_history(each.info.run_id, "test_mado")) == 1
        assert "history.csv" in {file.path for file in client.list_artifacts(each.info.run_id)}


DYING_DRIVER = """
import os, signal, sys
from sweep.execution.ray import link, messages

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

if sys.argv[1] == "before its order":
    link.Link.send = die
with link.open_link(messages.Start("127.0.0.1", 2)) as relay:
    die(relay.receive())
"""
# The relay's watcher, which ends it when a service dies, now wins any race that it can win.
RESTLESS_THREADS = """
import threading, time

def sleep(seconds, sleep=time.sleep):
    sleep(seconds if threading.current_thread().name.endswith("(listen)") else min(seconds, 0.001))

time.sleep = sleep
"""


@pytest.mark.parametrize("moment", ["before its order", "once Ray runs"])
def test_a_killed_driver_leaves_no_process_and_no_file(moment, start, temp_folder):
    Path("sitecustomize.py").write_text(RESTLESS_THREADS)
    job = start(sys.executable, "-c", DYING_DRIVER, moment, PYTHONPATH=Path.cwd())
    assert job.status() == -signal.SIGKILL, job.output
    wait_until(lambda: not list(temp_folder.iterdir()) and not job.processes(), SECONDS_TO_STOP)


def test_ctrl_c_while_ray_starts_leaves_nothing(start, temp_folder):
    job = start(*COMMAND, *ENDLESS, "tracking=none", ON_RAY)
    job.until(lambda: len(job.processes()) > 3)
    stop(job, signal.SIGINT, temp_folder)


@pytest.mark.parametrize(
    ("executor", "number"), [(ON_RAY, signal.SIGTERM), ("executor=local", signal.SIGINT)]
)
def test_a_signal_stops_a_run_that_is_deep_in_a_kernel(executor, number, start, temp_folder):
    assert run(*SMALL, out="compiled") == 0
    job = start(*COMMAND, *ENDLESS, "tracking=none", executor)
    job.until_it_says("Running")

    def cpu_seconds():
        busy = job.busy_workers() if executor == ON_RAY else job.processes()
        return max((process.cpu_times().user for process in busy), default=0)

    before = job.until(cpu_seconds)
    job.until(lambda: cpu_seconds() > before + 2)
    stop(job, number, temp_folder)


def test_a_failed_task_is_listed_spoils_nothing_else_and_is_retried(monkeypatch, capsys):
    solve = SolveTask.run
    sweep = ["-m", "method=edd,spt", "problem.n=8", "tracking=mlflow"]
    with monkeypatch.context() as patch:
        patch.setattr(
            SolveTask, "run", lambda t, *a: 1 / 0 if t.method.name == "spt" else solve(t, *a)
        )
        assert run(*sweep) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert {(row["cell"], row["cause"]) for row in table("failures")} == {
        ("spt", "ZeroDivisionError: division by zero")
    }
    assert {row["cell"] for row in table("results")} == {"edd"}
    assert runs_in_mlflow() == {"FINISHED": 1, "FAILED": 2}

    assert run(*sweep) == run(*sweep, out="whole") == 0
    assert not Path("out/failures.csv").exists()
    assert tables_without_timings("out") == tables_without_timings("whole")
    assert runs_in_mlflow() == {"FINISHED": 3 + 3}


def test_runs_from_another_version_of_the_algorithms_are_reused_with_a_warning(capsys):
    run(*SMALL)
    journal = Path("out/journal.jsonl")
    journal.write_text(journal.read_text().replace('"kernels":"', '"kernels":"old'))
    before = table("runs")
    assert run(*SMALL) == 0
    assert "another version" in capsys.readouterr().err
    assert table("runs") == before


@needs_namespaces
def test_a_full_disk_is_named_and_the_folder_resumes(start):
    sweep = [*SMALL, "runs=400"]
    assert run(*sweep, out="whole") == 0
    Path("disk").mkdir()
    script = 'mount -t tmpfs -o size=64k none disk; "$@"; status=$?; cp -r disk/out .; exit $status'
    command = [TARDY, "run", *UNTRACKED, *sweep, "out=disk/out"]
    job = start("unshare", "--mount", "sh", "-c", script, "sh", *command)
    assert job.status() == 1
    assert "the disk is full" in job.output and "Traceback" not in job.output
    assert 10 < journal_lines() < 400
    assert run(*sweep) == 0
    assert tables_without_timings("out") == tables_without_timings("whole")
