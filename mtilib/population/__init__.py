"""Intervals of a known distribution: the targets (sections 2 to 4 of the paper)."""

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
