import json
import runpy
from pathlib import Path

import pytest

from gp.programs.parser import parse
from gp.programs.storage import to_json
from sweep.cli import main
from tests.sweep.support import SMALL_GP, run, table


@pytest.fixture
def explain(capsys):
    def output(*arguments):
        capsys.readouterr()
        assert main(["explain", *arguments]) == 0
        return capsys.readouterr().out

    return output


def test_a_rule_is_simplified_with_a_legend_and_an_account_of_the_check(explain):
    text = explain("max(p, due) + 0 * w")
    assert "\n  max(p, due)\n" in text
    assert "the time until the job is due" in text
    assert "with and without weights" in " ".join(text.split())
    assert "+ 0 * w" in explain("max(p, due) + 0 * w", "--no-simplify")


def test_a_check_on_the_users_files_says_how_far_it_carries(explain):
    Path("jobs.csv").write_text("job,p,d\na,1,5\nb,2,9\nc,3,20\n")
    text = " ".join(explain("p + d", "--on", "jobs.csv").split())
    assert "your 1 job list" in text
    assert "350 get the same" not in text


def test_a_limit_that_is_reached_is_reported(explain):
    assert "Time ran out" in explain("p + d + 0", "--time-limit", "0")


def test_a_folder_shows_its_selected_rule_its_front_and_what_recurs(explain):
    run("method=formula", "problem.n=8", "runs=6", "report=false", *SMALL_GP)
    selected = table("runs")[int(table("summary")[0]["selected_run"]) - 1]
    text = explain("out", "--no-simplify")
    assert f"\n  {selected['program']}\n" in text
    front = json.loads(Path("out", selected["program_file"]).read_text())["about"]["front"]
    assert f"{front[0][2]:.0f}  {front[0][0]}" in text
    assert "recur among the 6 rules" in text


def test_python_output_is_a_module_whatever_a_file_says_of_itself(explain):
    about = {"cell": "coding: none\nraise SystemExit", "run": 1, "front": [3, ["x"]]}
    Path("coding=none.json").write_text(to_json(parse("d"), about))
    source = explain("coding=none.json", "p", "--as", "python", "--no-simplify")
    Path("rules.py").write_text(source)
    rules = runpy.run_path("rules.py")
    assert rules["sequence_1"]([1, 2, 3], [9, 4, 6]) == [1, 2, 0]
    assert rules["sequence_2"]([3, 2, 1], [9, 4, 6]) == [2, 1, 0]


def test_latex_output_holds_only_mathematics_and_comments(explain):
    lines = explain("p / d", "--as", "latex", "--no-simplify").splitlines()
    code = [line for line in lines if line and not line.startswith("%")]
    assert code == [r"\begin{align*}", r"  \mathrm{score} &= \frac{p}{d}", r"\end{align*}"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["p +"], "ends too soon"),
        (["missing.json"], "no such file"),
        (["."], "no program files"),
        (["p", "--time-limit", "nan"], "--time-limit"),
        (["p", "--on", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_input_is_refused(arguments, message, capsys):
    assert main(["explain", *arguments]) == 2
    assert message in capsys.readouterr().err
