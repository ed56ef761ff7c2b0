"""Figures: a grid of panels in one style, as SVG."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from sweep.common.safe_text import printable
from sweep.report.blocks import Chart

# Okabe and Ito's colours, which stay apart for colour-blind readers, and two of Tol's.
COLOURS = [
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999"),
    *("#882255", "#999933"),
]
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "report",
    "pdf.fonttype": 42,  # publishers refuse the default, type 3
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "lines.markersize": 4,
    "lines.linewidth": 1.4,
}
# In inches. Fixed margins draw several times faster than a layout engine.
_WIDTH, _WIDEST_PANEL, _LEGEND_ROW = 10.6, 4.6, 0.2
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.72, 0.1, 0.3, 0.5
_LETTER = 0.07
_MANY_TIMES = 100


def chart(
    caption: str,
    panels: Sequence[Callable[[Axes], object]],
    columns: int = 3,
    height: float = 2.7,
    name: str = "",
    widest: float = _WIDEST_PANEL,
) -> Chart:
    """Draw a grid of panels as one chart.

    Each of `panels` draws on its own axes, and whatever they label shares one legend. A chart with
    a `name` is also made as a PDF.
    """
    columns = min(columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    width = min(_WIDTH / columns, widest)
    buffer, pdf = io.BytesIO(), io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(width * columns, height * rows))
        grid = [figure.add_axes((0, 0, 1, 1)) for _ in panels]
        for draw, axes in zip(panels, grid, strict=True):
            draw(axes)
        below = _room_for_upright_labels(grid[0])
        figure.set_figheight((height + below) * rows + _add_legend(figure))
        for index, axes in enumerate(grid):
            row, column = divmod(index, columns)
            y = (rows - 1 - row) * (height + below) + below
            _place(figure, axes, column * width, y, width, height)
        FigureCanvasSVG(figure).print_svg(buffer, metadata=dict.fromkeys(["Date", "Creator"]))
        if name:
            figure.savefig(pdf, format="pdf", metadata=dict.fromkeys(["CreationDate", "Creator"]))
    return Chart(buffer.getvalue(), caption, name, pdf.getvalue())


def fit_scale(axes: Axes) -> None:
    """Make the vertical scale logarithmic if what is drawn spans orders of magnitude."""
    values = np.array([y for line in axes.lines for y in np.ravel(line.get_ydata())], float)
    positive = values[np.isfinite(values) & (values > 0)]  # an unstable rule is not drawn
    if not len(positive) or positive.max() < _MANY_TIMES * positive.min():
        return
    if (values <= 0).any():
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(positive.min())))
    else:
        axes.set_yscale("log")
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(lambda y, _: f"{y:,g}" if y < 1e6 else f"{y:.0e}")


def label(text: object, longest: int = 48) -> str:
    """Shorten and escape a text for use as a label.

    A legend would drop one that begins with an underscore, so that gets a space in front.
    """
    shown = printable(str(text))
    half = longest // 2
    shown = shown if len(shown) <= longest else f"{shown[: half - 1]}…{shown[-half:]}"
    return f" {shown}" if shown.startswith("_") else shown


def _place(figure: Figure, axes: Axes, x: float, y: float, width: float, height: float) -> None:
    across, up = figure.get_size_inches()
    size = (width - _LEFT - _RIGHT) / across, (height - _TOP - _BOTTOM) / up
    axes.set_position(((x + _LEFT) / across, (y + _BOTTOM) / up, *size))


def _room_for_upright_labels(axes: Axes) -> float:
    if not axes.xaxis.majorTicks[0].label1.get_rotation():
        return 0
    return _LETTER * max(len(text.get_text()) for text in axes.get_xticklabels())


def _add_legend(figure: Figure) -> float:
    """Add one legend for all the panels, and return the height that it needs."""
    entries = {
        name: handle
        for axes in figure.axes
        for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return 0
    entry_width = 0.6 + _LETTER * max(map(len, entries))
    columns = max(1, int((figure.get_figwidth() - 0.3) / entry_width))
    figure.legend(entries.values(), entries, loc="upper left", ncols=columns, frameon=False)
    return 0.1 + _LEGEND_ROW * math.ceil(len(entries) / columns)
