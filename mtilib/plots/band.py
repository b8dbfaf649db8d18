"""A tolerance band over its pairs, fit for a report."""

import numpy as np
from matplotlib.axes import Axes

from mtilib._formatting import percent
from mtilib._validation import Floats
from mtilib.bands import ToleranceBand
from mtilib.plots.style import COLOURS, INK

_MOST_POINTS = 10_000  # of more pairs, a random part is drawn; the legend still counts them all


def _fix_view(ax: Axes, y: Floats) -> tuple[float, float]:
    """Show what has been drawn, but not limits so far out that the pairs would be squashed."""
    (low, high), margin = ax.get_ylim(), np.ptp(y) / 2 or np.inf
    return ax.set_ylim(max(low, y.min() - margin), min(high, y.max() + margin))


def _draw_curves(ax: Axes, band: ToleranceBand) -> None:
    grid = np.linspace(band._x.min(), band._x.max(), 400)
    limits = band._limits(grid[:, None])
    for limit in limits:
        ax.plot(grid, limit, color=COLOURS["band"], lw=1.6, ls="-")
    bottom, top = _fix_view(ax, band._y)
    shaded = np.nan_to_num(limits, neginf=bottom, posinf=top)  # an open side, as far as the edge
    ax.fill_between(grid, *shaded, color=COLOURS["band"], alpha=0.14, lw=0, label="band")


def _places(band: ToleranceBand) -> Floats:
    """Each pair's horizontal place: its x or, with several predictors, the fitted centre there."""
    if band._x.shape[1] > 1:
        centre = band._curves(band._x)[0]
        return np.exp(centre) if band.log else centre
    jitter = np.random.default_rng(0).uniform(-0.3, 0.3, band.n) if band._predictors.labels else 0
    return band._x[:, 0] + jitter


def plot_band(band: ToleranceBand, ax: Axes | None, names: tuple[str, str]) -> Axes:
    """The drawing of ``ToleranceBand.plot``."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here, since it chooses a backend for the screen

        ax = plt.subplots(figsize=(7.5, 4), layout="constrained")[1]
    x, y, along, labels = band._x, band._y, _places(band), band._predictors.labels
    lower, upper = band._limits(x)
    inside, colour = (y >= lower) & (y <= upper), COLOURS["band"]
    shown = np.random.default_rng(0).permutation(y.size) < _MOST_POINTS
    hits, misses = inside & shown, ~inside & shown
    ax.scatter(along[hits], y[hits], s=8, c="0.55", lw=0, label=f"{inside.sum():,} inside")
    outside_label = f"{np.sum(~inside):,} outside"
    ax.scatter(along[misses], y[misses], s=16, c=INK, marker="x", lw=0.8, label=outside_label)
    if x.shape[1] == 1 and not labels:
        _draw_curves(ax, band)
    else:
        # Pairs with one midpoint may have different limits, so there is no curve to draw.
        ends = np.tile(along[shown], 2), np.append(lower[shown], upper[shown])
        ax.scatter(*ends, s=12, c=colour, marker="_", lw=1, label="each pair's limits")
        _fix_view(ax, y)
    if x.shape[1] == 1 and labels:
        ax.set_xticks(range(len(labels[0])), labels[0], parse_math=False, usetex=False)
        ax.tick_params("x", labelrotation=90 if sum(map(len, labels[0])) > 50 else 0)
    across = names[0] if x.shape[1] == 1 else "fitted centre of the band"
    ax.set_xlabel(across, parse_math=False, usetex=False)
    ax.set_ylabel(names[1], parse_math=False, usetex=False)
    share, level = percent(band.content), percent(band.confidence)
    ax.set_title(f"At least {share} of all pairs, with {level} confidence", loc="left", fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    drawn = None if shown.all() else f"a random {shown.sum():,} of {y.size:,} pairs are drawn"
    legend = ax.legend(title=drawn, title_fontsize=9, fontsize=9, frameon=True, framealpha=0.9)
    legend.set_alignment("left")
    return ax
