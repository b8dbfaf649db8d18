"""Second roads to a population result: general-purpose tools that know nothing of windows."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import integrate, optimize

from mtilib._validation import Floats
from mtilib.population import expected_loss


def integral(law: Any, g: Callable[[float], float], *cuts: float) -> float:
    """The integral of g dF from the first cut to the last, in pieces between the cuts."""
    with np.errstate(over="ignore"):
        pieces = [
            integrate.quad(
                lambda y: g(y) * law.pdf(y),
                a,
                b,
                epsabs=1e-11,
                epsrel=1e-11,
                limit=200,
                full_output=True,
            )[0]
            for a, b in pairwise(np.clip(cuts, *law.support()))
            if a < b
        ]
    return float(sum(pieces))


def minimise_risk(law: Any, content: float, tilt: float = 0.0) -> Floats:
    """The ordered roots that Nelder-Mead reaches from each of three starts."""
    ends = [
        optimize.minimize(
            lambda roots: expected_loss(law, *roots, content=content, tilt=tilt),
            law.ppf(levels),
            method="Nelder-Mead",
            options={"xatol": 1e-7, "fatol": 1e-13, "maxfev": 2000},
        ).x
        for levels in ((0.3, 0.7), (0.05, 0.6), (0.45, 0.99))
    ]
    return np.sort(ends, axis=1)
