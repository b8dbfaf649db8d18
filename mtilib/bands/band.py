"""A tolerance band from a split sample, as in the chapter "Tolerance bands".

One random part of the pairs fits a midpoint m(x) and a half-width h(x). The other part gives the
scores (y - m(x)) / h(x). Given the first part, these are independent draws from one law, so an
ordinary tolerance interval [l, u] for them makes m(x) + [l, u] h(x) a tolerance band, however poor
the curves are.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._formatting import percent
from mtilib._shuffling import shuffled_rows
from mtilib._validation import Seed
from mtilib._warnings import ModelFitWarning, warn
from mtilib.bands import inputs
from mtilib.bands.curves import default_curves
from mtilib.bands.evenness import held_out, unevenness
from mtilib.bands.result import ToleranceBand
from mtilib.bands.user_model import ModelCurves
from mtilib.tolerance import InfeasibleError
from mtilib.tolerance.calibration.planning import excluded_gaps, smallest_n, spare_gaps
from mtilib.tolerance.interval import apply_method
from mtilib.tolerance.methods.auto import gap_level
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import checked_sample

_CALIBRATING = 0.6  # the share of the pairs, roughly
_LEAST_FITTED, _PAIRS_EACH = 10, 3  # the fit needs 10 pairs, and 3 for each of its coefficients
_MOST_FITTED = 50_000  # the default curves gain nothing from more, and the calibration does


def calibration_size(
    n: int, least_fitted: int, content: float, confidence: float, side: str
) -> int:
    """How many of n pairs calibrate: three fifths, less any that would add no spare gap.

    The interval for the scores can drop a value for each spare gap, and that number rises in steps
    with the size. Pairs beyond the last step are of more use to the fit.
    """
    least = smallest_n(excluded_gaps(side, order=1), content, confidence)
    if n < least + least_fitted:
        raise InfeasibleError(
            f"Too few pairs: the {side} band for {percent(content)} of the population at "
            f"{percent(confidence)} confidence needs {least + least_fitted}, of which {least} set "
            f"its width, and the sample has {n}. Collect more, or lower the content.",
            least + least_fitted,
        )
    about = min(max(round(_CALIBRATING * n), least), n - least_fitted)
    # We round down to the last step: count the gaps that this size can spare, at the confidence
    # that the method auto will use, and take the least size that can spare as many. At that smaller
    # size auto works out its level afresh, so a difference can cost width, but not the guarantee.
    level = gap_level(Cell(about, content, confidence, side))
    return smallest_n(spare_gaps(about, content, level), content, level)


def tolerance_band(
    x: ArrayLike,
    y: ArrayLike,
    content: float = 0.95,
    confidence: float = 0.95,
    side: str = "two-sided",
    df: int | None = None,
    model: Callable[..., Any] | None = None,
    nan_policy: str = "raise",
    rng: Seed = 0,
) -> ToleranceBand:
    """Limits for y that move with x, and hold ``content`` of all pairs with this ``confidence``.

    The guarantee needs independent pairs from one population, and no model: a poor fit costs only
    width and evenness. It is about the pairs as a whole, and not about each x. A warning says
    when the content is plainly uneven along x.

    Parameters
    ----------
    x : array_like
        One predictor, of shape (n,), or several, of shape (n, p). With several, the centre is
        linear in them. The spread is linear too or, unless ``df`` is given, may be exponential.
    y : array_like
        The response.
    content, confidence : float
        The share of the population's pairs that the band must hold, and the share of samples in
        which it must do so. Each is strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        A band, or a single limit with at least ``content`` above it or below it.
    df : int, optional
        The number of basis functions: 1 for constant limits, 2 for lines, and more for a natural
        cubic spline in one predictor. By default it is chosen inside the fitting part. The width
        has a floor, so lines may bend where the band is narrow. If over half of the fitting part
        has one value of y, the centre is level at that value and the result's ``df`` is 1. Your
        ``df`` then limits only the spread. Ties in x may leave a spline fewer functions than
        ``df``, and with p predictors ``df=2`` is a plane, which has p + 1.
    model : callable, optional
        Your own fit. ``model(x, y)`` is given the fitting part as arrays, and returns a function
        (or an object with ``predict``) from new x to ``(lower, upper)``, or to one central curve.
        Its value at one x must not depend on the others that it is asked for. The band can be
        pickled if what ``model`` returns can.
    nan_policy : {"raise", "omit"}
        Whether a pair with a missing value (NaN) is an error, or is left out.
    rng : int or Generator
        The source of the split, which does not depend on the order of the pairs. Trying several,
        and keeping the best, voids the guarantee.

    Returns
    -------
    ToleranceBand
        The band. Its ``limits`` evaluates it at any x. Print it for the statement in words.

    Raises
    ------
    InfeasibleError
        If there are too few pairs. It says how many are needed.

    Warns
    -----
    ModelFitWarning
        If, in some fifth of a predictor's values, the band holds plainly less than ``content``.

    Notes
    -----
    The default fit resists a wild y, but not a far-out x. One such pair can tilt the centre, above
    all with ``df=2``, and make the band much wider. The guarantee still holds.

    References
    ----------
    Vovk, V. (2012). Conditional validity of inductive conformal predictors. Asian Conference on
    Machine Learning, PMLR 25.

    Examples
    --------
    Richer households differ more in what they spend on food, so the band widens.

    >>> from mtilib.datasets import engel
    >>> band = tolerance_band(engel()["income"], engel()["food"], content=0.90)
    >>> lower, upper = band.limits([500, 1500])
    >>> bool(upper[1] - lower[1] > 2 * (upper[0] - lower[0]))
    True
    """
    content, confidence = check.probability("content", content), check.confidence_level(confidence)
    rows, values, _ = inputs.pairs(x, y, nan_policy)
    df, n = inputs.checked_df(df, rows), values.size
    if model is not None and (df is not None or not callable(model)):
        raise ValueError("model must be a function, model(x, y), and takes the place of df.")
    n_coefficients = 0 if model is not None else max(df or 0, rows.shape[1] + 1)
    least_fitted = max(_LEAST_FITTED, _PAIRS_EACH * n_coefficients)
    n_fit = n - calibration_size(n, least_fitted, content, confidence, side)
    if model is None:  # in a large sample, the pairs that the default fit cannot use calibrate too
        n_fit = min(n_fit, max(_MOST_FITTED, least_fitted))
    fit, rest = np.split(shuffled_rows(np.column_stack([rows, values]), rng), [n_fit])

    if model is None:
        inputs.require_full_rank(rows, df)
        curves, df = default_curves(rows[fit], values[fit], content, side, df)
    else:
        curves = ModelCurves(model, rows[fit], values[fit], x_is_vector=np.ndim(x) == 1)

    midpoint, half_width = curves(rows[rest])
    scores = (values[rest] - midpoint) / half_width
    cell = Cell(scores.size, content, confidence, side)
    found = apply_method("auto", checked_sample(scores, None, "raise"), cell, rng=None, options={})

    inside = (scores >= found.lower) & (scores <= found.upper)
    slices = held_out(rows[rest], inside)
    notes = unevenness(slices, inside, content)
    for note in notes:
        warn(note, ModelFitWarning)
    calibrating = np.ones(n, dtype=bool)
    calibrating[fit] = False
    predictors = inputs.Predictors(x, rows)
    # The public attributes come first, and from `curves` on is what the band needs to give limits.
    return ToleranceBand(found, calibrating, df, slices, notes, curves, predictors, rows, values)
