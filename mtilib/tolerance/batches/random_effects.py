"""Limits for a few batches, if each value is a Normal batch effect plus a Normal error.

Both formulas are approximations. The letters are those of the chapter "Batches and series".
"""

import math

import numpy as np
from scipy.special import chdtri, ndtri

from mtilib._anova import group_means
from mtilib._validation import Floats, Ints
from mtilib.tolerance.methods.normal import NO_SPREAD, factor


def _means_and_mse(values: Floats, batch: Ints) -> tuple[Floats, float]:
    """Each batch's mean, and the mean square within batches, which is 0 if each has one value."""
    means = group_means(values, batch)
    return means, float(np.sum((values - means[batch]) ** 2) / max(values.size - means.size, 1))


def vangel(values: Floats, batch: Ints, content: float, confidence: float) -> tuple[float, float]:
    """The centre and the margin of a one-sided bound: Vangel (1992), CMH-17's ANOVA method."""
    sizes, (means, mse) = np.bincount(batch), _means_and_mse(values, batch)
    n, k, centre = values.size, sizes.size, float(values.mean())
    msb = sizes @ (means - centre) ** 2 / (k - 1)
    m = (n - sizes @ sizes / n) / (k - 1)  # the size of a batch, if all have the same
    s = math.sqrt(msb / m + (1 - 1 / m) * mse)
    # The factor lies between that for n independent values and that for k.
    k_n, k_k = (factor(size, content, confidence, two_sided=False) for size in (n, k))
    if msb <= mse or n == k:
        return centre, k_n * s
    w = math.sqrt(msb / (msb + (m - 1) * mse))
    return centre, s * (k_n - k_k / math.sqrt(m) + (k_k - k_n) * w) / (1 - 1 / math.sqrt(m))


def hoffman_kringle(
    values: Floats, batch: Ints, content: float, confidence: float
) -> tuple[float, float]:
    """The centre and the margin of a two-sided interval: Hoffman and Kringle (2005)."""
    sizes, (means, mse) = np.bincount(batch), _means_and_mse(values, batch)
    n, k = values.size, sizes.size
    harmonic_size = k / np.sum(1 / sizes)
    a, b = means.var(ddof=1), (1 - 1 / harmonic_size) * mse  # they add up to one value's variance

    def allowance(freedom: int) -> float:
        """How far a variance's upper confidence limit exceeds its estimate, as a share of it."""
        return freedom / chdtri(freedom, confidence) - 1 if freedom else 0

    variance = a + b + math.hypot(allowance(k - 1) * a, allowance(n - k) * b)
    error_of_centre = a / (k * (a + b))  # one over the effective sample size
    margin = -ndtri((1 - content) / 2) * math.sqrt((1 + error_of_centre) * variance)
    return float(means.mean()), margin


def limits(
    values: Floats, batch: Ints, content: float, confidence: float, two_sided: bool
) -> tuple[float, float]:
    """Both limits. Unless ``two_sided``, each is a bound by itself."""
    origin, span = values.min(), np.ptp(values)
    if span == 0:
        raise ValueError(NO_SPREAD)
    formula = hoffman_kringle if two_sided else vangel
    # On the unit interval, no square overflows or underflows.
    centre, margin = formula((values - origin) / span, batch, content, confidence)
    return origin + span * (centre - margin), origin + span * (centre + margin)
