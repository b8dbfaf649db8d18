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
# # The validation study
#
# A theorem tells the survey office that TCSP keeps its promise. It does not say how wide the range
# will be, or whether some rival, perhaps one with no theorem behind it, would do better. The office's
# single sample cannot settle that either, because nobody knows the true content of a range computed
# from it. **Which method should the office trust, and when is TCSP really the shortest?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how to compare interval methods by simulation, how to build two of the paper's
# rivals to TCSP, and when TCSP is not the shortest.
#
# **It assumes** [attainment](first_interval.ipynb),
# [Wilks's law and the scan count](calibration.ipynb), [ECM](ecm.ipynb) and
# [the DP check](other_routes.ipynb).
#
# *In the paper: Section 7, with [its Table 3 and Figures 4 and 5](../book/paper.md). The settings
# of MTI-ECM are from the authors' repository.*
# ```
#
# We import the paper's test populations and the library's tools for running a study, and choose how
# many samples to simulate.

# %% tags=["parameters"]
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib.fitting import sample_tilt_range
from mtilib.population import study_laws
from mtilib.study import Method, run_study
from mtilib.tolerance import dp_content_probability

replications = 1000  # samples in each case; from 200 to 20,000
seed = 2026  # of the random samples; from 0 to 1,000,000

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import check, figure, guard, keep, say, setup, share, table
from mtilib._chapter.records import record
from mtilib.plots import COLOURS, MARKERS, attainment_figure, width_figure
from mtilib.study import PAPER_CELLS

setup(
    {"replications": (200, 20_000), "seed": (0, 1_000_000)},
    replications=replications,
    seed=seed,
)
checking = np.random.default_rng([seed, 1])
keys, symmetric = ["law", "n", "content"], ["normal", "t3"]

# %% [markdown]
# ## Eight laws and nine cells
#
# How can we tell whether an interval has succeeded? We need a population that we know completely, and
# so the paper stages a contest on simulated data, following the advice of {cite:t}`morris2019`. We give
# each method many samples from a known law, and judge it on two things: how often its interval really
# holds the content, and how wide that interval is. The whole contest is run again whenever the book is
# built.
#
# The paper uses the eight laws in the table below, and {numref}`eight-laws` draws them. So that widths
# can be compared from one law to another, we subtract each law's mean and divide by its standard
# deviation before using it. Every width in the study is therefore measured in standard deviations.
#
# | Name | Definition | Shape |
# |---|---|---|
# | `normal` | standard Normal | symmetric |
# | `t3` | Student's $t$ with 3 degrees of freedom | symmetric, with heavy tails |
# | `exponential` | density $e^{-y}$ for $y > 0$ | a cliff, and then a tail |
# | `asymmetric-laplace` | proportional to $e^{0.9y}$ for $y < 0$, and to $e^{-0.1y}$ above | a sharp peak between two exponential tails, the right one nine times as long |
# | `two-piece-normal` | proportional to $e^{-y^2/2}$ for $y < 0$, and to $e^{-(y/12)^2/2}$ above | two half bells, one twelve times as wide |
# | `beta` | Beta(1, 8): density $8(1 - y)^7$ on $[0, 1]$ | a cliff, and a bounded tail |
# | `gamma` | shape 1/2: proportional to $y^{-1/2} e^{-y}$ for $y > 0$ | an infinite spike at the edge |
# | `lognormal` | $\exp(1.25 Z)$ for a standard Normal $Z$ | a very long tail |

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, 4, sharex=True, figsize=(7.5, 3.3))
x = np.linspace(-3, 4, 1400)
for ax, (name, law) in zip(axes.flat, study_laws().items(), strict=True):
    short, equal = (
        mtilib.population_window(law, 0.9, t) for t in ("shortest", "equal-tailed")
    )
    top = min(law.pdf(x).max(), 2)
    ax.fill_between(x, law.pdf(x).clip(max=top), color="0.75", lw=0)
    for row, (w, target) in enumerate(
        ((short, "shortest"), (equal, "equal-tailed")), 1
    ):
        ax.hlines(
            -0.12 * row * top,
            w.lower,
            w.upper,
            color=COLOURS[target],
            lw=3,
            label=f"{target} 90%",
        )
    ax.set(title=name, yticks=[])
    ax.spines["left"].set_visible(False)
fig.legend(
    *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2
)
fig.supxlabel("standard deviations from the mean", fontsize=10)
figure(
    fig,
    "The eight densities, each on its own vertical scale, with the tallest cut off. The bars below each are two windows that hold 90%. For the first two laws they coincide, so choosing the place can gain nothing. The other six have a long right tail, and their shortest window lies at or near the left edge.",
    name="eight-laws",
)

# %% [markdown]
# Six of the eight laws are strongly skewed. That is deliberate, because skewed laws are where a freely
# placed window should help. Bear in mind, then, that the contest shows where TCSP *can* win, and does
# not tell us how often it will win on everyday data.
#
# Each law is tried in several settings. We call a sample size together with a content a
# {term}`cell <Cell>`, and we always ask for 95% confidence. The sizes are 50, 100, 500 and 1000, and
# the contents are 0.90 (the office's own), 0.95 and 0.99. That would make twelve cells, but in three of
# them {eq}`range-confidence` shows that even the sample's whole range falls short of 95% confidence,
# which leaves nine. One law in one cell is called a **case**, so there are $8 \times 9 = 72$ cases.
#
# ## The contestants
#
# Whom must TCSP beat? The paper gives it three rivals. The simplest is the sample's range, from the
# smallest value to the largest. Beware of the names here, because **the paper calls the range "Wilks",
# and we call it `min-max`.** When we say Wilks, or `wilks` in code, we mean the stronger interval of
# chapter 2, which trims both ends and is not in the paper's study. The other two rivals are new to us,
# so we will build them.
#
# ### Young and Mathew's interpolation
#
# A window of Wilks's count usually has more confidence than we asked for, because it can only drop whole
# values, and dropping one more would leave too little. Could we turn that surplus into a shorter interval?
# The idea of {cite:t}`young2014` is to move one end just *part* of the way to the next value.
#
# To see how far it may move, it helps to count the gaps that a window leaves out. The $n$ values cut
# the line into $n + 1$ gaps. The window from the $r$-th smallest value to the $s$-th largest leaves out
# $r$ of them below and $s$ above, which makes $g = r + s$ *spare gaps* in all. The whole range, for
# example, has $g = 2$. Such a window keeps $n - g + 2$ values, so by {eq}`wilks-tail` its confidence is
#
# $$
# C(g) = \Pr\{\text{Binomial}(n, c) \le n - g\} .
# $$ (gap-confidence)
#
# The more gaps we leave out, the lower the confidence. So let $g$ be the largest number for which
# $C(g) > 1 - \alpha$. Moving one end inwards by a whole gap would lower the confidence to $C(g + 1)$,
# which is too far, and we have no formula for the positions in between. Young and Mathew fill them in
# by pretending that the confidence falls in a straight line as the end moves
# ({numref}`interpolating`). Crossing the whole gap costs $C(g) - C(g + 1)$, and we have
# $C(g) - (1 - \alpha)$ to spend, so we can afford to cross the fraction
#
# $$
# \lambda = \frac{C(g) - (1 - \alpha)}{C(g) - C(g + 1)}
# $$ (young-mathew-fraction)
#
# of it. Whether the confidence really falls in a straight line depends on the unknown density inside
# the gap, so this method has no guarantee. It also lets the data choose which end moves, and as we saw
# in chapter 2, Wilks's law does not allow for such a choice.
#
# For example, take the eight values 3, 8, 9, 10, 12, 14, 17, 30, and ask for $c = 0.5$ at 90%
# confidence. Here $C(2) = 247/256$ is above 0.9 and $C(3) = 219/256$ is below it, so $g = 2$ and
# $\lambda \approx 0.593$. We start from the whole range, and may move either end. Moving the lower end
# that fraction of the way from 3 to 8 gives $[5.96, 30]$. Moving the upper end from 30 towards 17
# instead gives $[3, 22.29]$, which is shorter.

# %% tags=["hide-input"]
outer, inner = stats.binom.cdf([6, 5], 8, 0.5)
moved = 30 - 13 * (outer - 0.9) / (outer - inner)
fig, ax = plt.subplots(figsize=(7.5, 2.7))
ax.plot([17, 30], [inner, outer], color=COLOURS["young-mathew"], ls="--", lw=2)
ax.scatter(
    [17, 30],
    [inner, outer],
    color=COLOURS["wilks"],
    marker=MARKERS["wilks"],
    s=60,
    zorder=3,
)
ax.scatter(
    moved,
    0.9,
    color=COLOURS["young-mathew"],
    marker=MARKERS["young-mathew"],
    s=70,
    zorder=3,
)
ax.axhline(0.9, color="black", ls=":", lw=1)
ax.text(17.3, inner - 0.012, f"C(3) = {inner:.3f}, exact")
ax.text(29.6, outer + 0.004, f"C(2) = {outer:.3f}, exact", ha="right")
ax.text(moved + 0.3, 0.887, "90%, if the line is right")
ax.set_xticks([17, moved, 30], ["17", f"{moved:.2f}", "30"])
ax.set(
    xlabel="upper end, with the lower end at 3",
    ylabel="confidence",
    ylim=(0.835, 0.98),
)
figure(
    fig,
    "The confidence is known only at the sample values. Young and Mathew join two neighbouring confidences with a straight line, and stop where it meets the level asked for.",
    name="interpolating",
)

# %% [markdown]
# It remains to say how the spare gaps are divided between the ends, and which end moves. The code
# behind the paper leaves this to the package `tolerance` of the language R, so we follow that package,
# even though it makes one surprising choice in step 4.
#
# ```{prf:algorithm} The Young-Mathew interval
# :label: young-mathew-algorithm
#
# **Given** $n$ sorted values, $c$ and $1 - \alpha$, with $C(2) > 1 - \alpha$.
#
# 1. Find the largest $g$ with $C(g) > 1 - \alpha$, and $\lambda$ from {eq}`young-mathew-fraction`.
# 2. Divide $g$ between the ends as evenly as possible. If $g$ is even there is one pair,
#    $r = s = g/2$. If it is odd there are two, since the extra gap may go to either end.
# 3. Each pair gives a window $[Y_{(r)}, Y_{(n+1-s)}]$. Make two candidates from it, by moving either
#    its lower end or its upper end the fraction $\lambda$ of the way to the next value inside.
# 4. If there are two candidates, return the shorter. If there are four, R returns the **widest**.
# ```
#
# Step 4 handicaps the method whenever $g$ is odd, as it happens to be in all six cells where TCSP
# can drop values. We will follow the paper at first, and later give the method a fairer chance by
# taking the shortest of the four.


# %%
def young_mathew(y, c, confidence):
    y, n = np.sort(y), len(y)
    C = stats.binom.cdf(n - np.arange(n + 2), n, c)
    g = np.flatnonzero(confidence < C)[-1]
    part, candidates = (C[g] - confidence) / (C[g] - C[g + 1]), []
    for r in {g // 2, g - g // 2}:
        low, high = r - 1, n - (g - r)  # Python counts from 0
        candidates.append((y[low] + part * (y[low + 1] - y[low]), y[high]))
        candidates.append((y[low], y[high] - part * (y[high] - y[high - 1])))
    return (min if g % 2 == 0 else max)(candidates, key=np.ptp)


print(
    "eight values: {:.2f} to {:.2f}".format(
        *young_mathew([3, 8, 9, 10, 12, 14, 17, 30], 0.5, 0.9)
    )
)
food = datasets.engel()["food"].to_numpy()
result = mtilib.tolerance_interval(food, content=0.9, method="young-mathew")
print("Engel, ours: {:.2f} to {:.2f}".format(*young_mathew(food, 0.9, 0.95)))
print(f"    library: {result.lower:.2f} to {result.upper:.2f}")

# %% tags=["hide-input"]
say(f"""
The first line repeats the answer that we found by hand, and the other two show that we agree with the library on Engel's households. At 90/95, Young-Mathew offers the office a range {result.width:.0f} francs wide, compared with {mtilib.tolerance_interval(food, content=0.9).width:.0f} for TCSP.
""")
check(
    "our Young-Mathew interval is the library's",
    {
        "gap": [
            np.subtract(young_mathew(y, 0.9, 0.95), (r.lower, r.upper))
            for y in (checking.gamma(2, size=size) for size in range(50, 400, 7))
            for r in [
                mtilib.tolerance_interval(y, content=0.9, method="young-mathew")
            ]
        ]
    },
    1e-10,
    "rounding, at fifty sample sizes",
)

# %% [markdown]
# ### MTI-ECM
#
# Can the mean-tilted intervals (MTI) that we learnt to fit by ECM be turned into tolerance intervals?
# Recall that such an interval is placed by its tilt, the mean inside it less the overall mean.
# Two things are in the way. We do not know which tilt gives the shortest interval, and a fit comes with
# no assurance that it holds enough of the population. The paper's own rival, MTI-ECM, deals with the
# first by trying many fits, and with the second by putting each through the
# {term}`DP check <DP check>`. It then reports the shortest fit that passes.
#
# Each fit needs a fitted content and a tilt, and we cannot try them all, so we search a small grid
# around a good first guess. TCSP supplies that guess. It keeps the share $k/n$ of the sample, which is
# a little more than $c$, so we try fitted contents $q$ near $k/n$. For each of them, we try tilts near
# that of the sample's shortest window, which is the mean of the values in the window less the mean of
# them all. We call this the **central tilt**.
#
# There is one small difficulty, which is that a window of content $q$ should hold $nq$ values, and $nq$
# need not be a whole number. So we interpolate. Let $S_j$ be the sum of the values in the shortest
# window of $j$ values, and take $j = \lfloor nq \rfloor$. With $\bar y$ for the sample's mean, the
# central tilt is then
#
# $$
# \delta_q = \frac{S_j + (nq - j)(S_{j+1} - S_j)}{nq} - \bar y .
# $$ (central-tilt)
#
# If $nq = 92.5$, for instance, we go halfway between the sums for 92 and for 93 values, and divide by
# 92.5 to get the window's mean.
#
# ```{prf:algorithm} MTI-ECM, by the authors' rule
# :label: mti-ecm-algorithm
#
# **Given** $n$ values, a content $c$, TCSP's count $k$, and a threshold.
#
# 1. **Choose the contents.** Take a grid of fitted contents $q$ around $k/n$, all between $c$ and 1.
# 2. **Choose the tilts.** For each $q$, take a grid of tilts $\delta$ around the central tilt
#    {eq}`central-tilt`, and also the tilt 0. Skip any that lie outside the sample's tilt range.
# 3. **Fit** each pair *at content $q$* by {prf:ref}`ecm-algorithm`. Start from the shortest window of
#    $\lceil nq \rceil$ values, with both ends moved by $\delta - \delta_q$.
# 4. **Check** each fit *at content $c$* by {eq}`dp-posterior`, with $\kappa = 1$ and the base measure
#    $H$ of [chapter 10](other_routes.ipynb).
# 5. **Return** the shortest fit whose posterior probability reaches the threshold. If there is none,
#    there is no interval.
#
# The [Notes](#the-constants-of-mti-ecm) give the two grids and the remaining constants.
# ```
#
# Why start there in step 3? The shortest window has the tilt $\delta_q$, and we want the tilt $\delta$, so
# the mean inside must move by $\delta - \delta_q$. Sliding the whole window that far is a rough way to move
# it, which ECM then refines. At the central tilt we do not slide at all, and so we start on sample
# values, where [ECM can stall](ecm.ipynb). That does no harm here, because a fit that stalls there is the shortest window, which is what we are looking for.
#
# What should the threshold be? We saw in the last chapter that a threshold of 0.95 gives much less than
# 95% confidence, so it has to be raised. The authors choose it by a separate simulation from these same
# eight laws, which they call the *calibration run*. Their *policy* asks two things of a threshold. It
# should be high enough that, on each law, a lower confidence bound for the attainment reaches 95%. And
# it must not be so high that the intervals become very wide, a condition that we
# [come back to below](#the-width-stability-restriction). They settled on 0.995 in every cell but one,
# and used 0.996 at $n = 1000$, $c = 0.99$. Keep in mind that such tuning is evidence about these eight
# laws, and gives no guarantee for any other.
#
# In the code, `fitted_contents` is step 1, `candidate_fits` is steps 2 and 3, and `mti_ecm` checks the
# fits and picks the winner.

# %%
STEPS = [-400, -200, -100, -50, -25, -10, 0, 10, 25, 50, 100]  # ten-thousandths
NEAR_ONE = [9950, 9960, 9965, 9970, 9972.5, 9975, 9980]
NEAR_ONE += [9985, 9990, 9992.5, 9995, 9997.5, 9999]


def fitted_contents(n, c, k):
    anchor = k / n if k < n else c + max(0.0002, 1 / n)
    extra = np.divide(NEAR_ONE, 10_000) if k == n or anchor >= 0.99 else []
    q = np.append(anchor + np.divide(STEPS, 10_000), extra).round(12)
    return np.unique(q[(c + 0.0001 < q) & (q < 1)].clip(max=0.9999))


def shortest_run(y, j):
    first = np.argmin(y[j - 1 :] - y[: len(y) - j + 1])
    return y[first : first + j]


def candidate_fits(y, c):
    y, n, s = np.sort(y), len(y), np.std(y, ddof=1)
    for q in fitted_contents(n, c, mtilib.retained_count(n, c, 0.95)):
        j = int(n * q)
        sums = [shortest_run(y, size).sum() for size in (j, j + 1)]
        central = np.interp(n * q, [j, j + 1], sums) / (n * q) - y.mean()
        start = shortest_run(y, int(np.ceil(round(n * q, 9))))[[0, -1]]
        lowest, highest = sample_tilt_range(y, content=q)
        for tilt in [*(central + s * 0.15 * np.arange(-3, 4)), 0]:
            if lowest - 1e-9 * s <= tilt <= highest + 1e-9 * s:
                options = {"start": start + tilt - central, "max_iterations": 100}
                fit = mtilib.fit_mti(
                    y, q, np.clip(tilt, lowest, highest), "ecm", **options
                )
                roots = np.array([fit.lower, fit.upper])
                nearest = y[np.abs(y - roots[:, None]).argmin(axis=1)]
                yield np.where(abs(nearest - roots) <= 1e-6 * s, nearest, roots)


def mti_ecm(y, c, threshold):
    passed = [
        f
        for f in candidate_fits(y, c)
        if dp_content_probability(y, *f, content=c) >= threshold
    ]
    return min(passed, key=np.ptp, default=None)


print("ours:    {:.2f} to {:.2f}".format(*mti_ecm(food, 0.9, 0.995)))
result = mtilib.tolerance_interval(
    food, content=0.9, method="mti-ecm", rule="authors", threshold=0.995
)
print(f"library: {result.lower:.2f} to {result.upper:.2f}")

# %% tags=["hide-input"]
tcsp = mtilib.tolerance_interval(food, content=0.9)
fits = np.array(list(candidate_fits(food, 0.9)))
doubt = np.array([1 - dp_content_probability(food, *f, content=0.9) for f in fits])
guard(
    (result.lower, result.upper) == (tcsp.lower, tcsp.upper),
    "MTI-ECM returns TCSP's window for Engel's data",
)
say(f"""
A sample of {len(food)} households is not in any of the nine cells, so we had to name a threshold ourselves, and took 0.995. After {len(fits)} fits, MTI-ECM arrives at exactly the window that TCSP chose.
Is that a coincidence? To find out, let us look at all the fits together.
""")
held = np.sum((fits[:, :1] <= food) & (food <= fits[:, 1:]), axis=1)
passes = doubt <= 0.005
guard(held[passes].min() > held[~passes].max(), "the check sorts the fits by count")
fig, ax = plt.subplots(figsize=(7.5, 3))
ax.scatter(
    np.ptp(fits, axis=1)[~passes],
    held[~passes],
    color="0.6",
    marker="x",
    label="fails the check",
)
ax.scatter(
    np.ptp(fits, axis=1)[passes],
    held[passes],
    color=COLOURS["mti-ecm"],
    marker=MARKERS["mti-ecm"],
    s=25,
    label="passes",
)
ax.axhline(
    tcsp.retained,
    color=COLOURS["tcsp"],
    ls="--",
    lw=0.8,
    label=f"TCSP's count, {tcsp.retained}",
)
ax.annotate(
    "the answer",
    (result.width, result.retained),
    (14, -26),
    textcoords="offset points",
    arrowprops={"arrowstyle": "->"},
)
ax.yaxis.get_major_locator().set_params(integer=True)
ax.set(xlabel="width (francs)", ylabel="values that the fit holds")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    "Each marker is a fit to Engel's data, and some of them coincide. The fits that pass are exactly those that hold enough values, and the answer is the narrowest of these.",
    name="candidate-fits",
)
errors = {}
for size, c in [(50, 0.9), (100, 0.9), (500, 0.95)]:
    for law in study_laws().values():
        y = law.rvs(size, random_state=checking)
        theirs = mtilib.tolerance_interval(
            y, content=c, method="mti-ecm", rule="authors"
        )
        errors.setdefault(f"n = {size}", []).append(
            (mti_ecm(y, c, 0.995) - [theirs.lower, theirs.upper]) / y.std()
        )
check(
    "our MTI-ECM interval is the library's",
    errors,
    1e-3,
    "in standard deviations; an unfinished fit magnifies rounding error",
)

# %% [markdown]
# {numref}`candidate-fits` shows that it is no coincidence. With so weak a prior, the DP check depends
# on little except the number of values that a fit holds, so in effect it demands a certain count. And
# no interval can hold that many values in less room than the shortest window does. At the threshold
# 0.995 the count demanded is TCSP's, or within one of it, which makes MTI-ECM very nearly a search for
# TCSP's window by other means. The count is not quite fixed, because a wider fit has a larger $H(I)$,
# and so gets credit for a larger part of the prior's one imaginary value. If a fit is wide enough, that
# can let it pass with one value fewer than TCSP keeps. MTI-ECM is then shorter, but TCSP's guarantee
# no longer covers it. {numref}`validation-4` shows what happens if we always keep one value fewer.
#
# ## One case, as a plain loop
#
# Now that we have the contestants, how do we race them? Since we know the true distribution function
# $F$, we can compute the content of any interval exactly, and so the study is just a loop that draws a
# sample, applies the methods, and notes which of them succeeded. Each pass through the loop is called a
# *replication*.
#
# ```{prf:algorithm} One case of the study
# :label: study-algorithm
#
# **Given** a law $F$, a cell $(n, c)$, some methods, and a number of replications $B$.
#
# 1. Draw $n$ values from $F$, and give *the same* sample to every method.
# 2. For each interval $[L, U]$, record its width, and whether $F(U) - F(L) \ge c$. A sample that gets
#    no interval counts as a failure.
# 3. Repeat $B$ times. Report each method's attainment $p$, which is its share of successes, with the
#    standard error $\sqrt{p(1 - p)/B}$. Report also the mean, median and middle 95% of its widths.
# ```
#
# Giving all the methods the same samples is called **pairing**. A sample that happens to be widely
# spread then makes every method's interval wide, so that much of the luck cancels when we compare
# them. Here is the loop for the exponential law, with $n = 500$ and $c = 0.9$.


# %%
def tcsp_window(y, c, confidence):
    k = mtilib.retained_count(len(y), c, confidence)
    return shortest_run(np.sort(y), k)[[0, -1]]


contestants = {
    "tcsp": tcsp_window,
    "young-mathew": young_mathew,
    "min-max": lambda y, c, confidence: (y.min(), y.max()),
}
law, rng = study_laws()["exponential"], np.random.default_rng(seed)
ends = {name: [] for name in contestants}
for _ in range(replications):
    y = law.rvs(500, random_state=rng)
    for name, method in contestants.items():
        ends[name].append(method(y, 0.9, 0.95))

for name, found in ends.items():
    p = np.mean(np.diff(law.cdf(found)) >= 0.9)
    error, width = np.sqrt(p * (1 - p) / replications), np.diff(found).mean()
    print(f"{name:>12}: attainment {p:.3f} ± {error:.3f}, mean width {width:.2f}")

# %% tags=["hide-input"]
means = {name: np.diff(found).mean() for name, found in ends.items()}
say(f"""
On this skewed law, TCSP's mean width is {share(means["tcsp"] / means["young-mathew"], 0)} of Young-Mathew's, and only {share(means["tcsp"] / means["min-max"], 0)} of the range's.
When you read the attainments, keep an eye on the standard errors that follow the ± signs. With {replications:,} replications, a method whose true attainment is exactly 95% will be measured at anything from {95 - 200 * np.sqrt(0.95 * 0.05 / replications):.1f}% to {95 + 200 * np.sqrt(0.95 * 0.05 / replications):.1f}%, in about nineteen runs out of twenty.
""")

# %% [markdown]
# ## The whole study
#
# Does the same thing happen in the other cases? The library's {func}`~mtilib.study.run_study` runs our
# loop for all 72. To the paper's four methods we add three of our own choosing: Wilks's trimmed
# interval, Young-Mathew with the *shortest* of its four candidates, and [`sharp`](sharp.ipynb), which
# we will build in chapter 14.
#
# For MTI-ECM we follow the authors in two more details. Their base measure $H$ is the Normal law with
# mean 0 and standard deviation 4, which suits these standardised laws. And in the cell $n = 1000$,
# $c = 0.9$, they centre the grid of contents on a count of 925, which they found by simulation, whereas
# our TCSP keeps the exact count of 924.

# %%
theirs = {"rule": "authors", "base": stats.norm(0, 4)}
methods = {
    "tcsp": "tcsp",
    "mti-ecm": Method("mti-ecm", **theirs),
    "young-mathew": "young-mathew",
    "min-max": "min-max",
    "wilks": "wilks",
    "young-mathew, shortest": Method("young-mathew", candidate="shortest"),
    "sharp": "sharp",
}
design = {"replications": replications, "seed": seed, "progress": False}
study = run_study(methods=methods, **design)
case = study.summary.query("law == 'exponential' and n == 500 and content == 0.9")
print(case.set_index("method")[["attainment", "width_mean"]].round(3))

# %% tags=["hide-input"]
say("""
We have printed only the case that we ran with our own loop. The library drew different samples, so its results agree with ours only up to Monte Carlo error.
""")
papers = ["tcsp", "mti-ecm", "young-mathew", "min-max"]
summary, runs = study.summary, study.replications
four = summary[summary["method"].isin(papers)]
widths = runs.pivot(index=[*keys, "replication"], columns="method", values="width")
check(
    "our loop and the library's study give the same mean widths",
    {
        name: stats.ttest_ind(
            np.diff(found).ravel(), widths.loc[("exponential", 500, 0.9), name]
        ).statistic
        for name, found in ends.items()
    },
    4,
    "in standard errors",
)

# %% [markdown]
# ### Attainment
#
# Does each method deliver the 95% that it promises? For every cell, the table gives the lowest and the
# highest attainment among the eight laws, and {numref}`figure-4` draws the same numbers.

# %% tags=["hide-input"]
spans = (
    100
    * four.groupby(["n", "content", "method"], sort=False)["attainment"].agg(
        ["min", "max"]
    )
).round(2)
ranges = spans.apply(
    lambda r: "–".join(share(x / 100)[:-1] for x in r), axis=1
).unstack("method")[papers]
error = np.sqrt(0.95 * 0.05 / replications)
table(
    ranges,
    f"Attainment (%): lowest and highest of the eight laws. The column min-max is the paper's Wilks. Near 95%, each rate has a Monte Carlo standard error of {100 * error:.1f} points.",
    ".2f",
    paper="Table 3",
)


def with_both_names(fig):
    for text in fig.legends[0].get_texts():
        text.set_text(
            text.get_text().replace("min-max", "min-max (the paper's Wilks)")
        )
    return fig


fig = with_both_names(attainment_figure(four))
fig.axes[0].set(ylim=(0.85, 1.004), yticks=[0.85, 0.9, 0.95, 1])
figure(
    fig,
    "Bars span the eight laws, and markers show their mean. The axis runs from 85% to 100%, as in the paper. Young-Mathew stays nearest to the dashed 95% line, while the sample range gives far more confidence than was asked for when n is large.",
    paper="Figure 4",
)
average = four.groupby("method")["attainment"].mean()
guard(
    abs(average["young-mathew"] - 0.95) < 0.015 < average["tcsp"] - 0.95,
    "Young-Mathew is near 95%, and TCSP above it",
)
say(f"""
Averaged over the 72 cases, Young-Mathew attains {share(average["young-mathew"])}, TCSP {share(average["tcsp"])} and MTI-ECM {share(average["mti-ecm"])}. TCSP overshoots for two reasons. Its count has to be a whole number, and it has to be large enough for the uniform law,
which is the worst case whenever there is a choice of windows. Do not be alarmed if one of TCSP's rates is a little under 95%. When we measure many rates that are truly near 96%, Monte Carlo error can easily put one of them below the line.
MTI-ECM could in principle fail to return an interval, but it found one in {"every one" if widths["mti-ecm"].notna().all() else format(widths["mti-ecm"].notna().sum(), ",")} of its {len(widths):,} samples.
""")
guaranteed = summary[summary["method"].isin(["tcsp", "sharp", "wilks", "min-max"])]
tails = stats.binom.cdf(
    (guaranteed["attainment"] * replications).round(), replications, 0.95
)
check(
    "no method with a guarantee falls short of 95% by more than noise",
    {"shortfall": stats.norm.isf(tails).clip(0)},
    4,
    "an exact binomial tail, as a z-value",
    paper="Section 7",
)

# %% [markdown]
# ### Width
#
# Which method gives the shortest interval? Attainment alone cannot pick a winner, because any method can
# raise its attainment by making its intervals wider. So among the methods that keep the promise, we
# prefer the narrowest. Before looking at all nine cells, let us learn to read one of them, in
# {numref}`one-cell`.

# %% tags=["hide-input"]
cell = (
    four.query("n == 1000 and content == 0.95")
    .pivot(index="law", columns="method", values="width_mean")
    .loc[list(study_laws())]
)
fig, ax = plt.subplots(figsize=(7.5, 3.5))
for offset, name in ((-0.2, "tcsp"), (0, "mti-ecm"), (0.2, "young-mathew")):
    ax.plot(
        cell[name],
        np.arange(8) + offset,
        ls="",
        marker=MARKERS[name],
        color=COLOURS[name],
        label=name,
    )
saving = 1 - cell["tcsp"] / cell["young-mathew"]
for row, (name, part) in enumerate(saving.items()):
    ax.axhspan(
        row - 0.5, row + 0.5, color="0.95" if row % 2 else "white", lw=0, zorder=0
    )
    ax.text(
        0.98,
        row,
        f"{abs(part):.0%} {'shorter' if part > 0 else 'longer'}",
        transform=ax.get_yaxis_transform(),
        ha="right",
        va="center",
        weight="bold" if name not in symmetric else None,
    )
ax.set_yticks(range(8), cell.index)
ax.set(
    xlabel="mean width, in standard deviations",
    ylim=(7.5, -0.5),
    xlim=(cell["tcsp"].min() - 0.2, cell["young-mathew"].max() + 1.3),
)
fig.legend(loc="outside upper center", ncols=3)
guard(
    (saving.drop(symmetric) > 0).all() and (saving[symmetric] < 0).all(),
    "TCSP wins on the skewed laws, and loses on the symmetric ones",
)
figure(
    fig,
    "Mean widths at n = 1000 and content 0.95. The labels compare TCSP with R's Young-Mathew. TCSP is shorter on the six skewed laws, and longer on the two symmetric ones. MTI-ECM lies beside TCSP.",
    name="one-cell",
)
say(f"""
On the skewed laws TCSP is between {share(saving.drop(symmetric).min(), 0)} and {share(saving.drop(symmetric).max(), 0)} shorter than Young-Mathew. On the symmetric laws the central window is already the shortest, so TCSP pays for a freedom that it cannot use.
We have left the sample range out of the figure, because it is {(cell["min-max"] / cell["tcsp"]).min():.1f} to {(cell["min-max"] / cell["tcsp"]).max():.1f} times as wide as TCSP and would not fit on the scale.
""")

# %% [markdown]
# {numref}`figure-5` is the paper's view of all nine cells. Each panel is like the figure that you have
# just read, except that a bar shows how the width varies from sample to sample, and the scale is
# logarithmic so that the range fits in. Look first at the three cells $(50, 0.90)$, $(100, 0.95)$ and
# $(500, 0.99)$. In these TCSP must keep every value, so it *is* the range, and the methods hardly
# differ. They part company only when the sample is large enough for them to drop some values.

# %% tags=["hide-input"]
figure(
    with_both_names(width_figure(four, crosses=True)),
    "Bars span the middle 95% of widths, and crosses mark the mean. Each panel has its own scale, and within each law the bars are in the order of the legend. Where n is large for the content, TCSP and MTI-ECM are shortest on the skewed laws.",
    paper="Figure 5",
    narrow=with_both_names(width_figure(four, narrow=True, crosses=True)),
)
for title, rows in summary.groupby("law", sort=False):
    shown = rows.drop(columns=["law", "replications"]).reset_index(drop=True)
    shown.columns = [
        "n",
        "content",
        "method",
        "attainment",
        "s.e.",
        "mean width",
        "median",
        "2.5%",
        "97.5%",
    ]
    table(shown, f"All results for {title}", ".3f", fold=True)

# %% [markdown]
# ### The width-stability restriction
#
# What stops the authors from making MTI-ECM safe simply by choosing a very high threshold? The paper says
# that the method applies a "width-stability restriction" against TCSP, without saying what that is, but
# we can see the danger that it guards against. If the threshold of the DP check is very high, then no
# interval between sample values can pass, even if it holds them all. The only way left to raise the
# posterior probability is to raise $H(I)$, and so the fits that pass are those with a root (an end) that
# has run far away from the data. (The authors' code produces these because it also fits tilts outside the
# sample's tilt range, which our step 2 skips.) Such fits hold the content almost always, and so look excellent in a table
# of attainments, but they are useless.
#
# The authors' code therefore rejects a threshold if, on any law in the calibration run, MTI-ECM's median width is
# more than twice TCSP's, or its 97.5% quantile of width is more than twice TCSP's. (It also limits how far
# MTI-ECM's own widths may exceed their median.) So the restriction is a test that a *threshold* passes once. It is
# not applied to each sample, which is why {prf:ref}`mti-ecm-algorithm` has no step for it. Does our run meet it?


# %% tags=["hide-input"]
def largest_ratios(widths):
    """MTI-ECM's median and 97.5% width over TCSP's, each in its worst case."""
    by_quantile = widths[["mti-ecm", "tcsp"]].groupby(keys).quantile([0.5, 0.975])
    return (by_quantile["mti-ecm"] / by_quantile["tcsp"]).unstack().max().tolist()


stability = largest_ratios(widths)
guard(max(stability) < 2, "our run meets the restriction")
say(f"""
It does, with room to spare. Over all 72 cases, MTI-ECM's median width is at most {stability[0]:.2f} times TCSP's, and its 97.5% quantile is at most {stability[1]:.2f} times TCSP's, whereas the restriction would allow a factor of 2.
""")

# %% [markdown]
# ### Is our MTI-ECM really theirs?
#
# *You can skip this section on a first reading.*
#
# We built MTI-ECM from a description, so how do we know that it behaves like the authors' own program?
# [The audit](audit.ipynb#is-our-mti-ecm-theirs) compares it with their final results in all 72 cases.
# Here we make a smaller comparison, with the mean widths from their calibration run, which are pooled
# over the eight laws. Both sets of widths come from simulations, so we divide each difference by its
# standard error to get a *z-value*.

# %% tags=["hide-input"]
published = [4.6253, 3.6133, 5.5149, 2.7917, 3.7345, 7.9487, 2.6667, 3.5414, 6.5523]
by_law = (
    widths["mti-ecm"].groupby(keys).agg(["mean", "var"]).groupby(["n", "content"])
)
pooled = pd.DataFrame({"ours": by_law["mean"].mean(), "the authors'": published})
pooled["gap"] = pooled["ours"] / published - 1
pooled["z-value"] = (pooled["ours"] - published) / (
    np.sqrt(by_law["var"].sum() * (1 / replications + 1 / 1000)) / 8
)
table(
    pooled,
    "MTI-ECM's pooled mean widths. The standard errors allow for the noise of both runs.",
    {
        "content": ".2f",
        "ours": ".4f",
        "the authors'": ".4f",
        "gap": "+.2%",
        "z-value": "+.1f",
    },
    name="pooled-widths",
)
z_values = pooled["z-value"]
say(f"""
The widths agree to within {share(pooled["gap"].abs().max())}. The largest z-value is {z_values.abs().max():.1f} in size, and for comparison, Monte Carlo error alone would keep all nine under {stats.norm.isf(0.025 / 9):.1f} in 95% of runs.
We can also judge the nine together, since the sum of their squares should follow a chi-squared law with nine degrees of freedom. That sum is {np.sum(z_values**2):.0f}, which chance would exceed in {share(stats.chi2.sf(np.sum(z_values**2), 9), 0)} of runs. {"That is some evidence of a real difference between the two runs, although a small one, and the audit lists it as a loose end." if stats.chi2.sf(np.sum(z_values**2), 9) < 0.05 else "So this test finds no difference either."}
""")
check(
    "MTI-ECM has the authors' pooled mean widths",
    {"gap": pooled["z-value"]},
    4,
    "in standard errors",
)

# %% [markdown]
# ## Is MTI-ECM shorter than TCSP in 38 of 72 cases?
#
# The paper reports that MTI-ECM's median width is below TCSP's in 38 of the 72 cases. That sounds like a
# method that wins half the time and loses half the time, which is puzzling if, as we argued above, the
# two usually return the same window. But a comparison has a third outcome, a tie, so let us count all
# three. Recall that at $n = 1000$ and $c = 0.9$ the authors use the count 925, where the exact count is
# 924. So we make the paired comparison twice, once with their count for both methods, and once with the
# exact one. The last row of the table shows what happens without pairing.


# %% tags=["hide-input"]
def keep_925(y):
    return shortest_run(np.sort(y), 925)[[0, -1]]


# Samples depend only on the seed, the law and the cell, so these are paired with the main run's.
other_count = run_study(
    cells=[(1000, 0.9)],
    methods={"tcsp": keep_925, "mti-ecm": Method("mti-ecm", count=924, **theirs)},
    workers=1,
    **design,
)
other = other_count.replications.pivot(
    index=[*keys, "replication"], columns="method", values="width"
)
with_925, with_924 = widths[papers].copy(), widths[papers].copy()
with_925.loc[other.index, "tcsp"], with_924.loc[other.index, "mti-ecm"] = (
    other["tcsp"],
    other["mti-ecm"],
)
fresh = run_study(
    methods=["tcsp"],
    cells=[c for c in PAPER_CELLS if c != (1000, 0.9)],
    **design | {"seed": seed + 3},
).summary
fresh = pd.concat(
    [
        fresh,
        run_study(
            cells=[(1000, 0.9)],
            methods={"tcsp": keep_925},
            workers=1,
            **design | {"seed": seed + 3},
        ).summary,
    ]
)
apart = (
    with_925.groupby(keys)
    .median()
    .assign(tcsp=fresh.set_index(keys)["width_median"])
)


def outcomes(medians):
    ratio = medians["mti-ecm"] / medians["tcsp"]
    counts = {
        "shorter": (ratio < 1).sum(),
        "equal": (ratio == 1).sum(),
        "longer": (ratio > 1).sum(),
    }
    return counts | {
        "geometric mean ratio": np.exp(np.log(ratio).mean()),
        "least ratio": ratio.min(),
        "greatest": ratio.max(),
    }


compared = {
    "paired, their counts": with_925.groupby(keys).median(),
    "paired, exact counts": with_924.groupby(keys).median(),
    "separate samples, their counts": apart,
}
tally = pd.DataFrame([outcomes(m) for m in compared.values()], index=list(compared))
table(
    tally,
    "MTI-ECM's median width against TCSP's, in the 72 cases. In the last row TCSP was given fresh samples.",
    ".3f",
)
paired = tally.iloc[0]
say(f"""
The first row shows that, on the same samples, the two medians are *equal* in {paired["equal"]:.0f} cases, because the two methods mostly return the same window.
Indeed their widths are identical in {share(np.mean(with_925["mti-ecm"] == with_925["tcsp"]), 0)} of all samples, if we include the three cells where TCSP is the range. MTI-ECM is shorter in {paired["shorter"]:.0f} cases, and then by {share(1 - paired["least ratio"], 0)} at most.
What would matter to the office is the typical saving, and over all 72 cases that is only {share(1 - paired["geometric mean ratio"])}. (We average ratios by their geometric mean, so that a halving and a doubling cancel.)

In the second row the wins fall to {tally.iloc[1]["shorter"]:.0f}. The others arose only because the count 925 made TCSP keep one value more than it needs. Against the exact count MTI-ECM can even lose, because a very narrow window has so small an $H(I)$ that the check demands 925 values.
""")

# %% [markdown]
# Now look at the last row, where each method has samples of its own. Two medians from different samples
# are never exactly equal, so every tie is now decided as if by the toss of a coin, and about half of
# the ties are added to the real wins.
#
# How much would such a count vary if the study were run again? Running it hundreds of times would be
# slow, so we imitate the reruns by resampling. In each case we draw 1,000 of our replications with
# replacement, as many as the paper used, and count the wins again. We do that once with the same draws
# for both methods, and once with separate draws ({numref}`thirty-eight`).

# %% tags=["hide-input"]
by_case = with_925.to_numpy().reshape(72, replications, 4).transpose(2, 0, 1)
skewed = ~apart.index.get_level_values("law").isin(symmetric)
may_drop = np.array(
    [mtilib.retained_count(n, c, 0.95) < n for _, n, c in apart.index]
)


def medians_of_a_rerun():
    drawn = checking.integers(replications, size=(1, 72, 1000))
    return np.median(np.take_along_axis(by_case, drawn, axis=2), axis=2)


def claims(medians):
    tcsp, ecm, young, whole = medians
    return {
        "mti-ecm < tcsp": int(np.sum(ecm < tcsp)),
        "tcsp < young-mathew": int(np.sum((tcsp < young)[skewed])),
        "mti-ecm < young-mathew": int(np.sum((ecm < young)[skewed])),
        "young-mathew / tcsp": float(np.exp(np.log(young / tcsp)[~skewed].mean())),
        "min-max / tcsp": float(np.exp(np.log(whole / tcsp)[may_drop].mean())),
    }


reruns = np.array([medians_of_a_rerun() for _ in range(500)])
together = pd.DataFrame(map(claims, reruns))
spreads = {
    "the same samples": together["mti-ecm < tcsp"],
    "separate samples": np.sum(
        reruns[:, 1] < np.roll(reruns[:, 0], 1, axis=0), axis=1
    ),
}
fig, ax = plt.subplots(figsize=(7.5, 2.8))
for (name, counts), style in zip(
    spreads.items(), ({"color": COLOURS["mti-ecm"]}, {"color": "0.7"}), strict=True
):
    ax.hist(counts, np.arange(73) - 0.5, label=name, **style)
ax.axvline(38, color="black", ls="--", label="the paper's 38")
ax.set(
    xlabel="cases won by MTI-ECM on median width",
    ylabel="reruns",
    xlim=(5, 62),
)
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    f"The same two methods, counted in two ways, over {len(reruns)} imitated reruns. Separate samples turn ties into wins.",
    name="thirty-eight",
)
(same_low, same_high), (low, high) = (
    np.quantile(c, [0.025, 0.975], method="nearest") for c in spreads.values()
)
say(f"""
**What we measured.** With the same samples, the middle 95% of the reruns give between {same_low} and {same_high} wins, and {np.sum(spreads["the same samples"] >= 38) or "none"} of the {len(reruns)} reruns reached 38.
With separate samples the middle 95% give between {low} and {high}, and {share(np.mean(spreads["separate samples"] <= 38), 0)} of the reruns give 38 or fewer.
""")

# %% [markdown]
# **Which did the authors do?** Their published tables settle the question, for they show that the paper's
# MTI-ECM and its TCSP were run on different samples.
# ([The audit](audit.ipynb#the-one-difference-38-of-72) explains how one can tell.) The paper calls its
# replications paired, but it also speaks of MTI-ECM's "independent validation run", and its supplement
# says that the comparison joins two runs. So 38 is a correct count of what they computed, and is about
# what separate samples give. It is not evidence that MTI-ECM is often the shorter, because most of those
# wins are ties that were broken by chance.
#
# ## Against fairer rivals
#
# Would TCSP still win against stronger rivals? The sample range is an easy opponent, since it
# never drops a value. Wilks's own method trims the same number of values from each end, as many as the
# confidence allows. (That still wastes one spare gap when $g$ is odd, as it is in all six cells where
# TCSP can drop values.) Young-Mathew
# has been handicapped too, by step 4 of {prf:ref}`young-mathew-algorithm`. So in {numref}`rivals` we set
# TCSP against the stronger forms of both. The table below it summarises the ratios of widths by their
# geometric mean.

# %% tags=["hide-input"]
medians = widths.groupby(keys).median()
rivals = ["wilks", "young-mathew", "young-mathew, shortest"]
ratios = medians[rivals].rdiv(medians["tcsp"], axis=0)
dropped = np.array(
    [n - mtilib.retained_count(n, c, 0.95) for _, n, c in ratios.index]
)
fig, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7.5, 3.5))
for ax, part, title in zip(
    axes, (~skewed, skewed), ("symmetric laws", "skewed laws"), strict=True
):
    for offset, rival in zip((-0.22, 0, 0.22), rivals, strict=True):
        name, values = rival.split(",")[0], ratios.loc[part, rival]
        places = [PAPER_CELLS.index(each[1:]) + offset for each in values.index]
        ax.plot(
            values,
            places,
            ls="",
            ms=4.5,
            marker=MARKERS[name],
            color=COLOURS[name],
            mfc="white" if "," in rival else None,
            label=rival,
        )
    for row, (n, c) in enumerate(PAPER_CELLS):
        if mtilib.retained_count(n, c, 0.95) == n:
            ax.axhspan(row - 0.5, row + 0.5, color="0.93", lw=0, zorder=0)
    ax.axvline(1, color="black", ls="--", lw=0.8)
    ax.set(title=title, xlabel="TCSP's median width / rival's")
axes[0].set_yticks(range(9), [f"n = {n}, c = {c:.2f}" for n, c in PAPER_CELLS])
axes[0].invert_yaxis()
fig.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
figure(
    fig,
    "Each marker is one law. TCSP is the shorter where the ratio is below 1, and in the grey rows it must keep every value. It wins on skewed laws when it may drop many values. When it may drop only two, Young-Mathew's shortest form can beat it.",
    name="rivals",
)
kind = np.where(
    dropped == 0,
    "all values kept (k = n)",
    np.where(skewed, "skewed, k < n", "symmetric, k < n"),
)
typical = np.exp(np.log(ratios).groupby(kind).mean())
table(
    typical,
    "TCSP's median width over each rival's, as a geometric mean over laws and cells.",
    ".3f",
)
lead, lowest = (
    1 - typical.loc["skewed, k < n"],
    summary.groupby("method")["attainment"].min(),
)
two_dropped = ratios.loc[skewed & (dropped == 2), "young-mathew, shortest"]
guard(
    (lead > 0).all() and typical.loc["symmetric, k < n", "young-mathew"] > 1,
    "TCSP leads on skewed laws, and trails on symmetric ones",
)
keep(lead=share(lead["wilks"], 0))
say(f"""
The advantage survives. On the skewed laws, in the cells where it may drop values, TCSP is {lead["wilks"]:.0%} shorter than Wilks's trimmed interval. It is
{lead["young-mathew"]:.0%} shorter than Young-Mathew as R computes it, and {lead["young-mathew, shortest"]:.0%} shorter than the shortest form of that method. Remember too that the shortest form has no guarantee. Its lowest
attainment in our study is {share(lowest["young-mathew, shortest"])}.

There are, however, three situations in which TCSP loses. On the symmetric laws it is {typical.loc["symmetric, k < n", "young-mathew"] - 1:.0%} wider than R's Young-Mathew, and {typical.loc["symmetric, k < n", "young-mathew, shortest"] - 1:.0%} wider than the shortest form. When $k = n$ it is simply the
sample range, which interpolation always improves on. And in the cells (100, 0.90) and (1000, 0.99), where it may drop only two values, the shortest form
beats it in {"all" if (two_dropped > 1).all() else np.sum(two_dropped > 1)} of the {len(two_dropped)} skewed cases.
""")

# %% [markdown]
# ## Is Young-Mathew really below 95%?
#
# Young-Mathew has no guarantee, and the paper finds its attainment under 95% in nine of the 72 cases.
# Is that a real failure, or only Monte Carlo error? A method that attained exactly 95% would be measured
# below 95% in nearly half of the cases, so nine shortfalls prove little by themselves. To find out, we
# rerun those nine cases, as listed in the authors' published results. We use far more samples, and fresh
# ones, so that the bad luck which may have singled these cases out cannot follow them.

# %% tags=["hide-input"]
nine = [
    ("gamma", 50, 0.90), ("exponential", 500, 0.90), ("beta", 500, 0.90),
    ("gamma", 500, 0.90), ("two-piece-normal", 500, 0.95), ("lognormal", 500, 0.95),
    ("t3", 1000, 0.90), ("beta", 1000, 0.90), ("lognormal", 1000, 0.99),
]  # fmt: skip
cheap = {
    name: methods[name]
    for name in ("young-mathew", "young-mathew, shortest", "tcsp", "wilks")
}
many = 50_000
long = pd.concat(
    run_study(
        laws=[name],
        cells=[(n, c)],
        methods=cheap,
        replications=many,
        seed=seed + 1,
        progress=False,
    ).summary
    for name, n, c in nine
)
rates = long.pivot(index=keys, columns="method", values="attainment").loc[
    nine, list(cheap)
]
margin = stats.norm.isf(0.025 / 9) * np.sqrt(0.95 * 0.05 / many)
gap = rates["young-mathew"] - 0.95
rates.insert(
    1,
    "verdict",
    np.select(
        [gap < -margin, gap > margin],
        ["below 95%", "above 95%"],
        "95%, within error",
    ),
)
table(
    rates,
    f"Attainment in {many:,} replications; each standard error is at most about {np.sqrt(0.95 * 0.05 / many):.2%}. We call a rate above or below 95% only if it is more than {100 * margin:.2f} points away. If all nine true rates were 95%, the chance of even one such verdict would be at most 5%.",
    dict.fromkeys(cheap, ".2%"),
)
short = (gap < -margin).sum()
say(f"""
Young-Mathew is clearly below 95% in {short or "none"} of the nine cases, and clearly above it in {(gap > margin).sum() or "none"}. So {"the paper's nine shortfalls look like Monte Carlo error" if short == 0 else "some of the shortfall is real"}.
The lowest rate that we measured is {rates["young-mathew"].min():.2%}, and even after allowing for our own error, none of the nine true rates is likely to be under {rates["young-mathew"].min() - margin:.1%}. This long run says nothing about the cases that we did not rerun.
""")
# For the audit, which compares like with like: TCSP with the authors' counts.
like_theirs = pd.concat(
    [
        four.query("method != 'tcsp' or n != 1000 or content != 0.9"),
        other_count.summary.query("method == 'tcsp'"),
    ]
)
record(
    "study",
    summary=like_theirs[[*keys, "method", "replications", "attainment"]].to_dict(
        "list"
    ),
    claims=claims(np.median(by_case, axis=2)),
    reruns=together.to_dict("list"),
    separate=spreads["separate samples"].tolist(),
    equal=int(paired["equal"]),
    ratio=float(paired["geometric mean ratio"]),
    least_ratio=float(paired["least ratio"]),
    stability=largest_ratios(with_925),
    pooled=pooled["z-value"].tolist(),
    missing=int(with_925.isna().sum().sum()),
    intervals=with_925.size,
    truly_short=int(short),
    seed=seed,
    versions=study.versions,
)

# %% [markdown]
# ## Summary
#
# Which method should the office trust? Its data are skewed, and it has enough households to drop a good
# many of them. That is the situation in which TCSP did best, and TCSP's guarantee does not depend on the
# office's population being like any of our eight. More generally, we found the following.
#
# - The methods that have a guarantee keep it. Young-Mathew, as R computes it, stays close to 95%
#   without one, but its shortest form can fall below.
# - On skewed laws TCSP is shorter than the classical intervals, often by a wide margin, once the sample
#   is large enough for it to drop many values.
# - TCSP is longer than Young-Mathew on symmetric laws, and no better than the range when $k = n$. When
#   it can drop only two values, Young-Mathew's shortest form beats it on skewed laws too.
# - MTI-ECM mostly returns TCSP's window, after far more work and without its guarantee.
# - A count of wins tells us little unless we also know how many cases were ties, and how large the
#   wins were.
#
# [The next chapter](real_data.ipynb) repeats the comparison on real populations, and
# [the audit](audit.ipynb) sets these results beside the paper's.
#
# ## Notes
#
# ### The constants of MTI-ECM
#
# The paper's text leaves these settings out, but they are in the authors' repository. Together with
# {prf:ref}`mti-ecm-algorithm`, they make the whole rule. Write $\hat\sigma$ for the sample's standard
# deviation, with divisor $n - 1$. If the sample is too small for TCSP to have a count, there is no
# interval.
#
# **The contents (step 1).** The grid is centred on an *anchor*, which is $k/n$, or
# $c + \max(0.0002, 1/n)$ if $k = n$. Add to the anchor each of $-0.04$, $-0.02$, $\pm 0.01$,
# $\pm 0.005$, $\pm 0.0025$, $\pm 0.001$ and 0. If $k = n$, or the anchor is at least 0.99, also take
# 0.995, 0.996, 0.9965, 0.997, 0.99725, 0.9975, 0.998, 0.9985, 0.999, 0.99925, 0.9995, 0.99975 and
# 0.9999. Keep the values that lie strictly between $c + 0.0001$ and 1, lower any above 0.9999 to that
# number, and count repeated values once.
#
# **The tilts (step 2).** Take the central tilt plus $0$, $\pm 0.15$, $\pm 0.30$ and $\pm 0.45$ times
# $\hat\sigma$, and also the tilt 0. Skip those outside the sample's tilt range at content $q$, but keep
# one that is on its edge. The skipping is our own addition. The authors fit the out-of-range tilts too,
# which sends one root far away.
#
# **The fits (step 3).** Run ECM for at most 100 iterations. If a root ends within $10^{-6}\hat\sigma$ of
# a sample value, move it onto that value, so that rounding does not decide whether the value is counted
# as inside. This move is also our own addition. The library also caps a fit's mass at the most that a
# converged fit can have, $\lceil nq \rceil + 2$ plus the number of ties, which lets it skip contents that
# cannot pass.
#
# **The thresholds (step 5).** In the cells (100, 0.95) and (500, 0.99), the policy's first condition was
# not met, and the authors kept 0.995 all the same. [The audit](audit.ipynb#mti-ecms-policy) has their
# table.
#
# ### Other details
#
# **The library's other rule.** The authors' thresholds exist only for their nine cells. Without
# `rule="authors"`, the method `mti-ecm` therefore uses a rule of our own, which serves any cell. It finds
# its threshold by simulation, and returns TCSP's window when no fit passes.
# {func}`~mtilib.tolerance.calibrate_mti_ecm` describes it, and nothing on this page uses it.
#
# **Young-Mathew in R.** We match version 3.0.0 of the package `tolerance`. If even $C(2)$ is too small,
# it takes $g = 2$ all the same. Then $\lambda$ is negative, and it moves *both* ends outwards, each by
# $|\lambda|$ times the gap just inside it.
#
# ## Exercises
#
# ```{exercise} How many replications?
# :label: validation-1
#
# A method attains exactly 95%. How many replications make the standard error of its rate 0.1
# percentage points?
# ```
#
# ```{solution} validation-1
# :class: dropdown
#
# We need $\sqrt{0.95 \times 0.05 / B} = 0.001$, which gives $B = 47{,}500$. Because of the square root,
# dividing the error by ten takes a hundred times as many samples, and that is why we reran only nine
# cases at about that size.
# ```
#
# ```{exercise} Racing a method against itself
# :label: validation-2
#
# Two identical methods are compared in 72 cases. What is the law of the number of cases in which
# the first has the smaller median width, with paired samples and with separate ones?
# ```
#
# ```{solution} validation-2
# :class: dropdown
#
# With paired samples the two methods return the same intervals, so every case is a tie and the number
# is 0. With separate samples each method is equally likely to have the smaller median, independently
# from case to case. The number is then Binomial$(72, 1/2)$, with mean 36 and standard deviation about
# 4.2, so a count of 38 would be no evidence of any difference.
# ```
#
# ```{exercise} Skewed the other way
# :label: validation-3
#
# All the study's skewed laws have their long tail on the right. Compare `tcsp` and `wilks` on the left-skewed
# `stats.beta(8, 1)`, at $n = 500$ and $c = 0.9$.
# ```
#
# ```{solution-start} validation-3
# :class: dropdown
# ```

# %%
mirrored = {"left-skewed": stats.beta(8, 1), "right-skewed": stats.beta(1, 8)}
mine = run_study(
    laws=mirrored, cells=[(500, 0.9)], methods=["tcsp", "wilks"], progress=False
)
print(mine.summary[["law", "method", "attainment", "width_median"]].round(3))

# %% [markdown]
# TCSP treats left and right alike, so it gains as much on this law as on its mirror image, up to Monte
# Carlo error. The study therefore loses nothing by having all its laws skewed the same way.
#
# ```{solution-end}
# ```
#
# ```{exercise} MTI-ECM without ECM
# :label: validation-4
#
# We claimed that the DP check in effect demands a count. This exercise tests that claim.
#
# 1. Suppose that $\kappa = 1$ and $H(I) = 1/2$. Write `dp_count(n, c, threshold)`, the least number of values $N$
#    for which {eq}`dp-posterior` passes.
# 2. Compare it with the scan count in the six cells where $k < n$, at the authors' thresholds.
# 3. Define a method that returns the shortest window of `dp_count` values. Use the scan law to find
#    its exact confidence on the uniform law. Is it valid?
# ```
#
# ```{hint}
# :class: dropdown
#
# The posterior is Beta$(N + \frac12,\ n - N + \frac12)$. `mtilib.scan_probability` answers part 3.
# ```
#
# ```{solution-start} validation-4
# :class: dropdown
# ```


# %%
def dp_count(n, c, threshold):
    N = np.arange(1, n + 1)
    return N[stats.beta.sf(c, N + 0.5, n - N + 0.5) >= threshold][0]


for n, c in [
    (100, 0.9),
    (500, 0.9),
    (500, 0.95),
    (1000, 0.9),
    (1000, 0.95),
    (1000, 0.99),
]:
    N = dp_count(n, c, 0.996 if c == 0.99 else 0.995)
    print(
        f"n = {n}, c = {c}: {N} against {mtilib.retained_count(n, c, 0.95)}, "
        f"confidence {mtilib.scan_probability(n, N, c):.5f}"
    )

# %% [markdown]
# The two counts are either equal or differ by one. Where they are equal, our shortcut is simply TCSP.
# Where the check asks for one value fewer, the interval is shorter, but its confidence on the uniform
# law falls below 95%. So the shortcut is not valid in those cells, and it beats TCSP only by giving up
# the guarantee. MTI-ECM itself saves that value only in some samples, because its $H(I)$ is not fixed
# at $1/2$, and is smaller for a narrow window.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: rounding
# :label: validation-5
#
# An instrument rounds Normal values to the nearest half. Apply TCSP to 1,000 readings at 90/95, and
# judge it against the *unrounded* population. Then widen each end by half a step.
# ```
#
# ```{solution-start} validation-5
# :class: dropdown
# ```

# %%
rng = np.random.default_rng(2026)
readings = (2 * rng.normal(size=(1000, 1000))).round() / 2
found = np.array([tcsp_window(y, 0.9, 0.95) for y in readings])
for pad in (0, 0.25):
    held = np.diff(stats.norm.cdf(found + [-pad, pad]))
    print(f"widened by {pad}: attainment {np.mean(held >= 0.9):.1%}")

# %% [markdown]
# The guarantee is about the population that we sampled, which here is the population of rounded
# readings. A reading at an end of the interval stands for true values up to half a step beyond it, and
# with such coarse rounding there are many of those. If we want to cover the true values, we must
# therefore widen each end by the largest possible rounding error.
#
# ```{solution-end}
# ```
