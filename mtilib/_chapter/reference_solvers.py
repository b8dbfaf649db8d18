"""General-purpose quadrature and minimisation, against which a chapter checks a theorem.

They know nothing of quantile windows, so their agreement with the library's windows is evidence.
But ``minimise_risk`` gets the risk from the library, so it cannot vouch for the risk itself.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import integrate, optimize

from mtilib._validation import Floats
from mtilib.population import expected_loss


def integral(law: Any, g: Callable[[float], float], *cuts: float) -> float:
    """The integral of g dF from the first cut to the last. Cut wherever g is not smooth."""
    # With full_output, quad does not warn. The chapter's own check judges the accuracy.
    options = {"epsabs": 1e-11, "epsrel": 1e-11, "limit": 200, "full_output": True}
    total = 0.0
    with np.errstate(over="ignore"):
        for a, b in pairwise(np.clip(cuts, *law.support())):
            if a < b:
                total += integrate.quad(lambda y: g(y) * law.pdf(y), a, b, **options)[0]
    return float(total)


def minimise_risk(law: Any, content: float, tilt: float = 0.0) -> Floats:
    """The ordered roots that Nelder-Mead reaches from each of three starts, with a row for each."""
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
