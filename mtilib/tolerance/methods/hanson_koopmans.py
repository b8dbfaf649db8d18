"""``hanson-koopmans``: a one-sided bound beyond the sample, in Vangel's (1994) extended form.

The lower bound is Y_(j) - z (Y_(j) - Y_(1)), and the upper bound is its mirror image. The chapter
"When the sample is small, or in doubt" derives the factor z, which it calls lambda.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import betainc, betaincinv

from mtilib import _validation as check
from mtilib._validation import Seed
from mtilib.tolerance.calibration.planning import gap_confidence
from mtilib.tolerance.methods.normal import require_two
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples

_ASSUMPTIONS = {
    "lower": "the population has no separate cluster of low values, and a lower tail no heavier "
    "than exponential (exactly: the logarithm of its distribution function is concave)",
    "upper": "the population has no separate cluster of high values, and an upper tail no heavier "
    "than exponential (exactly: its hazard rate never decreases)",
}
_LOG_FACTOR_RANGE = (-1, 60)  # wide enough for two values at any content that a float can hold


@lru_cache(maxsize=256)
def factor(n: int, j: int, content: float, confidence: float) -> float:
    """The least z, of 1 or more, at which the bound fails with probability at most alpha.

    Let V be the j-th smallest of n uniform points, and d = 1 - content. Under the assumption, the
    bound can fail only if V > d, and then with probability at most (1 - (d / V)^(1/z))^(j - 1).
    We average that over V. Its density may be a narrow spike, which quadrature would miss, so the
    variable of integration is t = P(V > v), which is uniform.
    """
    from scipy import integrate, optimize

    if gap_confidence(n, 1, content) >= confidence:  # the extreme value itself is enough
        return 1.0
    chance_above_d = betainc(n - j + 1, j, content)  # 1 - V has the Beta(n - j + 1, j) law

    def failure_given_v(t: float, z: float) -> float:
        v = 1 - betaincinv(n - j + 1, j, t)
        one_less_power = -math.expm1(math.log((1 - content) / v) / z)  # 1 - (d / v)^(1/z)
        return max(one_less_power, 0.0) ** (j - 1)

    def failure_less_alpha(log_z: float) -> float:
        # full_output keeps quad from warning about a z that is far from the root.
        failure, *_ = integrate.quad(
            failure_given_v,
            0,
            chance_above_d,
            args=(math.exp(log_z),),
            full_output=1,
            epsabs=0,
            epsrel=1e-10,
        )
        return failure - (1 - confidence)

    return math.exp(optimize.brentq(failure_less_alpha, *_LOG_FACTOR_RANGE, xtol=1e-12))


class HansonKoopmans(Rule):
    calibration = "model"
    ends_are_observations = False

    def __init__(self, cell: Cell, order: int | None = None) -> None:
        require_two("hanson-koopmans", cell.n)
        self.side, self.assumption = cell.side, _ASSUMPTIONS[cell.side]
        self.order = cell.n if order is None else check.whole("order", order, 2, check.MOST_COUNTED)
        if self.order > cell.n:
            raise ValueError(f"order is a rank, so it must be at most n = {cell.n}, not {order}.")
        self.order_can_rise = self.order < cell.n
        self.factor = factor(cell.n, self.order, cell.content, cell.confidence)
        self.notes = (f"The factor is z = {self.factor:.6g}, at order {self.order}.",)
        if self.factor == 1:
            self.notes += (
                "This sample is large enough for the method wilks, whose bound is at least as "
                "tight and needs no such assumption.",
            )

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        if self.side == "lower":
            extreme, inner = samples.at(1), samples.at(self.order)
        else:
            extreme, inner = samples.at(samples.n), samples.at(samples.n + 1 - self.order)
        bound = extreme + (self.factor - 1) * (extreme - inner)
        if self.factor > 1:  # we must go beyond the sample, and equal values give no yardstick
            bound = np.where(extreme == inner, np.nan, bound)
        return Picked(bound, bound).opened(self.side)

    def failure(self) -> ValueError:
        other_way = ", or raise the order" if self.order_can_rise else ""
        return ValueError(
            f"The {self.order} most extreme values are equal, so they show no spread to go by. "
            f"Record them with more digits{other_way}."
        )
