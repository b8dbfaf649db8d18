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
# # Tolerance bands
#
# *Not in the paper. Its loss was made for regression, but it leaves regression tolerance as
# [an open problem](audit.ipynb#the-papers-open-problems). This chapter goes past it.*
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how to make limits that move with a predictor, exactly what they can promise,
# and how to fit the MTI loss with curves for roots.
#
# **It assumes** [a tolerance interval and its proof](calibration.ipynb), [`auto`](peel.ipynb), and
# least squares in matrix form. The section on fitting also assumes [ECM](ecm.ipynb).
# ```

# %% tags=["parameters"]
import warnings

import numpy as np

import mtilib
from mtilib import datasets
from mtilib.bands import fit_mti_regression

content = 0.90  # from 0.8 to 0.9
replications = 120  # samples from each scenario; from 30 to 2,000

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd
from scipy import optimize, stats
from scipy.interpolate import BSpline

from mtilib._chapter import check, figure, guard, percent, say, setup, share, table
from mtilib.plots import COLOURS

setup(
    {"content": (0.8, 0.9), "replications": (30, 2000)},
    content=content,
    replications=replications,
)

# %% [markdown]
# ## One range does not fit all
#
# Each of the office's returns also states an income. Spending 1,100 francs on food is ordinary for a
# rich household, and impossible for a poor one. So the screening range should move with income.
#
# The obvious way is to fit a line, and put a tolerance interval for the residuals around it. That
# gives a band of constant width. {numref}`constant-fails` tries it on the households, and on 3,000
# flights from New York, whose air time depends on their distance.

# %%
engel, flights = datasets.engel(), datasets.flights()
income, food = engel["income"].to_numpy(), engel["food"].to_numpy()
distance, minutes = flights["distance"].to_numpy(), flights["air_time"].to_numpy()


# %% tags=["hide-input"]
def straight(x, y):
    return np.poly1d(np.polyfit(x, y, 1))


def quietly(*args, **options):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return mtilib.tolerance_band(*args, content=content, **options)


def two_panels(**options):
    """Each band, with the held-out share of its first and last fifth."""
    fig, axes = plt.subplots(1, 2, figsize=(7.5, 3.4))
    found = [
        quietly(income, food, **options),
        quietly(distance, minutes, **options),
    ]
    found[0].plot(axes[0], x="income (francs)", y="food (francs)")
    found[1].plot(axes[1], x="distance (miles)", y="air time (minutes)")
    for ax, band, view in zip(
        axes, found, [(2900, 2200), (2800, 420)], strict=True
    ):
        first, last = (share(band.held_out[i]["content"], 0) for i in (0, -1))
        ax.set_title(f"inside: first fifth {first}, last fifth {last}", loc="left")
        ax.set(xlim=(0, view[0]), ylim=(0, view[1]))
        ax.get_legend().remove()
    return fig, found


fig, constant = two_panels(model=straight)
guard(
    [
        b.held_out[-1]["content"] < content < b.held_out[0]["content"]
        for b in constant
    ],
    "the constant band is too wide at one end and too narrow at the other",
)
figure(
    fig,
    "A band of constant width wastes room on the left, and misses on the right, where the crosses gather. The titles count pairs that were not used to fit the line. A few very large x lie off the edge.",
    name="constant-fails",
)

# %% [markdown]
# The spread grows with the predictor, so the band must widen as well as rise.
#
# Everything below needs independent pairs. Engel's households were not drawn at random. The flights
# were, from all those of 2013, so a statement about that year is sound. One about next year is not:
# routes and weather change. And a few days of *consecutive* flights would share their winds.
#
# ## What a band can promise
#
# Write $X$ for the predictor and $Y$ for the response. The population is now one of *pairs*.
#
# ```{prf:definition} Tolerance band
# :label: band-definition
#
# The content of two curves $L(x) \le U(x)$ is the share of the population's pairs that have
# $L(X) \le Y \le U(X)$. A {term}`tolerance band <Tolerance band>` is a recipe for such curves whose
# content is at least $c$ with probability at least $1 - \alpha$.
# ```
#
# This counts all households together, as the office's budget for interviews does. It does **not**
# say that a share $c$ is held *at each income*. The bands of {numref}`constant-fails` meet the
# definition, and are unfair to the rich. We could make a separate interval for each of a few
# income groups. But without a model we cannot promise anything at *every* income, since at most of
# them we have seen no household at all. {cite:t}`lei2014` make this exact for prediction bands: one that
# holds its share at each value of a continuous predictor, whatever the population, must be infinitely
# wide. With a linear model and Normal errors it can be done, by the *simultaneous* tolerance intervals of
# {cite:t}`lieberman1963`. We assume no model. So we will guarantee the whole, and work for evenness
# without a guarantee.
#
# ### Five pairs by hand
#
# Suppose that a colleague, who has not seen our data, guesses that food is about half of income,
# give or take a tenth of income. That is a **midpoint** $m(x) = x/2$ and a **half-width**
# $h(x) = x/10$. Give each household a **score**: how many half-widths it lies from the midpoint,
#
# $$
# S = \frac{Y - m(X)}{h(X)} .
# $$ (band-score)
#
# | Income | 400 | 600 | 1000 | 1500 | 2000 |
# |---|---|---|---|---|---|
# | Food | 260 | 300 | 600 | 675 | 1100 |
# | Score | 1.5 | 0 | 1 | −0.5 | 0.5 |
#
# The scores are an ordinary sample of five numbers. By {eq}`range-confidence` their range,
# $[-0.5, 1.5]$, holds half of all scores with confidence $1 - 6/32$, or 81%. And a score is in that
# range just when food is between $0.45x$ and $0.65x$. Those two lines are a 50/81 band
# ({numref}`scores-and-band`).

# %% tags=["hide-input"]
x5, y5 = np.array([[400, 600, 1000, 1500, 2000], [260, 300, 600, 675, 1100]])
fig, axes = plt.subplots(1, 3, sharex=True, figsize=(7.5, 2.7))
t, green = np.array([0, 2200]), COLOURS["band"]
for ax in axes[::2]:
    ax.plot(x5, y5, "o", color="black")
    ax.set(ylim=(0, 1500), ylabel="food")
axes[0].plot(t, t / 2, color="0.4", ls="-")
axes[0].plot(t, np.outer(t, [0.4, 0.6]), color="0.4", ls=":")
axes[1].plot(x5, (y5 - x5 / 2) / (x5 / 10), "o", color="black")
axes[1].axhspan(-0.5, 1.5, color=green, alpha=0.2, lw=0)
axes[1].set(ylim=(-1.5, 2.5), ylabel="score", xlabel="income")
axes[2].fill_between(t, 0.45 * t, 0.65 * t, color=green, alpha=0.2, lw=0)
for ax, title in zip(
    axes,
    ("1. a guess, m ± h", "2. an interval of scores", "3. the band"),
    strict=True,
):
    ax.set(title=title, xlim=t)
figure(
    fig,
    "Scores turn a question about pairs into one about numbers. The guess gives the band its shape. The data then move and stretch it.",
    name="scores-and-band",
)

# %% [markdown]
# ### Be your own colleague
#
# It did not matter whether the guess was good, only that it was made without these five pairs. So
# split the sample. One part plays the colleague, and the other is scored.
#
# ```{prf:algorithm} A tolerance band from a split sample
# :label: band-algorithm
#
# **Given** $n$ pairs, $c$ and $1 - \alpha$.
#
# 1. Split the pairs at random into a **fitting part** and a **calibrating part**, of sizes fixed
#    beforehand. Every split of those sizes must be equally likely, whatever the values are.
# 2. From the fitting part alone, by any means, make curves $m(x)$ and $h(x) > 0$, defined at every
#    $x$.
# 3. Score each calibrating pair by {eq}`band-score`.
# 4. Find a distribution-free tolerance interval $[l, u]$ for those scores. We use `auto`.
# 5. Return $L(x) = m(x) + l\,h(x)$ and $U(x) = m(x) + u\,h(x)$.
#
# For a one-sided band, step 4 takes a one-sided bound.
# ```
#
# ```{prf:theorem} A split band is valid
# :label: band-is-valid
#
# For independent pairs from any one distribution, the band has content at least $c$ with at least the
# confidence of the interval in step 4, whatever curves step 2 gives. The probability is over both the
# sample and the random split.
# ```
#
# **Proof.** *The two parts are independent samples.* The split is made by chance, without regard to
# the values. So each part is itself a sample of independent pairs, and is independent of the other.
#
# *Hold the fitting part still.* Then $m$ and $h$ are fixed functions, and the score is a fixed
# function of a pair. Applying one function to independent pairs from one law gives independent
# numbers from one law. Call that law $F_S$. It is also the law of a fresh pair's score. We know
# nothing of its shape, and it may have atoms.
#
# *The interval needs no more.* It is distribution-free, so with probability at least $1 - \alpha$
# it holds a share $c$ of $F_S$.
#
# *Its content is the band's.* As $h > 0$, we may multiply through: $l \le S \le u$ just when
# $m(X) + l\,h(X) \le Y \le m(X) + u\,h(X)$. The two events are the same, so they have the same
# probability. This also shows that the limits never cross.
#
# *Let the fitting part vary.* The chance of success is at least $1 - \alpha$ for each fitting part,
# so it is at least that on average. $\square$
#
# This is **split conformal prediction**, in the form that is valid for most samples and not only on
# average; see {cite:t}`vovk2012`. We claim no novelty. The usual form aims at content $c$ *on
# average*, like the prediction interval of [chapter 1](first_interval.ipynb), and so falls short in
# up to about half of all samples.
#
# ### What the theorem assumes of the seed
#
# A computer makes its "random" split from a number called the seed. The theorem assumes that this seed is
# **drawn at random, once, and independently of the data**. Then every split is equally likely for any
# sample in any order, and the proof holds to the letter.
#
# Most people keep the default seed, however, and then the split is not random at all. Does that matter? It
# would not, if the rows were always in the order of sampling, since the fifth row is then as good a random
# draw as any other. But files are often sorted. In a file sorted by $y$, "row 5" means "the fifth smallest
# value". A fixed choice of rows then takes the same ranks from every such file. If the calibrating ranks
# happen to include too few extreme values, the band is too narrow far too often, and the bad luck never averages out.
#
# The fault is that every sorted file gets the *same* choice of ranks. So the library gives each sample a
# choice of its own. First it sorts the pairs itself, so that the order of the file plays no part, and the same
# pairs and seed always give the same band. Then it shuffles them, with a seed that is mixed with a *hash* of the data: a
# number that is computed from the values, and changes erratically from one sample to the next.
#
# For any one sample the hash is just a constant. So as the seed varies at random, the splits of that sample are
# still all equally likely, as nearly as the generator allows, and the theorem applies. If your seed is fixed, the
# split is strictly a function of the data, and the theorem does not cover it. We are then trusting that the hash
# has nothing to do with which values are extreme, much as we trust any random number generator. We test that
# below, on sorted files. For everyday work the default seed will do. If you need the proof itself, draw one seed
# at random and record it. In neither case try several: {numref}`bands-3` shows what that does.
#
# ## Fitting the curves: MTI regression
#
# Bad curves cost width and evenness, and never validity. Good ones would follow the shortest
# interval at each $x$, which is what the MTI loss was made to find. The paper's authors fit such roots in a
# companion manuscript, {cite:t}`deleon2026companion`. It claims no tolerance guarantee for them, and says that one
# would need a calibration of its own. {prf:ref}`band-is-valid` supplies one, for the content over all pairs.
#
# **Roots that are curves.** Let $B_i$ be a column of known functions of $x_i$, called a **basis**.
# For straight lines it is $(1, x_i)$. The roots at the $i$-th pair are $a_i = B_i^\top \theta_a$ and
# $b_i = B_i^\top \theta_b$, and the unknowns are the two vectors of coefficients. The loss
# {eq}`sample-loss` becomes
#
# $$
# \begin{gathered}
# \sum_i \Big[\rho_c(e_i) - c\,\delta\,(a_i + b_i - 2y_i)\Big], \\
# e_i = (y_i - a_i)(y_i - b_i) .
# \end{gathered}
# $$ (regression-loss)
#
# **Dividing by a scale.** This loss is in the units of $y^2$. Where the spread is five times as
# large, a pair counts 25 times as much, and one tilt cannot suit both places. So we first make a rough
# **pilot** estimate $s(x)$ of the spread, and divide both $y_i$ and $B_i$ by $s(x_i)$. That leaves the
# coefficients with their meaning, and makes the tilt $\delta\,s(x)$ in the data's units. From here
# on, $y_i$ and $B_i$ are the divided ones.
#
# **What the minimum balances.** Let $q_i$ be 1 for a pair between its roots, 0 for one outside, and
# a fraction for one on a root, as in {eq}`balance`. The slope of $\rho_c$ is then $c - q_i$. The
# slope of $e_i$ in $\theta_a$ is $(b_i - y_i) B_i$. So the loss is level in $\theta_a$, and likewise
# in $\theta_b$, when
#
# $$
# \begin{aligned}
# \sum_i B_i \big[(c - q_i)(b_i - y_i) - c\,\delta\big] &= 0 , \\
# \sum_i B_i \big[(c - q_i)(a_i - y_i) - c\,\delta\big] &= 0 .
# \end{aligned}
# $$ (regression-scores)
#
# Subtract them: $\sum_i B_i\,(b_i - a_i)(c - q_i) = 0$. For constant roots this is $\sum_i q_i = nc$,
# as before. With lines it says more: weighted by the width, the misses have no linear trend in $x$.
# That favours evenness, but does not ensure it.
#
# **ECM.** The E step is unchanged. By {eq}`check-split` and {eq}`parabola-bound`, replace
# $\rho_c(e_i)$ by $\frac12 w_i e_i^2 + (c - \frac12)\,e_i$, with $w_i = 1/(2|e_i|)$ at the present
# roots. For the CM step hold $b$ still, and put $A_i = y_i - b_i$, so that
# $e_i = A_i\,(y_i - B_i^\top \theta_a)$. The slope in $\theta_a$ is
#
# $$
# \begin{aligned}
# -\sum_i B_i \Big[ & w_i A_i^2\,(y_i - B_i^\top \theta_a) \\
# & + (c - \tfrac12)\,A_i + c\,\delta\Big] .
# \end{aligned}
# $$
#
# Setting it to zero gives linear equations, much like those of weighted least squares:
#
# $$
# \begin{gathered}
# \Big(\sum_i w_i A_i^2\, B_i B_i^\top\Big)\, \theta_a \\
# = \sum_i B_i \Big[w_i A_i^2\, y_i + (c - \tfrac12)\,A_i + c\,\delta\Big] .
# \end{gathered}
# $$ (regression-step)
#
# ```{prf:algorithm} MTI regression by ECM
# :label: regression-algorithm
#
# **Given** pairs, a basis, a scale $s(x)$, $c$ and $\delta$.
#
# 1. Divide each $y_i$ and $B_i$ by $s(x_i)$. Let $v$ be the standard deviation of the residuals from
#    least squares. Start the roots at the least-squares fits to $y_i - v$ and to $y_i + v$.
# 2. **E step.** Put $w_i = 1/(2 \max(|e_i|, \epsilon))$. The floor $\epsilon$ prevents a division by
#    zero.
# 3. **CM steps.** Solve {eq}`regression-step` for $\theta_a$. Then solve it for $\theta_b$, with
#    $A_i = y_i$ less the new $a_i$, and the same weights.
# 4. Repeat from 2 some 600 times, lowering $\epsilon$ by a constant factor each time, from
#    $0.1\,v^2$ to $10^{-8} v^2$. A high floor rounds the loss's corners, so that the roots do not
#    stick to a pair too early.
# ```


# %%
def mti_regression(B, y, s, c, tilt, steps=600):
    B, y = B / s[:, None], y / s
    v = np.std(y - B @ np.linalg.lstsq(B, y)[0])
    theta = [np.linalg.lstsq(B, y + shift)[0] for shift in (-v, v)]
    for floor in v**2 * np.geomspace(0.1, 1e-8, steps):
        W = 0.5 / np.maximum(abs((y - B @ theta[0]) * (y - B @ theta[1])), floor)
        for root in (0, 1):
            A = y - B @ theta[1 - root]
            right = B.T @ (W * A**2 * y + (c - 0.5) * A + c * tilt)
            theta[root] = np.linalg.solve((B.T * W * A**2) @ B, right)
    return theta


def line(x):
    return np.column_stack([np.ones(len(x)), x])


at = np.array([500.0, 1000.0, 2000.0])
ours = [line(at) @ t for t in mti_regression(line(income), food, income, 0.85, 0)]
fit = fit_mti_regression(income, food, content=0.85, scale=income)
for name, (lower, upper) in (("ours", ours), ("library", fit.limits(at))):
    print(f"{name:8}", lower.round(), upper.round())

# %% tags=["hide-input"]
say(f"""
We took the spread to be in proportion to income, and no tilt. At an income of 500 the roots are {ours[0][0]:.0f} and {ours[1][0]:.0f} francs, and at 2,000 they are
{ours[0][2]:.0f} and {ours[1][2]:.0f}. We aimed at 85% of the households, and not more, so that each root has enough pairs beyond it to be placed well; calibration will stretch them. So far this is a fit, and has no guarantee.
""")
check(
    "our MTI regression is the library's",
    {"gap": np.divide(ours, fit.limits(at)) - 1},
    1e-3,
    "relative, between two schedules for the floor",
)

# %% [markdown]
# ## The band, built
#
# Now we need a pilot scale and a tilt, both from the fitting part. For the scale, fit a line, and
# then fit a second line to the logarithms of the residuals' sizes, so that it is positive
# everywhere. For the tilt, take a short window of the scaled residuals, and subtract the mean of all
# from its mean, as in {eq}`selected-target`.
#
# It must not be the very shortest. On skewed data that one starts at the lowest residual, where the
# tilt is on the edge of its range. Then nothing holds the lower root, the loss has no minimum, and
# ECM runs away. So we keep the window a quarter of its free play away from each edge. With few
# pairs and a long tail it can still happen, which is one reason for the library's prior below.
#
# The roots give $m = (a + b)/2$ and $h = (b - a)/2$. Two lines must cross somewhere, so we do not
# let $h$ fall below a twentieth of its median.


# %%
def fit_curves(x, y, q=0.85):
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    s = np.exp(np.polyval(np.polyfit(x, np.log(abs(residuals)), 1), x))
    z, k = np.sort(residuals / s), int(q * len(y))
    j = np.argmin(z[k - 1 :] - z[: len(z) - k + 1])
    j = int(np.clip(j, (len(z) - k) / 4, 3 * (len(z) - k) / 4))
    a, b = mti_regression(line(x), y, s, q, z[j : j + k].mean() - z.mean())
    floor = np.median(line(x) @ (b - a)) / 40

    def curves(new):
        return line(new) @ (a + b) / 2, np.maximum(line(new) @ (b - a) / 2, floor)

    return curves


def split_band(x, y, calibrating, c, fit=fit_curves):
    curves = fit(x[~calibrating], y[~calibrating])
    m, h = curves(x[calibrating])
    found = mtilib.tolerance_interval(
        (y[calibrating] - m) / h, content=c, method="auto"
    )

    def limits(new):
        m, h = curves(new)
        return m + found.lower * h, m + found.upper * h

    return limits


calibrating = np.random.default_rng(2026).permutation(235) < 140
print(*np.round(split_band(income, food, calibrating, content)(at)))

# %% [markdown]
# These are the lower limits at incomes of 500, 1,000 and 2,000, and then the upper ones. They do
# have the guarantee. The library's {func}`~mtilib.tolerance_band` takes any such fit as its `model`:
# a function that is handed the fitting part, and returns two curves. On the library's own split, it
# gives what our function gives.


# %%
def our_model(x, y):
    curves = fit_curves(x, y)
    return lambda new: (np.subtract(*curves(new)), np.add(*curves(new)))


band = mtilib.tolerance_band(income, food, content=content, model=our_model)
print("library", *np.round(band.limits(at)))
print("ours   ", *np.round(split_band(income, food, band.calibrating, content)(at)))

# %% tags=["hide-input"]
check(
    "our band is the library's",
    {
        "gap": np.subtract(
            band.limits(at), split_band(income, food, band.calibrating, content)(at)
        )
    },
    1e-6,
    "rounding, in francs",
)

# %% [markdown]
# The limits differ from those of our first split. Both are valid: a band depends on its split, as
# it does on its sample.
#
# ### The library's own curves
#
# Left to itself, the library follows the same plan with more care. The curves still come from the
# fitting part alone, so the theorem applies.
#
# - **The split.** About three fifths of the pairs calibrate. If a few less would leave the same
#   number of {term}`spare gaps <Spare gaps>`, those few go to the fit instead.
# - **The basis** is a natural cubic spline: cubic pieces, joined smoothly at `df` quantiles of $x$,
#   and straight beyond them. With several predictors it is linear in each.
# - **The pilot** is robust. Its centre is Huber's regression, which counts a large residual by its
#   size and not its square. Its scale is a constant, a line, or the exponential of a spline. A basis
#   function is added only if it lowers the fit's loss by a set price. Pairs with a far-out $x$ have no
#   say in the scale, although they can still pull the centre, and so widen the band.
# - **A prior** holds each root near the pilot's own band, the centre plus a fixed multiple of the
#   scale. The sparse tail has few pairs to place its root, and without the prior that root is noisy.
#   Where pairs are many they overrule it, and the skew may then change along $x$.
#
# The constants were chosen on ten simulated scenarios, none of them among those below.

# %% tags=["wrap"]
band = mtilib.tolerance_band(income, food, content=content)
print(band.statement("income", "food"))
print("at an income of 1000: {:.0f} to {:.0f} francs".format(*band.limits(1000)))

# %% tags=["hide-input"]
fig, fitted = two_panels()
figure(
    fig,
    "The default bands. They make the same promise as the constant ones, but are narrow where the pairs are tight. Above an income of 2,000 there are few households, and the left band is little more than a guess.",
    name="bands-fit",
)
table(
    pd.DataFrame(
        {
            name: [part["content"] for part in b.held_out]
            for name, b in (("constant width", constant[1]), ("default", fitted[1]))
        },
        index=range(1, 6),
    )
    .T.rename_axis("band")
    .rename(columns=lambda i: f"fifth {i}"),
    f"The share of calibrating flights inside each band, by fifths of distance. Each has a standard error of about {100 * np.sqrt(content * (1 - content) * 5 / fitted[1].n_calibration):.1f} points.",
    ".1%",
)
guard(constant[1].notes, "the library warns of the constant band")

# %% [markdown]
# That table is `band.held_out`. It is a diagnostic, and no guarantee. The library warns when a fifth
# misses at least 1.5 times the share $1 - c$, and more often than the other fifths by a margin that
# chance does not explain. It does so for the
# constant band here.
#
# ### Any model will do
#
# The theorem does not care where the curves come from. Here they are two boosted quantile
# regressions from scikit-learn, which mtilib itself does not need.

# %% tags=["other-package"]
from sklearn.ensemble import GradientBoostingRegressor


def boosted(x, y):
    ends = [
        GradientBoostingRegressor(loss="quantile", alpha=level, random_state=0)
        for level in (0.05, 0.95)
    ]
    ends = [end.fit(x[:, None], y) for end in ends]
    return lambda new: [end.predict(new[:, None]) for end in ends]


for name, model in (("boosted", boosted), ("default", None)):
    with warnings.catch_warnings(action="ignore"):  # here we compare only widths
        found = mtilib.tolerance_band(
            distance, minutes, content=content, model=model
        )
    lower, upper = found.limits(distance)
    print(
        f"{name}: mean width {np.mean(upper - lower):.1f} minutes, "
        f"confidence {found.achieved_confidence:.4f}"
    )

# %% [markdown]
# ## How it compares
#
# The best-known rival is **conformalized quantile regression**, or CQR, from {cite:t}`romano2019`. It fits
# curves for the quantiles $(1 - c)/2$ and $(1 + c)/2$, and scores a pair by how far it lies outside
# them, or minus how far inside. Both curves then move outwards by a one-sided Wilks bound for that
# score. It has our guarantee, by the same proof. But it aims at equal tails, and not at shortness.
#
# {cite:t}`sesia2021` do aim at shortness. They estimate the law of $Y$ at each $x$ by a histogram, take its
# shortest interval, and calibrate that as a prediction interval. Their method is the nearer to ours in
# purpose, but we have not run it, so the comparison below says nothing about it.
#
# We simulate $x$ uniform on $[0, 1]$, with errors $E$ from several laws. A *fan* is
# $y = 2x + (0.3 + 1.7x)\,E$. A *curve* is $y = 3 \sin 5x + (0.3 + 1.7x^2)\,E$. The rivals split in
# half, and are told a suitable basis: lines for a fan, and five cubic B-splines for a curve. Our band
# must find its own. As a yardstick we use the true shortest interval at each $x$.

# %% tags=["hide-input"]
fan = (lambda x: 2 * x, lambda x: 0.3 + 1.7 * x, line)
knots = [0, 0, 0, 0, 0.5, 1, 1, 1, 1]
curve = (
    lambda x: 3 * np.sin(5 * x),
    lambda x: 0.3 + 1.7 * x**2,
    lambda x: BSpline.design_matrix(x, knots, 3).toarray(),
)
scenarios = {
    "fan, exponential": (*fan, stats.expon()),
    "fan, Gamma(2)": (*fan, stats.gamma(2)),
    "curve, lognormal": (*curve, stats.lognorm(0.75)),
    "fan, Normal": (*fan, stats.norm()),
    "curve, t3": (*curve, stats.t(3)),
}
grid = (np.arange(200) + 0.5) / 200


def quantile_fit(B, y, level):
    """Quantile regression, by the same reweighting as ECM."""
    theta = np.linalg.lstsq(B, y)[0]
    for floor in np.geomspace(0.3, 1e-4, 60):
        W = 1 / np.maximum(abs(y - B @ theta), floor)
        theta = np.linalg.solve((B.T * W) @ B, B.T @ (W * y + 2 * level - 1))
    return theta


def cqr(basis, x, y, rest):
    B, levels = basis(x), ((1 - content) / 2, (1 + content) / 2)
    a, b = (quantile_fit(B[~rest], y[~rest], level) for level in levels)
    outside = np.maximum(B @ a - y, y - B @ b)[rest]
    move = mtilib.tolerance_interval(outside, content=content, side="upper").upper
    return basis(grid) @ a - move, basis(grid) @ b + move


def constant_width(basis, x, y, rest):
    def fit(x, y):
        theta = np.linalg.lstsq(basis(x), y)[0]
        return lambda new: (basis(new) @ theta, 1)

    return split_band(x, y, rest, content, fit)(grid)


def trial(centre, scale, basis, law, n, rng):
    """For each method: its mean width, its content, and that of its worst fifth."""
    x, half = rng.random(n), np.arange(n) % 2 == 0
    y = centre(x) + scale(x) * law.rvs(n, random_state=rng)
    default = quietly(x, y)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        limits = {
            "constant": constant_width(basis, x, y, half),
            "CQR": cqr(basis, x, y, half),
            "CQR, our split": cqr(basis, x, y, default.calibrating),
            "ours": default.limits(grid),
        }
    best = mtilib.population_window(law, content).width * scale(grid).mean()
    for method, ends in limits.items():
        held = np.diff(law.cdf((ends - centre(grid)) / scale(grid)), axis=0).clip(0)
        fifths = held.reshape(5, -1).mean(axis=1)
        yield method, np.diff(ends, axis=0).mean() / best, held.mean(), fifths.min()


checking = np.random.default_rng(2026)
runs = pd.DataFrame(
    [
        (n, name, *outcome)
        for n in (1000, 300)
        for name, scenario in scenarios.items()
        for _ in range(replications)
        for outcome in trial(*scenario, n, checking)
    ],
    columns=["n", "scenario", "method", "width", "content", "worst fifth"],
)
widths = runs.pivot_table("width", ["n", "scenario"], "method", sort=False)
widths["ours / CQR"] = widths["ours"] / widths["CQR"]
table(
    widths,
    f"Mean width over that of the true shortest interval, in {replications} samples at {percent(content)} content and 95% confidence. Every method exceeds 1, since confidence has a price.",
    ".2f",
    name="band-widths",
)
by_method = runs.assign(hit=runs["content"] >= content).groupby(
    "method", sort=False
)
worst = runs.query("n == 1000").pivot_table(
    "worst fifth", "scenario", "method", "median", sort=False
)
table(
    pd.DataFrame(
        {
            "attainment": by_method["hit"].mean(),
            "worst fifth, lowest": worst.min(),
            "worst fifth, highest": worst.max(),
        }
    ),
    f"Attainment over all {10 * replications:,} samples, with a standard error of {100 * np.sqrt(0.95 * 0.05 / (10 * replications)):.1f} points. Beside it, the median true content of the worst fifth of x at n = 1000, in the scenarios where it is lowest and highest.",
    ".1%",
)
against = widths.loc[1000, "ours / CQR"]
like_for_like = widths["ours"] / widths["CQR, our split"]
loser_n, loser = like_for_like.idxmax()
say(f"""
At n = 1000 our band has {against.iloc[:3].min():.2f} to {against.iloc[:3].max():.2f} of CQR's width on the three skewed scenarios, and at most {against.iloc[3:].max():.2f} on the two symmetric ones.
Part of that comes from the split, which CQR can copy. On equal splits our worst ratio is {like_for_like.max():.2f}, for "{loser}" at n = {loser_n}.
""")
rates = runs.assign(hit=runs["content"] >= content).pivot_table(
    "hit", ["n", "scenario"], "method"
)
check(
    "every method attains its confidence in every scenario",
    {name: (0.95 - rates[name]).clip(lower=0) for name in rates},
    0.95 - stats.binom.ppf(0.001 / rates.size, replications, 0.95) / replications,
    "a shortfall that chance gives to any of the forty once in a thousand runs",
)
x = checking.random(500)
B, y = line(x), x + checking.exponential(size=500)
exact = -optimize.linprog(
    -y, A_eq=B.T, b_eq=0.05 * B.sum(axis=0), bounds=(0, 1)
).eqlin.marginals
losses = [
    np.sum((r := y - B @ t) * (0.95 - (r < 0)))
    for t in (quantile_fit(B, y, 0.95), exact)
]
check(
    "CQR's quantile regression reaches the least loss",
    {"excess": losses[0] / losses[1] - 1},
    0.005,
    "relative, against a linear program",
)

# %% [markdown]
# The theorem promises more than those well-behaved cases show. Here are four that are meant to hurt,
# with 1,000 pairs in each sample. Every sample is sorted by $y$, and the seed is always the default.

# %% tags=["hide-input"]
hostile = {
    "straight lines forced on a wave": (lambda x: stats.norm(9 * np.sin(9 * x)), 2),
    "Cauchy errors": (lambda x: stats.cauchy(2 * x, 0.3 + 1.7 * x), None),
    "counts, at five values of x": (lambda x: stats.poisson(1 + 8 * x), None),
    "two groups, far apart": (lambda x: stats.norm(10 * x), None),
}
few_places = {"counts": grid[20::40], "two groups": np.array([0.0, 1.0])}
rows = {}
for name, (law, df) in hostile.items():
    places, hits, warned = few_places.get(name.split(",")[0], grid), [], []
    for x in checking.choice(places, (replications, 1000)):
        y = law(x).rvs(random_state=checking)
        found = quietly(x[y.argsort()], np.sort(y), df=df)
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            lower, upper = found.limits(places)
        held = np.mean(law(places).cdf(upper) - law(places).cdf(lower))
        hits.append(held >= content)
        warned.append(bool(found.notes))
    rows[name] = {
        "attainment": np.mean(hits),
        "warned of unevenness": np.mean(warned),
    }
hard = pd.DataFrame(rows).T.rename_axis("scenario")
table(
    hard,
    f"A wrong model, heavy tails, ties and separate groups, in {replications} samples of each. An attainment of 95% has a standard error of {100 * np.sqrt(0.95 * 0.05 / replications):.0f} points.",
    ".1%",
)
check(
    "the band attains its confidence in the hostile scenarios",
    {"shortfall": (0.95 - hard["attainment"]).clip(lower=0)},
    0.95 - stats.binom.ppf(0.001 / 4, replications, 0.95) / replications,
    "a shortfall that chance gives to any of the four once in a thousand runs",
)

# %% [markdown]
# **Where we lose.** With symmetric errors, equal tails are already the shortest, so there is no tilt
# to gain from. CQR is then as good or better, and simpler. The scenarios are also kind to our
# default, whose pilot shifts and stretches one shape, just as they do. If the *shape* changes along
# $x$, a small sample cannot overrule that pilot. With several predictors our centre is only linear,
# and no spline follows a jump. In such cases, pass a model of your own.
#
# ## Summary
#
# - A tolerance band holds a share of all pairs, and not a share at each $x$.
# - Fit curves on one random part, and find a tolerance interval for the other part's scores. That is
#   valid whatever the curves are.
# - MTI regression is ECM with a linear system for each root. Its tilt puts the curves where the
#   pairs crowd.
# - Evenness is checked, and not guaranteed.
#
# ## Exercises
#
# ```{exercise} Another colleague
# :label: bands-1
#
# Redo the five pairs with $m(x) = x/2$ and $h(x) = 100$. What is the band, and what is its
# confidence? Which band would you rather use at an income of 400?
# ```
#
# ```{solution} bands-1
# :class: dropdown
#
# The scores are 0.6, 0, 1, −0.75 and 1, so the band is from $x/2 - 75$ to $x/2 + 100$. Its confidence
# is the same, 81%. At an income of 400 it is 175 wide, where the first was 80 wide. It pays that back
# by being too narrow for the rich. Choosing between them *after* seeing the scores would not be valid.
# ```
#
# ```{exercise} Valid, and useless
# :label: bands-2
#
# A band runs from $-\infty$ to $\infty$ for the poorest 92% of households, and is a single line for
# the rest. Is its content at least 0.9? What does that teach?
# ```
#
# ```{solution} bands-2
# :class: dropdown
#
# Yes: it is 0.92. Yet it catches no wrong return among the poor, and rejects every honest one among
# the rich. The guarantee is one number for the whole population. Width and evenness must be looked at
# as well.
# ```
#
# ```{exercise} Break it: shopping for a seed
# :label: bands-3
#
# An analyst tries twenty seeds, and reports the narrowest band. Take $y$ uniform on $[0, 1]$ and
# unrelated to $x$, with the curves $m = 0$ and $h = 1$, so that a band's width is its content. Find
# the attainment at 90/95 for 300 pairs. Which step of the proof fails?
# ```
#
# ```{solution-start} bands-3
# :class: dropdown
# ```


# %%
def width_for(y, rng):
    calibrating = rng.permutation(300) < 180
    fixed = split_band(y, y, calibrating, 0.9, lambda x, y: lambda new: (0, 1))
    return np.ptp(fixed(0))


rng = np.random.default_rng(2026)
tried = np.array(
    [[width_for(y, rng) for _ in range(20)] for y in rng.random((200, 300))]
)
print(f"the first seed: {np.sum(tried[:, 0] >= 0.9)} of 200 hold enough")
print(f"the best of twenty: {np.sum(tried.min(axis=1) >= 0.9)} of 200")

# %% [markdown]
# The first step fails. The split that is reported was chosen *with* regard to the values: it is the
# one whose calibrating part happened to be tightest. Fix the seed before you look.
#
# ```{solution-end}
# ```
#
# ```{exercise} A skew that changes sides
# :label: bands-4
#
# Let $y = x\,E_1 - (1 - x)\,E_2$, with $x$ uniform and $E_1$, $E_2$ exponential. It is skewed to the
# left at $x = 0$, and to the right at $x = 1$.
#
# 1. Write a `model` for the library that returns two straight MTI roots, at content 0.9 and no tilt,
#    with no pilot and no prior.
# 2. Fit it and the default band to 500 pairs, at 90/95. Find each band's true content in the fifths
#    of $x$, from fresh pairs.
# 3. Repeat, and compare the medians of the worst fifth and of the mean width. Neither model is right here. Which
#    does better, and why?
# ```
#
# ```{solution-start} bands-4
# :class: dropdown
# ```

# %%


def turning(n, rng):
    x = np.sort(rng.random(n))
    return x, x * rng.exponential(size=n) - (1 - x) * rng.exponential(size=n)


def free_lines(x, y):
    a, b = mti_regression(line(x), y, np.ones(len(x)), 0.9, 0, steps=100)
    return lambda new: (line(new) @ a, line(new) @ b)


rng = np.random.default_rng(2026)
new_x, new_y = turning(50_000, rng)
samples = [turning(500, rng) for _ in range(40)]
for name, model in (("free lines", free_lines), ("default", None)):
    results = []
    for pairs in samples:
        with warnings.catch_warnings(
            action="ignore"
        ):  # of unevenness, and of range
            lower, upper = mtilib.tolerance_band(*pairs, 0.9, model=model).limits(
                new_x
            )
        inside = ((lower <= new_y) & (new_y <= upper)).reshape(5, -1)
        results.append((inside.mean(axis=1).min(), np.mean(upper - lower)))
    print(
        "{}: worst fifth {:.3f}, width {:.2f}".format(
            name, *np.median(results, axis=0)
        )
    )

# %% [markdown]
# Both are valid, and the default is both narrower and more even. It cannot follow the change of skew.
# But the spread changes too: it is least in the middle, where two errors of half the size partly
# cancel. The default's scale can bend to that, and straight roots cannot. To follow both, give your
# model a basis with $x^2$ in it, and more pairs.
#
# ```{solution-end}
# ```
