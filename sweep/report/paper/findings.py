"""What each of the paper's studies yields: its tables, and verdicts that follow from the data."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from sweep.report.blocks import Block, Value, show
from sweep.results.cells import CellResult
from sweep.results.statistics import ALPHA, Comparison

Subject = TypeVar("Subject")
ClaimCheck = tuple[bool, str]  # whether a claim holds in one case, and the figures that say so


class ClaimVerdict(NamedTuple):
    """A claim of the 1998 paper, and what our data say of it."""

    claim: str
    checks: Sequence[ClaimCheck]

    @property
    def word(self) -> Value:
        """The verdict in a few words."""
        held = [holds for holds, _ in self.checks]
        if not held:
            return Value("not run", "muted")
        if all(held):
            return Value("holds", "good")
        return Value("holds in part") if any(held) else Value("does not hold", "bad")

    @property
    def evidence(self) -> str:
        """The figures behind the verdict."""
        marks = len(self.checks) > 1
        return "; ".join(
            text + (" (no)" if marks and not holds else "") for holds, text in self.checks
        )


class PaperFindings(NamedTuple):
    """One study's blocks of the page, and its verdicts."""

    blocks: Sequence[Block]
    conclusions: Sequence[ClaimVerdict]  # the paper's own
    agreement: Sequence[ClaimVerdict]  # of our figures with the published ones
    best: CellResult | None = None  # whose rule the study ends with


def at_each_size(
    claim: str, sizes: Mapping[int, Subject], check: Callable[[Subject], ClaimCheck]
) -> ClaimVerdict:
    """Judge a claim at each number of jobs."""
    checks = ((n, *check(subject)) for n, subject in sizes.items())
    return ClaimVerdict(claim, [(holds, f"n = {n}: {text}") for n, holds, text in checks])


def is_lower(test: Comparison) -> ClaimCheck:
    """Check that A is lower by the paper's own standard, a one-sided paired t-test."""
    return test.t_p < ALPHA, f"p = {show(test.t_p, '.2g')}"


def is_less(ours: float, other: float) -> ClaimCheck:
    """Check that our figure is below the other, and give both as evidence."""
    return ours < other, f"{show(ours)} against {show(other)}"
