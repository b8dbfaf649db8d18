"""Limits that move with a predictor: MTI regression, and tolerance bands from a split sample.

Both are taught in the chapter "Tolerance bands". Only the band has a guarantee.
"""

from mtilib.bands.band import tolerance_band
from mtilib.bands.regression import MTIRegression, fit_mti_regression
from mtilib.bands.result import ToleranceBand

__all__ = ["MTIRegression", "ToleranceBand", "fit_mti_regression", "tolerance_band"]
