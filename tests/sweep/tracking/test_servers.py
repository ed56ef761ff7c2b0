"""Logging through an MLflow server, whatever state it is in."""

import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import requests

from sweep.cli import main
from tests.sweep.machines import needs_namespaces
from tests.sweep.support import SMALL_GP, TARDY, UNTRACKED, mlflow_client, mlflow_runs, run, table
from tests.sweep.tracking.servers import gate, hiding

SWEEP = ["-m", "tracking=mlflow", "problem.n=8", *SMALL_GP, "runs=2"]


def assert_whole(uri, cells, experiment="tardy-sweep"):
    """Each run has ended, and the server gives a browser its main file."""
    runs = mlflow_runs(uri, experiment)
    assert [each.info.status for each in runs] == ["FINISHED"] * (1 + cells)
    for each in runs:
        file = "runs.csv" if "mlflow.parentRunId" in each.data.tags else "summary.csv"
        answer = requests.get(f"{uri}/get-artifact", {"run_id": each.info.run_id, "path": file})
        assert answer.text.startswith("cell,method,")


def pin_to_a_folder(database, folder):
    """As tardy-sweep 0.1 made its experiments."""
    mlflow_client(f"sqlite:///{database}").create_experiment("old", folder.absolute().as_uri())


def test_a_server_that_is_down_dies_or_hangs_costs_no_result(
    make_server, start, capsys, monkeypatch
):
    server = make_server()
    sweep = [*SWEEP, "seed=range(12)", f"tracking.uri={server.uri}"]
    assert run(*sweep) == 0
    assert "Connection refused" in capsys.readouterr().err
    whole = table("summary")

    before = server.start().requests("runs/create")
    job = start(TARDY, "run", *UNTRACKED, *sweep, "out=out")
    job.until(lambda: server.requests("runs/create") > before + 3)
    server.kill()
    assert job.status() == 0
    assert "warning: cannot log" in job.output and "Repeat the command" in job.output

    server.start().signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1")
        assert run(*sweep, out="hung") == 0
    assert "timed out" in capsys.readouterr().err
    assert table("summary", "hung") == whole
    server.signal(signal.SIGCONT)

    assert run(*sweep) == 0
    assert "warning" not in capsys.readouterr().err
    assert_whole(server.uri, 12)
    assert main(["ui", f"tracking.uri={server.uri}"]) == 0
    assert capsys.readouterr().out.startswith(f"{server.uri}/#/experiments/1/runs?")


def test_ctrl_c_stops_an_upload_and_a_repeat_completes_it(make_server, start):
    server = make_server().start()
    sweep = [*SWEEP, "seed=range(12)", f"tracking.uri={server.uri}"]
    before = server.requests("runs/create")
    job = start(TARDY, "run", *UNTRACKED, *sweep, "out=out")
    job.until(lambda: server.requests("runs/create") > before + 2)
    job.signal(signal.SIGINT)
    assert job.status() == 130
    assert "To resume" in job.output and "Traceback" not in job.output
    assert len(mlflow_runs(server.uri)) < 1 + 12
    run(*sweep)
    assert_whole(server.uri, 12)


@pytest.mark.parametrize(("status", "every"), [(429, 3), (502, 11)])
def test_a_server_that_refuses_now_and_then_gets_every_run_once(status, every, make_server, capsys):
    server = make_server().start()
    with gate(server.port, every=every, status=status) as address:
        assert run(*SWEEP, "seed=range(8)", f"tracking.uri=http://{address}") == 0
    assert "MLflow" not in capsys.readouterr().err.replace("Logging to MLflow", "")
    assert_whole(server.uri, 8)


def test_a_login_is_sent_with_each_file_and_found_again_for_a_config_yaml(
    make_server, capsys, monkeypatch
):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    server = make_server().start()
    with gate(server.port, login="me:p@ss w") as address:
        run(*SWEEP, f"tracking.uri=http://me:wrong@{address}")
        assert "401" in capsys.readouterr().err
        run(*SWEEP, f"tracking.uri='http://me:p@ss w@{address}'")
        assert_whole(server.uri, 1)

        assert main(["run", "out/config.yaml"]) == 0
        assert "set MLFLOW_TRACKING_PASSWORD" in capsys.readouterr().err
        monkeypatch.setenv("MLFLOW_TRACKING_PASSWORD", "p@ss w")
        assert main(["run", "out/config.yaml", "tracking.experiment=again"]) == 0
        assert_whole(server.uri, 1, "again")


def test_a_file_and_its_server_take_turns_at_one_experiment(make_server):
    server, file = make_server("mlflow.db").start(), "tracking.uri=sqlite:///mlflow.db"
    for name, ways in ("a", [file, None]), ("b", [None, file]):
        for way in ways:
            run(*SWEEP, way or f"tracking.uri={server.uri}", f"tracking.experiment={name}", out="x")
            assert_whole(server.uri, 1, name)
            for each in mlflow_runs(server.uri, name):
                mlflow_client(server.uri).delete_run(each.info.run_id)
            shutil.rmtree("x")


@needs_namespaces
def test_files_reach_a_server_from_a_machine_that_lacks_its_folder(make_server, start):
    """Where they cannot, the runs go to a new experiment that takes them."""
    server = make_server().start()
    database = Path("server/mlflow.db").absolute()
    pin_to_a_folder(database, Path("server/mlartifacts"))
    command = [TARDY, "run", *UNTRACKED, *SWEEP, f"tracking.uri={server.uri}"]
    command = hiding("server", *command, "tracking.experiment=old")

    job = start(*command, "out=a")
    assert job.status() == 0 and "note:" not in job.output and "warning" not in job.output
    assert_whole(server.uri, 1, "old")

    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE experiments SET artifact_location = ?", [f"{database}-files"])
        connection.execute("DELETE FROM tags WHERE key = 'tardy.probe'")
    job = start(*command, "out=b")
    assert job.status() == 0 and "The runs go to 'old-new'" in job.output
    assert_whole(server.uri, 1, "old-new")


@needs_namespaces
def test_a_server_that_takes_no_files_is_named_and_gets_them_once_it_can(make_server, start):
    server = make_server(serves_artifacts=False).start()
    sweep = [*SWEEP, f"tracking.uri={server.uri}"]
    job = start(*hiding("server", TARDY, "run", *UNTRACKED, *sweep, "out=out"))
    assert job.status() == 0
    assert job.output.count("--serve-artifacts") == 1
    run(*sweep)  # this process shares the folder
    assert_whole(server.uri, 1)


def test_a_limit_on_uploads_keeps_out_only_the_large_files_until_it_is_lifted(make_server, capsys):
    server = make_server().start()
    sweep = [*SWEEP, "seed=range(5)", "problem.test_replications=300", "optimum.time_limit=0"]
    with gate(server.port, most_bytes=50_000) as address:
        assert run(*sweep, f"tracking.uri=http://{address}") == 0
    assert capsys.readouterr().err.count("not all the files") == 1
    assert_whole(server.uri, 5)
    runs, client = mlflow_runs(server.uri), mlflow_client(server.uri)
    assert all("test_value" in each.data.metrics for each in runs)

    def cells_with_results():
        files = (file.path for each in runs for file in client.list_artifacts(each.info.run_id))
        return list(files).count("results.csv")

    assert cells_with_results() == 0
    assert run(*sweep, f"tracking.uri={server.uri}") == 0
    assert cells_with_results() == 5


def test_a_user_who_may_not_enter_the_experiment_is_told_which_key_to_give(make_server, capsys):
    with gate(make_server().start().port, every=1, status=403) as address:
        assert run(*SWEEP, f"tracking.uri=http://{address}") == 0
    assert "Give tracking.experiment a name of your own" in capsys.readouterr().err
