"""The default band's midpoint m(x) and half-width h(x) > 0, from the fitting part alone.

The pilot gives a centre and a scale. A short window of the scaled residuals turns them into a first
band. A few steps of MTI regression then move its two edges, against a prior that holds them back
where pairs are few. See "The library's own curves" in the chapter "Tolerance bands".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mtilib._validation import Floats
from mtilib.bands.basis import Curve, least_squares, make_basis
from mtilib.bands.pilot import Scale, central, fit_pilot, fit_scale, typical_size
from mtilib.bands.regression import ecm_step

# From new x to two rows: the midpoints, and the half-widths. This is all that a band asks of a fit.
Curves = Callable[[Floats], Floats]

_FITTED_CONTENT = 0.85  # no more, so that each root has enough pairs beyond it to be placed well
_EDGE = 0.02  # on the edge of its range, a tilt would leave one root free
_PRIOR = 150  # the price of moving a root by one half-width, everywhere
_FLOOR, _STEPS = 0.05, 12  # of ECM
_REACH = 4  # the loss is quadratic, so a wild value is brought in to this many half-widths
_CHUNK = 2**16  # points at a time, so that the design matrix of a million is never held


@dataclass(frozen=True)
class FlatCurves:
    """A constant midpoint, and a half-width that is ``unit`` times the scale."""

    level: float
    unit: float
    scale: Scale

    def __call__(self, x: Floats) -> Floats:
        return np.array([np.full(len(x), self.level), self.unit * self.scale(x)])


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
        half_width = np.maximum(self.half * spread + (up - down) / 2, self.half * spread / 2)
        return np.array([self.level + self.unit * midpoint, self.unit * half_width])


def _window(z: Floats, content: float, side: str) -> tuple[int, int]:
    """The first rank and the count of the window of sorted residuals that the roots aim at."""
    n, edge = z.size, int(_EDGE * z.size)
    if side != "two-sided":
        reach = math.ceil(n * min(max(content, 0.5), 0.95))
        count = min(math.ceil(n * _FITTED_CONTENT), reach - edge)
        return reach - count if side == "upper" else n - reach, count
    count = math.ceil(n * min(max(content, 0.5), _FITTED_CONTENT))
    widths = z[count - 1 :] - z[: n - count + 1]
    return edge + int(np.argmin(widths[edge : widths.size - edge])), count


def default_curves(
    x: Floats, y: Floats, content: float, side: str, df: int | None
) -> tuple[Curves, int]:
    """The fitted curves, and the number of basis functions of their centre."""
    level = float(np.median(y))
    unit = typical_size(y - level)
    y = (y - level) / unit
    if np.mean(y == 0) > 0.5:
        # Most pairs are tied. A level midpoint gives them all one score, so none is cut off.
        return FlatCurves(level, unit, fit_scale(x, y, np.full(y.size, 3.0), df)), 1
    centre, scale, df = fit_pilot(x, y, df)
    inner = central(x)
    x, y = x[inner], y[inner]
    s = scale(x)
    z = (y - centre(x)) / s
    ordered = np.sort(z)
    first, count = _window(ordered, content, side)
    low, high = ordered[[first, first + count - 1]]
    middle, half = (low + high) / 2, max((high - low) / 2, 0.01)
    # From here on the window runs from -1 to 1, and that is where the roots start.
    z, ordered = (np.clip((v - middle) / half, -_REACH, _REACH) for v in (z, ordered))
    c, tilt = count / z.size, float(ordered[first : first + count].mean() - z.mean())

    basis, start = make_basis(x, df), np.outer([-1, 1], np.ones(z.size))
    design, roots = basis(x) / (half * s)[:, None], start
    for _ in range(_STEPS):
        roots = ecm_step(design, z, roots, c, tilt, _FLOOR, _PRIOR / z.size, start)
    moves = Curve(basis, least_squares(design, np.ones(z.size), (roots - start).T))
    return TiltedCurves(level, unit, centre, scale, middle, half, moves), df
