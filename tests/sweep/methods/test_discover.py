"""`method=discover`, as a user runs it."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest

from gp.engine.learner import using
from sweep import api
from sweep.cli import main
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from tests.sweep.manual import example_file
from tests.sweep.problems.test_own_problem import TWO_DECISIONS
from tests.sweep.support import UNTRACKED, run, table, tables_without_timings
from tests.sweep.test_checkpoints import Fragile, KilledError

BRIEF = ["method=discover", "discover.budget=0.2", "discover.rounds=2", "optimum.time_limit=0"]
SHOP = ["problem=job_shop", "problem.n=8", "problem.machines=5", "problem.replications=3"]
STREAM = "problem=dynamic_shop problem.n=150 problem.warm_up=0 problem.replications=2"


def task_of(words):
    return next(make_plan(Request.of(words)).cells[0].runs()).task


def mean_values(out="out"):
    """Of the rule and of the best hand-made one, on the test instances."""
    lines = map(json.loads, Path(out, "journal.jsonl").read_text().splitlines()[1:])
    rules = [line["result"]["rules"] for line in lines if "rules" in line["result"]]
    tested = rules[-int(table("summary", out)[-1]["instances"]) :]
    best = min(sum(each[name] for each in tested) / len(tested) for name in tested[0])
    return float(table("summary", out)[-1]["value"]), best


@pytest.mark.parametrize(
    "problem",
    [
        "problem=job_shop problem.n=10 problem.machines=8",
        "problem=setups problem.n=20",
        "problem=full_grid problem.n=25 problem.weighted=true",
    ],
)
def test_a_short_run_beats_the_hand_made_rules_and_gives_a_rule_for_each_size(problem):
    assert (
        run(*BRIEF, "discover.budget=4", "discover.rounds=6", *problem.split(), "report=true") == 0
    )
    ours, theirs = mean_values()
    assert ours < theirs
    (file,) = Path("out/programs").iterdir()
    texts, sizes, fitness = zip(*json.loads(file.read_text())["about"]["front"], strict=True)
    assert len(sizes) > 2 and sizes == tuple(sorted(sizes)) and fitness[-1] == min(fitness)
    assert texts[-1] == table("runs")[0]["program"] == api.load_rule(file).text
    assert texts[-1].startswith("jobshop_active: ") == ("job_shop" in problem)


@pytest.mark.parametrize("problem", [" ".join(SHOP), f"{STREAM} discover.gradient=shaken"])
def test_a_run_that_is_broken_off_ends_as_an_unbroken_one(problem):
    task = task_of([*BRIEF, "discover.budget=0.02", "discover.terms=4", *problem.split()])
    checkpoints, record = Fragile(random.Random(0)), None
    while record is None:
        with suppress(KilledError), using(checkpoints):
            record = task.run()
    assert checkpoints.kills > 10 and record | {"seconds": 0} == task.run() | {"seconds": 0}


def test_a_seed_repeats_on_workers_and_other_seeds_differ():
    assert run(*BRIEF, *SHOP, "runs=2") == 0
    assert run(*BRIEF, *SHOP, "runs=2", "executor=local", "executor.workers=2", out="ray") == 0
    assert tables_without_timings("ray") == tables_without_timings("out")
    assert len({row["program"] for row in table("runs")}) == 2


def test_it_draws_no_test_instance_and_keeps_to_files_where_it_has_them():
    splits = task_of([*BRIEF, *SHOP]).splits
    drawn = [*splits.further.draw("train", 50), *splits.further.draw("validation", 50)]
    assert len({each.fingerprint for each in [*drawn, *splits.test]}) == 103
    lists = [api.Jobs([4, 2, 6, k], [9, 3, 7, 5]) for k in range(1, 6)]
    rule = api.evolve(lists, "discover", settings={"discover.budget": 0.05, "discover.rounds": 2})
    assert all(api.solve(it, rule).value <= api.solve(it, "edd").value for it in lists)


def test_a_given_rule_is_never_lost_even_when_time_is_up_at_once():
    words = [*BRIEF, "problem.n=25", "time_limit=0", "discover.initial_programs=[mod_due]"]
    assert run(*words) == 0 and table("runs")[0]["program"] == "1 * mod_due"


def test_it_learns_for_a_users_problem_with_one_decision_or_several():
    example_file("own-problem.md", "packing.py")
    Path("lines.py").write_text(TWO_DECISIONS)
    assert run(*BRIEF, "problem._target_=packing.Packing", "discover.budget=1", "report=true") == 0
    ours, best_fit = mean_values()
    assert ours < 1.01 * best_fit
    assert run(*BRIEF, "problem._target_=lines.Lines", "discover.budget=0.1", out="lines") == 0
    assert [row["value"] for row in table("results", "lines")][-2:] == ["-93", "-90"]


def test_a_study_tunes_it():
    words = ["tune", *UNTRACKED, "out=out", *SHOP, "method=discover", "discover.budget=0.05"]
    assert main([*words, "optimum.time_limit=0", "tune.trials=3", "runs=2", "report=true"]) == 0
    assert len({trial["discover.terms"] for trial in table("trials")}) > 1


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("discover.terms=0", "discover.terms must be"),
        ("discover.gradient=steep", "discover.gradient must be"),
        ("discover.terminals=[p,q]", "'q' is unknown; choose p,"),
        ("discover.initial_programs=[PT]", "discover.initial_programs: unknown name 'PT'"),
    ],
)
def test_bad_settings_are_refused_before_any_work(word, message, capsys):
    assert run(*BRIEF, word) == 2 and message in capsys.readouterr().err


@pytest.mark.parametrize("jobs", [([5], [3]), ([2, 2, 2], [9, 9, 9]), ([0, 0], [0, 0])])
def test_lists_that_leave_nothing_to_learn_still_get_a_rule(jobs):
    settings = {"discover.budget": 0.01, "discover.rounds": 2}
    rule = api.evolve([jobs := api.Jobs(*jobs)], "discover", settings=settings)
    assert api.solve(jobs, rule).value == api.solve(jobs, "exact").value
    assert api.solve(jobs, "discover", settings=settings).value == api.solve(jobs, rule).value
