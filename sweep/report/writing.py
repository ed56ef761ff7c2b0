"""Writing the report of a `tardy run`. Importing this loads SciPy and Matplotlib."""

from collections.abc import Sequence
from pathlib import Path

from sweep.planning.plan import Plan
from sweep.report.page import write_page
from sweep.report.paper.sections import paper_sections
from sweep.report.sections import overview, sweep_sections
from sweep.results.cells import CellResult


def write_report(plan: Plan, results: Sequence[CellResult], folder: Path) -> None:
    sections = [overview(results), *paper_sections(plan, results), *sweep_sections(results)]
    write_page(folder, plan.name, sections, plan.command_line)
