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
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** why choosing the shortest window has a price, how the scan statistic sets that
# price exactly, and why the result holds for every distribution.
#
# **It assumes** [the first chapter](first_interval.ipynb), the binomial law, and that $F(Y)$ is
# uniform when $F$ is continuous.
# ```

# %% tags=["parameters", "remove-cell"]
n = 500
content = 0.90
confidence = 0.95

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import mtilib
from mtilib._chapter import check, explorer, figure, say, setup, table
from mtilib.plots import COLOURS
from mtilib.study import PAPER_CELLS
from mtilib.tolerance import (
    dkw_band_count,
    full_range_probability,
    monte_carlo_count,
    simulate_scan,
)

setup(n=n, content=content, confidence=confidence)
rng = np.random.default_rng(2026)

# %% [markdown]
# ## Why not keep as many as Wilks?
#
# Sort the sample: $Y_{(1)} \le \dots \le Y_{(n)}$. A **window** of $k$ values is
# $[Y_{(j)}, Y_{(j+k-1)}]$.
#
# If $j$ is fixed in advance and $F$ is continuous, the window's content has the
# Beta$(k - 1, n - k + 2)$ law, whatever $F$ is. Wilks's count is the smallest $k$ that puts this
# content above $c$ with probability $1 - \alpha$.
#
# It is tempting to keep that count and slide the window to where it is shortest. Try it on uniform
# samples, where width *is* content.

# %%
counts = np.arange(2, n + 1)
single = stats.beta.sf(content, counts - 1, n - counts + 2)
k_wilks = counts[single >= confidence][0]
k_scan = mtilib.retained_count(n, content, confidence)
u = np.sort(rng.random((10_000, n)), axis=1)


def widths(k):
    return u[:, k - 1 :] - u[:, : n - k + 1]


# %% tags=["remove-input"]
cases = {
    f"fixed window, k = {k_wilks}": (widths(k_wilks)[:, 0], COLOURS["wilks"]),
    f"shortest window, k = {k_wilks}": (widths(k_wilks).min(axis=1), "0.35"),
    f"shortest window, k = {k_scan}": (widths(k_scan).min(axis=1), COLOURS["tcsp"]),
}
fig, axes = plt.subplots(1, 3, sharex=True, sharey=True, figsize=(7.5, 2.5))
for ax, (name, (held, colour)) in zip(axes, cases.items(), strict=True):
    ax.hist(held, bins=45, color=colour)
    ax.axvline(content, color="black", ls="--", lw=0.8)
    ax.set(
        title=f"{name}\nattains {np.mean(held >= content):.1%}",
        xlabel="true content",
        yticks=[],
    )
figure(
    fig,
    "Sliding the window (middle) pushes its content left of the dashed target. Keeping more values (right) restores it.",
)

# %% [markdown]
# A window is short partly because the sample happened to crowd there. Picking the shortest one
# picks the luck that overstates the content. So the count must be large enough for *every* window
# at once.
#
# ## The scan statistic
#
# Drop $n$ uniform points $U_i$ on $[0, 1]$, and slide a frame of length $c$ along them. The **scan
# statistic** is the most points that the frame ever holds:
#
# $$
# M_n(c) = \max_{0 \le s \le 1 - c} \#\{i : s \le U_i \le s + c\}.
# $$

# %% tags=["remove-input"]
points, starts = np.sort(rng.random(40)), np.linspace(0, 0.3, 1201)
inside = ((points >= starts[:, None]) & (points <= starts[:, None] + 0.7)).sum(
    axis=1
)
best = starts[inside.argmax()]
fig, (left, right) = plt.subplots(1, 2, width_ratios=[3, 2], figsize=(7.5, 2.4))
left.axvspan(best, best + 0.7, color=COLOURS["tcsp"], alpha=0.2, lw=0)
left.vlines(points, -1, 1, color="black", lw=1)
left.set(
    xlim=(0, 1),
    ylim=(-3, 3),
    yticks=[],
    xlabel="40 uniform points",
    title="the fullest frame of length 0.7",
)
left.spines["left"].set_visible(False)
right.step(starts, inside)
right.scatter(best, inside.max(), color=COLOURS["tcsp"], zorder=3)
right.yaxis.get_major_locator().set_params(integer=True)
right.set(
    xlabel="start of the frame, s",
    ylabel="points inside",
    title=f"scan statistic: {inside.max()}",
)
figure(
    fig,
    "As the frame slides, its count steps up or down by one. The scan statistic is the peak of that walk.",
)

# %% [markdown]
# If $M_n(c) < k$, no $k$ points fit in length $c$, so every window of $k$ values is longer than
# $c$. TCSP therefore keeps
#
# $$
# k = \min\{k : \Pr(M_n(c) < k) \ge 1 - \alpha\}
# $$
#
# values. The paper estimates this probability by simulation.
#
# ## The exact law
#
# For $c \ge 1/2$ there is a formula. The paper lists exact calculation as open, but this case is
# classical, and goes back to {cite:t}`naus1965`.
#
# ```{prf:theorem} The scan law
# :label: the-scan-law-statement
# :nonumber:
#
# Let $c \ge 1/2$, and let $D = n - k$ be the number of values dropped. With
# $N \sim \text{Binomial}(n, 2(1 - c))$,
#
# $$
# \Pr(M_n(c) \ge k) = \mathrm{E}\, g(N).
# $$
#
# Here $g(N) = 1$ if $N \le 2D + 1$. Otherwise, with $X \sim \text{Binomial}(N, 1/2)$,
#
# $$
# g(N) = 2 \Pr(X \le D) + (N - 2D - 1) \Pr(X = D).
# $$
# ```
#
# **Only the strips matter.** Every frame covers $[1 - c, c]$. So only the $N$ points in the two end
# strips, each of length $1 - c$, are ever outside it.
#
# **The count outside is a random walk.** As the frame slides, a point of the left strip drops out,
# or a point of the right strip comes in. The strips are equally long, so each of the $N$ events is
# a fair coin toss. If $X$ points are on the right, the count outside walks from $X$ to $N - X$. We
# have $M_n(c) \ge k$ just when it reaches $D$ or less.
#
# **Reflect.** If $X \le D$ or $N - X \le D$, the walk starts or ends low enough. That covers
# everything when $N \le 2D + 1$, and otherwise has probability $2 \Pr(X \le D)$.
#
# For each of the other $N - 2D - 1$ values of $X$, mirror the walk after its first visit to $D$. It
# then ends at $2D - (N - X)$, which takes exactly $D$ upward steps. So $\binom{N}{D}$ of the $2^N$
# walks do this, whatever $X$ is. That gives the second term. $\square$

# %%
[mtilib.scan_probability(n, k, content) for k in (k_scan - 1, k_scan)]

# %% tags=["remove-input"]
ks = np.arange(
    max(int(n * content) - 2, 2), min(2 * k_scan - int(n * content), n) + 1
)
exact = np.array([mtilib.scan_probability(n, k, content) for k in ks])
draws = simulate_scan(n, content, 50_000, rng=rng)
simulated = (draws < ks[:, None]).mean(axis=1)
fig, ax = plt.subplots()
ax.plot(
    ks, single[ks - 2], color=COLOURS["wilks"], ls="-", label="one fixed window"
)
ax.plot(ks, exact, color=COLOURS["tcsp"], ls="-", label="all windows: exact")
ax.scatter(ks, simulated, 10, "black", zorder=3, label="all windows: simulated")
ax.axhline(confidence, color="black", ls="--", lw=0.8)
ax.set(xlabel="values kept, k", ylabel="confidence")
ax.legend(loc="lower right")
figure(
    fig,
    f"One fixed window crosses the dashed line at k = {k_wilks}. All windows together cross it at k = {k_scan}.",
)
check(
    "the scan law agrees with simulation at every count",
    {"gap": simulated - exact},
    np.sqrt(np.log(2 / 0.001) / (2 * draws.size)),
    "a 99.9% band for a simulated distribution function",
    paper="Section 6",
)

# %% tags=["remove-input", "book-only"]
curves = [
    {
        "x": ks,
        "y": single[ks - 2],
        "name": "one fixed window",
        "mode": "lines",
        "line": {"color": COLOURS["wilks"]},
    },
    {
        "x": ks,
        "y": exact,
        "name": "all windows",
        "mode": "lines",
        "line": {"color": COLOURS["tcsp"]},
    },
    {
        "x": ks[[0, -1]],
        "y": [confidence] * 2,
        "mode": "lines",
        "showlegend": False,
        "line": {"color": "black", "dash": "dash", "width": 1},
    },
]
frames = [
    {
        "traces": [
            {
                "x": [k],
                "y": [p],
                "mode": "markers",
                "showlegend": False,
                "marker": {
                    "size": 13,
                    "color": "black",
                    "symbol": "circle" if p >= confidence else "x",
                },
            }
        ],
        "text": f"Keeping {k} of {n} values gives confidence {p:.4f}: {'enough' if p >= confidence else 'not enough'} for {confidence:g}.",
    }
    for k, p in zip(ks, exact, strict=True)
]
layout = {
    "xaxis": {"title": {"text": "values kept, k"}},
    "yaxis": {"title": {"text": "confidence"}, "range": [-0.05, 1.05]},
}
explorer(
    "count",
    "Values kept",
    {
        "": {
            "traces": curves,
            "layout": layout,
            "frames": frames,
            "start": k_wilks - ks[0],
        }
    },
)

# %% [markdown]
# ## From uniform points to any population
#
# The paper also leaves open a proof for its closed window. Here is one, and it allows ties.
#
# ```{prf:theorem} TCSP is valid, and its count cannot be lowered
# :label: tcsp-is-valid-statement
# :nonumber:
#
# For independent observations from any distribution, the closed window $[Y_{(j)}, Y_{(j+k-1)}]$ has
# content at least $c$ with probability at least $\Pr(M_n(c) < k)$, however $j$ is chosen. For the
# shortest window under the uniform law, the two are equal.
# ```
#
# **Proof.** Let $Q$ be the quantile function. We may write $Y_i = Q(U_i)$, and $Q$ keeps the order.
# For any law, $\Pr(Y \le Q(u)) \ge u$ and $\Pr(Y < Q(u)) \le u$. Subtracting, the closed window has
# content at least $U_{(j+k-1)} - U_{(j)}$.
#
# If $M_n(c) < k$, all these spacings exceed $c$, so it does not matter which one we pick.
#
# Under the uniform law the shortest window has the smallest spacing, and that exceeds $c$ only if
# $M_n(c) < k$. So no smaller count is valid for every distribution. $\square$

# %% tags=["remove-input"]
guaranteed = mtilib.scan_probability(n, k_scan, content)
rates = {}
for name, law in {
    "uniform": stats.uniform(),
    "Normal": stats.norm(),
    "exponential": stats.expon(),
    "Poisson(200): ties": stats.poisson(200),
}.items():
    samples = law.rvs((4000, n), random_state=rng)
    found = [
        mtilib.tolerance_interval(y, content=content, confidence=confidence)
        for y in samples
    ]
    low, high = np.array([(i.lower, i.upper) for i in found]).T
    rates[name] = np.mean(law.cdf(high) - law.cdf(low - 1e-9) >= content)
error = np.sqrt(guaranteed * (1 - guaranteed) / 4000)
table(
    pd.DataFrame([rates], index=["attainment"]),
    f"The guarantee is {guaranteed:.1%}; these rates have a standard error of at most about {error:.1%}. The uniform law is the worst case.",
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
# ## The paper's calibration, beside the exact count
#
# The paper simulates $M_n(c)$ in batches, and takes the first count whose Clopper-Pearson lower
# bound reaches $1 - \alpha$. The bounds are adjusted for trying many counts after many batches. As
# an alternative it lowers the whole simulated distribution function by one
# Dvoretzky-Kiefer-Wolfowitz (DKW) band, with the constant of {cite:t}`massart1990`.
#
# Either way the count is safe, unless the simulation was very unlucky. It need not be the smallest
# safe one.

# %% tags=["remove-input"]
# The counts published with the authors' R package rqrgibbs.
authors = [50, 98, 100, 467, 487, 500, 925, 968, 998]
rows = []
for (size, c), theirs in zip(PAPER_CELLS, authors, strict=True):
    k = mtilib.retained_count(size, c, 0.95)
    rows.append(
        {
            "n": size,
            "content": c,
            "exact k": k,
            "confidence at k": mtilib.scan_probability(size, k, c),
            "at k − 1": mtilib.scan_probability(size, k - 1, c),
            "our Monte Carlo": monte_carlo_count(size, c, 0.95, rng=rng).retained,
            "our DKW band": dkw_band_count(
                size, c, 0.95, samples=100_000, rng=rng
            ).retained,
            "the authors'": theirs,
        }
    )
nine = pd.DataFrame(rows)
table(
    nine,
    "Retained counts at 95% confidence in the paper's nine cells. The last column is from the authors' published code.",
    {"content": ".2f", "confidence at k": ".6f", "at k − 1": ".6f"},
)
close, closer = nine.iloc[6], nine.iloc[7]
say(f"""
At n = 1000 and content 0.90, the exact count is {close["exact k"]:.0f}, where the authors certified {authors[6]}. Its confidence,
{close["confidence at k"]:.6f}, is too near 0.95 for their simulation to vouch for it. At content 0.95, the count
{closer["exact k"] - 1:.0f} has confidence {closer["at k − 1"]:.6f}: no affordable simulation could tell that from 0.95.
""")
check(
    "no simulated count is below the exact one",
    {
        "shortfall": (
            nine["exact k"]
            - nine[["our Monte Carlo", "our DKW band", "the authors'"]].min(axis=1)
        ).clip(0)
    },
    0,
    "each is wrong with probability at most 0.001",
    paper="Section 6",
)

# %% tags=["remove-input"]
from mtilib._chapter.records import record

record("counts", ours=nine["exact k"].tolist(), authors=authors)

# %% [markdown]
# For $c < 1/2$ the frames share no middle, and the formula fails. There mtilib uses the simulation,
# or for large $n$ a DKW bound, and the result's `calibration` field says which.
#
# ## When no count is enough
#
# The most that we can keep is everything. The sample's range has content at least $c$ with
# probability
#
# $$
# 1 - c^n - n (1 - c)\, c^{n-1},
# $$
#
# so there is a smallest sample for each statement.

# %%
needed = {c: mtilib.min_sample_size(c, 0.95) for c in (0.90, 0.95, 0.99)}
needed

# %% tags=["remove-input"]
published = {0.90: 46, 0.95: 93, 0.99: 473}
check(
    "the smallest samples are the paper's 46, 93 and 473",
    {f"content {c}": needed[c] - published[c] for c in needed},
    0,
    "whole numbers",
    paper="Feasibility thresholds",
)
check(
    "the full-range probability is the formula above",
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
# ## Summary
#
# - A window chosen by the data needs a larger count than a fixed one.
# - The scan statistic gives that count, exactly when $c \ge 1/2$.
# - The guarantee holds for every distribution, ties included, and the uniform law uses all of it.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: calibration-1
#
# Put $D = 0$ in the scan law, and recover the probability for the sample's range.
# ```
#
# ```{solution} calibration-1
# :class: dropdown
#
# Now $g(N) = (N + 1) 2^{-N}$ for every $N$. For a binomial $N$,
# $\mathrm{E}\, z^N = (2c - 1 + 2(1 - c) z)^n$. At $z = 1/2$ this is $c^n$, and differentiating
# gives $\mathrm{E}\, N 2^{-N} = n (1 - c) c^{n-1}$. Their sum is the probability of failure.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: calibration-2
#
# The surplus $k/n - c$ is the **content buffer**. How does it shrink with $n$? Use $c = 0.9$ and
# $n$ from $10^2$ to $10^6$.
# ```
#
# ```{solution-start} calibration-2
# :class: dropdown
# ```
#
# It shrinks like $1/\sqrt{n}$: the last column hardly moves.

# %%
for size in 10 ** np.arange(2, 7):
    buffer = mtilib.retained_count(size, 0.9, 0.95) / size - 0.9
    print(
        f"n = {size:>7}   buffer = {buffer:.5f}   times sqrt(n) = {buffer * size**0.5:.3f}"
    )

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: peeking
# :label: calibration-3
#
# An analyst computes TCSP at ten contents from 0.50 to 0.95, and reports the one with the least
# width per unit of content. Estimate the attainment on uniform samples of 500.
# ```
#
# ```{solution-start} calibration-3
# :class: dropdown
# ```


# %%
def best_looking(y):
    tried = [
        mtilib.tolerance_interval(y, content=c) for c in np.linspace(0.5, 0.95, 10)
    ]
    return min(tried, key=lambda i: i.width / i.content)


reported = [best_looking(y) for y in rng.random((1000, 500))]
print(f"attainment {np.mean([i.width >= i.content for i in reported]):.1%}")

# %% [markdown]
# The calibration pays for choosing the place. It does not pay for choosing $c$.
#
# ```{solution-end}
# ```
