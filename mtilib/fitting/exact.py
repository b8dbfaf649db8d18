"""The global minimiser of the sample loss: slide a window of nc values until its mean is right.

Let the sorted values stand side by side as bars of width 1, and lay a window over them from t to
t + nc. The part of a bar that the window covers is that value's *allocation*. If the area in the
window is nc (mean + tilt), then the allocations meet the paper's balance equations, and the first
and the last value that the window touches minimise the loss. The chapter "Empirical balance and
ECM" proves this, under "The exact fit".

A fit should cost little more than its sort, so we avoid running sums and other arrays of length n.
"""

import math
from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.fitting.loss import area, extreme_means


class Solution(NamedTuple):
    lower: float
    upper: float
    loss: float
    start: float  # t: the number of values below the window, fractions included
    boundary: str | None  # as in MTIFit


def _window_start(z: Floats, size: float, needed: float) -> float:
    """The t at which the area from t to t + size exceeds the lowest window's by ``needed``."""

    def gain(old: float, new: float) -> float:
        """The area that the window gains when its start slides from ``old`` to ``new``."""
        return area(z, old + size, new + size) - area(z, old, new)

    # Bisect over whole t, keeping in `needed` what is still to be gained from `low`. Each step then
    # sums only the values that the window slides over, which are half as many as in the last step.
    # Throughout, the answer is the t from low to high at which gain(low, t) equals `needed`.
    last_start = z.size - size
    low, high = 0, math.ceil(last_start)
    while high - low > 1:
        middle = (low + high) // 2
        gained = gain(low, middle)
        if gained <= needed:
            low, needed = middle, needed - gained
        else:
            high = middle
    # From low to high the gain is linear, but for a corner where the far end reaches a new bar.
    stop = min(high, last_start)
    corner = min(math.ceil(low + size) - size, stop)
    knots = [low, corner, stop]
    return float(np.interp(needed, [gain(low, knot) for knot in knots], knots))


def _snap(t: float, n: int) -> float:
    """Take t as whole when only rounding, which grows with n, keeps it from being so."""
    return round(t) if abs(t - round(t)) <= 1e-10 + 1e-14 * n else t


def _sum_of_products(z: Floats, a: float, b: float) -> float:
    """The sum of (z - a)(z - b), multiplied out so that it needs no temporary array."""
    return np.einsum("i,i", z, z) - (a + b) * z.sum() + z.size * a * b


def solve(values: Floats, c: float, tilt: float) -> Solution:
    """The exact fit at content c. It refuses a tilt out of range, and leaves ``values`` alone."""
    y = np.sort(values)
    n, size, median = y.size, y.size * c, y[y.size // 2]
    # Sums lose digits only when the data are far from zero, so only then is a copy centred.
    is_far_from_zero = abs(median) > y[-1] - y[0]
    z, centre = (y - median, median) if is_far_from_zero else (y, 0.0)
    mean = float(z.mean())

    lowest, highest = (end - mean for end in extreme_means(z, c))
    # A tilt within rounding of an edge counts as on it. The caller may have computed it from the
    # raw values, so we allow for a few units in their last place too. So the first term is for
    # our own sums, and the second for the caller's, whose size is at most |mean| + |lowest|.
    slack = 1e-12 * (highest - lowest) + 8 * np.spacing(abs(centre + mean) + abs(lowest))
    if not lowest - slack <= tilt <= highest + slack:
        raise ValueError(
            f"tilt={tilt:g} is out of range: at content {c:g} this sample admits tilts from "
            f"{lowest:.6g} to {highest:.6g}. Beyond them the loss has no minimum."
        )
    if tilt <= lowest + slack:
        t, boundary = 0.0, "lower"
    elif tilt >= highest - slack:
        t, boundary = n - size, "upper"
    else:
        t, boundary = _window_start(z, size, size * (tilt - lowest)), None

    # The first and the last bar that the window touches. If it ends exactly between two bars, the
    # loss is flat between those values, and this takes the one that gives the narrower interval.
    # The limits matter only if the window is so short that both its ends snap to one whole number.
    # They keep both positions inside the sample, and `last` from falling before `first`.
    first = min(math.floor(_snap(t, n)), n - 1)
    last = min(max(math.ceil(_snap(t + size, n)) - 1, first), n - 1)

    # Squares of huge values would overflow, and leave inf - inf. So their loss is found in a larger
    # unit, and is infinite only if it is itself beyond the range of a float.
    unit = max(float(y[-1] - y[0]) / 1e100, 1.0)
    z = z / unit if unit > 1 else z
    a, b = z[first], z[last]
    outside = _sum_of_products(z[:first], a, b) + _sum_of_products(z[last + 1 :], a, b)
    inside = _sum_of_products(z[first + 1 : last], a, b)
    loss = c * outside + (c - 1) * inside - size * tilt / unit * (a + b - 2 * mean / unit)
    return Solution(float(y[first]), float(y[last]), float(loss) * unit * unit, t, boundary)


def allocations(values: Floats, solution: Solution, c: float) -> Floats:
    """How much of each value the window holds. Values tied on a root share alike."""
    shares = ((values > solution.lower) & (values < solution.upper)).astype(float)
    start, stop = solution.start, solution.start + values.size * c
    for root in (solution.lower, solution.upper):
        on_root = values == root
        n_below, n_tied = int(np.sum(values < root)), int(np.sum(on_root))
        # The bars of the tied values stand from n_below to n_below + n_tied.
        overlap = min(stop, n_below + n_tied) - max(start, n_below)
        shares[on_root] = np.clip(overlap / n_tied, 0, 1)
    return shares
