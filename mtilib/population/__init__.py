"""Intervals of a known distribution: the targets (Sections 2 to 4 of the paper).

Nothing here uses a sample. A *law* is a continuous distribution from ``scipy.stats``, either a
frozen one such as ``stats.gamma(2)`` or a random variable such as ``stats.Normal()``. It has the
density f, the distribution function F, the quantile function Q and the mean mu.

Every interval that holds the content c is a *window* [Q(u), Q(u + c)], whose *index* u is the
probability below it. The mean inside the window is its *retained mean* M_c(u), and M_c(u) - mu is
its *tilt*. The chapters "Three ways to place an interval" and "Mean-tilted intervals" explain them.

Means are found by quadrature. It can miss a distant component of a law that holds less than about
1e-11 of the probability.
"""

from mtilib.population.cornish_fisher import cornish_fisher_tilt
from mtilib.population.laws import illustration_law, normal_mixture, study_laws
from mtilib.population.loss import expected_loss, expected_scores, pointwise_loss, profiled_loss
from mtilib.population.shortest_path import ShortestPathPoint, shortest_path_derivatives
from mtilib.population.windows import (
    PopulationWindow,
    WindowPath,
    population_window,
    quantile_windows,
    recovery_tilts,
    tilt_path,
    tilt_range,
)

__all__ = [
    "PopulationWindow",
    "ShortestPathPoint",
    "WindowPath",
    "cornish_fisher_tilt",
    "expected_loss",
    "expected_scores",
    "illustration_law",
    "normal_mixture",
    "pointwise_loss",
    "population_window",
    "profiled_loss",
    "quantile_windows",
    "recovery_tilts",
    "shortest_path_derivatives",
    "study_laws",
    "tilt_path",
    "tilt_range",
]
