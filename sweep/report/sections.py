"""The report that every sweep gets."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from more_itertools import map_reduce

from sweep.common.terminal import counted
from sweep.report.blocks import Block, Section, Text
from sweep.report.outcome import Outcome
from sweep.report.part import Part
from sweep.report.topics.comparisons import comparisons
from sweep.report.topics.convergence import convergence
from sweep.report.topics.heat_maps import heat_maps
from sweep.report.topics.programs import programs
from sweep.report.topics.standings import standings
from sweep.report.topics.swept_keys import swept_keys
from sweep.results.cells import CellResult, caveats, unproved_count

_TOPICS: dict[str, Callable[[Part], Iterable[Block]]] = {
    "Measures": standings,
    "Swept keys": swept_keys,
    "T × R": heat_maps,
    "Convergence and size": convergence,
    "Paired comparisons": comparisons,
    "Best programs": programs,
}


def overview(outcome: Outcome) -> Section:
    found = [Text(paragraph, is_finding=True) for paragraph in outcome.paragraphs]
    return Section("Overview", [*found, *_facts(outcome.results)])


def sweep_sections(results: Sequence[CellResult]) -> list[Section]:
    groups = map_reduce(results, lambda result: result.cell.part)
    parts = [Part(name, cells) for name, cells in groups.items()]
    return [
        Section(title, [block for part in parts for block in blocks(part)])
        for title, blocks in _TOPICS.items()
    ]


def _facts(results: Sequence[CellResult]) -> Iterator[Text]:
    runs = sum(result.finished_runs for result in results)
    tested = {jobs.fingerprint for result in results for jobs in result.cell.splits.test}
    yield Text(
        f"{counted(len(results), 'cell')} and {counted(runs, 'run')}, tested on "
        f"{counted(len(tested), 'instance')}. The runs made "
        f"{counted(sum(result.evaluations for result in results), 'evaluation')} in "
        f"{sum(result.seconds for result in results):,.1f} s."
    )
    yield Text(
        "MADO is the mean absolute deviation from the optimum, and MRDO the mean relative one. "
        "Max RDO is the largest relative deviation. The total gap is the summed deviation as a "
        "share of the summed optima. Lower is better for all four. The p-values above are "
        "Wilcoxon's, paired by instance, with Holm's correction."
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
