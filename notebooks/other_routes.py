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
# # Other routes to a short interval
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** four other ways to get a short interval, and exactly what each one guarantees.
#
# **It assumes** [the scan count](calibration.ipynb), and the Beta law as a posterior.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.90
n = 300

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib._chapter import check, figure, say, setup, table
from mtilib.plots import COLOURS
from mtilib.study import run_study
from mtilib.tolerance import (
    dp_content_probability,
    dp_shortest_posterior,
    mixture_shortest_posterior,
)

setup(content=content, n=n)

# %% [markdown]
# ## Must we pay for the scan?
#
# TCSP lets the data choose the place, and pays with a larger count. There are other bargains.
#
# **Split the sample.** A random pilot part picks the place. The other values then give a window at
# ranks that, for them, were fixed in advance. Wilks's Beta law applies exactly, but to fewer
# values.
#
# **Be Bayesian about $F$.** A Dirichlet process, from {cite:t}`ferguson1973`, is a prior on whole
# distributions. It has a guess $H$, worth $a$ observations. If an interval $I$ holds $N$ of the $n$
# values, its content has the posterior
#
# $$
# F(I) \sim \text{Beta}\big(aH(I) + N,\ a\{1 - H(I)\} + n - N\big).
# $$
#
# The **DP check** asks that $\Pr(F(I) \ge c \mid \text{data})$ reach a threshold $1 - \gamma$. The
# method `dp` is the shortest window that passes. By default $a = 1$, and $H$ is a wide Normal law
# scaled to the sample, which makes this empirical Bayes.
#
# **Ask for both.** `hybrid` is the shortest window that passes the check *and* holds TCSP's count.

# %%
food = datasets.engel()["food"]
methods = ["tcsp", "split", "dp", "hybrid"]
results = {
    m: mtilib.tolerance_interval(food, content=content, method=m, rng=2026)
    for m in methods
}

# %% [markdown]
# **Estimate the shortest interval itself.** Draw whole populations from the posterior, and find the
# shortest interval of each. The draws may come from the Dirichlet process directly, or from a
# smooth mixture of Normal laws built on it.

# %%
direct = dp_shortest_posterior(food, content=content, rng=2026)
mixture = mixture_shortest_posterior(food, content=content, rng=2026)

# %% tags=["remove-input"]
fig, (top, ax) = plt.subplots(
    2, sharex=True, height_ratios=[1, 2.4], figsize=(7.5, 3.8)
)
top.hist(food, bins=45, color="0.75")
top.set_ylabel("count")
for row, (name, r) in enumerate(results.items()):
    ax.hlines(row, r.lower, r.upper, color=COLOURS[name], lw=6)
for row, draws in ((4, direct), (5, mixture)):
    ax.hlines(row, draws.lower.mean(), draws.upper.mean(), color="black", lw=1)
    for end in (draws.lower, draws.upper):
        ax.hlines(
            row, *np.quantile(end, [0.025, 0.975]), color="0.5", lw=7, alpha=0.7
        )
ax.set_yticks(range(6), [*methods, "direct posterior", "mixture posterior"])
ax.set(ylim=(5.6, -0.6), xlabel="yearly spending on food (francs)")
figure(
    fig,
    "Six answers from Engel's data. The last two join the posterior mean ends, with 95% credible ranges in grey: they aim to hold the content, not to exceed it.",
)
r, base = results["dp"], stats.norm(food.mean(), 4 * food.std())
inside = food.between(r.lower, r.upper).to_numpy()
prior = base.cdf(r.upper) - base.cdf(r.lower)
weights = np.random.default_rng(2026).dirichlet(
    [prior, 1 - prior, *np.ones(len(food))], 20_000
)
simulated = np.mean(
    weights[:, 0] + weights[:, 2:][:, inside].sum(axis=1) >= content
)
p = dp_content_probability(food, r.lower, r.upper, content=content)
check(
    "the Beta law of the DP check matches drawn populations",
    {"gap": (simulated - p) / np.sqrt(p * (1 - p) / 20_000)},
    4,
    "in standard errors",
    paper="Section 5",
)

# %% [markdown]
# ## Which of them keep the promise?
#
# A posterior probability is a statement given *this* sample and a prior. Confidence is a statement
# over repeated samples. Only repeated samples can show whether one delivers the other.


# %% tags=["remove-input"]
def mixture_mean(y, content, rng):
    draws = mixture_shortest_posterior(
        y, content=content, components=10, draws=30, warmup=100, rng=rng
    )
    return draws.lower.mean(), draws.upper.mean()


laws = {
    "uniform": stats.uniform(),
    "Normal": stats.norm(),
    "lognormal": stats.lognorm(1),
}
design = {"laws": laws, "cells": [(n, content)], "workers": 1, "progress": False}
summary = pd.concat(
    [
        run_study(methods=methods, replications=3000, **design).summary,
        run_study(
            methods={"mixture means": mixture_mean}, replications=60, **design
        ).summary,
    ]
).set_index(["method", "law"])
shown = summary.apply(
    lambda r: f"{r['attainment']:.1%} ± {r['attainment_se']:.1%}", axis=1
).unstack(sort=False)
table(
    shown,
    "Attainment with its standard error, from 3,000 samples; 60 for the mixture, with short chains.",
)
widths = summary["width_median"].unstack(sort=False)
table(widths / widths.loc["tcsp"], "Median width, relative to TCSP's.", ".2f")
say(f"""
On uniform samples `dp` attains {summary.loc[("dp", "uniform"), "attainment"]:.0%}, although each of its intervals has posterior probability 95% or
more. Its count is close to Wilks's, and it then picks the shortest window: the very mistake that the scan count corrects.
""")
check(
    "split and hybrid attain their confidence",
    {
        m: (0.95 - summary.loc[m, "attainment"]).clip(0)
        / np.sqrt(0.95 * 0.05 / 3000)
        for m in ("split", "hybrid")
    },
    4,
    "a shortfall, in standard errors",
    paper="Section 6",
)

# %% [markdown]
# ## What each one guarantees
#
# | Method | Target | Computation | Guarantee | No guarantee of |
# |---|---|---|---|---|
# | `tcsp` | shortest | scan of all windows | confidence, for every law | being the shortest valid interval |
# | `split` | shortest | pilot, then fixed ranks | confidence, for every law | the same answer from another split |
# | `hybrid` | shortest | scan and DP check | confidence, through TCSP's count | any gain on TCSP |
# | `dp` | shortest | DP check | posterior probability, under its prior | confidence |
# | direct and mixture posteriors | shortest | posterior draws | credible ranges for the ends, under the model | content or confidence |
#
# ## Summary
#
# - Splitting buys an exact guarantee with data, where TCSP buys it with a larger count.
# - A posterior content probability does not protect against choosing the shortest window.
# - A method that contains a window of TCSP's count inherits its guarantee.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: other-routes-1
#
# Why is `split` exactly valid even if the pilot picks a very poor place?
# ```
#
# ```{solution} other-routes-1
# :class: dropdown
#
# Given the pilot, the ranks are fixed and the other values are still an independent sample. The
# content of a window at fixed ranks has a Beta law that depends only on how far apart they are. A
# poor place costs width, never confidence.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: other-routes-2
#
# Which threshold makes `dp` keep as many of Engel's households as TCSP does, at 90% content?
# ```
#
# ```{solution-start} other-routes-2
# :class: dropdown
# ```
#
# A much higher one than 0.95.

# %%
print("TCSP keeps", mtilib.tolerance_interval(food, content=0.9).retained)
for threshold in (0.95, 0.98, 0.99, 0.995):
    dp = mtilib.tolerance_interval(
        food, content=0.9, method="dp", threshold=threshold
    )
    print(f"threshold {threshold}: {dp.retained}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: trying many splits
# :label: other-routes-3
#
# Run `split` with ten seeds and report the shortest answer. Estimate the attainment on uniform
# samples of 300.
# ```
#
# ```{solution-start} other-routes-3
# :class: dropdown
# ```


# %%
def luckiest(y, rng):
    tries = [
        mtilib.tolerance_interval(y, content=0.9, method="split", rng=rng)
        for _ in range(10)
    ]
    return min(tries, key=lambda i: i.width)


rng = np.random.default_rng(2026)
print(
    f"{np.mean([luckiest(y, rng).width >= 0.9 for y in rng.random((400, 300))]):.1%}"
)

# %% [markdown]
# The seed is part of the method. Fix it before you look.
#
# ```{solution-end}
# ```
