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
# # Does it reproduce? A replication report
#
# *In the paper: [all of it](../book/paper.md), in its version of July 2026.*

# %% tags=["parameters"]
import numpy as np
from scipy import stats

# %% tags=["hide-input"]
# isort: split
import sys
from html import escape
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from mtilib._chapter import figure, guard, keep, say, setup, share, table
from mtilib._chapter.records import read_records, record
from mtilib.plots import COLOURS
from mtilib.study import PAPER_CELLS

sys.path.insert(0, "..")
from book.audit import compare, rows, theory, verdicts
from book.audit.published import METHODS, Published

setup()
records, published = read_records(Path("../_build")), Published()
study = rows.only(records, "study")
reference = compare.reference_run(study["seed"] + 2)
scores = compare.case_scores(reference, published)
rates = compare.rerun_rates(pd.DataFrame(study["summary"]), reference)
parts = verdicts.audit(records, scores, rates, published)
every_row = [*parts["theory"], *parts["study"]]
differing = [row.result for row in every_row if row.verdict == rows.DIFFERS]
record("tally", sentence=rows.tally(every_row))
keep(tally=rows.tally(every_row))

EXPECTED = "MTI-ECM against TCSP"
surprises = [result for result in differing if result != EXPECTED]
lead = (
    f"**In this run, these results also failed their test: {'; '.join(surprises)}.** With so many tests one may fail by chance, so read its row below. Otherwise:"
    if surprises
    else "**The paper holds, with one exception.**"
)
guard(study["truly_short"] <= 1, "the nine shortfalls look like noise")
guard(EXPECTED in differing, "paired samples do not give 38 of 72")
say(f"""
{lead} Its theorems are correct, its exact tables match ours in every digit, and its simulation study agrees with ours within simulation error. Its interval, TCSP, keeps its guarantee, and on skewed laws is shorter than the paper's classical rivals whenever the sample is large enough for it to drop some values.

The exception is that its second method, MTI-ECM, is said to be shorter than TCSP in 38 of 72 cases, but the two were run on different samples. When we rebuild MTI-ECM and give both the same samples, it is shorter in {study["claims"]["mti-ecm < tcsp"]} cases and exactly tied in {study["equal"]}.
One lesser finding needs a caution. The paper sees Young and Mathew's interval fall short of 95% in nine cases. That count is plausible, but it does not show that the method is at fault. When we give those nine cases far more samples, their shortfalls look like noise.

We also go further than the paper. It finds by simulation how many values TCSP must keep, and we compute that count exactly. We prove the guarantee that the paper leaves open, and we confirm the gain on real data.
""")

# %% [markdown]
# ```{admonition} In this chapter
# :class: tip
#
# **You will learn** which of the paper's claims hold, and how each verdict was reached.
#
# **It assumes** that you have read either the paper or [the validation study](validation.ipynb).
# ```
#
# ## What we did
#
# The paper is {cite:t}`deleon2026`, and its authors had no part in this report. We wrote all the code
# afresh in Python, from the paper's mathematics. From the authors' public repository we took the settings
# that the text leaves out, a draft of the supplement, and the tables of results behind their study
# ([the references](../book/references.md) list the commits). We did not run their R code, and we did not have
# the paper's images. Their repository also holds a later draft with twelve laws, which we do not test.
#
# The paper has two methods of its own. **TCSP**, the tolerance-calibrated shortest-path interval, is the shortest
# window of enough sorted values. **MTI-ECM** fits many mean-tilted intervals by the ECM algorithm, and reports the
# shortest that passes a Bayesian test of its content, the Dirichlet-process (DP) check. A mean-tilted
# interval is placed by its *tilt*, which is the mean inside it less the overall mean. Changing the tilt slides the interval
# to the left or right, and the interval with a given tilt is found by minimising a loss function.
#
# Every verdict below is computed from the run that built this book. A *cell* is a sample size with a content.
# A *case* is one of the eight laws in one of the nine cells, so there are 72. A *rerun* is a repetition
# of the whole study with new random numbers. Real reruns would be slow, so we imitate many of them, in ways that the Notes describe.
# We say that one of the paper's simulated results holds if a rerun could well have given it.
# That is a lenient test, by design: it asks whether the paper's number is plausible, and not whether it is typical.
#
# ## The paper's Table 3, beside ours
#
# The table gives the attainment: the percentage of samples in which a method's interval really held the
# content. Each entry is the lowest and the highest of the eight laws. The last method is the sample's range.
# **The paper calls it "Wilks", and this book calls it `min-max`**; the book's `wilks` is another method, which
# trims both ends.
#
# At $n = 1000$ and $c = 0.90$, the authors' TCSP keeps 925 values, a count that they found by simulation, although our exact formula shows that 924 would do. To compare like with like, we keep 925 here too.
# The validation study's own table keeps 924, which is why a few of its numbers differ from those in this report.

# %% tags=["hide-input"]
NAMES = ["TCSP", "MTI-ECM", "Young-Mathew", "The range"]
ours = pd.DataFrame(study["summary"]).groupby(["n", "content", "method"])[
    "attainment"
]
lowest, highest = 100 * ours.min(), 100 * ours.max()


def span(low, high):
    return (
        f"{low:.1f}" if f"{low:.1f}" == f"{high:.1f}" else f"{low:.1f}–{high:.1f}"
    )


side_by_side = []
for (n, c), printed in zip(PAPER_CELLS, published.table_3, strict=True):
    found = [(lowest[n, c, method], highest[n, c, method]) for method in METHODS]
    side_by_side.append(
        [f"n = {n}, c = {c:.2f}", "paper", *(span(*r) for r in printed)]
    )
    side_by_side.append(["", "ours", *(span(*r) for r in found)])
table(
    pd.DataFrame(side_by_side, columns=["cell", "source", *NAMES]),
    f"Attainment in per cent, where 95 was asked for. The paper drew 1,000 samples in each case, and we drew {study['summary']['replications'][0]:,} of our own. With 1,000 samples a rate near 95% has a standard error of 0.7, so gaps of about a point are to be expected.",
    name="table-3-compared",
)

# %% [markdown]
# ## The claims, one by one
#
# Each row sets a claim of the paper beside what we found. [Our map of the paper](../book/paper.md) says where the book
# derives or draws each result.
#
# ```{div} on-screen
# To go straight to a result's place in the book, click the name that begins its row.
# ```
#
# ### The theory (Sections 2 to 6)
#
# Most of these rows concern the loss function and its tilts. If you have not met those yet, just note the verdicts,
# since the rest of the report does not depend on the details.


# %% tags=["hide-input"]
def show(part, caption):
    cells = []
    for row in part:
        sign, look = rows.LOOKS[row.verdict]
        name = f'<a href="{row.link}">{escape(row.result)}</a>'
        badge = f'<span class="verdict {look}">{sign} {row.verdict}</span>'
        cells.append(
            (f"{name}. {escape(row.claim)}", f"{badge} {escape(row.found)}")
        )
    table(
        pd.DataFrame(cells, columns=["The paper says", "We found"]),
        caption,
        links=True,
    )


show(
    parts["theory"],
    "A theorem is proved in its chapter. The numerical test beside it guards against a slip in the proof or in the code.",
)

# %% [markdown]
# ### The simulation study (Section 7)

# %% tags=["hide-input"]
show(
    parts["study"],
    f"The Notes explain how the reruns are made, and why fewer of them stay above 95% for MTI-ECM than for TCSP. We can now add up the verdicts of both tables. {rows.tally(every_row)}",
)
guard(
    (rates["mti-ecm"] > 95).all(axis=(0, 2)).mean()
    < (rates["tcsp"] > 95).all(axis=(0, 2)).mean(),
    "fewer reruns stay above 95% for MTI-ECM than for TCSP",
)

# %% [markdown]
# ## The one difference: 38 of 72
#
# The paper says that its samples are paired, which means that every method is given the same ones. When we do that,
# MTI-ECM and TCSP mostly return the very same interval. Their median widths are then exactly equal in most cases, and
# MTI-ECM cannot collect 38 wins. If instead each method gets samples of its own, no two medians are ever equal. Each
# tie turns into a coin toss, and about half of them count as wins.
#
# The authors' own tables show which of these happened. They ran their study in two parts: a main run, which includes TCSP, and
# another run for MTI-ECM. Both runs include the sample's range, so if they used the same samples, the range must have
# the same number of successes in both. The clearest cell to look at is $n = 50$, $c = 0.90$. There TCSP must keep every
# value, so it *is* the range, and MTI-ECM returns the range too. On the same samples, then, the four numbers in each row of
# the table below would all be equal.

# %% tags=["hide-input"]
hits = published.cases["hits"]
evidence = pd.DataFrame(
    {
        "TCSP, in the paper": hits["tcsp", 50, 0.9],
        "range, in the paper": hits["min-max", 50, 0.9],
        "MTI-ECM, in the paper": hits["mti-ecm", 50, 0.9],
        "range, in MTI-ECM's run": published.second_range["hits"][50, 0.9],
    }
)
table(
    evidence,
    "The authors' numbers: successes in 1,000 samples of 50, at content 0.90.",
)
first, second, third, fourth = evidence.to_numpy().T
guard(
    [(first == second).all(), (third == fourth).all(), (first != third).any()],
    "the columns agree in pairs, and the pairs differ",
)
low, high = compare.band(study["separate"], 4)
guard(low <= 38 <= high, "separate samples could give 38")
say(f"""
In the paper's main run, TCSP and the range succeed equally often. In MTI-ECM's run, so do MTI-ECM and the range. But the range's own number of successes differs between the two runs, for every law except the Normal. So the paper's TCSP and its MTI-ECM come from two different sets of samples. The authors do not hide this, for although the paper calls the replications "paired", it also titles Table 3 an "independent-sample" validation, and speaks of MTI-ECM's "independent validation run". The supplement says that the comparison joins two runs.

Using separate samples leaves every attainment in Table 3 valid, but it changes what the count of wins means. With separate samples our reruns give {low} to {high} wins, so 38 is an ordinary result for that design. (The Notes say why this spread is wider than the one in the validation study.) But even two *identical* methods would average 36 wins, since each of the 72 cases would be a coin toss. With the same samples, MTI-ECM's median width is equal to TCSP's in {study["equal"]} cases, longer in {72 - study["equal"] - study["claims"]["mti-ecm < tcsp"] or "none"}, and shorter in {study["claims"]["mti-ecm < tcsp"]}.
The largest saving is {share(1 - study["least_ratio"], 0)}, and the average over all 72 cases is {share(1 - study["ratio"])}. Even this flatters MTI-ECM a little. We let TCSP keep as many values as the authors did, which in one cell is one more than it needs, and some of the wins come from that extra value. The paper's conclusion, that MTI-ECM "can be shorter in many cells", is therefore true only in a weak sense: it is sometimes shorter, but by very little on average, and at the price of TCSP's guarantee.

In that conclusion the paper also calls MTI-ECM "less conservative". We find next to no difference there either. Averaged over the 72 cases, TCSP attains {rates["tcsp"].mean():.2f}% in our runs and MTI-ECM {rates["mti-ecm"].mean():.2f}%.
In the authors' own tables the two averages are {hits["tcsp"].mean() / 10:.2f}% and {hits["mti-ecm"].mean() / 10:.2f}%.
""")
guard(
    abs(rates["tcsp"].mean() - rates["mti-ecm"].mean()) < 0.3,
    "the two attain alike",
)

# %% [markdown]
# ## Is our MTI-ECM theirs?
#
# The paper does not give this method in full, so we rebuilt it from the settings in the authors' repository. To test
# our version, we use the run of MTI-ECM that the paper reports, which we call their *final run*. The repository gives its attainment
# and its widths in all 72 cases. {numref}`mti-ecm-agrees` compares these with a fresh run of
# ours, which has more samples than theirs, and measures each gap in standard errors. If the two methods are the same, the gaps should look like draws from the standard
# Normal law.

# %% tags=["hide-input"]
gaps = scores.loc["mti-ecm"]
fig, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7.5, 2.8))
grid, edges = np.linspace(-4, 4, 200), np.arange(-4.25, 4.3, 0.5)
for ax, (column, title) in zip(
    axes, {"mean": "mean width", "attainment": "attainment"}.items(), strict=True
):
    ax.hist(gaps[column].clip(-4, 4), edges, color=COLOURS["mti-ecm"], alpha=0.7)
    ax.plot(grid, 72 * 0.5 * stats.norm.pdf(grid), color="black", ls="-", lw=1)
    ax.set(title=title, xlabel="ours less theirs, in standard errors")
axes[0].set_ylabel("cases")
figure(
    fig,
    "MTI-ECM in the 72 cases, against the authors' final run. The curve is what noise alone would give. The gaps in attainment are slightly understated, for a reason that the Notes give.",
    name="mti-ecm-agrees",
)
pooled = np.array(study["pooled"])
say(f"""
The largest gap is {gaps["mean"].abs().max():.1f} standard errors in mean width, and {gaps["attainment"].abs().max():.1f} in attainment. That may sound large, but we have picked the worst of 72 gaps. Even if they were all pure noise, the worst would still exceed {compare.limit(72):.1f} about one time in twenty. A combined test of all 72 widths, from the sum of their squared gaps, gives p = {compare.combined_p_values(scores)["mti-ecm"]:.2f}.

**One loose end.** The repository also gives nine mean widths, one for each cell with its laws pooled, from an earlier run that the authors used to tune the method (their calibration run). The worst of our nine gaps is {np.abs(pooled).max():.1f} standard errors, where noise could explain up to {compare.limit(9):.1f}. But [the combined test](validation.ipynb#is-our-mti-ecm-really-theirs) of all nine gives p = {stats.chi2.sf(np.sum(pooled**2), 9):.2f}.
We have not found a cause. We think chance the likeliest one, because a real difference between the methods should also show in their final run, which used the same rule, and we have just seen that it does not.
""")

# %% [markdown]
# ### MTI-ECM's policy
#
# Does MTI-ECM meet the conditions that its authors set for it? The DP check passes an interval if its posterior
# probability of holding the content reaches a *threshold*. The authors chose that threshold in their calibration run, by a policy with
# [two conditions](validation.ipynb#mti-ecm): a lower confidence bound for the attainment should reach 95% on every
# law, and the widths must stay within twice TCSP's. The supplement prints the bound for the eight laws pooled, which
# always passes. The repository also gives the bound for the worst law, and that falls short in two cells. In those cells we have observed that MTI-ECM simply returns the
# sample's range, whose true attainment is known to exceed 95%, so we see no harm in it.

# %% tags=["hide-input"]
policy = published.policy[
    [
        "threshold",
        "pooled_lower_bound",
        "lowest_law_lower_bound",
        "largest_median_ratio",
    ]
]
policy.columns = [
    "threshold",
    "pooled bound",
    "worst law's bound",
    "median width / TCSP's, at most",
]
table(
    policy,
    "The authors' numbers, from their calibration run. The bounds are lower confidence bounds for the attainment. The last column divides MTI-ECM's median width by TCSP's, and gives the largest ratio among the eight laws. Here too the two methods had separate samples, so the ratio can exceed 1 even in a cell where both return the range.",
    dict.fromkeys(policy.columns, ".3f") | {"content": ".2f"},
)
guard(
    list(policy.index[policy["worst law's bound"] < 0.95])
    == [(100, 0.95), (500, 0.99)],
    "the bound falls short in two cells where no value can be dropped",
)

# %% [markdown]
# ## What we improved
#
# **An exact count.** The paper finds TCSP's count by simulation, and lists an exact calculation as an open problem.
# [A classical formula](calibration.ipynb#the-exact-law) gives it in under a millisecond. Their count equals the exact one in eight of the nine cells.
# At $n = 1000$ and $c = 0.90$, the exact count is 924 and theirs is 925. That is no error of theirs: they claim only that their count
# is safe, and it is. Keeping 924 values gives a confidence so little above 95% that their simulation could not show it to be safe.
#
# Keeping that one extra value makes a visible difference to the widths ({numref}`the-count-shows`). That is why our TCSP
# keeps their 925 whenever we judge one of their results.

# %% tags=["hide-input"]
counts = rows.only(records, "counts")
guard(
    [
        pair
        for pair in zip(counts["ours"], counts["authors"], strict=True)
        if pair[0] != pair[1]
    ]
    == [(924, 925)],
    "the counts differ only at 924 and 925",
)
cell = {
    count: scores.loc[name, 1000, 0.9]["mean"]
    for count, name in ((924, compare.EXACT_COUNT), (925, "tcsp"))
}
fig, ax = plt.subplots(figsize=(7.5, 2.9))
noise = compare.limit(8)
ax.axvspan(-noise, noise, color="0.92", lw=0, label="what noise explains")
for count, z in cell.items():
    look = {"color": COLOURS["tcsp"], "mfc": "white" if count == 924 else None}
    ax.plot(z, z.index, "o", label=f"we keep {count}", **look)
ax.axvline(0, color="black", ls="--", lw=0.8)
ax.grid(axis="y", color="0.85", lw=0.5)
ax.set(xlabel="our mean width less theirs, in standard errors")
fig.legend(loc="outside upper center", ncols=3)
guard(cell[924].mean() < cell[925].mean(), "924 values give shorter intervals")
figure(
    fig,
    f"TCSP at n = 1000 and content 0.90. With the exact count (open marks) our intervals are shorter than theirs, by {-cell[924].mean():.1f} standard errors on average. With their count the average gap is {cell[925].mean():+.1f}. Noise alone would keep all eight laws inside the grey band in about 95% of runs.",
    name="the-count-shows",
)

# %% [markdown]
# **A proof.** TCSP's window is closed, which means that it includes both its ends, and the paper leaves the
# guarantee for such a window as an open task. We [prove it](calibration.ipynb#from-uniform-points-to-any-population),
# and for data with ties as well.
#
# **Stronger rivals.** The sample's range is an easy opponent, but TCSP's gain on skewed laws survives against
# [Wilks's trimmed interval](validation.ipynb#against-fairer-rivals) too.

# %% tags=["hide-input"]
real = next(
    r["numbers"]
    for r in records
    if r["chapter"] == "real_data" and "wider" in r.get("numbers", {})
)
say(
    f"**Real data.** On [hundreds of columns from public data sets](real_data.ipynb), Wilks's trimmed interval is {real['wider']} wider than TCSP on average."
)

# %% [markdown]
# **Shorter intervals with the same guarantee.** The paper says, rightly, that TCSP is the shortest only among
# windows of its own count. Two later chapters look beyond those windows, and often find a slightly shorter interval.
# Because TCSP's count must be a whole number, it usually has more confidence than we asked for, and
# [the method `sharp`](sharp.ipynb) uses that surplus to shorten the interval. TCSP also pays for its search for the shortest window,
# by keeping more values than a window at fixed ranks would need. [The method `peel`](peel.ipynb) lets the data place the window
# without paying that price.
#
# ## The rest of the paper
#
# Much of the paper is argument, with no number to compare. We agree with its conclusions, but have three remarks on its Section 7.
# First, it says that the study's design was fixed before the methods' results were compared. That is good practice, because a design
# chosen afterwards could favour one method, but it is not something that we can check.
#
# Second, that section says that TCSP is supported by a "scan theorem",
# meaning the guarantee for its closed window. Yet Section 6 lists the proof of that guarantee as an open task, so the paper relies on a result that it
# has not proved. Our own proof fills the gap.
#
# Third, the study leaves out cells such as $n = 50$, $c = 0.95$ and $n = 100$, $c = 0.99$, on the ground that no distribution-free
# interval exists there. The paper's argument is that even the sample's range falls short of 95% confidence. That rules out every
# interval inside the range, but not one that reaches beyond it. Could such an interval succeed?
#
# In these cells it cannot, because a small sample may miss a part of the population altogether. Take any method with finite limits, and
# apply it to a Normal population. Its upper limit varies from sample to sample, but we can find a point so far out that the limit almost never
# reaches it. Now make a second population, in which a share a little over $1 - c$ lies at that distant point, and the rest is Normal as before.
#
# The chance that all $n$ values from this second population miss the distant point is nearly $c^n$. Such a sample is just a Normal sample, so the method
# almost always stops short of the distant point, and its interval then holds less than $c$. In each of the cells left out, $c^n$ is more than 5%
# (for example, $0.95^{50} \approx 0.077$), and so the method fails too often. The paper is therefore right to leave them out, and
# [a later chapter gives the full argument](small_samples.ipynb#too-few-values).
#
# The table below is an index for readers who have the paper beside them, and others can skip it. It says where the book takes up
# each part. [Our map of the paper](../book/paper.md) covers the supplement too.
#
# | Section | Its other ideas, and where we treat them |
# |---|---|
# | 1 | Content, placement and confidence are [separate questions](first_interval.ipynb). Fitting two quantiles [gives equal tails](mean_preserving.ipynb#two-quantiles-give-the-equal-tailed-interval), and [the interval score](functionals.ipynb#why-the-interval-score-is-not-the-measure-here) rewards only those. |
# | 2 | The shortest window has [equal densities at its ends](functionals.ipynb#each-target-balances-something). With two peaks, the highest-density region [is no interval](functionals.ipynb#two-peaks). |
# | 3 | The [balance of the tails, and the convex order](mean_preserving.ipynb#three-readings-of-the-same-balance). The [nested path and its limit](mean_preserving.ipynb#as-the-content-changes). [Atoms, coincident roots, second moments, and why fitted roots carry no guarantee](mean_preserving.ipynb#where-the-conditions-matter). The theorems [given a predictor, and for restricted roots](mean_preserving.ipynb#when-the-law-depends-on-a-predictor). |
# | 4 | Tilts [on and beyond the edge](mean_tilted.ipynb#on-the-edge-and-beyond) of their range. [Three uses of a tilt, and why it is not sampled](mean_tilted.ipynb#who-chooses-the-tilt). [Changes of scale](mean_tilted.ipynb#changing-the-scale). [A tilt that varies with x](mean_tilted.ipynb#a-tilt-that-varies-with-a-predictor). [Cornish-Fisher tilts from a sample](cornish_fisher.ipynb), with their diagnostics. [Why the posterior is proper](posterior.ipynb#why-it-is-proper-at-any-tilt). |
# | 5 | [Fractional balance](ecm.ipynb#counting-a-value-in-part), and [the DKW bound](ecm.ipynb#how-much-of-the-population-does-a-fit-hold) on a fit's content. [ECM](ecm.ipynb#the-papers-algorithm), with backtracking and several starts. [The generalized posterior](posterior.ipynb). [The DP check](other_routes.ipynb). |
# | 6 | [Six quantities to keep apart](../book/glossary.md). [Closed and half-open windows](calibration.ipynb#closed-and-half-open-windows). [Simulated and DKW calibration](calibration.ipynb#the-papers-calibration-by-simulation). [Summaries after selection](posterior.ipynb#after-tcsp). [Split, DP and mixture intervals](other_routes.ipynb). [The shortest path, and continuation](shortest_path.ipynb). |
# | 7 | [Checks of the sampler](posterior.ipynb#the-posterior-by-sampling) against quadrature. [The design](validation.ipynb#eight-laws-and-nine-cells) of the study, and [the cells that it leaves out](small_samples.ipynb#too-few-values). |
# | 8 | [Target, computation and guarantee](../book/index.md#three-things-to-keep-apart) are different things. The open problems are in the next table. The companion paper on regression and dynamic models is outside this report. |

# %% tags=["hide-input"]
others = sorted(theory.unnumbered_checks(records), key=lambda check: check["paper"])
table(
    pd.DataFrame(
        {
            "where": check["paper"],
            "what was checked": f'<a href="{check["chapter"]}.html#{check["anchor"]}">{escape(check["claim"])}</a>',
            "outcome": "passed"
            if check["error"] <= check["tolerance"]
            else "failed",
        }
        for check in others
    ),
    f"Links to the {len(others)} numerical checks of these parts",
    ".2g",
    fold=True,
    links=True,
)

# %% [markdown]
# ## The paper's open problems
#
# | Problem | Where it stands here |
# |---|---|
# | Exact calculation of the scan law | [Done for content of 1/2 or more](calibration.ipynb), by a classical formula. Below that we simulate or bound it. |
# | A finite-sample proof for the closed window | [Proved](calibration.ipynb), with ties, and shown to be tight. |
# | Large-sample theory of the selected window | For content of 1/2 or more, [we derive](large_samples.ipynb) how far the count must exceed $nc$ when $n$ is large. For the limit of the attainment we give a sketch of an argument, and a simulation. We do not derive the limiting law of the window's ends. |
# | Turning a posterior probability into confidence for the reported interval | [Simulation](other_routes.ipynb) shows that this needs a correction: an interval chosen to hold the content with posterior probability 95% can have much less than 95% confidence. One remedy is to [certify the interval](posterior.ipynb#past-the-paper-certifying-a-summary), by widening it until it holds TCSP's count of values. |
# | Tolerance calibration for regression | [Done by splitting the sample](bands.ipynb). This gives a band around the regression, which holds a share of the whole population. A guarantee at each value of the predictor needs a model, and is open here. |
# | Tolerance calibration for time series | [Done for independent batches](batches.ipynb), by a test whose proof is a preprint. A series can be cut into blocks, but that they are nearly independent is an assumption. A guarantee for a series stays open. |
# | A full theorem for the shortest path | Open. [The derivatives are checked](shortest_path.ipynb) for smooth laws with one mode. |
#
# ## Summary
#
# - The paper's theory is correct, and its study reproduces within simulation error.
# - Its count of 38 wins for MTI-ECM over TCSP comes from comparing separate samples. On the same samples the two
#   are nearly the same method.
# - Its simulated counts are safe, and an exact formula can replace the simulation.
#
# ## Notes: how a simulated result is judged
#
# Two honest runs of a study give different numbers, so we do not compare them by eye. We take the comparisons in
# groups, such as all the entries of Table 3, and set a limit on how large a gap may be. The limit is wide enough
# that an honest rerun has at most a 5% chance of exceeding it anywhere in the group. To achieve that, the
# comparisons in a group *share the 5%*: if there are ten, each is allowed a false alarm only 0.5% of the time.
# Each group has a 5% of its own, however, so among several groups one may still fail by chance.
#
# **An entry of Table 3.** Each entry gives the lowest and the highest of eight noisy rates. Noise tends to put the lowest below
# the true rates, and the highest above them. So we must compare one lowest rate with another. We simulate many reruns of the paper's size,
# and in each we note the lowest of the eight rates. We then find a *band* that holds nearly all of the numbers that we noted, and ask whether the
# paper's lowest rate lies in that band. The highest rate gets a band of its own in the same way.
#
# To simulate a rerun we need each law's true rate. We know it exactly for the sample's range, and hence also for TCSP
# in the cells where TCSP keeps every value. For the rest we have only an estimate. If we treated it as exact, the bands would leave out
# our own simulation error, and be too narrow. So each rerun first draws a plausible true rate from a Beta law around the estimate, with a
# spread that matches our uncertainty. The 36 entries have two ends each, and all those ends share the 5%, so
# the band that we allow for each end is wide.
#
# **A claim about all 72 cases.** An example is that a method's rate is above 95% in every case. We check the claim in each of our simulated reruns,
# and say that it holds if it is true in at least one rerun in twenty.
# You may wonder why this claim is true in fewer reruns for MTI-ECM than for TCSP, when the two are nearly the same method.
# The rates closest to 95% are in the cells where TCSP keeps every value. There TCSP is the range by definition, so we use its exact rate.
# That MTI-ECM also returns the range is only something that we have observed, so we do not assume it, and we estimate its rate instead.
# The uncertainty of that estimate spreads MTI-ECM's reruns more widely, and so more of them have a case below 95%.
# The difference is therefore no evidence that MTI-ECM is the less safe method.
#
# **A single case.** The authors publish the attainment, the mean width and the middle 95% of widths in every
# case. To compare with these we make a second, larger run of our own, with 4,000 fresh samples in each case, or 2,000 for MTI-ECM, which is slow.
# For the mean width, we divide the gap between our mean and theirs by its standard error.
#
# For the attainment we use Fisher's exact test. Suppose that their 1,000 samples and our 4,000 have 100 failures between them. If the
# two methods are the same, each failure is as likely to fall on one sample as on any other, so about 80 of the 100 should be ours.
# The test works out how our number of failures would vary if they were dealt out at random in this way, and asks whether the number that we really got is unusually high or low.
#
# A bar in the paper's Figure 5 spans the middle 95% of their widths. If our method is theirs,
# about 2.5% of our widths should lie beyond each end of it, so we count how many do. How far from 2.5% can chance take us?
# Consider the lower end, which cuts off the smallest 25 of their 1,000 widths. The bar therefore starts, very nearly,
# at their 26th smallest width. Imagine sorting their widths and ours into
# one list, and writing down only whose each one is, T for theirs and O for ours. The number of our widths below the bar is then
# the number of O's before the 26th T. If the two methods are the same, every order of the letters is equally likely. So we can work out
# the law of that number without knowing the law of the widths. The upper end is treated in the same way.
#
# Each of the last two tests looks at a count: of our failures, or of our widths beyond an end of the bar. We would like to read
# their results on the same scale as the gaps in mean width, so we convert them to standard errors. First we find the
# chance of a result at least as far out as ours, on the same side. Then we report the point of the standard Normal law
# that has this chance beyond it. A chance of 2.5%, for example, is reported as 1.96 standard errors. Since a count is a whole number,
# "at least as far out" includes the chance of hitting our count exactly. That makes the chance a little larger, and so the gap a
# little smaller, which is why the gaps in attainment in {numref}`mti-ecm-agrees` are slightly understated.
#
# **A count of cases.** The paper counts cases four times: Young-Mathew's shortfalls, its losses to TCSP, its losses to
# MTI-ECM, and MTI-ECM's wins over TCSP. For the shortfalls we use the simulated reruns of Table 3, and for the other three
# we imitate reruns by resampling our own replications. These four comparisons share the 5%, so the spread of reruns that
# we quote for each is a little wider than the middle 95% used in the validation study.
#
# **Could a verdict have gone the other way?** A comparison that cannot fail tells us nothing. So for every row in the two tables of claims,
# the project's automatic tests plant an error in the code or in the results, and require the verdict to change.
#
# ```{div} on-screen
# Two folded tables give the details. The first sets each entry of Table 3 beside the bands that we allow for its two ends.
# The second gives the largest gaps in the single cases, and its row "tcsp, 924" is TCSP with the exact count in place of the authors' 925.
# ```

# %% tags=["hide-input"]
table(compare.ranges(rates, published), "Table 3, entry by entry", fold=True)
largest = scores.abs().groupby(["method", "n", "content"]).max()
largest.columns = ["mean width", "2.5% end", "97.5% end", "attainment"]
table(
    largest,
    "The largest gap among the eight laws, in standard errors, for every method and cell",
    {"content": ".2f"} | dict.fromkeys(largest.columns, ".1f"),
    fold=True,
)

# %% [markdown]
# This page reads the results of all the others, so to run its notebook you need a copy of the book's repository, in which you have first run `make book`. Three
# files in `book/audit` make the comparisons and the verdicts.
#
# The code that sets a number of ours against a published one is in `compare.py`.
#
# ```{literalinclude} ../book/audit/compare.py
# :class: toggle
# ```
#
# The rows for the paper's theorems, figures and exact tables are made in `theory.py`.
#
# ```{literalinclude} ../book/audit/theory.py
# :class: toggle
# ```
#
# The rows for its simulation study are made in `study.py`.
#
# ```{literalinclude} ../book/audit/study.py
# :class: toggle
# ```

# %% tags=["hide-input"]
used = [
    f"{r['chapter']}: " + ", ".join(f"{k} = {v}" for k, v in r["values"].items())
    for r in records
    if r["kind"] == "parameters" and r["values"]
]
say(f"""
**Versions.** {", ".join(f"{name} {number}" for name, number in study["versions"].items())}.

**Seeds.** The study used {study["seed"]}, its long run {study["seed"] + 1}, this page's fresh samples {study["seed"] + 2}, and TCSP's separate samples {study["seed"] + 3}.
Other chapters set theirs in their code.

**Parameters.** {"; ".join(f"`{line}`" for line in used)}.
""")

# %% [markdown]
# ## Exercises
#
# ```{exercise} The lowest of eight
# :label: audit-1
#
# Eight independent rates each have a one in five chance of falling below some value. How likely is
# their lowest to do so?
# ```
#
# ```{solution} audit-1
# :class: dropdown
#
# The lowest stays above only if all eight do, so the answer is $1 - 0.8^8$, about 83%. So a
# value that is unusually low for one rate can be quite ordinary for the lowest of eight. That is why we
# compare the lowest rate in an entry of Table 3 with the lowest rates of our reruns.
# ```
#
# ```{exercise} A check that cannot fail
# :label: audit-2
#
# Someone checks a simulated calibration by confirming that its count is never below the exact one.
# Name a useless calibration that passes. What must be added?
# ```
#
# ```{solution} audit-2
# :class: dropdown
#
# Take the calibration that always returns $n$. Its count is never below the exact one, so it passes,
# but it is useless because its interval is always the sample's whole range. To catch it we need a limit
# on the other side too, so we must also check that the count exceeds the exact one by no more than
# the simulation's noise can explain. A good habit is to ask of every check which wrong answer it
# would catch, and then to try that answer.
# ```
#
# ```{exercise} Judge an entry yourself
# :label: audit-3
#
# For the sample's range at $n = 50$, $c = 0.9$, the paper's Table 3 gives 95.6% and 97.7% as the lowest
# and the highest attainment among the eight laws.
#
# 1. Find the range's true attainment from {eq}`range-confidence`.
# 2. Write `bands(p)`, which simulates reruns of eight laws with 1,000 replications each, and
#    returns the middle 95% of their lowest and of their highest rate.
# 3. Do the paper's two rates lie in your bands? Would they, if the true attainment were 95%?
# ```
#
# ```{solution-start} audit-3
# :class: dropdown
# ```


# %%
def bands(p):
    rates = np.random.default_rng(2026).binomial(1000, p, (20_000, 8)) / 10
    return np.quantile(
        [rates.min(axis=1), rates.max(axis=1)], [0.025, 0.975], axis=1
    ).T


for p in (1 - 0.9**50 - 5 * 0.9**49, 0.95):
    print(
        "p = {:.4f}: lowest {} to {}, highest {} to {}".format(p, *bands(p).ravel())
    )

# %% [markdown]
# At the true attainment, both of the paper's rates lie in their bands. At 95% neither does. So the
# comparison can tell two rates apart that are less than two points from each other, which is what
# makes its agreement worth something.
#
# ```{solution-end}
# ```
#
# ```{exercise} Break it: choosing the seed
# :label: audit-4
#
# A method attains only 94.5%. An author tries ten seeds, with 1,000 replications each, and reports
# the best. How often does the report show 95% or more?
# ```
#
# ```{solution-start} audit-4
# :class: dropdown
# ```

# %%
print(f"in {1 - stats.binom.cdf(949, 1000, 0.945) ** 10:.0%} of such reports")

# %% [markdown]
# One run falls short when it has 949 hits or fewer, and the report falls short only if all ten do.
# That is why seeds and rules are fixed before the run.
#
# ```{solution-end}
# ```
