"""What a study adds to the report: its tables, and verdicts that follow from the data."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from sweep.report.blocks import Block, Value, show
from sweep.results.cells import CellResult
from sweep.results.statistics import ALPHA, Comparison

Subject = TypeVar("Subject")
Outcome = tuple[bool, str]  # whether a claim holds in one case, and the figures that say so


class ClaimVerdict(NamedTuple):
    """A claim of the 1998 report, and what our data say of it."""

    claim: str
    outcomes: Sequence[Outcome]

    @property
    def word(self) -> Value:
        """The verdict in a few words."""
        held = [holds for holds, _ in self.outcomes]
        if not held:
            return Value("not run", "muted")
        if all(held):
            return Value("holds", "good")
        return Value("holds in part") if any(held) else Value("does not hold", "bad")

    @property
    def evidence(self) -> str:
        """The figures behind the verdict."""
        marks = len(self.outcomes) > 1
        return "; ".join(
            text + (" (no)" if marks and not holds else "") for holds, text in self.outcomes
        )


class PaperFindings(NamedTuple):
    """One study's blocks of the page, and its verdicts."""

    blocks: Sequence[Block]
    conclusions: Sequence[ClaimVerdict]  # the report's own
    agreement: Sequence[ClaimVerdict]  # of our figures with the published ones
    best: CellResult | None = None  # whose rule the study ends with


def at_each_size(
    claim: str, sizes: Mapping[int, Subject], judge: Callable[[Subject], Outcome]
) -> ClaimVerdict:
    """Judge a claim at each number of jobs."""
    outcomes = ((n, *judge(subject)) for n, subject in sizes.items())
    return ClaimVerdict(claim, [(holds, f"n = {n}: {text}") for n, holds, text in outcomes])


def is_lower(test: Comparison) -> Outcome:
    """By the report's own standard, a one-sided paired t-test."""
    return test.t_p < ALPHA, f"p = {show(test.t_p, '.2g')}"


def is_less(ours: float, other: float) -> Outcome:
    """Whether our figure is below the other, with both as evidence."""
    return ours < other, f"{show(ours)} against {show(other)}"
