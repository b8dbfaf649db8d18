"""Numbers for the problems on the posterior and on simulation. A poor draw gives None."""

import math

import numpy as np
from scipy import stats

import mtilib
from book.exams.problem import Values, intervals, row, show, table
from book.exams.samples import distinct_values, lead, skewed_sample, windows, worked_loss


def posterior(rng: np.random.Generator) -> Values | None:
    c, rate, copies = rng.choice([0.6, 0.7]), rng.choice([0.1, 0.2, 0.25]), rng.integers(3, 5)
    y, prior = distinct_values(rng, 5, 14), rng.permutation([0.2, 0.3, 0.5])
    lowers, uppers = distinct_values(rng, 3, 6), 7 + rng.permutation(distinct_values(rng, 3, 6))
    pairs = np.column_stack([lowers, uppers])
    worked = [worked_loss(y, a, b, c) for a, b in pairs]
    losses = np.array([steps["loss"] for steps in worked])
    excess = losses - losses.min()
    weights, high_weights = (prior * np.exp(-omega * excess) for omega in (rate, copies * rate))
    probabilities, best = weights / weights.sum(), losses.argmin()
    uses_both_arms = worked[-1]["outside"] > 0 and worked[-1]["inside"] > 0
    if not uses_both_arms or rate * lead(losses) < 0.3 or rate * excess.max() > 1.5:
        return None
    return worked[-1] | {
        "c": c,
        "y": y,
        "pairs": table(
            row("Roots $(a, b)$", [f"$({show(pair)})$" for pair in pairs]),
            row("Prior probability", prior),
            row("Loss $R_n(a, b)$", [*losses[:-1], "?"]),
        ),
        "rate": rate,
        "excess": excess,
        "weights": weights,
        "probabilities": probabilities,
        "uppers": uppers,
        "upper_mean": probabilities @ uppers,
        "copies": copies,
        "high_rate": copies * rate,
        "high_weights": high_weights,
        "best": pairs[best],
        "high_probability": high_weights[best] / high_weights.sum(),
    }


def learning_rate(rng: np.random.Generator) -> Values:
    n, sd, mean = rng.integers(12, 41), rng.choice([2, 5, 10]), rng.integers(400, 900) / 10
    multiples = np.array([8, 6, 5, 4, 3, 2, 1])
    matching_rate, multiple = 1 / (2 * sd**2), rng.choice(multiples[:-1])
    posterior_sd = 1 / math.sqrt(2 * multiple * matching_rate * n)
    points, z = (1.96 / np.sqrt(multiples)).round(2), 1.96 / math.sqrt(multiple)
    lower_posterior, upper_posterior = rng.integers(8, 13), rng.integers(18, 27)
    lower_sampling = lower_posterior - rng.integers(1, 4)
    upper_sampling = upper_posterior + rng.integers(12, 25)
    return {
        "n": n,
        "sd": sd,
        "mean": mean,
        "normal_table": table(
            row("$z$", points, ".2f"), row(r"$\Phi(z)$", stats.norm.cdf(points), ".4f")
        ),
        "rate": multiple * matching_rate,
        "posterior_sd": posterior_sd,
        "half_width": 1.96 * posterior_sd,
        "credible": (mean - 1.96 * posterior_sd, mean + 1.96 * posterior_sd),
        "sampling_sd": sd / math.sqrt(n),
        "z": z,
        "coverage": 2 * stats.norm.cdf(round(z, 2)) - 1,
        "matching_rate": matching_rate,
        "ends_table": table(
            ["", "In the posterior", "Over repeated samples"],
            row("Lower end", [lower_posterior, lower_sampling]),
            row("Upper end", [upper_posterior, upper_sampling]),
        ),
        "lower_posterior": lower_posterior,
        "lower_sampling": lower_sampling,
        "lower_rate": (lower_posterior / lower_sampling) ** 2,
        "upper_posterior": upper_posterior,
        "upper_sampling": upper_sampling,
        "upper_rate": (upper_posterior / upper_sampling) ** 2,
    }


def certifying(rng: np.random.Generator) -> Values | None:
    n = int(rng.integers(14, 18))
    y, k = skewed_sample(rng, n), mtilib.retained_count(n, 0.5, 0.9)
    lower, upper = rng.integers(y[1], y[4]) + 0.5, rng.integers(y[-5], y[-2]) + 0.5
    held, ends = np.sum((lower <= y) & (y <= upper)), windows(y, k)
    stretched = np.column_stack([np.minimum(ends[:, 0], lower), np.maximum(ends[:, 1], upper)])
    widths, stretched_widths = np.ptp(ends, axis=1), np.ptp(stretched, axis=1)
    best, certified = widths.argmin(), stretched[stretched_widths.argmin()]
    is_tcsp = np.array_equal(certified, ends[best])
    # An outermost window is at the end of the tilt range, where the loss does not fix one root.
    outermost = best in (0, len(ends) - 1)
    if held >= k or is_tcsp or outermost or min(lead(widths), lead(stretched_widths)) < 1:
        return None
    kept = y[best : best + k]
    return {
        "n": n,
        "k": k,
        "y": y,
        "total": y.sum(),
        "lower": lower,
        "upper": upper,
        "held": held,
        "stretched": intervals(stretched),
        "stretched_widths": stretched_widths,
        "certified": certified,
        "widths": widths,
        "tcsp": ends[best],
        "share": k / n,
        "kept_total": kept.sum(),
        "tilt": kept.mean() - y.mean(),
    }


def _standard_error(share: float, replications: int) -> float:
    return math.sqrt(share * (1 - share) / replications)


def monte_carlo(rng: np.random.Generator) -> Values | None:
    cases, replications = int(rng.integers(40, 91)), int(rng.choice([500, 1000, 2000]))
    successes = rng.binomial(replications, 0.95, cases).min()
    estimate = successes / replications
    error = _standard_error(estimate, replications)
    tail = round(stats.binom.cdf(successes, replications, 0.95), 4)
    lowest_tail = 1 - (1 - tail) ** cases
    if (0.95 - estimate) / error < 2.1 or lowest_tail < 0.25:
        return None

    really_short, rerun = rng.random() < 0.5, int(rng.choice([20_000, 40_000, 50_000]))
    # The range is such that half of the papers have each verdict, and neither is in doubt.
    shortfall = rng.uniform(4.5, 7) if really_short else rng.uniform(0.3, 0.9)
    rerun_successes = round(rerun * (0.95 - shortfall * _standard_error(0.95, rerun)))
    rerun_estimate = rerun_successes / rerun
    rerun_error = _standard_error(rerun_estimate, rerun)
    wanted_error = rng.choice([0.0005, 0.001, 0.002, 0.0025])
    return {
        "cases": cases,
        "replications": replications,
        "successes": successes,
        "estimate": estimate,
        "error": error,
        "null_error": _standard_error(0.95, replications),
        "z": (0.95 - estimate) / error,
        "wanted_error": wanted_error,
        "needed": round(0.95 * 0.05 / wanted_error**2),
        "tail": tail,
        "lowest_tail": lowest_tail,
        "rerun": rerun,
        "rerun_successes": rerun_successes,
        "rerun_estimate": rerun_estimate,
        "rerun_error": rerun_error,
        "rerun_z": (0.95 - rerun_estimate) / rerun_error,
        "verdict": (
            "the method really falls short in this case"
            if really_short
            else "there is no evidence of a shortfall"
        ),
    }


def pairing(rng: np.random.Generator) -> Values | None:
    replications = 5
    first = rng.normal(rng.uniform(12, 30), 2.5, replications).round(1)
    differences = rng.integers(2, 13, replications) / 10
    second, mean, sd = first + differences, differences.mean(), differences.std(ddof=1)
    first_sd, second_sd = (round(widths.std(ddof=1), 2) for widths in (first, second))
    paired = sd / math.sqrt(replications)
    unpaired = math.hypot(first_sd, second_sd) / math.sqrt(replications)
    if sd < 0.15 or mean < 5 * paired or mean > 0.8 * unpaired:
        return None

    correlation, paired_samples = rng.choice([0.8, 0.9, 0.95, 0.96]), 100 * rng.integers(2, 11)
    ties, wins, losses = 2 * rng.integers(20, 33), rng.integers(2, 7), rng.integers(5, 12)
    return {
        "replications": replications,
        "widths": table(
            row("Sample", range(1, replications + 1)),
            row("Method 1", first, ".1f"),
            row("Method 2", second, ".1f"),
        ),
        "first_sd": first_sd,
        "second_sd": second_sd,
        "differences": differences,
        "mean": mean,
        "squares": (replications - 1) * sd**2,
        "sd": sd,
        "paired": paired,
        "unpaired": unpaired,
        "paired_z": mean / paired,
        "unpaired_z": mean / unpaired,
        "correlation": correlation,
        "uncorrelated": 1 - correlation,
        "paired_samples": paired_samples,
        "separate_samples": round(paired_samples / (1 - correlation)),
        "cases": ties + wins + losses,
        "ties": ties,
        "wins": wins,
        "losses": losses,
        "expected_wins": wins + ties // 2,
        "wins_sd": math.sqrt(ties / 4),
        "reported": wins + ties // 2 + rng.integers(1, 4),
    }
