"""Short distribution-free tolerance intervals and mean-tilted intervals."""

from mtilib.fitting import MTIFit, fit_mti
from mtilib.population import PopulationWindow, population_window
from mtilib.tolerance import (
    InfeasibleError,
    ToleranceInterval,
    max_confidence,
    max_content,
    min_sample_size,
    retained_count,
    scan_probability,
    tolerance_interval,
)

__version__ = "0.1.0"

__all__ = [
    "InfeasibleError",
    "MTIFit",
    "PopulationWindow",
    "ToleranceInterval",
    "fit_mti",
    "max_confidence",
    "max_content",
    "min_sample_size",
    "population_window",
    "retained_count",
    "scan_probability",
    "tolerance_interval",
]
