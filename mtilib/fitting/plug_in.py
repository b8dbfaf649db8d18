"""The Cornish-Fisher tilt estimated from a sample, with the diagnostics that it needs.

To first order, the tilt is a constant times the skewness times the standard deviation. The chapter
"Guessing the tilt from skewness" derives the constant, and shows where the guess fails.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.fitting import exact
from mtilib.fitting._problem import standardise
from mtilib.fitting.loss import sample_tilt_range
from mtilib.population import cornish_fisher_tilt


@dataclass(frozen=True)
class PlugInTilt:
    """A starting value for a tilt; it is no estimator of the shortest interval.

    Attributes
    ----------
    tilt, standardised_tilt : float
        In the units of the data, and in standard deviations.
    skewness, excess_kurtosis : float
        The sample's moment coefficients.
    boundary : str or None
        ``"lower"`` or ``"upper"`` if the tilt reaches or passes that edge of the sample's range.
    lower, upper : float
        The exact fit at the tilt, or at the edge that it passed.
    bootstrap_interval : tuple of float
        A percentile interval for the tilt, in the units of the data.
    """

    tilt: float
    standardised_tilt: float
    skewness: float
    excess_kurtosis: float
    boundary: str | None
    lower: float
    upper: float
    bootstrap_interval: tuple[float, float]


def _skewness_times_sd(values: Floats) -> float:
    """The third central moment over the second, and 0 for a resample whose values are all equal."""
    z = values - values.mean()
    variance = np.mean(z * z)
    return float(np.mean(z * z * z) / variance) if variance else 0.0


def plug_in_tilt(
    y: ArrayLike,
    *,
    content: float = 0.8,
    target: str = "shortest",
    confidence: float = 0.95,
    resamples: int = 2000,
    nan_policy: str = "raise",
    rng: Seed = None,
) -> PlugInTilt:
    """The Cornish-Fisher tilt for ``"shortest"`` or ``"equal-tailed"``, from sample moments.

    Parameters
    ----------
    y : array_like
        The sample, which needs at least two different values.
    content : float
        The share that the interval holds, strictly between 0 and 1.
    target : {"shortest", "equal-tailed"}
        The interval whose tilt is wanted.
    confidence : float
        The level of the bootstrap interval, which does not allow for the error of the formula.
    resamples : int
        The number of bootstrap samples.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    rng : int or Generator, optional
        The source of randomness for the bootstrap.

    Returns
    -------
    PlugInTilt
        The tilt and its fit, with the diagnostics that the paper asks for.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 4.

    Cornish, E. A. and Fisher, R. A. (1937). Moments and cumulants in the specification of
    distributions. Revue de l'Institut International de Statistique 5, 307-320.

    Examples
    --------
    Exponential data are so skewed that the approximation leaves the admissible range.

    >>> y = np.random.default_rng(1).exponential(size=500)
    >>> plug_in_tilt(y, content=0.8, rng=1).boundary
    'lower'
    """
    values = check.sample(y, nan_policy)
    z, _, scale = standardise(values)
    per_skewness = cornish_fisher_tilt(1.0, content=content, target=target)

    # A percentile bootstrap, which holds only one resample at a time.
    tail, generator = (1 - check.confidence_level(confidence)) / 2, check.generator(rng)
    resamples = check.whole("resamples", resamples, 2)
    resampled = [_skewness_times_sd(generator.choice(z, z.size)) for _ in range(resamples)]
    low, high = np.quantile(per_skewness * scale * np.array(resampled), [tail, 1 - tail])

    # These moments have the divisor n, where `scale` has n - 1, so z.std() is a little below 1.
    skewness = _skewness_times_sd(z) / float(z.std())
    tilt = per_skewness * skewness * float(z.std()) * scale
    lowest, highest = sample_tilt_range(values, content=content)
    fit = exact.solve(values, content, min(max(tilt, lowest), highest))
    return PlugInTilt(
        tilt=tilt,
        standardised_tilt=per_skewness * skewness,
        skewness=skewness,
        excess_kurtosis=float(np.mean(z**4) / z.var() ** 2 - 3),
        boundary=fit.boundary,
        lower=fit.lower,
        upper=fit.upper,
        bootstrap_interval=(float(low), float(high)),
    )
