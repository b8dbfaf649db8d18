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
# # Past the paper: spending the unused confidence
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** why TCSP usually has confidence to spare, and how to trade it for width without
# losing the guarantee. None of this is in the paper.
#
# **It assumes** [the random walk behind the scan law](calibration.ipynb), and
# [the study's design](validation.ipynb).
# ```

# %% tags=["parameters", "remove-cell"]
replications = 4000

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import mtilib
from mtilib._chapter import check, figure, say, setup, table
from mtilib.plots import COLOURS, MARKERS
from mtilib.study import PAPER_CELLS, Method, run_study
from mtilib.tolerance import family_confidence, sharp_family

setup(replications=replications)
rng = np.random.default_rng(2026)


def width_ratios(study):
    medians = study.summary.pivot(
        index=["law", "n", "content"], columns="method", values="width_median"
    )
    return medians.div(medians["tcsp"], axis=0).drop(columns="tcsp")


def scores(ratios):
    return pd.DataFrame(
        {
            "cases shorter than TCSP": (ratios < 1).sum(),
            "geometric mean ratio": np.exp(np.log(ratios).mean()),
            "best ratio": ratios.min(),
        }
    )


# %% [markdown]
# ## Is any confidence left over?
#
# The count $k$ is a whole number, so TCSP overshoots its confidence.

# %% tags=["remove-input"]
say(f"""
At n = 100 and 90% content it drops two values, with confidence {mtilib.scan_probability(100, 98, 0.9):.1%}. Dropping three would give
{mtilib.scan_probability(100, 97, 0.9):.1%}, which is not enough. But there are steps in between.
""")

# %% [markdown]
# Write $(i, r)$ for the window that drops the $i$ lowest and $r$ highest values. TCSP picks the
# shortest from the **family** of all windows with $i + r = D$. Its proof used only that all of them
# hold content $c$ at once.
#
# So we may use any family that is fixed in advance, provided that we know its joint confidence. The
# method `sharp` adds some windows that drop one value more.

# %%
sharp_family(100, 0.90, 0.95)

# %% tags=["remove-input"]
fig, axes = plt.subplots(1, 3, figsize=(7.5, 3))
for ax, (n, c, skew) in zip(
    axes, [(100, 0.9, None), (1000, 0.95, None), (1000, 0.95, "right")], strict=True
):
    dropped = n - mtilib.retained_count(n, c, 0.95)
    members, level = sharp_family(n, c, 0.95, skew=skew)
    added = np.array([(i, r) for i, r in members if i + r > dropped])
    size = 45 if n == 100 else 7
    ax.scatter(
        range(dropped + 1),
        range(dropped, -1, -1),
        size,
        COLOURS["tcsp"],
        label="TCSP's windows",
    )
    ax.scatter(
        *added.T,
        size,
        COLOURS["sharp"],
        marker=MARKERS["sharp"],
        label="added by sharp",
    )
    ax.set(
        title=f"n = {n}, c = {c}{', right skew' if skew else ''}\nconfidence {level:.4f}",
        xlabel="dropped below, i",
    )
    ax.locator_params(integer=True, nbins=5)
axes[0].set_ylabel("dropped above, r")
fig.legend(
    *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2
)
figure(
    fig,
    "Families as staircases. Each added window lies one step further out, and is paid for with spare confidence.",
)

# %% [markdown]
# TCSP's windows stay available, so `sharp` is **never wider**. Taking the shortest of several
# order-statistic intervals is not a new idea: see {cite:t}`frey2010`, and
# {cite:t}`dibucchianico2001` for related work. We claim no novelty.
#
# ## The exact confidence of a family
#
# Slide the frame of length $c$ again, and now keep two counts: $x$ points to its left and $y$ to
# its right. The window $(i, r)$ is too short just when some frame covers it, that is, when
# $x \le i$ and $y \le r$ at some moment.
#
# The pair starts on one axis and ends on the other. At each event $x$ rises by one or $y$ falls by
# one, with equal chance. So all paths of $N$ steps are equally likely, and $N$ is binomial as
# before.
#
# The family fails if the path touches its staircase. Counting the paths that do gives the
# confidence exactly. The earlier proof then carries it to every distribution.

# %% tags=["remove-input"]
errors = {}
for n, c in [(100, 0.9), (500, 0.9), (1000, 0.99)]:
    dropped = n - mtilib.retained_count(n, c, 0.95)
    errors[f"n = {n}, c = {c}"] = {
        "TCSP's family, against the scan law": family_confidence(
            n, c, [(i, dropped - i) for i in range(dropped + 1)]
        )
        - mtilib.scan_probability(n, n - dropped, c),
        "one window, against the Beta law": family_confidence(n, c, [(1, dropped)])
        - stats.beta.sf(c, n - dropped - 2, dropped + 3),
    }
check("path counting recovers two known laws", errors, 1e-12, "rounding")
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
# ## Which windows should be added?
#
# Windows are tried in mirror pairs, so that left and right are treated alike, and a pair stays if
# the confidence holds. The order decides who gets the slack. The ends help skewed laws, and the
# centre helps symmetric ones.
#
# We compare four orders on eight *design* laws and eight cells, none of them from the paper's
# study. The rule is to take the smallest geometric mean ratio.

# %% tags=["remove-input"]
design_laws = {
    "logistic": stats.logistic(), "laplace": stats.laplace(), "t5": stats.t(5), "gumbel": stats.gumbel_r(),
    "gamma2": stats.gamma(2), "weibull": stats.weibull_min(1.5), "lognormal0.6": stats.lognorm(0.6), "half-normal": stats.halfnorm(),
}  # fmt: skip
orders = {
    "ends, then centre outwards": "ends-centre",
    "ends, then inwards": "ends-inwards",
    "ends, then evenly spread": "ends-spread",
    "centre outwards, ends last": "centre-outwards",
}
trial = run_study(
    laws=design_laws,
    cells=[(n, c) for n in (150, 250, 400, 700) for c in (0.9, 0.95)],
    methods={"tcsp": "tcsp"}
    | {name: Method("sharp", priority=p) for name, p in orders.items()},
    replications=replications,
    seed=1,
    progress=False,
)
ranking = (
    scores(width_ratios(trial))
    .sort_values("geometric mean ratio")
    .rename_axis("order")
)
table(ranking, "Median width relative to TCSP's, over 64 design cases.", ".4f")
say(f"""
The best here is "{ranking.index[0]}", and all four lie within {np.ptp(ranking["geometric mean ratio"]):.2%} of each other. The slack limits the gain, and
the order hardly matters. `sharp` tries the ends, then the centre outwards.
""")

# %% [markdown]
# ## What it gains
#
# Now judge that choice on the paper's laws, which played no part in it. If the direction of skew is
# known *beforehand*, the slack can all go to one end.

# %%
methods = {
    "tcsp": "tcsp",
    "sharp": "sharp",
    "sharp, right skew": Method("sharp", skew="right"),
}
study = run_study(methods=methods, replications=replications, progress=False)

# %% tags=["remove-input"]
ratios = width_ratios(study)
fig, ax = plt.subplots(figsize=(7.5, 3.3))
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
ax.axvline(1, color="black", ls="--", lw=0.8)
ax.set_yticks(range(9), [f"n = {n}, c = {c:.2f}" for n, c in PAPER_CELLS])
ax.set(xlabel="median width / TCSP's", ylim=(8.6, -0.6))
ax.legend(loc="center left")
figure(
    fig,
    "Each marker is one law. The gain is largest where only a few values can be dropped, so that one more matters.",
)
table(
    scores(ratios),
    "Median width relative to TCSP's, over the paper's 72 cases.",
    ".4f",
)

# %% [markdown]
# Where $n(1 - c)$ is large, one value more or less changes little. Above 120, and for content below
# 0.5, `sharp` returns TCSP's width and says so.
#
# ## Summary
#
# - Any family of windows that is fixed in advance has an exact confidence.
# - `sharp` enlarges TCSP's family until that confidence is spent. It is never wider, and just as
#   valid.
# - The gain is small on average, and large in small samples with a long tail.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: sharp-1
#
# Why does adding the window $(0, 3)$ make $(0, 2)$ redundant, both for the width and for the
# confidence?
# ```
#
# ```{solution} sharp-1
# :class: dropdown
#
# It lies inside $(0, 2)$, so it is never longer. And whenever it holds content $c$, so does the
# larger window.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: sharp-2
#
# At $n = 100$ and $c = 0.9$, could the slack buy the inner pair $(1, 2)$, $(2, 1)$ in place of the
# end pair? Could it buy both?
# ```
#
# ```{solution-start} sharp-2
# :class: dropdown
# ```

# %%
base, ends, inner = [(0, 2), (1, 1), (2, 0)], [(0, 3), (3, 0)], [(1, 2), (2, 1)]
for name, extra in {"ends": ends, "inner": inner, "both": ends + inner}.items():
    print(f"{name}: {family_confidence(100, 0.9, base + extra):.4f}")

# %% [markdown]
# Both together make the whole family with $D = 3$, which we know falls short.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: declaring the skew afterwards
# :label: sharp-3
#
# An analyst tries `skew="right"` and `skew="left"`, and keeps the shorter. Find the exact
# confidence of that procedure at $n = 100$, $c = 0.9$.
# ```
#
# ```{solution-start} sharp-3
# :class: dropdown
# ```
#
# It picks from the union of the two families.

# %%
right, left = (sharp_family(100, 0.9, 0.95, skew=s)[0] for s in ("right", "left"))
print(f"{family_confidence(100, 0.9, right + left):.4f}")

# %% [markdown]
# ```{solution-end}
# ```
