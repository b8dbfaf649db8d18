"""The default band's midpoint m(x) and half-width h(x) > 0, from the fitting part alone.

The pilot gives a centre and a scale. A short window of the scaled residuals turns them into a first
band. A few steps of MTI regression then move its two edges, against a prior that holds them back
where pairs are few. "The library's own curves", in the chapter "Tolerance bands", gives the
outline. As in the pilot, the numbers are tuned or are safeguards, and the guarantee needs none.
The docstring of ``pilot.py`` says what is known of the tuning.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mtilib._validation import Floats
from mtilib.bands.basis import Curve, constant_basis, least_squares, make_basis
from mtilib.bands.pilot import FAN_ALLOWANCE, Scale, central, fit_pilot, fit_scale, typical_size
from mtilib.bands.regression import ecm_step

# From new x to two rows: the midpoints, and the half-widths. This is all that a band asks of a fit.
Curves = Callable[[Floats], Floats]

# Tuned. The curves give only the band's shape, and the calibration sets its content. Roots nearer
# to the final limits would have a truer shape, but fewer pairs beyond them to place them by.
_MOST_CONTENT = 0.85  # the largest share between the two roots
_MOST_ONE_SIDED = 0.95  # the highest quantile at which an upper limit's own root is aimed
# Tuned. A narrower window would suit a low content, but its width, which divides scores, is noisy.
_LEAST_CONTENT = 0.5
# The share of the pairs kept beyond each root, since a window at the very end would leave one root
# free. It is rounded down, so with under 50 pairs only the prior holds that root.
_EDGE = 0.02
# Tuned. A higher one gives steadier edges, but needs more pairs to see the skew change along x.
_PRIOR = 150  # a precision: moving a root by d half-widths, everywhere, costs 150 d^2 / 2
# Tuned. ECM's floor under |e| rounds the loss's corners. A lower one is truer, but is slower.
_FLOOR, _STEPS = 0.05, 12
# Tuned. The loss is quadratic, so one wild value would drag a root. A short reach hides real tails.
_REACH = 4  # values are brought in to this many half-widths from the window's middle
_LEAST_HALF = 0.01  # in scales; a safeguard, since a window of tied residuals has no width
_CHUNK = 2**16  # points at a time, so that the design matrix of a million is never held


@dataclass(frozen=True)
class TiltedCurves:
    """The pilot's band, centre + (middle ± half) scale, with its two edges shifted by ``moves``.

    These are all curves for (y - level) / unit.
    """

    level: float
    unit: float
    centre: Curve
    scale: Scale
    middle: float
    half: float
    moves: Curve

    def __call__(self, x: Floats) -> Floats:
        return np.hstack([self._at(part) for part in np.array_split(x, len(x) // _CHUNK + 1)])

    def _at(self, x: Floats) -> Floats:
        spread, (down, up) = self.scale(x), self.moves(x).T
        midpoint = self.centre(x) + self.middle * spread + (down + up) / 2
        # The moved edges might cross, so the band keeps at least half of the pilot's width. Tuned:
        # less would let it narrow further where it should, and pinch where it should not. Like the
        # scale's own floor, this can bend limits that are otherwise straight.
        half_width = np.maximum(self.half * spread + (up - down) / 2, self.half * spread / 2)
        return np.array([self.level + self.unit * midpoint, self.unit * half_width])


def _window(z: Floats, content: float, side: str) -> tuple[int, int]:
    """The first rank and the count of the window of sorted residuals that the roots aim at.

    A band takes the shortest window. A single limit needs a window too, because its scores are
    divided by a half-width. One root is then aimed at the limit's own quantile, and the other lies
    far across the sample: for an upper limit at 95%, they are at the quantiles 0.95 and 0.10.
    """
    n, edge, content = z.size, int(_EDGE * z.size), max(content, _LEAST_CONTENT)
    if side != "two-sided":
        held = math.ceil(n * min(content, _MOST_ONE_SIDED))  # on the limit's inner side
        # For an upper limit the window ends at rank `held`, and reaches down as far as it may while
        # leaving `edge` values below it. A lower limit is the mirror image.
        count = min(math.ceil(n * _MOST_CONTENT), held - edge)
        return held - count if side == "upper" else n - held, count
    count = math.ceil(n * min(content, _MOST_CONTENT))
    widths = z[count - 1 :] - z[: n - count + 1]
    return edge + int(np.argmin(widths[edge : widths.size - edge])), count


def default_curves(
    x: Floats, y: Floats, content: float, side: str, df: int | None
) -> tuple[Curves, int]:
    """The fitted curves, and the ``df`` of their centre.

    Three changes of unit follow one another. First y loses its median and is divided by its typical
    size. Then ``residuals`` are its distances from the pilot's centre, in the pilot's scales. Last,
    ``z`` is their distance from the window's middle, in half-widths.
    """
    level = float(np.median(y))
    unit = typical_size(y - level)
    y = (y - level) / unit
    if np.mean(y == 0) > 0.5:
        # Most pairs are tied. A level midpoint gives them all one score, so none is cut off. So the
        # centre is constant whatever df is, and df limits only the scale. The rough scale is y's
        # typical size, now 1, times the allowance for a fan.
        scale = fit_scale(x, y, FAN_ALLOWANCE, df)
        zero, no_moves = Curve(constant_basis, np.zeros(1)), Curve(constant_basis, np.zeros((1, 2)))
        return TiltedCurves(level, unit, zero, scale, middle=0, half=1, moves=no_moves), 1
    centre, scale, df = fit_pilot(x, y, df)

    # The first band is a window, middle ± half, of the residuals in units of the scale.
    inner = central(x)
    x, y = x[inner], y[inner]
    s = scale(x)
    residuals = (y - centre(x)) / s
    ordered = np.sort(residuals)
    first, count = _window(ordered, content, side)
    low, high = ordered[[first, first + count - 1]]
    middle, half = (low + high) / 2, max((high - low) / 2, _LEAST_HALF)

    # In z that window runs from -1 to 1. The roots start there, and aim at its content and tilt.
    z = np.clip((residuals - middle) / half, -_REACH, _REACH)
    c, tilt = count / z.size, float(np.sort(z)[first : first + count].mean() - z.mean())
    basis, start = make_basis(x, df), np.outer([-1, 1], np.ones(z.size))
    # One unit of z is half * s units of y. With the design divided by that, its coefficients give
    # the moves in the units of y, as curves in the plain basis.
    design, roots = basis(x) / (half * s)[:, None], start
    for _ in range(_STEPS):
        roots = ecm_step(design, z, roots, c, tilt, _FLOOR, _PRIOR / z.size, start)
    moves = Curve(basis, least_squares(design, np.ones(z.size), (roots - start).T))
    return TiltedCurves(level, unit, centre, scale, middle, half, moves), df
