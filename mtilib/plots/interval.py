"""A tolerance interval over its data, fit for a report."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mtilib._formatting import percent, span
from mtilib._validation import Floats, Ints
from mtilib.plots.style import COLOURS, INK, SHADE
from mtilib.tolerance import ToleranceInterval

_MOST_MARKS = 2000  # for values outside the interval; the legend still counts them all


def _bins(values: Floats, n: int) -> Floats:
    """Equal bins; for rounded data, a whole number of steps wide, so that no comb appears."""
    n_bins = min(60, max(10, round(2 * math.sqrt(n))))
    distinct = np.unique(values)
    is_rounded = 1 < distinct.size < n / 2
    if not is_rounded:
        return np.histogram_bin_edges(values, n_bins)
    step, reach = np.diff(distinct).min(), distinct[-1] - distinct[0]
    width = step * math.ceil(reach / step / n_bins)
    # The edges lie midway between possible values, and the last is beyond the largest.
    n_edges = math.floor((reach + step / 2) / width) + 2
    return distinct[0] - step / 2 + width * np.arange(n_edges)


def _title(result: ToleranceInterval) -> str:
    where = span(result.lower, result.upper, result.side, result.duration_format)
    level = f"{percent(result.confidence)} confidence"
    if result.assumption:
        level += "\nif the model holds"
        if result.model_rejected:
            level += ", which the data contradict"
    elif result.achieved_confidence is None:
        level = f"nominal {level} (no guarantee)"
    return f"{where}: at least {percent(result.content)} of the population, {level}"


def plot_interval(
    result: ToleranceInterval,
    values: Floats,
    ax: Axes | None,
    label: str,
    tally: Ints | None = None,
) -> Axes:
    """The drawing of ``ToleranceInterval.plot``. ``tally`` holds a frequency table's counts."""
    if ax is None:
        import matplotlib.pyplot as plt  # only here, since it chooses a backend for the screen

        ax = plt.subplots(figsize=(7.5, 3.2), layout="constrained")[1]
    colour, bins = COLOURS[result.method], _bins(values, result.n)
    counts, _ = np.histogram(values, bins, weights=tally)
    ax.stairs(counts, bins, fill=True, color=SHADE, label=f"data (n = {result.n})")

    # The view takes in the data and the finite limits. An open side is shaded to its edge.
    ends = [end for end in (result.lower, result.upper) if math.isfinite(end)]
    pad = 0.03 * (bins[-1] - bins[0])
    left, right = min(bins[0], *ends) - pad, max(bins[-1], *ends) + pad
    shaded = max(result.lower, left), min(result.upper, right)
    ax.axvspan(*shaded, color=colour, alpha=0.14, lw=0, label=f"{result.method} interval")
    for end in ends:
        ax.axvline(end, color=colour, lw=1.6, ls="-")

    # The values outside are few, and a bar for them would not show, so each gets a cross below.
    outside = (values < result.lower) | (values > result.upper)
    marks = np.unique(values[outside])
    if marks.size > _MOST_MARKS:
        marks = marks[np.linspace(0, marks.size - 1, _MOST_MARKS).astype(int)]
    n_outside = outside.sum() if tally is None else tally[outside].sum()
    floor = -0.05 * counts.max()
    heights = np.full(marks.size, floor)
    ax.scatter(marks, heights, s=22, c=INK, marker="x", lw=1, label=f"{n_outside} outside")

    ax.set(xlim=(left, right), ylim=(2 * floor, 1.25 * counts.max()), ylabel="count")
    ax.set_xlabel(
        label + " (seconds)" * bool(result.duration_format), parse_math=False, usetex=False
    )
    ax.set_title(_title(result), loc="left", fontsize=10, parse_math=False, usetex=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper right", ncols=3, fontsize=9, frameon=True, framealpha=1, edgecolor="none")
    return ax


def interval_figure(
    results: Mapping[str, ToleranceInterval], label: str = "value", *, common_scale: bool = True
) -> Figure:
    """Draw several tolerance intervals over their data, one panel above another.

    Parameters
    ----------
    results : mapping of str to ToleranceInterval
        Each result, under the name that heads its panel. A name may be empty.
    label : str
        The horizontal axes' label, which is drawn as typed.
    common_scale : bool
        Whether the panels show the same range, which they do only if every result is two-sided.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no screen. Keep it with its ``savefig``.
    """
    figure = Figure(figsize=(7.5, 0.6 + 2.5 * len(results)), layout="constrained")
    axes = figure.subplots(len(results), squeeze=False)[:, 0]
    for ax, (name, result) in zip(axes, results.items(), strict=True):
        result.plot(ax, label=label)
        if name:
            ax.set_title(f"{name}\n{_title(result)}", loc="left", fontsize=10, parse_math=False)
    spans = np.array([ax.get_xlim() for ax in axes])
    # An open side is shaded only to the edge of its own view, so that view must not grow.
    if common_scale and all(result.side == "two-sided" for result in results.values()):
        for ax in axes:
            ax.set_xlim(spans.min(), spans.max())
    return figure
