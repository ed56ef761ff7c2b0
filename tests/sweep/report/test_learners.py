"""Learners are compared over their runs, and their curves show what was really gained."""

import itertools
import json
import re
from pathlib import Path
from statistics import fmean, stdev

import pytest
from scipy import stats

from sweep import api
from sweep.results.statistics import critical_difference
from tests.sweep.pages import Page, compile_tables, rows
from tests.sweep.support import SMALL_GP, mlflow_client, mlflow_runs, run, said, table

TINY = ["problem.n=10", "problem.T=0.6", "problem.R=0.4", "optimum.time_limit=0"]
STREAMS = ["problem=dynamic_shop", "problem.n=150", "problem.warm_up=50"]
STREAMS += ["problem.replications=9", "problem.validation_replications=3"]
STREAMS += ["problem.test_replications=4"]
# A run's value is drawn from a normal distribution, with a standard deviation of 30.
DRAWN = """
import numpy as np

class Pick:
    terminals = ["x"]

    def instance(self, rng):
        return 0

    def simulate(self, _, rule):
        return rule.choose(np.arange(600.0)[:, None])

class Normal:
    steps = 1

    def __init__(self, mean):
        self.mean = mean

    def start(self, training, rng):
        return round(rng.normal(self.mean, 30))

    def step(self, value, training, rng):
        return value

    def best(self, value):
        return f"max(x - {value}, {value} - x)"
"""
CLAIM = "difference is significant"


def run_values(**wanted):
    return [float(row["value"]) for row in table("runs") if wanted.items() <= row.items()]


def test_identical_settings_under_two_names_are_seldom_called_different(capsys):
    Path("twins.yaml").write_text("studies: {one: [method=formula], two: [method=formula]}")
    words = ["twins.yaml", *TINY, "gp.population_size=6", "gp.generations=1", "runs=6"]
    words += ["problem.replications=4", "champions=false"]
    assert run(*words) == 0
    assert run_values(variant="one") == run_values(variant="two")
    claims = 0
    for seed in range(100):
        assert run(*words, "independent_seeds=true", f"seed={seed}", out=seed) == 0
        text = said(capsys)
        assert "Of the settings" in text
        claims += CLAIM in text
    assert len({row["seed"] for row in table("runs", "0")}) == 12
    assert claims <= 10


def test_a_difference_of_one_standard_deviation_is_found_with_thirty_runs(capsys):
    Path("drawn.py").write_text(DRAWN)
    words = ["-m", "problem._target_=drawn.Pick", "problem.replications=1", "runs=30"]
    words += ["method._target_=drawn.Normal", "+method.mean=300,330", "independent_seeds=true"]
    words += ["champions=false"]
    found = 0
    for seed in range(100):
        assert run(*words, f"seed={seed}", out=seed) == 0
        text = said(capsys)
        found += CLAIM in text and "Of the settings, custom mean=300" in text
    assert found >= 90


def test_the_finding_on_two_settings_is_the_rank_sum_test_of_their_runs(capsys):
    words = ["-m", "problem.n=25", *SMALL_GP, "gp.tournament_size=2,5"]
    assert run(*words, "runs=5") == 0
    a, b = (run_values(**{"gp.tournament_size": size}) for size in "25")
    text = said(capsys)
    assert f"(rank-sum p={stats.mannwhitneyu(a, b).pvalue:.2g})" in text
    assert f"{fmean(a):,.2f} (s.d. {stdev(a):,.2f}) over 5 runs" in text
    assert "The next cell" not in text
    assert run(*words, "runs=3") == 0
    assert "too few to tell them apart: that takes at least 4 each" in said(capsys)


def test_the_tables_statistics_are_scipys_on_runs_csv(capsys):
    baseline = "formula population_size=4"
    words = ["-m", "problem=full_grid", "problem.n=12,20,25", "gp.population_size=40,4,15"]
    words += ["gp.generations=4", "runs=8", "report=true", f"baseline={baseline}"]
    assert run(*words) == 0
    scenarios, variants = ["12", "20", "25"], [f"formula population_size={n}" for n in (40, 4, 15)]
    runs = {
        (f"n={n}", variant): run_values(variant=variant, **{"problem.n": n})
        for n, variant in itertools.product(scenarios, variants)
    }
    means, marks = rows("learners"), []
    for (scenario, variant), values in runs.items():
        assert float(means[scenario][variant]) == pytest.approx(fmean(values))
        assert float(means[scenario][f"{variant} (s.d.)"]) == pytest.approx(stdev(values))
    tests = [row for row in table("tables/learner_tests") if row["variant"] in variants]
    assert len(tests) == 6
    for row in tests:
        own, theirs = (runs[row["scenario"], each] for each in (row["variant"], baseline))
        test = stats.mannwhitneyu(own, theirs)
        assert (float(row["U"]), float(row["p"])) == pytest.approx((test.statistic, test.pvalue))
        assert float(row["A12"]) == pytest.approx(1 - test.statistic / 64)
        assert test.pvalue <= float(row["Holm p"]) * (1 + 1e-9) <= 3 * test.pvalue + 1e-9
        assert (row["mark"] == "≈") == (float(row["Holm p"]) >= 0.05)
        marks += [row["mark"][-1]] if row["variant"] == variants[0] else []
    assert "+" in marks
    record = "/".join(str(marks.count(mark)) for mark in "+≈−")
    assert means["wins/draws/losses"][variants[0]] == record
    assert f"{variants[0]} {record}" in said(capsys)

    ranks = rows("learner_ranks")
    columns = [[float(means[f"n={n}"][name]) for n in scenarios] for name in ranks]
    for row, rank in zip(ranks.values(), stats.rankdata(columns, axis=0).mean(axis=1), strict=True):
        assert float(row["mean rank"]) == pytest.approx(rank)
        assert float(row["Friedman p"]) == pytest.approx(stats.friedmanchisquare(*columns).pvalue)
    costs = rows("learner_costs")[baseline]
    own = [row for row in table("runs") if row["variant"] == baseline]
    assert float(costs["rule size"]) == pytest.approx(fmean(int(row["size"]) for row in own))
    seconds = fmean(float(row["processor_seconds"]) for row in own)
    assert float(costs["processor seconds"]) == pytest.approx(seconds) and seconds > 0
    compile_tables()


def test_the_critical_difference_is_that_of_demsars_example():
    assert critical_difference(methods=4, scenarios=14) == pytest.approx(1.25, abs=0.005)


def test_the_baseline_may_be_a_hand_made_rule_but_must_exist(capsys):
    assert run(*TINY, *SMALL_GP, "runs=6", "baseline=spt", "report=true") == 0
    assert "Tests and effect sizes against spt" in Page().text
    assert run(*TINY, "baseline=gp") == 2
    assert "'formula', 'edd'" in capsys.readouterr().err


def test_a_frozen_rule_is_not_shown_as_converging():
    frozen = ["gp.population_size=1", "gp.reproduction_rate=1", "gp.initial_programs=[PT]"]
    frozen += [
        "gp.crossover_rate=0",
        "gp.subtree_mutation_rate=0",
        "gp.point_mutation_rate=0",
        "gp.generations=8",
        "gp.elitism=0",
    ]
    assert run("method=dynamic", *STREAMS, *frozen, "runs=1", "report=true", "tracking=mlflow") == 0
    champions = table("champions")
    assert len(champions) == 9
    (value,) = {float(row["test_value"]) for row in champions}
    assert value == pytest.approx(run_values()[0])
    assert not any("so far" in text for text in Page().chart_texts if text)
    assert "Fitness is not drawn" in Page().text
    assert list(table("tables/front")[0]) == ["size", "validation fitness", "program"]
    (cell,) = (each for each in mlflow_runs() if each.data.tags["kind"] == "cell")
    assert "best_so_far" not in cell.data.metrics
    curve = mlflow_client().get_metric_history(cell.info.run_id, "champion_test_value")
    assert [point.value for point in curve] == pytest.approx([value] * 9)


def test_champions_have_their_own_values_and_no_say_in_the_run():
    words = ["method=dynamic", *TINY, "problem.n=20", "gp.population_size=10", "runs=1"]
    assert run(*words) == run(*words, "champions=false", out="plain") == 0
    assert run(*words, "problem.test_replications=3", out="other") == 0
    assert len({table("runs", out)[0]["program"] for out in ("out", "plain", "other")}) == 1
    assert not Path("plain/champions.csv").exists()
    champions = api.load("out").champions
    assert champions.processor_seconds.is_monotonic_increasing
    changes = champions.dropna(subset="program")
    assert len(changes) > 1
    for row in changes.itertuples():
        assert run("method=rule", f"rule={row.program}", *words[1:-2], out="rule") == 0
        assert float(table("summary", "rule")[0]["value"]) == pytest.approx(row.test_value)


def test_panels_name_the_cells_that_they_leave_out_and_the_report_explains_its_words():
    words = ["-m", "method=dynamic", *SMALL_GP, "gp.fitness=absolute,relative", "runs=1"]
    assert run(*words, "problem.n=12", "report=true") == 0
    text = Page().text
    assert "'best relative fitness so far' leaves out dynamic fitness=absolute" in text
    assert all(word in text for word in ("T is the", "R is the", "Fitness is what", "wall time"))


def test_the_winner_is_named_with_its_text_though_it_was_not_trained_here(capsys):
    words = ["-m", "method=evolved,covert,dynamic", *STREAMS, "problem.test_replications=10"]
    words += ["gp.population_size=4", "gp.generations=1", "gp.elitism=1", "runs=1"]
    assert run(*words, "tracking=mlflow", "report=true") == 0
    name = "discovered_stream_tardiness"
    rule, text = api.load_rule(name).text, said(capsys)
    assert f"The rule of evolved, the shipped rule {name}: {rule[:100]}" in text
    assert "Best rule" not in text and rule in Page().text
    (parent,) = (each.data for each in mlflow_runs() if each.data.tags["kind"] == "command")
    description = " ".join(parent.tags["mlflow.note.content"].split())
    assert parent.tags["best_cell"] == "evolved"
    assert description[:200] == text[:200] and name in description and rule in description


def test_commands_compare_in_mlflow_by_the_objectives_own_value():
    for method in "wspt", "evolved":
        assert run(f"method={method}", *STREAMS, "tracking=mlflow", out=method) == 0
    runs = mlflow_runs()
    assert len(runs) == 4
    for each in runs:
        (row,) = table("summary", each.info.run_name.partition("-")[0])
        assert each.data.metrics["test_value"] == pytest.approx(float(row["value"]))
        assert each.data.tags["objective"] == "weighted_tardiness"


def test_two_names_for_one_method_are_told_apart_and_figures_are_tidy():
    Path("mine/method").mkdir(parents=True)
    for name, size in ("small", 4), ("large", 8):
        option = {
            "defaults": ["dynamic"],
            "gp": {"population_size": size, "generations": 1, "elitism": 1},
        }
        Path(f"mine/method/{name}.yaml").write_text(json.dumps(option))
    assert run("-m", "--config-dir", "mine", "method=small,large", "runs=2") == 0
    names = {(row["method"], row["variant"]) for row in table("runs")}
    assert names == {("dynamic", "small"), ("dynamic", "large")}
    for name in "runs", "summary":
        assert not re.search(r"\.\d*(0{8}|9{8})\d", Path(f"out/{name}.csv").read_text())


def test_one_experiment_yields_every_table_and_figure(capsys):
    words = ["experiment=learners", "problem.n=60", "problem.warm_up=20", "problem.machines=3"]
    words += ["problem.operations=[1,3]", "problem.replications=3", "runs=2", "report=true"]
    words += ["problem.validation_replications=2", "problem.test_replications=2"]
    words += ["gp.population_size=10", "gp.generations=2"]
    assert run(*words, "discover.budget=0.01", "discover.rounds=1", "discover.breeds=false") == 0
    assert "Over 6 scenarios" in said(capsys)
    means = rows("learners")
    assert len(means) == 6 + 2
    assert {"dynamic", "lexicase", "discover"} <= means["flow time, utilisation 0.75"].keys()
    assert list(rows("learner_costs")) == ["dynamic", "lexicase", "discover"]
    figures = {file.stem for file in Path("out/figures").glob("*.pdf")}
    assert figures == {"learner_ranks", *(f"champions_{k}" for k in range(1, 7))}
    assert {"processor seconds", "generation", "test: mean flow time"} <= Page().chart_texts
    compile_tables()
