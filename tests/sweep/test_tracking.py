from pathlib import Path

import pytest

from gp.storage import load_program
from tests.sweep.support import SMALL_GP, mlflow_client, mlflow_runs, run, table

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
