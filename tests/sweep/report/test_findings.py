"""The terminal and report.html say what won, and their figures are those of the tables."""

import re
from pathlib import Path
from statistics import fmean, stdev

import pytest

from gp.problems import problem_in
from gp.programs.parser import parse
from sweep.report.blocks import ReportSection, ReportTable, Value, distinguishing_format
from sweep.report.page import write_page
from sweep.report.part import Part
from sweep.report.topics.categories import categories
from tests.sweep.pages import Page, compile_tables, results_without, rows
from tests.sweep.support import SMALL_GP, run, said, table

SHORT_STREAMS = ["problem.n=150", "problem.warm_up=50", "problem.test_replications=8"]


def values(**wanted):
    return [float(r["value"]) for r in table("results") if wanted.items() <= r.items()]


def test_a_first_run_says_that_mdd_does_better_and_what_to_try(capsys):
    assert run("runs=2", "report=true") == 0
    text = said(capsys)
    mdd, ours = float(rows("baselines")["MDD"]["MADO"]), float(rows("cells")["formula"]["MADO"])
    value = float(table("summary")[-1]["value"])
    (test,) = (row for row in table("tables/comparisons") if row["B"] == "MDD")
    finding = (
        "On 20 test instances, MDD, the best hand-made rule, does better than the selected rule of "
        f"formula: it has a mean tardiness of {value - ours + mdd:,.2f} against {value:,.2f}, or "
        f"{100 * (ours - mdd) / value:.1f}% less. Their MADO is {mdd:,.2f} and {ours:,.2f}. It "
        f"wins on {test['worse']} instances and loses on {test['better']}, which is significant"
    )
    assert "Best trained rule: run" in text
    assert text.startswith(finding) and finding in Page().text
    assert test["lower"] == "B"
    assert "tardy run experiment=intro" in text

    evolved = table("runs")[int(table("summary")[0]["selected_run"]) - 1]["program"]
    shorter = re.search(r"may get further\.\n(.*)", Page().text)[1]
    assert evolved in Page().text
    assert parse(shorter).size < parse(evolved).size


def test_a_rule_that_is_a_cell_is_listed_once(capsys):
    run("-m", "method=mdd,spt,nbr", "report=true")
    assert re.findall(r"(?im)^ +(mdd|spt) ", capsys.readouterr().out) == ["mdd", "spt"]
    assert list(rows("sizes")) == ["mdd", "spt", "nbr", "EDD", "MON"]
    assert list(rows("baselines")) == ["EDD", "MON"]


def test_a_small_difference_is_called_chance_and_none_a_draw(capsys):
    run("-m", "method=exact,auto", "problem.n=12", "problem.T=0.6", "problem.R=0.2")
    text = said(capsys)
    optimum = float(table("summary")[0]["value"])
    assert f"The next cell, auto, has {optimum:,.2f}." in text and "significant" not in text
    run("-m", "method=mdd,wmdd", "problem.n=12")
    assert "mdd, the best cell, is level with wmdd" in said(capsys)
    run("method=exact", "problem=full_grid", "problem.n=25", "problem.T=0.6")
    assert "may be chance" in said(capsys)


def test_a_sweep_over_problems_is_judged_on_all_their_instances(capsys):
    run("-m", "method=atc", "atc.k=0.5,20", "problem=full_grid", "problem.n=12,25")
    means = {
        k: fmean(float(row["value"]) for row in table("summary") if row["atc.k"] == k)
        for k in ("0.5", "20")
    }
    best, other = sorted(means, key=means.get)
    text = said(capsys)
    assert text.startswith("On 40 test instances") and f"atc k={best}, the best cell" in text
    assert f"The next cell, atc k={other}, has {means[other]:,.2f}" in text


def test_rules_of_different_validation_sets_are_not_ranked_against_each_other(capsys):
    for seeds in "1,2,3", "3,2,1":
        run("-m", f"seed={seeds}", "problem.n=12", "runs=1", *SMALL_GP)
        assert f"of formula seed={seeds[0]}, chosen on the first of 3 validation" in said(capsys)


def test_close_figures_get_the_digits_that_part_them():
    close = [0.6512, 0.6508, 0.65075]
    assert len({format(value, distinguishing_format(close)) for value in close}) == 3
    assert format(0.71, distinguishing_format([0.71, 0.65])) == "0.71"


def test_each_objective_has_its_own_finding_and_families_their_gaps(capsys):
    sweep = ["method=spt", "problem=parallel", "problem.objective=makespan,flowtime"]
    small = ["problem.n=6", "problem.machines=[2,3]", "optimum.time_limit=0", "report=true"]
    assert run("-m", *sweep, *small) == 0
    text = said(capsys)
    assert "objective=makespan: On" in text and "objective=flowtime: On" in text
    assert "tardiness" not in text + Page().text.rpartition("Words")[0].partition("Overview")[2]
    families = [row for name, row in rows("families_1").items() if name.startswith("3 machines")]
    own = [r for r in table("results") if "-m3-" in r["instance"] and r["objective"] == "makespan"]
    assert sum(int(row["instances"]) for row in families) == len(own)


def test_a_dynamic_shop_gets_a_table_for_a_paper(capsys):
    sweep = ["-m", "method=rr", "problem=dynamic_shop", "problem.utilisation=0.8,0.9"]
    assert run(*sweep, *SHORT_STREAMS, "report=true") == 0
    text = said(capsys)
    assert "a mean weighted tardiness of" in text and "optim" not in text
    means, own = rows("means"), values(**{"problem.utilisation": "0.9"})
    assert float(means["rr"]["utilisation 0.9"]) == pytest.approx(fmean(own))
    assert float(means["rr"]["utilisation 0.9 (error)"]) == pytest.approx(stdev(own) / 8**0.5)
    best = min(float(row["utilisation 0.9"]) for name, row in means.items() if name.isupper())
    change = means["rr, % against the best hand-made"]["utilisation 0.9"]
    assert float(change) == pytest.approx(100 * (fmean(own) / best - 1))
    assert "No optimum was proved" not in Page().text
    compile_tables()


def test_latex_takes_any_name_and_figure():
    name = r"[a]*_b & $x^{$ 100% #~\ <é>|"
    entries = [[name, Value(1.5, "best", error=0.25)], ["…", float("-inf")], ["x; " * 30, None]]
    write_page(
        Path("out"),
        "",
        [ReportSection("S", [ReportTable("t", name, [name, "× ÷"], entries, name)])],
    )
    assert r"\textbf{1.50 $\pm$ 0.25}" in Path("out/tables/t.tex").read_text()
    compile_tables()


def test_a_family_that_training_never_met_is_marked_as_held_out(monkeypatch):
    def category(jobs):
        return "unmet" if jobs.T < 0.5 and jobs.name.startswith("test") else "usual"

    monkeypatch.setattr(problem_in("single"), "category", category)
    overrides = ["problem=full_grid", "problem.n=12", "runs=1", *SMALL_GP]
    assert run(*overrides) == 0
    with results_without(overrides, lambda *_: False) as (_, results):
        write_page(Path("out"), "", [ReportSection("S", list(categories(Part("", results))))])
    families = rows("families")
    assert [families[name]["in training"] for name in ("unmet", "usual")] == ["held out", "seen"]
    unmet = [r for r in table("results") if r["split"] == "test" and float(r["T"]) < 0.5]
    value, optimum = (
        sum(int(r[column]) for r in unmet if int(r["optimum"])) for column in ("value", "optimum")
    )
    assert float(families["unmet"]["formula"]) == pytest.approx(100 * (value / optimum - 1))
