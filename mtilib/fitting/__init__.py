"""Fitting a mean-tilted interval to a sample (section 5 of the paper). No tolerance guarantee.

The interval's ends are the two *roots* of a loss, which :func:`sample_loss` computes.
:func:`~mtilib.fit_mti` minimises that loss, and :func:`sample_posterior` and :func:`posterior_grid`
describe the uncertainty in the roots. :func:`plug_in_tilt` gives a first guess at a tilt.
"""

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
