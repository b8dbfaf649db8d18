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
# # Spending the unused confidence
#
# The survey office asks for 95% confidence, but TCSP usually gives it more, because the number of
# values that a window keeps must be a whole number. That may sound like a gift, and yet the office
# pays for it with a wider range than it needs. We cannot keep a fraction of a value. **Is there
# some other way to trade the unused confidence for a shorter interval?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** why TCSP usually has confidence to spare, how to find the exact confidence of
# any family of windows by counting paths, and how the method `sharp` uses that count to shorten the
# interval.
#
# **It assumes** [the random walk behind the scan law](calibration.ipynb). The comparison at the end
# uses the laws and cells of [the validation study](validation.ipynb).
#
# *Not in the paper. This chapter extends the scan count of [its Section 6](../book/paper.md).*
# ```
#
# We shall build the method ourselves, and we import the library's version so that we can compare
# the two.

# %% tags=["parameters"]
import numpy as np
from scipy import stats

import mtilib
from mtilib import datasets
from mtilib.tolerance import family_confidence, sharp_family

replications = 4000  # samples from each law; from 200 to 20,000

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import check, figure, guard, say, setup, share, table
from mtilib.plots import COLOURS, MARKERS
from mtilib.study import PAPER_CELLS, Method, run_study

setup({"replications": (200, 20_000)}, replications=replications)

# %% [markdown]
# ## Is any confidence left over?
#
# Let us first see how much is at stake. Suppose that the office could afford to check only 100
# budgets, and that it wants content 90% with confidence 95%, or 90/95 for short. How many of the
# 100 values may it drop? The scan law gives the confidence for each answer.

# %%
for dropped in (2, 3):
    print(
        f"drop {dropped}: "
        f"confidence {mtilib.scan_probability(100, 100 - dropped, 0.9):.4f}"
    )

# %% [markdown]
# If the office drops three values, its confidence falls just short of 95%. It must therefore settle
# for two, and then its confidence is over 98%, which is far more than it asked for. We should like
# something between dropping two and dropping three. Although there is no such count, we shall see
# that the office can be allowed to drop three values *in some ways and not in others*.
#
# ## Families of windows
#
# To make that idea precise, we need a name for each way of dropping values. Let $(i, r)$ be the
# window that leaves out the $i$ lowest and the $r$ highest values, so that it is the interval
# $[Y_{(i+1)}, Y_{(n-r)}]$. TCSP keeps $k$ values and drops $D = n - k$, which it may divide between
# the two ends as it likes. In our example $D = 2$, so it takes the shortest of the three windows
#
# $$
# (0, 2), \quad (1, 1), \quad (2, 0) .
# $$
#
# We call such a list of windows a {term}`family <Family>`.
#
# Now recall why TCSP is valid. In the proof of {prf:ref}`tcsp-is-valid` we imagined that the sample
# had been made from uniform points between 0 and 1. Each window then has a *spacing*, which is the
# distance between the two uniform points that made its ends, and its content is at least that
# spacing. If all the spacings in the family exceed $c$ at once, then every member holds enough, and
# it does not matter which one we pick. We call the probability of this event the family's **joint
# confidence**. Nothing in the argument required the members to drop the same number of values, so
# it proves something more general.
#
# ```{prf:proposition} Any fixed family will do
# :label: any-family
#
# Fix a family before the data are seen. For independent observations from any distribution, a
# member chosen in any way has content at least $c$ with probability at least the family's joint
# confidence.
# ```
#
# As with TCSP, we cannot promise any more than this. In a uniform population a window's width is
# its content, so the shortest member holds enough only when every member does.
#
# The proposition
# gives us the step between two and three that we were looking for. We may add *some* of the
# windows that drop three values, such as $(0, 3)$ and $(3, 0)$, provided that the joint confidence
# stays at 95% or more. Since TCSP's own windows are still there to choose from, the shortest member
# can never be wider than TCSP's interval, and it will often be narrower. {cite:t}`frey2010` used
# the same idea of taking the shortest of several intervals between order statistics.
#
# ## The joint confidence, by counting paths
#
# How do we find the joint confidence of such a family? The scan law will not tell us, because it
# covers only families in which every window drops the same number of values. We can, however, adapt
# its proof. Our plan is to turn each sample into a path on a grid, in such a way that some window
# fails exactly when the path enters a certain region. All paths of the same length will be equally
# likely, so it will remain only to count those that stay out.
#
# As before, we slide a frame of length $c$ from left to right along the uniform points. We assume
# that $c \ge 1/2$, so that the two strips of {numref}`strips`, in which a point can be outside the
# frame, do not overlap. For the scan law we followed only the total number of points outside the
# frame. Our windows now care which side those points are on, so we keep two counts: $x$ points lie
# to the left of the frame, and $y$ points lie to its right.
#
# ### When does a window fail?
#
# Let us say that a window *fails* if its spacing is $c$ or less, which happens exactly when the
# frame, in some position, covers the whole window. Take the window $(0, 3)$, which runs from the
# smallest point to the fourth largest. The frame covers it if there is no point to the left of the
# frame, and there are at most three to its right. In the same way, the window $(i, r)$ fails if, at
# some moment of the slide,
#
# $$
# x \le i \quad \text{and} \quad y \le r .
# $$ (blocked)
#
# We call a pair $(x, y)$ **blocked** if it satisfies this condition for some member of the family.
# On a grid of pairs, each member blocks a rectangle that reaches from the origin to the corner
# $(i, r)$. Together the rectangles form a staircase, like those shaded in {numref}`lattice`.
#
# ### How do the two counts move?
#
# When the slide begins, nothing lies to the left of the frame, so $x = 0$. Each time that the frame
# leaves a point of the left strip behind, $x$ rises by one, which is a step to the right on the
# grid. Each time that it takes in a point of the right strip, $y$ falls by one, which is a step
# down. When the slide ends, nothing lies to the right of the frame, so $y = 0$. The pair $(x, y)$
# therefore follows a path from the vertical axis to the horizontal one, with one step for each
# point in the strips. We call the path **clear** if it touches no blocked pair. A clear path means
# that no window of the family fails.
#
# ### How likely is each path?
#
# These steps are the ups and downs of the random walk in the scan law, drawn in a new way. We
# showed there that, given the number $N$ of points in the strips, all $2^N$ sequences of steps are
# equally likely. Moreover, a sequence tells us the whole path, including where it starts, because
# the path has to finish at height zero. For example, the sequence "right, down, down" has two steps
# down, so it must run from $(0, 2)$ to $(1, 0)$.
#
# Let $C_N$ be the number of clear paths with $N$ steps. Given $N$, the probability that no window
# fails is then $C_N / 2^N$. Each of the $n$ points falls in the strips with probability
# $p = 2(1 - c)$, so $N$ is Binomial$(n, p)$. Averaging over $N$, we find that the joint confidence
# is
#
# $$
# \sum_{N=0}^n \binom{n}{N} p^N (1 - p)^{n-N} \, \frac{C_N}{2^N} .
# $$ (family-confidence)
#
# ### How many paths are clear?
#
# For the scan law we counted paths by reflecting them in a straight line. The edge of a general
# staircase is not straight, so we need another method, and the one behind Pascal's triangle will
# serve. A path can arrive at a pair only from its neighbour on the left or from its neighbour
# above. The number of clear paths to a pair is therefore the sum of the numbers at those two
# neighbours, unless the pair is blocked, in which case it is zero.
#
# {numref}`lattice` carries this out for the paths from $(0, 4)$ to $(4, 0)$. In its first panel,
# for instance, two clear paths reach $(1, 2)$ and three reach $(2, 3)$, so five reach $(2, 2)$.

# %% tags=["hide-input"]
plain, richer = [(0, 2), (1, 1), (2, 0)], [(0, 3), (1, 1), (3, 0)]


def staircase(ax, family, colour, **style):
    """Shade the pairs that a family blocks."""
    heights = [
        max(r for i, r in family if i >= x) + 0.5 for x in range(max(family)[0] + 1)
    ]
    ax.stairs(
        heights,
        np.arange(len(heights) + 1) - 0.5,
        baseline=-0.5,
        fill=True,
        color=colour,
        lw=0,
        **style,
    )


fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 3.9))
totals = []
for ax, family, title in zip(
    axes,
    (plain, richer),
    ("TCSP's family", "with (0, 3) and (3, 0) added"),
    strict=True,
):
    staircase(ax, family, COLOURS["sharp"], alpha=0.6)
    staircase(ax, plain, "#A9CFE5")
    ways = {}
    for x in range(5):
        ax.plot(
            [x, x], [0, 4], [0, 4], [x, x], color="0.8", lw=0.7, ls="-", zorder=1
        )
        for y in range(4, -1, -1):
            free = not any(x <= i and y <= r for i, r in family)
            ways[x, y] = free * (
                ways.get((x - 1, y), 0)
                + ways.get((x, y + 1), 0)
                + ((x, y) == (0, 4))
            )
            box = (
                {"boxstyle": "circle", "fc": "white", "ec": "0.5"} if free else None
            )
            ax.text(
                x,
                y,
                ways[x, y] if free else "×",
                ha="center",
                va="center",
                bbox=box,
            )
    ax.plot(
        [0, 1, 1, 2, 2, 4, 4],
        [4, 4, 2, 2, 1, 1, 0],
        color="black",
        lw=2,
        ls="-",
        zorder=2,
    )
    ax.set(
        title=title,
        xlabel="points left of the frame, x",
        xlim=(-0.5, 4.5),
        ylim=(-0.5, 4.5),
        xticks=range(5),
    )
    totals.append(ways[4, 0])
    if family is plain:
        guard([ways[1, 2], ways[2, 3], ways[2, 2]] == [2, 3, 5], "2 + 3 paths meet")
axes[0].set_ylabel("points right of the frame, y")
figure(
    fig,
    f"The shaded pairs are blocked, the two green ones by the added windows. Each circle shows the number of clear paths that reach it from (0, 4), and the black line is one such path. Of the 70 paths to (4, 0), {totals[0]} stay clear of TCSP's staircase, but only {totals[1]} stay clear of the larger one.",
    name="lattice",
)

# %% [markdown]
# We can check the first panel against the scan law. A path has eight steps, of which any four may
# go down, so there are $\binom84 = 70$ paths in all. The sum $x + y$ is the number of points
# outside the frame, and a path touches TCSP's staircase when that number falls to $D = 2$. We found
# by reflection that $\binom{N}{D}$ walks do so, which here is $\binom82 = 28$. This leaves 42, as
# in the figure.
#
# So far we have counted the paths from one starting point, whereas $C_N$ includes those from every
# starting point on the vertical axis. Fortunately we can treat them all together. We write a 1 on
# each pair of that axis that is not blocked, and then advance all the paths one step at a time,
# adding neighbours as before. After $N$ steps, the number on a pair counts the clear paths of $N$
# steps that end there, so the numbers along the horizontal axis add up to $C_N$. If we also halve
# the numbers at every step, we obtain $C_N/2^N$ directly. In the algorithm, $T_N$ is the table of
# these halved numbers.
#
# ```{prf:algorithm} The joint confidence of a family
# :label: family-algorithm
#
# **Given** $n$, $c \ge 1/2$, and a family of pairs $(i, r)$.
#
# 1. For $0 \le x, y \le n$, mark $(x, y)$ as blocked if {eq}`blocked` holds for some member.
# 2. Put $T_0(x, y) = 1$ if $x = 0$ and the pair is not blocked, and $T_0(x, y) = 0$ otherwise.
# 3. For $N = 1, \dots, n$, let $T_N(x, y)$ be 0 if the pair is blocked. Otherwise let it be the
#    average of $T_{N-1}(x - 1, y)$ and $T_{N-1}(x, y + 1)$, where an entry off the table counts
#    as 0.
# 4. Put $C_N / 2^N = \sum_x T_N(x, 0)$, and return the sum {eq}`family-confidence`.
# ```
#
# Let us program this, and apply it to the office's 100 budgets. We start with TCSP's family, and
# then add first two and then all four of the windows that drop three values.


# %%
def joint_confidence(n, c, family):
    clear = np.ones((n + 1, n + 1))
    for i, r in family:
        clear[: i + 1, : r + 1] = 0
    T = np.zeros_like(clear)
    T[0], total = clear[0], 0
    for chance in stats.binom.pmf(np.arange(n + 1), n, 2 * (1 - c)):
        total += chance * T[:, 0].sum()
        moved = np.zeros_like(T)
        moved[1:] += T[:-1]  # a step right
        moved[:, :-1] += T[:, 1:]  # a step down
        T = moved / 2 * clear
    return total


base = [(0, 2), (1, 1), (2, 0)]
for added in ([], [(0, 3), (3, 0)], [(0, 3), (3, 0), (1, 2), (2, 1)]):
    ours, theirs = (
        f(100, 0.9, base + added) for f in (joint_confidence, family_confidence)
    )
    print(f"adding {added or 'nothing'}:")
    print(f"  ours {ours:.6f}, library {theirs:.6f}")

# %% tags=["hide-input"]
guard(totals[0] == 42, "42 paths are clear")
guard(
    [
        joint_confidence(100, 0.9, plain) > 0.98,
        mtilib.scan_probability(100, 97, 0.9) < 0.95,
    ],
    "dropping two gives over 98%, and dropping three gives under 95%",
)
guard(
    joint_confidence(100, 0.9, richer) >= 0.95, "the two end windows are affordable"
)
errors = {}
for size, c in [(100, 0.9), (235, 0.9), (200, 0.6)]:
    D = size - mtilib.retained_count(size, c, 0.95)
    for name, count in (("ours", joint_confidence), ("library", family_confidence)):
        errors[f"{name}, n = {size}, c = {c}"] = {
            "TCSP's family, against the scan law": count(
                size, c, [(i, D - i) for i in range(D + 1)]
            )
            - mtilib.scan_probability(size, size - D, c),
            "one window, against the Beta law": count(size, c, [(1, D)])
            - stats.beta.sf(c, size - D - 2, D + 3),
        }
check("path counting recovers two known laws", errors, 1e-12, "rounding")

# %% [markdown]
# You have seen the first and the last of these numbers before. They are the confidences for
# dropping two and three values, which we have now reached without the scan law. The middle number
# is new, and it is still above 95%. So the office may drop three values after all, provided that it
# takes all three from the same end.
#
# ## Which windows should be added?
#
# The spare confidence will pay for only some of the windows that drop $D + 1$ values, so we must
# decide which to try first. We have to do this before we see the data, because
# {prf:ref}`any-family` holds only for a family that is fixed in advance. Any order is then valid,
# and we simply want the windows that are most likely to be short.
#
# If we do not know which way the population is skewed, we should treat left and right alike, and so
# we try each window together with its mirror image. We begin with the two windows that drop
# everything from one end, since the shortest window of a strongly skewed law drops nearly all its
# values from the long tail. Next we try the central windows, which suit symmetric laws, and from
# there we work outwards. If $D = 5$, for example, we try $(0, 6)$ with its mirror image, then $(3,
# 3)$, then $(2, 4)$ and finally $(1, 5)$ with theirs. The resulting method is called `sharp`.
#
# Sometimes we do know the direction of the skew before we sample. Spending, for instance, usually
# has a long right tail, so confidence spent on a window such as $(6, 0)$ would be wasted. We may
# then *declare* the skew, and try first the windows that drop the most high values.
#
# ```{prf:algorithm} The method sharp
# :label: sharp-algorithm
#
# **Given** $n$ values, $c \ge 1/2$ and $1 - \alpha$.
#
# 1. Find TCSP's count $k$, and put $D = n - k$. Start with the family of all $(i, r)$ with
#    $i + r = D$.
# 2. Take $i = 0$, and then every $i$ from $\lfloor (D + 1)/2 \rfloor$ down to 1, if there are any.
#    For each, try adding both $(i, D + 1 - i)$ and $(D + 1 - i, i)$, which at the centre may be the
#    same window. Keep them if the joint confidence is still at least $1 - \alpha$. Whether you keep
#    them or not, go on to the next $i$.
# 3. Only now look at the data, and return the shortest window of the family. If several are equally
#    short, any of them is valid.
#
# **With right skew declared beforehand**, replace step 2 as follows. Add $(0, D + 1)$, $(0, D + 2)$
# and so on, one at a time, until one of them would bring the joint confidence below $1 - \alpha$.
# Then try each of $(1, D)$, $(2, D - 1)$, …, $(D + 1, 0)$ singly, keeping those that can be
# afforded and passing over the others. For left skew, swap $i$ and $r$ throughout.
# ```
#
# In the code below, `build_family` carries out the first two steps, and you can see that it is
# never given the data. We try the method on 100 of the office's households, and then on all of
# them.


# %%
def build_family(n, c, confidence):
    D = n - mtilib.retained_count(n, c, confidence)
    family = {(i, D - i) for i in range(D + 1)}
    for i in [0, *range((D + 1) // 2, 0, -1)]:
        trial = family | {(i, D + 1 - i), (D + 1 - i, i)}
        if joint_confidence(n, c, trial) >= confidence:
            family = trial
    return sorted(family)


def shortest_member(y, family):
    y = np.sort(y)
    return min(((y[i], y[-1 - r]) for i, r in family), key=np.ptp)


food = datasets.engel()["food"].to_numpy()
for y in (np.random.default_rng(2026).choice(food, 100, replace=False), food):
    family = build_family(len(y), 0.9, 0.95)
    print(f"n = {len(y)}: confidence {joint_confidence(len(y), 0.9, family):.4f}")
    print("  ours:  {:.2f} to {:.2f}".format(*shortest_member(y, family)))
    for method in ("sharp", "tcsp"):
        result = mtilib.tolerance_interval(y, content=0.9, method=method)
        print(f"  {method + ':':6} {result.lower:.2f} to {result.upper:.2f}")

# %% tags=["hide-input"]
samples = (np.random.default_rng(2026).choice(food, 100, replace=False), food)
found = [
    [mtilib.tolerance_interval(y, content=0.9, method=m) for m in ("sharp", "tcsp")]
    for y in samples
]
saved = [t.width - s.width for s, t in found]
say(f"""
Our intervals agree with those of the library's `sharp`. With 100 of the households, taken at random, the office's range is {saved[0]:.0f} francs narrower than TCSP's,
and with all {len(food)} it is {f"{saved[1]:.0f} francs narrower" if saved[1] else "the same as TCSP's"}. The saving varies because it needs two pieces of luck. The whole number $k$ must
leave some confidence over, and one of the windows that we buy with it must turn out to be shorter than all of TCSP's.
""")
check(
    "our family and our interval are the library's",
    {
        f"n = {len(y)}": {
            "confidence": joint_confidence(len(y), 0.9, family)
            - s.achieved_confidence,
            "ends": np.subtract(shortest_member(y, family), (s.lower, s.upper)),
        }
        for y, (s, _) in zip(samples, found, strict=True)
        for family in [build_family(len(y), 0.9, 0.95)]
    },
    1e-12,
    "rounding",
)
uniform = run_study(
    laws={"uniform": stats.uniform()},
    cells=[(100, 0.9), (300, 0.95)],
    methods=["sharp"],
    replications=40_000,
    progress=False,
).summary
check(
    "on the uniform law, sharp attains its stated confidence and no more",
    {
        f"n = {r.n}": (r.attainment - sharp_family(r.n, r.content, 0.95)[1])
        / r.attainment_se
        for r in uniform.itertuples()
    },
    4,
    "in standard errors",
)

# %% [markdown]
# What do these families look like when the sample is larger? {numref}`staircases` draws them for
# 1,000 values, by shading the pairs that they block. Each outer corner of a staircase is a window
# of the family, so the small blocks that sit on top of TCSP's staircase are the windows that
# `sharp` has added.

# %% tags=["hide-input"]
D = 1000 - mtilib.retained_count(1000, 0.95, 0.95)
fig, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7.5, 4))
steps = {}
for ax, skew in zip(axes, (None, "right"), strict=True):
    members, level = sharp_family(1000, 0.95, 0.95, skew=skew)
    steps[skew] = max(i + r for i, r in members) - D
    staircase(ax, members, COLOURS["sharp"], label="added by sharp")
    staircase(
        ax,
        [(i, D - i) for i in range(D + 1)],
        "#A9CFE5",
        label="blocked by TCSP's windows",
    )
    ax.set(
        title=f"{'right skew declared' if skew else 'nothing declared'}: confidence {level:.4f}",
        xlabel="dropped below, i",
        aspect=1,
        xlim=(-0.5, D + 4),
        ylim=(-0.5, D + 4),
    )
axes[0].set_ylabel("dropped above, r")
fig.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2
)
undeclared = {tuple(window) for window in sharp_family(1000, 0.95, 0.95)[0]}
guard(
    [i for i in range(D + 2) if (i, D + 1 - i) not in undeclared] == [1, D],
    "only the last pair tried is left out",
)
figure(
    fig,
    f"The families for 1,000 values at 95/95, where TCSP drops {D}. When nothing is declared, the added windows are placed symmetrically, and each drops {D + steps[None]} values. The two notches are the last pair tried, which could not be afforded. When right skew is declared, the confidence goes to windows that drop mostly high values, and the one at the top left drops {D + steps['right']}.",
    name="staircases",
)

# %% [markdown]
# ## What it gains
#
# How much narrower is `sharp` in general? One sample cannot tell us, so we simulate from the eight
# laws of [the paper's study](validation.ipynb), in each of its nine cells (a cell is a sample size
# together with a content). In each of these 72 cases, at confidence 95%, we divide the median width
# of `sharp` by that
# of TCSP, so that a ratio below 1 is a gain. We summarise the ratios by their geometric mean, which
# is the natural average for ratios because it lets a halving cancel a doubling.


# %% tags=["hide-input"]
def width_ratios(study):
    medians = study.summary.pivot(
        index=["law", "n", "content"], columns="method", values="width_median"
    )
    return medians.div(medians["tcsp"], axis=0).drop(columns="tcsp")


methods = {
    "tcsp": "tcsp",
    "sharp": "sharp",
    "sharp, right skew": Method("sharp", skew="right"),
}
ratios = width_ratios(
    run_study(methods=methods, replications=replications, progress=False)
)
fig, ax = plt.subplots(figsize=(7.5, 3.8))
for offset, name in ((-0.15, "sharp"), (0.15, "sharp, right skew")):
    places = [PAPER_CELLS.index(case[1:]) + offset for case in ratios.index]
    ax.plot(
        ratios[name],
        places,
        ls="",
        ms=5,
        marker=MARKERS["sharp"],
        color=COLOURS["sharp"],
        mfc="white" if "," in name else None,
        label=name,
    )
for row in range(0, 9, 2):
    ax.axhspan(row - 0.5, row + 0.5, color="0.93", lw=0, zorder=0)
ax.axvline(1, color="black", ls="--", lw=0.8)
ax.set_yticks(range(9), [f"n = {n}, c = {c:.2f}" for n, c in PAPER_CELLS])
ax.set(xlabel="median width / TCSP's", ylim=(8.5, -0.5))
fig.legend(loc="outside upper center", ncols=2)
_, best_n, best_c = ratios["sharp"].idxmin()
guard(ratios.max().max() <= 1, "sharp is never wider")
figure(
    fig,
    f"Each row is a cell, and each law has one marker for each method, though many coincide. No marker lies to the right of the dashed line, because sharp is never wider than TCSP. The largest gain is at n = {best_n}, c = {best_c:.2f}, where TCSP may drop only {best_n - mtilib.retained_count(best_n, best_c, 0.95)} values, so that one more makes a real difference.",
    name="sharp-gains",
)
table(
    pd.DataFrame(
        {
            "cases shorter than TCSP": (ratios < 1).sum(),
            "geometric mean ratio": np.exp(np.log(ratios).mean()),
            "best ratio": ratios.min(),
        }
    ),
    "Median width relative to TCSP's, over the paper's 72 cases.",
    ".4f",
)
say(f"""
Over these cases, then, `sharp` saves {share(1 - np.exp(np.log(ratios["sharp"]).mean()))} of TCSP's width on average, and {share(1 - ratios["sharp"].min())} in the best case.
Most of these laws are skewed to the right, and declaring right skew for all of them raises the average saving to {share(1 - np.exp(np.log(ratios["sharp, right skew"]).mean()))}. What the office would save depends on its own law and sample size.
""")

# %% [markdown]
# {numref}`sharp-gains` shows why the average is so much smaller than the best case. In three of its
# rows there is no gain at all, because TCSP must keep every value there, and the spare confidence
# is too little to drop even one. At the other extreme, when many values are already dropped, the
# ends of the window lie where the sample is dense, and dropping one more hardly moves them. The
# large gains come in between, when only a few values may be dropped and the next one lies far out
# in a long tail.
#
# We asked whether the unused confidence could be traded for a shorter interval, and we now know
# that it can, with no risk of a wider one. The trade is most worthwhile for an office like the one
# that we began with, which has a small sample of a skewed quantity. For larger samples we need a
# different idea, and that is the subject of [the next chapter](peel.ipynb).
#
# ## Summary
#
# - Because its count is a whole number, TCSP usually has more confidence than we asked for.
# - We may choose freely from any family of windows that is fixed in advance. The guarantee is the
#   family's joint confidence, which we can find exactly, for $c \ge 1/2$, by counting paths on a
#   grid.
# - The method `sharp` adds windows to TCSP's family for as long as the joint confidence allows. It
#   therefore meets the confidence that we asked for, and is never wider than TCSP.
# - The gain is small on average, but it can be large in a small sample from a law with a long tail.
#
# ## Notes
#
# **The paper's claim.** A shorter valid interval does not contradict the paper, which claims only
# that TCSP is the shortest among the windows of its own count. Nor do we claim any novelty for
# `sharp`, in view of {cite:t}`frey2010`.
#
# **What the library computes.** The function {func}`~mtilib.tolerance.family_confidence` finds the
# same numbers as ours, but faster, because it skips the pairs that a path hardly ever reaches. A
# member that contains another is redundant, as $(0, 2)$ is once $(0, 3)$ has been added, and so
# {func}`~mtilib.tolerance.sharp_family` lists only the corners of the staircase.
#
# **Where no windows are added.** When $n(1 - c)$ is above 120, or the content is below 0.5, the
# library's `sharp` skips step 2 of {prf:ref}`sharp-algorithm`, and its result says so.
#
# **Ties.** Tied data may give two shortest windows. Always taking the lower one would favour one
# side, so the library chooses in such a way that changing the sign of every value simply reflects
# the interval. (That may be impossible if the two tails are exact mirror images.)
#
# **How the order was chosen.** The order in step 2 was first chosen on the paper's 72 cases, so
# {numref}`sharp-gains` is not an independent test of it. The guarantee does not depend on the
# order, but the width does. We therefore repeat the comparison on eight other laws and eight other
# cells, which are listed in the chapter's notebook.

# %% tags=["hide-input"]
other_laws = {
    "logistic": stats.logistic(), "laplace": stats.laplace(), "t5": stats.t(5), "gumbel": stats.gumbel_r(),
    "gamma2": stats.gamma(2), "weibull": stats.weibull_min(1.5), "lognormal0.6": stats.lognorm(0.6), "half-normal": stats.halfnorm(),
}  # fmt: skip
orders = {
    p: Method("sharp", priority=p)
    for p in ("ends-centre", "ends-inwards", "ends-spread", "centre-outwards")
}
trial = run_study(
    laws=other_laws,
    cells=[(n, c) for n in (150, 250, 400, 700) for c in (0.9, 0.95)],
    methods={"tcsp": "tcsp"} | orders,
    replications=replications,
    seed=1,
    progress=False,
)
typical = np.exp(np.log(width_ratios(trial)).mean())
say(f"""
On these new cases, with no skew declared, `sharp` has a geometric mean ratio of {typical["ends-centre"]:.3f}. Three other orders of adding windows give ratios within
{abs(typical - typical["ends-centre"]).max():.4f} of that, so the order matters little on average.
""")

# %% [markdown]
# ## Exercises
#
# ```{exercise} A redundant window
# :label: sharp-1
#
# Why does adding the window $(0, 3)$ make $(0, 2)$ redundant, both for the width and for the
# confidence?
# ```
#
# ```{solution} sharp-1
# :class: dropdown
#
# The window $(0, 3)$ lies inside $(0, 2)$, so it is never the longer of the two, and we would lose
# no width by forgetting $(0, 2)$. Also, whenever the smaller window holds content $c$, the larger
# one must do so too, which means that $(0, 2)$ adds no new way to fail. You can see this on the
# grid, where the rectangle blocked by $(0, 3)$ covers the one blocked by $(0, 2)$.
# ```
#
# ```{exercise} Count by hand
# :label: sharp-2
#
# For the family $(0, 1), (1, 0)$, count the clear paths of four steps, from every starting point.
# Compare your answer with {eq}`scan-g`.
# ```
#
# ```{hint}
# :class: dropdown
#
# A path of four steps runs from $(0, y)$ to $(4 - y, 0)$. For most values of $y$, either its start
# or its end is blocked.
# ```
#
# ```{solution} sharp-2
# :class: dropdown
#
# The start is blocked if $y \le 1$, and the end is blocked if $y \ge 3$, so a clear path must run
# from $(0, 2)$ to $(2, 0)$. Its first step must be to the right, to avoid $(0, 1)$, and its last
# step must be down, to avoid $(1, 0)$. The two middle steps may come in either order, and so
# $C_4 = 2$. This family is TCSP's for $D = 1$, and with $N = 4$ the formula {eq}`scan-g` gives a
# probability of failure of $14/16$. That leaves 2 of the 16 paths, as we found.
# ```
#
# ```{exercise} Another way to spend it
# :label: sharp-3
#
# At $n = 100$ and $c = 0.9$, could the spare confidence buy the inner pair of windows, $(1, 2)$ and
# $(2, 1)$, in place of the pair at the ends? For which laws would you want that?
# ```
#
# ```{solution-start} sharp-3
# :class: dropdown
# ```

# %%
for name, pair in {"ends": [(0, 3), (3, 0)], "inner": [(1, 2), (2, 1)]}.items():
    print(f"{name}: {joint_confidence(100, 0.9, base + pair):.4f}")

# %% [markdown]
# Both confidences are above 95%, so the office can afford either pair, although we saw earlier that
# it cannot afford the two together. The inner pair would suit a symmetric law with two long tails,
# because the shortest window of such a law drops about the same number of values at each end.
#
# ```{solution-end}
# ```
#
# ```{exercise} A family for spending
# :label: sharp-4
#
# The office knows, before it samples, that spending is skewed to the right.
#
# 1. Program the second form of {prf:ref}`sharp-algorithm`.
# 2. Build its family for $n = 100$ at 90/95, and check its confidence against
#    `sharp_family(100, 0.9, 0.95, skew="right")`.
# 3. Compare its median width with that of `build_family`, on samples from `stats.lognorm(1)` and on
#    their mirror images. What does a wrong declaration cost?
# ```
#
# ```{solution-start} sharp-4
# :class: dropdown
# ```


# %%
def right_family(n, c, confidence):
    D = n - mtilib.retained_count(n, c, confidence)
    family, r = [(i, D - i) for i in range(D + 1)], D + 1
    while joint_confidence(n, c, [*family, (0, r)]) >= confidence:
        family, r = [*family, (0, r)], r + 1
    for i in range(1, D + 2):
        if joint_confidence(n, c, [*family, (i, D + 1 - i)]) >= confidence:
            family.append((i, D + 1 - i))
    return family


declared, neutral = right_family(100, 0.9, 0.95), build_family(100, 0.9, 0.95)
print(
    f"ours {joint_confidence(100, 0.9, declared):.6f}, "
    f"library {sharp_family(100, 0.9, 0.95, skew='right')[1]:.6f}"
)
skewed = stats.lognorm(1).rvs((2000, 100), random_state=np.random.default_rng(2026))
for name, drawn in (("right-skewed", skewed), ("left-skewed", -skewed)):
    medians = [
        np.median([np.ptp(shortest_member(y, f)) for y in drawn])
        for f in (declared, neutral, base)
    ]
    print(
        "{}: declared {:.2f}, undeclared {:.2f}, TCSP {:.2f}".format(name, *medians)
    )

# %% [markdown]
# On this law a correct declaration gains next to nothing. The undeclared family already contains
# $(0, 3)$, and the spare confidence does not stretch to $(0, 4)$. It is spent on $(1, 2)$ and
# $(2, 1)$ instead, which are seldom the shortest windows of so skewed a sample. The second line
# shows that a wrong declaration loses nearly all the gain over TCSP. It can do no more harm than
# that, because the family still contains TCSP's windows and was still fixed in advance, so the
# interval is valid and is no wider than TCSP's.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: declaring the skew afterwards
# :label: sharp-5
#
# An analyst tries `skew="right"` and `skew="left"`, and keeps the shorter. Find the exact
# confidence of that procedure at $n = 100$, $c = 0.9$.
# ```
#
# ```{solution-start} sharp-5
# :class: dropdown
# ```

# %%
right, left = (sharp_family(100, 0.9, 0.95, skew=s)[0] for s in ("right", "left"))
print(f"{joint_confidence(100, 0.9, right + left):.4f}")

# %% [markdown]
# By keeping the shorter interval, the analyst is really choosing from the union of the two
# families, so the guarantee is the joint confidence of the union, and on a uniform population the
# attainment is exactly that. Here the union contains every
# window that drops three values, and we saw at the start of the chapter that this brings the
# confidence below 95%. That is why the skew must be declared before the data are seen.
#
# ```{solution-end}
# ```
