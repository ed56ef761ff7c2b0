"""A user's own problem, as they meet it: in sweeps, studies, reports, `explain` and the API."""

import json
import re
import runpy
import signal
from pathlib import Path

import numpy as np
import pytest

from sweep import api
from sweep.cli import main
from tests.sweep.manual import example_file, examples
from tests.sweep.support import (
    SMALL_GP,
    TARDY,
    UNTRACKED,
    mlflow_runs,
    run,
    table,
)

FEW = ["+problem.items=60", "problem.replications=4"]
PLAIN = ["problem=custom", "problem._target_=plain.Packing", *FEW]
COMPILED = ["problem=custom", "problem._target_=packing.Packing", *FEW]
GP = ["method=dynamic", "runs=1", *SMALL_GP]
TWO_DECISIONS = """\
import numpy as np


class Job:
    def __init__(self, p):
        self.p = p


class Lines:
    terminals = {"sequence": ["p", "lambda"], "route": ["p", "load", "x1"]}
    baselines = {"spt": {"sequence": "p", "route": "load"}}

    def __init__(self, hours=8):
        assert type(hours) is int

    def instances(self, split):
        if split == "test":
            return {"monday": [Job(3), Job(1), Job(2)], "tuesday": [Job(5), Job(5)]}

    def instance(self, rng):
        return [Job(p) for p in rng.integers(1, 20, 12)]

    def reference(self, jobs):
        return -100

    def simulate(self, jobs, rule):
        loads, total = [0, 0], 0
        while jobs:
            job = jobs.pop(rule.choose([[each.p, len(jobs)] for each in jobs], 0))
            line = rule.choose([[job.p, load, k] for k, load in enumerate(loads)], "route")
            loads[line] += job.p
            total += loads[line]
        return total - 100
"""


@pytest.fixture(autouse=True)
def source():
    text = example_file("own-problem.md", "packing.py")
    Path("plain.py").write_text(re.sub(r" *@numba.*", "", text))
    return text


def change(old, new):
    for path in Path("packing.py"), Path("plain.py"):
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


def test_compiled_or_not_it_evolves_the_same_rule_which_the_api_applies_to_the_same_costs():
    assert run(*GP, *COMPILED) == run(*GP, *PLAIN, out="plain") == 0
    (found,), (plain,) = table("runs"), table("runs", "plain")
    assert found["program"] == plain["program"] and found["program"].startswith("custom: score(")
    assert table("results") == table("results", "plain")

    rule, packing = api.load_rule(Path("out", found["program_file"])), runpy.run_path("packing.py")
    simulate, items = packing["Packing"].simulate, np.random.default_rng(0).integers(20, 101, 300)
    assert simulate(items, rule) == simulate.py_func(items, rule)
    exec(examples("own-problem.md")[1])


def test_the_baseline_is_what_best_fit_costs():
    change("return rng.integers(20, 101, self.items)", "return np.array([100, 60, 50, 90, 10])")
    assert run("-m", "method=rule", "rule=best_fit,item-room", *PLAIN) == 0
    assert [row["value"] for row in table("summary")] == ["3", "5"]


def test_a_sweep_on_workers_that_lack_the_file_is_tracked_reported_and_resumed(source, capsys):
    vanishing = source.replace("njit", "njit(cache=True)")
    vanishing += "\nimport pathlib; pathlib.Path(__file__).unlink(missing_ok=True)\n"
    sweep = ["-m", *GP, *COMPILED, "+problem.items=40,60", "tracking=mlflow", "report=true"]
    Path("packing.py").write_text(vanishing.replace("(__file__)", f"('{Path.cwd()}/packing.py')"))
    kept = Path("packing.py").read_text()
    assert run(*sweep[:-3], *sweep[-2:], "executor=local", "executor.workers=1") == 0
    assert not Path("packing.py").exists()
    (logged,) = (each.data for each in mlflow_runs() if each.data.params)
    assert logged.params["problem.items"] == "60" and "test_mado" in logged.metrics
    assert logged.metrics["test_value"] == float(table("summary")[-1]["value"])
    assert "score(item, room)" in Path("out/report.html").read_text()

    Path("packing.py").write_text(kept)
    assert run("out/config.yaml", "executor=local") == 0
    assert "13 of 13 tasks are done already" in capsys.readouterr().err
    Path("packing.py").write_text(source)
    assert run(*sweep) == 0 and "done already" not in capsys.readouterr().err
    assert [row["problem.items"] for row in table("runs")] == ["40", "60"]


def test_a_study_tunes_on_it_and_its_winner_runs_again():
    words = ["tune", *UNTRACKED, "out=out", "method=dynamic", *COMPILED, "runs=2", "report=true"]
    assert main([*words, "tune.trials=3", "tune.budget=200", "gp.population_size=20"]) == 0
    assert len(table("trials")) == 3
    assert run("out/best.yaml", out="again") == 0


def test_several_decisions_fixed_instances_a_reference_and_negative_costs(capsys):
    Path("lines.py").write_text(TWO_DECISIONS)
    words = [*GP, "problem._target_=lines.Lines", "+problem.hours=7", "gp.constants=[-5,5]"]
    assert run(*words, "gp.fitness=relative", "gp.selection=lexicase", "report=true") == 0
    tested = [row for row in table("results") if row["split"] == "test"]
    assert [(row["instance"], row["optimum"]) for row in tested] == [
        ("monday", "-100"),
        ("tuesday", "-100"),
    ]
    assert re.fullmatch(
        r"custom: sequence\(p, lambda\) = .*; route\(p, load, x1\) = .*",
        table("runs")[0]["program"],
    )
    assert run("method=rule", "rule=spt", "problem._target_=lines.Lines", out="spt") == 0
    assert [row["value"] for row in table("results", "spt")] == ["-93", "-90"]
    assert run(*words, "problem.test_replications=3") == 2
    assert "lines.Lines fixes those instances" in capsys.readouterr().err


def test_explain_needs_the_module_only_to_simplify(capsys):
    Path("lines.py").write_text(TWO_DECISIONS)
    text = "custom: sequence(p, lambda) = p * 2 + lambda; route(p, load, x1) = load + 0 * x1"
    assert main(["explain", text, "--problem", "lines.Lines", "--set", "hours=3"]) == 0
    assert "sequence(p, lambda) = p;\n  route(p, load, x1) = load\n" in capsys.readouterr().out
    Path("lines.py").unlink()
    assert main(["explain", text, "--as", "latex"]) == 0
    assert r"\mathrm{route} &= " in capsys.readouterr().out
    assert main(["explain", text, "--as", "python"]) == 0
    exec(capsys.readouterr().out, names := {})
    assert names["priority_sequence"](p=3, lambda_=1) == 7
    assert names["priority_route"](p=3, load=4, x1=9) == 4


def test_a_problem_without_baselines_and_a_users_method_and_learner_on_it():
    change('    baselines = {"best_fit": "room - item"}  # optional\n', "")
    example_file("extending.md", "climber.py")
    Path("mine.py").write_text("def tightest(jobs, rng):\n    return lambda table: table[:, 1]\n")
    assert run("method=rule", "rule=room", *COMPILED, "report=true", out="formula") == 0
    assert run("method._target_=mine.tightest", *COMPILED, "report=true", out="method") == 0
    values = [[row["value"] for row in table("results", out)] for out in ("formula", "method")]
    assert values[0] == values[1]
    assert run("method._target_=climber.HillClimber", *COMPILED, "report=true") == 0
    assert float(table("summary")[-1]["value"]) < 1.1 * np.mean(np.array(values[0], float))
    assert run(*GP, *COMPILED, "report=true", out="gp") == 0


def test_reports_of_the_cost_so_far_cut_passes_short_but_keep_the_best_of_a_generation(capsys):
    lines = "            if rule.report(bins):\n                return bins\n        return bins  #"
    change("        return bins  #", lines.replace("return bins\n", "print('cut'); return bins\n"))
    words = [*GP, *PLAIN, "problem.replications=12", "gp.generations=0", "gp.select_on=train"]
    words += ["+problem.items=400", "problem.validation_replications=1"]
    assert run(*words, out="whole") == 0 and "cut\n" not in capsys.readouterr().out
    assert run(*words, "gp.cut_off=0.1") == 0 and "cut\n" in capsys.readouterr().out
    assert table("runs")[0]["program"] == table("runs", "whole")[0]["program"]


@pytest.mark.parametrize("problem", [PLAIN, COMPILED], ids=["plain", "compiled"])
@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("(len(room), 2)", "(len(room), 3)", "chosen = fitting[rule", "of shape (1, 3)"),
        ("table[:count])", "table[:0])", "chosen = fitting[rule", "without rows"),
        ("table[:count])", "table[0])", "chosen = fitting[rule", "of shape (2,)"),
        ("table[:count])", "table[:count], 1)", "chosen = fitting[rule", "the decision 1"),
        ("return bins  #", "return bins * np.nan  #", "return bins * np.nan", "returned nan"),
        ("return bins  #", "bins += 1  #", "bins += 1", "returned None"),
        ("room[chosen] -= item", "raise KeyError('full')", "raise KeyError", "KeyError: 'full'"),
    ],
)
def test_a_fault_in_a_pass_is_shown_with_its_line(problem, old, new, line, cause, capsys):
    change(old, new)
    assert run(*GP, *problem, "report=true") == 1
    message = table("failures")[0]["cause"]
    number = next(
        n for n, it in enumerate(Path("plain.py").read_text().split("\n"), 1) if line in it
    )
    assert f".py, line {number}, in simulate" in message and cause in message
    assert re.search(r"the pass of `.+` on train-\d", message)
    assert "Traceback" not in capsys.readouterr().err


def test_what_numba_cannot_compile_is_blamed_on_the_simulation():
    change("        for item in items:", "        for item in sorted(items, key=str):")
    assert run("method=rule", "rule=room", *COMPILED) == 1
    assert re.match(
        r"packing.py, line \d+, in simulate: TypingError", table("failures")[0]["cause"]
    )


@pytest.mark.parametrize(
    ("old", "new", "words", "message"),
    [
        ("", "", ["problem._target_=plain.Packer"], "plain has no class 'Packer'; it has Packing"),
        ("", "", ["+problem.itmes=5"], "unexpected keyword argument 'itmes'"),
        ("", "", ["method=formula"], "no method for a problem of your own; choose from dynamic"),
        ("", "", ["gp.terminals=[p]"], "choose item, room, const"),
        ("", "", ["gp.initial_programs=[p]"], "unknown name 'p'"),
        ('"item", "room"]', '"item", "item"]', [], "'item' comes twice"),
        ('"item", "room"]', '"item", "min"]', [], "'min' means something else"),
        ('"item", "room"]', '"item", "free room"]', [], "'free room' is no name"),
        ('["item", "room"]', '"item room"', [], "must list the names"),
        ('"room - item"', '"room - size"', [], "the baseline best_fit: cannot read"),
        ('{"best_fit": "room - item"}', "{}", ["gp.fitness=relative"], "give the problem `base"),
        ("def simulate(", "def run(", [], "needs a method simulate(instance, rule)"),
        ("def instance(", "def draw(", [], "needs a method instance(rng)"),
        ("    @staticmethod\n", "", [], "cannot call plain.Packing.simulate(instance, rule)"),
        ("rng.integers(20, 101, self.items)", "lambda: 0", [], "does not pickle"),
        ("20, 101, self.items", "101, 20", [], "plain.py, line 16, in instance: ValueError"),
    ],
)
def test_a_faulty_class_is_refused_before_any_work(old, new, words, message, capsys):
    change(old, new)
    assert run("method=dynamic", *PLAIN, *words) == 2
    assert message in capsys.readouterr().err and not Path("out").exists()


HANG = "        while items[0] > 0 and rule.choose(np.eye(2)) == 1:\n            bins += 1\n"


@pytest.mark.parametrize("problem", [PLAIN, COMPILED], ids=["plain", "compiled"])
def test_a_pass_that_hangs_fails_at_its_limit_and_is_named(problem, start):
    change("        for item in items:\n", f"{HANG}        for item in items:\n")
    words = ["-m", "method=rule", "rule=item,room", "problem.max_pass_seconds=1", *problem]
    job = start(TARDY, "run", *UNTRACKED, "out=out", *words, "problem.replications=1")
    assert job.status() == 1
    (failure,) = table("failures")
    assert re.search(r"max_pass_seconds .* into the pass of `item` on test-1", failure["cause"])
    assert [row["cell"] for row in table("runs")] == ["rule rule=room"]


def test_ctrl_c_ends_a_compiled_pass_that_hangs_and_names_it(start):
    change("        for item in items:\n", f"{HANG}        for item in items:\n")
    job = start(TARDY, "run", *UNTRACKED, "method=rule", "rule=item", *COMPILED)
    job.until_it_says(r"waiting for rule on test-1, .* into the pass of `item`")
    job.signal(signal.SIGINT)
    assert job.status() == 130
    assert re.search(r"Still running: .* into the pass of `item` on test-1", job.output)


def test_a_program_file_holds_the_decisions_and_opens_without_code():
    api.load_rule("custom: pick(a, b) = a - 2 * b").save("rule.json")
    assert json.loads(Path("rule.json").read_text())["nodes"] == ["-", "a", "*", 2.0, "b"]
    assert api.load_rule("rule.json").choose([[0, 0], [0, 1]], "pick") == 1
    with pytest.raises(api.InputError, match="a rule names its terminals"):
        api.load_rule("custom: a - b")
    with pytest.raises(api.InputError, match="for a problem of your own"):
        api.solve(api.Jobs([1], [1]), api.load_rule("rule.json"))


def test_gaps_from_negative_references_are_shares_of_their_size():
    Path("lines.py").write_text(TWO_DECISIONS)
    assert run("method=rule", "rule=spt", "problem._target_=lines.Lines") == 0
    (row,) = table("summary")  # the costs are -93 and -90, against -100
    assert [float(row[key]) for key in ("mrdo", "total_gap", "zero_optima")] == [8.5, 8.5, 0]


def test_negative_costs_are_not_cut_off(capsys):
    change("return bins  #", "return bins - 1000  #")
    assert run(*GP, *PLAIN, "gp.cut_off=0.1") == 1
    assert "gp.cut_off needs costs that are never negative" in capsys.readouterr().err


def test_two_problems_are_not_averaged_and_small_costs_keep_their_digits(capsys):
    Path("small.py").write_text(
        Path("plain.py").read_text().replace("return bins  #", "return 1.2e-5  #")
    )
    targets = "problem._target_=plain.Packing,small.Packing"
    assert run("-m", "method=rule", "rule=room", "problem=custom", targets, *FEW) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert said.count("On 4 test instances") == 2 and "a mean cost of 1.2e-05" in said


def test_the_hint_at_the_end_loads_a_rule_that_needs_a_plugin(capsys):
    Path("more.py").write_text(
        "from sweep import api\n@api.terminal\ndef left(room, item):\n    return room - item\n"
    )
    assert run(*GP, *PLAIN, "plugins=[more]", "gp.terminals=[left]") == 0
    (hint,) = re.findall(r"sweep\.(api\.load_rule.*)", capsys.readouterr().out)
    assert eval(hint, {"api": api, "table": [[30, 40]]}) == 0


def test_a_learner_has_the_plugins_terminals_and_is_tuned_on_the_class_alone():
    example_file("extending.md", "climber.py")
    Path("more.py").write_text(
        "from sweep import api\n@api.terminal\ndef left(room, item):\n    return room - item\n"
    )
    words = ["method._target_=climber.HillClimber", "+method.steps=3", *PLAIN[1:]]
    assert run(*words, "plugins=[more]") == 0
    assert "@left" in table("runs")[0]["program"]
    words += ["tune.space.shake=[0.1,1.0]", "tune.trials=2", "runs=2", "report=false"]
    assert main(["tune", *words, *UNTRACKED, "executor=inline", "out=study"]) == 0


def test_keys_that_an_operator_replaces_are_warned_of_and_not_tuned(capsys):
    words = [*GP, *PLAIN, "gp.selection=lexicase"]
    assert run(*words, "gp.tournament_size=3") == 0
    assert "gp.tournament_size has no effect under" in capsys.readouterr().err
    assert run("-m", *words, "gp.tournament_size=3", "gp.selection=lexicase,tournament") == 0
    assert "no effect" not in capsys.readouterr().err
    study = api.tune(*words, *UNTRACKED, "executor=inline", "tune.trials=2", "report=false")
    columns = " ".join(study.trials.columns)
    assert "insertion_share" in columns and "tournament_size" not in columns
    assert "the mean cost is " in " ".join("".join(capsys.readouterr()).split())
    assert run(str(study.folder / "best.yaml"), "runs=1", out="again") == 0
    assert "no effect" not in capsys.readouterr().err


def test_a_baseline_joins_the_first_generation_by_its_name():
    words = ["gp.initial_programs=[best_fit]", "gp.population_size=1", "gp.elitism=0"]
    assert run(*GP, *PLAIN, *words, "gp.generations=0") == 0
    assert table("runs")[0]["program"].endswith("= room - item")


def test_a_rule_for_another_problem_is_named_in_a_folder(capsys):
    Path("rules").mkdir()
    for name, text in {"ours": "(item, room) = 2 * room", "other": "(x) = x"}.items():
        api.load_rule(f"custom: score{text}").save(f"rules/{name}.json")
    assert run("method=rule", "rule=rules", *PLAIN) == 2
    assert "other.json: " in capsys.readouterr().err
    assert main(["explain", "rules/other.json", "rules/ours.json", "--problem=plain.Packing"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "not those of --problem" in said and "Simplified from 3 nodes" in said


@pytest.mark.parametrize(
    ("call", "cause"),
    [("[[1.0, 2.0]])", "as a 2-D NumPy array"), ("table[:count], 'score')", "not its name")],
)
def test_what_only_plain_python_may_give_the_rule_is_refused_in_one_line(call, cause, capsys):
    change("table[:count])", call)
    assert run("method=rule", "rule=room", *COMPILED) == 1
    said = capsys.readouterr().err
    assert cause in said and "nopython" not in said


def test_instances_that_ignore_the_generator_are_warned_of(capsys):
    assert run("method=rule", "rule=room", *PLAIN) == 0
    assert "warning" not in capsys.readouterr().err
    change("rng.integers(", "np.random.randint(")
    assert run("method=rule", "rule=room", *PLAIN) == 0
    assert "made two different instances from one seed" in capsys.readouterr().err
