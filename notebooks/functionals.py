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
# # Three ways to place an interval
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** that content fixes an interval's size but not its place, and three rules that
# fix the place.
#
# **It assumes** densities and quantile functions. In this part the population is known: there is no
# sample, and no confidence.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from mtilib._chapter import check, figure, integral, say, setup, table
from mtilib.plots import COLOURS, plot_windows
from mtilib.population import (
    illustration_law,
    normal_mixture,
    quantile_windows,
    recovery_tilts,
    study_laws,
)

setup(content=content)

# %% [markdown]
# ## Which interval do we mean?
#
# Suppose that we knew the population. There would still be many intervals with content $c$.
#
# Let $Y$ be continuous, with mean $\mu$ and quantile function $Q$. Choose the probability $u$ to
# leave out on the left. That gives the **quantile window**
#
# $$
# I_c(u) = [Q(u), Q(u + c)], \qquad 0 \le u \le 1 - c .
# $$
#
# Two numbers describe it: its width, and its **retained mean**, the mean of the population inside
# it.
#
# $$
# W_c(u) = Q(u + c) - Q(u), \qquad M_c(u) = \frac{1}{c} \int_u^{u+c} Q(v)\, dv .
# $$
#
# A rule for choosing $u$ is called a **target**. Here are the paper's three, on its left-skewed
# example.

# %%
from mtilib import population_window

law = illustration_law()
targets = ["equal-tailed", "mean-preserving", "shortest"]
windows = {
    name: population_window(law, content=content, target=name) for name in targets
}

# %% tags=["remove-input"]
rules = {
    "equal-tailed": ("u = (1 − c)/2", "probability in the two tails"),
    "mean-preserving": ("M(u) = μ", "pull of the two tails on the mean"),
    "shortest": ("u minimises W(u)", "density at the two ends"),
}
table(
    pd.DataFrame(
        {
            "target": name,
            "rule": rules[name][0],
            "it balances the": rules[name][1],
            "u": w.u,
            "width": w.width,
            "retained mean": w.retained_mean,
        }
        for name, w in windows.items()
    ),
    "The three targets. We add their values for the example, which has mean 0 and standard deviation 1.",
    ".3f",
    paper="Table 1",
)
fig, axes = plt.subplots(1, 3, sharey=True, figsize=(7.5, 2.8))
for ax, (name, w) in zip(axes, windows.items(), strict=True):
    plot_windows(ax, law, {name: w}, (-4, 2.7))
    pair = {
        "equal-tailed": ("tail probabilities", law.cdf(w.lower), law.sf(w.upper)),
        "mean-preserving": (
            "tail moments",
            integral(law, abs, -np.inf, w.lower),
            integral(law, abs, w.upper, np.inf),
        ),
        "shortest": ("end densities", law.pdf(w.lower), law.pdf(w.upper)),
    }[name]
    ax.set(title="{}\n{} {:.3f}, {:.3f}".format(name, *pair), xlabel="y")
figure(
    fig,
    "Each shaded region has the same probability. Above it is the pair of numbers that its rule makes equal.",
    paper="Figure 1",
)

# %% [markdown]
# The equal-tailed interval is the familiar one, and the one that Wilks's limits aim at. TCSP aims
# at the shortest. The mean-preserving interval (MPI) gets
# [the next chapter](mean_preserving.ipynb).

# %% tags=["remove-input"]
laws = study_laws() | {"the example": law}


def rule_errors(law):
    equal, keeping, short = (
        population_window(law, content, name) for name in targets
    )
    u = np.linspace(0, 1 - content, 20_001)[:-1]
    return {
        "equal tails": law.cdf(equal.lower) - law.sf(equal.upper),
        "mean kept": integral(law, lambda y: y, keeping.lower, keeping.upper)
        / content
        - law.mean(),
        "none shorter": max(
            short.width - np.min(law.ppf(u + content) - law.ppf(u)), 0
        ),
    }


check(
    "each target meets its rule",
    {name: rule_errors(law) for name, law in laws.items()},
    1e-8,
    "adaptive quadrature, and a search of 20,000 windows",
    paper="Table 1",
)
at_80 = recovery_tilts(law, content=0.8)
check(
    "the example is the authors'",
    {
        "equal-tailed": at_80["equal-tailed"] - 0.08097,
        "shortest": at_80["shortest"] - 0.16351,
    },
    5e-6,
    "retained means at content 0.8, against five decimals from the authors' code",
    paper="Figure 1",
)

# %% [markdown]
# ## The shortest window has equal densities at its ends
#
# Slide a window a little to the right. Its lower end moves at speed $1/f(L)$ and its upper end at
# speed $1/f(U)$, where $f$ is the density. So
#
# $$
# W_c'(u) = \frac{1}{f(U)} - \frac{1}{f(L)} .
# $$
#
# At a minimum strictly between $0$ and $1 - c$, this vanishes, and $f(L) = f(U)$. If the density
# only falls, as the exponential's does, the minimum is at $u = 0$ and the densities differ. The
# result says so.

# %%
population_window(stats.expon(), content=content, target="shortest").boundary

# %% tags=["remove-input"]
shortest = {name: population_window(law, content) for name, law in laws.items()}
check(
    "an interior shortest window has equal end densities",
    {
        name: laws[name].pdf(w.lower) / laws[name].pdf(w.upper) - 1
        for name, w in shortest.items()
        if not w.boundary
    },
    1e-6,
    "relative, and the density may be steep",
    paper="Section 2",
)

# %% [markdown]
# ## Two modes
#
# The smallest *set* with content $c$ collects the points where the density is highest. With two
# modes, this **highest-density region** can come in two pieces. A window must stay in one piece,
# and so it pays for the valley.

# %% tags=["remove-input"]
two_modes = normal_mixture([0.6, 0.4], [0, 6], [1, 0.7])
x = np.linspace(-5, 10, 30_001)
density, step = two_modes.pdf(x), x[1] - x[0]
falling = np.sort(density)[::-1]
region = density >= falling[np.searchsorted(np.cumsum(falling) * step, content)]
window = population_window(two_modes, content)
fig, (left, right) = plt.subplots(1, 2, width_ratios=[3, 2], figsize=(7.5, 2.9))
plot_windows(left, two_modes, {"shortest": window}, (-4, 9))
left.fill_between(
    x,
    -0.052,
    -0.044,
    where=region,
    color="black",
    lw=0,
    label="highest-density region",
)
left.set(xlabel="y", ylim=(-0.065, 0.31))
left.legend(loc="upper center", ncols=2)
path = quantile_windows(
    two_modes, np.linspace(0, 1 - content, 402)[1:-1], content=content
)
right.plot(path.u, path.width)
right.scatter(window.u, window.width, color=COLOURS["shortest"], zorder=3)
right.set(xlabel="u", ylabel="width")
figure(
    fig,
    "The shortest window bridges the valley that the highest-density region skips. It is found by a global search over u (right).",
)
say(
    f"Here the window is {window.width:.2f} wide, and the region's pieces add up to {region.sum() * step:.2f}."
)

# %% [markdown]
# ## Summary
#
# - Intervals of content $c$ form a family with one index, $u$.
# - Equal tails, a preserved mean and least width pick three members. They agree for a symmetric law
#   with one mode.
# - A target is a property of the population. It says nothing yet about samples.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: functionals-1
#
# For the standard exponential law, find $W_c(u)$ and the shortest window.
# ```
#
# ```{solution} functionals-1
# :class: dropdown
#
# $Q(v) = -\log(1 - v)$, so $W_c(u) = \log\{(1 - u)/(1 - u - c)\}$. It increases with $u$, so the
# shortest window is $[0, -\log(1 - c)]$.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: functionals-2
#
# For Gamma laws of shape 1, 4, 16 and 64, how much shorter is the shortest 90% window than the
# equal-tailed one?
# ```
#
# ```{solution-start} functionals-2
# :class: dropdown
# ```
#
# The saving fades with the skewness.

# %%
for shape in (1, 4, 16, 64):
    short, equal = (
        population_window(stats.gamma(shape), 0.9, t)
        for t in ("shortest", "equal-tailed")
    )
    print(f"shape {shape:>2}: {1 - short.width / equal.width:.1%} shorter")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: a drifting population
# :label: functionals-3
#
# Mix two unit Normal laws centred at 0 and 6. Let the first one's weight drift through 0.49, 0.50
# and 0.51, and follow the shortest window of content 0.4.
# ```
#
# ```{solution-start} functionals-3
# :class: dropdown
# ```

# %%
for weight in (0.49, 0.50, 0.51):
    w = population_window(normal_mixture([weight, 1 - weight], [0, 6], [1, 1]), 0.4)
    print(
        f"weight {weight:.2f}: [{w.lower:.2f}, {w.upper:.2f}], unique: {w.unique}"
    )

# %% [markdown]
# The width changes smoothly, but the place jumps.
#
# ```{solution-end}
# ```
