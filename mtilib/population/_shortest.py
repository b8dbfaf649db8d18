"""The search for a law's shortest window.

The window [L, U] at the index u has the width W(u) = Q(u + c) - Q(u), and so
W'(u) = 1/f(U) - 1/f(L). A law with several modes can give W several local minima. We find them
from the sign of W' on a grid, and then compare their widths. Solving W' = 0 fixes u to nearly full
precision, where minimising W, which is flat there, would give half of the digits. See the chapter
"Three ways to place an interval".
"""

import numpy as np

from mtilib._validation import Floats
from mtilib.population._law import StandardLaw

_GRID_POINTS, _MOST_PARTS = 513, 32
# These allow for rounding in a law's own functions.
_FLAT = 1e-12  # a smaller slope counts as zero
_SAME_WIDTH = 1e-10  # as a share of the width
_SAME_INDEX = 1e-7
# The tolerance is almost wholly relative, since a very skewed law has its root near 0. If the root
# lies at a jump of the density, the search is slow, and we take its last point without complaint.
_XTOL, _RTOL = 1e-25, 1e-15


def _slope(u: Floats, law: StandardLaw, c: float) -> Floats:
    """A number from -1 to 1 with the sign of W'(u), even where a density is zero or infinite."""
    with np.errstate(all="ignore"):
        at_lower, at_upper = np.nan_to_num(law.pdf(law.ends(u, c)), posinf=1e300)
        return np.nan_to_num((at_lower - at_upper) / (at_lower + at_upper))


def _grid(law: StandardLaw, c: float) -> Floats:
    """An even grid of u, made finer wherever a cell could still hide a shorter window."""
    u = np.linspace(0, 1 - c, _GRID_POINTS)
    lower, upper = law.ends(u, c)
    # Both ends rise with u, so no window in a cell is shorter than its first U less its last L.
    cells = np.flatnonzero(upper[:-1] - lower[1:] <= np.min(upper - lower))
    parts = min(_MOST_PARTS, _GRID_POINTS // max(cells.size, 1))  # at most doubling the grid
    finer = u[cells, None] + (u[1] - u[0]) * np.arange(1, parts) / parts
    return np.union1d(u, finer)


def _local_minima(law: StandardLaw, c: float) -> Floats:
    """The indices at which W may be least, in increasing order."""
    from scipy.optimize import brentq

    u = _grid(law, c)
    slope = _slope(u, law, c)
    falling, rising = slope <= -_FLAT, slope >= _FLAT
    candidates = list(u[~falling & ~rising])
    if rising[0]:
        candidates.append(u[0])
    if falling[-1]:
        candidates.append(u[-1])
    for j in np.flatnonzero(falling[:-1] & rising[1:]):
        root = brentq(_slope, u[j], u[j + 1], (law, c), _XTOL, _RTOL, maxiter=200, disp=False)
        # Some laws report no density on the very edge of their support. A minimum on that edge
        # then looks like a root just beside it, so we add an edge within ten tolerances of it.
        # The two then tie in width, and `shortest_index` picks the edge.
        edges = [edge for edge in (u[0], u[-1]) if abs(root - edge) < 10 * (_RTOL * edge + _XTOL)]
        candidates += [root, *edges]
    return np.unique(candidates)


def shortest_index(law: StandardLaw, c: float) -> tuple[float, bool]:
    """The lowest index of a shortest window, and whether that window is the only one."""
    candidates = _local_minima(law, c)
    lower, upper = law.ends(candidates, c)
    best = candidates[upper - lower <= np.min(upper - lower) * (1 + _SAME_WIDTH)]
    unique = bool(best[-1] - best[0] < _SAME_INDEX)
    # An edge is preferred to a root just beside it. The lower edge comes first anyway. The upper
    # one is the grid's last point, which is exactly 1 - c, so equality is a safe test.
    if unique and best[-1] == 1 - c:
        return 1 - c, True
    return float(best[0]), unique
