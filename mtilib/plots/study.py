"""A study's summary, drawn as the paper's Figures 4 and 5 draw theirs."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from mtilib.plots.style import INK, as_typed, looks


def _methods(summary: pd.DataFrame) -> list[tuple[str, float, dict[str, Any]]]:
    """Each method, the shift that sets it beside the others at one tick, and its look."""
    styles = looks(summary["method"].unique())
    # Ticks are 1 apart. Chosen by eye, this step leaves a gap between them for up to 16 methods.
    step, middle = 1.25 / (len(styles) + 3), (len(styles) - 1) / 2
    return [(name, (i - middle) * step, styles[name]) for i, name in enumerate(styles)]


def _legend(figure: Figure, summary: pd.DataFrame, columns: int) -> None:
    """One legend above all the panels. In each, the first lines are the methods' markers."""
    # We pair them ourselves, because matplotlib would skip a label that starts with an underscore.
    labels = [as_typed(str(name)) for name in summary["method"].unique()]
    handles = figure.axes[0].lines[: len(labels)]
    figure.legend(handles, labels, loc="outside upper center", ncols=columns)


def attainment_figure(summary: pd.DataFrame, confidence: float = 0.95) -> Figure:
    """Draw how often each method attained its content, as in the paper's Figure 4.

    There is a panel for each content. At each sample size, a method's bar runs from its lowest
    attainment over the laws to its highest, and its marker is at their mean.

    Parameters
    ----------
    summary : DataFrame
        The ``summary`` of a study, from :func:`~mtilib.study.run_study`.
    confidence : float
        The height of the dashed line, which a valid method should reach.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no screen. Keep it with its ``savefig``.
    """
    sizes = summary.groupby("content")["n"].unique()
    figure = Figure(figsize=(7.5, 3.6), layout="constrained")
    (axes,) = figure.subplots(
        1, len(sizes), sharey=True, squeeze=False, width_ratios=sizes.map(len)
    )
    for ax, (content, ns) in zip(axes, sizes.items(), strict=True):
        for method, offset, style in _methods(summary):
            rows = summary[(summary["content"] == content) & (summary["method"] == method)]
            rates = rows.groupby("n")["attainment"].agg(["min", "mean", "max"]).loc[ns]
            x = np.arange(len(ns)) + offset
            ax.vlines(x, rates["min"], rates["max"], color=style["color"], lw=1.8)
            ax.plot(x, rates["mean"], ls="", ms=5, label=method, **style)
        ax.axhline(confidence, color=INK, lw=0.8, ls="--")
        ax.set_xticks(range(len(ns)), map(str, ns))
        ax.set(title=f"content {content:g}", xlabel="n", xlim=(-0.5, len(ns) - 0.5))
    axes[0].set(ylabel="attainment")
    axes[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _legend(figure, summary, 6)
    return figure


def width_figure(summary: pd.DataFrame, *, narrow: bool = False, crosses: bool = False) -> Figure:
    """Draw the widths of each method's intervals, as in the paper's Figure 5.

    There is a panel for each sample size and content. For each law, a method's bar covers the
    middle 95% of its widths, and its marker is at their mean.

    Parameters
    ----------
    summary : DataFrame
        The ``summary`` of a study, from :func:`~mtilib.study.run_study`.
    narrow : bool
        Whether the panels stand in one column, which fits a phone.
    crosses : bool
        Whether every mean is a cross, as in the paper, and not the method's own marker.

    Returns
    -------
    matplotlib.figure.Figure
        A figure that needs no screen. Keep it with its ``savefig``.
    """
    laws, cells = list(summary["law"].unique()), summary.groupby(["n", "content"], sort=False)
    columns, width = (1, 4.0) if narrow else (min(3, len(cells)), 7.5)
    lines = math.ceil(len(cells) / columns)
    figure = Figure(figsize=(width, 0.6 + lines * (0.6 + 0.36 * len(laws))), layout="constrained")
    axes = figure.subplots(lines, columns, sharey=True, squeeze=False).ravel()
    for ax, ((n, content), cell) in zip(axes, cells, strict=False):
        for row in range(0, len(laws), 2):  # stripes, to lead the eye along a law's row
            ax.axhspan(row - 0.5, row + 0.5, color="#F0F0F0", lw=0)
        for method, offset, style in _methods(summary):
            rows = cell[cell["method"] == method].set_index("law").loc[laws]
            y = np.arange(len(laws)) + offset
            if crosses:
                style["marker"] = "x"
            ax.hlines(y, rows["width_q025"], rows["width_q975"], color=style["color"], lw=1.5)
            ax.plot(rows["width_mean"], y, ls="", ms=4, label=method, **style)
        ax.set(title=f"n = {n}, content {content:g}", xscale="log", ylim=(len(laws) - 0.5, -0.5))
        ax.set_yticks(range(len(laws)), map(as_typed, laws))
        ax.xaxis.set(
            major_locator=LogLocator(subs=(1, 2, 5)),
            major_formatter=StrMethodFormatter("{x:g}"),
            minor_formatter=NullFormatter(),
        )
    for ax in axes[len(cells) :]:
        ax.set_visible(False)
    figure.supxlabel("width (logarithmic scale)", fontsize=10)
    _legend(figure, summary, 2 if narrow else 6)
    return figure
