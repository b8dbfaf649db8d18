"""Penalised additive splines: the terms that make up a curve, and a ridge regression on them.

A *term* is a few columns of the design matrix that share one penalty. The first term has none.
"Curves from the data", in the chapter "Tolerance bands", draws the columns and explains the fit.
"""

import numpy as np

from mtilib._validation import Floats
from mtilib.bands.basis import make_basis

_MOST_BENDS, _ALL_BENDS = 30, 60  # for one predictor, and for all of them together
_MANY_PAIRS = 1200  # with more, the tenth value from each end is also a knot
_RAMPS = 4  # for each predictor, in the scale and in a group's own curve
_MOST_GROUP_COLUMNS = 150  # if the groups' own curves would need more, all share one shape
_FIRST_PENALTY = 1e-5  # so low that the first fit misses no real feature
_TINY = 1e-10  # keeps the equations solvable, and the penalties positive and finite


def knots_for(x: Floats, n_gaps: int) -> Floats:
    """Values of x that cut it into about equal shares. Ties may leave fewer gaps."""
    if (distinct := np.unique(x)).size <= n_gaps + 1:
        return distinct
    return np.unique(np.quantile(x, np.linspace(0, 1, n_gaps + 1), method="nearest"))


def ramps(x: Floats, knots: Floats) -> Floats:
    """A column for each gap between knots, which rises from 0 to 1 across that gap."""
    return np.clip((x[:, None] - knots[:-1]) / np.diff(knots), 0, 1)


def bends(x: Floats, knots: Floats) -> Floats:
    """The ramps' integrals, in units of the range. Each changes a curve's slope across its gap."""
    areas = ramps(x, knots) ** 2 * np.diff(knots) / 2 + np.maximum(x[:, None] - knots[1:], 0)
    return areas / (knots[-1] - knots[0])


class Terms:
    """The terms of the centre and of the scale. Each mapping's keys are columns of x."""

    def __init__(self, x: Floats, categories: list[int], df: int | None) -> None:
        distinct = [np.unique(column) for column in x.T]
        self.numeric = [j for j in range(x.shape[1]) if j not in categories]
        self.basis = make_basis(x[:, self.numeric], df or 2)
        self.labels = {j: distinct[j] for j in categories if df != 1}
        self.ramp_knots = {j: knots_for(x[:, j], _RAMPS) for j in self.numeric}

        curved = [j for j in self.numeric if distinct[j].size > 2 and df is None]
        fair_share = min(len(x) // 2, _ALL_BENDS) // max(len(curved), 1)
        n_bends = max(min(fair_share, _MOST_BENDS), _RAMPS)
        self.bend_knots = {j: knots_for(x[:, j], n_bends) for j in curved}
        if len(x) > _MANY_PAIRS:  # a long tail would otherwise be one parabola, set by its near end
            for j, knots in self.bend_knots.items():
                self.bend_knots[j] = np.union1d(knots, np.sort(x[:, j])[[9, -10]])

        # A number with just two values, such as a sex coded 0 or 1, marks groups as labels do.
        groups = {j: each for j, each in enumerate(distinct) if j in categories or each.size == 2}
        n_columns = sum(map(len, groups.values())) * len(curved) * _RAMPS
        self.groups = groups if n_columns <= _MOST_GROUP_COLUMNS else {}

    def centre(self, x: Floats) -> list[Floats]:
        """A line, a level for each label, bends, and ramps by which each group may differ."""
        terms = [self.basis(x[:, self.numeric]), *self._levels(x)]
        for j, knots in self.bend_knots.items():
            terms.append(bends(x[:, j], knots))
            for k, labels in self.groups.items():
                rises = ramps(x[:, j], self.ramp_knots[j])
                terms.append(np.hstack([rises * (x[:, [k]] == label) for label in labels]))
        return terms

    def log_scale(self, x: Floats) -> list[Floats]:
        """A constant, a level for each label, and ramps."""
        rises = [ramps(x[:, j], knots) for j, knots in self.ramp_knots.items() if knots.size > 1]
        return [np.ones((len(x), 1)), *self._levels(x), *rises]

    def _levels(self, x: Floats) -> list[Floats]:
        return [(x[:, [j]] == labels).astype(float) for j, labels in self.labels.items()]


class Ridge:
    """Weighted ridge regression, which learns its terms' penalties as it is fitted over and over.

    The rule is that of Schall (1991), Estimation in generalized linear models with random effects,
    Biometrika 78, 719-727. It needs weights that are the inverses of the target's variances.
    """

    def __init__(self, terms: list[Floats]) -> None:
        self.design = np.hstack(terms)
        self.term = np.repeat(np.arange(len(terms)), [each.shape[1] for each in terms])
        self.penalties = np.full(len(terms), _FIRST_PENALTY)

    def fit(self, target: Floats, weights: Floats) -> Floats:
        """The fitted values. It sets ``coefficients``, ``leverages`` and the effective ``df``."""
        weighted = self.design.T * weights
        normal = weighted @ self.design
        penalty = np.where(self.term > 0, self.penalties[self.term], _TINY)
        inverse = np.linalg.inv(normal + np.diag(penalty + _TINY * normal.diagonal()))
        self.coefficients = inverse @ (weighted @ target)
        self.leverages = np.sum(self.design @ inverse * weighted.T, axis=1)

        df_by_term = np.bincount(self.term, np.diag(inverse @ normal)).clip(_TINY)
        self.df = float(df_by_term.sum())
        self.penalties = df_by_term / np.bincount(self.term, self.coefficients**2).clip(_TINY**2)
        return self.design @ self.coefficients
