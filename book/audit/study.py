"""Verdicts on the paper's simulation study. Each row rests on its own comparison."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from .compare import EXACT_COUNT, band, combined_p_values, limit, ranges
from .published import Published
from .rows import HOLDS, WITHIN, Row, verdict

Rates = dict[str, np.ndarray]
# A claim about every case of one run agrees if at least this share of reruns would also make it.
_LEAST_CHANCE = 0.05
_COUNTS_COMPARED = 4


def exhibits(scores: pd.DataFrame, rates: Rates, published: Published) -> Iterator[Row]:
    scores = scores.drop(index=EXACT_COUNT)
    agrees = ranges(rates, published)["agrees"]
    close = scores["attainment"].abs() <= limit(len(scores))
    yield Row(
        "Table 3 and Figure 4",
        "How often each of four methods holds the content.",
        verdict(agrees.all() and close.all(), WITHIN),
        f"Of Table 3's {agrees.size} entries, {agrees.sum()} agree with ours. So do {close.sum()} "
        f"of the {close.size} rates in the authors' tables, one for each method in each case.",
        "validation.html#table-3",
    )
    widths = scores[["mean", "q025", "q975"]].abs()
    close = (widths <= limit(widths.size)).all(axis=1)
    combined = combined_p_values(scores)
    no_drift = combined >= 0.05 / combined.size
    yield Row(
        "Figure 5",
        "How wide each method's intervals are.",
        verdict(close.all() and no_drift.all(), WITHIN),
        f"The figure has a bar for each method in each case. Of these {close.size} bars, "
        f"{close.sum()} agree with ours in their mean and at both ends. A combined test of all "
        f"the mean widths passes for {no_drift.sum()} of the {no_drift.size} methods.",
        "validation.html#figure-5",
    )


def attainment(study: dict[str, Any], rates: Rates, published: Published) -> Iterator[Row]:
    by_method = pd.DataFrame(study["summary"]).groupby("method")["attainment"]
    for method, result, claim, basis in (
        (
            "tcsp",
            "TCSP stays above 95%",
            "TCSP attains more than 95% in all 72 cases.",
            "We prove that TCSP's true rate is at least 95%, for every distribution.",
        ),
        (
            "mti-ecm",
            "MTI-ECM stays above 95%",
            "MTI-ECM does too, although it has no guarantee.",
            "This is evidence about these eight laws only, as the paper says.",
        ),
    ):
        chance = np.mean((rates[method] > 95).all(axis=(0, 2)))
        yield Row(
            result,
            claim,
            verdict(chance >= _LEAST_CHANCE, WITHIN),
            f"About {chance:.0%} of reruns have every case above 95%. In the rest, noise pulls "
            f"some case down, and our own lowest is {by_method.min()[method]:.1%}. {basis}",
            "validation.html#attainment",
        )
    below = (rates["young-mathew"] < 95).sum(axis=(0, 2))
    printed, (low, high) = published.counts["young-mathew below 95%"], band(below, _COUNTS_COMPARED)
    yield Row(
        "Young-Mathew falls below 95%",
        f"Young-Mathew is below 95% in {printed} cases, all skewed or heavy-tailed.",
        verdict(low <= printed <= high, WITHIN),
        f"Reruns put {low} to {high} cases below 95%. But such shortfalls are mostly noise, since "
        "the true rates are very near 95%. With 50,000 samples each, "
        f"{study['truly_short'] or 'none'} of the paper's nine is clearly below.",
        "validation.html#is-young-mathew-really-below-95",
    )
    yield Row(
        "Every sample gave an interval",
        "No method ever failed to return an interval.",
        verdict(not study["missing"], HOLDS),
        f"The four methods returned {study['intervals'] - study['missing']:,} intervals in "
        f"{study['intervals']:,} tries.",
        "validation.html#attainment",
    )


def widths(study: dict[str, Any], published: Published) -> Iterator[Row]:
    ours, reruns = study["claims"], study["reruns"]
    for key, name in (("tcsp < young-mathew", "TCSP"), ("mti-ecm < young-mathew", "MTI-ECM")):
        printed, (low, high) = published.counts[key], band(reruns[key], _COUNTS_COMPARED)
        spread = f"{low} to {high}" if low < high else "the same"
        yield Row(
            f"{name} against Young-Mathew",
            f"On the skewed laws, {name} is the shorter in {printed} of 54 cases.",
            verdict(low <= printed <= high, WITHIN),
            f"We find {ours[key]}, and reruns give {spread}.",
            "validation.html#rivals",
        )

    key = "young-mathew / tcsp"
    yield Row(
        "The symmetric laws",
        "There Young-Mathew is slightly shorter than TCSP.",
        verdict(band(reruns[key], 1)[1] < 1, WITHIN),
        f"Its median width is {ours[key]:.1%} of TCSP's, on average over the nine cells.",
        "validation.html#rivals",
    )
    key = "min-max / tcsp"
    yield Row(
        "The sample's range",
        "The range, which the paper calls Wilks, is often much wider than TCSP.",
        verdict(band(reruns[key], 1)[0] > 1.1, WITHIN),
        f"Where TCSP may drop values, the range is on average {ours[key]:.1f} times as wide.",
        "validation.html#figure-5",
    )
    median, high_end = study["stability"]
    yield Row(
        "The width-stability restriction",
        "MTI-ECM is required not to be much wider than TCSP. The paper reads as if any fit that is "
        "too wide were discarded. The authors' code instead makes the check only while the method "
        "is being tuned, and allows MTI-ECM's widths over many samples to be up to twice TCSP's.",
        verdict(max(median, high_end) <= published.policy["ratio_limit"].min(), HOLDS),
        f"In our run MTI-ECM's median width is at most {median:.2f} times TCSP's, and the 97.5% "
        f"quantile of its widths at most {high_end:.2f} times.",
        "validation.html#the-width-stability-restriction",
    )

    key = "mti-ecm < tcsp"
    printed, (low, high) = published.counts[key], band(reruns[key], _COUNTS_COMPARED)
    apart_low, apart_high = band(study["separate"], _COUNTS_COMPARED)
    yield Row(
        "MTI-ECM against TCSP",
        f"In a study of paired samples, MTI-ECM's median width is below TCSP's in {printed} of "
        "72 cases.",
        verdict(low <= printed <= high, WITHIN),
        f"On the same samples we find {ours[key]}, with {study['equal']} exact ties; reruns give "
        f"{low} to {high}. On separate samples, which the authors' tables show that they used, "
        f"reruns give {apart_low} to {apart_high}.",
        "audit.html#the-one-difference-38-of-72",
    )
