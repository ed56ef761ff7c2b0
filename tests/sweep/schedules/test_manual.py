import re
import shlex
from pathlib import Path

import pytest

from solvers.jobshop.search import cpsat
from sweep.cli import main

DOCS = Path(__file__).parents[3] / "docs"
MANUAL = (DOCS / "solve.md").read_text(encoding="utf-8")
TUTORIAL = (DOCS / "planning.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^\$ tardy (.*?)\n(.*?)```", TUTORIAL, re.DOTALL | re.MULTILINE)


def settled(text):
    """The notes, the headings and the totals. Equally good plans differ in the rest."""
    notes, rows, *_ = text.split("\n\n")
    return notes, rows.split("\n")[0].split(), re.findall("^(?:Total|Due-date) .*", text, re.M)


@pytest.mark.skipif(not cpsat.library(), reason="OR-Tools is not installed")
@pytest.mark.parametrize("number", range(3))
def test_the_manuals_examples_are_what_the_command_prints(number, monkeypatch, capsys):
    command, expected = EXAMPLES[number]
    monkeypatch.chdir(DOCS)
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr()
    assert settled(printed.out) == settled(expected)
    assert "warning" not in printed.err


def test_the_tutorial_plans_the_template_and_plans_it_again(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for line in "".join(re.findall(r"```sh\n(.*?)```", TUTORIAL, re.DOTALL)).splitlines():
        assert main(shlex.split(line)[1:]) == 0
    assert "warning" not in capsys.readouterr().err
    assert Path("monday.xlsx").exists() and Path("tuesday.png").exists()


def test_the_manuals_hours_and_holidays_are_read(solve):
    flags = dict(
        re.findall(r"^\| `(--hours|--holidays) \w+` \| Such as (.*?)\. [NA]", MANUAL, re.M)
    )
    for flag in ("--hours", "--holidays"):
        for value in re.findall(r'`"?(.*?)"?`', flags[flag]):
            assert (
                "working hours"
                in solve("p (h),d (h)\n1,0\n", "--start=2026-03-02", flag, value).out
            )
