from pathlib import Path

import pytest

from sweep.store.folder import open_folder
from tests.sweep.support import SMALL_GP, journal_lines, run, table, tables_without_timings

SWEEP = ["-m", "method=gpc", "problem.T=0.6", "problem.R=0.4", *SMALL_GP, "runs=2"]
JOURNAL = Path("out/journal.jsonl")


def test_repeating_a_command_computes_nothing():
    run(*SWEEP)
    before = JOURNAL.read_bytes(), table("runs")
    assert run(*SWEEP) == 0
    assert (JOURNAL.read_bytes(), table("runs")) == before


def test_widening_a_sweep_computes_only_what_is_new():
    run(*SWEEP, "problem.n=6,7")
    before = journal_lines()
    run(*SWEEP, "problem.n=6,7,8")
    assert journal_lines() - before == 1 + 1 + 2  # the new subject, one optimum, two runs
    run(*SWEEP, "problem.n=6,7,8", out="fresh")
    assert tables_without_timings("out") == tables_without_timings("fresh")


@pytest.mark.parametrize("share", [0, 0.001, 0.02, 0.5, 0.9999])
def test_a_journal_cut_anywhere_resumes_to_the_same_tables(share):
    run(*SWEEP)
    whole = tables_without_timings("out")
    content = JOURNAL.read_bytes()
    JOURNAL.write_bytes(content[: int(len(content) * share)])
    assert run(*SWEEP) == 0
    assert tables_without_timings("out") == whole
    assert journal_lines() == content.count(b"\n")


def test_a_damaged_line_costs_only_its_own_task():
    run(*SWEEP)
    whole, lines = tables_without_timings("out"), JOURNAL.read_bytes().splitlines(keepends=True)
    lines[4] = b"\0\xff" * 20 + b"\n"
    JOURNAL.write_bytes(b"".join(lines))
    run(*SWEEP)
    assert tables_without_timings("out") == whole
    assert journal_lines() == len(lines) + 1


def test_a_changed_config_neither_mixes_results_nor_drops_runs():
    run(*SWEEP, "seed=1")
    first = table("runs")
    run(*SWEEP, "seed=2")
    run(*SWEEP, "seed=2", out="fresh")
    assert tables_without_timings("out") == tables_without_timings("fresh")
    assert table("runs", "out/earlier/1") == first
    run(*SWEEP, "seed=1")
    assert table("runs") == first  # timings included, so nothing ran again


def test_a_folder_with_someone_elses_files_is_refused_and_untouched(capsys):
    Path("out").mkdir()
    Path("out/results.csv").write_text("mine")
    assert run(*SWEEP) == 2
    assert "not ours" in capsys.readouterr().err
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {
        "results.csv": "mine"
    }


def test_a_folder_in_use_is_refused(capsys):
    with open_folder(Path("out")):
        assert run(*SWEEP) == 2
    assert "another process" in capsys.readouterr().err


def test_a_newer_journal_is_refused_by_its_version(capsys):
    run(*SWEEP)
    newer = JOURNAL.read_text().replace('"version":1', '"version":2', 1)
    JOURNAL.write_text(newer)
    assert run(*SWEEP) == 2
    assert "format version 2" in capsys.readouterr().err
    assert JOURNAL.read_text() == newer
