# %% [markdown]
# # Lecture 1: The promise
#
# How can a sample promise an interval that holds most of a population?
#
# These lectures follow *Mean-Tilted Intervals: Short Tolerance Intervals*, by De Leon, Prado and Sansó (2026), which we call "the paper".
#
# They belong to an independent reproduction of it, which we call "the book". Its Python library is `mtilib`.
#
# Notes: Plan, in minutes: the office and the shortest window 12 (slides 1 to 6); content, confidence and TCSP 22 (7 to 15); other kinds of interval 7 (16 and 17); Wilks's law and his interval 20 (18 to 23); the smallest sample 9 (24 to 27); the office's answer and the summary 5 (28 to 30). The class needs the binomial distribution and a little NumPy. Open the explorer of slide 14 before you begin. If time is short, leave slide 27 to be read at home.

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib.plots.style import COLOURS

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
# A survey office asks households what they spend on food. Some of the completed forms, or *returns*, are wrong, so any return outside a set interval gets a second interview. The office must set that interval from {{ n }} budgets that it has checked.
#
# ![The budgets are *skewed*: they crowd at the low end and trail off to the right.](budgets)
#
# **What interval accepts 90% of all correct returns, and is as short as possible?**
#
# Notes: The budgets are real: Ernst Engel published them in 1857, for Belgian working households. The office is our invention. Ask why it wants both things. Interviews are costly, and a wrong return inside the interval is never caught. Collect proposals. Someone will offer the mean plus or minus two standard deviations, and someone two percentiles. Both come back on slide 28.
#
# ## What the office needs, and what you will learn
#
# The interval must accept most correct returns, because interviews are costly. It must be short, because a wrong return that lands inside it is never caught.
#
# The office has seen {{ n }} households, but its interval must serve all the others. A laboratory that prints a "normal range" beside a blood test has the same problem.
#
# After this lecture you will be able to
#
# 1. find the shortest interval that holds a given number of a sample's values;
# 2. say what such an interval can promise about the population, and test that promise by simulation;
# 3. tell a tolerance interval from a confidence interval and a prediction interval;
# 4. prove Wilks's law, which gives a promise with no model of the population;
# 5. work out how large a sample the promise needs.
#
# Notes: A first course is mostly about averages, but this problem is about individuals. An engineer takes little comfort from the average strength of a bolt, since it is the weak bolts that break. The terms in this list are all defined today.

# %% tags=["remove-input"]
values = np.array([3, 8, 9, 10, 12, 14, 17, 30])
fig, ax = plt.subplots(num="candidates", figsize=(10, 2.6))
ax.plot(values, np.zeros(8), "o", color="black", ms=9)
for value in values:
    ax.text(value, 0.35, str(value), ha="center")
for row, (left, right) in enumerate(zip(values[:3], values[5:], strict=True)):
    colour = COLOURS["tcsp"] if right - left == 9 else "0.6"
    ax.hlines(-1 - row, left, right, colour, lw=8)
    ax.text(right + 0.4, -1 - row, f"{right - left} wide", va="center")
ax.set(xlim=(2, 34), ylim=(-3.5, 1))
ax.axis("off")

# %% [markdown]
# ## A short interval sits where the values crowd
#
# We first seek the shortest interval that holds six of the values 3, 8, 9, 10, 12, 14, 17, 30.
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
#
# ## In NumPy, each step is one line

# %%
import numpy as np


def shortest_window(y: np.ndarray, k: int) -> tuple[float, float]:
    y = np.sort(y)
    widths = y[k - 1 :] - y[: len(y) - k + 1]
    j = np.argmin(widths)  # Python counts from 0
    return y[j], y[j + k - 1]


eight = np.array([12, 3, 9, 30, 10, 17, 8, 14])
print(*shortest_window(eight, k=6))

# %% [markdown]
# In `widths`, the first slice lists the upper ends and the second the lower ends.
#
# To choose $k$, we must now say what a window is meant to do.
#
# Notes: Run it with k = 8, which gives the whole range, and with a count that the class calls out. Do not give away the counts 4 and 7, which are {{ number("first-interval-1") }}. Everything else today is about the choice of k.

# %% tags=["remove-input"]
assert shortest_window(eight, k=6) == (8, 17)
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
francs, inside = np.linspace(0, 1800, 400), np.linspace(300, 900)
fig, ax = plt.subplots(num="content", figsize=(10, 2.7))
ax.plot(francs, households.pdf(francs))
ax.fill_between(inside, households.pdf(inside), color="0.8")
area = households.cdf(900) - households.cdf(300)
ax.text(570, 0.0005, f"content {area:.0%}", ha="center")
ax.set_xticks([0, 300, 900, 1500], ["0", "$L$ = 300", "$U$ = 900", "1500"])
ax.set(xlabel="spending (francs)", ylabel="density", yticks=[], ylim=(0, None))

# %% [markdown]
# ## An interval's content is its share of the population
#
# Let $Y$ be the spending of a random household, and $F(y) = \Pr(Y \le y)$ its distribution function. We often say *law* for distribution.
#
# > **Definition.** The **content** of an interval $[L, U]$ is the share of the *population* that lies in it. For a continuous law, this is $F(U) - F(L)$.
#
# ![The content is the shaded area under the density. The office wants at least 90%.](content)
#
# Notes: Students often judge content by the share of the sample that is inside. Ask what the sample's whole range would then score: always 100%, even with two values.
#
# ## The content is random, so we ask how often it is enough
#
# Write $c$ for the content that we require, here 0.9. Each sample gives a different interval, so some samples will reach $c$ and others will not.
#
# > **Definition.** A method's **attainment** is the share of samples for which its interval has a content of at least $c$.
#
# . . .
#
# With real data we never learn the content, because we do not know $F$. So we simulate, for then we choose $F$ ourselves.
#
# 1. Choose a pretend population. Ours is *lognormal*, which means that the logarithm of spending is Normal, and it is fitted to the office's budgets.
# 2. Draw many samples of {{ n }} values from it, and find the interval of each.
# 3. Compute each content $F(U) - F(L)$, and note the share that reach $c$.
#
# Notes: The content that we require is fixed, while the content that we get depends on the interval. The curve on the last slide was this pretend population. It has the median of Engel's budgets, and the same standard deviation of the logarithms. Stress that the method never sees F. We use it only to mark the method's answers. Assignment 1 asks for this simulation.

# %% tags=["remove-input"]
obvious = int(np.ceil(0.9 * n))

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
# ## Answer: C, the obvious count usually fails

# %%
from scipy import stats

from mtilib import datasets

food = datasets.engel()["food"].to_numpy()  # the office's budgets
n = len(food)
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
samples = households.rvs((2000, n), random_state=np.random.default_rng(2026))

k = int(np.ceil(0.9 * n))
lower, upper = np.array([shortest_window(y, k) for y in samples]).T
contents = households.cdf(upper) - households.cdf(lower)
print(f"keeping {k} of {n}: attainment {np.mean(contents >= 0.9):.1%}")

# %% tags=["remove-input"]
rate = np.mean(contents >= 0.9)
assert rate < 0.35
ordered = np.sort(samples, axis=1)
middle = (n - obvious) // 2
central = np.diff(households.cdf(ordered[:, [middle, middle + obvious - 1]]))
assert rate < np.mean(central >= 0.9) < 0.5
assert contents.mean() < central.mean() < 0.9

# %% [markdown]
# We drew {{ "{:,}".format(samples|length) }} samples from the pretend population. Every window holds 90% of its own sample, but **only {{ percent(rate) }}** of the windows hold 90% of the population.
#
# Notes: Match the lines to the three steps of slide 8: the population, the samples and their windows, and the contents. The standard error of this attainment is about {{ "%.0f"|format(100 * (rate * (1 - rate) / samples|length) ** 0.5) }} percentage point. Ask for reasons before you go on.
#
# ## It fails for two reasons
#
# **The first is sampling error.** An interval from a sample holds sometimes more than we intend and sometimes less. With no margin, we often fall short.
#
# . . .
#
# **The second is that we chose the shortest.** A window can be short because this sample happened to put extra values there. By choosing we favour such lucky places, and the luck does not carry over to the population.
#
# . . .
#
# | Window of {{ obvious }} values | Average content | Attainment |
# |---|---|---|
# | The middle one: always ranks {{ middle + 1 }} to {{ middle + obvious }} | {{ percent(central.mean()) }} | {{ percent((central >= 0.9).mean()) }} |
# | The shortest | {{ percent(contents.mean()) }} | {{ percent(rate) }} |
#
# The middle window involves no choice, so its failures come from sampling alone. (Slide 21 explains its average.) Choosing the shortest makes matters worse.
#
# Notes: The first row is the window in the middle of the sorted sample. Its attainment is under a half because a window of k values holds (k - 1)/(n + 1) on average, which is less than k/n. The gaps of slides 20 and 21 will show why. Today we deal exactly with the first reason, and lecture 2 deals with the second.

# %% tags=["remove-input"]
count = mtilib.retained_count(n, 0.9, 0.95)
ends = np.array([shortest_window(y, count) for y in samples])
held = np.diff(households.cdf(ends))[:, 0]
assert np.mean(held >= 0.9) > 0.95

# %% [markdown]
# ## Keeping more values makes failure rare
#
# ![If we try {{ count }} values in place of {{ obvious }}, nearly all the contents exceed the required 0.9.](content-is-random)
#
# The price is a wider window, which holds {{ percent(held.mean()) }} of the population on average.
#
# Notes: This is {{ number("content-is-random") }}. Each sample gives one content, and the attainment is the share of a histogram to the right of the dashed line. The blue histogram still has a tail on the left. No count removes it, because once in a while all the sampled households are much alike. So we can ask only that failure be rare.
#
# ## A tolerance interval promises content with confidence
#
# We cannot succeed with every sample, so we accept a small chance $\alpha$ of failure.
#
# > **Definition.** A **tolerance interval** with content $c$ and **confidence** $1 - \alpha$ is a rule for computing $L$ and $U$ from independent draws from $F$, such that
# >
# > $$
# > \Pr\{\text{content of } [L, U] \ge c\} \ge 1 - \alpha .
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
# Notes: This is {{ number("tolerance-definition") }}, and it is classical. Ask what is random inside the braces: the ends L and U. Then ask what is still random once the sample is drawn. Nothing is, so "this interval holds 90% with probability 95%" is wrong. The promise belongs to the rule.

# %% tags=["remove-input"]
offices, hit = np.arange(1, 101), held[:100] >= 0.9
fig, ax = plt.subplots(num="offices", figsize=(10, 2.8))
low, high = ends[:100].T
ax.vlines(offices[hit], low[hit], high[hit], COLOURS["tcsp"], label="hit")
ax.vlines(offices[~hit], low[~hit], high[~hit], "black", lw=4, label="miss")
ax.set(xlabel="office", ylabel="interval (francs)", xlim=(0, 101))
fig.legend(loc="outside right center")
assert 1 < np.sum(~hit) <= 5

# %% [markdown]
# ## An office cannot tell whether its own interval has missed
#
# A hundred offices each draw a sample and keep {{ count }} values. An interval is a *hit* if it holds 90% of the population, and a *miss* if it does not.
#
# ![Here {{ 100 - hit.sum() }} of the 100 miss. Without the marking, they would be hard to pick out.](offices)
#
# Would 90/95 intervals stop missing if $n$ were 5,000? Make a guess. The next slide answers, and you can test it in [the interactive figure of chapter {{ chapter("first_interval") }}](../notebooks/first_interval.html#explorer-samples).
#
# Notes: These are the first hundred of our simulated samples. Take a vote, and then choose the uniform population in the explorer, because it is the one on which the shortest window misses most often. Many expect no misses with so much data, but a few still miss. More data need a smaller margin, and we spend that on a shorter interval, so the chance of a miss stays near the 5% that we allowed.
#
# ## The paper's method keeps just enough values
#
# > **Definition.** **TCSP**, the *tolerance-calibrated shortest-path* interval, is the shortest window of $k$ values, for the least $k$ that keeps the promise for every $F$.

# %%
import mtilib

k = mtilib.retained_count(n, 0.90, 0.95)
lower, upper = shortest_window(food, k)
print(f"keep {k} of {n}: from {lower:.1f} to {upper:.1f} francs")

# %% tags=["remove-input"]
tcsp = mtilib.tolerance_interval(food, content=0.9, confidence=0.95)
assert (tcsp.lower, tcsp.upper, tcsp.retained) == (lower, upper, count)

# %% [markdown]
# Rounding outwards, the office accepts returns from {{ book.first_interval.lower }} to {{ book.first_interval.upper }} francs. Today we take the count {{ k }} on trust. Lecture 2 derives it, and proves the promise.
#
# Would more data stop the misses? No. A larger sample needs less margin, so TCSP keeps a smaller share of it. We get a shorter interval, and up to 5% still miss.
#
# Notes: To calibrate is to find k, and the path is the list of shortest windows, one for each k. Point out that retained_count never sees the budgets, but only n and the two percentages. That should surprise the class, and Wilks's law will explain how it is possible. In practice one calls mtilib.tolerance_interval(food, content=0.9), which does both steps. We round outwards so that rounding cannot lower the content.
#
# ## Three kinds of interval answer three questions
#
# > A **confidence interval** should contain *one number*, such as the mean. It shrinks to a point as $n$ grows.
# >
# > A **prediction interval** should contain *the next observation*, with probability $c$.
# >
# > A **tolerance interval** should contain *a share $c$ of the population*, in nearly every sample.
#
# . . .
#
# The last two sound alike. Once the sample is drawn, the chance that the next observation falls in an interval is that interval's content. Averaging over samples,
#
# $$
# \Pr(\text{the next observation is inside}) = \text{the average content} .
# $$
#
# So a prediction interval holds a share $c$ only **on average**.
#
# Notes: Ask which of the three would still have some width with a million households. The last two would, because households differ however many we measure. The word "confidence" is used in both the first and the third, and in both it counts samples. What differs is the event that must happen.

# %% tags=["remove-input"]
rank = int((n + 1) * 0.1 / 2)
predicted = np.diff(households.cdf(ordered[:, [rank - 1, -rank]]))
margin = stats.t.ppf(0.975, n - 1) * stats.sem(samples, axis=1)
means = samples.mean(axis=1)
of_mean = households.cdf(means + margin) - households.cdf(means - margin)
assert predicted.mean() >= 0.9 and 0.5 < np.mean(predicted >= 0.9) < 0.75
fixed_confidence = stats.binom.cdf(obvious - 2, n, 0.9)
assert (
    abs(fixed_confidence - np.mean(central >= 0.9))
    < 3 * 0.5 / len(samples) ** 0.5
)

# %% [markdown]
# ## Being right on average is not enough for the office
#
# For comparison, we build a prediction interval. Sort the next observation together with the {{ n }} budgets. All {{ n + 1 }} are independent draws from one continuous law, so the new one is equally likely to have any rank.
#
# We may give up 10% of those ranks, which allows {{ rank }} at each end. So the window from the {{ rank }}th smallest budget to the {{ rank }}th largest is a 90% prediction interval.
#
# . . .
#
# | On our simulated samples | Average content | Attainment |
# |---|---|---|
# | 95% confidence interval for the mean | {{ percent(of_mean.mean()) }} | {{ percent((of_mean >= 0.9).mean()) }} |
# | 90% prediction interval | {{ percent(predicted.mean()) }} | {{ percent((predicted >= 0.9).mean()) }} |
# | 90/95 tolerance interval (TCSP) | {{ percent(held.mean()) }} | {{ percent((held >= 0.9).mean()) }} |
#
# The office sets its interval once. If that one interval is too short, it pays for extra interviews all year, so it needs the tolerance interval.
#
# Notes: The newcomer is outside when it takes one of the {{ rank }} lowest or the {{ rank }} highest ranks, which has probability {{ 2 * rank }}/{{ n + 1 }}. The confidence interval is Student's. It is not at fault, since it was only trying to locate the mean. Generous samples that the office never draws do not protect its budget.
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
# For our middle window of {{ obvious }} values the formula gives {{ percent(fixed_confidence) }}, close to the {{ percent((central >= 0.9).mean()) }} that we found by simulation.
#
# . . .
#
# The formula involves neither $F$ nor the starting rank $j$, so we can promise this attainment as our confidence. The proof has three steps: we remove $F$, then we remove $j$, and then we count.
#
# Notes: This is {{ number("wilks-law") }}, and it is classical. The middle window is that of slide 11. Stress the words in bold. They rule out the shortest window, whose ranks depend on the data, and lecture 2 is about them. Ask the class to watch for the place where the proof uses them.
#
# ## Step 1: every continuous sample becomes a uniform one
#
# Replace each value $Y_i$ by $U_i = F(Y_i)$, the share of households that spend less. This share is at most 0.3 just when the household is among the lowest 30%, which has probability 0.3. The same is true of any number in place of 0.3, as we now show.
#
# . . .
#
# **Each $U_i$ is uniform on $[0, 1]$.** For $0 < t < 1$, let $y_t$ be the largest value with $F(y_t) = t$, which exists because $F$ is continuous. Then $U_i \le t$ just when $Y_i \le y_t$, so
#
# $$
# \Pr(U_i \le t) = \Pr(Y_i \le y_t) = F(y_t) = t .
# $$
#
# . . .
#
# **The order is kept**, because $F$ never decreases. So $U_{(j)} = F(Y_{(j)})$, and
#
# $$
# \text{content} = F(Y_{(j+k-1)}) - F(Y_{(j)}) = U_{(j+k-1)} - U_{(j)} .
# $$
#
# . . .
#
# The content is a distance between sorted uniform points, whatever $F$ was. (With a subscript, $U$ is always such a point, and never an interval's upper end.)
#
# Notes: This is the probability integral transform. Students object that we do not know F. We never compute these points, and need only know their law. The points are independent because the values are.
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
# Now move the cut clockwise by $j$ points, with $j$ **fixed in advance**. Each new cut comes from exactly one old cut, so every point is still equally likely to be the cut. The new list of gaps therefore has the same law as the old one.
#
# . . .
#
# But the new list is the old one, started at $G_{j+1}$. So these two sums have the same law:
#
# $$
# \underbrace{G_{j+1} + \dots + G_{j+k-1}}_{U_{(j+k-1)} - U_{(j)}} \qquad \text{and} \qquad \underbrace{G_1 + \dots + G_{k-1}}_{U_{(k-1)}} .
# $$
#
# . . .
#
# So the content has the law of the single point $U_{(k-1)}$. The $n + 1$ gaps also share one mean, so the average content is $(k - 1)/(n + 1)$, a little under $k/n$.
#
# If we chose $j$ by looking for small gaps, the new cut would no longer be a fair draw.
#
# Notes: Go back to the circle with j = 2. Rolling a die to choose the cut, and then moving on two points, is as good as rolling the die. So the third and fourth gaps have the law of the first and second. This is where fixed ranks are used: a cut that is placed by looking at the gaps is not a random one. The book says more, that the gaps are exchangeable: every reordering of them has the same joint law. We need only the shifts.

# %% tags=["remove-input"]
points = np.array([0.2, 0.58, 0.68, 0.8, 0.92])
fig, ax = plt.subplots(num="below-c", figsize=(10, 1.9))
ax.plot([0, 1], [0, 0], color="0.6", marker="|")
ax.plot([0, 0.5], [0, 0], "-", color="0.6", lw=8, solid_capstyle="butt")
ax.plot(points, np.zeros(5), "o", color="black", ms=9)
ax.text(0.25, 0.3, "one point below $c$", ha="center", size=17)
ax.text(0.75, 0.3, "so the second point is above $c$", ha="center", size=17)
labels = ["0", "$c$", "1"] + [f"$U_{{({j})}}$" for j in range(1, 6)]
for place, label in zip([0, 0.5, 1, *points], labels, strict=True):
    ax.text(place, -0.35, label, ha="center", va="top", size=17)
ax.set(ylim=(-1, 0.8))
ax.axis("off")

# %% [markdown]
# ## Step 3: count the points that fall below $c$
#
# ![With $k = 3$, we need $U_{(2)} \ge c$. That happens when at most one point lies below $c$.](below-c)
#
# In general, $U_{(k-1)} \ge c$ means that the number of points below $c$ is at most $k - 2$.
#
# . . .
#
# Each of the $n$ points falls below $c$ with probability $c$, independently of the others. So that number is Binomial$(n, c)$, and with steps 1 and 2,
#
# $$
# \Pr(\text{content} \ge c) = \Pr(U_{(k-1)} \ge c) = \Pr\{\text{Binomial}(n, c) \le k - 2\} . \quad \square
# $$
#
# Notes: Ask where the 2 comes from. One is lost because k points span k - 1 gaps, and one because "fewer than k - 1" means "at most k - 2". For a case by hand, three values out of five hold half of the population with probability (1 + 5)/32. For students who know the Beta family, the content is Beta(k - 1, n - k + 2). Books that give Beta(k, n - k + 1) are counting a window that leaves out its lower end.
#
# ## Wilks's interval trims both ends alike
#
# > **Rule.** *Wilks's count* is the least $k$ with $\Pr\{\text{Binomial}(n, c) \le k - 2\} \ge 1 - \alpha$. *Wilks's interval* drops $(n - k)/2$ values, rounded down, from each end.

# %%
counts = np.arange(2, n + 1)
confidence = stats.binom.cdf(counts - 2, n, 0.90)
k_wilks = counts[confidence >= 0.95][0]
drop = (n - k_wilks) // 2
lower, upper = np.sort(food)[[drop, n - 1 - drop]]
print(f"keep {k_wilks} of {n}: from {lower:.1f} to {upper:.1f} francs")

# %% tags=["remove-input"]
wilks = mtilib.tolerance_interval(food, content=0.9, method="wilks")
assert (wilks.lower, wilks.upper) == (lower, upper)
assert k_wilks < count and tcsp.width < wilks.width

# %% [markdown]
# Dropping {{ drop }} budgets from each end gives a 90/95 interval that we have now *proved*, for every continuous population.
#
# . . .
#
# TCSP keeps {{ count - k_wilks }} values more. Its ranks depend on the data, so step 2 does not apply to it, and the extra values pay for its freedom to choose.
#
# Notes: The ranks depend on n and the two percentages alone, so they are fixed in advance. Keeping {{ k_wilks - 1 }} gives a confidence of {{ percent(confidence[k_wilks - 3]) }}, and keeping {{ k_wilks }} gives {{ percent(confidence[k_wilks - 2]) }}. Warn those who read the paper that its "Wilks" is the sample's whole range, which the book calls min-max.

# %% tags=["remove-input"]
few = 20
all_below, one_above = 0.9**few, few * 0.1 * 0.9 ** (few - 1)
of_range = 1 - all_below - one_above
assert np.isclose(of_range, stats.binom.cdf(few - 2, few, 0.9))
assert 0.55 < of_range < 0.65

# %% [markdown]
# ## Question: what can we promise with only {{ few }} budgets?
#
# A branch has checked only {{ few }} budgets. To be safe it drops none of them, and uses the whole **range** of its sample, from the smallest value to the largest.
#
# In what share of samples does that range hold 90% of the population?
#
# - **A.** In about 60% of them.
# - **B.** In about 90% of them.
# - **C.** In more than 95% of them, since it holds the whole sample.
# - **D.** We cannot say without knowing the shape of the population.
#
# Notes: Take a vote on instinct, and then give pairs two minutes to work it out. If they are stuck, ask whether the ranks of the range are fixed in advance, and what k is. The answer is A. Anyone who chooses D should look again for F in Wilks's law.
#
# ## Answer: A, even the whole range often fails
#
# The range has the fixed ranks 1 and $n$, so Wilks's law applies with $k = n$.
#
# . . .
#
# Its confidence is $\Pr\{\text{Binomial}(n, c) \le n - 2\}$. That leaves out only two outcomes: $n$ successes, with probability $c^n$, and $n - 1$ successes, with probability $n(1 - c)\,c^{n-1}$.
#
# . . .
#
# > For a continuous law, the **confidence of the range** is
# >
# > $$
# > 1 - c^n - n(1 - c)\,c^{n-1} .
# > $$
#
# With $n = {{ few }}$ and $c = 0.9$, this is $1 - {{ "%.3f"|format(all_below) }} - {{ "%.3f"|format(one_above) }} = {{ "%.3f"|format(of_range) }}$. The answer is **A**, about 60%, whatever the shape of the (continuous) population.
#
# Notes: The range holds all of the sample, and still misses in about two samples out of five. This is the plainest case of the difference between a share of the sample and a share of the population. Ask what the branch should do. It must collect more budgets or promise less.

# %% tags=["remove-input"]
wanted = np.array([0.90, 0.95, 0.99])
sizes = [mtilib.min_sample_size(c, 0.95) for c in wanted]
for c, size in zip(wanted, sizes, strict=True):
    assert stats.binom.cdf(size - 3, size - 1, c) < 0.95
    assert stats.binom.cdf(size - 2, size, c) >= 0.95
assert sizes[1] <= n < sizes[2]
floor = int(np.ceil(np.log(0.05) / np.log(0.9)))

# %% [markdown]
# ## No window can promise 90/95 with under {{ sizes[0] }} values
#
# > **Theorem.** If a method's ends always lie within the sample's range, then on a continuous law its attainment is at most $1 - c^n - n(1 - c)\,c^{n-1}$.
#
# . . .
#
# **Proof.** An interval inside the range holds no more than the range does. So whenever the method succeeds, the range succeeds too. $\square$
#
# . . .
#
# The bound rises with $n$, and first reaches 95% at these sample sizes.
#
# | Content $c$ | 0.90 | 0.95 | 0.99 |
# |---|---|---|---|
# | Smallest $n$ | {{ sizes|join(" | ") }} |
#
# With {{ n }} budgets, the office could promise 95% content, but not 99%. A method that goes beyond the range can need fewer values, but it too has a limit.
#
# Notes: This is {{ number("too-few") }}. The paper gives the same three sizes. The theorem covers both TCSP and Wilks's interval, and the proof never asks how the method works. Run mtilib.min_sample_size(content, confidence) with numbers that the class calls out. Leaving out a tenth as much of the population takes about ten times the data.

# %% tags=["remove-input"]
axis = np.linspace(-4, 16, 600)
density = 0.89 * stats.norm.pdf(axis) + 0.11 * stats.norm.pdf(axis, 13, 0.6)
seen = stats.norm.ppf(np.arange(1, few + 1) / (few + 1))
fig, ax = plt.subplots(num="far-group", figsize=(10, 2.3))
ax.fill_between(axis, density, color="0.8", lw=0)
ax.plot(seen, np.full(few, -0.05), "|", color="black", ms=10)
ax.hlines(-0.15, -3.8, 5.5, "0.3", lw=5)
ax.text(1.5, 0.22, "89% of households", size=17)
ax.text(13, 0.11, "11%, far away", ha="center", size=17)
ax.text(2, -0.055, f"the {few} budgets", va="center", size=17)
ax.text(5.8, -0.15, "the widened interval", va="center", size=17)
ax.set(ylim=(-0.2, 0.37))
ax.axis("off")

# %% [markdown]
# ## Going beyond the range cannot rescue a tiny sample
#
# However far the branch widens its range, a group may lie further out. Let that group be 11% of households, just more than an interval may leave out.
#
# ![With chance $0.89^{ {{ few }} }$, about 10%, the sample has none of them, and the interval fails.](far-group)
#
# > **Theorem** (chapter {{ chapter("small_samples") }}). If a method's upper end is always finite, its distribution-free confidence is at most $1 - c^n$. So 90/95 needs $n \ge {{ floor }}$. The proof is this example, with a share just under $c$ in place of 0.89.
#
# Notes: This answers the student who asks whether a cleverer method could simply widen the range. The picture is a sketch, after {{ number("hidden-share") }}. However far a method reaches, we can hide a little more than 1 - c of the population further out, and the sample misses it with a probability near c to the power n. The {{ sizes[0] }} of the last slide was for intervals within the range, while {{ floor }} binds every method whose upper end is always finite. The same holds for the lower end. With fewer values, only an assumption about the population's shape can help.

# %% tags=["remove-input"]
assert round(0.89**few, 1) == 0.1
assert food.mean() - 2 * food.std(ddof=1) < food.min()

# %% [markdown]
# ## The office should accept returns from {{ book.first_interval.lower }} to {{ book.first_interval.upper }} francs
#
# ![TCSP slides to where the budgets crowd, and is {{ book.first_interval.against_wilks }} as wide as Wilks's interval.](idea)
#
# TCSP and Wilks promise 90/95 if budgets and returns are **independent** draws from **one population**. Mean ± 2 standard deviations (SD) relies on a Normal shape.
#
# Notes: This is {{ number("idea") }}. Return to the proposals from slide 2. The widths are those before rounding. Two percentiles are Wilks's idea without his margin. With 95% confidence, the office will send back at most 10% of correct returns. Distribution-free does not mean free of assumptions: ask what would happen if every budget had been recorded twice. Engel's households were not drawn at random, so for them this is an idealisation.
#
# ## Summary
#
# - A **tolerance interval** has two percentages. Its content is a share of the population, and its confidence is a share of the samples that we might draw.
# - To find the **shortest window** of $k$ values, we sort, subtract and choose.
# - Keeping a share $c$ of the sample is not enough, because of sampling error and because the shortest window tends to be a lucky one.
# - **Wilks's law**, which is classical, gives the confidence of a window at fixed ranks. It is $\Pr\{\text{Binomial}(n, c) \le k - 2\}$ for every continuous population.
# - Even the whole range needs {{ sizes[0] }} values to promise 90/95.
# - **TCSP**, the paper's method, is the shortest window of a count that is large enough to pay for the choice.
#
# Notes: Ask the class to close their notes and say which percentage is a share of households and which of samples. Then ask which step of the proof fails for the shortest window. It is step 2. The simulations that we saw today are the book's own.
#
# ## Before the next lecture
#
# **Read** {{ reading(1) }} of the book. Wilks's law is at the start of chapter {{ chapter("calibration") }}.
#
# **Homework** is {{ homework(1) }}. You will find windows by hand, prove a promise for an interval with only one limit, and see what dependence does to the attainment.
#
# **Assignment 1** asks you to build the shortest window, and to measure its attainment by simulation.
#
# **Lecture 2** takes up the count that we took on trust. A fixed window must keep {{ k_wilks }} of the office's budgets, and TCSP keeps {{ count }}. Where does that number come from, and why is it enough for every population?
#
# Notes: The homework has solutions in the book, and the assignment is the graded work. Its data are rounded to whole minutes, so tell the class that ties do not weaken the promise, and that lecture 2 proves this.
