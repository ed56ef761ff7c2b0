"""report.html: one file, with no scripts and nothing to fetch."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sweep.common.safe_text import printable
from sweep.report.blocks import Chart, ReportSection, ReportTable, Text
from sweep.report.exports import write_figures, write_tables
from sweep.store.folder import replacing

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "kind": lambda block: type(block).__name__,
    "base64": lambda content: b64encode(content).decode(),
    "printable": lambda text: "\n".join(map(printable, text.split("\n"))),
}
# Every report ends with these, for a reader who has nothing else at hand.
_WORDS = (
    "Lower is better for every value, fitness and gap.",
    "A cell is one point of a sweep, and a run is one seeded execution of it. A variant is a "
    "method with its settings, on whichever instances.",
    "MADO is the mean absolute deviation from the optimum, or from the best value known. MRDO is "
    "the mean relative one, and max RDO the largest. The total gap is the summed deviation as a "
    "share of the summed optima.",
    "Fitness is what a learner minimises: a rule's costs on some instances, either summed or as "
    "their mean ratio to those of a hand-made rule. A generation's champion is its fittest rule.",
    "T is the tardiness factor, about the share of jobs that are late in a random order. R is the "
    "range of the due dates, as a share of the total processing time.",
    "Rules learn on training instances, are selected on validation instances, and are reported on "
    "test instances, which play no part in any choice.",
)

GLOSSARY = ReportSection("Words", [Text(text) for text in _WORDS])


def write_page(
    folder: Path, title: str, sections: Sequence[ReportSection], command: str = ""
) -> None:
    """Write report.html, with its tables in tables/ and its named charts in figures/."""
    sections = [section for section in sections if section.blocks]
    blocks = [block for section in sections for block in section.blocks]
    write_tables([each for each in blocks if isinstance(each, ReportTable)], folder / "tables")
    write_figures(
        [chart for chart in blocks if isinstance(chart, Chart) and chart.name], folder / "figures"
    )
    page = _TEMPLATES.get_template("page.html.jinja")
    with replacing(folder / "report.html") as file:
        file.writelines(page.generate(title=title, sections=sections, command=command))


def remove_page(folder: Path) -> None:
    """Delete a folder's report, with its tables and figures."""
    write_tables([], folder / "tables")
    write_figures([], folder / "figures")
    (folder / "report.html").unlink(missing_ok=True)
