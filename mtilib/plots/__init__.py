"""Matplotlib drawings, and the one colour that each method and target has."""

from mtilib.plots.interval import interval_figure
from mtilib.plots.population import plot_tilt_profile, plot_windows
from mtilib.plots.study import attainment_figure, width_figure
from mtilib.plots.style import COLOURS, MARKERS, STYLE

__all__ = [
    "COLOURS",
    "MARKERS",
    "STYLE",
    "attainment_figure",
    "interval_figure",
    "plot_tilt_profile",
    "plot_windows",
    "width_figure",
]
