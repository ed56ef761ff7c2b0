"""A progress bar with time left on a terminal, and plain lines anywhere else."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from sweep.common.terminal import say

_SECONDS_BETWEEN_LINES = 10.0


class Meter:
    """Counts work by kind, because an optimum may take a thousandth of a GP run's time."""

    def __init__(self, totals: Counter[str], noun: str, bar: Progress | None) -> None:
        self._totals = totals
        self._noun = noun
        self._done: Counter[str] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._bar = bar
        self._row = bar.add_task("", total=totals.total()) if bar else None
        self._last_line = time.monotonic()

    def advance(self, kind: str, seconds: float) -> None:
        self._done[kind] += 1
        self._seconds[kind] += seconds

    @property
    def seconds_left(self) -> float:
        """For one worker, in the kinds of which some are done."""
        return sum(
            (self._totals[kind] - done) * self._seconds[kind] / done
            for kind, done in self._done.items()
        )

    def show(self, workers: int) -> None:
        done, total = self._done.total(), self._totals.total()
        text = f"{done:,} of {total:,} {self._noun}, {self._time_left(workers)}"
        if self._bar and self._row is not None:
            self._bar.update(self._row, completed=done, description=text)
        elif done == total or time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            say(text)

    def _time_left(self, workers: int) -> str:
        if self._done == self._totals:
            return "done"
        if len(self._done) < len(self._totals):
            return "time left not yet known"
        return f"{timedelta(seconds=max(1, round(self.seconds_left / workers)))} left"


@contextmanager
def open_meter(totals: Counter[str], noun: str = "tasks") -> Iterator[Meter]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield Meter(totals, noun, None)
        return
    with Progress(BarColumn(), TextColumn("{task.description}"), console=console) as bar:
        yield Meter(totals, noun, bar)
