"""A tolerance band from a split sample, as in the chapter "Tolerance bands".

One random part of the pairs fits a centre m(x) and a scale s(x). The other part gives the scores
(y - m(x)) / s(x). Given the first part, these are independent draws from one law, so a tolerance
interval [l, u] for them makes m(x) + [l, u] s(x) a tolerance band, however poor the curves are.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Seed
from mtilib._warnings import ModelFitWarning, warn
from mtilib.bands import diagnostics, inputs, split
from mtilib.bands.curves import Curves, SplineCurves
from mtilib.bands.result import ToleranceBand
from mtilib.bands.user_model import ModelCurves
from mtilib.tolerance import tolerance_interval
from mtilib.tolerance.calibration.planning import SIDES
from mtilib.tolerance.methods.rule import Cell

_LEAST_FITTED, _PAIRS_EACH = 10, 3  # the fit needs 10 pairs, and 3 for each of its coefficients
_MOST_FITTED = 50_000  # the default curves gain nothing from more, and the calibration does
NEGATIVE = (
    "The data are all positive, but the lower limit falls below zero in places. Read it as zero "
    "there, or fit the logarithms, with log=True or --log."
)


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
    *,
    log: bool = False,
    batches: Any = None,
) -> ToleranceBand:
    """Limits for y that move with x, and hold ``content`` of all pairs with this ``confidence``.

    The guarantee needs independent pairs from one population, and no model: a poor fit costs only
    width and evenness. It is about the pairs as a whole, and not about each x.

    Parameters
    ----------
    x : array_like
        One predictor, of shape (n,), or several, of shape (n, p). A column of words is a category.
        So is a pandas category of text, which is the way to give labels such as K, 1, 2 and 3.
    y : array_like
        The response. Durations are taken in seconds.
    content, confidence : float
        The share of the population's pairs that the band must hold, and the share of samples in
        which it must do so. Each is strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        A band, or a single limit with at least ``content`` above it or below it.
    df : int, optional
        By default the centre and the scale are penalised splines, which bend as far as the data
        ask. Give 1 for constant limits, 2 for lines or planes, or more for a centre that is a
        natural cubic spline in one predictor. The width has a floor, so lines may bend where the
        band is narrow. If most y are equal, all along x, the centre is that constant.
    model : callable, optional
        Your own fit. ``model(x, y)`` gets the fitting part as numbers, and returns a function
        (or an object with ``predict``) from new x to ``(lower, upper)``, or to one central curve.
        Its value at one x must not depend on the others that it is asked for. The band can be
        pickled if what ``model`` returns can.
    nan_policy : {"raise", "omit"}
        Whether a pair with a missing value (NaN) is an error, or is left out.
    rng : int or Generator
        The source of the split, which does not depend on the order of the pairs. The proof is for a
        seed drawn at random. Trying several, and keeping the best, voids the guarantee.
    log : bool
        Whether to fit and calibrate log y, which is also what a ``model`` is given. The limits are
        still for y, and are positive. It suits a y whose spread is in proportion to its size.
    batches : array_like, optional
        Each pair's lot, subject or day. Only the batches need then be independent, and the band is
        for a pair from a new batch, as in :func:`~mtilib.batch_interval`.

    Returns
    -------
    ToleranceBand
        The band. Its ``limits`` evaluates it at any x. Print it for the statement in words.

    Raises
    ------
    InfeasibleError
        If there are too few pairs, or batches. It says how many are needed.

    Warns
    -----
    ModelFitWarning
        If the band holds plainly less than ``content`` in some fifth of a predictor's values, or
        if the held-out pairs plainly do not follow its centre.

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
    content = check.probability("content", content)
    confidence = check.probability("confidence", confidence)
    check.choice("side", side, SIDES)
    predictors, rows, values, kept = inputs.pairs(x, y, nan_policy, allow_text=model is None)
    df, cell = inputs.checked_df(df, rows), Cell(values.size, content, confidence, side)
    if model is not None and (df is not None or not callable(model)):
        raise ValueError("model must be a function, model(x, y), and takes the place of df.")
    if (log := bool(log)) and (count := np.count_nonzero(values <= 0)):
        raise ValueError(f"{count} value(s) of y are zero or less, so fit without the log.")
    response = np.log(values) if log else values

    n_coefficients = 0 if model is not None else max(df or 0, rows.shape[1] + 1)
    least = max(_LEAST_FITTED, _PAIRS_EACH * n_coefficients)
    most = max(_MOST_FITTED, least) if model is None else values.size
    if batches is None:
        fit = split.fitting_pairs(rows, values, cell, least, most, rng)
    else:
        batch = split.batch_numbers(y, batches, kept)
        fit = split.fitting_batches(rows, values, batch, cell, least, most, rng)
    held = ~np.isin(np.arange(values.size), fit)  # the calibrating pairs

    curves: Curves
    if model is None:
        inputs.require_full_rank(rows, df, predictors)
        curves = spline = SplineCurves(rows[fit], response[fit], list(predictors.labels), df)
        df = spline.df
    else:
        curves = ModelCurves(model, rows[fit], response[fit], x_is_vector=np.ndim(x) == 1)
    centre, scale = curves(rows)
    scores = (response - centre) / scale
    if batches is None:
        claim: dict[str, Any] = {"content": content, "confidence": confidence, "side": side}
        interval = tolerance_interval(scores[held], method="auto", **claim)
    else:
        interval = split.calibrate_batches(scores, batch, held, cell)

    signs = (scores[held] > interval.upper).astype(int) - (scores[held] < interval.lower)
    slices = diagnostics.held_out(rows[held], signs, predictors)
    n_independent = getattr(interval, "n_batches", interval.n)
    notes = diagnostics.misfit(rows[held], scores[held], n_independent, predictors)
    notes += diagnostics.unevenness(slices, signs, content, n_independent, predictors)
    notes += diagnostics.unfitted_labels(rows[fit], predictors)
    for note in notes:
        warn(note, ModelFitWarning)
    dips_below_zero = side != "upper" and not log and np.min(centre + interval.lower * scale) < 0
    if dips_below_zero and values.min() > 0:
        notes.append(NEGATIVE)
    n_batches = None if batches is None else int(batch.max()) + 1
    return ToleranceBand(
        interval, held, df, slices, tuple(notes), log, n_batches, curves, predictors, rows, values
    )
