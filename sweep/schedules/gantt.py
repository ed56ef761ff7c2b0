"""Gantt charts: a row per job, with its due date and its tardiness."""

import io
import warnings
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from solvers.core.arrays import Floats
from sweep.common.safe_text import printable
from sweep.schedules.schedule import TIMES, Schedule
from sweep.schedules.wording import lateness, method_label, verdict

# Blue and vermilion stay apart for colour-blind readers, and the line shows lateness in grey too.
_ON_TIME, _LATE, _DUE = "#0072b2", "#d55e00", "#222222"
_MOST_NAMED_JOBS = 120
_LONGEST_NAME = 32
# Beyond this many jobs, even an SVG holds the bars as pixels.
_MOST_SHAPES = 2000
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "gantt",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def gantt(schedules: Sequence[Schedule], format: str) -> bytes:
    heights = [_height(schedule.jobs.instance.n) for schedule in schedules]
    buffer = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(10, sum(heights) + 0.4), dpi=130, layout="constrained")
        panels = figure.subplots(len(schedules), squeeze=False, height_ratios=heights)
        for axes, schedule in zip(panels.flat, schedules, strict=True):
            _draw(axes, schedule)
            _label(axes, schedule)
        figure.legend(handles=_legend(), loc="outside lower center", ncols=4, frameon=False)
        figure.savefig(buffer, format=format, metadata={"Date": None} if format == "svg" else None)
    return buffer.getvalue()


def _height(n: int) -> float:
    return 1.3 + n * (0.25 if n <= 30 else 0.16) if n <= _MOST_NAMED_JOBS else 7


def _on_calendar(schedule: Schedule) -> bool:
    return bool(schedule.calendar) and isinstance(schedule.calendar["start"][0], datetime)


def _times(schedule: Schedule) -> list[Floats]:
    if _on_calendar(schedule):
        return [dates.date2num(schedule.calendar[name]) for name in TIMES]
    return [np.array(schedule.columns[name], float) for name in TIMES]


def _draw(axes: Axes, schedule: Schedule) -> None:
    start, finish, due = _times(schedule)
    n = len(start)
    late = np.array(schedule.columns["tardiness"]) > 0
    row = np.arange(1, n + 1)
    dense = n > _MOST_SHAPES
    corners = [(start, row - 0.35), (start, row + 0.35), (finish, row + 0.35), (finish, row - 0.35)]
    bars = np.array(corners).transpose(2, 0, 1)
    for chosen, colour, name in ((~late, _ON_TIME, "on-time-jobs"), (late, _LATE, "late-jobs")):
        # The edge keeps jobs of no length in sight.
        shapes = PolyCollection(list(bars[chosen]), color=colour, linewidth=0.8, rasterized=dense)
        axes.add_collection(shapes).set(gid=name, zorder=3 if dense else 1)
    # A far-off due date would squeeze the bars, so it is drawn at the edge.
    span = (finish[-1] - start[0]) or 1
    shown = np.clip(due, start[0] - span / 2, finish[-1] + span / 2)
    thin = 1 if n <= _MOST_NAMED_JOBS else 0.3
    axes.hlines(row[late], shown[late], finish[late], _LATE, lw=thin, alpha=thin, rasterized=dense)
    for chosen, marker in ((shown == due, "d"), (shown < due, ">"), (shown > due, "<")):
        axes.plot(
            shown[chosen], row[chosen], marker, color=_DUE, ms=5 * thin, mew=0, rasterized=dense
        )
    axes.set_ylim(n + 0.7, 0.3)
    axes.margins(x=0.02)


def _label(axes: Axes, schedule: Schedule) -> None:
    n, unit = schedule.jobs.instance.n, schedule.jobs.unit
    summary = f"{verdict(schedule)}; {lateness(schedule)}; method {method_label(schedule)}"
    axes.set_title(f"{printable(schedule.name)}\n{summary}", loc="left", fontsize=10)
    axes.grid(axis="x", alpha=0.25)
    axes.set_axisbelow(True)
    if _on_calendar(schedule):
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator())
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    else:
        axes.set_xlabel(f"time ({unit})" if unit else "time")
    if n <= _MOST_NAMED_JOBS:
        axes.set_yticks(range(1, n + 1), map(_short, schedule.sequence))
    else:
        axes.set_ylabel("position in the sequence")


def _short(name: str) -> str:
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}"


def _legend() -> list[Patch | Line2D]:
    return [
        Patch(color=_ON_TIME, label="on time"),
        Patch(color=_LATE, label="late"),
        Line2D([], [], color=_DUE, marker="d", ms=5, mew=0, linestyle="", label="due date"),
        Line2D([], [], color=_LATE, linewidth=1, label="tardiness"),
    ]
