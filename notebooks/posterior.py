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
# # The generalized posterior
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how a loss gives a posterior for the two ends, what its learning rate does, and
# why it is no tolerance interval.
#
# **It assumes** [ECM and its hidden scales](ecm.ipynb), Bayes's rule, and the idea of a Gibbs
# sampler.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib._chapter import check, figure, say, setup, table
from mtilib.fitting import posterior_grid, sample_posterior, sample_tilt_range
from mtilib.plots import COLOURS
from mtilib.tolerance import endpoint_summary

setup(content=content)
rng, colour = np.random.default_rng(2026), COLOURS["mti-ecm"]

# %% [markdown]
# ## How uncertain are the ends?
#
# Bayes's rule needs a likelihood, and we have only a loss. A **generalized posterior** lets the
# loss stand in for minus the log-likelihood:
#
# $$
# \pi(a, b \mid y) \propto \exp\Big\{-\omega \sum_i \ell(a, b; y_i)\Big\}\, \pi_0(a, b).
# $$
#
# The prior $\pi_0$ is a wide Normal law for each root. ECM seeks this density's mode. To sample it,
# *draw* each hidden $1/v_i$, which is inverse Gaussian, and then draw each root from its Normal
# conditional.

# %%
food = datasets.engel()["food"]
posterior = sample_posterior(food, content=content, draws=5000, rng=2026)
summary = posterior.summary()

# %% tags=["remove-input"]
table(
    summary,
    "The ends of the mean-preserving interval, in francs. R-hat near 1 says that the four chains agree; ess is the number of independent draws that they are worth.",
    {"r_hat": ".3f", "ess": ".0f"},
)

# %% [markdown]
# There are only two unknowns, so we can also compute the density on a grid, and need not take the
# sampler on trust.

# %% tags=["remove-input"]
grid = posterior_grid(food, content=content, points=801)
falling = np.sort(grid.probability.ravel())[::-1]
levels = falling[np.searchsorted(np.cumsum(falling), [0.99, 0.9, 0.5])]
fig, ax = plt.subplots(figsize=(7.5, 3.4))
ax.scatter(
    posterior.lower[:, ::8], posterior.upper[:, ::8], 5, colour, alpha=0.5, lw=0
)
ax.contour(
    grid.lower,
    grid.upper,
    grid.probability.T,
    levels,
    colors="black",
    linewidths=0.9,
)
ax.set(
    xlim=np.quantile(posterior.lower, [0, 1]),
    ylim=np.quantile(posterior.upper, [0, 1]),
    xlabel="lower end (francs)",
    ylabel="upper end (francs)",
)
figure(
    fig,
    "Gibbs draws over the grid's 50%, 90% and 99% contours. The upper end, where data are sparse, is much less certain.",
)
errors = {}
for end, row in grid.summary().iterrows():
    draws, ess = getattr(posterior, end), summary.loc[end, "ess"]
    errors[end] = {"mean": (draws.mean() - row["mean"]) / row["sd"] * ess**0.5} | {
        name: (np.mean(draws < row[name]) - p) / np.sqrt(p * (1 - p) / ess)
        for name, p in (("q025", 0.025), ("median", 0.5), ("q975", 0.975))
    }
check(
    "the draws agree with quadrature",
    errors,
    4,
    "in Monte Carlo standard errors",
    paper="Section 7",
)
resumed = sample_posterior(food, content=content, draws=1234, rng=2026).extend(
    5000 - 1234
)
check(
    "a restarted chain equals an unbroken one",
    {"gap": resumed.upper - posterior.upper},
    0,
    "bit for bit",
    paper="Section 7",
)

# %% [markdown]
# ## What the learning rate does
#
# A likelihood comes with its own scale. A loss does not, so $\omega$ is ours to choose. It has the
# units of $1/y^2$, and the default is one over the sample variance.
#
# Raising it narrows the posterior. It does not change the content, the tilt, or the minimiser of
# the loss.

# %% tags=["remove-input"]
fig, ax = plt.subplots(figsize=(7.5, 2.8))
spreads = {}
for factor in (4, 1, 0.25):
    g = posterior_grid(food, content=content, learning_rate=factor / food.var())
    ax.plot(
        g.upper,
        g.probability.sum(axis=0) / (g.upper[1] - g.upper[0]),
        label=f"{factor} × default",
        lw=2,
    )
    spreads[factor] = g.summary().loc["upper", "sd"]
centre = mtilib.fit_mti(food, content).upper
ax.axvline(centre, color=colour, ls="-", label="exact fit")
ax.set(
    xlim=(centre - 4 * spreads[0.25], centre + 5 * spreads[0.25]),
    xlabel="upper end (francs)",
    ylabel="posterior density",
)
ax.legend()
figure(
    fig,
    "Three learning rates, and the same data. The peak stays near the exact fit, and the spread is whatever we ask for.",
)
say(
    f"The posterior standard deviation goes from {spreads[0.25]:.0f} to {spreads[4]:.0f} francs, with no new data."
)

# %% [markdown]
# ## Why it is proper at any tilt
#
# Beyond the tilt range the loss has no minimum, yet the posterior still integrates. The check loss
# is never negative, and the tilt term is only linear in the roots. So the density is at most a
# Normal prior times the exponential of a line, which is another Normal shape.
#
# Proper does not mean useful. If $\delta$ is below the lowest tilt $\delta_{\min}$, the loss pulls
# the lower root down with the steady force $\omega n c\,(\delta_{\min} - \delta)$. Only the prior
# stops it, at about that force times the prior variance.

# %% tags=["remove-input"]
lowest, sd, rows = sample_tilt_range(food, content=content)[0], food.std(), []
for prior in (2, 4, 8):
    g = posterior_grid(
        food, content=content, tilt=lowest - 0.2 * sd, prior_sd=prior * sd
    )
    rows.append(
        (
            prior * sd,
            g.summary().loc["lower", "mean"],
            food.mean() - len(food) * content * 0.2 * sd * prior**2,
        )
    )
held = pd.DataFrame(
    rows,
    columns=[
        "prior SD",
        "posterior mean of the lower root",
        "force × variance predicts",
    ],
)
table(
    held,
    "A tilt 0.2 standard deviations out of range. The lower root, in francs, is set by the prior and not by the data.",
    ",.0f",
)
check(
    "out of range, the prior alone holds the root",
    {"gap": held.iloc[:, 1] / held.iloc[:, 2] - 1},
    0.02,
    "relative; the prediction holds the upper root still",
    paper="Section 4",
)

# %% [markdown]
# ## Its summaries are no tolerance interval
#
# It is tempting to report the posterior means, or to be careful and report the outer 95% credible
# limits. Try both on Normal samples of 200.

# %% tags=["remove-input"]
rows = []
for y in rng.normal(size=(300, 200)):
    tcsp = mtilib.tolerance_interval(y, content=content)
    rows.append(("TCSP", "none", tcsp.lower, tcsp.upper))
    for factor in (0.25, 1, 4, 16):
        s = posterior_grid(
            y, content=content, learning_rate=factor / y.var(ddof=1), points=101
        ).summary()
        rows.append(("posterior means", f"{factor} × default", *s["mean"]))
        rows.append(
            (
                "outer credible limits",
                f"{factor} × default",
                s.loc["lower", "q025"],
                s.loc["upper", "q975"],
            )
        )
runs = pd.DataFrame(rows, columns=["interval", "learning rate", "lower", "upper"])
runs["attainment"] = (
    stats.norm.cdf(runs["upper"]) - stats.norm.cdf(runs["lower"]) >= content
)
rates = (
    runs.groupby(["interval", "learning rate"], sort=False)[["attainment"]]
    .mean()
    .sort_index(level=0, sort_remaining=False)
)
rates["standard error"] = np.sqrt(
    rates["attainment"] * (1 - rates["attainment"]) / 300
)
table(
    rates,
    "Attainment over 300 samples. Posterior means miss about half the time. Credible limits attain whatever the learning rate makes them.",
    ".1%",
)

# %% [markdown]
# ## After TCSP
#
# The paper does use this posterior beside TCSP. The chosen window defines a target, with fitted
# content $q = k/n$ and the window's own tilt. One call summarises the ends of that target, and says
# what the summary is not.

# %% tags=["wrap"]
print(endpoint_summary(np.log(food), content=0.8, rng=2026))

# %% [markdown]
# ## Summary
#
# - Exponentiating the loss gives a posterior for the ends of a fixed target.
# - Its spread is set by a learning rate that we choose.
# - The tolerance guarantee comes from the scan count alone, and does not pass to these summaries.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: posterior-1
#
# The data change units, $y' = r + sy$, and the tilt becomes $s\delta$. How must the learning rate
# change for the posterior to be the same?
# ```
#
# ```{solution} posterior-1
# :class: dropdown
#
# Both terms of the loss are multiplied by $s^2$, so $\omega' = \omega/s^2$. The prior's mean and
# standard deviation must be converted too.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: posterior-2
#
# Call `endpoint_summary` on the strike durations at 90% content, and explain the answer.
# ```
#
# ```{solution-start} posterior-2
# :class: dropdown
# ```

# %% tags=["wrap"]
print(endpoint_summary(datasets.strikes()["duration"], content=0.9))

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: dependence
# :label: posterior-3
#
# Repeat every value of `food` four times, as a careless join of two tables might. What happens to
# the posterior of the upper end?
# ```
#
# ```{solution-start} posterior-3
# :class: dropdown
# ```

# %%
for y in (food, np.repeat(food, 4)):
    print(f"n = {len(y)}: SD {posterior_grid(y).summary().loc['upper', 'sd']:.1f}")

# %% [markdown]
# Copies act just like a learning rate four times as large. The posterior cannot tell that they
# carry nothing new.
#
# ```{solution-end}
# ```
