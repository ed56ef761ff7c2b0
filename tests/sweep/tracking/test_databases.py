"""Logging straight to a database."""

import math
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from sweep.cli import main
from sweep.tracking.entries import Entry
from sweep.tracking.location import resolved
from sweep.tracking.store import Store
from tests.sweep.postgres import PASSWORD, free_port
from tests.sweep.support import mlflow_client, mlflow_runs, run

EDD = ["tracking=mlflow", "method=edd", "problem.n=8"]
CELL = Entry(
    "cell",
    "it's \udcff “odd”",
    params={"a.b": [1, None], "k[0]": "x" * 7000},
    tags={"note": "'); DROP TABLE runs; --"},
    metrics={"mado": 0.1 + 0.2, "count": 3, "unknown": math.nan, "tiny": 5e-324},
    curves={"best": [3.0, math.inf, 1 / 3, *range(1200)]},
    write_artifacts=lambda folder: (folder / "a.txt").write_text("a"),
    children=[Entry("run", "run 1", status="FAILED")],
)


def test_a_repeat_after_a_kill_drops_a_twin_and_brings_an_odd_run_up_to_date():
    uri, parent = resolved("sqlite:///mlflow.db"), Entry("parent", "sweep", status="RUNNING")
    Store(uri, "story", "folder", parent, print).log_child(CELL)
    client = mlflow_client()
    (cell,) = [each for each in mlflow_runs(uri, "story") if each.data.params]
    assert cell.data.tags["note"] == CELL.tags["note"]
    assert cell.data.metrics == {"mado": 0.1 + 0.2, "count": 3, "tiny": 5e-324, "best": 1199}
    client.create_run(cell.info.experiment_id, tags={**cell.data.tags, "mlflow.runName": "twin"})

    store = Store(uri, "story", "folder", parent, print)
    store.log_child(replace(CELL, name="renamed", metrics={"mado": 0.25}, params={"new": 1}))
    store.log_parent(replace(parent, status="FINISHED"))
    runs = {each.info.run_name: each for each in mlflow_runs(uri, "story")}
    statuses = {name: each.info.status for name, each in runs.items()}
    assert statuses == {"sweep": "FINISHED", "renamed": "FINISHED", "run 1": "FAILED"}
    assert runs["renamed"].data.metrics["mado"] == 0.25
    assert runs["renamed"].data.params.keys() == {"a.b", "k_0_", "new"}
    assert len(client.get_metric_history(cell.info.run_id, "best")) == 1202
    assert [file.path for file in client.list_artifacts(cell.info.run_id)] == ["a.txt"]


def test_a_twin_made_in_mid_upload_is_dropped_and_another_folders_run_is_not():
    uri, parent = resolved("sqlite:///mlflow.db"), Entry("parent", "sweep", status="RUNNING")
    store = Store(uri, "story", "folder", parent, print)
    (ours,) = mlflow_runs(uri, "story")
    Store(uri, "story", "another folder", parent, print)
    before = {each.info.run_id for each in mlflow_runs(uri, "story")}
    mlflow_client().create_run(ours.info.experiment_id, tags=ours.data.tags)
    store.drop_duplicates()
    assert {each.info.run_id for each in mlflow_runs(uri, "story")} == before


def test_a_store_that_was_deleted_is_made_anew_by_the_same_process():
    Path(".mlflow.db.part-of-a-killed-command").touch()
    assert run(*EDD) == 0
    Path("mlflow.db").unlink()
    assert run(*EDD) == 0
    assert [each.info.status for each in mlflow_runs()] == ["FINISHED"] * 2
    with closing(sqlite3.connect("mlflow.db")) as database:
        assert database.execute("SELECT count(*) FROM runs").fetchone() == (2,)
    left = {path.name for path in Path().iterdir()} - {".mlflow.db.lock"}
    assert left == {"out", "mlflow.db", "mlartifacts"}


def test_an_experiment_of_a_server_gets_its_files_where_the_server_will_look(make_server, capsys):
    server = make_server("mlflow.db").start()
    mlflow_client(server.uri).create_experiment("tardy-sweep")
    assert run(*EDD) == 0
    assert capsys.readouterr().err.count("through a server, such as `tardy ui`") == 1
    runs = mlflow_runs(server.uri)
    assert len(runs) == 2
    assert all(mlflow_client(server.uri).list_artifacts(each.info.run_id) for each in runs)


def test_an_experiment_whose_folder_cannot_be_written_gets_a_successor(capsys):
    Path("file").touch()
    mlflow_client().create_experiment("tardy-sweep", Path("file/folder").absolute().as_uri())
    assert run(*EDD) == 0
    assert "The runs go to 'tardy-sweep-new'" in capsys.readouterr().err
    assert len(mlflow_runs(experiment="tardy-sweep-new")) == 2
    assert list(Path("mlartifacts").rglob("summary.csv"))


def test_postgresql_takes_the_runs_and_says_where_the_files_are(postgres, capsys, monkeypatch):
    url = postgres.new_database()
    monkeypatch.setenv("MLFLOW_ARTIFACTS_DESTINATION", "shared")
    assert run(*EDD, f"tracking.uri={url.replace('postgresql', 'postgres')}") == 0
    assert f"this machine's {Path('shared').absolute()}" in capsys.readouterr().err
    runs = mlflow_runs(url)
    assert [each.info.status for each in runs] == ["FINISHED"] * 2
    assert all(mlflow_client(url).list_artifacts(each.info.run_id) for each in runs)
    assert {path.name for path in Path().iterdir()} == {"out", "shared"}


def test_a_database_that_cannot_be_used_is_tried_briefly_and_named(postgres, capsys, monkeypatch):
    from mlflow.store.db import utils

    monkeypatch.setattr(utils, "create_sqlalchemy_engine_with_retry", pytest.fail)
    monkeypatch.setenv("HOME", str(Path.cwd()))
    url, optuna = postgres.new_database(), postgres.new_database()
    postgres.sql("CREATE TABLE studies ()", optuna)
    for wrong, cause in [
        (url.replace(PASSWORD, "other"), "password authentication failed"),
        (url.replace(str(postgres.port), str(free_port())), "Connection refused"),
        (url.replace(PASSWORD, "***"), "set PGPASSWORD"),
        (optuna, "database of Optuna"),
    ]:
        assert run(*EDD, f"tracking.uri={wrong}") == 0
        assert cause in capsys.readouterr().err
        assert main(["ui", "--uri", wrong, "--port=0"]) == 2
        assert cause in capsys.readouterr().err


def test_a_missing_driver_names_the_extra(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.setitem(sys.modules, "psycopg2", None)
    assert run(*EDD, f"tracking.uri=postgresql://me@127.0.0.1:{free_port()}/db") == 0
    assert "tardy-sweep[postgres]" in capsys.readouterr().err
