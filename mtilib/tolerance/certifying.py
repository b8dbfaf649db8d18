"""TCSP's guarantee for an interval that was found in any other way."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._durations import format_of
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.methods.tcsp import Tcsp
from mtilib.tolerance.result import ToleranceInterval


def certify(
    y: ArrayLike,
    lower: float,
    upper: float,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    nan_policy: str = "raise",
) -> ToleranceInterval:
    """The shortest interval that contains ``[lower, upper]`` and has TCSP's guarantee.

    Any closed interval that holds :func:`retained_count` values has that guarantee, even if it was
    fitted to ``y`` or chosen by eye. One that holds fewer is widened until it does. The content
    and the confidence must be fixed before the data are seen. For limits that were fixed
    beforehand too, :func:`content_within` says more.

    An end may be infinite. The count is then still TCSP's, so a bound that was planned as
    one-sided is tighter from :func:`tolerance_interval`.

    Parameters
    ----------
    y : array_like
        Independent observations from one population. They and the limits may be timedeltas.
    lower, upper : float
        The limits to certify.
    content, confidence : float
        Each strictly between 0 and 1.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.

    Returns
    -------
    ToleranceInterval
        Its first note says whether the limits had to be widened.

    Raises
    ------
    InfeasibleError
        If there are too few values.

    Examples
    --------
    Round limits hold 94 of these values, and 98 are needed. The cheapest four are the smallest.

    >>> result = certify([i**2 for i in range(1, 101)], 20, 9700, content=0.90)
    >>> result.lower, result.upper, result.retained
    (1.0, 9700.0, 98)
    """
    content, confidence = check.probability("content", content), check.confidence_level(confidence)
    lower, upper = check.limits(lower, upper)
    values = np.sort(check.view(y, nan_policy))
    n = values.size
    scan = Tcsp(Cell(n, content, confidence))

    # Of all TCSP's windows, take in the one that sticks out least beyond the given limits.
    starts, stops = values[: scan.depth], values[-scan.depth :]
    widening = np.maximum(lower - starts, 0) + np.maximum(stops - upper, 0)
    best = np.argmin(widening)
    new_lower, new_upper = min(lower, float(starts[best])), max(upper, float(stops[best]))

    inside = values[(values >= new_lower) & (values <= new_upper)]
    below = int(np.count_nonzero(values < new_lower))
    ends_are_observations = (inside[0], inside[-1]) == (new_lower, new_upper)
    held = np.count_nonzero((values >= lower) & (values <= upper))
    outcome = "were widened" if widening[best] > 0 else "are unchanged"
    note = f"The given limits {outcome}: they hold {held} values, and {scan.retained} are needed."
    return ToleranceInterval(
        lower=new_lower,
        upper=new_upper,
        n=n,
        retained=inside.size,
        ranks=(below + 1, below + inside.size) if ends_are_observations else None,
        content=content,
        confidence=confidence,
        method="certify",
        side="upper" if math.isinf(lower) else "lower" if math.isinf(upper) else "two-sided",
        achieved_confidence=scan.achieved_confidence,
        calibration=scan.calibration,
        tilt=float(inside.mean() - values.mean()),
        notes=(note, *scan.notes),
        _values=values,
        duration_format=format_of(y),
    )
