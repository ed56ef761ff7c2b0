"""report.html: one file, with no scripts and nothing to fetch."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sweep.common.safe_text import printable
from sweep.report.blocks import Chart, ReportSection, ReportTable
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


def write_page(
    folder: Path, title: str, sections: Sequence[ReportSection], command: str = ""
) -> None:
    """Write report.html, with its tables in tables/ and its named charts in figures/."""
    sections = [section for section in sections if section.blocks]
    blocks = [block for section in sections for block in section.blocks]
    write_tables([each for each in blocks if isinstance(each, ReportTable)], folder / "tables")
    write_figures([it for it in blocks if isinstance(it, Chart) and it.name], folder / "figures")
    page = _TEMPLATES.get_template("page.html.jinja")
    with replacing(folder / "report.html") as file:
        file.writelines(page.generate(title=title, sections=sections, command=command))


def remove_page(folder: Path) -> None:
    """Delete a folder's report, with its tables and figures."""
    write_tables([], folder / "tables")
    write_figures([], folder / "figures")
    (folder / "report.html").unlink(missing_ok=True)
