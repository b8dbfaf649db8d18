# %% [markdown]
# # Lecture 3: Which interval?
#
# Many intervals hold the same share of a population. Which should we want, and how do we fit it?
#
# This course is an independent reproduction of *Mean-Tilted Intervals: Short Tolerance Intervals*, by De Leon, Prado and Sansó (2026), which we call "the paper". "The book" is the course's own text.
#
# Notes: Plan, in minutes: windows and the three targets 16 (slides 1 to 8); the product loss and its proof 15 (9 to 13); tilts 15 (14 to 19); the exact fit 6 (20 and 21); ECM 15 (22 to 26); what a fit promises, and the summary 8 (27 to 30). The class needs partial derivatives, but need not have met the EM algorithm. Open the explorer of slide 18 before you begin. If time is short, leave slides 10 and 19 to be read at home, and keep the ECM step, which the assignment needs.

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from mtilib import datasets, fit_mti, population_window
from mtilib.fitting import sample_loss
from mtilib.plots.style import COLOURS, look
from mtilib.population import tilt_path, tilt_range

percent, whole = "{:.1%}".format, "{:.0f}".format
food = datasets.engel()["food"].to_numpy()
n = len(food)
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
mu, pink = households.mean(), COLOURS["mean-preserving"]
targets = {
    name: population_window(households, 0.8, name)
    for name in ("shortest", "equal-tailed", "mean-preserving")
}
shortest, equal, keeping = targets.values()
francs = np.linspace(0, 1600, 400)


def signed(amount: float) -> str:
    """Whole francs, with a plus or a true minus sign unless they are zero."""
    return f"{amount:+.0f}".replace("-", "−") if round(amount) else "0"


# %% [markdown]
# ## Should the office want the shortest interval?
#
# The survey office accepts the food budgets that lie inside an interval, which so far we have made short. But the office also **publishes the average** of the accepted returns.
#
# **Does the interval distort that average, and can the office control by how much?**
#
# After this lecture you will be able to
#
# 1. describe all the intervals that hold a given share, and three ways to choose one;
# 2. find the interval that leaves the average right, by minimising a penalty;
# 3. aim that penalty at other intervals, the shortest among them;
# 4. fit the interval to a sample, both by sorting and by an iteration that you can program;
# 5. say what such a fit does and does not promise.
#
# Notes: Suppose that a household whose return is sent back cannot be reached again, so that it drops out of the average. Ask which households those are, but do not settle the matter, because the class votes on slide 7. Today's loss is the idea that gives the paper its title.
#
# ## To begin with, we know the population
#
# **Recall** that an interval's *content* is the share of the population in it. A *tolerance interval* has a content of at least $c$ with probability at least $1 - \alpha$, its *confidence*. The paper's TCSP (tolerance-calibrated shortest-path) interval is one that aims to be short.
#
# . . .
#
# **Until slide 20 there is no sample, and so no confidence**, because the office would face today's choice even with unlimited data. We treat the lognormal model of lecture 1 as the true population of households.
#
# . . .
#
# **The content is now $c$ = 80%**, where it was 90%. The paper's illustrations use 80%, and an interval that leaves out more has more room to move, so the choice is easier to see.
#
# . . .
#
# > **Assumptions.** A household's spending $Y$ has a mean $\mu$, a finite variance and a distribution function $F$. Its density is positive and continuous inside one interval, and zero elsewhere.
#
# Notes: Students who have just spent two lectures on confidence will keep looking for it, so say plainly that it is gone until slide 27. The model has the median of Engel's budgets, and the same standard deviation of the logarithms. These assumptions serve for every theorem today about a population, although several need less.

# %% tags=["remove-input"]
fig, ax = plt.subplots(num="window", figsize=(10, 2.6))
low, high = households.ppf([0.05, 0.85])
inside = np.linspace(low, high, 200)
ax.plot(francs, households.pdf(francs))
ax.fill_between(inside, households.pdf(inside), color="0.8")
ax.text(560, 0.0006, "$c$ = 80%", ha="center")
arrow = {"arrowprops": {"arrowstyle": "->"}}
ax.annotate("$u$ = 5%", (low - 35, 0.0002), (30, 0.001), **arrow)
ax.annotate("the other 15%", (high + 90, 0.0002), (1080, 0.001), **arrow)
ax.set_xticks(
    [0, low, high, 1500],
    ["0", f"$Q(0.05)$ = {low:.0f}", f"$Q(0.85)$ = {high:.0f}", "1500"],
)
ax.set(xlabel="spending (francs)", ylabel="density", yticks=[], ylim=(0, None))

# %% [markdown]
# ## The share left out below fixes both ends
#
# A window is now a slice of the population. A share $v$ of the households spend less than $Q(v)$, where $Q = F^{-1}$ is the **quantile function**.
#
# > **Definition.** The **quantile window** $I_c(u) = [Q(u),\ Q(u + c)]$ has content $c$ for any $u$ from 0 to $1 - c$. Its **width** is $W_c(u) = Q(u + c) - Q(u)$.
#
# ![As $u$ grows, the window slides to the right. Its shaded area stays at 80%.](window)
#
# Notes: In lectures 1 and 2 a window was a run of sorted values. This is the same thing for a population, with the share u in place of the starting rank. Ask for the window that leaves out 10% below, and then for the largest possible u. Students often expect the width to stay fixed as the window slides, but only the area does.
#
# ## The mean inside rises as the window slides right
#
# > **Definition.** A window's **retained mean** $M_c(u)$ is the mean of the values inside it. (It has nothing to do with the scan statistic $M_n(c)$ of lecture 2.)
#
# As in lecture 2, a random household spends $Q(V)$, where $V$ is uniform. It is inside when $V$ lies between $u$ and $u + c$. Averaging over that stretch, $M_c(u) = \frac1c \int_u^{u+c} Q(v)\, dv$.
#
# . . .
#
# > **Lemma.** $M_c(u)$ rises continuously and strictly with $u$, from below $\mu$ to above it.
#
# . . .
#
# **Proof.** The share $u$ appears only in the limits of the integral. So by the fundamental theorem of calculus, $M_c'(u) = \{Q(u + c) - Q(u)\}/c$, which is positive.
#
# . . .
#
# The lowest window, with $u = 0$, leaves out only values larger than its own, so its mean is below $\mu$. The highest leaves out only smaller values, so its mean is above $\mu$. $\square$
#
# Notes: This is {{ number("retained-mean-rises") }}. Say it in words first: a window that slides to the right gives up its smallest values and takes in larger ones. For an example, take the uniform law on [0, 1], where the window from 0.05 to 0.85 has the retained mean 0.45.
#
# ## The office has reasons to like three of the windows
#
# > **Definition.** A **target** is a rule that chooses one window of the population.
# >
# > - The **equal-tailed** window leaves out the same share on each side: $u = (1 - c)/2$.
# > - The **shortest** window has the $u$ that minimises the width $W_c(u)$.
# > - The **mean-preserving** window has $M_c(u) = \mu$. By the lemma, exactly one does.
#
# . . .
#
# The equal-tailed window rejects small and large budgets equally often. Wilks's interval aims at it.
#
# The shortest leaves the least room for wrong returns. TCSP aims at it.
#
# The mean-preserving window makes the published average right.
#
# . . .
#
# For a symmetric law with one peak, such as the Normal, the three are the same window.
#
# Notes: These are the three targets of the paper's Table 1, and {{ number("targets-algorithm") }} computes them. A target belongs to the population, and a method aims at it with a sample. The shortest window may be tied: under a uniform law all the windows have the same width. The last line explains why most students have never had to make this choice.
#
# ## Question: do equal tails leave the average right?

# %%
import numpy as np
from scipy import optimize, stats

import mtilib.datasets

food = mtilib.datasets.engel()["food"].to_numpy()  # the office's budgets
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
print(households.ppf([0.1, 0.9]).round())  # SciPy's name for Q is ppf

# %% [markdown]
# How does the mean inside this equal-tailed window compare with $\mu$ = {{ whole(mu) }} francs?
#
# - **A.** It is lower.
# - **B.** It is the same, since we leave out 10% on each side.
# - **C.** It is higher.
#
# Notes: Take a vote, and ask those who finish early to answer for the shortest window too. The answer is A. If the room is stuck, go back to the density on slide 4, and ask how far from the mean each tail reaches. This cell also imports what the later ones need.

# %% tags=["remove-input"]
assert shortest.tilt < equal.tilt < 0 and abs(keeping.tilt) < 1e-6
assert shortest.width < equal.width < keeping.width
assert shortest.u < equal.u < keeping.u
fig, ax = plt.subplots(num="targets", figsize=(10, 2.7))
ax.fill_between(francs, 1000 * households.pdf(francs), color="0.85")
ax.axvline(mu, color="black", ls="--", lw=1)
ax.text(mu + 15, 1.7, "the mean of all, $\\mu$")
for row, (name, w) in enumerate(targets.items(), 1):
    height, ink = -0.55 * row, COLOURS[name]
    ax.hlines(height, w.lower, w.upper, ink, lw=7)
    ax.scatter(w.retained_mean, height, 60, "black", zorder=3)
    ax.text(w.lower - 15, height, name, color=ink, ha="right", va="center")
    ax.text(1120, height, f"{w.lower:.0f} to {w.upper:.0f}", va="center")
    ax.text(1400, height, f"width {w.width:.0f}", va="center")
ax.set(xlabel="spending (francs)", yticks=[], xlim=(0, 1600), ylim=(-2, 2.1))
ax.spines["left"].set_visible(False)

# %% [markdown]
# ## Answer: A, the mean inside is too low
#
# The tails hold equal shares, but the right one lies further out, so losing it matters more.
#
# ![Each bar holds 80%, and its dot is its retained mean. Only the widest has its dot on $\mu$.](targets)
#
# The equal-tailed average is {{ whole(-equal.tilt) }} francs too low, and the shortest window's is {{ whole(-shortest.tilt) }} too low. So the office must trade width against this error, or *bias*.
#
# Notes: Think of a see-saw with its pivot at the mean. To balance it, the mean-preserving window leaves out {{ percent(keeping.u) }} below and only {{ percent(0.2 - keeping.u) }} above. The shortest goes the other way: it slides away from the long tail until the density is the same at its two ends. Chapter {{ chapter("functionals") }} proves both balances.
#
# ## Why we want a formula to minimise
#
# A budget that is ordinary for a rich household is suspicious for a poor one, so the office may one day want an interval that moves with income. Quantiles would then be hard to estimate, because hardly any two households in a survey have the same income.
#
# . . .
#
# For the mean there is a familiar way out. The mean is the number $t$ that minimises the average of $(Y - t)^2$. Put a straight line in place of $t$, and you have regression.
#
# > **Definition.** A **loss** is a penalty that we pay for each observation. The **risk** is its average, or expectation $\mathrm{E}$, over the population.
#
# . . .
#
# So we look for a loss whose risk is least at the window that we want. Today we learn it in the simplest case, with one interval for all incomes. We start with a single end.
#
# Notes: Students wonder why we need a loss when the last slide found all three windows without one. The reason is that a loss carries over to problems in which nothing can be sorted, since every household helps to place the line. {{ number("mean-preserving-4") }} fits an interval that moves with income.
#
# ## The check function is the classical loss for one quantile
#
# > **Definition.** For an error $e$, the **check function** $\rho_c(e)$ is $c\,e$ if $e \ge 0$, and $(c - 1)\,e$ if $e < 0$. These two straight lines meet in a corner at $e = 0$.
#
# With $c = 0.8$, an error of $+1$ costs 0.8, but an error of $-1$ costs only 0.2.
#
# . . .
#
# > **Lemma.** The risk $\mathrm{E}\,\rho_c(Y - t)$ is least at $t = Q(c)$. There the error $Y - t$ is negative with probability $c$.
#
# . . .
#
# **Proof.** Raise $t$ a little. Each value below $t$ costs more, at the rate $1 - c$, and each value above costs less, at the rate $c$. Their shares are $F(t)$ and $1 - F(t)$, so the risk's slope is
#
# $$
# (1 - c)\,F(t) - c\,\{1 - F(t)\} = F(t) - c .
# $$
#
# . . .
#
# This slope is negative to the left of $Q(c)$, and positive to the right of it. $\square$
#
# Notes: This is {{ number("check-finds-quantile") }}. Some will know the function from quantile regression (Koenker and Bassett, 1978), or as the pinball loss. Ask what c = 1/2 gives: half the absolute error, and so the median. The thing to carry forward is that the check function controls how often its argument is negative.

# %% tags=["remove-input"]
assert np.allclose(
    [sample_loss([value], -1, 1, content=0.8) for value in (0, 2)], [0.2, 2.4]
)
fig, (left, ax) = plt.subplots(
    1, 2, num="product", figsize=(10, 2.6), width_ratios=(1, 3)
)
left.plot([-3, 0, 3], [0.6, 0, 2.4], "k-", lw=2.5)
left.scatter([-1, 3], [0.2, 2.4], 60, "black", zorder=3)
left.text(-3, 2.1, "$\\rho_c(e)$")
left.set(xlabel="the error $e$", xticks=[-1, 0, 3], ylim=(-1.2, 3.6))
values = np.linspace(-2.1, 2.1, 421)
products = values**2 - 1
ax.axvspan(-1, 1, color=pink, alpha=0.2, lw=0)
ax.axhline(0, color="0.7", lw=0.8, ls="-")
ax.plot(values, products, color="0.5", ls="--", label="the product $e$")
costs = products * (0.8 - (products < 0))
ax.plot(values, costs, "k-", lw=2.5, label="the loss at $c$ = 0.8")
ax.scatter([0, 2], [0.2, 2.4], 60, "black", zorder=3)
ax.text(0, 0.55, "loss 0.2, since $e$ = −1", ha="center")
ax.text(2.1, 2.3, "loss 2.4,\nsince $e$ = 3", va="top")
ax.set_xticks([-2, -1, 0, 1, 2], ["−2", "$a$ = −1", "0", "$b$ = 1", "2"])
ax.set(xlabel="the observation $y$", xlim=(-2.2, 3.3), ylim=(-1.2, 3.6))
ax.legend(loc="upper center", bbox_to_anchor=(0.4, 1.04))

# %% [markdown]
# ## For two ends, apply the check function to a product
#
# We want an error that is negative just when $y$ is *inside* $[a, b]$. We take $e = (y - a)(y - b)$, whose two factors have opposite signs only there.
#
# > **Definition** (Pouplin and others, 2024). The **product loss**, with **roots** $a$ and $b$, is $\ell(a, b; y) = \rho_c\{(y - a)(y - b)\}$. A value on a root costs nothing.
#
# ![By the check function (left), a value outside pays $0.8\,e$, and one inside only $0.2\,|e|$.](product)
#
# Notes: Compare {{ number("the-loss") }}. Trace the dashed parabola first, and then show how the check function turns its negative part upwards. A value on a root costs nothing. So the values outside push the roots apart, and those inside pull them together. We never tell the loss how much to leave in each tail, so ask the class to guess which of the three targets it will choose.
#
# ## The product loss aims at the right content and mean
#
# > **Proposition** (the paper's Proposition 1). Let $R(a, b) = \mathrm{E}\,\ell(a, b; Y)$ be the risk. If both its derivatives are zero at $a < b$, then $[a, b]$ has content $c$ and retained mean $\mu$.
#
# . . .
#
# **Step 1: write the loss as one formula.** Let $J$ be 1 if $a < Y < b$, and 0 otherwise. The product is negative just when $J = 1$, so $\ell = (Y - a)(Y - b)(c - J)$.
#
# . . .
#
# **Step 2: differentiate.** Moving a root changes $J$ only for the values next to it, and their product is almost zero. So we may hold $J$ constant, and differentiate the product:
#
# $$
# \frac{\partial R}{\partial a} = -\mathrm{E}\{(Y - b)(c - J)\}, \qquad \frac{\partial R}{\partial b} = -\mathrm{E}\{(Y - a)(c - J)\} .
# $$
#
# (Dominated convergence makes this rigorous, because $Y$ has a finite mean.)
#
# Notes: This is {{ number("content-and-mean") }}. The content is due to Pouplin and others, and the mean is the paper's addition. Have the class check step 1 in both cases. The usual slip in step 2 is to expect the root a in the derivative for a, whereas it is the other factor that survives. For the rigorous version, Y is not on a root with probability 1, so the loss has these derivatives. It changes with a no faster than |Y − b|, whose mean is finite, so we may differentiate inside the average.
#
# ## Subtract to get the content, and substitute to get the mean
#
# Both derivatives are zero, so $\mathrm{E}\{(Y - b)(c - J)\} = 0$ and $\mathrm{E}\{(Y - a)(c - J)\} = 0$.
#
# . . .
#
# **Step 3: subtract, to remove $Y$.** This leaves $(b - a)\,\mathrm{E}(c - J) = 0$. Since $b > a$, we must have $\mathrm{E} J = c$. But $\mathrm{E} J$ is the probability of being inside, so **the content is $c$**.
#
# . . .
#
# **Step 4: substitute.** Multiply out the first equation, and use step 3:
#
# $$
# c\mu - \mathrm{E}(YJ) - b\,\underbrace{\mathrm{E}(c - J)}_{0} = 0, \qquad \text{so} \qquad \mathrm{E}(YJ) = c\mu .
# $$
#
# . . .
#
# Now $YJ$ equals $Y$ inside and 0 outside. To get the mean of the values inside, we divide its average by their share $c$. So **the retained mean is $\mu$**. $\square$
#
# . . .
#
# By the lemma of slide 5, only one window has that mean. So the loss aims at the **mean-preserving** window, although we never told it how much to leave in each tail.
#
# Notes: Let the class try the subtraction before you reveal it. Students often take E(YJ) for the retained mean, and forget to divide by c. The last line is {{ number("one-stationary-window") }}, the paper's Theorem 1. So far we know only that the derivatives are zero there, and slide 17 says that it is the minimum. Keep the two moves in mind, since we are about to use them again.

# %% tags=["remove-input"]
lowest, highest = tilt_range(households, content=0.8)
fig, ax = plt.subplots(num="tilts", figsize=(10, 2.6))
ax.axvline(mu, color="black", ls="--", lw=1)
ax.text(mu + 12, 3.6, "$\\mu$")
for row, delta in enumerate((-90, -45, 0, 45)):
    w = population_window(households, 0.8, tilt=delta)
    ax.hlines(row, w.lower, w.upper, "0.65" if delta else pink, lw=7)
    ax.scatter(w.retained_mean, row, 60, "black", zorder=3)
    ax.text(w.upper + 15, row, f"$\\delta$ = {signed(delta)}", va="center")
ax.set(xlabel="spending (francs)", yticks=[], xlim=(150, 1550), ylim=(-0.6, 4))
ax.spines["left"].set_visible(False)

# %% [markdown]
# ## To reach the other windows, we name each by its tilt
#
# > **Definition.** The **tilt** of a window is $\delta = M_c(u) - \mu$. The window with tilt $\delta$ is the **mean-tilted interval**, or **MTI**. The mean-preserving window has $\delta = 0$.
#
# ![Four of the households' 80% windows. The tilt is how far the retained mean (dot) lies right of $\mu$.](tilts)
#
# For the office, the tilt is the bias of its average. By slide 5, no two windows share a tilt.
#
# Notes: This is the paper's central definition. The retained mean rises strictly with u, so u and δ are two names for the same thing. Ask for the tilt of the window from 0.05 to 0.85 under the uniform law on [0, 1], which is 0.45 − 0.5 = −0.05. Students sometimes think that the tilt is a shift of the ends. Show them that the ends move by quite different amounts.
#
# ## One extra term tilts the loss
#
# Now we choose a tilt $\delta$, and want a loss that aims at its window. When the content is $c$, multiplying out the derivatives as in step 4 gives
#
# $$
# \partial R/\partial a = \partial R/\partial b = \mathrm{E}(YJ) - c\mu = c\,(\text{retained mean} - \mu) .
# $$
#
# . . .
#
# We want zero when the retained mean is $\mu + \delta$, so each derivative must fall by $c\delta$. The term $-c\delta\,(a + b)$ does just that, since its derivative in either root is $-c\delta$.
#
# . . .
#
# > **Definition.** From now on, $\ell$ is the **MTI loss** below, and $R$ is its risk.
# >
# > $$
# > \ell(a, b; y) = \rho_c\{(y - a)(y - b)\} - c\,\delta\,(a + b - 2y) .
# > $$
#
# A positive $\delta$ rewards moving the roots to the right. The $2y$ has no effect on the best roots. It is there so that shifting $y$, $a$ and $b$ together leaves the loss the same.
#
# Notes: Before you reveal the second step, ask for a function of a and b whose two derivatives are the same constant. Check the units with the class: both terms are in francs squared. From here on, the loss and the risk always include the new term, and δ = 0 gives back the product loss.
#
# ## A tilt moves the mean and leaves the content alone
#
# > **Proposition** (the paper's Proposition 2). If both derivatives of the MTI loss's risk are zero at $a < b$, then $[a, b]$ has content $c$ and retained mean $\mu + \delta$.
#
# . . .
#
# **Proof.** Each derivative gains $-c\delta$. Set both to zero, and change the signs:
#
# $$
# \mathrm{E}\{(Y - b)(c - J)\} + c\delta = 0, \qquad \mathrm{E}\{(Y - a)(c - J)\} + c\delta = 0 .
# $$
#
# . . .
#
# **Subtract.** Both $Y$ and $c\delta$ cancel, and leave $(b - a)\,\mathrm{E}(c - J) = 0$. So the content $\mathrm{E} J$ is $c$, whatever the tilt.
#
# . . .
#
# **Substitute.** Since $\mathrm{E}(c - J) = 0$, the first equation becomes $c\mu - \mathrm{E}(YJ) + c\delta = 0$. So the retained mean is $\mathrm{E}(YJ)/c = \mu + \delta$. $\square$
#
# . . .
#
# A window can slide only so far, so its tilt lies in a **tilt range**, here {{ signed(lowest) }} to {{ signed(highest) }} francs. For a $\delta$ outside that range, the risk has no minimum.
#
# Notes: This is {{ number("tilt-moves-the-mean") }}. Give pairs two minutes to do it themselves, since it is the proof of slide 13 with one more term. As before, J is 1 inside and 0 outside. Stress that the two settings do separate jobs: c says how much the window holds, and δ says where it sits. Students expect the range to be infinite because spending has no upper limit, but even the highest window has a finite mean.
#
# ## The tilted window is the global minimum of the risk
#
# > **Theorem** (the paper's Theorem 2; chapter {{ chapter("mean_tilted") }} has the full proof). For $\delta$ strictly inside the tilt range, the MTI is the only global minimiser of the risk over $a \le b$.
#
# Zero derivatives need not mean a minimum, so we follow the slopes in two moves.
#
# . . .
#
# **First widen,** about a fixed midpoint. As $b$ goes up $a$ goes down, so the risk's slope is
#
# $$
# \partial R/\partial b - \partial R/\partial a = (b - a)(\text{content} - c) .
# $$
#
# This goes from negative to positive, so at each midpoint the best width has content $c$.
#
# . . .
#
# **Then slide** the midpoint right, keeping content $c$. The width must adjust, but that adds nothing, because the slope above is now zero. Both roots go up, so the risk's slope is
#
# $$
# \partial R/\partial a + \partial R/\partial b = 2c\,\{M_c(u) - (\mu + \delta)\} .
# $$
#
# Since $M_c(u)$ rises, the risk falls until $M_c(u) = \mu + \delta$, and then climbs.
#
# Notes: This is {{ number("global-minimum") }}. The two moves are those of slide 16 again. Ask what happens if δ is outside the tilt range: the second slope keeps one sign, so there is no minimum. The picture to have in mind is a valley: go down to the stream first, and then follow it ({{ number("the-valley") }}). For a point with zero derivatives that is no minimum, put both roots on μ with no tilt.

# %% tags=["remove-input"]
curve = tilt_path(households, np.linspace(lowest + 0.02, 20, 300), content=0.8)
fig, ax = plt.subplots(num="recovery", figsize=(10, 2.6))
ax.plot(curve.tilt, curve.width)
for name, w in targets.items():
    ax.plot(w.tilt, w.width, ms=11, ls="", **look(name))
    words = f"{name}\n{signed(w.tilt)}"
    ax.text(w.tilt - 2, w.width + 35, words, color=COLOURS[name], ha="center")
ax.set(xlabel="tilt $\\delta$ (francs)", ylabel="width (francs)")
ax.set_ylim(550, 850)

# %% [markdown]
# ## Each target is recovered by its own tilt
#
# > **Corollary.** To make any window with $0 < u < 1 - c$ minimise the risk, put its own tilt $M_c(u) - \mu$ into the loss. Used in this way, it is called the **recovery tilt**.
#
# ![The three targets lie on one curve. With our long right tail, the shortest has a negative tilt.](recovery)
#
# Which sign would a long *left* tail give? Predict, then try [the explorer in chapter {{ chapter("mean_tilted") }}](../notebooks/mean_tilted.html#explorer-tilt).
#
# Notes: This is {{ number("recovery-tilts") }}, the paper's Corollary 1. It follows at once from the theorem, since such a tilt is strictly inside the range and only one window has it. In the explorer, choose "Normal" and then "left-skewed example". The bottom is at zero for the first, and at a positive tilt for the second. So no single tilt gives the shortest window for every law.
#
# ## Given their tilts, a general optimiser finds all three targets


# %%
def risk(roots, c, tilt):  # averaged over y; (e < 0) is J
    e = (y - roots[0]) * (y - roots[1])
    return np.mean(e * (c - (e < 0)) - c * tilt * (sum(roots) - 2 * y))


y = households.ppf((np.arange(20_000) + 0.5) / 20_000)  # stands in for Y
tilts = mtilib.population.recovery_tilts(households, content=0.8)
for name, tilt in tilts.items():  # Nelder-Mead searches downhill
    a, b = optimize.minimize(risk, [500, 700], (0.8, tilt), "Nelder-Mead").x
    print(f"{name:15} tilt {round(tilt):3}: from {a:.0f} to {b:.0f}")

# %% tags=["remove-input"]
for w in targets.values():
    best = optimize.minimize(risk, [500, 700], (0.8, w.tilt), "Nelder-Mead").x
    assert np.abs(best - [w.lower, w.upper]).max() < 1

# %% [markdown]
# These are the windows of slide 8. But we had to know the population to get their tilts. In practice we must choose a tilt, or estimate one separately (chapter {{ chapter("cornish_fisher") }}).
#
# Notes: The array y holds evenly spaced quantiles, so that its average stands in for the expectation. Nelder-Mead is a search that needs no derivatives. It sees only values of the risk, and never computes a content or a retained mean. Someone will propose minimising over the tilt as well. That fails, because the risk then has no minimum. The tilt is like the level of a quantile: data can say where the median is, but not whether you wanted the median.

# %% tags=["remove-input"]
eight = np.array([1, 2, 3.5, 4, 5.5, 7, 9, 14])
by_hand = fit_mti(eight, content=0.6)
shares = by_hand.allocations
assert (by_hand.lower, by_hand.upper) == (3.5, 9)
assert np.allclose([shares.sum(), shares @ eight], [4.8, 4.8 * 5.75])

# %% [markdown]
# ## In a sample, the best roots balance in the same way
#
# The office really has only a sample $y_1, \dots, y_n$, with mean $\bar y$. Its **fit** is the pair of roots that minimises the summed MTI loss, $R_n(a, b) = \sum_i \ell(a, b; y_i)$.
#
# . . .
#
# We want $nc$ values inside, with mean $\bar y + \delta$. But 60% of 8 values, say, is 4.8 values. So in place of $J$ each value gets an **allocation** $q_i$, which says how much of it is inside. It is 1 between the roots, 0 outside them, and anything from 0 to 1 *on* a root.
#
# . . .
#
# > **Theorem** (quoted; chapter {{ chapter("ecm") }} proves it). Roots minimise $R_n$ if they have allocations that meet the two **balance equations**,
# >
# > $$
# > \sum_i q_i = nc, \qquad \sum_i q_i\, y_i = nc\,(\bar y + \delta) .
# > $$
#
# In words, a share $c$ of the sample is inside, and its mean is $\bar y + \delta$.
#
# Notes: This is {{ number("balance-is-minimum") }}. The equations are the paper's, which shows that a stationary point must meet them. That they give the global minimum is the book's own result. Set them beside slide 16: the allocation has taken the place of J, and sums have taken the place of expectations.

# %% tags=["remove-input"]
fig, ax = plt.subplots(num="bars", figsize=(10, 2.6))
places = np.arange(8)
ax.bar(places, eight, 1, align="edge", color="0.92", ec="0.4")
starts = np.maximum(places, 3 - shares[2])
ax.bar(starts, eight * (shares > 0), shares, align="edge", color=pink, ec="0.4")
for place, value, q in zip(places, eight, shares, strict=True):
    ax.text(place + 0.5, value + 0.5, f"{q:.2g}", ha="center")
ax.annotate(
    "",
    (starts[2], 13.3),
    (starts[2] + 4.8, 13.3),
    arrowprops={"arrowstyle": "<->"},
)
ax.text(starts[2] + 2.4, 14.1, "length $nc$ = 4.8", ha="center")
ax.set_xticks(places + 0.5, [f"{value:g}" for value in eight])
ax.set(xlabel="the sorted values", ylabel="value", xlim=(0, 8), ylim=(0, 16.5))

# %% [markdown]
# ## The exact fit slides a frame along the sorted values
#
# > **Rule.** Draw the sorted values as bars of width 1. Slide a frame of length $nc$ until it covers the area $nc\,(\bar y + \delta)$. Its end bars are the roots. If it never does, there is no fit.
#
# Call the covered part of each bar $q_i$. Then the length is $\sum q_i$ and the area is $\sum q_i y_i$, so both balance equations hold. Here $n = 8$, $c = 0.6$, $\delta = 0$ and $\bar y = 5.75$.
#
# ![Above each bar is its $q_i$. The pink area is $4.8 \times 5.75 = 27.6$, and the roots are 3.5 and 9.](bars)
#
# Notes: This is {{ number("exact-fit-algorithm") }}, which is the book's own. The area never falls as the frame slides right, so a program finds the place by bisection, which halves the possible places at each try. Have the class check the area: 4, 5.5 and 7 give 16.5, and the two cut bars supply the other 11.1. The lowest and highest places give the sample's own tilt range, and outside it there is no fit.

# %% tags=["remove-input"]
fig, ax = plt.subplots(num="bound", figsize=(10, 2.6))
products = np.linspace(-2.2, 2.2, 401)
ax.plot(products, abs(products), lw=2, label="$|e|$")
for now, style in ((1.4, "-"), (0.3, "--")):
    parabola = products**2 / (2 * now) + now / 2
    label = f"parabola for $\\tilde e$ = {now}"
    ax.plot(products, parabola, color=pink, ls=style, lw=2, label=label)
    ax.scatter(now, now, 70, pink, zorder=3)
ax.set(xlabel="the product $e$", ylim=(-0.1, 2.3))
fig.legend(loc="outside right center")

# %% [markdown]
# ## The paper's algorithm replaces each corner by a parabola
#
# Sorting will not work once the roots move with income, so we need calculus. But the check function, which we can write as $\frac12 |e| + (c - \frac12)\,e$, has a corner in $|e|$.
#
# . . .
#
# So we guess the roots, and write $\tilde e$ for a value's product at that guess. Multiplying out $(|e| - |\tilde e|)^2 \ge 0$ gives a smooth upper bound, $|e| \le (e^2 + \tilde e^2)/(2|\tilde e|)$ if $\tilde e \ne 0$.
#
# ![The bound is a parabola. It never goes below $|e|$, and touches it at $\tilde e$ (dot) and at $-\tilde e$.](bound)
#
# Notes: Have the class check the split of the check function for each sign of e. Then have them multiply out the square, to see that the parabola is never below |e|. Point out that a product nearer to zero gets a steeper parabola. We learn ECM on constant roots, because there we have the exact fit to check it by.
#
# ## The E step gives each value a weight
#
# We draw the parabolas (the E step), minimise (the CM step), and repeat. The method is **ECM**, from the traditional names *expectation* and *conditional maximisation*.
#
# > **E step.** At the present roots, give each value a fixed **weight**, $w_i = 1/(2|\tilde e_i|)$.
#
# The parabola for $e_i = (y_i - a)(y_i - b)$ is then $w_i e_i^2$ plus a constant. Putting it in place of $|e_i|$ turns $R_n$ into a smooth stand-in, the **surrogate**
#
# $$
# S(a, b) = \sum_i \Bigl\{ \tfrac12 w_i\, e_i^2 + (c - \tfrac12)\, e_i - c\,\delta\,(a + b) \Bigr\} + \text{a constant} .
# $$
#
# . . .
#
# Like the parabolas, $S$ is never below $R_n$, and touches it at the present roots. So **a move that lowers $S$ also lowers $R_n$**:
#
# $$
# R_n(\text{new}) \le S(\text{new}) < S(\text{present}) = R_n(\text{present}) .
# $$
#
# Notes: The name "expectation" comes from another derivation, in chapter {{ chapter("ecm") }}, where each weight is the expected value of a hidden variable. A value near a root has a small product, and hence a large weight. Students often let the weights vary when they differentiate, so stress that they are frozen. Like Assignment 3, we set the chapter's learning rate to 1 and leave out its penalty.
#
# ## The CM step updates one root at a time
#
# With $b$ held fixed, $S$ is a quadratic in $a$, so we can minimise it exactly. Write $A_i = y_i - b$. Then $e_i = A_i\,(y_i - a)$, whose derivative in $a$ is $-A_i$, and by the chain rule
#
# $$
# \frac{\partial S}{\partial a} = -\sum_i \Bigl\{ w_i A_i^2\,(y_i - a) + (c - \tfrac12)\,A_i + c\,\delta \Bigr\} .
# $$
#
# . . .
#
# > **CM step.** Set this derivative to zero, and solve for the new root:
# >
# > $$
# > a = \frac{\sum_i \{ w_i A_i^2\, y_i + (c - \frac12)\,A_i + c\,\delta \}}{\sum_i w_i A_i^2} .
# > $$
# >
# > Then update $b$ likewise, with $A_i = y_i - a$, the *new* $a$ and the *same* weights.
#
# The new root is a weighted mean of the data, shifted for the content and for the tilt.
#
# Notes: "Conditional" means with the other root fixed, and minimising S is maximising exp(−S), which explains the M. We cannot do both roots at once, because the squared product contains a²b². One formula serves for both, since the loss treats its roots alike. The two common bugs are to use the old a for b, and to compute fresh weights in between.
#
# ## An ECM step is an E step followed by a CM step
#
# Take the values 0, 2, 5 and the roots 1 and 4, with $c = \frac12$ and $\delta = 0$. The products $4, -2, 4$ give the weights $\frac18, \frac14, \frac18$. The $A_i$ are $-4, -2, 1$, so the $w_i A_i^2$ are $2, 1, \frac18$.


# %%
def ecm_step(y, a, b, c, tilt):
    w = 1 / (2 * np.maximum(abs((y - a) * (y - b)), 1e-8))  # never divide by 0
    A = y - b
    a = np.sum(w * A**2 * y + (c - 0.5) * A + c * tilt) / np.sum(w * A**2)
    A = y - a  # the new a, and the same weights
    b = np.sum(w * A**2 * y + (c - 0.5) * A + c * tilt) / np.sum(w * A**2)
    return np.array([a, b])


# %%
print(ecm_step(np.array([0, 2, 5]), a=1, b=4, c=0.5, tilt=0).round(2))

# %% tags=["remove-input"]
three = np.array([0, 2, 5])
stepped = ecm_step(three, 1, 4, 0.5, 0)
before, after = (sample_loss(three, *r, content=0.5) for r in ((1, 4), stepped))
assert np.isclose(stepped[0], 0.84) and after < before

# %% [markdown]
# By hand, $a = (0 + 2 + \frac58)/(2 + 1 + \frac18) = 0.84$, and $R_n$ falls from {{ "%.2f"|format(before) }} to {{ "%.2f"|format(after) }}.
#
# Notes: With c = 1/2 and no tilt both shifts are zero, so the new root is a plain weighted mean. Let the class compute it before you run the cell. Match the line for w to the E step, and the next four lines to the CM step. The book works the same example with a learning rate of 2, which doubles the weights and gives the same roots. In the assignment each value also has a count.

# %% tags=["remove-input"]
fit = fit_mti(food, content=0.8, tilt=0)
walk = [np.array([500.0, 700.0])]
for _ in range(300):
    walk.append(ecm_step(food, *walk[-1], 0.8, 0))
distance = np.abs(np.array(walk) - [fit.lower, fit.upper]).max(axis=1)
assert distance[-1] < 0.5
arrived = int(np.argmax(distance < 0.5))
fig, ax = plt.subplots(num="walk", figsize=(10, 2.6))
for root, name in zip(np.transpose(walk), "ab", strict=True):
    ax.plot(root[: arrived + 15], "-o", color=pink, ms=3)
    ax.text(-0.6, root[0], f"${name}$", ha="right", va="center")
for end in (fit.lower, fit.upper):
    ax.axhline(end, color="black", ls="--", lw=1)
ax.set(xlabel="ECM steps taken", ylabel="root (francs)")

# %% [markdown]
# ## Repeating the step leads the office to the exact fit
#
# ![The office's {{ n }} budgets, with $c = 0.8$ and $\delta = 0$. The roots approach the exact fit (dashed).](walk)
#
# The exact fit is {{ whole(fit.lower) }} to {{ whole(fit.upper) }} francs. ECM is within half a franc of it after {{ arrived }} steps.
#
# . . .
#
# To avoid dividing by zero, our code puts a **floor** of $10^{-8}$ under $|\tilde e_i|$. A step can then go uphill, so the full algorithm **backtracks**: it halves the move until the loss falls.
#
# We have not proved that ECM always arrives, and it can be slow.
#
# Notes: The picture is our ecm_step, repeated from a deliberately poor start. The full loop is {{ number("ecm-algorithm") }}. A value next to a root has a huge weight and holds the root back, so a small step is no evidence of arrival. A product below the floor gets a parabola that does not touch |e| at the present roots, which is why the proof of descent fails there. For constant roots, use the exact fit, which is the default of fit_mti. ECM earns its place when there is a predictor.
#
# ## Question: what can the office promise about its fit?
#
# The office fits the MTI loss to its {{ n }} budgets, with $c = 0.8$ and no tilt. It finds the exact minimum, so both balance equations hold.
#
# In what share of samples does such a fit hold at least 80% of the **population**?
#
# - **A.** In all of them, since we proved that the content is $c$.
# - **B.** In about 95% of them.
# - **C.** In about half of them.
#
# Notes: Take a vote, let neighbours argue for a minute, and vote again. The answer is C. Ask those who chose A whether the proof was about a population or a sample, and ask those who chose B where we gave the loss a confidence. It is the first question of lecture 1 again, after an hour of theorems that say "content c".
#
# ## Answer: about half, because a fit is only an estimate

# %%
rng = np.random.default_rng(2026)
samples = households.rvs((2000, len(food)), random_state=rng)
fits = [mtilib.fit_mti(each, content=0.8, tilt=0) for each in samples]
lower, upper = np.array([(f.lower, f.upper) for f in fits]).T
contents = households.cdf(upper) - households.cdf(lower)
print(f"average content {contents.mean():.1%}")
print(f"at least 80% in {np.mean(contents >= 0.8):.1%} of samples")

# %% tags=["remove-input"]
assert 0.4 < np.mean(contents >= 0.8) < 0.6
assert abs(contents.mean() - 0.8) < 0.01
tcsp = mtilib.tolerance_interval(food, content=0.8, confidence=0.95)
fit_average, tcsp_average = (
    food[(each.lower <= food) & (food <= each.upper)].mean()
    for each in (fit, tcsp)
)
assert tcsp_average < fit_average and abs(fit_average / food.mean() - 1) < 0.01

# %% [markdown]
# The answer is **C**. The library's `fit_mti` found the exact fit of each simulated sample. The content is close to 80% on average, but it falls short about half of the time.
#
# . . .
#
# Our propositions were about the *population's* risk. A fit balances in its own *sample*, and keeps no margin for sampling error. **A fit is not a tolerance interval.**
#
# Notes: Compare TCSP, which keeps more than a share c of the sample precisely to have a margin. A better optimiser would not help, since these fits are exact. Chapter {{ chapter("ecm") }} does prove a cautious bound: with 95% confidence the office's fit holds at least {{ percent(fit.content_bounds(0.95)[0]) }}, which is well short of 80%.
#
# ## Back to the office: keep three questions apart
#
# | | To keep the average | To be short and safe |
# |---|---|---|
# | **Target:** which window? | The MTI with $\delta = 0$ | The shortest window |
# | **Computation:** how is it found? | The exact fit, or ECM | TCSP |
# | **Guarantee:** what is proved? | No promise of 80% | 80% at 95% confidence |
# | The office's interval, in francs | {{ whole(fit.lower) }} to {{ whole(fit.upper) }} | {{ tcsp.lower|round(0, "floor")|int }} to {{ tcsp.upper|round(0, "ceil")|int }} |
# | Average inside (all budgets: {{ whole(food.mean()) }}) | {{ whole(fit_average) }} | {{ whole(tcsp_average) }} |
#
# . . .
#
# The last two rows use the office's real budgets. Its short interval does distort the average. A tilt of zero almost removes that bias, at the price of a wider interval, and the tilts in between are compromises.
#
# . . .
#
# Choosing a target and computing it well give no guarantee. That needs an argument of its own, such as the count of lecture 2.
#
# Notes: This answers the opening question. The last row counts a budget on a root as wholly inside, so the fit's average need not match exactly. In the lognormal model, the shortest window's bias was {{ signed(shortest.tilt) }} francs. TCSP keeps {{ tcsp.retained }} of the {{ n }} budgets, which is its margin, and its ends are rounded outwards. Ask which row changes if we replace the exact fit by ECM, and which if we change the tilt.
#
# ## Summary, and what to do next
#
# - The windows of content $c$ differ in width and in **tilt**, the retained mean less $\mu$.
# - The product loss aims at content $c$ and the mean $\mu$. One more term aims it at the mean $\mu + \delta$, and so at a **mean-tilted interval**.
# - Sorting fits a sample exactly. **ECM** goes downhill by weights and weighted means.
# - A fit estimates its target, and does not promise the content $c$.
#
# The check function and ECM are classical, and the product loss is from Pouplin and others. The results on the mean and the tilt are the paper's. The exact fit is the book's.
#
# **Reading:** {{ reading(3) }}. **Homework:** {{ homework(3) }}.
#
# **Assignment 3** builds the loss, the exact fit and ECM, for values that come with counts.
#
# Notes: Ask the class to close their notes and name the two moves of the proof, and what each gives. Subtracting gives the content, and substituting gives the mean. In the assignment the work is to see where the counts enter each formula, so they should derive the CM step again and not copy it. The next lecture asks what the evidence for these methods is, and where it stops.
