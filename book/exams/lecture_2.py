"""Numbers for the problems on choosing. A draw that would make a poor problem gives None."""

import numpy as np
from scipy import stats

import mtilib
from book.exams.problem import Values, row, table
from book.exams.samples import lead, windows


def choosing(rng: np.random.Generator) -> Values | None:
    n, shown = int(rng.integers(105, 150)), 8
    y = np.sort(rng.lognormal(rng.uniform(3.5, 4.2), rng.uniform(0.5, 0.7), n).round(1))
    tcsp, wilks = (mtilib.tolerance_interval(y, content=0.9, method=m) for m in ("tcsp", "wilks"))
    count, wilks_count = tcsp.retained, int(stats.binom.ppf(0.95, n, 0.9)) + 2
    widths = np.ptp(windows(y, count), axis=1)
    points = wilks_count - rng.integers(3, 5) + np.arange(8)
    binomial = stats.binom.cdf(points, n, 0.9)
    scan = np.array([mtilib.scan_probability(n, k, 0.9) for k in points])

    drops_evenly = (n - wilks_count) % 2 == 0
    clear_counts = np.min(np.abs(np.append(binomial, scan) - 0.95)) >= 0.001
    tied = np.any(np.diff(y[:shown]) == 0) or np.any(np.diff(y[-shown:]) == 0)
    if not (drops_evenly and clear_counts) or tied or lead(widths) < 0.5:
        return None
    each_end = (n - wilks_count) // 2
    return {
        "n": n,
        "low_table": table(row("Rank", range(1, shown + 1)), row("Time", y[:shown], ".1f")),
        "high_table": table(
            row("Rank", range(n - shown + 1, n + 1)), row("Time", y[-shown:], ".1f")
        ),
        "law_table": table(
            row("$x$", points),
            row(r"$\Pr\{\text{Binomial}(n, c) \le x\}$", binomial, ".4f"),
            row(r"$\Pr\{M_n(c) < x\}$", scan, ".4f"),
        ),
        "binomial_point": wilks_count - 2,
        "wilks_confidence": stats.binom.cdf(wilks_count - 2, n, 0.9),
        "wilks_count": wilks_count,
        "wilks_dropped": 2 * each_end,
        "each_end": each_end,
        "wilks_low": each_end + 1,
        "wilks_high": n - each_end,
        "wilks": (wilks.lower, wilks.upper),
        "wilks_width": wilks.width,
        "count": count,
        "scan_confidence": tcsp.achieved_confidence,
        "windows": len(widths),
        "widths": widths,
        "tcsp": (tcsp.lower, tcsp.upper),
        "shortcut": mtilib.scan_probability(n, wilks_count, 0.9),
    }


def scan_law(rng: np.random.Generator) -> Values | None:
    # Places are whole hundredths, so that they can be compared exactly.
    n, frame = int(rng.integers(8, 10)), int(rng.choice([60, 65, 70]))
    points = np.sort(rng.choice(np.arange(1, 100), n, replace=False))
    left, right = points[points <= 100 - frame], points[points >= frame]
    moments, steps = np.append(left, right - frame), np.repeat([1, -1], [len(left), len(right)])
    order = np.argsort(moments)
    walk = np.cumsum([len(right), *steps[order]])
    moments_apart = np.diff([0, *moments[order], 100 - frame]).min() >= 2
    dips = walk.min() < min(walk[0], walk[-1])
    if not (moments_apart and dips and 5 <= len(moments) <= 7):
        return None

    c, sizes = frame / 100, np.arange(4, n + 1)
    in_strips = stats.binom(n, 2 * (1 - c))
    failing = {size: size**2 - size + 2 for size in sizes}
    first, second = np.sort(rng.choice(sizes[:4], 2, replace=False))
    entries = ["?" if size in (first, second) else failing[size] / 2**size for size in sizes]
    confidence = mtilib.scan_probability(n, n - 1, c)
    return {
        "n": n,
        "k": n - 1,
        "c": c,
        "points": points / 100,
        "moments": moments[order] / 100,
        "directions": ", ".join(np.where(steps[order] > 0, "up", "down")),
        "walk": walk,
        "start": walk[0],
        "lowest": walk.min(),
        "scan": n - walk.min(),
        "law_table": table(
            row("$N$", ["3 or fewer", *sizes]),
            row("Probability of $N$", [in_strips.cdf(3), *in_strips.pmf(sizes)], ".4f"),
            row("$p_N$", ["1", *entries], ".4f"),
        ),
        "first": first,
        "first_fraction": f"{failing[first]}/{2**first}",
        "first_p": failing[first] / 2**first,
        "second": second,
        "second_fraction": f"{failing[second]}/{2**second}",
        "second_p": failing[second] / 2**second,
        "failure": 1 - confidence,
        "confidence": confidence,
    }


def peeling(rng: np.random.Generator) -> Values | None:
    n, steps = int(rng.integers(18, 22)), int(rng.integers(5, 7))
    y = np.cumsum(1 + rng.geometric(1 / (1.5 + 0.08 * (np.arange(n) - n / 2.3) ** 2)))
    ends, inwards = {"left": 0, "right": n - 1}, {"left": 1, "right": -1}
    latest: dict[str, int] = {}
    sides, savings, new_ends = [], [], []
    for step in range(steps):
        if step < 2:
            side = ("right", "left")[step]
        elif latest["left"] == latest["right"]:
            return None
        else:
            side = "left" if latest["left"] > latest["right"] else "right"
        old_end = y[ends[side]]
        ends[side] += inwards[side]
        latest[side] = abs(y[ends[side]] - old_end)
        sides.append(side)
        savings.append(latest[side])
        new_ends.append(y[ends[side]])
    if len(set(sides[2:])) == 1 or y[-1] > 150:
        return None
    point = n - steps - 2
    points = point - rng.integers(1, 4) + np.arange(6)
    return {
        "n": n,
        "y": y,
        "steps": steps,
        "story": table(
            row("Step", range(1, steps + 1)),
            row("Side", sides),
            row("New end", new_ends),
            row("Saving", savings),
        ),
        "window": (y[ends["left"]], y[ends["right"]]),
        "law_table": table(
            row("$x$", points), row(r"$\Pr(X \le x)$", stats.binom.cdf(points, n, 0.5), ".4f")
        ),
        "kept": n - steps,
        "gaps": steps + 2,
        "point": point,
        "confidence": stats.binom.cdf(point, n, 0.5),
        "nominal": 10 * rng.integers(4, 8),
    }
