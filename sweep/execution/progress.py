"""A progress bar with time left on a terminal or in a notebook, and plain lines anywhere else."""

import html
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from importlib import import_module

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as ProgressBar

from gp.engine.learner import Progress
from sweep.common.terminal import is_talking, say
from sweep.planning.tasks import Task

_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_DRAWINGS = 10.0, 0.2
_SECONDS_TO_BE_NAMED = 20.0  # without progress

Bar = Callable[[int, int, str], None]  # draws what is done, of how much, with a text


@dataclass
class RunningTask:
    """A task that has been running for some seconds. Times are by the driver's clock."""

    task: Task
    began: float
    progress: Progress | None = None
    advanced: float | None = None  # when it had made that progress
    whereabouts: str = ""

    @property
    def silent_seconds(self) -> float:
        """The time for which the task has shown no progress."""
        return time.monotonic() - (self.advanced or self.began)

    @property
    def expected_seconds(self) -> float | None:
        """The time that the task will have taken in the end, at its pace so far."""
        if not (self.progress and self.progress.done and self.advanced):
            return None
        return (self.advanced - self.began) * self.progress.total / self.progress.done

    def __str__(self) -> str:
        parts = [f"{self.task.label}, for {_clock(time.monotonic() - self.began)}"]
        parts += [str(part) for part in (self.progress, self.whereabouts) if part]
        return ", ".join(parts)


class ProgressMeter:
    """A count of finished work, and an estimate of the time left.

    It counts by kind of task, because an optimum may take a thousandth of a GP run's time.
    """

    def __init__(self, totals: Counter[str], noun: str, bar: Bar | None) -> None:
        self._totals = totals
        self._noun = noun
        self._done: Counter[str] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._bar = bar
        self._last_line = time.monotonic()

    def advance(self, kind: str, seconds: float) -> None:
        """Count one task of this kind as done."""
        self._done[kind] += 1
        self._seconds[kind] += seconds

    def expect(self, kind: str, more: int) -> None:
        """Set how many more tasks of this kind are to come."""
        self._totals[kind] = self._done[kind] + more

    def seconds_waiting(self, running: Collection[RunningTask]) -> float:
        """Estimate how long one worker would take over the tasks that have not begun."""
        begun = Counter(each.task.kernels.name for each in running)
        return sum(
            (self._totals[kind] - self._done[kind] - begun[kind]) * seconds
            for kind, seconds in self._usual_seconds(running).items()
        )

    def show(self, workers: int, running: Collection[RunningTask] = ()) -> None:
        """Update the bar, or print a line if one is due."""
        done, total = self._done.total(), self._totals.total()
        is_due = done == total or time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES
        if not (self._bar or is_due):
            return
        parts = [f"{done:,} of {total:,} {self._noun}", _furthest(running)]
        parts += [self._time_left(workers, running), _most_silent(running)]
        text = ", ".join(filter(None, parts))
        if self._bar:
            self._bar(done, total, text)
        else:
            self._last_line = time.monotonic()
            say(text)

    def _usual_seconds(self, running: Collection[RunningTask]) -> dict[str, float]:
        """Estimate the time of each kind of task, from those that are done or well under way."""
        seconds, counts = self._seconds.copy(), self._done.copy()
        for each in running:
            if each.expected_seconds and (kind := each.task.kernels.name) in self._totals:
                seconds[kind] += each.expected_seconds
                counts[kind] += 1
        return {kind: seconds[kind] / count for kind, count in counts.items()}

    def _time_left(self, workers: int, running: Collection[RunningTask]) -> str:
        if self._done == self._totals:
            return "done"
        usual, now = self._usual_seconds(running), time.monotonic()
        rests = []  # the seconds that each running task has left
        for each in running:
            expected = each.expected_seconds or usual.get(each.task.kernels.name, 0)
            rests.append(max(0.0, expected + each.began - now))
        is_known = len(usual) == len(self._totals)
        if not (is_known or any(rests)):
            return "time left not yet known"
        seconds = max([(self.seconds_waiting(running) + sum(rests)) / workers, *rests, 1])
        return f"{_clock(seconds)} left" if is_known else f"at least {_clock(seconds)} left"


def _furthest(running: Collection[RunningTask]) -> str:
    """Describe the progress of the run that is nearest to its end."""
    known = [each.progress for each in running if each.progress]
    return str(max(known, key=lambda progress: progress.done / progress.total, default=""))


def _most_silent(running: Collection[RunningTask]) -> str:
    """Name the task that may be hanging in a user's code, if there is one."""
    users = (each for each in running if each.task.has_user_code)
    suspect = max(users, key=lambda each: each.silent_seconds, default=None)
    if suspect and suspect.silent_seconds > _SECONDS_TO_BE_NAMED:
        return f"waiting for {suspect}"
    return ""


def _clock(seconds: float) -> timedelta:
    return timedelta(seconds=round(seconds))


@contextmanager
def open_meter(totals: Counter[str], noun: str = "tasks") -> Iterator[ProgressMeter]:
    """Open the kind of meter that suits where output goes."""
    console = Console(stderr=True)
    if not is_talking():
        yield ProgressMeter(totals, noun, None)
    elif console.is_jupyter:
        yield ProgressMeter(totals, noun, _notebook_bar())
    elif console.is_terminal:
        columns = BarColumn(), TextColumn("{task.description}", markup=False)
        with ProgressBar(*columns, console=console) as progress:
            row = progress.add_task("", total=totals.total())

            def draw(done: int, total: int, text: str) -> None:
                progress.update(row, completed=done, total=total, description=text)

            yield ProgressMeter(totals, noun, draw)
    else:
        yield ProgressMeter(totals, noun, None)


def _notebook_bar() -> Bar:
    """Plain HTML: the bars of rich and tqdm need ipywidgets, which many notebooks lack."""
    notebook = import_module("IPython.display")
    handle, drawn = notebook.display(notebook.HTML(""), display_id=True), 0.0

    def draw(done: int, total: int, text: str) -> None:
        nonlocal drawn
        if done == total or time.monotonic() - drawn > _SECONDS_BETWEEN_DRAWINGS:
            drawn = time.monotonic()
            bar = f'<progress value="{done}" max="{total}"></progress> {html.escape(text)}'
            handle.update({"text/html": bar, "text/plain": text}, raw=True)

    return draw
