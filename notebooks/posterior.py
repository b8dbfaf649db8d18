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
# # The generalized posterior
#
# The survey office now has a fitted range. Its upper end, however, rests on a handful of large budgets, and
# another sample of households would have put it somewhere else. Before the office publishes the range, it
# would like to know whether that end might be out by ten francs or by two hundred. **How uncertain are the
# two ends, and does allowing for that uncertainty give us a tolerance interval?**
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how a loss gives a posterior distribution for the two ends, how to compute it on a grid
# and by Gibbs sampling, and what its learning rate does. You will also see why its summaries are not
# tolerance intervals, and how to widen them until they are.
#
# **It assumes** [ECM and its hidden weights](ecm.ipynb), and Bayes's rule. The later sections use
# [TCSP and its guarantee](calibration.ipynb). You need not have met Gibbs sampling.
#
# *In the paper: the generalized-Bayes update of Section 5, its propriety in Section 4, and the
# summaries after selection in Section 6. The paper leaves the sampler to a companion manuscript, and we
# [derive it here](../book/paper.md) from the weights of the last chapter.*
# ```
#
# We import the library's posterior, with which to compare our own, and keep the office's target from the
# last chapter, with the same tilt and the 80% content of the paper's illustrations.

# %% tags=["parameters"]
import numpy as np

import mtilib
from mtilib import datasets
from mtilib.fitting import posterior_grid, sample_posterior
from mtilib.tolerance import endpoint_summary

content = 0.8  # share to be held; from 0.5 to 0.95
tilt = -20.0  # in francs; from -30 to 10

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import pandas as pd
from scipy import stats

from mtilib._chapter import check, figure, guard, percent, say, setup, share, table
from mtilib.fitting import sample_tilt_range
from mtilib.plots import COLOURS

setup({"content": (0.5, 0.95), "tilt": (-30, 10)}, content=content, tilt=tilt)
checking, colour = np.random.default_rng(2026), COLOURS["mti-ecm"]

# %% [markdown]
# ## From a loss to a posterior
#
# How can we put a probability distribution on the two ends? A Bayesian would multiply a prior by a
# likelihood. But a likelihood comes from a model of the whole population, which we have been careful not to
# assume, and all that we have is a loss.
#
# The simplest case suggests a way forward. For Normal data with a known variance $\sigma^2$, the likelihood
# of the mean $\mu$ is proportional to $\exp\{-\sum_i (y_i - \mu)^2 / (2\sigma^2)\}$. To get it, we take the
# squared-error loss, multiply by a negative constant, and exponentiate. A
# {term}`generalized posterior <Generalized posterior>` follows that recipe with any loss that we like:
#
# $$
# \begin{aligned}
# \pi(a, b) \propto{} & \exp\{-\omega\, R_n(a, b)\} \\
# & \times \pi_0(a, b) .
# \end{aligned}
# $$ (generalized-posterior)
#
# Here $R_n$ is the loss {eq}`sample-loss` summed over the sample, so roots with a low loss get a high
# density, and the constant $\omega > 0$ is the {term}`learning rate <Learning rate>`. For the prior $\pi_0$
# we let the two roots be independent and Normal, each with mean $\mu_0$ and variance $s_0^2$. Minus the
# logarithm of that prior is, apart from a constant, the penalty in ECM's objective {eq}`ecm-objective`.
# Therefore
#
# $$
# \pi(a, b) \propto \exp\{-\Psi(a, b)\} .
# $$
#
# So when ECM minimised $\Psi$, it was looking for the peak of this density. We now want to know how widely
# the density is spread around that peak.
#
# As before, we standardise the data, and on that scale take $\omega = 1$, $\mu_0 = 0$ and $s_0 = 100$, which
# makes the prior nearly flat. Since the density is the same at $(a, b)$ as at $(b, a)$, we always report
# the smaller root as the lower end, and the larger as the upper end.
#
# A small case shows how strongly the posterior can prefer one interval to another. Take the values
# $-1, 0, 1$, with $c = 1/2$ and no tilt, so that the loss is $\frac12 \sum_i |e_i|$. The roots $(-1, 1)$
# give the products $0, -1, 0$, and hence a loss of $0.5$. The roots $(-2, 2)$ give $-3, -4, -3$, and a loss
# of 5. The prior hardly distinguishes the two pairs, so the density at the first is about
# $\exp(4.5) \approx 90$ times that at the second.
#
# It is worth being clear about what this distribution describes. It says where the ends of one target
# interval may lie. It does not describe the households themselves, and to predict the next budget we would
# need a model of the population, as in [a later chapter](other_routes.ipynb). Nor does it estimate $c$ or
# $\delta$, because those say which interval we are asking for, and so must be fixed first. If we gave the
# tilt a prior and sampled it along with the roots, our draws would be a mixture of answers to different
# questions.
#
# ## The posterior on a grid
#
# How do we get a mean or a standard deviation from a density that we know only up to a constant? With just
# two unknowns, we can afford the direct approach. We evaluate the density at every pair of roots on a fine
# grid, and scale the results so that they add up to 1.
#
# ```{prf:algorithm} The posterior on a grid
# :label: grid-algorithm
#
# **Given** standardised values, a standardised tilt, and $c$.
#
# 1. Lay evenly spaced values of $a$ and of $b$ over the range of the data and a little more. A step
#    of about 0.01 serves for a few hundred values. If the edge of the grid turns out to have noticeable
#    probability, widen it.
# 2. Compute $\Psi$ at each pair with $a \le b$. Subtract its least value, so that the exponentials in
#    the next step are not all too small for the computer to hold.
# 3. Compute $\exp(-\Psi)$, and divide by its total. Means and variances are then weighted sums.
# ```


# %%
def grid_posterior(z, c, d, axis, rate=1.0, s0=100.0):
    a, b = np.meshgrid(axis, axis, indexing="ij")
    psi = (a**2 + b**2) / (2 * s0**2)
    for value in z:
        e = (value - a) * (value - b)
        psi += rate * (e * (c - (e < 0)) - c * d * (a + b - 2 * value))
    mass = np.exp(psi.min() - psi) * (a <= b)
    return mass / mass.sum()


food = datasets.engel()["food"].to_numpy()
mean, sd = food.mean(), food.std(ddof=1)
z, d = (food - mean) / sd, tilt / sd
axis = np.linspace(-3, 7, 801)
mass = grid_posterior(z, content, d, axis)

francs = mean + sd * axis
theirs = posterior_grid(food, content=content, tilt=tilt).summary()
for end, margin in (("lower", mass.sum(axis=1)), ("upper", mass.sum(axis=0))):
    centre = margin @ francs
    spread = np.sqrt(margin @ (francs - centre) ** 2)
    print(
        f"{end} end: ours {centre:.1f}, SD {spread:.1f};",
        "library {:.1f}, SD {:.1f}".format(*theirs.loc[end, ["mean", "sd"]]),
    )

# %% tags=["hide-input"]
guard(
    theirs.loc["upper", "sd"] > theirs.loc["lower", "sd"],
    "the upper end is the less certain",
)
say(f"""
This gives the office a first answer. At this learning rate, the lower end has a posterior standard deviation (SD) of about {theirs.loc["lower", "sd"]:.0f} francs. The upper end lies
where the data are sparser, and its standard deviation is about {theirs.loc["upper", "sd"]:.0f}. The library, which chooses a grid of its own, agrees with us.
""")
check(
    "our grid gives the library's posterior means",
    {
        end: (mass.sum(axis=other) @ francs - theirs.loc[end, "mean"])
        / theirs.loc[end, "sd"]
        for end, other in (("lower", 1), ("upper", 0))
    },
    0.02,
    "in posterior standard deviations, between two grids",
)

# %% [markdown]
# ## The posterior by sampling
#
# What if there are more than two unknowns, as there are when the roots depend on predictors? A grid with
# 100 points along each of six coefficients has $10^{12}$ points, so we need another method. If we could
# draw at random from the posterior, we could estimate its mean and spread from those of the draws.
#
# A {term}`Gibbs sampler <Gibbs sampler>` makes such draws without ever handling the whole distribution at
# once. It visits the unknowns in turn, and replaces each by a draw from its conditional law, given the
# present values of all the others. One round of visits is called a **sweep**, and the sequence of results is
# a **chain**. To see why this might work, suppose that a pair $(a, b)$ already follows the posterior. If we
# throw $a$ away and redraw it from its law given $b$, then $b$ still has the right law, and $a$ has the right
# law given $b$, so the new pair follows the posterior too. Once the chain has the right distribution, it
# keeps it. A theorem on Markov chains adds that it approaches this distribution from any start, provided
# that the draws can get from anywhere to anywhere. Ours will be able to, because the posterior density is
# positive at every pair of roots, so that a redrawn root may land anywhere on the line.
#
# The method is useful only if the conditional laws are easy to draw from, and the law of $a$ given $b$ is
# not a standard one, because it has a corner at every value. We removed those corners in the last chapter by
# bringing in hidden weights, and the same remedy works here. By {eq}`check-split`, the posterior has a factor
# $\exp(-\frac12 \omega |e_i|)$ for each value, and {eq}`normal-mixture` writes that factor as an integral
# over a weight $w_i$. If we leave out the integral signs, we get a joint density for the roots and the
# $n$ weights $w = (w_1, \dots, w_n)$:
#
# $$
# \begin{aligned}
# \pi(a, b, w) \propto{} & \exp\{-S(a, b)\} \\
# & \times \prod_i p(w_i) .
# \end{aligned}
# $$ (joint-posterior)
#
# Here $S$ is the surrogate {eq}`surrogate`, in which the $w_i$ are now unknowns like the roots, and $p$ is
# the density of a hidden weight. Integrating over the weights gives back $\pi(a, b)$. So if we sample the
# roots and the weights together, and then ignore the weights, we have a sample from the posterior that we
# want. To find each conditional law, we keep only those factors of {eq}`joint-posterior` that involve the
# unknown in question, since the others are constants once we condition on the rest.
#
# **A weight, given the roots.** The factors that involve $w_i$ are $\exp(-\frac12 w_i e_i^2)\, p(w_i)$. No
# other weight appears in them, so the weights are independent given the roots. We met this very function in
# the E step, where it was a multiple of the {term}`inverse Gaussian <Inverse Gaussian law>` density
# {eq}`inverse-gaussian`. Hence
#
# $$
# \begin{gathered}
# w_i \mid a, b \sim \text{inverse Gaussian}, \\
# \text{mean } \frac{\omega}{2|e_i|},\ \text{shape } \frac{\omega^2}{4} .
# \end{gathered}
# $$ (weight-conditional)
#
# **A root, given the rest.** The only factor that involves $a$ is $\exp(-S)$. In the CM step we found that
# $S$ is a quadratic in $a$, whose derivative is $\Lambda a - \eta$, with $\Lambda$ and $\eta$ as in
# {eq}`root-update`. Therefore $S$ is $\frac12 \Lambda\,(a - \eta/\Lambda)^2$ plus a constant, and
# $\exp(-S)$ is a Normal curve:
#
# $$
# \begin{gathered}
# a \mid b, w \sim \text{Normal}, \\
# \text{mean } \eta/\Lambda,\ \text{variance } 1/\Lambda .
# \end{gathered}
# $$ (root-conditional)
#
# In the step that we took by hand on the values 0, 2 and 5, for instance, we had $\Lambda = 6.25$, and ECM
# moved $a$ to 0.84. Given the same weights, the sampler would draw $a$ from a Normal law with mean 0.84 and
# standard deviation $1/\sqrt{6.25} = 0.4$. That is the whole difference between the two algorithms. Where
# ECM takes the mean of a weight's law or the peak of a root's, the sampler takes a random draw.
#
# ```{prf:algorithm} One Gibbs sweep
# :label: gibbs-algorithm
#
# **Given** standardised values $y_i$, $c$, $\delta$, and the present roots, which are not sample
# values.
#
# 1. With $e_i = (y_i - a)(y_i - b)$, draw each $w_i$ from {eq}`weight-conditional`.
# 2. With $A_i = y_i - b$, compute $\Lambda$ and $\eta$ from {eq}`root-update`, and draw $a$ from
#    {eq}`root-conditional`.
# 3. Draw $b$ in the same way, using the new $a$ in $A_i = y_i - a$, and the same weights.
#
# Start from any two such roots, and repeat the sweep many times. Throw away the first 500 sweeps, called the
# **warm-up**, because they still depend on the start. Sort each remaining pair, and put it back in the
# data's units.
# ```
#
# In the code, `wald` is NumPy's name for the inverse Gaussian law. It takes the mean and the shape.


# %%
def root_conditional(z, other, w, c, d, rate=1.0, s0=100.0, mu0=0.0):
    A = z - other
    shift = rate * ((c - 0.5) * A.sum() + len(z) * c * d)
    eta = mu0 / s0**2 + (w * A**2) @ z + shift
    Lambda = 1 / s0**2 + w @ A**2
    return eta / Lambda, Lambda**-0.5  # the mean and the SD


def sweep(z, a, b, c, d, rng, rate=1.0):
    w = rng.wald(rate / (2 * np.abs((z - a) * (z - b))), rate**2 / 4)
    a = rng.normal(*root_conditional(z, b, w, c, d, rate))
    b = rng.normal(*root_conditional(z, a, w, c, d, rate))
    return a, b


rng, chain = np.random.default_rng(2026), [(-0.2, 0.2)]
for _ in range(20_500):
    chain.append(sweep(z, *chain[-1], content, d, rng))
draws = mean + sd * np.sort(chain[501:])
print("means: {:.1f} and {:.1f}".format(*draws.mean(axis=0)))
print("SDs:   {:.1f} and {:.1f}".format(*draws.std(axis=0)))

# %% tags=["hide-input"]
say(
    "Apart from the noise of sampling, these are the means and standard deviations, in francs, that the grid gave us."
)
falling = np.sort(mass.ravel())[::-1]
levels = falling[np.searchsorted(np.cumsum(falling), [0.99, 0.9, 0.5])]
fig, (left, right) = plt.subplots(1, 2, width_ratios=[2, 3], figsize=(7.5, 3.2))
left.plot(mean + sd * np.sort(chain[:200]), color=colour, ls="-", lw=0.9)
left.set(xlabel="sweep", ylabel="the two ends (francs)")
right.scatter(*draws[::8].T, 5, colour, alpha=0.5, lw=0)
right.contour(francs, francs, mass.T, levels, colors="black", linewidths=0.9)
right.set(
    xlim=np.quantile(draws[:, 0], [0, 1]),
    ylim=np.quantile(draws[:, 1], [0, 1]),
    xlabel="lower end (francs)",
    ylabel="upper end (francs)",
)
figure(
    fig,
    "In the first panel the chain leaves its poor start, and then wanders about the posterior. In the second, its draws after the warm-up fill the contours that hold 50%, 90% and 99% of the grid's probability.",
    name="gibbs-draws",
)

# The paper's form: given hidden scales v, the products are a Normal regression on one root.
errors, both = {}, content * (1 - content)
for rate, variance, mu0, delta in [
    (1, 100, 0, 0),
    (0.4, 0.5, 1, 0.3),
    (3, 2, -1, -0.2),
]:
    values, v, other = (
        checking.normal(size=12),
        checking.gamma(2, size=12),
        checking.normal(),
    )
    lever = values - other
    response = lever * values - (1 - 2 * content) / both * v
    # The tilt only shifts the prior.
    prior = mu0 + rate * 12 * content * delta * variance
    covariance = np.outer(lever, lever) * variance + np.diag(2 * v / (rate * both))
    gain = np.linalg.solve(covariance, lever * variance)
    centre, spread = root_conditional(
        values,
        other,
        rate * both / (2 * v),
        content,
        delta,
        rate,
        variance**0.5,
        mu0,
    )
    errors[f"ω = {rate}, tilt {delta}"] = {
        "mean": centre - prior - gain @ (response - lever * prior),
        "variance": spread**2 - (1 - gain @ lever) * variance,
    }
check(
    "a root's conditional law equals dense Gaussian conditioning",
    errors,
    1e-8,
    "rounding, in a 12 by 12 covariance matrix",
    paper="Section 7",
)
errors = {}
for rate, e in [(1, -1.5), (1, 0.2), (0.3, 3.0)]:
    v = np.geomspace(1e-7, 1e3, 40_001)
    density = (
        stats.norm.pdf(
            e, (1 - 2 * content) / both * v, np.sqrt(2 * v / (rate * both))
        )
        * np.exp(-rate * v)
        * v
    )
    below = (np.cumsum(density) - density / 2) / density.sum()
    errors[f"ω = {rate}, e = {e}"] = below - stats.invgauss.sf(
        rate * both / (2 * v), 2 / (rate * abs(e)), scale=rate**2 / 4
    )
check(
    "a weight's conditional law equals Bayes's rule on a dense grid",
    errors,
    1e-5,
    "distribution functions, on 40,001 points",
    paper="Section 7",
)
batches = draws.reshape(40, -1, 2).mean(axis=1)
check(
    "our sampler agrees with the grid",
    {"means": (draws.mean(axis=0) - theirs["mean"]) / stats.sem(batches)},
    4,
    "in standard errors, from 40 batches of draws",
)

# %% [markdown]
# ### Has the chain run long enough?
#
# {numref}`gibbs-draws` suggests two reasons for care. Each draw resembles the one before it, so the draws
# tell us less than the same number of independent ones would. Also, a single chain cannot show us that it
# has forgotten its start. The library's {func}`~mtilib.fitting.sample_posterior` therefore runs four chains
# from different starts, and reports two diagnostics. The **effective sample size**, `ess`, is the number of
# independent draws that would be as informative as ours. **R-hat** compares the spread of all the chains
# together with the spread within each, and is near 1 when they have all settled on the same distribution.

# %%
posterior = sample_posterior(food, content=content, tilt=tilt, draws=5000, rng=2026)
summary = posterior.summary()
print(summary.round(2))

# %% tags=["hide-input"]
say(f"""
The columns `q025` and `q975` enclose the middle 95% of the draws, which is called a 95% **credible interval**. For the upper end of the office's range, it runs from
{summary.loc["upper", "q025"]:.0f} to {summary.loc["upper", "q975"]:.0f} francs. Together the chains made {posterior.upper.size:,} draws of that end, which are worth about {summary.loc["upper", "ess"]:,.0f} independent ones.
""")
errors = {}
for end, row in (
    posterior_grid(food, content=content, tilt=tilt, points=801)
    .summary()
    .iterrows()
):
    drawn, ess = getattr(posterior, end), summary.loc[end, "ess"]
    errors[end] = {"mean": (drawn.mean() - row["mean"]) / row["sd"] * ess**0.5} | {
        name: (np.mean(drawn < row[name]) - p) / np.sqrt(p * (1 - p) / ess)
        for name, p in (("q025", 0.025), ("median", 0.5), ("q975", 0.975))
    }
check(
    "the library's draws agree with quadrature",
    errors,
    4,
    "in Monte Carlo standard errors",
    paper="Section 7",
)
resumed = sample_posterior(
    food, content=content, tilt=tilt, draws=1234, rng=2026
).extend(5000 - 1234)
check(
    "a restarted chain equals an unbroken one",
    {"gap": resumed.upper - posterior.upper},
    0,
    "bit for bit",
    paper="Section 7",
)

# %% [markdown]
# ## What the learning rate does
#
# How seriously should the office take these standard deviations? They depend on the learning rate, which
# we set to 1 without giving a reason. In the Normal likelihood, the model told us to multiply the loss by
# $1/(2\sigma^2)$. A loss on its own comes with no such scale, because doubling it leaves its minimiser where
# it was. So $\omega$ is ours to choose.
#
# Our choice of 1 on the standardised scale amounts to one over the sample variance in the original units.
# We call this the *default* rate. It is only a convention, but it does have one merit. The loss is measured in squared francs, as is the
# variance, so $\omega R_n$ has no units. If we change from francs to centimes, the posterior therefore
# describes the same ends as before. This property is called **equivariance**, and {numref}`posterior-2`
# asks you to work out the rule.
#
# Raising $\omega$ makes every difference in loss count for more, and so narrows the posterior
# ({numref}`learning-rates`). If the loss were a parabola, the posterior would be Normal with a variance
# proportional to $1/\omega$, and four times the rate would halve the standard deviation. Our loss has a
# corner at each value, so for us this rule is an approximation, which is best where the posterior spreads
# over many values.

# %% tags=["hide-input"]
fig, ax = plt.subplots(figsize=(7.5, 2.8))
spreads = {}
for factor in (4, 1, 0.25):
    g = posterior_grid(
        food, content=content, tilt=tilt, learning_rate=factor / sd**2
    )
    spreads[factor] = g.summary().loc["upper", "sd"]
    ax.plot(
        g.upper,
        g.probability.sum(axis=0) / (g.upper[1] - g.upper[0]),
        label=f"{factor} × default: SD {spreads[factor]:.0f}",
        lw=2,
    )
centre = mtilib.fit_mti(food, content, tilt).upper
ax.axvline(centre, color=colour, ls="-", label="exact fit")
ax.set(
    xlim=(centre - 4 * spreads[0.25], centre + 5 * spreads[0.25]),
    xlabel="upper end (francs)",
    ylabel="posterior density",
)
ax.legend()
figure(
    fig,
    f"The posterior of the upper end at three learning rates. Its standard deviation falls from {spreads[0.25]:.0f} to {spreads[4]:.0f} francs, although the data are the same throughout.",
    name="learning-rates",
)

# %% [markdown]
# We must therefore qualify our answer to the office. The posterior shows which of the two ends is the less
# certain, but the size of its spread reflects our own choice of $\omega$. To make that size mean something,
# we would have to tune $\omega$ against the variation between repeated samples, as you will do in
# {numref}`posterior-4`.
#
# ## Its summaries are no tolerance interval
#
# Can the posterior give the office a range that holds at least $c$ of the population, with 95% confidence?
# Two candidates come to mind. We could report the posterior means of the two ends. Or we could be more
# careful, and report the *outer* credible limits, from the lower end's `q025` to the upper end's `q975`,
# which certainly sounds like 95% confidence. To test them, we draw Normal samples of 200 values, compute
# both with no tilt, and record the attainment, which is the share of samples in which the interval really
# holds $c$ of the population.

# %% tags=["hide-input"]
rows, normal_samples = [], checking.normal(size=(300, 200))
for values in normal_samples:
    tcsp = mtilib.tolerance_interval(values, content=content)
    rows.append(("TCSP", "none", tcsp.lower, tcsp.upper))
    for factor in (0.25, 1, 4, 16):
        s = posterior_grid(
            values,
            content=content,
            learning_rate=factor / values.var(ddof=1),
            points=101,
        ).summary()
        rows.append(("posterior means", f"{factor} × default", *s["mean"]))
        rows.append(
            (
                "outer credible limits",
                f"{factor} × default",
                s.loc["lower", "q025"],
                s.loc["upper", "q975"],
            )
        )
runs = pd.DataFrame(rows, columns=["interval", "learning rate", "lower", "upper"])
runs["attainment"] = (
    stats.norm.cdf(runs["upper"]) - stats.norm.cdf(runs["lower"]) >= content
)
rates = runs.pivot_table("attainment", "interval", "learning rate", sort=False)
summaries = rates.drop(index="TCSP", columns="none")
table(
    summaries,
    f"The share of 300 samples in which the interval held {percent(content)} of the population, at four learning rates. Standard errors are at most {100 * np.sqrt(0.25 / 300):.0f} points.",
    ".1%",
)
means, outer = (
    summaries.loc["posterior means"],
    summaries.loc["outer credible limits"],
)
guard(
    means.max() < 0.95 and outer.min() < 0.95,
    "neither summary has 95% confidence at every learning rate",
)
say(f"""
We wanted an attainment of 95%. The posterior means attain between {share(means.min(), 0)} and {share(means.max(), 0)}, while the outer limits attain anything from {share(outer.min(), 0)} to
{share(outer.max(), 0)}, depending on the learning rate. Compare TCSP, which works out how many values it must keep, and returns the shortest interval that holds that many. On the same samples it attains {share(rates.loc["TCSP", "none"])}, and it has nothing to tune.
""")

# %% [markdown]
# Why do they behave so differently? The posterior means estimate an interval that holds exactly $c$, so
# like any fit they fall short about half of the time. The outer limits add a margin, but its size comes
# from the posterior's spread, which shrinks as we raise $\omega$. Their 95% is a share of the draws, and
# nothing ties it to a share of repeated samples.
#
# You might be tempted to pick whichever learning rate looks best in the table. But a rate that works for
# this law and this sample size comes with no promise for another, and the office does not know its law.
#
# ## Past the paper: certifying a summary
#
# Suppose that the office likes the interval that the posterior gave it. Can we adjust that interval so that
# it does carry a guarantee? The paper leaves this question open, but the proof of
# {prf:ref}`tcsp-is-valid` contains an answer.
#
# Recall that the scan statistic $M_n(c)$ is the largest number of sample values in any interval of content
# $c$, and that TCSP's count $k$ is chosen so that $M_n(c) < k$ with probability at least $1 - \alpha$. When
# that happens, *every* window of $k$ consecutive sorted values holds the content, and not only the shortest.
# For if a window held less, we could widen it to content $c$, and would have an interval of content $c$ with
# $k$ values in it.
#
# Now take any closed interval with $k$ or more sample values in it. Those values are neighbours in the sorted
# sample, so the interval contains a window of $k$, and must hold at least as much of the population as that
# window does. We have proved the following.
#
# ```{prf:proposition} Any interval with enough values is valid
# :label: certified-is-valid
#
# Let $k$ be TCSP's count. A closed interval that, in every sample, holds at least $k$ of the $n$ values has
# TCSP's guarantee, however it was computed from them. That is, with probability at least $1 - \alpha$ it
# holds at least $c$ of the population.
# ```
#
# The interval may come from a posterior, from ECM, or even from rounding by eye. If it holds too few values,
# we widen it until it contains a window, choosing the window that needs the least widening. We call this
# {term}`certifying <Certifying>` the interval. As usual, $Y_{(j)}$ is the $j$-th smallest value.
#
# ```{prf:algorithm} Certifying an interval
# :label: certify-algorithm
#
# **Given** $n$ values, limits $L \le U$, and TCSP's count $k$ for a content and a confidence that
# were fixed beforehand.
#
# 1. For each window, $j = 1, \dots, n - k + 1$, stretch the limits to cover it:
#    $L_j = \min(L, Y_{(j)})$ and $U_j = \max(U, Y_{(j+k-1)})$.
# 2. Return the shortest $[L_j, U_j]$, or the first of them if several tie.
# ```
#
# For example, take the values $3, 8, 9, 10, 12, 14, 17, 30$ and $k = 6$. The limits $[5, 15]$ hold only five
# of them. Stretched over each of the three windows in turn, they become $[3, 15]$, $[5, 17]$ and $[5, 30]$.
# The first two are equally short, so we take the first. Had the limits already covered a window, they would
# have come back unchanged. Let us now certify the posterior means of the office's range.


# %% tags=["wrap"]
def stretch(y, lower, upper, k):
    y = np.sort(y)
    lows = np.minimum(lower, y[: len(y) - k + 1])
    highs = np.maximum(upper, y[k - 1 :])
    j = np.argmin(highs - lows)
    return lows[j], highs[j]


k = mtilib.retained_count(len(food), content, 0.95)
limits = summary.loc[["lower", "upper"], "mean"]
print("posterior means: {:.2f} to {:.2f}".format(*limits))
print("stretched: {:.2f} to {:.2f}".format(*stretch(food, *limits, k)))
print(mtilib.certify(food, *limits, content=content))

# %% [markdown]
# The library's {func}`~mtilib.certify` gives the same limits, with a note that says what it found. To see
# what certifying achieves and what it costs, we return to the summaries of the last table, and certify each
# of them on the same samples.

# %% tags=["hide-input"]
tried = runs.assign(sample=runs.index // 9, width=runs["upper"] - runs["lower"])
certified = [
    mtilib.certify(normal_samples[r.sample], r.lower, r.upper, content)
    for r in tried.itertuples()
]
ends = np.array([(r.lower, r.upper) for r in certified])
tried["hit"] = np.diff(stats.norm.cdf(ends))[:, 0] >= content
tried["certified width"] = np.diff(ends)[:, 0]
groups = tried.groupby(["interval", "learning rate"], sort=False)
widths = groups[["width", "certified width"]].median()
widths /= widths.loc[("TCSP", "none"), "width"]
cost = pd.DataFrame(
    {
        "attainment before": groups["attainment"].mean(),
        "attainment after": groups["hit"].mean(),
        "width before": widths["width"],
        "width after": widths["certified width"],
    }
).loc[["posterior means", "outer credible limits"]]
table(
    cost,
    "Certifying at 95% confidence. Widths are medians, relative to TCSP's on the same samples.",
    {c: ".1%" if "attainment" in c else ".3f" for c in cost},
)
default = cost.loc["posterior means", "1 × default"]
say(f"""
At the default rate, certifying raises the attainment of the posterior means from {share(default["attainment before"], 0)} to {share(default["attainment after"], 0)}, at the price of making them
{share(default["width after"] / default["width before"] - 1, 0)} wider. The lowest attainment anywhere in the table after certifying is {share(cost["attainment after"].min())}, so the office no longer has to find the right learning rate
in order to keep its promise.
""")
check(
    "every certified summary attains its confidence",
    {"shortfall": (0.95 - cost["attainment after"]).clip(lower=0)},
    4 * np.sqrt(0.95 * 0.05 / 300),
    "four standard errors",
)
k_normal = mtilib.retained_count(200, content, 0.95)
check(
    "our function gives the library's certified limits",
    {
        "gap": ends
        - [
            stretch(normal_samples[r.sample], r.lower, r.upper, k_normal)
            for r in tried.itertuples()
        ]
    },
    0,
    "each end is a given limit or a sample value",
)

# %% [markdown]
# Since a certified interval contains a window, it can never be shorter than TCSP's, which is the shortest
# window of all. What it offers is the freedom to choose where the interval lies, while the guarantee comes
# entirely from the count. Remember that the content must be fixed first. The proposition does not allow us
# to count the values inside some limits, and then claim the largest content that this count would support.
# Each content has its own chance of failure, up to $\alpha$, and by choosing among them after seeing the
# data we could pick the one that has failed.
#
# ## After TCSP
#
# If the posterior gives no guarantee, what part does it play in the paper's method? It is used after TCSP,
# to describe the uncertainty in the ends of the window that TCSP chose. For that we need a content and a
# tilt whose fit is this very window, and we can read both from the window itself. Suppose that it consists
# of the $k$ sorted values from rank $j$ onwards. Its **fitted content** $q$ is the share of the sample that
# it keeps, and its tilt $\hat\delta$ is the mean of its values less the mean $\bar Y$ of the whole sample:
#
# $$
# \begin{aligned}
# q &= \frac{k}{n}, \\
# \hat\delta &= \frac1k \sum_{i=j}^{j+k-1} Y_{(i)} - \bar Y .
# \end{aligned}
# $$ (selected-target)
#
# The fitted content is larger than $c$, because TCSP keeps extra values for the sake of confidence. The
# paper calls the surplus $q - c$ the **content buffer**.
#
# Now give the allocation $q_i = 1$ to each value in the window, and $q_i = 0$ to the rest, so that $q$ is the
# average allocation. The allocations add up to
# $k = nq$, and the values that they keep have the mean $\bar Y + \hat\delta$. These are the balance equations
# {eq}`balance` at content $q$ and tilt $\hat\delta$, so by {prf:ref}`balance-is-minimum`, **TCSP's window is
# an exact MTI fit**. This is what links the paper's work on tolerance intervals with its work on the loss.
# The function `endpoint_summary` runs TCSP, and then samples the posterior at this target. We call it at 80%
# content, and also refit the target, to see whether we get the window back.

# %% tags=["wrap"]
print(endpoint_summary(food, content=0.8, rng=2026).note)
interval = mtilib.tolerance_interval(food, content=0.8)
refit = mtilib.fit_mti(food, interval.fitted_content, interval.tilt)
print(
    f"TCSP: {interval.lower:.2f} to {interval.upper:.2f}; "
    f"refitted: {refit.lower:.2f} to {refit.upper:.2f}"
)

# %% tags=["hide-input"]
guard(interval.lower == food.min(), "the window starts at the smallest budget")
check(
    "TCSP's window is the exact fit at its own content and tilt",
    {"gap": [refit.lower - interval.lower, refit.upper - interval.upper]},
    0,
    "both ends are sample values",
    paper="Section 6",
)

# %% [markdown]
# The refit does return TCSP's window. The printed note warns of something that the posterior leaves out. We
# took the tilt from the same data, and then treated it as if it had been known all along, so that in the
# paper's words the summaries are *conditional on the selected target*. Another sample would put its shortest
# window somewhere else, and so would ask for another tilt, but none of that variation appears in the draws.
# To justify treating the tilt as known, we would have to choose it on a separate sample, or else prove that
# estimating it makes little difference. Even then, the guarantee would belong to the window, and would not
# pass to any summary of the draws.
#
# The note has a second warning, because this window happens to start at the smallest budget. We can move the
# lower root down from there as far as we like without taking in another value, so the same allocations still
# agree with the roots, and the loss stays at its minimum. Nothing in the data, then, says how far down that
# root might go. The next section asks what happens at a still lower tilt, where the data push the root away
# and only the prior holds it back.
#
# ## Why it is proper at any tilt
#
# *You can skip this section on a first reading.*
#
# We have been assuming that $\exp(-\Psi)$ can be scaled to integrate to 1. Is that always so? A density
# whose integral is finite is called **proper**, and there is reason to worry about ours, because for a tilt
# beyond the sample's range the loss falls without limit.
#
# We shall bound the density by one that we can integrate. The check function is never negative, so leaving
# it out of the loss can only raise the density. Only the tilt's term and the prior then remain, and
#
# $$
# \begin{aligned}
# \pi(a, b) \le{} & \text{constant} \times \pi_0(a, b) \\
# & \times \exp\{\omega\, nc\,\delta\,(a + b)\} .
# \end{aligned}
# $$
#
# If you complete the square, you will see that a Normal curve times the exponential of a straight line is a
# multiple of another Normal curve, with its centre moved. The integral is therefore finite, whatever the tilt.
#
# A proper posterior need not be a useful one, however. Suppose that $\delta$ is below the sample's lowest
# tilt $\delta_{\min}$, and let us find where the lower root ends up. We expect it to lie far below the data,
# so we first ask what the upper root does then. The factors $y_i - a$ of the products are all positive,
# and a positive factor can be taken outside the check function, so $\rho_c(e_i) = (y_i - a)\,\rho_c(y_i - b)$.
# These factors are also huge and nearly equal, so as far as $b$ is concerned, the loss is nearly a large
# multiple of $\sum_i \rho_c(y_i - b)$, beside which the tilt's term and the prior hardly count. That sum is
# the loss for the $c$ quantile, which means that $b$ settles at the top of the lowest window.
#
# The allocations of that window agree with these roots, and so the bound {eq}`balance-bound` is an equality.
# They add up to $nc$, which removes its term in $ab$. They also keep the mean $\bar y + \delta_{\min}$, which
# turns its term in $a + b$ into $nc\,(\delta_{\min} - \delta)(a + b)$. So the derivative of $\omega R_n$ in $a$ is the positive constant
# $\omega\, nc\,(\delta_{\min} - \delta)$, and the data keep driving the root to the left. Only the prior
# resists, through the derivative $(a - \mu_0)/s_0^2$ of its penalty. The two derivatives cancel at
#
# $$
# a \approx \mu_0 - \omega\, nc\,(\delta_{\min} - \delta)\, s_0^2 .
# $$ (runaway-root)
#
# This predicts that doubling the prior's standard deviation will send the root four times as far away. The
# table compares the prediction with the posterior computed on a grid.

# %% tags=["hide-input"]
lowest, rows = sample_tilt_range(food, content=content)[0], []
for prior in (2, 4, 8):
    g = posterior_grid(
        food, content=content, tilt=lowest - 0.2 * sd, prior_sd=prior * sd
    )
    rows.append(
        (
            prior * sd,
            g.summary().loc["lower", "mean"],
            mean - len(food) * content * 0.2 * sd * prior**2,
        )
    )
held = pd.DataFrame(
    rows,
    columns=[
        "prior SD",
        "posterior mean of the lower root",
        "the formula's prediction",
    ],
)
table(
    held,
    "A tilt 0.2 standard deviations out of range, under priors 2, 4 and 8 times as wide as the data. The lower root, in francs, is set by the prior and not by the data.",
    ",.0f",
)
guard(held.iloc[:, 1] < 0, "the lower root is a negative budget")
check(
    "out of range, the prior alone holds the root",
    {"gap": held.iloc[:, 1] / held.iloc[:, 2] - 1},
    0.02,
    "relative; the prediction treats the upper root as fixed",
    paper="Section 4",
)

# %% [markdown]
# No household spends a negative amount on food, so an answer like this tells the office only that it has
# asked for an impossible tilt.
#
# It was the Normal prior that kept the integral finite, and the paper warns that other priors need an
# argument of their own. For constant roots we can see what would happen. If the tilt is in the sample's
# range, the loss has a minimum, so $\exp(-\omega R_n)$ is bounded and any proper prior gives a proper
# posterior. Out of range, $\exp(-\omega R_n)$ grows exponentially as the root runs away. A prior with heavy
# tails, such as Student's $t$, falls only like a power of $a$, which is too slow to compensate, and the
# integral is infinite.
#
# ## Summary
#
# The office asked how uncertain the ends of its range are, and whether allowing for that would give it a
# tolerance interval.
#
# - By exponentiating the loss we get a posterior for the ends of a fixed target. It shows that the upper
#   end, where budgets are sparse, is the less certain of the two.
# - We can compute this posterior on a grid, or by a Gibbs sampler that alternates between inverse Gaussian
#   draws of the hidden weights and Normal draws of the roots.
# - Its spread depends on a learning rate that we choose, so its credible limits carry no guarantee.
# - The guarantee comes from TCSP's count alone. Any summary of the posterior can be certified, by
#   widening it until it holds that many values.
#
# ## Notes
#
# **Testing the sampler.** A sampler with a slip in one formula still gives draws that look plausible, so it
# has to be tested against something that does not use its formulas. The paper's Section 7 names four such
# *reference calculations*, and the chapter's code runs our version of each, in
# [the section on sampling](#the-posterior-by-sampling).
#
# 1. The draws must have the mean and the quantiles found by quadrature, that is, by integrating on a grid.
# 2. A root's conditional law must be what the general rule for conditioning a multivariate Normal
#    law gives, with the whole covariance matrix written out.
# 3. A weight's conditional law must be what Bayes's rule gives on a fine grid.
# 4. A chain that is stopped and resumed must give the same draws as an unbroken one.
#
# These show that the program samples the posterior that we wrote down. They say nothing about how much
# of the population an interval holds.
#
# **Numerical details.** We standardise by the standard deviation with divisor $n - 1$. Unlike ECM, the
# sampler needs no floor under $|e_i|$, because a drawn root equals a sample value with probability zero.
#
# **Content below one half.** [Chapter 2](calibration.ipynb) has no formula for TCSP's count there, and finds
# a count by simulation or from a bound. Certifying works with that count in the same way.
#
# **Other minimisers.** At the target {eq}`selected-target`, the loss is flat from each end of TCSP's window
# out to the next value. The window is the narrowest of these minimisers.
#
# **Extensions.** The same sampler extends to roots that depend on predictors, or that drift over time. The
# authors develop these in a companion manuscript, {cite:t}`deleon2026companion`, and claim no tolerance
# guarantee for them.
#
# ## Exercises
#
# ```{exercise} Squared error
# :label: posterior-1
#
# Take the loss $\sum_i (y_i - \theta)^2$ and a flat prior. Find the generalized posterior of
# $\theta$. Which learning rate makes its variance equal the sampling variance of the mean?
# ```
#
# ```{solution} posterior-1
# :class: dropdown
#
# The loss is $n\,(\theta - \bar y)^2$ plus a constant, so the posterior is Normal with mean $\bar y$ and
# variance $1/(2\omega n)$. The sample mean has variance $\sigma^2/n$, and the two agree when
# $\omega = 1/(2\sigma^2)$. With a single unknown we can always choose the learning rate to give the right
# variance, but with two ends the same rate may not suit both.
# ```
#
# ```{exercise} Changing units
# :label: posterior-2
#
# The data change units, $y' = r + sy$ with $s > 0$, and the tilt becomes $s\delta$. How must the learning rate
# change for the posterior to be the same?
# ```
#
# ```{solution} posterior-2
# :class: dropdown
#
# Both terms of the loss are multiplied by $s^2$, so to keep $\omega R_n$ the same we need
# $\omega' = \omega/s^2$. The prior's mean and standard deviation must be converted to the new units too.
# Standardising the data first does all of this for us.
# ```
#
# ```{exercise} Nothing to summarise
# :label: posterior-3
#
# Call {func}`~mtilib.tolerance.endpoint_summary` on the lengths of strikes,
# `datasets.strikes()["duration"]`, at 90% content, and explain the answer.
# ```
#
# ```{solution-start} posterior-3
# :class: dropdown
# ```

# %% tags=["wrap"]
print(endpoint_summary(datasets.strikes()["duration"], content=0.9))

# %% [markdown]
# The sample is so small that TCSP keeps all of it, which makes the fitted content $q = 1$. The loss charges
# a value inside the interval in proportion to $1 - q$, which is now zero, so nothing pulls the roots
# together. The data then say only that the roots lie somewhere outside the sample.
#
# ```{solution-end}
# ```
#
# ```{exercise} Calibrate the learning rate
# :label: posterior-4
#
# Work with `food`, at $c = 0.8$ and, unlike the office, with no tilt.
#
# 1. Estimate the sampling standard deviation of each fitted end, by refitting 500 resamples drawn
#    with replacement.
# 2. Use `grid_posterior` to find the posterior standard deviation of each end, at several learning
#    rates.
# 3. Which rate matches the lower end, and which the upper? What do you conclude?
# ```
#
# ```{hint}
# :class: dropdown
#
# `mtilib.fit_mti` does the refits. Try rates that differ by factors of 4.
# ```
#
# ```{solution-start} posterior-4
# :class: dropdown
# ```

# %%
rng = np.random.default_rng(2026)
refits = [mtilib.fit_mti(rng.choice(food, len(food)), 0.8) for _ in range(500)]
print(
    "resampling: SDs {:.1f} and {:.1f}".format(
        *np.std([(f.lower, f.upper) for f in refits], axis=0)
    )
)
coarse = np.linspace(-2.5, 4, 326)
for rate in (0.25, 1, 4, 16):
    weights = grid_posterior(z, 0.8, 0, coarse, rate)
    spreads = [
        sd * np.sqrt(np.cov(coarse, aweights=weights.sum(axis=other), ddof=0))
        for other in (1, 0)
    ]
    print("rate {:>5}: SDs {:.1f} and {:.1f}".format(rate, *spreads))

# %% [markdown]
# The lower end is matched near rate 1, and the upper end near rate 1/4, so no single rate is right for both.
# The reason is that the two kinds of variance depend differently on the curvature of the loss, that is, on
# how quickly its slope changes as a root moves past the values. A posterior variance is about one over the
# curvature of $\omega R_n$, just as the variance in the sampler was $1/\Lambda$. A new sample, on the other
# hand, changes the slope of the loss by a random amount. To bring the slope back to zero, the root must move
# by that amount divided by the curvature, so its sampling variance goes as one over the *square* of the
# curvature. In the long tail, where values are sparse, the curvature is small. Other things being equal,
# that raises the sampling variance by a larger factor than the posterior variance, so the upper end needs a lower rate to match it.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: dependence
# :label: posterior-5
#
# Repeat every value of `food` four times, as a careless join of two tables might. What happens to
# the posterior of the upper end, at $c = 0.8$ and no tilt?
# ```
#
# ```{solution-start} posterior-5
# :class: dropdown
# ```

# %%
for y in (food, np.repeat(food, 4)):
    print(f"n = {len(y)}: SD {posterior_grid(y).summary().loc['upper', 'sd']:.1f}")

# %% [markdown]
# The posterior becomes narrower. The summed loss is four times as large, so the copies have the same effect
# as a learning rate four times as large, and the posterior cannot tell that they carry no new information.
#
# ```{solution-end}
# ```
