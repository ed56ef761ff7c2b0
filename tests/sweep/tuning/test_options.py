"""The default sampler, budgets, sets, two objectives, and studies that repeat."""

from pathlib import Path

import pytest
import yaml

from sweep.cli import main
from tests.sweep.support import UNTRACKED, mlflow_runs, run, table

TINY = ["problem=setvar3", "problem.n=10", "problem.T=0.6", "problem.R=[0.2,0.6]"]
TINY += ["tune.budget=400", "tune.final_seeds=2"]


def tune(*overrides, out="out"):
    return main(["tune", *UNTRACKED, *TINY, *[f"out={out}"] * bool(out), *overrides])


def sampler_of(folder):
    return yaml.safe_load(Path(folder, "config.yaml").read_text())["tune"]["sampler"]


def test_a_new_study_takes_the_model_and_extends_as_if_it_had_never_stopped():
    assert tune("tune.trials=14") == tune("tune.trials=18") == tune("tune.trials=18", out="b") == 0
    assert table("trials") == table("trials", "b")
    assert sampler_of("out") == "model"
    assert {(row["state"], row["seeds"]) for row in table("trials")} == {("complete", "4")}


@pytest.mark.parametrize("where", [[], ["out=out"], ["tune.storage=sqlite:///studies.db"]])
def test_a_study_begun_with_tpe_goes_on_with_it(where, capsys):
    assert tune("tune.sampler=tpe", "tune.trials=2", *where, out=None) == 0
    assert tune("tune.trials=3", *where, out=None) == 0
    assert "has 2 trials already" in capsys.readouterr().err
    (config,) = Path().glob("**/config.yaml")
    assert sampler_of(config.parent) == "tpe"
    assert tune("tune.sampler=auto", "tune.trials=3", *where, out=None) == 0
    said = capsys.readouterr().err
    assert "begun with tune.sampler=tpe" in said and "has 3 trials already" in said


def test_where_both_samplers_have_a_study_todays_default_goes_on():
    storage = "tune.storage=sqlite:///studies.db"
    for sampler in "tpe", "model":
        assert tune(f"tune.sampler={sampler}", "tune.trials=2", storage, out=sampler) == 0
    assert tune("tune.trials=2", storage) == 0
    assert sampler_of("out") == "model"


@pytest.mark.parametrize("sampler", ["model", "random"])
def test_a_budget_of_runs_is_spent_and_not_passed(sampler):
    assert tune("tune.max_runs=70", "tune.seeds=6", f"tune.sampler={sampler}") == 0
    assert 70 - 6 < sum(int(row["seeds"]) for row in table("trials")) <= 70


def test_a_budget_of_seconds_is_the_studys_and_not_the_commands():
    assert tune("tune.max_seconds=0.5") == 0
    trials = table("trials")
    assert tune("tune.max_seconds=0.5") == 0
    assert table("trials") == trials
    assert tune("tune.max_seconds=3600", f"tune.trials={len(trials) + 2}") == 0
    assert len(table("trials")) == len(trials) + 2


@pytest.mark.parametrize("sampler", ["model", "tpe"])
def test_a_repeatable_study_is_the_same_on_any_number_of_workers(sampler):
    words = ["tune.repeatable=true", "tune.trials=20", "tune.seeds=4", f"tune.sampler={sampler}"]
    words.append("tune.concurrency=6")
    assert tune(*words) == tune(*words, "executor=local", "executor.workers=2", out="two") == 0
    assert table("trials") == table("trials", "two")


def test_each_member_of_a_set_is_tuned_and_has_an_importance():
    space = "tune.space.functions={any_of:[min,max,'/'],always:['+','-']}"
    assert tune(space, "tune.trials=14", "report=true") == 0
    sets = [row["gp.functions"].strip("[]").split(",") for row in table("trials")]
    assert all(each[:2] == ["+", "-"] for each in sets)
    assert {"max" in each for each in sets} == {True, False}
    assert "gp.functions has max" in [row["key"] for row in table("tables/importance")]


def test_two_objectives_give_a_front_in_the_files_the_report_and_mlflow():
    words = ["tune.second_objective=size", "tune.trials=15", "report=true", "tracking=mlflow"]
    assert tune(*words) == 0
    points = {t["trial"]: (float(t["size"]), float(t["objective"])) for t in table("trials")}
    unbeaten = {
        a
        for a in points.values()
        if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in points.values())
    }
    front = table("front")
    assert [points[row["trial"]] for row in front] == sorted(unbeaten)
    assert [row["trial"] for row in table("tables/front")] == [row["trial"] for row in front]
    assert run(f"out/{front[0]['config']}", out="again") == 0
    (parent,) = [each for each in mlflow_runs() if "front_size" in each.data.metrics]
    assert parent.data.metrics["front_size"] == pytest.approx(max(unbeaten)[0])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("tune.max_runs=3", "one trial takes 4 runs"),
        ("tune.max_seconds=9 tune.repeatable=true", "goes by seconds"),
        ("tune.second_objective=size tune.pruner=median", "knows one objective"),
        ("tune.space.functions={any_of:[tan]}", "tan"),
        ("tune.space.functions={any_of:[min],always:[min]}", "in both"),
        ("tune.space.functions={any_of:3}", "lists of names"),
    ],
)
def test_bad_input_is_refused_before_any_work(overrides, message, capsys):
    assert tune(*overrides.split()) == 2
    assert message in capsys.readouterr().err
    assert not Path("out/config.yaml").exists()
