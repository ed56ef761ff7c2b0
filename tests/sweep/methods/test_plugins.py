"""Plugins as a user meets them: in sweeps, studies, `solve`, `explain` and the API."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from gp.programs.parser import parse
from sweep import api
from sweep.cli import main
from sweep.methods.plugins import load_plugins
from tests.sweep.support import (
    SMALL_GP,
    UNTRACKED,
    run,
    table,
    tables_without_timings,
)

SOURCE = '''
from pathlib import Path
from sweep import api

Path("imported").touch()

@api.terminal
def urgency(slack, p):
    """Slack for each unit of work."""
    return slack / (1 + p)

@api.function
def hinge(a, b):
    return max(a - b, 0.0)

@api.fitness
def worst(values):
    return values.max()
'''
PLUGINS = "plugins=[my_terminals]"
OWN = [PLUGINS, "gp.terminals=[urgency]", "gp.functions=[hinge]", *SMALL_GP, "runs=1"]
SMALL = ["problem.n=12", "problem.T=0.6", "problem.R=0.4", "problem.replications=2"]
JOBS = "p,d\n4,9\n2,3\n6,7\n1,8\n"


@pytest.fixture(autouse=True)
def source():
    Path("my_terminals.py").write_text(SOURCE)
    Path("jobs.csv").write_text(JOBS)
    return Path("my_terminals.py")


def test_an_edit_computes_its_runs_again_and_no_others(source, capsys):
    sweep = ["-m", "method=dynamic,mdd", *OWN, *SMALL]
    assert run(*sweep, "report=true") == 0
    assert "@urgency" in table("runs")[0]["program"]
    about = json.loads(next(Path("out/programs").iterdir()).read_text())["about"]
    worst = max(float(row["value"]) for row in table("results") if row["split"] == "train")
    assert about["fitness"]["train"] == worst
    assert run(*sweep) == 0 and "9 of 9 tasks are done already" in capsys.readouterr().err
    source.write_text(SOURCE.replace("1 + p", "2 + p"))
    assert run(*sweep) == 0 and "8 of 9 tasks are done already" in capsys.readouterr().err


def test_workers_need_no_file(source):
    vanishing = SOURCE + "Path(__file__).unlink(missing_ok=True)\n"
    source.write_text(vanishing)
    assert (
        run("method=dynamic", *OWN, *SMALL, "executor=local", "executor.workers=2", out="ray") == 0
    )
    assert not source.exists()
    source.write_text(vanishing)
    assert run("method=dynamic", *OWN, *SMALL) == 0
    assert tables_without_timings("ray") == tables_without_timings("out")


@pytest.mark.parametrize("kind", ["parallel", "jobshop"])
def test_every_shop_gives_them_its_own_terminals(kind):
    plugins = load_plugins(["my_terminals"])
    own = parse(f"{kind}: hinge(urgency, w) + if_less(p, w, 1, sqrt(p))", plugins)
    twin = parse(f"{kind}: max(slack / (1 + p) - w, 0) + less(p, w) + (1 - less(p, w)) * sqrt(p)")
    samples = own.problem.samples(True, 0)[:8]
    assert own.values(samples) == twin.values(samples)


def test_only_a_flag_imports_them_to_solve_or_explain(source, capsys):
    api.load_rule("dynamic: @hinge(@urgency, 0) + 0 * t").save("rule.json")
    assert main(["explain", "rule.json"]) == 0
    assert "--plugins" in capsys.readouterr().out
    assert main(["solve", "jobs.csv", "--rule", "rule.json"]) != 0
    assert "needs @hinge" in capsys.readouterr().err and not Path("imported").exists()
    flag = ["--plugins", "my_terminals"]
    assert main(["solve", "jobs.csv", "--rule", "rule.json", "--json", *flag]) == 0
    sequence = json.loads(capsys.readouterr().out)["sequence"]
    assert main(["explain", "rule.json", "--on", "jobs.csv", *flag]) == 0
    assert "Simplified from 7 nodes" in capsys.readouterr().out
    assert main(["explain", "rule.json", "--no-simplify", "--as", "python", *flag]) == 0
    script = (
        capsys.readouterr().out + "print([j + 1 for j in sequence([4, 2, 6, 1], [9, 3, 7, 8])])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert json.loads(printed) == list(map(int, sequence))


def test_a_rule_from_the_api_keeps_its_plugins():
    (jobs,) = api.read("jobs.csv")
    settings = dict(word.split("=") for word in OWN[:-1])
    rule = api.evolve([jobs], "dynamic", settings=settings)
    again = api.load_rule(rule.text, plugins=["my_terminals"])
    assert "@urgency" in rule.text
    assert api.solve(jobs, rule).sequence == api.solve(jobs, again).sequence


def test_a_study_tunes_with_them():
    words = ["method=dynamic", *OWN[:-1], *SMALL, "tune.trials=2", *UNTRACKED, "out=out"]
    assert main(["tune", *words]) == 0
    assert "@urgency" in Path("out/journal.jsonl").read_text()


@pytest.mark.parametrize("line", ["slack / (p - p)", "float(str(slack)) / (p - p)"])
def test_an_exception_shows_the_users_line_whether_compiled_or_not(line, source, capsys):
    source.write_text(SOURCE.replace("slack / (1 + p)", line))
    assert run("method=dynamic", *OWN, *SMALL) != 0
    said = capsys.readouterr().err
    assert "my_terminals.py, line 10, in urgency: ZeroDivisionError" in said and line in said
    assert ("Numba cannot compile the terminal my_terminals.urgency" in said) == ("str" in line)


def test_a_rule_that_scores_every_job_nan_gets_a_warning(capsys):
    assert main(["solve", "jobs.csv", "--rule", "0 * (p * 1e308 * 10)"]) == 0
    assert "warning: the rule scores every job of jobs NaN" in capsys.readouterr().err
