"""Reading report.html and its tables."""

import csv
import shutil
import subprocess
from base64 import b64decode
from contextlib import contextmanager
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from sweep.config.request import Request
from sweep.planning.plan import make_plan
from sweep.results.cells import gather
from sweep.store.folder import open_folder


class Page(HTMLParser):
    def __init__(self, out="out"):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(Path(out, "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name == "src"]

    def handle_data(self, data):
        self.text += data

    @property
    def chart_texts(self):
        charts = (ElementTree.fromstring(b64decode(s.partition(",")[2])) for s in self.sources)
        return {text.text for chart in charts for text in chart.findall(".//{*}text")}


def rows(name, out="out"):
    """A table of the report, by its first column."""
    with Path(out, "tables", f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


@contextmanager
def results_without(overrides, is_lost, out="out"):
    """The plan and its results, once the runs that `is_lost(cell, run)` picks have failed."""
    plan = make_plan(Request.of(overrides, multirun=True))
    lost = {run.task.key for cell in plan.cells for run in cell.runs() if is_lost(cell, run)}
    journal = Path(out, "journal.jsonl")
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(line for line in lines if line.split('"')[3] not in lost))
    with open_folder(Path(out)) as folder:
        yield plan, gather(plan.cells, folder.journal)


def compile_tables(out="out"):
    """All tables and figures as one document, with only the packages that they ask for."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    files = sorted(Path(out).glob("*/*.tex"))
    assert files
    body = "".join(f"{file.read_text(encoding='utf-8')}\\clearpage\n" for file in files)
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}"
    preamble += rf"\graphicspath{{{{{out}/}}}}\begin{{document}}"
    Path("tables.tex").write_text(f"{preamble}\n{body}\\end{{document}}\n", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout[-2000:]
