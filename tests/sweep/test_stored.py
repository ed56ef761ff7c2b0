"""stored/ holds what each release wrote. Add to it, and never rewrite it.

v1 is of release 0.1, and v2 of 0.2. Databases are kept as SQL. There and in a config.yaml,
{folder} stands for the working directory.
"""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.version import Version

from sweep import api
from sweep.cli import main
from sweep.results.tables import tidy
from tests.sweep.support import mlflow_client, mlflow_runs, run, table

V1, V2 = (Path(__file__).with_name("stored") / name for name in ("v1", "v2"))
SWEEPS = {
    V1: ["sweep", "files", "own", "results/evolved-rule-auto-setvar3-afa8cb"],
    V2: [
        *("single", "parallel", "job_shop", "active", "streams", "files", "own"),
        "results/evolved-wmdd-setvar3-1c8f89",
    ],
}
SEEDED = dict(line.split(" ", 1) for line in (V1 / "seeded/commands.txt").read_text().splitlines())
# A later `evolved` may name a better rule, and a proof may find another of several optimal orders.
MAY_IMPROVE, MAY_WORK_OTHERWISE = {"evolved"}, {"exact", "auto"}

each_sweep = pytest.mark.parametrize(
    ("release", "folder"),
    [
        pytest.param(release, folder, id=f"{release.name}-{folder}")
        for release, folders in SWEEPS.items()
        for folder in folders
    ],
    indirect=["release"],
)


def only(release):
    return pytest.mark.parametrize("release", [release], ids=[release.name], indirect=True)


@pytest.fixture(params=[V1, V2], ids=["v1", "v2"])
def release(request):
    """Fills the working directory with what that release left there."""
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    Path("stores/mlartifacts").rename("mlartifacts")
    for config in Path().rglob("config.yaml"):
        config.write_text(in_this_folder(config), "utf-8")
    for dump in Path("stores").glob("*.sql"):
        with closing(sqlite3.connect(f"{dump.stem}.db")) as database:
            database.execute("PRAGMA synchronous = OFF")
            database.executescript(in_this_folder(dump))
    return request.param


def in_this_folder(file):
    return file.read_text("utf-8").replace("{folder}", str(Path.cwd()))


def command_that_made(folder):
    config = Path(folder, "config.yaml").read_text()
    return config.split("command: tardy")[1].split("axes:")[0].replace("'", "").split()


def tidied(rows):
    """The releases wrote 51.4 as 51.400000000000006."""

    def entry(text):
        if not re.fullmatch(r"\d+\.\d{9,}", text):
            return text
        return str(tidy(float(text))).removesuffix(".0")

    return [{column: entry(text) for column, text in row.items()} for row in rows]


def assert_reopened_whole(release, folder, capsys):
    said = capsys.readouterr().err
    assert "Running" not in said
    assert release == V1 or "another version" not in said
    # The timings are compared too, so a run that was computed again shows.
    for file in (release / folder).glob("*.csv"):
        old, new = table(file.stem, file.parent), table(file.stem, folder)
        assert [{column: row[column] for column in old[0]} for row in new] == tidied(old)
    assert not Path(folder, "earlier").exists()


@each_sweep
def test_a_stored_sweep_reopens_with_nothing_computed_again(release, folder, capsys):
    assert main(["run", f"{folder}/config.yaml"]) == 0
    assert_reopened_whole(release, folder, capsys)
    assert len(list(Path("results").iterdir())) == 1


@each_sweep
def test_the_command_that_made_a_folder_still_resumes_it(release, folder, capsys):
    assert main(command_that_made(folder)) == 0
    assert_reopened_whole(release, folder, capsys)
    assert len(list(Path("results").iterdir())) == 1


def test_a_stored_study_reopens_with_its_trials(release, capsys):
    assert main(["tune", "study/config.yaml"]) == 0
    assert_reopened_whole(release, "study", capsys)
    assert main(["run", "study/best.yaml", "--cfg"]) == 0


@pytest.mark.parametrize("folder", ["study", "tracked-study"])
def test_the_command_that_made_a_study_still_resumes_it(release, folder, capsys):
    assert main([*command_that_made(folder), "tracking=none"]) == 0
    assert_reopened_whole(release, folder, capsys)


@pytest.mark.skipif(
    Version(version("mlflow")) < Version("3.18"), reason="the stores have the schema of MLflow 3.18"
)
@pytest.mark.parametrize(("command", "folder"), [("run", "tracked"), ("tune", "tracked-study")])
def test_stored_mlflow_runs_stay_whole_and_gain_no_twins(release, command, folder, capsys):
    before = {each.info.run_id: each.data for each in mlflow_runs()}
    assert main([command, f"{folder}/config.yaml"]) == 0
    assert_reopened_whole(release, folder, capsys)
    after = {each.info.run_id: each for each in mlflow_runs()}
    assert after.keys() == before.keys()
    for run_id, old in before.items():
        assert after[run_id].info.status == "FINISHED"
        assert old.params.items() <= after[run_id].data.params.items()
        # A parent had the figures of its trained cell, even where another cell had won.
        if old.tags.get("best_cell") == after[run_id].data.tags.get("best_cell"):
            assert old.metrics.items() <= after[run_id].data.metrics.items()
        assert old.metrics.keys() <= after[run_id].data.metrics.keys()
        assert mlflow_client().list_artifacts(run_id)


@pytest.mark.parametrize("folder", ["study", "tracked-study"])
def test_a_stored_study_can_be_extended(release, folder):
    assert main(["tune", f"{folder}/config.yaml", "tune.trials=3", "tracking=none"]) == 0
    trials = table("trials", folder)
    assert len(trials) == 3
    assert trials[:2] == tidied(table("trials", release / folder))


def test_stored_programs_load_as_the_text_that_their_runs_recorded(release):
    methods = set()
    for folder in SWEEPS[release]:
        for row in table("runs", folder):
            if row["program_file"]:
                assert api.load_rule(Path(folder, row["program_file"])).text == row["program"]
                methods.add(row["method"])
    assert methods >= {"policy", "formula", "dynamic"}


@pytest.mark.parametrize("name", SEEDED)
def test_seeded_runs_give_the_results_of_the_release(name):
    assert run(*SEEDED[name].split()) == 0
    for file, may_differ in ("results", MAY_IMPROVE), ("runs", MAY_IMPROVE | MAY_WORK_OTHERWISE):
        old, new = tidied(table(file, V1 / "seeded" / name)), table(file)
        columns = [column for column in old[0] if column != "seconds"]
        old, new = (
            [[row[column] for column in columns] for row in rows if row["method"] not in may_differ]
            for rows in (old, new)
        )
        assert new == old


@only(V1)
def test_solve_prints_the_json_of_the_first_release(release, capsys):
    lines = Path("solve.jsonl").read_text().splitlines()
    for method, line in zip(["auto", "mdd", "evolved", "sa", "formula"], lines, strict=True):
        assert main(["solve", "jobs.csv", "--method", method, "--json"]) == 0
        old, new = json.loads(line), json.loads(capsys.readouterr().out)
        assert old.keys() <= new.keys()
        varying = {"seconds"} | ({"sequence"} if method in MAY_WORK_OTHERWISE else set())
        for key in old.keys() - varying if method not in MAY_IMPROVE else ():
            assert new[key] == old[key]


@only(V2)
def test_solve_prints_the_json_of_the_release_in_every_shop(release, capsys):
    commands, lines = (Path(f"solve.{kind}").read_text().splitlines() for kind in ("txt", "jsonl"))
    for command, line in zip(commands, lines, strict=True):
        assert main(["solve", *command.split(), "--json"]) == 0
        old, new = json.loads(line), json.loads(capsys.readouterr().out)
        assert old.keys() <= new.keys()
        if "evolved" in command:
            continue
        same = old.keys() - {"seconds", "notes", "warnings", "schedule"}
        if "--method" in command or "--rule" in command:
            for was, now in zip(old["schedule"], new["schedule"], strict=True):
                assert was.items() <= now.items()
        else:
            same -= {"method", "sequence", "late_jobs"}
        assert {key: new[key] for key in same} == {key: old[key] for key in same}
