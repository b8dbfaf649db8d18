"""A second layout of a figure, for a phone, where the first one's labels would be too small."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator

# In inches. Shown 360 pixels wide, a label of 10 points is then about 11 pixels high.
WIDTH = 4.6
_MOST_PANEL_HEIGHT = 2.7
_MOST_TICKS = 6
_LONGEST_PAIRED_LABEL = 26  # characters; two such entries fill a line of the legend


def _grid_shape(axes: list[Axes]) -> tuple[int, int]:
    spec = axes[0].get_subplotspec()
    return (1, 1) if spec is None else spec.get_gridspec().get_geometry()


def _place(ax: Axes) -> tuple[int, int]:
    """The row and the column of a panel. Twin axes have the same place, and so stay together."""
    spec = ax.get_subplotspec()
    assert spec is not None
    return spec.rowspan.start, spec.colspan.start


def _restore_shared_labels(axes: list[Axes], ax: Axes) -> None:
    """A panel that leant on its neighbour's vertical axis needs its own, once it stands alone."""
    for other in axes:
        if other is not ax and ax.get_shared_y_axes().joined(ax, other):
            ax.tick_params(labelleft=True)
            ax.set_ylabel(ax.get_ylabel() or other.get_ylabel())


def _stack(fig: Figure, axes: list[Axes]) -> None:
    """Put the panels under one another. A grid of many small ones keeps two abreast."""
    rows, columns = _grid_shape(axes)
    panel_height = min(fig.get_figheight() / rows, _MOST_PANEL_HEIGHT)
    abreast = 2 if rows * columns > 4 else 1
    places = sorted({_place(ax) for ax in axes})
    lines = math.ceil(len(places) / abreast)
    grid = fig.add_gridspec(lines, abreast)
    positions = {ax: places.index(_place(ax)) for ax in axes}
    for ax, position in positions.items():
        ax.set_subplotspec(grid[position])
        if position % abreast == 0:
            _restore_shared_labels(axes, ax)
    fig.set_figheight(lines * panel_height)


def _wrap_legends(fig: Figure) -> None:
    """A legend in one long line above the panels would run off both edges."""
    for legend in list(fig.legends):
        labels = [text.get_text() for text in legend.get_texts()]
        handles = [handle for handle in legend.legend_handles if handle is not None]
        legend.remove()
        columns = 2 if max(map(len, labels)) <= _LONGEST_PAIRED_LABEL else 1
        fig.legend(handles, labels, loc="outside upper center", ncols=columns)
        fig.set_figheight(fig.get_figheight() + 0.2 * ((len(labels) - 1) // columns))


def _tighten_legend(ax: Axes) -> None:
    """A legend in one line, inside a panel, must stay narrower than the panel."""
    legend = ax.get_legend()
    if legend is None or legend.get_window_extent().width <= ax.get_window_extent().width:
        return
    handles, labels = ax.get_legend_handles_labels()
    spacing: dict[str, Any] = {"columnspacing": 0.6, "handlelength": 1, "handletextpad": 0.3}
    ax.legend(handles, labels, ncols=len(labels), loc="upper right", fontsize=8.5, **spacing)


def _fit_words(ax: Axes) -> None:
    """Fewer numbers along the axis, and titles and labels that wrap."""
    locator = ax.xaxis.get_major_locator()
    if isinstance(locator, AutoLocator):
        locator.set_params(nbins=_MOST_TICKS)
    for child in ax.get_children():
        is_title = isinstance(child, Text) and child not in ax.texts
        if is_title:
            child.set(wrap=True)
    ax.xaxis.label.set_wrap(True)


def make_narrow(fig: Figure) -> Figure:
    """Lay the figure out again, in place, for a narrow screen."""
    axes = [ax for ax in fig.axes if ax.get_visible() and ax.get_subplotspec() is not None]
    if axes and _grid_shape(axes)[1] > 1:
        _stack(fig, axes)
    for ax in axes:
        _fit_words(ax)
    _wrap_legends(fig)
    fig.set_figwidth(WIDTH)
    fig.set_layout_engine(ConstrainedLayoutEngine())
    for ax in axes:
        _tighten_legend(ax)
    return fig
