import signal
import statistics
from pathlib import Path

import pytest
import yaml

from sweep.cli import main
from sweep.planning.tasks import TrainTask
from tests.sweep.support import UNTRACKED, mlflow_runs, run, spawn, table, wait_until

TINY = [
    "problem=setvar3",
    "problem.n=8",
    "problem.T=0.6",
    "problem.R=[0.2,0.6,1.0]",
    "tune.budget=400",
    "tune.sampler=tpe",
    "tune.trials=3",
    "tune.seeds=2",
    "tune.final_seeds=3",
    "report=false",
]


def tune(*overrides, out="out"):
    return main(["tune", *UNTRACKED, *TINY, f"out={out}", *overrides])


def values(rows, cell=None):
    keys = ("run", "split", "instance", "total_tardiness")
    return [[row[key] for key in keys] for row in rows if cell in (None, row["cell"])]


@pytest.mark.parametrize("method", ["formula", "dynamic", "policy", "gpc"])
def test_best_yaml_repeats_the_winners_final_runs(method):
    assert tune(f"method={method}", "tune.budget=1000") == 0
    assert run("out/best.yaml", out="again") == 0
    winner = table("summary")[-1]["cell"]
    assert values(table("results", "again")) == values(table("results"), winner)
    assert max(int(row["evaluations"]) for row in table("runs")) <= 1000

    best = min(table("trials"), key=lambda row: float(row["objective"]))
    gp = yaml.safe_load(Path("out/best.yaml").read_text())["gp"]
    assert gp["tournament_size"] == int(best["gp.tournament_size"])


def test_hopeless_trials_stop_early_and_the_report_gives_the_paired_comparison(monkeypatch):
    runs, real = [], TrainTask.run
    monkeypatch.setattr(TrainTask, "run", lambda task, *a: runs.append(task) or real(task, *a))
    assert tune("problem.n=20", "tune.trials=10", "tune.seeds=5", "report=true") == 0
    trials = table("trials")
    assert {row["state"] for row in trials} == {"complete", "pruned"}
    assert all((row["state"] == "pruned") == (int(row["seeds"]) < 5) for row in trials)
    assert sum(not task.splits.test for task in runs) == sum(int(row["seeds"]) for row in trials)

    (comparison,) = table("tables/comparison")
    for cell in "defaults", "tuned":
        rows = [row for row in table("results") if (row["cell"], row["split"]) == (cell, "test")]
        mado = statistics.fmean(int(r["total_tardiness"]) - int(r["optimum"]) for r in rows)
        assert float(comparison[f"{cell} MADO"]) == pytest.approx(mado)
    assert sum(float(row["share %"]) for row in table("tables/importance")) == pytest.approx(100)
    assert "Parameter importance" in Path("out/report.html").read_text()


def test_a_study_with_a_torn_last_line_continues_its_open_trial():
    assert tune("tune.trials=12") == 0
    whole, study = table("trials"), Path("out/study.jsonl")
    content = study.read_text()

    def resumed(word, occurrence):
        study.write_text(word.join(content.split(word)[:occurrence]))
        assert tune("tune.trials=12") == 0
        return table("trials")

    # Torn in a seed's report: of the first trial, and of one that TPE chose.
    assert resumed("intermediate_value", 2) == resumed("intermediate_value", 22) == whole
    # Torn while trial 10 was being drawn: it keeps what it had, and draws the rest.
    trials = resumed('"elitism","param_value', 11)
    assert trials[:10] == whole[:10]
    assert trials[10]["gp.population_size"] == whole[10]["gp.population_size"]
    assert [row["state"] for row in trials] == ["complete"] * 12


@pytest.mark.parametrize("storage", ["null", "sqlite:///studies.db"])
def test_more_trials_extend_a_study_and_another_config_starts_its_own(storage, capsys):
    tune(f"tune.storage={storage}", "tune.trials=2")
    first = table("trials")
    tune(f"tune.storage={storage}", "tune.trials=3")
    assert "has 2 trials already" in capsys.readouterr().err
    extended = table("trials")
    assert extended[:2] == first
    assert len({row["gp.crossover_rate"] for row in extended}) == 3

    tune(f"tune.storage={storage}", "tune.trials=1", "seed=1")
    assert len(table("trials")) == 1
    assert table("trials", "out/earlier/1") == extended
    assert Path("out/study.jsonl").exists() == (storage == "null")


def test_a_study_in_a_newer_format_is_refused(capsys):
    tune("tune.trials=1")
    study = Path("out/study.jsonl")
    study.write_text(study.read_text().replace('"version":1', '"version":2'))
    assert tune() == 2
    assert "format version 2" in capsys.readouterr().err


def test_a_failed_task_fails_only_its_trial(monkeypatch):
    real = TrainTask.run
    monkeypatch.setattr(
        TrainTask,
        "run",
        lambda task, *a: 1 / 0 if task.method.parameters.elitism else real(task, *a),
    )
    assert tune("tune.space.elitism=[0,1]", "tune.trials=8") == 1
    outcomes = {(row["gp.elitism"], row["state"], row["cause"][:12]) for row in table("trials")}
    assert outcomes == {("0", "complete", ""), ("1", "failed", "ZeroDivision")}
    assert Path("out/best.yaml").exists()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("method=edd", "no GP to tune"),
        ("experiment=paper", "one method"),
        ("tune.trails=3", "did you mean tune.trials"),
        ("tune.trials=0", "tune.trials is 0"),
        ("tune.sampler=best", "'tpe' or 'random'"),
        ("tune.budget=10", "too small"),
        ("tune.space.colour=[1]", "no gp key"),
        ("tune.space.elitism=3", "list of choices"),
        ("tune.space.elitism.log=true", "above 0"),
        ("tune.space.max_depth.high=500", "tune.space.max_depth reaches 500"),
        ("tune.space.crossover_rate=[x]", "tune.space.crossover_rate reaches 'x'"),
        ("tune.space.population_size.low=500", "must reach into"),
        ("tune.space={}", "nothing to tune"),
        ("gp.elitism=1 tune.space.elitism.high=3", "gp.elitism is fixed"),
        ("gp.population_size=many", "gp.population_size must be"),
        ("tune.storage=studies.db", "database URL"),
        ("tune.storage=nonesuch://me:secret@localhost/db", "me:***@localhost"),
    ],
)
def test_bad_input_is_refused_before_any_work(overrides, message, capsys):
    assert tune(*overrides.split()) == 2
    said = capsys.readouterr().err
    assert message in said
    assert "secret" not in said
    assert not Path("out/config.yaml").exists()


def test_tardy_run_knows_no_tune_keys(capsys):
    assert run("tune.trials=3") == 2
    assert "belongs to `tardy tune`" in capsys.readouterr().err


def test_a_killed_study_resumes_on_ray_and_each_trial_is_one_mlflow_run():
    command = ["tune", *TINY, "out=out", "tune.seeds=4"]
    study = Path("out/study.jsonl")
    with spawn(*command, "tune.trials=5000", "executor=inline") as killed:
        wait_until(lambda: study.exists() and study.read_text().count('"outcome"') > 3)
        killed.send_signal(signal.SIGKILL)
    started = study.read_text().count('"op_code":4')
    for _ in range(2):
        assert main([*command, "executor.workers=2", f"tune.trials={started + 4}"]) == 0

    trials, runs = table("trials"), mlflow_runs()
    assert [int(row["trial"]) for row in trials] == list(range(started + 4))
    assert {row["state"] for row in trials} <= {"complete", "pruned"}
    assert {each.info.status for each in runs} == {"FINISHED"}
    (parent,) = [each for each in runs if "mlflow.parentRunId" not in each.data.tags]
    logged = [each.data for each in runs if "trial" in each.data.params]
    assert {data.tags["mlflow.parentRunId"] for data in logged} == {parent.info.run_id}
    assert sorted((int(data.params["trial"]), data.metrics["objective"]) for data in logged) == [
        (int(row["trial"]), pytest.approx(float(row["objective"]))) for row in trials
    ]
