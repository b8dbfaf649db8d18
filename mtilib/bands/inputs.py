"""Checks on the pairs that a band or a regression is fitted to, and on the x at which it is read.

The user's x may be a vector, a matrix or a DataFrame. Past these checks it is always a matrix of
floats, with a row for each point and a column for each predictor.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib._warnings import ExtrapolationWarning, warn

_MOST_DF = 100
_COLLINEAR = 1e-7  # the tolerance of R's lm, for the same test


def _booleans_as_numbers(column: Any) -> Any:
    """True and False as 1 and 0. They are no measurement, but they are a fair predictor."""
    array = np.asanyarray(column)  # which keeps a mask
    is_boolean = array.dtype == bool
    if array.dtype == object:
        is_boolean = all(isinstance(item, bool | np.bool_) for item in np.asarray(array))
    return array.astype(float) if is_boolean else column


def _columns(x: Any) -> Floats:
    """A column for each predictor, with NaN where a value is missing."""
    try:
        shape = np.shape(x)
    except ValueError:
        raise ValueError("The rows of x must be equally long.") from None
    if len(shape) not in (1, 2) or shape[1:] == (0,):
        raise ValueError(f"x must have shape (n,) or (n, p), not {shape}.")
    # Each column keeps its own type until it is checked, so that an error can quote the entry.
    if len(shape) == 1:
        columns = [x]
    elif hasattr(x, "iloc"):  # a DataFrame
        columns = [x.iloc[:, j] for j in range(shape[1])]
    else:
        columns = list((x if isinstance(x, np.ndarray) else np.asarray(x, object)).T)
    values = np.column_stack([check.vector("x", _booleans_as_numbers(each)) for each in columns])
    if np.isinf(values).any():
        raise ValueError("x holds infinite values. Put the measured values there.")
    return values


def pairs(x: Any, y: Any, nan_policy: str) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The x and the y of the complete pairs, and a mask that says which pairs those are."""
    check.choice("nan_policy", nan_policy, ("raise", "omit"))
    columns, response = _columns(x), check.vector("y", y)
    if len(columns) != response.size:
        raise ValueError(
            f"x has {len(columns)} rows and y has {response.size} values. Give one x for each y."
        )
    missing = np.isnan(columns).any(axis=1) | np.isnan(response)
    if missing.any() and nan_policy == "raise":
        raise ValueError(
            f"{missing.sum()} pair(s) have a missing value (NaN) in x or y. If they are missing "
            'for reasons unrelated to their size, pass nan_policy="omit".'
        )
    return columns[~missing], check.view(response[~missing]), ~missing


def checked_df(df: int | None, x: Floats) -> int | None:
    if df is None:
        return None
    df = check.whole("df", df, most=_MOST_DF)
    if x.shape[1] > 1 and df > 2:
        raise ValueError("Several predictors take a linear basis, and no spline. Leave df out.")
    return df


def checked_scale(scale: Any, kept: NDArray[np.bool_]) -> Floats:
    """The scale of each pair that was kept, which is 1 if none is given."""
    spread = np.ones(kept.size) if scale is None else check.vector("scale", scale)
    is_usable = (spread > 0) & (spread < np.inf)
    if spread.size != kept.size or not is_usable[kept].all():
        raise ValueError("scale must hold one positive number for each pair.")
    return spread[kept]


def require_full_rank(x: Floats, df: int | None) -> None:
    """Refuse predictors that do not determine the coefficients of a curve."""
    if df == 1:
        return
    p, span = x.shape[1], np.ptp(x, axis=0)
    if p == 1:
        if span[0] == 0:
            raise ValueError("x is constant, so no limit can depend on it. Use a plain interval.")
        if df is not None and df > (distinct := np.unique(x).size):
            raise ValueError(f"df is {df}, but x has only {distinct} distinct values. Lower df.")
        return
    if not span.all():
        number = np.argmin(span) + 1
        raise ValueError(f"Predictor {number} is constant. Drop it: an intercept is included.")
    # With columns of length 1, the diagonal of R in their QR decomposition is each one's distance
    # from the span of those before it. With fewer rows than columns, the last distances are 0.
    centred = (x - x.mean(axis=0)) / span
    diagonal = np.diag(np.linalg.qr(centred / np.linalg.norm(centred, axis=0), mode="r"))
    is_dependent = np.pad(np.abs(diagonal), (0, p - diagonal.size)) < _COLLINEAR
    if is_dependent.any():
        raise ValueError(
            f"The predictors are collinear: number {np.argmax(is_dependent) + 1} is a linear "
            "function of those before it. Drop it."
        )


class Predictors:
    """The names and the ranges of the fitted predictors, against which new x are checked."""

    def __init__(self, given: Any, x: Floats) -> None:
        self.names = list(given.columns) if hasattr(given, "columns") else None
        self.low, self.high = x.min(axis=0), x.max(axis=0)

    def rows(self, new: Any) -> tuple[Floats, tuple[int, ...]]:
        """The new x as rows, and the shape of an answer: () for a single point."""
        p = self.low.size
        # With several predictors a Series is one point, and its labels are their names.
        has_names = hasattr(new, "columns") or (p > 1 and hasattr(new, "iloc"))
        if self.names and has_names:
            if absent := [name for name in self.names if name not in new]:
                raise ValueError(
                    f"The new x has no column {absent[0]!r}. Give each of {self.names}."
                )
            new = new[self.names]
        is_one_point = np.ndim(new) == (0 if p == 1 else 1)
        rows = _columns(np.asarray(new, object)[None] if is_one_point else new)
        if rows.shape[1] != p:
            raise ValueError(
                f"The fit has {p} predictor(s). Give that many columns, not {rows.shape[1]}."
            )
        if np.isnan(rows).any():
            raise ValueError(
                "The new x holds missing values (NaN), which have no limits. Drop them."
            )
        beyond = (rows < self.low) | (rows > self.high)
        if beyond.any():
            j = int(np.argmax(beyond.any(axis=0)))  # the first predictor that is out of range
            warn(
                f"{beyond.any(axis=1).sum()} point(s) lie beyond the range of the data "
                f"({'x' if p == 1 else f'predictor {j + 1}'} from {self.low[j]:.10g} to "
                f"{self.high[j]:.10g}). Limits there are extrapolated, and nothing supports them.",
                ExtrapolationWarning,
            )
        return rows, () if is_one_point else (len(rows),)
