"""The global minimiser of the sample loss: slide a window of nc values until its mean is right."""

import math
from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.fitting.loss import extreme_means, partial_sum


class Solution(NamedTuple):
    lower: float
    upper: float
    loss: float
    start: float  # t: the number of values below the window, fractions included
    boundary: str | None


def _balance_point(z: Floats, size: float, deficit: float) -> float:
    """The t at which the window [t, t + size] has gained ``deficit`` on the lowest window."""

    def gain(start: float, stop: float) -> float:
        return partial_sum(z, start + size, stop + size) - partial_sum(z, start, stop)

    # Bisect over whole t. Each step sums only the values between its ends, so all take O(n).
    end = z.size - size
    low, high = 0, math.ceil(end)
    while high - low > 1:
        middle = (low + high) // 2
        if (gained := gain(low, middle)) <= deficit:
            low, deficit = middle, deficit - gained
        else:
            high = middle
    # Within one step the gain is linear, but for a corner where t + size is whole.
    stop = min(high, end)
    knots = [low, min(math.ceil(low + size) - size, stop), stop]
    return float(np.interp(deficit, [gain(low, knot) for knot in knots], knots))


def _snap(t: float, n: int) -> float:
    """Take t as whole when only rounding keeps it from being so."""
    return round(t) if abs(t - round(t)) <= 1e-10 + 1e-14 * n else t


def solve(values: Floats, c: float, tilt: float) -> Solution:
    """Solve G(t + nc) - G(t) = nc (mean + tilt); ``values`` is left as it is."""
    y = np.sort(values)
    n, size, median = y.size, y.size * c, y[y.size // 2]
    # Sums lose digits only when the data are far from zero, so only then is a copy centred.
    centre = median if abs(median) > y[-1] - y[0] else 0.0
    z = y - centre if centre else y
    mean = float(z.mean())
    lowest, highest = (end - mean for end in extreme_means(z, c))
    # A tilt computed from the raw values carries their rounding, which may be large beside z.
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
        t, boundary = _balance_point(z, size, size * (tilt - lowest)), None
    # Where t or t + nc is whole the loss is flat up to the next value: take the narrower end.
    i = min(math.floor(_snap(t, n)), n - 1)
    j = min(max(math.ceil(_snap(t + size, n)) - 1, i), n - 1)
    a, b = z[i], z[j]

    def residuals(part: Floats) -> float:
        return np.einsum("i,i", part, part) - (a + b) * part.sum() + part.size * a * b

    loss = c * (residuals(z[:i]) + residuals(z[j + 1 :])) + (c - 1) * residuals(z[i + 1 : j])
    loss -= size * tilt * (a + b - 2 * mean)
    return Solution(float(y[i]), float(y[j]), float(loss), t, boundary)


def allocations(values: Floats, solution: Solution, c: float) -> Floats:
    """How much of each value the window holds. Values tied on a root share alike."""
    shares = ((values > solution.lower) & (values < solution.upper)).astype(float)
    start, stop = solution.start, solution.start + values.size * c
    for root in {solution.lower, solution.upper}:
        tied, before = values == root, int(np.count_nonzero(values < root))
        overlap = min(stop, before + int(tied.sum())) - max(start, before)
        shares[tied] = np.clip(overlap / tied.sum(), 0, 1)
    return shares
