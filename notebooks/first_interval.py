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
# # A first tolerance interval
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** what content and confidence mean, how a tolerance interval differs from a
# confidence or a prediction interval, and why the shortest one need not sit in the middle.
#
# **It assumes** a first course in statistics, and a little Python.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.90
confidence = 0.95
n = 235

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

from mtilib._chapter import check, explorer, figure, say, setup, table
from mtilib.plots import COLOURS

setup(content=content, confidence=confidence, n=n)
rng = np.random.default_rng(2026)

# %% [markdown]
# ## What do most households spend on food?
#
# In 1857 Ernst Engel published the budgets of Belgian working households. We want two amounts
# between which *most* such households fall. That is a claim about the whole population, and we have
# only a sample.

# %%
import mtilib
from mtilib import datasets

food = datasets.engel()["food"]
result = mtilib.tolerance_interval(food, content=content, confidence=confidence)
result

# %% tags=["remove-input"]
say(f"""
Read it in francs: with {confidence:.0%} confidence, at least {content:.0%} of households spent between
{np.floor(result.lower):.0f} and {np.ceil(result.upper):.0f} a year on food. The interval keeps {result.retained} of the {result.n} values, or
{result.fitted_content:.1%}. That surplus over {content:.0%} pays for our having seen only a sample.
""")

# %% [markdown]
# ## Three intervals for the same data
#
# The default method is **TCSP**, the "tolerance-calibrated shortest-path" interval of
# {cite:t}`deleon2026`, which this book calls *the paper*. It fixes how many sorted values to keep,
# and takes the shortest run of that many.
#
# The classical interval of {cite:t}`wilks1941` drops equally many values at each end. The everyday
# rule is the mean plus or minus two standard deviations (SD).

# %% tags=["remove-input"]
wilks = mtilib.tolerance_interval(
    food, content=content, confidence=confidence, method="wilks"
)
two_sd = food.mean() + 2 * food.std() * np.array([-1, 1])
bars = {
    "TCSP": (result.lower, result.upper, COLOURS["tcsp"]),
    "Wilks": (wilks.lower, wilks.upper, COLOURS["wilks"]),
    "mean ± 2 SD": (*two_sd, "black"),
}
fig, (top, bottom) = plt.subplots(
    2, sharex=True, height_ratios=[2, 1], figsize=(7.5, 3.4)
)
top.hist(food, bins=45, color="0.75")
top.set_ylabel("households")
for row, (low, high, colour) in enumerate(bars.values()):
    bottom.hlines(row, low, high, color=colour, lw=7)
    bottom.text(high + 25, row, f"{high - low:.0f} wide", va="center")
bottom.set_yticks(range(3), bars)
bottom.set(ylim=(2.6, -0.6), xlabel="yearly spending on food (francs)")
figure(
    fig,
    "Household spending has a long right tail. TCSP slides to where the values crowd; Wilks's interval "
    "trims both ends alike; the two-SD rule reaches far below the smallest value.",
    name="idea",
)
say(f"""
TCSP and Wilks make the same promise, and here TCSP is {result.width / wilks.width:.0%} as wide. The two-SD rule promises
nothing. It starts at {two_sd[0]:.0f} francs, although no household spent less than {food.min():.0f}.
""")

# %% [markdown]
# ## Content and confidence
#
# Write $F$ for the population's distribution function. The **content** of an interval $[L, U]$ is
# the share of the population inside it: $F(U) - F(L)$ when $F$ is continuous. The ends come from a
# sample, so the content is random.
#
# A **tolerance interval** with content $c$ and **confidence** $1 - \alpha$ is a recipe for the ends
# such that
#
# $$
# \Pr\{F(U) - F(L) \ge c\} \ge 1 - \alpha .
# $$
#
# So $c$ counts members of the population, and $1 - \alpha$ counts samples. To watch both at work we
# need a population that we know. Take a lognormal one shaped like Engel's data, and draw from it
# many times.

# %%
population = stats.lognorm(np.log(food).std(), scale=food.median())
samples = population.rvs((2000, n), random_state=rng)
intervals = [
    mtilib.tolerance_interval(y, content=content, confidence=confidence)
    for y in samples
]
held = np.array(
    [population.cdf(i.upper) - population.cdf(i.lower) for i in intervals]
)

# %% tags=["remove-input"]
hit, shown = held >= content, 150
ends = np.array([(i.lower, i.upper) for i in intervals])
fig, (left, right) = plt.subplots(
    1, 2, sharey=True, width_ratios=[3, 2], figsize=(7.5, 3.8)
)
for chosen, colour, marker, label in (
    (hit, COLOURS["tcsp"], ".", "hit"),
    (~hit, "black", "x", "miss"),
):
    rows = np.flatnonzero(chosen[:shown])
    left.hlines(
        rows + 1, *ends[rows].T, color=colour, lw=0.6 if label == "hit" else 1.8
    )
    right.scatter(held[rows], rows + 1, 22, colour, marker=marker, label=label)
right.axvline(content, color="black", ls="--", lw=0.8)
left.set(xlabel="interval (francs)", ylabel="sample")
right.set(xlabel="its true content")
fig.legend(loc="outside upper right", ncols=2)
figure(
    fig,
    f"The first {shown} samples. Each gives another interval, with another true content. "
    "A sample is a miss if that content falls short of the dashed line.",
)
say(f"""
Of {len(held):,} samples, {hit.mean():.1%} hit. This rate is called the **attainment**. The average content is
{held.mean():.1%}: to reach {content:.0%} nearly always, an interval must usually exceed it.
""")
shortfall = (confidence - hit.mean()) / np.sqrt(
    confidence * (1 - confidence) / len(hit)
)
check(
    "TCSP attains its confidence on a skewed population",
    {"shortfall": max(shortfall, 0)},
    4,
    "a shortfall, in standard errors",
)


# %% tags=["remove-input", "book-only"]
def segments(rows, colour, width, name):
    x = [value for row in rows for value in (*ends[row].round(), None)]
    y = [value for row in rows for value in (row + 1, row + 1, None)]
    return {
        "x": x,
        "y": y,
        "mode": "lines",
        "name": name,
        "line": {"color": colour, "width": width},
    }


frames = [
    {
        "traces": [
            segments(np.flatnonzero(hit[: i + 1]), COLOURS["tcsp"], 1, "hit"),
            segments(np.flatnonzero(~hit[: i + 1]), "black", 3, "miss"),
        ],
        "text": f"Sample {i + 1} holds {held[i]:.2%} of the population: a {'hit' if hit[i] else 'miss'}. "
        f"So far {hit[: i + 1].sum()} of {i + 1} have hit.",
    }
    for i in range(shown)
]
layout = {
    "xaxis": {
        "title": {"text": "interval (francs)"},
        "range": [0, 1.05 * ends[:shown].max()],
    },
    "yaxis": {"title": {"text": "sample"}, "range": [0, shown + 1]},
    "showlegend": True,
}
explorer(
    "samples",
    "Samples drawn",
    {"": {"traces": [], "layout": layout, "frames": frames, "start": 19}},
)

# %% [markdown]
# ## Not a confidence interval, and not a prediction interval
#
# The three answer different questions.
#
# | Interval | It should contain | As $n$ grows, it |
# |---|---|---|
# | Confidence | one number, such as the mean | shrinks to a point |
# | Prediction | the next observation; its content is $c$ *on average* | settles on a stretch that holds $c$ |
# | Tolerance | a share $c$ of the population, in *nearly every* sample | settles on such a stretch too, from outside |
#
# Here is each on the same simulated samples.

# %% tags=["remove-input"]
ordered = np.sort(samples, axis=1)
rank = max(int((n + 1) * (1 - content) / 2), 1)
margin = stats.t.ppf((1 + confidence) / 2, n - 1) * stats.sem(samples, axis=1)
recipes = {
    "confidence interval for the mean": (
        samples.mean(1) - margin,
        samples.mean(1) + margin,
    ),
    "prediction interval": (ordered[:, rank - 1], ordered[:, -rank]),
    "tolerance interval (TCSP)": ends.T,
}
contents = pd.DataFrame(
    {k: population.cdf(b) - population.cdf(a) for k, (a, b) in recipes.items()}
)
table(
    pd.DataFrame(
        {
            "average content": contents.mean(),
            f"samples with content ≥ {content:g}": (contents >= content).mean(),
        }
    ),
    "The prediction interval is right on average, so a large share of samples fall short.",
    ".1%",
)

# %% [markdown]
# ## What the promise rests on
#
# It needs no model of the population's shape. It does need observations that are **independent**
# and come from **one** population. Engel's households were not drawn at random, so for them this is
# an idealisation.
#
# Ties do no harm. Air times are recorded in whole minutes, and the interval is then a statement
# about recorded times.

# %% tags=["remove-input"]
air = datasets.air_time()["air_time"]
ax = mtilib.tolerance_interval(air, content=content, confidence=confidence).plot(
    label="air time, LaGuardia to Dulles (minutes)"
)
figure(
    ax.figure,
    f"These {len(air):,} flights take only {air.nunique()} distinct values. The interval leaves out mostly slow flights.",
)
say(f"""
But flights on one day share their weather. Consecutive air times have a correlation of {air.autocorr():.2f}, so they
carry less information than their number suggests, and the stated confidence is too hopeful.
""")

# %% [markdown]
# ## Summary
#
# - Content is a share of the population. Confidence is a share of samples.
# - TCSP keeps a fixed number of sorted values, and takes the shortest such window.
# - The promise holds for any shape of distribution, but not without independence.
#
# The [next chapter](calibration.ipynb) finds how many values to keep.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: first-interval-1
#
# The largest of $n$ independent continuous values is used as an upper bound. Show that it exceeds a
# share $c$ of the population with probability $1 - c^n$. Which $n$ gives 95% content at 95%
# confidence?
# ```
#
# ```{solution} first-interval-1
# :class: dropdown
#
# The bound fails just when all $n$ values lie below the $c$-quantile, which has probability $c^n$.
# Then $0.95^n \le 0.05$ gives $n \ge \log 0.05 / \log 0.95$, so $n = 59$.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: first-interval-2
#
# Load `datasets.strikes()`. Find a 90/95 interval (90% content, 95% confidence) for the duration of
# a strike, and compare it with the two-SD rule. Then ask for 95/95.
# ```
#
# ```{solution-start} first-interval-2
# :class: dropdown
# ```
#
# The two-SD rule gives a negative duration, and the sample is too small for 95/95.

# %% tags=["wrap"]
days = datasets.strikes()["duration"]
print(mtilib.tolerance_interval(days, content=0.90))
print("Two SD:", (days.mean() + 2 * days.std() * np.array([-1, 1])).round())
try:
    mtilib.tolerance_interval(days)
except mtilib.InfeasibleError as error:
    print(error)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: dependence
# :label: first-interval-3
#
# Let $Y_t = \rho Y_{t-1} + \sqrt{1 - \rho^2} Z_t$ with independent standard Normal $Z_t$, so that
# every $Y_t$ is standard Normal. Estimate the attainment of the 90/95 interval from 200 values, for
# $\rho = 0$, $0.5$ and $0.95$.
# ```
#
# ```{solution-start} first-interval-3
# :class: dropdown
# ```

# %%
for rho in (0, 0.5, 0.95):
    series = rng.normal(size=(1000, 200))
    for t in range(1, 200):
        series[:, t] = rho * series[:, t - 1] + np.sqrt(1 - rho**2) * series[:, t]
    found = [mtilib.tolerance_interval(y, content=0.9) for y in series]
    hits = [stats.norm.cdf(i.upper) - stats.norm.cdf(i.lower) >= 0.9 for i in found]
    print(f"rho = {rho}: attainment {np.mean(hits):.1%}")

# %% [markdown]
# A slowly wandering series explores only part of its population.
#
# ```{solution-end}
# ```
