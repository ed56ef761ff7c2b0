"""Users' own methods."""

import json
import sys
from pathlib import Path
from textwrap import dedent

import pytest
import yaml

from solvers.single.generator import Point, generate
from sweep import api
from sweep.cli import main
from tests.support import plain_cost
from tests.sweep.support import UNTRACKED, mlflow_runs, run, table, tables_without_timings

SMALL = ["problem.n=9", "problem.T=0.6", "problem.R=[0.2,0.8]"]
MINE = ["method=custom", "method._target_=mine.by_slack", *SMALL]
BY_SLACK = """\
def by_slack(jobs, rng, *, k=1.0):
    return (jobs.d - k * jobs.p).argsort(kind="stable")
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(dedent(text))


@pytest.fixture(autouse=True)
def files():
    write("mine.py", BY_SLACK)
    write("jobs.csv", "job,p,d\na,4.5,5\nb,1,4\nc,2,9\n")


def solved(capsys, *words):
    assert main(["solve", "jobs.csv", "--json", *words]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_sweep_over_an_argument_scores_what_the_function_returns_and_reaches_mlflow():
    assert run("-m", *MINE, "+method.k=0,1,2", "tracking=mlflow", "report=true") == 0
    assert len(table("results")) == 6
    for row in table("results"):
        jobs = generate(Point(9, 0.6, float(row["R"])), 0, "test", 8)
        order = (jobs.d - int(row["method.k"]) * jobs.p).argsort(kind="stable")
        assert int(row["value"]) == int(row["total_tardiness"]) == plain_cost(jobs, order)
    logged = [each.data.params for each in mlflow_runs() if each.data.params]
    assert sorted(params["method.k"] for params in logged) == ["0", "1", "2"]


def test_workers_get_the_source_of_the_module_and_of_those_that_it_imports():
    # Workers run in a folder of their own, and ours is not on their path.
    write("gp.py", "def shuffled(n, rng):\n    return rng.permutation(n)")
    write("lab/rules/__init__.py", "from .chance import Shuffle")
    write(
        "lab/rules/chance.py",
        """
        from dataclasses import dataclass

        @dataclass
        class Shuffle:
            times: int

            def __call__(self, jobs, rng):
                import gp
                return [gp.shuffled(len(jobs), rng) for _ in range(self.times)][-1]
        """,
    )
    sweep = ["method=custom", "method._target_=lab.rules.Shuffle", "+method.times=2", "runs=3"]
    assert run(*sweep, *SMALL) == run(*sweep, *SMALL, "executor=local", out="ray") == 0
    assert tables_without_timings("ray") == tables_without_timings("out")
    assert len({row["value"] for row in table("results")}) > 2
    assert "lab" not in sys.modules and sys.modules["gp"].__path__


@pytest.mark.parametrize("edited", ["mine.py", "helper.py"])
def test_an_edit_computes_its_runs_again_and_no_others(edited, capsys):
    write("helper.py", "K = 1")
    write("mine.py", "from helper import K\n" + BY_SLACK.replace("k * ", "k * K * "))
    write("other.py", BY_SLACK)
    sweep = ["run", "-m", *UNTRACKED, *SMALL, "method=custom,sa"]
    sweep += ["method._target_=mine.by_slack,other.by_slack"]
    assert main(sweep) == 0
    (folder,) = Path("results").iterdir()
    before = table("runs", folder)
    write(edited, Path(edited).read_text().replace("K = 1", "K = -9").replace("k=1.0", "k=-9."))
    capsys.readouterr()
    assert main(sweep) == 0
    assert "Running 2 tasks" in capsys.readouterr().err
    after = table("runs", folder)
    assert after[2:] == before[2:]
    assert [row["value"] for row in after[:2]] != [row["value"] for row in before[:2]]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return 1 / 0", "mine.py, line 2, in by_slack: ZeroDivisionError"),
        ("jobs.p[0] = 1", "read-only\n    jobs.p[0] = 1"),
        ("return jobs.due", "jobs has no 'due', but name, n"),
        ("raise SystemExit(3)", "line 2, in by_slack: SystemExit: 3"),
        ("pass", "it must be a list of job indices, not None"),
        ("return [0]", "it has 1 entries for"),
        ("return [0, *range(jobs.n - 1)]", "job 0 comes 2 times"),
        ("return range(1, jobs.n + 1)", "indices run from 0"),
        ("return range(-1, jobs.n - 1)", "there is no job -1"),
        ("return jobs.p / 7.3", "indices are whole numbers"),
        ("return jobs.p > 0", "indices are whole numbers"),
    ],
)
def test_a_fault_in_the_function_is_named(body, cause, capsys):
    write("mine.py", f"def by_slack(jobs, rng):\n    {body}\n")
    assert run(*MINE) == 1
    assert cause in table("failures")[0]["cause"]
    assert cause in capsys.readouterr().err
    assert main(["solve", "jobs.csv", "--method", "mine.by_slack"]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ("", "_target_"),
        ("method._target_=by_slack", "MODULE.FUNCTION"),
        ("method._target_=yours.by_slack", "there is no module 'yours'"),
        ("method._target_=mine.by_slak", "mine has no function 'by_slak'; it has by_slack"),
        ("method._target_=mine.by_slack +method.kk=1", "unexpected keyword argument 'kk'"),
        ("method._target_=broken.f", "broken.py, line 2: SyntaxError"),
        ("method._target_=needy.f", "needy.py, line 1: ModuleNotFoundError"),
    ],
)
def test_code_that_cannot_run_is_refused_before_any_work(overrides, cause, capsys):
    write("broken.py", "x = 1\ndef f(:\n")
    write("needy.py", "import nonesuch\n")
    assert run("method=custom", *overrides.split()) == 2
    assert cause in capsys.readouterr().err
    assert not Path("out").exists()


def test_solve_takes_a_function_its_arguments_and_shows_it_the_files_units(capsys):
    assert solved(capsys, "--method", "mine.by_slack")["sequence"] == ["a", "b", "c"]
    found = solved(capsys, "--method", "mine.by_slack", "--set", "k=-2")
    assert (found["sequence"], found["total_tardiness"]) == (["b", "c", "a"], 2.5)
    assert main(["solve", "jobs.csv", "--method", "mine.by_slack", "--plugins", "mine"]) == 2
    assert "--plugins is for rules" in capsys.readouterr().err
    write("units.py", "def f(jobs, rng):\n    return iter([2, 1, 0] * int(jobs.p[0] == 4.5))")
    assert main(["solve", "jobs.csv", "--method", "units.f"]) == 0
    assert "Method units.f" in capsys.readouterr().out
    (jobs,) = api.read("jobs.csv")
    assert api.solve(jobs, "mine.by_slack", settings={"k": -2}).sequence == ("b", "c", "a")


@pytest.mark.parametrize("default", ["=1.0", ""])
def test_tuning_finds_a_better_argument_and_tests_it_by_instance(default, capsys):
    write("mine.py", BY_SLACK.replace("=1.0", default))
    space = ["tune.space.k={low:-3,high:9}", "tune.trials=6", "problem.test_replications=10"]
    assert main(["tune", *UNTRACKED, *MINE, *space, "report=true", "out=out"]) == 0
    assert "of the instances" in " ".join(capsys.readouterr().out.split())
    trials = table("trials")
    assert float(trials[0]["method.k"]) == (1 if default else 3)
    best = min(trials, key=lambda row: float(row["objective"]))
    method = yaml.safe_load(Path("out/best.yaml").read_text())["method"]
    assert method["k"] == float(best["method.k"]) < 1
    assert run("out/best.yaml", out="again") == 0
    assert table("summary", "again")[0]["mado"] == table("summary")[1]["mado"]


def test_opening_a_folder_imports_nothing():
    assert run(*MINE) == 0
    write("mine.py", "open('imported', 'w')")
    assert len(api.load("out").results) == 2
    assert main(["explain", "out"]) == 2
    assert not Path("imported").exists()
