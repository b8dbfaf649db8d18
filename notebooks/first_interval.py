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
# A laboratory prints a "normal range" beside your blood test, and means that nearly all healthy people
# fall inside it. Yet the laboratory has measured only a few hundred people, and you were not one of
# them. **How can a sample promise a range for most of a population, and how short can we make that
# range?** We will find an answer that needs no model of the population, and takes only a few lines of
# code.
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** who needs a tolerance interval, what its two percentages mean, and how to
# compute a short one by sorting and subtracting.
#
# **It assumes** a first course in statistics, and a little NumPy.
#
# *In the paper that this book follows: Section 1, and the start of Section 6.
# [The map](../book/paper.md) shows where to find the rest.*
# ```
#
# We begin by importing NumPy, SciPy and mtilib, the package that comes with this book, which we will
# call "the library". You can paste the visible cells into Python in order, and they will run as they
# stand.
#
# ```{div} on-screen
# The folded cells only draw the figures and check the results, so you can leave them closed.
# ```

# %% tags=["parameters"]
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

content = 0.90  # the share of the population to hold; from 0.5 to 0.96
confidence = 0.95  # the share of samples that must succeed; from 0.8 to 0.999

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import (
    check,
    explorer,
    figure,
    guard,
    keep,
    percent,
    say,
    setup,
    share,
    table,
)
from mtilib.plots import COLOURS

setup(
    {"content": (0.5, 0.96), "confidence": (0.8, 0.999)},
    content=content,
    confidence=confidence,
)
# This refuses a pair of values that Engel's households are too few to support.
_ = mtilib.retained_count(len(datasets.engel()), content, confidence)

# %% [markdown]
# ## Who needs a range for most of a population?
#
# A first course in statistics is mostly about averages, but many decisions are about individuals. An
# engineer who designs a bridge takes little comfort from the average strength of a bolt, because it is
# the weak bolts that break. She needs a strength that nearly all bolts exceed. Like the laboratory, she
# has tested a few hundred, and must say something about *the ones that were not tested*.
#
# We will follow one decision of this kind through the whole book. In 1857 the statistician Ernst Engel
# published the budgets of Belgian working households. His data are real, although the office that we
# put in charge of them is our own invention.
#
# ```{admonition} The office's decision
# :class: note
#
# A survey office is about to collect many more budgets from the same population. Some of the
# completed forms, or *returns*, will be wrong, through a slipped digit or a misread question. So the
# office wants a **screening range** for yearly spending on food, and will send back any return
# outside it for a second interview.
#
# Interviews are costly, so the range must accept most honest returns. On the other hand, a wrong
# return that lands inside the range is never caught, so the range should be as short as possible.
# All that the office has to go on is one sample, which has been carefully checked.
# ```
#
# Let us take a first look at that sample.

# %%
food = datasets.engel()["food"].to_numpy()
n = len(food)
print(f"{n} households, from {food.min():.0f} to {food.max():.0f} francs a year")
print(f"median {np.median(food):.0f} francs, mean {food.mean():.0f} francs")

# %% tags=["hide-input"]
guard(food.mean() > np.median(food), "the mean exceeds the median")

# %% [markdown]
# The mean lies above the median, and the largest value is far above both. These are signs that the
# data are **skewed** to the right, which means that they crowd together at the low end and trail off in
# a long tail at the high end. That is an opportunity for the office, because a range that sits where
# the households crowd can hold many of them in little room.
#
# ## The shortest window
#
# How do we find the place where the values crowd? Let us try a sample small enough to do by hand.
# Suppose that we have eight values, and want the shortest interval that holds six of them. In
# increasing order, they are
#
# $$
# 3,\ 8,\ 9,\ 10,\ 12,\ 14,\ 17,\ 30 .
# $$
#
# There are infinitely many intervals to choose from, but we need to look at very few. If an end of our
# interval lay between two values, we could move it inwards until it met one, and the interval would be
# shorter without losing anything. So the shortest interval starts on one value and ends on another,
# five places further along. That leaves only three candidates, which are drawn in
# {numref}`three-windows`. Their widths are $14 - 3 = 11$, $17 - 8 = 9$ and $30 - 9 = 21$, and so the
# second one wins.

# %% tags=["hide-input"]
values = np.array([3, 8, 9, 10, 12, 14, 17, 30])
fig, ax = plt.subplots(figsize=(7.5, 2.1))
ax.scatter(values, np.zeros(8), color="black", zorder=3)
for row, (a, b) in enumerate(zip(values[:3], values[5:], strict=True), 1):
    best = b - a == min(values[5:] - values[:3])
    ax.hlines(-row, a, b, color=COLOURS["tcsp"] if best else "0.6", lw=6)
    ax.text(
        b + 0.4, -row, f"{b - a} wide" + ": the shortest" * int(best), va="center"
    )
ax.vlines(values, -3.5, 0, color="0.85", lw=0.8, zorder=0)
ax.set(xlim=(2, 36), ylim=(-3.5, 0.5), xlabel="value")
# The label 9 goes on a second line, or it would touch its neighbours on a phone.
ax.set_xticks(values, ["\n9" if value == 9 else str(value) for value in values])
ax.set_yticks([0, -1, -2, -3], ["the sample", "first", "second", "third"])
figure(
    fig,
    "The three intervals that run across six neighbouring values. The shortest leaves out the two stragglers, 3 and 30.",
    name="three-windows",
)

# %% [markdown]
# The same reasoning works for a sample of any size $n$, once we have some notation. Write the sorted
# sample as $Y_{(1)} \le Y_{(2)} \le \dots \le Y_{(n)}$, where the brackets remind us that the values
# have been put in order. These are the {term}`order statistics <Order statistic>`, and the position
# $j$ is called the **rank** of $Y_{(j)}$.
#
# A {term}`window <Window>` of $k$ values is an interval $[Y_{(j)}, Y_{(j+k-1)}]$ that runs across $k$
# neighbours in this list. Both ends count as inside, which is why the upper rank is $j + k - 1$ and not
# $j + k$. Our winner above had $k = 6$ and $j = 2$, so it ran from $Y_{(2)} = 8$ to $Y_{(7)} = 17$.
#
# ```{prf:algorithm} The shortest window of k values
# :label: shortest-window-algorithm
#
# **Given** $n$ values and a count $k \le n$.
#
# 1. **Sort** the values, so that $Y_{(1)} \le \dots \le Y_{(n)}$.
# 2. **Subtract**, to find the width $W_j = Y_{(j+k-1)} - Y_{(j)}$ of each window, for
#    $j = 1, \dots, n - k + 1$.
# 3. **Choose** the $j$ with the smallest width, taking the first if several tie, and return
#    $[Y_{(j)}, Y_{(j+k-1)}]$.
# ```
#
# NumPy can do all the subtractions at once. The possible upper ends are the sorted values from the
# $k$-th onwards, the possible lower ends are the first $n - k + 1$ values, and we subtract the second
# list from the first.


# %%
def shortest_window(y, k):
    y = np.sort(y)
    widths = y[k - 1 :] - y[: len(y) - k + 1]
    j = np.argmin(widths)  # Python counts from 0
    return y[j], y[j + k - 1]


print(*shortest_window([12, 3, 9, 30, 10, 17, 8, 14], k=6))

# %% [markdown]
# The function returns the window from 8 to 17, just as we found by hand.
#
# ## A share of the sample is not a share of the population
#
# How many values should the office keep in its window? The obvious answer is to keep the same share of
# the sample as it wants of the population: to hold 90% of all households, keep 90% of those in the
# sample, rounding up. Before we can test that answer, we need to say exactly what it is meant to
# achieve.
#
# Let $Y$ be the spending of a household picked at random, and write $F(y) = \Pr(Y \le y)$ for its
# distribution function. (We will often use *law* as a shorter word for distribution.) The
# {term}`content <Content>` of an interval $[L, U]$ is the share of the *population* that lies inside it.
# For a continuous law the content is $F(U) - F(L)$. (The subtraction removes any share that sits
# exactly on $L$, so for a law with such a share we must add it back.)
# The office wants the content to be at least some number $c$, which is the parameter
# `content` in our code.
#
# Because the ends are computed from a sample, the content is random. Another sample would give another
# interval, and that interval would hold a different share of the population. With real data we never
# find out which share we got, since we do not know $F$. The way round this is to simulate, for then we
# choose $F$ ourselves.
#
# Our pretend population will be *lognormal*, which means that the logarithm of spending is Normal. To
# make it resemble Engel's households, we give it the same median as his data, and the same standard
# deviation of the logarithms. We then draw many samples as large as his, find the shortest window in each,
# and use $F$ to work out how much of the population that window really holds.

# %%
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
samples = households.rvs((2000, n), random_state=np.random.default_rng(2026))


def true_contents(k):
    lower, upper = np.array([shortest_window(y, k) for y in samples]).T
    return households.cdf(upper) - households.cdf(lower)


k_obvious = int(np.ceil(n * content))
hits = np.sum(true_contents(k_obvious) >= content)
print(f"keeping {k_obvious} of {n}: {hits} of {len(samples)} windows hold enough")

# %% tags=["hide-input"]
guard(hits < len(samples) / 2, "the obvious count fails more often than not")
say(f"""
Each window kept {k_obvious} of the {n} values in its own sample, and yet only {share(hits / len(samples))} of the windows hold {percent(content)} of the population.
We call the share of samples in which a method reaches the required content its **attainment**.
""")

# %% [markdown]
# So the obvious count fails more often than it succeeds, and there are two reasons why. The first is
# ordinary sampling error. An interval from a sample holds sometimes more than we intend and sometimes
# less, so even if we aimed exactly *at* $c$, we would fall short about half of the time. In fact we
# aim a little low, because a window stops at its last value, and so leaves out the households that
# lie between that value and the next one.
#
# The second reason is that we went looking for the shortest window. A window can be short because the
# population really is crowded there, but also because this particular sample happened to put a few
# extra values there. By choosing the shortest we favour such lucky places, and the luck does not carry
# over to the rest of the population.
#
# ## Content and confidence
#
# What, then, can the office reasonably ask for? It cannot ask for success with every sample, because
# once in a while all the sampled households will happen to be much alike, and nothing in the data will
# warn us. What it can ask is that such failures be rare, or in other words that the
# {term}`attainment <Attainment>` be high. We write $\alpha$ for the chance of failure that it is
# prepared to accept, such as 0.05.
#
# ```{prf:definition} Tolerance interval
# :label: tolerance-definition
#
# A {term}`tolerance interval <Tolerance interval>` with content $c$ and
# {term}`confidence <Confidence>` $1 - \alpha$ is a rule for computing the ends $L$ and $U$ from a
# sample of independent draws from $F$, such that
#
# $$
# \Pr\{\text{content of } [L, U] \ge c\} \ge 1 - \alpha .
# $$ (tolerance-statement)
#
# It is {term}`distribution-free <Distribution-free>` if this holds for every $F$.
# ```
#
# The definition has two percentages in it, and they are easy to mix up. It helps to remember that the
# content $c$ counts *households*, whereas the confidence $1 - \alpha$ counts *samples*. Imagine a
# hundred offices, each of which draws its own sample and computes its own interval with 90% content and
# 95% confidence, or a "90/95 interval" for short. On average, at least 95 of the offices will get a
# range that holds at least 90% of all households. The confidence is thus the attainment that we are
# promised, and the actual attainment may be higher.
#
# To keep the promise {eq}`tolerance-statement`, we give ourselves a margin by keeping more values than
# the obvious count. [The next chapter](calibration.ipynb) works out how many are enough, whatever the
# population. For now we will ask the library's {func}`~mtilib.retained_count`, and try its answer on
# the same simulated samples.

# %%
k = mtilib.retained_count(n, content, confidence)
held = true_contents(k)
print(
    f"keeping {k} of {n}: "
    f"{np.sum(held >= content)} of {len(samples)} windows hold enough"
)
print(f"average content {held.mean():.1%}")

# %% tags=["hide-input"]
hit = held >= content
say(f"""
Raising the count from {k_obvious} to {k} lifts the attainment to {share(hit.mean())}, where {percent(confidence)} was promised. Notice that the average
content is now {share(held.mean())}. That surplus is the price of the promise, since an interval can reach {percent(content)} nearly every time only if it usually holds more.
""")
keep(content=percent(content), confidence=percent(confidence), n=n, k=k)
keep(
    obvious=k_obvious,
    obvious_rate=share(hits / len(samples)),
    rate=share(hit.mean()),
)
fig, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(7.5, 3.4))
obvious = true_contents(k_obvious)
excess = np.append(obvious, held) - content
step = np.ptp(excess) / 70
# One edge falls on the required content, so that no bar mixes hits with misses.
bins = content + step * np.arange(excess.min() // step, excess.max() // step + 2)
for ax, count, found, colour in zip(
    axes, (k_obvious, k), (obvious, held), ("0.6", COLOURS["tcsp"]), strict=True
):
    ax.hist(found, bins, color=colour)
    ax.axvline(content, color="black", ls="--", lw=1)
    ax.text(
        0.01,
        0.9,
        f"keep {count} values:\n{share(np.mean(found >= content))} succeed",
        transform=ax.transAxes,
        va="top",
    )
    ax.set_ylabel("samples")
axes[0].set_title("required", x=axes[0].transLimits.transform((content, 0))[0])
axes[1].set_xlabel("true content of the shortest window")
figure(
    fig,
    "The content changes from sample to sample, and keeping more values moves its whole histogram to the right. The attainment is the share of the histogram that lies beyond the dashed line, which marks the required content.",
    name="content-is-random",
)
check(
    "the shortest window attains its confidence on this population",
    {
        "shortfall": max(confidence - hit.mean(), 0)
        / np.sqrt(confidence * (1 - confidence) / len(hit))
    },
    4,
    "a shortfall, in standard errors",
)

# %% [markdown]
# ```{div} on-screen
# {numref}`content-is-random` shows all the samples at once, but a real office gets only one. To see what
# that is like, use the explorer below, which draws fresh samples one at a time and lets you change the
# population, the sample size and the content. Each line is one sample's interval, and is marked as a
# *hit* if it holds enough of the population and a *miss* if it does not. Without the marking you would
# find the misses hard to pick out, because they are only a little shorter than their neighbours. The
# office, which has just one of these lines, cannot tell which kind it has.
# ```

# %% tags=["remove-input", "book-only"]
shown, scenes = 100, {}
populations = {
    "households": households,
    "Normal": stats.norm(600, 150),
    "uniform": stats.uniform(200, 1000),
}


def segments(rows, ends, colour, width, name):
    x = [value for row in rows for value in (*ends[row].round(), None)]
    y = [value for row in rows for value in (row + 1, row + 1, None)]
    line = {"color": colour, "width": width}
    return {"x": x, "y": y, "mode": "lines", "name": name, "line": line}


def scene(law, size, c):
    drawn = law.rvs((shown, size), random_state=np.random.default_rng(size))
    found = [mtilib.tolerance_interval(y, content=c) for y in drawn]
    ends = np.array([(each.lower, each.upper) for each in found])
    inside = np.diff(law.cdf(ends))[:, 0]
    good = inside >= c
    frames = [
        {
            "lengths": [3 * hits, 3 * (i + 1 - hits)],
            "text": f"Sample {i + 1} holds {share(inside[i])} of the population: a {'hit' if good[i] else 'miss'}. "
            f"So far {hits} of {i + 1} have hit. Each window keeps {found[0].retained} of {size} values.",
        }
        for i, hits in enumerate(np.cumsum(good))
    ]
    layout = {
        "xaxis": {"title": {"text": "interval (francs)"}, "range": [0, 2200]},
        "yaxis": {"title": {"text": "sample"}, "range": [0, shown + 1]},
        "showlegend": True,
    }
    traces = [
        segments(np.flatnonzero(good), ends, COLOURS["tcsp"], 1, "hit"),
        segments(np.flatnonzero(~good), ends, "black", 3, "miss"),
    ]
    return {"traces": traces, "layout": layout, "frames": frames, "start": 59}


for name, law in populations.items():
    for size in (235, 100, 1000, 5000):
        for c in (0.9, 0.8, 0.95):
            scenes[name, size, c] = scene(law, size, c)
promised = mtilib.tolerance_interval(
    np.arange(5000), content=0.9
).achieved_confidence
explorer(
    "samples",
    "Samples drawn",
    scenes,
    ["Population", "n", "Content"],
    (
        "These are 95% intervals. Take the uniform population, and raise n to 5,000. How many of 100 intervals will then miss?",
        ["none, with so much data", "a few, as before", "about half"],
        f"A few will still miss: {100 * (1 - promised):.1f} in every 100 in the long run, at content 0.9. With more data the intervals become more alike, so we need a smaller margin. We use that to shorten them, and so the chance of a miss stays close to the 5% that we allowed.",
    ),
)

# %% [markdown]
# ## The office's range
#
# Which returns, then, should the office accept? We now have both halves of a method: choose a count $k$
# that is large enough to keep the promise, and then take the shortest window of $k$ values. The result
# is called {term}`TCSP`, the "tolerance-calibrated shortest-path" interval. It was proposed by
# {cite:t}`deleon2026`, whose article we will simply call *the paper*. In the name, "calibrated" refers
# to the choice of the count. The "path" is the list of shortest windows, one for each count, from which
# that choice picks one. We will not need the whole list until [a later chapter](shortest_path.ipynb).
#
# Let us compute it for Engel's households, first with our own function and then with the library's
# {func}`~mtilib.tolerance_interval`.

# %% tags=["wrap"]
print("ours: {:.2f} to {:.2f}".format(*shortest_window(food, k)))
result = mtilib.tolerance_interval(food, content=content, confidence=confidence)
print(result)

# %% tags=["hide-input"]
say(f"""
The two find the same window, although a last digit may differ because the library rounds its limits outwards. The library also puts the promise into words. In whole francs, the office should accept returns from {np.floor(result.lower):.0f} to
{np.ceil(result.upper):.0f}. With {percent(confidence)} confidence, it will then send back no more than {percent(1 - content)} of the honest ones.

The last percentage in the library's statement is the confidence that is really guaranteed. It is a little higher than we asked for, because $k$ has to be a whole number.
That guarantee must cover the least favourable population, so the attainment on any particular one, such as our lognormal, can be higher still.
""")
check(
    "our function gives the library's interval",
    {
        "gap": [
            np.subtract(shortest_window(y, k), (r.lower, r.upper))
            for y in (food, *samples[:100], *samples[:100].round(-1))
            for r in [
                mtilib.tolerance_interval(y, content=content, confidence=confidence)
            ]
        ]
    },
    0,
    "the real data, and 200 samples, half of them with ties",
)

# %% [markdown]
# Is that range any shorter than what the office could have had already? There are two familiar
# alternatives. The classical tolerance interval, due to {cite:t}`wilks1941`, drops equally many values
# from each end of the sorted sample, and drops as many as the promise {eq}`tolerance-statement` allows.
# The everyday rule of thumb takes the mean plus or minus two standard deviations (SD).
# {numref}`idea` draws all three intervals beneath the data.

# %% tags=["hide-input"]
wilks = mtilib.tolerance_interval(
    food, content=content, confidence=confidence, method="wilks"
)
two_sd = food.mean() + 2 * food.std(ddof=1) * np.array([-1, 1])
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
keep(lower=f"{np.floor(result.lower):.0f}", upper=f"{np.ceil(result.upper):.0f}")
keep(against_wilks=share(result.width / wilks.width, 0))
guard(two_sd[0] < food.min(), "the two-SD rule starts below every value")
figure(
    fig,
    "Household spending has a long right tail. TCSP is free to slide to where the values crowd; Wilks's interval "
    "trims both ends alike; the two-SD rule reaches far below the smallest value.",
    name="idea",
)
say(f"""
TCSP and Wilks's interval make the same promise, but here TCSP is {share(result.width / wilks.width, 0)} as wide, and a narrower range leaves less room for a wrong return to hide in.
It saves that room by dropping {(food < result.lower).sum() or "none"} of the smallest budgets and {(food > result.upper).sum() or "none"} of the largest, which are thinly spread.
The two-SD rule makes no such promise. Because it reaches equally far on both sides of the mean, it starts at {two_sd[0]:.0f} francs, although no household in the sample spent less than {food.min():.0f}.
""")

# %% [markdown]
# Do be careful with the word "shortest". TCSP is the shortest *among the windows of $k$ values*, and the
# paper claims no more than that. A different method may keep the same promise with a shorter interval
# still, and later in the book we will build two that often do, [`sharp`](sharp.ipynb) and
# [`peel`](peel.ipynb).
#
# ## Not a confidence interval, and not a prediction interval
#
# You have probably met two other kinds of interval already. Could the office have used one of those?
# The three kinds are often confused, so it is worth setting out what each one is meant to contain.
#
# | Interval | It should contain | As $n$ grows, it |
# |---|---|---|
# | Confidence | one number, such as the mean | shrinks to a point |
# | Prediction | the next observation, so that its content is at least $c$ *on average* | settles on a range that holds $c$ |
# | Tolerance | a share $c$ of the population, in *nearly every* sample | settles on such a range too, as its margin shrinks |
#
# To see how much the difference matters, we will try each kind on our simulated samples. For the
# confidence interval we take the usual one for the mean, from Student's $t$.
#
# For the prediction interval we go from the $r$-th smallest value to the $r$-th largest, and choose the
# rank $r$ as follows. Imagine adding the next observation to the sample and sorting all $n + 1$ values.
# They are independent draws from the same continuous law, so every ordering of them is equally likely,
# and the newcomer is as likely to have one rank as any
# other. It falls outside our interval when it takes one of the $r$ lowest ranks or one of the $r$
# highest, which happens with probability $2r/(n + 1)$. With $n = 99$ and $r = 5$, for instance, that is
# 10 ranks out of 100. We take the largest $r$ for which this probability is at most $1 - c$.
#
# What does this tell us about the content? Once the sample is drawn, the chance that the newcomer falls
# inside the interval is just the interval's content. Its overall chance of falling inside is therefore
# the content averaged over all samples, and we have made that average at least $c$.

# %% tags=["hide-input"]
ordered = np.sort(samples, axis=1)
rank = int((n + 1) * (1 - content) / 2)
margin = stats.t.ppf((1 + confidence) / 2, n - 1) * stats.sem(samples, axis=1)
recipes = {
    "confidence interval for the mean": (
        samples.mean(1) - margin,
        samples.mean(1) + margin,
    ),
    "prediction interval": (ordered[:, rank - 1], ordered[:, -rank]),
}
contents = pd.DataFrame(
    {
        name: households.cdf(b) - households.cdf(a)
        for name, (a, b) in recipes.items()
    }
)
contents["tolerance interval (TCSP)"] = held
table(
    pd.DataFrame(
        {
            "average content": contents.mean(),
            "attainment": (contents >= content).mean(),
        }
    ),
    f"The prediction interval holds enough on average, but it falls short of content {content:g} in {share(np.mean(contents['prediction interval'] < content), 0)} of the samples.",
    ".1%",
)

# %% [markdown]
# The confidence interval holds few households, which is no fault in it, since it was only trying to
# locate their mean. The prediction interval comes much closer, but it is right only on average, with
# the generous samples making up for the stingy ones. That is no help to the office, which sets its
# range once and then applies it to every return. If its one range is too short, it pays for extra
# interviews all year, and so it is the tolerance interval that it needs.
#
# ## What the promise rests on
#
# When can the office trust the promise? We have assumed nothing about the shape of the population,
# since the lognormal law served only to test the method. We do assume, however, that the observations
# are **independent**, and that they all come from the **same** population as the future returns.
# Engel's households were not drawn at random, so for them this is an idealisation.
#
# A second data set shows both a worry that is harmless and one that is serious. It holds the *air
# times* of one year's flights from New York's LaGuardia airport to Washington Dulles, in the order in
# which they were scheduled. An air time runs from take-off to landing and is recorded in whole minutes,
# so a great many of the values are tied ({numref}`air-times`). The ties are the harmless worry. As the
# next chapter proves, they do not weaken the promise, although it is then a promise about the rounded
# times, and not about the exact times that nobody recorded.

# %% tags=["hide-input"]
air = datasets.air_time()["air_time"]
flights = mtilib.tolerance_interval(air, content=content, confidence=confidence)
ax = flights.plot(label="air time, LaGuardia to Dulles (minutes)")
figure(
    ax.figure,
    f"These {len(air):,} flights take only {air.nunique()} distinct values. The interval leaves out {(air < flights.lower).sum()} fast flights and {(air > flights.upper).sum()} slow ones. Tied flights share one cross. The confidence in the title assumes that the flights are independent.",
    name="air-times",
)
guard(air.autocorr() > 4 / np.sqrt(len(air)), "the air times are dependent")
say(f"""
The serious worry is that flights on the same day share their weather, and so are not independent. Indeed, consecutive air times have a correlation of {air.autocorr():.2f}.
Each flight partly repeats what the one before it told us, which means that the sample holds less information than its size suggests, and the stated confidence is no longer guaranteed. In the last exercise you can see how far the attainment can fall.
""")

# %% [markdown]
# ## Summary
#
# We asked how a sample can promise a range for most of a population. The office's answer is to sort its
# checked budgets, and to accept any return that falls in the shortest window of $k$ of them.
#
# - A tolerance interval has two percentages. Its content is a share of the population, and its
#   confidence is a share of the samples that we might have drawn.
# - To find the shortest window of $k$ values, we sort the sample, subtract to get the width of every
#   window, and choose the smallest.
# - TCSP is that window, with $k$ large enough to guarantee the confidence. This takes more than a share
#   $c$ of the sample, partly to allow for sampling error and partly because the shortest window tends
#   to be a lucky one.
# - The promise holds whatever the shape of the distribution, but it does need independent observations.
#
# The one thing that we took on trust was the count $k$, and [the next chapter](calibration.ipynb) shows
# where it comes from.
#
# ## Notes
#
# **History.** The paper traces tolerance intervals to {cite:t}`wilks1941`, {cite:t}`wilks1942` and
# {cite:t}`robbins1944`. The shortest window is also older than the paper. {cite:t}`dibucchianico2001`
# study the shortest interval that holds a given number of values, with a theory for large samples,
# whereas the paper sets the count for the sample size at hand.
#
# **The shorth.** In robust statistics, the shortest window that holds half of the sample is called the
# *shorth*. {cite:t}`andrews1972` use the mean of its values to estimate the centre of a population, and
# {cite:t}`grubel1988` studies its length.
#
# **Two meanings of "Wilks".** The interval that the paper calls "Wilks" drops nothing, and so is the
# whole range of the sample. The library calls that method `min-max`. In this book, Wilks's interval is
# the one that trims both ends, which is the library's `wilks`.
#
# **Rounding.** The library rounds its printed limits outwards, so that rounding can never reduce the
# content. We rounded the office's range outwards too.
#
# ## Exercises
#
# ```{exercise} By hand
# :label: first-interval-1
#
# For the eight values of {numref}`three-windows`, find the shortest windows of four and of seven
# values. Then replace 30 by 300. Which of your answers change, and what happens to the rule "mean
# plus or minus two SD"?
# ```
#
# ```{solution} first-interval-1
# :class: dropdown
#
# The five windows of four values are 7, 4, 5, 7 and 18 wide, so the shortest is $[8, 12]$. The two
# windows of seven values are 14 and 22 wide, so the shorter is $[3, 17]$. Neither answer changes when 30
# becomes 300, because moving the largest value further out only lengthens windows that had already
# lost. The mean and the SD, on the other hand, depend on every value, and so this single change makes
# the two-SD interval many times wider.
# ```
#
# ```{exercise} One-sided, on paper
# :label: first-interval-2
#
# Suppose that we use the largest of $n$ independent values from a continuous law as an upper bound.
# Show that, with probability $1 - c^n$, at least a share $c$ of the population lies below it. How large
# must $n$ be for 95% content at 95% confidence?
# ```
#
# ```{hint}
# :class: dropdown
#
# Let $y_c$ be the value with $F(y_c) = c$. Where must all $n$ observations lie for the bound to
# fail?
# ```
#
# ```{solution} first-interval-2
# :class: dropdown
#
# Let $y_c$ be the value with a share $c$ of the population below it. The bound fails when it is lower
# than $y_c$, and since the bound is the largest observation, that happens only if all $n$ observations
# lie below $y_c$. Each of them does so with probability $c$, independently of the others, so the bound
# fails with probability $c^n$.
#
# For 95/95 we need $0.95^n \le 0.05$. Taking logarithms gives $n \ge \log 0.05 / \log 0.95$, and the
# first whole number that is large enough is $n = 59$. Notice that the answer does not depend on $F$, so
# you have just proved your first distribution-free guarantee.
# ```
#
# ```{exercise} Another data set
# :label: first-interval-3
#
# `datasets.strikes()["duration"]` holds the lengths, in days, of strikes in US manufacturing. Find
# a 90/95 interval, and compare it with the two-SD rule. Then ask for 95/95, and explain the answer.
# ```
#
# ```{solution-start} first-interval-3
# :class: dropdown
# ```

# %% tags=["wrap"]
days = datasets.strikes()["duration"]
print(mtilib.tolerance_interval(days, content=0.90))
print("Two SD:", (days.mean() + 2 * days.std() * np.array([-1, 1])).round())
try:
    mtilib.tolerance_interval(days, content=0.95)
except mtilib.InfeasibleError as error:
    print(error)

# %% [markdown]
# The two-SD rule starts at a negative number of days, because it allows as much room on the short side
# of the mean as on the long side. When we ask for 95/95, the library refuses. The most that a window
# can do is to keep the whole sample, and with so few strikes even that interval falls short of 95%
# content too often. To make the stronger promise, we would need more data.
#
# ```{solution-end}
# ```
#
# ```{exercise} Calibrate it yourself
# :label: first-interval-4
#
# Suppose that there were no `retained_count`, so that you had to find the count by simulation. Work at
# 90/95, with $n = 235$.
#
# 1. Write `attainment(law, k)`, which estimates by simulation how often the shortest window of $k$
#    values holds 90% of `law`.
# 2. For `households`, find the smallest $k$ whose attainment is at least 95%.
# 3. Do the same for the exponential and the uniform law. Which law needs the largest count?
# 4. The office does not know its law. Which count should it use? Put the pieces together as
#    `my_interval(y)`, and compare it with the library on `food`.
# ```
#
# ```{hint}
# :class: dropdown
#
# Use the same samples for every $k$, and start the search at $nc$. In part 3, ask under which law
# the place of the shortest window is decided by luck alone.
# ```
#
# ```{solution-start} first-interval-4
# :class: dropdown
# ```


# %%
def attainment(law, k, size=235):
    drawn = law.rvs((3000, size), random_state=np.random.default_rng(1))
    lower, upper = np.array([shortest_window(y, k) for y in drawn]).T
    return np.mean(law.cdf(upper) - law.cdf(lower) >= 0.9)


def smallest_count(law, size=235):
    counts = range(int(0.9 * size), size + 1)
    return next(k for k in counts if attainment(law, k, size) >= 0.95)


def my_interval(y):
    return shortest_window(y, smallest_count(stats.uniform(), len(y)))


for name, law in [
    ("households", households),
    ("exponential", stats.expon()),
    ("uniform", stats.uniform()),
]:
    print(f"{name}: keep {smallest_count(law)}")
print("the library keeps", mtilib.retained_count(235, 0.9, 0.95))
print("my interval: {:.2f} to {:.2f}".format(*my_interval(food)))

# %% [markdown]
# When the law has a peak, the shortest window sits near that peak in every sample, so luck has little
# say in where it goes. Under the uniform law all places are equally good, and the shortest window is
# simply the luckiest one. That is why the uniform law needs the largest count, and why an office that
# does not know its law should use that count. The next chapter proves that no law needs more. It also
# replaces the simulation by a formula, which is worth having, because a simulated count can be off by
# one when the true attainment is close to 95%.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: dependence
# :label: first-interval-5
#
# Here is a way to make observations dependent without changing their distribution. Let
# $Y_t = \phi Y_{t-1} + \sqrt{1 - \phi^2}\, Z_t$, where $Y_1$ and the $Z_t$ are independent and standard
# Normal. Every $Y_t$ is then standard Normal, but consecutive values have correlation $\phi$. Estimate
# the attainment of the 90/95 interval from 200 values, for $\phi = 0$, $0.5$ and $0.95$.
# ```
#
# ```{solution-start} first-interval-5
# :class: dropdown
# ```

# %%
rng = np.random.default_rng(2026)
for phi in (0, 0.5, 0.95):
    series = rng.normal(size=(1000, 200))
    for t in range(1, 200):
        series[:, t] = phi * series[:, t - 1] + np.sqrt(1 - phi**2) * series[:, t]
    found = [mtilib.tolerance_interval(y, content=0.9) for y in series]
    enough = [
        stats.norm.cdf(i.upper) - stats.norm.cdf(i.lower) >= 0.9 for i in found
    ]
    print(f"phi = {phi}: attainment {np.mean(enough):.1%}")

# %% [markdown]
# The population is the same in all three cases, so any loss of attainment is due to the dependence
# alone. When $\phi$ is close to 1 the series wanders slowly, and in 200 steps it explores only part of
# the population, which makes its window too short. Nothing about the interval itself warns us of this,
# because sorting throws away the order in which the values came. To detect the trouble, we need
# [a test that looks at that order](small_samples.ipynb#a-look-at-independence).
#
# ```{solution-end}
# ```
