"""How a band's content varies along x: a diagnostic, and no part of the guarantee.

The calibrating pairs are cut into *slices*, the fifths of each predictor. A slice is reported if it
misses more often than chance explains, and by enough to matter.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtilib._formatting import percent, percent_near
from mtilib._validation import Floats
from mtilib.tolerance.calibration import binomial

Slices = tuple[dict[str, Any], ...]

_FALSE_ALARMS = 0.005  # for all the slices together, by Bonferroni's inequality
_EXCESS = 1.5  # a slice must also miss this many times as often as the content allows


def held_out(x: Floats, inside: NDArray[np.bool_]) -> Slices:
    """The share of the calibrating pairs that is inside, in fifths of each predictor."""
    slices = []
    for number, column in enumerate(x.T, 1):
        # Tied values share a slice: the one that their middle rank falls in.
        _, which, counts = np.unique(column, return_inverse=True, return_counts=True)
        fifth = (5 * (np.cumsum(counts) - counts / 2) // column.size)[which]
        for label in np.unique(fifth):
            mask = fifth == label
            part = {
                "predictor": number,
                "from": float(column[mask].min()),
                "to": float(column[mask].max()),
                "n": int(mask.sum()),
                "content": float(inside[mask].mean()),
            }
            slices.append(part)
    return tuple(slices)


def unevenness(slices: Slices, inside: NDArray[np.bool_], content: float) -> tuple[str, ...]:
    """A sentence about the worst slice that falls short, or nothing if none does."""
    all_misses = int(np.count_nonzero(~inside))
    # A slice matters if it misses 1.5 times too often, or holds 1.5 times too little. The second
    # comes sooner at a content below 0.6, and below 1/3 the first cannot happen at all.
    miss_rate_that_matters = min(_EXCESS * (1 - content), 1 - content / _EXCESS)
    short = []
    for part in slices:
        miss_rate = 1 - part["content"]
        # In an even band, each miss falls in this slice with a chance of its share of the pairs.
        misses = round(miss_rate * part["n"])
        p_value = binomial.above(misses - 1, all_misses, part["n"] / inside.size)
        if miss_rate >= miss_rate_that_matters and p_value < _FALSE_ALARMS / len(slices):
            short.append(part)
    if not short:
        return ()
    worst = min(short, key=lambda part: part["content"])
    n_predictors = slices[-1]["predictor"]
    name = "x" if n_predictors == 1 else f"predictor {worst['predictor']}"
    return (
        f"The band is uneven: for {name} from {worst['from']:.6g} to {worst['to']:.6g} it holds "
        f"only {percent_near(worst['content'], 0)} of {worst['n']} held-out pairs. The "
        f"{percent(content)} for all pairs stands, but do not rely on it there.",
    )
