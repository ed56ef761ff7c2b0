from pathlib import Path

import pytest

from sweep.cli import main
from sweep.config.library import choices
from sweep.config.request import Request
from sweep.methods.catalogue import methods_for
from sweep.planning.plan import make_plan


def plan(command):
    return make_plan(Request.of(command.split(), multirun=True))


def classes(command):
    return {(i.n, i.T, i.R) for i in plan(f"method=edd {command}").cells[0].splits.test}


@pytest.mark.parametrize("method", sorted(set(methods_for("single")) - {"rule", "fit"}))
def test_every_method_composes(method):
    (cell,) = plan(f"method={method} problem.n=12").cells
    assert cell.method.name == method


@pytest.mark.parametrize("experiment", choices("experiment"))
def test_every_experiment_composes(experiment):
    assert plan(f"experiment={experiment}").cells


@pytest.mark.parametrize(
    ("problem", "count"), [("grid", 320), ("full_grid", 80), ("setvar1", 20), ("table1", 1)]
)
def test_presets_have_the_reports_number_of_instances(problem, count):
    assert len(plan(f"method=edd problem={problem}").cells[0].splits.test) == count


def test_formula_defaults_to_the_reports_settings():
    gp = plan("method=formula").cells[0].method.parameters
    assert (gp.population_size, gp.generations, gp.tournament_size) == (200, 50, 4)
    assert (gp.crossover_rate, gp.subtree_mutation_rate, gp.max_depth) == (0.5, 0.5, 17)


def test_a_given_axis_replaces_the_presets_values():
    ranges = (0.2, 0.4, 0.6, 0.8, 1.0)
    assert classes("problem=grid problem.n=9 problem.T=0.2") == {(9, 0.2, R) for R in ranges}
    assert classes("problem.n=[5,6] problem.T=0.3 problem.R=1") == {(5, 0.3, 1), (6, 0.3, 1)}


def test_a_sweep_is_the_product_of_its_axes_and_names_what_it_varies():
    cells = plan("method=gpc problem.n=25,50 gp.population_size=range(100,300,100)").cells
    assert [cell.label for cell in cells] == [
        f"gpc n={n} population_size={size}" for n in (25, 50) for size in (100, 200)
    ]


def test_a_key_varies_only_the_methods_that_have_it():
    labels = [cell.label for cell in plan("method=edd,formula gp.generations=1,2").cells]
    assert labels == ["edd", "formula generations=1", "formula generations=2"]


def test_all_methods_meet_the_same_test_instances_which_training_never_sees():
    edd, formula = plan("method=edd,formula").cells
    assert [i.fingerprint for i in edd.splits.test] == [i.fingerprint for i in formula.splits.test]
    assert len({instance.fingerprint for instance in formula.splits.instances}) == 60


def test_a_runs_identity_does_not_depend_on_the_rest_of_the_sweep():
    def keys(command):
        return {task.key for cell in plan(command).cells for task in cell.tasks()}

    assert keys("method=gpc problem.n=25 runs=2") < keys("method=sa,gpc problem.n=12,25 runs=3")


def test_values_may_refer_to_other_keys():
    assert plan("runs=7 gp.generations=${runs}").cells[0].method.parameters.generations == 7


def test_an_initial_program_travels_as_text_and_not_as_a_path():
    Path("start.txt").write_text("p*d")
    gp = plan("gp.initial_programs=[start.txt,SP]").cells[0].method.parameters
    assert gp.initial_programs == ("p * d", "SP")


@pytest.mark.parametrize(
    "uri", ["http://me:s3/cr@et@host:1", "mysql://:s3cr@host/db", "mssql://host/db?x=1&PWD=s3cr"]
)
def test_a_password_is_never_written_out(uri):
    shown = make_plan(Request.of([f"tracking.uri={uri}"])).command_line
    assert "host" in shown
    assert "s3" not in shown


def test_a_yaml_file_gives_overrides_that_the_command_line_can_replace():
    Path("mine.yaml").write_text("method: gpc\ngp: {generations: 7, population_size: 30}\n")
    method = plan("mine.yaml gp.generations=9").cells[0].method
    gp = method.parameters
    assert (method.name, gp.generations, gp.population_size) == ("gpc", 9, 30)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("gp.population=5", "did you mean gp.population_size"),
        ("+typo=1", "unknown key 'typo'"),
        ("method=magic", "choose from edd, spt"),
        ("method=edd gp.generations=3", "no chosen method has gp settings"),
        ("problem.n=-5", "problem.n is -5"),
        ("problem.T=high", "problem.T is 'high'"),
        ("problem.replications=0", "problem.replications is 0"),
        ("runs=0", "runs is 0"),
        ("runs=true", "runs is True"),
        ("gp.population_size=-1", "gp.population_size"),
        ("gp.crossover_rate=0.9", "add up"),
        ("problem.n=12,25", "add -m"),
        ("runs", "KEY=VALUE"),
        ("runs=[1", "cannot read"),
        ("runs=${nothing}", "nothing"),
        ("method=policy", "policy"),
        ("method=rule", "needs rule="),
        ("method=rule rule=p+*d", "*"),
        ("problem=files", "needs problem.path"),
        ("problem=files problem.path=nowhere", "does not exist"),
        ("executor=cluster", "needs executor.address"),
        ("executor=cluster executor.address=nowhere", "HOST:PORT"),
        ("tracking.uri=mlruns", "tracking.uri"),
        ("missing.yaml", "cannot read missing.yaml"),
        ("-m executor=local,inline", "whole command"),
        ("-m seed=interval(0,1)", "discrete"),
        ("-m seed=range(0,1000000000000)", "1,000,000,000,000 cells"),
        ("-m seed=range(0,1000) runs=range(1,1001)", "1,000,000 cells"),
        ("runs=5000000", "5,000,000 runs"),
        ("-m seed=range(0,5000) runs=1000", "5,000,000 runs"),
        ("-m seed=range(0,5000) runs=1", "limits are"),
        ("problem.n=100000 problem.replications=1000", "limits are"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_nothing(command, cause, capsys):
    assert main(["run", *command.split()]) == 2
    captured = capsys.readouterr()
    assert cause in captured.err
    assert captured.err.count("tardy:") == 1
    assert not captured.out
    assert not list(Path().iterdir())
