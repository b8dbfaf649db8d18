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
# # Run a study of your own
#
# How would your own method compare with ours, on the distributions that matter to you? `run_study` finds out by
# simulation. It draws many samples from distributions that you choose (its *laws*), gives each sample to every
# method, and measures how much of the population each interval really holds. You also choose the *cells*, each of
# which is a sample size paired with a *content*, the share of the population to be held. With no arguments it
# runs [the paper's laws and cells](validation.ipynb).

# %% tags=["parameters"]
import numpy as np
from scipy import stats

from mtilib.study import run_study

# %% [markdown]
# ## From Python
#
# Give the laws as a dictionary of continuous `scipy.stats` distributions, under names of your choice, and the cells
# as a list of pairs `(n, content)`. The study draws 1,000 samples for each law and cell, unless you set
# `replications`.
#
# A method is either the name of one of ours, or a function that takes a sample and returns `(lower, upper)`, or
# `None` if it has no interval. If your function has parameters named `content`, `confidence` or `rng` (a random
# number generator), the study fills them in.
#
# As an example we compare the default method, TCSP, with the interval that assumes a Normal population. That
# interval is the mean plus or minus a multiple of the standard deviation, and we use a common approximation to the
# multiple. We try both on samples of 500 at content 0.99, from a Normal law and from a skewed Weibull law. The
# number to watch is the *attainment*, the share of samples in which the interval held enough of the population.


# %%
def normal_theory(y, content, confidence):
    n, z = len(y), stats.norm.ppf((1 + content) / 2)
    factor = z * np.sqrt(
        (n - 1) * (1 + 1 / n) / stats.chi2.ppf(1 - confidence, n - 1)
    )
    return y.mean() - factor * y.std(ddof=1), y.mean() + factor * y.std(ddof=1)


study = run_study(
    laws={"normal": stats.norm(), "weibull": stats.weibull_min(0.8)},
    cells=[(500, 0.99)],
    methods=["tcsp", normal_theory],
    progress=False,
)

# %% tags=["hide-input"]
from mtilib._chapter import table

table(
    study.summary[["law", "method", "attainment", "attainment_se", "width_median"]],
    "Part of study.summary. The Normal-theory interval is shorter, but it fails when the population is not Normal.",
    ".3f",
)
table(
    study.replications.drop(columns=["n", "content", "fell_back"]).head(3),
    "The first rows of study.replications.",
    ".3f",
)

# %% [markdown]
# Both results are pandas frames. In `study.summary`, `attainment_se` is the standard error of the attainment. A
# sound method attains at least the confidence, which is 0.95 by default, apart from simulation error. A sample
# for which a method gave no interval counts as a failure. `study.replications` has a row for each method on each
# simulated sample.
#
# The samples depend only on the seed, the law's name and the cell. So a method's results are exactly the same
# however many processes share the work, and whichever other methods are in the study. A different processor or
# other package versions may change the last digits.
#
# To share the work, the study sends a copy of your function to each process. This can fail if your function
# calls a helper that is decorated with `@functools.cache`, and defined in your notebook or script. In that case,
# either move the helper into a module and import it, or pass `workers=1` to keep all the work in one process.
#
# ## From the command line
#
# ```console
# mtilib study --out results --replications 10000 --methods tcsp,sharp,wilks
# ```
#
# This runs three of our methods on the paper's laws and cells. One other method,
# [`mti-ecm`](choosing.ipynb), comes in two versions, ours and the paper's. If you include it and want the
# paper's, add `--rule authors`.
#
# ## Saving and resuming
#
# A study uses every core, unless you limit the number of processes with `--workers`. It saves its work in the
# folder that `--out` names, so that after Ctrl-C or a crash the same command carries on where it stopped. From
# Python, pass `out="results"` to do the same, and open a finished folder with `mtilib.study.load_study`.
#
# | In the folder | Contents |
# |---|---|
# | `study.json` | The design (laws, cells, methods and seed), the package versions, and the version of the folder's format, which is 1. |
# | `blocks/` | Finished batches of samples, with their results in NumPy `.npz` files. Each file is written whole or not at all, and a damaged one is computed again. |
# | `summary.csv` | `law, n, content, method, replications, attainment, attainment_se, width_mean, width_median, width_q025, width_q975`. The last two are the 2.5% and 97.5% quantiles of the width. Widths are empty where a method never gave an interval. |
#
# If you give a law or a method a name that a spreadsheet would take for a formula, such as one that starts with
# `=`, then `summary.csv` puts an apostrophe in front of it.
# `load_study` returns the names as you typed them.
#
# ## When a folder is refused
#
# A study must never mix results from two different experiments, or overwrite your files. So it refuses a folder,
# and leaves it untouched, if the folder was made for another design or if another run is using it. A folder
# becomes free again as soon as that run ends, even if the run was killed. A new study needs a folder that is new
# or empty, apart from hidden files. Once it has begun, you may keep notes or figures of your own there.
#
# Your own functions need a further check, because you may have edited one since the study stopped, or changed a
# helper or a file that it uses. The study cannot see that by reading the function, but it can draw the same
# samples again. So before it resumes, it runs each of your functions on *every* finished sample, and refuses the
# folder unless the answers match the stored ones. An edit that changes no answer, such as a new comment, does no
# harm. The check takes as long as your function took the first time, and has a progress bar of its own. To look at
# a finished study without that wait, use `load_study`.
#
# If your function gives different answers to the same sample, the study cannot tell whether it has changed. It
# warns you of this and carries on, so after editing such a function you must use a new folder. You can avoid the
# doubt by drawing any random numbers from `rng`.
#
# When one machine is not enough, you can [run the study on a cluster](../book/cluster.md).
