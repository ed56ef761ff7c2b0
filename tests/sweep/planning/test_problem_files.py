from pathlib import Path

import pytest

from solvers.core.errors import InputError
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from tests.sweep.support import run, table

FILES = ["problem=files", "problem.path=lists"]
PLAIN = "job,p,d\nA,3,2\nB,4,5\n"
RELEASED = "job,p,d,release_date\nA,3,2,6\nB,4,5,0\n"
OPERATIONS = "job,step,machine,p,d\nA,1,x,3,2\nA,2,y,1,\nB,1,y,4,5\n"
FIRST_RELEASE = "format: tardy-sweep config\nversion: 1\n"


def write(**lists):
    Path("lists").mkdir()
    for name, text in lists.items():
        Path("lists", f"{name}.csv").write_text(text)


def plan(*words):
    return make_plan(Request.of(words, multirun=True))


def shops(*words):
    return [{each.shop for each in cell.splits.instances} for cell in plan(*words).cells]


@pytest.mark.parametrize(
    ("lists", "keys", "shop"),
    [
        ({"a": PLAIN}, [], "single"),
        ({"a": PLAIN}, ["problem.machines=2"], "parallel"),
        ({"a": PLAIN, "b": RELEASED}, [], "parallel"),
        ({"a": RELEASED}, ["problem.ignore=release_date,setup_time"], "single"),
        ({"a": PLAIN, "s": "A,B,1\nB,A,2"}, ["problem.setups=lists/s.csv"], "parallel"),
        ({"a": OPERATIONS}, ["problem.objective=makespan"], "jobshop"),
        (
            {"a": OPERATIONS},
            ["problem.ignore=step,due_date", "problem.objective=makespan"],
            "parallel",
        ),
    ],
)
def test_the_files_decide_the_shop(lists, keys, shop):
    write(**lists)
    assert shops("method=spt", *FILES, *keys) == [{shop}]


def test_a_folder_of_two_shops_is_refused():
    write(a=PLAIN, b=OPERATIONS)
    with pytest.raises(InputError, match="a is for one machine, but b is for a job shop"):
        plan("method=edd", *FILES)


def test_if_one_method_cannot_honour_release_dates_all_cells_ignore_them(capsys):
    write(a=RELEASED)
    assert shops("method=edd,sa", *FILES) == [{"single"}, {"single"}]
    warnings = capsys.readouterr().err
    assert "ignored 'release_date'" in warnings
    assert "sa is no method for" in warnings
    with pytest.raises(InputError, match="sa is no method for"):
        plan("method=sa", *FILES, "problem.machines=2")


@pytest.mark.parametrize(
    "stored",
    [
        "axes: {method: [edd], problem: [files], problem.path: [lists]}",
        "method: edd\nproblem: {name: files, path: lists}",
    ],
)
def test_a_config_of_the_first_release_keeps_its_reading_and_its_keys(stored):
    write(a=PLAIN)
    key = plan("method=edd", *FILES).cells[0].key
    Path("lists/a.csv").write_text(RELEASED)
    Path("config.yaml").write_text(FIRST_RELEASE + stored)
    assert plan("config.yaml").cells[0].key == key
    assert shops("config.yaml", "problem.ignore=null") == [{"parallel"}]


def test_known_values_take_the_place_of_the_search(capsys):
    slack = "p,d\n5,5\n1,9\n2,1\n"
    write(a=PLAIN, b=slack, c=f"{slack}3,3\n", optima="name,lower,upper\na,3,3\nb,1,2\n")
    assert run("method=lpt", *FILES, "problem.optima=lists/optima.csv") == 0
    found = {row["instance"]: (row["optimum"], row["optimum_proved"]) for row in table("results")}
    assert found == {"a": ("3", "True"), "b": ("2", "False"), "c": ("9", "True")}
    assert "no value for 1 instance, such as 'c'" in capsys.readouterr().err
