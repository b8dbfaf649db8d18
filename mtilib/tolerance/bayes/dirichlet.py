"""The Dirichlet-process posterior of a population: a model's opinion, and no guarantee.

The prior DP(a, H) is worth a observations from the *base measure* H, and a is its *concentration*.
The posterior adds a weight of 1 at each of the n values (Ferguson 1973). So an interval I that
holds N of them has the *mass* a H(I) + N, out of a total of a + n, and its content has the law
Beta(mass, total - mass). That is Proposition S3 of the paper's supplement. The chapter "Other
routes to a short interval" uses this law in route 2, and draws whole populations in route 3.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, ndtr

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.fitting._problem import standard_deviation
from mtilib.population.adapter import frozen

# The default base measure is Normal, with the sample's mean and this many standard deviations.
# The authors use the same spread on their standardised laws.
BASE_SPREAD = 4.0


@dataclass(frozen=True)
class ShortestPosterior:
    """Posterior draws of the population's shortest interval. They carry no tolerance guarantee.

    Attributes
    ----------
    lower, upper : ndarray
        The ends, one pair for each draw of the population.
    content : float
        The content of each interval under its own draw.
    """

    lower: Floats
    upper: Floats
    content: float


def _default_base(values: Floats) -> tuple[float, float]:
    """The mean and standard deviation of the default H. A sample's spread of 0 is taken as 1."""
    spread = standard_deviation(values) if values.size > 1 else 0.0
    return float(values.mean()), BASE_SPREAD * (spread or 1.0)


def checked_base(base: Any) -> Any:
    """A user's base measure as a frozen scipy law, or None for the default."""
    base = frozen(base)
    is_continuous = hasattr(base, "cdf") and hasattr(base, "rvs") and not hasattr(base, "pmf")
    # SciPy gives an array if a parameter is one, and NaN if a parameter is invalid.
    is_valid = is_continuous and np.ndim(share := base.cdf(0.0)) == 0 and not np.isnan(share)
    if base is not None and not is_valid:
        raise ValueError("base must be a valid continuous scipy.stats law, like stats.norm(0, 4).")
    return base


def base_cdf(values: Floats, points: Floats, base: Any) -> Floats:
    """The distribution function of H at the ``points``. The sample ``values`` set the default H."""
    if base is not None:
        return base.cdf(points)
    centre, spread = _default_base(values)
    return ndtr((points - centre) / spread)


def mass_probability(mass: float, total: float, content: float) -> float:
    """The posterior probability that an interval of this ``mass`` holds at least ``content``."""
    if mass <= 0 or mass >= total:
        return float(mass >= total)
    return float(betainc(total - mass, mass, 1 - content))  # the share outside is at most 1 - c


def required_mass(total: float, content: float, threshold: float) -> float:
    """The least mass at which ``mass_probability``, which rises with it, reaches ``threshold``."""
    from scipy.optimize import brentq

    if threshold >= 1:
        return np.inf
    return brentq(lambda mass: mass_probability(mass, total, content) - threshold, 0, total)


def dp_content_probability(
    y: ArrayLike,
    lower: float | None,
    upper: float | None,
    *,
    content: float,
    concentration: float = 1.0,
    base: Any = None,
) -> float:
    """The posterior probability that ``[lower, upper]`` holds ``content``, under DP(a, H).

    With this Dirichlet-process prior, the content of an interval I that holds N of the n values has
    the Beta law with parameters a H(I) + N and a (1 - H(I)) + n - N. It is a model's opinion, and
    no tolerance guarantee.

    Parameters
    ----------
    y : array_like
        Independent observations from one population, with none missing.
    lower, upper : float or None
        The ends of the closed interval. An open end is None or infinite.
    content : float
        The share of the population, strictly between 0 and 1.
    concentration : float
        The prior's weight a, as a number of observations.
    base : scipy.stats law, optional
        The prior's mean H, a continuous law such as ``stats.norm(0, 4)``. The default is empirical
        Bayes: Normal, with the sample's mean and four times its standard deviation.

    Returns
    -------
    float
        The probability that the interval holds at least that share.

    References
    ----------
    Ferguson, T. S. (1973). A Bayesian analysis of some nonparametric problems. Annals of
    Statistics 1, 209-230.

    Examples
    --------
    An interval that holds 95 of 100 values very probably holds 90% of the population.

    >>> round(dp_content_probability(range(100), 0, 94, content=0.90), 2)
    0.96
    """
    values, content = check.sample(y), check.probability("content", content)
    a = check.positive("concentration", concentration)
    base = checked_base(base)
    lower, upper = check.limits(lower, upper, allow_whole_line=True)
    base_share = np.diff(base_cdf(values, np.array([lower, upper], dtype=float), base))[0]
    inside = np.count_nonzero((values >= lower) & (values <= upper))
    return mass_probability(a * base_share + inside, a + values.size, content)


def break_sticks(fractions: Floats) -> Floats:
    """The pieces of a stick of length 1, when each break takes a fraction of what is left.

    One more piece takes the rest.

    >>> break_sticks(np.array([0.5, 0.25])).tolist()
    [0.5, 0.125, 0.375]
    """
    left = np.concatenate(([1.0], np.cumprod(1 - fractions)))
    return left * np.append(fractions, 1.0)


def _draw_population(
    values: Floats, a: float, base: Any, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """One draw from the posterior, which is a discrete law: its sorted atoms and their weights.

    Independent Gamma variables, divided by their total, have a Dirichlet law. So each value gets a
    Gamma(1) weight, and a draw from the prior, made by stick-breaking, shares a Gamma(a) weight.
    """
    breaks = int(20 * a) + 20  # the expected rest of the stick is then less than exp(-20)
    if base is None:
        prior_atoms = rng.normal(*_default_base(values), breaks + 1)
    else:
        prior_atoms = base.rvs(breaks + 1, random_state=rng)
    prior_weights = rng.gamma(a) * break_sticks(rng.beta(1, a, breaks))
    atoms = np.concatenate((values, prior_atoms))
    weights = np.concatenate((rng.standard_exponential(values.size), prior_weights))
    order = np.argsort(atoms)
    return atoms[order], weights[order] / weights.sum()


def _shortest_interval(atoms: Floats, weights: Floats, content: float) -> tuple[float, float]:
    """The shortest interval that holds ``content`` of a discrete law with these sorted atoms."""
    weight_up_to = np.cumsum(weights)
    weight_below = weight_up_to - weights
    # From each atom, the first one that completes the content. If none does, the width is infinite.
    # The weights add up to 1 only to rounding, so we take the content as a share of their total.
    last = np.searchsorted(weight_up_to, weight_below + content * weight_up_to[-1])
    first = np.argmin(np.append(atoms, np.inf)[last] - atoms)
    return atoms[first], atoms[last[first]]


def dp_shortest_posterior(
    y: ArrayLike,
    *,
    content: float,
    concentration: float = 1.0,
    base: Any = None,
    draws: int = 1000,
    rng: Seed = None,
) -> ShortestPosterior:
    """Draw populations from the Dirichlet-process posterior, and find each one's shortest interval.

    The prior is DP(a, H), as in :func:`~mtilib.tolerance.dp_content_probability`.

    Parameters
    ----------
    y : array_like
        Independent observations from one population, with none missing.
    content : float
        The share that each interval holds of its own population, strictly between 0 and 1.
    concentration : float
        The prior's weight a, as a number of observations.
    base : scipy.stats law, optional
        The prior's mean H, a continuous law such as ``stats.norm(0, 4)``. The default is empirical
        Bayes: Normal, with the sample's mean and four times its standard deviation.
    draws : int
        How many populations to draw.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    ShortestPosterior
        The ends of each drawn population's shortest interval. They carry no tolerance guarantee.

    References
    ----------
    Ferguson, T. S. (1973). A Bayesian analysis of some nonparametric problems. Annals of
    Statistics 1, 209-230.

    Sethuraman, J. (1994). A constructive definition of Dirichlet priors. Statistica Sinica 4,
    639-650.

    Examples
    --------
    For exponential data, the shortest interval almost surely starts near zero.

    >>> y = np.random.default_rng(1).exponential(size=300)
    >>> posterior = dp_shortest_posterior(y, content=0.8, draws=200, rng=1)
    >>> bool(np.median(posterior.lower) < 0.05)
    True
    """
    values, content = check.sample(y), check.probability("content", content)
    a = check.positive("concentration", concentration)
    if a > 10**6:  # each draw holds about 20 a atoms
        raise ValueError(f"To draw populations, concentration is limited to 1,000,000, not {a:g}.")
    base = checked_base(base)
    generator = check.generator(rng)
    lower, upper = np.empty((2, check.whole("draws", draws)))
    for draw in range(lower.size):
        atoms, weights = _draw_population(values, a, base, generator)
        lower[draw], upper[draw] = _shortest_interval(atoms, weights, content)
    return ShortestPosterior(lower, upper, content)
