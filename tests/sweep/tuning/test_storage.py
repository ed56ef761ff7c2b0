"""Studies in databases, which several commands may share."""

import signal
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import optuna
import pytest
import requests
from optuna.trial import TrialState

from sweep.cli import main
from sweep.config.request import Request
from sweep.tuning.plan import make_tuning_plan
from sweep.tuning.study import open_study
from tests.sweep.postgres import PASSWORD, free_port
from tests.sweep.support import TARDY, UNTRACKED, mlflow_runs, run, table

TINY = [*UNTRACKED, "problem=setvar3", "problem.n=8", "problem.T=0.6", "problem.R=[0.2,0.6,1.0]"]
TINY += ["tune.budget=400", "tune.seeds=2", "tune.final_seeds=2", "tune.trials=2"]


def tune(*overrides, out="out"):
    return main(["tune", *TINY, f"out={out}", *overrides])


def opened(url):
    return open_study(make_tuning_plan(Request.of([*TINY, f"tune.storage={url}"])), Path())


def stored_trials(url):
    return optuna.load_study(study_name=None, storage=url).trials


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request):
    if request.param == "sqlite":
        return "sqlite:///studies.db"
    return request.getfixturevalue("postgres").new_database()


def test_a_trial_is_its_commands_own_until_that_command_is_gone(url):
    with opened(url) as second:
        with opened(url) as first:
            taken = [first.claim(3), second.claim(3), first.claim(3)]
            assert [trial.number for trial in taken] == [0, 1, 2]
            assert second.claim(3) is None
            assert second.backlog(3) == (0, 2)
            assert second.backlog(1) == (0, 1)
            first.tell(taken[0]._replace(state="complete", scores=[1.0]))
        assert second.backlog(3) == (1, 0)
        assert second.claim(3) == taken[2]
        assert second.claim(3) is None


def test_commands_share_the_trials_and_finish_those_of_one_that_was_killed(url, start):
    command = [TARDY, "tune", *TINY, f"tune.storage={url}", "tune.trials=12"]
    with opened(url) as slow:
        held = slow.claim(12)
        jobs = {out: start(*command, f"out={out}") for out in "ab"}
        for job in jobs.values():
            job.until_it_says(r"Waiting for \d trials? that other")
        jobs["a"].until(lambda: len(slow.finished()) == 11)
        assert stored_trials(url)[held.number].state == TrialState.RUNNING
    assert [job.status() for job in jobs.values()] == [0, 0]
    assert table("trials", "a") == table("trials", "b")
    assert [int(row["trial"]) for row in table("trials", "a")] == list(range(12))
    assert Path("a/best.yaml").read_text() == Path("b/best.yaml").read_text()
    # No run of a trial was made twice.
    runs = sum(Path(out, "journal.jsonl").read_text().count('"history"') for out in "ab")
    finals = 2 * len(table("runs", "a"))
    assert runs - finals == sum(int(row["seeds"]) for row in table("trials", "a"))


def test_a_database_that_goes_away_stops_the_study_and_loses_no_trial(postgres, start):
    url = postgres.new_database()
    job = start(TARDY, "tune", *TINY, f"tune.storage={url}", "tune.trials=5000", "out=out")
    job.until_it_says("Running")
    job.until(lambda: len(stored_trials(url)) > 2)
    job.signal(signal.SIGSTOP)
    postgres.stop()
    job.signal(signal.SIGCONT)
    status = job.status()
    postgres.start()
    assert status == 1
    assert "Repeat the command" in job.output and "Traceback" not in job.output
    started = len(stored_trials(url))
    assert tune(f"tune.storage={url}", f"tune.trials={started}") == 0
    assert len(table("trials")) == started


@pytest.mark.parametrize("tracking", ["none", "mlflow"])
def test_optuna_keeps_out_of_the_file_that_mlflow_will_use(tracking, capsys):
    assert tune("tune.storage=sqlite:///./mlflow.db", f"tracking={tracking}") == 2
    assert "database of MLflow" in capsys.readouterr().err
    assert run("method=edd", "problem.n=8", "tracking=mlflow", out="other") == 0
    assert len(mlflow_runs()) == 2


def test_optuna_makes_no_table_in_the_database_of_another_program(postgres, capsys):
    url = postgres.new_database()
    postgres.sql("CREATE TABLE alembic_version AS SELECT 'abc' AS version_num", url)
    assert tune(f"tune.storage={url}") == 2
    assert "database of another program" in capsys.readouterr().err
    assert postgres.sql("SELECT count(*) FROM pg_stat_user_tables", url) == "1\n"

    run("method=edd", "problem.n=8", "tracking=mlflow", "tracking.uri=sqlite:///a.db", out="other")
    assert tune("tune.storage=sqlite:///a.db") == 2
    with closing(sqlite3.connect("a.db")) as database:
        assert not database.execute("SELECT * FROM sqlite_master WHERE name = 'trials'").fetchall()


def test_a_database_that_cannot_be_opened_is_named_with_the_cause(postgres, capsys):
    url = postgres.new_database()
    for wrong, cause in [
        (url.replace(PASSWORD, "other"), "password authentication failed"),
        (url.replace(str(postgres.port), str(free_port())), "Connection refused"),
        (f"{url}x", "does not exist"),
    ]:
        assert tune(f"tune.storage={wrong}") == 2
        assert cause in capsys.readouterr().err


def test_a_config_yaml_takes_its_password_from_the_usual_place(postgres, monkeypatch, capsys):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    assert tune(f"tune.storage={postgres.new_database()}") == 0
    assert main(["tune", "out/config.yaml"]) == 2
    assert "is masked" in capsys.readouterr().err
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    assert main(["tune", "out/config.yaml", "tune.trials=3"]) == 0
    assert "has 2 trials already" in capsys.readouterr().err
    assert not Path("out/earlier").exists()


@pytest.mark.parametrize("in_a_database", [False, True])
def test_optuna_dashboard_opens_a_study(in_a_database, start, request):
    url = request.getfixturevalue("postgres").new_database() if in_a_database else None
    assert tune(f"tune.storage={url or 'null'}", "tune.trials=3") == 0
    port = free_port()
    dashboard = Path(TARDY).with_name("optuna-dashboard")
    job = start(dashboard, url or "out/study.jsonl", f"--port={port}", "--server=wsgiref")
    job.until(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
    api = f"http://127.0.0.1:{port}/api/studies"
    (study,) = requests.get(api).json()["study_summaries"]
    shown = requests.get(f"{api}/{study['study_id']}").json()["trials"]
    assert [trial["values"] for trial in shown] == [
        [pytest.approx(float(row["objective"]))] for row in table("trials")
    ]
    assert "tournament_size" in {each["name"] for each in shown[-1]["params"]}
