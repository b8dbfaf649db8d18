"""The global search for a law's shortest window."""

import numpy as np

from mtilib._validation import Floats
from mtilib.population._law import Law

_POINTS = 513


def _slope(law: Law, ends: Floats) -> Floats:
    """A bounded quantity with the sign of W'(u) = 1/f(U) - 1/f(L)."""
    with np.errstate(all="ignore"):
        low, high = np.nan_to_num(law.pdf(ends), posinf=1e300)
        return np.nan_to_num((low - high) / (low + high))


def _grid(law: Law, c: float) -> Floats:
    """An even grid, made finer wherever a cell could still hide a shorter window."""
    u = np.linspace(0, 1 - c, _POINTS)
    lower, upper = law.ends(u, c)
    cells = np.flatnonzero(upper[:-1] - lower[1:] <= np.min(upper - lower))
    parts = min(32, _POINTS // max(cells.size, 1))
    finer = u[cells, None] + (u[1] - u[0]) * np.arange(1, parts) / parts
    return np.union1d(u, finer)


def shortest_index(law: Law, c: float) -> tuple[float, bool]:
    """The lowest u of a shortest window, and whether it is the only one."""
    from scipy.optimize import brentq

    u = _grid(law, c)
    slope = _slope(law, law.ends(u, c))
    flat = np.abs(slope) < 1e-12
    candidates = list(u[flat])
    candidates += [u[0]] * bool(slope[0] > 0) + [u[-1]] * bool(slope[-1] < 0)
    for j in np.flatnonzero((slope[:-1] < 0) & (slope[1:] > 0) & ~flat[:-1] & ~flat[1:]):
        root = brentq(
            lambda v: float(_slope(law, law.ends(np.array(v), c))),
            u[j],
            u[j + 1],
            xtol=1e-25,
            rtol=1e-15,
            maxiter=200,
            disp=False,
        )
        # Some laws report no density on the very edge of their support, which moves the root in.
        at_edge = [edge for edge in (u[0], u[-1]) if abs(root - edge) < 1e-14 * edge + 1e-24]
        candidates += [root, *at_edge]
    found = np.unique(candidates)
    widths = np.diff(law.ends(found, c), axis=0)[0]
    best = found[widths <= widths.min() * (1 + 1e-10)]
    unique = bool(best[-1] - best[0] < 1e-7)
    return float(best[-1] if unique and best[-1] == u[-1] else best[0]), unique
