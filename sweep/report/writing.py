"""Writing the report of a `tardy run`. Importing this loads Matplotlib."""

from pathlib import Path

from sweep.report.glossary import GLOSSARY
from sweep.report.outcome import Outcome
from sweep.report.page import write_page
from sweep.report.sections import overview, run_sections, sweep_sections


def write_report(outcome: Outcome, folder: Path) -> None:
    """Write report.html, with its tables and figures."""
    paper = outcome.reproduction.sections() if outcome.reproduction else []
    sections = [overview(outcome), *paper, *run_sections(outcome)]
    sections += [*sweep_sections(outcome.results), GLOSSARY]
    write_page(folder, outcome.plan.name, sections, outcome.plan.command_line)
