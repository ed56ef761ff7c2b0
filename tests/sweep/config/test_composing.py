"""Hydra as its users know it."""

import shutil

import pytest
import yaml

from solvers.core.errors import InputError
from sweep.cli import main
from sweep.config.tuning import tuning_config
from tests.sweep.config.support import cells, config, request, write
from tests.sweep.support import run, table

BY_SLACK = """
def by_slack(jobs, rng, *, k=1.0):
    return (jobs.d - k * jobs.p).argsort(kind="stable")
"""


def test_a_users_function_is_swept_over_its_arguments():
    write("mine.py", BY_SLACK)
    own = ["method._target_=mine.by_slack", "+method.k=0,1"]
    assert run("-m", "method=custom,edd", *own, "problem=table1") == 0
    values = {row["cell"]: row["value"] for row in table("results")}
    assert values.keys() == {"custom k=0", "custom k=1", "edd"}
    assert values["custom k=0"] == values["edd"] != values["custom k=1"]


def test_a_folder_made_from_own_options_repeats_without_them(capsys):
    write("mine.py", BY_SLACK)
    write("my_conf/method/mine.yaml", "_target_: mine.by_slack\nk: 2\n")
    assert run("--config-dir", "my_conf", "method=mine", "problem=table1") == 0
    before = table("results")
    assert before[0]["method"] == "mine"
    shutil.rmtree("my_conf")
    capsys.readouterr()
    assert main(["run", "out/config.yaml"]) == 0
    assert "Running" not in capsys.readouterr().err
    assert table("results") == before


@pytest.mark.parametrize(
    "text",
    [
        "defaults: [dynamic]\ngp: {generations: 7}",
        "# @package _global_\ndefaults: [dynamic, _self_]\ngp: {generations: 7}",
        "# @package _global_\nmethod: dynamic\ngp: {generations: 7}",
    ],
)
def test_an_own_method_builds_on_ours(text):
    write("my_conf/method/mine.yaml", text)
    assert config("method=mine") == config("method=dynamic gp.generations=7")
    assert [cell.method for cell in cells("method=glob(min*)")] == ["mine"]


def test_an_own_problem_builds_on_ours():
    write("my_conf/problem/big.yaml", "defaults: [full_grid]\nn: [200]")
    assert config("problem=big") == config("problem=full_grid problem.n=[200]")


def test_a_file_may_have_defaults_and_studies():
    write(
        "mine.yaml",
        "defaults:\n  - problem: grid\n  - _self_\nseed: 4\n"
        "studies:\n  rules: ['method=edd,mdd']\n  search: {method: sa, runs: 3}\n",
    )
    found = cells("mine.yaml problem.n=12")
    assert [(c.part, c.method, c.config["runs"]) for c in found] == [
        ("rules", "edd", 1),
        ("rules", "mdd", 1),
        ("search", "sa", 3),
    ]
    assert {(c.config["seed"], c.config["problem"]["name"]) for c in found} == {(4, "grid")}


def test_a_method_has_defaults_for_a_problem_which_the_user_overrides():
    write("my_conf/method_problem/dynamic-grid.yaml", "gp: {generations: 3, elitism: 1}")
    gp = config("method=dynamic problem=grid gp.elitism=2")["gp"]
    assert (gp["generations"], gp["elitism"]) == (3, 2)
    assert config("method=dynamic")["gp"]["generations"] == 40


def test_a_method_has_defaults_for_the_shop_that_files_turn_out_to_be_of():
    write("my_conf/method_shop/dynamic-single.yaml", "gp: {generations: 3, elitism: 1}")
    write("my_conf/method_problem/dynamic-files.yaml", "gp: {elitism: 2}")
    write("lists/a.csv", "processing_time,due_date\n1,2\n3,4\n")
    gp = config("method=dynamic problem=files problem.path=lists")["gp"]
    assert (gp["generations"], gp["elitism"]) == (3, 2)


def test_keys_beside_axes_hold_for_every_cell():
    write("a.yaml", "axes: {method: [gpc, gsa]}\nseed: 5\ngp: {parsimony: 1e-4}")
    found = [(c.method, c.config["seed"], c.config["gp"]["parsimony"]) for c in cells("a.yaml")]
    assert found == [("gpc", 5, 1e-4), ("gsa", 5, 1e-4)]


@pytest.mark.parametrize(
    ("command", "plain"),
    [
        ("'gp={population_size:10}'", "gp.population_size=10"),
        ("method=exact ~time_limit", "method=exact time_limit=null"),
        ("~tracking", "tracking=none"),
        ("++runs=3", "runs=3"),
        ("+size=9 'gp.population_size=${size}'", "gp.population_size=9"),
        ("'seed=${oc.env:TASK_ID}'", "seed=7"),
        ("'seed=${oc.env:NOT_SET,3}'", "seed=3"),
        ("'name=${oc.env:TASK_ID}'", "name=7"),
        ("'out=results/${method}-${problem.name}'", "out=results/formula-setvar3"),
    ],
)
def test_hydras_spellings_mean_what_they_do_there(command, plain, monkeypatch):
    monkeypatch.setenv("TASK_ID", "7")
    assert config(command) == config(plain)


def test_tuning_keys_are_interpolated(monkeypatch):
    monkeypatch.setenv("URL", "sqlite:///a.db")
    tune = tuning_config(request("'tune.storage=${oc.env:URL}' seed=9 'tune.trials=${seed}'")).tune
    assert (tune["storage"], tune["trials"]) == ("sqlite:///a.db", 9)


def test_a_folder_repeats_with_the_environment_that_it_was_made_in(monkeypatch):
    monkeypatch.setenv("TASK_ID", "7")
    assert run("method=edd", "problem=table1", "seed=${oc.env:TASK_ID}") == 0
    monkeypatch.delenv("TASK_ID")
    assert config("out/config.yaml")["seed"] == 7


@pytest.mark.parametrize("flag", ["--cfg", "--cfg job", "--cfg=job", "-c job --resolve"])
def test_cfg_prints_the_config_with_no_password(flag, capsys):
    assert main(["run", *flag.split(), "runs=3", "tracking.uri=http://me:s3cret@localhost:1"]) == 0
    printed = capsys.readouterr().out
    assert yaml.safe_load(printed)["runs"] == 3
    assert "s3cret" not in printed


def test_config_name_and_package(capsys):
    write("my_conf/big.yaml", "defaults: [{method: gpc}]\ngp: {generations: 7}")
    assert main(["run", "-cd", "my_conf", "-cn", "big", "--cfg", "job", "-p", "gp"]) == 0
    assert yaml.safe_load(capsys.readouterr().out) == config("method=gpc gp.generations=7")["gp"]


@pytest.mark.parametrize(
    ("command", "file", "cause"),
    [
        ("method=mdd,edd 'out=results/${method}'", "", "out holds for a whole command"),
        ("a.yaml", "studies: {a: [out=x], b: [out=y]}", "out holds for a whole command"),
        ("a.yaml", "axes: {seed: [1, 2]}\ntypo: 1", "unknown key 'typo'"),
        ("a.yaml", "axes: {seed: [1, 2]}\nseed: 3", "seed twice"),
        ("a.yaml", "seed: 1\nseed: 2", "duplicate key"),
        ("a.yaml", "defaults: [_self_]\ngp: {generation: 1}", "did you mean gp.generations"),
        ("a.yaml", "studies: {a: [typo=1]}", "unknown key 'typo'"),
        ("a.yaml", "defaults: [{method: magic}]", "magic"),
        ("a.yaml", "seed: !!python/name:os.getcwd", "plain data"),
        ("a.yaml", "format: tardy-sweep config\nversion: 99", "version 99"),
        ("method=custom", "", "needs method._target_"),
        ("method=edd +method.k=1", "", "only a method of your own"),
        ("~typo", "", "unknown key 'typo'"),
        ("~runs=3", "", "cannot delete runs"),
        ("'seed=${oc.env:NOT_SET}'", "", "NOT_SET is not set"),
        ("hydra.run.dir=x", "", "the output folder is `out`"),
    ],
)
def test_nothing_is_dropped_in_silence(command, file, cause):
    write("a.yaml", file)
    with pytest.raises(InputError, match=cause):
        cells(command)
