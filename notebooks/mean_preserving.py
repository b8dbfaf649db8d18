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
# # The mean-preserving interval
#
# The survey office now knows how to find a range of food budgets that holds most households and
# leaves their average unchanged. But a budget that is ordinary for a rich household would be
# suspicious for a poor one, so the office would like a range that moves with income. A mean can be
# made to move with income by minimising squared error over straight lines. **Is there a loss that
# does for an interval what squared error does for the mean, and which interval does it find?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** a loss function for intervals; why its minimiser holds a share $c$ of the
# population and keeps the population's mean; and how much of this survives when the ends of the
# interval depend on a predictor.
#
# **It assumes** [quantile windows](functionals.ipynb), and partial derivatives.
#
# *In the paper: Section 3, with [its Proposition 1 and Theorem 1](../book/paper.md), and Section S3
# of its supplement.*
# ```
#
# We begin with the imports. As in the last chapter the content is 80%, because the paper's
# illustrations use it, and the windows differ more visibly when more is left out.

# %% tags=["parameters"]
import numpy as np
from scipy import integrate, optimize, stats

from mtilib import datasets, population_window

content = 0.8  # share to be held; from 0.3 to 0.95

# %% tags=["hide-input"]
from itertools import permutations

import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import (
    check,
    figure,
    guard,
    integral,
    minimise_risk,
    say,
    setup,
    share,
    table,
)
from mtilib.plots import COLOURS
from mtilib.population import (
    expected_loss,
    expected_scores,
    illustration_law,
    pointwise_loss,
    study_laws,
    tilt_path,
)

setup({"content": (0.3, 0.95)}, content=content)
colour = COLOURS["mean-preserving"]
laws = {
    name: study_laws()[name]
    for name in ("normal", "t3", "exponential", "two-piece-normal", "lognormal")
}

# %% [markdown]
# ## Why look for a loss?
#
# Why can we not simply repeat the last chapter's calculation at each income? That calculation started
# from the quantile function, and to estimate a quantile function we need a sample to sort. Hardly any
# two households have the same income, so at any one income there is no such sample.
#
# The mean runs into the same difficulty, and there the way out is familiar. The mean is the number
# that makes the average squared error smallest. To let it depend on income, we keep the squared error
# and minimise its average over straight lines instead of over numbers, so that every household helps
# to place the line. In general, a {term}`loss <Loss>` is a penalty that we pay for each observation,
# chosen so that the feature we want makes the average penalty smallest. We will build a loss for an
# interval in stages, beginning with a loss for just one of its ends.
#
# ## First, a loss for one quantile
#
# Which loss is minimised by a quantile? Squared error treats an error in either direction alike, and
# so it settles in the middle of the data. To settle nearer the top, we must charge more for falling
# short of a value than for overshooting it. The {term}`check function <Check function>` of
# {cite:t}`koenker1978` does this. It is named for its shape, a tick with unequal arms (the first
# panel of {numref}`the-loss`). We choose a level $c$ between 0 and 1, and for an error $e$ it charges
#
# $$
# \begin{aligned}
# \rho_c(e) &= e\,\{c - \mathbf{1}(e < 0)\} \\
# &= \begin{cases} c\,e & e \ge 0, \\ (1 - c)\,|e| & e < 0. \end{cases}
# \end{aligned}
# $$ (check-function)
#
# Here $\mathbf{1}(\cdot)$ is the *indicator*, which is 1 if its condition holds and 0 if it does not.
#
# To see it work, take the five values 1, 2, 3, 4, 10 and $c = 0.7$. We choose a number $t$, and pay
# $\rho_c(z - t)$ for each value $z$. When we raise $t$, we save at the rate 0.7 for each value above
# it, and pay more at the rate 0.3 for each value below it. While $t$ is between 3 and 4, the saving is
# $2 \times 0.7 = 1.4$ and the cost is $3 \times 0.3 = 0.9$, so it pays to go on. Once $t$ has passed 4,
# the saving is only $0.7$ and the cost is $4 \times 0.3 = 1.2$, so we have gone too far. The best $t$
# is therefore 4, which is where the share of values below $t$ jumps past 0.7. Notice that we only
# counted the values on each side, so that the answer would be the same if the 10 were 1,000. The same
# reasoning works for any law.
#
# ```{prf:lemma} The check function finds a quantile
# :label: check-finds-quantile
#
# Let $Z$ have a finite mean and the distribution function $G$. Then $t$ minimises
# $\mathrm{E}\,\rho_c(Z - t)$ if and only if
#
# $$
# \Pr(Z < t) \le c \le \Pr(Z \le t) .
# $$ (quantile-condition)
#
# If $G$ is continuous, this says that $G(t) = c$.
# ```
#
# **Proof.** We want to find where the slope of the average loss changes sign. The corner in $\rho_c$
# makes it awkward to differentiate, so we first rewrite the loss as an integral, whose slope we can
# read off. By trying the two cases in {eq}`check-function`, you can confirm that
#
# $$
# \rho_c(z - t) = c\,(z - t) + \max(t - z, 0) .
# $$
#
# The last term is the length of the stretch from $z$ up to $t$, or zero if $z$ is beyond $t$. That
# length is $\int_{-\infty}^t \mathbf{1}(z \le s)\, ds$, because the indicator is 1 along the stretch
# and 0 elsewhere. Now replace $z$ by $Z$ and average. An integral of terms that are never negative
# may be averaged term by term, like a sum, and the average of the indicator is
# $\Pr(Z \le s) = G(s)$, so
#
# $$
# \begin{aligned}
# \mathrm{E}\,\rho_c(Z - t) = {}& c\,(\mathrm{E} Z - t) \\
# &+ \int_{-\infty}^t G(s)\, ds .
# \end{aligned}
# $$
#
# The slope in $t$ is $G(t) - c$, which never decreases as $t$ grows. So the average loss is smallest
# where the slope passes from negative to positive. To allow for a jump in $G$, we look at each side of
# $t$ separately. The slope is $\Pr(Z < t) - c$ just to the left, and $\Pr(Z \le t) - c$ just to the
# right. So $t$ is a minimum exactly when the first is at most zero and the second is at least zero,
# which is {eq}`quantile-condition`. $\square$
#
# ## Two quantiles give the equal-tailed interval
#
# An interval has two ends, so why not use the lemma twice? Let $p = (1 - c)/2$ be half of the share
# that we leave out. We can fit the lower end $a$ as the $p$ quantile and the upper end $b$ as the
# $1 - p$ quantile, by charging an observation $y$ the total loss
#
# $$
# \rho_p(y - a) + \rho_{1-p}(y - b) .
# $$ (two-check-losses)
#
# Each term involves only one end, so we can minimise the two separately. By
# {prf:ref}`check-finds-quantile`, the average is smallest at $a = Q(p)$ and $b = Q(1 - p)$, where $Q$
# is the quantile function. For $c = 0.8$ these are the 10% and 90% quantiles. We have found the
# equal-tailed window, and if that is your target, then this is the right way to fit it.
#
# The drawback is that we had to say in advance how much each tail leaves out. For the mean-preserving
# window or the shortest one, that split depends on the law, which in practice we do not know. So we
# need a loss that is told only the content, and finds the split for itself.
#
# ## A loss for two ends
#
# How can one loss look after both ends at once? The check function controls how often its argument is
# negative. In the lemma the argument was $z - t$, which is negative when $z$ is below $t$, and so we
# controlled the share below $t$. To control the share *inside an interval*, we need an argument that
# is negative exactly when $y$ is inside. {cite:t}`pouplin2024`, in a method that they call *Relaxed
# Quantile Regression* (RQR), saw that the product
#
# $$
# e = (y - a)(y - b)
# $$
#
# has this property. Between $a$ and $b$ its two factors have opposite signs, and outside they have the
# same sign. As a function of $y$ it is a parabola that crosses zero at $a$ and $b$, which is why we
# call the two ends the {term}`roots <Roots>`. The *product loss* is the check function of this product:
#
# $$
# \begin{aligned}
# &\ell(a, b; y) = \rho_c\{(y - a)(y - b)\} \\
# &= \begin{cases} (1 - c)(y - a)(b - y) & \text{inside,} \\ c\,(y - a)(y - b) & \text{outside.} \end{cases}
# \end{aligned}
# $$ (product-loss)
#
# For example, take $a = -1$, $b = 1$ and $c = 0.8$. The value 0 is inside, where the product is $-1$ and so
# it costs $0.2 \times 1 = 0.2$. The value 2 is outside, with product 3, and it costs
# $0.8 \times 3 = 2.4$. A value that falls on a root costs nothing. The second panel of
# {numref}`the-loss` draws the loss for the values in and near this interval.
#
# Because the check function acts once, on the product, $c$ is no longer the quantile level of either
# end. It will turn out to be the content. Notice too that the product is unchanged if $a$ and $b$
# change places. The loss does not know which root is the lower one, and we write $a < b$ only so that
# we can read the answer as an interval. Here is the loss in code, tried on the values 0, 1 and 2.


# %%
def loss(a, b, y, c):
    e = (y - a) * (y - b)
    return e * (c - (e < 0))


print(loss(-1, 1, np.array([0, 1, 2]), c=0.8).round(3))

# %% tags=["hide-input"]
y = np.linspace(-1.6, 1.6, 801)
fig, (tick, ax) = plt.subplots(1, 2, figsize=(7.5, 2.9), width_ratios=[2, 3])
tick.plot([-1, 0, 1], [1 - content, 0, content], color="black", ls="-", lw=2)
tick.text(-0.55, 1.05 - content, f"|e| × {1 - content:.3g}", ha="center")
tick.text(0.55, content + 0.05, f"e × {content:g}", ha="center")
tick.set(title="the check function", xlabel="e", xticks=[-1, 0, 1], ylim=(0, 1.15))
ax.axvspan(-1, 1, color=colour, alpha=0.2, lw=0)
ax.axhline(0, color="0.7", lw=0.6, ls="-")
ax.plot(y, y**2 - 1, color="0.6", ls="--", label="the product e")
ax.plot(y, loss(-1, 1, y, content), color="black", ls="-", lw=2, label="the loss")
ax.text(0, 1.1 - content, f"inside: |e| × {1 - content:.3g}", ha="center")
ax.text(1.38, -0.12, f"outside:\ne × {content:g}", ha="center", va="top")
ax.set_xticks([-1, 0, 1], ["a = −1", "0", "b = 1"])
ax.set(title="applied to the product", xlabel="y", xlim=(-1.8, 1.8), ylim=(-1.1, 2))
ax.legend(loc="upper center")
figure(
    fig,
    f"The check function has two straight arms. Applied to the product, it turns the negative part of the parabola upwards, and scales the two parts differently. Call a value inside the interval (shaded) a hit, and one outside a miss. For products of the same size, a miss costs {content / (1 - content):.3g} times what a hit does.",
    name="the-loss",
)
five, tried = np.array([[1], [2], [3], [4], [10]]), np.arange(0, 11, 0.25)
paid = ((five - tried) * (0.7 - (five < tried))).sum(axis=0)
guard(tried[paid.argmin()] == 4, "the best t for the five values is 4")
guard(
    np.isclose(expected_scores(stats.uniform(), 0.05, 0.85, content=0.8), -0.04),
    "both derivatives are -0.04 in the uniform example",
)
by_cases = np.where(
    abs(y) < 1, (1 - content) * (y + 1) * (1 - y), content * (y + 1) * (y - 1)
)
check(
    "the forms of the loss agree with each other and with the library",
    {
        "gap": pointwise_loss(y, -1, 1, content=content)
        - np.array([by_cases, loss(-1, 1, y, content)])
    },
    1e-14,
    "rounding",
    paper="Equations 3.1 and 3.2",
)

# %% [markdown]
# A miss becomes cheaper when the nearer root moves out towards it, whereas a hit becomes cheaper when
# the roots move in. So misses push the roots apart and hits pull them together, and a larger $c$ gives
# the misses more say. Where do the two forces balance?
#
# We would like to use our lemma, but it has one unknown and we have two. We can separate the size of
# the interval from its position by writing the roots as $a = m - h$ and $b = m + h$, with midpoint $m$
# and half-width $h$. The product is then a difference of two squares,
#
# $$
# e = (y - m)^2 - h^2 .
# $$ (midpoint-form)
#
# Let $Y$ be a random draw from the population, and fix the midpoint for a moment. Choosing $h$ is now
# exactly the problem of {prf:ref}`check-finds-quantile`, with $Z = (Y - m)^2$ and $t = h^2$. For a
# continuous law, the best $h$ therefore makes $\Pr\{(Y - m)^2 \le h^2\} = c$, which says that $Y$ falls
# in the interval with probability $c$. So wherever we put the midpoint, the loss gets the content
# right. It remains to find out where the loss puts the midpoint.
#
# ## What it aims at
#
# Of all the intervals with content $c$, which one does the loss prefer? The average loss over the
# population is called the {term}`risk <Risk>`,
#
# $$
# R(a, b) = \mathrm{E}\,\ell(a, b; Y) .
# $$
#
# We look for its minimum in the usual way, among the **stationary points**, where both partial
# derivatives are zero. That gives two equations. We expect one of them to fix the content, and the
# other should then tell us the position. As before, $\mu$ is the mean of $Y$.
#
# ```{prf:proposition} Content and mean
# :label: content-and-mean
#
# *The paper's Proposition 1.* Let $Y$ have a finite variance, and no {term}`atom <Atom>` at $a$ or
# $b$, which means that neither of these single values has positive probability. If the risk is
# stationary at $a < b$, then
#
# $$
# \begin{gathered}
# \Pr(a < Y < b) = c, \\
# \mathrm{E}(Y \mid a < Y < b) = \mu .
# \end{gathered}
# $$ (content-and-mean-equations)
# ```
#
# **Proof.** The plan is to differentiate the loss of one observation, and average the result to get
# the two derivatives of the risk. Their difference will give the content, and either of them will then
# give the mean. Throughout, let $J$ be 1 when $a < Y < b$ and 0 otherwise, so that $\mathrm{E} J$ is
# the content of the interval.
#
# *Step 1: differentiate one loss.* The product is negative exactly when $J = 1$, so the two cases of
# the loss fit into one formula,
#
# $$
# \ell = (Y - a)(Y - b)(c - J) .
# $$
#
# Although $J$ depends on the roots, a small enough move of $a$ leaves it unchanged, unless $Y$ lies
# exactly on a root. So we may treat $J$ as a constant, and the derivative in $a$ is $-(Y - b)(c - J)$.
#
# *Step 2: average.* We want the derivative of the average to be the average of this derivative. Two
# things could go wrong. The first is that $Y$ lies on a root, but that has probability zero because
# there is no atom there. The second is that rare, extreme values of $Y$ make the loss change so fast
# that they spoil the average. To rule this out, notice that moving $a$ by a distance $\varepsilon$
# changes the product by $|Y - b|\,\varepsilon$. Both arms of $\rho_c$ have slopes below 1 in size, so
# the loss changes by no more than that. Its rate of change is thus at most $|Y - b|$, which has a
# finite mean, and the dominated convergence theorem says that such a bound is all we need. The same
# argument applies to $b$, and so
#
# $$
# \begin{aligned}
# \frac{\partial R}{\partial a} &= -\mathrm{E}\{(Y - b)(c - J)\}, \\
# \frac{\partial R}{\partial b} &= -\mathrm{E}\{(Y - a)(c - J)\} .
# \end{aligned}
# $$ (scores)
#
# (The paper calls these derivatives *scores*.)
#
# *Step 3: subtract, to get the content.* At a stationary point both derivatives are zero. They contain
# the same awkward term, $\mathrm{E}\{Y(c - J)\}$, which we can remove by subtracting one from the
# other. What is left is
#
# $$
# (b - a)\,\mathrm{E}(c - J) = 0 .
# $$
#
# Since $b > a$, the second factor must be zero, which means that the content $\mathrm{E} J$ is $c$.
#
# *Step 4: substitute, to get the mean.* Set the first derivative in {eq}`scores` to zero, and multiply
# out the brackets, which gives
#
# $$
# c\mu - \mathrm{E}(YJ) - b\,\mathrm{E}(c - J) = 0 .
# $$
#
# We have just shown that its last term is zero, so $\mathrm{E}(YJ) = c\mu$. Now $YJ$ equals $Y$ inside
# the interval and 0 outside. To get the mean of the values inside, we divide its average by the share
# that is inside, which gives $\mathrm{E}(YJ)/\mathrm{E} J = c\mu/c = \mu$. $\square$
#
# The same algebra shows what happens to an interval that has the right content but is in the wrong
# place. Since $\mathrm{E}(c - J) = 0$, both derivatives reduce to $\mathrm{E}(YJ) - c\mu$, which is
# $c$ times the difference between the mean inside and $\mu$. For
# example, let $Y$ be uniform on $[0, 1]$, with $c = 0.8$, and try the interval from 0.05 to 0.85. The
# mean inside is 0.45, so both derivatives are $0.8 \times (0.45 - 0.5) = -0.04$. As they are negative,
# we can lower the risk by sliding the interval to the right, until it runs from 0.1 to 0.9 and the mean
# inside is 0.5.
#
# The equation for the content is due to {cite:t}`pouplin2024`, and the equation for the mean is the
# paper's addition. Could several intervals satisfy both? To answer that, recall from the last chapter
# that the window $I_c(u)$ runs from $Q(u)$ to $Q(u + c)$, so that it leaves out a share $u$ below, and
# that its retained mean $M_c(u)$ is the mean of the values inside it.
#
# ```{prf:theorem} One stationary window
# :label: one-stationary-window
#
# *The paper's Theorem 1.* Let $Y$ have a finite variance, and let its support be an interval, on which
# its distribution function $F$ is continuous and strictly increasing. Then exactly one window $I_c(u)$
# has $M_c(u) = \mu$, and it is the only stationary interval with $a < b$. For a symmetric law it is
# the equal-tailed window.
# ```
#
# **Proof.** We show first that there is only one candidate, and then that this candidate really is
# stationary. A continuous $F$ has no atoms, so we may use {prf:ref}`content-and-mean`. It says that a
# stationary interval has content $c$, so it holds the
# same part of the population as the window with $u = F(a)$. By the same proposition, that window has
# retained mean $\mu$. But {prf:ref}`retained-mean-rises` says that the retained mean rises strictly as
# the window slides to the right, starting below $\mu$ and ending above it. So exactly one $u$ will do,
# and it lies strictly between 0 and $1 - c$. Since some probability is left out on each side, both
# roots are inside the support, and they must be $Q(u)$ and $Q(u + c)$.
#
# Conversely, this window has $\mathrm{E} J = c$ and $\mathrm{E}(YJ) = c\mu$, and putting these into
# {eq}`scores` makes both derivatives zero. Finally, if the law is symmetric, then the central window
# has mean $\mu$, and so it must be the one that we have found. $\square$
#
# So the loss leads to the {term}`mean-preserving interval <Mean-preserving interval (MPI)>`, or MPI,
# which is the very range that the office wanted. So far we know only that it is a stationary point.
# [The next chapter](mean_tilted.ipynb) shows that it is the global minimum too, when the density is
# positive and continuous inside the support.
#
# ## Finding it with a general optimiser
#
# Can an optimiser that knows nothing about windows or means arrive at the MPI, just by making the risk
# small? We use Nelder and Mead's
# search, which keeps a triangle of trial points $(a, b)$ and repeatedly replaces the worst corner by a
# better one. It is convenient here because it needs only the values of $R$, and no derivatives.
#
# ```{prf:algorithm} The interval that minimises the risk
# :label: risk-algorithm
#
# **Given** a density $f$ with a finite variance, and a content $c$. Choose units in which $Y$ is
# neither huge nor tiny, since numerical routines work to fixed tolerances.
#
# 1. Compute $R(a, b) = \int \ell(a, b; y) f(y)\, dy$ numerically. The loss has corners at the roots,
#    and numerical integration works best on smooth functions, so integrate separately below, between
#    and above the roots. Cut each piece off at the ends of the support.
# 2. Minimise $R$ by Nelder and Mead's search, from a start with $a < b$, such as the quartiles.
# 3. Sort the two roots, since the loss is the same in either order.
# ```
#
# We try it on the lognormal model of the households' food budgets, measured in hundreds of francs.


# %%
def risk(roots, law, c):
    a, b = np.sort(roots)
    cuts = np.clip([-np.inf, a, b, np.inf], *law.support())
    return sum(
        integrate.quad(lambda y: loss(a, b, y, c) * law.pdf(y), start, stop)[0]
        for start, stop in zip(cuts[:-1], cuts[1:], strict=True)
    )


def best_interval(law, c):
    found = optimize.minimize(risk, law.ppf([0.25, 0.75]), (law, c), "Nelder-Mead")
    return np.sort(found.x)


food = datasets.engel()["food"].to_numpy() / 100  # in hundreds of francs
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
a, b = best_interval(households, content)
held = households.cdf(b) - households.cdf(a)
inside = households.expect(lb=a, ub=b) / held
window = population_window(households, content, "mean-preserving")
print(
    f"optimiser: {a:.3f} to {b:.3f}; library: "
    f"{window.lower:.3f} to {window.upper:.3f}"
)
print(
    f"content {held:.3f}, mean inside {inside:.3f}, "
    f"mean of all {households.mean():.3f}"
)

# %% tags=["hide-input"]
say(f"""
The optimiser's range runs from {100 * a:.0f} to {100 * b:.0f} francs, and agrees with the window that the library finds from the quantile function.
It holds {share(held, 0)} of the households, and if the office accepts only those, their average budget is still {100 * households.mean():.0f} francs.
We imposed neither of these conditions on the search, which did nothing but minimise the risk.
""")
check(
    "our optimiser finds the library's window",
    {"gap": [a - window.lower, b - window.upper]},
    1e-3,
    "in hundreds of francs: ten times the step at which the search stops",
)
optima = {name: minimise_risk(law, content) for name, law in laws.items()}
mpi = {
    name: population_window(law, content, "mean-preserving")
    for name, law in laws.items()
}


def at_optimum(law, a, b):
    direct = integral(law, lambda y: loss(a, b, y, content), -np.inf, a, b, np.inf)
    return {
        "content": law.cdf(b) - law.cdf(a) - content,
        "retained mean": integral(law, lambda y: y, a, b) / content - law.mean(),
        "risk, by quadrature": expected_loss(law, a, b, content=content) - direct,
    }


why = "a search on function values finds a minimum to about half their digits"
check(
    "for five more laws, the minimiser has content c and the population's mean",
    {name: at_optimum(laws[name], *ends[0]) for name, ends in optima.items()},
    1e-5,
    why,
    paper="Proposition 1",
)
check(
    "three starts all reach the quantile window",
    {name: optima[name] - [w.lower, w.upper] for name, w in mpi.items()},
    1e-5,
    why,
    paper="Theorem 1",
)

# %% [markdown]
# ## When the law depends on a predictor
#
# We can now return to the range that moves with income. Does the loss still get the content and the
# mean right when the roots depend on a predictor $X$? The households with one income $x$ form a
# population of their own, whose law is called the *conditional* law given $X = x$. Write $F_x$, $Q_x$
# and $\mu_x$ for its distribution function, quantile function and mean. Everything that we have proved
# applies to this smaller population.
#
# ```{prf:theorem} Content and mean, given the predictor
# :label: content-and-mean-given-x
#
# *The paper's Proposition 1 and Theorem 1, in its own setting.* Fix $x$, and let
# $\mathrm{E}(Y^2 \mid X = x)$ be finite. Let the roots $a < b$ be free to take any values at this
# $x$, and let $F_x$ have no atom at either. If $\mathrm{E}\{\ell(a, b; Y) \mid X = x\}$ is
# stationary there, then
#
# $$
# \begin{gathered}
# \Pr(a < Y < b \mid X = x) = c, \\
# \mathrm{E}(Y \mid a < Y < b,\ X = x) \\
# = \mu_x .
# \end{gathered}
# $$ (conditional-content-and-mean)
#
# If also $F_x$ is continuous and strictly increasing on an interval of support, then exactly one
# share $u(x)$ solves $\frac1c \int_u^{u+c} Q_x(v)\, dv = \mu_x$, and the roots are
#
# $$
# \begin{aligned}
# a(x) &= Q_x\{u(x)\}, \\
# b(x) &= Q_x\{u(x) + c\} .
# \end{aligned}
# $$
#
# If $F_x$ is symmetric about $\mu_x$, then $u(x) = (1 - c)/2$.
# ```
#
# **Proof.** Apply {prf:ref}`content-and-mean` and {prf:ref}`one-stationary-window` to the law $F_x$.
# $\square$
#
# Notice that the share $u(x)$ may change with $x$. The interval can therefore leave out more below at
# one income and more above at another, which two quantiles at fixed levels cannot do.
#
# The theorem takes one income at a time, whereas a fit uses all the households together. Why should
# the two agree? The overall risk is the average over $X$ of the risks at each income. If $a(x)$ and
# $b(x)$ may be any functions at all, then our choice at one income puts no limit on our choice at
# another. The way to make the average smallest is then to make each of its terms smallest.
#
# ### Restricted roots
#
# In practice we cannot fit arbitrary functions, so we restrict the roots to a simple shape. A move that
# helps at one income then changes the interval at other incomes too, and the fit has to compromise.
# What is left of the theorem?
#
# Take two straight lines, $a(x) = a_0 + a_1 x$ and $b(x) = b_0 + b_1 x$, and suppose that they do not
# cross where $X$ falls. We used to have two equations at every income, but now we have only four in
# all, one for each coefficient. To find them we use the chain rule, with $J$ now equal to 1 when
# $a(X) < Y < b(X)$. Raising the intercept $a_0$ raises
# the lower root equally at every income, so the derivative in $a_0$ is the first line of {eq}`scores`,
# averaged over $X$ as well as $Y$. Raising the slope $a_1$ moves the root $X$ times as fast, so its
# derivative has an extra factor $X$. We can write both cases at once with a factor $X^j$, where $j = 0$
# for an intercept and $j = 1$ for a slope. At a stationary point,
#
# $$
# \begin{aligned}
# \mathrm{E}\big[X^j\{Y - b(X)\}(c - J)\big] &= 0, \\
# \mathrm{E}\big[X^j\{Y - a(X)\}(c - J)\big] &= 0 .
# \end{aligned}
# $$
#
# As in Step 3 of our proof, we subtract to remove $Y$, and get
#
# $$
# \mathrm{E}\big[X^j\{b(X) - a(X)\}(c - J)\big] = 0 .
# $$ (design-weighted)
#
# Before, we divided by the width $b - a$. We cannot do so now, because the width changes with $X$ and
# is inside the average. To see what the equation does say, take $j = 0$ and write
# $W = b(X) - a(X)$ for the width. Then $c\,\mathrm{E} W = \mathrm{E}(WJ)$, or
#
# $$
# \frac{\mathrm{E}(WJ)}{\mathrm{E} W} = c .
# $$
#
# If every width were the same, the left side would be $\mathrm{E} J$, the share of households that are
# inside. As it is, a household counts for more when its interval is wider. Suppose that there are just
# two incomes, equally common, at which the widths are 1 and 3 and the contents are 0.5 and 0.9. Then
# the left side is $(1 \times 0.5 + 3 \times 0.9)/(1 + 3) = 0.8$, although only 70% of the households
# are inside. So this equation makes the content right only as a *weighted average* over incomes.
#
# What about the mean? If we average the two equations for $j = 0$ instead of subtracting them, the
# roots combine into the midpoint $m(X)$, and we get
#
# $$
# \begin{gathered}
# \frac1c\,\mathrm{E}\big[\{Y - m(X)\}\,J\big] \\
# = \mathrm{E}\{Y - m(X)\} .
# \end{gathered}
# $$
#
# This looks like the equation $\mathrm{E}(YJ)/c = \mu$ of Step 4, but it is weaker in two ways.
# First, the share that is inside need no longer be $c$, so the left side need not be a mean over the
# accepted households. Second, it concerns the *deviations from the middle line* instead of the
# budgets themselves. A budget is its deviation plus $m(X)$, and nothing makes
# $m(X)$ average the same over the accepted households as over all of them. If the lines reject poor
# households more often than rich ones, for instance, then those accepted are richer, and their average
# budget will tend to be too high.
#
# {numref}`straight-roots` shows how far the content can stray. We let $X$ take eleven equally likely
# values from $-1$ to 1, and at each value $x$ we give $Y$ a Gamma law,
# shifted to have mean $x$. Its standard deviation is small near $x = 0$ and large at both sides, so
# that no straight lines can follow the true ends.

# %% tags=["hide-input"]
xs = np.linspace(-1, 1, 11)
given = [
    stats.gamma(4, loc=x - 4 * s, scale=s)
    for x, s in zip(xs, 0.15 + 0.35 * xs**2 + 0.05 * xs, strict=True)
]
design = np.column_stack((np.ones_like(xs), xs))


def total_risk(coefficients):
    pairs = list(zip(given, design @ coefficients.reshape(2, 2), strict=True))
    scores = [expected_scores(law, *r, content=content) for law, r in pairs]
    return sum(expected_loss(law, *r, content=content) for law, r in pairs), (
        design.T @ scores
    ).ravel()


lines = design @ optimize.minimize(
    total_risk, [-1, 1, 1, 1], jac=True, tol=1e-9
).x.reshape(2, 2)
between = np.array(
    [np.diff(law.cdf(r))[0] for law, r in zip(given, lines, strict=True)]
)
pull = [
    integral(law, lambda y, r=r: y - r[0], *r) - content * (law.mean() - r[0])
    for law, r in zip(given, lines, strict=True)
]
pointwise = np.array(
    [
        (w.lower, w.upper)
        for w in (population_window(law, content, tilt=0) for law in given)
    ]
)
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.8))
left.fill_between(
    xs, *pointwise.T, color=colour, alpha=0.4, lw=0, label="the interval at each x"
)
left.plot(xs, lines, "k-", label=["the best straight roots", "_upper"])
left.set(xlabel="x", ylabel="y")
left.legend(loc="upper left")
right.plot(xs, between, "k-o", ms=4)
right.axhline(content, color="black", ls="--", lw=0.8)
right.set(xlabel="x", ylabel="content between the lines")
guard(
    np.isclose(np.average([0.5, 0.9], weights=[1, 3]), 0.8),
    "the weighted content is 0.8 in the example with two incomes",
)
guard(
    between[[0, -1]].max() < content < between[5],
    "the lines hold too much in the middle and too little at the sides",
)
figure(
    fig,
    f"The first panel shows the true interval at each x (shaded) and the best straight-line roots (black). The second shows that the lines hold too much in the middle and too little at the sides. Their content runs from {between.min():.2f} to {between.max():.2f}, although we asked for {content:g} (dashed).",
    name="straight-roots",
)
check(
    "straight-line roots meet the design-weighted equations",
    {
        "content": design.T @ (np.diff(lines).ravel() * (between - content)),
        "retained mean": design.T @ pull,
    },
    1e-5,
    "a general optimiser, then quadrature",
    paper="Section 3",
)

# %% [markdown]
# So the office can have its moving range, and the fourth exercise fits one to the real households. But
# if it uses straight lines, it can promise neither the content $c$ at every income nor an unchanged
# average, even with unlimited data, unless the true ends happen to be straight.
#
# ## Three readings of the same balance
#
# *You can skip this section on a first reading.*
#
# We have answered the chapter's question, and this section and the next two explore side roads. The
# first asks what else happens to a population when we keep only the part inside its MPI. Call that
# part the **core**. The fact that the core has mean $\mu$ can be read in three ways.
#
# **The tails balance.** Since removing both tails leaves the mean where it was, the lower tail must
# pull the mean down by as much as the upper tail pulls it up. This is the see-saw of
# {eq}`tails-balance`. It follows that the two tails, taken together, also have mean $\mu$.
#
# **Being inside is uncorrelated with the value.** Recall that $J$ is 1 in the core and 0 in the tails.
# Its covariance with $Y$ is $\mathrm{E}(YJ) - \mu\,\mathrm{E} J = c\mu - \mu c = 0$. So learning that a
# household was accepted does not change the budget that we expect it to have. This is far from
# independence, since $Y$ decides $J$ completely. Nor does it put $\mu$ at the midpoint of the interval.
# It is the core's centre of mass that is at $\mu$, and for a skewed law the two usually differ.
#
# **The core is less spread out.** You would expect this after cutting off the tails, and because the
# mean is kept, it holds for a whole family of measures of spread at once. A function $\psi$ is *convex*
# if it curves upwards, so that it never rises above the chord between two of its points. Examples are
# $(y - \mu)^2$ and $|y - \mu|$. For every convex $\psi$ whose averages exist,
#
# $$
# \begin{aligned}
# \mathrm{E}\{\psi(Y) \mid J = 1\} &\le \mathrm{E}\, \psi(Y) \\
# &\le \mathrm{E}\{\psi(Y) \mid J = 0\} .
# \end{aligned}
# $$ (convex-order)
#
# We say that the core, the population and the tails are in **convex order**. With
# $\psi(y) = (y - \mu)^2$, for instance, the core has a smaller variance than the whole, and the tails
# have a larger one.
#
# The idea of the proof is to compare $\psi$ with a straight line, because the average of a straight
# line depends only on the mean, and we know the means. Draw the line $\lambda$ that meets $\psi$ at $a$
# and at $b$, as in {numref}`chord`. The core and the tails both have mean $\mu$, so the average of
# $\lambda(Y)$ is $\lambda(\mu)$ in each. In the core, $\psi$ lies below the line, so its average there
# is at most $\lambda(\mu)$. A curve that bends upwards cannot turn back below the line once it has
# come up through it, so in both tails $\psi$ lies above the line, and its average there is at least
# $\lambda(\mu)$. The whole population is a mixture of core and tails, in the proportions $c$ and
# $1 - c$, and its average must therefore lie between theirs.

# %% tags=["hide-input"]
x = np.linspace(-2, 2.8, 200)
fig, ax = plt.subplots(figsize=(7.5, 2.5))
ax.axvspan(-1, 1.8, color=colour, alpha=0.2, lw=0)
ax.plot(x, x**2, label="a convex ψ")
ax.plot(x, 0.8 * x + 1.8, label="the line λ")
ax.scatter([-1, 0, 1.8], [1, 1.8, 3.24], color="black", zorder=3)
ax.text(0, 2.3, "λ(μ)", ha="center")
ax.text(0.4, 4.1, "in the core, ψ is\nbelow the line", ha="center")
ax.set_xticks([-1, 0, 1.8], ["a", "μ", "b"])
ax.set(yticks=[])
ax.legend(loc="upper left")
figure(
    fig,
    "A convex function lies below its chord in the core, and above the same line in both tails.",
    name="chord",
)


def balance(law, a, b):
    def excess(t, top):
        return integral(law, lambda y: y - t, t, top)

    return {
        "tail moments": integral(law, lambda y: y, -np.inf, a)
        + integral(law, lambda y: y, b, np.inf),
        "covariance": integral(
            law, lambda y: y * ((a < y < b) - content), -np.inf, a, b, np.inf
        ),
        "convex order": [
            max(excess(t, b) / content - excess(t, np.inf), 0)
            for t in np.linspace(a, b, 5)
        ],
        "and for the tails": [
            max(
                excess(t, np.inf)
                - integral(law, lambda y, t=t: y - t, b, np.inf) / (1 - content),
                0,
            )
            for t in np.linspace(a, b, 5)
        ],
    }


check(
    "the mean-preserving interval balances in each of the three ways",
    {name: balance(laws[name], w.lower, w.upper) for name, w in mpi.items()},
    1e-8,
    "adaptive quadrature; convex order is tried on hinge functions",
    paper="Section 3",
)

# %% [markdown]
# For the office this is a warning. Screening with the MPI leaves the published mean right, but it
# makes households look more alike than they are.
#
# ## As the content changes
#
# *You can skip this section on a first reading.*
#
# Suppose that the office publishes an 80% range and a 90% range. Its readers will take for granted
# that a budget accepted by the first is also accepted by the second. Is that so? It is not obvious,
# because each MPI chooses its own position, and the larger one might shift so far to one side that it
# uncovers something on the other.
#
# Think about how the interval must grow. Write $[L, U]$ for the MPI, and suppose that $L$ is 1 unit
# below the mean and $U$ is 3 units above it. A little probability added at the upper end pulls on the
# mean three times as hard as the same amount at the lower end. To keep the balance, we must add three
# parts at the lower end for each part at the upper end. So three quarters of the new content goes
# below and one quarter goes above, and both ends move outwards.
#
# To make this argument general, we need the rate at which each end moves as $c$ grows. We have no
# formula for the share $u$ that is left out below, but we do have an equation that it satisfies at
# every content, because the retained mean is always $\mu$:
#
# $$
# \int_u^{u+c} Q(v)\, dv = c\mu .
# $$
#
# Differentiating both sides in $c$ will give an equation for the rate $u' = du/dc$. (This rate exists
# if the density is positive and continuous at the ends, which we suppose.) The upper limit of the
# integral moves at the rate $u' + 1$, and the integrand there is $Q(u + c) = U$. The lower limit moves
# at the rate $u'$, and the integrand there is $Q(u) = L$. So $U\,(u' + 1) - L\,u' = \mu$, and solving
# for $u'$ gives
#
# $$
# \begin{aligned}
# \frac{du}{dc} &= -\frac{U - \mu}{U - L}, \\
# \frac{d(u + c)}{dc} &= \frac{\mu - L}{U - L} .
# \end{aligned}
# $$ (nested-path)
#
# In our example these are $-3/4$ and $1/4$, as we reasoned. In general $L < \mu < U$, because the mean
# of the values inside an interval must lie inside it. So the first rate is always negative and the
# second is always positive, which means that the lower end moves down and the upper end moves up. The
# intervals are **nested**, and the office's readers are right.
#
# What happens in the other direction, as $c$ falls to 0? Both ends close in on $\mu$, provided that the
# law has probability arbitrarily near $\mu$ on both sides. To see why, suppose that the upper end
# always stayed above some point $y > \mu$. Every interval contains $\mu$, so every interval would then
# cover the stretch from $\mu$ to $y$. That stretch has a positive probability, and the content could
# never fall below it. The same argument applies to the lower end.
#
# The proviso is needed. The uniform law on the two pieces $[-2, -1]$ and $[1, 2]$ has no probability
# near
# its mean of 0, and its interval is $[-1 - c, 1 + c]$, which always spans the gap. {numref}`nested`
# shows both kinds of behaviour.

# %% tags=["hide-input"]
example = illustration_law()
gap = stats.rv_histogram(([1, 0, 1], [-2, -1, 1, 2]), density=True)()
levels = np.concatenate(([1e-6], np.linspace(0.02, 0.96, 48)))
paths = {
    name: np.array(
        [
            (p.lower, p.upper)
            for p in (tilt_path(law, 0.0, content=level) for level in levels)
        ]
    )
    for name, law in (
        ("the left-skewed example", example),
        ("a law with a gap", gap),
    )
}
fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 2.7))
for ax, (name, ends) in zip(axes, paths.items(), strict=True):
    ax.fill_betweenx(levels, *ends.T, color=colour, alpha=0.5, lw=0)
    ax.axvline(0, color="black", ls="--", lw=0.8)
    ax.set(title=name, xlabel="y")
axes[0].set_ylabel("content")
figure(
    fig,
    "Each horizontal slice is the mean-preserving interval at one content. As the content falls, the intervals shrink to the mean (dashed) in the first panel. In the second they cannot, because the mean lies in a gap.",
    name="nested",
)
smooth, gapped = paths.values()
before, here, after = (
    tilt_path(example, 0.0, content=content + h) for h in (-1e-5, 0, 1e-5)
)
check(
    "the path is nested, with the stated slope and limits",
    {
        "nested": (np.diff(smooth, axis=0) * [1, -1]).clip(0),
        "du/dc": (after.u - before.u) / 2e-5 + here.upper / here.width,
        "limit at the mean": smooth[0],
        "with a gap": gapped - np.outer(1 + levels, [-1, 1]),
    },
    1e-5,
    "finite differences, and a smallest content of 1e-6",
    paper="Section 3",
)

# %% [markdown]
# ## Where the conditions matter
#
# *You can skip this section on a first reading.*
#
# Our proof assumed a finite variance, two distinct roots, no atoms on them, and roots that do not
# depend on the data. What goes wrong without each of these?
#
# **Heavy tails.** Far from the roots the loss is about $c\,y^2$. So if the variance is infinite, then
# every interval has infinite risk, and there is nothing to minimise. The expressions in {eq}`scores`
# grow only in proportion to $y$, so they still make sense if the mean is finite, and so does the window
# that makes them zero. Even with a finite variance, a few extreme values can pull hard on the interval,
# as the last exercise shows.
#
# **Coincident roots.** In Step 3 we divided by $b - a$, so the proof says nothing about $a = b$. In
# that case the loss is $c\,(Y - a)^2$, a multiple of squared error. Its average is smallest at
# $a = \mu$. Nothing is inside, so $J = 0$, and both derivatives in {eq}`scores` equal
# $-c\,(\mu - a)$, which is zero there. For a continuous law, however, this stationary point
# is not a minimum. The proof of {prf:ref}`check-finds-quantile` shows that the slope of the risk in
# $t = h^2$ is the content minus $c$. Here the content is 0, so the slope is negative. The risk
# therefore falls if the roots move apart, although it rises if they slide together to either side. Such
# a point is called a *saddle point*, and you should not start an optimiser on it.
#
# **Atoms.** If a single value has positive probability, a root may come to rest on it, as $t$ came to
# rest on 4 in our first example. The risk has a corner there, so we cannot set its derivative to zero.
# But {prf:ref}`check-finds-quantile` allows for atoms, and applied to {eq}`midpoint-form` it shows that
# a minimiser has
#
# $$
# \begin{aligned}
# \Pr(a < Y < b) &\le c \\
# &\le \Pr(a \le Y \le b).
# \end{aligned}
# $$ (atoms-bracket)
#
# In words, the interval holds at most $c$ if we leave its ends out, and at least $c$ if we count them
# in. In general neither share equals $c$. Step 4 relied on the content being exactly $c$, so the mean
# need not be kept either. The table shows the two shares for three laws of counts.

# %% tags=["hide-input"]
rows, values = {}, np.arange(80)
for name, discrete in {
    "Poisson(4)": stats.poisson(4),
    "Binomial(10, 0.3)": stats.binom(10, 0.3),
    "Geometric(0.4)": stats.geom(0.4),
}.items():
    mass, grid = discrete.pmf(values), np.arange(0, 16, 0.25)
    risks = loss(grid[:, None, None], grid[None, :, None], values, content) @ mass
    low, high = sorted(grid[list(np.unravel_index(risks.argmin(), risks.shape))])
    rows[name] = {
        "a": low,
        "b": high,
        "open": mass[(values > low) & (values < high)].sum(),
        "closed": mass[(values >= low) & (values <= high)].sum(),
    }
atoms = pd.DataFrame(rows).T
table(
    atoms,
    f"Minimisers for three laws on the whole numbers, found by trying all pairs on a grid. The contents of the open and the closed interval lie on either side of {content:g}.",
    {"open": ".3f", "closed": ".3f"},
)
coincident = optimize.minimize_scalar(
    lambda a: expected_loss(stats.gamma(3), a, a, content=content)
).x
check(
    "atoms bracket the content, and coincident roots find the mean",
    {
        "open": (atoms["open"] - content).clip(0),
        "closed": (content - atoms["closed"]).clip(0),
        "coincident": coincident - 3,
    },
    1e-6,
    "a scalar search",
    paper="Section 3",
)
orders = np.array(list(permutations([0.0, 1.0, 2.0])))
first, second, third = orders.T
guard(
    np.all(loss(first, second, orders[:, :2].T, content) == 0)
    and np.mean((third - first) * (third - second) < 0) == 1 / 3,
    "roots on two values cost nothing, and hold a third draw one time in three",
)

# %% [markdown]
# This is more than a curiosity, because a sample is a law that consists only of atoms. We will meet
# these corners again when we [fit the loss to a sample](ecm.ipynb).
#
# **Fitted roots.** Our proof treated $a$ and $b$ as fixed numbers while $Y$ varied. Roots that are
# fitted to a sample depend on that sample, and they tend to rest on its values, where the loss has no
# derivative. For these two reasons, the proof does not show that a fitted interval holds a share $c$
# of the *population*, even on average.
#
# A sample of two values shows how wrong the content can be. Whatever $c$ is, we can make the loss zero by
# putting one root on each value. A third draw from the same continuous law is equally likely to be the
# lowest, the middle or the highest of the three, and it falls between the roots only when it is the
# middle one. So on average this interval holds a third of the population, even if we asked for 80%. A
# guarantee has to come from somewhere else, such as [the scan calibration](calibration.ipynb).

# %% [markdown]
# ## Summary
#
# We asked for a loss that finds an interval, so that the office's range could move with income.
#
# - The check function finds a quantile, and two check functions find the equal-tailed interval.
#   Applied to the product $(y - a)(y - b)$, a single check function finds an interval without being
#   told how much to leave in each tail.
# - Setting the two derivatives of the risk to zero gives two conditions. The interval has content $c$,
#   and the values inside it have the population's mean. For a continuous law with no gaps, only the
#   mean-preserving window meets both.
# - The office can therefore fit a moving range by minimising the average loss. If the roots are free,
#   both conditions hold at every income. If they are restricted to straight lines, the content is
#   assured only as a weighted average, and the mean of the accepted values may be biased.
# - These are statements about the population. Atoms loosen them, and they give no confidence for an
#   interval that is fitted to a sample.
#
# [The next chapter](mean_tilted.ipynb) adds one term to the loss, so that it can aim at the other
# windows too.
#
# ## Notes
#
# **The paper's statements.**
#
# - The paper states its results for the conditional law from the start. We left out the $x$ at first
#   to keep the formulas light. It calls the problem with free roots *unrestricted*, or *pointwise*. It
#   calls the equations for restricted roots *design-weighted*, the design being the distribution of
#   the predictor's values.
# - Its Proposition 1 *assumes* that the derivative may be taken inside the average. Step 2 of our
#   proof shows that it may.
# - Its Theorem 1 does not ask that the support be an interval, and the share $u$ is unique without
#   that. We ask for it so that the *ends* are unique too, since an end that falls in a gap can move
#   across the gap without changing the content or the retained mean.
# - The convex order {eq}`convex-order` is the supplement's Proposition S1, which calls the core a
#   *mean-preserving contraction* of the population.
# - {cite:t}`pouplin2024` give an argument that the content of a fitted interval is unbiased. The
#   supplement declines to rely on it, because fitted roots depend on the sample and tend to rest where
#   the loss has no derivative.
#
# **Two cautions.** Symmetry makes the mean-preserving and equal-tailed windows agree, but the converse
# fails, because agreement at one content is a single equation, which a lopsided law can also satisfy.
# Also, the nested intervals of {numref}`nested` belong to the population. Separate fits to a sample at
# several contents are not tied to one another in this way.
#
# **The interval score.** If you read about the interval score in the last chapter, you had already met
# the loss {eq}`two-check-losses`. Its first term is $p\,(y - a) + \max(a - y, 0)$, and its second is
# $p\,(b - y) + \max(y - b, 0)$, so that their sum is $p$ times {eq}`interval-score`.
#
# ## Exercises
#
# ```{exercise} The uniform law
# :label: mean-preserving-1
#
# Let $Y$ be uniform on $[-1, 1]$, and take the roots $-h$ and $h$, with $h \le 1$. Compute the
# risk, and minimise it over $h$.
# ```
#
# ```{hint}
# :class: dropdown
#
# Write the loss as $c\,e - eJ$, and integrate the two terms separately.
# ```
#
# ```{solution} mean-preserving-1
# :class: dropdown
#
# Here $e = Y^2 - h^2$ and $\mathrm{E} Y^2 = 1/3$, so the first term has mean $c\,(1/3 - h^2)$. The
# second term is zero outside the interval, and the density is $1/2$, so it adds
# $\frac12 \int_{-h}^h (h^2 - y^2)\, dy = 2h^3/3$. The derivative of the sum is $2h\,(h - c)$, which is
# negative for $0 < h < c$ and positive beyond. So the minimum is at $h = c$, where the content is $c$,
# as it should be. The derivative is also zero at $h = 0$, which is the saddle point where the roots
# coincide.
# ```
#
# ```{exercise} The midpoint is not the mean
# :label: mean-preserving-2
#
# Show that the midpoint of the mean-preserving interval exceeds $\mu$ if the density falls across
# the whole interval.
# ```
#
# ```{solution} mean-preserving-2
# :class: dropdown
#
# Pair each point to the left of the midpoint with its mirror image on the right. The two are equally
# far from the midpoint, but the left one has the higher density, so every pair pulls the retained mean
# to the left. The retained mean is therefore below the midpoint, and for this interval the retained
# mean is $\mu$.
# ```
#
# ```{exercise} Lopsided tails
# :label: mean-preserving-3
#
# For `stats.lognorm(1)` and $c = 0.8$, how much probability does the mean-preserving interval leave
# in each tail? Guess first.
# ```
#
# ```{solution-start} mean-preserving-3
# :class: dropdown
# ```

# %%
u = population_window(stats.lognorm(1), content=0.8, target="mean-preserving").u
print(f"left {u:.3f}, right {0.2 - u:.3f}")

# %% [markdown]
# Most of what is left out is in the left tail. Because the values are positive, none can be more
# than $\mu$ below the mean, whereas the right tail reaches far above it. So a little of the right tail
# is enough to balance much of the left one.
#
# ```{solution-end}
# ```
#
# ```{exercise} A range that moves with income
# :label: mean-preserving-4
#
# Use the `income` and `food` columns of `datasets.engel()`, in hundreds of francs, and $c = 0.8$.
#
# 1. Write the average of `loss` over the households, for roots that are straight lines in income.
# 2. Minimise it over the four coefficients. Start from the least-squares line, moved down and up.
# 3. What share of the households lies between your lines? Weight that share by the width, as in
#    {eq}`design-weighted`. Do the households inside have the right mean?
# 4. Does the result come with a confidence?
# ```
#
# ```{solution-start} mean-preserving-4
# :class: dropdown
# ```

# %%
income = datasets.engel()["income"].to_numpy() / 100


def roots(p):
    return p[0] + p[1] * income, p[2] + p[3] * income


slope, intercept = np.polyfit(income, food, 1)
best = optimize.minimize(
    lambda p: loss(*roots(p), food, 0.8).mean(),
    [intercept - 1, slope, intercept + 1, slope],
    method="Nelder-Mead",
    options={"maxfev": 5000},
).x
low, high = roots(best)
accepted = (low < food) & (food < high)
print("lower {:.2f} + {:.2f} x, upper {:.2f} + {:.2f} x".format(*best))
print(
    f"inside: {accepted.mean():.3f}; weighted: "
    f"{np.average(accepted, weights=high - low):.3f}"
)
print(f"mean inside {food[accepted].mean():.2f}, mean of all {food.mean():.2f}")
print(f"households with crossed lines: {np.sum(low > high)}")

# %% [markdown]
# The lines fan out, since richer households differ more from one another. The weighted share is near
# 0.8, as {eq}`design-weighted` leads us to expect. It is not exactly 0.8, because a sample consists of
# atoms, and a few households sit on the lines. (We derived that equation for lines that do not cross.
# These do cross, but only at the very lowest incomes, where the widths are too small to carry much
# weight.) The plain share is
# lower, because the lines are too close together at low incomes. A miss at such an income has little
# weight, so the fit does little to avoid it. Because the poorer households are rejected more often, the
# mean of those inside is too high.
#
# The result comes with no confidence. It is an estimate, like the window that kept just $nc$ values in
# the first chapter.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: contamination
# :label: mean-preserving-5
#
# Shift 1% of a standard Normal population by 10, and then by 30. Compare what happens to the
# mean-preserving and the equal-tailed 80% interval.
# ```
#
# ```{solution-start} mean-preserving-5
# :class: dropdown
# ```

# %%
from mtilib.population import normal_mixture

for place in (0, 10, 30):
    dirty = normal_mixture([0.99, 0.01], [0, place], [1, 1])
    both = [
        population_window(dirty, 0.8, t)
        for t in ("mean-preserving", "equal-tailed")
    ]
    ends = [f"{w.lower:.2f} to {w.upper:.2f}" for w in both]
    print(f"shift {place:>2}: mean-preserving {ends[0]}")
    print(f"          equal-tailed    {ends[1]}")

# %% [markdown]
# The equal-tailed interval only counts how much lies in each tail, so it does not care how far away the
# 1% is. The mean-preserving interval has to follow the mean. There is little probability near its upper
# end, so that end must go a long way out to raise the retained mean even a little. This makes it more
# sensitive to outliers than the mean itself, and the office should find it only from returns that have
# been checked.
#
# ```{solution-end}
# ```
