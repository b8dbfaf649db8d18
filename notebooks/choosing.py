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
# # Methods, assumptions and R
#
# This page helps you to choose a method, lists what you assume when you use one, and translates calls from R.
# As in [the guide](guide.ipynb), the *content* is the share of the population that the limits should hold, and
# the *confidence* is the chance that they do. The examples need these imports.

# %% tags=["parameters"]
import numpy as np

import mtilib

# %% [markdown]
# ## Which method?
#
# Choose before you look at the results. If you try several methods and report the shortest interval, none of
# their guarantees applies to it.
#
# | Your situation | Method |
# |---|---|
# | **You want a short interval. We recommend this one.** | [`auto`](peel.ipynb#auto-sharp-or-peel) |
# | You want a short interval that is never wider than the default's | [`sharp`](sharp.ipynb) |
# | You must cite a published method | [`tcsp`](first_interval.ipynb), the default |
# | A standard asks for Wilks's interval, which drops equally many values from each end | `wilks` |
# | You picked limits from the data, such as round numbers, and want the guarantee for them | {func}`~mtilib.certify`, in Python |
# | The limits were fixed beforehand, and you want the share within them | [`mtilib share`](guide.ipynb#what-share-is-within-my-specification) |
#
# All of these keep their confidence whatever the shape of the population, if the values are independent, and
# [the chapter on real data](real_data.ipynb) compares their widths. TCSP takes the shortest interval that
# contains a certain number of the values. Since that must be a whole number, TCSP usually has more confidence
# than you asked for. `sharp` spends the surplus on a wider choice: it considers all of TCSP's candidates, and
# also some intervals that contain fewer values, so its answer is never longer.
#
# There is also [`peel`](peel.ipynb), which drops values one at a time from the two ends. It can give a
# needlessly wide interval on data that are rounded, or capped at some maximum, so for such data ask for `auto`.
#
# `auto` uses either `sharp`, or `peel` with a safeguard against such wide intervals. It decides from the sample
# size, the content and the confidence alone, and it tells you which it chose. For a one-sided bound all the
# dropped values come from one end, so `auto`, `tcsp` and `wilks` give the same answer.
#
# ### With batches, or a series
#
# If the values come in lots, or from repeated subjects, or one after another in time, use {func}`~mtilib.batch_interval`.
# [Its chapter](batches.ipynb) shows where each choice fails. The numbers of batches below are for 90% content at 95%
# confidence, and rise to 59 and 60 for 95% content.
#
# | Your situation | Flags | Valid for every distribution |
# |---|---|---|
# | At least 29 independent batches, or 30 for two limits | `--batch NAME`, whose method is `gaffke` | yes |
# | Fewer batches, and outside evidence that batch effects and errors are Normal | `--batch NAME --method normal`, or `lognormal` | no |
# | A series with no trend, long enough for that many blocks | `--block ROWS` | no: the blocks are only assumed to be independent |
#
# ### With too few values
#
# If the library says that your sample is too small, take the first row that fits. "Outside evidence" means
# knowledge of the subject or large earlier samples, since a small sample cannot establish its own shape.
# [The chapter on small samples](small_samples.ipynb) says what each assumption costs when it is wrong. The last
# column is for users of R. It gives the matching function in each of three packages, separated by semicolons.
#
# | If | mtilib | In R: `tolerance`; EnvStats; cmstatr |
# |---|---|---|
# | You can collect more data, lower the content, or do with one side | `auto`; use `mtilib plan` to see what is enough | `nptol.int`; `tolIntNpar`; `basis_nonpara_large_sample` |
# | A centre, such as a nominal size, was fixed beforehand, and you have as many values as a one-sided bound needs | `centred`, or `--centre` | |
# | Outside evidence says that the population is Normal | `normal` | `normtol.int(method = "EXACT")`; `tolIntNorm(method = "exact")`; `basis_normal` |
# | Outside evidence says that its logarithms are Normal | `lognormal` | `normtol.int(log.norm = TRUE)`; `tolIntLnorm`; `basis_lognormal` |
# | You need only one limit, and on that side the population has no separate cluster of values, and thins out at least exponentially | `hanson-koopmans` | cmstatr's `basis_hk_ext` |
#
# ### A-basis and B-basis for the strength of materials
#
# The Composite Materials Handbook, CMH-17, asks for two lower bounds at 95% confidence, the *A-basis* with content
# 0.99 and the *B-basis* with content 0.90. For a small sample, it applies the Hanson-Koopmans method to the
# logarithms of the strengths.
#
# In a small sample even the smallest value is too high to serve as the bound, so the method steps down below it. To
# judge how far, it measures the distance from the smallest value up to one of the larger ones, and steps down by a
# multiple of that distance. The option `order` says which larger value to use, so that `order=6` means the sixth
# smallest. The A-basis uses the largest value, so `order` is the sample size, which is our default. For the B-basis,
# look up `order` in the handbook's Table 8.5.14, which gives 6 for ten values.
# Here are both bounds for ten invented strengths.

# %%
strength = [131.2, 137.6, 139.4, 140.8, 142.3, 143.1, 144.9, 146.0, 148.7, 151.5]
for name, share, order in (("A", 0.99, 10), ("B", 0.90, 6)):
    bound = mtilib.tolerance_interval(
        np.log(strength),
        content=share,
        side="lower",
        method="hanson-koopmans",
        order=order,
    )
    print(f"{name}-basis: {np.exp(bound.lower):.1f}")

# %% [markdown]
# The handbook also tests for outliers and for differences between batches, which mtilib does not do in its way. If
# batches differ, the handbook's ANOVA method is `batch_interval` with `method="normal"` and `side="lower"`.
#
# ### The paper's comparators
#
# You need these only to reproduce [the paper](../book/paper.md), or to match other software. Three of them use a
# *Bayesian check*, which accepts an interval if the posterior probability that it holds the content reaches a
# given *threshold*. That probability is not a confidence, so the check alone gives no guarantee.
#
# | Method | What it is | Valid for every distribution | One-sided too |
# |---|---|---|---|
# | `min-max` | The sample's range, which the paper calls Wilks | yes | yes |
# | [`split`](other_routes.ipynb) | One random part of the sample chooses the ranks, and the rest gives the limits | yes | no |
# | [`hybrid`](other_routes.ipynb) | Keeps at least as many values as TCSP, and must pass the Bayesian check | yes | yes |
# | [`dp`](other_routes.ipynb) | The Bayesian check alone | no | yes |
# | [`young-mathew`](validation.ipynb) | Limits interpolated between sample values, as in R | no | no |
# | [`mti-ecm`](validation.ipynb) | Fits many intervals by minimising a loss, and takes the shortest that passes the check | no | no |
#
# MTI-ECM comes in two versions. To get the paper's, pass `rule="authors"`, or `--rule authors` on the command
# line. It has thresholds only for the nine pairs of sample size and content that the paper studied, and for any
# other you must supply `threshold`. The default version is our own. It finds a threshold by simulation, which
# takes some seconds, but above 10,000 values you must supply one here too.
#
# ## What you are assuming
#
# **The observations are independent.** This is the assumption that matters most. Repeated readings of one part,
# neighbouring soil cores and a slowly drifting process all break it, and the true confidence can then be
# [far lower](first_interval.ipynb) than stated. The command tests the order of the rows, and warns of drift or of
# neighbours that resemble each other; in Python, call {func}`~mtilib.check_independence`. So keep the rows in the
# order in which they were taken. If the order cannot be tested, the command says so. A test that finds nothing
# does not prove independence. If the values are dependent, see [the methods for batches](#with-batches-or-a-series).
#
# **They come from one population.** The statement is about the population that you sampled. If it mixes kinds,
# the command names the column that tells them apart, and `--by` gives an interval for each.
#
# **No observation was removed because of its value.** If you delete outliers, or results below a detection limit,
# the statement is only about the part of the population that you would have kept.
#
# **The settings were fixed before you saw the data.** That includes the content and the side. It also includes
# `--skew`, an option that tells `auto`, `sharp` or `peel` which tail you expect to be the longer,
# `left` or `right`.
#
# Tied values do not harm the guarantee. For rounded data the statement is about the recorded values, so to cover
# the true ones, widen each end by half the rounding step (by 0.05 for values recorded to 0.1).
#
# ### If each tail needs its own limit
#
# An interval with content 0.95 may leave the whole of the other 5% in one tail. If you need to control each tail
# separately, use two one-sided bounds. Either of them can fail, so the chance that *both* hold is less than the
# confidence of each.
#
# For example, take the smallest and the largest of $n$ values as bounds of content $c$. The upper bound fails if
# every value lies in the lowest share $c$ of the population, which has probability $c^n$. Likewise the lower
# bound fails if every value lies in the highest share $c$. Both fail if every value lies where these two shares
# overlap, which is the middle share $2c - 1$. The chance that at least one fails is
# therefore $2c^n - (2c - 1)^n$, where we subtract so as not to count a double failure twice. So both hold with
# probability $1 - 2c^n + (2c - 1)^n$, which we compute for 95% content and 95% confidence ("95/95").

# %%
n = mtilib.min_sample_size(0.95, 0.95, side="upper")
print(f"two 95/95 bounds from {n} values hold together in", end=" ")
print(f"{1 - 2 * 0.95**n + 0.90**n:.1%} of samples")
print(
    "for 95% together:", mtilib.min_sample_size(0.95, 0.975, side="upper"), "values"
)

# %% [markdown]
# To have both with at least 95% confidence, ask for each at 97.5%, so that their chances of failing add up to 5%.
# The second line of the output gives the smallest sample that allows this.
#
# ## Coming from R
#
# In R's package `tolerance`, `P` is the content, and `alpha` is one minus the confidence. Our `wilks` and
# `young-mathew` are tested against saved two-sided results from its version 3.0.0. The other calls below ask the
# same question as their R counterparts, but they are tested against published values, and R itself was not run
# here. As data we use the squares of the numbers from 1 to 100.

# %%
x = np.arange(1, 101) ** 2

# %% [markdown]
# For `nptol.int(x, alpha = 0.05, P = 0.9, side = 2)`, with `method = "WILKS"` or `method = "YM"`, write:

# %%
for method in ("wilks", "young-mathew"):
    result = mtilib.tolerance_interval(
        x, content=0.9, confidence=0.95, method=method
    )
    print(f"{method}: from {result.lower:.2f} to {result.upper:.2f}")

# %% [markdown]
# `nptol.int(x, alpha = 0.05, P = 0.9, side = 1)` prints both one-sided bounds. Here you ask for each separately:

# %%
lower = mtilib.tolerance_interval(x, content=0.9, side="lower").lower
upper = mtilib.tolerance_interval(x, content=0.9, side="upper").upper
print(f"at least 90% lie at or above {lower:g}")
print(f"as a separate claim, at least 90% lie at or below {upper:g}")

# %% [markdown]
# `distfree.est(n, alpha, P, side = 2)` finds whichever of `n`, `P` and `alpha` you leave out. Here each has its
# own planning function:

# %%
print("values needed:", mtilib.min_sample_size(content=0.95, confidence=0.95))
print(f"content supported: {mtilib.max_content(n=25, confidence=0.95):.4f}")
print(f"confidence supported: {mtilib.max_confidence(n=25, content=0.90):.4f}")

# %% [markdown]
# EnvStats's `tolIntNpar(x, conf.level = 0.95, ti.type = "upper")` takes the largest value, and
# reports the content that it supports. For 24 values:

# %%
content = mtilib.max_content(24, 0.95, side="upper")
bound = mtilib.tolerance_interval(
    x[:24], content=content, method="min-max", side="upper"
)
print(f"a share {content:.7f} lies at or below {bound.upper:g}")

# %% [markdown]
# You may prefer the second largest value, so that one wild value cannot set the bound. Pass `order=2` to
# `max_content`, or to either of the other planning functions, to see what that value supports. To get the bound
# itself, pass `method="wilks"` and `order=2`. Without `order`, Wilks's method drops as many values as it can. With
# `order=2` it drops only the largest, and the second largest becomes the upper bound. For a two-sided interval
# it does the same at both ends.
#
# One difference is deliberate. When the sample is too small, R's Wilks method returns the sample's range without
# a warning, whereas mtilib refuses, and says how many values you need.
