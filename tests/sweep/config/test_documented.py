"""The examples in docs/configuration.md do what the page says."""

import re
from pathlib import Path

import pytest

from sweep.config import migration
from sweep.config.keys import flatten
from tests.sweep.config.support import cells, config, write
from tests.sweep.support import run

PAGE = (Path(__file__).parents[3] / "docs" / "configuration.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.mark.parametrize("command", ["mine.yaml", "experiment=thesis"])
def test_the_file_with_defaults_axes_and_studies(command):
    write("mine.yaml", EXAMPLE)
    write("my_conf/experiment/thesis.yaml", EXAMPLE)
    found = cells(command)
    assert [(cell.method, cell.config["seed"]) for cell in found[:2]] == [("wmdd", 1), ("atc", 1)]
    assert len(found) == 9 and found[-1].config["gp"]["generations"] == 80
    assert {(c.config["problem"]["name"], c.config["problem"]["n"]) for c in found} == {
        ("full_grid", 50)
    }


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("method=mine", {"method._target_": "mine.by_slack", "method.k": 2}),
        ("method=long", {"method": "dynamic", "gp.generations": 200}),
        ("method=long problem=parallel", {"gp.generations": 200}),
        ("method=dynamic problem=parallel", {"gp.generations": 20}),
        ("method=dynamic problem=big", {"runs": 8, "problem.n": [200, 500]}),
        ("method=dynamic problem=big runs=3 ~gp.elitism", {"runs": 3, "gp.elitism": 0}),
    ],
)
def test_the_own_options(command, expected):
    for name, content in re.findall(r"^\| `(\S+\.yaml)` \| `(\{.*?\})` ", PAGE, re.MULTILINE):
        write(f"my_conf/{name}", content)
    assert expected.items() <= flatten(config(command)).items()


def test_what_version_1_implies_outlives_the_rewriting_of_its_file(monkeypatch):
    former = [migration.FormerDefault(*each, 1) for each in [("atc.k", 3.0), ("gp.elitism", 2)]]
    monkeypatch.setattr(migration, "FORMER_DEFAULTS", (*migration.FORMER_DEFAULTS, *former))
    write("old.yaml", "format: tardy-sweep config\nversion: 1\naxes: {method: [atc]}")
    assert run("old.yaml", "problem=table1") == 0
    assert "version: 3" in Path("out/config.yaml").read_text()
    assert config("out/config.yaml")["atc"]["k"] == 3
    assert config("out/config.yaml atc.k=1")["atc"]["k"] == 1
    assert config("method=atc")["atc"]["k"] == 2
