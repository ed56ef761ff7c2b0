"""`method=discover`, as a user runs it."""

import json
import random
import sys
import threading
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from gp.discovery.settings import Settings
from gp.engine.learner import using
from gp.problems import problem_named
from gp.programs.discovering import starting_point
from gp.trees.plugins import NO_PLUGINS
from sweep import api
from sweep.cli import main
from sweep.config.request import Request
from sweep.execution.dispatcher import Dispatcher
from sweep.planning.plan import make_plan
from sweep.store.journal import Journal
from tests.sweep.manual import example_file
from tests.sweep.pages import Page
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
def test_a_short_run_beats_the_hand_made_rules_and_gives_a_rule_for_each_size(problem, capsys):
    assert (
        run(*BRIEF, "discover.budget=4", "discover.rounds=6", *problem.split(), "report=true") == 0
    )
    ours, theirs = mean_values()
    assert ours < theirs
    (file,) = Path("out/programs").glob("*.json")
    about = json.loads(file.read_text())["about"]
    (texts, _, fitness), counts = zip(*about["front"], strict=True), about["front_terms"]
    assert len(counts) > 2 and counts == sorted({*counts}) and counts[0] <= 3
    assert fitness == tuple(sorted(fitness, reverse=True))
    assert [api.load_rule(it).text for it in sorted(file.with_suffix("").iterdir())] == [*texts]
    terms, shares = zip(*about["terms"], strict=True)
    assert len(terms) == counts[-1] and sum(shares) == pytest.approx(1, abs=0.01)
    assert terms[0] in Page().text and "What further terms buy" in Page().text
    capsys.readouterr()
    assert main(["explain", "out", "--no-simplify"]) == 0
    assert f"{shares[0]:.1%}  {terms[0]}" in capsys.readouterr().out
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


@pytest.mark.parametrize("gradient", ["noisy", "shaken"])
def test_a_run_finds_the_same_on_any_number_of_cores(gradient):
    words = "discover.budget=12", "discover.terms=6", "discover.fewest_terms=6"
    task = task_of([*BRIEF, *SHOP, *words, f"discover.gradient={gradient}"])
    splits, threads = task.splits, set()
    alone = task.method.train(splits.train, 0, (), splits.further.draw)
    threading.setprofile(lambda *_: threads.add(threading.get_ident()) or sys.setprofile(None))
    try:
        assert task.method.train(splits.train, 0, (), splits.further.draw, cores=3) == alone
    finally:
        threading.setprofile(None)
    assert threads


@pytest.mark.parametrize(("runs", "cores"), [(1, 8), (3, 2), (20, 1)])
def test_idle_workers_are_shared_among_the_runs(runs, cores):
    (cell,) = make_plan(Request.of([*BRIEF, *SHOP, f"runs={runs}"])).cells
    pool = SimpleNamespace(workers=8, collect=lambda _: [], notes=list, given=[])
    pool.submit = lambda tasks, _: pool.given.extend(tasks)
    with closing(Journal(Path("journal.jsonl"))) as journal:
        dispatcher = Dispatcher(pool, journal)
        dispatcher.add(each.task for each in cell.runs())
        dispatcher.step()
    assert {task.cores for task in pool.given} == {cores}


def test_under_a_time_limit_the_work_shrinks_and_rules_still_come_of_it():
    assert run(*BRIEF, *SHOP, "discover.budget=1e6", "time_limit=6") == 0
    ours, theirs = mean_values()
    assert ours < theirs and "*" in table("runs")[0]["program"]


def test_short_lists_are_drawn_more_often_and_validation_may_be_longer():
    further = task_of([*BRIEF, "problem.n=[10,40]"]).splits.further
    assert Counter(each.n for each in further.draw("train", 100)) == {10: 80, 40: 20}
    assert {each.n for each in further.draw("validation", 20, longer=3)} == {10, 30, 40, 120}


def test_due_dates_are_left_out_unless_the_objective_has_them():
    def terminals(*words):
        task = task_of([*BRIEF, *SHOP, *words])
        settings = Settings(**task.method.settings["discover"])
        return starting_point(problem_named("jobshop"), task.splits.train[0], settings, NO_PLUGINS)

    assert "SL" not in terminals()[0][0]
    assert "SL" in terminals("problem.objective=tardiness")[0][0]
    assert "SL" in terminals("discover.terminals=[PT,SL]")[0][0]


def test_it_draws_no_test_instance_and_keeps_to_files_where_it_has_them():
    splits = task_of([*BRIEF, *SHOP]).splits
    drawn = [*splits.further.draw("train", 50), *splits.further.draw("validation", 50)]
    assert len({each.fingerprint for each in [*drawn, *splits.test]}) == 103
    lists = [api.Jobs([4, 2, 6, k], [9, 3, 7, 5]) for k in range(1, 6)]
    rule = api.evolve(lists, "discover", settings={"discover.budget": 0.05, "discover.rounds": 6})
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
