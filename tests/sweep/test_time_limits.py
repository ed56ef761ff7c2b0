"""A pass that the time limit cuts short is never passed off as the rule's.

A limit of a nanosecond has always run out, so nothing here depends on the machine's speed.
"""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from gp.programs.shipped import evolved_rule, evolved_solution
from solvers.core.clock import deadline_after
from solvers.core.model import Cut
from solvers.parallel import auto
from solvers.parallel.generator import ShopFactors, generate
from solvers.parallel.rules import dispatch
from solvers.single.generator import Point
from sweep import api
from sweep.cli import main
from sweep.schedules.solving import Solver
from tests.sweep.support import run, table

NO_TIME = 1e-9


def jobs_in(shop, n=30):
    rng = np.random.default_rng(n)
    p, w = rng.integers(1, 50, (2, n)).tolist()
    d = rng.integers(0, 8 * n, n).tolist()
    if shop == "jobshop":
        return api.Jobs(p, d, w, names=range(n), machines=["saw", "mill"] * (n // 2))
    return api.Jobs(p, d, w, machines=1 if shop == "single" else 2)


# A job shop looks at the clock only after a million scores.
SHOPS = {"single": 30, "parallel": 30, "jobshop": 3000}
RULES = {"single": "mod_due / w", "parallel": "parallel: mod_due / w", "jobshop": "jobshop: PT / W"}


@pytest.mark.parametrize("shop", SHOPS)
@pytest.mark.parametrize("method", ["evolved", "wmdd", "atc", "given"])
def test_a_pass_that_was_cut_short_says_so(shop, method):
    jobs = jobs_in(shop, SHOPS[shop])
    rule = api.load_rule(RULES[shop]) if method == "given" else method
    hasty, whole = (api.solve(jobs, rule, time_limit=limit) for limit in (NO_TIME, 3600))
    assert hasty.cut_short == "pass"
    assert "time limit of 1e-09 s cut short the pass" in hasty.warnings[-1]
    assert whole.cut_short is None and not whole.warnings


@pytest.mark.parametrize(("shop", "rule"), [("single", "mdd"), ("parallel", "wspt")])
def test_a_pass_that_only_sorts_is_whole_without_time(shop, rule):
    hasty, whole = (api.solve(jobs_in(shop), rule, time_limit=limit) for limit in (NO_TIME, None))
    assert hasty.cut_short is None and hasty.sequence == whole.sequence


@pytest.mark.parametrize("shop", SHOPS)
def test_a_look_ahead_that_was_cut_short_says_so(shop):
    hasty, whole = (
        api.solve(jobs_in(shop), "edd", time_limit=limit, lookahead=2) for limit in (NO_TIME, 3600)
    )
    assert hasty.cut_short == "lookahead" and "cut short the look-ahead" in hasty.warnings[-1]
    assert whole.cut_short is None and whole.value < hasty.value


def test_a_rule_in_the_place_of_the_shipped_one_goes_by_its_own_name(monkeypatch):
    jobs = generate(Point(80, 0.6, 0.4), 0, floor=ShopFactors(2, setup_severity=1, families=5))
    program = type(evolved_rule(jobs))
    solve = program.solve
    monkeypatch.setattr(program, "solve", lambda rule, jobs, *_: solve(rule, jobs, 0.0))
    found = evolved_solution(jobs, deadline_after(3600))
    assert (found.method, found.cut_short) == ("atcsr", Cut.SUBSTITUTED)
    assert found.value == dispatch(jobs, "atcsr").value
    assert "this plan is atcsr's instead" in Solver("evolved")(jobs).warning


def test_the_command_warns_and_the_json_has_a_key(capsys):
    Path("jobs.csv").write_text("p,d,w\n5,3,1\n2,1,4\n4,4,2\n", encoding="utf-8")
    words = ["solve", "jobs.csv", "--method", "atc", "--time-limit", "1e-9"]
    assert main(words) == 0
    printed = capsys.readouterr()
    assert "warning: jobs: the time limit of 1e-09 s" in printed.err
    assert "Method atc (cut short by the time limit)" in printed.out
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["cut_short"] == "pass" and "time limit" in found["warnings"][0]


def test_a_sweep_marks_the_rows(capsys):
    words = "problem.n=12", "problem.T=0.6", "optimum.time_limit=0", "report=true"
    assert run("-m", "method=atc,edd", "time_limit=0", *words) == 0
    for name in "runs", "results":
        marks = {(row["method"], row["cut_short"]) for row in table(name)}
        assert marks == {("atc", "pass"), ("edd", "")}
    atc, edd = table("summary")
    assert (atc["runs_cut_short"], edd["runs_cut_short"]) == (atc["instances"], "0")
    for text in capsys.readouterr().out, Path("out/report.html").read_text(encoding="utf-8"):
        assert "the time limit cut a rule short in atc" in text
        assert "atc (cut short)" in text and "edd (cut short)" not in text


@pytest.mark.parametrize("objective", ["tardiness", "makespan", "flowtime"])
def test_auto_gives_its_first_pass_all_the_time(monkeypatch, objective):
    floor = ShopFactors(3, setup_severity=1, families=5)
    jobs = generate(Point(300, 0.6, 0.4), 0, floor=floor, objective=objective)
    deadline = deadline_after(3600)

    def slow(jobs, rule, until):
        """A pass that needs nearly all the time there is."""
        return dispatch(jobs, rule, math.inf if until >= deadline else 0.0)

    monkeypatch.setattr(auto, "dispatch", slow)
    start = auto.best_start(jobs, deadline, lambda until: slow(jobs, "atcs", until))
    assert start.value <= dispatch(jobs, "atcs").value and not start.cut_short


@pytest.mark.parametrize(("shop", "n"), (SHOPS | {"single": 10_002}).items())
def test_auto_says_if_even_its_first_pass_was_cut_short(shop, n):
    found = api.solve(jobs_in(shop, n), time_limit=NO_TIME)
    assert found.cut_short == "pass" and "the rule that auto starts from" in found.warnings[-1]


def test_a_far_bound_is_not_given_as_a_percentage(capsys):
    rows = "".join(f"10,{5 * job + 40},{job % 7},{job % 2}\n" for job in range(40))
    Path("jobs.csv").write_text(f"p,d,w,family\n10,0,1,0\n{rows}", encoding="utf-8")
    Path("setups.csv").write_text("from,to,time\n0,1,900\n1,0,900\n", encoding="utf-8")
    words = ["solve", "jobs.csv", "--setups", "setups.csv", "--time-limit", "0.01"]
    assert main([*words, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["value"] > 2 * found["bound"] > 0
    assert main(words) == 0
    assert "not proved optimal.\n" in capsys.readouterr().out
