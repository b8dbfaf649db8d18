"""Tolerance intervals and their calibration (section 6 of the paper).

A tolerance interval holds at least a stated share of the population, its *content*, with a stated
*confidence*. Most users need only :func:`~mtilib.tolerance_interval`.
"""

# To follow a sample to its result, start from interval.py. It holds the data as in ordered.py, asks
# one of the methods/ for the limits, and returns the class in result.py. The methods take their
# counts from calibration/, which sees no data, and their posterior probabilities from bayes/.

import sys

from mtilib.tolerance.bayes import dirichlet, endpoints, mixture
from mtilib.tolerance.bayes.dirichlet import (
    ShortestPosterior,
    dp_content_probability,
    dp_shortest_posterior,
)
from mtilib.tolerance.bayes.endpoints import EndpointSummary, endpoint_summary
from mtilib.tolerance.bayes.mixture import mixture_shortest_posterior
from mtilib.tolerance.calibration import families, monte_carlo, planning, scan
from mtilib.tolerance.calibration.families import family_confidence
from mtilib.tolerance.calibration.monte_carlo import (
    SimulatedCount,
    dkw_band_count,
    monte_carlo_count,
    simulate_scan,
)
from mtilib.tolerance.calibration.planning import (
    InfeasibleError,
    full_range_probability,
    max_confidence,
    max_content,
    min_sample_size,
)
from mtilib.tolerance.calibration.scan import retained_count, scan_probability
from mtilib.tolerance.certifying import certify
from mtilib.tolerance.continuation import continue_shortest
from mtilib.tolerance.interval import tolerance_interval
from mtilib.tolerance.methods import METHODS
from mtilib.tolerance.methods.mti_ecm import calibrate_mti_ecm
from mtilib.tolerance.methods.sharp import sharp_family
from mtilib.tolerance.result import ToleranceInterval
from mtilib.tolerance.specification import ContentBound, content_within

__all__ = [
    "METHODS",
    "ContentBound",
    "EndpointSummary",
    "InfeasibleError",
    "ShortestPosterior",
    "SimulatedCount",
    "ToleranceInterval",
    "calibrate_mti_ecm",
    "certify",
    "content_within",
    "continue_shortest",
    "dkw_band_count",
    "dp_content_probability",
    "dp_shortest_posterior",
    "endpoint_summary",
    "family_confidence",
    "full_range_probability",
    "max_confidence",
    "max_content",
    "min_sample_size",
    "mixture_shortest_posterior",
    "monte_carlo_count",
    "retained_count",
    "scan_probability",
    "sharp_family",
    "simulate_scan",
    "tolerance_interval",
]

# Imports and pickles that name one of these modules directly under this package keep working.
for _module in (dirichlet, endpoints, mixture, families, monte_carlo, planning, scan):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module
