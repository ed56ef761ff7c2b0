"""One machine: a row per job, with its due date and its tardiness."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from solvers.core.arrays import Floats
from sweep.schedules.gantt import marks
from sweep.schedules.gantt.marks import INK, LATE, MOST_NAMED_ROWS, MOST_SHAPES, ON_TIME
from sweep.schedules.gantt.time_axis import places
from sweep.schedules.schedule import Schedule

WIDTH = 10
_HALF = 0.35


def height(schedule: Schedule) -> float:
    """Return the height of the panel, in inches."""
    n = schedule.jobs.instance.n
    if n > MOST_NAMED_ROWS:
        return 7
    return 1.3 + n * (0.25 if n <= 30 else 0.16)


def draw(axes: Axes, schedule: Schedule) -> list[Artist]:
    """Draw a schedule with a row per job, and return the entries for the legend."""
    start, finish = places(schedule, "start"), places(schedule, "finish")
    n, late = len(start), np.array(schedule.late)
    row, dense = np.arange(1.0, n + 1), n > MOST_SHAPES
    for chosen, colour, name in ((~late, ON_TIME, "on-time-jobs"), (late, LATE, "late-jobs")):
        # The edge keeps jobs of no length in sight.
        style = {
            "color": colour,
            "linewidth": 0.8,
            "rasterized": dense,
            "zorder": 3 if dense else 1,
        }
        marks.bars(axes, start[chosen], finish[chosen], row[chosen], _HALF, gid=name, **style)
    thin = 1 if n <= MOST_NAMED_ROWS else 0.3
    legend = _due_dates(axes, schedule, row, thin) if schedule.jobs.d else []
    legend += marks.draw_setups(axes, schedule, row, _HALF)
    if schedule.jobs.r:
        released = np.maximum(places(schedule, "release_date"), start[0] - (finish[-1] - start[0]))
        tick: dict[str, Any] = {
            "color": INK,
            "ms": 8 * thin,
            "mew": thin,
            "rasterized": dense,
        }
        legend += axes.plot(released, row, "|", label="release date", **tick)
    axes.set_ylim(n + 0.7, 0.3)
    axes.margins(x=0.02)
    if n <= MOST_NAMED_ROWS:
        axes.set_yticks(row, map(marks.short, schedule.sequence))
    else:
        axes.set_ylabel("position in the sequence")
    return legend


def _due_dates(axes: Axes, schedule: Schedule, row: Floats, thin: float) -> list[Artist]:
    start, finish, due = (places(schedule, name) for name in ("start", "finish", "due_date"))
    late, dense = np.array(schedule.late), len(row) > MOST_SHAPES
    # A far-off due date would squeeze the bars, so it is drawn at the edge.
    span = (finish[-1] - start[0]) or 1
    shown = np.clip(due, start[0] - span / 2, finish[-1] + span / 2)
    axes.hlines(row[late], shown[late], finish[late], LATE, lw=thin, alpha=thin, rasterized=dense)
    for chosen, marker in ((shown == due, "d"), (shown < due, ">"), (shown > due, "<")):
        axes.plot(
            shown[chosen], row[chosen], marker, color=INK, ms=5 * thin, mew=0, rasterized=dense
        )
    return [
        Patch(color=ON_TIME, label="on time"),
        Patch(color=LATE, label="late"),
        Line2D([], [], color=INK, marker="d", ms=5, mew=0, linestyle="", label="due date"),
        Line2D([], [], color=LATE, linewidth=1, label="tardiness"),
    ]
