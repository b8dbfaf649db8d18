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
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how one extra term in the loss reaches every window, why its minimum is unique,
# and where it stops working.
#
# **It assumes** [the mean-preserving interval](mean_preserving.ipynb) and its score equations.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

from mtilib import population_window
from mtilib._chapter import (
    check,
    explorer,
    figure,
    integral,
    minimise_risk,
    say,
    setup,
)
from mtilib.plots import COLOURS, plot_tilt_profile, plot_windows
from mtilib.population import (
    expected_loss,
    illustration_law,
    profiled_loss,
    recovery_tilts,
    tilt_path,
    tilt_range,
)

setup(content=content)
c, colour = content, COLOURS["mean-preserving"]
laws = {
    "Normal": stats.norm(),
    "asymmetric Laplace": illustration_law(),
    "Lognormal(0, 0.6)": stats.lognorm(0.6),
    "Beta(2, 5)": stats.beta(2, 5),
}
targets = ["equal-tailed", "mean-preserving", "shortest"]

# %% [markdown]
# ## Can a loss aim at any other window?
#
# The retained mean $M_c(u)$ rises with $u$. So we can name a window by its **tilt**,
# $\delta = M_c(u) - \mu$, instead of by $u$. The tilt is in the units of $Y$.

# %%
law = stats.lognorm(0.6)
low, high = tilt_range(law, content=content)
window = population_window(law, content=content, tilt=low / 2)
print(f"tilts run from {low:.3f} to {high:.3f}")
print(
    f"at {window.tilt:.3f} the window is [{window.lower:.3f}, {window.upper:.3f}]"
)

# %% tags=["remove-input"]
fig, ax = plt.subplots(figsize=(7.5, 3))
plot_windows(ax, law, {}, (0, 6))
for row, tilt in enumerate([0.95 * low, low / 2, 0, high / 2, 0.75 * high], 1):
    w = population_window(law, c, tilt=tilt)
    ax.hlines(
        -0.09 * row, w.lower, w.upper, color=colour if tilt == 0 else "0.3", lw=3
    )
    ax.text(
        w.upper + 0.08,
        -0.09 * row,
        f"tilt {tilt:.2f}",
        clip_on=True,
        va="center",
        fontsize=9,
    )
ax.set_xlabel("y")
figure(
    fig,
    "Five windows of the same content. Raising the tilt slides the window to the right; at zero it preserves the mean.",
)

# %% tags=["remove-input", "book-only"]
scenes = {}
for name in sorted(laws, key=lambda name: "Lognormal" not in name):
    each = laws[name]
    x, path = (
        np.linspace(*each.ppf([0.0005, 0.9985]), 200),
        tilt_path(each, content=c, points=41),
    )
    frames = []
    for a, b, tilt in zip(path.lower, path.upper, path.tilt, strict=True):
        inside = np.linspace(a, b, 70)
        shade = {
            "x": inside,
            "y": each.pdf(inside),
            "mode": "lines",
            "fill": "tozeroy",
            "line": {"color": colour},
        }
        frames.append(
            {
                "traces": [shade],
                "text": f"Tilt {tilt:+.3f}: from {a:.2f} to {b:.2f}, width {b - a:.3f}.",
            }
        )
    scenes[name] = {
        "traces": [
            {
                "x": x,
                "y": each.pdf(x),
                "mode": "lines",
                "line": {"color": "black", "width": 1},
            }
        ],
        "layout": {
            "showlegend": False,
            "xaxis": {"title": {"text": "y"}, "range": x[[0, -1]]},
            "yaxis": {"title": {"text": "density"}},
        },
        "frames": frames,
        "start": np.argmin(abs(path.tilt)),
    }
explorer("tilt", "Tilt", scenes)

# %% [markdown]
# To aim at the window with tilt $\delta$, add a term that rewards moving the midpoint. This is the
# **mean-tilted interval (MTI) loss**:
#
# $$
# \ell(a, b; y) = \rho_c\{(y - a)(y - b)\} - c\,\delta\,(a + b - 2y).
# $$
#
# ```{prf:proposition} Proposition 2 of the paper
# :label: proposition-2-statement
# :nonumber:
#
# Under the conditions of Proposition 1, a stationary interval of this risk has content $c$ and
# retained mean $\mu + \delta$. If $F$ is continuous and strictly increasing on its support, one
# window has that mean for each $\delta$ strictly between $M_c(0) - \mu$ and $M_c(1 - c) - \mu$.
# ```
#
# **Proof.** The new term shifts both score equations by the same constant, $c\delta$. It cancels in
# their difference, so the content is still $c$. Either equation then gives
# $\mathrm{E}(YJ) = c\,(\mu + \delta)$. Since $M_c$ is continuous and strictly increasing, it takes
# each value in its range once. $\square$
#
# ## The minimum is global
#
# The risk is not convex in the two roots, so a stationary point might not be the best one. It is.
#
# ```{prf:theorem} Theorem 2 of the paper
# :label: theorem-2-statement
# :nonumber:
#
# Let $Y$ have a finite variance, and a density that is positive and continuous inside an interval
# of support. For each tilt strictly inside the range above, the window with $M_c(u) = \mu + \delta$
# is the only global minimiser of the risk.
# ```
#
# **Proof.** Fix the midpoint $m$. As a function of $h^2$, the risk is the check loss of
# $(Y - m)^2$, so the best $h^2$ is the $c$-quantile of that variable. In other words, the best
# half-width gives content $c$. Call that window's index $u(m)$; it never falls as $m$ rises.
#
# What is left is the **profiled risk**, a function of $m$ alone. Since $h$ is already optimal, only
# the direct effect of $m$ enters its derivative, which is
#
# $$
# 2c\,\{M_c(u(m)) - \mu - \delta\}.
# $$
#
# This is negative left of our window and positive right of it. $\square$

# %% tags=["remove-input"]
tilt = window.tilt
a, b = (
    np.linspace(-0.6, window.lower + 1, 121),
    np.linspace(window.upper - 1, window.upper + 1.2, 121),
)
surface = expected_loss(law, a, b[:, None], content=c, tilt=tilt)
middles = np.linspace(-0.7, 0.7, 141) + (window.lower + window.upper) / 2
profile, half = profiled_loss(law, middles, content=c, tilt=tilt)
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.1))
left.contour(
    a,
    b,
    surface,
    surface.min() + np.geomspace(0.002, 1, 11),
    colors="0.6",
    linewidths=0.7,
)
left.plot(middles - half, middles + half)
left.scatter(window.lower, window.upper, color=colour, zorder=3)
left.set(
    xlim=a[[0, -1]], ylim=b[[0, -1]], xlabel="lower root a", ylabel="upper root b"
)
right.plot(middles, profile)
right.scatter(middles[70], profile[70], color=colour, zorder=3)
right.set(xlabel="midpoint m", ylabel="profiled risk")
figure(
    fig,
    "Left: contours of the risk, and the curve of intervals with content c. Right: the risk along that curve has one valley.",
)

# %% tags=["remove-input"]
stationary, minimiser = {}, {}
for name, each in laws.items():
    sd, delta = each.std(), tilt_range(each, content=c)[0] / 2
    ends, w = minimise_risk(each, c, delta), population_window(each, c, tilt=delta)
    stationary[name] = {
        "content": np.diff(each.cdf(ends)) - c,
        "retained mean": (
            integral(each, lambda y: y, *ends[0]) / c - each.mean() - delta
        )
        / sd,
    }
    m = each.median() + sd * np.array([-1e-4, 0, 1e-4])
    risk, h = profiled_loss(each, m, content=c, tilt=delta)
    slope = 2 * (
        integral(each, lambda y: y, m[1] - h[1], m[1] + h[1])
        - c * (each.mean() + delta)
    )
    minimiser[name] = {
        "ends, from three starts": (ends - [w.lower, w.upper]) / sd,
        "profile's slope": ((risk[2] - risk[0]) / (m[2] - m[0]) - slope) / sd,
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
    "the tilted window is the global minimiser",
    minimiser,
    1e-5,
    why,
    paper="Theorem 2",
)

# %% [markdown]
# ## On the edge, and beyond
#
# As $\delta$ falls to $M_c(0) - \mu$, the window becomes the lowest one. If the support is
# unbounded there, its lower end runs to $-\infty$. If it is bounded, every lower root below the
# support does equally well: the root is **inactive**.
#
# Beyond the edge, the profile's slope never changes sign, and the risk falls without limit.

# %% tags=["remove-input"]
far = np.linspace(-1, 1.7, 200)
fig, ax = plt.subplots(figsize=(7.5, 2.7))
for label, share in (
    ("inside the range", 0.8),
    ("on its edge", 1.0),
    ("beyond it", 1.2),
):
    ax.plot(
        far,
        profiled_loss(law, far, content=c, tilt=share * low)[0],
        label=label,
        lw=2,
    )
ax.set(xlabel="midpoint m", ylabel="profiled risk")
ax.legend()
figure(
    fig,
    "For the lognormal law, the valley flattens on the edge of the tilt range, and beyond it opens to the left.",
)
slopes = {
    share: np.diff(profiled_loss(law, [-100, -99], content=c, tilt=share * low)[0])[
        0
    ]
    for share in (1.0, 1.2)
}
check(
    "far out, the profile is flat on the edge and a ramp beyond it",
    {"edge": slopes[1.0], "beyond": slopes[1.2] + 2 * c * 0.2 * low},
    1e-8,
    "rounding",
    paper="Section 4",
)

# %% tags=["remove-input"]
try:
    population_window(law, content=content, tilt=1.2 * low)
except ValueError as error:
    say(f"So mtilib refuses such a tilt: `{error}`")

# %% [markdown]
# ## The familiar targets are tilts
#
# ```{prf:corollary} Corollary 1 of the paper
# :label: corollary-1-statement
# :nonumber:
#
# Any window $I_c(u)$ is recovered by the tilt $M_c(u) - \mu$. That is 0 for the mean-preserving
# interval, and $M_c((1 - c)/2) - \mu$ for the equal-tailed one. Each shortest window has its own
# **recovery tilt** in the same way.
# ```
#
# **Proof.** At that tilt, Theorem 2 names this very window. If it lies on the edge, it is the limit
# of the minimisers. $\square$

# %% tags=["remove-input"]
fig, axes = plt.subplots(2, 4, figsize=(7.5, 4.4))
recovered = {}
for (top, bottom), (name, each) in zip(axes.T, laws.items(), strict=True):
    sd = each.std()
    standard = (
        each
        if name == "asymmetric Laplace"
        else each.dist(*each.args, loc=-each.mean() / sd, scale=1 / sd)
    )
    plot_windows(
        top,
        standard,
        {t: population_window(standard, c, t) for t in targets},
        (-3.2, 3.2),
    )
    top.set(title=name, xlabel="standardised y")
    plot_tilt_profile(bottom, standard, c)
    recovered[name] = {}
    for target in ("equal-tailed", "shortest"):
        w = population_window(standard, c, target)
        recovered[name][target] = minimise_risk(standard, c, w.tilt) - [
            w.lower,
            w.upper,
        ]
axes[1, 0].set_ylabel("width / SD")
fig.legend(
    *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
figure(
    fig,
    "Above: the three targets. Below: width along the tilt. They coincide for the Normal law; under skew, each law needs tilts of its own.",
    paper="Figure 2",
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
    {"tilts": list(recovery_tilts(stats.norm(), content=c).values())},
    1e-8,
    "the library's accuracy",
    paper="Figure 2",
)

# %% [markdown]
# ## Moving along the tilt
#
# Inverting $M_c'(u) = W_c(u)/c$, and then using the chain rule,
#
# $$
# \frac{du}{d\delta} = \frac{c}{W_c(u)}, \qquad \frac{dW}{d\delta} = \frac{c\,W_c'(u)}{W_c(u)} .
# $$
#
# So the width is stationary in $\delta$ just where it is stationary in $u$: at equal end densities.


# %% tags=["remove-input"]
def derivative_errors(law):
    step = 1e-5 * law.std()
    p = tilt_path(law, [-step, 0, step], content=c)
    by_u = 1 / law.pdf(p.upper[1]) - 1 / law.pdf(p.lower[1])
    return {
        "du/dδ": ((p.u[2] - p.u[0]) / (2 * step) - c / p.width[1]) * law.std(),
        "dW/dδ": ((p.width[2] - p.width[0]) / (2 * step) - c * by_u / p.width[1])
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
# ## Changing the scale
#
# If $Y' = r + sY$ with $s > 0$, means transform as values do. So the window of $Y'$ at tilt
# $s\delta$ is the image of the window of $Y$ at tilt $\delta$.
#
# A logarithm does not commute with a mean. It carries the equal-tailed window over, but not the
# other two.

# %% tags=["remove-input"]
import pandas as pd

from mtilib._chapter import table

rows = {}
for target in targets:
    raw, logged = (
        population_window(law, c, target),
        population_window(stats.norm(0, 0.6), c, target),
    )
    rows[target] = {
        "on the raw scale": f"[{raw.lower:.3f}, {raw.upper:.3f}]",
        "on the log scale, mapped back": f"[{np.exp(logged.lower):.3f}, {np.exp(logged.upper):.3f}]",
    }
table(
    pd.DataFrame(rows).T,
    "Targets for the lognormal law. Only the first row is the same on both scales.",
)
moved = minimise_risk(stats.lognorm(0.6, loc=32, scale=1.8), c, 1.8 * window.tilt)
check(
    "the target follows an affine map",
    {"gap": (moved - 32) / 1.8 - [window.lower, window.upper]},
    1e-5,
    "a search on function values",
    paper="Section 4",
)

# %% [markdown]
# ## Summary
#
# - The tilt is a coordinate for windows: the retained mean less the mean.
# - Inside its range, the MTI risk has one global minimum, at that window. Outside it has none.
# - Equal-tailed and shortest windows are particular tilts, which depend on the law and on the
#   scale.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: mean-tilted-1
#
# Find the tilt range, and the window at tilt $\delta$, for the uniform law on $[0, 1]$.
# ```
#
# ```{solution} mean-tilted-1
# :class: dropdown
#
# $M_c(u) = u + c/2$, so $\delta = u - (1 - c)/2$ and $|\delta| \le (1 - c)/2$. The window is
# centred at $1/2 + \delta$ and has width $c$. Every window is a shortest one.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: mean-tilted-2
#
# Minimise the width over the tilt for `stats.gamma(4)` at $c = 0.8$, and compare the answer with
# `recovery_tilts`.
# ```
#
# ```{solution-start} mean-tilted-2
# :class: dropdown
# ```

# %%
gamma = stats.gamma(4)
best = optimize.minimize_scalar(
    lambda d: population_window(gamma, 0.8, tilt=d).width, bounds=tilt_range(gamma)
)
print(f"{best.x:.4f} against {recovery_tilts(gamma)['shortest']:.4f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: no mean
# :label: mean-tilted-3
#
# Ask for the three targets of the Cauchy law. Which survive, and why?
# ```
#
# ```{solution-start} mean-tilted-3
# :class: dropdown
# ```
#
# Quantiles and widths need no moments. A tilt is measured from the mean, and there is none.

# %% tags=["wrap"]
for target in targets:
    try:
        print(
            target, round(population_window(stats.cauchy(), 0.8, target).upper, 3)
        )
    except ValueError as error:
        print(target, error)

# %% [markdown]
# ```{solution-end}
# ```
