"""stored/ holds what each version of our formats wrote. Add to it, and never rewrite it."""

import shutil
from pathlib import Path

import pytest

from sweep import api
from sweep.cli import main
from tests.sweep.support import table

STORED = Path(__file__).with_name("stored")


@pytest.fixture(params=sorted(path.name for path in STORED.iterdir()))
def stored(request):
    shutil.copytree(STORED / request.param, ".", dirs_exist_ok=True)
    return STORED / request.param


def assert_reopened_whole(stored, folder):
    # The timings are compared too, so a run that was computed again shows.
    for file in (stored / folder).glob("*.csv"):
        old, new = table(file.stem, file.parent), table(file.stem, folder)
        assert [{column: row[column] for column in old[0]} for row in new] == old
    assert not Path(folder, "earlier").exists()


def test_a_stored_sweep_reopens_with_nothing_computed_again(stored, capsys):
    assert main(["run", "sweep/config.yaml"]) == 0
    assert "Running" not in capsys.readouterr().err
    assert_reopened_whole(stored, "sweep")


def test_a_stored_study_reopens_with_its_trials(stored):
    assert main(["tune", "study/config.yaml"]) == 0
    assert_reopened_whole(stored, "study")
    assert main(["run", "study/best.yaml", "--cfg"]) == 0


def test_stored_programs_load_as_the_text_that_their_runs_recorded(stored):
    runs = [row for row in table("runs", "sweep") if row["program_file"]]
    assert {row["method"] for row in runs} >= {"policy", "formula", "dynamic"}
    for row in runs:
        assert api.load_rule(Path("sweep", row["program_file"])).text == row["program"]
