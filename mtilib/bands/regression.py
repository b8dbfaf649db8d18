"""MTI regression: the paper's loss and ECM, with roots that are curves in x.

The roots at pair i are a_i = B_i . theta_a and b_i = B_i . theta_b, where B_i is a row of the
design matrix. With e_i = (y_i - a_i)(y_i - b_i) and the check function rho_c, the loss is

    sum_i [ rho_c(e_i) - c tilt (a_i + b_i - 2 y_i) ].

The section "MTI regression" of the chapter "Tolerance bands" derives the ECM step. The code holds
the roots as their values at the pairs, in two rows, and finds their coefficients only at the end.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.bands import inputs
from mtilib.bands.basis import Basis, least_squares, make_basis
from mtilib.fitting import exact
from mtilib.fitting._problem import standard_deviation
from mtilib.population import pointwise_loss

# The floor under |e| falls in stages. A high one rounds the loss's corners, so ECM moves freely.
_FLOORS = 10.0 ** -np.arange(1, 10)
_MOST_STEPS = 1500  # for each floor
# These distances are in standard deviations of the residuals from least squares.
_RUNAWAY = 1e4  # a root this far out is on its way to infinity
_ON_ROOT = 1e-3  # a pair this near to a root is taken to lie on it
_START_MARGIN = 0.03  # a root that started on a pair would stick to it


def ecm_step(
    design: Floats, z: Floats, roots: Floats, c: float, tilt: float, floor: float
) -> Floats:
    """Both roots at each pair, after one E step and a CM step for each root."""
    # E step: rho_c(e) is replaced by the parabola w e^2 / 2 + (c - 1/2) e.
    w = 0.5 / np.maximum(np.abs((z - roots[0]) * (z - roots[1])), floor)
    roots = roots.copy()
    for moved, held in ((0, 1), (1, 0)):
        # CM step: the loss is now quadratic in the root that moves, so one Newton step finds its
        # minimum. Within the span of the design, that step is a weighted regression.
        A = z - roots[held]
        downhill = w * A**2 * (z - roots[moved]) + (c - 0.5) * A + c * tilt
        curvature = w * A**2 + 1e-12  # which prevents a division by zero
        roots[moved] += design @ least_squares(design, curvature, downhill / curvature)
    return roots


def _run_ecm(design: Floats, z: Floats, roots: Floats, c: float, tilt: float) -> Floats | None:
    """The roots at which ECM comes to rest, or None if one of them runs away."""
    for floor in _FLOORS:
        for _ in range(_MOST_STEPS):
            roots, before = ecm_step(design, z, roots, c, tilt, floor), roots
            if np.abs(roots).max() > _RUNAWAY:
                return None
            # A stage ends once a step is small beside its floor, since the next will refine it.
            if np.abs(roots - before).max() < max(1e-3 * floor, 1e-8):
                break
    return roots


def _scores_vanish(design: Floats, z: Floats, roots: Floats, c: float, tilt: float) -> bool:
    """Whether sum_i B_i [(c - q_i)(r_i - z_i) - c tilt] = 0, for each of the two roots r.

    Here q_i is 1 for a pair between the roots, and 0 for one outside. On a root the loss has a
    corner, and q_i may be anything from 0 to 1, so bounded least squares finds the best values.
    """
    from scipy.optimize import lsq_linear

    # Orthogonal columns with a mean square of 1, so that one tolerance suits every basis.
    B = np.linalg.qr(design)[0] * np.sqrt(z.size)
    # A row for each equation, the first root's and then the second's, and a column for each pair.
    # It holds B_i (r_i - z_i), which multiplies c - q_i.
    multipliers = np.vstack([B.T * (root - z) for root in roots])
    on_root = np.abs(z - roots).min(axis=0) < _ON_ROOT
    inside = ((z - roots[0]) * (z - roots[1]) < 0) & ~on_root
    scores = multipliers @ (c - inside) - c * tilt * np.tile(B.sum(axis=0), 2)
    if on_root.any():
        # So far those pairs have q = 0, and other values take multipliers @ q off the scores.
        # `fun` is the residual at the best q, which is what remains of the scores, but for sign.
        scores = lsq_linear(multipliers[:, on_root], scores, bounds=(0, 1), method="bvls").fun
    return bool(np.abs(scores).max() < 1e-4 * z.size)


@dataclass(frozen=True, eq=False)
class MTIRegression:
    """Fitted mean-tilted curves. They estimate a target, and are no tolerance band.

    Attributes
    ----------
    loss : float
        The MTI loss, summed over the pairs after each is divided by its scale.
    converged : bool
        Whether the score equations hold, to 1e-4 per observation on the standardised scale. The
        loss is not convex, so that does not prove a global minimum.
    content, tilt : float
        The target.
    """

    loss: float
    converged: bool
    content: float
    tilt: float
    _level: float = field(repr=False)
    _basis: Basis = field(repr=False)
    _coefficients: Floats = field(repr=False)  # a column for each root, measured from the level
    _predictors: inputs.Predictors = field(repr=False)

    def limits(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and the upper root at each ``x``.

        Parameters
        ----------
        x : array_like
            One point or many, as for :meth:`mtilib.ToleranceBand.limits`.

        Returns
        -------
        lower : ndarray or float
            The smaller root at each point, even where the two curves have crossed.
        upper : ndarray or float
            The larger root at each point.

        Warns
        -----
        ExtrapolationWarning
            If a point lies beyond the range of the data.
        """
        rows, shape = self._predictors.rows(x)
        lower, upper = np.sort(self._level + self._basis(rows) @ self._coefficients, axis=1).T
        return lower.reshape(shape)[()], upper.reshape(shape)[()]


def fit_mti_regression(
    x: ArrayLike,
    y: ArrayLike,
    content: float = 0.8,
    tilt: float = 0.0,
    *,
    df: int = 2,
    scale: ArrayLike | None = None,
    nan_policy: str = "raise",
) -> MTIRegression:
    """Fit two curves that hold ``content`` of the pairs, and have the mean of y plus ``tilt``.

    This is a fit, and has no guarantee. For one that has, use :func:`~mtilib.tolerance_band`.

    Parameters
    ----------
    x : array_like
        One predictor, of shape (n,), or several, of shape (n, p).
    y : array_like
        The response.
    content : float
        The share of the pairs between the curves, strictly between 0 and 1.
    tilt : float
        The mean of y between the curves, less the mean of all y, at the same x.
    df : int
        1 for constant roots, as in :func:`~mtilib.fit_mti`; 2 for lines or planes; more for a
        natural cubic spline in one predictor.
    scale : array_like, optional
        The spread of y at each pair, from an earlier fit. Each pair is divided by it, so that those
        with a large spread do not rule the loss. The tilt is then in units of this scale.
    nan_policy : {"raise", "omit"}
        Whether a pair with a missing value (NaN) is an error, or is left out.

    Returns
    -------
    MTIRegression
        The two curves, which its ``limits`` evaluates, and whether the fit converged.

    Raises
    ------
    ValueError
        If the tilt is so large that the loss has no minimum.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Interval Regression and Dynamic
    Endpoint Models: Generalized-Bayes Computation for Fixed-Content Targets. Manuscript.

    Meng, X.-L. and Rubin, D. B. (1993). Maximum likelihood estimation via the ECM algorithm: a
    general framework. Biometrika 80, 267-278.

    Examples
    --------
    The noise is uniform on [0, 1], so the roots lie 0.1 and 0.9 above the line 2x.

    >>> x, noise = np.random.default_rng(1).random((2, 3000))
    >>> np.round(fit_mti_regression(x, 2 * x + noise, content=0.8).limits(0.5), 1).tolist()
    [1.1, 1.9]
    """
    c, tilt = check.probability("content", content), check.finite("tilt", tilt)
    predictors, rows, values, kept = inputs.pairs(x, y, nan_policy, allow_text=False)
    df = inputs.checked_df(df, rows) or 2
    inputs.require_full_rank(rows, df, predictors)
    spread = inputs.checked_scale(scale, kept)

    # The loss is unchanged if y and both roots move together. So we take off the least-squares
    # trend, and give what is left a standard deviation of 1, which is the unit of the floors.
    basis, level = make_basis(rows, df), float(np.median(values))
    design, response = basis(rows) / spread[:, None], (values - level) / spread
    ones = np.ones(values.size)
    trend = least_squares(design, ones, response)
    residuals = response - design @ trend
    unit = standard_deviation(residuals) * (1 - 1 / values.size) ** 0.5  # with the divisor n
    if unit <= 1e-9 * standard_deviation(response):
        raise ValueError("y has no spread about its trend. Give more pairs, or lower df.")
    z = residuals / unit

    # The roots start just outside the residuals' own constant fit. A design that is divided by a
    # scale may hold no constant curve, so we use the curve in its span that is nearest to 1.
    lower, upper, *_ = exact.solve(residuals, c, tilt)
    start = lower / unit - _START_MARGIN, upper / unit + _START_MARGIN
    nearly_constant = design @ least_squares(design, ones, ones)
    roots = _run_ecm(design, z, np.outer(start, nearly_constant), c, tilt / unit)
    if roots is None:
        raise ValueError(
            f"tilt={tilt:g} is out of range at some x, so the loss has no minimum. Bring it "
            "nearer to 0, or give a scale."
        )
    return MTIRegression(
        loss=float(np.sum(pointwise_loss(z, *roots, content=c, tilt=tilt / unit))) * unit * unit,
        converged=_scores_vanish(design, z, roots, c, tilt / unit),
        content=c,
        tilt=tilt,
        _level=level,
        _basis=basis,
        _coefficients=trend[:, None] + unit * least_squares(design, ones, roots.T),
        _predictors=predictors,
    )
