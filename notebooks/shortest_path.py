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
# # The shortest path
#
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** how the shortest window grows with its content, and why a sample's shortest
# window must be found by a full scan.
#
# **It assumes** [equal end densities](functionals.ipynb), and implicit differentiation.
# ```

# %% tags=["parameters", "remove-cell"]
content = 0.8

# %% tags=["remove-input"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

from mtilib import population_window
from mtilib._chapter import check, figure, say, setup
from mtilib.plots import COLOURS
from mtilib.population import (
    illustration_law,
    normal_mixture,
    shortest_path_derivatives,
)
from mtilib.tolerance import continue_shortest

setup(content=content)
rng, colour = np.random.default_rng(2026), COLOURS["shortest"]

# %% [markdown]
# ## Where does the extra content go?
#
# Confidence makes TCSP keep a share $q$ that is larger than $c$. What does that cost in width, and
# which end moves? Follow the shortest window $[L, U]$ as $q$ grows. This is the "shortest path" in
# TCSP's name.

# %% tags=["remove-input"]
law = stats.gamma(4)
x, levels = np.linspace(0, 12, 400), np.linspace(0.05, 0.98, 32)
path = [population_window(law, q) for q in levels]
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.8))
left.plot(x, law.pdf(x))
for q in (0.3, 0.6, 0.8, 0.95):
    w = population_window(law, q)
    left.hlines(law.pdf(w.lower), w.lower, w.upper, color=colour, lw=2)
    left.text(w.upper + 0.35, law.pdf(w.lower), f"q = {q}", va="bottom", fontsize=9)
left.set(xlabel="y", ylabel="density")
right.fill_betweenx(
    levels,
    [w.lower for w in path],
    [w.upper for w in path],
    color=colour,
    alpha=0.4,
    lw=0,
)
right.set(xlabel="y", ylabel="content q")
figure(
    fig,
    "Shortest windows of a Gamma law are level cuts through its density. As the level falls, the end on the gentle slope moves most.",
)

# %% [markdown]
# Suppose that the density is smooth with one mode, and that the window is interior. Both ends have
# one density, $\lambda$. Call the density's slopes there $f'_L > 0$ and $f'_U < 0$.
#
# Differentiate the two conditions $F(U) - F(L) = q$ and $f(L) = f(U)$ in $q$:
#
# $$
# \lambda\,(U' - L') = 1, \qquad f'_L\, L' = f'_U\, U' .
# $$
#
# Solving them, new probability goes to the two ends in the shares
#
# $$
# p_L = \frac{-f'_U}{f'_L - f'_U}, \quad p_R = \frac{f'_L}{f'_L - f'_U}, \quad \text{so} \quad L' = -\frac{p_L}{\lambda}, \quad U' = \frac{p_R}{\lambda} .
# $$
#
# For the width, $\lambda' = f'_L L'$ gives
#
# $$
# W' = \frac{1}{\lambda}, \qquad W'' = \frac{-f'_L\, f'_U}{\lambda^3 (f'_L - f'_U)} > 0 .
# $$
#
# So each extra point of content costs more than the last. Finally, the new probability sits at $L$
# and $U$, and it moves the retained mean $M$, and with it the tilt:
#
# $$
# \delta' = \frac{p_L L + p_R U - M}{q} .
# $$

# %%
point = shortest_path_derivatives(stats.gamma(4), content=content)

# %% tags=["remove-input"]
say(f"""
For this Gamma law at content {content:g}, the right end takes {point.upper_share:.0%} of any added probability. One more
percentage point of content adds about {point.d_width / 100 / point.window.width:.1%} to the width.
""")


def against_differences(law):
    h, p = (
        min(content, 1 - content) / 1000,
        shortest_path_derivatives(law, content=content),
    )
    before, after = (
        population_window(law, content - h),
        population_window(law, content + h),
    )

    def slope(name):
        return (getattr(after, name) - getattr(before, name)) / (2 * h)

    pairs = {
        "L′": (p.d_lower, slope("lower")),
        "U′": (p.d_upper, slope("upper")),
        "left share": (p.lower_share, -slope("u")),
        "right share": (p.upper_share, 1 + slope("u")),
        "W′": (p.d_width, slope("width")),
        "W″": (
            p.d2_width,
            (after.width - 2 * p.window.width + before.width) / h**2,
        ),
        "δ′": (p.d_tilt, slope("tilt")),
    }
    return {
        name: (ours - numeric) / max(abs(ours), 1)
        for name, (ours, numeric) in pairs.items()
    }


laws = {
    "Normal": stats.norm(),
    "Gamma(4)": law,
    "Lognormal(0, 0.6)": stats.lognorm(0.6),
    "Beta(2, 5)": stats.beta(2, 5),
    "asymmetric Laplace": illustration_law(),
}
check(
    "each derivative matches finite differences",
    {name: against_differences(each) for name, each in laws.items()},
    1e-4,
    "central differences; relative where the value exceeds 1",
    paper="Section 6",
)

# %% [markdown]
# ## Following the path in a sample
#
# Population windows are nested, which suggests a way to go from the shortest window of $k$ values
# to that of $k + 1$. The paper calls it **continuation**:
#
# 1. **Predict.** Add the nearer outside neighbour.
# 2. **Correct.** Try the windows within a few ranks of that one.
# 3. **Widen** the search if the best lies on its edge.
# 4. **Verify** against a scan of all windows. The scan decides.
#
# The last step matters. Here is a population with a narrow mode and a broad one.

# %%
y = normal_mixture([0.3, 0.7], [0, 8], [0.15, 1]).rvs(200, random_state=rng)
steps = continue_shortest(y, 20, 190)

# %% tags=["remove-input"]
wrong = steps[~steps["agrees"]]
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.9))
left.fill_between(
    steps.index,
    steps["lower"],
    steps["upper"],
    color=colour,
    alpha=0.4,
    lw=0,
    step="mid",
)
left.set(xlabel="values kept, k", ylabel="shortest window")
right.step(
    steps.index, steps["exhaustive"], where="mid", color=colour, label="full scan"
)
right.scatter(
    wrong.index,
    wrong["local"],
    28,
    "black",
    marker="x",
    label="wrong local step",
    zorder=3,
)
right.set(xlabel="values kept, k", ylabel="rank of the lower end")
right.legend(loc="upper center", bbox_to_anchor=(0.5, 1.16), ncols=2)
figure(
    fig,
    "When the narrow mode runs out of values, the shortest window jumps to the broad one. A local search cannot see that far.",
)
worst = (steps["local_width"] / steps["width"]).idxmax()
say(f"""
The local step is wrong at {len(wrong)} of {len(steps)} counts. At k = {worst} its window is
{steps.loc[worst, "local_width"] / steps.loc[worst, "width"]:.1f} times as wide as the shortest.
""")
distance = np.abs(y[:, None] - y)
spanned = np.abs(stats.rankdata(y)[:, None] - stats.rankdata(y)) + 1
check(
    "the verified window is the shortest of all pairs of values",
    {"gap": [distance[spanned >= k].min() - w for k, w in steps["width"].items()]},
    0,
    "the same subtraction",
    paper="Section 6",
)

# %% [markdown]
# A wrong local window is still a window of $k$ values, so it keeps the scan guarantee. It is only
# wider. And the full scan is one subtraction per window, so `tolerance_interval` simply does that.
#
# ## Summary
#
# - Width grows at the rate $1/\lambda$, which is steep far out in the tails.
# - Added content goes mostly to the end where the density is flatter.
# - In a sample the path is ragged and can jump, so the full scan defines TCSP.
#
# ## Exercises

# %% [markdown]
# ```{exercise} On paper
# :label: shortest-path-1
#
# For the standard Normal law, $W(q) = 2\,\Phi^{-1}\{(1 + q)/2\}$. Confirm the formulas for $W'$ and
# $W''$.
# ```
#
# ```{solution} shortest-path-1
# :class: dropdown
#
# With $z = W/2$, we have $W' = 1/\phi(z)$ and $z' = 1/\{2\phi(z)\}$, so $W'' = z/\{2\phi(z)^2\}$.
# The formula agrees, since $f'_L = -f'_U = z\phi(z)$.
# ```

# %% [markdown]
# ```{exercise} In code
# :label: shortest-path-2
#
# Use $W'$ to predict the width that TCSP's content buffer costs for `stats.gamma(4)`, at $n = 1000$
# and 90/95. Compare it with the exact cost.
# ```
#
# ```{solution-start} shortest-path-2
# :class: dropdown
# ```
#
# The prediction is low, because $W'' > 0$.

# %%
from mtilib import retained_count

q = retained_count(1000, 0.9, 0.95) / 1000
at = shortest_path_derivatives(law, content=0.9)
print(
    f"predicted {at.d_width * (q - 0.9):.3f}, exact {population_window(law, q).width - at.window.width:.3f}"
)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it: a flat density
# :label: shortest-path-3
#
# Run the continuation on 500 uniform values, and on 500 exponential ones. How often is the local
# step wrong?
# ```
#
# ```{solution-start} shortest-path-3
# :class: dropdown
# ```

# %%
for name, sample in {
    "uniform": rng.random(500),
    "exponential": rng.exponential(size=500),
}.items():
    print(f"{name}: {1 - continue_shortest(sample, 250, 480)['agrees'].mean():.0%}")

# %% [markdown]
# Under the uniform law every window is a shortest one, so noise alone picks the place.
#
# ```{solution-end}
# ```
