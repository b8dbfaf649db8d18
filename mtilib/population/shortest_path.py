"""How a law's shortest window moves as its content grows (section 6 of the paper)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mtilib.population._law import as_law
from mtilib.population.windows import PopulationWindow, population_window


@dataclass(frozen=True)
class ShortestPathPoint:
    """A shortest window and its derivatives in the content q.

    Attributes
    ----------
    window : PopulationWindow
        The window at q.
    d_lower, d_upper : float
        L' and U'.
    lower_share, upper_share : float
        p_L and p_R: the shares of added probability that go to each end.
    d_width, d2_width : float
        W' and W''.
    d_tilt : float or None
        The tilt's derivative; None if the law has no mean.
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
    """The derivatives of a unique, interior shortest window, from the density's slopes at its ends.

    Examples
    --------
    A symmetric law adds probability equally at both ends.

    >>> from scipy import stats
    >>> round(shortest_path_derivatives(stats.norm()).lower_share, 6)
    0.5
    """
    from scipy.differentiate import derivative

    window, standard = population_window(law, content, "shortest"), as_law(law)
    if window.boundary or not window.unique:
        found = f"on the {window.boundary} boundary" if window.unique else "not unique"
        raise ValueError(
            f"These derivatives need a unique interior shortest window, but this one is {found}. "
            "Take differences of population_window instead."
        )
    ends = standard.ends(np.array(window.u), window.content)
    room = np.minimum(np.abs(ends - standard.support), ends[1] - ends[0])
    a, b = derivative(standard.pdf, ends, initial_step=room / 64).df / standard.scale**2
    if not a > b:
        raise ValueError(
            "These derivatives need a density that is steeper upwards at the lower end than at the "
            "upper. Take differences of population_window instead."
        )
    density = standard.pdf(ends).mean() / standard.scale
    left, right = float(-b / (a - b)), float(a / (a - b))
    d_tilt = None
    if window.retained_mean is not None:
        added = left * window.lower + right * window.upper
        d_tilt = (added - window.retained_mean) / window.content
    return ShortestPathPoint(
        window=window,
        d_lower=float(-left / density),
        d_upper=float(right / density),
        lower_share=left,
        upper_share=right,
        d_width=float(1 / density),
        d2_width=float(a * left / density**3),
        d_tilt=d_tilt,
    )
