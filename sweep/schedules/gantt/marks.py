"""What both kinds of chart draw."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from solvers.core.arrays import Floats
from sweep.common.safe_text import printable
from sweep.schedules.gantt.time_axis import places
from sweep.schedules.schedule import Schedule

# Blue and vermilion stay apart for colour-blind readers, and a line shows lateness in grey too.
ON_TIME, LATE, INK = "#0072b2", "#d55e00", "#222222"
MOST_NAMED_ROWS = 120
# Beyond this many, even an SVG holds the bars as pixels.
MOST_SHAPES = 2000
_LONGEST_NAME = 32
_SETUP: dict[str, Any] = {"facecolor": "#e4e4e4", "edgecolor": "#666666", "hatch": "//////"}


def bars(axes: Axes, begin: Floats, end: Floats, row: Floats, half: float, **style: Any) -> None:
    """Draw a bar from each beginning to its end, in its row."""
    corners = [(begin, row - half), (begin, row + half), (end, row + half), (end, row - half)]
    shapes: Any = np.array(corners).transpose(2, 0, 1)
    axes.add_collection(PolyCollection(shapes, **{"rasterized": len(row) > MOST_SHAPES} | style))


def draw_setups(axes: Axes, schedule: Schedule, row: Floats, half: float) -> list[Artist]:
    """Draw the set-ups, and return their entry for the legend if there are any."""
    if not any(schedule.timetable.setup):
        return []
    begin, end = places(schedule, "setup_start"), places(schedule, "start")
    real = ~np.isnan(begin)
    style = _SETUP if real.sum() <= MOST_SHAPES else {"facecolor": "#999999"}
    bars(axes, begin[real], end[real], row[real], half, gid="set-ups", linewidth=0, **style)
    return [Patch(label="set-up", linewidth=0, **style)]


def short(name: str) -> str:
    """Shorten a long name to its two ends, so that it fits a chart."""
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}"
