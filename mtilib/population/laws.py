"""The laws of the paper's study and figures, and a mixture for examples with several modes.

The chapter "The validation study" describes the first, under "Eight laws and nine cells". A stored
study depends on the values that these laws draw from a seed, so none may be replaced by another
form of the same distribution. ``scipy.stats`` is slow to import, and is imported only when needed.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from mtilib import _validation as check


def _standardised(family: Any, *shapes: float) -> Any:
    """The family's law with these shapes, moved and scaled to mean 0 and variance 1."""
    mean, sd = family.mean(*shapes), family.std(*shapes)
    return family(*shapes, loc=-mean / sd, scale=1 / sd)


def _asymmetric_laplace(tau: float) -> Any:
    """The law with probability tau below its mode. SciPy's shape is the root of those odds."""
    from scipy import stats

    return _standardised(stats.laplace_asymmetric, math.sqrt(tau / (1 - tau)))


@cache
def _study_laws() -> dict[str, Any]:
    """Made once, so that every caller shares the same laws, and so their tables of moments."""
    from scipy import stats

    from mtilib.population._families import two_piece_normal

    return {
        "normal": stats.norm(),
        "t3": _standardised(stats.t, 3),
        "exponential": _standardised(stats.expon),
        "asymmetric-laplace": _asymmetric_laplace(0.10),
        "two-piece-normal": _standardised(two_piece_normal, 12),
        "beta": _standardised(stats.beta, 1, 8),
        "gamma": _standardised(stats.gamma, 0.5),
        "lognormal": _standardised(stats.lognorm, 1.25),
    }


def study_laws() -> dict[str, Any]:
    """The eight laws of the validation study, by name, each with mean 0 and variance 1.

    They are Normal, Student's t with 3 degrees of freedom, exponential, asymmetric Laplace with
    tau = 0.10, two-piece Normal with scales 1:12, Beta(1, 8), Gamma(0.5) and Lognormal(0, 1.25).

    Returns
    -------
    dict
        Frozen ``scipy.stats`` laws, named ``"normal"``, ``"t3"``, ``"exponential"``,
        ``"asymmetric-laplace"``, ``"two-piece-normal"``, ``"beta"``, ``"gamma"`` and
        ``"lognormal"``. The dict is the caller's own to change.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 7.

    Examples
    --------
    >>> round(float(study_laws()["gamma"].var()), 6)
    1.0
    """
    return dict(_study_laws())


def illustration_law() -> Any:
    """The left-skewed law of the paper's Figures 1 and 3.

    Returns
    -------
    frozen scipy.stats distribution
        The asymmetric Laplace law with probability 0.65 below its mode, mean 0 and variance 1.

    Examples
    --------
    >>> round(float(illustration_law().stats("s")), 3)
    -1.152
    """
    return _asymmetric_laplace(0.65)


def normal_mixture(weights: Sequence[float], means: Sequence[float], sds: Sequence[float]) -> Any:
    """A frozen mixture of Normal laws, for examples with more than one mode.

    Parameters
    ----------
    weights : sequence of float
        A positive weight for each component. They are scaled to add up to 1.
    means, sds : sequence of float
        Each component's mean, and its positive standard deviation.

    Returns
    -------
    frozen scipy.stats distribution
        The mixture, with the usual methods such as ``pdf``, ``ppf`` and ``rvs``.

    Examples
    --------
    >>> float(normal_mixture([0.5, 0.5], [-2, 2], [1, 1]).cdf(0))
    0.5
    """
    from mtilib.population._families import NormalMixture

    w, m, s = (check.finite_array("weights, means and sds", x) for x in (weights, means, sds))
    one_of_each = w.ndim == 1 and w.size > 0 and w.shape == m.shape == s.shape
    if not one_of_each or (w <= 0).any() or (s <= 0).any():
        raise ValueError("Give one positive weight, one mean and one positive sd per component.")
    return NormalMixture(w / w.sum(), m, s, name="normal_mixture")()
