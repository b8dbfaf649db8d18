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
# # Empirical balance and ECM
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** what the MTI loss does on a sample, how to minimise it exactly, and how near
# the paper's iterative algorithm gets.
#
# **It assumes** [the MTI loss](mean_tilted.ipynb). Having met the EM algorithm helps.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.6

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import integrate, stats

from mtilib import datasets, fit_mti
from mtilib._chapter import check, figure, say, setup, table
from mtilib.fitting import sample_loss, sample_tilt_range
from mtilib.plots import COLOURS
from mtilib.population import pointwise_loss, study_laws

setup(content=content)
c, rng = content, np.random.default_rng(2026)

# %% [markdown]
# ## What does the loss balance in a sample?
#
# The last part chose a *target*. This part is about *computation*: estimating that target by
# minimising the loss summed over a sample. Nothing here is a tolerance interval.
#
# Start with eight values. In general $nc$ is not a whole number, so no set of them is exactly a
# share $c$. The fit solves this by counting the values on its ends in part.

# %%
y = np.array([1.0, 2.0, 3.5, 4.0, 5.5, 7.0, 9.0, 14.0])
fit = fit_mti(y, content=content, tilt=0.0)
fit.allocations.round(3)

# %% tags=["remove-input"]
fig, ax = plt.subplots(figsize=(7.5, 2.2))
ax.axvspan(fit.lower, fit.upper, color=COLOURS["mean-preserving"], alpha=0.25, lw=0)
ax.vlines(y, 0, fit.allocations, color="black", lw=3)
ax.scatter(y, fit.allocations, color="black", zorder=3)
ax.axvline(y.mean(), color="black", ls="--", lw=0.8)
ax.set(xlabel="y", ylabel="allocation", ylim=(-0.08, 1.1))
figure(
    fig,
    "Values inside the fit (shaded) count fully, and those on its ends in part. These weights balance at the sample mean (dashed).",
)
say(f"""
The allocations add up to {fit.allocations.sum():.2f}, which is 8 × {c:g}. Their weighted mean is
{np.average(y, weights=fit.allocations):.2f}, and the sample mean is {y.mean():.2f}.
""")

# %% [markdown]
# The summed loss has a corner wherever a root meets a value. At a corner, the indicator $J$ of the
# score equations may take any value $q_i$ from 0 to 1. The same subtraction as before gives the
# paper's **fractional identities**:
#
# $$
# \sum_i q_i = nc, \qquad \sum_i q_i\, y_i = nc\,(\bar y + \delta).
# $$
#
# ## The exact solution
#
# These identities can be solved directly. Let $G(t)$ be the sum of the $t$ smallest values,
# interpolated linearly between whole $t$. Slide a window of $nc$ values along the sorted sample
# until
#
# $$
# G(t + nc) - G(t) = nc\,(\bar y + \delta).
# $$
#
# The left side never falls as $t$ grows, so bisection finds $t$. The roots are the two values that
# the window cuts through. This is the profile argument of Theorem 2 again, so the minimum is
# global.
#
# If the window ends exactly between two values, the loss is flat there, and mtilib returns the
# narrower interval. A sample also has a tilt range of its own, outside which there is no minimum.

# %% tags=["remove-input"]
errors = {}
for name, law in study_laws().items():
    found = {"content": [], "retained mean": [], "above brute force": []}
    for decimals in (8, 1) * 10:
        z = law.rvs(25, random_state=rng).round(decimals)
        tilt = rng.uniform(*sample_tilt_range(z, content=c))
        f = fit_mti(z, c, tilt)
        every_pair = pointwise_loss(
            z, z[:, None, None], z[None, :, None], content=c, tilt=tilt
        ).sum(axis=2)
        found["content"].append(f.allocations.sum() - 25 * c)
        found["retained mean"].append(
            f.allocations @ z - 25 * c * (z.mean() + tilt)
        )
        found["above brute force"].append(f.loss - every_pair.min())
    errors[name] = found
check(
    "the exact fit balances, and equals a search of all pairs, ties included",
    errors,
    1e-9,
    "rounding",
    paper="Section 5",
)

# %% [markdown]
# Balance in the sample is not content in the population. The DKW inequality links them: if $B$
# values lie on the ends, then with probability $1 - \alpha$ the true content is within
# $B/n + \sqrt{2 \log(2/\alpha)/n}$ of $c$. That is a wide margin.

# %%
food = datasets.engel()["food"]
np.round(fit_mti(food, content=content).content_bounds(confidence=0.95), 2)

# %% [markdown]
# ## The paper's algorithm
#
# Sorting works only without predictors or a prior. The paper uses a method that extends to both:
# expectation and conditional maximisation, the **ECM** of {cite:t}`meng1993`.
#
# It rests on one integral. Let $\kappa = c(1 - c)$, and let $\omega > 0$ be a **learning rate**
# that scales the loss. Then
#
# $$
# \omega \kappa\, \exp\{-\omega \rho_c(e)\} = \int_0^\infty \mathrm{N}\!\left(e;\ \frac{1 - 2c}{\kappa}\, v,\ \frac{2v}{\omega\kappa}\right) \omega \exp(-\omega v)\, dv .
# $$
#
# So, given a hidden scale $v_i$, each product $e_i$ looks Normal. And $e_i$ is linear in one root
# when the other is held still. Each iteration has two steps:
#
# 1. **Expectation.** Replace $1/v_i$ by its mean given $e_i$, which is $1/(\kappa |e_i|)$.
# 2. **Conditional maximisation.** Update $a$, and then $b$, by weighted least squares with these
#    weights.

# %% tags=["remove-input"]
kappa, errors = c * (1 - c), {}
for rate, e in [(1, -1.5), (1, 0.2), (0.3, 3.0), (4, -0.4)]:

    def joint(v, power, rate=rate, e=e):
        return (
            v**power
            * stats.norm.pdf(
                e, (1 - 2 * c) / kappa * v, np.sqrt(2 * v / (rate * kappa))
            )
            * rate
            * np.exp(-rate * v)
        )

    total, inverse = (
        integrate.quad(joint, 0, np.inf, args=(p,), epsabs=1e-13, epsrel=1e-11)[0]
        for p in (0, -1)
    )
    errors[f"ω = {rate}, e = {e}"] = {
        "the integral": total / (rate * kappa * np.exp(-rate * e * (c - (e < 0))))
        - 1,
        "the mean of 1/v": inverse / total * kappa * abs(e) - 1,
    }
check(
    "the augmentation is exact",
    errors,
    1e-8,
    "relative, by adaptive quadrature",
    paper="Section 5",
)

# %% [markdown]
# The weight blows up as a root nears a value, so $|e_i|$ is given a small floor. That can make a
# step go uphill, so steps are halved until the true objective falls. By default mtilib keeps the
# best of three fixed starts. Here is one deliberately poor start.

# %%
exact = fit_mti(food, content=content)
walked = fit_mti(food, content=content, solver="ecm", start=(250, 1300))
walked.converged, walked.iterations

# %% tags=["remove-input"]
a, b = np.linspace(200, 650, 150), np.linspace(600, 1400, 150)
surface = sample_loss(food, a, b[:, None], content=c) - exact.loss
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.1))
left.contour(
    a,
    b,
    surface,
    surface.max() * np.geomspace(0.001, 0.7, 10),
    colors="0.7",
    linewidths=0.7,
)
left.plot(*walked.path.T, "-o", ms=3, color=COLOURS["mti-ecm"], label="ECM")
left.scatter(
    exact.lower, exact.upper, 70, "black", marker="+", zorder=3, label="exact"
)
left.set(xlabel="lower root (francs)", ylabel="upper root (francs)")
left.legend(loc="upper right", frameon=True)
excess = (sample_loss(food, *walked.path.T, content=c) - exact.loss) / (
    len(food) * food.var()
)
right.semilogy(np.maximum(excess, 1e-14), color=COLOURS["mti-ecm"])
right.set(xlabel="iteration", ylabel="excess loss per observation")
figure(
    fig,
    "ECM crosses the loss surface in a few steps (left). The last digits take far longer (right, standardised scale).",
)

# %% [markdown]
# ## Are 100 iterations enough?
#
# The authors' code stops after 100. With the exact minimum in hand, we can measure what that
# leaves.

# %% tags=["remove-input"]
rows = []
for law in study_laws().values():
    for n in (50, 100, 500, 1000):
        for q, z in zip(
            [0.8, 0.9, 0.95] * 5, law.rvs((15, n), random_state=rng), strict=True
        ):
            best, central = (
                fit_mti(z, q),
                np.quantile(z, [(1 - q) / 2, (1 + q) / 2]),
            )
            settings = {
                "100, one start": {"max_iterations": 100, "start": central},
                "100, three starts": {"max_iterations": 100},
                "1,000, three starts": {"max_iterations": 1000},
                "default": {},
            }
            for name, options in settings.items():
                f = fit_mti(z, q, solver="ecm", **options)
                moved = (
                    max(abs(f.lower - best.lower), abs(f.upper - best.upper))
                    / z.std()
                )
                rows.append(
                    (name, (f.loss - best.loss) / (n * z.var()), moved, f.converged)
                )
fits = pd.DataFrame(rows, columns=["iterations", "excess", "moved", "converged"])
fits["arrived"] = fits["excess"] <= 1e-6
summary = fits.groupby("iterations", sort=False).agg(
    **{
        "within 1e-6": ("arrived", "mean"),
        "reported converged": ("converged", "mean"),
        "largest excess loss": ("excess", "max"),
        "furthest root (SD)": ("moved", "max"),
    }
)
table(
    summary,
    f"{len(fits) // 4} samples from eight laws, with n from 50 to 1000, contents from 0.8 to 0.95, and no tilt. The single start is the equal-tailed interval. Loss is per observation, on the standardised scale.",
    {
        "within 1e-6": ".1%",
        "reported converged": ".1%",
        "largest excess loss": ".1e",
        "furthest root (SD)": ".2f",
    },
)
say(f"""
After 100 iterations from one start, {1 - summary["within 1e-6"].iloc[0]:.0%} of fits are still short of the minimum; from three,
{1 - summary["within 1e-6"].iloc[1]:.0%}. ECM crawls where the loss is nearly flat, as it is across a wide gap in a long tail. So a small
excess loss can hide a root that is far off.
""")
check(
    "default ECM fits reach the exact minimum, and convergence is never claimed falsely",
    {
        "share of default fits short": 1 - summary["within 1e-6"].iloc[-1],
        "false claims": (fits["converged"] & ~fits["arrived"]).sum(),
    },
    0.01,
    "at most 1% short, and so no false claim",
    paper="Section 5",
)

# %% [markdown]
# ## Summary
#
# - In a sample, content and retained mean balance exactly, once the end values count in part.
# - One sort and a bisection give the global minimum.
# - ECM approaches the same point. Its `converged` flag tests the point reached, not the size of the
#   last step.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: ecm-1
#
# Find the allocations and the roots for the values 0, 1, 2, 5 at $c = 1/2$ and $\delta = 0$.
# ```
#
# ```{solution} ecm-1
# :class: dropdown
#
# We need weight 2 and sum 4. The window at $t = 1$ has sum 3, and each unit of sliding swaps the 1
# for the 5, adding 4. So $t = 1.25$, the allocations are $0, 3/4, 1, 1/4$, and the roots are 1 and
# 5.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: ecm-2
#
# Fit Engel's food data by ECM, and again after multiplying by $10^6$ and adding $10^9$. Do you get
# the same interval?
# ```
#
# ```{solution-start} ecm-2
# :class: dropdown
# ```
#
# Yes. The default learning rate, prior and floor follow the data's location and scale.

# %%
plain, other = (fit_mti(v, 0.8, solver="ecm") for v in (food, 1e6 * food + 1e9))
print(f"{plain.upper:.3f} and {(other.upper - 1e9) / 1e6:.3f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: rounding
# :label: ecm-3
#
# Round 500 standard Normal values to whole numbers, and fit $c = 0.8$. What share lies in the
# closed interval, and in the open one? What do `content_bounds` say?
# ```
#
# ```{solution-start} ecm-3
# :class: dropdown
# ```

# %%
rounded = rng.normal(size=500).round()
f = fit_mti(rounded, 0.8)
closed, open_ = (
    pd.Series(rounded).between(f.lower, f.upper, how).mean()
    for how in ("both", "neither")
)
print(closed, open_, np.round(f.content_bounds(), 2))

# %% [markdown]
# Many values now sit on the ends. The allocations still balance, but $B/n$ is large and the bounds
# say little.
#
# ```{solution-end}
# ```
