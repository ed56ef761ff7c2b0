import sys
from pathlib import Path

import pytest

from gp.programs.storage import load_program
from sweep.tracking.descriptions import description
from sweep.tracking.location import DEFAULT_URI, resolved
from sweep.tracking.view import prepare_view
from tests.sweep.support import SMALL_GP, TARDY, mlflow_client, mlflow_runs, run, table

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


def test_a_deleted_experiment_gets_a_successor_that_the_ui_finds(capsys):
    run(*SWEEP)
    mlflow_client().delete_experiment(mlflow_runs()[0].info.experiment_id)
    run(*SWEEP)
    assert "'tardy-sweep' was deleted" in capsys.readouterr().err
    (number,) = {each.info.experiment_id for each in mlflow_runs(experiment="tardy-sweep-new")}
    assert f"/experiments/{number}/" in prepare_view(resolved(DEFAULT_URI), "tardy-sweep").path


def test_mlflows_variables_are_the_defaults(monkeypatch, capsys):
    edd = ["tracking=mlflow", "method=edd", "problem.n=8"]
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///lab.db")
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "2026")
    run(*edd, out="a")
    assert "Browse:  tardy ui\n" in capsys.readouterr().out
    lab = resolved("sqlite:///lab.db")
    number = mlflow_runs(lab, "2026")[0].info.experiment_id

    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "")
    monkeypatch.setenv("MLFLOW_EXPERIMENT_ID", number)
    run(*edd, out="b")
    assert len(mlflow_runs(lab, "2026")) == 4
    monkeypatch.setenv("MLFLOW_EXPERIMENT_ID", "99")
    run(*edd, out="b")
    assert "no experiment with the number 99" in capsys.readouterr().err
    assert not Path("mlflow.db").exists()

    run(*edd, f"tracking.uri={DEFAULT_URI}", "tracking.experiment=mine", out="c")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "file:./mlruns")
    run(*edd, "tracking.experiment=mine", out="d")
    assert "MLFLOW_TRACKING_URI is set aside" in capsys.readouterr().err
    assert len(mlflow_runs(experiment="mine")) == 4


def test_an_artifact_store_without_its_driver_holds_back_no_figure(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "boto3", None)  # so nothing can reach for the bucket
    run(*SWEEP, out="first")
    mlflow_client().create_experiment("bucket", "s3://bucket/runs")
    assert run(*SWEEP, "seed=range(6)", "tracking.experiment=bucket") == 0
    said = capsys.readouterr().err
    assert said.count("not all the files") == 1 and "boto3" in said
    runs = mlflow_runs(experiment="bucket")
    assert [each.info.status for each in runs] == ["FINISHED"] * (1 + 6)
    assert all("test_value" in each.data.metrics for each in runs)


def test_the_options_of_a_sqlite_url_are_no_part_of_its_files_name():
    assert run(*SWEEP, "tracking.uri=sqlite:///team.db?timeout=60") == 0
    assert len(mlflow_runs(resolved("sqlite:///team.db"))) == 2
    assert not list(Path().glob("*timeout*"))
    Path("team.db").rename("old.db?timeout=60")  # as an earlier release named it
    assert len(mlflow_runs(resolved("sqlite:///old.db?timeout=60"))) == 2


def test_a_users_text_stays_text_in_a_description():
    (text,) = description(["<b>a*b*</b> [x](y) _z_ WCR_SPT"], {"`k`": "p * d * w"}).values()
    assert text.splitlines() == [
        r"&lt;b&gt;a\*b\*&lt;/b&gt; \[x\](y) \_z\_ WCR_SPT",
        *("", r"The rule of \`k\`:", "", "    p * d * w"),
    ]
