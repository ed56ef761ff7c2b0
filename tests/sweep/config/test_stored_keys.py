"""Ranges give the numbers that one would type, and stored configs meet other problems."""

import shutil
from pathlib import Path

import pytest

from sweep.cli import main
from sweep.config.request import Request
from tests.sweep.support import UNTRACKED, run, table

STUDY = Path(__file__).parents[1] / "stored" / "v2" / "study" / "best.yaml"
EDD = ["-m", "method=edd", "problem.n=8", "problem.R=0.4"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("range(0.2,0.8,0.2)", [0.2, 0.4, 0.6]),
        ("range(0,0.9,0.3)", [0, 0.3, 0.6]),
        ("range(-0.3,0.15,0.1)", [-0.3, -0.2, -0.1, 0, 0.1]),
        ("range(3e-9,0,-1e-9)", [3e-9, 2e-9, 1e-9]),
        ("range(1,4)", [1, 2, 3]),
    ],
)
def test_a_range_has_no_rounding_errors(text, values):
    assert Request.of([f"x={text}"], multirun=True).axes["x"] == values


def test_a_range_meets_the_instances_of_its_numbers_but_an_old_folder_keeps_its_own(capsys):
    ranged = "problem.T=range(0.2,0.8,0.2)"
    assert run(*EDD, ranged) == run(*EDD, "problem.T=0.2,0.4,0.6", out="typed") == 0
    assert table("results") == table("results", "typed")

    # As the second release wrote it.
    assert run(*EDD, "problem.T=0.2,0.4,0.6000000000000001", out="old") == 0
    config, before = Path("old/config.yaml"), table("results", "old")
    text = config.read_text().replace("version: 3", "version: 2")
    config.write_text(text.replace("problem.T=0.2,0.4,0.6000000000000001", ranged))
    assert before != table("results")
    capsys.readouterr()
    for words in [*EDD, ranged], [*EDD, ranged], ["old/config.yaml"]:
        assert run(*words, out="old") == 0
        assert "Running" not in capsys.readouterr().err and table("results", "old") == before


def test_tuned_settings_carry_over_to_another_problem_or_method(capsys):
    words = ["method=dynamic", "problem=dynamic_shop", "problem.n=40", "problem.warm_up=10"]
    words += ["gp.population_size=6", "gp.elitism=1", "gp.generations=1", "runs=1", "tune.trials=2"]
    assert main(["tune", *UNTRACKED, *words, "problem.test_replications=2", "out=study"]) == 0
    capsys.readouterr()
    small = ["problem.n=4", "problem.machines=3", "optimum.time_limit=0"]
    assert run("study/best.yaml", "problem=job_shop", *small) == 0
    assert "sets aside problem.utilisation" in capsys.readouterr().err
    assert table("runs")[0]["evaluations"] == "12"

    shutil.copy(STUDY, "best.yaml")
    assert run("best.yaml", "method=edd", out="edd") == 0
    assert "nothing here reads the file's gp." in capsys.readouterr().err
    assert run("best.yaml", "method=edd", "gp.elitism=1", out="edd") == 2


def test_a_clusters_sweep_is_repeated_on_another_executor(capsys):
    assert run(*EDD) == 0
    config = Path("out/config.yaml")
    on_slurm = "  executor:\n  - slurm\n  executor.nodes:\n  - 4\n"
    config.write_text(config.read_text().replace("  executor:\n  - inline\n", on_slurm))
    assert run(config, out="again") == 0
    assert "nothing here reads the file's executor.nodes" in capsys.readouterr().err
    assert table("results", "again") == table("results")
    assert run(config, "executor.nodes=4", out="again") == 2
