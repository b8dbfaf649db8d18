# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     notebook_metadata_filter: kernelspec,jupytext,-jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Mean-tilted intervals
#
# The survey office has three candidates for its range of acceptable returns: the equal-tailed window,
# the mean-preserving window and the shortest one. The last chapter found a single loss for the two
# ends of the mean-preserving window. But the office may well prefer the shortest, or a compromise
# between the two, and it would be a pity to invent a new loss every time it changes its mind.
# **Can one loss be aimed at any window that we choose?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how one extra term aims the loss at any window, why that window is the global
# minimum of the risk, and what happens if we ask for a window that does not exist.
#
# **It assumes** [quantile windows](functionals.ipynb), and
# [the product loss](mean_preserving.ipynb) with its two derivatives.
#
# *In the paper: Section 4, with
# [its Proposition 2, Theorem 2, Corollary 1 and Figure 2](../book/paper.md), and Sections S4 and
# S6 of its supplement, with Figure S1.*
# ```
#
# We begin with the imports, and keep the content at 80%, as the paper's illustrations do, because the
# windows differ more visibly when more is left out.

# %% tags=["parameters"]
import numpy as np
from scipy import integrate, optimize, stats

from mtilib import datasets, population_window
from mtilib.population import recovery_tilts, tilt_range

content = 0.80  # share to be held; from 0.3 to 0.95

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import (
    check,
    explorer,
    figure,
    guard,
    integral,
    minimise_risk,
    say,
    setup,
    table,
)
from mtilib.plots import COLOURS, plot_tilt_profile, plot_windows
from mtilib.population import (
    expected_loss,
    illustration_law,
    pointwise_loss,
    profiled_loss,
    tilt_path,
)

setup({"content": (0.3, 0.95)}, content=content)
colour = COLOURS["mean-preserving"]
laws = {
    "Normal": stats.norm(),
    "left-skewed example": illustration_law(),
    "Lognormal(0, 0.6)": stats.lognorm(0.6),
    "Beta(2, 5)": stats.beta(2, 5),
}
targets = ["equal-tailed", "mean-preserving", "shortest"]

# %% [markdown]
# ## Naming a window by its tilt
#
# How can we tell a loss which window we want? So far we have named the window $[Q(u), Q(u + c)]$ by
# $u$, the share of the population that it leaves out below. But the product loss knows nothing about
# $u$. What it controls is the retained mean $M_c(u)$, the mean of the values inside the window, which
# it makes equal to the population's mean $\mu$. So it will help to rename the windows by their
# retained means.
#
# We may do this because, by {prf:ref}`retained-mean-rises`, the retained mean rises strictly as the
# window slides to the right, so that no two windows have the same one. The new name of a window is
# the amount by which its retained mean exceeds the population's:
#
# $$
# \delta = M_c(u) - \mu .
# $$ (tilt)
#
# This is the window's {term}`tilt <Tilt>`, and it is measured in the units of $Y$. For the office it
# has a plain meaning, since it is the bias in the average of the accepted returns. The window with
# tilt $\delta$ is called the {term}`mean-tilted interval <Mean-tilted interval (MTI)>`, or MTI, and
# the mean-preserving interval is the special case $\delta = 0$.
#
# A window can slide only so far. The lowest has $u = 0$ and the highest has $u = 1 - c$, and their
# tilts are the ends of the **tilt range**:
#
# $$
# \begin{aligned}
# \delta_{\min} &= M_c(0) - \mu < 0, \\
# \delta_{\max} &= M_c(1 - c) - \mu > 0 .
# \end{aligned}
# $$ (tilt-range)
#
# For example, take the uniform law on $[0, 1]$, whose mean is 0.5, and let $c = 0.8$. The window
# $[0.15, 0.95]$ has the mean 0.55, so its tilt is $0.05$. The lowest window, $[0, 0.8]$, has the mean
# 0.4 and the highest has the mean 0.6, so the tilts run from $-0.1$ to $0.1$.
#
# Let us find the tilt range for our lognormal model of Engel's households. We measure spending in
# hundreds of francs, so that the optimisers later in the chapter work with numbers of moderate size.

# %%
food = datasets.engel()["food"].to_numpy() / 100
households = stats.lognorm(np.log(food).std(), scale=np.median(food))


def tilt_of(law, u, c):
    ends = law.ppf([u, min(u + c, 1)])
    return integrate.quad(lambda y: y * law.pdf(y), *ends)[0] / c - law.mean()


low, high = (
    tilt_of(households, 0, content),
    tilt_of(households, 1 - content, content),
)
print(f"tilts run from {low:.3f} to {high:.3f}")
print(
    "library: from {:.3f} to {:.3f}".format(
        *tilt_range(households, content=content)
    )
)

# %% tags=["hide-input"]
say(
    f"By sliding its window, the office can make the average of the accepted returns as much as {-100 * low:.0f} francs too low, or as much as {100 * high:.0f} francs too high."
)
fig, ax = plt.subplots(figsize=(7.5, 3.3))
drawn = [
    population_window(households, content, tilt=t)
    for t in (0.95 * low, low / 2, 0, high / 2, 0.75 * high)
]
plot_windows(ax, households, {}, (0, drawn[-1].upper + 4))
ax.axvline(households.mean(), color="black", ls="--", lw=0.8)
for row, w in enumerate(drawn, 1):
    ax.hlines(
        -0.028 * row, w.lower, w.upper, color=colour if w.tilt == 0 else "0.6", lw=4
    )
    ax.scatter(w.retained_mean, -0.028 * row, 25, "black", zorder=3)
    ax.text(
        w.upper + 0.2, -0.028 * row, f"tilt {w.tilt:+.2f}", va="center", fontsize=9
    )
ax.set_xlabel("yearly spending on food (hundreds of francs)")
figure(
    fig,
    "Five windows with the same content, of which the coloured one preserves the mean. The dot on each marks its retained mean, and the tilt is how far that dot lies to the right of the population's mean (dashed).",
    name="five-tilts",
)

# %% [markdown]
# {numref}`five-tilts` shows five of these windows, and you can see that they differ in width as well
# as in place.
#
# ```{div} on-screen
# Which tilt gives the shortest? In the explorer below, the first panel shows a window
# with its retained mean, and the second shows the width against the tilt, leaving out the widest
# windows so that the bottom of the curve is easier to see. Make your prediction, and then
# move the slider until the marker reaches the bottom of the curve.
# ```


# %% tags=["remove-input", "book-only"]
def upright(name, place, law, dash):
    top = law.pdf(law.ppf(np.linspace(0.02, 0.98, 49))).max()
    line = {"color": "black", "dash": dash, "width": 2}
    return {
        "x": [place] * 2,
        "y": [0, top],
        "mode": "lines",
        "name": name,
        "line": line,
    }


def slider_path(law):
    """Windows crowded towards the edges, where the width turns sharply.

    The widest are left out, since they would flatten the bottom of the curve.
    """
    lowest, highest = tilt_range(law, content=content)
    parts = np.sin(np.linspace(0.01, np.pi / 2 - 0.01, 61)) ** 2
    tilts = lowest + (highest - lowest) * parts
    widths = np.asarray(tilt_path(law, tilts, content=content).width)
    limit = 1.15 * population_window(law, content, "mean-preserving").width
    return tilt_path(law, tilts[widths < limit], content=content)


def with_margin(values, part):
    """A fixed range for an axis, so that it stays put as the marker moves."""
    margin = part * np.ptp(values)
    return [values.min() - margin, values.max() + margin]


second_panel = {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
scenes = {}
for name in sorted(laws, key=lambda name: "Lognormal" not in name):
    each = laws[name]
    x, path = (
        np.linspace(*each.ppf([0.0005, 0.9985]), 200),
        slider_path(each),
    )
    frames = []
    for a, b, delta in zip(path.lower, path.upper, path.tilt, strict=True):
        inside = np.linspace(a, b, 70)
        shade = {
            "x": inside,
            "y": each.pdf(inside),
            "mode": "lines",
            "fill": "tozeroy",
            "line": {"color": colour},
            "name": "the window",
        }
        kept = upright("retained mean", each.mean() + delta, each, "solid")
        marker = {
            "x": [delta],
            "y": [b - a],
            "mode": "markers",
            "marker": {"color": colour, "size": 13},
            **second_panel,
        }
        frames.append(
            {
                "traces": [shade, kept, marker],
                "text": f"The retained mean is {each.mean() + delta:.3f}, which is the mean plus a tilt of {delta:+.3f}. "
                f"The window runs from {a:.2f} to {b:.2f}, and its width is {b - a:.3f}.",
            }
        )
    scenes[name] = {
        "traces": [
            {
                "x": x,
                "y": each.pdf(x),
                "mode": "lines",
                "line": {"color": "gray", "width": 1},
                "showlegend": False,
            },
            upright("mean", each.mean(), each, "dash"),
            {
                "x": np.asarray(path.tilt),
                "y": np.asarray(path.width),
                "mode": "lines",
                "line": {"color": "black", "width": 2},
                **second_panel,
            },
        ],
        "layout": {
            "height": 480,
            "xaxis": {"title": {"text": "y", "standoff": 4}, "range": x[[0, -1]]},
            "yaxis": {"title": {"text": "density"}, "domain": [0.6, 1]},
            "xaxis2": {
                "title": {"text": "tilt", "standoff": 4},
                "anchor": "y2",
                "range": with_margin(path.tilt, 0.05),
            },
            "yaxis2": {
                "title": {"text": "width"},
                "anchor": "x2",
                "domain": [0, 0.44],
                "range": with_margin(path.width, 0.1),
            },
        },
        "frames": frames,
        "start": len(frames) - 3,
    }
first = next(iter(scenes))
best = population_window(laws[first], content).tilt
guard(best < 0, "the lognormal law's shortest window has a negative tilt")
explorer(
    "tilt",
    "Tilt",
    scenes,
    predict=(
        "The lognormal law has a long right tail. In its shortest window, where is the retained mean?",
        ["left of the mean", "on the mean", "right of the mean"],
        f"It is to the left, because for Lognormal(0, 0.6) the curve of widths is lowest at a tilt of {best:+.3f}, in that law's own units. The shortest window gives up the long tail, which was pulling the mean to the right. If you choose the Normal law, the curve is lowest at zero, where the two means meet.",
    ),
)

# %% [markdown]
# ## Tilting the loss
#
# So far we have taken a window and worked out its tilt. Now we go the other way, by choosing a number
# $\delta$ and asking the loss to find the window that has this tilt. The product loss aims at the tilt
# zero, so what must we add to it to make it aim at $\delta$ instead? The last
# chapter's proof gives a clue. There we set the two derivatives of the risk to zero, one for each
# root. Their *difference* fixed the content, and the equation that remained fixed the retained mean.
# If we add the *same* constant to both derivatives, it will cancel in the difference, so the content
# will stay as it was and only the mean will move.
#
# A multiple of $a + b$ has the same derivative in $a$ as in $b$, so that is the kind of term we need.
# Which multiple? We saw in the last chapter that if an interval has the right content, then both
# derivatives equal $c$ times that interval's tilt. If we subtract $c\delta$ from each, they will be zero
# when the interval has the tilt that we asked for. So the multiple is $-c\delta$, and it gives the **MTI loss**:
#
# $$
# \begin{aligned}
# \ell(a, b; y) = {}& \rho_c\{(y - a)(y - b)\} \\
# & - c\,\delta\,(a + b - 2y).
# \end{aligned}
# $$ (mti-loss)
#
# When $\delta$ is positive, the new term rewards us for moving the roots to the right. The $2y$ in it
# does not involve the roots, and so has no effect on the minimiser. It is there so that the loss stays
# the same if we shift the value and both roots by the same amount.
#
# ### What one value does to the interval
#
# Before the proof, it helps to see which way a single value $y$ pushes the interval. This is easiest
# in terms of the midpoint $m$ and the half-width $h$ of {eq}`midpoint-form`, in which the product is
# $e = (y - m)^2 - h^2$ and $a + b = 2m$. Let $J$ be 1 if $y$ is strictly inside the interval (a *hit*),
# and 0 if it is not (a *miss*). The check function multiplies the product by $c - J$, so the loss is
# $\{(y - m)^2 - h^2\}(c - J) - 2c\delta\,(m - y)$. Unless $y$ lies on a root, a small move of the
# interval does not change $J$, and the derivatives are
#
# $$
# \begin{gathered}
# \frac{\partial \ell}{\partial h} = -2h\,(c - J), \\
# \frac{\partial \ell}{\partial m} = -2\,(y - m)(c - J) - 2c\delta .
# \end{gathered}
# $$ (pointwise-slopes)
#
# An optimiser goes downhill, so you can think of a negative derivative as a vote to increase that
# quantity. Take $c = 0.8$ and the interval $[-1, 1]$, so that $m = 0$ and $h = 1$. In the derivative
# for the half-width, every miss contributes $-1.6$, which is a vote to widen, and every hit
# contributes $+0.4$, a weaker vote to narrow. The votes cancel when there are four hits to each miss,
# that is, when the content is 0.8.
#
# Now look at the derivative for the midpoint, with no tilt. A value on a root costs nothing, so each
# value votes to bring the nearer root towards itself. A miss to the right of the interval therefore
# votes to move it to the right. A hit just inside the upper root votes to move it to the left, since
# that brings the upper root down towards the hit. The votes on the half-width merely counted hits and
# misses, but here each vote is a multiple of $y - m$. Their total therefore depends on where the
# values lie, which is why this derivative responds to a mean. The tilt appears only in this
# derivative, where it shifts every vote by the same amount ({numref}`loss-geometry`).


# %% tags=["hide-input"]
def votes(y, inside, delta=0.0):
    """The product and the two derivatives, at c = 0.8, m = 0 and h = 1."""
    weight = (0.8 - inside) * np.ones_like(y)
    return y**2 - 1, -2 * weight, -2 * y * weight - 2 * 0.8 * delta


def draw_votes(ax, panel, delta=0.0, ink="black", ls="-", label=None):
    for start, stop, inside in ((-2, -1, 0), (-1, 1, 1), (1, 2, 0)):
        y = np.linspace(start, stop, 50)
        curve = votes(y, inside, delta)[panel]
        ax.plot(y, curve, color=ink, ls=ls, label=label if inside else None)
    on_roots = np.array([-1.0, 1.0])
    for inside, face in ((1, "white"), (0, ink)):
        marks = votes(on_roots, inside, delta)[panel]
        ax.plot(on_roots, marks, ls="", marker="o", ms=5, color=ink, mfc=face)


def geometry_figure(rows, columns, size):
    fig, axes = plt.subplots(rows, columns, figsize=size)
    titles = (
        "the product e",
        "derivative in the half-width",
        "derivative in the midpoint",
    )
    for panel, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        ax.axvspan(-1, 1, color=colour, alpha=0.15, lw=0)
        ax.axhline(0, color="0.7", lw=0.6, ls="-")
        draw_votes(ax, panel, label="no tilt")
        ax.set(title=title, xlabel="y", xticks=[-2, -1, 0, 1, 2])
    axes[0].text(0, 0.3, "negative\ninside", ha="center")
    axes[1].text(0, 0.55, "hits: narrow it", ha="center")
    axes[1].text(0, -1.95, "misses: widen it", ha="center")
    axes[1].set(ylim=(-2.1, 0.9), yticks=[-1.6, 0, 0.4])
    draw_votes(axes[2], 2, 0.5, COLOURS["shortest"], "--", "tilt 0.5")
    axes[2].legend(loc="upper right")
    return fig


figure(
    geometry_figure(1, 3, (7.5, 2.9)),
    "How one value y pushes the interval from −1 to 1 (shaded), at c = 0.8. The sign of the product, in the first panel, tells a hit from a miss. A tilt lowers the whole curve for the midpoint by 2cδ, and leaves the one for the half-width alone. Both derivatives jump at the roots. A value on a root counts as outside (filled marks), and the open marks are the limits from inside. This is our drawing of the supplement's Figure S1.",
    name="loss-geometry",
    narrow=geometry_figure(3, 1, (4, 6.6)),
)


def vote_errors(delta, step=1e-6):
    y = np.linspace(-1.95, 1.95, 40)

    def at(m, h):
        return pointwise_loss(y, m - h, m + h, content=0.8, tilt=delta)

    _, by_h, by_m = votes(y, abs(y) < 1, delta)
    return {
        "half-width": (at(0, 1 + step) - at(0, 1 - step)) / (2 * step) - by_h,
        "midpoint": (at(step, 1) - at(-step, 1)) / (2 * step) - by_m,
    }


check(
    "the drawn derivatives are those of the library's loss",
    {"no tilt": vote_errors(0.0), "tilt 0.5": vote_errors(0.5)},
    1e-7,
    "central differences",
    paper="Figure S1",
)

# %% [markdown]
# ### What the whole population does
#
# Since the tilt leaves the votes on the half-width alone, we expect it to move the interval without
# changing its content. To prove this we turn to the risk $R$, the mean of the loss over the
# population. Recall that an interval is *stationary* if both derivatives of the risk are zero there.
#
# ```{prf:proposition} A tilt moves the mean and not the content
# :label: tilt-moves-the-mean
#
# *The paper's Proposition 2.* Under the conditions of {prf:ref}`content-and-mean`, a stationary
# interval of the MTI risk has content $c$ and retained mean $\mu + \delta$. If $F$ is continuous
# and strictly increasing on its support, exactly one window has that mean for each $\delta$
# strictly inside the tilt range.
# ```
#
# **Proof.** We follow the last chapter's plan, which was to subtract the two equations to find the
# content, and then to substitute back to find the mean. As before, $J = \mathbf{1}(a < Y < b)$, so
# that $\mathrm{E} J$ is the content. The new term of the loss adds $-c\delta$ to each of the
# derivatives in {eq}`scores`. Setting both to zero and changing their signs gives
#
# $$
# \begin{gathered}
# \mathrm{E}\{(Y - b)(c - J)\} + c\delta = 0, \\
# \mathrm{E}\{(Y - a)(c - J)\} + c\delta = 0 .
# \end{gathered}
# $$ (tilted-scores)
#
# When we subtract the first equation from the second, both $Y$ and $c\delta$ cancel, and we are left
# with $(b - a)\,\mathrm{E}(c - J) = 0$. Since $b > a$, the content $\mathrm{E} J$ is $c$, whatever
# the tilt.
#
# Now multiply out the first equation. Its term in $b$ is $-b\,\mathrm{E}(c - J)$, which we have just
# shown to be zero, and what remains is $c\mu - \mathrm{E}(YJ) + c\delta = 0$. The retained mean is
# $\mathrm{E}(YJ)/c$, so it equals $\mu + \delta$. Finally, because $M_c$ is continuous and strictly
# increasing, it takes each value in its range exactly once, and so just one window has this mean.
# $\square$
#
# We now have two ways to find the window with a given tilt.
#
# ```{prf:algorithm} The window with a given tilt
# :label: tilted-window-algorithm
#
# **Given** a law, a content $c$, and a tilt $\delta$ strictly inside the range {eq}`tilt-range`.
# Either:
#
# 1. **By its definition.** Solve $M_c(u) = \mu + \delta$ for $u$ in $[0, 1 - c]$, and return
#    $[Q(u), Q(u + c)]$.
# 2. **By the loss.** Minimise the risk as in {prf:ref}`risk-algorithm`, after adding to it the average of
#    the new term, which is $-c\delta\,(a + b - 2\mu)$. This way needs a density with a finite variance.
# ```
#
# The second way is told nothing about windows or retained means, so it is a real test of the
# proposition to see whether the two agree. We try them on the households, at half the lowest tilt,
# $\delta = \delta_{\min}/2$.


# %%
def by_definition(law, c, tilt):
    u = optimize.brentq(lambda u: tilt_of(law, u, c) - tilt, 0, 1 - c)
    return law.ppf([u, u + c])


def by_loss(law, c, tilt):
    def risk(roots):
        a, b = np.sort(roots)
        # The check loss is c e everywhere, less e inside; the mean of e is known.
        everywhere = law.var() + (law.mean() - a) * (law.mean() - b)
        inside = integrate.quad(lambda y: (y - a) * (y - b) * law.pdf(y), a, b)[0]
        return c * everywhere - inside - c * tilt * (a + b - 2 * law.mean())

    return np.sort(
        optimize.minimize(risk, law.ppf([0.25, 0.75]), method="Nelder-Mead").x
    )


tilt = low / 2
window = population_window(households, content, tilt=tilt)
print(
    "by definition: {:.3f} to {:.3f}".format(
        *by_definition(households, content, tilt)
    )
)
print("by the loss:   {:.3f} to {:.3f}".format(*by_loss(households, content, tilt)))
print(f"library:       {window.lower:.3f} to {window.upper:.3f}")

# %% tags=["hide-input"]
say(
    f"Both ways agree with the library. An office that can bear an average that is {-100 * tilt:.0f} francs too low should accept the returns from {100 * window.lower:.0f} to {100 * window.upper:.0f} francs."
)
check(
    "both of our methods reach the library's window",
    {
        road.__name__: road(households, content, tilt)
        - [window.lower, window.upper]
        for road in (by_definition, by_loss)
    },
    1e-3,
    "in hundreds of francs: ten times the step at which the search stops",
)

# %% [markdown]
# ## The minimum is global
#
# We chose the new term to make the gradient of the risk zero at our window. But is the risk really lowest there, or
# might some distant pair of roots do better? For a convex function there would be nothing to prove,
# because every stationary point of a convex function is a global minimum. Our risk, however, is not
# convex.
#
# To see why, suppose that it were. Our window $(a, b)$ would then be a minimum, and so would the swapped
# pair $(b, a)$, which has the same risk. A convex function cannot rise between two equally low points,
# so the point half-way between these pairs would be a minimum too. But there the two roots coincide
# and hold nothing. If we part them slightly, nearly every value is a miss and votes to widen, so the
# risk falls, which it could not do from a minimum. We therefore need an argument of our own.
#
# ```{prf:theorem} The tilted window is the global minimum
# :label: global-minimum
#
# *The paper's Theorem 2.* Let $Y$ have a finite variance. Suppose that its support is an interval, and
# that its density is positive and continuous inside that interval.
# For each tilt strictly inside the range, the window with
# $M_c(u) = \mu + \delta$ is the only global minimiser of the risk over $a \le b$.
# ```
#
# The proof takes the rest of this section. From now on we write the risk as a function of the
# midpoint $m$ and the half-width $h$, instead of the two roots:
#
# $$
# \begin{aligned}
# R(m, h) = {}& \mathrm{E}\,\rho_c\{(Y - m)^2 - h^2\} \\
# & - 2c\delta\,(m - \mu) .
# \end{aligned}
# $$ (risk-by-midpoint)
#
# The plan is to deal with one variable at a time, as a walker finds the lowest point of a valley by
# first going down to the stream and then following it ({numref}`the-valley`). In Step 1 we find the
# best half-width for each midpoint, which leaves a function of the midpoint alone. In Steps 2 and 3
# we find the derivative of that function. In Step 4 we show that the derivative is negative to the
# left of our window and positive to the right of it, so that no other point can be as low.

# %% tags=["hide-input"]
middle = (window.lower + window.upper) / 2
middles = middle + np.linspace(-2.5, 2.5, 141)
profile, half = profiled_loss(households, middles, content=content, tilt=tilt)
halves = np.linspace(max(half.min() - 1.2, 0), half.max() + 0.6, 121)[:, None]
surface = expected_loss(
    households, middles - halves, middles + halves, content=content, tilt=tilt
)
fig, (left, right) = plt.subplots(1, 2, sharex=True, figsize=(7.5, 3.1))
left.contour(
    middles,
    halves.ravel(),
    surface,
    surface.min() + np.geomspace(0.01, 5, 10),
    colors="0.7",
    linewidths=0.7,
)
left.plot(middles, half, lw=2)
left.scatter(middle, half[70], color="black", zorder=3)
left.set(
    xlabel="midpoint m",
    ylabel="half-width h",
    title="Step 1: the best h for each m",
)
right.plot(middles, profile, lw=2)
right.scatter(middle, profile[70], color="black", zorder=3)
right.text(
    0.27, 0.75, "retained mean\ntoo low", transform=right.transAxes, ha="center"
)
right.text(
    0.68, 0.75, "retained mean\ntoo high", transform=right.transAxes, ha="center"
)
right.axvline(middle, color="0.6", ls=":")
right.set(
    xlabel="midpoint m",
    ylabel="profiled risk",
    title="Steps 2 to 4: the risk along that curve",
)
guard(profile.argmin() == 70, "the profile is least at our window")
figure(
    fig,
    "The first panel is a contour map of the households' risk, seen from above, at half the lowest tilt. Its black curve follows the floor of the valley: it marks the half-width with the least risk at each midpoint, which is the one that makes the content c. The second panel shows the risk along that curve, called the profiled risk, which falls until the window has the tilt that we asked for (dot), and then rises.",
    name="the-valley",
)

# %% [markdown]
# ### Step 1. The best half-width gives the right content
#
# Fix the midpoint $m$. The tilt term of {eq}`risk-by-midpoint` does not involve $h$, so we can ignore
# it for now. The other term is the average check loss when we use the number $h^2$ to predict the
# random variable $(Y - m)^2$. By {prf:ref}`check-finds-quantile`, it is least when
# $(Y - m)^2 \le h^2$ has probability $c$, or in other words when the interval has content $c$:
#
# $$
# F(m + h) - F(m - h) = c .
# $$ (best-half-width)
#
# Does exactly one $h$ solve this equation? As $h$ grows from zero, the content rises continuously from
# 0 towards 1, so it must reach $c$. There could be a second solution only if the content then stayed at
# $c$ for a while. But an interval with content $c$ covers some of the support and not all of it, so at
# least one of its ends lies inside the support. The density is positive there, and so any further
# widening takes in more probability. The equation therefore has exactly one solution, which we call
# $h(m)$. The least risk that can be had with the midpoint $m$ is the
# {term}`profiled risk <Profiled risk>`,
#
# $$
# \bar R(m) = R(m, h(m)) .
# $$
#
# We will also need to know that $h(m)$ has no jumps. Suppose that we move the midpoint by a distance
# $\varepsilon$. Around the new midpoint, an interval of half-width $h(m) + \varepsilon$ covers the old
# interval, so it holds at least $c$. An interval of half-width $h(m) - \varepsilon$ lies inside the
# old one, so it holds at most $c$. The new best half-width lies between these two, which means that
# it differs from the old one by at most $\varepsilon$.
#
# ### Step 2. We may differentiate as if the half-width were fixed
#
# We want the derivative of $\bar R$, and the difficulty is that a change in $m$ acts twice, once
# directly and once through $h(m)$, for which we have no formula. Fortunately the second effect can be
# ignored. To see why, suppose for a moment that $h(m)$ has a derivative. The chain rule then gives
#
# $$
# \bar R'(m) = \frac{\partial R}{\partial m} + \frac{\partial R}{\partial h}\, h'(m) .
# $$
#
# But $h(m)$ was chosen to minimise $R$, so $\partial R/\partial h$ is zero there, and the second term
# vanishes. This fact is known as the **envelope theorem**.
#
# That is the whole idea, but it is not yet a proof, because Step 1 showed only that $h(m)$ is
# continuous. To avoid using $h'(m)$, we will trap the change in $\bar R$ between two changes in $R$,
# in each of which only the midpoint moves. Take a midpoint $m_1$ and a slightly larger one $m_2$, and
# write $h_1$ and $h_2$ for their best half-widths.
#
# *An upper bound.* Start at $m_1$ with its best half-width, where the risk is $\bar R(m_1)$, and move
# to $m_2$ without adjusting the half-width. We arrive at the risk $R(m_2, h_1)$. Adjusting the
# half-width could only lower this, so $\bar R(m_2) \le R(m_2, h_1)$. Subtracting the risk at the
# start from both sides,
#
# $$
# \begin{aligned}
# & \bar R(m_2) - \bar R(m_1) \\
# & \quad \le R(m_2, h_1) - R(m_1, h_1) .
# \end{aligned}
# $$
#
# *A lower bound.* Now make the same move with the half-width fixed at $h_2$. This time we arrive at
# exactly $\bar R(m_2)$, but we start from $R(m_1, h_2)$, which is at least $\bar R(m_1)$ because $h_2$
# need not be the best choice at $m_1$. A climb that starts higher and ends at the same place is a
# smaller climb, so
#
# $$
# \begin{aligned}
# & \bar R(m_2) - \bar R(m_1) \\
# & \quad \ge R(m_2, h_2) - R(m_1, h_2) .
# \end{aligned}
# $$
#
# It may help to see the bounds at work on a toy function, $R(m, h) = m^2 + (h - m)^2$. Its best $h$
# is $m$ itself, so its profile is $\bar R(m) = m^2$. Let us move from $m_1 = 1$ to $m_2 = 1.1$. The
# table gives the value of $R$ at the start and at the end of the move, and the slope between them.
#
# | Half-width | Start | End | Slope |
# |---|---|---|---|
# | fixed at $h_1 = 1$ | 1.00 | 1.22 | 2.2 |
# | always the best | 1.00 | 1.21 | 2.1 |
# | fixed at $h_2 = 1.1$ | 1.01 | 1.21 | 2.0 |
#
# The first row ends too high and the last row starts too high, so the profile's slope lies between
# theirs. With $m_2 = 1.01$ the three slopes are 2.02, 2.01 and 2.00. They are closing in on 2, which
# is the value of $\partial R/\partial m$ at $m = h = 1$.
#
# *The bounds meet.* The same thing happens for our risk. Divide both inequalities by $m_2 - m_1$, so
# that they compare slopes. Each bound is then a slope of $R$ with $h$ fixed, and by the mean value
# theorem it equals $\partial R/\partial m$ somewhere between $m_1$ and $m_2$, with the
# half-width $h_1$ or $h_2$.
#
# Now hold $m_1$ still, and let $m_2$ approach it. Since $h(m)$ has no jumps, $h_2$ approaches $h_1$.
# Provided that $\partial R/\partial m$ is continuous, which we check in Step 3, both bounds therefore
# tend to its value at $(m_1, h_1)$. The slope of $\bar R$ is trapped between them, and must have the
# same limit. This gives the derivative from the right, and holding $m_2$ still instead gives the one
# from the left in the same way. So at every midpoint $m$,
#
# $$
# \bar R'(m) = \frac{\partial R}{\partial m}(m, h(m)) .
# $$
#
# ### Step 3. The derivative compares two tilts
#
# It remains to work out this partial derivative. We found the derivative of a single loss in
# {eq}`pointwise-slopes`, and as in the last chapter we may average it to get that of the risk:
#
# $$
# \frac{\partial R}{\partial m} = -2\,\mathrm{E}\{(Y - m)(c - J)\} - 2c\delta .
# $$
#
# The averages that involve $J$ are integrals of $f(y)$ and $y f(y)$ from $m - h$ to $m + h$. An
# integral varies continuously with its limits, so this derivative is continuous, as Step 2 required.
#
# Now put $h = h(m)$, and multiply out the average to get
# $c\mu - \mathrm{E}(YJ) - m\,\mathrm{E}(c - J)$. The last term is zero, because the interval has
# content $c$. For the same reason, the interval holds the same part of the population as one of our
# windows, namely the one that leaves out the share $u(m) = F(m - h(m))$ below. So $\mathrm{E}(YJ)$ is
# $c$ times that window's retained mean, and we obtain
#
# $$
# \bar R'(m) = 2c\,\{M_c(u(m)) - \mu - \delta\}.
# $$ (profile-slope)
#
# Here $M_c(u(m)) - \mu$ is the tilt of the window that we have, and $\delta$ is the tilt that we asked
# for. If our window has too much tilt, the derivative is positive, and we can lower the risk by moving
# to the left. If it has too little, we can lower the risk by moving to the right.
#
# ### Step 4. The derivative changes sign only once
#
# As the midpoint moves to the right, $u(m)$ cannot fall. For if it did, then the shares below the two
# ends, $u$ and $u + c$, would both fall, so both ends would have moved left and taken the midpoint
# with them. By {prf:ref}`retained-mean-rises` the retained mean cannot fall either, and so
# {eq}`profile-slope` shows that $\bar R'$ never decreases.
#
# This derivative is zero only when the window has the tilt $\delta$, which fixes $u$. Could several
# midpoints give that same $u$? They could if a root lay outside the support, where it can move without
# passing any probability. But $\delta$ is strictly inside the tilt range, so $0 < u < 1 - c$ and some
# probability lies beyond each root. The roots must then be $Q(u)$ and $Q(u + c)$, and there is just
# one such midpoint.
#
# To the left of that midpoint the derivative is negative, and to the right
# it is positive, which makes it the only minimum of $\bar R$. By Step 1, every pair $(m, h)$ with
# $h \ne h(m)$ has a risk greater than $\bar R(m)$, and so our window beats every other pair. $\square$


# %% tags=["hide-input"]
def toy_rows(m2):
    """The toy risk at the start and end of a move from m = 1, and its slope."""
    m = np.array([1, m2])
    risks = np.array([m**2 + (h - m) ** 2 for h in (1, m, m2)])
    return np.column_stack([risks, np.diff(risks) / (m2 - 1)])


guard(
    np.allclose(toy_rows(1.1), [[1, 1.22, 2.2], [1, 1.21, 2.1], [1.01, 1.21, 2]])
    and np.allclose(toy_rows(1.01)[:, 2], [2.02, 2.01, 2]),
    "the toy function's slopes are those worked by hand",
)
stationary, minimiser = {}, {}
for name, each in laws.items():
    sd, delta = each.std(), tilt_range(each, content=content)[0] / 2
    ends, w = (
        minimise_risk(each, content, delta),
        population_window(each, content, tilt=delta),
    )
    stationary[name] = {
        "content": np.diff(each.cdf(ends)) - content,
        "retained mean": (
            integral(each, lambda y: y, *ends[0]) / content - each.mean() - delta
        )
        / sd,
    }
    m = each.median() + sd * np.array([-1e-4, 0, 1e-4])
    risks, h = profiled_loss(each, m, content=content, tilt=delta)
    slope = 2 * (
        integral(each, lambda y: y, m[1] - h[1], m[1] + h[1])
        - content * (each.mean() + delta)
    )
    minimiser[name] = {
        "ends, from three starts": (ends - [w.lower, w.upper]) / sd,
        "profile's slope": ((risks[2] - risks[0]) / (m[2] - m[0]) - slope) / sd,
    }
why = "in standard deviations, after a search on function values"
check(
    "a tilt moves the retained mean and not the content",
    stationary,
    1e-5,
    why,
    paper="Proposition 2",
)
check(
    "three starts reach the tilted window, and the profile has the stated slope",
    minimiser,
    1e-5,
    why,
    paper="Theorem 2",
)

# %% [markdown]
# ## The familiar targets are tilts
#
# We can now return to the office's three candidates. Which tilt should we ask for, to get each of
# them? Every window has a tilt, so we simply work out the tilt of the one that we want, and put it
# into the loss.
#
# ```{prf:corollary} Recovery tilts
# :label: recovery-tilts
#
# *The paper's Corollary 1.* Under the conditions of {prf:ref}`global-minimum`, a window
# $[Q(u), Q(u + c)]$ with $0 < u < 1 - c$ minimises the risk at the tilt $M_c(u) - \mu$, which is
# called its {term}`recovery tilt <Recovery tilt>`. The recovery tilt is 0 for the mean-preserving
# interval, and $M_c((1 - c)/2) - \mu$ for the equal-tailed one. For a shortest window that is not on
# the boundary, it is found in the same way, from that window's $u$.
# ```
#
# **Proof.** This tilt is strictly inside the range, so by {prf:ref}`global-minimum` the minimiser is
# the one window whose retained mean is $M_c(u)$, and that is the window we started from. $\square$
#
# Here are the three recovery tilts for the households, each with the interval that the optimiser
# finds when it is given that tilt.

# %%
for target, delta in recovery_tilts(households, content=content).items():
    lower, upper = by_loss(households, content, delta)
    print(f"{target:>15}: tilt {delta:+.3f}, from {lower:.2f} to {upper:.2f}")

# %% tags=["hide-input"]
found = recovery_tilts(households, content=content)
guard(
    found["shortest"] < found["equal-tailed"] < 0,
    "both recovery tilts are negative",
)
say(f"""
So one loss has given the office all three of its ranges. To get the shortest, it must ask for a tilt of −{-100 * found["shortest"]:.0f} francs,
which means accepting an average that is too low by that amount. The tilt is negative because this window gives up the long right tail.
""")
fig, ax = plt.subplots(figsize=(7.5, 2.9))
plot_tilt_profile(ax, households, content)
for target in targets:
    w = population_window(households, content, target)
    ax.annotate(
        target,
        (w.tilt / households.std(), w.width / households.std()),
        (8, -16),
        textcoords="offset points",
        color=COLOURS[target],
    )
ax.set_ylabel("width / SD")
figure(
    fig,
    "The width of the households' windows against their tilt, both in standard deviations (SD), with the widest left out. The three targets are points on this one curve. It rises steeply at the left because hardly any households spend close to nothing, so the window's lower end must travel a long way down to take in a few more.",
    name="width-by-tilt",
)

# %% [markdown]
# In {numref}`width-by-tilt`, the shortest window is at the bottom of the curve. It would be convenient
# if the bottom were always at the same tilt, once we allow for the spread of the law. But
# {numref}`figure-2` draws the curve for four laws with the same mean and standard deviation, and the
# bottom moves with their shape. No single tilt gives the shortest window for every law.

# %% tags=["hide-input"]
standard = {
    name: each
    if name == "left-skewed example"
    else each.dist(*each.args, loc=-each.mean() / each.std(), scale=1 / each.std())
    for name, each in laws.items()
}
windows = {
    name: {t: population_window(each, content, t) for t in targets}
    for name, each in standard.items()
}


def recovery_figure(columns, size):
    """Each law's density above its width profile, with ``columns`` laws side by side."""
    fig, axes = plt.subplots(2 * len(laws) // columns, columns, figsize=size)
    for top, bottom, name in zip(
        axes[::2].flat, axes[1::2].flat, laws, strict=True
    ):
        plot_windows(top, standard[name], windows[name], (-3.6, 3.6))
        top.set_title(name, weight="bold", size=9)
        top.set(xlabel="(y − μ) / SD", xticks=[-2, 0, 2])
        plot_tilt_profile(bottom, standard[name], content)
        bottom.axvline(0, color="0.7", lw=0.6, ls="-", zorder=0)
        best = f"{round(windows[name]['shortest'].tilt, 2) + 0:.2f}"
        bottom.set_title(f"shortest at {best}".replace("-", "−"))
    for ax in axes[::2, 0]:
        ax.set_ylabel("density")
    for ax in axes[1::2, 0]:
        ax.set_ylabel("width / SD")
    fig.legend(
        *axes[0, 0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=3,
        columnspacing=1,
        handlelength=1.5,
    )
    return fig


figure(
    recovery_figure(4, (7.5, 4.6)),
    f"The three targets at content c = {content:g}, for four laws scaled to mean 0 and SD 1. Each density is drawn with its three windows, and beneath it is the width against the tilt, with the widest windows left out. The targets coincide at tilt 0 for the Normal law. For each of the skewed laws here, the mean-preserving window stays at 0, and the shortest window's tilt points away from the long tail, by an amount that depends on the law.",
    paper="Figure 2",
    narrow=recovery_figure(2, (4.2, 8.4)),
)
recovered = {
    name: {
        t: minimise_risk(standard[name], content, w.tilt) - [w.lower, w.upper]
        for t, w in windows[name].items()
        if t != "mean-preserving"
    }
    for name in laws
}
guard(
    [
        population_window(each, content).tilt * each.stats("s") < 1e-12
        for each in laws.values()
    ],
    "the shortest tilt points away from the long tail",
)
check(
    "minimising at a recovery tilt returns its target",
    recovered,
    1e-4,
    "a search on function values, with an end far in a tail",
    paper="Corollary 1",
)
check(
    "the Normal law's three targets coincide at tilt 0",
    {"tilts": list(recovery_tilts(stats.norm(), content=content).values())},
    1e-8,
    "the library's accuracy",
)

# %% [markdown]
# ### The slope of the width curve
#
# *You can skip this section on a first reading.*
#
# Does the bottom of these curves agree with what we already know about the shortest window? Write
# $W_c(u)$ for the width. The tilt differs from the retained mean by a constant, so {eq}`mean-slope`
# says that $d\delta/du = W_c(u)/c$. Inverting this, and then using the chain rule, we find that
#
# $$
# \begin{gathered}
# \frac{du}{d\delta} = \frac{c}{W_c(u)}, \\
# \frac{dW}{d\delta} = \frac{c\,W_c'(u)}{W_c(u)} .
# \end{gathered}
# $$ (along-the-tilt)
#
# So the derivative of the width in $\delta$ is zero exactly where its derivative in $u$ is zero. By
# {eq}`width-slope`, that is where the density is the same at the two ends, just as we found before.


# %% tags=["hide-input"]
def derivative_errors(law):
    step = 1e-5 * law.std()
    p = tilt_path(law, [-step, 0, step], content=content)
    by_u = 1 / law.pdf(p.upper[1]) - 1 / law.pdf(p.lower[1])
    return {
        "du/dδ": ((p.u[2] - p.u[0]) / (2 * step) - content / p.width[1])
        * law.std(),
        "dW/dδ": (
            (p.width[2] - p.width[0]) / (2 * step) - content * by_u / p.width[1]
        )
        / max(abs(by_u / p.width[1]), 1),
    }


check(
    "both derivative identities hold",
    {name: derivative_errors(each) for name, each in laws.items()},
    1e-5,
    "central differences",
    paper="Section 4",
)

# %% [markdown]
# ## On the edge, and beyond
#
# The theorem assumed a tilt strictly inside the range. What happens if we ask for more tilt than any
# window has? This is an easy mistake to make, because the range is finite even when the support is
# not. The highest window may stretch to infinity, but as long as the population has a finite mean,
# that window's retained mean is finite too.
#
# Steps 1 to 3 of the proof work for any tilt at all, so {eq}`profile-slope` still holds. We
# look only at the lower edge of the range, since the upper edge is its mirror image. No window has a
# tilt below $\delta_{\min}$, and therefore $\bar R'(m) \ge 2c\,(\delta_{\min} - \delta)$ at every
# midpoint.
#
# **Beyond the edge**, where $\delta < \delta_{\min}$, this bound is a positive constant. Every unit
# that we move to the left then lowers the risk by at least a fixed amount, so the risk falls without
# limit and has no
# minimum.
#
# **On the edge**, where $\delta = \delta_{\min}$, the window that we are asking for is the lowest one,
# with $u = 0$. If the support is unbounded below, that window starts at $-\infty$, so we can approach
# it but never reach it.
#
# If the support is bounded below, as spending is by zero, we have the opposite trouble, for there are
# too many answers. Keep the upper root at $Q(c)$, and put the lower root anywhere below the support.
# The intervals $[-1, Q(c)]$ and $[-100, Q(c)]$, for instance, hold exactly the same households, so both
# have the content $c$ and the tilt that we asked for. Moving the lower root down takes the midpoint to
# the left, but the derivative in {eq}`profile-slope` stays at zero all the way, and so the risk does not
# change. A root that can move like
# this without affecting the risk is called
# **inactive**. To get a single answer we must require it to stay in the support, which puts it at $Q(0)$.
# {numref}`the-edge` draws the profiled risk for a tilt inside the range, one on its edge, and one
# beyond it.

# %% tags=["hide-input"]
far = np.linspace(-6, middle + 1.5, 200)
fig, ax = plt.subplots(figsize=(7.5, 2.8))
for label, part in (
    ("inside the range: a minimum", 0.8),
    ("on its edge: flat", 1.0),
    ("beyond it: no minimum", 1.2),
):
    ax.plot(
        far,
        profiled_loss(households, far, content=content, tilt=part * low)[0],
        label=label,
        lw=2,
    )
ax.set(xlabel="midpoint m", ylabel="profiled risk")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    "The households' profiled risk at 0.8, 1 and 1.2 times the lowest tilt. As the tilt leaves the range, the left arm of the curve first becomes flat and then slopes the other way, so that the minimum disappears. The risk can fall below zero because the tilt term is a reward for moving left.",
    name="the-edge",
)
slopes = {
    part: np.diff(
        profiled_loss(households, [-100, -99], content=content, tilt=part * low)[0]
    )[0]
    for part in (1.0, 1.2)
}
check(
    "far out, the profile is flat on the edge and a ramp beyond it",
    {"edge": slopes[1.0], "beyond": slopes[1.2] + 2 * content * 0.2 * low},
    1e-8,
    "rounding",
    paper="Section 4",
)

# %% [markdown]
# Given a tilt beyond the edge, a general optimiser would run off to the left and report wherever it
# happened to stop. The library instead refuses the request, and tells you which tilts are possible.

# %% tags=["wrap"]
try:
    population_window(households, content, tilt=1.2 * low)
except ValueError as error:
    print(error)

# %% [markdown]
# ## Who chooses the tilt?
#
# The office does not know the law of its returns, so it does not know the recovery tilts either. Where,
# then, does the number $\delta$ come from in practice?
#
# ### Three uses of one word
#
# It helps first to separate three things that are all called a tilt, as the paper does.
#
# - A **target tilt** is a number that we fix before fitting, to say which window we want. The office
#   might declare, "We accept an average that is 10 francs too low."
# - A **recovery tilt** is a feature of the true law, such as the tilt of its shortest window. The
#   tilts that we printed for the three targets are of this kind, if the lognormal model is true.
# - A **plug-in tilt** is an estimate of a recovery tilt, made from data by a separate rule.
#   [The next chapter](cornish_fisher.ipynb) makes one from the skewness of the sample.
#
# Our theorems are about target tilts. A recovery tilt is the target tilt that we would choose if we knew
# the law. A plug-in tilt, however, changes from sample to sample, so a claim that holds for every fixed
# tilt need not hold for it. We met the danger in [the first chapter](first_interval.ipynb), where
# letting the sample choose the place of a window favoured the places that were lucky in that sample.
# Any rule that picks the tilt from data must therefore be tested in its own right, on data that it has
# not seen.
#
# ### Why not estimate it along with the roots?
#
# When a model has an unknown parameter, the usual advice is to fit it together with the others, or, in
# Bayesian statistics, to give it a prior distribution and draw values of it from the posterior.
# Either would be a mistake here. Once we have named a window, such as the
# shortest, data can help us to estimate its tilt, but they cannot tell us which window to want.
# The tilt is like the level of a quantile: data can tell you where the median
# is, but not whether you wanted the median or the upper quartile.
#
# Suppose first that we fit the tilt. We might hope that minimising the risk over the tilt as well would lead
# us to the shortest window. The uniform law on $[0, 1]$ makes a good test, because all its windows are
# equally short, so that if the risk were judging width, every tilt would do equally well.
# As long as the interval stays inside $[0, 1]$, its tilt is $m - \frac12$, so
# {eq}`profile-slope` becomes
# $\bar R'(m) = 2c\,(m - \frac12 - \delta)$.
#
# To compare one tilt with another we need the risk itself, so we must integrate this slope, preferably
# from a point where all tilts have the same risk. The centre, $m = \frac12$, is such a point, because
# there $m = \mu$ and the tilt term of {eq}`risk-by-midpoint` is zero. Integrating from there gives
#
# $$
# \begin{aligned}
# \bar R(m) = \bar R(\tfrac12) & + c\,(m - \tfrac12)^2 \\
# & - 2c\delta\,(m - \tfrac12) .
# \end{aligned}
# $$
#
# For a tilt in the range, this quadratic is least at $m = \frac12 + \delta$, where it equals
# $\bar R(\frac12) - c\,\delta^2$.
# So the tilts do not do equally well. The least risk *falls* as the tilt moves away from zero, in either
# direction, although the window gets no shorter. A fit that was free to choose $\delta$ would run to
# the edge of the range and beyond, where the risk has no minimum.
#
# Would a prior on the tilt do better? We have no likelihood to combine it with, so we would have to use
# the loss instead, and give more posterior weight to the values that make the loss small. (The notes at
# the end of the chapter say how.) But we have just seen that a small loss is no sign of a short window,
# so the tilts that we drew from this posterior would not be estimates of the shortest window's tilt.
# The loss can compare intervals at a given tilt, but the tilt itself must be chosen on other grounds.

# %% tags=["hide-input"]
flat, asked = stats.uniform(), (1 - content) * np.array([0, -0.25, 0.1, 0.25])
least = np.array(
    [
        expected_loss(
            flat, *minimise_risk(flat, content, d)[0], content=content, tilt=d
        )
        for d in asked
    ]
)
check(
    "for the uniform law, the least risk falls by c times the square of the tilt",
    {"gap": least - least[0] + content * asked**2},
    1e-9,
    "a search on function values",
)

# %% [markdown]
# That completes the main argument. The next three sections are side topics, on changes of scale, on
# predictors and on a rival to the tilt, and you can go straight to the summary if you wish.
#
# ## Changing the scale
#
# *You can skip this section on a first reading.*
#
# We have been working in hundreds of francs. Would we have found the same windows in francs, or on a
# logarithmic scale?
#
# A change of units is harmless. If we replace $Y$ by $r + sY$, for some shift $r$ and some factor
# $s > 0$, then every quantile and every mean is transformed in the same way. A tilt is a difference of
# two means, so it is simply multiplied by $s$. We therefore get the same window in the new units,
# provided that we ask for the tilt $s\delta$. A tilt of $-0.1$ in hundreds of francs, for instance,
# becomes a tilt of $-10$ in francs. The loss is multiplied by $s^2$, since each of its terms is a
# product of two lengths, but that does not move its minimum.
#
# A logarithm is another matter. It keeps the values in order, so it carries quantiles to quantiles,
# and the equal-tailed window to the equal-tailed window. But the mean of the logarithms is not the
# logarithm of the mean, and a short stretch of logarithms need not be a short stretch of francs. We
# should therefore expect the other two targets to change.

# %% tags=["hide-input"]
rows = {}
for target in targets:
    raw = population_window(households, content, target)
    logged = population_window(
        stats.norm(np.log(np.median(food)), np.log(food).std()), content, target
    )
    rows[target] = {
        "found in francs": f"{100 * raw.lower:.0f} to {100 * raw.upper:.0f}",
        "found in logarithms, and mapped back": f"{100 * np.exp(logged.lower):.0f} to {100 * np.exp(logged.upper):.0f}",
    }
table(
    pd.DataFrame(rows).T,
    "The households' ranges, in francs. Their logarithms are Normal, so on that scale the three targets coincide. Only the first row is the same on both scales.",
)
moved = minimise_risk(
    stats.lognorm(0.6, loc=32, scale=1.8),
    content,
    1.8 * tilt_range(stats.lognorm(0.6), content=content)[0] / 2,
)
w = population_window(
    stats.lognorm(0.6),
    content,
    tilt=tilt_range(stats.lognorm(0.6), content=content)[0] / 2,
)
check(
    "the target follows a change of units",
    {"gap": (moved - 32) / 1.8 - [w.lower, w.upper]},
    1e-5,
    "a search on function values",
    paper="Section 4",
)

# %% [markdown]
# If the office worked with logarithms, it would get the equal-tailed range whichever target it asked
# for. So "shortest" and "mean-preserving" always refer to some scale, and choosing that scale is part
# of choosing the target.
#
# ## A tilt that varies with a predictor
#
# *You can skip this section on a first reading.*
#
# Suppose again that the law of $Y$ depends on a predictor $X$, such as income. Should we ask for the
# same tilt at every value $x$ of the predictor?
#
# Nothing obliges us to. As in {prf:ref}`content-and-mean-given-x`, if the roots may be any functions of
# $x$, then the results of this chapter apply to each conditional law separately. Write $\mu_x$ for the
# conditional mean, and fix in advance a function $\delta(x)$ that lies strictly inside the tilt range at each
# $x$. With $J$ equal to 1 when $a(X) < Y < b(X)$, the roots that minimise the risk then satisfy
#
# $$
# \begin{gathered}
# \Pr(J = 1 \mid X = x) = c, \\
# \mathrm{E}(Y \mid J = 1,\ X = x) = \mu_x + \delta(x) .
# \end{gathered}
# $$ (conditional-tilt)
#
# Usually we *need* the tilt to vary, because it is measured in the units of $Y$, and the spread of $Y$
# changes with $x$. For example, let $Y$ be uniform on $[0, x]$, and suppose that we want the 80% window
# that leaves out 5% below. This window is $[0.05x,\ 0.85x]$, whose mean is $0.45x$, so its tilt is
# $\delta(x) = -0.05x$.
#
# Could one number serve for both $x = 1$ and $x = 4$? The tilt $-0.05$ is right at $x = 1$, but at
# $x = 4$ it gives $[0.35, 3.55]$ in place of $[0.2, 3.4]$. The tilt $-0.2$ is right at $x = 4$, but it
# fares even worse at $x = 1$, where the tilt range runs only from $-0.1$ to $0.1$ and the risk has no
# minimum at all.
#
# The office faces the same problem. Imagine groups of households that spend $x$ times as much as
# Engel's. We find the tilt of the shortest window at $x = 1$, and compare the widths, in hundreds of
# francs, that we get by keeping it fixed and by multiplying it by $x$.


# %%
def group(x):
    return stats.lognorm(np.log(food).std(), scale=x * np.median(food))


at_one = recovery_tilts(group(1), content=content)["shortest"]
print("x  fixed tilt  varying tilt  shortest")
for x in (1, 2, 4):
    fixed = np.ptp(by_definition(group(x), content, at_one))
    varying = np.ptp(by_definition(group(x), content, at_one * x))
    shortest = population_window(group(x), content).width
    print(f"{x}{fixed:12.2f}{varying:14.2f}{shortest:10.2f}")

# %% tags=["hide-input"]
say(f"""
The varying tilt gives the shortest window in every group. The fixed one still has the right content, but at $x = 4$ it
asks for only a quarter of the tilt that is needed, and its window is {fixed / shortest - 1:.1%} wider than it need be.
""")


def window_ends(w):
    return np.array([w.lower, w.upper])


wide = stats.uniform(0, 4)
guard(
    np.allclose(by_definition(wide, 0.8, -0.05), [0.35, 3.55])
    and np.allclose(by_definition(wide, 0.8, -0.2), [0.2, 3.4])
    and np.allclose(tilt_range(stats.uniform(), content=0.8), [-0.1, 0.1]),
    "the uniform windows are those worked by hand",
)
check(
    "with a tilt in proportion to x, the loss finds each group's shortest window",
    {
        f"x = {x}": (
            minimise_risk(group(x), content, at_one * x)
            - window_ends(population_window(group(x), content))
        )
        / group(x).std()
        for x in (1, 2, 4)
    },
    1e-4,
    "in standard deviations, after a search on function values",
    paper="Section S4",
)

# %% [markdown]
# All this assumed that the roots are free to take any shape. If we restrict them to straight lines,
# then, as in the last chapter, we have only four coefficients to adjust. Setting the derivatives in
# the slopes of the two lines to zero turns {eq}`tilted-scores` into
#
# $$
# \begin{gathered}
# \mathrm{E}\big[X\,\{(Y - b)(c - J) + c\delta\}\big] = 0, \\
# \mathrm{E}\big[X\,\{(Y - a)(c - J) + c\delta\}\big] = 0 ,
# \end{gathered}
# $$ (tilted-design-weighted)
#
# where $a$, $b$ and $\delta$ are all evaluated at $X$. The two intercepts give the same equations
# without the leading factor $X$. In each pair the tilt cancels when we subtract, and we are back at
# {eq}`design-weighted`, which made the content right only as a weighted average. All four equations
# constrain only averages over the predictor, so neither part of
# {eq}`conditional-tilt` need hold at any particular $x$.
#
# ## Why not just penalise the width?
#
# *You can skip this section on a first reading.*
#
# If what we want is a short interval, why not forget the tilt, and simply add a charge for the width
# to the loss? {cite:t}`pouplin2024` do this in a variant of their loss called **RQR-W**, which
# Section S6 of the paper's supplement examines. For a penalty weight $\lambda \ge 0$, it minimises
#
# $$
# \begin{aligned}
# R_\lambda(a, b) = {}& \mathrm{E}\,\rho_\tau\{(Y - a)(Y - b)\} \\
# & + \frac{\lambda}{2}\,(b - a)^2 .
# \end{aligned}
# $$ (width-penalised-risk)
#
# We have written $\tau$ instead of $c$ for the level of the check function, because this level will no
# longer be the content. To find out what the new loss aims at, we once again set its gradient to zero.
#
# ```{prf:proposition} What a width penalty aims at
# :label: width-penalty
#
# Under the conditions of {prf:ref}`content-and-mean`, let $R_\lambda$ be stationary at $a < b$, with
# midpoint $m$. Then the interval has the content $c = \tau - 2\lambda$, and
#
# $$
# \begin{aligned}
# & \mathrm{E}(Y \mid a < Y < b) \\
# & \quad = \mu + \frac{2\lambda}{c}\,(\mu - m) .
# \end{aligned}
# $$ (width-penalty-mean)
# ```
#
# **Proof.** The derivative in the half-width will give us the content, and the derivative in the
# midpoint will give us the mean. The width is $2h$, so the penalty is $2\lambda h^2$, whose derivative
# is $4\lambda h$ in $h$ and zero in $m$. For the check loss we average {eq}`pointwise-slopes`, with
# $\tau$ in place of $c$ and with no tilt. The equation for the half-width is then
#
# $$
# -2h\,(\tau - \mathrm{E} J) + 4\lambda h = 0 .
# $$
#
# Dividing by $2h$ shows that the content $\mathrm{E} J$ is $\tau - 2\lambda$, and we call this $c$.
#
# The equation for the midpoint is $\mathrm{E}\{(Y - m)(\tau - J)\} = 0$. When we multiply it out, it
# reads $\tau\,(\mu - m) - \mathrm{E}(YJ) + mc = 0$. If we now substitute $\tau = c + 2\lambda$, the
# terms in $mc$ cancel, and leave
#
# $$
# \mathrm{E}(YJ) = c\mu + 2\lambda\,(\mu - m) .
# $$
#
# Dividing by $c$ gives the retained mean. $\square$
#
# So the penalty's first effect is to shorten the interval by making it hold less, which is not what we
# wanted. With $\tau = 0.8$ and $\lambda = 0.05$, for instance, it holds only 70%. To get the content
# $c$ that we do want, we must raise the level to $\tau = c + 2\lambda$, so that for 80% we need
# $\tau = 0.9$. And since
# the check function is defined only for levels below 1, we can only use weights with $\lambda < (1 - c)/2$.
#
# After that correction, {eq}`width-penalty-mean` says that the interval is one of our tilted windows,
# with $\delta = 2\lambda\,(\mu - m)/c$. For the households, the midpoint of the mean-preserving window
# lies to the right of $\mu$. A small weight moves the interval only a little, so $m$ is still to the
# right of $\mu$ and the tilt is negative, which is the direction of the shortest window.
# To see whether it goes far enough, we try weights up to nearly the largest that is allowed.


# %%
def by_penalty(law, level, weight):
    def risk(roots):
        a, b = np.sort(roots)
        everywhere = law.var() + (law.mean() - a) * (law.mean() - b)
        inside = integrate.quad(lambda y: (y - a) * (y - b) * law.pdf(y), a, b)[0]
        return level * everywhere - inside + weight / 2 * (b - a) ** 2

    found = optimize.minimize(risk, law.ppf([0.25, 0.75]), method="Nelder-Mead")
    return np.sort(found.x)


penalised = []
print("weight  content   width    tilt  formula")
for weight in np.array([0, 0.5, 0.99]) * (1 - content) / 2:
    a, b = by_penalty(households, content + 2 * weight, weight)
    held = households.cdf(b) - households.cdf(a)
    moved_by = households.expect(lb=a, ub=b) / held - households.mean()
    formula = 2 * weight / content * (households.mean() - (a + b) / 2)
    penalised.append((moved_by, b - a))
    print(
        f"{weight:6.3f}{held:9.3f}{b - a:8.2f}"
        f"{round(moved_by, 3) + 0:8.3f}{round(formula, 3) + 0:9.3f}"
    )

# %% tags=["hide-input"]
goal = population_window(households, content)
tilts, widths = np.transpose(penalised)
guard(
    goal.tilt < tilts[2] < tilts[1] < tilts[0]
    and goal.width < widths[2] < widths[0],
    "the penalty moves the window towards the shortest, and stops short of it",
)
say(f"""
The content stays at {content:g}, and the tilt of each interval is the one that the formula predicts. The strongest penalty takes the width from
{100 * widths[0]:.0f} to {100 * widths[2]:.0f} francs, but the shortest window is only {100 * goal.width:.0f} francs wide. To reach it we would need a tilt of
−{-100 * goal.tilt:.0f} francs, and the penalty supplies only −{-100 * tilts[2]:.0f}.
""")
sd = households.std()
fig, ax = plt.subplots(figsize=(7.5, 2.9))
plot_tilt_profile(ax, households, content)
reach = tilt_path(households, np.linspace(tilts[2], 0, 20), content=content)
ax.plot(
    reach.tilt / sd,
    reach.width / sd,
    color="#E69F00",
    lw=7,
    ls="-",
    zorder=0,
    label="reached by the penalty",
)
ax.set_ylabel("width / SD")
fig.legend(loc="outside upper center", ncols=4)
figure(
    fig,
    f"The households' windows of content {content:g}. As its weight grows, the width penalty moves the interval from the mean-preserving window along the thick stretch, and no further. A tilt can reach any window that leaves out something on each side, including the widest ones, which are not drawn.",
    name="penalty-reach",
)


def least_penalised(law, level, penalty):
    found = optimize.minimize(
        lambda roots: (
            expected_loss(law, *roots, content=level) + penalty(np.ptp(roots))
        ),
        law.ppf([0.25, 0.75]),
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-13, "maxfev": 2000},
    )
    return np.sort(found.x)


def penalty_errors(law, level, weight):
    a, b = least_penalised(law, level, lambda width: weight / 2 * width**2)
    c, mu = level - 2 * weight, law.mean()
    retained = integral(law, lambda y: y, a, b) / (law.cdf(b) - law.cdf(a))
    stated = mu + 2 * weight / c * (mu - (a + b) / 2)
    return {
        "content": law.cdf(b) - law.cdf(a) - c,
        "retained mean": (retained - stated) / law.std(),
    }


weight = (1 - content) / 8
check(
    "a width penalty gives the stated content and retained mean",
    {
        f"{name}, {kind} level": penalty_errors(each, level, weight)
        for name, each in (laws | {"exponential": stats.expon()}).items()
        for kind, level in (("plain", content), ("raised", content + 2 * weight))
    },
    1e-5,
    "a search on function values; the mean is in standard deviations",
    paper="Section S6",
)

# %% [markdown]
# Why does the penalty stop short in {numref}`penalty-reach`? The reason is that our correction of the
# level works against the penalty. To see this, we will write both of them in terms of $m$ and $h$.
# The width is $2h$, so the penalty is $2\lambda h^2$. The check loss of the product
# $e = (Y - m)^2 - h^2$ is $e\,(\tau - J)$, so raising the level from $c$ to $c + 2\lambda$ adds
# $2\lambda e$ to it. The risk therefore has three parts, which are the risk at the plain level $c$, the
# correction and the penalty:
#
# $$
# R_\lambda = \mathrm{E}\,\rho_c(e) + 2\lambda\,\mathrm{E}\,e + 2\lambda h^2 .
# $$
#
# If $\sigma^2$ is the variance of $Y$, then $\mathrm{E}\,e = \sigma^2 + (m - \mu)^2 - h^2$. So the
# second part contains $-2\lambda h^2$, which cancels the third part exactly, and we are left with
#
# $$
# \begin{aligned}
# R_\lambda = {}& \mathrm{E}\,\rho_c(e) \\
# & + 2\lambda\,(m - \mu)^2 + 2\lambda\sigma^2 .
# \end{aligned}
# $$ (penalty-is-on-the-midpoint)
#
# Once the content has been restored, then, we are no longer charging for the width at all, but for the
# squared distance from the midpoint to the mean. If the mean-preserving window is already centred on $\mu$, as
# it is for a symmetric law, the penalty changes nothing. Otherwise it pulls the midpoint towards
# $\mu$, and only gently, because $\lambda$ must stay below $(1 - c)/2$. That can shorten the interval,
# as it did here, but nothing in the penalty seeks the equal end
# densities that mark the shortest window. Even if we could raise the weight in
# {eq}`penalty-is-on-the-midpoint` without limit, it would only centre the interval on
# $\mu$, and the shortest window need not be centred there.
#
# Might some other penalty do better than the square? Let us try any smooth function $\psi(W)$ of the
# width $W = 2h$. Its derivative in $h$ is $2\psi'(W)$, so the equation for the half-width becomes
# $-W\,(\tau - \mathrm{E} J) + 2\psi'(W) = 0$, which gives the content
#
# $$
# \Pr(a < Y < b) = \tau - \frac{2\,\psi'(W)}{W} .
# $$ (any-width-penalty)
#
# To correct the level, we must know the last term in advance. With $\psi(W) = \lambda W$, for instance,
# it is $2\lambda/W$, and we cannot compute that, because $W$ depends on the unknown law. One correction
# can serve for every law only if $\psi'(W)/W$ is a constant, say $\lambda$. Integrating shows that
# $\psi(W)$ is then $\lambda W^2/2$ plus a constant, so we are back at the penalty of RQR-W.


# %% tags=["hide-input"]
def lost_content_error(law, power, weight=0.01):
    a, b = least_penalised(law, 0.8, lambda width: weight * width**power)
    return (
        law.cdf(b) - law.cdf(a) - 0.8 + 2 * weight * power * (b - a) ** (power - 2)
    )


check(
    "penalties on the width and on its cube lose the stated content",
    {
        name: {f"power {p}": lost_content_error(each, p) for p in (1, 3)}
        for name, each in laws.items()
    },
    1e-5,
    "a search on function values",
)
a, b, mu = *households.ppf([0.2, 0.7]), households.mean()
check(
    "at the raised level, the width penalty is a penalty on the midpoint",
    {
        "gap": expected_loss(households, a, b, content=content + 2 * weight)
        + weight / 2 * (b - a) ** 2
        - expected_loss(households, a, b, content=content)
        - 2 * weight * (((a + b) / 2 - mu) ** 2 + households.var())
    },
    1e-8,
    "the library's accuracy",
)

# %% [markdown]
# ## Summary
#
# We asked whether one loss could be aimed at any window that the office might choose. For a law that
# meets the conditions of our theorem it can, provided that the window leaves out something on each side
# and that we know its tilt.
#
# - The tilt $\delta$ of a window is its retained mean less the population's mean, and no two windows
#   of the same content have the same tilt.
# - Adding $-c\delta\,(a + b - 2y)$ to the loss moves the retained mean to $\mu + \delta$, and leaves
#   the content at $c$.
# - For a tilt strictly inside the tilt range, that window is the only global minimum of the risk. For
#   a tilt outside the range, the risk has no minimum.
# - The equal-tailed and the shortest window correspond to particular tilts, which depend on the law
#   and on the scale of measurement.
# - The tilt must be chosen, and cannot be fitted along with the roots. When there is a predictor, it
#   usually has to vary with the predictor.
# - A penalty on the width can also move the interval, but it does not aim at the shortest window.
#
# One difficulty remains for the office, which is that the tilt of the shortest window depends on a law
# that it does not know. [The next chapter](cornish_fisher.ipynb) estimates that tilt from the data.
#
# ## Notes
#
# - **Ties for the shortest window.** If several windows are equally short, each has its own recovery
#   tilt. The paper calls the set of these tilts $\Delta_{\mathrm{SH}}$.
# - **Windows on the boundary.** {prf:ref}`recovery-tilts` leaves out the windows with $u = 0$ and
#   $u = 1 - c$, which the risk does not single out. We can reach them as limits. As the tilt approaches an edge of its range, $u$
#   approaches one of these values, because $M_c$ is continuous and strictly increasing.
# - **A width penalty is not a tie-breaker.** It is tempting to think that the product loss is happy with
#   any window of content $c$, so that even a tiny charge for width would pick out the shortest. But those
#   windows are not tied. The risk already prefers the mean-preserving one, and a tiny penalty moves its
#   minimum only a tiny way from there.
# - **A prior does not supply a missing target.** Later we will combine the loss with a prior, to make a
#   distribution for the roots called a *generalised posterior*. We add up the loss over a sample,
#   multiply the prior's density by the factor $\exp(-\text{total loss})$, and scale the result so that
#   it integrates to 1. That last step is possible only if the integral is finite.
#
#   Now suppose that we ask for more tilt than any window of the sample has. Like the risk beyond the
#   edge, the total loss then keeps falling as a root runs off, and so the factor keeps growing. You might
#   hope that an infinite integral would warn us of the mistake, but with a Normal prior the integral
#   stays finite. To see why, recall that the check
#   function is never negative, so only the tilt term can take the loss below zero, and that term is
#   linear in the roots. So when the root has gone a long distance $d$, the total is no lower than $-Ad$,
#   for some positive constant $A$, and the factor is at most $\exp(Ad)$. A Normal prior, on the other
#   hand, shrinks like $\exp(-Bd^2)$, for another positive constant $B$. In their product
#   $\exp(Ad - Bd^2)$ the square wins when $d$ is large, so the density dies away, and
#   [the result is a proper distribution](posterior.ipynb#why-it-is-proper-at-any-tilt), one that
#   integrates to 1. We get an answer, then, although there is no window for it to estimate. A prior with heavier tails would need
#   a proof of its own.
# - **Units and the learning rate.** In full, [the generalised posterior](posterior.ipynb) first multiplies
#   the total loss by a positive number $\omega$, called the learning rate, which we took to be 1 in the
#   last note. A change of units that multiplies $Y$ by $s$ multiplies
#   the loss by $s^2$, so to get the same answer we must divide $\omega$ by $s^2$, and convert the prior
#   to the new units too.
#
# ## Exercises
#
# ```{exercise} The uniform law
# :label: mean-tilted-1
#
# Find the tilt range, and the window at tilt $\delta$, for the uniform law on $[0, 1]$ at any
# content.
# ```
#
# ```{solution} mean-tilted-1
# :class: dropdown
#
# The window that leaves out $u$ below is $[u, u + c]$, and its retained mean is its midpoint,
# $u + c/2$. Subtracting the mean $1/2$ gives $\delta = u - (1 - c)/2$. As $u$ runs from 0 to $1 - c$,
# the tilt therefore runs from $-(1 - c)/2$ to $(1 - c)/2$, and the window at tilt $\delta$ is centred
# at $1/2 + \delta$. All the windows have the same width $c$, so every one of them is a shortest
# window, and every tilt strictly inside the range is a recovery tilt for that target.
# ```
#
# ```{exercise} A lopsided range
# :label: mean-tilted-2
#
# For the standard exponential law, show that $\delta_{\min} = (1 - c) \log(1 - c)/c$ and
# $\delta_{\max} = -\log c$. What is the tilt of the shortest window, and what does the loss do
# at that tilt?
# ```
#
# ```{hint}
# :class: dropdown
#
# The part of this law above any point $t \ge 0$ is the same law shifted by $t$, so it has the mean
# $t + 1$. For the lowest window, use the fact
# that the window and the part above it together have the mean 1.
# ```
#
# ```{solution} mean-tilted-2
# :class: dropdown
#
# The highest window is everything above $t = -\log c$. Its mean is $t + 1$ and the population's mean
# is 1, so its tilt is $t$.
#
# The lowest window leaves out everything above $U = -\log(1 - c)$. The part left out has probability
# $1 - c$, and its mean exceeds the population's by $U$. The window must make up for that excess, so
# $c\,\delta_{\min} + (1 - c)\,U = 0$, which gives the formula.
#
# Because the density is highest at zero, the shortest window is the lowest one, and its tilt is on the
# edge of the range. There the loss still fixes the upper root, but the lower root is inactive, and any
# value below zero does equally well.
# ```
#
# ```{exercise} The shortest window, by its tilt
# :label: mean-tilted-3
#
# Minimise the width over the tilt for `stats.gamma(4)` at $c = 0.8$, and compare the answer with
# {func}`~mtilib.population.recovery_tilts`.
# ```
#
# ```{solution-start} mean-tilted-3
# :class: dropdown
# ```

# %%
gamma = stats.gamma(4)
best = optimize.minimize_scalar(
    lambda d: population_window(gamma, 0.8, tilt=d).width,
    bounds=tilt_range(gamma, content=0.8),
)
print(f"{best.x:.4f} against {recovery_tilts(gamma, content=0.8)['shortest']:.4f}")

# %% [markdown]
# The two answers agree because the tilt and $u$ are two ways of naming the same windows, so that a
# search over the tilts visits exactly the windows that a search over $u$ would.
#
# ```{solution-end}
# ```
#
# ```{exercise} Turn the proof into a solver
# :label: mean-tilted-4
#
# The proof of {prf:ref}`global-minimum` can be turned into a way of finding the window that never calls
# the quantile function.
#
# 1. Write `half_width(law, m, c)`, which solves {eq}`best-half-width`.
# 2. Write `profile_slope(law, m, c, tilt)` from {eq}`profile-slope`.
# 3. Find the zero of that slope, and return the interval. Test it on `households`.
# 4. What does your solver do with a tilt that is out of range? Why is that better than what
#    `by_loss` does?
# ```
#
# ```{hint}
# :class: dropdown
#
# In the first and third parts you need the zero of a function that never decreases, which `optimize.brentq` will
# find if you give it a wide bracket. To get $c\,M_c$, integrate $y f(y)$ from $m - h$ to $m + h$.
# ```
#
# ```{solution-start} mean-tilted-4
# :class: dropdown
# ```


# %%
def half_width(law, m, c):
    return optimize.brentq(
        lambda h: law.cdf(m + h) - law.cdf(m - h) - c, 0, 100 * law.std()
    )


def profile_slope(law, m, c, tilt):
    h = half_width(law, m, c)
    inside = integrate.quad(
        lambda y: y * law.pdf(y), max(m - h, law.support()[0]), m + h
    )[0]
    return 2 * (inside - c * (law.mean() + tilt))


def by_profile(law, c, tilt):
    reach = law.mean() + 10 * law.std() * np.array([-1, 1])
    m = optimize.brentq(lambda m: profile_slope(law, m, c, tilt), *reach)
    return m - half_width(law, m, c), m + half_width(law, m, c)


print("{:.3f} to {:.3f}".format(*by_profile(households, content, tilt)))

# %% [markdown]
# This is the same window that we found earlier from the definition, from the loss and from the library.
# If the tilt is out of range, the slope has the same sign at both ends of the bracket, so `brentq`
# raises an error and we learn that something is wrong. The general optimiser in `by_loss` would instead
# return the best point that it had tried, which is easily mistaken for an answer.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: no mean
# :label: mean-tilted-5
#
# Ask for the three targets of the Cauchy law. Which survive, and why?
# ```
#
# ```{solution-start} mean-tilted-5
# :class: dropdown
# ```

# %% tags=["wrap"]
for target in ("equal-tailed", "mean-preserving", "shortest"):
    try:
        w = population_window(stats.cauchy(), 0.8, target)
        print(f"{target}: {w.lower:.3f} to {w.upper:.3f}")
    except ValueError as error:
        print(f"{target}: {error}")

# %% [markdown]
# The equal-tailed and the shortest window are defined by quantiles and widths, which every law has, so
# both survive. But a tilt is measured from the mean, and the Cauchy law has no mean, so it has no tilts
# and no mean-preserving window. The loss needs even more than a mean, since its risk is finite only if
# the variance is. [TCSP](first_interval.ipynb) is not affected, because it only sorts the values and
# compares widths.
#
# ```{solution-end}
# ```
