"""Gaffke's test for a bounded mean, and the upper tolerance bound that it gives for batches.

The chapter "Batches and series" derives both. Here ``batch`` numbers each value's batch from 0.
"""

import math
from bisect import bisect_left
from itertools import count

import numpy as np

from mtilib._validation import Floats, Ints

_STEP = 0.2  # of the trapezoid rule, whose error is then about exp(-2 pi / _STEP), or 2e-14
_NODES = 64  # taken at a time, until the integrand has died away
_ROUNDING = 1e-10  # a p-value that equals alpha may be computed as a little more


def _saddlepoint(coefficients: Floats, repeats: Ints) -> float:
    """Roughly the s > 0 at which M(s) / s is least. Any s below the first pole of M would do."""
    low, high = 0.0, 1 / coefficients.max()
    for _ in range(20):
        s = (low + high) / 2
        is_rising = repeats @ (coefficients / (1 - s * coefficients)) > 1 / s
        low, high = (low, s) if is_rising else (s, high)
    return s


def p_value(shares: Floats, allowed: float) -> float:
    """Gaffke's (2005) p-value for "the mean share is at least ``allowed``".

    It is P(S >= 0), where S is the sum of E (x - allowed) over the shares x and one imagined share
    of 1, and the E are independent standard exponentials. With the coefficients l = x - allowed,
    S has the moment generating function M(z) = prod 1 / (1 - l z). The inversion formula gives

        P(S >= 0) = (1 / pi) integral over t > 0 of Re[M(s + it) / (s + it)] dt

    for any small s > 0. At the saddlepoint the integrand hardly oscillates, so that even a tiny
    p-value keeps its digits.

    >>> round(1 / p_value(np.array([0, 0, 0, 0.25, 0.5]), 0.5), 9)
    12.0
    """
    distinct, repeats = np.unique(np.append(shares, 1), return_counts=True)
    coefficients = distinct - allowed
    s = _saddlepoint(coefficients, repeats)
    tilted = coefficients / (1 - s * coefficients)  # M(s + it) = M(s) prod 1 / (1 - it tilted)
    # The integrand is a bell of this width, with tails that fall like a power of t. So we space
    # the nodes evenly across the bell and geometrically beyond, by putting t = reach sinh(u).
    width = 1 / math.sqrt(repeats @ tilted**2 + 1 / s**2)
    reach, step = width * math.sqrt(repeats.sum()), _STEP / math.sqrt(repeats.sum())
    integral = 0.0
    for start in count(0, _NODES):
        u = step * (np.arange(start, start + _NODES) + 0.5)
        t = reach * np.sinh(u)
        slopes = np.outer(t, tilted)  # in polar form, which is several times quicker
        log_modulus, angle = -np.log1p(slopes**2) @ repeats / 2, np.arctan(slopes) @ repeats
        ratio = np.exp(log_modulus + 1j * angle)
        terms = ratio / (s + 1j * t) * (reach * np.cosh(u) * step)
        integral += terms.real.sum()
        if abs(terms[-1]) < 1e-17:
            break
    at_saddlepoint = math.exp(-repeats @ np.log1p(-s * coefficients))
    return min(float(at_saddlepoint * integral / math.pi), 1.0)


def upper_bound(values: Floats, batch: Ints, content: float, confidence: float) -> float:
    """The least value that the test accepts as an upper bound. There must be enough batches."""
    sizes, allowed = np.bincount(batch), min(1 - content, 1 - 1e-9)  # 1 would leave no test
    falling = np.argsort(values)[::-1]
    owners = batch[falling]

    def is_too_many(dropped: int) -> bool:
        shares = np.bincount(owners[:dropped], minlength=sizes.size) / sizes
        return p_value(shares, allowed) > (1 - confidence) * (1 + _ROUNDING)

    # Dropping one more value can only raise the p-value, so we may bisect. If the last that we
    # drop is tied with the bound, it is not really above it, which only lowers the p-value.
    first_too_many = bisect_left(range(values.size), True, lo=1, key=is_too_many)
    return float(values[falling[first_too_many - 1]])
