"""A database that another version of MLflow made is never migrated."""

import subprocess
from pathlib import Path

import pytest
import sqlalchemy

from sweep.cli import main
from sweep.common.databases import plain_engine
from tests.sweep.support import UNTRACKED, mlflow_runs, run, table
from tests.sweep.tracking.servers import MLFLOW, QUIET

OF_MLFLOW_2 = "867495a8f9d4"
EDD = ["tracking=mlflow", "method=edd", "problem.n=8"]
STUDY = ["method=formula", "problem=setvar3", "problem.n=6", "tune.trials=2", "tune.budget=400"]


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request):
    if request.param == "sqlite":
        return f"sqlite:///{Path('mlflow.db').absolute()}"
    url = request.getfixturevalue("postgres").new_database()
    return url.replace("postgresql:", "postgresql+psycopg:")


def make_tables(url, revision=None):
    """As MLflow does, but its migrations stop at this revision."""
    from alembic import command

    import sweep.tracking.client  # noqa: F401 (it switches telemetry off)

    # isort: split
    from mlflow.store.db.utils import _get_alembic_config
    from mlflow.store.tracking.dbmodels.initial_models import Base

    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    Base.metadata.create_all(engine)
    if revision:
        config = _get_alembic_config(url)
        with engine.begin() as config.attributes["connection"]:
            command.upgrade(config, revision)


def execute(url, statement):
    with plain_engine(url).connect() as connection:
        connection.exec_driver_sql(statement)


def contents(url):
    tables = sqlalchemy.MetaData()
    with plain_engine(url).connect() as connection:
        tables.reflect(connection)
        return {
            name: (each.columns.keys(), connection.execute(each.select()).all())
            for name, each in tables.tables.items()
        }


def test_an_older_database_is_left_as_it_is_and_takes_the_runs_once_upgraded(
    url, capsys, monkeypatch
):
    make_tables(url, OF_MLFLOW_2)
    before, store = contents(url), f"tracking.uri={url}"
    commands = [
        (["run", *UNTRACKED, *EDD, store, "out=out"], 0),
        (["run", *UNTRACKED, *EDD, store, "out=out"], 0),  # this one has only to upload
        (["tune", *UNTRACKED, *STUDY, "tune.final_seeds=2", "tracking=mlflow", store], 0),
        (["ui", store, "--port=0"], 2),
    ]
    for command, status in commands:
        assert main(command) == status
        said = capsys.readouterr().err
        assert "an MLflow older than" in said and "the older one cannot open it." in said
        assert contents(url) == before

    results = table("runs")
    for name, value in QUIET.items():
        monkeypatch.setenv(name, value)
    subprocess.run([MLFLOW, "db", "upgrade", url], check=True, capture_output=True)
    assert run(*EDD, store) == 0
    assert [each.info.status for each in mlflow_runs(url)] == ["FINISHED"] * 2
    assert table("runs") == results


def test_a_newer_database_is_left_as_it_is(url, capsys):
    make_tables(url, OF_MLFLOW_2)
    execute(url, "UPDATE alembic_version SET version_num = 'from-the-future'")
    before = contents(url)
    assert run(*EDD, f"tracking.uri={url}") == 0
    assert "an MLflow newer than" in capsys.readouterr().err
    assert contents(url) == before


def test_tables_without_a_revision_are_completed_only_if_nobody_has_used_them(url, capsys):
    make_tables(url)
    execute(url, "INSERT INTO experiments VALUES (0, 'Default', 'mlruns', 'active')")
    assert run(*EDD, f"tracking.uri={url}") == 0
    assert "an MLflow older than" in capsys.readouterr().err
    execute(url, "DELETE FROM experiments")
    assert run(*EDD, f"tracking.uri={url}") == 0
    assert len(mlflow_runs(url)) == 2
