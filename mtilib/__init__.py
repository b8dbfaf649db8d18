"""Short distribution-free tolerance intervals and mean-tilted intervals."""

from mtilib._version import __version__ as __version__
from mtilib._warnings import (
    ApproximationWarning,
    DependenceWarning,
    ExtrapolationWarning,
    LowConfidenceWarning,
    ModelFitWarning,
    ReproducibilityWarning,
)
from mtilib.bands import ToleranceBand, tolerance_band
from mtilib.fitting import MTIFit, fit_mti
from mtilib.independence import IndependenceCheck, check_independence
from mtilib.population import PopulationWindow, population_window
from mtilib.tolerance import (
    ContentBound,
    InfeasibleError,
    ToleranceInterval,
    certify,
    content_within,
    max_confidence,
    max_content,
    min_sample_size,
    retained_count,
    scan_probability,
    tolerance_interval,
)
from mtilib.tolerance.batches import BatchInterval, batch_interval

# In the order of the API reference.
__all__ = [
    "tolerance_interval",
    "ToleranceInterval",
    "content_within",
    "ContentBound",
    "certify",
    "batch_interval",
    "BatchInterval",
    "tolerance_band",
    "ToleranceBand",
    "check_independence",
    "IndependenceCheck",
    "InfeasibleError",
    "min_sample_size",
    "max_content",
    "max_confidence",
    "retained_count",
    "scan_probability",
    "population_window",
    "PopulationWindow",
    "fit_mti",
    "MTIFit",
    "ApproximationWarning",
    "DependenceWarning",
    "ExtrapolationWarning",
    "LowConfidenceWarning",
    "ModelFitWarning",
    "ReproducibilityWarning",
]
