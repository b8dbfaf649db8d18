"""Verdicts on the paper's mathematics and its calibration. Each row rests on its own comparison."""

import math
from collections.abc import Iterator

from .rows import HOLDS, PARTLY, REDRAWN, WITHIN, Records, Row, only, verdict

# For each result: the anchor of its exhibit, what it says, and what the chapter's check compared.
_CHECKED = {
    "Table 1": (
        "table-1",
        "Three rules place an interval: equal tails, an unchanged mean, or least width.",
        "On nine laws, numerical integration confirms that each window meets its rule",
    ),
    "Equations 3.1 and 3.2": (
        "equation-product-loss",
        "The loss can be written piece by piece, or as a check function of a product.",
        "The two forms agree at 801 points",
    ),
    "Proposition 1": (
        "content-and-mean",
        "Pouplin and others showed that the interval which minimises their loss holds content c. "
        "The paper adds that the mean inside it equals the population's mean, and so calls it the "
        "mean-preserving interval (MPI).",
        "We prove it. On five laws, a general optimiser's answer has that content and mean",
    ),
    "Theorem 1": (
        "one-stationary-window",
        "Exactly one window has that content and that mean. For a symmetric law it is the "
        "equal-tailed one.",
        "We prove it. On five laws, three different starts all reach that window",
    ),
    "Proposition 2": (
        "tilt-moves-the-mean",
        "A tilt moves the mean inside the interval, and leaves its content alone.",
        "We prove it. On four laws, the optimiser's answer has that content and mean",
    ),
    "Theorem 2": (
        "global-minimum",
        "Take any tilt strictly between the least and the greatest that a window of content c can "
        "have. The window with that content and tilt has a smaller expected loss than any other "
        "interval.",
        "We prove it. On four laws, three different starts all reach that window",
    ),
    "Corollary 1": (
        "recovery-tilts",
        "Suitable tilts give the equal-tailed and the shortest interval.",
        "On four laws, minimising the loss at those tilts returns those intervals",
    ),
    "Table 2": (
        "table-2",
        "The Cornish-Fisher formulas guess those two tilts from the skewness. The guesses are "
        "close for near-Normal laws, and change sign with the skew. The guess for the equal-tailed "
        "interval is closer than the guess for the shortest. Skewness alone does not settle their "
        "accuracy.",
        "Our 49 entries equal the paper's",
    ),
    "Figure 3": (
        "figure-3",
        "The Cornish-Fisher tilts, drawn beside the exact tilts of one law.",
        "We had no image. The law's skewness and two exact tilts equal the authors'",
    ),
}
_UNNUMBERED = "The formulas without a number"


def _closeness(error: float) -> str:
    """The end of a sentence that says how closely two computations agree."""
    if error == 0:
        return "in every digit given"
    places = math.floor(-math.log10(error)) if math.isfinite(error) else 0
    return f"to {places} decimal places" if places > 1 else "only roughly"


def _passes(check: dict[str, float]) -> bool:
    return check["error"] <= check["tolerance"]


def unnumbered_checks(records: Records) -> Records:
    """The chapters' checks of statements that the paper makes in its running text."""
    checks = (r for r in records if r["kind"] == "check")
    return [check for check in checks if (check["paper"] or "").startswith("Section")]


def mathematics(records: Records) -> Iterator[Row]:
    for result, (anchor, claim, compared) in _CHECKED.items():
        check = only(records, "check", paper=result)
        good = PARTLY if result == "Figure 3" else HOLDS
        found = f"{compared}, {_closeness(check['error'])}."
        link = f"{check['chapter']}.html#{anchor}"
        yield Row(result, claim, verdict(_passes(check), good), found, link)

    drawn = {r["paper"] for r in records if r["kind"] == "exhibit"}
    for number, chapter, claim in (
        (1, "functionals", "The three rules, drawn on a left-skewed law."),
        (2, "mean_tilted", "The tilts of the three rules, drawn on four laws."),
    ):
        result = f"Figure {number}"
        found = "We had no image, so we drew it from its caption and the authors' laws."
        link = f"{chapter}.html#figure-{number}"
        yield Row(result, claim, verdict(result in drawn, REDRAWN), found, link)

    checks = unnumbered_checks(records)
    passed = sum(map(_passes, checks))
    yield Row(
        _UNNUMBERED,
        "The paper gives many other formulas in its running text. Among them are the equations "
        "that a fit to a sample must satisfy, the identity on which ECM rests, the Beta law of "
        "the DP check, and the rate at which the shortest interval moves as its content grows.",
        verdict(passed == len(checks), HOLDS),
        f"The chapters derive them, and {passed} of {len(checks)} numerical checks pass.",
        "audit.html#the-rest-of-the-paper",
    )


def calibration(records: Records) -> Iterator[Row]:
    check = only(records, "check", paper="Feasibility thresholds")
    yield Row(
        "Feasibility thresholds",
        "At 95% confidence the sample's range needs 46, 93 or 473 values, for content 0.90, 0.95 "
        "or 0.99.",
        verdict(_passes(check), HOLDS),
        "We get the same sizes, and also the supplement's 38, 77 and 388 for 90% confidence."
        if _passes(check)
        else "We get other sizes.",
        "calibration.html#when-no-count-is-enough",
    )

    counts = only(records, "counts")
    pairs = list(zip(counts["ours"], counts["authors"], strict=True))
    safe = sum(theirs >= exact for exact, theirs in pairs)
    chance = math.prod(counts["match_chance"])
    yield Row(
        "The simulated counts",
        "Simulation finds a safe number of values for TCSP to keep, in each of nine cells.",
        verdict(safe == len(pairs) and chance >= 0.05, WITHIN),
        f"By the exact law, {safe} of their {len(pairs)} counts are safe. A simulated count "
        f"depends on its seed: their procedure returns these same nine in {chance:.1%} of runs.",
        "calibration.html#nine-counts",
    )
