"""Binomial probabilities without ``scipy.stats``, which is slow to import."""

import math

import numpy as np
from scipy.special import betainc

from mtilib._validation import Floats, Ints


def above(k: int, n: int, p: float) -> float:
    """P(Binomial(n, p) > k), which is the chance that the (k + 1)-th of n uniforms is below p."""
    if k < 0 or k >= n:
        return float(k < 0)
    return float(betainc(k + 1, n - k, p))


def bulk_range(n: int, p: float) -> tuple[int, int]:
    """The first and the last outcome that matter: on each side, less than 1e-17 lies beyond."""
    # By Bernstein's inequality, a tail beyond this margin has a probability below exp(-9^2 / 2).
    margin = 9 * math.sqrt(n * p * (1 - p)) + 30
    return max(0, math.floor(n * p - margin)), min(n, math.ceil(n * p + margin))


def bulk(n: int, p: float) -> tuple[Ints, Floats]:
    """The outcomes of Binomial(n, p) that matter, and their probabilities.

    These come from the ratio of each to the one before. That stays precise at n = 1e9, where the
    usual differences of log-gammas lose most of their digits.
    """
    if p == 1:
        return np.array([n]), np.array([1.0])
    first, last = bulk_range(n, p)
    outcomes = np.arange(first, last + 1)
    ratios = (n - outcomes[:-1]) / outcomes[1:] * (p / (1 - p))
    logs = np.concatenate(([0.0], np.cumsum(np.log(ratios))))  # a plain product could overflow
    masses = np.exp(logs - logs.max(), out=logs)  # in place, which saves 2 MB at n = 1e9
    return outcomes, masses / masses.sum()
