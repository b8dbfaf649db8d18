"""The laws of the paper's study and figures."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from mtilib import _validation as check


def _standardised(family: Any, *shapes: float) -> Any:
    mean, sd = family.mean(*shapes), family.std(*shapes)
    return family(*shapes, loc=-mean / sd, scale=1 / sd)


def _asymmetric_laplace(tau: float) -> Any:
    from scipy import stats

    return _standardised(stats.laplace_asymmetric, math.sqrt(tau / (1 - tau)))


@cache
def _study_laws() -> dict[str, Any]:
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

    Examples
    --------
    >>> round(float(study_laws()["gamma"].var()), 6)
    1.0
    """
    return dict(_study_laws())


def illustration_law() -> Any:
    """The left-skewed law of the paper's Figures 1 and 3: standardised asymmetric Laplace(0.65).

    Examples
    --------
    >>> round(float(illustration_law().stats("s")), 3)
    -1.152
    """
    return _asymmetric_laplace(0.65)


def normal_mixture(weights: Sequence[float], means: Sequence[float], sds: Sequence[float]) -> Any:
    """A frozen mixture of Normal laws, for examples with more than one mode.

    Examples
    --------
    >>> float(normal_mixture([0.5, 0.5], [-2, 2], [1, 1]).cdf(0))
    0.5
    """
    from mtilib.population._families import NormalMixture

    w, m, s = (check.finite_array("weights, means and sds", x) for x in (weights, means, sds))
    if not (w.ndim == 1 and w.size and w.shape == m.shape == s.shape and np.all((w > 0) & (s > 0))):
        raise ValueError("Give one positive weight, one mean and one positive sd per component.")
    return NormalMixture(w / w.sum(), m, s, name="normal_mixture")()
