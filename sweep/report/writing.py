"""Writing the report of a `tardy run`. Importing this loads Matplotlib."""

from pathlib import Path

from sweep.report.outcome import Outcome
from sweep.report.page import write_page
from sweep.report.sections import overview, sweep_sections


def write_report(outcome: Outcome, folder: Path) -> None:
    paper = outcome.reproduction.sections() if outcome.reproduction else []
    sections = [overview(outcome), *paper, *sweep_sections(outcome.results)]
    write_page(folder, outcome.plan.name, sections, outcome.plan.command_line)
