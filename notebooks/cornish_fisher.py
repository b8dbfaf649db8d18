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
# # Guessing the tilt from skewness
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** a one-line approximation to the recovery tilts, where it fails, and how to use
# it on data.
#
# **It assumes** [recovery tilts](mean_tilted.ipynb), skewness, and the bootstrap.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from mtilib import datasets, population_window
from mtilib._chapter import check, figure, say, setup, table
from mtilib.plots import COLOURS, MARKERS, plot_tilt_profile
from mtilib.population import (
    cornish_fisher_tilt,
    illustration_law,
    quantile_windows,
    recovery_tilts,
    tilt_path,
    tilt_range,
)

setup(content=content)
both = ["equal-tailed", "shortest"]

# %% [markdown]
# ## How far should we tilt?
#
# A recovery tilt depends on the whole law. Near the Normal law, one number nearly decides it: the
# skewness $\gamma_1$.
#
# Measure the tilt in standard deviations, $d = \delta / \mathrm{SD}(Y)$. Let $\phi$ be the standard
# Normal density, and $[-z_c, z_c]$ its central interval of content $c$. To first order,
#
# $$
# d_{\text{shortest}} \approx -\gamma_1 \frac{z_c\,\phi(z_c)}{c}, \qquad d_{\text{equal-tailed}} \approx \frac{1}{3}\, d_{\text{shortest}} .
# $$
#
# **Why.** The expansion of {cite:t}`cornish1937` writes a standardised quantile as
# $z + \gamma_1 (z^2 - 1)/6$, where $z$ is the Normal one. Averaging over $[-z_c, z_c]$ gives the
# equal-tailed tilt, $-\gamma_1 z_c \phi(z_c) / (3c)$.
#
# The end densities become equal when that window is shifted by $-\gamma_1/3$ in $z$. A shift of
# $\varepsilon$ adds $2 \varepsilon z_c \phi(z_c)/c$ to the retained mean, which supplies the other
# two thirds.

# %%
law = illustration_law()
skewness = float(law.stats("s"))
guess = cornish_fisher_tilt(skewness, content=content, target="shortest")
exact = recovery_tilts(law, content=content)["shortest"]
print(f"skewness {skewness:.3f}: approximately {guess:.3f}, exactly {exact:.3f}")

# %% tags=["remove-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.2))
path = quantile_windows(law, np.linspace(0, 1 - content, 400), content=content)
left.plot(path.u, path.tilt)
plot_tilt_profile(right, law, content)
for target in ("equal-tailed", "mean-preserving", "shortest"):
    w = population_window(law, content, target)
    style = {"color": COLOURS[target], "marker": MARKERS[target], "ls": "", "ms": 8}
    left.plot(w.u, w.tilt, label=target, **style)
    if target in both:
        near = tilt_path(
            law,
            np.clip(
                cornish_fisher_tilt(skewness, content=content, target=target),
                *tilt_range(law, content=content),
            ),
            content=content,
        )
        left.plot(near.u, near.tilt, mfc="white", **style)
        right.plot(near.tilt, near.width, mfc="white", **style)
left.set(xlabel="u", ylabel="tilt / SD")
right.set_ylabel("width / SD")
fig.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
figure(
    fig,
    "The left-skewed example. Filled markers are exact, and open ones are the approximation. It has the right sign, but overshoots.",
    paper="Figure 3",
)
check(
    "the example has the authors' skewness",
    {"gap": skewness + 1.152},
    5e-4,
    "three decimals from the authors' code",
    paper="Figure 3",
)

# %% [markdown]
# ## How good is it?
#
# The paper tries seven laws at $c = 0.8$. Here is its table, computed afresh. ET is equal-tailed,
# SH is shortest, and CF is the approximation.

# %% tags=["remove-input"]
laws = {
    "Normal": stats.norm(),
    "Gamma(16, 0.25)": stats.gamma(16, scale=0.25),
    "Gamma(4, 1)": stats.gamma(4),
    "Lognormal(0, 0.5)": stats.lognorm(0.5),
    "Exponential": stats.expon(),
    "Beta(2, 5)": stats.beta(2, 5),
    "Beta(5, 2)": stats.beta(5, 2),
}
rows = {}
for name, each in laws.items():
    row = {"skewness": float(each.stats("s"))}
    tilts = recovery_tilts(each, content=0.8)
    for target, short in zip(both, ("ET", "SH"), strict=True):
        true = tilts[target] / each.std()
        near = cornish_fisher_tilt(row["skewness"], content=0.8, target=target)
        row |= {
            f"{short} exact": true,
            f"{short} CF": near,
            f"{short} gap": abs(true - near),
        }
    rows[name + ("†" if population_window(each, 0.8).boundary else "")] = row
ours = pd.DataFrame(rows).T.rename_axis("law")
table(
    ours,
    "Standardised tilts. The dagger marks a shortest window on the edge of the support.",
    ".3f",
    paper="Table 2",
)
# The paper's Table 2, in thousandths.
printed = [
    [0, 0, 0, 0, 0, 0, 0],
    [500, -47, -47, 0, -140, -141, 1],
    [1000, -92, -94, 2, -273, -281, 8],
    [1750, -128, -164, 36, -323, -492, 169],
    [2000, -169, -187, 18, -402, -562, 160],
    [596, -69, -56, 13, -277, -168, 109],
    [-596, 69, 56, 13, 277, 168, 109],
]
check(
    "all 49 entries equal the paper's in every printed digit",
    {"gap": (1000 * ours).round().to_numpy() - printed},
    0,
    "after rounding to three decimals",
    paper="Table 2",
)

# %% [markdown]
# ## Where it fails
#
# The approximation is a straight line in $\gamma_1$, but the true tilt cannot leave its range. With
# enough skew, the line asks for a window that does not exist. Skewness is also not the whole shape:
# compare the Beta and the Gamma rows above.

# %% tags=["remove-input"]
skews = np.linspace(0.05, 3, 40)
gammas = [stats.gamma(4 / s**2) for s in skews]
true = np.array([population_window(g, content).tilt / g.std() for g in gammas])
edge = np.array([tilt_range(g, content=content)[0] / g.std() for g in gammas])
line = np.array([cornish_fisher_tilt(s, content=content) for s in skews])
fig, ax = plt.subplots(figsize=(7.5, 2.9))
ax.fill_between(skews, edge, line.min(), color="0.9", lw=0, label="no such window")
ax.plot(skews, true, color=COLOURS["shortest"], ls="-", lw=2, label="exact")
ax.plot(skews, line, color="black", ls="--", label="Cornish-Fisher")
ax.set(xlabel="skewness of a Gamma law", ylabel="shortest tilt / SD")
ax.legend()
figure(
    fig,
    "The approximation is close for mild skew. It then crosses into tilts at which the risk has no minimum.",
)
say(
    f"At this content it leaves the range at a skewness of about {skews[np.argmax(line < edge)]:.1f}."
)
mild = stats.gamma(4 / 0.01**2)
check(
    "the formulas are right to first order",
    {
        t: recovery_tilts(mild, content=content)[t]
        / mild.std()
        / cornish_fisher_tilt(0.01, content=content, target=t)
        - 1
        for t in both
    },
    1e-3,
    "relative, at skewness 0.01, where the next term is of order 1e-4",
    paper="Section 4",
)

# %% [markdown]
# ## On real data
#
# With a sample, plug in its skewness and standard deviation. Sample skewness is noisy, so the paper
# asks for three things beside the number: the shape of the sample, whether the window hits a
# boundary, and a bootstrap interval.

# %%
from mtilib.fitting import plug_in_tilt

food = datasets.engel()["food"]
estimate = plug_in_tilt(food, content=content, rng=2026)

# %% tags=["remove-input"]
samples = {
    "food (francs)": food,
    "log of food": np.log(food),
    "strikes (days)": datasets.strikes()["duration"],
}
rows = {}
for name, y in samples.items():
    e = plug_in_tilt(y, content=content, rng=2026)
    rows[name] = {
        "skewness": e.skewness,
        "excess kurtosis": e.excess_kurtosis,
        "tilt": e.tilt,
        "95% bootstrap interval": "{:.3g} to {:.3g}".format(*e.bootstrap_interval),
        "boundary": e.boundary or "no",
    }
table(
    pd.DataFrame(rows).T,
    "Plug-in tilts for the shortest window, in the units of the data.",
    ".3g",
)
say(f"""
For food the estimate is {estimate.tilt:.0f} francs, but resampling moves it from {estimate.bootstrap_interval[0]:.0f} to
{estimate.bootstrap_interval[1]:.0f}. Treat it as a place to start a search. It carries no tolerance guarantee.
""")

# %% [markdown]
# ## Summary
#
# - To first order the shortest tilt is proportional to minus the skewness, and the equal-tailed
#   tilt is a third of it.
# - Under strong skew the approximation overshoots, and can leave the tilt range.
# - On data it inherits all the noise of the sample skewness.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: cornish-fisher-1
#
# Show that the average of $z^2 - 1$ under the standard Normal law restricted to $[-z_c, z_c]$ is
# $-2 z_c \phi(z_c)/c$, and so derive the equal-tailed formula.
# ```
#
# ```{solution} cornish-fisher-1
# :class: dropdown
#
# The derivative of $-z\phi(z)$ is $(z^2 - 1)\phi(z)$, so the integral is $-2 z_c \phi(z_c)$. Divide
# by $c$ to get the average, and multiply by $\gamma_1/6$. The term $z$ averages to zero.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: cornish-fisher-2
#
# An error in the tilt need not cost much width. How much wider than the shortest 80% window of
# `stats.gamma(4)` is the window at the approximate tilt?
# ```
#
# ```{solution-start} cornish-fisher-2
# :class: dropdown
# ```
#
# Very little, because the width is flat at its minimum.

# %%
gamma = stats.gamma(4)
near = population_window(gamma, 0.8, tilt=cornish_fisher_tilt(1.0) * gamma.std())
print(f"{near.width / population_window(gamma, 0.8).width - 1:.3%} wider")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: one bad value
# :label: cornish-fisher-3
#
# Draw 200 Normal values, and replace one by 12. What happens to the plug-in tilt?
# ```
#
# ```{solution-start} cornish-fisher-3
# :class: dropdown
# ```

# %%
clean = np.random.default_rng(2026).normal(size=200)
for y in (clean, np.append(clean[1:], 12)):
    e = plug_in_tilt(y, rng=1)
    print(
        f"tilt {e.tilt:.2f}, excess kurtosis {e.excess_kurtosis:.1f}, boundary: {e.boundary}"
    )

# %% [markdown]
# One value drives the third moment. The kurtosis and the boundary flag give it away.
#
# ```{solution-end}
# ```
