import shutil
from pathlib import Path

import numpy as np
import pytest

from gp.programs.storage import load_program
from solvers.single.generator import Point, generate
from solvers.single.instance import SingleInstance
from sweep.methods.catalogue import methods_for
from sweep.results.measures import measure
from tests.support import DATA, needs_data, plain_cost, plain_optimum
from tests.sweep.support import SMALL_GP, run, table, tables_without_timings

BRIEF = ["discover.budget=0.05", "discover.rounds=2", "fit.passes=50"]
TINY = ["problem.n=8", "problem.T=0.6", "problem.R=[0.2,0.4]", "problem.replications=2"]


def write_lists(folder, count):
    Path(folder).mkdir()
    for k in range(count):
        jobs = generate(Point(7, 0.6, 0.4), seed=k)
        rows = "".join(f"{p},{d}\n" for p, d in zip(jobs.p, jobs.d, strict=True))
        Path(folder, f"=list{k}.csv").write_text(f"p,d\n{rows}")


def test_measures_leave_zero_optima_out_of_the_relative_figures():
    measures = measure(np.array([10.0, 30, 5, 0]), np.array([10.0, 20, 0, 0]))
    assert measures == (4, 2, 3.75, 25, 50, pytest.approx(100 / 3), 2, 1)


def test_the_default_run_finds_a_rule_that_beats_mon_on_unseen_instances(capsys):
    assert run("runs=5") == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    mado = {
        row[0]: float(row[-4].replace(",", "")) for row in rows if len(row) > 5 and "/" in row[-5]
    }
    assert 0 == mado["optimum"] < mado["trained"] < mado["MON"]


def test_tables_hold_what_the_saved_programs_really_score():
    assert run(*TINY, *SMALL_GP, "runs=3") == 0
    programs = {row["run"]: load_program(f"out/{row['program_file']}") for row in table("runs")}
    assert [row["program"] for row in table("runs")] == [p.text for p in programs.values()]
    assert len(table("results")) == 3 * 3 * 4
    for row in table("results"):
        point = Point(int(row["n"]), float(row["T"]), float(row["R"]))
        jobs = generate(point, 0, row["split"], int(row["instance"][-1]))
        assert int(row["total_tardiness"]) == plain_cost(
            jobs, programs[row["run"]].solve(jobs).sequence
        )
        assert int(row["optimum"]) == plain_optimum(jobs)


@pytest.mark.parametrize("split", ["train", "validation"])
def test_the_summary_is_of_the_run_that_did_best_on_the_selection_split(split):
    run(*SMALL_GP, "runs=6", f"select={split}")

    def excess(number, split):
        rows = [r for r in table("results") if (r["run"], r["split"]) == (str(number), split)]
        return np.mean([int(r["total_tardiness"]) - int(r["optimum"]) for r in rows])

    (test,) = (row for row in table("summary") if row["split"] == "test")
    assert excess(test["selected_run"], split) == min(excess(k, split) for k in range(1, 7))
    assert float(test["mado"]) == pytest.approx(excess(test["selected_run"], "test"))


def test_every_method_runs_in_one_sweep_and_none_beats_the_optimum():
    assert run("-m", "method=glob(*)", "rule=d*p+2", *TINY, *SMALL_GP, *BRIEF, "runs=2") == 0
    assert {row["method"] for row in table("summary")} == set(methods_for("single"))
    for row in table("results"):
        excess = int(row["total_tardiness"]) - int(row["optimum"])
        assert excess == 0 if row["method"] in ("exact", "auto") else excess >= 0


def test_every_table_has_a_column_for_each_swept_key():
    run("-m", "method=gpc", "problem.n=6,7", "problem.T=0.6", *SMALL_GP, "gp.elitism=0,1")
    for name in ("results", "runs", "summary"):
        swept = {(row["problem.n"], row["gp.elitism"]) for row in table(name)}
        assert swept == {("6", "0"), ("6", "1"), ("7", "0"), ("7", "1")}


def test_the_saved_config_repeats_the_work():
    run("-m", "method=gpc,sa", *TINY, *SMALL_GP, "seed=5")
    assert run("out/config.yaml", out="again") == 0
    assert tables_without_timings("again") == tables_without_timings("out")


def test_files_are_split_by_the_seed_and_their_names_stay_text():
    write_lists("lists", 10)

    def split_of(seed, out):
        run("problem=files", "problem.path=lists", *SMALL_GP, "runs=1", f"seed={seed}", out=out)
        return {row["instance"]: row["split"] for row in table("results", out)}

    first = split_of(1, "a")
    assert sorted(first.values()) == ["test"] * 2 + ["train"] * 6 + ["validation"] * 2
    assert set(first) == {f"'=list{k}" for k in range(10)}
    assert first == split_of(1, "b") != split_of(2, "c")


def test_a_method_that_does_not_train_is_tested_on_every_file():
    write_lists("my lists, 2", 4)
    assert run("method=exact", "problem=files", "problem.path=my lists, 2") == 0
    assert table("summary")[0]["optimal_count"] == "4"


def test_a_malformed_file_in_the_folder_is_named(capsys):
    write_lists("lists", 4)
    Path("lists/bad.csv").write_text("p,d\n3,soon\n")
    assert run("problem=files", "problem.path=lists") == 2
    assert "bad.csv" in capsys.readouterr().err
    assert not Path("out").exists()


def test_a_reader_flag_is_a_config_key(capsys):
    Path("bare.txt").write_text("3 9 1\n4 2 2\n5 6 3\n2 1 1\n")
    assert run("method=exact", "problem=files", "problem.path=bare.txt") == 2
    assert "problem.format=" in capsys.readouterr().err
    assert run("method=exact", "problem=files", "problem.path=bare.txt", "problem.format=pdw") == 0
    jobs = SingleInstance.of([3, 4, 5, 2], [9, 2, 6, 1], [1, 2, 3, 1])
    assert int(table("results")[0]["total_tardiness"]) == plain_optimum(jobs)


def test_without_optima_the_measures_use_the_best_value_known_and_say_so(capsys):
    run("-m", "method=lpt,sa", "problem.n=30", "problem.T=0.6", "optimum.time_limit=0")
    assert "best value known" in capsys.readouterr().out
    annealed = {r["instance"]: r for r in table("results") if r["method"] == "sa"}
    for row in table("results"):
        assert row["optimum_proved"] == "False"
        assert int(row["optimum"]) <= int(annealed[row["instance"]]["total_tardiness"])


@needs_data
def test_a_rule_is_evolved_on_public_files_and_measured_against_their_optima():
    Path("delft").mkdir()
    for path in (DATA / "delft" / "small").glob("*#?0.dat"):
        shutil.copy(path, "delft")
    assert run("problem=files", "problem.path=delft", *SMALL_GP, "runs=1") == 0
    answers = (DATA / "delft" / "small-optima.tsv").read_text().splitlines()
    optima = dict(line.split("\t") for line in answers)
    assert len(table("results")) == 225
    assert all(row["optimum"] == optima[row["instance"]] for row in table("results"))
