"""The cells that are analysed together: one part of an experiment, or a whole sweep."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sweep.report.blocks import Plain, ReportColumn, ReportTable, Value
from sweep.results.cells import CellResult
from sweep.results.measures import Measures
from sweep.results.rankings import label

MOST_ROWS = 200
_UNPROVED = {
    "optimum": "best known value",
    "optima": "best known values",
    "optimal": "at best known",
}
# Whole words only: a key such as optimum.rounds, or a path, stays as it is.
_CLAIM = re.compile(r"(?<!\S)optim(um|al?)(?!\S)")
MEASURE_COLUMNS = ("optimal", "MADO", "MRDO %", "max RDO %", "total gap %")


@dataclass(frozen=True)
class Part:
    """The results of one part of an experiment."""

    name: str
    results: Sequence[CellResult]

    @cached_property
    def measures(self) -> dict[CellResult, Measures]:
        """The measures on the test split, for each cell that no failure left incomplete."""
        return {result: m for result in self.results if (m := result.measures("test"))}

    @cached_property
    def proved(self) -> bool:
        """Whether every optimum is proved."""
        return all(result.proved for result in self.results)

    def label(self, result: CellResult) -> str:
        """Label a cell for tables and charts."""
        return label(result)

    def worded(self, text: str) -> str:
        """Reword a text to say "best known value" for "optimum", unless all optima are proved."""
        return text if self.proved else with_best_known(text)

    def titled(self, text: str) -> str:
        """Make a title, with the part's name in front if it has one."""
        return self.worded(f"{self.name}: {text}" if self.name else text)

    def table(
        self,
        name: str,
        title: str,
        columns: Sequence[str | ReportColumn],
        rows: Sequence[Sequence[Plain | Value]],
        note: str = "",
    ) -> ReportTable:
        """Make a table of this part, cut short if it is very long."""
        if len(rows) > MOST_ROWS:
            note += f" Only the first {MOST_ROWS} of {len(rows):,} rows are shown."
        return ReportTable(
            f"{self.name}_{name}" if self.name else name,
            self.titled(title),
            [self.worded(each) if isinstance(each, str) else each for each in columns],
            rows[:MOST_ROWS],
            self.worded(note.strip()),
        )


def with_best_known(text: str) -> str:
    """Replace each word that claims an optimum by one for the best known value."""
    return _CLAIM.sub(lambda word: _UNPROVED[word[0]], text)


def measure_values(measures: Measures) -> list[float]:
    """List the measures in the order of MEASURE_COLUMNS."""
    return [getattr(measures, k) for k in ("optimal_count", "mado", "mrdo", "max_rdo", "total_gap")]
