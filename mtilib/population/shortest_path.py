"""How a law's shortest window moves as its content grows (Section 6 of the paper).

At every content c, a shortest window [L, U] inside the support has F(U) - F(L) = c and f(L) = f(U).
Differentiating both in c gives two linear equations for L' and U'. The chapter "The shortest path"
solves them under "The derivatives", and the formulas here are the ones that it finds.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mtilib.population._law import standard_law
from mtilib.population.windows import PopulationWindow, population_window


@dataclass(frozen=True)
class ShortestPathPoint:
    """A shortest window, and its derivatives with respect to the content.

    Attributes
    ----------
    window : PopulationWindow
        The window itself.
    d_lower, d_upper : float
        The derivatives of its ends.
    lower_share, upper_share : float
        The shares of any added probability that go to each end. They add up to 1.
    d_width, d2_width : float
        The first and the second derivative of its width.
    d_tilt : float or None
        The derivative of its tilt. None if the law has no mean.
    """

    window: PopulationWindow
    d_lower: float
    d_upper: float
    lower_share: float
    upper_share: float
    d_width: float
    d2_width: float
    d_tilt: float | None


def shortest_path_derivatives(law: Any, *, content: float = 0.8) -> ShortestPathPoint:
    """How fast the shortest window's ends, width and tilt change with its content.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, whose density must be smooth at the ends of the window.
    content : float
        The probability that the window holds, strictly between 0 and 1.

    Returns
    -------
    ShortestPathPoint
        The window and its derivatives.

    Raises
    ------
    ValueError
        If the shortest window is not unique or touches an edge of the support, or if the density's
        slope is no greater at its lower end than at its upper end.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Examples
    --------
    A symmetric law adds probability equally at both ends.

    >>> from scipy import stats
    >>> round(shortest_path_derivatives(stats.norm()).lower_share, 6)
    0.5
    """
    from scipy.differentiate import derivative

    window, standard = population_window(law, content, "shortest"), standard_law(law)
    if window.boundary or not window.unique:
        found = f"on the {window.boundary} boundary" if window.unique else "not unique"
        raise ValueError(
            f"These derivatives need a unique interior shortest window, but this one is {found}. "
            "Take differences of population_window instead."
        )
    ends = standard.ends(np.array(window.u), window.content)
    # The finite differences must stay well inside the support, and be small beside the window.
    room = np.minimum(np.abs(ends - standard.support), ends[1] - ends[0])
    slopes = derivative(standard.pdf, ends, initial_step=room / 64).df
    lower_slope, upper_slope = slopes / standard.scale**2
    if not lower_slope > upper_slope:
        raise ValueError(
            "These derivatives need a density that is steeper upwards at the lower end than at the "
            "upper. Take differences of population_window instead."
        )
    density = standard.pdf(ends).mean() / standard.scale  # the two are equal, but for rounding
    # The two densities must fall together, so the end with the gentler slope moves further.
    lower_share = float(-upper_slope / (lower_slope - upper_slope))
    upper_share = float(lower_slope / (lower_slope - upper_slope))
    d_tilt = None
    if window.retained_mean is not None:
        mean_added = lower_share * window.lower + upper_share * window.upper
        d_tilt = (mean_added - window.retained_mean) / window.content
    return ShortestPathPoint(
        window=window,
        d_lower=float(-lower_share / density),
        d_upper=float(upper_share / density),
        lower_share=lower_share,
        upper_share=upper_share,
        d_width=float(1 / density),
        d2_width=float(lower_slope * lower_share / density**3),
        d_tilt=d_tilt,
    )
