"""Numbers for the problems on the promise. A draw that would make a poor problem gives None."""

import math

import numpy as np
from scipy import stats

import mtilib
from book.exams.problem import Values, intervals, row, table
from book.exams.samples import lead, skewed_sample, windows
from mtilib.tolerance.methods.normal import factor


def promise(rng: np.random.Generator) -> Values | None:
    mean, c, confidence = 5 * rng.integers(4, 13), rng.choice([0.8, 0.9]), rng.choice([0.95, 0.99])
    lowers = rng.choice(np.arange(1, 7), 3, replace=False)
    uppers = rng.choice(np.arange(round(1.5 * mean), 4 * mean), 3, replace=False)
    contents = np.exp(-lowers / mean) - np.exp(-uppers / mean)
    if np.sum(contents < c) != 1 or np.min(np.abs(contents - c)) < 0.01:
        return None
    offices, r = rng.integers(12, 41), rng.integers(4, 10)
    ranks = round(2 * r / (1 - c))
    return {
        "mean": mean,
        "c": c,
        "confidence": confidence,
        "alpha": 1 - confidence,
        "intervals": intervals(zip(lowers, uppers, strict=True)),
        "contents": contents,
        "first_content": contents[0],
        "miss": ("first", "second", "third")[contents.argmin()],
        "offices": offices,
        "failures": offices * (1 - confidence),
        "any_fails": 1 - confidence**offices,
        "n": ranks - 1,
        "r": r,
        "ranks": ranks,
        "ranks_outside": 2 * r,
    }


def sample_size(rng: np.random.Generator) -> Values | None:
    c, confidence = int(rng.integers(80, 98)) / 100, float(rng.choice([0.9, 0.95, 0.99]))
    ratio = math.log(1 - confidence) / math.log(c)
    two_sided = mtilib.min_sample_size(c, confidence)
    below, at = (mtilib.max_confidence(n, c) for n in (two_sided - 1, two_sided))
    if abs(ratio - round(ratio)) < 0.05 or min(confidence - below, at - confidence) < 0.0003:
        return None
    # Twice this is beyond every candidate in the part before, and so gives nothing away.
    half = two_sided // 2 + int(rng.integers(3, 7))
    return {
        "c": c,
        "confidence": confidence,
        "alpha": 1 - confidence,
        "ratio": ratio,
        "one_sided": mtilib.min_sample_size(c, confidence, "upper"),
        "candidates": two_sided - rng.integers(5) + np.arange(5),
        "two_sided": two_sided,
        "too_few": two_sided - 1,
        "below": below,
        "at": at,
        "half": half,
        "doubled": 2 * half,
        "copied": mtilib.max_confidence(half, c),
    }


def shortest_window(rng: np.random.Generator) -> Values | None:
    n = int(rng.integers(11, 15))
    y, k = skewed_sample(rng, n), n - 4
    ends = windows(y, k)
    widths, ratios = ends[:, 1] - ends[:, 0], ends[:, 1] / ends[:, 0]
    clear_winners = lead(widths) >= 1 and lead(ratios) >= 0.05
    scale_matters = widths.argmin() != ratios.argmin()
    keeps_the_largest = widths.argmin() == len(ends) - 1
    if not (clear_winners and scale_matters) or keeps_the_largest:
        return None
    return {
        "n": n,
        "k": k,
        "y": y,
        "windows": len(ends),
        "widths": widths,
        "shortest": ends[widths.argmin()],
        "ratios": ratios,
        "log_widths": np.log(ratios),
        "log_shortest": ends[ratios.argmin()],
    }


def small_sample(rng: np.random.Generator) -> Values | None:
    n, samples = int(rng.integers(10, 21)), 1000
    y = rng.normal(rng.uniform(300, 600), rng.uniform(10, 30), n)
    if stats.shapiro(y).pvalue < 0.05:
        return None
    mean, sd, k = round(y.mean(), 1), round(y.std(ddof=1), 1), round(factor(n, 0.9, 0.95, False), 3)

    # A Gamma law, reflected so that its long tail is the lower one.
    law = stats.gamma(4)
    simulated = -law.rvs((samples, n), random_state=rng)
    bounds = simulated.mean(axis=1) - k * simulated.std(axis=1, ddof=1)
    held = bounds <= -law.ppf(0.9)
    passed = stats.shapiro(simulated, axis=1).pvalue >= 0.05
    return {
        "n": n,
        "mean": mean,
        "sd": sd,
        "smallest": y.min(),
        "confidence": mtilib.max_confidence(n, 0.9, "lower"),
        "content": mtilib.max_content(n, 0.95, "lower"),
        "factor": k,
        "bound": mean - k * sd,
        "samples": samples,
        "outcomes": table(
            ["", "Content at least 0.9", "Content below 0.9"],
            row("Test does not object", [np.sum(passed & held), np.sum(passed & ~held)]),
            row("Test objects", [np.sum(~passed & held), np.sum(~passed & ~held)]),
        ),
        "held": held.sum(),
        "passed": passed.sum(),
        "objected": samples - passed.sum(),
        "held_and_passed": held[passed].sum(),
        "attainment": held.mean(),
        "attainment_if_passed": held[passed].mean(),
        "power": 1 - passed.mean(),
        "enough": mtilib.min_sample_size(0.9, 0.95, "lower"),
    }
