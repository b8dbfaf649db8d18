"""A tolerance band over its pairs, fit for a report."""

import numpy as np
from matplotlib.axes import Axes

from mtilib._formatting import percent
from mtilib._validation import Floats
from mtilib.bands import ToleranceBand
from mtilib.plots.style import COLOURS, INK

_MOST_POINTS = 10_000  # of more pairs, a random part is drawn; the legend still counts them all


def plot_band(
    band: ToleranceBand,
    x: Floats,
    y: Floats,
    along: Floats,
    ax: Axes | None,
    names: tuple[str, str],
) -> Axes:
    """The drawing of ``ToleranceBand.plot``. ``along`` is each pair's horizontal place."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here, since it chooses a backend for the screen

        ax = plt.subplots(figsize=(7.5, 4), layout="constrained")[1]
    lower, upper = band.limits(x)
    inside, colour = (y >= lower) & (y <= upper), COLOURS["band"]
    shown = np.random.default_rng(0).permutation(y.size) < _MOST_POINTS
    hits, misses = inside & shown, ~inside & shown
    ax.scatter(along[hits], y[hits], s=8, c="0.55", lw=0, label=f"{inside.sum():,} inside")
    outside_label = f"{np.sum(~inside):,} outside"
    ax.scatter(along[misses], y[misses], s=16, c=INK, marker="x", lw=0.8, label=outside_label)
    if x.shape[1] == 1:
        grid = np.linspace(along.min(), along.max(), 400)
        limits = band.limits(grid)
        for limit in limits:
            ax.plot(grid, limit, color=colour, lw=1.6, ls="-")
        # We fix the view here, and shade an open side as far as its edge.
        bottom, top = ax.set_ylim(ax.get_ylim())
        shaded = np.clip(limits, bottom, top)
        ax.fill_between(grid, *shaded, color=colour, alpha=0.14, lw=0, label="band")
    else:
        # Pairs with one midpoint may have different limits, so there is no curve to draw.
        ends = np.tile(along[shown], 2), np.append(lower[shown], upper[shown])
        ax.scatter(*ends, s=12, c=colour, marker="_", lw=1, label="each pair's limits")
    across = names[0] if x.shape[1] == 1 else "midpoint of the band"
    ax.set_xlabel(across, parse_math=False, usetex=False)
    ax.set_ylabel(names[1], parse_math=False, usetex=False)
    share, level = percent(band.content), percent(band.confidence)
    ax.set_title(f"At least {share} of all pairs, with {level} confidence", loc="left", fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize=9, frameon=True, framealpha=0.9, edgecolor="none")
    return ax
