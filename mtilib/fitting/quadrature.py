"""The generalized posterior on a grid: the reference that the Gibbs sampler is checked against.

We do not know beforehand where the posterior lies. It may be far narrower than the sample, or, at
an extreme tilt, far outside it. So we begin with a grid over the sample, and widen or trim each
axis until it fits. The chapter "The generalized posterior" does the same on a fixed grid.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Ints
from mtilib.fitting._problem import Problem
from mtilib.fitting.loss import sorted_sample

if TYPE_CHECKING:
    import pandas as pd

_NEGLIGIBLE = np.exp(-20.0)  # the grid covers every point with more than this of the peak density
_MARGIN = 2  # the points that a trimmed axis keeps on each side of those
_WELL_USED = 0.8  # an axis is not worth trimming if more than this share of it would remain
_MOST_ROUNDS = 200


@dataclass(frozen=True, eq=False)
class PosteriorGrid:
    """The generalized posterior of the ordered roots, on a grid.

    Attributes
    ----------
    lower, upper : ndarray
        The grid's axes.
    probability : ndarray
        ``probability[i, j]`` is the mass at ``(lower[i], upper[j])``.
    """

    lower: Floats
    upper: Floats
    probability: Floats

    def summary(self) -> "pd.DataFrame":
        """The mean, standard deviation and quantiles of each root.

        Returns
        -------
        DataFrame
            The rows are ``lower`` and ``upper``. The columns are ``mean``, ``sd``, ``q025``,
            ``median`` and ``q975``.
        """
        import pandas as pd

        rows = {}
        for name, axis, mass in (
            ("lower", self.lower, self.probability.sum(axis=1)),
            ("upper", self.upper, self.probability.sum(axis=0)),
        ):
            mean = mass @ axis
            # A point stands for the cell around it, so half of its mass lies below it.
            quantiles = np.interp([0.025, 0.5, 0.975], np.cumsum(mass) - mass / 2, axis)
            rows[name] = [mean, np.sqrt(mass @ (axis - mean) ** 2), *quantiles]
        return pd.DataFrame(rows, index=["mean", "sd", "q025", "median", "q975"]).T


def _relative_density(problem: Problem, a: Floats, b: Floats) -> Floats:
    """The density at each (a[i], b[j]) as a share of the highest, and 0 where a[i] > b[j]."""
    objective = np.where(a[:, None] <= b, problem.objective(a[:, None], b), np.inf)
    return np.exp(objective.min() - objective)


def _better_axis(axis: Floats, occupied: Ints) -> tuple[Floats, bool]:
    """The next axis to try, given the positions that have mass, and whether it is the same one.

    Where the mass reaches an end, the axis grows by its own length. Otherwise that end is trimmed.
    """
    first, last, span = occupied[0], occupied[-1], axis[-1] - axis[0]
    reaches_low, reaches_high = first == 0, last == axis.size - 1
    low = axis[0] - span if reaches_low else axis[max(first - _MARGIN, 0)]
    high = axis[-1] + span if reaches_high else axis[min(last + _MARGIN, axis.size - 1)]
    if not reaches_low and not reaches_high and high - low > _WELL_USED * span:
        return axis, True
    return np.linspace(low, high, axis.size), False


def posterior_grid(
    y: ArrayLike,
    *,
    content: float = 0.8,
    tilt: float = 0.0,
    learning_rate: float | None = None,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    points: int = 401,
) -> PosteriorGrid:
    """The posterior of :func:`sample_posterior` by quadrature, on a grid that finds its own place.

    Parameters
    ----------
    y : array_like
        The sample, which needs at least two different values.
    content, tilt : float
        The target. The tilt is in the units of ``y``.
    learning_rate, prior_mean, prior_sd : float, optional
        As in :func:`mtilib.fit_mti`. A higher learning rate gives a narrower posterior.
    points : int
        The number of points along each axis, from 51 to 10,000.

    Returns
    -------
    PosteriorGrid
        The two axes, and the probability at each pair of roots.

    Examples
    --------
    A symmetric sample has a symmetric posterior.

    >>> means = posterior_grid(range(-20, 21), content=0.5).summary()["mean"]
    >>> bool(abs(means["lower"] + means["upper"]) < 1e-3)
    True
    """
    problem = Problem.of(sorted_sample(y), content, tilt, learning_rate, prior_mean, prior_sd)
    points = check.whole("points", points, 51, 10**4)
    a = b = np.linspace(problem.z[0] - 1, problem.z[-1] + 1, points)
    for _ in range(_MOST_ROUNDS):
        density = _relative_density(problem, a, b)
        has_mass = density > _NEGLIGIBLE
        a, a_settled = _better_axis(a, np.flatnonzero(has_mass.any(axis=1)))
        b, b_settled = _better_axis(b, np.flatnonzero(has_mass.any(axis=0)))
        if a_settled and b_settled:
            return PosteriorGrid(problem.unscale(a), problem.unscale(b), density / density.sum())
    raise ValueError(
        "The grid did not settle on the posterior. Give more points, or a nearer tilt."
    )
