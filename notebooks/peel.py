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
# # Peeling: choosing the place for free
#
# The survey office has so far faced a dilemma. It can fix the ranks of its window in advance, as
# Wilks did, and risk putting the window in a poor place. Or it can let TCSP find the best place,
# and pay for the search by keeping more values. **Can the data choose the place of the window
# without our paying for the choice?** Surprisingly they can, provided that we are careful about
# which of the data we look at.
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how the data can place a window without costing any confidence, why that does
# not contradict the scan law, when it gives a shorter interval than TCSP, and how a safety net
# limits the damage when it does not.
#
# **It assumes** [Wilks's law and the price of choosing](calibration.ipynb). The last sections use
# [`sharp`](sharp.ipynb), and the laws and cells of [the validation study](validation.ipynb).
#
# *Not in the paper. This chapter gives another way to the guarantee of [its Section
# 6](../book/paper.md).*
# ```
#
# We need only a few imports, since we shall write the method ourselves.

# %% tags=["parameters"]
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets

replications = 4000  # samples from each law; from 200 to 20,000

# %% tags=["hide-input"]
from functools import cache

import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import (
    check,
    figure,
    guard,
    keep,
    peeling_game,
    say,
    setup,
    share,
    table,
)
from mtilib.plots import COLOURS, MARKERS
from mtilib.population import study_laws
from mtilib.study import run_study

setup({"replications": (200, 20_000)}, replications=replications)

# %% [markdown]
# ## A puzzle
#
# How much does TCSP pay for its choice? To find out, we compare it with a window whose ranks are
# fixed, and it will be convenient to count gaps instead of values. The $n$ sorted values cut the
# line into $n + 1$ gaps. A window of $k$ values spans $k - 1$ of these, and so it leaves out
# $g = n + 2 - k$ of them. Written in terms of $g$, {prf:ref}`wilks-law` says that a window at fixed
# ranks holds content $c$ with probability
#
# $$
# \Pr\{\text{Binomial}(n, c) \le n - g\} .
# $$ (spare-gaps)
#
# The more gaps we leave out, the smaller this probability becomes. We take the largest $g$ for
# which it is still at least $1 - \alpha$, and call that the number of **spare gaps**. Even the
# whole range of the sample leaves out two gaps, one below the smallest value and one above the
# largest. Each value that we drop leaves out one more, so a fixed window may drop $g - 2$ values.
# Let us compare that with TCSP, for 1,000 budgets at content 90% and confidence 95%.


# %%
def spare_gaps(n, c, confidence):
    g = np.arange(1, n + 1)
    return int(np.sum(stats.binom.cdf(n - g, n, c) >= confidence))


print(f"a fixed window may drop {spare_gaps(1000, 0.9, 0.95) - 2} values")
print(f"TCSP may drop {1000 - mtilib.retained_count(1000, 0.9, 0.95)}")

# %% [markdown]
# The difference between these two numbers is the price of choosing, and we proved in
# {prf:ref}`tcsp-is-valid` that the shortest window loses the guarantee if it drops any more than TCSP does. Yet in this chapter
# we shall drop as many values as a fixed window may, let the data decide where the window goes, and still
# have exactly Wilks's confidence. How can both things be true?
#
# The answer lies in what we look at when we choose. TCSP measures every window, and takes the one
# in which the values are most crowded. Some of that crowding reflects the population, but some is
# luck, and a window that is crowded by luck holds less of the population than it appears to. We
# shall instead look only at the ends of the window and at the values that we have already dropped.
# These tell us a good deal about the shape of each tail, but they cannot reveal a lucky crowd
# inside the window.
#
# ## Twenty values, face down
#
# What would it be like to choose a window without looking inside it? Picture the sorted sample as a
# row of cards, lying face down. We begin by turning over the first card and the last, which are the
# **ends** of the window. In each **step** we pick a side, and turn over the next card on that side,
# which becomes the new end. The old end has been *peeled* off, and we may never take it back. After
# $g - 2$ steps we have dropped as many values as a fixed window may, and we stop.
#
# Let us play one round with 20 values, which you can follow in {numref}`face-down`. To have enough
# steps in so small a sample, we ask only for content 1/2 and confidence 90%. There are then $g = 7$
# spare gaps, and so we have five steps.
#
# The first cards show 1 and 47. Knowing nothing yet about either tail, we try each side once. The
# step on the right moves that end from 47 to 36, and so saves a width of 11, while the step on the
# left saves only 6. The values seem to be sparser on the right, so we go back there, and save 7. We
# try the right once more, but this time we save only 2. The left now looks more promising, and we
# give it the last step.

# %% tags=["hide-input"]
cards = np.array([1, 7, *range(10, 20), 21, 22, 24, 25, 27, 29, 36, 47])
walk = [(0, 0), (0, 1), (1, 1), (1, 2), (1, 3), (2, 3)]
fig, ax = plt.subplots(figsize=(7.5, 3.3))
for row, (i, r) in enumerate(walk):
    low, high = cards[i], cards[-1 - r]
    ax.plot([low, high], [row] * 2, color=COLOURS["peel"], lw=1, ls="-", zorder=1)
    ax.plot(cards[i + 1 : -1 - r], [row] * (18 - i - r), "o", color="0.85", ms=6)
    gone = [*cards[:i], *cards[20 - r :]]
    ax.plot(gone, [row] * len(gone), "x", color="black", ms=6)
    ax.plot([low, high], [row] * 2, "o", color=COLOURS["peel"], ms=8)
    for end in (low, high):
        ax.text(end, row - 0.22, end, ha="center", fontsize=9)
for marker, colour, label in (
    ("o", "0.85", "face down: not seen"),
    ("o", COLOURS["peel"], "the present ends"),
    ("x", "black", "peeled"),
):
    ax.plot([], [], marker, color=colour, label=label)
ax.set_yticks(
    range(6), ["start", "1: right", "2: left", "3: right", "4: right", "5: left"]
)
ax.set(ylim=(5.5, -0.7), xlabel="value", ylabel="step")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    "Five steps of peeling, from top to bottom. We choose each side by looking only at the crosses and the two ends. The grey values are drawn for your benefit, but the player cannot see them.",
    name="face-down",
)

# %% [markdown]
# Each of these choices was a guess, and we did not always get the larger saving. The fourth step,
# for example, saved 2 when a step on the left would have saved 3. Here that did no harm, since we
# collected the 3 at the next step. In another round a wrong guess may cost us some width, but it
# breaks no rule. What we must never do is to turn a card over and *then* decide whether to peel.

# %% [markdown]
# ```{div} on-screen
# In the explorer below you can play the game yourself, on samples of 100 budgets. Choose each side
# with the buttons or, once a button has the focus, with the arrow keys.
# ```

# %% tags=["remove-input", "book-only"]
budgets = stats.lognorm(0.5, scale=600)
dealt = np.sort(budgets.rvs((20_000, 100), random_state=np.random.default_rng(1)))
model = mtilib.tolerance_interval(
    dealt[0], content=0.85, confidence=0.9, method="peel"
)
turns = 100 - model.retained
lows, highs = dealt[:, : turns + 1], dealt[:, -1 - turns :]
contents = budgets.cdf(highs) - budgets.cdf(lows)
rounds = [
    {
        "lows": lows[i].round(),
        "highs": highs[i, ::-1].round(),
        "range": [0, 1.1 * highs[i, -1]],
        "verdicts": [
            {
                "hit": int(held >= 0.85),
                "text": f"Your window is {width:.0f} wide, and holds {share(held)} of the population: a {'hit' if held >= 0.85 else 'miss'}.",
            }
            for width, held in zip(highs[i] - lows[i], contents[i], strict=True)
        ],
    }
    for i in range(40)
]
replays = [
    f"The same moves on {len(dealt):,} samples hit in {share(np.mean(contents[:, i] >= 0.85))}, with a median width of {np.median(highs[:, i] - lows[:, i]):.0f}."
    for i in range(turns + 1)
]
peeling_game(
    (
        f"You have {turns} steps, and want to hold 85% of the population. Can bad play make you miss more often?",
        [
            "yes, if I always peel the crowded side",
            "yes, if I chase a short window",
            "no",
        ],
        f"No. Whatever you do, you hit with probability {share(model.achieved_confidence)}. Your play changes only the width. The next section proves this, even for moves that depend on the cards that you have seen.",
    ),
    rounds=rounds,
    replays=replays,
    steps=turns,
    colour=COLOURS["peel"],
)

# %% [markdown]
# Before we can prove anything about this game, we must say exactly what a player is allowed to
# know.
#
# ```{prf:definition} Peeling rule
# :label: peeling-rule
#
# A {term}`peeling rule <Peeling>` chooses the side of each step from the present ends, the values
# already peeled, and anything that was fixed before the data were seen. It may use nothing else. In
# particular, it may not use the sample's mean or median, or the number of values inside that are
# tied with an end, since all of these depend on cards that are still face down.
# ```
#
# ## Why it is free
#
# There are countless peeling rules, some clever and some foolish. What confidence does each of them
# have? The theorem says that they all have the same.
#
# ```{prf:theorem} Peeling has Wilks's law
# :label: peeling-is-free
#
# Take $n$ independent observations from one population, and make $g - 2$ steps by any peeling rule,
# where $2 \le g \le n$ is fixed. For a continuous population, the content of the final window has
# the Beta$(n - g + 1,\ g)$ law, so that it reaches $c$ with the probability {eq}`spare-gaps`. For
# any other population that probability is a lower bound.
# ```
#
# We begin by removing the population from the problem. As in the proof of {prf:ref}`tcsp-is-valid`,
# we may suppose that the sample was made from uniform points $U_i$ by the quantile function, so
# that $Y_i = Q(U_i)$. A player who turns over the card $U_{(j)}$ can work out $Y_{(j)}$ from it,
# and can therefore follow any rule that was written for the original cards. So it is enough to
# study peeling rules for uniform points between 0 and 1, where the content of a window is simply
# its length.
#
# We imagine that the ends start at 0 and 1, and we call any move of an end to the next point a
# *cut*. Each step of the game is a cut, and so is turning over the first card or the last.
#
# Here is the plan. We first show that one cut keeps a random share of the length, whose law is the
# same on either side (Step 1), and that it leaves the remaining points uniform (Step 2). Repeating
# this argument, we find that the shares have the same joint law under every rule (Step 3). We can
# then find the law of the final length from whichever rule is easiest (Step 4).
#
# ### Step 1. What one cut keeps
#
# Suppose that $N$ points are independent and uniform between two ends $A$ and $Z$. A cut on the
# left moves the lower end from $A$ to the smallest of these points, which we call $V$. The share of
# the length that it keeps is
#
# $$
# K = \frac{Z - V}{Z - A} .
# $$
#
# To find the law of $K$, consider a small case. With three points, the cut keeps half the length
# or less only if even the smallest point lies in the upper half. That means that all three lie
# there, which has probability $(1/2)^3$. In general, $K \le t$ exactly when all $N$ points lie in
# the top share $t$ of the interval. Each does so with probability $t$, independently of the others,
# and so
#
# $$
# \Pr(K \le t) = t^N , \qquad 0 \le t \le 1 .
# $$ (share-kept)
#
# A cut on the right is the mirror image of this one, so its share has the same law. Notice that
# **this law depends neither on the side nor on where the ends are**, but only on the number of
# points between them.
#
# ### Step 2. What is left is as good as new
#
# Having turned over the card, we know that the smallest point is at $V$. What does that tell us
# about the other $N - 1$ points? It tells us that each of them is above $V$, and nothing more. To
# see this, recall that the joint density of the points was constant. When we condition on one point
# being the smallest and lying at $V$, we restrict that density to the region in which all the
# others lie between $V$ and $Z$, and rescale it, so it is still constant. A constant density on
# such a box is the density of independent uniform points.
#
# The remaining points are therefore independent and uniform between the new ends, and by symmetry
# the same is true after a cut on the right. We are back in the situation of Step 1, with one point
# fewer, as {numref}`as-good-as-new` illustrates.

# %% tags=["hide-input"]
points = np.array([0.14, 0.3, 0.41, 0.55, 0.72, 0.86])
fig, ax = plt.subplots(figsize=(7.5, 2.9))
stages = [(0, 1), (0.14, 1), (0.14, 0.86), (0.14, 0.72)]
for row, (low, high) in enumerate(stages):
    inside = points[(points > low) & (points < high)]
    ax.plot([0, 1], [row] * 2, color="0.8", lw=1, ls="-")
    ax.plot([low, high], [row] * 2, "|-", color=COLOURS["peel"], lw=2, ms=14, mew=2)
    ax.plot(inside, [row] * len(inside), "o", color="0.8", mec="0.5")
    words = f"{len(inside)} uniform points inside"
    if row:
        kept = (high - low) / np.ptp(stages[row - 1])
        words = f"kept $K_{row}$ = {kept:.3f};  " + words
    ax.text((low + high) / 2, row - 0.27, words, ha="center")
ax.set(xlim=(-0.02, 1.02), ylim=(3.4, -0.7), xticks=[0, 1], yticks=[])
ax.spines["left"].set_visible(False)
ax.spines["bottom"].set_bounds(0, 1)
figure(
    fig,
    "Three cuts on the uniform scale, one on the left and then two on the right. After each cut, the points that are still inside behave like a fresh uniform sample from the interval that is left. The final length, 0.58, is the product of the shares kept by the three cuts, which are numbered in order.",
    name="as-good-as-new",
)

# %% [markdown]
# ### Step 3. The choice adds nothing
#
# We now follow the whole game, starting with the ends at 0 and 1 and all $n$ points inside.
# Turning over the first and the last card makes two cuts, and the $g - 2$ steps make the rest, so
# there are $g$ cuts in all. Let $K_j$ be the share of the length that cut $j$ keeps.
#
# We claim that before cut $j$, *conditional on everything seen so far*, the $n - j + 1$ points
# inside are independent and uniform between the ends. We prove this by induction. It is certainly
# true before the first cut, when nothing has been seen. Suppose that it is true before cut $j$, and
# let the rule name its side.
#
# Could the choice of side tell us something about the hidden points? It could if the rule had
# peeked at them. But a peeling rule uses only what has been seen, and we have already conditioned
# on all of that, so we could have worked out its choice for ourselves. The points are therefore
# still independent and uniform after the side is named. (This is the only place in the proof where
# we use the definition of a peeling rule.) Whichever side it is, Step 2 shows that the claim holds
# before cut $j + 1$, which completes the induction. Step 1 then gives
#
# $$
# \begin{gathered}
# \Pr(K_j \le t \mid \text{all seen before cut } j) \\
# = t^{\,n - j + 1} .
# \end{gathered}
# $$ (share-given-past)
#
# What was seen includes the earlier shares $K_1, \dots, K_{j-1}$, and yet they do not appear in the
# answer, which means that $K_j$ is independent of them. The rule does not appear in the answer
# either. So the shares are independent, and their laws are **the same for every rule**.
#
# ### Step 4. Compare with a rule that we know
#
# We started with length 1, and each cut multiplied the length by its share, so the final length is
# the product $K_1 K_2 \cdots K_g$. By Step 3, this product has the same law for every rule. We
# could find that law by integration, but it is easier to pick a rule for which we already know it.
# The rule "always step on the right" ignores the cards, and always ends at the ranks 1 and
# $n - g + 2$. Since these ranks are fixed, {prf:ref}`wilks-law` tells us that its final length has
# the Beta$(n - g + 1,\ g)$ law. The same must then be true of every other rule.
#
# Finally we return to the original population. If it is continuous, the content of the window
# equals this length. If it has atoms, which are single values with positive probability, the
# content is at least this length, as we showed in the proof of {prf:ref}`tcsp-is-valid`. $\square$
#
# Unlike the scan law, this proof did not need $c \ge 1/2$, so peeling works for any content. The
# idea behind it is an old one. Pieces of a sample space that are cut off one after another in this
# way are called *statistically equivalent blocks*, as in {cite:t}`tukey1947`, and the freedom to
# choose each cut in the light of the earlier ones is usually credited to {cite:t}`fraser1951`.
#
# ## A rule that guesses well
#
# Which rule should the office use? Since every rule has the same guarantee, we are free to think
# about width alone. A step saves the distance from the end to the next value on its side, so we
# should like to step on the side where that distance is larger. We cannot see it, but we can
# estimate it from the steps already made. We shall give each side a **priority**, which is a
# hopeful estimate of what its next step would save, and then step on the side whose priority is
# higher.
#
# Consider one side, on which we have made $s$ steps so far. Write $x_0, x_1, \dots, x_s$ for the
# cards turned over there, from the outside in, and $W$ for the present width of the window. We
# build the priority in three stages.
#
# **First, we average the recent savings.** The last $r$ steps on this side saved $|x_s - x_{s-r}|$
# in all, and dividing by $r$ gives the saving per step. How far back should we look? If $r$ is
# small the average is noisy, but if $r$ is large it is dominated by the far tail, which we have
# long since left behind. As a compromise we take $r = \lceil s^{0.8} \rceil$, where the brackets
# mean that we round up. While a side has had four steps or fewer, this uses them all. After 10 steps
# it uses only the last 7, and after 100 steps only the last 40.
#
# **Second, we allow for bad luck.** Suppose that the first steps on a good side happen to save very
# little. If we trusted that average we would stop visiting the side, and so we would never discover
# our mistake. The remedy is to be optimistic about a side of which we know little, by adding
# about one standard error to its average.
#
# To find that standard error, we need to know how much a gap varies. A cut removes more than a
# share $z$ of the length when it keeps less than $1 - z$. By {eq}`share-kept` this has probability
# $(1 - z)^N$, which is close to $\exp(-Nz)$, so the content of a gap is roughly exponential. Where
# the density is nearly flat, width is nearly proportional to content, and so the width of a gap is
# roughly exponential too.
#
# The standard deviation of an exponential law equals its mean. An average of $r$ gaps therefore has
# a standard error of roughly
# $1/\sqrt r$ times its own size, and adding one standard error would multiply it by $1 + 1/\sqrt
# r$. We use $\exp(1/\sqrt r)$, which is nearly the same for large $r$, but is more generous when we
# have seen only a gap or two. This factor is 2.7 when $r = 1$, and has fallen to 1.2 when $r = 25$.
#
# **Third, we allow for ties.** A step between two equal values saves nothing, and no factor can
# raise a saving of zero. So before we average, we add to the total saving a small *allowance for
# ties*. We use a hundredth of the window's width $W$, divided by $s + 1$ so that it fades as we learn
# more about the side. (There is no theory behind the hundredth, or behind the power 0.8. Both were
# chosen by simulation, as the Notes describe.)
#
# Putting the three stages together, we have
#
# $$
# \begin{gathered}
# \text{priority} = \frac{\text{saving}}{r} \, \exp\!\left(\frac{1}{\sqrt r}\right), \\
# \text{saving} = |x_s - x_{s-r}| + \frac{W}{100\,(s + 1)} .
# \end{gathered}
# $$ (peel-score)
#
# Let us try this just before the fourth step of {numref}`face-down`, when the width is
# $W = 29 - 7 = 22$. On the right we have seen 47, 36 and 29, so $s = r = 2$. The saving is
# $18 + 0.07$, and the priority is $(18.07/2) \exp(0.707) = 18.3$. On the left we have seen 1 and 7,
# so $s = r = 1$, and the priority is $(6 + 0.11) \exp(1) = 16.6$. The right therefore gets the
# fourth step. That step saves only 2, which brings the priority of the right down to 11.9, and so
# the left gets the last step.
#
# The full method has two refinements. The first concerns ties. If the recent cards on a side are all
# tied, we look further back for a card that differs, so that one run of ties does not make us forget
# what that side saved earlier.
#
# The second refinement saves time in a large sample. Instead of comparing the priorities after every
# step, we make a *batch* of steps on the chosen side, and only then compare them again. This is still
# a peeling rule, since a rule is free to name the same side several times running.
#
# How long should a batch be? Our estimate goes out of date as the end moves, so we allow at most a
# quarter as many steps as that side has already had. We may also have chosen the wrong side, so we
# spend at most a quarter of the steps that remain. If the side has had 20 steps and 12 remain, for
# example, these limits are 5 and 3, and the batch has 3 steps. When either limit is below one, we
# simply make a single step.
#
# ```{prf:algorithm} The method peel
# :label: peel-algorithm
#
# **Given** $n$ values, $c$ and $1 - \alpha$.
#
# 1. Find the number $g$ of spare gaps from {eq}`spare-gaps`. If $g < 2$, the sample is too small.
#    Otherwise sort the values, start from the smallest and the largest, and allow $g - 2$ steps.
# 2. Make the first step on the right and the second on the left, if that many are allowed.
# 3. Find each side's priority from {eq}`peel-score`, using its own $s$ and $r$. If $x_{s-r}$ is
#    tied with $x_s$, first keep doubling $r$, but not past $s$, until the two differ or $r = s$.
# 4. Choose the side with the higher priority, or the right if they are equal. If that side has had
#    $s$ steps, and $v$ steps remain to be made, make $\max(1, \lfloor \min(s, v)/4 \rfloor)$
#    steps there.
# 5. Repeat from step 3 until no steps remain, and then return the two ends.
#
# **If you know beforehand which tail is the long one**, you may declare it with the argument `skew`.
# The method then opens with a single step on that side, instead of one on each. (The Notes give the
# priority of the side that has not yet been tried.)
# ```
#
# In the code, we hand the rule only the two lists of cards that have been turned over. Because it
# never receives the sample, it could not look inside the window even by mistake. We try it first on
# our twenty cards.


# %%
def priority(seen, width):
    s = len(seen) - 1
    r = int(np.ceil(s**0.8 - 1e-9))  # the Notes explain the 1e-9
    while r < s and seen[s - r] == seen[s]:
        r = min(2 * r, s)
    saving = abs(seen[s] - seen[s - r]) + width / (100 * (s + 1))
    return saving / r * np.exp(r**-0.5)


def goes_right(left, right):
    if len(right) == 1 or len(left) == 1:  # the first look at each side
        return len(right) == 1
    width = right[-1] - left[-1]
    return priority(right, width) >= priority(left, width)


def peel(y, g, rule=goes_right):
    y, taken = np.sort(y), [0, 0]
    while (remaining := g - 2 - sum(taken)) > 0:
        side = int(rule(y[: taken[0] + 1], y[::-1][: taken[1] + 1]))
        taken[side] += max(1, min(taken[side], remaining) // 4)
    return y[taken[0]], y[-1 - taken[1]]


twenty = [1, 7, 10, 11, 12, 13, 14, 15, 16, 17]
twenty += [18, 19, 21, 22, 24, 25, 27, 29, 36, 47]
print(*peel(twenty, spare_gaps(20, 0.5, 0.9)))

# %% [markdown]
# This is the window that we reached by hand in {numref}`face-down`. Now let us peel the office's
# 235 households, at its usual content of 90% and confidence of 95%, and compare the result with the
# library's and with TCSP.

# %%
food = datasets.engel()["food"].to_numpy()
print("ours: {:.2f} to {:.2f}".format(*peel(food, spare_gaps(235, 0.9, 0.95))))
for method in ("peel", "tcsp"):
    result = mtilib.tolerance_interval(food, content=0.9, method=method)
    print(
        f"{method}: {result.lower:.2f} to {result.upper:.2f}, "
        f"width {result.width:.2f}, keeping {result.retained}"
    )

# %% tags=["hide-input"]
peeled, scanned = (
    mtilib.tolerance_interval(food, content=0.9, method=name)
    for name in ("peel", "tcsp")
)
say(f"""
Our interval agrees with the library's. It keeps {scanned.retained - peeled.retained} fewer values than TCSP, and in this sample it is {abs(peeled.width - scanned.width):.0f} francs
{"shorter" if peeled.width < scanned.width else "longer"}. (You may wonder why the lower end has not moved, although the rule always tries the left once. The two smallest budgets are equal, so that step saved nothing.)
One sample cannot tell us which method is better in general, and so we shall compare them by simulation at the end of the chapter.
""")
guard(
    [
        peel(cards, j + 2) == (cards[i], cards[-1 - r])
        for j, (i, r) in enumerate(walk)
    ]
    + [
        round(priority(seen, width), 1) == value
        for seen, width, value in (
            ([47, 36, 29], 22, 18.3),
            ([1, 7], 22, 16.6),
            ([47, 36, 29, 27], 20, 11.9),
        )
    ]
    + [np.ceil(s**0.8) == r for s, r in ((4, 4), (5, 4), (10, 7), (100, 40))]
    + [round(np.exp(r**-0.5), 1) == f for r, f in ((1, 2.7), (25, 1.2))]
    + [spare_gaps(20, 0.5, 0.9) == 7, np.sum(food == food.min()) == 2],
    "the worked example follows the rule",
)
checking = np.random.default_rng(2026)
check(
    "our function gives the library's interval",
    {
        f"n = {n}, {digits} decimals": [
            np.subtract(peel(y, spare_gaps(n, 0.9, 0.95)), (r.lower, r.upper))
            for y in checking.gamma(3, size=(30, n)).round(digits)
            for r in [mtilib.tolerance_interval(y, content=0.9, method="peel")]
        ]
        for n in (70, 300, 3000)
        for digits in (9, 1)
    },
    0,
    "both ends are sample values",
)

# %% [markdown]
# ### The theorem at work
#
# Does the content really have the same law when the rule guesses badly? To find out, we invent a
# population that is meant to mislead it. We call it *terraces*, because its density consists of
# sixty flat stretches of equal probability, which are alternately 1 and 200 units wide. Whatever
# the rule learns on one stretch is therefore wrong on the next. {numref}`one-law` compares the true
# contents of peeled windows with the Beta law of the theorem, for this population and for two
# ordinary ones.

# %% tags=["hide-input"]
heights = np.r_[0, np.cumsum(np.resize([1, 200], 60))]
terraces = stats.rv_histogram((np.ones(60), heights), density=False)
tried = {
    "uniform": stats.uniform(),
    "lognormal": stats.lognorm(1),
    "terraces": terraces(),
}
runs = run_study(
    laws=tried,
    cells=[(300, 0.9)],
    methods=["peel"],
    replications=10_000,
    progress=False,
).replications
g = spare_gaps(300, 0.9, 0.95)
wilks_law = stats.beta(300 - g + 1, g)
fig, axes = plt.subplots(1, 3, sharex=True, sharey=True, figsize=(7.5, 2.6))
grid, gaps = np.linspace(0.86, 0.98, 200), {}
for ax, name in zip(axes, tried, strict=True):
    held = runs.loc[runs["law"] == name, "true_content"]
    gaps[name] = stats.kstest(held, wilks_law.cdf).statistic
    ax.hist(held, grid[::5], density=True, color=COLOURS["peel"], alpha=0.6)
    ax.plot(grid, wilks_law.pdf(grid), color="black", ls="-", lw=1.2)
    ax.axvline(0.9, color="black", ls="--", lw=0.8)
    ax.set(title=f"{name}: {share(np.mean(held >= 0.9))} hit", yticks=[])
    ax.set_xlabel("true content")
figure(
    fig,
    f"The content has the same law in all three populations. Each histogram shows 10,000 samples of 300 values, and a hit is a window that holds at least 90%. The curve is Wilks's Beta law, which puts {share(wilks_law.sf(0.9))} of its probability to the right of the dashed line at 90%.",
    name="one-law",
)
check(
    "the content has Wilks's law",
    gaps,
    np.sqrt(np.log(2 * 3 / 0.001) / (2 * 10_000)),
    "a 99.9% band for three simulated distribution functions",
)

# %% [markdown]
# ## A safety net
#
# Peeling is always valid, but is it always short? It owes its guarantee to never looking inside the
# window, and for that very reason it cannot know what lies a little further in.
#
# Here is a case where that hurts. A gauge measures a skewed quantity, but it cannot read above a certain
# ceiling, and about one value in a hundred is recorded as exactly that ceiling. We take 1,000
# readings, and ask for content 90% with confidence 95%. Peeling makes a few steps on the
# right, each from one of these values to an equal one, and saves no width at all. On the left it saves a
# little. So it concludes that the right tail is crowded, and spends the rest of its steps on the left. It
# never learns that just behind the pile the values are very sparse.

# %%
gauge = stats.lognorm(1)
readings = gauge.rvs(1000, random_state=np.random.default_rng(2026))
readings = np.minimum(readings, gauge.ppf(0.99))
for method in ("tcsp", "peel"):
    result = mtilib.tolerance_interval(readings, content=0.9, method=method)
    print(f"{method}: {result.lower:.2f} to {result.upper:.2f}")

# %% [markdown]
# TCSP looks at every window, so it has no such trouble. The obvious cure is to compute both intervals
# and report the shorter, but that is not valid as it stands. Each of the two may fail in up to 5% of the
# samples, and they need not be the same samples. An interval that fails tends to be a short one, so by
# taking the shorter we would collect the failures of both.
#
# That same thought shows how to make the cure valid. If we may collect the failures of both, then the two
# chances of failing must *add up* to no more than 5%. We can share the 5% as we like. We give nearly all
# of it to peeling, which is usually the better, and a small part to TCSP. With so little room for failure,
# TCSP needs a larger count than usual, which we call $k'$. On smooth data its window is usually the longer of the
# two, but it is there when peeling goes wrong. We call it the **safety net**.
#
# ```{prf:theorem} Peeling with a safety net
# :label: net-is-valid
#
# Fix $g$ and $k'$ before the data are seen. Let $\alpha_1$ be one minus the probability
# {eq}`spare-gaps` for that $g$, and let $\alpha_2$ be one minus TCSP's confidence at the count $k'$.
# Report the shorter of the peeled window and the shortest window of $k'$ values. Then:
#
# 1. For every population, the reported interval holds content $c$ with probability at least
#    $1 - \alpha_1 - \alpha_2$.
# 2. In every sample, it is no wider than the shortest window of $k'$ values.
# ```
#
# **Proof.** We bound the chance of failure for each window separately, and then add the two bounds.
# Let $E_1$ be the event that the peeled window holds less than $c$, and $E_2$ the event that the
# net does. By {prf:ref}`peeling-is-free`, $\Pr(E_1) \le \alpha_1$, and by {prf:ref}`tcsp-is-valid`,
# $\Pr(E_2) \le \alpha_2$. Each of these is a statement about one window alone, so it is not
# disturbed by our computing the other window from the same sample.
#
# The reported interval is one of the two windows. If it holds too little, then $E_1$ or $E_2$ has
# happened, whichever way we chose between them. The chance of "$E_1$ or $E_2$" is at most the sum
# of their chances, since that sum counts twice the samples in which both happen. (This is
# Bonferroni's inequality.) So
#
# $$
# \begin{gathered}
# \Pr(\text{reported content} < c) \\
# \le \Pr(E_1) + \Pr(E_2) \le \alpha_1 + \alpha_2 .
# \end{gathered}
# $$ (net-bound)
#
# The second claim holds because we report the shorter of the two. $\square$
#
# It is the second claim that protects us, because peeling alone can be any number of times as wide
# as TCSP. To see this, imagine a bigger pile than the gauge's, with 50 of the 1,000 readings in it, and
# move it as far out as you like. TCSP, which may drop 76, drops all 50. Peeling would need to spend 50 of its 83 steps on
# the right to get through the pile. But those steps save nothing, and so the right's priority comes
# only from the allowance for ties. The left gets an allowance too, and has real savings besides.
#
# Might the rule still return to the right often enough? Recall that we built it to favour the side that
# has had fewer steps, by giving that side a larger allowance and being more optimistic about its
# average. This can win the right some steps while it is behind. But it loses both advantages
# as soon as it has had as many steps as the left, and then the left's real savings decide the matter.
# So the right can catch up with the left, but it cannot take the larger share of the steps. (The
# Notes prove this from {eq}`peel-score`.) Half of 83 steps is too few to drop 50 values, and the upper
# end stays on the pile.
#
# Would a larger sample give peeling enough steps? It would not, because the pile grows too, and
# still holds 5% of the readings. To keep content 90% we must drop fewer than 10% of them, and each
# step drops one, so there are fewer than $0.1\,n$ steps. The right gets at most half of these, so it
# drops less than 5% of the sample, and still cannot get through.
#
# With the net, the worst that can happen is that we get TCSP's own answer at a higher confidence.
# That can still be noticeably wider than ordinary TCSP, if the extra values that it must keep lie
# far away. But as $n$ grows, the share of the sample that TCSP keeps approaches $c$, whichever
# confidence we ask for. The net's extra values are then a tiny share of the sample, and so they add
# very little width. The exception is a population with an empty stretch just at an end of the
# window, since even one extra value may then lie on the far side of that stretch.
#
# ### What the net costs
#
# How much of $\alpha$ must peeling give up to pay for the net? Often it gives up nothing. The
# number $g$ must be whole, so peeling usually fails somewhat *less* often than the $\alpha$ that we
# allow, and we can hand the unused remainder to the net. But a remainder that is very small would
# need a very large $k'$, and would make a useless net. So we reserve at least 8% of $\alpha$ for
# the net, and leave peeling at most the other 92%. That sometimes costs peeling a step, or a few
# steps in a huge sample. (The Notes describe the experiment that led us to 8%.)
#
# ```{prf:algorithm} Peeling with a safety net
# :label: net-algorithm
#
# **Given** $n$ values, $c$ and $1 - \alpha$.
#
# 1. Find the spare gaps $g$ at the confidence $1 - 0.92\,\alpha$. Let $\alpha_1$ be one minus the
#    probability {eq}`spare-gaps` for that $g$.
# 2. Find TCSP's count $k'$ at the confidence $1 - (\alpha - \alpha_1)$. If no count below $n$
#    reaches it, the net would be the whole range and could never be the shorter. Then do without
#    it, find $g$ again at the confidence $1 - \alpha$, and report the peeled window.
# 3. Peel with $g - 2$ steps, and also find the shortest window of $k'$ values.
# 4. Report the shorter of the two, or the peeled one if they are equally wide.
# ```
#
# Let us build it, and try it on the gauge's readings.


# %%
def plan_net(n, c, alpha):
    g = spare_gaps(n, c, 1 - 0.92 * alpha)
    alpha_1 = 1 - stats.binom.cdf(n - g, n, c)
    return g, mtilib.retained_count(n, c, 1 - (alpha - alpha_1))


def peel_with_net(y, c, alpha):
    y, n = np.sort(y), len(y)
    g, k = plan_net(n, c, alpha)
    start = np.argmin(y[k - 1 :] - y[: n - k + 1])
    peeled, net = peel(y, g), (y[start], y[start + k - 1])
    return net if net[1] - net[0] < peeled[1] - peeled[0] else peeled


print("with the net: {:.2f} to {:.2f}".format(*peel_with_net(readings, 0.9, 0.05)))

# %% tags=["hide-input"]
bars = {
    method: mtilib.tolerance_interval(readings, content=0.9, method=method)
    for method in ("tcsp", "peel", "auto")
}
fig, (top, bottom) = plt.subplots(
    2, sharex=True, height_ratios=[2, 1], figsize=(7.5, 3.1)
)
top.hist(readings, 90, color="0.75")
piled = np.sum(readings == readings.max())
top.annotate(
    f"{piled} values at the ceiling",
    (readings.max(), piled),
    (readings.max(), 55),
    ha="right",
    arrowprops={"arrowstyle": "->", "relpos": (1, 0)},
)
top.set_ylabel("values")
for row, (method, bar) in enumerate(bars.items()):
    bottom.hlines(row, bar.lower, bar.upper, color=COLOURS[method], lw=6)
bottom.set_yticks(range(3), ["TCSP", "peel", "peel with the net"])
bottom.set(ylim=(2.6, -0.6), xlabel="reading")
stalled, caught = (
    bars[name].width / bars["tcsp"].width for name in ("peel", "auto")
)
guard(
    [stalled > 1.5, caught < 1.15],
    "peel stalls at the ceiling, and the net catches it",
)
figure(
    fig,
    f"Peeling stalls at a small pile of equal values, and its interval is {stalled:.1f} times as wide as TCSP's. The net brings that down to {caught:.2f} times. All three methods keep the guarantee, so only width is at stake.",
    name="the-ceiling",
)
g, k = plan_net(1000, 0.9, 0.05)
for far in (1e2, 1e4, 1e8):
    piled = np.append(np.sort(readings)[:-50], [far] * 50)
    guard(
        peel(piled, spare_gaps(1000, 0.9, 0.95))[1] == far
        and mtilib.tolerance_interval(piled, content=0.9, method="tcsp").upper
        < far,
        "a far pile of 50 stops peeling, and TCSP drops it",
    )
alpha_1 = 1 - stats.binom.cdf(1000 - g, 1000, 0.9)
alpha_2 = 1 - mtilib.scan_probability(1000, k, 0.9)
say(f"""
For these 1,000 readings at 90/95, peeling may now drop {g - 2} values, where without a net it could drop {spare_gaps(1000, 0.9, 0.95) - 2}. Its chance of failing is then bounded by $\\alpha_1$, which is about {share(alpha_1, 2)}.
The net drops {1000 - k} values, where ordinary TCSP drops {1000 - bars["tcsp"].retained}, and $\\alpha_2$ is about {share(alpha_2, 2)}. The library reports the confidence $1 - \\alpha_1 - \\alpha_2$, which it computes from their unrounded values as {share(1 - alpha_1 - alpha_2, 2)}.
""")
check(
    "our interval and confidence are those of the library's auto",
    {
        f"n = {n}, capped at {cap}": [
            np.subtract(peel_with_net(y, 0.9, 0.05), (r.lower, r.upper))
            for y in gauge.rvs((30, n), random_state=checking).clip(max=cap)
            for r in [mtilib.tolerance_interval(y, content=0.9, method="auto")]
        ]
        for n in (300, 1000)
        for cap in (8, 1000)
    }
    | {"confidence": bars["auto"].achieved_confidence - (1 - alpha_1 - alpha_2)},
    1e-12,
    "rounding",
)

# %% [markdown]
# ## `auto`: `sharp` or `peel`
#
# We now have two ways to improve on TCSP, so which should the office use? Peeling can usually drop
# more values than TCSP, but it places its window less well. Its first step on each side is *blind*,
# meaning that it is made before we know anything about the gaps there. On skewed data the blind step
# in the short tail is nearly wasted, because the values there are so close together.
# Dropping one value more than TCSP may therefore gain next to nothing, so we peel when we can
# drop at least two more. The number of extra values that peeling may drop grows,
# unevenly, with the sample size. Where that number is below two we use [`sharp`](sharp.ipynb), which is TCSP
# with a few narrower windows to choose from.
#
# There are two exceptions, in which we peel however few the extra values are. One is a content below
# 1/2, for which we cannot compute the confidence that `sharp` needs. The other is a large sample,
# with $n(1 - c) > 120$, where `sharp` is too slow to be worth its small gain. The method `auto` makes
# the whole choice for you.
#
# ```{prf:algorithm} The method auto
# :label: auto-algorithm
#
# **Given** $n$, $c$ and $1 - \alpha$, and before looking at the values.
#
# 1. Find TCSP's count $k$, so that it may drop $n - k$ values. If there is no such count, the sample is too
#    small. Find $g$ as in step 1 of {prf:ref}`net-algorithm`, so that peeling may drop $g - 2$.
# 2. If peeling may drop at least two more than TCSP, peel with a safety net. Do so too if
#    $c < 1/2$ or $n(1 - c) > 120$.
# 3. Otherwise use `sharp`.
# ```
#
# Because this choice depends only on $n$, $c$ and $\alpha$, and not on the values, it costs no
# confidence, and the guarantee is simply that of the method chosen. Here is what `auto` chooses for
# 100 of the office's households, and for all of them. (When it answers `peel`, it means peeling with
# the net, by {prf:ref}`net-algorithm`. Everywhere else in this chapter, `peel` has no net unless we say so.)

# %%
for y in (food[:100], food):
    result = mtilib.tolerance_interval(y, content=0.9, method="auto")
    print(f"for n = {result.n}, auto chooses {result.chosen}")

# %% [markdown]
# ## What it gains, and where it loses
#
# How much width does all this save? We compare the methods on the 72 cases of [the paper's
# study](validation.ipynb), which are eight laws in each of nine cells (a cell is a sample size
# together with a content). In each case we divide a method's median width by TCSP's, so that a
# ratio below 1 is a gain, and we average the ratios by their geometric mean.
#
# It helps to know how much there is to be gained, and so we add an **oracle** as a yardstick. The
# oracle drops $g - 2$ values, as peeling does, but it knows the law, and before sampling it fixes
# the ranks whose typical width is least. No analyst could do that, but it shows roughly what a
# perfectly placed window is worth. (A method that adapts to each sample can still beat it
# slightly.) {numref}`peel-gains` looks at two of the cells, and the table below it summarises all
# nine. The name `peel` there means peeling without the net. The table also includes two classical
# intervals: Wilks, which
# drops equally many values from each end, and [Young-Mathew](validation.ipynb), which interpolates
# between order statistics.


# %% tags=["hide-input"]
def oracle(name, law):
    """Its summary on one law. The study gives it the same samples as the others."""

    @cache
    def ranks(n, c):
        steps = spare_gaps(n, c, 0.95) - 2
        typical = law.ppf((np.arange(1, n + 1) - 1 / 3) / (n + 1 / 3))
        i = np.argmin(typical[n - 1 - steps :] - typical[: steps + 1])
        return [i, n - 1 - steps + i]

    methods = {"oracle": lambda y, content: np.sort(y)[ranks(len(y), content)]}
    return run_study(laws=[name], methods=methods, workers=1, **design).summary


def ratios_of(summary):
    widths = summary.pivot(
        index=["n", "content", "law"], columns="method", values="width_median"
    )
    return widths.div(widths["tcsp"], axis=0)


def geometric_mean(ratios):
    return np.exp(np.log(ratios).mean())


methods = ["tcsp", "sharp", "peel", "auto", "wilks", "young-mathew"]
design = {"replications": replications, "seed": 2026, "progress": False}
known = [oracle(*law) for law in study_laws().items()]
summary = pd.concat([run_study(methods=methods, **design).summary, *known])
ratios = ratios_of(summary)[[*methods, "oracle"]]
rates = summary.groupby("method")["attainment"]

fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 3.7))
for ax, cell in zip(axes, [(1000, 0.9), (100, 0.9)], strict=True):
    part = ratios.loc[cell].loc[list(study_laws())]
    for offset, name in ((-0.2, "sharp"), (0, "peel"), (0.2, "oracle")):
        ax.plot(
            part[name],
            np.arange(8) + offset,
            ls="",
            marker=MARKERS.get(name, "*"),
            color=COLOURS.get(name, "black"),
            label=name,
        )
    for row in range(0, 8, 2):
        ax.axhspan(row - 0.5, row + 0.5, color="0.93", lw=0, zorder=0)
    ax.axvline(1, color=COLOURS["tcsp"], ls="--", lw=1, label="TCSP")
    lead = (
        spare_gaps(*cell, 0.95) - 2 - cell[0] + mtilib.retained_count(*cell, 0.95)
    )
    ax.set(
        title=f"n = {cell[0]}: peel drops {lead} more than TCSP",
        xlabel="median width / TCSP's",
    )
axes[0].set_yticks(range(8), study_laws())
axes[0].set_ylim(7.5, -0.5)
fig.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4
)
large, small = (geometric_mean(ratios.loc[n, 0.9]) for n in (1000, 100))
guard(
    [large["peel"] < large["sharp"], small["sharp"] < small["peel"]],
    "peel wins with many gaps, and sharp with few",
)
figure(
    fig,
    "Median widths at content 90% and confidence 95%, with one row for each law. A marker further to the left is a shorter interval. In the first panel peel has many steps, and comes close to the oracle, while sharp gains next to nothing. In the second, which has a wider scale, peel has only three steps, of which two are blind, and sharp does better.",
    name="peel-gains",
)

# %% tags=["hide-input"]
table(
    pd.DataFrame(
        {
            "geometric mean": geometric_mean(ratios),
            "best case": ratios.min(),
            "worst case": ratios.max(),
            "lowest attainment": rates.min(),
            "mean attainment": rates.mean(),
        }
    )
    .loc[ratios.columns]
    .rename({"tcsp": "TCSP", "wilks": "Wilks", "young-mathew": "Young-Mathew"})
    .rename_axis("method"),
    f"Median width relative to TCSP's, and attainment (the share of samples in which the interval holds enough), over the paper's 72 cases. An attainment near 95% has a standard error of {100 * np.sqrt(0.95 * 0.05 / replications):.2f} points, so the lowest of 72 may dip under 95% by chance. Young-Mathew is the only method here with no guarantee.",
    dict.fromkeys(["geometric mean", "best case", "worst case"], ".3f")
    | dict.fromkeys(["lowest attainment", "mean attainment"], ".1%"),
    name="peel-table",
)
fresh = {
    "Cauchy": stats.cauchy(),
    "triangular": stats.triang(0.5),
    "hyperbolic secant": stats.hypsecant(),
    "Rayleigh": stats.rayleigh(),
    "inverse Gaussian": stats.invgauss(1),
    "log-logistic": stats.fisk(3),
    "log-gamma (left)": stats.loggamma(0.5),
    "power (left)": stats.powerlaw(5),
}
held_out = ratios_of(
    run_study(
        laws=fresh,
        cells=[(130, 0.9), (350, 0.95), (450, 0.9), (1200, 0.95)],
        methods=["tcsp", "auto"],
        replications=replications,
        seed=1,
        progress=False,
    ).summary
)["auto"]
overall = geometric_mean(ratios)
keep(gain=share(1 - overall["auto"]), oracle=share(1 - overall["oracle"]))
symmetric = geometric_mean(ratios.query("law in ['normal', 't3'] and n >= 500"))
worst_n, _, worst_law = held_out.idxmax()
say(f"""
For the office, the row that matters is `auto`. Over the paper's cases it is {share(1 - overall["auto"])} shorter than TCSP on average. That is a modest gain, but even the oracle is only {share(1 - overall["oracle"])} shorter,
partly because in three of the nine cells the sample is too small for any value to be dropped. To check that the gain is not peculiar to these cases, we make a second test, on eight new laws and four new cells, which are listed in the chapter's notebook.
There the geometric mean ratio of `auto` is {geometric_mean(held_out):.3f}, and its worst ratio is {held_out.max():.3f}, on the {worst_law} law with {worst_n:,} values.

You might expect the classical intervals to be hard to beat on a symmetric law, where it is right to trim both ends alike. There is indeed little to choose between the methods there. On the two symmetric laws, with 500 values or more, `peel` has the ratio {symmetric["peel"]:.3f},
while Young-Mathew has {symmetric["young-mathew"]:.3f}, and Wilks has {symmetric["wilks"]:.3f}. Wilks is held back because it must drop an even number of values.
Whenever $g - 2$ is odd it drops one value fewer than it may, which is also why its attainment is higher than that of `peel`.

Unlike `sharp`, `peel` can be longer than TCSP. We have seen that it may gain nothing when it has few steps, and can lose badly when it meets a pile of equal values. Coarse rounding makes such piles everywhere, so let us
round some large samples, to various fractions of a standard deviation (SD), and see how much the net helps there.
""")
rounded, with_and_without = {}, []
for name in ("normal", "exponential", "lognormal"):
    drawn = study_laws()[name].rvs((100, 20_000), random_state=checking)
    for step in (0.01, 0.1, 0.3):
        alone, netted, scanned = (
            sum(
                mtilib.tolerance_interval(y, method=method).width
                for y in np.round(drawn / step)
            )
            for method in ("peel", "auto", "tcsp")
        )
        with_and_without.append((alone / scanned, netted / scanned))
        rounded[name, f"rounded to {step} SD"] = (
            f"{alone / scanned:.3f} → {netted / scanned:.3f}"
        )
table(
    pd.Series(rounded).unstack().rename_axis("law"),
    "Mean width relative to TCSP's, first for peel alone and then with the net, in 100 rounded samples of 20,000 at 95/95.",
)
worst_alone, worst_netted = np.max(with_and_without, axis=0)
guard(1 < worst_netted < worst_alone, "the net limits the loss from rounding")
say(f"""
At its worst in this table, peeling alone is {share(worst_alone - 1)} wider than TCSP, whereas with the net it is at worst {share(worst_netted - 1)} wider.

How can peeling drop more values than TCSP, and still be wider? An end that sits on a pile does not move until the whole pile has been dropped. TCSP can see how large each pile is, and so can drop enough values on one side to clear the pile there.
Peeling cannot see this, and may get only part of the way through a pile on each side, so that the steps spent on both piles save nothing. An office whose returns are rounded should therefore use `auto`, which backs up its peeling with the net, rather than `peel` alone.
""")
check(
    "peel attains Wilks's confidence in every cell of the study",
    {
        f"n = {n}, c = {c}": (part["attainment"].mean() - p)
        / np.sqrt(p * (1 - p) / (8 * replications))
        for (n, c), part in summary.query("method == 'peel'").groupby(
            ["n", "content"]
        )
        for p in [stats.binom.cdf(n - spare_gaps(n, c, 0.95), n, c)]
    },
    4,
    "in standard errors, with the eight laws pooled",
)

# %% [markdown]
# Real data are full of piles of equal values. [The chapter on real
# data](real_data.ipynb#the-methods-of-later-chapters) tries both forms of peeling on hundreds of
# columns of real measurements. There peeling alone is no shorter than TCSP on average, and it takes the net to turn
# that into a small gain.
#
# We began by asking whether the data can choose the place of a window without our paying for the
# choice. They can, as long as the choice never looks inside the window. To see where the saving
# comes from, look back at the mean attainments in the table of the 72 cases. On those laws
# TCSP delivers more confidence than the office asked for, and only some of that surplus arises
# because its count is a whole number. The count must also protect the uniform population, where luck
# alone places the shortest window. On a law with a peak, the window sits near the peak in every
# sample, so luck has less say and TCSP fails less often. Peeling has no such worst case to pay for,
# since its confidence is the same for every continuous population, and so it can turn part of the
# surplus into a shorter interval. You might expect the surplus to vanish in a large enough sample,
# but [the next chapter](large_samples.ipynb) shows that it does not.
#
# ## Summary
#
# - Choosing the place of a window costs no confidence if we look only at its ends and at the values
#   outside it.
# - The reason is that each cut keeps a random share of the content, whose law is the same on either
#   side. Every peeling rule therefore has Wilks's confidence, for any content.
# - The rule affects the width, but never the guarantee. Ours gives priority to the side where
#   recent steps saved most, and so it can stall at a pile of equal values.
# - If two intervals share $\alpha$ between them, the data may choose either. A small share of
#   $\alpha$ thus buys a safety net, so that the result is never wider than the interval that TCSP
#   would give if we asked it for a higher confidence.
# - The method `auto` picks either `sharp`, or `peel` with the net, from $n$, $c$ and $\alpha$
#   alone.
#
# ## Notes
#
# **Credit.** We claim no novelty for {prf:ref}`peeling-is-free`, which rests on the statistically
# equivalent blocks of {cite:t}`tukey1947` and {cite:t}`fraser1951`.
#
# **Rounding the look-back.** When you program $r = \lceil s^{0.8} \rceil$, subtract $10^{-9}$
# before rounding up. The exact value of $32^{0.8}$ is 16, but a computer finds a number very
# slightly above it, and would round that up to 17.
#
# **A side that has not been tried.** When the skew is declared, the other side starts with $s = 0$,
# and has no savings to average. We then use {eq}`peel-score` with $r = 1$, and count only the
# allowance for ties as its saving. That gives it the priority $\exp(1)\, W/100$.
#
# **Why a far pile gets at most half of the steps.** Suppose that the upper end is still on a pile of
# equal values, and that the values on the left are not tied. We first show that, after the opening step, the
# right is chosen only when it is behind, meaning that it has had fewer steps than the left. Suppose
# that it is not behind, and compare the two priorities {eq}`peel-score`. While the right is on the pile its cards are all
# tied, so its saving is only the allowance for ties. That allowance shrinks as $s$ grows, so it is
# no larger than the left's, and the left has real savings besides. Now compare how far the two sides
# look back. Step 3 of {prf:ref}`peel-algorithm` keeps doubling the right's $r$ in search of a card
# that differs, and since there is none, it ends with $r = s$. The left has had no more steps than the
# right, so its own $r$ can be no larger. The right therefore has the smaller saving, and
# divides it by an $r$ that is at least as large. Its factor $\exp(1/\sqrt r)$ is no larger either,
# and so the left wins.
#
# To bound the right's total, we need only look at the last time that it is chosen. It is behind at
# that moment, so a single step can at best bring it level, which leaves it with no more than half of
# the steps. A longer batch may put it ahead for a while, but cannot take it past half of the whole
# game. Say that 43 of the 83 steps have been made. Since the right is behind, it has had at most 21
# of them. The batch uses at most a quarter of the 40 steps that remain, so it adds at most 10, which
# makes 31 of the 83. In general, if $m$ steps have been made and $v$ remain, the right ends with fewer
# than $m/2 + v/4$ steps, which is less than half of the total $m + v$.
#
# **How the constants were chosen.** The constants in {eq}`peel-score` were chosen by simulation.
# So was the number two in step 2 of {prf:ref}`auto-algorithm`: we found that peeling paid only when
# it could drop at least two more values than TCSP. For these simulations we used a separate set of
# *design laws*, in cells other than the paper's.
# Seven of these laws were symmetric: the logistic, Laplace, $t_2$, $t_5$ and Beta(3, 3) laws, a
# law with lighter tails than the Normal, and a contaminated Normal. Twelve were skewed, and each of those was also
# mirrored: the Gumbel, half-Normal, Lomax, Beta(2, 5) and Johnson's $S_U$ laws, a Normal mixture,
# and two each of the gamma, Weibull and lognormal laws. One earlier form of the priority had also
# been run on the paper's 72 cases, which is why we made the second test, on laws that played no
# part in the design.
#
# **Two intervals called Wilks.** In this chapter's table, Wilks is the library's `wilks`, which
# trims both ends alike. The paper gives that name to the whole range of the sample, which the
# library calls `min-max`.
#
# **The net's share.** The share of 8% was found by experiment. We tried seven shares of $\alpha$ from 2% to 32%, on ten smooth laws and on half of the
# columns in the chapter on real data. Every share up to 8% gave nearly the same average width. But a smaller share
# makes a wider net, and so the smallest share let through more bad cases, in which the interval was over 5% wider
# than TCSP's. With a share above 8%, peeling lost too many steps. The share affects only the width, and never the guarantee.
#
# **One-sided bounds.** If we want only an upper limit, or only a lower one, we drop all the values from
# the same end. There is then no place to choose, and no need for a net.
#
# **Content below one half.** There our formula for the scan law does not apply, so we need another
# bound on the chance that the net fails. The net is one of $n - k' + 1$ windows, and Wilks's law gives
# each of them the same chance of failing. By Bonferroni's inequality, the chance that any of them
# fails is at most $n - k' + 1$ times that chance. We use this bound rather than a simulation, so that
# the reported confidence is proved at every content.
#
# ## Exercises
#
# ```{exercise} Allowed or not?
# :label: peel-1
#
# Which of these are peeling rules?
#
# 1. Step on the side whose end is further from zero.
# 2. Step on the side whose end is further from the sample's median.
# 3. Step on the right until some step saves less than a tenth of the present width, and from then
#    on step on the left.
# 4. Peel a repeated value together with all its copies, and count that as one step.
# ```
#
# ```{solution} peel-1
# :class: dropdown
#
# The first and the third are peeling rules, because they use only the ends and what lies outside
# them. The second is not, because the median is a card that is still face down. The fourth is not
# allowed as it stands. We may keep stepping on one side until the value changes, but every copy
# must count as a step, since otherwise we would drop more than $g - 2$ values.
# ```
#
# ```{exercise} The mean content
# :label: peel-2
#
# Find the mean of a share $K$ with the law {eq}`share-kept`. Use independence to find the mean of
# the final content, and explain the answer in terms of gaps.
# ```
#
# ```{solution} peel-2
# :class: dropdown
#
# Differentiating {eq}`share-kept` gives the density $N t^{N-1}$, and so the mean of $K$ is
# $N/(N + 1)$. The final content is the product of $g$ independent shares, with
# $N = n, n - 1, \dots, n - g + 1$, so its mean is the product of their means. Each numerator but
# the last cancels the next denominator, which leaves
#
# $$
# \begin{gathered}
# \frac{n}{n + 1} \cdot \frac{n - 1}{n} \cdots \frac{n - g + 1}{n - g + 2} \\
# = \frac{n + 1 - g}{n + 1} .
# \end{gathered}
# $$
#
# The window spans $n + 1 - g$ of the $n + 1$ gaps. On average, then, each of its gaps holds
# $1/(n + 1)$ of the population, just as a gap would if we had named it in advance.
# ```
#
# ```{exercise} Break it: peeking
# :label: peel-3
#
# An analyst looks at the next card on each side, and peels the side that would save more. Find the
# attainment on uniform samples of 300, at 90/95. Which step of the proof fails?
# ```
#
# ```{solution-start} peel-3
# :class: dropdown
# ```


# %%
def peek(y, g):
    y, low, high = np.sort(y), 0, len(y) - 1
    for _ in range(g - 2):
        right = y[high] - y[high - 1] > y[low + 1] - y[low]
        low, high = low + (not right), high - right
    return y[low], y[high]


uniform = np.random.default_rng(2026).random((4000, 300))
spare = spare_gaps(300, 0.9, 0.95)
for method in (peel, peek):
    hits = sum(np.ptp(method(y, spare)) >= 0.9 for y in uniform)
    print(f"{method.__name__}: {hits} of {len(uniform)} hold enough")

# %% [markdown]
# The analyst falls short of 95%, and it is Step 3 of the proof that fails. If the analyst
# chooses the right, we learn something about the inside of the window, namely that its last gap is
# longer than its first. The piece that is cut off is always the larger of two, so the share that is
# kept tends to be smaller than {eq}`share-given-past` says. Looking just one card ahead is enough
# to lose the guarantee.
#
# ```{solution-end}
# ```
#
# ```{exercise} Declaring the skew
# :label: peel-4
#
# With three steps to spend, compare the median width of `peel` under `skew=None`, `"right"` and
# `"left"`, on lognormal samples of 100 at 90/95. Is a wrong declaration as harmless as it was for
# `sharp`?
# ```
#
# ```{solution-start} peel-4
# :class: dropdown
# ```

# %%
skewed = np.random.default_rng(2026).lognormal(size=(1000, 100))
for skew in (None, "right", "left"):
    widths = [
        mtilib.tolerance_interval(y, content=0.9, method="peel", skew=skew).width
        for y in skewed
    ]
    print(f"skew={skew}: {np.median(widths):.2f}")

# %% [markdown]
# The lognormal law is skewed to the right, and declaring this helps because it spares us the blind
# step on the left.
#
# A wrong declaration is still valid. To see what it costs in width, we need to know from the Notes
# that a side which has not been tried gets only a small priority, from the allowance for ties. Here
# the first step on the left usually saves so little that even this small priority wins, and the rule
# soon turns to the right, so the result is only a little wider than with no declaration.
# But if both tails were long, the steps on the left would save enough to
# keep the rule there, and with only three steps it would seldom try the right at all.
#
# So a wrong declaration is not as harmless as it was for `sharp`, which always has TCSP's windows
# to fall back on. You should declare a skew only if you know it.
#
# ```{solution-end}
# ```
#
# ```{exercise} A rule of your own
# :label: peel-5
#
# The office learns that wrong returns are nearly always too *low*, through a dropped digit. It
# therefore cares more about having a high lower limit than about having a short range.
#
# 1. Write a rule for `peel(y, g, rule)` that works with the logarithms of the turned cards. Why is
#    it still a peeling rule?
# 2. On lognormal samples of 235 at 90/95, compare its median limits with those of the usual rule.
# 3. Find the mean of its true content, and compare that with {numref}`peel-2`.
# ```
#
# ```{hint}
# :class: dropdown
#
# Your rule can call `goes_right`.
# ```
#
# ```{solution-start} peel-5
# :class: dropdown
# ```


# %%
def by_ratio(left, right):
    return goes_right(np.log(left), np.log(right))


spare = spare_gaps(235, 0.9, 0.95)
drawn = np.random.default_rng(2026).lognormal(size=(2000, 235))
for rule in (goes_right, by_ratio):
    limits = np.array([peel(y, spare, rule) for y in drawn])
    print("{}: {:.2f} to {:.2f},".format(rule.__name__, *np.median(limits, axis=0)))
    print(f"  mean content {np.diff(stats.lognorm(1).cdf(limits)).mean():.4f}")
print(f"in theory {(236 - spare) / 236:.4f}")

# %% [markdown]
# Once we know the cards that have been turned over we know their logarithms too, so the new rule
# sees nothing that the old one did not, and it is still a peeling rule. Taking logarithms stretches
# the low tail and shrinks the high one, which sends more steps to the left and so raises both
# limits. The mean content does not change, because the theorem says that it is the same for every
# rule. The office may therefore build any preference that it likes into its rule, so long as the
# rule is fixed in advance and never looks inside the window.
#
# ```{solution-end}
# ```
