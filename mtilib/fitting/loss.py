"""The sample MTI loss, and the tilts at which it has a minimum."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats


def sorted_loss(z: Floats, a: Floats, b: Floats, c: float, tilt: float) -> Floats:
    """The loss at many pairs of roots, from running sums of sorted values ``z`` centred near 0."""
    a, b = np.minimum(a, b), np.maximum(a, b)
    sums, squares = (np.concatenate(([0.0], np.cumsum(z**power))) for power in (1, 2))
    i, j, n = np.searchsorted(z, a), np.searchsorted(z, b), z.size
    everywhere = squares[n] - (a + b) * sums[n] + n * a * b
    inside = squares[j] - squares[i] - (a + b) * (sums[j] - sums[i]) + (j - i) * a * b
    return c * everywhere - inside - c * tilt * (n * (a + b) - 2 * sums[n])


def sample_loss(
    y: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, content: float, tilt: float = 0.0
) -> Floats:
    """The MTI loss summed over ``y``. The roots broadcast, and their order does not matter.

    Examples
    --------
    The value 1 lies inside [0, 3] and costs 0.2 * 1 * 2; the value 4 misses and costs 0.8 * 4 * 1.

    >>> round(float(sample_loss([1, 4], 0, 3, content=0.8)), 6)
    3.6
    """
    values = np.sort(check.sample(y))
    centre = values.mean()
    a, b = (check.finite_array("The roots", root) - centre for root in (lower, upper))
    content, tilt = check.probability("content", content), check.finite("tilt", tilt)
    return sorted_loss(values - centre, a, b, content, tilt)


def partial_sum(z: Floats, start: float, stop: float) -> float:
    """G(stop) - G(start), where G(t) is the sum of the t smallest values, interpolated."""
    i, j = (min(math.floor(t), z.size - 1) for t in (start, stop))
    return float(z[i:j].sum() - (start - i) * z[i] + (stop - j) * z[j])


def extreme_means(z: Floats, c: float) -> tuple[float, float]:
    """The retained means of the lowest and the highest window of sorted values."""
    n, size = z.size, z.size * c
    return partial_sum(z, 0, size) / size, partial_sum(z, n - size, n) / size


def sample_tilt_range(y: ArrayLike, *, content: float) -> tuple[float, float]:
    """The lowest and highest tilt at which the sample loss is bounded below.

    Examples
    --------
    The lower half of these values has mean 1.5, one less than the mean of all.

    >>> sample_tilt_range([1, 2, 3, 4], content=0.5)
    (-1.0, 1.0)
    """
    values = np.sort(check.sample(y))
    return extreme_means(values - values.mean(), check.probability("content", content))
