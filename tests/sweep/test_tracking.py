import signal
import socket
from pathlib import Path

import pytest

from gp.programs.storage import load_program
from sweep.cli import main
from sweep.tracking.client import connect
from sweep.tracking.location import DEFAULT_URI, resolved
from tests.sweep.support import SMALL_GP, TARDY, UNTRACKED, mlflow_client, mlflow_runs, run, table

SWEEP = ["-m", "tracking=mlflow", "problem.n=8", *SMALL_GP, "runs=2"]


def by_name():
    runs = mlflow_runs()
    named = {each.info.run_name: each for each in runs}
    assert len(named) == len(runs)
    return named


def test_a_sweep_is_a_parent_with_a_complete_child_per_cell_however_often_it_is_repeated():
    assert run(*SWEEP, "gp.elitism=0,1") == run(*SWEEP, "gp.elitism=0,1") == 0
    runs, client = by_name(), mlflow_client()
    assert set(runs) == {"formula-setvar3", "formula elitism=0", "formula elitism=1"}
    assert {each.info.status for each in runs.values()} == {"FINISHED"}

    child = runs["formula elitism=1"]
    assert child.data.tags["mlflow.parentRunId"] == runs["formula-setvar3"].info.run_id
    assert child.data.params["gp.elitism"] == "1"
    assert child.data.metrics["test_mado"] == pytest.approx(float(table("summary")[-1]["mado"]))
    best = runs[runs["formula-setvar3"].data.tags["best_cell"]].data.metrics
    assert runs["formula-setvar3"].data.metrics["test_mado"] == best["test_mado"]
    curve = client.get_metric_history(child.info.run_id, "best_so_far")
    assert sorted(point.step for point in curve) == [0, 1, 2, 3]
    artifacts = Path(client.download_artifacts(child.info.run_id, ""))
    logged = {load_program(str(path)).text for path in (artifacts / "programs").iterdir()}
    assert logged == {row["program"] for row in table("runs")[2:]}
    assert len(table("history", artifacts)) == 2 * 4

    run(*SWEEP, "gp.elitism=0,1,2", "tracking.detail=run")
    widened = by_name()
    assert len(widened) == 1 + 3 + 3 * 2
    assert widened["formula elitism=1 run 2"].data.tags["mlflow.parentRunId"] == child.info.run_id

    client.delete_experiment(child.info.experiment_id)
    run(*SWEEP)
    assert len(mlflow_runs(experiment="tardy-sweep-new")) == 2


def test_figures_follow_when_a_wider_sweep_finds_better_values():
    sweep = ["-m", "tracking=mlflow", "name=rules", "problem.n=20", "optimum.time_limit=0"]
    run(*sweep, "method=mdd")
    before = by_name()["mdd"].data.metrics["test_mado"]
    run(*sweep, "method=mdd,exact")
    runs, mado = by_name(), float(table("summary")[0]["mado"])
    assert runs["mdd"].data.metrics["test_mado"] == pytest.approx(mado) != before
    assert runs["rules"].data.tags["best_cell"] == "exact"
    assert (runs["rules"].data.metrics["cells"], runs["rules"].data.metrics["test_mado"]) == (2, 0)


def test_a_run_that_a_server_created_twice_is_kept_once():
    run("tracking=mlflow", "method=edd", "problem.n=8")
    cell = by_name()["edd"]
    mlflow_client().create_run(cell.info.experiment_id, tags=cell.data.tags)
    run("tracking=mlflow", "method=edd", "problem.n=8")
    assert by_name()["edd"].info.run_id == cell.info.run_id


def test_two_commands_can_share_a_new_store_in_an_oddly_named_folder(start, monkeypatch):
    Path("50%25 done?").mkdir()
    monkeypatch.chdir("50%25 done?")
    sweep = [TARDY, "run", "-m", "executor=inline", "report=false", "method=edd", "problem.n=8"]
    jobs = [start(*sweep, "seed=range(10)", f"out={out}") for out in "ab"]
    for job in jobs:
        assert job.status() == 0
        assert "warning" not in job.output
    runs = mlflow_runs(resolved(DEFAULT_URI))
    assert [each.info.status for each in runs] == ["FINISHED"] * 2 * (1 + 10)


def start_server(start, port):
    server = start(
        Path(TARDY).with_name("mlflow"),
        *["server", "--host=127.0.0.1", f"--port={port}", "--workers=1"],
        "--backend-store-uri=sqlite:///server.db",
        MLFLOW_DISABLE_TELEMETRY="true",
        MLFLOW_MODEL_CATALOG_URI="",
        MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
    )
    server.until_it_says("Application startup complete")
    return server


def test_a_server_that_is_down_dies_or_hangs_costs_no_result(start, capsys, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    uri = f"http://127.0.0.1:{port}"
    sweep = [*SWEEP, "seed=range(12)", f"tracking.uri={uri}"]
    assert run(*sweep) == 0
    assert "Connection refused" in capsys.readouterr().err
    whole = table("summary")

    connect(resolved("sqlite:///server.db"))  # spares the server its migrations
    server = start_server(start, port)
    job = start(TARDY, "run", *UNTRACKED, *sweep, "out=out", MLFLOW_HTTP_REQUEST_TIMEOUT=120)
    server.until(lambda: server.output.count("runs/create") > 3)
    server.kill_all()
    assert job.status() == 0
    assert "warning: cannot log" in job.output and "Repeat the command" in job.output

    server = start_server(start, port)
    server.signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "1")
        assert run(*sweep, out="hung") == 0
    assert "timed out" in capsys.readouterr().err
    assert table("summary", "hung") == whole
    server.signal(signal.SIGCONT)

    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_TIMEOUT", "120")
    assert run(*sweep) == 0
    assert "warning" not in capsys.readouterr().err
    runs, client = mlflow_runs(uri), mlflow_client(uri)
    assert [each.info.status for each in runs] == ["FINISHED"] * (1 + 12)
    for each in runs:
        assert client.list_artifacts(each.info.run_id)
    assert main(["ui", f"tracking.uri={uri}"]) == 0
    assert capsys.readouterr().out.startswith(f"{uri}/#/experiments/1/runs?")
