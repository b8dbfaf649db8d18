"""The MTI loss of one observation, and its mean under a law, which is called the risk.

With the roots a and b, the content c and J = 1 for a y between the roots and 0 otherwise, it is

    (y - a)(y - b)(c - J) - c tilt (a + b - 2y).

This is a quadratic in y on each side of a root, so its mean needs only the law's first two moments,
over the whole line and between the roots. The chapters "The mean-preserving interval" and
"Mean-tilted intervals" derive the loss, and show that the risk is least at the window of that tilt.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.population._law import StandardLaw, standard_law


def pointwise_loss(
    y: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> Floats:
    """The MTI loss of each observation.

    It is the check loss of the product (y - a)(y - b), less c tilt (a + b - 2y), where c is the
    content. The check loss multiplies a positive product by c, and a negative one by c - 1.

    Parameters
    ----------
    y : array_like
        The observations.
    lower, upper : array_like
        The roots a and b, in either order. They broadcast with ``y``.
    content : float
        The probability that the loss aims to hold, strictly between 0 and 1.
    tilt : float
        The retained mean that it aims at, less the population's mean, in the units of the data.

    Returns
    -------
    ndarray
        The loss of each observation.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Sections 3 and 4.

    Examples
    --------
    At content 0.8 a miss costs four times as much as a hit with the same product.

    >>> pointwise_loss([0.0, 2**0.5], -1, 1).round(6).tolist()
    [0.2, 0.8]
    """
    c, tilt = check.probability("content", content), check.finite("tilt", tilt)
    y, a, b = (check.finite_array("y and the roots", x) for x in (y, lower, upper))
    product = (y - a) * (y - b)
    return product * np.where(product < 0, c - 1, c) - c * tilt * (a + b - 2 * y)


def _between_roots(
    law: StandardLaw, lower: ArrayLike, upper: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The roots a and b, and then the means of J, JX and JX^2 along a first axis.

    The roots and X are in the law's standard units, and are measured from its median.
    """
    roots = np.broadcast_arrays(*(check.finite_array("The roots", x) for x in (lower, upper)))
    x = law.to_x(np.array(roots))
    cdf = law.cdf(x)
    # The axes are the power of X (0, 1 or 2), the root (a or b), and then the roots' own shape.
    cumulative = np.array([cdf, *law.moments.at(x, cdf)])
    a, b = x - law.moments.median
    return a, b, np.sign(b - a) * (cumulative[:, 1] - cumulative[:, 0])  # b may be below a


def expected_loss(
    law: Any, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> Floats:
    """The risk: the mean of :func:`pointwise_loss` under a law.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite variance.
    lower, upper : array_like
        The roots a and b, in either order. They broadcast together.
    content : float
        The probability that the loss aims to hold, strictly between 0 and 1.
    tilt : float
        The retained mean that it aims at, less the population's mean, in the units of the data.

    Returns
    -------
    ndarray
        The risk of each pair of roots.

    Examples
    --------
    Coincident roots at the mean cost the content times the variance.

    >>> from scipy import stats
    >>> round(float(expected_loss(stats.norm(0, 2), 0, 0)), 6)
    3.2
    """
    c, standard = check.probability("content", content), standard_law(law)
    standard.require_variance()
    a, b, (mass, first, second) = _between_roots(standard, lower, upper)
    mean, mean_square = standard.moments.mean, standard.moments.mean_square
    # The means of (X - a)(X - b), and of J times it.
    product = mean_square - (a + b) * mean + a * b
    product_inside = second - (a + b) * first + a * b * mass
    tilt_term = c * check.finite("tilt", tilt) * (a + b - 2 * mean)
    # A product takes the scale twice. The tilt is in the user's units, so its term takes it once.
    return standard.scale * (standard.scale * (c * product - product_inside) - tilt_term)


def expected_scores(
    law: Any, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> tuple[Floats, Floats]:
    """The derivatives of the risk in ``lower`` and in ``upper``.

    Both are zero at the window that has this content and this tilt.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite mean.
    lower, upper : array_like
        The roots a and b, in either order. They broadcast together.
    content : float
        The probability that the loss aims to hold, strictly between 0 and 1.
    tilt : float
        The retained mean that it aims at, less the population's mean, in the units of the data.

    Returns
    -------
    d_lower : ndarray
        The derivative in ``lower``, at each pair of roots.
    d_upper : ndarray
        The derivative in ``upper``.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Propositions 1 and 2.

    Examples
    --------
    Both vanish at the central half of a uniform law.

    >>> import numpy as np
    >>> from scipy import stats
    >>> bool(np.allclose(expected_scores(stats.uniform(), 0.25, 0.75, content=0.5), 0))
    True
    """
    c, standard = check.probability("content", content), standard_law(law)
    standard.require_mean()
    a, b, (mass, first, _) = _between_roots(standard, lower, upper)
    # The derivative in a is the mean of (b - X)(c - J), less c tilt. That in b has a in place of b.
    imbalance = first - c * standard.moments.mean
    tilt_term = c * check.finite("tilt", tilt)
    d_lower = standard.scale * (imbalance + b * (c - mass)) - tilt_term
    d_upper = standard.scale * (imbalance + a * (c - mass)) - tilt_term
    return d_lower, d_upper


def profiled_loss(
    law: Any, midpoint: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> tuple[Floats, Floats]:
    """The least risk at each ``midpoint``, and the half-width that gives it.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite variance.
    midpoint : array_like
        The points halfway between the roots.
    content : float
        The probability that the loss aims to hold, strictly between 0 and 1.
    tilt : float
        The retained mean that it aims at, less the population's mean, in the units of the data.

    Returns
    -------
    risk : ndarray
        The least risk at each midpoint.
    half_width : ndarray
        The half-width at which the interval holds the content. It does not depend on the tilt.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Theorem 2.

    Examples
    --------
    The best half-width is the one that holds the content.

    >>> from scipy import stats
    >>> risk, half_width = profiled_loss(stats.norm(), 0.0, content=0.95)
    >>> round(float(half_width), 2)
    1.96
    """
    from scipy.optimize.elementwise import find_root

    c, standard = check.probability("content", content), standard_law(law)
    middle = check.finite_array("midpoint", midpoint)
    m = standard.to_x(middle)

    def excess_content(h: Floats, m: Floats) -> Floats:
        return standard.cdf(m + h) - standard.cdf(m - h) - c

    # An interval that covers the equal-tailed window holds at least c. We double it, to be safe.
    low, high = standard.ends(np.array((1 - c) / 2), c)
    reach = np.maximum(m - low, high - m)
    # A very skewed law's window may round to the single point m, but a bracket needs some length.
    bracket = np.zeros_like(m), 2 * np.maximum(reach, np.spacing(np.abs(m)))
    half_width = standard.scale * find_root(excess_content, bracket, args=(m,)).x
    risk = expected_loss(law, middle - half_width, middle + half_width, content=c, tilt=tilt)
    return risk, half_width
