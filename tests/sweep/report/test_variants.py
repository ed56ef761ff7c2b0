"""Each cell of a sweep keeps its own name and its own figures in every comparison."""

from pathlib import Path
from statistics import fmean

import pytest

from tests.sweep.manual import example_file
from tests.sweep.support import SMALL_GP, run, table

GP = ["-m", "method=dynamic", "runs=2", "report=true", *SMALL_GP]
GP += ["problem.n=12", "problem.T=0.6", "problem.R=0.4", "problem.replications=6"]


@pytest.mark.parametrize(
    ("sweep", "variants"),
    [
        (
            "gp.selection=tournament,{_target_:operators.lexicase,epsilon:0.01}",
            ["dynamic selection=tournament", "dynamic selection=operators.lexicase epsilon=0.01"],
        ),
        (
            "gp.selection={_target_:lexicase},{_target_:lexicase,epsilon:50}",
            ["dynamic", "dynamic epsilon=50"],
        ),
        ("gp={tournament_size:2},{elitism:3}", ["dynamic tournament_size=2", "dynamic elitism=3"]),
    ],
)
def test_swept_mappings_with_different_keys_are_told_apart(sweep, variants):
    example_file("extending.md", "operators.py")
    assert run(*GP, sweep) == 0
    runs = table("runs")
    assert [row["variant"] for row in runs[::2]] == variants
    learners = table("tables/learners")[0]
    for variant in variants:
        values = [float(row["value"]) for row in runs if row["variant"] == variant]
        assert float(learners[variant]) == pytest.approx(fmean(values))
    assert "_target_=" not in Path("out/tables/cells.csv").read_text(encoding="utf-8")
