"""A user's law, checked and put in the form that the rest of this package computes with.

We write the law as Y = loc + scale X, and compute with X. Otherwise a law such as
``stats.norm(1e9, 2)`` would spend most of its digits on its location.
"""

from collections.abc import Hashable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from mtilib._validation import Floats
from mtilib.population._moments import PartialMoments
from mtilib.population.adapter import frozen, require_parameters


class StandardLaw:
    """The standard form X of a law Y = loc + scale X. Every method works in the units of X."""

    def __init__(self, law: Any) -> None:
        from scipy import stats

        law = frozen(law)
        if isinstance(law, stats.rv_continuous) and not law.numargs:
            law = law()  # a family with no shapes, such as stats.norm, stands for its standard law
        if not isinstance(getattr(law, "dist", None), stats.rv_continuous):
            raise ValueError(
                "law must be a frozen continuous scipy.stats distribution or a continuous random "
                f"variable, such as stats.gamma(2) or stats.Normal(); got a {type(law).__name__}."
            )
        require_parameters("law", law)

        # A frozen law keeps its arguments as they were given: the shapes, then loc and scale.
        shapes = (law.dist.shapes or "").replace(",", " ").split()
        given = dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
        self.loc, self.scale = float(given.pop("loc", 0)), float(given.pop("scale", 1))
        standard = law.dist(**given)
        self.support = np.array(standard.support(), dtype=float)
        # Several of SciPy's laws overflow, far out, in a branch that they then discard.
        self.cdf = np.errstate(all="ignore")(standard.cdf)
        self.pdf = np.errstate(all="ignore")(standard.pdf)
        self.ppf = np.errstate(all="ignore")(standard.ppf)
        lacks_quantile_function = type(law.dist)._ppf is stats.rv_continuous._ppf
        if lacks_quantile_function:
            self._quartiles, self.ppf = standard.ppf([0.25, 0.75]), self._invert_cdf

    def _invert_cdf(self, levels: Floats) -> Floats:
        """Solve for all the quantiles at once. SciPy's loop makes a window 20 times as slow."""
        from scipy.optimize.elementwise import bracket_root, find_root

        def excess(x: Floats, p: Floats) -> Floats:
            return self.cdf(x) - p

        p = np.asarray(levels, dtype=float)
        solvable = np.where((p > 0) & (p < 1), p, 0.5)  # the levels 0 and 1 are answered below
        bracket = bracket_root(excess, *self._quartiles, args=(solvable,)).bracket
        x = find_root(excess, bracket, args=(solvable,), tolerances={"xatol": 1e-15}).x
        return np.select([p <= 0, p >= 1], list(self.support), default=x)

    @cached_property
    def moments(self) -> PartialMoments:
        return PartialMoments(self)

    @property
    def has_mean(self) -> bool:
        return bool(np.isfinite(self.moments.mean))

    def require_mean(self) -> None:
        if not self.has_mean:
            raise ValueError("This law has no finite mean, so no tilts or mean-preserving window.")

    def require_variance(self) -> None:
        if not (self.has_mean and np.isfinite(self.moments.mean_square)):
            raise ValueError(
                "This law has no finite variance, so its expected loss is infinite. "
                "population_window needs no variance."
            )

    def ends(self, u: Floats, c: float) -> Floats:
        """Q(u) and Q(u + c), along a new first axis."""
        return self.ppf(_end_levels(u, c))

    def tilt(self, u: Floats, ends: Floats, c: float) -> Floats:
        """M_c(u) - mu. The caller passes ``ends(u, c)``, since quantiles are costly."""
        # Row 0 is the first partial moment. Like `ends`, it holds the lower end and then the upper.
        to_lower, to_upper = self.moments.at(ends, _end_levels(u, c))[0]
        # Both means are measured from the median, which cancels.
        return (to_upper - to_lower) / c - self.moments.mean

    def to_y(self, x: Floats) -> Floats:
        return self.loc + self.scale * x

    def to_x(self, y: Floats) -> Floats:
        return (y - self.loc) / self.scale


def _end_levels(u: Floats, c: float) -> Floats:
    """u and u + c. The highest window ends at exactly 1, whatever the rounding."""
    return np.array([u, np.where(u >= 1 - c, 1.0, np.minimum(u + c, 1.0))])


_remembered = lru_cache(maxsize=64)(StandardLaw)


def standard_law(law: Any) -> StandardLaw:
    """The same ``StandardLaw`` for the same object, so that its moments are tabulated only once."""
    # The cache would refuse a list or an array with a TypeError, in place of our own message.
    return _remembered(law) if isinstance(law, Hashable) else StandardLaw(law)
