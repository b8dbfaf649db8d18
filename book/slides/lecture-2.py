# %% [markdown]
# # Lecture 2: The price of choosing
#
# What does it cost to let the data place an interval, and can we avoid paying?
#
# This course is an independent reproduction of *Mean-Tilted Intervals: Short Tolerance Intervals*, by De Leon, Prado and Sansó (2026), which we call "the paper". "The book" is the course's own text.
#
# Notes: Plan, in minutes: the question and the failed shortcut 9 (slides 1 to 5); the scan statistic, TCSP's guarantee and ties 12 (6 to 9); the exact scan law and the price 22 (10 to 18); peeling and its proof 20 (19 to 25); what peeling gains and loses 8 (26 to 28); the office and the summary 4 (29 and 30). Open both explorers before the class. If you are short of time, leave slide 26 to be read at home, since no proof needs it.

# %% tags=["remove-input"]
from itertools import product
from math import comb

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib.plots.style import COLOURS
from mtilib.study import run_study

BLUE, RED, PURPLE = COLOURS["tcsp"], COLOURS["wilks"], COLOURS["peel"]


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def wilks_law(n: int, k: int | np.ndarray) -> np.ndarray:
    return stats.binom.cdf(k - 2, n, 0.9)


def wilks_count(n: int) -> int:
    return int(np.argmax(wilks_law(n, np.arange(n + 1)) >= 0.95))


def tcsp_count(n: int) -> int:
    return mtilib.retained_count(n, 0.9, 0.95)


def interval(y: np.ndarray, method: str) -> mtilib.ToleranceInterval:
    return mtilib.tolerance_interval(y, content=0.9, method=method)


budgets = datasets.engel()["food"]
n = len(budgets)
k_wilks, k_tcsp = wilks_count(n), tcsp_count(n)
# The open cells spell these numbers out, so that they run by themselves.
assert (n, k_wilks, k_tcsp) == (235, 221, 223)

# %% [markdown]
# ## Must the office pay for letting the data choose?
#
# The survey office has the food budgets of {{ n }} households. It wants a short interval that holds 90% of all households, with 95% confidence.
#
# If it fixes the ranks of the two ends in advance, its interval must keep {{ k_wilks }} of the budgets. But budgets are skewed, so in lecture 1 it let the data say which ones to drop. For that, the library told it to keep {{ k_tcsp }}, and we took this number on trust.
#
# **Where does {{ k_tcsp }} come from? And can the data choose while we keep only {{ k_wilks }}?**
#
# . . .
#
# After this lecture you will be able to:
#
# - explain what choosing the shortest interval does to its confidence;
# - prove a guarantee that allows any choice, for any population;
# - derive the exact price of choosing, and compute it in a few lines;
# - avoid that price by *peeling*, prove that this works, and say when it gains nothing.
#
# Notes: The lecture has two halves. In the first we may look at all the data and we pay for it. In the second we agree to look at only some, and we pay nothing. Two more values may sound a small price, but they lie out in the tails, where each one adds a good deal of width.
#
# ## What we need from lecture 1
#
# - An interval's **content** is the share of the population that it holds, and our target is $c$. The **confidence** $1 - \alpha$ is the share of samples in which it must reach that target.
# - We sort $n$ independent values as $Y_{(1)} \le \dots \le Y_{(n)}$. A **window** of $k$ values is $[Y_{(j)}, Y_{(j+k-1)}]$, ends included. We call $k$ the **count**.
# - If the distribution function $F$ is continuous, the points $U_i = F(Y_i)$ are uniform between 0 and 1. A window's content is then $U_{(j+k-1)} - U_{(j)}$, which we shall call its **spacing**.
#
# . . .
#
# > **Wilks's law.** For a continuous population, and a window whose ranks are fixed before the data are seen,
# >
# > $$
# > \Pr(\text{content} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} .
# > $$
#
# **Wilks's count** is the least $k$ for which this probability is at least $1 - \alpha$.
#
# Notes: This is {{ number("wilks-law") }}. Stress the third point, because every proof today is about uniform points. The starting rank j does not appear in Wilks's law, and that is what makes the next slide tempting.
#
# ## Question: what if we take the shortest of Wilks's windows?
#
# Wilks's count for the office is {{ k_wilks }}, and its {{ n }} budgets have {{ n - k_wilks + 1 }} windows of that size: ranks 1 to {{ k_wilks }}, ranks 2 to {{ k_wilks + 1 }}, and so on.
#
# Each of them holds 90% of the population with probability {{ percent(wilks_law(n, k_wilks)) }}. So an analyst measures them all, and reports the shortest.
#
# **What confidence can the analyst promise for every continuous population?**
#
# - **A.** The same {{ percent(wilks_law(n, k_wilks)) }}, because the reported window is one of the {{ n - k_wilks + 1 }}.
# - **B.** A little less, about 95%, because the windows overlap almost entirely.
# - **C.** Less than 90%.
#
# Notes: Take a vote, and let neighbours argue for a minute. If the room is stuck, ask for a population in which a short window must also be one that holds little.

# %% tags=["remove-input"]
shortcut = mtilib.scan_probability(n, k_wilks, 0.9)
assert shortcut < 0.9

# %% [markdown]
# ## Answer: C, only {{ percent(shortcut) }}, since choosing seeks out a miss
#
# Take a uniform population, where a window's content equals its width. The shortest window is then the one that holds least, so it misses whenever **any** window misses.
#
# ![Choosing lowers the content. (The samples are simulated, so the rates are approximate.)](choosing-costs)
#
# . . .
#
# To be free to choose, we need a count at which **all the windows hold enough at once**.
#
# Notes: The answer is C, and the picture is {{ number("choosing-costs") }}. The exact confidence of the shortcut is {{ percent(shortcut) }}, as we shall compute on slide 17. Those who voted for A have confused "each window is probably good" with "probably every window is good". Wilks's law does not apply, because the ranks were not fixed.

# %% tags=["remove-input"]
twelve = np.array([3, 17, 21, 27, 38, 47, 55, 64, 76, 79, 83, 94]) / 100
in_frame = (twelve >= 0.15) & (twelve <= 0.85)
fullest = max(np.sum((twelve >= s) & (twelve <= s + 0.7)) for s in twelve)
assert fullest == in_frame.sum() == 10


def draw_frame(label: str, start: float) -> plt.Axes:
    _, ax = plt.subplots(num=label, figsize=(11, 2.6))
    ax.add_patch(
        plt.Rectangle((start, -0.3), 0.7, 0.6, fill=False, ec=BLUE, lw=3)
    )
    ax.set(xlim=(0, 1), ylim=(-0.9, 1.2), yticks=[])
    ax.spines["left"].set_visible(False)
    return ax


ax = draw_frame("frame", 0.15)
ax.scatter(twelve, 0 * twelve, 130, np.where(in_frame, BLUE, "white"), ec="k")
ax.text(0.5, 0.5, "a frame of length c = 0.7", color=BLUE, ha="center", size=17)
ax.set_xticks([0, 0.15, 0.85, 1], ["0", "s = 0.15", "s + c = 0.85", "1"])

# %% [markdown]
# ## The scan statistic watches all the windows at once
#
# > **Definition.** Slide a **frame** $[s, s + c]$ along $n$ uniform points, from $s = 0$ to $s = 1 - c$. The **scan statistic** $M_n(c)$ is the largest number of points that the frame ever holds.
#
# ![No frame holds more of these twelve points than this one, so $M_{12}(0.7) = {{ fullest }}$.](frame)
#
# . . .
#
# A frame can cover $k$ points just when some window of $k$ points has a spacing of $c$ or less. So $M_n(c) < k$ says exactly that **every window of $k$ points has a spacing above $c$**.
#
# Notes: Keep the two words apart: a window has a fixed number of points and a random length, while a frame has a fixed length and a random number of points. In the picture, one window of 10 points is too short, and every window of 11 is long enough. These twelve points return on slides 10, 11 and 14.
#
# ## TCSP keeps more values than any frame is likely to hold
#
# The paper's method is the *tolerance-calibrated shortest-path* interval, or TCSP.
#
# > **TCSP.** Find the least count $k$ for which $\Pr\{M_n(c) < k\} \ge 1 - \alpha$. Then report the shortest window of $k$ values.
#
# The count depends only on $n$, $c$ and $\alpha$, so we can find it before we see any data.
#
# . . .
#
# > **Theorem (TCSP is valid).** Take $n$ independent values from any population.
# >
# > **Claim 1.** However we choose a window of $k$ values, it has content at least $c$ with probability at least $\Pr\{M_n(c) < k\}$.
# >
# > **Claim 2.** For the shortest window from a uniform population, that bound is exact.
#
# The method is the paper's. The paper leaves the proof open, and we follow the book's.
#
# Notes: This is {{ number("tcsp-is-valid") }}. Claim 1 says that TCSP keeps its promise, and claim 2 says that no smaller count would. Finding the count is called calibration. Point out that claim 1 never mentions shortness, so it covers a window chosen by any means.
#
# ## Proof: if every window is good, so is the one that we choose
#
# For now let the population be continuous, and put $U_i = F(Y_i)$. These points are uniform.
#
# . . .
#
# 1. Suppose that $M_n(c) < k$ for these points. Then every window of $k$ points has a spacing above $c$, since otherwise a frame could cover it.
#
# . . .
#
# 2. A window's content is its spacing, so every window holds enough, **including the one that we choose**. We therefore succeed whenever $M_n(c) < k$, which is claim 1.
#
# . . .
#
# 3. In a uniform population, width and content are the same. So the shortest window holds enough only if they all do, that is, only if $M_n(c) < k$. This is claim 2. (A spacing of exactly $c$ has probability zero.) $\square$
#
# . . .
#
# By claim 2, any count below TCSP's would break the promise on the uniform population.
#
# Notes: Students look for the place where we work out the distribution of the chosen rank. There is none, and that is the point of the proof. The office never computes the uniform points, since it does not know F. We need only that they exist.
#
# ## Ties do no harm, because they can only add content
#
# Rounded data have ties, and then $F(Y)$ is not uniform. So we argue in the other direction, with the **quantile function** $Q(u)$, which is the least $y$ with $F(y) \ge u$.
#
# . . .
#
# 1. We have $Q(u) \le y$ just when $u \le F(y)$. If $U$ is uniform, $Q(U) \le y$ therefore has probability $F(y)$. So we may suppose that the sample was made as $Y_i = Q(U_i)$.
#
# . . .
#
# 2. Since $Q$ never decreases, each window is $[Q(u), Q(v)]$, where $u$ and $v$ are the uniform points of the same two ranks.
#
# . . .
#
# 3. Make a new household as $Q(V)$, with $V$ uniform. It falls in the window if $u \le V \le v$, which has probability $v - u$. Any other $V$ can only add to that chance, by giving a tie with an end. Therefore
#
# $$
# \text{content} \ge v - u = \text{the spacing} .
# $$
#
# . . .
#
# That is all that the proof of claim 1 needed, so the guarantee holds for **every** population.
#
# Notes: A tiny case helps. Let the population be 1, 2 or 3, with probabilities 0.2, 0.5 and 0.3. The uniform points 0.4 and 0.8 become 2 and 3, so the spacing is 0.4 but the content is 0.8. The argument needs the window to include its ends. The paper assumes a continuous population.

# %% tags=["remove-input"]
left, right = twelve[twelve < 0.3], twelve[twelve > 0.7]
ax = draw_frame("two-strips", 0.15)
for start, words in ((0, "left strip"), (0.7, "right strip")):
    ax.axvspan(start, start + 0.3, color="0.9", lw=0, zorder=0)
    ax.text(start + 0.15, 0.65, words, ha="center", size=17)
ax.text(0.5, 0.65, "always inside", ha="center", size=17)
ax.text(0.5, -0.65, "the frame slides →", color=BLUE, ha="center", size=17)
ax.scatter(
    twelve, 0 * twelve, 110, np.where(abs(twelve - 0.5) > 0.2, "k", "0.7")
)
ax.set_xticks([0, 0.3, 0.7, 1], ["0", "1 − c = 0.3", "c = 0.7", "1"])

# %% [markdown]
# ## The scan law, part 1: only two strips matter
#
# TCSP needs $\Pr\{M_n(c) < k\}$. For $c \ge 1/2$ it has a formula, the **scan law**. We turn the sliding frame into coin tossing (parts 1 to 3), and count the failures (parts 4 to 6).
#
# As the frame slides, its left edge crosses the **left strip** $[0, 1 - c]$, and its right edge crosses the **right strip** $[c, 1]$. The strips do not overlap.
#
# ![Only the {{ left.size + right.size }} black points can ever be outside the frame, so we can forget the grey ones.](two-strips)
#
# . . .
#
# The number $N$ of points in the strips is Binomial$(n,\ 2(1 - c))$. For now, we fix $N$.
#
# Notes: Give the plan first: we watch the few points outside the frame, show that their number is a game of coin tossing, and count the games that go badly. The strips have total length 2(1 − c). We condition on N, and average over it at the end. For a content below one half the strips overlap, and the book has no formula.

# %% tags=["remove-input"]
moments = np.r_[left, right - 0.7]
moves = np.r_[np.ones(left.size), -np.ones(right.size)][np.argsort(moments)]
walk = right.size + np.r_[0, moves.cumsum()]
assert walk.min() == 12 - fullest == 2
_, ax = plt.subplots(num="walk", figsize=(11, 2.8))
ax.step(
    np.r_[0, np.sort(moments), 0.3], np.r_[walk, walk[-1]], "k", where="post"
)
ax.axhline(2, color=RED, ls="--", lw=1.2)
ax.text(0.3, 2.12, "D = 2, for k = 10", color=RED, ha="right")
ax.text(0.002, 3.45, f"X = {right.size}")
ax.text(0.3, 4.15, f"N − X = {left.size}", ha="right")
ax.set(xlim=(0, 0.3), ylim=(1.5, 5.3), yticks=range(2, 6))
ax.set(xlabel="start of the frame, s", ylabel="points outside")

# %% [markdown]
# ## Part 2: the number outside the frame makes a walk
#
# How many points are outside the frame? At first, just the $X$ points of the right strip. Each of these enters, which is a step **down**. Each of the $N - X$ left points leaves, which is a step **up**. So this **walk** starts at $X$, has $X$ steps down, and ends at $N - X$.
#
# . . .
#
# Put $D = n - k$. A frame holds $k$ points or more just when it leaves $D$ or fewer outside. So $M_n(c) \ge k$ just when **the walk reaches $D$ or lower**. We then say that it **fails**.
#
# ![The walk of our twelve points gets down to 2, so it fails for $k = 10$, but not for $k = 11$.](walk)
#
# Notes: Go back one slide and move your hand along with the frame, while the class calls out "up" or "down". A frame holds k points or more just when it leaves D or fewer outside. Note that X is both the starting level and the number of down steps, which is unusual for a random walk. The book draws this as {{ number("strips") }}.

# %% tags=["remove-input"]
walks = [
    signs.count(-1) + np.r_[0, np.cumsum(signs)]
    for signs in sorted(product([1, -1], repeat=4), key=sum, reverse=True)
]
kinds = {
    "start low": [w for w in walks if w[0] <= 1],
    "end low": [w for w in walks if w[-1] <= 1],
    "dip": [w for w in walks if min(w[0], w[-1]) > 1 >= w.min()],
    "stay above": [w for w in walks if w.min() > 1],
}
sizes = [len(kind) for kind in kinds.values()]
assert sizes == [5, 5, 4, 2]
fig = plt.figure("sixteen", figsize=(11, 2.9))
for part, (name, kind) in zip(
    fig.subfigures(
        1, 4, width_ratios=[3, 3, 2, 1.4], wspace=0.06, squeeze=False
    )[0],
    kinds.items(),
    strict=True,
):
    colour = BLUE if name == "stay above" else RED
    part.suptitle(f"{len(kind)} {name}", color=colour, size=16)
    for place, levels in enumerate(kind, 1):
        ax = part.add_subplot(2, (len(kind) + 1) // 2, place, facecolor="0.95")
        ax.hlines(1, 0, 4.4, color="0.3", ls="--", lw=1)
        ax.plot(levels, "-o", color=colour, ms=4)
        ax.set(xlim=(-1.4, 4.4), ylim=(-0.7, 4.7), xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        ax.text(-0.5, levels[0], levels[0], ha="right", va="center", size=15)

# %% [markdown]
# ## Part 3: the steps are tosses of a fair coin
#
# A point is equally likely to lie in either strip, and in both the frame meets it at a uniform moment. So the time of a step says nothing about its direction. Since the points are independent, **all $2^N$ sequences of ups and downs are equally likely**.
#
# . . .
#
# A walk can fail in three ways. It may start **low** (at $D$ or below), or end low. Or it may **dip**, which means that it starts and ends above $D$, but touches $D$ on the way.
#
# ![With $N = 4$ and $D = 1$ (dashed), {{ sizes[:3]|sum }} of 16 walks fail. Each starts at its number of steps down.](sixteen)
#
# Notes: Each little panel is one sequence of four steps, and it starts at its own number of down steps. Have the class check one of them. The three kinds of failure are the plan for what follows: part 4 counts the walks that start or end low, and parts 5 and 6 count those that dip.
#
# ## Part 4: some walks start low or end low
#
# A walk starts low if $X \le D$, and it ends low if $N - X \le D$. These are the easy failures, since they depend on $X$ alone.
#
# . . .
#
# 1. If both the start and the end are above $D$, they add up to at least $2D + 2$. But they add up to $N$. So **when $N \le 2D + 1$, every walk fails.**
#
# . . .
#
# 2. When $N$ is larger, the start and the end cannot both be low, because they would add up to at most $2D$. So we may add their two probabilities.
#
# . . .
#
# 3. Of the $N$ fair tosses, $X$ give a step down and $N - X$ a step up. Both numbers are Binomial$(N, 1/2)$. So for $N > 2D + 1$,
#
# $$
# \Pr(\text{starts or ends low}) = 2 \Pr(X \le D) .
# $$
#
# . . .
#
# For $N = 4$ and $D = 1$ this is $2 \times 5/16$, which agrees with the ten walks that we saw.
#
# Notes: The first case is easily forgotten in code, where the general formula then gives nonsense. It says that with too few points in the strips, the middle is so crowded that some frame must hold k points.

# %% tags=["remove-input"]
level = 2
first = np.argmax(walk == level)
steps = np.arange(walk.size)
image = np.where(steps <= first, walk, 2 * level - walk)
ups = np.flatnonzero(np.diff(image) > 0)
assert ups.size == level
_, ax = plt.subplots(num="mirror", figsize=(11, 2.8))
ax.axhline(level, color=RED, ls="--", lw=1.2)
ax.text(-0.2, level + 0.15, f"the mirror, D = {level}", color=RED)
ax.plot(steps, image, "-o", color=BLUE, lw=7, ms=9, alpha=0.4)
ax.plot(steps, walk, "-ok")
for up in ups:
    ax.text(up + 0.3, image[up] + 0.65, "up", color=BLUE, ha="right", size=16)
ax.text(8.2, walk[-1], f"the dip ends at {walk[-1]:.0f}", va="center")
ax.text(
    8.2, image[-1], f"its image at {image[-1]:.0f}", color=BLUE, va="center"
)
ax.set(xlim=(-0.3, 10.3), ylim=(-0.5, 5.5), xticks=steps, yticks=range(6))
ax.set(xlabel="step", ylabel="points outside")
ax.spines["bottom"].set_bounds(-0.3, 8)

# %% [markdown]
# ## Part 5: we count the walks that dip by reflecting them
#
# Dips are hard to count, because they can touch $D$ at any time. A mirror will turn them into paths that we can recognise by their ends alone.
#
# Take a dip that starts at $X = x$. **After its first visit to $D$, swap every up and down.** We call the whole new path, from $x$ onwards, the dip's **image**.
#
# ![The image (blue) follows the dip (black) as far as the mirror. It has two steps up, and $D = 2$.](mirror)
#
# . . .
#
# The dip ends at $N - x$. Its image ends equally far below the mirror, at $2D - (N - x)$.
#
# Notes: This is the reflection principle, which the book draws in {{ number("reflection") }}. The black walk is that of our twelve points, drawn step by step. It ends N − x − D above the mirror, so its image ends at D − (N − x − D). Ask the class whether it is an accident that the image has D steps up. The next slide shows that it is not.
#
# ## Part 6: the images are the paths with $D$ steps up
#
# Fix a start $x$, with $x$ and $N - x$ both above $D$. To count its dips, we count images.
#
# . . .
#
# 1. **Every image has $D$ steps up.** A path from $x$ with $i$ steps up and $N - i$ down ends at $x + i - (N - i)$, which is $2i - (N - x)$. An image ends at $2D - (N - x)$, so it has $i = D$.
#
# . . .
#
# 2. **Every path from $x$ with $D$ steps up is the image of one dip.** It starts above the mirror and ends below, so it must touch it. Swapping the later steps gives that dip.
#
# . . .
#
# 3. So there are $\binom{N}{D}$ dips from $x$, one for each way to place $D$ steps up among $N$.
#
# . . .
#
# 4. The start can be any $x$ from $D + 1$ to $N - D - 1$, which makes $N - 2D - 1$ starts. Each dip is one of our $2^N$ equally likely sequences, so
#
# $$
# \Pr(\text{dips}) = (N - 2D - 1) \tbinom{N}{D} 2^{-N} .
# $$
#
# Notes: This is the hardest slide, so take it slowly. The images are only a device for counting: they come from no sample, and may go below zero. A dip from x to N − x has exactly x down steps, so it is a walk that a sample can make.

# %% tags=["remove-input"]
for length in range(4, 11):
    signs = np.array(list(product([1, -1], repeat=length)))
    starts = np.sum(signs < 0, axis=1)
    lowest = starts + signs.cumsum(axis=1).min(axis=1)
    for level in range(length // 2):
        for x in range(level + 1, length - level):
            assert np.sum(lowest[starts == x] <= level) == comb(length, level)

# %% [markdown]
# ## The scan law adds the two kinds of failure
#
# > **Theorem (the scan law).** Let $c \ge 1/2$ and $D = n - k$. Given $N$ points in the strips, the walk fails with probability $p_N = 1$ if $N \le 2D + 1$, and otherwise
# >
# > $$
# > p_N = \underbrace{2 \Pr(X \le D)}_{\text{starts or ends low}} + \underbrace{(N - 2D - 1) \tbinom{N}{D} 2^{-N} }_{\text{dips}} ,
# > $$
# >
# > where $X$ is Binomial$(N, 1/2)$. Since $N$ is Binomial$(n,\ 2(1 - c))$, averaging gives
# >
# > $$
# > \Pr\{M_n(c) < k\} = 1 - \textstyle\sum_{m=0}^{n} \Pr(N = m)\, p_m .
# > $$
#
# . . .
#
# For $N = 4$ and $D = 1$, we get $p_4 = 2 \times 5/16 + 1 \times 4/16 = 14/16$, as we counted.
#
# The formula is classical, and goes back to Naus (1965). The paper simulates instead.
#
# Notes: This is {{ number("scan-law") }}, and parts 1 to 6 were its proof. There are two binomial distributions here, and students mix them up: N says how many points fall in the strips, and X says how many of those fall on the right. The paper lists the exact calculation as an open problem, and estimates the probability by simulation.
#
# ## In code, the scan law is one sum over $N$

# %%
import numpy as np
from scipy.stats import binom


def scan_law(n: int, k: int, c: float) -> float:
    D, N = n - k, np.arange(n + 1)
    p = 2 * binom.cdf(D, N, 0.5) + (N - 2 * D - 1) * binom.pmf(D, N, 0.5)
    p[N <= 2 * D + 1] = 1
    return 1 - binom.pmf(N, n, 2 * (1 - c)) @ p


print(*(f"k = {k}: {scan_law(235, k, 0.9):.1%}  " for k in (221, 222, 223)))

# %% tags=["remove-input"]
counts = np.arange(219, 227)
all_windows = [scan_law(n, k, 0.9) for k in counts.tolist()]
assert np.allclose(
    all_windows, [mtilib.scan_probability(n, k, 0.9) for k in counts.tolist()]
)
assert scan_law(n, k_tcsp - 1, 0.9) < 0.95 <= scan_law(n, k_tcsp, 0.9)

_, ax = plt.subplots(num="price", figsize=(11, 3.2))
ax.axhline(0.95, color="black", ls="--", lw=1)
ax.text(counts[0], 0.957, "95%")
for curve, count, colour, label in (
    (wilks_law(n, counts), k_wilks, RED, "one fixed window (Wilks's law)"),
    (all_windows, k_tcsp, BLUE, "all windows (the scan law)"),
):
    ax.plot(counts, curve, "-o", color=colour, ms=5, label=label)
    ax.vlines(count, 0, curve[count - counts[0]], color=colour, ls=":", lw=2)
ax.set(xlabel="values kept, k", ylabel="confidence", ylim=(0.68, 1.02))
ax.set_xticks(counts)
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))

# %% [markdown]
# . . .
#
# Here `binom.pmf(D, N, 0.5)` is $\binom{N}{D} 2^{-N}$, and `@` multiplies and sums. The shortest window of {{ k_wilks }} values can promise only {{ percent(shortcut) }}, and {{ k_tcsp - 1 }} are still too few. **TCSP's count for the office is {{ k_tcsp }}**, the first to reach 95%.
#
# Notes: Match each line with the theorem. The factor binom.pmf(D, N, 0.5) is N choose D, divided by 2 to the power N. The sign @ multiplies each p by the probability of its N and adds them up, which is the expectation. The library's scan_probability computes the same sum, and retained_count searches for the count, as in {{ number("count-algorithm") }}. Assignment 2 builds this function from the walk.
#
# ## The price of choosing is {{ k_tcsp - k_wilks }} more values for the office
#
# ![One fixed window reaches 95% at $k = {{ k_wilks }}$, and all the windows together at $k = {{ k_tcsp }}$.](price)
#
# With 1,000 values the price is {{ tcsp_count(1000) - wilks_count(1000) }}: a fixed window may drop {{ 1000 - wilks_count(1000) }}, and TCSP only {{ 1000 - tcsp_count(1000) }}.
#
# . . .
#
# Try [the explorer in chapter {{ chapter("calibration") }}, "How many values to keep"](../notebooks/calibration.html#explorer-count). It adds dots for how often the shortest window really succeeds. Predict which curve they follow for a uniform population, and which for an exponential one. Then switch between the two.
#
# Notes: This answers the first half of the opening question. For the uniform population the dots lie on the scan law, by claim 2. For the exponential they lie near Wilks's law, because the shortest window is nearly always at the far left, so that hardly anything is chosen. On skewed data, then, TCSP pays for more freedom than it uses, and that is the reason for the second half.

# %% tags=["remove-input"]
cards = np.array([1, 7, *range(10, 20), 21, 22, 24, 25, 27, 29, 36, 47])
sides = ["right", "left", "right", "right", "left"]
played = mtilib.tolerance_interval(
    cards, content=0.5, confidence=0.9, method="peel"
)
_, ax = plt.subplots(num="cards", figsize=(11, 3.2))
for row in range(6):
    low, high = sides[:row].count("left"), 19 - sides[:row].count("right")
    for place, value in enumerate(cards):
        is_end, hidden = place in (low, high), low < place < high
        face = PURPLE if is_end else "0.8" if hidden else "white"
        corner = (place - 0.43, row - 0.42)
        ax.add_patch(plt.Rectangle(corner, 0.86, 0.84, fc=face, ec="0.5"))
        if not hidden:
            ink = "white" if is_end else "black"
            ax.text(place, row, value, color=ink, ha="center", va="center")
assert (played.lower, played.upper) == (cards[low], cards[high])
ax.set_yticks(range(6), ["start", *(f"peel {side}" for side in sides)])
ax.set(xlim=(-0.6, 19.6), ylim=(5.5, -0.5), xticks=[])
ax.spines[:].set_visible(False)

# %% [markdown]
# ## Peeling places a window without looking inside it
#
# For exponential data the shortest window is nearly always the leftmost, so TCSP pays for freedom that it hardly uses. Can we choose for free if we look at less?
#
# Lay the sorted values face down, like cards, and turn over the two **ends**. In each **step**, name a side, **peel** off its end for good, and turn over the next card as the new end. The step's **saving** is the width that it removes.
#
# ![The ends are purple and unseen cards grey. The first step saves $47 - 36 = 11$.](cards)
#
# Notes: Talk through the round. We try each side once: the right saves a width of 11 and the left saves 6. The right looks sparser, so we go back and save 7, and then only 2. So the left gets the last step, and the window is 10 to 27. Five steps are what Wilks's count allows for 20 values at content one half and confidence 90%. The book has this round as {{ number("face-down") }}.
#
# ## Peeling is free if we use only the cards that we have seen
#
# > **Definition.** A **peeling rule** says which side to peel next. It may use only the cards that are face up (peeled or not), and anything fixed before the data were seen.
#
# . . .
#
# > **Theorem (peeling is free).** Fix $k \ge 2$, and make $D = n - k$ steps by any peeling rule. For independent values from a continuous population, the final window has
# >
# > $$
# > \Pr(\text{content} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} .
# > $$
# >
# > For any other population, the right-hand side is a lower bound.
#
# So Wilks's count is enough. The idea is classical (Tukey 1947, Fraser 1951).
#
# Test it in [the game in chapter {{ chapter("peel") }}, "Peeling"](../notebooks/peel.html#explorer-peel). Play as well as you can, and then as badly. The width will change, but the chance of a miss will not.
#
# Notes: Before you reveal the theorem, ask whether bad play should miss more often. In the game, let the class call the sides: the width changes, but the chance of a miss does not. These are {{ number("peeling-rule") }} and {{ number("peeling-is-free") }}. The book states the theorem with the number g = D + 2 of gaps left out. It does not contradict claim 2 about TCSP, because no peeling rule can be sure of finding the shortest window. It also holds for any content, even below one half.
#

# %% tags=["remove-input"]
points = np.array([0.2, 0.31, 0.42, 0.55, 0.66, 0.8])
ends = [(0, 1), (0.2, 1), (0.2, 0.8), (0.2, 0.66)]
lengths = np.diff(ends).ravel()
shares = lengths[1:] / lengths[:-1]
_, ax = plt.subplots(num="cuts", figsize=(11, 2.9))
for row, (low, high) in enumerate(ends):
    inside = points[(points > low) & (points < high)]
    ax.plot([low, high], [row, row], "-|", color=PURPLE, lw=3, ms=22, mew=4)
    ax.plot(inside, 0 * inside + row, "o", color="0.7", mec="k", ms=12)
for j, share in enumerate(shares, 1):
    words = f"$K_{j}$ = {lengths[j]:.2f} / {lengths[j - 1]:.2f} = {share:.2f}"
    ax.text(1.04, j, words, va="center", size=17)
ax.set_yticks(range(4), ["start", "cut left", "cut right", "cut right"])
ax.set(xlim=(-0.03, 1.4), ylim=(3.6, -0.5), xticks=np.linspace(0, 1, 6))
ax.spines["left"].set_visible(False)
ax.spines["bottom"].set_bounds(0, 1)

# %% [markdown]
# ## Proof, part 1: the final length is a product of shares
#
# As with ties, we suppose that $Y_i = Q(U_i)$, and play with the uniform points. The ends start at 0 and 1. A **cut** moves one end inwards to the next point.
#
# Let $K_j$ be the share of the current length that cut $j$ keeps.
#
# ![The grey points are still hidden. After three cuts, the length is $K_1 K_2 K_3 = {{ "%.2f"|format(shares.prod()) }}$.](cuts)
#
# . . .
#
# It takes two cuts to reach the smallest and largest points, and then one for each of the $D$ steps. So the final spacing is $K_1 K_2 \cdots K_{D+2}$. We show that **no rule can alter its law**.
#
# Notes: A player who sees a uniform card can work out the real one with Q, so every rule for the data is also a rule for the uniform points. The picture has six points and one step. Let the class see the lengths cancel in the product. The book draws three cuts in {{ number("as-good-as-new") }}.

# %% tags=["remove-input"]
_, axes = plt.subplots(1, 2, num="either-side", figsize=(11, 1.3))
for ax, side in zip(axes, ("left", "right"), strict=True):
    ax.axvspan(0.4, 1, color="0.9", lw=0)
    ax.plot([0, 1], [0, 0], "-|", color=PURPLE, lw=3, ms=22, mew=4)
    ax.plot([0.5, 0.68, 0.87], [0, 0, 0], "o", color="0.7", mec="k", ms=12)
    ax.annotate("", (0.5, 0.4), (0, 0.4), arrowprops={"arrowstyle": "->"})
    ax.text(0.2, 0.6, f"cut {side}", ha="center", size=17)
    ax.text(0.7, 0.6, "a share t", ha="center", size=17)
    ax.set(xlim=(-0.1, 1.1), ylim=(-0.5, 1.2))
    ax.xaxis.set_inverted(side == "right")
    ax.axis("off")

# %% [markdown]
# ## Proof, part 2: a cut is the same on either side
#
# Suppose that $m$ hidden points are independent and uniform between the ends.
#
# ![The cut keeps a share $K \le t$ just when all $m$ points lie in the shaded part.](either-side)
#
# . . .
#
# Each point lies there with probability $t$. So **on either side**, $\Pr(K \le t) = t^m$.
#
# . . .
#
# Now condition on where the cut stopped. That tells us only that the other $m - 1$ points lie between the new ends. Their joint density was constant, and restricting it to that region leaves it constant. So they are a **fresh sample**, again independent and uniform.
#
# Notes: Try three points: a cut on the left keeps half or less only if all three lie in the upper half, which has probability 1/8. For the fresh sample, go back to the last slide's picture, where each row looks like a fresh sample on a shorter line.
#
# ## Proof, part 3: so the choice of sides changes nothing
#
# 1. The first cut meets $n$ independent uniform points. By part 2, each cut leaves a fresh sample with one point fewer. **Naming the next side tells us nothing about that sample, because the rule uses only the points already seen.**
#
# . . .
#
# 2. So cut $j$ meets $n - j + 1$ independent uniform points, and on either side
#
#    $$
#    \Pr(K_j \le t \mid \text{the uniform points seen so far}) = t^{\,n - j + 1} .
#    $$
#
#    This depends neither on the earlier cuts nor on the rule. So the shares are independent, and their product, the spacing, has the same law under every rule.
#
# . . .
#
# 3. To find that law, we may take the easiest rule. "Always peel the right" ends at the fixed ranks 1 and $k$, so Wilks's law applies to it, and hence to every rule.
#
# The content equals the spacing, or is at least as large if there are ties. $\square$
#
# Notes: The bold sentence is the only place where the definition of a peeling rule is used. In (3) we avoid an integral by choosing the one rule whose answer we know from lecture 1. {{ number("one-law") }} shows the same law appearing for three very different populations.
#
# ## Question: which of these analysts does the theorem cover?
#
# Four analysts each drop {{ n - k_wilks }} of the office's {{ n }} budgets, so as to keep Wilks's count.
#
# - **Analyst 1** tries each side once, and then peels the side whose last step saved more.
# - **Analyst 2** peels the side whose end is further from the sample's mean.
# - **Analyst 3** looks at the next card on both sides, and peels the side that saves more.
# - **Analyst 4** plays twice, once always on the left and once always on the right, and reports the shorter of the two windows.
#
# **For each of them, ask what must be known at the moment of choosing.**
#
# Notes: Give pairs two minutes, and vote on each analyst. The fourth divides a room best, since each of the two games is allowed by itself.
#
# ## Answer: only analyst 1, since the others look inside
#
# Analyst 2's mean uses every hidden card. Analysts 3 and 4 see cards that may end up inside the reported window. We test analyst 4 on uniform samples, where content is width.

# %%
u = np.sort(np.random.default_rng(2026).random((10_000, 235)))
always_right, always_left = u[:, 220] - u[:, 0], u[:, 234] - u[:, 14]
shorter = np.minimum(always_right, always_left)
games = {"right": always_right, "left": always_left, "shorter": shorter}
for name, content in games.items():
    print(f"{name}: {np.mean(content >= 0.9):.1%}", end="   ")

# %% tags=["remove-input"]
hits = [np.mean(held >= 0.9) for held in (always_right, always_left, shorter)]
assert min(hits[:2]) > 0.95 > hits[2] + 3 * np.sqrt(0.95 * 0.05 / len(u))

# %% [markdown]
# . . .
#
# Either game alone holds 90% in more than 95% of samples, but the shorter of the two does so in only {{ percent(hits[2]) }}.
#
# > **What is forbidden.** Never use a card that is still face down, and never take a step back. Fix the rule and the number of steps before you see the data.
#
# Notes: Python counts from 0, so the columns 0 and 220 are the ranks 1 and 221. To be outside the theorem is to have no guarantee from it, which is not the same as failing on every population. {{ number("peel-3") }}, in the homework, measures what the third analyst loses.


# %% tags=["remove-input"]
def priority(seen: list[int]) -> float:
    s = len(seen) - 1
    r = int(np.ceil(s**0.8))
    return abs(seen[s] - seen[s - r]) / r * np.exp(r**-0.5)


on_right, on_left = priority([47, 36, 29]), priority([1, 7])
assert on_right > on_left

widths = run_study(
    laws={"Normal": stats.norm(), "lognormal": stats.lognorm(1)},
    cells=[(100, 0.9), (1000, 0.9)],
    methods=["tcsp", "peel"],
    replications=4000,
    seed=2026,
    workers=1,
    progress=False,
).summary.pivot(index=["n", "law"], columns="method", values="width_median")
gain = 100 * (1 - widths["peel"] / widths["tcsp"])
assert 0 < gain[1000, "Normal"] < gain[1000, "lognormal"] < 10
assert abs(gain[100, "lognormal"]) < 1
assert 100 - wilks_count(100) == 3

# %% [markdown]
# ## A good rule guesses which side will save more width
#
# We estimate a side's next saving from its recent ones. One saving is too noisy, while the oldest come from far out in the tail, so we average the last $r$ of them.
#
# > **The book's method `peel`.** Step once on the right and once on the left. From then on, take the side with the higher **priority**, where $r = (\text{its steps so far})^{0.8}$, rounded up:
# >
# > $$
# > \text{priority} = (\text{mean saving of its last } r \text{ steps}) \times \exp(1/\sqrt r) .
# > $$
#
# The second factor favours a side that we have seldom tried. The constants were tuned by simulation, and cannot harm the guarantee.
#
# . . .
#
# In our card game, the right saved 11 and 7 ($r = 2$), and the left 6 ($r = 1$). Their priorities were then $9 \exp(1/\sqrt 2) = {{ "%.1f"|format(on_right) }}$ and $6 \exp(1) = {{ "%.1f"|format(on_left) }}$, so the right went next.
#
# . . .
#
# **The gain is modest.** On simulated lognormal samples of 1,000 at 90/95, `peel` is typically {{ "%.0f"|format(gain[1000, "lognormal"]) }}% shorter than TCSP. With 100 values it has only three steps, and gains nothing.
#
# Notes: Keep the guarantee and the guess apart. The constants were chosen by simulation and nothing is proved about them, but no choice of constants could harm the confidence. The power 0.8 averages over many steps while forgetting the far tail. The book's priority adds a small allowance for ties, so its figures for this example differ slightly; {{ number("peel-algorithm") }} has the details. The gain compares median widths, and for 1,000 Normal values it is {{ "%.0f"|format(gain[1000, "Normal"]) }}%. There was never much to gain: over the paper's simulated cases, even fixed ranks chosen with full knowledge of the population are only {{ book.peel.oracle }} shorter than TCSP. {{ number("peel-gains") }} has more populations.

# %% tags=["remove-input"]
gauge = stats.lognorm(1)
readings = gauge.rvs(1000, random_state=np.random.default_rng(2026))
readings = np.minimum(readings, gauge.ppf(0.99))
bars = {name: interval(readings, name) for name in ("tcsp", "peel", "auto")}
stalled, caught = (
    bars[name].width / bars["tcsp"].width for name in ("peel", "auto")
)
assert bars["peel"].upper == readings.max()
assert 1 < caught < 1.15 < stalled
_, (top, bottom) = plt.subplots(
    2, num="pile", sharex=True, height_ratios=[2, 1], figsize=(11, 3)
)
top.hist(readings, 90, color="0.7")
pile = np.sum(readings == readings.max())
top.annotate(
    f"{pile} readings at the ceiling",
    (readings.max(), pile),
    (readings.max(), 55),
    ha="right",
    arrowprops={"arrowstyle": "->", "relpos": (1, 0)},
)
top.set_ylabel("number")
for row, name in enumerate(("tcsp", "peel")):
    bottom.hlines(row, bars[name].lower, bars[name].upper, COLOURS[name], lw=8)
bottom.set_yticks([0, 1], ["TCSP", "peel"])
bottom.set(ylim=(1.6, -0.6), xlabel="reading")

# %% [markdown]
# ## A pile of equal values can stall peeling
#
# Suppose that a gauge cannot read above a ceiling, so that readings pile up there. Steps in the pile save nothing, so `peel` gives up on the right and never finds the long tail.
#
# ![The guarantee still holds, but on these 1,000 simulated readings `peel` is {{ "%.1f"|format(stalled) }} times as wide as TCSP.](pile)
#
# . . .
#
# Real data are often capped or rounded. On the real data of the book's chapter {{ chapter("real_data") }}, **peeling alone is no shorter than TCSP on average**, and sometimes it is far wider.
#
# Notes: The blindness that makes peeling free is also what hurts it here. Students often say that the method has failed, so remind them that only width is lost. The real columns are in that chapter's section "The methods of later chapters". Ask what they would do about it. Someone will propose taking the shorter of the two intervals, which is the fourth analyst's mistake unless we pay for it.
#
# ## A safety net limits the damage
#
# If peeling stalls, we would like to fall back on TCSP. We may take the shorter of the two windows, provided that we **split** the allowed chance of failure, $\alpha$, between them.
#
# > **Theorem (the safety net).** Fix two counts in advance, so that peeling fails with probability at most $\alpha_1$, and TCSP at most $\alpha_2$. Then the shorter of their two windows has confidence at least $1 - \alpha_1 - \alpha_2$.
#
# . . .
#
# **Proof.** If the shorter window holds too little, then at least one of the two does. The chance of that is at most the sum of their separate chances, $\alpha_1 + \alpha_2$. $\square$
#
# . . .
#
# The library offers this as `method="auto"`, which gives peeling most of $\alpha$. (If peeling would drop hardly more values than TCSP, it does not peel at all.)
#
# On the gauge's readings, `auto` is only {{ "%.0f"|format(100 * (caught - 1)) }}% wider than TCSP. On the book's real data it is {{ book.real_data.auto }} shorter on average.
#
# Notes: This is {{ number("net-is-valid") }}, and the proof is Bonferroni's inequality. The net is TCSP at a higher confidence, so it keeps more values than usual, and the result is never wider than that window. At least 8% of α is reserved for it. The library's default is TCSP, but it recommends auto, which is {{ book.peel.gain }} shorter on average in the paper's simulated cases. Where peeling would drop hardly more values than TCSP, auto uses instead the method sharp of chapter {{ chapter("sharp") }}, and {{ number("auto-algorithm") }} chooses between the two without looking at the values. The real columns quoted are those that played no part in choosing the 8%.
#
# ## Back to the office: what does choosing buy?

# %%
import mtilib
from mtilib import datasets

food = datasets.engel()["food"]
for method in ("wilks", "tcsp", "peel"):
    r = mtilib.tolerance_interval(food, content=0.9, method=method)
    print(f"{method:5} keeps {r.retained} and is {r.width:4.0f} francs wide")

# %% tags=["remove-input"]
office = {name: interval(budgets, name) for name in ("wilks", "tcsp", "peel")}
assert office["wilks"].width > office["tcsp"].width > office["peel"].width
assert office["peel"].retained == office["wilks"].retained == k_wilks

# %% [markdown]
# . . .
#
# **If the office looks at every window, it must keep {{ k_tcsp }} budgets.** That is worth paying here, since TCSP is still shorter than Wilks's interval.
#
# **If it peels, it may choose and keep only {{ k_wilks }}.** In this sample that is shorter still.
#
# Each has 95% confidence, provided that the office **picks its method before it looks**.
#
# Notes: This answers the opening question. The confidence is 95% by default. Ask whether the office may now report the shortest of these three. It may not, for the same reason as the fourth analyst, and one sample cannot say which method is better in general.
#
# ## Summary, and what to do next
#
# - Wilks's law is for fixed ranks. The shortest window of Wilks's count can miss too often.
# - If $M_n(c) < k$, every window holds enough. So the paper's TCSP is valid for any population, ties included, and the uniform population shows that its count is needed.
# - For $c \ge 1/2$, strips, a walk and a reflection give $\Pr\{M_n(c) < k\}$ exactly.
# - Peeling never looks inside the window, so it needs only Wilks's count. Its gain is modest, and on real data it needs a safety net.
#
# The scan law and the peeling theorem are classical. The proof for TCSP, the priority rule and the safety net are the book's own.
#
# **Reading:** {{ reading(2) }}. **Homework:** {{ homework(2) }}.
#
# **Assignment 2** builds the scan law from its walk, and then TCSP and peeling.
#
# Notes: Every guarantee today assumed independent observations, and nothing else about the population. Ask the class to say in one sentence why peeling does not contradict the scan law. The next lecture asks a question that we have skipped: is the shortest interval the one that the office should want?
