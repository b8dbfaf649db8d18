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
# # When the sample is small, or in doubt
#
# A branch of the survey office has checked only a handful of budgets, and it would like to publish a range
# just as the head office does. Our methods will refuse, because they need a certain number of values. They
# also need those values to be independent, which so far we have taken on trust. **What can we honestly say
# when the values are too few, and how would we notice if they were not independent?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how few values are too few for any method; how a known centre helps; what a Normal
# model buys and what it costs; and how to look for a failure of independence.
#
# **It assumes** [Wilks's law](calibration.ipynb), and the Normal and chi-squared laws.
#
# *Not in the paper, except for the smallest samples of [its Section 7](../book/paper.md).*
# ```
#
# We begin with the imports, and with the number $n$ of budgets that the branch has checked.

# %% tags=["parameters"]
import numpy as np
from scipy import integrate, optimize, stats

import mtilib
from mtilib import datasets

n = 20  # size of the small sample; from 5 to 40

# %% tags=["hide-input"]
import warnings

import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import check, figure, guard, keep, say, setup, share, table
from mtilib.plots import COLOURS, MARKERS
from mtilib.study import run_study

setup({"n": (5, 40)}, n=n)
checking = np.random.default_rng(1)

# %% [markdown]
# ## Too few values
#
# What happens if the branch simply asks? We draw its $n$ budgets at random from Engel's households, and
# request the office's usual 90% content at 95% confidence, or "90/95" for short.

# %% tags=["wrap"]
food = datasets.engel()["food"].to_numpy()
few = np.random.default_rng(2026).choice(food, n, replace=False)
try:
    mtilib.tolerance_interval(few, content=0.9)
except mtilib.InfeasibleError as error:
    print(error)

# %% [markdown]
# The library refuses. You may wonder whether that is a weakness of our methods, which a cleverer one would
# not share. We shall answer in two stages, first for methods that stay within the range of the sample, and
# then for methods that may go beyond it.
#
# ### Limits inside the range
#
# A method that stays within the range can do no better than to report the whole of it, and we already know
# how often the whole range succeeds.
#
# ```{prf:theorem} Nothing inside the range will do
# :label: too-few
#
# Suppose that a method's limits always lie between the smallest and the largest of the $n$ values.
# Then, for every continuous population, its attainment is at most
# $1 - c^n - n(1 - c)\,c^{n-1}$. At 95% confidence it therefore needs $n \ge 46$, 93 or 473 for
# content 0.90, 0.95 or 0.99.
# ```
#
# **Proof.** An interval inside the range holds no more of the population than the range does. So whenever
# the method succeeds the range succeeds too, and by {eq}`range-confidence` the range succeeds with the
# stated probability. That probability rises with $n$, and first reaches 0.95 at the three sizes given.
# $\square$
#
# ### Limits beyond the range
#
# The proof never asked how the method works, so no ingenious use of the data, or of random numbers, can get
# round it. With fewer values we must go *beyond* the range. The trouble is that the sample cannot tell us
# how far to go, because it may have missed a part of the population altogether.
#
# Imagine that 11% of households spend vastly more than the rest ({numref}`hidden-share`). A sample of 20
# misses all of them with probability $0.89^{20}$, which is nearly one in ten, and it then contains no hint
# that they exist. If they lie beyond our upper limit, the interval holds at most 89% of the population,
# and it fails.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(7.5, 2.5))
t = np.linspace(-4, 16, 600)
ax.fill_between(
    t,
    0.89 * stats.norm.pdf(t) + 0.11 * stats.norm.pdf(t, 13, 0.6),
    color="0.82",
    lw=0,
)
seen = checking.normal(size=n)
ax.plot(seen, np.full(n, -0.03), "|", color="black", ms=10)
ax.hlines(-0.09, -3.8, 5.5, color="0.3", lw=5)
ax.text(5.8, -0.09, "cautious limits", va="center")
ax.text(
    16,
    0.1,
    f"11% of the population,\nunseen in {share(0.89**n, 0)} of samples",
    ha="right",
)
ax.text(seen.max() + 0.4, -0.03, f"the {n} values", va="center")
ax.set(xticks=[], yticks=[], ylim=(-0.13, 0.38))
ax.spines[["left", "bottom"]].set_visible(False)
figure(
    fig,
    "What a small sample cannot rule out. However cautious the limits are, a hidden share of the population may lie beyond them, and only an assumption about the tails can exclude that.",
    name="hidden-share",
)

# %% [markdown]
# We can set this trap for any method whose upper limit is finite. The plan is to see how far the method
# reaches on some ordinary population, and then to hide a share of the population further out still.
#
# Take any population, and a small number $\varepsilon > 0$. The method's upper limit varies from sample to
# sample, but because it is finite, there is a number $y_0$ so large that the limit stays below it with
# probability at least $1 - \varepsilon$. Now make a new population, in which a share $c - \varepsilon$ is
# distributed like the old one, and all the rest lies beyond $y_0$. That hidden share is a little more than
# an interval may leave out.
#
# With probability $(c - \varepsilon)^n$, a sample from the new population has no value from the hidden
# share. Such a sample is distributed exactly like a sample from the old population, so its upper limit is
# below $y_0$ with probability at least $1 - \varepsilon$. When both things happen, the interval holds at
# most $c - \varepsilon$. The method therefore fails with probability at least
# $(c - \varepsilon)^n (1 - \varepsilon)$, and by taking $\varepsilon$ small we can bring this as near to
# $c^n$ as we like.
#
# The same argument works for a lower limit. So **if a method's upper limit is always finite, or its lower
# limit is, then its distribution-free confidence is at most $1 - c^n$.** At 95% confidence, this rules out
# every such method when $n$ is below 29, 59 or 299, for content 0.90, 0.95 or 0.99.
#
# ## A centre that is known beforehand
#
# Our two arguments leave some sample sizes undecided. At content 0.90, nothing works below 29 values, and an
# interval inside the sample's range needs 46. Is there a two-sided interval for, say, 35 values? It would
# have to reach outside the range, and so it needs some way to decide how far.
#
# There is one, provided that we can name a centre $m$ before we see the data. For a machined part this
# would be its nominal size. The idea is to turn two limits into one. A value lies between $m - h$ and
# $m + h$ just when its *distance* from $m$ is at most the half-width $h$. So we need only an upper bound for
# the distances, and one limit needs fewer values than two.
#
# Suppose that five rods should be 10 cm long, and measure 9.9, 10.0, 10.1, 10.1 and 10.3. Their distances
# from 10 are 0.1, 0, 0.1, 0.1 and 0.3. The largest is 0.3, so the interval runs from 9.7 to 10.3. Its upper
# end is a value of the sample, while its lower end is that value's mirror image, and lies outside the range.
# Five rods cannot support much, of course, and the next theorem gives this interval a confidence of only 41%
# for content 0.9.
#
# ```{prf:theorem} An interval about a fixed centre
# :label: centred-is-valid
#
# Fix a number $m$ before the data are seen, and let $h$ be the largest of the $n$ distances $|Y_i - m|$.
# For every population, the interval from $m - h$ to $m + h$ holds content $c$ with probability at least
# $1 - c^n$.
# ```
#
# **Proof.** We shall show that the interval can fail only if every one of the distances is small, and then
# bound the chance of that. As $m$ is fixed, each distance depends on its own observation alone. So the
# distances are an independent sample too, from the population of all distances from $m$, and the interval's
# content is the share of that population which is at most $h$.
#
# Let $h_c$ be that population's $c$-quantile, which is the smallest number such that a share $c$ or more of
# the distances are at most $h_c$. If $h \ge h_c$, the interval holds enough. So it fails only if all $n$
# distances are strictly below $h_c$. How likely is that? Because $h_c$ is the *smallest* number that
# reaches the share $c$, every lower number has less than $c$ of the population at or below it. Letting that
# number rise towards $h_c$, we see that the share strictly below $h_c$ is at most $c$. So all $n$ distances
# lie there with probability at most $c^n$.
# $\square$
#
# This is exactly the confidence that we showed no method can beat, and so no sample size is left undecided.
# If we want only one limit, we do not even need a centre. The same proof, applied to the values in place
# of the distances, shows that the largest value is an upper bound with confidence at least $1 - c^n$.
# By symmetry, the smallest value is a lower bound with that confidence.
# **At 95% confidence, the fewest values for a distribution-free statement are 29, 59 and 299, for content
# 0.90, 0.95 and 0.99, whether it has one side or two.**
#
# In a larger sample the largest distance is more cautious than we need, and we may take the $r$-th largest
# instead. That fails only if at least $n - r + 1$ distances are below $h_c$, and the number below $h_c$ is
# binomial, with a probability of at most $c$. So we use the largest $r$ for which
# $\Pr\{\text{Binomial}(n, c) \le n - r\}$ is still at least $1 - \alpha$. The library calls this method
# `centred`. To try it, suppose that the branch has 35 budgets, for which $r = 1$, and that last year's
# typical budget was 600 francs.

# %%
some = np.random.default_rng(2026).choice(food, 35, replace=False)
h = np.max(np.abs(some - 600))
print(f"ours: {600 - h:.2f} to {600 + h:.2f}, confidence {1 - 0.9**35:.3f}")
about = mtilib.tolerance_interval(some, content=0.9, method="centred", centre=600)
print(
    f"library: {about.lower:.2f} to {about.upper:.2f}, "
    f"confidence {about.achieved_confidence:.3f}"
)

# %% tags=["hide-input"]
guard(about.lower < 0.5 * some.min(), "the lower limit is far below the data")
say(f"""
The interval is valid, but its lower limit is of no use to the branch, whose smallest budget is {some.min():.0f} francs. Budgets have a long right tail, and the mirror image copies that tail to the left, where there are no households.
A poor centre or a lopsided population makes the interval wide in this way, although it never lowers the confidence. The method therefore suits measurements that scatter evenly about a target. What is *not* allowed is to take the centre from the same data, such as their mean, for then the distances are no longer independent.
""")
check(
    "our centred interval is the library's",
    {
        "limits": np.subtract([about.lower, about.upper], [600 - h, 600 + h]),
        "confidence": about.achieved_confidence - (1 - 0.9**35),
    },
    1e-9,
    "rounding",
)

# %% [markdown]
# Below 29 values, though, even a known centre cannot help. To go further we must assume something about
# the population's shape.
#
# ## What a Normal model buys
#
# How can an assumption make up for values that we do not have? Suppose that the population is Normal, with
# an unknown mean $\mu$ and standard deviation $\sigma$. These two numbers fix the whole distribution, so
# that no share can be hidden far away, and the middle of the sample tells us about the tails.
#
# If we knew both numbers, the interval $\mu \pm 1.645\,\sigma$ would hold exactly 90%. But we have only the
# sample's mean $\bar Y$ and its standard deviation $s$ (with divisor $n - 1$), and both are somewhat in
# error. So we use
#
# $$
# \bar Y \pm k_N\,s ,
# $$ (normal-limits)
#
# where the {term}`tolerance factor <Tolerance factor>` $k_N$ is made larger than 1.645 to allow for those
# errors. (The subscript stands for "Normal", and distinguishes the factor from the count $k$.)
#
# Our task is to find the factor that gives confidence $1 - \alpha$. Shifting or rescaling the measurements
# moves the interval along with the population, and leaves its content unchanged, so we may as well take
# $\mu = 0$ and $\sigma = 1$. We then need three facts about Normal samples, which you may remember from a
# first course:
#
# - $\bar Y = Z/\sqrt n$, where $Z$ is standard Normal;
# - $(n - 1)\,s^2$ has the chi-squared law with $n - 1$ degrees of freedom;
# - $\bar Y$ and $s$ are independent.
#
# The difficulty is that the interval's midpoint and its width are both random. We shall take them one at a
# time, by conditioning on the midpoint, finding the chance that the width is then enough, and averaging over
# the midpoint at the end.
#
# **Step 1. How wide must the interval be?** Let $\Phi$ be the standard Normal distribution function. An
# interval with midpoint $m$ holds exactly $c$ when its half-width $h$ solves
#
# $$
# \Phi(m + h) - \Phi(m - h) = c .
# $$ (needed-half-width)
#
# The solution is the $c$-quantile of the distances from $m$, which we called $h_c$ in the last section. As the
# midpoint now varies, we write it $h_c(m)$. At $c = 0.9$, a perfectly centred interval needs
# $h_c(0) = 1.645$. One that is
# off centre covers less of the peak, and has to be wider to make up for it, so that $h_c(0.5) = 1.84$ and
# $h_c(1) = 2.28$.
#
# **Step 2. How likely is ours to be that wide?** Given that $\bar Y = m$, our interval holds enough just
# when $k_N\,s \ge h_c(m)$. We know the law of $(n - 1)\,s^2$, so we bring that quantity to the left side, by
# dividing by $k_N$, squaring, and multiplying by $n - 1$. Because $s$ is independent of $\bar Y$,
# conditioning on the midpoint does not change its law. The chance of success, given $m$, is therefore
#
# $$
# p(m) = \Pr\Big\{\chi^2_{n-1} \ge \frac{(n - 1)\, h_c(m)^2}{k_N^2}\Big\} ,
# $$
#
# where $\chi^2_{n-1}$ stands for a chi-squared variable with $n - 1$ degrees of freedom.
#
# **Step 3. Average over the midpoint.** The midpoint is $Z/\sqrt n$. So, if $\phi$ is the standard Normal
# density, the confidence is
#
# $$
# \int_{-\infty}^{\infty} p\big(z/\sqrt n\big)\, \phi(z)\, dz .
# $$ (normal-confidence)
#
# A larger factor makes every interval wider, so this integral rises with $k_N$, from 0 to 1. There is thus
# exactly one factor that makes it $1 - \alpha$, and we can find it numerically.
#
# **A one-sided bound is easier.** The upper bound $\bar Y + k_N\,s$ succeeds when it is at least the
# population's $c$-quantile, which is $\Phi^{-1}(c)$. If we substitute $Z/\sqrt n$ for $\bar Y$, and gather
# the random quantities on the left, this condition becomes
#
# $$
# \frac{\sqrt n\,\Phi^{-1}(c) - Z}{s} \le k_N \sqrt n .
# $$ (one-sided-normal)
#
# The numerator is a Normal variable with variance 1, and it is divided by an independent $s$. If its mean
# were zero, the ratio would have Student's $t$ law with $n - 1$ degrees of freedom. With any other mean the
# ratio is said to have a *noncentral $t$ law*, and that mean, here $\sqrt n\,\Phi^{-1}(c)$, is called the
# noncentrality. SciPy provides this law as `stats.nct`, so we have only to look up a quantile.
#
# ```{prf:algorithm} Normal and lognormal limits
# :label: normal-algorithm
#
# **Given** $n \ge 2$ values, $c$ and $1 - \alpha$.
#
# 1. For two sides, find the $k_N$ at which {eq}`normal-confidence` equals $1 - \alpha$. Inside the
#    integral, solve {eq}`needed-half-width` at each midpoint.
# 2. For one side, $k_N$ is the $1 - \alpha$ quantile of the noncentral $t$ law above, divided by $\sqrt n$.
# 3. Return $\bar Y - k_N\,s$, or $\bar Y + k_N\,s$, or both.
#
# **For a lognormal model**, in which the logarithms of the values are Normal, apply these steps to the
# logarithms, and take the exponential of each limit.
# ```
#
# Budgets are positive and have a long right tail, so the lognormal model is the more plausible one for the
# branch. We go back to its original small sample, compute the limits ourselves, and then ask the library for them.


# %%
def needed(m, c):
    def excess(h):
        return stats.norm.cdf(m + h) - stats.norm.cdf(m - h) - c

    return optimize.brentq(excess, 0, abs(m) + 10)


def normal_factor(n, c, confidence):
    z = np.linspace(-8, 8, 161)
    h = np.array([needed(m, c) for m in z / np.sqrt(n)])

    def attainment(k_N):
        enough = stats.chi2.sf((n - 1) * h**2 / k_N**2, n - 1)
        return integrate.trapezoid(enough * stats.norm.pdf(z), z)

    return optimize.brentq(lambda k_N: attainment(k_N) - confidence, 0.01, 1e4)


k_N, logs = normal_factor(n, 0.9, 0.95), np.log(few)
ours = np.exp(logs.mean() + np.array([-k_N, k_N]) * logs.std(ddof=1))
print(f"factor {k_N:.5f}; lognormal limits {ours[0]:.2f} to {ours[1]:.2f}")

# %% tags=["wrap"]
result = mtilib.tolerance_interval(few, content=0.9, method="lognormal")
print(result)

# %% tags=["hide-input"]
inside = np.mean((food >= result.lower) & (food <= result.upper))
say(f"""
The library agrees with us, and it begins its sentence with "If", because the claim now depends on the model. On that condition, the branch has its interval from only {n} values. Unlike the branch, we can look at the other households, and we find that it holds {share(inside, 0)} of all {len(food)}.
To see what the factor does, the figure below repeats the calculation on many standard Normal samples.
""")
drawn = checking.normal(size=(1500, n))
centres, halves = drawn.mean(axis=1), k_N * drawn.std(axis=1, ddof=1)
hit = stats.norm.cdf(centres + halves) - stats.norm.cdf(centres - halves) >= 0.9
across = np.linspace(centres.min(), centres.max(), 60)
fig, ax = plt.subplots(figsize=(7.5, 3.1))
ax.scatter(centres[hit], halves[hit], 7, COLOURS["normal"], lw=0, label="holds 90%")
ax.scatter(
    centres[~hit], halves[~hit], 16, "black", marker="x", lw=0.8, label="fails"
)
ax.plot(
    across,
    [needed(x, 0.9) for x in across],
    ls="-",
    label="half-width needed",
)
ax.set(xlabel="midpoint of the interval, m", ylabel="half-width")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    f"Each point is the interval from one Normal sample of {n}, and it succeeds if it lies above the curve, which is the half-width that Step 1 requires. A larger factor lifts the whole cloud, and we choose the one that leaves 5% of it under the curve in the long run. Here {share(1 - hit.mean())} of the points lie under it.",
    name="enough-width",
)
check(
    "our limits are the library's",
    {"gap": ours / [result.lower, result.upper] - 1},
    1e-8,
    "relative, between two rules of integration",
)
guard(
    [round(needed(x, 0.9), 2) for x in (0.5, 1)] == [1.84, 2.28],
    "the half-widths needed at 0.5 and 1 are 1.84 and 2.28",
)

# %% [markdown]
# ## What it costs
#
# The confidence is exact if the population is exactly Normal, but no real population is. How much does a
# small departure matter? To find out, we try gamma laws with a {term}`skewness <Skewness>` from 0.25 to 1,
# which are only mildly lopsided. (The exponential law has skewness 2.) We ask this time for an upper bound
# with 95% content and 95% confidence, as one would for a safety limit, because a single limit shows clearly
# what goes wrong in the longer tail.
#
# A careful analyst would test the model before using it. The usual test is Shapiro and Wilk's, which
# measures how nearly the sorted values follow a straight line when they are plotted against Normal
# quantiles. So we also count how often that test rejects the model, at the 5% level.

# %% tags=["hide-input"]
skews, many, rows = [0, 0.25, 0.5, 0.75, 1], 4000, []
for size in (n, 200):
    factor = (
        stats.nct.ppf(0.95, size - 1, stats.norm.ppf(0.95) * size**0.5) / size**0.5
    )
    for skew in skews:
        law = stats.pearson3(skew)
        drawn = law.rvs((many, size), random_state=checking)
        held = (
            law.cdf(drawn.mean(axis=1) + factor * drawn.std(axis=1, ddof=1)) >= 0.95
        )
        objects = stats.shapiro(drawn, axis=1).pvalue < 0.05
        rows.append(
            (
                size,
                skew,
                held.mean(),
                objects.mean(),
                held[~objects].sum(),
                np.sum(~objects),
            )
        )
cost = (
    pd.DataFrame(
        rows,
        columns=["n", "skew", "attainment", "objects", "passed and held", "passed"],
    )
    .set_index(["n", "skew"])
    .sort_index()
)
fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 3.1))
for ax, column, title in zip(
    axes,
    ("attainment", "objects"),
    ("the bound holds 95%", "the test rejects"),
    strict=True,
):
    for size, style in ((n, "-"), (200, "--")):
        ax.plot(
            skews,
            100 * cost.loc[size, column],
            color=COLOURS["normal"] if column == "attainment" else "0.3",
            marker=MARKERS["normal"],
            mfc=None if size == n else "white",
            ls=style,
            label=f"n = {size}",
        )
    ax.set(title=title, xlabel="skewness of the population", xticks=skews)
    ax.legend(loc="center left")
axes[0].axhline(95, color="black", ls=":", lw=1)
axes[0].set(ylabel="% of samples", ylim=(0, 103))
mild, large = cost.loc[n, 0.5], cost.loc[200, 0.5]
keep(n=n, rate=share(mild["attainment"], 0), noticed=share(mild["objects"], 0))
guard(
    [large["attainment"] < mild["attainment"] < 0.95, mild["objects"] < 0.5],
    "mild skew lowers the confidence, the test seldom notices, and more data make it worse",
)
figure(
    fig,
    f"An upper Normal bound on skewed laws, in {many:,} samples of each. The first panel shows the attainment falling below the promised 95% (dotted) as soon as the law is skewed to the right. The second shows that, in a small sample, the test of fit seldom notices.",
    name="model-costs",
)
say(f"""
At skewness 0.5, a bound from {n} values attains only {share(mild["attainment"])}, which means that it fails {(1 - mild["attainment"]) / 0.05:.1f} times as often as promised. The test is little protection, since it rejects the model in just {share(mild["objects"], 0)} of those samples,
and among the samples that pass it the attainment is {share(mild["passed and held"] / mild["passed"])}. Nor do more data mend a wrong model. With 200 values the attainment drops to {share(large["attainment"], 0)}, because the bound closes in on the 95% quantile of the Normal law with the population's mean and standard deviation. The long right tail puts the true quantile higher than that.
""")
check(
    "with no skew, the one-sided factor attains 95%",
    {"gap": cost.xs(0, level="skew")["attainment"] - 0.95},
    4 * np.sqrt(0.95 * 0.05 / many),
    "four standard errors",
)

# %% [markdown]
# The lesson of {numref}`model-costs` is that a test of fit can refute a model, but passing it does not
# confirm one. If the branch is to use a model, the case for it must come from outside the small sample,
# either from knowledge of the subject or from large earlier samples of the same kind.
#
# ## A weaker assumption, for one side
#
# *You can skip this section on a first reading.*
#
# {numref}`hidden-share` showed that we must assume *something* about the tail. Could we assume less than a
# whole formula for the population? For a one-sided bound we can, by a method of {cite:t}`hanson1964`, as
# extended by {cite:t}`vangel1994`.
#
# We describe the lower bound, for which the assumption is that $\log F$ is concave, where $F$ is the
# population's distribution function. In an exponential lower tail, such as $F(y) = e^y$ for $y \le 0$,
# $\log F$ is a straight line. A concave $\log F$ can only get steeper as we go left, which implies that the lower tail falls away at least as fast as an exponential one. This rules out heavy tails, such as
# those of Student's $t$. It also rules out a separate cluster of low values, because $\log F$ would level
# off after the cluster and then climb again, which a concave function cannot do. The Normal and logistic
# laws both meet the condition.
#
# The idea is to extrapolate below the sample, using the sample's own spread as a yardstick. We start from
# the $j$-th smallest value $Y_{(j)}$, measure the distance down to the smallest value $Y_{(1)}$, and go down
# by $\lambda$ times that distance, where the factor $\lambda$ is at least 1:
#
# $$
# L = Y_{(j)} - \lambda\,(Y_{(j)} - Y_{(1)}) .
# $$ (extrapolated-bound)
#
# For example, if the smallest value is 10, the $j$-th is 14 and $\lambda = 2$, then the bound is
# $14 - 2 \times 4 = 6$. The bound succeeds if the share of the population below it, $F(L)$, is at most
# $d = 1 - c$.
#
# How large must $\lambda$ be? We cannot find the law of $F(L)$, since we do not know $F$. We do, however,
# know the joint law of the points $U_{(i)} = F(Y_{(i)})$, which are sorted uniform points whatever the
# continuous population. So the plan is to use concavity to bound $F(L)$ in terms of those points, and then
# to find the chance that this bound exceeds $d$.
#
# **Step 1. Use concavity.** Rearranging {eq}`extrapolated-bound` shows that the smallest value is a weighted
# average of $L$ and $Y_{(j)}$:
#
# $$
# Y_{(1)} = \tfrac1\lambda\, L + \big(1 - \tfrac1\lambda\big)\,Y_{(j)} .
# $$
#
# In our example, 10 is halfway between 6 and 14. A concave function lies above its chords, which means that
# its value at a weighted average is at least the same weighted average of its values. For $\log F$ this says
# that
#
# $$
# \begin{aligned}
# \log U_{(1)} \ge {} & \tfrac1\lambda \log F(L) \\
# & + \big(1 - \tfrac1\lambda\big) \log U_{(j)} .
# \end{aligned}
# $$
#
# Now multiply by $\lambda$, move the last term across, and take exponentials. If we write $V = U_{(j)}$ and
# $T = U_{(1)}/U_{(j)}$, the result is
#
# $$
# F(L) \le V\, T^\lambda .
# $$
#
# The right side involves only uniform points, as we wanted.
#
# **Step 2. Find the law of $V$ and $T$.** As the $j$-th smallest of $n$ uniform points, $V$ has the
# Beta$(j,\ n - j + 1)$ law. Given $V$, the $j - 1$ smaller points are spread uniformly between 0 and $V$.
# Dividing them by $V$ makes them uniform between 0 and 1, and $T$ is the least of them. It exceeds a number
# $t$ only if they all do, so that $\Pr(T > t) = (1 - t)^{j-1}$, whatever $V$ is.
#
# **Step 3. Add up the chances of failing.** The bound can fail only if $V\,T^\lambda > d$. That is
# impossible when $V \le d$, because $T$ is at most 1. When $V$ has a larger value $v$, it happens if
# $T > (d/v)^{1/\lambda}$, and Step 2 gives the chance of that. Averaging over the Beta density $f_V$, we find
# that the chance of failing is at most
#
# $$
# \int_d^1 \big\{1 - (d/v)^{1/\lambda}\big\}^{j-1} f_V(v)\, dv .
# $$ (extrapolation-fails)
#
# As $\lambda$ grows, $(d/v)^{1/\lambda}$ rises towards 1, and the integral falls towards 0. So we
# raise $\lambda$ until it comes down to $\alpha$.
#
# ```{prf:algorithm} The Hanson-Koopmans bound
# :label: hanson-koopmans-algorithm
#
# **Given** $n$ values, $c$, $1 - \alpha$, and a rank $j$ from 2 to $n$ that is fixed beforehand.
# $Y_{(j)}$ must not be tied with $Y_{(1)}$, or the yardstick would have no length.
#
# 1. If $1 - c^n \ge 1 - \alpha$, take $\lambda = 1$, because the smallest value is then a distribution-free
#    bound. Otherwise find the $\lambda$ at which {eq}`extrapolation-fails` equals $\alpha$.
# 2. Return {eq}`extrapolated-bound`.
#
# **For an upper bound**, change the sign of the values, and then that of the answer. The assumption is
# then that $\log(1 - F)$ is concave.
# ```
#
# Let us find an upper 95/95 bound from the branch's original small sample, with $j = n$. After the two changes of sign, it
# is the smallest budget plus $\lambda$ times the width of the sample's range.


# %%
def extrapolation(n, j, c, confidence):
    d, V = 1 - c, stats.beta(j, n - j + 1)

    def failing(factor):
        return V.expect(lambda v: (1 - (d / v) ** (1 / factor)) ** (j - 1), lb=d)

    return optimize.brentq(lambda x: failing(x) - (1 - confidence), 1, 1e4)


factor = extrapolation(n, n, 0.95, 0.95)
extrapolated = few.min() + factor * np.ptp(few)
print(f"factor {factor:.5f}; upper 95/95 bound {extrapolated:.2f}")
bound = mtilib.tolerance_interval(few, side="upper", method="hanson-koopmans")
print(f"the library's is {bound.upper:.2f}")

# %% [markdown]
# Because this method assumes less than the Normal one, we should expect a looser bound that is right more
# widely. The table compares it with both models, on five populations whose upper tails grow heavier as you
# read down. Each entry gives the attainment of an upper 95/95 bound, followed by the median bound as a
# multiple of the true 95% quantile. An ideal entry would read "95%, × 1.0".

# %% tags=["hide-input"]
laws = {
    "Normal, far from 0": stats.norm(10),
    "gamma, skewness 1": stats.gamma(4),
    "exponential": stats.expon(),
    "lognormal": stats.lognorm(1),
    "Pareto, a power tail": stats.pareto(2),
}


def upper_by(method):
    def bound(y):
        with warnings.catch_warnings(action="ignore"):
            return mtilib.tolerance_interval(y, side="upper", method=method)

    return bound


names = ["normal", "lognormal", "hanson-koopmans"]
runs = run_study(
    laws=laws,
    cells=[(n, 0.95)],
    methods={name: upper_by(name) for name in names},
    replications=1000,
    workers=1,
    progress=False,
).replications
by_case = runs.groupby(["law", "method"])
rates, uppers = by_case["attained"].mean(), by_case["upper"].median()
table(
    pd.DataFrame(
        {
            method: {
                name: f"{share(rates[name, method], 0)}, × {uppers[name, method] / law.ppf(0.95):.1f}"
                for name, law in laws.items()
            }
            for method in names
        }
    ).rename_axis("population"),
    f"Attainment and size of three upper bounds, in 1,000 samples of {n}. The assumption of Hanson and Koopmans holds in the first three rows. The standard errors are at most 1.6 percentage points.",
)
check(
    "each method attains 95% where its assumption holds",
    {
        f"{method}, {name}": max(0.95 - rates[name, method], 0)
        for name, method in [
            ("Normal, far from 0", "normal"),
            ("lognormal", "lognormal"),
            *((name, "hanson-koopmans") for name in list(laws)[:3]),
        ]
    },
    4 * np.sqrt(0.95 * 0.05 / 1000),
    "a shortfall of four standard errors",
)
check(
    "our bound is the library's",
    {"gap": extrapolated / bound.upper - 1},
    1e-6,
    "relative, between two rules of integration",
)

# %% [markdown]
# Each method keeps its promise where its own assumption holds. The Hanson-Koopmans bound does so on three
# quite different populations, but the last two have tails heavier than it allows, and there it promises
# nothing. So even with this method, the branch has to know something about its tail.
#
# ## A look at independence
#
# We turn now to the second half of our question. Every method in this book, with a model or without, needs
# independent observations, and {numref}`first-interval-5` showed how the confidence can collapse without
# them. Can the data themselves warn us?
#
# Often they carry one clue, which is the order in which they were taken. If the values are independent and
# come from one population, then **every order of them is equally likely**, whatever that population is. So
# we can ask whether the order that we got is a strange one. We shall look for two kinds of strangeness. The
# values may *drift* up or down as time passes, or they may show *serial correlation*, in which each value
# resembles the one before it.
#
# To keep the test free of the population's shape, we first replace each value by its rank, giving tied
# values their average rank. We standardise the ranks to have mean 0 and mean square 1, and call them
# $r_1, \dots, r_n$, in the order of sampling. We standardise the positions $1, \dots, n$ in the same way, and
# call them $t_1, \dots, t_n$. Each kind of trouble is then measured by a correlation:
#
# $$
# \begin{aligned}
# \text{drift} &= \frac1n \sum_{i=1}^n r_i\, t_i , \\
# \text{serial} &= \frac1n \sum_{i=1}^{n-1} r_i\, r_{i+1} .
# \end{aligned}
# $$ (order-statistics)
#
# If the values rise steadily, for example, then $r_i = t_i$ and the drift is 1. If they come in spells of
# high and low values, then neighbouring $r_i$ mostly have the same sign, and the serial correlation is
# positive.
#
# How large can these be by chance? In a random order, each is an average of about $n$ nearly unrelated
# terms, whose variances average about 1, so each is nearly Normal, with a standard error near $1/\sqrt n$.
# The drift has mean 0, but
# the mean of the serial correlation is slightly negative. The reason is that the $r_i$ add up to zero, so
# that once we know $r_i$, the other ranks average $-r_i/(n - 1)$. As $r_i^2$ has mean 1, each product
# $r_i\, r_{i+1}$ has mean $-1/(n - 1)$. Adding the $n - 1$ products and dividing by $n$ gives a mean of
# $-1/n$. We can now turn each correlation into a *z-value*, which is its distance from its mean in standard
# errors.
#
# ```{prf:algorithm} A test of the order
# :label: order-algorithm
#
# **Given** values in the order of sampling.
#
# 1. Compute {eq}`order-statistics`, and from them the z-values $\sqrt n \times \text{drift}$ and
#    $\sqrt n\,(\text{serial} + 1/n)$.
# 2. Raise the alarm if either is beyond $\pm 3.48$. A standard Normal variable goes so far once in 2,000
#    samples, so that the two together give a false alarm about once in 1,000.
# ```
#
# That rate of false alarms comes from the Normal approximation, and so it is meant for large samples. In a
# small one, the test notices only the strongest dependence. With 20 values, for example, the drift must
# exceed $3.48/\sqrt{20}$, or 0.78, and with 12 even a drift of 1 is not enough. In a small sample, then, you must rely on knowing how
# it was collected. We try the test on a large one,
# [the air times of chapter 1](first_interval.ipynb), first in the order of the flight schedule and then
# shuffled.


# %%
def order_z_values(y):
    size = len(y)
    r, t = stats.zscore(stats.rankdata(y)), stats.zscore(np.arange(size))
    drift, serial = r @ t / size, r[:-1] @ r[1:] / size
    return np.sqrt(size) * drift, np.sqrt(size) * (serial + 1 / size)


air = datasets.air_time()["air_time"].to_numpy()
shuffled = np.random.default_rng(2026).permutation(air)
for name, y in (("as scheduled", air), ("shuffled", shuffled)):
    print(
        "{}: z for drift {:.1f}, for serial {:.1f}".format(name, *order_z_values(y))
    )

# %% tags=["wrap"]
print(mtilib.check_independence(air))

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(7.5, 3.2))
for ax, y, name in zip(
    axes, (air, shuffled), ("as scheduled", "shuffled"), strict=True
):
    ax.plot(y, ".", color="0.65", ms=2)
    ax.plot(
        pd.Series(y).rolling(25, center=True).mean(), color="black", lw=1, ls="-"
    )
    ax.set(ylabel="minutes", ylim=(36, 66))
    ax.set_title(name, loc="left")
axes[1].set_xlabel("flight")
verdicts = [mtilib.check_independence(y) for y in (air, shuffled)]
guard(
    [
        verdicts[0].flagged,
        not verdicts[1].flagged,
        mtilib.check_independence(food).flagged,
    ],
    "the flights and households are flagged, and the shuffled ones are not",
)
drift_z, serial_z = order_z_values(air)
guard(
    abs(drift_z) < 2 and serial_z > 10, "the flights come in spells, with no drift"
)
figure(
    fig,
    "The same air times in two orders, with a running mean of 25 flights. In their true order they come in slow and fast spells, which shuffling removes. A few long flights lie above the top of the plot.",
    name="spells",
)
check(
    "our correlations are the library's",
    {
        "gap": np.array(order_z_values(air)) / np.sqrt(len(air))
        - [verdicts[0].drift, verdicts[0].serial + 1 / len(air)]
    },
    1e-12,
    "rounding",
)

# %% [markdown]
# The air times show no clear drift, but their serial correlation is far beyond chance, and
# {numref}`spells` shows the slow and fast spells that cause it. (The correlation in chapter 1 was different
# because it used the times themselves, and this one uses their ranks.) Shuffling the values silences the
# test, but
# it cures nothing, because the interval is the same in any order. Engel's households, in their published
# order, fail the test too, perhaps because similar households were listed together. So the office's
# confidence has all along been an idealisation, as chapter 1 warned.
#
# Remember also that passing the test does not prove independence. It cannot see dependence that leaves no
# trace in the order, such as two rows from one patient that lie far apart.
#
# ### Sorted files, and series that only look sorted
#
# *You can skip this section on a first reading.*
#
# What if the rows are no longer in the order of sampling? A file that someone has sorted fails our test
# spectacularly, and yet its values may be perfectly independent, since sorting has only destroyed the
# evidence. A warning there would be a false alarm. So {func}`~mtilib.check_independence` first asks whether
# the values are sorted, as a whole or within groups, and if so it reports that it could not test them.
#
# That takes some care, because one of the most dependent kinds of data looks much like sorted groups. A
# river rises suddenly after rain, and then falls a little on each dry day. Like groups sorted from high to
# low, it makes many small steps down and a few long steps up ({numref}`spikes-or-sorted`).
#
# What tells them apart is the *evenness* of the small steps. The river falls by nearly as much today as it
# did yesterday, whereas the steps of a sorted sample are ragged. To see why, take three neighbouring values
# in such a sample. Given the outer two, the middle one is an independent draw that happened to fall between
# them, and over so short a stretch the density is nearly flat. So it is about equally likely to be anywhere
# between them. If it lies a share $x$ of the way along, then the two steps $\Delta_1$ and $\Delta_2$ are in
# the proportion $x$ to $1 - x$, and hence
#
# $$
# \frac{|\Delta_1 - \Delta_2|}{\Delta_1 + \Delta_2} = |2x - 1| .
# $$
#
# Since $x$ is uniform between 0 and 1, so is this ratio. We call its average, over all pairs of successive
# falls, the **unevenness**. It is about 1/2 for sorted groups, and near 0 for a river, where falls of 10 and
# then 9 would give only $1/19$. The next cell makes one series of each kind, measures its unevenness, and
# asks the library whether it tested the order, and whether it flagged the series as dependent.


# %%
def river(size, rng):
    rain = (rng.random(size) < 0.05) * rng.exponential(size=size)
    flow = [rng.exponential(0.5)]
    for today in rain[1:]:
        flow.append(0.9 * flow[-1] + today)
    return np.array(flow)


def unevenness(y):
    falls = -np.diff(y)
    first, second = falls[:-1], falls[1:]
    ratios = abs(first - second) / (first + second)
    return np.mean(ratios[(first > 0) & (second > 0)])


def sorted_groups(size, rng):
    return -np.sort(-rng.exponential(size=(size // 20, 20))).ravel()


rng = np.random.default_rng(2026)
series = {"a river": river(300, rng), "sorted groups": sorted_groups(300, rng)}
for name, y in series.items():
    found = mtilib.check_independence(y)
    print(f"{name}: unevenness {unevenness(y):.2f}")
    print(f"  tested {found.tested}, flagged {found.flagged}")

# %% tags=["hide-input"]
fig, axes = plt.subplots(2, sharex=True, figsize=(7.5, 3.2))
for ax, (name, y) in zip(axes, series.items(), strict=True):
    ax.plot(y[:140], ".-", color="black", lw=0.5, ms=4)
    ax.set_title(name, loc="left")
    ax.set_ylabel("value")
axes[1].set_xlabel("row")
figure(
    fig,
    "Both series fall in runs and then jump back up. The river's falls are smooth, and those of the sorted groups are ragged. The values in the groups were drawn independently, whereas the river's were not.",
    name="spikes-or-sorted",
)
kinds = {
    "independent values": lambda size, rng: rng.exponential(size=size),
    "sorted groups of twenty": sorted_groups,
    "a river": river,
    "a river, rounded to 0.1": lambda size, rng: river(size, rng).round(1),
}
outcomes = pd.DataFrame(
    [
        (kind, found.flagged, not found.tested)
        for kind, make in kinds.items()
        for _ in range(1000)
        for found in [mtilib.check_independence(make(300, checking))]
    ],
    columns=["series", "flagged", "reported as not tested"],
)
rates = outcomes.groupby("series", sort=False).mean()
table(
    rates,
    "What the library says, in 1,000 series of 300 values of each kind. So few series measure a rate of one in 1,000 only roughly.",
    ".1%",
)
guard(
    [*(rates["flagged"].iloc[:2] < 0.01), rates.loc["a river", "flagged"] > 0.95],
    "rivers are flagged, and independent or sorted values are not",
)

# %% [markdown]
# The table shows the behaviour that we wanted. Rivers are flagged as dependent, while independent values
# hardly ever are, even when they have been sorted. But the distinction is a rule of thumb, and it can fail
# both ways. A river that is short, coarsely rounded or very noisy may be taken for sorted groups, as the last
# row shows. Tiny sorted groups of small counts, such as 0, 1, 2, 3, may be taken for a river. And values that
# never once step back are always taken as sorted, even if they are really a steady drift. Whenever the order
# was not tested the library says so, and you must then rely on knowing how the values were collected.
#
# ## A path for the analyst
#
# What, then, should the branch do with its handful of budgets? It should go through these questions in
# order, and settle on its method before it looks at any limits.
#
# 1. **Are the values independent, and from one population?** Think about how they were collected, and test
#    their order. If they are not, no method of this chapter is valid. For values that come in days, lots
#    or patients, see [the next chapter](batches.ipynb).
# 2. **Are there enough for a distribution-free interval?** {func}`~mtilib.min_sample_size` tells you how many
#    are needed. If you have that many, use the method `auto`, which picks a short distribution-free
#    interval for your sample size, and stop here.
# 3. **Can you measure more, or ask for less?** One side needs fewer values than two, and so does an interval
#    about a centre that you knew beforehand. A lower content needs fewer still, and
#    {func}`~mtilib.max_content` gives the largest content that your sample supports.
# 4. **Does outside evidence give the shape?** Then use `normal` or `lognormal`, and report the assumption
#    with the limits.
# 5. **Do you need only one side, and know that it has no heavy tail and no separate cluster?** Then use
#    `hanson-koopmans`.
# 6. **If none of these applies,** report the sample's range, with the content that it supports.
#
# For the branch, the simplest remedy is to check more budgets until it has 46. If it cannot, it must either
# claim less than 90% or borrow a model from the head office's larger surveys, and say that it has done so.
# [Methods, assumptions and R](choosing.ipynb#with-too-few-values) gives these choices as a table, beside the
# corresponding calls in R.
#
# ## Summary
#
# - At 95% confidence, an interval inside the sample's range needs 46, 93 or 473 values, for content 0.90,
#   0.95 or 0.99.
# - An interval about a centre that was fixed beforehand needs only 29, 59 or 299. Below those sizes no
#   interval or one-sided bound is distribution-free, because the sample may have missed a distant share.
# - A model gives limits from as few as two values, but their confidence is only as good as the model. A test
#   of fit is least able to detect a wrong model in small samples, which is where a model is most needed.
# - The order of the rows can reveal dependence, although it cannot prove that there is none.
#
# ## Notes
#
# - **Names for the range.** The sample's range is the method that the paper calls "Wilks", and that the
#   library calls `min-max`. The library's `wilks` trims both ends when it can, but at the smallest sizes it
#   has nothing to spare, and the two are the same.
# - **The library's test of fit.** With a Normal or lognormal model, the library warns if the Shapiro-Wilk
#   test rejects at the 1% level, and otherwise says nothing about the fit. Its printed result calls the
#   factor `k`.
# - **The rank in the Hanson-Koopmans bound.** The library takes $j = n$ by default. If a standard names
#   another rank, pass it as `order`.
# - **The library's test of the order** uses the exact variances of the two correlations, where we used
#   $1/n$, and it allows for heavy ties.
# - **The cut-off for unevenness.** When a series falls in runs and jumps back up, the library compares its
#   unevenness with 0.35. If it is clearly lower, allowing for chance, the series is tested. So is one
#   below 0.44 that has many short runs, as a noisy decay does. Any other is taken for sorted groups.
#   The cut-off is below 1/2 because rounding makes sorted values a little
#   more even.
#
# ## Exercises
#
# ```{exercise} What twenty values support
# :label: small-samples-1
#
# With 20 values, what is the greatest distribution-free confidence that any method with finite limits
# could have for content 0.95?
# ```
#
# ```{solution} small-samples-1
# :class: dropdown
#
# The confidence can be at most $1 - c^n = 1 - 0.95^{20}$, which is 64%. The reason is that a distant
# share of just over a twentieth would leave no trace in nearly 36% of samples, and no method could then know
# how far to reach for it. An interval about a fixed centre does have this confidence, so 64% is the answer.
# ```
#
# ```{exercise} A known standard deviation
# :label: small-samples-2
#
# Suppose that the population is Normal, and that $\sigma$ is known. Find the factor $k_N$ for the upper
# bound $\bar Y + k_N\,\sigma$.
# ```
#
# ```{solution} small-samples-2
# :class: dropdown
#
# We take $\sigma = 1$ as before, and put it in place of $s$ in {eq}`one-sided-normal`. The left side is then
# simply Normal, with mean $\sqrt n\,\Phi^{-1}(c)$ and variance 1. Dividing its $1 - \alpha$ quantile by
# $\sqrt n$ gives
#
# $$
# k_N = \Phi^{-1}(c) + \frac{\Phi^{-1}(1 - \alpha)}{\sqrt n} .
# $$
#
# The first term is the quantile that we want, and the second allows for the error of the mean. At 95/95 and
# $n = 20$ the factor is 2.01. With $\sigma$ unknown it is 2.40, and the difference is the price of having to
# estimate it.
# ```
#
# ```{exercise} The factor, by simulation
# :label: small-samples-3
#
# 1. For one standard Normal sample, write down the least factor with which the two-sided interval would have
#    held the content, in terms of the function $h_c$, $\bar Y$ and $s$.
# 2. Compute this for many samples of 10, and take a suitable quantile of the results. Compare your answer
#    with `normal_factor`, at 90/95.
# 3. Do the same for the logistic law, whose tails are a little longer. You have then built a tolerance
#    interval for a model of your own.
# ```
#
# ```{hint}
# :class: dropdown
#
# To save time, compute $h_c$ on a grid of midpoints, and interpolate. For part 3, replace $\Phi$ in
# {eq}`needed-half-width` by the logistic distribution function.
# ```
#
# ```{solution-start} small-samples-3
# :class: dropdown
# ```


# %%
def simulated_factor(law, size, c, confidence):
    def half_width(m):
        return optimize.brentq(lambda h: law.cdf(m + h) - law.cdf(m - h) - c, 0, 99)

    drawn = law.rvs((100_000, size), random_state=np.random.default_rng(2026))
    grid = np.linspace(-4, 4, 81)
    h = np.interp(drawn.mean(axis=1), grid, [half_width(m) for m in grid])
    return np.quantile(h / drawn.std(axis=1, ddof=1), confidence)


print(f"exact: {normal_factor(10, 0.9, 0.95):.3f}")
for name, law in (("Normal", stats.norm()), ("logistic", stats.logistic())):
    print(f"{name}: {simulated_factor(law, 10, 0.9, 0.95):.3f}")

# %% [markdown]
# A sample succeeds with any factor of at least $h_c(\bar Y)/s$. For 95% of samples to succeed, the factor
# must therefore be the 95% quantile of that ratio, and the simulation comes close to the exact answer. The
# logistic law needs a larger factor, because its $s$ is more often small by chance. The same recipe works for
# any family of laws whose members differ only by a shift and a change of scale.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: let the test choose
# :label: small-samples-4
#
# An analyst tests both the `normal` and the `lognormal` model, and uses whichever has the larger
# Shapiro-Wilk p-value. Suppose that the population is really lognormal, and that its logarithms have a
# standard deviation of 0.3. Find by simulation the attainment of the analyst's upper 95/95 bound from 20
# values.
# ```
#
# ```{solution-start} small-samples-4
# :class: dropdown
# ```

# %%
logs = np.random.default_rng(2026).normal(0, 0.3, (4000, 20))
k_N = stats.nct.ppf(0.95, 19, stats.norm.ppf(0.95) * np.sqrt(20)) / np.sqrt(20)
both = np.array([np.exp(logs), logs])
bounds = both.mean(axis=2) + k_N * both.std(axis=2, ddof=1)
held = np.array([np.log(bounds[0]), bounds[1]]) >= 0.3 * stats.norm.ppf(0.95)
chosen = stats.shapiro(both, axis=2).pvalue.argmax(axis=0)
print(f"always lognormal: {held[1].sum()} of 4000 hold enough")
print(f"the better fit: {held[chosen, np.arange(4000)].sum()} of 4000")

# %% [markdown]
# To keep its promise, a method should succeed in about 3,800 of the 4,000 samples. The analyst falls well
# short of that, even though one of the two models is exactly right. The test picks the Normal model in
# samples that happen to have no large value, and those are the very samples whose bound is already low. That
# is why the library never chooses a model for you.
#
# ```{solution-end}
# ```
