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


def write_distinct(folder, *numbers):
    Path(folder).mkdir(exist_ok=True)
    for number in numbers:
        Path(folder, f"{number}.csv").write_text(f"job,p,d\nA,{number},2\nB,4,5\n")


def names(cell):
    return {split: [each.name for each in instances] for split, instances in cell.splits.items()}


def test_fixed_sets_hold_for_every_seed_and_for_methods_that_do_not_train():
    write_distinct("lists", 1, 2, 3)
    write_distinct("tuning", 4)
    write_distinct("test", 5, 6)
    fixed = [*FILES, "problem.validation_path=tuning/4.csv", "problem.test_path=test"]
    for cell in plan("method=formula", "seed=0,1,2", *fixed).cells:
        assert names(cell) == {"train": ["1", "2", "3"], "validation": ["4"], "test": ["5", "6"]}
    assert run("method=edd", *fixed) == 0
    assert {row["instance"] for row in table("results")} == {"5", "6"}


def test_a_pattern_takes_its_lists_out_of_training_and_their_copies_too(capsys):
    write_distinct("lists", 1, 2, 3, 4, 5, 21, 22)
    Path("lists/copy.csv").write_text(Path("lists/21.csv").read_text())
    pattern = f"problem.test_path={Path.cwd()}/lists/2?.csv"
    sets = names(plan("method=formula", *FILES, pattern).cells[0])
    assert sets["test"] == ["21", "22"] and len(sets["validation"]) == 1
    assert sorted(sets["train"] + sets["validation"]) == ["1", "2", "3", "4", "5"]
    assert "left out 1 list of problem.path, such as 'copy'" in capsys.readouterr().err


def test_lists_of_one_name_in_two_sets_are_told_apart_and_an_overlap_is_named(capsys):
    write_distinct("lists", 1)
    Path("test").mkdir()
    Path("test/1.csv").write_text(PLAIN)
    fixed = "problem.test_path=test", "problem.validation_path=test"
    sets = names(plan("method=formula", *FILES, *fixed).cells[0])
    assert (sets["train"], sets["test"]) == (["lists/1.csv: 1"], ["test/1.csv: 1"])
    assert "is for validation and for testing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["problem.test_path=missing"], "problem.test_path: missing does not exist"),
        (["problem.test_path=lists"], "0 distinct instances besides the fixed sets"),
        (["problem.test_path=lists/1.csv", "problem.test_share=0.5"], "not both"),
        (["problem.validation_path=lists", "method=edd"], "none to test on"),
    ],
)
def test_fixed_sets_that_cannot_hold_are_refused(keys, message):
    write_distinct("lists", 1, 2, 3, 4)
    with pytest.raises(InputError, match=message):
        plan("method=formula", *FILES, *keys)
