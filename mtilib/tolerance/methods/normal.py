"""``normal`` and ``lognormal``: the mean plus or minus k standard deviations, with the exact k.

The chapter "When the sample is small, or in doubt" derives the factor k, under "What a Normal
model buys".
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy.special import chdtr, chdtri, ndtri

from mtilib._validation import Floats, Seed
from mtilib.tolerance.calibration.planning import InfeasibleError
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples

_FIT_LEVEL = 0.01  # the model is rejected when the test of fit has a smaller p-value
_SHAPIRO_UP_TO = 5000  # beyond it, scipy does not vouch for that test's p-value
_NODES, _LARGEST_Z = 160, 9  # a standard Normal Z exceeds 9 with probability 1e-19
# Below this, 1 - content keeps too few of the content's digits. But the density is all but flat
# across so short an interval, so the two-sided factor is in proportion to the content.
_TINY_CONTENT = 1e-6

NO_SPREAD = (
    "All the values are equal, so they show no spread for a model to use. Record them with "
    "more digits."
)


@cache
def _half_normal_quadrature() -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights for the mean of a smooth function of |Z|."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    z = _LARGEST_Z / 2 * (nodes + 1)
    weights = weights * np.exp(-z * z / 2)
    return z, weights / weights.sum()


@lru_cache(maxsize=256)
def factor(n: int, content: float, confidence: float, two_sided: bool) -> float:
    """The k at which the mean ± k s of n Normal values has exactly this confidence.

    For one side, k sqrt(n) is a quantile of a noncentral t law. For two, we condition on the mean,
    which is Z / sqrt(n). The interval then fails if k s is less than the half-width h that it needs
    there, and (n - 1) s^2 has the chi-squared law. We average that chance over Z, and solve for k.
    """
    from scipy import optimize, stats

    if not two_sided:
        noncentrality = ndtri(content) * math.sqrt(n)
        return float(stats.nct.ppf(confidence, n - 1, noncentrality) / math.sqrt(n))
    if content < _TINY_CONTENT:
        return factor(n, _TINY_CONTENT, confidence, two_sided) * (content / _TINY_CONTENT)
    z, weights = _half_normal_quadrature()
    # A value's squared distance from a midpoint m has the noncentral chi-squared law with one
    # degree of freedom and noncentrality m^2. So m ± h holds the content if h^2 is that quantile.
    h = np.sqrt(stats.ncx2.isf(1 - content, 1, z**2 / n))

    def failure_less_alpha(log_k: float) -> float:
        return weights @ chdtr(n - 1, (n - 1) * (h / math.exp(log_k)) ** 2) - (1 - confidence)

    # If Z were always at its first node, or always at its last, k would be one of these two.
    least, most = np.log(h[[0, -1]] * math.sqrt((n - 1) / chdtri(n - 1, confidence)))
    return math.exp(optimize.brentq(failure_less_alpha, least - 0.01, most + 0.01, xtol=1e-14))


def require_two(method: str, n: int) -> None:
    """A model needs two values, since one shows no spread."""
    if n < 2:
        raise InfeasibleError(f"Too few values: {method} needs 2, and the sample has {n}.", 2)


class Normal(Rule):
    name = "normal"
    calibration = "model"
    ends_are_observations = False
    assumption = "the population is Normal"

    def __init__(self, cell: Cell) -> None:
        require_two(self.name, cell.n)
        self.side = cell.side
        self.factor = factor(cell.n, cell.content, cell.confidence, cell.side == "two-sided")
        self.notes = (f"The factor is k = {self.factor:.6g}.",)

    def transform(self, values: Floats) -> Floats:
        """The values on the scale where they are assumed to be Normal."""
        return values

    def inverse_transform(self, ends: Floats) -> Floats:
        return ends

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        values = self.transform(samples.rows())
        # Each sample is moved to the unit interval, so that no square overflows or underflows.
        with np.errstate(over="ignore"):  # we report an infinite span, and the caller a limit
            origin, span = values[:, 0], np.ptp(values, axis=1)
            if np.isinf(span).any():
                raise ValueError("The values are too far apart to subtract. Change their unit.")
            span[span == 0] = np.nan
            unit = (values - origin[:, None]) / span[:, None]
            mean, margin = unit.mean(axis=1), self.factor * unit.std(axis=1, ddof=1)
            lower = self.inverse_transform(origin + span * (mean - margin))
            upper = self.inverse_transform(origin + span * (mean + margin))
        return Picked(lower, upper).opened(self.side)

    def failure(self) -> ValueError:
        return ValueError(NO_SPREAD)

    def evidence_against_model(self, sample: OrderedSamples) -> str | None:
        from scipy import stats

        if sample.n < 3:  # any two values fit a Normal law
            return None
        (values,) = self.transform(sample.rows())
        if sample.n <= _SHAPIRO_UP_TO:
            test_name, test = "Shapiro-Wilk", stats.shapiro
        else:
            test_name, test = "D'Agostino-Pearson", stats.normaltest
        p = test((values - values[0]) / np.ptp(values)).pvalue
        if p >= _FIT_LEVEL:
            return None
        p_in_words = f"p = {p:.1g}" if p > 1e-6 else "p < 1e-06"
        return (
            f"The data contradict the {self.name} model ({test_name} test, {p_in_words}), so the "
            "stated confidence may be far too high."
        )


class Lognormal(Normal):
    name = "lognormal"
    assumption = "the population is lognormal, which means that its logarithms are Normal"

    def transform(self, values: Floats) -> Floats:
        # In a study, a sample with a value of zero or less thus gets no interval.
        return np.log(np.where(values > 0, values, np.nan))

    def inverse_transform(self, ends: Floats) -> Floats:
        return np.exp(ends)

    def prepare(self, sample: OrderedSamples) -> OrderedSamples:
        if not_positive := sample.count(sample.values <= 0):
            raise ValueError(
                f"The method lognormal needs positive values, but {not_positive} of them are zero "
                f"or less, down to {sample.values.min():g}. Do not drop or shift them: use another "
                "method."
            )
        return super().prepare(sample)
