import inspect
import re
import shlex
import shutil
import signal
import textwrap
from pathlib import Path

import pytest

from gp.engine.evolution import Evolution
from tests.sweep.manual import examples
from tests.sweep.support import TARDY, mlflow_runs, table

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# The scripts would install again, and one of them is what runs this test.
STAND_INS = {"tardy": [TARDY], "scripts/run": [TARDY, "run"]}


def commands():
    blocks = re.findall(r"```sh\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), re.DOTALL)
    lines = [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]
    return [[*STAND_INS[first], *rest] for first, *rest in lines if first != "scripts/test"]


def test_the_commands_run_as_written(start):
    shutil.copytree(ROOT / "docs", "docs")
    for command in commands():
        job = start(*command)
        if command[1] == "ui":
            job.until_it_says(r"http://127\.0\.0\.1")
            job.signal(signal.SIGINT)
        assert job.status() == 0, job.output

    assert len(table("summary", "results/sweep")) == 4 * 3  # cells and splits
    assert len(table("trials", "results/tuned")) == 15
    assert Path("plan.xlsx").exists() and Path("plan.png").exists()
    first = min(mlflow_runs(), key=lambda run: run.info.start_time).data.metrics
    assert first["test_mado"] < first["fdd_mwkr_test_mado"] / 2


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name}) |" not in readme] == []


def test_the_loop_in_the_manual_is_the_one_that_runs():
    (shown,) = examples("architecture.md")
    assert textwrap.indent(shown, " " * 8) in inspect.getsource(Evolution.step)


def test_the_tutorial_runs_as_written(start):
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for content, name in re.findall(r"```(?:python|yaml)\n(# (\w+\.\w+).*?)```", text, re.DOTALL):
        Path(name).write_text(content)
    for line in "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)).splitlines():
        job = start(TARDY, *shlex.split(line)[1:])
        assert job.status() == 0, job.output
    caption = Path("results/compared/tables/learners.tex").read_text()
    assert "tournament\\_size=7" in caption
    assert "too few" not in caption
    assert Path("results/again/tables/learners.tex").read_text() == caption
    assert list(Path("results/compared/figures").glob("*.pdf"))
