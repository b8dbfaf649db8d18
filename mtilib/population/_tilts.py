"""From a tilt to the window that has it.

The retained mean M_c(u) rises with u, at the rate W(u) / c, where W is the window's width. So each
tilt in the range belongs to one window (the paper's Proposition 2, and the chapter "Mean-tilted
intervals"). A table of tilts brackets that window's index, and Newton's method then finds it.

SciPy's ``find_root`` cannot use the derivative, which comes free with the window's ends, and takes
over twice as long here. Its ``newton`` cannot keep to a bracket.
"""

from functools import lru_cache

import numpy as np
from scipy.special import expit

from mtilib._validation import Floats
from mtilib.population._law import StandardLaw

# As shares of the range of tilts: how far inside an edge, or outside it, still counts as on it.
_INSIDE_SLACK, _OUTSIDE_SLACK = 1e-13, 1e-9
_MOST_STEPS = 80  # more than bisection alone would need


@lru_cache(maxsize=64)
def tilt_table(law: StandardLaw, c: float) -> tuple[Floats, Floats]:
    """A grid of indices from 0 to 1 - c, and their tilts in the law's standard units."""
    law.require_mean()
    # A long tail makes the tilt steep near an edge, so the grid crowds towards both edges. These
    # shares run from about 2e-9 to 1 - 2e-9.
    shares = expit(np.sinh(np.linspace(-3.7, 3.7, 255)))
    u = (1 - c) * np.concatenate(([0], shares, [1]))
    # Rounding must not put the table out of order, since we search it.
    return u, np.maximum.accumulate(law.tilt(u, law.ends(u, c), c))


def index_of_tilt(law: StandardLaw, c: float, tilt: Floats) -> Floats:
    """The u at which M_c(u) = mu + tilt, for tilts in the user's units."""
    _, table = tilt_table(law, c)
    goal, least, most = tilt / law.scale, table[0], table[-1]
    span = most - least
    outside = (goal < least - _OUTSIDE_SLACK * span) | (goal > most + _OUTSIDE_SLACK * span)
    if outside.any():
        raise ValueError(
            f"tilt={tilt[outside].flat[0]:g} is out of range: at content {c:g} this law admits "
            f"tilts from {law.scale * least:.6g} to {law.scale * most:.6g}."
        )
    is_lowest = goal <= least + _INSIDE_SLACK * span
    interior = ~is_lowest & (goal < most - _INSIDE_SLACK * span)
    u = np.where(is_lowest, 0.0, 1 - c)
    u[interior] = _newton(law, c, goal[interior])
    return u


def _newton(law: StandardLaw, c: float, goal: Floats) -> Floats:
    """Newton's method for every goal at once, with bisection where a step leaves its bracket."""
    grid, table = tilt_table(law, c)
    cell = np.searchsorted(table, goal)
    low, high, u = grid[cell - 1], grid[cell], np.interp(goal, table, grid)
    for _ in range(_MOST_STEPS):
        ends = law.ends(u, c)
        excess = law.tilt(u, ends, c) - goal
        low, high = np.where(excess < 0, u, low), np.where(excess > 0, u, high)
        proposal = u - excess * c / (ends[1] - ends[0])
        in_bracket = (proposal >= low) & (proposal <= high)
        # Convergence is quadratic, so a step of 1e-7 of the way to the nearer edge leaves an error
        # of about 1e-14 of it.
        step_is_small = np.abs(proposal - u) <= 1e-7 * np.minimum(u, 1 - c - u) + 1e-16
        u = np.where(in_bracket, proposal, (low + high) / 2)
        if np.all((in_bracket & step_is_small) | (high - low <= 1e-16)):
            break
    return u
