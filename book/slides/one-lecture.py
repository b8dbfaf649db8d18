# %% [markdown]
# # Short tolerance intervals in one lecture
#
# How can a sample promise a short interval that holds most of a population?
#
# This lecture follows *Mean-Tilted Intervals: Short Tolerance Intervals*, by De Leon, Prado and Sansó (2026), which we call "the paper".
#
# The slides come with "the book", an independent reproduction of the paper, and with the book's Python library, `mtilib`.
#
# Notes: Plan, in minutes: the question 9 (slides 1 to 5); content and confidence 14 (6 to 11); Wilks's law 15 (12 to 17); why the shortest window cheats 9 (18 to 20); the scan statistic and TCSP's guarantee 16 (21 to 25); when it pays, when it fails, what "mean-tilted" means and the summary 12 (26 to 30). The class needs the binomial distribution and a little NumPy. Open the explorers of slides 11 and 24 before you begin. If time is short, leave them to be tried at home.

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib.plots.style import COLOURS, MARKERS

percent = "{:.1%}".format
food = datasets.engel()["food"].to_numpy()
n = len(food)
assert food.mean() > np.median(food)

fig, ax = plt.subplots(num="budgets", figsize=(10, 2.7))
ax.hist(food, bins=45, color="0.7")
ax.set(xlabel="yearly spending on food (francs)", ylabel="households")

# %% [markdown]
# ## Which returns should a survey office accept?
#
# A survey office asks households what they spend on food, and any answer, or *return*, outside a set interval gets a second interview. The office must set that interval from {{ n }} budgets that it has checked.
#
# ![The budgets are *skewed*: they crowd at the low end and trail off to the right.](budgets)
#
# **What interval accepts 90% of all honest returns, and is as short as possible?**
#
# Notes: The budgets are real: Ernst Engel published them in 1857, for Belgian working households. The office is our invention. Ask why it wants both things. Interviews are costly, and a wrong return inside the interval is never caught. Collect proposals. Someone will offer the mean plus or minus two standard deviations, and someone two percentiles. Both come back on slide 26.
#
# ## What the office needs, and what you will learn
#
# Some returns are wrong. The interval must be short, because a wrong return inside it is never caught. It must accept most honest returns, because interviews are costly.
#
# The office has seen {{ n }} households, but its interval must serve all the others. A laboratory that prints a "normal range" beside a blood test has the same problem.
#
# After this lecture you will be able to
#
# 1. say what an interval from a sample can promise about the population;
# 2. prove Wilks's law, which gives such a promise with no model of the population;
# 3. explain what happens to that promise when the data choose the interval;
# 4. compute the office's interval by the paper's method, and prove its guarantee;
# 5. judge when the paper's method pays, and when it cannot be trusted.
#
# Notes: A first course is mostly about averages, but this problem is about individuals. A confidence interval for the mean would be no use here, because it shrinks to a point as the sample grows, while households go on differing.

# %% tags=["remove-input"]
eight = np.array([3, 8, 9, 10, 12, 14, 17, 30])
spans = eight[5:] - eight[:3]
assert np.argmin(spans) == 1
fig, ax = plt.subplots(num="candidates", figsize=(10, 2.6))
ax.plot(eight, np.zeros(8), "o", color="black")
for row, span in enumerate(spans, 1):
    colour = COLOURS["tcsp"] if span == spans.min() else "0.6"
    ax.hlines(row, eight[row - 1], eight[row + 4], colour, lw=8)
    ax.text(eight[row + 4] + 0.4, row, f"{span} wide", va="center")
ax.set_yticks(range(4), ["the sample", "first", "second", "third"])
ax.set(xlabel="value", xticks=eight, xlim=(2, 34), ylim=(3.6, -0.6))

# %% [markdown]
# ## A short interval sits where the values crowd
#
# We first seek the shortest interval that holds six of 3, 8, 9, 10, 12, 14, 17 and 30.
#
# An end that lies between two values can move inwards and lose nothing. So we need only try the intervals that start on a value and end five places further on.
#
# . . .
#
# ![There are three candidates. The shortest, from 8 to 17, leaves out 3 and 30.](candidates)
#
# Notes: Give the class half a minute before you reveal the picture, which follows {{ number("three-windows") }}. The point is that infinitely many intervals have come down to three. Ask why the end is five places on, and not six: both ends count as inside.
#
# ## The same steps work for any sample
#
# Sort the $n$ values, and write them as $Y_{(1)} \le Y_{(2)} \le \dots \le Y_{(n)}$. These are the **order statistics**, and $j$ is the **rank** of $Y_{(j)}$.
#
# > **Definition.** A **window** of $k$ values is an interval $[Y_{(j)}, Y_{(j+k-1)}]$. Both ends count as inside. We call $k$ the **count**, and say that the window *keeps* $k$ values.
#
# Our winner had $k = 6$ and $j = 2$, so it ran from $Y_{(2)} = 8$ to $Y_{(7)} = 17$.
#
# . . .
#
# > **Rule for the shortest window.**
# >
# > 1. **Sort** the values.
# > 2. **Subtract**, to get the width $Y_{(j+k-1)} - Y_{(j)}$ for each $j = 1, \dots, n - k + 1$.
# > 3. **Choose** the window of least width, or the first of them if several tie.
#
# Notes: This is {{ number("shortest-window-algorithm") }}. The usual slip is to write j + k for the upper rank, which keeps one value too many. Have the class check that n - k + 1 gives the three windows of the last slide.

# %% tags=["remove-input"]
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
francs, inside = np.linspace(0, 1800, 400), np.linspace(300, 900)
fig, ax = plt.subplots(num="content", figsize=(10, 2.7))
ax.plot(francs, households.pdf(francs))
ax.fill_between(inside, households.pdf(inside), color="0.8")
area = households.cdf(900) - households.cdf(300)
ax.text(570, 0.0005, f"content {area:.0%}", ha="center")
ax.set_xticks([0, 300, 900, 1500], ["0", "$a$ = 300", "$b$ = 900", "1500"])
ax.set(xlabel="spending (francs)", ylabel="density", yticks=[], ylim=(0, None))

# %% [markdown]
# ## An interval's content is its share of the population
#
# A random household's spending $Y$ has the distribution, or *law*, $F(y) = \Pr(Y \le y)$.
#
# > **Definition.** The **content** of an interval $[a, b]$ is the share of the *population* that lies in it. For a continuous law, this is $F(b) - F(a)$.
#
# ![The content is the shaded area under the density. The office wants at least 90%.](content)
#
# Notes: Students often judge content by the share of the sample that is inside. Ask what the sample's whole range would then score: always 100%, even with two values. The book calls the two ends L and U. We use a and b, because U will soon be a uniform point.
#
# ## The content is random, so we ask how often it is enough
#
# Write $c$ for the content that we require, here 0.9. Each sample gives a different interval, which is a **hit** if its content is at least $c$, and a **miss** if it is not.
#
# > **Definition.** A method's **attainment** is the share of samples that give a hit.
#
# . . .
#
# With real data we never learn the content, because we do not know $F$. So we simulate, for then we choose $F$ ourselves.
#
# 1. Choose a pretend population. Ours is *lognormal*, which means that the logarithm of spending is Normal, and it is fitted to the office's budgets.
# 2. Draw many samples of {{ n }} values from it, and find the interval of each.
# 3. Compute each content $F(b) - F(a)$, and note the share of hits.
#
# Notes: The content that we require is fixed, while the content that we get depends on the interval. The curve on the last slide was this pretend population. It has the median of Engel's budgets, and the same standard deviation of the logarithms. Stress that the method never sees F. We use it only to mark the method's answers.


# %% tags=["remove-input"]
def shortest_windows(samples: np.ndarray, k: int) -> np.ndarray:
    """The two ends of the shortest window in each row."""
    y = np.sort(samples, axis=1)
    j = np.argmin(y[:, k - 1 :] - y[:, : y.shape[1] - k + 1], axis=1)
    return np.take_along_axis(y, np.c_[j, j + k - 1], axis=1)


obvious, count = int(np.ceil(0.9 * n)), mtilib.retained_count(n, 0.9, 0.95)
samples = households.rvs((2000, n), random_state=np.random.default_rng(2026))
contents = np.diff(households.cdf(shortest_windows(samples, obvious)))
ends = shortest_windows(samples, count)
held = np.diff(households.cdf(ends))[:, 0]
assert np.mean(contents >= 0.9) < 0.35 and np.mean(held >= 0.9) > 0.95

fig, ax = plt.subplots(num="two-plans", figsize=(10, 2.8))
bins = np.arange(0.8, 0.99, 0.0025).tolist()
plans = [(obvious, contents[:, 0], "0.5"), (count, held, COLOURS["tcsp"])]
for kept, got, colour in plans:
    label = f"keep {kept}: {percent(np.mean(got >= 0.9))} hit"
    ax.hist(got, bins, color=colour, alpha=0.7, label=label)
ax.axvline(0.9, color="black", ls="--", lw=1)
ax.set(xlabel="content of the shortest window", ylabel="samples")
ax.legend(loc="upper left")

# %% [markdown]
# ## Question: is it enough to keep 90% of the sample?
#
# The office wants to hold 90% of all households. The obvious plan is to keep 90% of its {{ n }} budgets, rounded up, and so to take the shortest window of {{ obvious }} values.
#
# In what share of samples will that window hold 90% of the **population**?
#
# - **A.** In nearly all of them.
# - **B.** In about half of them.
# - **C.** In well under half of them.
#
# Notes: Take a vote, let neighbours argue for a minute, and vote again. Those who choose B have seen that there is sampling error, which is half of the story. The answer is C.
#
# ## Answer: C, it usually misses, so we must keep more
#
# ![Each sample gives one content. It is a hit if that lies to the right of the dashed line.](two-plans)
#
# We left no margin for sampling error. Worse, the shortest window sits where this sample happened to crowd, so it tends to hold less of the population than of the sample.
#
# A larger count, such as {{ count }}, seldom misses. Can we find one without knowing $F$?
#
# Notes: This follows {{ number("content-is-random") }}, with {{ "{:,}".format(samples|length) }} samples of the pretend population. Every grey window held 90% of its own sample. The blue histogram still has a tail on the left. No count removes it, because once in a while all the sampled households are much alike.
#
# ## A tolerance interval promises content with confidence
#
# No count hits with every sample, so we accept a small chance $\alpha$ of a miss.
#
# > **Definition.** A **tolerance interval** with content $c$ and **confidence** $1 - \alpha$ is a rule for computing $a$ and $b$ from independent draws from $F$, such that
# >
# > $$
# > \Pr\{\text{content of } [a, b] \ge c\} \ge 1 - \alpha .
# > $$
# >
# > This is its *promise*. It is **distribution-free** if the promise holds for every $F$.
#
# . . .
#
# - The content is a share of *households*, and the confidence is a share of *samples*.
# - The confidence is the attainment that we are promised. We may get more.
# - The office asks for 90% content at 95% confidence, or "90/95" for short.
#
# Imagine a hundred offices, each with its own sample and its own 90/95 interval. On average, at least 95 of them get an interval that holds at least 90% of all households.
#
# Notes: This is {{ number("tolerance-definition") }}, and it is classical. Ask what is random inside the braces: the ends a and b. Then ask what is still random once the sample is drawn. Nothing is, so "this interval holds 90% with probability 95%" is wrong. The promise belongs to the rule.

# %% tags=["remove-input"]
offices, hit = np.arange(1, 101), held[:100] >= 0.9
fig, ax = plt.subplots(num="offices", figsize=(10, 2.8))
low, high = ends[:100].T
ax.vlines(offices[hit], low[hit], high[hit], COLOURS["tcsp"], label="hit")
ax.vlines(offices[~hit], low[~hit], high[~hit], "black", lw=4, label="miss")
ax.set(xlabel="office", ylabel="interval (francs)", xlim=(0, 101))
fig.legend(loc="outside right center")
assert 1 < np.sum(~hit) <= 5
no_margin = stats.binom.cdf(obvious - 2, n, 0.9)
assert np.mean(contents >= 0.9) < no_margin < 0.5

# %% [markdown]
# ## A few offices miss, and none knows whether it has
#
# A hundred offices each draw a sample, and take its shortest window of {{ count }} values.
#
# ![Here {{ 100 - hit.sum() }} of the 100 miss. We can mark them only because we know $F$.](offices)
#
# More data let us shorten a 90/95 interval, but we still allow 5% of samples to miss. Chapter {{ chapter("first_interval") }} of the book has [an interactive figure](../notebooks/first_interval.html#explorer-samples) that shows this.
#
# Notes: These are the first hundred of our simulated samples. The interactive figure is the explorer of chapter {{ chapter("first_interval") }}. Try the uniform population with n = 5,000. Many expect no misses with so much data, but a few still miss. More data need a smaller margin, and we spend that on a shorter interval, so the chance of a miss stays near the 5% that we allowed.
#
# ## With fixed ranks, the confidence has a formula
#
# How can one count serve every population? Start with a window whose ranks we name *before* we see the data, such as "from the 3rd smallest to the 3rd largest".
#
# > **Theorem (Wilks's law, 1941).** Take $n$ independent values from a continuous law. For a window of $k \ge 2$ values at ranks **fixed in advance**,
# >
# > $$
# > \Pr(\text{content} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} .
# > $$
#
# Here Binomial$(n, c)$ is the number of successes in $n$ trials, each with chance $c$.
#
# For a fixed window of {{ obvious }} values out of {{ n }}, the formula gives {{ percent(no_margin) }}. That is poor, but better than the {{ percent((contents >= 0.9).mean()) }} that we found for the shortest window.
#
# . . .
#
# Neither $F$ nor the starting rank $j$ appears in the formula. The proof has three steps: we remove $F$, then we remove $j$, and then we count.
#
# Notes: This is {{ number("wilks-law") }}, and it is classical. Stress the words in bold. They rule out the shortest window, whose ranks depend on the data, and the second half of the lecture is about them. Ask the class to watch for the place where the proof uses them.

# %% tags=["remove-input"]
fig, ax = plt.subplots(num="transform", figsize=(10, 2.6))
ax.plot(francs, households.cdf(francs), color="black")
ax.text(1500, 0.82, "$F$", size=17)
edge, mark = households.ppf(0.3), COLOURS["wilks"]
ax.plot([edge, edge, 0], [0, 0.3, 0.3], ":", color=mark)
ax.plot([edge, 0, 0], [0, 0, 0.3], "-", color=mark, lw=6, clip_on=False)
ax.text(edge + 25, 0.06, "the lowest 30% of households end here", color=mark)
ax.set(xlabel="spending, $Y_i$ (francs)", ylabel="$U_i = F(Y_i)$")
ax.set(xlim=(0, 1800), ylim=(0, 1.05), yticks=[0, 0.3, 1])

# %% [markdown]
# ## Step 1: every continuous sample becomes a uniform one
#
# Replace each value $Y_i$ by $U_i = F(Y_i)$, the share of households that spend less.
#
# ![$U_i \le 0.3$ just when the household is among the lowest 30%, which has chance 0.3.](transform)
#
# . . .
#
# A continuous $F$ skips no level $t$, so likewise $\Pr(U_i \le t) = t$. **Each $U_i$ is uniform.**
#
# . . .
#
# $F$ keeps the order, so the content $F(Y_{(j+k-1)}) - F(Y_{(j)})$ is $U_{(j+k-1)} - U_{(j)}$.
#
# Notes: This is the probability integral transform. In full, let y be the last point at which F equals t, which exists because F is continuous. Then U is at most t just when Y is at most y, and that has probability F(y) = t. The order is kept because F never decreases, so the content is a distance between sorted uniform points, whatever F was. Students object that we do not know F. We never compute these points, and need only know their law. The points are independent because the values are.
#
# ## The content is a sum of gaps between uniform points
#
# The $n$ points cut the line from 0 to 1 into $n + 1$ **gaps**, $G_1, \dots, G_{n+1}$. A window of $k$ points spans $k - 1$ of them. Here $n = 5$, and $U_{(4)} - U_{(2)} = G_3 + G_4$.
#
# ![Bend the line into a circle, and its two ends become one more point, "the cut".](five-points)
#
# On the line the two end gaps look special, but on the circle all six look alike.
#
# Notes: This is {{ number("five-points") }}. Have the class count the points and the gaps of the orange window, because this difference of one is half of the "minus 2" in the theorem. Ask whether the first gap tends to be longer or shorter than the third. The next slide shows that they have the same law, so that each has the mean 1/(n + 1).
#
# ## Step 2: it does not matter where the window starts
#
# Drop $n + 1$ independent uniform points on a circle of length 1. Cut it at one of them, chosen at random, and unroll it clockwise. Seen from the cut, the other $n$ points are independent and uniform, just like our sample.
#
# . . .
#
# Now move the cut clockwise by $j$ points. With $n = 5$ and $j = 2$, the gaps that we read from the cut change from $G_1, \dots, G_6$ to $G_3, G_4, G_5, G_6, G_1, G_2$.
#
# . . .
#
# If $j$ is **fixed in advance**, the new cut is also a point chosen at random. So the first $k - 1$ gaps after the new cut have the same law as those after the old one:
#
# $$
# \underbrace{G_{j+1} + \dots + G_{j+k-1}}_{U_{(j+k-1)} - U_{(j)}} \qquad \text{has the law of} \qquad \underbrace{G_1 + \dots + G_{k-1}}_{U_{(k-1)}} .
# $$
#
# . . .
#
# The content of our window therefore has the law of the single point $U_{(k-1)}$.
#
# Notes: Go back to the circle with j = 2. Rolling a die to choose the cut, and then moving on two points, is as good as rolling the die. So the third and fourth gaps have the law of the first and second. This is where fixed ranks are used: a cut that is placed by looking at the gaps is not a random one. The book says more, that the gaps are exchangeable: every reordering of them has the same joint law. We need only the shifts.

# %% tags=["remove-input"]
points = np.array([0.2, 0.58, 0.68, 0.8, 0.92])
fig, ax = plt.subplots(num="below-c", figsize=(10, 2))
ax.plot([0, 1], [0, 0], color="0.6", marker="|")
ax.plot([0, 0.5], [0, 0], "-", color="0.6", lw=8, solid_capstyle="butt")
ax.plot(points, np.zeros(5), "o", color="black", ms=9)
labels = ["0", "$c$", "1"] + [f"$U_{{({j})}}$" for j in range(1, 6)]
for place, label in zip([0, 0.5, 1, *points], labels, strict=True):
    ax.text(place, -0.35, label, ha="center", va="top", size=17)
ax.text(0.25, 0.3, "one point lies below $c$", ha="center", size=17)
ax.text(0.75, 0.3, "so the second lies above $c$", ha="center", size=17)
ax.set(ylim=(-1, 0.8))
ax.axis("off")

# %% [markdown]
# ## Step 3: count the points that fall below $c$
#
# ![Here $U_{(2)} \ge c$, because fewer than two points lie below $c$.](below-c)
#
# In general, $U_{(k-1)} \ge c$ means that the number of points below $c$ is at most $k - 2$.
#
# . . .
#
# Each point falls below $c$ independently, with chance $c$, so that number is Binomial$(n, c)$. Steps 1 and 2 give the first equality below, and this count gives the second:
#
# $$
# \Pr(\text{content} \ge c) = \Pr(U_{(k-1)} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} . \quad \square
# $$
#
# Notes: Ask where the 2 comes from. One is lost because k points span k - 1 gaps, and one because "fewer than k - 1" means "at most k - 2". For a case by hand, three values out of five hold half of the population with probability (1 + 5)/32. For students who know the Beta family, the content is Beta(k - 1, n - k + 2). Books that give Beta(k, n - k + 1) are counting a window that leaves out its lower end.
#
# ## Wilks's interval trims both ends alike
#
# **Wilks's count** is the least $k$ for which his formula gives at least $1 - \alpha$. **Wilks's interval** drops $(n - k)/2$ values, rounded down, from each end.

# %%
import numpy as np
from scipy import stats

from mtilib import datasets

food = np.sort(datasets.engel()["food"])  # the office's budgets
n = len(food)
k = next(k for k in range(2, n + 1) if stats.binom.cdf(k - 2, n, 0.9) >= 0.95)
drop = (n - k) // 2
print(f"keep {k} of {n}: {food[drop]:.1f} to {food[-1 - drop]:.1f} francs")

# %% tags=["remove-input"]
k_wilks = k
wilks = mtilib.tolerance_interval(food, content=0.9, method="wilks")
assert (wilks.lower, wilks.upper) == (food[drop], food[-1 - drop])
fixed = stats.binom.cdf(k - 2, n, 0.9)

# %% [markdown]
# This is a 90/95 interval. But dropping {{ drop }} at the crowded low end saves little width.
#
# Notes: The ranks depend on n and the two percentages alone, so they are fixed in advance. Ask whether trimming both ends alike is wise for these budgets. At the crowded low end it saves very little width. Warn those who read the paper that its "Wilks" is the sample's whole range, which the book calls min-max.
#
# ## Question: may we now take the shortest window?
#
# A sample of {{ n }} has {{ n - k + 1 }} windows of {{ k }} values. By Wilks's law, the first window holds 90% of the population in {{ percent(fixed) }} of samples. So does the second, and so does each of the others.
#
# The office wants a short interval, so it looks at all {{ n - k + 1 }} and takes the shortest. Does it still have 95% confidence, whatever the population?
#
# - **A.** Yes, because every one of the windows has it.
# - **B.** No, it can fall below 90%.
# - **C.** Nearly, since it can fall only to about 94%.
#
# Notes: Take a vote, let neighbours argue for a minute, and vote again. The argument for A is tempting, so have someone state it aloud. Then ask whether the ranks were known before the sample was. The answer is B.
#
# ## Answer: B, the shortest window breaks the promise
#
# Try a uniform population on $[0, 1]$, where a window's content is just its width.

# %%
u = np.sort(np.random.default_rng(2026).random((10_000, n)), axis=1)
widths = u[:, k - 1 :] - u[:, : n - k + 1]  # a column for each window
print(f"the first window misses in {np.mean(widths[:, 0] < 0.9):.1%}")
print(f"the shortest misses in {np.mean(widths.min(axis=1) < 0.9):.1%}")

# %% tags=["remove-input"]
first, least = np.mean(widths[:, 0] < 0.9), np.mean(widths.min(axis=1) < 0.9)
assert abs(first - (1 - fixed)) < 4 * np.sqrt(fixed * (1 - fixed) / len(u))
assert 1 - mtilib.scan_probability(n, k, 0.9) > 3 * (1 - fixed)
assert least > 3 * first and mtilib.scan_probability(n, k, 0.9) < 0.9

fig, ax = plt.subplots(num="choosing", figsize=(10, 2.8))
bins = np.arange(0.85, 0.99, 0.0025).tolist()
ax.hist(widths.min(axis=1), bins, color="0.7", label="the shortest")
heights = np.histogram(widths[:, 0], bins)[0]
ax.stairs(heights, bins, color=COLOURS["wilks"], lw=2, label="a fixed window")
ax.axvline(0.9, color="black", ls="--", lw=1, label="required")
ax.set(xlabel=f"content of a window of {k} values", ylabel="samples")
ax.legend(loc="upper left")

# %% [markdown]
# In {{ "{:,}".format(u|length) }} samples, a fixed window misses about as often as Wilks's law says. The shortest misses in {{ percent(least) }} of them, where we allowed 5%.
#
# . . .
#
# The proof fails at step 2, which needed a fixed $j$. If we choose $j$ by looking at the gaps, the new cut is no longer a point chosen at random.
#
# Notes: One population is enough to break a distribution-free promise. Change the column 0 to any other, and the rate stays near {{ percent(1 - fixed) }}. Students who have met multiple testing will recognise the mistake: we ran many tests, and reported the most extreme as if it were the only one.
#
# ## By taking the shortest, we go looking for a failure
#
# In a uniform population the shortest window holds least, so it misses whenever **any** of the {{ n - k + 1 }} windows misses.
#
# ![Choosing moves the content to the left, so that more samples fall short of 0.9.](choosing)
#
# . . .
#
# **The remedy** is a count so large that, in 95% of samples, **all** the windows hit. Then it cannot matter which one we pick.
#
# Notes: These are the samples of the last slide, as in {{ number("choosing-costs") }}. A window can be short because this sample happened to put extra values there, and that luck does not carry over to the population. Ask for a remedy before you reveal it. Some will split the 5% among the windows. That is valid, but wasteful, since the windows overlap and tend to fail together.

# %% tags=["remove-input"]
twelve = np.array([3, 17, 21, 27, 38, 47, 55, 64, 76, 79, 83, 94]) / 100
starts = (0.0, 0.15, 0.3)
in_frame = [(s <= twelve) & (twelve <= s + 0.7) for s in starts]
fullest = max(np.sum((s <= twelve) & (twelve <= s + 0.7)) for s in twelve)
assert in_frame[1].sum() == fullest
fig, ax = plt.subplots(num="frames", figsize=(10, 2.7))
for row, (s, covered) in enumerate(zip(starts, in_frame, strict=True)):
    colour = COLOURS["tcsp"] if covered.sum() == fullest else "0.4"
    ax.barh(row, 0.7, 0.6, left=s, fill=False, ec=colour, lw=2)
    ax.scatter(twelve, np.full(12, row), c=np.where(covered, "black", "0.75"))
    ax.text(1.02, row, f"covers {covered.sum()}", va="center", color=colour)
ax.set(xlim=(-0.01, 1.14), ylim=(2.5, -0.5), yticks=[])
ax.set_xlabel("twelve points, and a frame of length 0.7 in three positions")
ax.spines["left"].set_visible(False)

# %% [markdown]
# ## The scan statistic watches all the windows at once
#
# > **Definition.** Slide a **frame** of length $c$ along the uniform points $U_1, \dots, U_n$. The **scan statistic** $M_n(c)$ is the largest number of points that it ever covers.
#
# ![No position covers more than the blue one, so here $M_{12}(0.7) = {{ fullest }}$.](frames)
#
# . . .
#
# So *every* window of {{ fullest + 1 }} points is longer than 0.7, and by step 1 its length is its content.
#
# Notes: Slide your hands along the points as you speak. Students confuse the frame with the window. A frame has a fixed length and we count its points, while a window has a fixed count and we measure its length. Ask whether every window of {{ fullest }} points is long enough here. The one inside the blue frame is not.
#
# ## The paper takes its count from the scan statistic
#
# > **Definition.** **TCSP**, the *tolerance-calibrated shortest-path* interval, is the shortest window of $k$ values, where $k$ is the least count with
# >
# > $$
# > \Pr\{M_n(c) < k\} \ge 1 - \alpha .
# > $$
#
# This chance concerns uniform points alone, so we can find $k$ without knowing $F$.
#
# . . .
#
# > **Theorem.** Take $n$ independent values from any law, and a window of $k$ of them.
# >
# > 1. **However the window is chosen**, $\Pr(\text{content} \ge c) \ge \Pr\{M_n(c) < k\}$.
# > 2. For the shortest window from a uniform law, the two sides are equal.
#
# By claim 1, TCSP keeps the promise for every law. By claim 2, a smaller count would break it for the uniform law.
#
# Notes: This is {{ number("tcsp-is-valid") }}. The method and its count are the paper's, and the proof for every law is the book's own. In the name, to calibrate is to find the count, and the path is the list of shortest windows, one for each count. Point out that the count depends on n and the two percentages, and not on the data. Compare the words in bold with those of Wilks's law, "fixed in advance".
#
# ## Proof: if no frame covers $k$ points, all windows hit
#
# Let $F$ be continuous. By step 1 of Wilks's law, the points $U_i = F(Y_i)$ are uniform, and the window that starts at rank $j$ has the content $U_{(j+k-1)} - U_{(j)}$.
#
# . . .
#
# **Claim 1.** Suppose that $M_n(c) < k$. If any of these distances were $c$ or less, a frame would cover $k$ points, which it cannot. So **every** window has a content above $c$, and that includes the one we chose.
#
# . . .
#
# **Claim 2.** If $M_n(c) < k$, we have just seen that the shortest window hits. Otherwise some window fits inside a frame, so the least width is at most $c$, and it equals $c$ with probability zero. For a uniform law width is content, so the shortest window misses. It therefore hits with probability exactly $\Pr\{M_n(c) < k\}$. $\square$
#
# . . .
#
# Rounded data have ties, and then $F$ is not continuous. Claim 1 still holds, as the book proves in {{ number("tcsp-is-valid") }}.
#
# Notes: Ask where we used the rule for choosing j. In claim 1 we never did, and step 2 of Wilks's proof is not needed at all. The uniform is the worst case because it has no crowded place, so that luck alone decides where the shortest window goes.

# %% tags=["remove-input"]
ks = range(k_wilks - 2, count + 4)
curves = {
    "wilks": ("one fixed window", stats.binom.cdf(np.array(ks) - 2, n, 0.9)),
    "tcsp": ("all windows", [mtilib.scan_probability(n, i, 0.9) for i in ks]),
}
fig, ax = plt.subplots(num="counts", figsize=(10, 2.8))
for name, (label, curve) in curves.items():
    ax.plot(ks, curve, "-" + MARKERS[name], color=COLOURS[name], label=label)
ax.axhline(0.95, color="black", ls="--", lw=1, label="95%")
ax.vlines([k_wilks, count], 0, 0.95, [COLOURS[name] for name in curves], ":")
ax.set_xticks(ks)
ax.set(xlabel="values kept, $k$", ylabel="confidence", ylim=(0.68, 1.01))
ax.legend(loc="lower right")

# %% [markdown]
# ## The freedom to choose costs the office {{ count - k_wilks }} more values
#
# $\Pr\{M_n(c) < k\}$ is the chance that all windows hit. For $k = {{ k_wilks }}$, slide 19 estimated it as 100% − {{ percent(least) }} = {{ percent(1 - least) }}. The blue curve gives it exactly (Naus, 1965).
#
# ![One fixed window reaches 95% at $k = {{ k_wilks }}$, and all windows together at $k = {{ count }}$.](counts)
#
# For any population, the shortest window's attainment is on or above the blue curve. Chapter {{ chapter("calibration") }} of the book has [an interactive figure](../notebooks/calibration.html#explorer-count) in which you can try several.
#
# Notes: The curves are for the office's sample size and content, as in {{ number("two-counts") }}. The orange curve is Wilks's law, and the blue one is the probability that the scan statistic is below k. The paper simulates it, and Naus's formula, for a content of a half or more, is {{ number("scan-law") }}. Ask for a prediction before you open the explorer of chapter {{ chapter("calibration") }}. The uniform population follows the blue curve, as the theorem says. The exponential lies near the orange one, because its shortest window nearly always starts at the low end, so that little is really chosen.
#
# ## The whole method takes a few lines
#
# Like the paper, we find the count by simulation. We reuse `u` from slide 19.

# %%
for k in range(2, n + 1):
    widths = u[:, k - 1 :] - u[:, : n - k + 1]
    if np.mean(widths.min(axis=1) > 0.9) >= 0.95:  # do all windows hit?
        break
start = np.argmin(food[k - 1 :] - food[: n - k + 1])  # the shortest window
print(f"keep {k} of {n}: {food[start]:.1f} to {food[start + k - 1]:.1f} francs")

# %% tags=["remove-input"]
tcsp = mtilib.tolerance_interval(food, content=0.9)
assert k == count
assert (tcsp.lower, tcsp.upper) == (food[start], food[start + k - 1])
exact = mtilib.scan_probability(n, k, 0.9)
assert exact > 0.95 and tcsp.width < wilks.width
assert start == 0
assert food.mean() - 2 * food.std(ddof=1) < food.min()

# %% [markdown]
# Rounding outwards, **the office should accept returns from {{ book.first_interval.lower }} to {{ book.first_interval.upper }} francs**. With 95% confidence, at most 10% of honest returns will get a second interview.
#
# A simulation can get the count wrong. The library's `tolerance_interval` uses the exact formula, and here it agrees. The guaranteed confidence is {{ percent(exact) }}.
#
# Notes: This answers the opening question. The confidence is a little above 95% because the count is a whole number. Point out that the loop never sees the budgets. We round outwards so that rounding cannot lower the content. Run it again at a lower content that the class calls out, in place of 0.9.
#
# ## TCSP keeps more values than Wilks, and is still shorter
#
# ![The {{ n - k }} budgets that TCSP leaves out all lie in the thin right tail.](idea)
#
# TCSP is {{ book.first_interval.against_wilks }} as wide as Wilks's interval, and both promise 90/95. The familiar mean ± 2 standard deviations (SD) makes no such promise.
#
# Notes: This is {{ number("idea") }}. Return to the proposals from slide 2. Two percentiles are Wilks's idea without his margin. Be careful with the word "shortest": TCSP is the shortest among the windows of its count, and the paper claims no more than that.

# %% tags=["remove-input"]
rng = np.random.default_rng(2026)
laws = {"Normal": stats.norm(), "ours": households, "expon": stats.expon()}
ratio = {}
for name, law in laws.items():
    y = np.sort(law.rvs((2000, n), random_state=rng), axis=1)
    trimmed = y[:, -1 - drop] - y[:, drop]
    ratio[name] = np.diff(shortest_windows(y, k)).mean() / trimmed.mean()
assert ratio["expon"] < ratio["ours"] < 1 and abs(ratio["Normal"] - 1) < 0.03

# %% [markdown]
# ## TCSP pays when the population is skewed
#
# | Population ($n$ = {{ n }}, at 90/95) | TCSP's mean width ÷ Wilks's |
# |---|---|
# | Normal, which is symmetric | {{ "%.2f"|format(ratio.Normal) }} |
# | Our lognormal households | {{ "%.2f"|format(ratio.ours) }} |
# | Exponential, which is more skewed | {{ "%.2f"|format(ratio.expon) }} |
#
# On a symmetric bell the middle is already the best place, so there is little to gain. On a skewed population, TCSP saves width by sliding away from the long tail.
#
# . . .
#
# **Real data** show the same pattern. On samples from large public data sets, Wilks's interval is on average {{ book.real_data.wider }} wider than TCSP (chapter {{ chapter("real_data") }} of the book).
#
# TCSP does not beat every method. Some that give up the guarantee are shorter on symmetric populations (chapter {{ chapter("validation") }}).
#
# Notes: The table comes from {{ "{:,}".format(y|length) }} samples of each law. On the paper's six skewed laws, the book finds TCSP {{ book.validation.lead }} shorter than Wilks's interval, when the sample is large enough for it to drop values. All these comparisons are the book's own, since the paper does not try the trimmed interval. The gain on real data is uneven: Wilks's interval is more than 5% wider in {{ book.real_data.often }} of the cases, and the large gains are on skewed data. The book's two averages are geometric means, and its real samples have 300 to 1,000 values. The rival without a guarantee is Young and Mathew's. They interpolate between the values at the ends of Wilks's interval, and the shortest form of their method can also beat TCSP in small samples.

# %% tags=["remove-input"]
sizes = [mtilib.min_sample_size(c, 0.95) for c in (0.90, 0.99)]
series = np.random.default_rng(2026).normal(size=(2000, n))
correlations, attained = (0, 0.5, 0.95), []
for phi in correlations:
    y = series.copy()
    for t in range(1, n):
        y[:, t] = phi * y[:, t - 1] + np.sqrt(1 - phi**2) * y[:, t]
    enough = np.diff(stats.norm.cdf(shortest_windows(y, k))) >= 0.9
    attained.append(percent(enough.mean()))
assert enough.mean() < 0.7

# %% [markdown]
# ## The promise needs enough values, and independent ones
#
# **Too few.** A window can keep at most all $n$ values. By Wilks's law, even that window needs $n \ge {{ sizes[0] }}$ to promise 90/95, and $n \ge {{ sizes[1] }}$ to promise 99/95. With fewer values no count is enough, and the library refuses.
#
# . . .
#
# **Not independent.** If each value partly repeats the one before, the sample explores less of the population. Here is TCSP at 90/95, on series of {{ n }} Normal values.
#
# | Correlation of consecutive values | {{ correlations|join(" | ") }} |
# |---|---|---|---|
# | Attainment | {{ attained|join(" | ") }} |
#
# The interval itself gives no warning, because sorting forgets which value came after which. "Distribution-free" lets the population have any shape, but the values must still be independent draws from the population that we care about.
#
# Notes: The first failure is the harmless one, since we are told of it. For the second, ask what would happen if every budget had been recorded twice. Each column comes from {{ "{:,}".format(series|length) }} series, made as in {{ number("first-interval-5") }}, and the population is the same in all three. Engel's households were not drawn at random, so for them the promise is an idealisation.

# %% tags=["remove-input"]
tilts = np.array([food[i : i + k].mean() for i in range(n - k + 1)])
tilts -= food.mean()
balanced = int(np.argmin(np.abs(tilts)))
assert tilts[start] < 0 and food[balanced + k - 1] - food[balanced] > tcsp.width
shown = {"TCSP": int(start), "tilt nearest 0": balanced, "rightmost": n - k}
fig, ax = plt.subplots(num="tilts", figsize=(10, 2.2))
for row, i in enumerate(shown.values()):
    left, right = food[i], food[i + k - 1]
    ax.hlines(row, left, right, COLOURS["tcsp"] if i == start else "0.6", lw=8)
    label = f"tilt {tilts[i]:+.0f} francs".replace("-", "\N{MINUS SIGN}")
    ax.text(right + 20, row, label, va="center")
ax.set_yticks(range(3), list(shown))
ax.set(xlabel="spending (francs)", xlim=(200, 2450), ylim=(2.6, -0.6))
extra = mtilib.retained_count(n, 0.8, 0.95) - stats.binom.ppf(0.95, n, 0.8) - 2

# %% [markdown]
# ## "Mean-tilted" in the paper's title says where an interval sits
#
# > **Definition.** An interval's **tilt** is the mean inside it, minus the overall mean. A **mean-tilted interval** is the one with a given content and a given tilt.
#
# ![As a window of {{ k }} budgets slides to the right, its mean rises, and so does its tilt.](tilts)
#
# . . .
#
# An office that must not shift its average wants tilt 0, and pays in width. All three windows promise 90/95, because the count protects any choice (slide 22).
#
# Notes: The budgets that TCSP keeps average {{ "%.0f"|format(-tilts[start]) }} francs less than all {{ n }}. This slide explains the half of the paper that we have skipped. The paper finds the interval of any possible tilt by minimising a loss, which is a penalty for badly placed ends, and chapter {{ chapter("mean_tilted") }} proves that this works. For a case to do in the head, take the uniform law and content 0.8. The interval from 0.15 to 0.95 has the mean 0.55, and so the tilt 0.05. Students assume that an interval fitted by the loss is a tolerance interval. By itself it has no confidence attached. TCSP needs neither the loss nor a tilt to compute.
#
# ## Summary, and what to read
#
# - A **tolerance interval** holds at least a share $c$ of the population (its content), in at least a share $1 - \alpha$ of samples (its confidence).
# - **Wilks's law**, which is classical, gives the confidence of a window at fixed ranks. That confidence is the same for every continuous population.
# - The shortest window sits where the sample happened to crowd, so it tends to hold less of the population. Wilks's count can be too small for it.
# - **TCSP**, the paper's method, takes its count from the **scan statistic**, so that all windows hit at once.
# - TCSP pays on skewed populations, and it needs enough independent values.
#
# **Read** chapters {{ chapter("first_interval") }} and {{ chapter("calibration") }} of the book. The second derives the exact formula for the count, and gives the book's own proof of the guarantee, which allows ties.
#
# **Try** slides 17 and 25 at 80/95. How many more values does choosing cost then?
#
# Notes: Ask the class to close their notes and say why the office keeps {{ k }} values, and neither {{ obvious }} nor {{ k_wilks }}. The step from {{ obvious }} to {{ k_wilks }} pays for sampling error, and the step to {{ k }} pays for the choice. At 80/95, choosing costs {{ extra|int }} more values by the exact formula. For practice, suggest {{ number("first-interval-2") }} and {{ number("first-interval-5") }}, whose solutions are in the book.
