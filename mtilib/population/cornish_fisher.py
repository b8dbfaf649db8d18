"""First-order approximations to the recovery tilts, from the skewness alone.

A mildly skewed law in standard units is nearly Z + skewness (Z^2 - 1) / 6, for a standard Normal Z.
The chapter "Guessing the tilt from skewness" finds the tilts of that law, under "The two tilts".
"""

import math

from scipy.special import ndtri

from mtilib import _validation as check


def cornish_fisher_tilt(
    skewness: float, *, content: float = 0.8, target: str = "shortest"
) -> float:
    """The approximate tilt of the shortest or the equal-tailed window, from a law's skewness.

    Let [-z, z] hold the content c of the standard Normal law, whose density is phi. The shortest
    window's tilt is about -skewness z phi(z) / c, and the equal-tailed one's is a third of that.

    Parameters
    ----------
    skewness : float
        The law's third central moment, divided by the cube of its standard deviation.
    content : float
        The probability that the window holds, strictly between 0 and 1.
    target : {"shortest", "equal-tailed"}
        The window whose tilt is wanted.

    Returns
    -------
    float
        The tilt in standard deviations. With strong skew it may be outside :func:`tilt_range`.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 4.

    Cornish, E. A. and Fisher, R. A. (1937). Moments and cumulants in the specification of
    distributions. Revue de l'Institut International de Statistique 5, 307-320.

    Examples
    --------
    For skewness 1 it is near the exact -0.273 of the Gamma law with shape 4.

    >>> round(cornish_fisher_tilt(1.0), 3)
    -0.281
    """
    c = check.probability("content", content)
    check.choice("target", target, ("shortest", "equal-tailed"))
    z = float(ndtri((1 + c) / 2))
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    shortest = -check.finite("skewness", skewness) * z * density / c
    return shortest if target == "shortest" else shortest / 3
