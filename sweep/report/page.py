"""report.html: one file, with no scripts and nothing to fetch."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from sweep.common.safe_text import printable
from sweep.report.blocks import Section, Table
from sweep.report.exports import write_tables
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


def write_page(folder: Path, title: str, sections: Sequence[Section], command: str = "") -> None:
    """Write report.html, and each of its tables as tables/NAME.csv and tables/NAME.tex."""
    sections = [section for section in sections if section.blocks]
    tables = [block for each in sections for block in each.blocks if isinstance(block, Table)]
    write_tables(tables, folder / "tables")
    page = _TEMPLATES.get_template("page.html.jinja")
    with replacing(folder / "report.html") as file:
        file.writelines(page.generate(title=title, sections=sections, command=command))


def remove_page(folder: Path) -> None:
    write_tables([], folder / "tables")
    (folder / "report.html").unlink(missing_ok=True)
