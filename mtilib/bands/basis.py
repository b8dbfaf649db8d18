"""Curves in x, as weighted sums of known functions, and the least squares that fits them.

A *basis* takes x, with a row for each point and a column for each predictor. It returns the design
matrix, with a row for each point and a column for each of its functions.
"""

from collections.abc import Callable

import numpy as np

from mtilib._validation import Floats

Basis = Callable[[Floats], Floats]

_RIDGE = 1e-13  # as a share of the normal matrix's trace; a few hundred rounding errors


def constant_basis(x: Floats) -> Floats:
    return np.ones((len(x), 1))


class LinearBasis:
    """A constant, and each predictor, centred and divided by its range so that units drop out."""

    def __init__(self, x: Floats) -> None:
        span = np.ptp(x, axis=0)
        self.centre = x.mean(axis=0)
        self.span = np.where(span > 0, span, np.inf)  # a constant predictor becomes zeros

    def __call__(self, x: Floats) -> Floats:
        return np.column_stack([np.ones(len(x)), (x - self.centre) / self.span])


class NaturalSplineBasis:
    """Natural cubic splines in one predictor, with ``df`` knots at its quantiles.

    Function j is 1 at knot j and 0 at the others. Past the outer knots each runs straight.
    """

    def __init__(self, x: Floats, df: int) -> None:
        from scipy.interpolate import CubicSpline

        levels = np.linspace(0, 1, df)
        knots = np.quantile(x, levels, method="nearest")
        if np.unique(knots).size < df:  # ties made knots coincide, so count each value once
            knots = np.unique(np.quantile(np.unique(x), levels, method="nearest"))
        self.origin, self.span = knots[0], knots[-1] - knots[0]
        unit_knots = (knots - self.origin) / self.span
        self.spline = CubicSpline(unit_knots, np.eye(knots.size), bc_type="natural")
        self.low_slopes, self.high_slopes = self.spline([0, 1], nu=1)

    def __call__(self, x: Floats) -> Floats:
        # SciPy would continue the outer cubics, so we add the tangents at the two ends ourselves.
        t = (x - self.origin) / self.span
        within = self.spline(t[:, 0].clip(0, 1))
        return within + np.minimum(t, 0) * self.low_slopes + np.maximum(t - 1, 0) * self.high_slopes


def make_basis(x: Floats, df: int) -> Basis:
    """A constant for ``df`` 1, a line or plane for 2, and a natural cubic spline for more."""
    if df == 1 or not np.ptp(x, axis=0).any():
        return constant_basis
    return LinearBasis(x) if df == 2 else NaturalSplineBasis(x, df)


def least_squares(design: Floats, weights: Floats, target: Floats) -> Floats:
    """The coefficients of weighted least squares.

    A fit calls this thousands of times on a few columns, so it solves the normal equations, which
    is quicker than ``lstsq``. A faint ridge keeps them solvable if the columns are dependent.
    """
    weighted = design.T * weights
    normal = weighted @ design
    np.fill_diagonal(normal, normal.diagonal() + _RIDGE * normal.trace())
    return np.asarray(np.linalg.solve(normal, weighted @ target), dtype=float)
