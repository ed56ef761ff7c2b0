import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from gp.problems import problem_in
from solvers.single.instance import SingleInstance
from sweep.report.blocks import Code, ReportColumn, ReportSection, ReportTable, Text, Value
from sweep.report.charts import chart, fit_scale, label
from sweep.report.outcome import Outcome
from sweep.report.page import write_page
from sweep.report.sections import write_report
from tests.sweep.pages import Page, results_without, rows
from tests.sweep.support import SMALL_GP, mlflow_client, mlflow_runs, run, table

NAME = "=<script>a_b & $x^{$ 100%"


def test_names_stay_text_in_every_format():
    drawn = chart(NAME, [lambda axes: axes.plot([1, 2], label=label(f"_{NAME}"))])
    blocks = [
        Text(NAME),
        Code(NAME, NAME),
        drawn,
        ReportTable("t", NAME, ["a", NAME], [[NAME, 1]], NAME),
    ]
    write_page(Path("out"), NAME, [ReportSection(NAME, blocks)], NAME)
    page = Page()
    assert "script" not in page.tags and NAME in page.text
    assert f" _{NAME}" in page.chart_texts
    assert list(rows("t")) == [f"'{NAME}"]
    escaped = r"=\textless{}script\textgreater{}a\_b \& \$x\textasciicircum{}\{\$ 100\%"
    assert rf"{escaped} & 1 \\" in Path("out/tables/t.tex").read_text()


def test_published_values_get_a_column_in_csv_and_parentheses_in_latex():
    entries = ReportTable(
        "t", "T", ["a", ReportColumn("b", ".1f")], [["x", Value(1.234, "best", 2)]]
    )
    write_page(Path("out"), "", [ReportSection("S", [entries])])
    assert rows("t") == {"x": {"a": "x", "b": "1.234", "b (published)": "2"}}
    assert r"x & \textbf{1.2} (2.0) \\" in Path("out/tables/t.tex").read_text()


def test_a_sweep_reports_its_keys_classes_curves_and_paired_tests():
    sweep = ["-m", "method=gpc", "problem=grid", "problem.n=12", "problem.replications=1"]
    assert run(*sweep, "gp.generations=2", "gp.population_size=4,30", "report=true") == 0
    page = Page()
    assert all(source.startswith("data:") for source in page.sources)
    assert {"gp.population_size", "T", "R", "generation", "mean size"} <= page.chart_texts
    summary = {row["gp.population_size"]: float(row["mado"]) for row in table("summary")}
    by_key = table("tables/by_gp.population_size")
    assert {row["gp.population_size"]: float(row["MADO"]) for row in by_key} == summary

    (pair,) = (row for row in table("tables/comparisons") if row["B"].startswith("gpc"))
    a, b = (
        np.array([int(row["total_tardiness"]) for row in table("results") if row["cell"] == cell])
        for cell in (pair["A"], pair["B"])
    )
    assert (int(pair["better"]), int(pair["equal"])) == ((a < b).sum(), (a == b).sum())
    expected = stats.ttest_rel(a, b, alternative="less").pvalue
    assert float(pair["t-test p"]) == pytest.approx(expected)
    assert float(pair["Holm p"]) > float(pair["Wilcoxon p"])


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ([0, np.inf], "linear"),
        ([np.inf, np.inf], "linear"),
        ([1, 2, np.inf], "linear"),
        ([1, 500, np.inf], "log"),
        ([0, 1, 500, np.inf], "symlog"),
    ],
)
def test_an_unstable_rule_has_no_say_in_a_charts_scale(values, scale):
    axes = Figure().add_subplot()
    axes.plot(values)
    fit_scale(axes)
    assert axes.get_yscale() == scale


def test_each_setting_of_a_users_method_gets_its_own_map():
    Path("mine.py").write_text("def slack(jobs, rng, *, k): return (jobs.d - k * jobs.p).argsort()")
    method = ["method=custom", "method._target_=mine.slack", "+method.k=0,2", "runs=1"]
    problem = ["problem=grid", "problem.n=6", "problem.replications=1"]
    assert run("-m", *method, *problem, "report=true") == 0
    assert {"custom k=0", "custom k=2"} <= Page().chart_texts


def test_a_trained_rule_is_shown_with_its_front_and_reaches_mlflow():
    assert run("problem.n=12", "runs=3", *SMALL_GP, "report=true", "tracking=mlflow") == 0
    selected = table("summary")[0]["selected_run"]
    assert next(iter(rows("best_runs"))) == selected
    assert table("runs")[int(selected) - 1]["program"] in Page().text
    fitnesses = [float(row["training fitness"]) for row in table("tables/front")]
    assert fitnesses == sorted(set(fitnesses), reverse=True)
    least = min(
        sum(int(r["total_tardiness"]) for r in table("results") if (r["run"], r["split"]) == key)
        for key in [(number, "train") for number in "123"]
    )
    assert fitnesses[-1] == least
    (parent,) = (each for each in mlflow_runs() if "mlflow.parentRunId" not in each.data.tags)
    artifacts = {each.path for each in mlflow_client().list_artifacts(parent.info.run_id)}
    assert {"report.html", "tables"} <= artifacts


def test_unproved_optima_and_the_reconstruction_are_named_as_such():
    run("method=mnbr", "problem=table1", "optimum.time_limit=0", "report=true")
    (row,) = rows("cells").values()
    assert row["cell"] == "mnbr (our reconstruction)"
    assert "at best known" in row and "optimal" not in row


def test_a_cell_with_a_failed_run_is_marked_and_the_rest_stand():
    sweep = ["method=edd,spt", "problem=table1"]
    run("-m", *sweep)
    with results_without(sweep, lambda cell, _: cell.method.name == "spt") as (plan, results):
        write_report(Outcome(plan, results), Path("out"))
    assert "1 run failed" in Page().text
    assert (rows("cells")["spt"]["optimal"], rows("cells")["edd"]["MADO"]) == ("failed", "104")


def test_a_large_sweep_is_cut_short_and_says_so():
    run("-m", "method=sa", "problem=table1", "runs=1", "sa.a_start=range(210)", "report=true")
    assert len(rows("cells")) == 200
    assert "Only the first 200 of 210 rows" in Page().text


def test_no_stale_report_outlives_a_command_but_other_files_do():
    run("method=edd", "problem=table1", "report=true")
    shutil.copy("out/tables/cells.csv", "out/tables/mine.tex")
    run("-m", "method=edd,spt", "problem=table1", "report=false")
    assert not Path("out/report.html").exists()
    assert [path.name for path in Path("out/tables").iterdir()] == ["mine.tex"]


def test_the_class_of_a_list_from_a_file_follows_from_its_due_dates():
    assert problem_in("single").factors(SingleInstance.of([30, 30, 40], [30, 41, 50])) == (0.6, 0.2)
