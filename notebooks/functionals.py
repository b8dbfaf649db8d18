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
# # Three ways to place an interval
#
# So far we have taken for granted that the survey office wants the *shortest* screening range. But the
# shortest range sends back mostly large budgets. If those households cannot be reached again, then the
# average of the accepted returns will be too low, and that average is what the office publishes.
# Another range, holding just as many households, might have left it right. **Of all the intervals that
# hold the same share of a population, which one should we want?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how to describe all the intervals of a given content by one number, three rules
# for choosing among them, and what each rule keeps in balance.
#
# **It assumes** [the office's decision](first_interval.ipynb), densities, and a little calculus.
#
# *In the paper: Section 2, with [its Table 1 and Figure 1](../book/paper.md), and Section S2 of
# its supplement.*
# ```
#
# Besides the library, we will need SciPy's routines for integrating and for solving equations.

# %% tags=["parameters"]
import numpy as np
from scipy import integrate, optimize, stats

from mtilib import datasets, population_window
from mtilib.population import illustration_law, normal_mixture

content = 0.80  # share to be held; from 0.3 to 0.99

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import (
    check,
    figure,
    guard,
    integral,
    say,
    setup,
    share,
    table,
)
from mtilib.plots import COLOURS, MARKERS, plot_windows
from mtilib.population import quantile_windows, study_laws

setup({"content": (0.3, 0.99)}, content=content)

# %% [markdown]
# ## All the intervals of one content
#
# What is there to choose from? The office would face this choice even if it had unlimited data, so we
# can study it without the distraction of sampling error. Until chapter 6 we will pretend that **the
# population is known**, which means that there is no sample and no confidence to worry about.
#
# We make one other change to the story. In this part of the book **the office asks for 80% content**,
# where it used to ask for 90%. The paper's illustrations use 80%, so you will be able to compare our
# pictures with theirs. It also makes the choice easier to see, because the more of the population an
# interval leaves out, the more room it has to move.
#
# Let $Y$ be continuous, with a finite mean $\mu$, a density $f$ and a distribution function $F$. We
# suppose that $F$ increases strictly across the {term}`support <Support>`, the range of values that $Y$
# can take, so that it has an inverse there. This inverse is the
# {term}`quantile function <Quantile function>` $Q$. Whereas $F$ takes a value and tells us the share
# of the population below it, $Q$ takes a share $v$ and tells us the value that has that share below it.
# For example, $Q(1/2)$ is the median. We take $Q(0)$ and $Q(1)$ to be the ends of the support, which
# may be infinite.
#
# An interval of content 80% has to leave out 20% of the population. It could leave out 10% on each
# side, or 5% below and 15% above, or nothing below and 20% above. Once we have decided how much to
# leave out below, both ends are fixed. In general, let $u$ be the share that we leave out below. The lower end
# then has a share $u$ below it and the upper end a share $u + c$, so the interval is the **quantile
# window**
#
# $$
# \begin{gathered}
# I_c(u) = [Q(u),\ Q(u + c)], \\
# 0 \le u \le 1 - c .
# \end{gathered}
# $$ (quantile-window)
#
# As $u$ grows, the window slides to the right. It always covers the same amount of probability, but its
# length in the units of $Y$ changes as it goes. {numref}`two-scales` shows why, for a law that is simple
# enough to work with by hand. It has the density $f(y) = 2y$ on $[0, 1]$, so that $F(y) = y^2$.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(7.5, 3.2))
x = np.linspace(0, 1, 200)
ax.plot(x, x**2)
for start, colour in ((0.0, "0.45"), (0.5, COLOURS["shortest"])):
    levels = np.array([start, start + 0.5])
    ends = np.sqrt(levels)
    ax.plot([-0.02] * 2, levels, color=colour, lw=6, ls="-", solid_capstyle="butt")
    ax.plot(ends, [-0.04] * 2, color=colour, lw=6, ls="-", solid_capstyle="butt")
    ax.hlines(levels, 0, ends, color="0.6", lw=0.8, ls=":")
    ax.vlines(ends, 0, levels, color="0.6", lw=0.8, ls=":")
    ax.text(0.01, start + 0.25, f"u = {start:g}", color=colour, va="center")
    ax.text(
        ends.mean() + 0.1 * (start == 0),
        0.01,
        f"{np.ptp(ends):.3f} wide",
        color=colour,
        ha="center",
    )
ax.set(xlabel="y", ylabel="share below, F(y)")
figure(
    fig,
    "Two windows of content 1/2, for F(y) = y². They cover equal lengths of the vertical axis. On the horizontal axis the one with u = 0.5 is shorter, because it lies where F is steep, which is where the population is dense.",
    name="two-scales",
)

# %% [markdown]
# The office cares about two features of a window. The first is its **width**, the distance between its
# ends,
#
# $$
# W_c(u) = Q(u + c) - Q(u) .
# $$ (window-width)
#
# The second is its {term}`retained mean <Retained mean>`, the mean of the part of the population that
# lies inside it. For the office, this is the average of the accepted returns. To compute it for a
# window $[L, U]$, we integrate $y f(y)$ from $L$ to $U$, and then divide by $c$, because only that
# share of the population is being averaged.
#
# In that form it is hard to see how the answer depends on $u$, which is hidden inside $L$ and $U$. We
# can bring it into the open by measuring position in shares, with the substitution $v = F(y)$. Then
# $y = Q(v)$ and $f(y)\, dy = dv$, and the limits $L$ and $U$ become simply $u$ and $u + c$. The retained
# mean is therefore
#
# $$
# M_c(u) = \frac{1}{c} \int_u^{u+c} Q(v)\, dv .
# $$ (retained-mean)
#
# In words, it is the average of the quantiles that the window covers. (If you have read the last
# chapter, do not confuse it with the $M_n(c)$ that you met there.)
#
# Let us try this on the law of the figure, which has mean $2/3$ and quantile function $Q(v) = \sqrt v$.
# With $c = 1/2$ and $u = 0$, the window is $[0, \sqrt{1/2}]$, so its width is about 0.707. The integral
# of $\sqrt v$ is $\frac23 v^{3/2}$, and so the retained mean is
# $2 \cdot \frac23 (1/2)^{3/2} \approx 0.471$. The code below repeats the calculation and then slides the
# window along. In `scipy.stats`, the functions $f$, $F$ and $Q$ are called `law.pdf`, `law.cdf` and
# `law.ppf`.


# %%
def window(law, u, c):
    return law.ppf(u), law.ppf(min(u + c, 1))


def width(law, u, c):
    lower, upper = window(law, u, c)
    return upper - lower


def retained_mean(law, u, c):
    return integrate.quad(lambda y: y * law.pdf(y), *window(law, u, c))[0] / c


ramp = stats.beta(2, 1)  # the density 2y
for u in (0, 0.25, 0.5):
    print(
        f"u = {u:.2f}: width {width(ramp, u, 0.5):.3f}, "
        f"retained mean {retained_mean(ramp, u, 0.5):.3f}"
    )

# %% [markdown]
# As the window slides to the right it gets shorter, while its retained mean climbs from below the
# population's mean of $2/3$ to above it. The shrinking is peculiar to this law, whose density happens to
# increase. The climb, however, happens for every law, because a window that slides to the right gives
# up its smallest values and takes in larger ones. We will lean on this fact for the next three
# chapters, so let us state it carefully.
#
# ```{prf:lemma} The retained mean rises through the mean
# :label: retained-mean-rises
#
# The retained mean $M_c$ is continuous and strictly increasing on $[0, 1 - c]$. For $0 < u < 1 - c$, its
# derivative is
#
# $$
# M_c'(u) = \frac{W_c(u)}{c} .
# $$ (mean-slope)
#
# Moreover, $M_c(0) < \mu < M_c(1 - c)$.
# ```
#
# **Proof.** We first differentiate, to show that $M_c$ increases, and then compare the two extreme
# windows with the whole population.
#
# In {eq}`retained-mean`, $u$ appears only in the limits of the integral. By the fundamental theorem of
# calculus, the derivative of that integral is the integrand at the upper limit minus the integrand at
# the lower limit, which is $Q(u + c) - Q(u)$. This is the width, so dividing by $c$ gives
# {eq}`mean-slope`, and since a width is positive, $M_c$ is strictly increasing. Could anything go wrong
# at $u = 0$ or $u = 1 - c$, where $Q$ may be infinite? The integral of $Q$ all the way from 0 to 1 is
# the mean, which we assumed to be finite. So the part of that integral that comes from a thin sliver
# next to 0 or 1 tends to zero as the sliver shrinks, and $M_c$ is continuous there too.
#
# Now take the lowest window, with $u = 0$. It splits the population into two groups, those inside it
# and those above it, and $\mu$ is a weighted average of the two groups' means. Every value in the second
# group is larger than every value in the first, so the first group's mean must lie below that average,
# which says that $M_c(0) < \mu$. In the same way, the highest window leaves out only values smaller than
# its own, and so $M_c(1 - c) > \mu$. $\square$
#
# ## Three targets
#
# Which $u$ should the office choose? A rule for choosing it is called a {term}`target <Target>`, because
# it names the interval that we will later aim at with a sample. The paper compares three targets, and
# the office has a reason to like each of them.
#
# - The **equal-tailed** window leaves out the same share on each side, so that $u = (1 - c)/2$. Small
#   and large budgets are then sent back equally often. This is what Wilks's interval aims at.
# - The **mean-preserving** window has $M_c(u) = \mu$, so that the accepted returns have the right
#   average. By {prf:ref}`retained-mean-rises`, the retained mean starts below $\mu$ and increases
#   continuously until it is above $\mu$, which means that exactly one $u$ will do.
# - The **shortest** window has the $u$ that minimises $W_c(u)$, and so leaves the least room for wrong
#   returns. This is what TCSP aims at.
#
# The first two rules always pick a single window, but the third may end in a tie. Under a uniform law,
# for instance, every window has the same width. When we speak of "the shortest window", we mean that
# there is only one, or that one of the tied windows has been chosen.
#
# ```{prf:algorithm} The three targets of a known law
# :label: targets-algorithm
#
# **Given** $Q$, $\mu$ and $c$, choose $u$ in one of three ways, and return $[Q(u), Q(u + c)]$.
#
# 1. For the equal-tailed window, set $u = (1 - c)/2$.
# 2. For the mean-preserving window, solve $M_c(u) = \mu$ on $[0, 1 - c]$. Since $M_c$ increases, you can
#    do this by bisection: try the middle of the range, keep the lower half if $M_c$ is too large there
#    and the upper half otherwise, and repeat.
# 3. For the shortest window, evaluate $W_c$ on a fine grid from $0$ to $1 - c$, ends included, and take
#    the smallest. A grid is safer than a search downhill, because $W_c$ may have several local minima.
# ```
#
# In the code we leave the second step to SciPy's `brentq`, which is a faster relative of bisection.


# %%
def three_targets(law, c):
    grid = np.linspace(0, 1 - c, 20_001)
    widths = law.ppf(np.minimum(grid + c, 1)) - law.ppf(grid)
    return {
        "equal-tailed": (1 - c) / 2,
        "mean-preserving": optimize.brentq(
            lambda u: retained_mean(law, u, c) - law.mean(), 0, 1 - c
        ),
        "shortest": grid[np.argmin(widths)],
    }


# %% [markdown]
# ### A skewed law to try them on
#
# To see the three targets disagree, we need a skewed law, and the paper chooses one that you may not
# have met. Take two exponential densities and place them back to back, so that one falls away to the
# right of zero and the other to the left. If they fall at the same rate, the result is the symmetric,
# tent-shaped *Laplace law*. If we let the rates differ, one tail becomes longer than the other, and we
# have an {term}`asymmetric Laplace law <Asymmetric Laplace law>`. It makes a convenient example because
# its skewness is set by a single parameter $\tau$, between 0 and 1, and its tail probabilities can be
# worked out by hand. Its density is
#
# $$
# \begin{gathered}
# f(y) = \tau (1 - \tau) \times {} \\
# \begin{cases} \exp\{(1 - \tau) y\}, & y < 0, \\ \exp\{-\tau y\}, & y \ge 0. \end{cases}
# \end{gathered}
# $$ (laplace-density)
#
# The factor in front makes the total probability 1, of which a share $\tau$ lies to the left of the
# peak. The paper takes $\tau = 0.65$, so the density falls at the rate 0.35 on the left and 0.65 on the
# right. The slower fall makes the *left* tail the longer one, which is the opposite of what we saw in
# Engel's households. Finally, the law is shifted and scaled to have mean 0 and standard deviation 1. We
# will call the result **the left-skewed example**, and you can see its shape in the first panel of
# {numref}`figure-1`.
#
# Here are our three windows for it, beside those from the library's {func}`~mtilib.population_window`.

# %%
example = illustration_law()
for target, u in three_targets(example, content).items():
    lower, upper = window(example, u, content)
    theirs = population_window(example, content, target)
    print(
        f"{target:>15}: {lower:.3f} to {upper:.3f}; "
        f"library {theirs.lower:.3f} to {theirs.upper:.3f}"
    )

# %% tags=["hide-input"]
windows = {
    name: population_window(example, content, name)
    for name in ("equal-tailed", "mean-preserving", "shortest")
}
equal, keeping, short = windows.values()
guard(
    keeping.u < equal.u < short.u, "the equal-tailed window lies between the others"
)
say("""
Our ends agree with the library's, and are measured in standard deviations from the mean. Notice the order of the three windows. The shortest has moved away from the long left tail, the mean-preserving one has moved into it, and the equal-tailed one lies in between.
""")
path = quantile_windows(
    example, (1 - content) * np.linspace(0.02, 0.98, 300), content=content
)
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3))
left.plot(path.u, path.retained_mean)
left.axhline(0, color="0.5", ls="--", lw=0.8)
left.text(path.u[-1], 0, "the mean, μ", ha="right", va="bottom", color="0.3")
right.plot(path.u, path.width)
for name, w in windows.items():
    look = {"color": COLOURS[name], "marker": MARKERS[name], "ls": "", "ms": 8}
    left.plot(w.u, w.retained_mean, label=name, **look)
    right.plot(w.u, w.width, **look)
left.set(xlabel="share left out below, u", ylabel="retained mean")
right.set(xlabel="share left out below, u", ylabel="width")
fig.legend(loc="outside upper center", ncols=3)
figure(
    fig,
    "The retained mean and the width of the left-skewed example's windows. The curves stop short of the two extreme windows, which are infinitely wide. The mean-preserving window is where the first curve crosses the mean, the shortest is at the bottom of the second curve, and the equal-tailed window is half-way along the horizontal axis.",
    name="choosing-u",
)
rules = {
    "equal-tailed": ("u = (1 − c)/2", "probability in the two tails"),
    "mean-preserving": ("M(u) = μ", "pull of the two tails on the mean"),
    "shortest": ("u minimises W(u)", "density at the two ends"),
}
table(
    pd.DataFrame(
        {
            "target": name,
            "rule": rules[name][0],
            "it balances the": rules[name][1],
            "u": w.u,
            "width": w.width,
            "retained mean": w.retained_mean,
        }
        for name, w in windows.items()
    ),
    "The three targets, to which we have added their values for the left-skewed example.",
    ".3f",
    paper="Table 1",
)

# %% [markdown]
# Both {numref}`choosing-u` and the table show that we cannot have everything. The shortest window has
# the wrong mean, and the window with the right mean is wider.
#
# ## Each target balances something
#
# Why do the shortest and the mean-preserving windows move in opposite directions? The table's third
# column holds the answer, for each target makes something equal on its two sides. For the equal-tailed
# window this is the probability in the two tails, by definition. The other two take a little more work.
#
# **The mean-preserving window balances the pull of the two tails.** Over the whole population, the
# deviations $y - \mu$ from the mean average to zero. Split the population into three pieces: the lower
# tail, the window $[L, U]$ and the upper tail. If the window preserves the mean, then the deviations
# inside it contribute zero by themselves, so the contributions of the two tails must cancel each other:
#
# $$
# \begin{gathered}
# \int_{-\infty}^{L} (\mu - y) f(y)\, dy \\
# = \int_U^\infty (y - \mu) f(y)\, dy .
# \end{gathered}
# $$ (tails-balance)
#
# Because $\mu$ is the mean of the window, it lies between $L$ and $U$. So each side is the probability
# in one tail times that tail's average distance from the mean, and this
# product is what we call its *pull*. Think of a see-saw with its pivot at $\mu$, on which a light child
# far from the pivot can balance a heavy one close to it. In the same way, 5% of the population at an
# average distance of 3 balances 15% at an average distance of 1. Since the values in a long tail are far
# away, the mean-preserving window usually leaves out *less* probability on that side, and so
# reaches further into that tail than the equal-tailed window does.
#
# **The shortest window balances the density at its two ends.** Suppose that we slide a window to the
# right by 1% of the population. Where the density is 0.1, an end must travel about $0.01/0.1 = 0.1$ to
# pass that much probability, but where the density is 0.2 it need travel only half as far. So if the
# upper end stands at the higher density, it moves less than the lower end does, and the window gets
# shorter.
#
# To make this exact, we need the speed at which an end moves, which is the derivative of $Q$.
# Differentiating both sides of $F(Q(v)) = v$ by the chain rule gives $f(Q(v))\, Q'(v) = 1$. Hence
# $Q'(v) = 1/f(Q(v))$, wherever the density is continuous and positive. The width changes at the speed
# of the upper end minus the speed of the lower end, so
#
# $$
# W_c'(u) = \frac{1}{f(U)} - \frac{1}{f(L)} .
# $$ (width-slope)
#
# If the width has a minimum strictly between $u = 0$ and $u = 1 - c$, then this derivative is zero there,
# and so $f(L) = f(U)$. The two tails then start at the same height, but a long tail falls away more
# slowly, and so has more area under it. That is why the shortest window usually leaves out *more*
# probability on the side of the long tail, and so moves away from it.
#
# The minimum need not lie strictly between the two extreme windows, however.
# If the density strictly increases, or strictly decreases, across the
# whole support, then the two ends never have equal densities, and the window keeps shrinking until it
# can slide no further. We then say that the minimum is on the **boundary**, at $u = 0$ or $u = 1 - c$.
# That is what happened with the density $2y$.
#
# {numref}`figure-1` draws the three balances for the left-skewed example. In each panel, compare the two
# numbers that the arrows point from.

# %% tags=["hide-input"]
span = min(keeping.lower - 2.5, -4.5), max(short.upper + 1.2, 3)
x = np.linspace(*span, 2000)
fig, axes = plt.subplots(3, sharex=True, figsize=(7.5, 6.4))
for ax, (name, w) in zip(axes, windows.items(), strict=True):
    curve = example.pdf(x) * (abs(x) if name == "mean-preserving" else 1)
    top, colour = curve.max(), COLOURS[name]
    ax.plot(x, curve, lw=1)
    ax.hlines(-0.1 * top, w.lower, w.upper, color=colour, lw=5)
    if name == "shortest":
        pair = example.pdf([w.lower, w.upper])
        ax.plot([w.lower, w.upper], pair, "-o", color=colour, lw=2)
        ax.vlines([w.lower, w.upper], 0, pair, color=colour, ls=":")
    else:
        ax.fill_between(
            x,
            curve,
            where=(x < w.lower) | (x > w.upper),
            color=colour,
            alpha=0.7,
            lw=0,
        )
        weight = abs if name == "mean-preserving" else (lambda y: 1)
        pair = (
            integral(example, weight, -np.inf, w.lower),
            integral(example, weight, w.upper, np.inf),
        )
    for end, side, value in zip((w.lower, w.upper), (-1, 1), pair, strict=True):
        place = end if name == "shortest" else end + 0.15 * side
        height = np.interp(place, x, curve) / (1 if name == "shortest" else 2)
        words = "height" if name == "shortest" else "area"
        ax.annotate(
            f"{words} {value:.3f}",
            (place, height),
            (span[side > 0] - 0.8 * side, 0.85 * top),
            ha="center",
            arrowprops={"arrowstyle": "->", "color": "0.4"},
        )
    ax.set_title(
        f"{name}:\nequal {rules[name][1]}", loc="left", color=colour, weight="bold"
    )
    ax.set(
        ylabel="|y − μ| × density" if name == "mean-preserving" else "density",
        yticks=[],
    )
axes[-1].set(xlabel="y, in standard deviations from the mean", xlim=span)
figure(
    fig,
    f"Three windows (bars) of content c = {content:g} for the left-skewed example, which has mean 0 and standard deviation 1. Each is shown with the pair of quantities that it makes equal. The second panel multiplies the density by the distance from the mean, so that its shaded areas are the pulls of the tails. All are computed from the law, with no sample.",
    paper="Figure 1",
)
laws = study_laws() | {"the example": example}


def rule_errors(law):
    equal, keeping, short = (
        population_window(law, content, name) for name in windows
    )
    u = np.linspace(0, 1 - content, 20_001)[:-1]
    return {
        "equal tails": law.cdf(equal.lower) - law.sf(equal.upper),
        "mean kept": integral(law, lambda y: y, keeping.lower, keeping.upper)
        / content
        - law.mean(),
        "none shorter": max(
            short.width - np.min(law.ppf(u + content) - law.ppf(u)), 0
        ),
    }


check(
    "each target meets its rule",
    {name: rule_errors(law) for name, law in laws.items()},
    1e-8,
    "adaptive quadrature, and a search of 20,000 windows",
    paper="Table 1",
)
shortest = {name: population_window(law, content) for name, law in laws.items()}
check(
    "an interior shortest window has equal end densities",
    {
        name: laws[name].pdf(w.lower) / laws[name].pdf(w.upper) - 1
        for name, w in shortest.items()
        if not w.boundary
    },
    1e-6,
    "relative, and the density may be steep",
    paper="Section 2",
)
check(
    "our three choices of u are the library's",
    {
        name: {
            target: (u - population_window(law, content, target).u) / (1 - content)
            for target, u in three_targets(law, content).items()
        }
        for name, law in {
            "the example": example,
            "Gamma(4)": stats.gamma(4),
            "exponential": stats.expon(),
        }.items()
    },
    1 / 20_000,
    "one step of our grid, as a share of the range of u",
)

# %% [markdown]
# If a law is symmetric and has one peak, then the central window strikes all three balances at once, and
# the three targets coincide. That is why you may never have had to choose between them when working
# with the Normal law. Skewness forces a choice, and so can a second peak.
#
# ## The office's three ranges
#
# How much does the choice matter to the office, in francs? To find out, we take the lognormal model of
# Engel's households from the first chapter, and treat it as the true population. For each target we
# print the range, its width, and its *bias*, which is the average of the accepted returns minus the
# true mean.

# %%
food = datasets.engel()["food"].to_numpy()
households = stats.lognorm(np.log(food).std(), scale=np.median(food))
for target, u in three_targets(households, content).items():
    lower, upper = window(households, u, content)
    bias = retained_mean(households, u, content) - households.mean()
    print(
        f"{target:>15}: {lower:.0f} to {upper:.0f}, "
        f"width {upper - lower:.0f}, bias {round(bias)}"
    )

# %% tags=["hide-input"]
narrow, fair = (
    population_window(households, content, t)
    for t in ("shortest", "mean-preserving")
)
say(f"""
The households' long tail is on the right, so the order of the left-skewed example is reversed: the shortest range now lies lowest, and the mean-preserving one highest.

The worry with which we began was a real one. With the shortest range, the office's published average would be {-narrow.tilt:.0f} francs too low, which is {share(-narrow.tilt / households.mean())} of the true mean.
The mean-preserving range removes that bias, but it is about {fair.width / narrow.width:.1f} times as wide, and so gives wrong returns more room to slip through. The office has to decide which of the two risks it minds more.
""")

# %% [markdown]
# ## Two peaks
#
# *You can skip this section on a first reading.*
#
# Could we save more room if we did not insist on an interval? To cover a share $c$ of the population
# with the smallest possible *set*, we should collect the points where the density is highest, because
# there each unit of length holds the most probability. So we take every point whose density exceeds a
# threshold, and lower the threshold until we have enough. The result is called the
# **highest-density region**. If the
# density has one peak, this region is just the shortest window, so nothing is gained. With two peaks,
# however, it can come in two pieces, whereas a window has to stay in one. {numref}`two-peaks` shows the
# difference for a mixture of two Normal laws at content 0.8, which is more than either peak holds by
# itself.

# %% tags=["hide-input"]
two_modes = normal_mixture([0.6, 0.4], [0, 6], [1, 0.7])
x = np.linspace(-5, 10, 30_001)
density, step = two_modes.pdf(x), x[1] - x[0]
falling = np.sort(density)[::-1]
region = density >= falling[np.searchsorted(np.cumsum(falling) * step, 0.8)]
bridge = population_window(two_modes, 0.8)
guard(
    bridge.lower < 3 < bridge.upper and not region[x.searchsorted(3)],
    "the window bridges the valley that the region skips",
)
fig, ax = plt.subplots(figsize=(7.5, 2.8))
plot_windows(ax, two_modes, {"shortest": bridge}, (-4, 9))
ax.fill_between(
    x,
    -0.056,
    -0.048,
    where=region,
    color="black",
    lw=0,
    label="highest-density region",
)
ax.set(xlabel="y", ylim=(-0.07, 0.3))
ax.legend(loc="upper center", ncols=2)
figure(
    fig,
    f"The shortest window (shaded blue) bridges the valley, and is {bridge.width:.2f} wide. The highest-density region skips it, and its pieces add up to {region.sum() * step:.2f}.",
    name="two-peaks",
)

# %% [markdown]
# The window has to pay for the nearly empty valley in order to reach the second peak. Even so, the
# paper keeps to intervals, and so will we. If your population falls into well-separated groups, it is
# better to find an interval for each group.
#
# ## Why the interval score is not the measure here
#
# *You can skip this section on a first reading.*
#
# Could we settle the choice by a contest, scoring the three candidates and letting the best one win?
# Forecasters have a standard measure for intervals, and if you have met it you may wonder why the paper
# does not rank its methods that way. We will see that the contest would not be fair, because this
# measure has one of the three targets built into it.
#
# Suppose that we announce $[L, U]$ as an interval of content $c$, and then observe the value $y$. The
# **interval score** $S$ charges us for the width, and if $y$ falls outside, it adds a fine in proportion
# to the distance by which we missed:
#
# $$
# \begin{aligned}
# S = {} & (U - L) \\
# & + \frac{2}{1 - c} \max(L - y, 0) \\
# & + \frac{2}{1 - c} \max(y - U, 0) .
# \end{aligned}
# $$ (interval-score)
#
# Since it is a cost, lower is better. At $c = 0.8$ the fine is $2/0.2 = 10$ for each unit of distance. So
# the interval $[1, 4]$ costs just its width, 3, if $y = 2$, but it costs $3 + 10 \times 0.5 = 8$ if
# $y = 4.5$.
#
# Because the width appears in the formula, we might expect the interval score to favour the shortest
# window. To find out, we take its average $\mathrm{E} S$ over the population, and look for the ends that
# minimise it. Move $L$ to the right by a small amount $\varepsilon$. We save $\varepsilon$ in width, but
# every value below $L$ is now missed by $\varepsilon$ more. Those values make up a share $F(L)$ of the
# population, so the average fine goes up by about $2 \varepsilon F(L)/(1 - c)$. Moving $U$ to the right
# does the reverse, for it costs width and reduces the fines on the share $1 - F(U)$ that lies above.
# Dividing these changes by $\varepsilon$ gives the two derivatives,
#
# $$
# \begin{gathered}
# \frac{\partial\, \mathrm{E} S}{\partial L} = -1 + \frac{2\,F(L)}{1 - c}, \\
# \frac{\partial\, \mathrm{E} S}{\partial U} = 1 - \frac{2\,\{1 - F(U)\}}{1 - c} .
# \end{gathered}
# $$ (interval-score-slopes)
#
# Each derivative involves only its own end, and goes from negative to positive as that end moves to the
# right. The minimum is therefore where both are zero, that is, where $F(L)$ and $1 - F(U)$ are both
# equal to $(1 - c)/2$. But this is the **equal-tailed** window, and we have reached it whatever the law.
# Let us see it happen with the office's three ranges.


# %%
def interval_score(lower, upper, y, c):
    missed_by = max(lower - y, 0) + max(y - upper, 0)
    return upper - lower + 2 / (1 - c) * missed_by


def mean_score(law, u, c):
    lower, upper = window(law, u, c)
    pieces = (law.ppf(0), lower), (lower, upper), (upper, law.ppf(1))
    return sum(
        law.expect(lambda y: interval_score(lower, upper, y, c), lb=start, ub=stop)
        for start, stop in pieces
    )


places = three_targets(households, content)
scores = {
    target: mean_score(households, u, content) for target, u in places.items()
}
for target, u in places.items():
    print(
        f"{target:>15}: width {width(households, u, content):.0f}, "
        f"average score {scores[target]:.0f}"
    )

# %% tags=["hide-input"]
guard(
    min(scores, key=scores.get) == "equal-tailed",
    "the equal-tailed range has the best score",
)
guard(
    np.allclose([interval_score(1, 4, y, 0.8) for y in (2, 4.5)], [3, 8]),
    "the scores worked by hand are 3 and 8",
)
saved = width(households, places["equal-tailed"], content) - narrow.width
say(f"""
The shortest range holds as many households as the equal-tailed one, and is {saved:.0f} francs narrower. Yet its average interval score is
{scores["shortest"] - scores["equal-tailed"]:.0f} francs worse, because more of its misses fall in the long tail, where they are far away and heavily fined.
""")
shares = (1 - content) * np.linspace(0.03, 0.9, 30)
fig, axes = plt.subplots(1, 2, figsize=(7.5, 2.9))
for ax, measure, label in zip(
    axes, (width, mean_score), ("width", "average score"), strict=True
):
    ax.plot(shares, [measure(households, u, content) for u in shares])
    for name, u in places.items():
        look = {"color": COLOURS[name], "marker": MARKERS[name], "ls": "", "ms": 8}
        ax.plot(u, measure(households, u, content), label=name, **look)
    ax.set(xlabel="share left out below, u", ylabel=f"{label} (francs)")
fig.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3
)
figure(
    fig,
    f"The households' windows of content {content:g}, judged in two ways. The width is smallest at the shortest window, but the average interval score is smallest at the equal-tailed one.",
    name="two-judges",
)


def best_scoring_tails(law):
    def fines(a, b):
        def score(y):
            return interval_score(a, b, y, content)

        return integral(law, score, -np.inf, a, b, np.inf)

    a, b = optimize.minimize(
        lambda ends: fines(*np.sort(ends)),
        law.ppf([0.25, 0.75]),
        method="Powell",
        options={"ftol": 1e-10},
    ).x
    return np.array([law.cdf(min(a, b)), law.sf(max(a, b))])


check(
    "a search over both ends finds the best score at equal tails",
    {"Gamma(4)": best_scoring_tails(stats.gamma(4)) - (1 - content) / 2},
    1e-4,
    "in probability, after a search on function values",
    paper="Section S2",
)

# %% [markdown]
# As {numref}`two-judges` shows, the two measures have their minima in different places. This is no
# defect in the interval score. A forecaster who is asked for the equal-tailed window does best on
# average by reporting it honestly, and a scoring rule that rewards honesty in this way is called
# *proper*: see {cite:t}`gneiting2007`, {cite:t}`gneiting2011` and {cite:t}`gneiting2014`. But the same rule
# would mark down a method that set out to find the shortest window and found
# it exactly. A method should be judged against its own target, which is the subject of {cite:t}`brehmer2021` and
# {cite:t}`fissler2021`. That is why [the paper's study](validation.ipynb) asks separately how often an
# interval holds the required content, and how wide it is.
#
# ## Summary
#
# We asked which interval the office should want, and the answer depends on what it cares about. It
# should take the shortest range if its main concern is to catch wrong returns, the mean-preserving one
# if it must protect its published average, and the equal-tailed one if it wants to treat small and
# large budgets alike.
#
# - The intervals of content $c$ are the quantile windows, and we can identify each by the share $u$ that
#   it leaves out below.
# - The equal-tailed window balances the probabilities of the two tails, and the mean-preserving window
#   balances their pulls on the mean. The shortest window balances the densities at its ends, unless it
#   lies on the boundary.
# - The retained mean increases strictly with $u$, whatever the law.
# - The average interval score is best at the equal-tailed window, whatever the law, so it cannot judge
#   between targets.
#
# A target is a feature of the population, and we have not yet said how to estimate one from a sample.
# [The next chapter](mean_preserving.ipynb) and the one after it take the first step, by finding a
# *loss*, a cost to be minimised, that can aim at any window that leaves out something on each side.
# We will tell it which one by
# naming the bias that we want, which the paper calls the *tilt*. The loss will then let us fit an
# interval in much the way that we fit a regression line.
#
# ## Notes
#
# **The paper's names.** The paper shortens equal-tailed, mean-preserving and shortest to ET, MPI and SH.
# It also calls a target a *functional*, which is the general word for a rule that takes a whole law and
# returns a feature of it, as the mean does. To allow for ties, it writes $S_{\mathrm{SH}}$ for the *set*
# of all $u$ that minimise the width. The use of the letter $M$ for both the retained mean and the last
# chapter's scan statistic is also the paper's.
#
# **Two asymmetric Laplace laws.** The paper's simulation study uses another member of the family, with
# $\tau = 0.10$. Unlike the left-skewed example, that one has its long tail on the right.
#
# **Intervals and regions.** The paper's source for the distinction between a shortest interval and a
# highest-density region is {cite:t}`brehmer2021`.
#
# ## Exercises
#
# ```{exercise} The exponential law
# :label: functionals-1
#
# For the standard exponential law, find $W_c(u)$ and the shortest window. Are the densities at its
# ends equal?
# ```
#
# ```{solution} functionals-1
# :class: dropdown
#
# Inverting $F(y) = 1 - \exp(-y)$ gives $Q(v) = -\log(1 - v)$, and so
#
# $$
# W_c(u) = \log \frac{1 - u}{1 - u - c} .
# $$
#
# The fraction equals $1 + c/(1 - u - c)$, which increases with $u$. The shortest window therefore has
# $u = 0$, and is $[0, -\log(1 - c)]$. The densities at its ends are 1 and $1 - c$, which are not equal.
# That does not contradict our balance, because the minimum is on the boundary: the window would get
# shorter still by sliding left, but it has nowhere to go.
# ```
#
# ```{exercise} The left-skewed example, exactly
# :label: functionals-2
#
# For the density {eq}`laplace-density`, show that the shortest window has $u = \tau (1 - c)$.
# ```
#
# ```{hint}
# :class: dropdown
#
# Write the probability in each tail as a multiple of the density at the point where that tail
# starts.
# ```
#
# ```{solution} functionals-2
# :class: dropdown
#
# The two boundary windows are infinitely wide, so the minimum lies between them and has
# $f(L) = f(U)$. Two different points can have equal densities only if they lie on opposite sides of the
# peak, which means that each tail is a piece of a single exponential curve.
#
# The area under an exponential tail is its starting height divided by its rate. So the left tail holds
# $f(L)/(1 - \tau)$, and the right tail holds $f(U)/\tau$. Because the heights are equal, these are in
# the ratio $\tau$ to $1 - \tau$, and since they add up to $1 - c$, the left one is $u = \tau (1 - c)$.
# With $\tau = 0.65$ the longer tail loses the larger share, which is the opposite of what the
# mean-preserving window does.
# ```
#
# ```{exercise} How much is there to gain?
# :label: functionals-3
#
# For Gamma laws of shape 1, 4, 16 and 64, how much shorter is the shortest 90% window than the
# equal-tailed one?
# ```
#
# ```{solution-start} functionals-3
# :class: dropdown
# ```

# %%
for shape in (1, 4, 16, 64):
    short, equal = (
        population_window(stats.gamma(shape), 0.9, t)
        for t in ("shortest", "equal-tailed")
    )
    print(f"shape {shape:>2}: {1 - short.width / equal.width:.1%} shorter")

# %% [markdown]
# The *skewness* of a law is the average cubed distance from the mean, with its sign, measured in
# standard deviations. For a Gamma law it is $2/\sqrt{\text{shape}}$, so it halves from each line to the
# next, and yet the saving falls about fourfold. Why? As the shape grows, the Gamma law approaches the
# Normal, for which the two windows coincide.
# The distance between their values of $u$ changes smoothly with the skewness, and a smooth curve is nearly straight
# over a short stretch, so while the skewness is small the distance is roughly proportional to it. Near
# its minimum the width curve looks like a parabola, so the cost of
# standing a small distance away is proportional to the *square* of that distance. Halving the skewness
# therefore leaves about a quarter of the saving. [A later chapter](cornish_fisher.ipynb) makes this
# precise.
#
# ```{solution-end}
# ```
#
# ```{exercise} A target of your own
# :label: functionals-4
#
# The office cannot make its range both shortest and unbiased, so it looks for a compromise. It decides
# to accept a bias of at most 10 francs.
#
# 1. Show that the values of $u$ with $|M_c(u) - \mu| \le 10$ form an interval.
# 2. Write `compromise(law, c, limit)`, which returns the shortest window whose bias is within the limit.
# 3. Run it on `households` at 80% content, with limits of 0, 10 and 100 francs.
# ```
#
# ```{hint}
# :class: dropdown
#
# If the law has one peak, then by {eq}`width-slope` the width falls while $f(U) > f(L)$, and rises
# afterwards. So either the shortest window is allowed, or the answer is the allowed window nearest
# to it.
# ```
#
# ```{solution-start} functionals-4
# :class: dropdown
# ```


# %%
def compromise(law, c, limit):
    best = three_targets(law, c)["shortest"]
    bias = np.clip(retained_mean(law, best, c) - law.mean(), -limit, limit)
    u = optimize.brentq(
        lambda u: retained_mean(law, u, c) - law.mean() - bias, 0, 1 - c
    )
    return window(law, u, c)


for limit in (0, 10, 100):
    lower, upper = compromise(households, 0.8, limit)
    print(
        f"bias within {limit:>3}: {lower:.0f} to {upper:.0f}, "
        f"width {upper - lower:.0f}"
    )

# %% [markdown]
# For the first part, recall that the retained mean increases with $u$. If two windows are within the
# limit, then any window between them has a bias between theirs, and is within the limit too. The code
# finds the bias of the shortest window, cuts it back to the limit if necessary, and then solves for the
# window with that bias. A limit of 0 gives the mean-preserving window, and a generous limit gives the
# shortest.
#
# Notice that we picked out the window by its bias, without having to know $u$ in advance. You have just
# discovered the idea of the tilt.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: a drifting population
# :label: functionals-5
#
# Use `normal_mixture`, from `mtilib.population`, to mix two Normal laws with means 0 and 6 and standard
# deviation 1. Let the weight of the first drift through 0.49, 0.50 and 0.51. What happens to the
# shortest window of content 0.4?
# ```
#
# ```{solution-start} functionals-5
# :class: dropdown
# ```

# %%
for weight in (0.49, 0.50, 0.51):
    w = population_window(normal_mixture([weight, 1 - weight], [0, 6], [1, 1]), 0.4)
    print(
        f"weight {weight:.2f}: [{w.lower:.2f}, {w.upper:.2f}], unique: {w.unique}"
    )

# %% [markdown]
# The shortest window sits on whichever peak is heavier, and when the weights are equal there are two
# answers. So although its width changes continuously, a tiny change in the population makes its position
# jump from one peak to the other. The other two targets cannot jump like this, because each is the only
# solution of an equation that changes continuously with the weight.
#
# ```{solution-end}
# ```
