"""A tolerance interval over its data, fit for a report."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mtilib._formatting import percent, span
from mtilib._validation import Floats, Ints
from mtilib.plots.style import COLOURS, INK, SHADE
from mtilib.tolerance import ToleranceInterval
from mtilib.tolerance.batches import BatchInterval

_MOST_MARKS = 2000  # for values outside the interval; the legend still counts them all
_MOST_DOTS, _MOST_NAMES = 20_000, 12  # in a plot of batches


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


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, since it chooses a backend for the screen

    return plt.subplots(figsize=(7.5, 3.2), layout="constrained")[1]


def _shade(ax: Axes, result: ToleranceInterval, low: float, high: float) -> None:
    """Draw the interval, in a view of it and of data from ``low`` to ``high``."""
    colour = COLOURS[result.method]
    # The view takes in the data and the finite limits. An open side is shaded to its edge.
    ends = [end for end in (result.lower, result.upper) if math.isfinite(end)]
    pad = 0.03 * (high - low) or 0.5
    left, right = min(low, *ends) - pad, max(high, *ends) + pad
    shaded = max(result.lower, left), min(result.upper, right)
    ax.axvspan(*shaded, color=colour, alpha=0.14, lw=0, label=f"{result.method} interval")
    for end in ends:
        ax.axvline(end, color=colour, lw=1.6, ls="-")
    ax.set_xlim(left, right)


def _finish(ax: Axes, result: ToleranceInterval, label: str) -> Axes:
    unit = " (seconds)" if result.duration_format else ""
    ax.set_xlabel(label + unit, parse_math=False, usetex=False)
    ax.set_title(_title(result), loc="left", fontsize=10, parse_math=False, usetex=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="upper right", ncols=3, fontsize=9, frameon=True, framealpha=1, edgecolor="none")
    return ax


def plot_interval(
    result: ToleranceInterval,
    values: Floats,
    ax: Axes | None,
    label: str,
    tally: Ints | None = None,
) -> Axes:
    """The drawing of ``ToleranceInterval.plot``. ``tally`` holds a frequency table's counts."""
    ax, bins = _axes(ax), _bins(values, result.n)
    counts, _ = np.histogram(values, bins, weights=tally)
    ax.stairs(counts, bins, fill=True, color=SHADE, label=f"data (n = {result.n})")
    _shade(ax, result, bins[0], bins[-1])

    # The values outside are few, and a bar for them would not show, so each gets a cross below.
    outside = (values < result.lower) | (values > result.upper)
    marks = np.unique(values[outside])
    if marks.size > _MOST_MARKS:
        marks = marks[np.linspace(0, marks.size - 1, _MOST_MARKS).astype(int)]
    n_outside = outside.sum() if tally is None else tally[outside].sum()
    floor = -0.05 * counts.max()
    heights = np.full(marks.size, floor)
    ax.scatter(marks, heights, s=22, c=INK, marker="x", lw=1, label=f"{n_outside} outside")

    ax.set(ylim=(2 * floor, 1.25 * counts.max()), ylabel="count")
    return _finish(ax, result, label)


def plot_batches(
    result: BatchInterval, values: Floats, batch: Ints, names: Any, ax: Axes | None, label: str
) -> Axes:
    """The drawing of ``BatchInterval.plot``, with the batches from the top downwards."""
    ax, every = _axes(ax), math.ceil(values.size / _MOST_DOTS)
    outside = (values < result.lower) | (values > result.upper)
    drawn = np.arange(values.size) % every == 0
    dots, crosses = drawn & ~outside, drawn & outside
    how_many = f"n = {result.n}" if every == 1 else f"1 in {every} of {result.n} drawn"
    size = 18 if len(names) <= _MOST_NAMES else 6
    ax.scatter(values[dots], batch[dots] + 1, size, "0.45", lw=0, label=f"data ({how_many})")
    _shade(ax, result, values.min(), values.max())
    tally = f"{outside.sum()} outside"
    ax.scatter(values[crosses], batch[crosses] + 1, 2 * size, INK, marker="x", lw=0.8, label=tally)
    if len(names) <= _MOST_NAMES:
        ax.set_yticks(
            range(1, len(names) + 1), [str(name)[:20] for name in names], parse_math=False
        )
    else:
        ax.set_yticks(np.unique(np.linspace(1, len(names), 5).round()))
    # The top fifth is left for the legend.
    ax.set(ylim=(1.02 * len(names) + 0.5, 0.5 - 0.25 * len(names)))
    ax.set_ylabel("block" if result.block else "batch")
    return _finish(ax, result, label)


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
