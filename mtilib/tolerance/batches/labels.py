"""From a user's values and batch labels to numbered batches."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Ints
from mtilib.tolerance.batches.series import blocks


class Batched(NamedTuple):
    """``batch`` numbers each value's batch from 0. ``block`` is a series' block length."""

    values: Floats
    batch: Ints
    labels: Any
    block: int | None


def _numbered(labels: Any) -> tuple[Ints, Any]:
    """Each label's number, which is -1 if it is missing, and the distinct labels."""
    if isinstance(labels, str) or not hasattr(labels, "__len__") or getattr(labels, "ndim", 1) != 1:
        raise ValueError(
            "batches must be one label for each value, or a whole number for the length of a "
            "block. To cross two columns, pass list(zip(first, second))."
        )
    is_whole = type(labels) is np.ndarray and labels.dtype.kind == "i" and labels.size
    if is_whole and 0 <= labels.min() <= labels.max() <= labels.size:  # they are numbers already
        return labels, np.arange(int(labels.max()) + 1)
    if type(labels) is np.ndarray and labels.dtype.kind == "U" and labels.size:
        # Equal labels mostly stand together, and looking up only the first of a run is quicker.
        is_first = np.append(True, labels[1:] != labels[:-1])
        numbers, distinct = _numbered(labels[is_first].tolist())
        return numbers[np.cumsum(is_first) - 1], distinct
    import pandas as pd

    if np.ma.isMA(labels) or isinstance(labels, pd.MultiIndex):
        labels = labels.tolist()
    try:
        numbers, distinct = pd.factorize(pd.Series(labels))
    except (TypeError, ValueError):
        raise ValueError("A batch's label must be a number, a text, a date or a tuple.") from None
    names = np.asarray(distinct, object)
    if distinct.dtype.kind == "O":  # pandas takes empty text, and a tuple with a gap, for labels
        is_missing = [any(map(pd.isna, x)) if type(x) is tuple else x == "" for x in names]
        numbers = np.where(np.array([*is_missing, True])[numbers], -1, numbers)
    return numbers, names


def batched(y: ArrayLike, batches: Any, nan_policy: str) -> Batched:
    """A copy of the values that are to be used. No batch is empty."""
    values, length = check.vector("y", y), None
    check.view(y, nan_policy)  # for the errors that it raises
    check.one_order("batches", batches, y)
    if isinstance(batches, Real) and not isinstance(batches, np.timedelta64):
        length = check.whole("The length of a block", batches)
        batch = blocks(values.size, length)  # before any value is left out, so that time is kept
        labels = np.arange(1, batch[-1] + 2)
    else:
        batch, labels = _numbered(batches)
    if batch.size != values.size:
        raise ValueError(
            f"y has {values.size} values and batches has {batch.size} labels. Give one for each."
        )
    has_value = ~np.isnan(values)
    if (unlabelled := has_value & (batch < 0)).any():
        raise ValueError(
            f"{unlabelled.sum()} value(s) have a missing batch label, the first at position "
            f"{unlabelled.argmax()}. Give each its batch, or leave those values out."
        )
    values, batch = values[has_value], batch[has_value]
    is_used = np.bincount(batch, minlength=len(labels)) > 0
    return Batched(values, np.cumsum(is_used)[batch] - 1, labels[is_used], length)
