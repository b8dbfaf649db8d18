"""Families that ``scipy.stats`` lacks as frozen laws.

Each follows SciPy's recipe for a subclass of ``rv_continuous``: we supply methods such as ``_pdf``,
and SciPy adds the public ones, with location, scale and checks. Importing ``scipy.stats`` is slow,
so other modules import this one only inside their functions.

A stored study depends on the values that a seed gives. So do not change how a law draws, which is
by ``_rvs`` if it has one, and otherwise by applying ``_ppf`` to uniform values.
"""

import copyreg
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize.elementwise import find_root
from scipy.special import ndtr, ndtri

from mtilib._validation import Floats

_ROOT_2PI = np.sqrt(2 * np.pi)


class TwoPieceNormal(stats.rv_continuous):
    """Two halves of Normal densities that meet at 0, with scales 1 (left) and ``ratio`` (right).

    They have the same height there, so the left half holds the probability 1 / (1 + ratio).
    """

    def _pdf(self, x: Floats, ratio: Floats) -> Floats:
        z = np.where(x < 0, x, x / ratio)
        return 2 * np.exp(-z * z / 2) / (_ROOT_2PI * (1 + ratio))

    def _cdf(self, x: Floats, ratio: Floats) -> Floats:
        return np.where(x < 0, 2 * ndtr(x), 1 + ratio - 2 * ratio * ndtr(-x / ratio)) / (1 + ratio)

    def _ppf(self, p: Floats, ratio: Floats) -> Floats:
        left = p * (1 + ratio) < 1
        z = ndtri((1 + ratio) / 2 * np.where(left, p, (1 - p) / ratio))
        return np.where(left, z, -ratio * z)

    def _stats(self, ratio: Floats) -> tuple[Floats, Floats, None, None]:
        """The mean and the variance. SciPy finds the skewness and the kurtosis by integration."""
        # The law is -|Z| or ratio |Z|, where |Z| has the mean sqrt(2 / pi) and the mean square 1.
        return 2 / _ROOT_2PI * (ratio - 1), (1 - 2 / np.pi) * (ratio - 1) ** 2 + ratio, None, None


two_piece_normal = TwoPieceNormal(name="two_piece_normal")


class NormalMixture(stats.rv_continuous):
    """A mixture of Normal laws, whose ``weights`` add up to 1."""

    def __init__(self, weights: Floats, means: Floats, sds: Floats, **options: Any) -> None:
        self.weights, self.means, self.sds = weights, means, sds
        super().__init__(**options)

    def _updated_ctor_param(self) -> dict[str, Any]:
        """The arguments with which SciPy makes a new instance when it freezes this one."""
        own = {"weights": self.weights, "means": self.means, "sds": self.sds}
        return super()._updated_ctor_param() | own

    def _z(self, x: Floats) -> Floats:
        """x in the standard units of each component, which run along a new last axis."""
        return (np.asarray(x)[..., None] - self.means) / self.sds

    def _pdf(self, x: Floats) -> Floats:
        return np.exp(-(self._z(x) ** 2) / 2) @ (self.weights / self.sds) / _ROOT_2PI

    def _cdf(self, x: Floats) -> Floats:
        return ndtr(self._z(x)) @ self.weights

    def _ppf(self, p: Floats) -> Floats:
        # The mixture's quantile lies between the least and the greatest of its components'. We
        # widen that bracket, since they may coincide.
        each = self.means + self.sds * ndtri(np.asarray(p))[..., None]
        bracket = each.min(axis=-1) - self.sds.min(), each.max(axis=-1) + self.sds.min()
        return find_root(lambda x, p: self._cdf(x) - p, bracket, args=(p,)).x

    def _rvs(self, size: Any = None, random_state: Any = None) -> Floats:
        part = random_state.choice(self.weights.size, size, p=self.weights)
        return random_state.normal(self.means[part], self.sds[part])

    def _munp(self, order: int) -> float:
        """The moment of this order about zero."""
        return self.weights @ stats.norm.moment(order, self.means, self.sds)


class RandomVariable(stats.rv_continuous):
    """One of SciPy's random variables, such as ``stats.Uniform()``, with the older interface."""

    def __init__(self, variable: Any, **options: Any) -> None:
        self.variable = variable
        super().__init__(**options)

    def _updated_ctor_param(self) -> dict[str, Any]:
        return super()._updated_ctor_param() | {"variable": self.variable}

    def _pdf(self, x: Floats) -> Floats:
        return self.variable.pdf(x)

    def _cdf(self, x: Floats) -> Floats:
        return self.variable.cdf(x)

    def _ppf(self, p: Floats) -> Floats:
        return self.variable.icdf(p)

    def _rvs(self, size: Any = None, random_state: Any = None) -> Floats:
        return self.variable.sample(size, rng=random_state)

    def _munp(self, order: int) -> float:
        return self.variable.moment(order)


# In SciPy 1.17, Normal(mu=3) comes out of a pickle as the standard Normal, because its __new__
# picks the class from its arguments. A worker would then sample the wrong law in silence, if a
# RandomVariable held a mixture or a transform of one. So we tell pickle to bypass that __new__.
copyreg.pickle(stats.Normal, lambda normal: (object.__new__, (stats.Normal,), vars(normal)))
