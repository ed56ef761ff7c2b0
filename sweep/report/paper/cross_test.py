"""What studies 2 and 3 share: each set-up's best program, applied to all set-ups."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from sweep.methods.method import Method
from sweep.report.paper.scores import RULES, Scores, classic, given
from sweep.results.cells import CellResult


@dataclass(frozen=True)
class CrossTest:
    """The best program of each set-up, on the instances of every set-up."""

    cells: Mapping[str, CellResult]  # by the name of the program that each gave
    printed: Mapping[str, str]  # the paper's own programs

    @cached_property
    def setups(self) -> dict[str, Scores]:
        """The scores on each set-up's training instances, which are all that the paper used."""
        return {name: self._scores(result, "train") for name, result in self.cells.items()}

    @cached_property
    def seen(self) -> Scores:
        """The scores on the training instances of all set-ups together."""
        return Scores.joined(self.setups.values())

    @cached_property
    def fresh(self) -> Scores:
        """The scores on instances that played no part in training, nor in choosing `best`."""
        return Scores.joined(self._scores(result, "test") for result in self.cells.values())

    @cached_property
    def best(self) -> str:
        """The set-up whose program has the least total on the training instances of all set-ups."""
        return min(self.cells, key=self.seen.total)

    @cached_property
    def _methods(self) -> dict[str, Method]:
        programs = {name: result.program for name, result in self.cells.items()} | {**self.printed}
        return {name: given(text) for name, text in programs.items()} | classic(*RULES, "MDD")

    def _scores(self, result: CellResult, split: str) -> Scores:
        return Scores.of(result.splits[split], self._methods)
