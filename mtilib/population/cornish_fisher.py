"""First-order approximations to the recovery tilts, from skewness alone."""

import math

from scipy.special import ndtri

from mtilib import _validation as check


def cornish_fisher_tilt(
    skewness: float, *, content: float = 0.8, target: str = "shortest"
) -> float:
    """The approximate tilt of ``"shortest"`` or ``"equal-tailed"``, in standard deviations.

    Examples
    --------
    For skewness 1 it is near the exact -0.273 of the Gamma law with shape 4.

    >>> round(cornish_fisher_tilt(1.0), 3)
    -0.281
    """
    c = check.probability("content", content)
    share = (
        1 if check.choice("target", target, ("shortest", "equal-tailed")) == "shortest" else 1 / 3
    )
    q = float(ndtri((1 + c) / 2))
    return (
        -share
        * check.finite("skewness", skewness)
        * q
        * math.exp(-q * q / 2)
        / (c * math.sqrt(2 * math.pi))
    )
