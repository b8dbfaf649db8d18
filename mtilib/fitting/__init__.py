"""Fitting a mean-tilted interval to a sample (section 5 of the paper). No tolerance guarantee."""

from mtilib.fitting.fit import MTIFit, fit_mti
from mtilib.fitting.loss import sample_loss, sample_tilt_range
from mtilib.fitting.plug_in import PlugInTilt, plug_in_tilt
from mtilib.fitting.posterior import Posterior, sample_posterior
from mtilib.fitting.quadrature import PosteriorGrid, posterior_grid

__all__ = [
    "MTIFit",
    "PlugInTilt",
    "Posterior",
    "PosteriorGrid",
    "fit_mti",
    "plug_in_tilt",
    "posterior_grid",
    "sample_loss",
    "sample_posterior",
    "sample_tilt_range",
]
