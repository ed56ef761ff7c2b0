"""The report of a `tardy run`, section by section. Importing this loads Matplotlib."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from more_itertools import map_reduce

from solvers.core.errors import counted
from sweep.report.blocks import Block, ReportSection, Text
from sweep.report.outcome import Outcome
from sweep.report.page import GLOSSARY, write_page
from sweep.report.part import Part
from sweep.report.topics.champions import champions
from sweep.report.topics.comparisons import comparisons
from sweep.report.topics.convergence import convergence
from sweep.report.topics.heat_maps import heat_maps
from sweep.report.topics.learners import learners
from sweep.report.topics.programs import program_code, programs
from sweep.report.topics.standings import standings
from sweep.report.topics.swept_keys import swept_keys
from sweep.report.topics.trade_offs import trade_offs
from sweep.results.cells import CellResult, caveats, unproved_count

_TOPICS: dict[str, Callable[[Part], Iterable[Block]]] = {
    "Measures": standings,
    "Swept keys": swept_keys,
    "T × R": heat_maps,
    "Convergence and size": convergence,
    "Paired comparisons": comparisons,
    "Best programs": programs,
}


def write_report(outcome: Outcome, folder: Path) -> None:
    """Write report.html, with its tables and figures."""
    paper = outcome.reproduction.sections() if outcome.reproduction else []
    sections = [overview(outcome), *paper, *run_sections(outcome)]
    sections += [*sweep_sections(outcome.results), GLOSSARY]
    write_page(folder, outcome.plan.name, sections, outcome.plan.command_line)


def overview(outcome: Outcome) -> ReportSection:
    """Make the section that opens the report: the finding, and the winning rules."""
    found = [Text(paragraph, is_finding=True) for paragraph in outcome.paragraphs]
    # The paper's sections show their own.
    winners = {} if outcome.reproduction else outcome.winning_rules
    rules = [program_code(text, name) for name, text in winners.items()]
    return ReportSection("Overview", [*found, *rules, *_facts(outcome.results)])


def run_sections(outcome: Outcome) -> list[ReportSection]:
    """Make the sections that compare runs. They span all parts of an experiment."""
    return [
        ReportSection("Learners", list(learners(outcome.learners))),
        ReportSection("Fronts", list(trade_offs(outcome.results))),
        ReportSection("Champions", list(champions(outcome.results))),
    ]


def sweep_sections(results: Sequence[CellResult]) -> list[ReportSection]:
    """Make the sections that every sweep gets, one for each topic."""
    groups = map_reduce(results, lambda result: result.cell.part)
    parts = [Part(name, cells) for name, cells in groups.items()]
    return [
        ReportSection(title, [block for part in parts for block in blocks(part)])
        for title, blocks in _TOPICS.items()
    ]


def _facts(results: Sequence[CellResult]) -> Iterator[Text]:
    runs = sum(result.finished_runs for result in results)
    tested = {jobs.fingerprint for result in results for jobs in result.cell.splits.test}
    yield Text(
        f"{counted(len(results), 'cell')} and {counted(runs, 'run')}, tested on "
        f"{counted(len(tested), 'instance')}. The runs made "
        f"{counted(sum(result.evaluations for result in results), 'evaluation')} in "
        f"{sum(result.seconds for result in results):,.1f} s of wall time."
    )
    yield Text(
        "Lower is better, and the last section explains the words. Two rules are compared by "
        "Wilcoxon's signed-rank test, instance by instance, and two settings by the rank-sum "
        "test, run by run. The p-values above are corrected for the number of comparisons."
    )
    if not all(result.has_reference for result in results):
        yield Text(
            "Where jobs keep arriving, or a problem gives no reference, no optimum is known, so "
            "rules are set against the best hand-made one. MADO and the gaps there start from the "
            "least value that any rule or run reached on an instance."
        )
    if failed := sum(result.cell.run_count for result in results) - runs:
        yield Text(
            f"{counted(failed, 'run')} failed; failures.csv says why. What depends on them is "
            "left out. Repeat the command to try them again.",
            warning=True,
        )
    if unproved := unproved_count(results):
        yield Text(
            f"No optimum was proved for {counted(unproved, 'instance')}. There, the measures use "
            "the best known value, so they may be too small.",
            warning=True,
        )
    yield from map(Text, caveats(results))
