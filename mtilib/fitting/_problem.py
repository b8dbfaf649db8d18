"""The generalized posterior of the two roots, as ECM, the sampler and the grid all see it.

Its density is proportional to exp(-objective), where the objective is the learning rate times the
loss, plus the penalty of an independent Normal prior on each root. The data are standardised first,
so that one set of defaults and tolerances suits any units. The chapter "Empirical balance and ECM"
calls the objective Psi.
"""

from dataclasses import dataclass

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.fitting.loss import sorted_loss

# The content, the tilt, the learning rate, and the prior's mean and precision, for the kernels.
Settings = tuple[float, float, float, float, float]


def standard_deviation(values: Floats) -> float:
    """The sample standard deviation of two or more values, of any magnitude."""
    # Dividing by a power of two loses no digit, and then no square overflows or underflows.
    unit = 2.0 ** (np.frexp(np.ptp(values))[1] - 1)
    return float(unit * (values / unit).std(ddof=1))


def standardise(values: Floats) -> tuple[Floats, float, float]:
    """The values in standard deviations from their mean, with that mean and that deviation."""
    if values.min() == values.max():
        raise ValueError("y has no spread: this needs at least two different values.")
    centre, scale = float(values.mean()), standard_deviation(values)
    return (values - centre) / scale, centre, scale


@dataclass(frozen=True)
class Problem:
    """A sorted sample ``z``, with a target, a learning rate and a prior.

    ``centre`` and ``scale`` are the sample's mean and standard deviation, in the data's units.
    Everything else is on the standardised scale.
    """

    z: Floats
    centre: float
    scale: float
    content: float
    tilt: float
    rate: float
    prior_mean: float
    prior_precision: float

    @classmethod
    def of(
        cls,
        values: Floats,
        content: float,
        tilt: float,
        learning_rate: float | None = None,
        prior_mean: float | None = None,
        prior_sd: float | None = None,
    ) -> "Problem":
        """From arguments in the data's units. The defaults are the authors', standardised."""
        z, centre, scale = standardise(np.sort(values))
        rate, mean, sd = 1.0, 0.0, 100.0
        if learning_rate is not None:  # the loss is in squared units, so the rate is per square
            rate = check.positive("learning_rate", learning_rate) * scale * scale
        if prior_mean is not None:
            mean = (check.finite("prior_mean", prior_mean) - centre) / scale
        if prior_sd is not None:
            sd = check.positive("prior_sd", prior_sd) / scale
        if not 0 < rate < np.inf or sd < 1e-154:  # below that, the precision would overflow
            raise ValueError("learning_rate or prior_sd is too extreme for the spread of y.")
        content, tilt = check.probability("content", content), check.finite("tilt", tilt)
        return cls(z, centre, scale, content, tilt / scale, rate, mean, sd**-2)

    @property
    def settings(self) -> Settings:
        return self.content, self.tilt, self.rate, self.prior_mean, self.prior_precision

    def objective(self, a: Floats, b: Floats) -> Floats:
        """Minus the log of the generalized posterior, up to a constant."""
        c, tilt, rate, prior_mean, prior_precision = self.settings
        penalty = prior_precision * ((a - prior_mean) ** 2 + (b - prior_mean) ** 2) / 2
        return rate * sorted_loss(self.z, a, b, c, tilt) + penalty

    def start(self, place: float) -> tuple[float, float]:
        """Starting roots that hold the content, with the share ``place`` of the rest below them."""
        below = place * (1 - self.content)
        a, b = np.quantile(self.z, [below, min(below + self.content, 1.0)])
        # A root that starts on a value is slow to leave it, so we move both a little outwards.
        # The distances are arbitrary, but the draws for a given seed depend on them.
        return a - 0.0314, b + 0.0272

    def unscale(self, roots: Floats) -> Floats:
        """Standardised roots, back in the data's units."""
        return self.centre + self.scale * roots
