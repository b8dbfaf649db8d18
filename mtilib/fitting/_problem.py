"""A generalized-posterior problem on the standardised scale, where its defaults are set."""

from dataclasses import dataclass

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.fitting.loss import sorted_loss


def standardise(values: Floats) -> tuple[Floats, float, float]:
    if values.min() == values.max():
        raise ValueError("y has no spread: this needs at least two different values.")
    centre, scale = float(values.mean()), float(values.std(ddof=1))
    return (values - centre) / scale, centre, scale


@dataclass(frozen=True)
class Problem:
    """Everything is in standard deviations from the mean, but for ``centre`` and ``scale``."""

    z: Floats
    centre: float
    scale: float
    content: float
    tilt: float
    rate: float
    prior_mean: float
    precision: float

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
        if learning_rate is not None:
            rate = check.positive("learning_rate", learning_rate) * scale**2
        if prior_mean is not None:
            mean = (check.finite("prior_mean", prior_mean) - centre) / scale
        if prior_sd is not None:
            sd = check.positive("prior_sd", prior_sd) / scale
        content, tilt = check.probability("content", content), check.finite("tilt", tilt)
        return cls(z, centre, scale, content, tilt / scale, rate, mean, sd**-2)

    @property
    def settings(self) -> tuple[float, float, float, float, float]:
        """The arguments that both kernels take after the data."""
        return self.content, self.tilt, self.rate, self.prior_mean, self.precision

    def objective(self, a: Floats, b: Floats) -> Floats:
        """Minus the log of the generalized posterior, up to a constant."""
        prior = self.precision * ((a - self.prior_mean) ** 2 + (b - self.prior_mean) ** 2) / 2
        return self.rate * sorted_loss(self.z, a, b, self.content, self.tilt) + prior

    def start(self, place: float) -> tuple[float, float]:
        """Quantiles a content apart, with this share of the rest below them.

        They are moved a little outwards, since a root that starts on a value is slow to leave it.
        """
        u = place * (1 - self.content)
        a, b = np.quantile(self.z, [u, min(u + self.content, 1.0)])
        return a - 0.0314, b + 0.0272

    def unscale(self, roots: Floats) -> Floats:
        return self.centre + self.scale * roots
