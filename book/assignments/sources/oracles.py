"""Correct answers, reached by other roads than the solutions take.

Each has the name and the arguments of the student's function, so that it can stand in.
"""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import optimize, stats

# Assignment 1


def shortest_window(y, k):
    """Try each value as the lower end, with the k-th value from it as the upper."""
    y = sorted(y)
    windows = zip(y, y[k - 1 :], strict=False)
    return min(windows, key=lambda ends: ends[1] - ends[0])


def window_from_table(values, counts, k):
    table = list(zip(values, counts, strict=True))
    enough = [
        (high - low, low, high)
        for low, high in product(values, repeat=2)
        if sum(int(count) for y, count in table if low <= y <= high) >= k
    ]
    return min(enough)[1:]


def true_content(law, lower, upper):
    if hasattr(law, "pmf"):
        return law.cdf(np.floor(upper)) - law.cdf(np.ceil(lower) - 1)
    return law.sf(lower) - law.sf(upper)


def exact_attainment(chances, n, k, c):
    """For a law on 0, 1, 2 and so on, by listing every possible sorted sample."""
    total, outcomes = 0, range(len(chances))
    for sample in combinations_with_replacement(outcomes, n):
        lower, upper = shortest_window(sample, k)
        if sum(chances[lower : upper + 1]) >= c:
            tally = [sample.count(value) for value in outcomes]
            total += stats.multinomial.pmf(tally, n, chances)
    return total


def smallest_count(samples, law, c, confidence):
    enough = []
    for k in range(1, len(samples[0]) + 1):
        ends = np.array([shortest_window(y, k) for y in samples])
        if np.mean(true_content(law, *ends.T) >= c) >= confidence:
            enough.append(k)
    return min(enough, default=None)


# Assignment 2


def wilks_count(n, c, confidence):
    """From the Beta law of the content."""
    k = np.arange(2, n + 1)
    return min(k[stats.beta.sf(c, k - 1, n - k + 2) >= confidence], default=None)


def walk(points, c):
    """Put the frame between each event and the next, and count what is outside."""
    times = {s for u in points for s in (u, u - c) if 0 < s < 1 - c}
    times = np.array(sorted(times | {0, 1 - c}))
    starts = (times[1:] + times[:-1]) / 2
    return [sum(not s <= u <= s + c for u in points) for s in starts]


def failing_walks(N, D):
    """Count the walks that stay above D, step by step from every starting level."""
    ways = np.identity(N + 2, dtype=object)  # by starting level and present level
    ways[:, : D + 1] = 0
    for _ in range(N):
        ways[:, D + 1 : -1] = ways[:, D:-2] + ways[:, D + 2 :]
    return 2**N - sum(ways[start, N - start] for start in range(N + 1))


def scan_law(n, k, c):
    """Condition on the left strip's count, in place of the two strips' total."""
    if c < 0.5:
        raise ValueError("the scan law needs a content of 1/2 or more")
    if k > n:
        return 1.0
    D, d = n - k, 1 - c
    left, others = np.arange(D + 1, n + 1), np.arange(D + 2, k + 1)
    high_ends = stats.binom.pmf(left, n, d) @ stats.binom.sf(D, n - left, d / c)
    excess = stats.binom.pmf(others, k, d / c) @ (others - D - 1)
    return high_ends - stats.binom.pmf(D, n, d) * excess


def scan_count(n, c, confidence):
    first = wilks_count(n, c, confidence)
    if first is None:
        return None
    return next(k for k in range(first, n + 1) if scan_law(n, k, c) >= confidence)


def larger_saving(left, right):
    savings = [abs(np.diff([np.inf, *side])[-1]) for side in (left, right)]
    return savings[1] >= savings[0]


def peel(y, g, rule):
    cards = sorted(y)
    left, right = [cards.pop(0)], [cards.pop()]
    while len(left) + len(right) < g:
        if rule(left[:], right[:]):
            right.append(cards.pop())
        else:
            left.append(cards.pop(0))
    return left[-1], right[-1]


# Assignment 3


def random_table(rng, size=9):
    """Distinct values in no order, and counts that are not whole numbers."""
    values = rng.choice(np.arange(-20, 80), size, replace=False) / 4
    return values, rng.uniform(0.5, 6, size)


def loss(values, counts, a, b, c, tilt):
    """By the midpoint and the half-width, one row at a time."""
    m, h, total = (a + b) / 2, (b - a) / 2, 0.0
    for y, count in zip(values, counts, strict=True):
        e = (y - m) ** 2 - h**2
        total += count * (max(c * e, (c - 1) * e) - 2 * c * tilt * (m - y))
    return total


def window_tilt(values, counts, u, c):
    """Integrate the quantile function, as the area under a step function."""
    order = np.argsort(values)
    values, shares = np.array(values)[order], np.array(counts)[order] / sum(counts)
    areas = np.append(0, np.cumsum(values * shares))
    below, above = np.interp([u, u + c], np.append(0, np.cumsum(shares)), areas)
    return (above - below) / c - areas[-1]


def best_pair(values, counts, c, tilt):
    pairs = combinations_with_replacement(sorted(values), 2)
    return min(pairs, key=lambda roots: loss(values, counts, *roots, c, tilt))


def ecm_weights(values, a, b, floor):
    return np.array([0.5 / max(abs((y - a) * (y - b)), floor) for y in values])


def best_root(values, counts, w, other, c, tilt):
    """The vertex of the parabola through three exact values of the surrogate."""
    rows = [
        [Fraction(float(x)) for x in row]
        for row in zip(values, counts, w, strict=True)
    ]
    b, c, tilt = (Fraction(float(x)) for x in (other, c, tilt))

    def surrogate(a):
        total = 0
        for y, count, weight in rows:
            e = (y - a) * (y - b)
            smooth = weight * e**2 + (2 * c - 1) * e
            total += count * (smooth / 2 - c * tilt * (a + b))
        return total

    left, middle, right = map(surrogate, (-1, 0, 1))
    return float((left - right) / (2 * (left - 2 * middle + right)))


def ecm_step(values, counts, a, b, c, tilt, floor):
    w = ecm_weights(values, a, b, floor)
    a = best_root(values, counts, w, b, c, tilt)
    return np.array([a, best_root(values, counts, w, a, c, tilt)])


def ecm_path(values, counts, start, c, tilt, floor, iterations):
    here = np.array(start, float)
    if iterations == 0:
        return [here]
    move = ecm_step(values, counts, *here, c, tilt, floor) - here
    for there in here + np.outer(0.5 ** np.arange(21), move):
        if loss(values, counts, *there, c, tilt) < loss(
            values, counts, *here, c, tilt
        ):
            rest = ecm_path(values, counts, there, c, tilt, floor, iterations - 1)
            return [here, *rest]
    return [here]


# Assignment 4


def rate_and_error(hits):
    hits = np.asarray(hits, float)
    return hits.mean(), stats.sem(hits, ddof=0)


def mean_and_error(x):
    x = np.asarray(x, float)
    x = x[np.isfinite(x)]
    return x.mean() if len(x) else np.nan, stats.sem(x) if len(x) > 1 else np.nan


def clopper_pearson(successes, B, error):
    """Solve the two binomial equations that define the limits."""

    def solve(tail):
        return optimize.brentq(lambda p: tail(p) - error / 2, 0, 1, xtol=1e-13)

    return (
        solve(lambda p: stats.binom.sf(successes - 1, B, p)) if successes else 0.0,
        solve(lambda p: stats.binom.cdf(successes, B, p)) if successes < B else 1.0,
    )


def verdict(successes, B, confidence, error, comparisons):
    """By the two binomial tails at the promised rate, with no limits."""
    if stats.binom.cdf(successes, B, confidence) < error / comparisons / 2:
        return "below"
    if stats.binom.sf(successes - 1, B, confidence) < error / comparisons / 2:
        return "above"
    return "undecided"


def random_ends(rng, B, missing):
    """Intervals with whole-number ends, some of which are missing."""
    ends = np.column_stack([rng.integers(0, 4, B), rng.integers(14, 20, B)]) * 1.0
    ends[rng.choice(B, missing, replace=False)] = np.nan
    return ends


def hits_of(population, ends, c):
    inside = [sum(lower <= y <= upper for y in population) for lower, upper in ends]
    return [Fraction(int(count), len(population)) >= c for count in inside]
