"""The law of the scan statistic M_n(c), and the retained count that follows from it.

Slide a frame of length c along n uniform points. M_n(c) is the most points that it ever holds. If
that is less than k, then every window of k sorted values holds the content c, and TCSP may choose
among them. So its count is the least k with P(M_n(c) < k) >= confidence (the paper's section 6).

For c >= 1/2 that probability is known exactly (Naus 1965). The chapter "How many values to keep"
derives it under "The exact law", and we use its letters. Below 1/2 we have only lower bounds: from
simulation, from the Dvoretzky-Kiefer-Wolfowitz (DKW) inequality, and from Boole's inequality.
"""

import math
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib._warnings import ApproximationWarning, warn
from mtilib.tolerance.calibration import binomial, monte_carlo
from mtilib.tolerance.calibration.planning import gap_confidence, require_size

# Below content 1/2 there is no exact formula here. Up to this size simulation takes seconds.
_SIMULATE_UP_TO = 5000
_SIMULATION_SEED = 0  # fixed, so that the same question always gets the same answer


class Count(NamedTuple):
    """A retained count, the confidence that it is known to give, and how that is known.

    The ``calibration`` is one of the words that ``ToleranceInterval`` lists and explains.
    """

    retained: int
    probability: float
    calibration: str


def _success_table(dropped: int) -> Floats:
    """The chance that every window holds enough, given each number N of points in the end strips.

    It is the chapter's 1 - p_N. If a window drops D values, that is 0 up to N = 2D + 1, and then

        1 - 2 P(X <= D) - (N - 2D - 1) b_N,   where X is Binomial(N, 1/2) and b_N = P(X = D).

    A large sample needs this at millions of N, so we get each from the one before. One more toss
    lowers 2 P(X <= D) by b_N, and it starts from 1 at N = 2D + 1. So the formula is also

        (b_(2D+1) + ... + b_N) - (N - 2D) b_N.

    This tends to 1, so we need the b_N only up to a common factor, which their ratios give:
    b_N / b_(N-1) = N / (2 (N - D)). We find the factor at the end, as the table's last entry.

    The table starts at N = 2D + 1. For D = 0 it begins:

        N                      1     2     3
        b_N                    1/2   1/4   1/8
        running sum            1/2   3/4   7/8
        less (N - 2D) b_N      0     1/4   1/2
    """
    # By Hoeffding's inequality, P(X <= D) <= exp(-t^2 / (2 N)) at N = 2D + t. The table ends at
    # t >= 13 sqrt(D) + 100, where t^2 >= 84 N, so that is at most exp(-42), or less than 1e-18.
    tosses = 2 * dropped + 1 + np.arange(13 * math.sqrt(dropped) + 100)
    scaled_b = np.cumprod(tosses / (2 * (tosses - dropped)))  # b_N / b_(2D)
    success = np.cumsum(scaled_b) - (tosses - 2 * dropped) * scaled_b
    return success / success[-1]  # the last should be 1, so this removes the common factor


class _ScanLaw:
    """The exact law of M_n(c), for c >= 1/2.

    The frame always covers the middle of the line, so only the N points within 1 - c of an end
    matter. We keep the binomial law of N, because a search asks about several counts.
    """

    def __init__(self, n: int, content: float) -> None:
        self.n, self.content = n, content
        self.in_strips, self.masses = binomial.bulk(n, 2 * (1 - content))

    def below(self, k: int) -> float:
        """P(M_n(c) < k), for k from 1 to n."""
        if k == self.n:  # the very number by which require_size accepts a sample, to the last digit
            return gap_confidence(self.n, 2, self.content)
        dropped = self.n - k
        # An N before the table takes its first entry, which is 0, and one after it takes its last.
        success = _success_table(dropped).take(self.in_strips - (2 * dropped + 1), mode="clip")
        return min(float(self.masses @ success), 1.0)  # the masses add up to 1 only to rounding


def _dkw_probability(n: int, k: int, content: float) -> float:
    """A lower bound on P(M_n(c) < k), for any content.

    With probability 1 - 2 exp(-2 n t^2), the share of the points below every place is off by at
    most t (Massart 1990). A frame has two ends, so it then holds a share of at most c + 2t.
    """
    twice_t = max(k / n - content, 0)
    return max(0.0, 1 - 2 * math.exp(-n * twice_t**2 / 2))


def scan_probability(n: int, k: int, content: float) -> float:
    """P(M_n(c) < k): the confidence of the shortest window of ``k`` out of ``n`` sorted values.

    The scan statistic M_n(c) is the most points, out of n uniform ones, that lie in any interval of
    length c. If it is less than k, then every window of k values holds the content c.

    Parameters
    ----------
    n : int
        The sample size.
    k : int
        How many values the window keeps.
    content : float
        The share c of the population, strictly between 0 and 1.

    Returns
    -------
    float
        The probability, which is exact if ``content >= 0.5`` or ``k >= n``.

    Warns
    -----
    ApproximationWarning
        If the answer is only a lower bound. That comes from the Dvoretzky-Kiefer-Wolfowitz
        inequality or, if it is better and n is at most 5000, from simulation with a fixed seed.

    References
    ----------
    Naus, J. I. (1965). The distribution of the size of the maximum cluster of points on a line.
    Journal of the American Statistical Association 60, 532-538.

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
    if content >= 0.5:
        return _ScanLaw(n, content).below(k)
    if k == n:  # the only window is the sample's range
        return gap_confidence(n, 2, content)

    bound, source = _dkw_probability(n, k, content), "the DKW inequality"
    if n <= _SIMULATE_UP_TO:
        draws = monte_carlo.simulate_scan(n, content, samples=200_000, rng=_SIMULATION_SEED)
        simulated = monte_carlo.clopper_pearson(np.sum(draws < k), draws.size, error=0.001)
        if simulated > bound:
            bound, source = float(simulated), "simulation, at numerical confidence 0.999"
    warn(
        f"The scan law is exact only for content >= 0.5; this is a lower bound from {source}.",
        ApproximationWarning,
    )
    return bound


def _count_below_one_half(n: int, content: float, confidence: float) -> Count:
    """The smallest of the counts that the whole range, the DKW bound and simulation give.

    Where we cannot simulate, the bound of ``proved_count`` is often smaller still. It is not among
    the candidates only because it came later, and adding it would change the intervals that TCSP
    has given so far. They are valid as they are, and ``auto`` gives shorter ones.
    """
    counts = [Count(n, gap_confidence(n, 2, content), "exact")]
    twice_t = math.sqrt(2 * math.log(2 / (1 - confidence)) / n)  # _dkw_probability, inverted
    k = math.floor(n * (content + twice_t)) + 1
    if k <= n:
        counts.append(Count(k, _dkw_probability(n, k, content), "dkw-bound"))
    if n <= _SIMULATE_UP_TO:
        run = monte_carlo.calibrate(n, content, confidence, rng=_SIMULATION_SEED)
        counts.append(Count(run.retained, run.lower_probability, "monte-carlo"))
    return min(counts, key=lambda count: count.retained)


@lru_cache(maxsize=256)
def scan_count(n: int, content: float, confidence: float) -> Count:
    """``retained_count`` with its confidence, for arguments that are already checked."""
    require_size(n, content, confidence)
    if content < 0.5:
        return _count_below_one_half(n, content, confidence)
    probability = cache(_ScanLaw(n, content).below)

    # Bisecting all the counts would take much longer than starting from a guess. One frame holds
    # about n c points, and we add z standard deviations, where exp(-z^2 / 2) = 1 - confidence.
    sd = math.sqrt(n * content * (1 - content))
    z = math.sqrt(-2 * math.log1p(-confidence))
    low = high = min(math.ceil(n * content + z * sd), n)
    # Steps that double lead on to a low count that is too small, and a high one that is enough.
    step = math.ceil(sd / 10)  # at the usual levels, the guess is out by a few such steps at most
    while probability(high) < confidence:
        low, high, step = high, min(high + step, n), 2 * step
    while probability(low) >= confidence:
        low, high, step = max(low - step, 1), low, 2 * step
    k = bisect_left(range(high), True, lo=low, key=lambda k: probability(k) >= confidence)
    return Count(k, probability(k), "exact")


def proved_count(n: int, content: float, confidence: float) -> Count:
    """A scan count that never rests on simulation. The sample must be large enough for one.

    Below content 1/2 it uses Boole's inequality: the chance that one of the n - k + 1 windows
    fails is at most n - k + 1 times the chance that a given one does, which is Wilks's. That
    is a lower bound on the confidence, and the label "exact" says only that it is proved.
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

    This is how many values TCSP keeps. It is exact for ``content >= 0.5``. Below that it is valid,
    but may be far too high: at n = 6000, content 0.01 and confidence 0.95 it is 271, where 98 would
    do. It then comes from the Dvoretzky-Kiefer-Wolfowitz inequality or, if n is at most 5000 and it
    gives less, from :func:`~mtilib.tolerance.monte_carlo_count` with a fixed seed.
    ``tolerance_interval(...).calibration`` says which.

    Parameters
    ----------
    n : int
        The sample size.
    content, confidence : float
        The share of the population that each window must hold, and the share of samples in which
        they must all do so. Each is strictly between 0 and 1.

    Returns
    -------
    int
        The count k.

    Raises
    ------
    InfeasibleError
        If even the whole sample is not enough.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Naus, J. I. (1965). The distribution of the size of the maximum cluster of points on a line.
    Journal of the American Statistical Association 60, 532-538.

    Examples
    --------
    For 90% content, TCSP may leave out two values of a hundred.

    >>> retained_count(100, 0.90, 0.95)
    98
    """
    return scan_count(*check.cell(n, content, confidence, most=check.MOST_COUNTED)).retained
