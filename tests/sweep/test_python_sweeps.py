import inspect
import logging
import shutil
from pathlib import Path

import pytest

from sweep import api
from tests.sweep.support import SMALL_GP, UNTRACKED, table

SMALL = [*UNTRACKED, "problem.T=0.6", "problem.R=0.4", "out=out"]


def test_a_sweep_returns_the_folders_tables_and_its_rule():
    found = api.run("method=formula,mdd", "problem.n=6,7", "runs=3", *SMALL_GP, *SMALL)
    for name in ("summary", "runs", "results"):
        assert list(getattr(found, name).columns) == list(table(name)[0])
        assert getattr(found, name).equals(getattr(api.load("out"), name))
    assert found.summary.mado.tolist() == [float(row["mado"]) for row in table("summary")]
    assert found.results.optimum_proved.dtype == bool
    assert found.failures.empty and found.trials.empty

    cell = found.summary.query("cell == 'formula n=7' and split == 'test'").iloc[0]
    chosen = found.runs.query("cell == @cell.cell and run == @cell.selected_run").iloc[0]
    assert api.load_rule(found.rule_file("formula n=7")).text == chosen.program
    assert chosen.value == cell.value
    with pytest.raises(api.InputError, match="'formula n=6', 'formula n=7'"):
        found.rule_file()


def test_a_study_returns_its_trials():
    found = api.tune("method=gpc", "problem.n=8", "tune.trials=3", "tune.budget=400", *SMALL)
    assert found.trials.trial.tolist() == [0, 1, 2]
    assert found.summary.cell[0] == "defaults"


def test_names_come_back_as_the_text_that_they_were():
    Path("lists").mkdir()
    names = ["007", "=1+1", "NA"]
    for k, name in enumerate(names, 1):
        Path("lists", f"{name}.csv").write_text(f"p,d\n{k},0\n")
    found = api.run("method=edd", "problem=files", "problem.path=lists", *UNTRACKED)
    assert found.results.instance.tolist() == names


def test_failures_are_listed_and_get_through_a_quiet_logger(capsys):
    Path("mine.py").write_text("def f(jobs, rng):\n    raise KeyError(7)")
    logger = logging.getLogger("tardy")
    logger.setLevel(logging.WARNING)
    try:
        found = api.run("method=custom", "method._target_=mine.f", "problem.n=6", *SMALL)
    finally:
        logger.setLevel(logging.INFO)
    assert "KeyError: 7" in found.failures.cause[0]
    assert capsys.readouterr().err.startswith("warning: 1 failure")


def test_a_folder_of_the_first_release_loads_with_todays_columns():
    shutil.copytree(Path(__file__).with_name("stored") / "v1" / "sweep", "old")
    results = api.load("old").results
    assert results.value.equals(results.total_tardiness.rename("value"))
    assert set(results.objective) == {"tardiness"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: api.run("runs=0"), "runs is 0"),
        (lambda: api.run(["runs=1"]), "a text of its own"),
        (lambda: api.load("nowhere"), "is not a folder"),
        (lambda: api.load("."), "not an output folder"),
    ],
)
def test_bad_input_raises_input_error(call, message):
    with pytest.raises(api.InputError, match=message):
        call()


def test_all_that_is_public_has_a_docstring():
    def public(owner, names):
        for name in names:
            member = inspect.getattr_static(owner, name)
            if callable(member) or isinstance(member, property):
                yield name, member
            if inspect.isclass(member):
                yield from public(member, [n for n in vars(member) if not n.startswith("_")])

    documented = {name: it.__doc__ or f"{name}(" for name, it in public(api, api.__all__)}
    assert [name for name, doc in documented.items() if doc.startswith(f"{name}(")] == []
