"""Checks on the pairs that a band or a regression is fitted to, and on the x at which it is read.

The user's x may be a vector, a matrix or a DataFrame. Past these checks it is always a matrix of
floats, with a row for each point and a column for each predictor. A category's labels are sorted,
and each is replaced by its place among them.
"""

from typing import Any

import numpy as np
from fastnumbers import check_float
from numpy.typing import NDArray

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib._warnings import ExtrapolationWarning, warn

_MOST_DF = _MOST_LABELS = 100
_COLLINEAR = 1e-7  # the tolerance of R's lm, for the same test


def _columns(x: Any) -> list[Any]:
    """Each predictor in its own type, so that an error can quote an entry."""
    try:
        shape = np.shape(x)
    except ValueError:
        raise ValueError("The rows of x must be equally long.") from None
    if len(shape) not in (1, 2) or shape[1:] == (0,):
        raise ValueError(f"x must have shape (n,) or (n, p), not {shape}.")
    if len(shape) == 1:
        return [x]
    if hasattr(x, "iloc"):  # a DataFrame
        return [x.iloc[:, j] for j in range(shape[1])]
    return list((x if isinstance(x, np.ndarray) else np.asarray(x, object)).T)


def _names(x: Any, p: int) -> list[str]:
    """What a message calls each predictor."""
    numbered = ["x"] if p == 1 else [f"predictor {j + 1}" for j in range(p)]
    return list(map(str, getattr(x, "columns", numbered)))


def _items(column: Any) -> Any:
    """A Series of the entries as they were given, in which empty text is missing."""
    import pandas as pd

    return pd.Series(column, dtype=object).replace("", None)


def _labels(column: Any) -> list[str]:
    """A category's labels. A column that is mostly numbers, even written as text, has none."""
    if np.asarray(column).dtype.kind not in "OU":
        return []
    items = _items(column).dropna()
    words = sum(isinstance(item, str) and not check_float(item) for item in items)
    is_category = 2 * words > len(items) or getattr(column, "dtype", None) == "category"
    return sorted(set(map(str, items))) if is_category else []


def _numbers(name: str, column: Any, labels: list[str] | None) -> Floats:
    """Floats, with NaN where a value is missing. True and False are taken as 1 and 0."""
    if labels:
        items = _items(column).map(str, na_action="ignore")
        codes = items.map({label: code for code, label in enumerate(labels)}).astype(float)
        if len(unknown := items[codes.isna() & items.notna()]):
            raise ValueError(f"{name} has no label {unknown.iloc[0]!r}. Give one of {labels}.")
        return np.asarray(codes)
    array = np.asanyarray(column)  # which keeps a mask
    if array.dtype == bool:
        column = array.astype(float)
    elif array.dtype == object:
        column = [float(v) if isinstance(v, bool | np.bool_) else v for v in array.tolist()]
    values = check.vector(name, column)
    if np.isinf(values).any():
        raise ValueError(f"{name} holds infinite values. Put the measured values there.")
    return values


def pairs(
    x: Any, y: Any, nan_policy: str, allow_text: bool
) -> tuple["Predictors", Floats, Floats, NDArray[np.bool_]]:
    """The predictors, the x and y of the complete pairs, and a mask of which pairs those are."""
    check.choice("nan_policy", nan_policy, ("raise", "omit"))
    check.one_order("x", x, y)
    columns = dict(enumerate(_columns(x)))
    names = _names(x, len(columns))
    labels = {j: found for j in columns if allow_text and (found := _labels(columns[j]))}
    rows = np.column_stack([_numbers(names[j], columns[j], labels.get(j)) for j in columns])
    response = check.vector("y", y)
    if len(rows) != response.size:
        raise ValueError(
            f"x has {len(rows)} rows and y has {response.size} values. Give one x for each y."
        )
    missing = np.isnan(rows).any(axis=1) | np.isnan(response)
    if missing.any() and nan_policy == "raise":
        raise ValueError(
            f"{missing.sum()} pair(s) have a missing value (NaN) in x or y. If they are missing "
            'for reasons unrelated to their size, pass nan_policy="omit".'
        )
    rows, response = rows[~missing], check.view(response[~missing])
    for j in labels:  # a label may have gone with the incomplete pairs
        used, rows[:, j] = np.unique(rows[:, j], return_inverse=True)
        labels[j] = [labels[j][int(code)] for code in used]
    return Predictors(x, rows, labels), rows, response, ~missing


def checked_df(df: int | None, x: Floats) -> int | None:
    if df is None:
        return None
    df = check.whole("df", df, most=_MOST_DF)
    if x.shape[1] > 1 and df > 2:
        raise ValueError("With several predictors df must be 1, or 2 for linear. Or leave it out.")
    return df


def checked_scale(scale: Any, kept: NDArray[np.bool_]) -> Floats:
    """The scale of each pair that was kept, which is 1 if none is given."""
    spread = np.ones(kept.size) if scale is None else check.vector("scale", scale)
    is_usable = (spread > 0) & (spread < np.inf)
    if spread.size != kept.size or not is_usable[kept].all():
        raise ValueError("scale must hold one positive number for each pair.")
    return spread[kept]


def require_full_rank(x: Floats, df: int | None, predictors: "Predictors") -> None:
    """Refuse predictors that do not determine the coefficients of a curve."""
    if df == 1:
        return
    p, span, names = x.shape[1], np.ptp(x, axis=0), predictors.names
    if not span.all():
        raise ValueError(f"{names[span.argmin()]} is constant, so no limit depends on it. Drop it.")
    if p == 1 and df is not None and df > (distinct := np.unique(x).size):
        raise ValueError(f"df is {df}, but x has only {distinct} distinct values. Lower df.")
    # With columns of length 1, the diagonal of R in their QR decomposition is each one's distance
    # from the span of those before it. With fewer rows than columns, the last distances are 0.
    numbers = [j for j in range(p) if j not in predictors.labels]  # a penalty settles the others
    centred = ((x - x.mean(axis=0)) / span)[:, numbers]
    diagonal = np.diag(np.linalg.qr(centred / np.linalg.norm(centred, axis=0), mode="r"))
    is_dependent = np.pad(np.abs(diagonal), (0, len(numbers) - diagonal.size)) < _COLLINEAR
    if is_dependent.any():
        name = names[numbers[is_dependent.argmax()]]
        raise ValueError(f"{name} is collinear with the predictors before it. Drop it.")


class Predictors:
    """The names, ranges and labels of the fitted predictors, against which new x are checked."""

    def __init__(self, given: Any, x: Floats, labels: dict[int, list[str]]) -> None:
        self.keys, self.names = list(getattr(given, "columns", [])), _names(given, x.shape[1])
        self.low, self.high, self.labels = x.min(axis=0), x.max(axis=0), labels
        for j in labels:
            if len(labels[j]) > _MOST_LABELS:
                raise ValueError(
                    f"{self.names[j]} is text with {len(labels[j])} labels, over the limit of "
                    f"{_MOST_LABELS}. Merge them, give dates as numbers, or treat them as batches."
                )

    def rows(self, new: Any) -> tuple[Floats, tuple[int, ...]]:
        """The new x as rows, and the shape of an answer: () for a single point."""
        p = self.low.size
        # With several predictors a Series is one point, and its labels are their names.
        has_names = hasattr(new, "columns") or (p > 1 and hasattr(new, "iloc"))
        if self.keys and has_names:
            if absent := [name for name in self.keys if name not in new]:
                raise ValueError(f"The new x has no column {absent[0]!r}. Give {self.keys}.")
            new = new[self.keys]
        is_one_point = np.ndim(new) == (0 if p == 1 else 1)
        columns = _columns(np.asanyarray(new, object)[None] if is_one_point else new)
        if len(columns) != p:
            raise ValueError(
                f"The fit has {p} predictor(s). Give that many columns, not {len(columns)}."
            )
        labels = map(self.labels.get, range(p))
        rows = np.column_stack(list(map(_numbers, self.names, columns, labels)))
        if np.isnan(rows).any():
            raise ValueError("Missing values (NaN) in the new x have no limits. Drop them.")
        beyond = (rows < self.low) | (rows > self.high)
        if beyond.any():
            j = int(np.argmax(beyond.any(axis=0)))  # the first predictor that is out of range
            warn(
                f"{beyond.any(axis=1).sum()} point(s) lie beyond the range of the data "
                f"({self.names[j]} from {self.low[j]:.10g} to "
                f"{self.high[j]:.10g}). Limits there are extrapolated, and nothing supports them.",
                ExtrapolationWarning,
            )
        return rows, () if is_one_point else (len(rows),)
