from pathlib import Path

import pytest

from solvers.core.errors import InputError
from sweep import api
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from tests.sweep.support import SMALL_GP, run, table

RULES = ["method=rule", "problem.n=8"]


def write(folder, **rules):
    Path(folder).mkdir(exist_ok=True)
    for name, text in rules.items():
        Path(folder, f"{name}.txt").write_text(text)


def cells(*words):
    return make_plan(Request.of([*RULES, *words], multirun=True)).cells


def test_each_file_is_a_cell_with_its_rules_results_and_a_new_one_runs_alone(capsys):
    write("rules", due="d\n")
    api.load_rule("p").save("rules/short.json")
    Path("rules/.hidden").write_text("no rule")
    assert run(*RULES, "rule=rules") == 0
    found = {row["cell"]: row["mado"] for row in table("summary") if row["method"] == "rule"}
    assert list(found) == ["rule rule=due.txt", "rule rule=short.json"]
    assert run("-m", *RULES, "rule=d,p", out="texts") == 0
    expected = [row["mado"] for row in table("summary", "texts") if row["method"] == "rule"]
    assert list(found.values()) == expected and len(set(expected)) == 2

    write("rules", slack="d - p")
    capsys.readouterr()
    assert run(*RULES, "rule=rules") == 0
    assert "Running 15 tasks" in capsys.readouterr().err


def test_an_output_folder_stands_for_its_programs():
    assert run("method=formula", "problem.n=8", *SMALL_GP, "runs=2", out="trained") == 0
    programs = [row["program"] for row in table("runs", "trained")]
    assert [cell.method.settings["rule"] for cell in cells("rule=trained")] == programs


def test_folders_can_be_swept_beside_texts_and_other_methods():
    write("a", one="p")
    write("b", one="d")
    labels = [cell.label for cell in cells("method=rule,edd", "rule=a,b,p")]
    assert labels == ["rule rule=a/one.txt", "rule rule=b/one.txt", "rule rule=p", "edd"]


@pytest.mark.parametrize("name", ["p", "evolved"])
def test_a_folder_does_not_hide_the_rule_of_its_name(name):
    write(name, one="d", two="d - p")
    assert [cell.method.settings["rule"] for cell in cells(f"rule={name}")] == [name]
    assert len(cells(f"rule=./{name}")) == 2


@pytest.mark.parametrize(
    ("files", "message"), [({}, "no rule file in rules"), ({"bad": "p +"}, "rules/bad.txt: ")]
)
def test_a_folder_without_sound_rules_is_refused(files, message):
    write("rules", **files)
    with pytest.raises(InputError, match=message):
        cells("rule=rules")
