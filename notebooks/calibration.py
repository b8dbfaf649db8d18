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
# # How many values to keep
#
# In the last chapter the office sorted its food budgets, and took the shortest window of $k$ of them. It
# got the number $k$ from the library, and was told that the window would then hold 90% of all households,
# with 95% confidence. That is a surprising promise, because nobody told the library what the population of
# budgets looks like. **Where does $k$ come from, and how can one number serve for every population?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** why the content of a fixed window has the same distribution for every continuous
# population, why choosing the shortest window has a price, and how to compute that price exactly.
#
# **It assumes** [the first chapter](first_interval.ipynb), and the binomial distribution.
#
# *In the paper: Section 6, on the scan count and its calibration, and the smallest samples of
# Section 7. The exact law and the proof of validity go [past the paper](../book/paper.md).*
# ```
#
# The page uses these imports, and works with the office's own sample size, content and confidence.

# %% tags=["parameters"]
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

# If papermill has added a cell headed "Parameters" below, it overrides these.
n = 235  # the sample size; from 20 to 2,000
content = 0.90  # from 0.5 to 0.99
confidence = 0.95  # from 0.8 to 0.999

# %% tags=["hide-input"]
from itertools import product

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
from mtilib._chapter.records import record
from mtilib.plots import COLOURS
from mtilib.study import PAPER_CELLS
from mtilib.tolerance import (
    dkw_band_count,
    full_range_probability,
    monte_carlo_count,
    simulate_scan,
)

setup(
    {"n": (20, 2000), "content": (0.5, 0.99), "confidence": (0.8, 0.999)},
    n=n,
    content=content,
    confidence=confidence,
)
checking = np.random.default_rng(1)

# %% [markdown]
# If you change these numbers, the sample may be too small for any interval ([a later section](#when-no-count-is-enough) says
# why). The next lines then raise $n$ to the smallest size that will do.

# %%
fewest = mtilib.min_sample_size(content, confidence)
if n < fewest:
    print(f"{n} values are too few, so the rest of this page uses n = {fewest}")
    n = fewest

# %% [markdown]
# ## A window at fixed ranks
#
# We will answer the question in two stages, because two separate things are going on. In this first stage
# the window is not allowed to move. We name its ranks before we see the data, for example "from the 3rd
# smallest value to the 233rd", and ask how much of the population it holds. That is the problem that Wilks
# solved. In the second stage we will let the data choose the ranks, as TCSP does.
#
# ### Five points and six gaps
#
# It pays to start with the simplest population that there is, the uniform distribution between 0 and 1.
# We shall see shortly that every other continuous population reduces to it. For this population, the content
# of an interval is just its length: the interval from 0.2 to 0.7 holds half of it.
#
# Draw five values from it. They cut the line from 0 to 1 into six pieces, which we call **gaps**, counting
# the piece before the first point and the piece after the last ({numref}`five-points`). The window from the
# second point to the fourth contains three points, and it is made of the two gaps between them. So its
# content is the sum of those two gaps. In general, $n$ points make $n + 1$ gaps, and a window of $k$
# consecutive points is made of $k - 1$ of them.

# %% tags=["hide-input"]
five = np.array([0.12, 0.31, 0.42, 0.70, 0.87])
cuts = np.r_[0, five, 1]
fig, (left, right) = plt.subplots(1, 2, width_ratios=[3, 2], figsize=(7.5, 2.7))
turn = np.linspace(0, 1, 400)


def circle(t, radius=1.0):
    return radius * np.sin(2 * np.pi * t), radius * np.cos(2 * np.pi * t)


left.hlines(0, 0, 1, color="0.6")
left.hlines(0, five[1], five[3], color=COLOURS["wilks"], lw=6)
left.scatter(five, np.zeros(5), color="black", zorder=3)
left.scatter([0, 1], [0, 0], color="white", ec="black", zorder=3)
right.plot(*circle(turn), color="0.6", ls="-")
right.plot(
    *circle(np.linspace(five[1], five[3])), color=COLOURS["wilks"], lw=6, ls="-"
)
right.scatter(*circle(five), color="black", zorder=3)
right.scatter(0, 1, color="white", ec="black", zorder=3)
right.text(0, 1.15, "the cut: one more point", ha="center")
for i, middle in enumerate((cuts[1:] + cuts[:-1]) / 2, 1):
    left.text(middle, 0.12, f"$G_{i}$", ha="center")
    right.text(*circle(middle, 0.74), f"$G_{i}$", ha="center", va="center")
for x, label in zip(
    cuts, ["0", *(f"$U_{{({i})}}$" for i in range(1, 6)), "1"], strict=True
):
    left.text(x, -0.25, label, ha="center")
left.text(
    0.505,
    -0.55,
    "a window of 3 points spans 2 gaps",
    ha="center",
    color=COLOURS["wilks"],
)
left.set(ylim=(-1, 1))
right.set(aspect=1, ylim=(-1.15, 1.4))
left.axis("off")
right.axis("off")
figure(
    fig,
    "Five uniform points and their six gaps, labelled G. Bent into a circle, the two ends of the line become a sixth point, and no gap is special.",
    name="five-points",
)

# %% [markdown]
# ### Every continuous sample lives on that line
#
# Food budgets are not uniform, so what use is this? The trick is to describe each household not by how many
# francs it spends, but by the share of all households that spend less. A household at the median becomes 0.5,
# and one that outspends nine in ten becomes 0.9. In symbols, if a value $Y$ has the distribution function $F$,
# we replace it by $U = F(Y)$. (In this chapter $U$ is always such a share, and never an interval's upper end.)
#
# This new variable is uniform, whatever the population was, provided that $F$ is continuous. To see why, ask
# for the probability that $U \le 0.3$. That happens just when the household is among the lowest-spending 30%,
# and a random household is among the lowest 30% with probability 0.3. The same holds for any number in place of
# 0.3, and that is what it means to be uniform.
#
# The change keeps the households in the same order, since spending more cannot lower the share who spend
# less. So the $j$-th smallest budget, $Y_{(j)}$, becomes the $j$-th smallest share, $U_{(j)} = F(Y_{(j)})$. Now
# consider the window of $k$ values that starts at rank $j$. Its content is the share of the population below its
# upper end, less the share below its lower end:
#
# $$
# \begin{aligned}
# \text{content} &= F(Y_{(j+k-1)}) - F(Y_{(j)}) \\
# &= U_{(j+k-1)} - U_{(j)} .
# \end{aligned}
# $$ (content-is-spacing)
#
# This is a distance between two sorted uniform points, which we call a **spacing**. The population has
# disappeared from the problem. Whatever we can prove about spacings will be true of the content of a window,
# for every continuous population.
#
# ### No gap is special
#
# A spacing is a sum of $k - 1$ consecutive gaps, and it seems that its distribution might depend on where in
# the line those gaps lie. We now show that it does not. That will let us replace any window by the gaps at the
# very start of the line, whose sum is easy to study.
#
# On a line the first and the last gap look special, because each has a fixed end. So we get rid of the ends,
# by bending the line into a circle, as in {numref}`five-points`. Here is another way to produce our five points.
# Take a circle of circumference 1, and drop *six* points on it, independently and uniformly. Pick one of the six,
# cut the circle there, and unroll it clockwise into a line. Seen from the cut, the other five points are
# independent and uniform, so they are just like our sample, and the six arcs between the points are its six gaps.
#
# Which of the six points should we cut at? It does not matter. All six were dropped in the same way, so we may
# as well roll a die to choose. Now compare two people who look at the same circle and the same die. Ann cuts at the
# point that the die names. Ben cuts two points further on, going clockwise. Since Ann's point is equally likely to
# be any of the six, Ben's point is also equally likely to be any of the six. So each of them has cut at a point chosen
# at random, and their two lists of gaps have the same distribution.
#
# But Ben's list is only Ann's list, started two places later: his first gap is her third, and his second is her
# fourth. So the sum of her third and fourth gaps *is* the sum of his first two, and this has the same distribution as
# the sum of her own first two. In symbols, $U_{(4)} - U_{(2)}$ has the same distribution as $U_{(2)}$.
#
# Nothing here depended on the numbers six and two. If Ben cuts $j$ points further on, we find that the $k - 1$ gaps
# which follow the $j$-th point have the same distribution as the *first* $k - 1$ gaps. And the first $k - 1$ gaps reach
# from 0 to the $(k - 1)$-th point, so they add up to $U_{(k-1)}$.
#
# ### A binomial tail
#
# We have reduced the whole problem to one question: what is the chance that $U_{(k-1)}$ is at least $c$? We can
# answer it by counting. The second smallest point is at or above $c$ just when at most one point lies below $c$. In
# the same way, the $(k - 1)$-th smallest is at or above $c$ just when at most $k - 2$ points lie below $c$. Each of the
# $n$ points falls below $c$ with probability $c$, independently of the others, so the number that do is binomial. We
# have proved the following.
#
# ```{prf:theorem} Wilks's law
# :label: wilks-law
#
# Take $n$ independent values from a continuous population. For a window of $k \ge 2$ values, whose ranks were fixed
# before the data were seen,
#
# $$
# \begin{gathered}
# \Pr(\text{content} \ge c) \\
# = \Pr\{\text{Binomial}(n, c) \le k - 2\} .
# \end{gathered}
# $$ (wilks-tail)
#
# Put another way, the content has the Beta$(k - 1,\ n - k + 2)$ distribution.
# ```
#
# The last sentence only gives a name to the same distribution. The Beta$(r, s)$ distribution is the one whose density
# is proportional to $t^{r-1}(1 - t)^{s-1}$ for $t$ between 0 and 1. For $U_{(k-1)}$ to be at $t$, one point must be
# there, $k - 2$ points must be below it, and the other $n - k + 1$ must be above it. So its density is proportional to
# $t^{k-2}(1 - t)^{n-k+1}$, which has that form.
#
# The population appears nowhere in {eq}`wilks-tail`, and so such limits are called **distribution-free**. They are due
# to {cite:t}`wilks1941`. Let us try the formula on our five points. A window of three of them holds at least half of
# the population with probability $\Pr\{\text{Binomial}(5, 1/2) \le 1\} = 6/32$, which is very little confidence. To get
# more, we must keep more values. The smallest $k$ for which {eq}`wilks-tail` reaches the confidence that we want is
# **Wilks's count**. Here it is for the office.

# %%
counts = np.arange(2, n + 1)
fixed = stats.binom.cdf(counts - 2, n, content)
k_wilks = counts[fixed >= confidence][0]
print(f"a window at fixed ranks must keep {k_wilks} of {n} values")

# %% tags=["hide-input"]
by_library = mtilib.tolerance_interval(
    np.arange(n), content=content, confidence=confidence, method="wilks"
)
say(f"""
A fixed window may therefore drop {n - k_wilks} of the values. Wilks's interval shares that allowance equally between the two ends, rounding down, and so here it drops {(n - k_wilks) // 2} at each.
Take care with the name: this trimmed interval is our method `wilks`, whereas the paper's "Wilks" is the whole range of the sample, which we call `min-max`.
""")
check(
    "this count gives the library's Wilks interval",
    {"gap": by_library.ranks[0] - 1 - (n - k_wilks) // 2},
    0,
    "whole numbers",
)

# %% [markdown]
# ## Choosing the window breaks that law
#
# Now for the second stage. Every window of Wilks's count has the confidence that we want, wherever it starts. It is
# tempting to conclude that we may look at them all and take the shortest. Let us see what happens if we do. We use
# uniform samples, where a window's width is the same thing as its content, so that it is easy to tell whether it holds
# enough.

# %%
u = np.sort(np.random.default_rng(2026).random((10_000, n)), axis=1)


def spacings(k):
    """A row for each sample, and a column for each window of k points."""
    return u[:, k - 1 :] - u[:, : n - k + 1]


enough = spacings(k_wilks) >= content
print(f"the first window holds enough in {enough[:, 0].sum()} of {len(u)} samples")
print(f"the shortest holds enough in {enough.all(axis=1).sum()} of {len(u)}")

# %% tags=["hide-input"]
first, least = spacings(k_wilks)[:, 0], spacings(k_wilks).min(axis=1)
fig, ax = plt.subplots(figsize=(7.5, 2.8))
bins = np.histogram_bin_edges(np.append(first, least), 70)
ax.hist(
    least,
    bins,
    color="0.7",
    label=f"the shortest window: {share(np.mean(least < content))} miss",
)
ax.hist(
    first,
    bins,
    color=COLOURS["wilks"],
    histtype="step",
    lw=2,
    label=f"a fixed window: {share(np.mean(first < content))} miss",
)
ax.axvline(content, color="black", ls="--", lw=1, label="target")
ax.set(xlabel=f"true content of a window of {k_wilks} values", ylabel="samples")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    "Choosing the shortest window moves the content to the left, so that more samples miss the target."
    if k_wilks < n
    else "At these parameters Wilks's count is the whole sample. There is one window, so choosing changes nothing. With a larger n the two histograms part.",
    name="choosing-costs",
)

# %% [markdown]
# What has gone wrong? Each window, taken by itself, seldom holds too little. But there are several windows, and each
# has its own chance of being the unlucky one. For a uniform population, the window that holds least is exactly the
# shortest. So by taking the shortest we go looking for a failure, and we find one whenever *any* of the windows has
# failed ({numref}`choosing-costs`).
#
# This tells us what to ask for instead. If we want to be free to choose, we need a count so large that, in 95% of
# samples, *all* the windows hold enough at the same time. Then it cannot matter which one we pick.
#
# ## The scan statistic
#
# To find such a count, we need a convenient way to say that all the windows are long enough. It is easier to say the
# opposite. Some window of $k$ points has a length of $c$ or less just when we can cover $k$ points with an interval of
# length $c$. So picture a **frame** of length $c$, which slides along the line from one end to the other, and note the
# largest number of points that it ever holds. That number is the {term}`scan statistic <Scan statistic>`. If the frame
# starts at $s$, and $\#$ means "the number of", it is
#
# $$
# M_n(c) = \max_{0 \le s \le 1 - c} \#\{i : s \le U_i \le s + c\}.
# $$ (scan-statistic)
#
# If $M_n(c) < k$, then no frame can cover $k$ points, and so every window of $k$ points is longer than $c$. That is
# the event that we want.
#
# A frame has infinitely many positions, but to compute the statistic we need only try those that start on a point.
# The reason is that we can slide any frame to the right, until its left edge meets its first point, without losing any
# point. (If that pushes it out past 1, no harm is done, since there are no points out there.) Here are twelve points,
# with $c = 0.7$.


# %%
def scan_statistic(points, c):
    points = np.sort(points)
    up_to_the_end = np.searchsorted(points, points + c, side="right")
    return np.max(up_to_the_end - np.arange(len(points)))


twelve = np.array([3, 17, 21, 27, 38, 47, 55, 64, 76, 79, 83, 94]) / 100
print(f"the fullest frame holds {scan_statistic(twelve, 0.7)} of the 12 points")

# %% [markdown]
# One of the fullest frames runs from 0.17 to 0.87, and leaves out only the points 0.03 and 0.94. So in this sample there is a
# window of 10 points that holds too little, while every window of 11 points holds enough. In another sample the scan
# statistic would be different. TCSP's count is the smallest one that exceeds it in at least a share $1 - \alpha$ of all samples:
#
# $$
# \begin{gathered}
# k \text{ is the least count with} \\
# \Pr\{M_n(c) < k\} \ge 1 - \alpha .
# \end{gathered}
# $$ (scan-count)
#
# Finding this count is called **calibration**.
#
# ## The exact law
#
# To calibrate, we need the probability in {eq}`scan-count`. The paper estimates it by simulation, and lists its exact
# calculation as an open problem. But when $c \ge 1/2$, which covers nearly every practical use, there is a classical
# formula that goes back to {cite:t}`naus1965`, and we can derive it with nothing more than coin tossing.
#
# The plan is to watch the points *outside* the frame as it slides, since there are far fewer of those. Write
# $D = n - k$ for the number of values that a window drops. A frame holds $k$ points or more just when it leaves $D$ or
# fewer outside. Let us say that the count *fails* in a sample if $M_n(c) \ge k$, so that at least one window
# holds too little, whether or not it is the one that we would pick. Then **the count fails just when the number outside falls to $D$ or lower** at some moment of the slide.
# In Steps 1 and 2 we show that this number moves up and down like the running total of a game of coin tossing. In
# Steps 3 and 4 we find the chance that such a total ever gets as low as $D$.
#
# ### Step 1. Only two strips matter
#
# Write $d = 1 - c$ for the distance that the frame can slide. As it does so, its left edge travels from 0 to $d$, and
# its right edge travels from $c$ to 1. We call these two stretches the left and the right **strip**. Because
# $c \ge 1/2$, they do not overlap, and the part between them stays inside the frame all the time ({numref}`strips`).
#
# A point in that middle part is never outside, so we can forget it. The two strips have a total length of $2d$, and so the
# number of points that fall in them, which we call $N$, has the Binomial$(n, 2d)$ distribution. For now we condition on $N$,
# which means that we treat it as a known number. At the end we will average over its possible values.
#
# ### Step 2. The number outside is a random walk
#
# When the frame starts, at $s = 0$, it covers the left strip and the middle. So the points outside it are exactly those
# of the right strip. Call their number $X$. As the frame slides, two kinds of event can happen.
#
# - The left edge passes a point of the left strip, which drops out of the frame. The number outside goes **up** by one.
# - The right edge reaches a point of the right strip, which comes into the frame. The number outside goes **down** by one.
#
# Each of the $N$ points causes exactly one event. So the number outside takes $N$ steps, of which $X$ go down and $N - X$ go
# up. It starts at $X$. It ends at $N - X$, because by then the points outside are exactly those of the left strip. A path of
# steps up and down like this is called a **walk**, and {numref}`strips` shows the one that our twelve points make.

# %% tags=["hide-input"]
events = sorted(
    [(p, 1) for p in twelve[twelve < 0.3]]
    + [(p - 0.7, -1) for p in twelve[twelve > 0.7]]
)
times, steps = np.array(events).T
walk = np.sum(twelve > 0.7) + np.r_[0, np.cumsum(steps)]
fig, (top, bottom) = plt.subplots(2, height_ratios=[2, 3], figsize=(7.5, 4.2))
for a, b, text in (
    (0, 0.3, "left strip:\ndrop out (up)"),
    (0.7, 1, "right strip:\ncome in (down)"),
):
    top.axvspan(a, b, color="0.9", lw=0)
    top.text((a + b) / 2, 0.45, text, ha="center")
top.text(0.5, 0.6, "always inside", ha="center")
for part, marker, colour in (
    (twelve < 0.3, "^", "black"),
    (twelve > 0.7, "v", "black"),
    (abs(twelve - 0.5) < 0.2, "o", "0.6"),
):
    top.scatter(
        twelve[part], 0 * twelve[part], color=colour, marker=marker, zorder=3
    )
top.add_patch(
    plt.Rectangle((0.15, -0.3), 0.7, 0.6, fill=False, ec=COLOURS["tcsp"], lw=2)
)
top.text(0.5, -0.75, "the frame at s = 0.15", color=COLOURS["tcsp"], ha="center")
top.set(xlim=(0, 1), ylim=(-1, 1.4), yticks=[])
top.set_xticks([0, 0.3, 0.7, 1], ["0", "d = 0.3", "c = 0.7", "1"])
top.spines["left"].set_visible(False)
bottom.step(np.r_[0, times, 0.3], np.r_[walk, walk[-1]], where="post")
for marker, sign in (("^", 1), ("v", -1)):
    bottom.scatter(
        times[steps == sign],
        walk[1:][steps == sign] - sign / 2,
        marker=marker,
        color="black",
    )
bottom.scatter(0.15, walk.min(), color=COLOURS["tcsp"], zorder=3)
bottom.text(
    0.15,
    walk.min() - 0.55,
    f"fewest outside: {walk.min():.0f}",
    color=COLOURS["tcsp"],
    ha="center",
)
bottom.set(
    xlim=(0, 0.3),
    ylim=(1.2, 5.4),
    yticks=range(2, 6),
    xlabel="start of the frame, s",
    ylabel="points outside",
)
figure(
    fig,
    f"The twelve points, of which N = {len(steps)} lie in the strips. The frame is drawn in one of its fullest positions. Each point in a strip makes one step of the walk below, whose horizontal axis is magnified. The scan statistic is 12 less the walk's lowest level.",
    name="strips",
)

# %% [markdown]
# How likely is each possible walk? Take one of the $N$ points. Since the two strips are equally long, it is as likely to
# be in the left one as in the right, so its step is as likely to be up as down. And whichever strip it is in, it is
# uniform there, so the moment at which the frame's edge reaches it is uniform between $s = 0$ and $s = d$. Knowing *when* a
# step happens therefore tells us nothing about its *direction*. So if we list the steps in the order in which they happen,
# their directions are independent tosses of a fair coin: **all $2^N$ sequences of ups and downs are equally likely.**
#
# It remains to count the sequences that fail, those whose walk reaches the level $D$ or lower. There is one thing to keep
# in mind as we count. The sequence also fixes where the walk starts, because its starting level $X$ is its number of down
# steps.
#
# ### Step 3. Walks that start or end low
#
# The easy failures are those that we can see at one end of the walk. If $X \le D$, the walk has failed at its start. If
# $N - X \le D$, it has failed at its end.
#
# The start and the end add up to $N$. If both were above $D$, then $N$ would be at least $2D + 2$. So when
# $N \le 2D + 1$, one of them must be low, and the count fails for certain. When $N$ is larger than that, they cannot *both*
# be low, because two low ends add up to at most $2D$,
# and so we may add their two probabilities. Now $X$ counts the tails in $N$ tosses of a fair coin, and $N - X$ counts
# the heads, so both have the Binomial$(N, 1/2)$ distribution. The chance of failing at one end or the other is therefore
# $2 \Pr(X \le D)$.
#
# ### Step 4. Walks that dip: reflect them
#
# The harder failures are walks that start and end above $D$, but dip down to it somewhere on the way. For these, $X$ is one of
# the numbers from $D + 1$ to $N - D - 1$. There are $N - 2D - 1$ such numbers. Let us fix one of them, call it $x$, and count the walks from
# $x$ to $N - x$ that touch the level $D$.
#
# What makes this awkward is that "touches $D$ somewhere" is a condition on the whole path. Walks are easy to count when the only
# condition is on where they end. A trick called the *reflection principle* turns the first kind of condition into the second.
# Take a walk that touches $D$. Leave it alone up to its first visit to $D$, and from there on change every up into a down and every
# down into an up, as if a mirror lay along that level ({numref}`reflection`). The original walk ended at $N - x$, which is some
# distance above $D$. So the mirrored walk ends the same distance below $D$, at the level $2D - (N - x)$.

# %% tags=["hide-input"]
touch = int(np.argmax(walk == 2))
mirrored = np.r_[walk[:touch], 4 - walk[touch:]]
fig, ax = plt.subplots(figsize=(7.5, 2.9))
ax.axhline(2, color="0.5", lw=1, ls="-")
ax.plot(walk, "-o", color="black", ms=4)
ax.plot(range(touch, 9), mirrored[touch:], "--o", color=COLOURS["tcsp"], ms=4)
ax.text(0, walk[0] - 0.55, "x = 4", ha="center")
ax.text(8.15, walk[-1], "N − x = 4", va="center")
ax.text(8.15, mirrored[-1], "2D − (N − x) = 0", va="center", color=COLOURS["tcsp"])
ax.text(-0.9, 2.1, "the mirror, D = 2", color="0.3")
ax.annotate(
    "first visit", (touch, 2), (touch - 1.5, 0.9), arrowprops={"arrowstyle": "->"}
)
ax.set(
    xlim=(-1, 11.6),
    ylim=(-0.4, 5.4),
    xticks=range(9),
    xlabel="step",
    ylabel="points outside",
)
six = np.array(list(product([1, -1], repeat=6)))
starts = np.sum(six < 0, axis=1)
dips = (starts[:, None] + six.cumsum(axis=1)).min(axis=1) <= 1
guard(
    [np.sum(dips[starts == x]) == 6 for x in (2, 3, 4)],
    "six walks of six steps dip from each starting level",
)
guard(np.sum(np.diff(mirrored) > 0) == 2, "the mirrored walk has D upward steps")
figure(
    fig,
    "The same walk (black), and its mirror image after it first touches D = 2 (blue). From start to end, the mirrored walk has exactly D upward steps.",
    name="reflection",
)

# %% [markdown]
# We claim that *every* walk from $x$ to that lower level arises in this way, from exactly one original. Such a walk starts above
# $D$ and ends below it, so it has to cross $D$, and it has a first visit there. If we mirror it from that visit onwards, we get
# back a walk that touches $D$ and ends at $N - x$. So the two sets of walks are paired off one to one, and we may count the mirrored
# ones instead. (They are only a device for counting. They do not come from any sample, so their starting level
# need not be their number of down steps, and they may even go below zero.)
#
# The mirrored walks have no condition on them except their end. If one of them has $r$ steps up, it has $N - r$ steps down, and it
# ends at $x + r - (N - r)$. We need
#
# $$
# x + 2r - N = 2D - (N - x) ,
# $$
#
# in which $x$ and $N$ both cancel, and leave $r = D$. So the mirrored walks are simply those with exactly $D$ steps up, and there are
# $\binom{N}{D}$ of them. Remarkably, this number is the same for every $x$.
#
# Now we collect the pieces. Any walk from $x$ to $N - x$ has exactly $x$ steps down, as a sample's walk must.
# Each failing walk that we counted is therefore one of the equally likely sequences of Step 2, and has the probability $2^{-N}$.
# So each of the $N - 2D - 1$ starting levels contributes
# $\binom{N}{D} 2^{-N}$. You may recognise that number as the chance of exactly $D$ tails in $N$ tosses, and for brevity we write it as
# $\Pr(X = D)$, although none of these walks starts at $D$. We add the failures of Step 3, and finally average over $N$.
#
# ```{prf:theorem} The scan law
# :label: scan-law
#
# Let $c \ge 1/2$ and $D = n - k$. Given that $N$ points lie in the strips, the count fails with a probability $p_N$. If
# $N \le 2D + 1$, then $p_N = 1$. Otherwise, with $X$ a Binomial$(N, 1/2)$ variable,
#
# $$
# \begin{aligned}
# p_N = {} & 2 \Pr(X \le D) \\
# & + (N - 2D - 1) \Pr(X = D) .
# \end{aligned}
# $$ (scan-g)
#
# The confidence of the count is
#
# $$
# \Pr\{M_n(c) < k\} = 1 - \mathrm{E}(p_N) ,
# $$ (scan-sum)
#
# where the mean is over $N$, which has the Binomial$(n,\ 2(1 - c))$ distribution.
# ```
#
# Let us check {eq}`scan-g` by hand, for $N = 4$ and $D = 1$. There are 16 sequences. Five of them have at most one down step, and so
# start at level 1 or lower. Another five have at most one up step, and so end there. The remaining six have two steps of each kind, and
# go from level 2 to level 2. Of these, only up-up-down-down and up-down-up-down stay above level 1, so four of them dip, and four is
# indeed $\binom{4}{1}$. In all, 14 of the 16 fail. The formula gives $2 \times 5/16 + 1 \times 4/16$, which is the same.
#
# With $N = 6$ and $D = 1$ there are three starting levels from which a walk can dip, namely 2, 3 and 4. From level 3, for instance, 20 walks
# return to 3, and 6 of them touch level 1. From level 2 there are 15 walks, and again 6 touch it, and the same goes for level 4. Each time
# the number is $\binom{6}{1}$.
#
# ```{prf:algorithm} The retained count, for a content of 1/2 or more
# :label: count-algorithm
#
# **Given** $n$, $c$ and $1 - \alpha$.
#
# 1. For $k = n, n - 1, \dots$, compute the confidence from {eq}`scan-sum`, as a sum over $N$ from 0 to $n$. It gets smaller as $k$ does, because a frame that holds $k$ points also holds $k - 1$.
# 2. Return the last $k$ at which it is still at least $1 - \alpha$. If even $k = n$ falls short, there is no count.
# ```


# %%
def scan_law(n, k, c):
    D, N = n - k, np.arange(n + 1)
    low_end, dip = stats.binom.cdf(D, N, 0.5), stats.binom.pmf(D, N, 0.5)
    fails = np.where(N <= 2 * D + 1, 1, 2 * low_end + (N - 2 * D - 1) * dip)
    return 1 - stats.binom.pmf(N, n, 2 * (1 - c)) @ fails


def scan_count(n, c, confidence):
    k = n + 1
    while scan_law(n, k - 1, c) >= confidence:
        k -= 1
    return k if k <= n else None


k = scan_count(n, content, confidence)
for count in (k - 1, k):
    print(f"keeping {count}: confidence {scan_law(n, count, content):.6f}")
print("the library keeps", mtilib.retained_count(n, content, confidence))

# %% tags=["hide-input"]
price = (
    f"So at this sample size, the price of choosing the window is {k - k_wilks} more."
    if k > k_wilks
    else "So at this sample size, choosing the window happens to cost nothing."
)
say(f"""
Keeping {k - 1} values falls short of {percent(confidence)}, and keeping {k} is enough. A fixed window needed {k_wilks}.
{price}
""")
keep(
    n=n,
    k=k,
    wilks=k_wilks,
    content=percent(content),
    confidence=percent(confidence),
)
ks = np.arange(max(int(n * content) - 2, 2), min(2 * k - int(n * content), n) + 1)
exact = np.array([scan_law(n, each, content) for each in ks])
draws = simulate_scan(n, content, 50_000, rng=checking)
simulated = (draws < ks[:, None]).mean(axis=1)
fig, ax = plt.subplots()
ax.plot(
    ks,
    fixed[ks - 2],
    color=COLOURS["wilks"],
    ls="-",
    marker="v",
    ms=4,
    lw=0.6,
    label="one fixed window",
)
ax.plot(ks, exact, color=COLOURS["tcsp"], ls="-", label="all windows: exact")
ax.scatter(ks, simulated, 10, "black", zorder=3, label="all windows: simulated")
ax.axhline(confidence, color="black", ls="--", lw=0.8)
for count, level, name in (
    (k_wilks, fixed[k_wilks - 2], "wilks"),
    (k, scan_law(n, k, content), "tcsp"),
):
    ax.vlines(count, 0, level, color=COLOURS[name], ls=":")
    ax.annotate(
        f" {count} ",
        (count, 0.02),
        color=COLOURS[name],
        ha="left" if name == "tcsp" else "right",
    )
ax.set(xlabel="values kept, k", ylabel="confidence", ylim=(0, 1.03))
ax.xaxis.get_major_locator().set_params(integer=True)
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    f"One fixed window reaches the dashed confidence at k = {k_wilks}, and all windows together at k = {k}. The simulated points lie on the exact curve.",
    name="two-counts",
)
check(
    "the scan law agrees with simulation at every count",
    {"gap": simulated - exact},
    np.sqrt(np.log(2 / 0.001) / (2 * draws.size)),
    "a 99.9% band for a simulated distribution function",
    paper="Section 6",
)
check(
    "our sum and our count are the library's",
    {
        "probability": exact
        - [mtilib.scan_probability(n, each, content) for each in ks],
        "count": k - mtilib.retained_count(n, content, confidence),
    },
    1e-11,
    "rounding",
)

# %% [markdown]
# {numref}`two-counts` shows both confidences for a range of counts. The horizontal distance between its two curves is the price of choosing.
# The library computes the same sum in {func}`~mtilib.scan_probability`.
#
# ```{div} on-screen
# In the explorer below you can move $k$ yourself, and see how often the shortest window really
# succeeds for several populations.
# ```

# %% tags=["remove-input", "book-only"]
populations = {
    "exponential": stats.expon(),
    "Normal": stats.norm(),
    "uniform": stats.uniform(),
}


def scene(law, points, c):
    size, least = points.shape[1], mtilib.retained_count(points.shape[1], c, 0.95)
    tried = np.arange(int(size * c), min(least + int(size**0.5 / 3), size) + 1)
    depth, rows = size - tried[0] + 1, np.arange(len(points))
    low, high = law.ppf(points[:, :depth]), law.ppf(points[:, -depth:])
    attained = []
    for each in tried:
        j = np.argmin(
            high[:, each - size - 1 :] - low[:, : size - each + 1], axis=1
        )
        attained.append(np.mean(points[rows, j + each - 1] - points[rows, j] >= c))
    scan = [mtilib.scan_probability(size, each, c) for each in tried]
    lines = {
        "one fixed window": (stats.binom.cdf(tried - 2, size, c), COLOURS["wilks"]),
        "all windows": (scan, COLOURS["tcsp"]),
    }
    traces = [
        {
            "x": tried,
            "y": y,
            "name": name,
            "mode": "lines",
            "line": {"color": colour},
        }
        for name, (y, colour) in lines.items()
    ]
    dots = {"mode": "markers", "marker": {"color": "black", "size": 5}}
    traces.append({"x": tried, "y": attained, "name": "the shortest", **dots})
    ring = {"size": 15, "color": "black", "symbol": "circle-open"}
    ring = {"mode": "markers", "showlegend": False, "marker": ring}
    frames = [
        {
            "traces": [{"x": [each], "y": [rate], **ring}],
            "text": f"Keeping {each} of {size} values, the shortest window holds enough in {share(rate)} of {len(points):,} samples. "
            f"Its guarantee is {share(p)}: {'enough' if p >= 0.95 else 'not enough'} for 95%.",
        }
        for each, rate, p in zip(tried, attained, scan, strict=True)
    ]
    level = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": 0.95,
        "y1": 0.95,
    }
    layout = {
        "xaxis": {"title": {"text": "values kept, k"}},
        "yaxis": {"title": {"text": "attainment"}, "range": [-0.05, 1.05]},
        "shapes": [level | {"line": {"dash": "dash", "width": 1}}],
    }
    return {
        "traces": traces,
        "layout": layout,
        "frames": frames,
        "start": len(tried) // 2,
    }


scenes = {}
for size in (235, 100, 1000):
    points = np.sort(np.random.default_rng(size).random((2000, size)), axis=1)
    for name, law in populations.items():
        for c in (0.9, 0.8, 0.95):
            scenes[name, size, c] = scene(law, points, c)
explorer(
    "count",
    "Values kept",
    scenes,
    ["Population", "n", "Content"],
    (
        "The dots are the attainment of the shortest window. For which population will they lie lowest?",
        ["exponential", "Normal", "uniform"],
        "The uniform. There the dots lie on the curve for all windows, since luck alone picks the place. Under the exponential law the place is nearly fixed, and they lie near the curve for one window. The next section proves that no population is worse than the uniform.",
    ),
)

# %% [markdown]
# ## From uniform points to any population
#
# For a continuous population we are now finished. By {eq}`content-is-spacing`, the content of every window is a spacing, and if
# $M_n(c) < k$ then all of those spacings exceed $c$.
#
# Recorded data are not continuous, however. Budgets that are rounded to the franc can be tied, because the population has
# {term}`atoms <Atom>`, which are single values with a positive probability. Then $F(Y)$ is no longer uniform, since it can take only
# certain values, and our argument breaks at its first step. The paper assumes that there are no atoms, and leaves the proof for its
# window as an open task. The next theorem covers every population, with atoms or without.
#
# ```{prf:theorem} TCSP is valid, and its count cannot be lowered
# :label: tcsp-is-valid
#
# For independent observations from any distribution, the closed window $[Y_{(j)}, Y_{(j+k-1)}]$ has
# content at least $c$ with probability at least $\Pr\{M_n(c) < k\}$, however $j$ is chosen. For the
# shortest window from a uniform population, the two probabilities are equal.
# ```
#
# The idea of the proof is to run our transformation backwards. We cannot always turn the data into uniform points, but we can always
# *make* the data from uniform points, which is how a computer simulates them. A tiny case shows how. Suppose that the population is 1, 2
# or 3, with probabilities 0.2, 0.5 and 0.3. Draw a uniform $U$, and report 1 if it is at most 0.2, report 2 if it is between 0.2 and 0.7,
# and report 3 otherwise. Now say that the two ends of a window came from the uniform points 0.4 and 0.8, so that their spacing is 0.4. The
# window runs from 2 to 3, and its content is 0.8. That is because every uniform point from 0.2 to 1 is reported as 2 or 3, and this stretch
# includes the one from 0.4 to 0.8.
# We will show that this always happens: a window's content is at least its spacing.
#
# **Proof.** The rule that turns uniform points into data is the {term}`quantile function <Quantile function>`: $Q(u)$ is the smallest
# $y$ with $F(y) \ge u$. From that definition, $Q(u) \le y$ just when $u \le F(y)$. A uniform $U$ is at most $F(y)$ with probability $F(y)$,
# and so $Q(U)$ has the distribution function $F$. We may therefore suppose that our sample was made as $Y_i = Q(U_i)$. Since $Q$ never
# decreases, it keeps the points in order, and $Y_{(j)} = Q(U_{(j)})$.
#
# Take any window. Its ends are $Q(u)$ and $Q(v)$, where $u = U_{(j)}$ and $v = U_{(j+k-1)}$. Its content is the probability that a fresh
# observation falls in it, ends included. We may make that fresh observation in the same way, as $Q(V)$ for a new uniform point $V$. If $V$
# lies between $u$ and $v$, then $Q(V)$ lies between $Q(u)$ and $Q(v)$, again because $Q$ never decreases. And $V$ lies between $u$ and $v$ with
# probability $v - u$. Therefore
#
# $$
# \text{content} \ge v - u = \text{the spacing} .
# $$
#
# If $M_n(c) < k$, the spacing of every window exceeds $c$. Then every window holds enough, and it does not matter which $j$ we pick, or
# how we pick it. This proves the first claim. (The same inequality shows that, with ties, Wilks's {eq}`wilks-tail` still holds with
# "at least" in place of "equals".)
#
# For the second claim, recall that in a uniform population the width, the content and the spacing of a window are all the same. So the
# shortest window holds enough only if every window does, that is, only if $M_n(c) < k$. (A spacing of exactly $c$ has probability zero.)
# TCSP's count is the least for which this event has probability $1 - \alpha$ or more. With any smaller count, the shortest window
# would fall short of that confidence on the uniform population. $\square$
#
# Let us watch the theorem at work, on three continuous populations and on one that is full of ties.

# %% tags=["hide-input"]
guaranteed, rates = scan_law(n, k, content), {}
for name, law in {
    "uniform": stats.uniform(),
    "Normal": stats.norm(),
    "exponential": stats.expon(),
    "Poisson(200): ties": stats.poisson(200),
}.items():
    found = [
        mtilib.tolerance_interval(y, content=content, confidence=confidence)
        for y in law.rvs((4000, n), random_state=checking)
    ]
    low, high = np.array([(i.lower, i.upper) for i in found]).T
    rates[name] = np.mean(law.cdf(high) - law.cdf(low - 1e-9) >= content)
error = np.sqrt(guaranteed * (1 - guaranteed) / 4000)
table(
    pd.DataFrame([rates], index=["attainment"]),
    f"TCSP on 4,000 samples from each law. The guarantee is {share(guaranteed)}, and a rate near it has a standard error of {100 * error:.2f} points. The uniform law sits on the guarantee; the others may exceed it.",
    ".1%",
)
check(
    "the guarantee holds with ties, and is tight at the uniform law",
    {
        name: (
            rate - guaranteed if name == "uniform" else max(guaranteed - rate, 0)
        )
        / error
        for name, rate in rates.items()
    },
    4,
    "in standard errors: any gap for the uniform law, a shortfall for the others",
    paper="Section 6",
)

# %% [markdown]
# We can now answer the question that we began with, and compute the office's range from first principles, at content 90% and confidence 95%.

# %%
food = np.sort(datasets.engel()["food"])
kept = scan_count(len(food), 0.90, 0.95)
j = np.argmin(food[kept - 1 :] - food[: len(food) - kept + 1])
print(
    f"keep {kept} of {len(food)}: {food[j]:.2f} to {food[j + kept - 1]:.2f} francs"
)
level = (
    np.floor(1000 * scan_law(len(food), kept, 0.90)) / 1000
)  # never round a bound up
print(f"confidence at least {level}, for any population")

# %% [markdown]
# ## When no count is enough
#
# Our algorithm allowed for the possibility that no count is large enough. When does that happen? The most that we can do is to keep every
# value, and report the sample's range. There is then only one window, so nothing is chosen and Wilks's law applies. With $k = n$,
# {eq}`wilks-tail` says that the range fails when a Binomial$(n, c)$ variable equals $n$ or $n - 1$. Subtracting those two probabilities
# from 1 gives the confidence of the range:
#
# $$
# 1 - c^n - n (1 - c)\, c^{n-1} .
# $$ (range-confidence)
#
# This rises towards 1 as $n$ grows. So for each content and confidence there is a smallest sample that will do, and
# {func}`~mtilib.min_sample_size` finds it.

# %%
for c in (0.90, 0.95, 0.99):
    print(
        f"content {c:.2f} needs {mtilib.min_sample_size(c, 0.95):>3} values at 95% "
        f"confidence, and {mtilib.min_sample_size(c, 0.90):>3} at 90%"
    )

# %% tags=["hide-input"]
needed = {c: mtilib.min_sample_size(c, 0.95) for c in (0.90, 0.95, 0.99)}
keep(sizes=", ".join(map(str, needed.values())))
# By confidence and content. Those at 90% confidence are from the supplement's Table S7.
published = {
    0.95: {0.90: 46, 0.95: 93, 0.99: 473},
    0.90: {0.90: 38, 0.95: 77, 0.99: 388},
}
say(f"""
So an office with {len(food)} households could promise 95% content, but not 99%, whichever window it took.
Settling for 90% confidence would not be enough to change that. The paper gives the sizes at 95% confidence,
and Table S7 of its supplement, "Full-range feasibility thresholds", adds those at 90%.
""")
guard(
    needed[0.95] <= len(food) < mtilib.min_sample_size(0.99, 0.90),
    "235 values support 95/95 but not even 99/90",
)
check(
    "the smallest samples are the paper's 46, 93 and 473, and its supplement's 38, 77 and 388",
    {
        f"{percent(level)} confidence": {
            f"content {c}": mtilib.min_sample_size(c, level) - size
            for c, size in sizes.items()
        }
        for level, sizes in published.items()
    },
    0,
    "whole numbers",
    paper="Feasibility thresholds",
)
check(
    "the full-range probability equals its closed form",
    {
        "gap": [
            full_range_probability(m, c) - (1 - c**m - m * (1 - c) * c ** (m - 1))
            for c, m in needed.items()
        ]
    },
    1e-12,
    "rounding",
    paper="Section 6",
)

# %% [markdown]
# ## Closed and half-open windows
#
# *You can skip this section on a first reading.*
#
# If you look Wilks's law up elsewhere, you may find Beta$(k,\ n - k + 1)$, and wonder which of us is
# off by one. Neither is. Our window $[Y_{(j)}, Y_{(j+k-1)}]$ is **closed**: it includes both its
# ends. Some authors use the **half-open** window $(Y_{(j)}, Y_{(j+k)}]$, which leaves out its lower
# end. Each contains $k$ values of the sample, but they are different intervals, and the paper warns
# that a result about one cannot be used for the other until the indices are reconciled.
#
# To reconcile them, count gaps instead of points. In {numref}`five-points`, the closed window
# $[U_{(2)}, U_{(4)}]$ and the half-open window $(U_{(1)}, U_{(4)}]$ contain the same three points.
# The first spans the gaps $G_3$ and $G_4$, and the second spans $G_2$ as well. So the first holds
# half the population with probability $6/32$, as we found from {eq}`wilks-tail`, and the second with probability
# $\Pr\{\text{Binomial}(5, 1/2) \le 2\} = 16/32$. Had we borrowed the half-open formula for our
# window, we would have claimed far more confidence than we have.
#
# In general, a single point carries no probability in a continuous population, so putting the lower
# end back does not change the content. Hence **a half-open window of $k$ values has the content of
# the closed window of $k + 1$ values** with the same ends. A count that was found for half-open
# windows must be raised by one before we use it. If the data can have ties, even that
# correspondence fails, because leaving out the lower end leaves out every value tied with it. The
# closed window, as we have seen, keeps its guarantee in that case too.

# %% tags=["hide-input"]
fives = np.sort(np.random.default_rng(5).random((100_000, 5)), axis=1)
check(
    "the two windows of three points hold half the population in 6 and 16 samples out of 32",
    {
        "closed": np.mean(fives[:, 3] - fives[:, 1] >= 0.5) - 6 / 32,
        "half-open": np.mean(fives[:, 3] - fives[:, 0] >= 0.5) - 16 / 32,
    },
    4 * np.sqrt(0.25 / len(fives)),
    "four times the largest standard error of a simulated share",
)

# %% [markdown]
# ## The paper's calibration, by simulation
#
# *You can skip this section on a first reading.*
#
# How would you find the count if you did not have the formula? You would simulate, as the paper does. Draw $B$ uniform samples, compute the
# scan statistic of each, and let $S_k$ be the number of samples in which $M_n(c) < k$. The share $S_k / B$ then estimates the confidence of
# the count $k$. But an estimate can be too high by luck, and we might then accept a count that is really too small. So the paper works with
# a lower confidence bound in place of the estimate.
#
# The bound that it uses is that of {cite:t}`clopper1934`. The idea is to rule out any success probability that would make our result too
# surprising. We choose a small error $\varepsilon$. The {term}`Clopper-Pearson bound <Clopper-Pearson bound>` is the probability $p$ at which
# $S_k$ or more successes in $B$ trials would have a chance of only $\varepsilon$. A smaller probability would make so many successes rarer still. So the truth can be
# below the bound only if our simulation was among the luckiest share $\varepsilon$ of all simulations, which means that the bound is wrong with probability at most $\varepsilon$.
#
# We can compute it with what we already know. Think of the trials as $B$ uniform points, each of which is a success if it falls below $p$.
# There are $S_k$ or more successes just when the $S_k$-th smallest point is below $p$. As we saw just after Wilks's law, the
# $j$-th smallest of $B$ uniform points has the
# Beta$(j,\ B - j + 1)$ distribution. So
# the bound is the $\varepsilon$-quantile of Beta$(S_k,\ B - S_k + 1)$, or 0 if there were no successes.
#
# One more precaution is needed. The paper draws its samples in batches, and after each batch it looks at a bound for every count. With so many
# bounds, one of them might be wrong. The chance that at least one is wrong is at most the sum of their separate chances, a fact that is known
# as **Bonferroni's inequality**. So we fix a total error, and divide it equally among all the bounds that we might look at.
#
# ```{prf:algorithm} The retained count, by simulation
# :label: simulated-count-algorithm
#
# **Given** $n$, $c$ and $1 - \alpha$, for which {eq}`range-confidence` is high enough. The settings
# are from the authors' code: a total error of 0.001, and at most 20 batches of 10,000 samples.
#
# 1. Put $\varepsilon = 0.001 / (20 n)$.
# 2. Draw a batch, and update $B$ and every $S_k$.
# 3. Call a count *certified* if its Clopper-Pearson bound is at least $1 - \alpha$, and find the smallest certified count. For
#    $k = n$ use the exact {eq}`range-confidence`.
# 4. Stop, and return that count, if two things are both true: the batch before gave the same count, and no smaller count
#    even has an estimate $S_k/B$ of $1 - \alpha$ or more. Stop after the twentieth batch in any case. Otherwise go back to step 2.
# ```
#
# The first condition of step 4 waits for the answer to settle. The second keeps the simulation going while there is still hope of certifying a smaller count.
#
# The paper also offers a cruder bound, from the {term}`DKW inequality <DKW inequality>` of
# Dvoretzky, Kiefer and Wolfowitz, with the constant of {cite:t}`massart1990`. Take $B$
# independent draws, and for each number note the share of the draws that lie at or below it. The inequality says that all those shares are within
#
# $$
# \sqrt{\log(2/\varepsilon) / (2B)}
# $$ (dkw-band)
#
# of the true probabilities, with probability at least $1 - \varepsilon$. So one may subtract that from every
# $S_k / B$ at once. We use $\varepsilon = 0.001$ and $B = 100{,}000$.
#
# Either way the count is safe, unless the simulation was very unlucky. It need not be the smallest
# safe one. The paper's study uses nine {term}`cells <Cell>`, or pairs of a sample size and a
# content. Here are their counts, with ours from {func}`~mtilib.tolerance.monte_carlo_count` and
# {func}`~mtilib.tolerance.dkw_band_count`.

# %% tags=["hide-input"]
# The counts published with the authors' R package rqrgibbs.
authors = [50, 98, 100, 467, 487, 500, 925, 968, 998]
rows, off, simulating = [], {}, np.random.default_rng(2026)
for (size, c), theirs in zip(PAPER_CELLS, authors, strict=True):
    count = mtilib.retained_count(size, c, 0.95)
    simulations = {
        "simulated": monte_carlo_count(
            size, c, 0.95, stop="authors", rng=simulating
        ),
        "stopped early": monte_carlo_count(size, c, 0.95, rng=simulating),
        "DKW band": dkw_band_count(size, c, 0.95, samples=100_000, rng=simulating),
    }
    for name, run in simulations.items():
        # How far a bound lies below its estimate, plus four standard errors of that estimate.
        noise = np.sqrt(0.95 * 0.05 / run.samples)
        lowered = (
            np.sqrt(np.log(2000) / (2 * run.samples))
            if name == "DKW band"
            else stats.norm.isf(0.001 / (20 * size)) * noise
        )
        spare = mtilib.scan_probability(size, run.retained - 1, c) - 0.95
        off.setdefault(name, []).append(
            run.retained < count or spare > lowered + 4 * noise
        )
    rows.append(
        {
            "n": size,
            "content": c,
            "exact k": count,
            "confidence at k": mtilib.scan_probability(size, count, c),
            "at k − 1": mtilib.scan_probability(size, count - 1, c),
            "the authors'": theirs,
        }
        | {name: run.retained for name, run in simulations.items()}
    )
nine = pd.DataFrame(rows)
table(
    nine,
    "Retained counts at 95% confidence in the paper's nine cells. The authors' are from their repository. The last three columns are our simulations: by the algorithm above, by the same without the second condition of step 4, and by the DKW bound.",
    {"content": ".2f", "confidence at k": ".6f", "at k − 1": ".6f"},
    name="nine-counts",
)
guard(
    (nine["stopped early"] > authors)[3:5].any(),
    "stopping early gives a higher count at n = 500",
)
close = nine.iloc[6]
say(f"""
The table shows that a simulation of limited length can miss the smallest count. At n = 1000 and content 0.90, the exact count is {close["exact k"]:.0f}, but the authors certified {authors[6]}. The confidence of the exact count,
{close["confidence at k"]:.6f}, is so near 0.95 that their simulation could not vouch for it.
""")
check(
    "every simulated count is safe, and no higher than its samples make necessary",
    {name: np.sum(wrong) for name, wrong in off.items()},
    0,
    "the number of cells where it is below the exact count, or where one less should have been certified",
    paper="Section 6",
)

# %% [markdown]
# ## Summary
#
# - Measured in shares of the population, every continuous sample is a uniform one. So the content of a window at fixed ranks has a Beta
#   distribution, which is the same for every continuous population.
# - If the data choose the window, then all the windows must hold enough at once. That is the event $M_n(c) < k$.
# - For $c \ge 1/2$, the number of points outside a sliding frame makes a random walk, and the reflection principle gives the probability of
#   that event exactly.
# - For independent observations, the guarantee holds for every distribution, ties included. The uniform population shows that no smaller count would do.
#
# TCSP is now complete, and a reader who only wants to use it can go to [the guide](guide.ipynb).
# [The next part](functionals.ipynb) asks a question that we skipped: was the shortest range the one
# that the office should want?
#
# ## Notes
#
# **History.** {cite:t}`wilks1942` extended his limits to one side, and to the values of a future sample. {cite:t}`robbins1944` showed that,
# under mild conditions, a limit whose content has the same distribution for every continuous population must be one of the sorted values.
#
# **Content below one half.** For $c < 1/2$ the two strips overlap, so Step 1 fails and we have no formula. There the library simulates, or
# for large $n$ it applies the DKW inequality to the $n$ uniform points themselves. With probability $1 - \alpha$, the share of the points
# below any place is then off by at most {eq}`dkw-band`, with $B = n$ and $\varepsilon = \alpha$. The share in a frame is the difference of the shares below its two ends,
# and so is off by at most twice as much. Hence no frame holds more
# than a share $c + \sqrt{2 \log(2/\alpha)/n}$ of the points, and any larger count is safe. A result's `calibration` field says which way was used.
#
# **Two stopping rules.** In {func}`~mtilib.tolerance.monte_carlo_count`, the algorithm of this chapter is `stop="authors"`. The default,
# `stop="stable"`, leaves out the second condition of step 4. It needs far fewer samples and is always as safe, but it stops as soon as two batches agree,
# which may be before the bounds are tight enough to certify the smallest count. That is why the column "stopped early" is one too high in two of the cells with $n = 500$.
#
# **Speed.** The library's sum skips the terms that are too small to matter, and so it can handle very large $n$.
#
# **How much the simulated counts depend on the seed.** Repeating the paper's calibration thousands of times would take hours. But all that the
# algorithm needs from a batch is a tally of how many samples gave each value of $M_n(c)$. The scan law gives the probability of each value, so we can
# draw the tally directly, and apply steps 3 and 4 to it.


# %% tags=["hide-input"]
def simulated_counts(size, c, runs, rng):
    """What the algorithm returns at 95% confidence, in each of many runs."""
    # A count whose confidence is below 0.9 is over 16 standard errors short, even in one batch.
    tried = np.arange(mtilib.retained_count(size, c, 0.9), size + 1)
    below = [mtilib.scan_probability(size, each, c) for each in tried]
    chances = np.diff(np.r_[0, below, 1]).clip(0)

    def smallest(passes):
        passes[:, -1] = True  # the whole range has its exact confidence
        return tried[passes.argmax(axis=1)]

    successes, previous, returned = 0, 0, np.zeros(runs, dtype=int)
    for batch in range(1, 21):
        B = 10_000 * batch
        successes += rng.multinomial(10_000, chances, runs).cumsum(axis=1)[:, :-1]
        # The bound reaches 0.95 just when so many successes would be that rare at 0.95.
        certified = smallest(
            successes > stats.binom.isf(0.001 / (20 * size), B, 0.95)
        )
        settled = (certified == previous) & (
            certified == smallest(successes / B >= 0.95)
        )
        stops = (returned == 0) & (settled | (batch == 20))
        returned[stops], previous = certified[stops], certified
    return returned


runs, repeating = 20_000, np.random.default_rng(2026)
match_chance = [
    float(np.mean(simulated_counts(size, c, runs, repeating) == theirs))
    for (size, c), theirs in zip(PAPER_CELLS, authors, strict=True)
]
shakiest = int(np.argmin(match_chance))
size, c = PAPER_CELLS[shakiest]
say(f"""
Our one run, the column "simulated", gives the authors' count in {np.sum(nine["simulated"] == authors)} of the 9 cells, but that depends on our seed.
From {runs:,} runs in each cell, we estimate that all nine agree about {share(np.prod(match_chance), 0)} of the time. The least certain cell is
n = {size} with content {c:.2f}, where the authors' {authors[shakiest]} comes back in {share(match_chance[shakiest], 0)} of runs.
So agreement here is a Monte Carlo result: very likely, but not certain. The column "exact k" depends on no seed.
""")
record(
    "counts",
    ours=nine["exact k"].tolist(),
    authors=authors,
    match_chance=match_chance,
)

# %% [markdown]
# ## Exercises
#
# ```{exercise} Three points
# :label: calibration-1
#
# With $n = 3$, find the probability that the sample's range holds half the population. Then find
# the expected content of any fixed window of $k$ out of $n$ values, with no integral.
# ```
#
# ```{solution} calibration-1
# :class: dropdown
#
# By {eq}`wilks-tail` it is $\Pr\{\text{Binomial}(3, 1/2) \le 1\} = 1/2$. The $n + 1$ gaps add up to
# 1 and have the same law, so each has mean $1/(n + 1)$. A window spans $k - 1$ of them, and holds
# $(k - 1)/(n + 1)$ on average. That is less than its share $k/n$ of the sample.
# ```
#
# ```{exercise} Two roads to the range
# :label: calibration-2
#
# Put $D = 0$ in the scan law, and recover {eq}`range-confidence`.
# ```
#
# ```{hint}
# :class: dropdown
#
# For $N \sim \text{Binomial}(n, p)$, $\mathrm{E}\, z^N = (1 - p + pz)^n$. Differentiate that in
# $z$.
# ```
#
# ```{solution} calibration-2
# :class: dropdown
#
# With $D = 0$, both $\Pr(X \le D)$ and $\Pr(X = D)$ are $2^{-N}$, so $p_N = (N + 1) 2^{-N}$.
# This also gives the right value, 1, when $N \le 1$. With $p = 2(1 - c)$ and
# $z = 1/2$, the hint gives $\mathrm{E}\, 2^{-N} = c^n$. Differentiating and multiplying by $z$
# gives $\mathrm{E}\, N 2^{-N} = n (1 - c) c^{n-1}$. Their sum is the probability of failure.
# ```
#
# ```{exercise} The price of confidence
# :label: calibration-3
#
# The surplus $k/n - c$ is the {term}`content buffer <Content buffer>`. How does it shrink with $n$?
# Use 90/95, and $n$ from $10^2$ to $10^6$.
# ```
#
# ```{solution-start} calibration-3
# :class: dropdown
# ```

# %%
for size in 10 ** np.arange(2, 7):
    buffer = mtilib.retained_count(size, 0.9, 0.95) / size - 0.9
    print(
        f"n = {size:>7}   buffer = {buffer:.5f}   "
        f"times sqrt(n) = {buffer * size**0.5:.3f}"
    )

# %% [markdown]
# The last column hardly moves, so the buffer shrinks like $1/\sqrt{n}$. That is the size of the
# noise in a binomial share, which is what the buffer must cover. Halving it takes four times the
# data.
#
# ```{solution-end}
# ```
#
# ```{exercise} A count for any content
# :label: calibration-4
#
# The scan law needs $c \ge 1/2$. Build a calibration that does not.
#
# 1. Use `scan_statistic` to draw 10,000 values of $M_n(c)$.
# 2. Turn them into Clopper-Pearson bounds for every count, with a total error of 0.001.
# 3. Return the smallest certified count. Test it at $n = 100$, $c = 0.9$, where you know the
#    answer.
# 4. Use it at $c = 0.3$, and compare it with `mtilib.retained_count`. Why may the two differ?
# ```
#
# ```{hint}
# :class: dropdown
#
# There is one batch, so $\varepsilon = 0.001/n$. `stats.beta.ppf` gives the bound.
# ```
#
# ```{solution-start} calibration-4
# :class: dropdown
# ```


# %%
def certified_count(n, c, confidence, B=10_000):
    rng = np.random.default_rng(2026)
    scans = np.array([scan_statistic(rng.random(n), c) for _ in range(B)])
    for k in range(scans.min() + 1, n + 1):
        S = np.sum(scans < k)
        if stats.beta.ppf(0.001 / n, S, B - S + 1) >= confidence:
            return k


for c in (0.9, 0.3):
    print(
        f"c = {c}: ours {certified_count(100, c, 0.95)}, "
        f"library {mtilib.retained_count(100, c, 0.95)}"
    )

# %% [markdown]
# At $c = 0.9$ the true confidence is well clear of 95%, so one batch finds the exact count. At
# $c = 0.3$ both answers are simulated. Both are safe unless their simulation was very unlucky, but a run with more samples has tighter
# bounds, and can sometimes certify a count that a shorter run cannot.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: peeking
# :label: calibration-5
#
# An analyst computes TCSP at ten contents from 0.50 to 0.95, and reports the one with the least
# width per unit of content. Estimate the attainment on uniform samples of 500.
# ```
#
# ```{solution-start} calibration-5
# :class: dropdown
# ```


# %%
def best_looking(y):
    tried = [
        mtilib.tolerance_interval(y, content=c) for c in np.linspace(0.5, 0.95, 10)
    ]
    return min(tried, key=lambda i: i.width / i.content)


reported = [
    best_looking(y) for y in np.random.default_rng(2026).random((1000, 500))
]
print(f"attainment {np.mean([i.width >= i.content for i in reported]):.1%}")

# %% [markdown]
# This is the mistake of {numref}`choosing-costs`, one level up. Each of the ten statements has its
# own chance of failing, and on the uniform law a statement fails just when its width per unit of content is
# below 1. So if any of the ten has failed, the analyst reports one that has. The calibration
# pays for choosing the place. It does not pay for choosing $c$.
#
# ```{solution-end}
# ```
