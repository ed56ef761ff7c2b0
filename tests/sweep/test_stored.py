"""stored/ holds what each release wrote. Add to it, and never rewrite it.

Databases are kept as SQL, in which {folder} stands for the folder that holds them.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from sweep import api
from sweep.cli import main
from tests.sweep.support import UNTRACKED, mlflow_client, mlflow_runs, run, table

V1 = Path(__file__).with_name("stored") / "v1"
(DEFAULT_FOLDER,) = (f"results/{path.name}" for path in (V1 / "results").iterdir())
SEEDED = dict(line.split(" ", 1) for line in (V1 / "seeded/commands.txt").read_text().splitlines())
# A later `evolved` may name a better rule, and a proof may find another of several optimal orders.
MAY_IMPROVE, MAY_WORK_OTHERWISE = {"evolved"}, {"exact", "auto"}


@pytest.fixture(autouse=True)
def a_users_folder():
    shutil.copytree(V1, ".", dirs_exist_ok=True)
    Path("stores/mlartifacts").rename("mlartifacts")
    for dump in Path("stores").glob("*.sql"):
        with closing(sqlite3.connect(f"{dump.stem}.db")) as database:
            database.execute("PRAGMA synchronous = OFF")
            database.executescript(dump.read_text("utf-8").replace("{folder}", str(Path.cwd())))


def assert_reopened_whole(folder, capsys):
    assert "Running" not in capsys.readouterr().err
    # The timings are compared too, so a run that was computed again shows.
    for file in (V1 / folder).glob("*.csv"):
        old, new = table(file.stem, file.parent), table(file.stem, folder)
        assert [{column: row[column] for column in old[0]} for row in new] == old
    assert not Path(folder, "earlier").exists()


@pytest.mark.parametrize("folder", ["sweep", "files", "own", DEFAULT_FOLDER])
def test_a_stored_sweep_reopens_with_nothing_computed_again(folder, capsys):
    assert main(["run", f"{folder}/config.yaml"]) == 0
    assert_reopened_whole(folder, capsys)
    assert [f"results/{path.name}" for path in Path("results").iterdir()] == [DEFAULT_FOLDER]


@pytest.mark.parametrize("folder", ["sweep", "files", DEFAULT_FOLDER])
def test_the_command_that_made_a_folder_still_resumes_it(folder, capsys):
    command = Path(folder, "config.yaml").read_text().split("command: tardy")[1].split("axes:")[0]
    assert main(command.split()) == 0
    assert_reopened_whole(folder, capsys)


def test_a_users_own_config_file_means_what_it_did(capsys):
    assert main(["run", "own.yaml", *UNTRACKED, "out=own"]) == 0
    assert_reopened_whole("own", capsys)


def test_a_stored_study_reopens_with_its_trials(capsys):
    assert main(["tune", "study/config.yaml"]) == 0
    assert_reopened_whole("study", capsys)
    assert main(["run", "study/best.yaml", "--cfg"]) == 0


@pytest.mark.parametrize(("command", "folder"), [("run", "tracked"), ("tune", "tracked-study")])
def test_stored_mlflow_runs_stay_whole_and_gain_no_twins(command, folder, capsys):
    before = {each.info.run_id: each.data for each in mlflow_runs()}
    assert main([command, f"{folder}/config.yaml"]) == 0
    assert_reopened_whole(folder, capsys)
    after = {each.info.run_id: each for each in mlflow_runs()}
    assert after.keys() == before.keys()
    for run_id, old in before.items():
        assert after[run_id].info.status == "FINISHED"
        assert old.params.items() <= after[run_id].data.params.items()
        assert old.metrics.items() <= after[run_id].data.metrics.items()
        assert mlflow_client().list_artifacts(run_id)


@pytest.mark.parametrize("folder", ["study", "tracked-study"])
def test_a_stored_study_can_be_extended(folder):
    assert main(["tune", f"{folder}/config.yaml", "tune.trials=3", "tracking=none"]) == 0
    trials = table("trials", folder)
    assert len(trials) == 3
    assert trials[:2] == table("trials", V1 / folder)


def test_stored_programs_load_as_the_text_that_their_runs_recorded():
    runs = [row for row in table("runs", "sweep") if row["program_file"]]
    assert {row["method"] for row in runs} >= {"policy", "formula", "dynamic"}
    for row in runs:
        assert api.load_rule(Path("sweep", row["program_file"])).text == row["program"]


@pytest.mark.parametrize("name", SEEDED)
def test_seeded_runs_give_the_results_of_the_release(name):
    assert run(*SEEDED[name].split()) == 0
    for file, may_differ in ("results", MAY_IMPROVE), ("runs", MAY_IMPROVE | MAY_WORK_OTHERWISE):
        old, new = table(file, V1 / "seeded" / name), table(file)
        columns = [column for column in old[0] if column != "seconds"]
        old, new = (
            [[row[column] for column in columns] for row in rows if row["method"] not in may_differ]
            for rows in (old, new)
        )
        assert new == old


def test_solve_prints_the_json_of_the_release(capsys):
    lines = Path("solve.jsonl").read_text().splitlines()
    for method, line in zip(["auto", "mdd", "evolved", "sa", "formula"], lines, strict=True):
        assert main(["solve", "jobs.csv", "--method", method, "--json"]) == 0
        old, new = json.loads(line), json.loads(capsys.readouterr().out)
        assert old.keys() <= new.keys()
        varying = {"seconds"} | ({"sequence"} if method in MAY_WORK_OTHERWISE else set())
        for key in old.keys() - varying if method not in MAY_IMPROVE else ():
            assert new[key] == old[key]
