"""The windows [Q(u), Q(u + c)] of a law, chosen by their index u, by their tilt or by name.

Each function first finds u, and ``_windows`` then describes the window there. Two searches for u
have modules of their own: ``_tilts`` for a given tilt, and ``_shortest`` for the least width. The
chapters "Three ways to place an interval" and "Mean-tilted intervals" give the theory.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.population._law import StandardLaw, standard_law
from mtilib.population._shortest import shortest_index
from mtilib.population._tilts import index_of_tilt, tilt_table

TARGETS = ("equal-tailed", "mean-preserving", "shortest")


@dataclass(frozen=True)
class PopulationWindow:
    """One interval that holds exactly ``content`` of a law.

    Attributes
    ----------
    lower, upper, width : float
        The ends, and the distance between them. In an unbounded law, the lowest or the highest
        window has an infinite end.
    u : float
        The probability below the window.
    content : float
        The probability inside it.
    retained_mean, tilt : float or None
        The mean inside the window, and that less the law's mean. None if the law has no mean.
    boundary : str or None
        ``"lower"`` or ``"upper"`` if the window touches that edge of the support.
    unique : bool
        False if other windows are just as short; this one is then the lowest.
    """

    lower: float
    upper: float
    width: float
    u: float
    content: float
    retained_mean: float | None
    tilt: float | None
    boundary: str | None
    unique: bool


@dataclass(frozen=True, eq=False)
class WindowPath:
    """Many windows of one content. Each array has the shape of the indices or tilts asked for.

    Attributes
    ----------
    lower, upper, width : ndarray
        The ends of each window, and the distance between them.
    u : ndarray
        The probability below each window.
    retained_mean, tilt : ndarray or None
        The mean inside each window, and that less the law's mean. None if the law has no mean.
    """

    lower: Floats
    upper: Floats
    width: Floats
    u: Floats
    retained_mean: Floats | None
    tilt: Floats | None


def _windows(law: StandardLaw, c: float, u: Floats, tilt: Floats | None = None) -> WindowPath:
    """The windows at u, in the user's units. A ``tilt`` that was asked for is reported as given."""
    ends, retained_mean = law.ends(u, c), None
    if law.has_mean:
        tilt = law.scale * law.tilt(u, ends, c) if tilt is None else tilt
        retained_mean = law.to_y(law.moments.median + law.moments.mean) + tilt
    lower, upper = law.to_y(ends)
    width = law.scale * (ends[1] - ends[0])  # upper - lower would lose digits to a large location
    return WindowPath(lower, upper, width, u, retained_mean, tilt)


def quantile_windows(law: Any, u: ArrayLike, *, content: float = 0.8) -> WindowPath:
    """The windows that leave probability ``u`` below them, with their widths and retained means.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population.
    u : array_like
        The probability below each window, from 0 to ``1 - content``.
    content : float
        The probability that each window holds, strictly between 0 and 1.

    Returns
    -------
    WindowPath
        A window for each ``u``.

    Examples
    --------
    The lowest half of a uniform law has a mean that is a quarter below the whole's.

    >>> from scipy import stats
    >>> quantile_windows(stats.uniform(), [0, 0.5], content=0.5).tilt.round(6).tolist()
    [-0.25, 0.25]
    """
    c, index = check.probability("content", content), check.finite_array("u", u)
    # A u that was meant as 1 - c may differ from it by rounding. We accept it, and make it exact.
    if np.any((index < 0) | (index > 1 - c + 1e-12)):
        raise ValueError(f"u must lie between 0 and 1 - content = {1 - c:g}.")
    return _windows(standard_law(law), c, np.where(index + c >= 1, 1 - c, index))


def tilt_path(
    law: Any, tilts: ArrayLike | None = None, *, content: float = 0.8, points: int = 200
) -> WindowPath:
    """The windows that have these ``tilts``.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite mean.
    tilts : array_like, optional
        Each window's mean less the law's mean, in the law's units.
    content : float
        The probability that each window holds, strictly between 0 and 1.
    points : int
        If no ``tilts`` are given, how many to space evenly inside the range, without its edges.

    Returns
    -------
    WindowPath
        A window for each tilt.

    Raises
    ------
    ValueError
        If a tilt is outside :func:`tilt_range`. The message gives the range.

    Examples
    --------
    A larger tilt moves the window to the right.

    >>> from scipy import stats
    >>> tilt_path(stats.norm(), [-0.1, 0, 0.1]).lower.round(2).tolist()
    [-1.48, -1.28, -1.12]
    """
    c = check.probability("content", content)
    if tilts is None:
        least, most = tilt_range(law, content=c)
        tilts = np.linspace(least, most, check.whole("points", points, most=10**6) + 2)[1:-1]
    values, standard = check.finite_array("tilts", tilts), standard_law(law)
    return _windows(standard, c, index_of_tilt(standard, c, values), values)


def tilt_range(law: Any, *, content: float = 0.8) -> tuple[float, float]:
    """The tilts of the lowest and the highest window.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite mean.
    content : float
        The probability that each window holds, strictly between 0 and 1.

    Returns
    -------
    least : float
        The tilt of the window at u = 0, in the law's units.
    most : float
        The tilt of the window at u = 1 - content. Every other window's lies between the two.

    Examples
    --------
    >>> from scipy import stats
    >>> [round(tilt, 3) for tilt in tilt_range(stats.expon())]
    [-0.402, 0.223]
    """
    standard = standard_law(law)
    _, tilts = tilt_table(standard, check.probability("content", content))
    return float(standard.scale * tilts[0]), float(standard.scale * tilts[-1])


def population_window(
    law: Any, content: float = 0.8, target: str | None = None, *, tilt: float | None = None
) -> PopulationWindow:
    """The interval of a known law that holds exactly ``content`` and meets one rule of placement.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, such as ``stats.gamma(2)`` or ``stats.Normal()``. One whose ``cdf`` is
        itself a numerical integral is slow, and no more accurate than that integral.
    content : float
        The probability that the window holds, strictly between 0 and 1.
    target : str, optional
        ``"shortest"`` (the default), ``"equal-tailed"`` or ``"mean-preserving"``.
    tilt : float, optional
        In place of a target: the retained mean less the law's mean, in the law's units.

    Returns
    -------
    PopulationWindow
        The interval, with its retained mean and its tilt.

    Raises
    ------
    ValueError
        If the tilt is out of range, or if a tilt or ``"mean-preserving"`` is asked of a law that
        has no mean.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Sections 2 to 4.

    Examples
    --------
    The shortest 80% of an exponential law starts on the edge of its support.

    >>> from scipy import stats
    >>> window = population_window(stats.expon(), content=0.8, target="shortest")
    >>> window.lower, round(window.upper, 4), window.boundary
    (0.0, 1.6094, 'lower')
    """
    c, standard = check.probability("content", content), standard_law(law)
    if target is not None and tilt is not None:
        raise ValueError("Give either target or tilt, not both: each fixes the window.")
    if target is not None:
        check.choice("target", target, TARGETS)

    unique = True
    if tilt is not None:
        path = tilt_path(law, check.finite("tilt", tilt), content=c)
    elif target == "mean-preserving":
        path = tilt_path(law, 0.0, content=c)
    elif target == "equal-tailed":
        path = _windows(standard, c, np.array((1 - c) / 2))
    else:
        index, unique = shortest_index(standard, c)
        path = _windows(standard, c, np.array(index))
    u = float(path.u)
    boundaries = {1 - c: "upper", 0.0: "lower"}  # the searches return these two indices exactly
    return PopulationWindow(
        lower=float(path.lower),
        upper=float(path.upper),
        width=float(path.width),
        u=u,
        content=c,
        retained_mean=None if path.retained_mean is None else float(path.retained_mean),
        tilt=None if path.tilt is None else float(path.tilt),
        boundary=boundaries.get(u),
        unique=unique,
    )


def recovery_tilts(law: Any, *, content: float = 0.8) -> dict[str, float]:
    """The tilt that recovers each of the three named targets.

    Parameters
    ----------
    law : continuous scipy.stats distribution
        The population, which must have a finite mean.
    content : float
        The probability that each window holds, strictly between 0 and 1.

    Returns
    -------
    dict
        The tilts of ``"equal-tailed"``, ``"mean-preserving"`` and ``"shortest"``, in the law's
        units. The second is always 0.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Corollary 1.

    Examples
    --------
    Right skew makes the shortest window's tilt negative.

    >>> from scipy import stats
    >>> round(recovery_tilts(stats.gamma(4))["shortest"], 3)
    -0.545
    """
    standard_law(law).require_mean()  # so no tilt below is None
    return {target: population_window(law, content, target).tilt or 0.0 for target in TARGETS}
