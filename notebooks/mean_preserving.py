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
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** a loss function for intervals, and why its minimiser holds a share $c$ of the
# population and keeps its mean.
#
# **It assumes** [quantile windows](functionals.ipynb), and differentiating under an integral.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, stats

from mtilib import population_window
from mtilib._chapter import (
    check,
    figure,
    integral,
    minimise_risk,
    say,
    setup,
    table,
)
from mtilib.plots import COLOURS
from mtilib.population import (
    expected_loss,
    illustration_law,
    pointwise_loss,
    study_laws,
    tilt_path,
)

setup(content=content)
c, colour = content, COLOURS["mean-preserving"]
laws = {
    name: study_laws()[name]
    for name in ("normal", "t3", "exponential", "two-piece-normal", "lognormal")
}

# %% [markdown]
# ## A loss for intervals
#
# Squared error is minimised by the mean, and absolute error by the median. Is there a loss that is
# minimised by an interval?
#
# {cite:t}`pouplin2024` built one from the product $e = (y - a)(y - b)$, which is negative just when
# $y$ lies between the **roots** $a < b$. It can be written in three ways. By cases:
#
# $$
# \ell(a, b; y) = \begin{cases} (1 - c)\,(y - a)(b - y) & \text{inside,} \\ c\,(y - a)(y - b) & \text{outside.} \end{cases}
# $$
#
# With the check function $\rho_c(e) = e\,\{c - \mathbf{1}(e < 0)\}$ of quantile regression, and
# then with the midpoint $m$ and half-width $h$:
#
# $$
# \ell = \rho_c\{(y - a)(y - b)\} = \rho_c\{(y - m)^2 - h^2\}.
# $$

# %% tags=["remove-input"]
y = np.linspace(-1.6, 1.6, 801)
loss = pointwise_loss(y, -1, 1, content=c)
fig, axes = plt.subplots(1, 3, sharey=True, figsize=(7.5, 2.4))
for ax, x, label, edge in zip(
    axes,
    (y, y * y - 1, abs(y)),
    ("y", "e = (y − a)(y − b)", "|y − m|"),
    ((-1, 1), (-1, 0), (0, 1)),
    strict=True,
):
    ax.axvspan(*edge, color=colour, alpha=0.2, lw=0)
    ax.plot(x, loss)
    ax.set_xlabel(label)
axes[0].set_ylabel("loss")
figure(
    fig,
    "One loss in its three forms, for a = −1 and b = 1. A value inside (shaded) costs a little, which narrows the interval; a miss costs much more.",
)
by_cases = np.where(abs(y) < 1, (1 - c) * (y + 1) * (1 - y), c * (y + 1) * (y - 1))
by_radius = np.maximum(c * (y**2 - 1), (c - 1) * (y**2 - 1))
check(
    "the three forms agree",
    {"gap": [loss - by_cases, loss - by_radius]},
    1e-14,
    "rounding",
    paper="Equations 3.1 and 3.2",
)

# %% [markdown]
# ## What it aims at
#
# The expected loss is called the **risk**. Let $J$ be 1 when $a < Y < b$, and 0 otherwise.
#
# ```{prf:proposition} Proposition 1 of the paper
# :label: proposition-1-statement
# :nonumber:
#
# Let $Y$ have a finite variance and no atom at $a < b$. If the risk is stationary at $(a, b)$, then
#
# $$
# \Pr(a < Y < b) = c, \qquad \mathrm{E}(Y \mid a < Y < b) = \mu .
# $$
# ```
#
# **Proof.** Away from the roots the loss is $(Y - a)(Y - b)(c - J)$. Its derivatives in $a$ and in
# $b$ grow only linearly in $Y$, so we may average them. Setting both to zero gives the **score
# equations**
#
# $$
# \mathrm{E}\{(Y - b)(c - J)\} = 0, \qquad \mathrm{E}\{(Y - a)(c - J)\} = 0 .
# $$
#
# Their difference is $(b - a)\,\mathrm{E}(c - J) = 0$, so $\mathrm{E} J = c$. Either equation then
# reads $\mathrm{E}(YJ) = c\mu$. $\square$
#
# ```{prf:theorem} Theorem 1 of the paper
# :label: theorem-1-statement
# :nonumber:
#
# If also $F$ is continuous and strictly increasing on its support, exactly one window $I_c(u)$ has
# $M_c(u) = \mu$, and it is the only stationary interval. For a symmetric law it is the equal-tailed
# one.
# ```
#
# **Proof.** By the proposition, a stationary interval is a window with retained mean $\mu$. Now
# $M_c'(u) = W_c(u)/c > 0$, so $M_c$ rises strictly. The lowest window has a mean below $\mu$, and
# the highest has one above it. So $M_c$ crosses $\mu$ once. Under symmetry the central window has
# mean $\mu$, so it is that crossing. $\square$
#
# To check both, hand the risk to a general optimiser that knows nothing about windows.

# %%
law = illustration_law()
window = population_window(law, content=content, target="mean-preserving")
found = optimize.minimize(
    lambda r: expected_loss(law, *r, content=content), [-1, 1], tol=1e-9
)
print(np.round([window.lower, window.upper], 5), found.x.round(5))

# %% tags=["remove-input"]
optima = {name: minimise_risk(law, c) for name, law in laws.items()}
mpi = {
    name: population_window(law, c, "mean-preserving") for name, law in laws.items()
}


def at_optimum(law, a, b):
    direct = integral(
        law, lambda y: pointwise_loss(y, a, b, content=c), -np.inf, a, b, np.inf
    )
    return {
        "content": law.cdf(b) - law.cdf(a) - c,
        "retained mean": integral(law, lambda y: y, a, b) / c - law.mean(),
        "risk, by quadrature": expected_loss(law, a, b, content=c) - direct,
    }


why = "a search on function values finds a minimum to about half their digits"
check(
    "the minimiser has content c and the population's mean",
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
# ## Three readings of the same balance
#
# **The tails balance.** The core and the whole have the same mean, so the two tails pull equally on
# it. A light, distant tail can offset a heavy, near one:
#
# $$
# \mathrm{E}\{(\mu - Y)\,\mathbf{1}(Y < a)\} = \mathrm{E}\{(Y - \mu)\,\mathbf{1}(Y > b)\}.
# $$
#
# **Membership is uncorrelated with the value.** $\mathrm{Cov}(Y, J) = \mathrm{E}(YJ) - c\mu = 0$.
#
# **The core is less spread out, in convex order.** For every convex $g$,
# $\mathrm{E}\{g(Y) \mid J = 1\} \le \mathrm{E}\, g(Y)$. To see it, draw the chord of $g$ from $a$
# to $b$. It lies above $g$ inside and below $g$ outside. As core and tails both have mean $\mu$,
# the chord has the same average over each.


# %% tags=["remove-input"]
def balance(law, a, b):
    def excess(t, top):
        return integral(law, lambda y: y - t, t, top)

    return {
        "tail moments": integral(law, lambda y: y, -np.inf, a)
        + integral(law, lambda y: y, b, np.inf),
        "covariance": integral(
            law, lambda y: y * (1 - c if a < y < b else -c), -np.inf, a, b, np.inf
        ),
        "convex order": [
            max(excess(t, b) / c - excess(t, np.inf), 0)
            for t in np.linspace(a, b, 5)
        ],
    }


check(
    "the three readings hold",
    {name: balance(laws[name], w.lower, w.upper) for name, w in mpi.items()},
    1e-8,
    "adaptive quadrature; convex order is tried on hinge functions",
    paper="Section 3",
)

# %% [markdown]
# ## As the content changes
#
# Differentiate $\int_u^{u+c} Q = c\mu$ in $c$, and write $[L, U]$ for the window:
#
# $$
# \frac{du}{dc} = -\frac{U - \mu}{U - L}, \qquad \frac{d(u + c)}{dc} = \frac{\mu - L}{U - L} .
# $$
#
# The first is negative and the second positive, so the intervals are nested. As $c$ falls to 0 they
# close in on $\mu$, provided that the law has probability on both sides arbitrarily near it.
#
# The uniform law on $[-2, -1]$ and $[1, 2]$ has none there. Its interval is $[-1 - c, 1 + c]$,
# which never closes.

# %% tags=["remove-input"]
gap = stats.rv_histogram(([1, 0, 1], [-2, -1, 1, 2]), density=True)()
levels = np.concatenate(([1e-6], np.linspace(0.02, 0.96, 48)))
paths = {
    name: [tilt_path(law, 0.0, content=level) for level in levels]
    for name, law in (("the left-skewed example", law), ("a law with a gap", gap))
}
paths = {
    name: np.array([(p.lower, p.upper) for p in path])
    for name, path in paths.items()
}
fig, axes = plt.subplots(1, 2, sharey=True, figsize=(7.5, 2.7))
for ax, (name, ends) in zip(axes, paths.items(), strict=True):
    ax.fill_betweenx(levels, *ends.T, color=colour, alpha=0.5, lw=0)
    ax.axvline(0, color="black", ls="--", lw=0.8)
    ax.set(title=name, xlabel="y")
axes[0].set_ylabel("content")
figure(
    fig,
    "Each horizontal slice is one interval. They shrink to the mean (dashed), unless the mean lies in a gap.",
)
smooth, gapped = paths.values()
slope = (
    tilt_path(law, 0.0, content=c + 1e-5).u
    - tilt_path(law, 0.0, content=c - 1e-5).u
) / 2e-5
check(
    "the path is nested, with the stated slope and limits",
    {
        "nested": (np.diff(smooth, axis=0) * [1, -1]).clip(0),
        "du/dc": slope + window.upper / window.width,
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
# **Atoms.** If a root sits on an atom, the risk has a corner there. One-sided derivatives then give
# only
#
# $$
# \Pr(a < Y < b) \le c \le \Pr(a \le Y \le b).
# $$
#
# **Coincident roots.** With $a = b$ the loss is $c\,(Y - a)^2$, which is least at the mean. That
# point is stationary too, but it is a saddle and no interval.

# %% tags=["remove-input"]
rows, values = {}, np.arange(80)
for name, discrete in {
    "Poisson(4)": stats.poisson(4),
    "Binomial(10, 0.3)": stats.binom(10, 0.3),
    "Geometric(0.4)": stats.geom(0.4),
}.items():
    mass, grid = discrete.pmf(values), np.arange(0, 16, 0.25)
    risk = (
        pointwise_loss(values, grid[:, None, None], grid[None, :, None], content=c)
        @ mass
    )
    a, b = sorted(grid[list(np.unravel_index(risk.argmin(), risk.shape))])
    rows[name] = {
        "a": a,
        "b": b,
        "open": mass[(values > a) & (values < b)].sum(),
        "closed": mass[(values >= a) & (values <= b)].sum(),
    }
atoms = pd.DataFrame(rows).T
table(
    atoms,
    "Minimisers found by brute force, and the content of the open and the closed interval.",
    {"open": ".3f", "closed": ".3f"},
)
coincident = optimize.minimize_scalar(
    lambda a: expected_loss(stats.gamma(3), a, a, content=c)
).x
check(
    "atoms bracket the content, and coincident roots find the mean",
    {
        "open": (atoms["open"] - c).clip(0),
        "closed": (c - atoms["closed"]).clip(0),
        "coincident": coincident - 3,
    },
    1e-6,
    "a scalar search",
    paper="Section 3",
)

# %% [markdown]
# ## When the law depends on a predictor
#
# With a predictor $x$, everything above holds at each $x$, if the roots may be any functions of it.
# Straight-line roots have only four coefficients, so they meet only four averages of the score
# equations. Two of them say
#
# $$
# \sum_x (1, x)\,\{b(x) - a(x)\}\,\{\Pr(J = 1 \mid x) - c\} = 0 ,
# $$
#
# and the other two average the retained mean in the same way. Here the spread of $Y$ is curved in
# $x$, so lines cannot follow it.

# %% tags=["remove-input"]
from mtilib.population import expected_scores

xs = np.linspace(-1, 1, 11)
given = [
    stats.gamma(4, loc=x - 4 * s, scale=s)
    for x, s in zip(xs, 0.15 + 0.35 * xs**2 + 0.05 * xs, strict=True)
]
design = np.column_stack((np.ones_like(xs), xs))


def total_risk(coefficients):
    roots = design @ coefficients.reshape(2, 2)
    risk = sum(
        expected_loss(law, *r, content=c)
        for law, r in zip(given, roots, strict=True)
    )
    scores = [
        expected_scores(law, *r, content=c)
        for law, r in zip(given, roots, strict=True)
    ]
    return risk, (design.T @ scores).ravel()


a, b = (
    design
    @ optimize.minimize(total_risk, [-1, 1, 1, 1], jac=True, tol=1e-9).x.reshape(
        2, 2
    )
).T
held = np.array(
    [
        law.cdf(high) - law.cdf(low)
        for law, low, high in zip(given, a, b, strict=True)
    ]
)
pull = [
    integral(law, lambda y, low=low: y - low, low, high) - c * (law.mean() - low)
    for law, low, high in zip(given, a, b, strict=True)
]
pointwise = np.array(
    [
        (w.lower, w.upper)
        for w in (population_window(law, c, tilt=0) for law in given)
    ]
)
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.8))
left.fill_between(
    xs, *pointwise.T, color=colour, alpha=0.4, lw=0, label="the interval at each x"
)
left.plot(xs, a, "k-", xs, b, "k-")
left.set(xlabel="x", ylabel="y")
left.legend(loc="upper left")
right.plot(xs, held, "k-o", ms=4)
right.axhline(c, color="black", ls="--", lw=0.8)
right.set(xlabel="x", ylabel="content between the lines")
figure(
    fig,
    "The best straight-line roots (black) hold too much in the middle and too little at the sides.",
)
say(
    f"Their content runs from {held.min():.2f} to {held.max():.2f}. It equals {c:g} only as a weighted average."
)
check(
    "straight-line roots meet the design-weighted equations",
    {
        "content": design.T @ ((b - a) * (held - c)),
        "retained mean": design.T @ pull,
    },
    1e-5,
    "a general optimiser, then quadrature",
    paper="Section 3",
)

# %% [markdown]
# ## Summary
#
# - The product loss has two score equations. One sets the content, and the other keeps the mean.
# - For a continuous law they single out one quantile window.
# - Atoms loosen the first equation, and restricted roots meet both only on average.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: mean-preserving-1
#
# Show that the midpoint of the mean-preserving interval need not be $\mu$. Think of a density that
# falls across the whole window.
# ```
#
# ```{solution} mean-preserving-1
# :class: dropdown
#
# If the density falls across the window, more of the window's probability lies in its left half, so
# the retained mean is left of the midpoint. The retained mean is $\mu$, so the midpoint exceeds
# $\mu$.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: mean-preserving-2
#
# For `stats.lognorm(1)` and $c = 0.8$, how much probability does the mean-preserving interval leave
# in each tail?
# ```
#
# ```{solution-start} mean-preserving-2
# :class: dropdown
# ```
#
# The thin right tail is far away, so a little of it balances much of the left one.

# %%
w = population_window(stats.lognorm(1), content=0.8, target="mean-preserving")
print(f"left {w.u:.3f}, right {0.2 - w.u:.3f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: contamination
# :label: mean-preserving-3
#
# Move 1% of a standard Normal population to 10, and then to 30. Compare what happens to the
# mean-preserving and the equal-tailed 80% interval.
# ```
#
# ```{solution-start} mean-preserving-3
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
    print(f"at {place:>2}:", *(f"[{w.lower:.2f}, {w.upper:.2f}]" for w in both))

# %% [markdown]
# An interval that follows the mean is as sensitive to outliers as the mean is.
#
# ```{solution-end}
# ```
