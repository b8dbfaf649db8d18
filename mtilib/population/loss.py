"""The MTI loss of one observation, and its expectation under a law."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.population._law import Law, as_law


def pointwise_loss(
    y: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> Floats:
    """The check loss of (y - a)(y - b), less c tilt (a + b - 2y). The arguments broadcast.

    Examples
    --------
    At content 0.8 a miss costs four times as much as a hit with the same product.

    >>> pointwise_loss([0.0, 2**0.5], -1, 1).round(6).tolist()
    [0.2, 0.8]
    """
    c, tilt = check.probability("content", content), check.finite("tilt", tilt)
    y, a, b = (check.finite_array("y and the roots", x) for x in (y, lower, upper))
    e = (y - a) * (y - b)
    return e * (c - (e < 0)) - c * tilt * (a + b - 2 * y)


def _inside(law: Law, lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The roots about the median; and between them the probability and two partial moments."""
    roots = np.broadcast_arrays(*(check.finite_array("The roots", x) for x in (lower, upper)))
    x = law.to_x(np.array(roots))
    cdf = law.cdf(x)
    partial = np.concatenate((cdf[None], law.moments.at(x, cdf)))
    a, b = x - law.moments.median
    return a, b, np.sign(b - a) * (partial[:, 1] - partial[:, 0])


def expected_loss(
    law: Any, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> Floats:
    """The risk: the mean of :func:`pointwise_loss` under ``law``, which needs a finite variance.

    Examples
    --------
    Coincident roots at the mean cost the content times the variance.

    >>> from scipy import stats
    >>> round(float(expected_loss(stats.norm(0, 2), 0, 0)), 6)
    3.2
    """
    c, standard = check.probability("content", content), as_law(law)
    standard.require_variance()
    a, b, (mass, first, second) = _inside(standard, lower, upper)
    mean, square = standard.moments.total
    risk = c * (square - (a + b) * mean + a * b) - (second - (a + b) * first + a * b * mass)
    reward = c * check.finite("tilt", tilt) * (a + b - 2 * mean)
    return standard.scale * (standard.scale * risk - reward)


def expected_scores(
    law: Any, lower: ArrayLike, upper: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> tuple[Floats, Floats]:
    """The derivatives of the risk in ``lower`` and in ``upper``. They need only a finite mean.

    Examples
    --------
    Both vanish at the central half of a uniform law.

    >>> from scipy import stats
    >>> bool(np.allclose(expected_scores(stats.uniform(), 0.25, 0.75, content=0.5), 0))
    True
    """
    c, standard = check.probability("content", content), as_law(law)
    standard.require_mean()
    a, b, (mass, first, _) = _inside(standard, lower, upper)
    balance, pull = first - c * standard.moments.total[0], c * check.finite("tilt", tilt)
    return (
        standard.scale * (balance + b * (c - mass)) - pull,
        standard.scale * (balance + a * (c - mass)) - pull,
    )


def profiled_loss(
    law: Any, midpoint: ArrayLike, *, content: float = 0.8, tilt: float = 0.0
) -> tuple[Floats, Floats]:
    """The least risk at each ``midpoint``, and the half-width that gives it.

    Examples
    --------
    The best half-width is the one that holds the content.

    >>> from scipy import stats
    >>> risk, half_width = profiled_loss(stats.norm(), 0.0, content=0.95)
    >>> round(float(half_width), 2)
    1.96
    """
    from scipy.optimize.elementwise import find_root

    c, standard = check.probability("content", content), as_law(law)
    middle = check.finite_array("midpoint", midpoint)
    m = standard.to_x(middle)
    low, high = standard.ends(np.array((1 - c) / 2), c)
    half_width = standard.scale * (
        find_root(
            lambda h, m: standard.cdf(m + h) - standard.cdf(m - h) - c,
            (np.zeros_like(m), 2 * np.maximum(m - low, high - m)),
            args=(m,),
        ).x
    )
    risk = expected_loss(law, middle - half_width, middle + half_width, content=c, tilt=tilt)
    return risk, half_width
