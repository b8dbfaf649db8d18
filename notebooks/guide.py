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
# # An interval for your data
#
# You have a column of measurements, and you want limits within which most of the population lies. A
# **tolerance interval** gives them in a statement such as "with 95% confidence, at least 90% of the
# population lies between these limits". The 90% is called the **content**. The 95% is the **confidence**,
# which is the share of samples in which such a statement comes out true. This page shows how to get one, and
# it assumes none of the chapters.
#
# You need Python 3.11 or later. Download or clone this book's repository, open a terminal in its folder, and run
#
# ```console
# pip install .
# ```
#
# Every example on this page was run when the book was built. You can try the commands on a file of your own.
# To follow ours instead, this line writes the main example file, `households.csv`, into the current folder.
# The other files, of flights, lots and rods, are made by this page's folded cells.
#
# ```console
# python -c "from mtilib import datasets; datasets.engel().round(2).sort_values('food').to_csv('households.csv', index=False)"
# ```
#
# The examples in Python need these imports.

# %% tags=["parameters"]
import mtilib
from mtilib import datasets

# %% tags=["hide-input"]
# isort: split
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from mtilib._chapter import figure, setup, shell

setup()
scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)
in_order = datasets.engel().round(2).sort_values("food")
in_order.to_csv(folder / "households.csv", index=False)
datasets.air_time().to_csv(folder / "flights.csv", index=False)
tally = datasets.air_time()["air_time"].value_counts().sort_index()
tally.rename("flights").to_csv(folder / "tally.csv")

# %% [markdown]
# ## From the command line
#
# Give `mtilib interval` a text table or a spreadsheet, and name the column. Our example file lists what
# households spent on food in a year, in francs. The answer is a sentence for your report, with the limits
# rounded outwards so that it stays true. A note says which rows of the file the limits came from. Do look at
# those rows, because one [stray row](../book/files.md), such as a total, can become a limit.

# %% tags=["hide-input"]
shell("mtilib interval households.csv --column food", folder)

# %% [markdown]
# In the note, "and 1 more" means that another row holds the same value. The last percentage in the sentence is
# the confidence that the method can actually guarantee. It is usually above the one that you asked for, because
# the limits can move only in steps, from one sample value to the next.
#
# ### Choose the method
#
# The default method is TCSP, from [the paper that this book explains](../book/paper.md). It works out how
# many of the values an interval must contain, and then finds the shortest interval that contains that many. On
# lopsided data this can be [much shorter](real_data.ipynb#how-much-shorter-is-tcsp) than Wilks's classical
# interval, which drops equally many values from each end, and on other data it is about as long.
#
# We recommend adding `--method auto`, which has the same guarantee. It picks one of two refinements of TCSP,
# called `sharp` and `peel`, and tells you which. On the real data that we tried, its interval is
# [slightly shorter still on average](real_data.ipynb#the-methods-of-later-chapters), though now and then
# it is longer. Choose your method before you see either answer, because picking the shorter one afterwards
# loses the guarantee.

# %% tags=["hide-input"]
shell("mtilib interval households.csv --column food --method auto", folder)

# %% [markdown]
# ### Set the content, the confidence and the side
#
# Set the content with `--content` and the confidence with `--confidence`. Both are 0.95 unless you say
# otherwise. If you need only an upper or only a lower limit, ask for it with `--side`.

# %% tags=["hide-input"]
shell(
    "mtilib interval households.csv --column food --content 0.9 --side upper",
    folder,
)

# %% [markdown]
# ### Groups, and the check of independence
#
# `--by` gives an interval for each group of rows, such as each airline in a file of flights. The confidence
# applies to each group alone, and not to all of them together. If a group is too small, the command explains
# why it has no interval, and ends with exit status 1. To keep just one group, give a condition such as
# `--where carrier=UA`.
#
# The guarantee needs independent observations, so the command also looks for patterns in the order of the
# rows. It cannot do that in a sorted file, such as the households above, and then it says so. These
# flights draw a warning, because in the order of their schedule they come in slow and fast spells, which means
# that they [are not independent](small_samples.ipynb#a-look-at-independence). The command also tells you if
# [another column accounts for the values](../book/files.md#what-the-other-columns-say), as the month does here.

# %% tags=["hide-input"]
shell(
    "mtilib interval flights.csv --column air_time --by carrier", folder, status=1
)

# %% [markdown]
# ### Batches, and series
#
# Parts from one lot are alike, and so are repeated readings from one patient. If a column names such batches, give it
# as `--batch`. The limits are then for a value from a new batch, and they hold however alike the values in a batch are.
# What counts is the number of batches: for 90% content you need about 30. Here are 40 invented lots, of six parts each.

# %% tags=["hide-input"]
rng = np.random.default_rng(2026)
lot = np.repeat(np.arange(1, 41), 6)
grams = 50 + rng.normal(size=40)[lot - 1] + rng.gamma(2, size=240)
lots = pd.DataFrame({"lot": lot, "grams": grams.round(2)})
lots.to_csv(folder / "lots.csv", index=False)
shell("mtilib interval lots.csv --column grams --batch lot --content 0.9", folder)

# %% [markdown]
# With only a few batches you must [assume a model](choosing.ipynb#with-batches-or-a-series), by adding `--method normal`.
# For a series in time, `--block 20` treats every 20 rows as a batch, and warns if such blocks seem too short. That rests
# on an assumption, which the answer states. Both flags work with `--by`, `--json` and `--plot`. In Python the function is
# {func}`~mtilib.batch_interval`, and [its chapter](batches.ipynb) explains it.
#
# ### Frequency tables
#
# In a frequency table, one column says how often each value was seen. Name it with `--counts`, or
# pass `counts=` in Python.

# %% tags=["hide-input"]
shell("mtilib interval tally.csv --column air_time --counts flights", folder)

# %% [markdown]
# ### Pictures, and output for other programs
#
# `--plot` saves a picture, and `--json` prints every field of the result at full precision. The
# reference for {func}`~mtilib.tolerance_interval` leads on to its result, and says what each field means.

# %% tags=["hide-input"]
shell(
    "mtilib interval households.csv --column food --method auto --plot food.png --json",
    folder,
)

# %% [markdown]
# Results go to standard output, and notes and errors to standard error. The exit status is 0 for
# success, 1 for a problem with the data, and 2 for a wrong call. `mtilib interval --help` lists
# every flag.
#
# ## From Python
#
# Pass a list, an array or a pandas Series to {func}`~mtilib.tolerance_interval`, which leaves your data
# unchanged. Here are the same households, from `mtilib.datasets`.

# %% tags=["wrap"]
food = datasets.engel()["food"]
result = mtilib.tolerance_interval(food, content=0.90, confidence=0.95)
print(result)

# %%
print(f"from {result.lower:.2f} to {result.upper:.2f}, at ranks {result.ranks}")

# %% [markdown]
# The fields `lower` and `upper` hold the limits at full precision, without the outward rounding of the
# sentence. The `ranks` are their positions in the sorted data, counted from 1.

# %% tags=["hide-input"]
ax = result.plot(label="yearly spending on food (francs)")
figure(
    ax.figure,
    "What `result.plot(label=...)` and `--plot` draw: the data, the interval, and the values outside it.",
    name="result-plot",
)

# %% [markdown]
# A missing value is an error unless you pass `nan_policy="omit"`. If there are too few values, the function
# raises `mtilib.InfeasibleError`, whose field `min_n` is the number needed. The
# [API reference](../book/api.md) describes the other options.
#
# ## What share is within my specification?
#
# Often the limits are not yours to choose. A drawing, a contract or a regulation has fixed them, and you
# want to know how much of the population meets them. Suppose that a survey office has long accepted food
# budgets from 250 to 1,200 francs as plausible.

# %% tags=["hide-input"]
shell("mtilib share households.csv --column food --lower 250 --upper 1200", folder)

# %% [markdown]
# The answer gives two shares. The share in the sample is only an estimate, which is too high about as often
# as too low. The one to report is the share after "at least", because it allows for that error. It is the
# standard one-sided confidence bound for a binomial probability (the {term}`Clopper-Pearson bound`), and it
# holds for any sample size.
#
# A value that equals a limit counts as inside. Leave out `--lower` or `--upper` if there is only one limit.
# `--by`, `--counts` and `--json` work as they do for an interval, and in Python the function is
# {func}`~mtilib.content_within`.

# %%
within = mtilib.content_within(food, 250, 1200)
print(
    f"{within.inside} of {within.n} inside; content at least {within.content:.4f}"
)

# %% [markdown]
# ### If you chose the limits after seeing the data
#
# In that case the share above may be too high, because limits that are chosen by eye tend to fit this sample
# better than they fit the population. Use {func}`~mtilib.certify` instead, which is in Python only. It requires
# your limits to contain as many values as a TCSP interval does, which is enough for the guarantee to hold however
# you picked them. If they contain too few, it widens them. Suppose that we had looked at the histogram, and then
# proposed 250 to 1,100 francs.

# %% tags=["wrap"]
print(mtilib.certify(food, 250, 1100, content=0.90))

# %% [markdown]
# | | `content_within`, or `mtilib share` | `certify` |
# |---|---|---|
# | The limits were | fixed before the data were seen | found in any way, even from these data |
# | You give | the limits | the limits, and the share that you need |
# | You get | the share that you can claim | limits that hold that share |
#
# ## Limits that move with a predictor
#
# If the limits should depend on another variable, such as an age, a temperature or an income, ask for a
# [band](bands.ipynb), which is a lower and an upper curve. The command splits the rows at random. One part
# gives the curves their shape. The other, "held-out" part sets their place, that is, how high or low each curve
# must lie for the band to hold enough of the population.
#
# The guarantee is for the population as a whole, so the band may hold more at some incomes and less at others.
# The last lines of the output give the share inside the band for each range of incomes, and a warning appears
# if those shares are plainly uneven, or if the curve fits badly. They also give the shares below and above the
# band. These need not be equal, because the band aims to be short, so do not read its limits as centiles.

# %% tags=["hide-input"]
shell(
    "mtilib band households.csv --x income --column food --content 0.9 --at 500,1000,1500",
    folder,
)

# %% [markdown]
# `--at` lists the incomes at which to print the limits. Where there are hardly any rows, the limits are little
# more than a guess, and a warning says so. `--side`, `--json`, `--plot`, `--where` and `--by` work as above. These
# flags are for bands:
#
# | If | Give |
# |---|---|
# | The values are positive, and their spread grows with their size | `--log`, which also keeps the limits above zero |
# | The limits depend on several columns | `--x` once for each, and `--at` once for each point, as in `--x age --x sex --at 29,female` |
# | A predictor is a category | `--x`, as for any other. Its labels must be words, such as `diet 1`, since numbers are taken as numbers. Only an empty cell, or a code given to `--missing`, counts as having no label. |
# | Several rows come from each subject, lot or day | `--batch NAME`. At 90/95 this needs about 30 batches or more. |
# | You want straight limits | `--df 2`. Without it, the curves bend as far as the data ask. |
#
# A category given to `--x` shares one curve and one guarantee with the other rows. A column given to `--by` gets a
# separate band and guarantee for each group, and so needs enough rows in each.
#
# The random split is set by `--seed`, and does not depend on the
# order of the rows. Do not try several seeds and keep the band that you like best, because that loses the
# guarantee. In Python the function is {func}`~mtilib.tolerance_band`.

# %%
households = datasets.engel().round(2)  # to the centime, as in the file
band = mtilib.tolerance_band(households["income"], households["food"], content=0.90)
print("at an income of 1000: {:.0f} to {:.0f}".format(*band.limits(1000)))

# %% [markdown]
# ## How many observations do I need?
#
# Give `mtilib plan` any two of sample size, content and confidence, and it finds the third. The table after
# these two examples lists the sample sizes for some common contents.

# %% tags=["hide-input"]
shell("mtilib plan --content 0.95 --confidence 0.95", folder)
shell("mtilib plan --n 40 --confidence 0.95 --side lower", folder)

# %% tags=["hide-input"]
from mtilib._chapter import table

sizes = {
    f"content {c}": {
        "one-sided": mtilib.min_sample_size(c, 0.95, side="upper"),
        "two-sided, about a fixed centre": mtilib.min_sample_size(c, 0.95, "upper"),
        "two-sided": mtilib.min_sample_size(c, 0.95),
        "two-sided, order 2": mtilib.min_sample_size(c, 0.95, order=2),
    }
    for c in (0.80, 0.90, 0.95, 0.99)
}
table(pd.DataFrame(sizes), "Smallest samples at 95% confidence.")

# %% [markdown]
# At the smallest size the limits are the sample's smallest and largest values, so one wild value can move
# them a long way. The last row gives the size at which you can use the second value from each end instead
# (`order=2` in {func}`~mtilib.min_sample_size`).
#
# There is a second reason to collect more than the minimum. TCSP saves width by choosing which values to drop,
# but at the smallest size it has to keep them all. It can be shorter than Wilks's interval only when there are
# a few values to spare.
#
# The table's second row is for when you knew a centre before you saw the data, such as a nominal size.
# Give it as `--centre`. The interval
# then reaches equally far on both sides of it, and [needs fewer values](small_samples.ipynb#a-centre-that-is-known-beforehand).
# Here are 60 invented rods, which should be 10 cm long. Their file has only one column, so we need not name it.
# The note names just one row, because one limit is a measured length and the other is its mirror image about 10.

# %% tags=["hide-input"]
rods = np.random.default_rng(2026).normal(10, 0.02, 60).round(3)
pd.DataFrame({"cm": rods}).to_csv(folder / "rods.csv", index=False)
shell("mtilib interval rods.csv --centre 10", folder)
scratch.cleanup()

# %% [markdown]
# With fewer values still, you must either ask for less content or confidence, or
# [assume something about the population's shape](choosing.ipynb#with-too-few-values).
# If you assume a shape, the confidence holds only if that assumption is right.
#
# ```{div} on-screen
# Next: [which method to choose, and what you are assuming](choosing.ipynb).
# ```
