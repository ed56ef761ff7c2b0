"""A progress bar with time left on a terminal or in a notebook, and plain lines anywhere else."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from importlib import import_module

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from sweep.common.terminal import is_talking, say

_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_DRAWINGS = 10.0, 0.2

Bar = Callable[[int, int, str], None]  # draws what is done, of how much, with a text


class Meter:
    """Counts work by kind, because an optimum may take a thousandth of a GP run's time."""

    def __init__(self, totals: Counter[str], noun: str, bar: Bar | None) -> None:
        self._totals = totals
        self._noun = noun
        self._done: Counter[str] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._bar = bar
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

    def expect(self, kind: str, more: int) -> None:
        self._totals[kind] = self._done[kind] + more

    def show(self, workers: int) -> None:
        done, total = self._done.total(), self._totals.total()
        text = f"{done:,} of {total:,} {self._noun}, {self._time_left(workers)}"
        if self._bar:
            self._bar(done, total, text)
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
    if not is_talking():
        yield Meter(totals, noun, None)
    elif console.is_jupyter:
        yield Meter(totals, noun, _notebook_bar())
    elif console.is_terminal:
        with Progress(BarColumn(), TextColumn("{task.description}"), console=console) as progress:
            row = progress.add_task("", total=totals.total())

            def draw(done: int, total: int, text: str) -> None:
                progress.update(row, completed=done, total=total, description=text)

            yield Meter(totals, noun, draw)
    else:
        yield Meter(totals, noun, None)


def _notebook_bar() -> Bar:
    """Plain HTML: the bars of rich and tqdm need ipywidgets, which many notebooks lack."""
    notebook = import_module("IPython.display")
    handle, drawn = notebook.display(notebook.HTML(""), display_id=True), 0.0

    def draw(done: int, total: int, text: str) -> None:
        nonlocal drawn
        if done == total or time.monotonic() - drawn > _SECONDS_BETWEEN_DRAWINGS:
            drawn = time.monotonic()
            bar = f'<progress value="{done}" max="{total}"></progress> {text}'
            handle.update({"text/html": bar, "text/plain": text}, raw=True)

    return draw
