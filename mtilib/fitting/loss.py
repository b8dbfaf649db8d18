"""The sample MTI loss, and the tilts at which it has a minimum.

With roots a and b, a value y has the product e = (y - a)(y - b), which is negative just when y is
inside. At content c it costs c e if it is outside, and (c - 1) e if it is inside. The tilt takes
c tilt (a + b - 2y) off that. The chapter "Mean-tilted intervals" explains why this loss has the
interval as its minimiser, and "Empirical balance and ECM" applies it to a sample.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats


def sorted_sample(y: ArrayLike) -> Floats:
    """The checked values in order, for a function that has no ``nan_policy`` to recommend."""
    values = check.view(y, nan_policy="omit")
    if missing := np.ma.count(y) - values.size:  # masked entries are in neither count
        raise ValueError(f"y holds {missing} missing value(s) (NaN). Remove them first.")
    return np.sort(values)


def sorted_loss(z: Floats, a: Floats, b: Floats, c: float, tilt: float) -> Floats:
    """The loss at many pairs of roots, from running sums of sorted values ``z`` centred near 0."""
    a, b = np.minimum(a, b), np.maximum(a, b)
    sums = np.concatenate(([0.0], np.cumsum(z)))
    squares = np.concatenate(([0.0], np.cumsum(z**2)))
    i, j, n = np.searchsorted(z, a), np.searchsorted(z, b), z.size
    # The sums of e = z^2 - (a + b) z + ab over all the values, and over z[i:j], which are inside.
    everywhere = squares[n] - (a + b) * sums[n] + n * a * b
    inside = squares[j] - squares[i] - (a + b) * (sums[j] - sums[i]) + (j - i) * a * b
    return c * everywhere - inside - c * tilt * (n * (a + b) - 2 * sums[n])


def sample_loss(
    y: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, content: float, tilt: float = 0.0
) -> Floats:
    """The MTI loss summed over ``y``.

    Parameters
    ----------
    y : array_like
        The sample.
    lower, upper : array_like
        The roots. They broadcast against each other, and their order does not matter.
    content : float
        The share that the target interval holds, strictly between 0 and 1.
    tilt : float
        The target's retained mean less the overall mean, in the units of ``y``.

    Returns
    -------
    float or ndarray
        The loss at each pair of roots, in the squared units of ``y``.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Sections 4 and 5.

    Examples
    --------
    The value 1 lies inside [0, 3] and costs 0.2 * 1 * 2; the value 4 misses and costs 0.8 * 4 * 1.

    >>> round(float(sample_loss([1, 4], 0, 3, content=0.8)), 6)
    3.6
    """
    values = sorted_sample(y)
    centre = values.mean()  # a shift does not change the loss, and this one saves digits
    a, b = (check.finite_array("The roots", root) - centre for root in (lower, upper))
    content, tilt = check.probability("content", content), check.finite("tilt", tilt)
    return sorted_loss(values - centre, a, b, content, tilt)


def area(z: Floats, start: float, stop: float) -> float:
    """The sum of ``z[start:stop]``, where a fractional end takes that fraction of its value.

    It is the area from ``start`` to ``stop`` under bars of width 1 whose heights are ``z``.
    """
    i, j = (min(math.floor(t), z.size - 1) for t in (start, stop))
    return float(z[i:j].sum() - (start - i) * z[i] + (stop - j) * z[j])


def extreme_means(z: Floats, c: float) -> tuple[float, float]:
    """The means of the lowest and of the highest share c of the sorted values ``z``."""
    n, size = z.size, z.size * c
    return area(z, 0, size) / size, area(z, n - size, n) / size


def sample_tilt_range(y: ArrayLike, *, content: float) -> tuple[float, float]:
    """The lowest and highest tilt at which the sample loss is bounded below.

    Parameters
    ----------
    y : array_like
        The sample.
    content : float
        The share that the interval holds, strictly between 0 and 1.

    Returns
    -------
    tuple of float
        The means of the lowest and of the highest such share of the values, each less the mean of
        them all.

    Examples
    --------
    The lower half of these values has mean 1.5, one less than the mean of all.

    >>> sample_tilt_range([1, 2, 3, 4], content=0.5)
    (-1.0, 1.0)
    """
    values = sorted_sample(y)
    return extreme_means(values - values.mean(), check.probability("content", content))
