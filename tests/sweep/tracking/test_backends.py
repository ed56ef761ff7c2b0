"""Our short cut to a SQLite file against MLflow's own client, and other databases."""

import math
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from sweep.cli import main
from sweep.tracking.backends import sqlite
from sweep.tracking.backends.new_file import create_database
from sweep.tracking.entries import Entry
from sweep.tracking.location import resolved
from sweep.tracking.store import Store
from tests.sweep.postgres import PASSWORD, free_port
from tests.sweep.support import UNTRACKED, mlflow_client, mlflow_runs, run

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


def tell_a_story(uri):
    """A command is killed, and its repeat finds a twin, a new name and another figure."""
    parent = Entry("parent", "sweep", status="RUNNING")
    store = Store(uri, "story", "folder", parent, print)
    store.log_child(CELL)
    store.flush()
    (cell,) = [each for each in mlflow_runs(uri, "story") if each.data.params]
    twin_tags = {**cell.data.tags, "mlflow.runName": "twin"}
    mlflow_client(uri).create_run(cell.info.experiment_id, tags=twin_tags)
    store = Store(uri, "story", "folder", parent, print)
    store.log_child(replace(CELL, name="renamed", metrics={"mado": 0.25}, params={"new": 1}))
    store.log_parent(replace(parent, status="FINISHED", metrics={"cells": 1}))


def rows_of(folder):
    """Every row of every table, without what differs between any two stores."""
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        names = dict(database.execute("SELECT run_uuid, name FROM runs"))
        text = "\n".join(database.iterdump()).replace(str(folder), "")
    text = re.sub("|".join(names), lambda found: names[found[0]], text)
    text = re.sub(r"('tardy.content',)'\w+'", r"\1", text)
    return sorted(re.sub(r"(?<=,)\d{13}(?=[,)])", "TIME", text).splitlines())


def test_the_short_cut_writes_the_rows_that_mlflow_would(monkeypatch):
    ours, theirs = Path("ours").absolute(), Path("theirs").absolute()
    create_database(ours / "mlflow.db")
    assert sqlite.has_known_schema(ours / "mlflow.db"), "check this test, then add the new schema"
    tell_a_story(resolved("sqlite:///ours/mlflow.db"))
    monkeypatch.setattr(sqlite, "KNOWN_SCHEMAS", ())
    tell_a_story(resolved("sqlite:///theirs/mlflow.db"))
    assert rows_of(ours) == rows_of(theirs)
    assert sum('INSERT INTO "metrics"' in row for row in rows_of(ours)) == 1202 + 5
    for folder in ours, theirs:
        assert [file.read_text() for file in folder.glob("mlartifacts/*/artifacts/*")] == ["a"]


def test_a_sweep_logs_to_a_new_file_without_loading_mlflow_or_sqlalchemy():
    create_database(Path("template-exists.db").absolute())
    script = f"""import sys; from sweep.cli import main; main({["run", *UNTRACKED, *EDD]})
sys.exit(any(name in sys.modules for name in ("mlflow", "sqlalchemy")))"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
    assert [each.info.status for each in mlflow_runs()] == ["FINISHED"] * 2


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
