"""The paper's calibration: simulate the scan statistic, and certify a count from the draws.

The share of draws with M_n(c) < k estimates the confidence of the count k (see ``scan.py``). An
estimate can be too high by luck, so a count is *certified* only if a lower bound on its confidence
is high enough. The probability that the bounds are right is called the *numerical confidence*.
This is from section 6 of the paper. The chapter "How many values to keep" explains it, under "The
paper's calibration, by simulation".
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from mtilib import _validation as check
from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.calibration.planning import gap_confidence, require_size

_POINTS_PER_BATCH = 100_000  # this bounds the memory, and does not affect the draws


@dataclass(frozen=True)
class SimulatedCount:
    """A retained count certified by simulation.

    Attributes
    ----------
    retained : int
        The count.
    lower_probability : float
        A lower bound on P(M_n(c) < retained). It is exact when the count is n.
    numerical_confidence : float
        The probability, over the simulation, that the bound is right.
    samples : int
        How many uniform samples were drawn.
    """

    retained: int
    lower_probability: float
    numerical_confidence: float
    samples: int


def simulate_scan(n: int, content: float, samples: int, *, rng: Seed = None) -> Ints:
    """Draws of M_n(c), the most points out of ``n`` uniforms in any interval of length c.

    Parameters
    ----------
    n : int
        The number of points in each sample.
    content : float
        The length c, strictly between 0 and 1.
    samples : int
        How many samples to draw.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    ndarray of int
        The scan statistic of each sample.

    Examples
    --------
    The fullest window of length 0.9 holds, on average, well over 90 of 100 points.

    >>> bool(simulate_scan(100, 0.9, 1000, rng=1).mean() > 93)
    True
    """
    from mtilib.tolerance.calibration._scan_kernel import fill_scan_statistics

    n = check.whole("n", n, most=check.MOST_HELD)
    content = check.probability("content", content)
    draws = np.empty(check.whole("samples", samples), dtype=np.intp)
    generator = check.generator(rng)
    rows = max(1, _POINTS_PER_BATCH // n)
    for start in range(0, draws.size, rows):
        out = draws[start : start + rows]
        fill_scan_statistics(generator.standard_exponential((out.size, n + 1)), content, out)
    return draws


def clopper_pearson(successes: ArrayLike, trials: int, error: float) -> Floats:
    """One-sided lower bounds on binomial probabilities, each wrong with chance at most ``error``.

    After s successes the bound is the ``error`` quantile of Beta(s, trials - s + 1), or 0 if s = 0
    (Clopper and Pearson 1934).
    """
    hits = np.asarray(successes)
    return np.where(hits > 0, betaincinv(np.maximum(hits, 1), trials - hits + 1, error), 0.0)


def _first_certified(bounds: Floats, content: float, confidence: float) -> tuple[int, float]:
    """The least count whose bound reaches the confidence, and that bound.

    The ``bounds`` are for k = 1, ..., n - 1. For k = n we use the exact confidence of the range,
    which the caller has found to be enough.
    """
    n = bounds.size + 1
    bounds = np.append(bounds, gap_confidence(n, 2, content))
    position = int(np.argmax(bounds >= confidence))
    return position + 1, float(bounds[position])


def _below_each_count(draws: Ints, n: int) -> Ints:
    """For k = 1, ..., n - 1, how many of the draws are less than k."""
    return np.cumsum(np.bincount(draws, minlength=n + 1))[: n - 1]


def calibrate(
    n: int,
    content: float,
    confidence: float,
    rng: Seed,
    numerical_confidence: float = 0.999,
    look: int = 10_000,
    max_looks: int = 20,
    stop: str = "stable",
) -> SimulatedCount:
    """``monte_carlo_count``, for arguments that are already checked."""
    require_size(n, content, confidence)
    generator = check.generator(rng)
    # Bonferroni's inequality: the error is shared among all the bounds that we might look at.
    error = (1 - numerical_confidence) / (n * max_looks)
    successes, previous_k = np.zeros(n - 1, dtype=np.intp), 0
    for samples in range(look, look * max_looks + 1, look):
        successes += _below_each_count(simulate_scan(n, content, look, rng=generator), n)
        k, bound = _first_certified(clopper_pearson(successes, samples, error), content, confidence)
        estimated_k, _ = _first_certified(successes / samples, content, confidence)
        hopes_for_less = stop == "authors" and estimated_k != k
        if k == previous_k and not hopes_for_less:
            break
        previous_k = k
    return SimulatedCount(k, bound, numerical_confidence, samples)


def monte_carlo_count(
    n: int,
    content: float,
    confidence: float,
    *,
    numerical_confidence: float = 0.999,
    look: int = 10_000,
    max_looks: int = 20,
    stop: str = "stable",
    rng: Seed = None,
) -> SimulatedCount:
    """The paper's adaptive Monte Carlo calibration of the retained count.

    Uniform samples are drawn in batches. After each batch we look for the first count whose
    Clopper-Pearson lower bound reaches ``confidence``, with a Bonferroni adjustment over the n
    counts and the ``max_looks`` looks.

    Parameters
    ----------
    n : int
        The sample size.
    content, confidence : float
        The share of the population that the interval must hold, and the share of samples in which
        it must do so. Each is strictly between 0 and 1.
    numerical_confidence : float
        The least probability, over the simulation, that the count is large enough.
    look : int
        How many samples are drawn before each look.
    max_looks : int
        The most looks that are taken.
    stop : {"stable", "authors"}
        With ``"stable"`` it stops when two looks running agree. With ``"authors"``, as in their
        code, it also goes on while the plain estimates favour a smaller count. That takes longer,
        and more often ends at the exact count.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    SimulatedCount
        The count, which may be higher than the exact one of :func:`~mtilib.retained_count`.

    Raises
    ------
    InfeasibleError
        If even the whole sample is not enough.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Examples
    --------
    Where the exact probability is well clear of 0.95, simulation finds the exact count.

    >>> monte_carlo_count(100, 0.90, 0.95, rng=1).retained
    98
    """
    return calibrate(
        *check.cell(n, content, confidence, most=check.MOST_HELD),
        rng,
        check.probability("numerical_confidence", numerical_confidence),
        check.whole("look", look),
        check.whole("max_looks", max_looks),
        check.choice("stop", stop, ("stable", "authors")),
    )


def dkw_band_count(
    n: int,
    content: float,
    confidence: float,
    *,
    numerical_confidence: float = 0.999,
    samples: int = 200_000,
    rng: Seed = None,
) -> SimulatedCount:
    """The paper's alternative: lower the simulated law of M_n(c) by one Massart-DKW band.

    The Dvoretzky-Kiefer-Wolfowitz (DKW) inequality bounds the error of the whole simulated
    distribution function at once. We subtract that bound, and take the first count that still
    reaches ``confidence``.

    Parameters
    ----------
    n : int
        The sample size.
    content, confidence : float
        The share of the population that the interval must hold, and the share of samples in which
        it must do so. Each is strictly between 0 and 1.
    numerical_confidence : float
        The least probability, over the simulation, that the count is large enough.
    samples : int
        How many uniform samples to draw.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    SimulatedCount
        The count, which may be higher than the exact one of :func:`~mtilib.retained_count`.

    Raises
    ------
    InfeasibleError
        If even the whole sample is not enough.

    References
    ----------
    Massart, P. (1990). The tight constant in the Dvoretzky-Kiefer-Wolfowitz inequality. Annals of
    Probability 18, 1269-1283.

    Examples
    --------
    >>> dkw_band_count(100, 0.90, 0.95, samples=20_000, rng=1).retained
    98
    """
    n, content, confidence = check.cell(n, content, confidence, most=check.MOST_HELD)
    level = check.probability("numerical_confidence", numerical_confidence)
    require_size(n, content, confidence)
    draws = simulate_scan(n, content, samples, rng=rng)
    # Massart: B draws err by more than t with probability at most 2 exp(-2 B t^2).
    band = math.sqrt(math.log(2 / (1 - level)) / (2 * draws.size))
    bounds = _below_each_count(draws, n) / draws.size - band
    return SimulatedCount(*_first_certified(bounds, content, confidence), level, draws.size)
