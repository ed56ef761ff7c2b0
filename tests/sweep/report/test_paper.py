import re
import shutil
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pytest

from solvers.single.problem_sets import SIZES
from sweep.config.request import Request
from sweep.planning.plan import make_plan
from sweep.report.page import write_page
from sweep.report.paper.findings import ClaimVerdict
from sweep.report.paper.heuristic_verdicts import MNBR, agreement, conclusions
from sweep.report.paper.published import published
from sweep.report.paper.scores import Scores
from sweep.report.paper.sections import Reproduction
from tests.sweep.pages import Page, compile_tables, results_without, rows
from tests.sweep.support import run, table

REDUCED = ["experiment=paper", "runs=1", "gp.generations=1", "gp.population_size=6", "seed=3"]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "out"
    with folder.with_name("printed").open("w", encoding="utf-8") as file, redirect_stdout(file):
        assert run(*REDUCED, "report=true", out=folder) == 0
    return folder


def write_paper_tables(overrides, is_lost=lambda cell, run: False):
    with results_without(overrides, is_lost) as (plan, results):
        write_page(Path("out"), "", Reproduction(plan, results).sections())


def test_the_full_experiment_has_the_reports_sizes():
    runs = Counter()
    cells = make_plan(Request.of(["experiment=paper"])).cells
    for cell in cells:
        runs[cell.part] += cell.run_count
    assert runs == {
        "heuristics": 9 * 320,
        "single_rules": 5,
        "terminal_sets": 26 * 20,
        "policies": 4 * 5 * 10,
        "one_size_formulas": 4 * 20,
        "mixed_size_formulas": 5 * 20,
    }
    formulas = [cell for cell in cells if cell.method.name == "formula"]
    assert len({jobs.fingerprint for cell in formulas for jobs in cell.splits.train}) == 180


def test_every_table_of_results_stands_beside_the_published_one(out):
    for number in ["2A", *range(5, 20), *range(22, 34), *range(35, 38)]:
        first = table(f"tables/table_{number}", out)[0]
        assert any(heading.endswith("(published)") for heading in first), number
        assert (out / "tables" / f"table_{number}.tex").exists()
    assert rows("table_8", out)["GPC"]["MADO (published)"] == "6418.888"
    assert rows("table_13", out)[MNBR]["MADO (published)"] == "494.8625"
    assert "not run" not in {row["verdict"] for row in table("tables/conclusions", out)}
    assert "not the paper's own experiment" in Page(out).text


def test_the_latex_tables_compile(out):
    compile_tables(out)


def test_the_terminal_gives_the_verdicts_and_the_rule_of_table_36(out):
    text = " ".join(out.with_name("printed").read_text(encoding="utf-8").split())
    verdicts = table("tables/conclusions", out)
    holding = sum(row["verdict"] == "holds" for row in verdicts)
    assert text.startswith(f"Of the 1998 paper's conclusions, {holding} hold")
    assert all(f"{row['verdict']} {row['claim']}" in text for row in verdicts)
    caption = re.search(r"Our best rule, of \w+, with \d+ nodes: (\S+)", Page(out).text)
    assert f"--rule {out / caption[1]}" in text


def test_study_1s_tables_repeat_the_summary(out):
    summary = {row["cell"]: row["mado"] for row in table("summary", out)}
    for number, n in enumerate(SIZES, 10):
        assert rows(f"table_{number}", out)["GLS"]["MADO"] == summary[f"heuristics: gls grid n={n}"]


def test_published_t_tests_are_turned_to_the_direction_of_ours(out):
    tests = {(row["n"], row["A"]): row for row in table("tables/table_15", out)}
    assert float(tests["100", "SA"]["t (published)"]) == -6.35
    assert float(tests["12", "SA"]["t-test p (published)"]) == pytest.approx(1 - 0.027)


@pytest.mark.parametrize(
    "name, row, column, cell",
    [
        ("table_23", "SETUP C", "policy C", "policies: policy full_grid n=25 replications=[3]"),
        ("table_35", "SETVAR2", "SETVAR2", "mixed_size_formulas: formula setvar2"),
    ],
)
def test_a_cross_tables_diagonal_is_the_training_result(out, name, row, column, cell):
    own = [r for r in table("results", out) if (r["cell"], r["split"]) == (cell, "train")]
    assert int(rows(name, out)[row][column]) == sum(int(r["total_tardiness"]) for r in own)


def test_the_best_formula_is_chosen_on_the_set_ups_and_tested_on_fresh_instances(out):
    totals = rows("table_35", out)["TOTAL"]
    best = min(published("table_35").keys() - {"TOTAL"}, key=lambda name: int(totals[name]))
    assert rows("table_36", out)[best]["total tardiness"] == totals[best]
    fresh = [r for r in table("results", out) if (r["method"], r["split"]) == ("formula", "test")]
    optimum = rows("formulas_fresh", out)["optimum"]["total tardiness"]
    assert int(optimum) == sum(int(r["optimum"]) for r in fresh)


def test_the_printed_programs_score_much_as_the_report_says(out):
    assert 0.4 < float(rows("table_36", out)["printed SETVAR3"]["MADO ÷ MON's"]) < 0.7
    assert 0.9 < float(rows("table_33", out)["printed policy"]["MADO ÷ MON's"]) < 1.1


def test_failed_runs_take_only_their_own_entries_away(out):
    shutil.copytree(out, "out")

    def is_lost(cell, run):
        name = cell.method.name
        return name == "policy" or cell.label.endswith("setvar2") or (name, run.column) == ("sa", 0)

    write_paper_tables(REDUCED, is_lost)
    assert "SA" not in rows("table_10") and "GSA" in rows("table_10")
    assert "SETVAR2" not in rows("table_35") and "SETVAR3" in rows("table_35")
    assert "Study 2" not in Page().text
    verdicts = {row["claim"]: row["verdict"] for row in table("tables/conclusions")}
    assert verdicts["GSA has a lower MADO than SA at large n."] == "not run"


def test_all_best_values_of_table_2a_are_reached():
    overrides = ["experiment=paper_heuristics", "problem.n=5", "problem.T=0.6", "problem.R=0.2"]
    overrides += ["problem.replications=1", "runs=5"]
    assert run(*overrides) == 0
    write_paper_tables(overrides)
    best = {name: int(row["best value"]) for name, row in rows("table_2A").items()}
    assert best == {name: figures["best"] for name, figures in published("table_2A").items()}
    assert "GPC" in rows("table_5_n5")


@pytest.mark.parametrize("factor, word", [(1.1, "holds"), (3, "does not hold")])
def test_verdicts_follow_the_data(factor, word):
    noise = np.linspace(-1, 1, 80)[None]
    gls = factor * published("tables_10_to_13", 100, "GLS", "mado")
    sizes = {100: Scores(np.zeros(80), {"GLS": gls + noise, "GPC": 1000 - noise})}
    judged = [v for v in (*conclusions(sizes), *agreement(sizes)) if "GLS" in v.claim and v.checks]
    assert [verdict.word.ours for verdict in judged] == [word, word]


def test_a_claim_that_fails_at_one_size_holds_in_part():
    verdict = ClaimVerdict("", [(True, "a"), (False, "b")])
    assert (verdict.word.ours, verdict.evidence) == ("holds in part", "a; b (no)")
