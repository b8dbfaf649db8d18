"""The law of the scan statistic M_n(c), and the retained count that follows from it."""

import math
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from mtilib import _validation as check
from mtilib._warnings import ApproximationWarning, warn
from mtilib.tolerance.calibration import binomial, monte_carlo
from mtilib.tolerance.calibration.planning import gap_confidence, require_size

# Below content 1/2 there is no exact formula here. Up to this size simulation takes seconds.
_SIMULATE_UP_TO = 5000
_SIMULATION_SEED = 0


class Count(NamedTuple):
    """A retained count, the confidence that it is known to give, and how that is known."""

    retained: int
    probability: float
    calibration: str


def _right_strip_exceeds(m: int, first: int, last: int, p: float) -> check.Floats:
    """P(Binomial(t, p) > m) for t = first, ..., last, from two Beta integrals and ratios."""
    start, end = binomial.above(m, first, p), binomial.above(m, last, p)
    if start == end:
        return np.full(last - first + 1, start)
    t = np.arange(first + 1, last)
    rises = binomial.from_log_ratios(np.log1p(m / (t - m)) + math.log1p(-p))
    return start + (end - start) * np.concatenate(([0.0], np.cumsum(rises)))


def _exact(n: int, k: int, c: float, strip: tuple[check.Ints, check.Floats] | None = None) -> float:
    """Naus's (1965) law for c >= 1/2: P(min(L, R) > m) - b(m; n, d) E[(J - m - 1)+].

    L and R count the points in the two end strips; ``strip`` is L's law, if already known.
    """
    m, d = n - k, 1 - c
    if m == 0:
        return gap_confidence(n, 2, c)
    p = d / c
    left, mass = strip or binomial.bulk(n, d)
    least = int(left[0])
    first, last = max(least, m + 1), min(int(left[-1]), k - 1)
    if first > last:
        return 0.0
    given_left = _right_strip_exceeds(m, n - last, n - first, p)[::-1]
    both_exceed = mass[first - least : last - least + 1] @ given_left
    at_m = mass[m - least] if m >= least else 0.0
    tail = binomial.above(m + 1, k, p)
    at_edge = binomial.above(m, k, p) - tail
    excess = (k * p - m - 1) * tail + (k - m - 1) * p * at_edge
    return min(max(float(both_exceed - at_m * excess), 0.0), 1.0)


def _dkw_probability(n: int, k: int, c: float) -> float:
    """No interval's share of the sample exceeds its content by more than twice the DKW band."""
    return max(0.0, 1 - 2 * math.exp(-n * max(k / n - c, 0) ** 2 / 2))


def scan_probability(n: int, k: int, content: float) -> float:
    """P(M_n(c) < k): the confidence of the shortest window of ``k`` out of ``n`` sorted values.

    Exact for ``content >= 0.5``. Below that it warns and returns a lower bound: from simulation
    with a fixed seed up to n = 5000, and from the DKW inequality beyond.

    Examples
    --------
    For 90% content, keeping 924 of 1000 values reaches 95% confidence, and 923 does not.

    >>> [round(scan_probability(1000, k, 0.90), 4) for k in (923, 924)]
    [0.9366, 0.9511]
    """
    n, k = check.whole("n", n, most=check.MOST_COUNTED), check.whole("k", k, 0, math.inf)
    content = check.probability("content", content)
    if k > n or k <= 1:
        return float(k > n)
    if content >= 0.5 or k == n:
        return _exact(n, k, content)
    bound, source = _dkw_probability(n, k, content), "the DKW inequality"
    if n <= _SIMULATE_UP_TO:
        draws = monte_carlo.simulate_scan(n, content, 200_000, rng=_SIMULATION_SEED)
        simulated = monte_carlo.clopper_pearson(np.sum(draws < k), draws.size, 0.001)
        if simulated > bound:
            bound, source = float(simulated), "simulation, at numerical confidence 0.999"
    warn(
        f"The scan law is exact only for content >= 0.5; this is a lower bound from {source}.",
        ApproximationWarning,
    )
    return bound


def _fallback(n: int, c: float, confidence: float) -> Count:
    counts = [Count(n, gap_confidence(n, 2, c), "exact")]
    k = math.floor(n * (c + math.sqrt(2 * math.log(2 / (1 - confidence)) / n))) + 1
    if k <= n:
        counts.append(Count(k, _dkw_probability(n, k, c), "dkw-bound"))
    if n <= _SIMULATE_UP_TO:
        run = monte_carlo.calibrate(n, c, confidence, rng=_SIMULATION_SEED)
        counts.append(Count(run.retained, run.lower_probability, "monte-carlo"))
    return min(counts, key=lambda count: count.retained)


@lru_cache(maxsize=256)
def scan_count(n: int, content: float, confidence: float) -> Count:
    """The retained count for arguments that are already checked."""
    require_size(n, content, confidence)
    if content < 0.5:
        return _fallback(n, content, confidence)
    strip = binomial.bulk(n, 1 - content)
    probability = cache(lambda k: _exact(n, k, content, strip) if k > 1 else 0.0)
    # A Gaussian tail bound lands within a few counts; steps that double then bracket the answer.
    excess = math.sqrt(-2 * n * content * (1 - content) * math.log1p(-confidence))
    low = high = min(math.ceil(n * content + excess), n)
    step = 1
    while probability(high) < confidence:
        low, high, step = high, min(high + step, n), 2 * step
    while probability(low) >= confidence:
        low, high, step = max(low - step, 1), low, 2 * step
    k = low + bisect_left(range(low, high), True, key=lambda k: probability(k) >= confidence)
    return Count(k, probability(k), "exact")


def proved_count(n: int, content: float, confidence: float) -> Count:
    """A scan count that never rests on simulation. The sample must be large enough for one.

    Below content 1/2 it uses Boole's inequality: the chance that one of the n - k + 1 windows
    fails is at most n - k + 1 times the chance that a given one does.
    """
    if content >= 0.5:
        return scan_count(n, content, confidence)

    def probability(k: int) -> float:
        one_fails = binomial.above(k - 2, n, content)
        return 1 - (n - k + 1) * one_fails

    k = bisect_left(range(n), True, lo=2, key=lambda k: probability(k) >= confidence)
    return Count(k, probability(k), "exact")


def retained_count(n: int, content: float, confidence: float) -> int:
    """The smallest k for which every window of k sorted values holds ``content`` at once.

    Exact for ``content >= 0.5``. Below that the count is safe but may be a little high: it comes
    from :func:`~mtilib.tolerance.monte_carlo_count` with a fixed seed up to n = 5000, and from the
    DKW inequality beyond. ``tolerance_interval(...).calibration`` says which.

    Raises
    ------
    InfeasibleError
        If even the whole sample is not enough.

    Examples
    --------
    For 90% content, TCSP may leave out two values of a hundred.

    >>> retained_count(100, 0.90, 0.95)
    98
    """
    n = check.whole("n", n, most=check.MOST_COUNTED)
    content = check.probability("content", content)
    return scan_count(n, content, check.confidence_level(confidence)).retained
