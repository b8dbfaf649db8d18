"""A law's windows, and their widths along the tilt."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from mtilib.plots.style import INK, SHADE, look, looks
from mtilib.population import PopulationWindow, population_window, quantile_windows
from mtilib.population.adapter import frozen
from mtilib.population.windows import TARGETS


def plot_windows(
    ax: Axes, law: Any, windows: Mapping[str, PopulationWindow], limits: tuple[float, float]
) -> None:
    """Draw a law's density, with a bar below it for each window. A lone window is also shaded.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    law : frozen continuous ``scipy.stats`` distribution
        The population.
    windows : mapping of str to PopulationWindow
        Each window, under its label for a legend. A name in ``COLOURS`` gets that colour. As
        always in matplotlib, ``ax.legend()`` leaves out a label that starts with an underscore.
    limits : pair of float
        The ends of the horizontal axis. A window that passes them is cut off.
    """
    law, x = frozen(law), np.linspace(*limits, 600)
    density = law.pdf(x)
    ax.fill_between(x, density, color=SHADE, lw=0)
    ax.plot(x, density, color=INK, lw=1, ls="-")
    top = density[np.isfinite(density)].max()
    for row, (name, style) in enumerate(looks(windows).items(), 1):
        ends = np.clip([windows[name].lower, windows[name].upper], *limits)
        if len(windows) == 1:
            inside = np.linspace(ends[0], ends[1], 400)
            ax.fill_between(inside, law.pdf(inside), color=style["color"], alpha=0.45, lw=0)
        ax.plot(ends, [-0.09 * top * row] * 2, lw=2.2, ms=5, ls="-", label=name, **style)
    ax.set(xlim=limits, yticks=[])
    ax.spines["left"].set_visible(False)


def plot_tilt_profile(ax: Axes, law: Any, content: float = 0.8) -> None:
    """Draw the width of a law's windows against their tilt, with the three targets marked.

    Both are in standard deviations. See the chapter "Mean-tilted intervals".

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    law : frozen continuous ``scipy.stats`` distribution
        The population. It must have a finite variance.
    content : float
        The share of the population in every window.

    Raises
    ------
    ValueError
        If the law has no finite variance.
    """
    sd = frozen(law).std()
    if not np.isfinite(sd):
        raise ValueError("The law must have a finite variance, since both axes are in its SD.")
    path = quantile_windows(law, (1 - content) * np.linspace(0, 1, 801), content=content)
    ax.plot(path.tilt / sd, path.width / sd, color=INK, lw=1.2, ls="-")
    windows = {name: population_window(law, content, name) for name in TARGETS}
    # The markers shrink, so that all three show where the targets coincide.
    for (name, window), size in zip(windows.items(), (10, 7, 4.5), strict=True):
        ax.plot(window.tilt / sd, window.width / sd, ls="", ms=size, label=name, **look(name))
    widths = [window.width / sd for window in windows.values()]
    ax.set(xlabel="tilt / SD", ylim=(0.93 * min(widths), 1.25 * max(widths)))
