"""The default band's centre m(x) and scale s(x) > 0, from the fitting part alone.

This is the algorithm "The default curves" of the chapter "Tolerance bands", whose closing notes say
how its constants were chosen. They affect width and evenness, and never the guarantee.
"""

from collections.abc import Callable

import numpy as np

from mtilib._validation import Floats
from mtilib.bands.basis import least_squares
from mtilib.bands.smoothing import Ridge, Terms

# From new x to two rows: the centres, and the scales. This is all that a band asks of a fit.
Curves = Callable[[Floats], Floats]

_ROUNDS = 10
_HUBER = 2  # for the centre, a residual beyond this many scales counts by size, not by its square
_CAP = 5  # for the scale, a residual counts as no more than this many scales
_CUSHION = 0.3  # this share of the median size is added to each, so that the band never pinches
_MOST_LEVERAGE = 0.8  # so a residual is enlarged at most fivefold
_SIZE_WEIGHT = 2  # a size divided by its mean has a variance of roughly a half
_LEAST_SIZE = 1e-9  # for data without noise
_CHUNK = 2**14  # points at a time, so that the design matrix of a million is never held


def typical_size(residuals: Floats) -> float:
    """Robust, and positive even where most residuals are zero."""
    sizes = np.abs(residuals)
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0


def _is_one_value_throughout(x: Floats, y: Floats) -> bool:
    """Whether over half of y equals its median, 0, and a quarter does in each tenth of each x."""
    tenths = (part for column in x.T for part in np.array_split(y[column.argsort()], 10))
    return bool(np.mean(y == 0) > 0.5) and all(np.mean(part == 0) >= 0.25 for part in tenths)


def _fit_in_turn(centre: Ridge, log_scale: Ridge, x: Floats, y: Floats) -> Floats:
    """Fit each curve in the light of the other, to a y of typical size 1. Return the scales."""
    # A flat centre gives all the pairs with the usual value one score, and so keeps them in.
    target = np.zeros(y.size) if _is_one_value_throughout(x, y) else y
    sets_cushion = (y != 0) | (np.mean(y == 0) <= 0.5)  # a tied majority would leave no cushion
    errors, scales = np.abs(y), np.ones(y.size)
    for _ in range(_ROUNDS):
        weights = 1 / (scales**2 * np.maximum(1, errors / (_HUBER * scales)))
        errors = np.abs(y - centre.fit(target, weights))
        # Each pair pulls the curve towards itself. This is its error from a fit without it.
        sizes = errors / (1 - np.minimum(centre.leverages, _MOST_LEVERAGE))
        sizes += _CUSHION * typical_size(sizes[sets_cushion]) + _LEAST_SIZE
        # The working response of a generalized linear model with a log link, capped.
        log_sizes = np.log(scales) + np.minimum(sizes / scales, _CAP) - 1
        scales = np.exp(log_scale.fit(log_sizes, np.full(y.size, _SIZE_WEIGHT)))
    return scales


class SplineCurves:
    """Fits the two curves. ``categories`` lists the columns of x whose numbers stand for labels."""

    def __init__(self, x: Floats, y: Floats, categories: list[int], df: int | None) -> None:
        self.median = float(np.median(y))
        self.unit = typical_size(y - self.median)
        self.terms = Terms(x, categories, df)
        numbers = x[:, self.terms.numeric]
        self.low, self.high = numbers.min(axis=0), numbers.max(axis=0)

        centre, log_scale = Ridge(self.terms.centre(x)), Ridge(self.terms.log_scale(x))
        scales = _fit_in_turn(centre, log_scale, x, (y - self.median) / self.unit)
        self.centre_coefs, self.scale_coefs = centre.coefficients, log_scale.coefficients
        self.df = (df or round(centre.df)) if self.centre_coefs.any() else 1
        # df=1 and df=2 promise level and straight limits, so the scale takes the centre's form.
        self.is_straight, self.floor = df in (1, 2), scales.min() / 2
        if self.is_straight:
            self.scale_coefs = least_squares(centre.design, scales**-2, scales)

    def __call__(self, x: Floats) -> Floats:
        return np.hstack([self._at(part) for part in np.array_split(x, len(x) // _CHUNK + 1)])

    def _at(self, x: Floats) -> Floats:
        design = np.hstack(self.terms.centre(x))
        if self.is_straight:
            scale = np.maximum(design @ self.scale_coefs, self.floor)
        else:
            # Beyond the data the ramps are flat, so we let the scale grow with the distance.
            numbers, span = x[:, self.terms.numeric], self.high - self.low
            beyond = np.abs(numbers - numbers.clip(self.low, self.high))
            growth = 1 + np.sum(beyond / np.where(span > 0, span, np.inf), axis=1)
            scale = growth * np.exp(np.hstack(self.terms.log_scale(x)) @ self.scale_coefs)
        return np.array([self.median + self.unit * (design @ self.centre_coefs), self.unit * scale])
