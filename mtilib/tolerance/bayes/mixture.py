"""The population's shortest interval under a truncated Gaussian Dirichlet-process mixture.

The population is a mixture of Normal *components*, whose weights come from stick-breaking. Each
value gets a *label* that names its component. The blocked Gibbs sampler (Ishwaran and James 2001)
then draws the components given the labels, and the labels given the components, in turn. The
chapter "Other routes to a short interval" derives each step, in route 4.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from mtilib import _validation as check
from mtilib._validation import Floats, Ints, Seed
from mtilib.fitting._problem import standardise
from mtilib.tolerance.bayes.dirichlet import ShortestPosterior, break_sticks

# The prior of a component, for standardised data: its precision is Gamma(shape, rate), and its mean
# is Normal about 0 with the precision of _PRIOR_COUNT observations. The paper gives no constants.
_PRIOR_SHAPE, _PRIOR_RATE, _PRIOR_COUNT = 2.0, 0.2, 0.05
_STARTING_GROUPS = 5


def _draw_components(
    z: Floats, labels: Ints, components: int, concentration: float, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The weights, means and standard deviations of the components, given the labels."""
    counts = np.bincount(labels, minlength=components)
    sums = np.bincount(labels, weights=z, minlength=components)
    squares = np.bincount(labels, weights=z**2, minlength=components)
    # Each break's prior is Beta(1, concentration). The conjugate update adds its own component's
    # count to the first parameter, and the counts of all later components to the second.
    later = z.size - np.cumsum(counts)
    weights = break_sticks(rng.beta(1 + counts[:-1], concentration + later[:-1]))

    # The conjugate update of a Normal-Gamma prior.
    total = _PRIOR_COUNT + counts
    rate = _PRIOR_RATE + (squares - sums**2 / total) / 2
    precisions = rng.gamma(_PRIOR_SHAPE + counts / 2) / rate
    means = rng.normal(sums / total, (total * precisions) ** -0.5)
    return weights, means, precisions**-0.5


def _draw_labels(
    z: Floats, weights: Floats, means: Floats, sds: Floats, rng: np.random.Generator
) -> Ints:
    """A component for each value, with odds in proportion to its weighted density there."""
    # A weight may have underflowed to 0, and the tiny term keeps its logarithm finite.
    log_odds = np.log(weights / sds + 1e-300) - ((z[:, None] - means) / sds) ** 2 / 2
    # The Gumbel-max trick: with this noise added, each is the largest with just those odds.
    return np.argmax(log_odds + rng.gumbel(size=log_odds.shape), axis=1)


def _shortest_interval(
    weights: Floats, means: Floats, sds: Floats, content: float
) -> tuple[float, float]:
    """The mixture's shortest interval, from quantiles that are interpolated on a grid."""
    # Each component brings its own points, a quarter of its standard deviation apart, so that a
    # narrow one is never stepped over.
    grid = np.sort((means[:, None] + sds[:, None] * np.linspace(-7, 7, 57)).ravel())
    cdf = ndtr((grid[:, None] - means) / sds) @ weights
    share_below = np.linspace(0, 1 - content, 401)
    lower, upper = np.interp([share_below, share_below + content], cdf, grid)
    best = np.argmin(upper - lower)
    return lower[best], upper[best]


def mixture_shortest_posterior(
    y: ArrayLike,
    *,
    content: float,
    concentration: float = 1.0,
    components: int = 15,
    draws: int = 1000,
    warmup: int = 500,
    rng: Seed = None,
) -> ShortestPosterior:
    """Blocked Gibbs draws of a smooth population, and the shortest interval of each.

    The population is a mixture of Normal laws, with a truncated Dirichlet-process prior that
    follows the sample's mean and standard deviation (empirical Bayes). Each interval is found on a
    grid, to about a hundredth of a standard deviation.

    Parameters
    ----------
    y : array_like
        Independent observations from one population, with none missing, and not all equal.
    content : float
        The share that each interval holds of its own population, strictly between 0 and 1.
    concentration : float
        The larger it is, the more components the prior expects to have much weight.
    components : int
        The number of Normal laws in the mixture, at least 2.
    draws : int
        How many sweeps of the sampler to keep.
    warmup : int
        How many sweeps to discard before those.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    ShortestPosterior
        The ends of each drawn population's shortest interval. They carry no tolerance guarantee.

    References
    ----------
    Ishwaran, H. and James, L. F. (2001). Gibbs sampling methods for stick-breaking priors. Journal
    of the American Statistical Association 96, 161-173.

    Examples
    --------
    The shortest 80% of a Normal population is 2.56 standard deviations wide.

    >>> y = np.random.default_rng(1).normal(size=500)
    >>> posterior = mixture_shortest_posterior(y, content=0.8, draws=100, warmup=100, rng=1)
    >>> bool(abs(np.mean(posterior.upper - posterior.lower) / y.std() - 2.56) < 0.3)
    True
    """
    z, centre, scale = standardise(check.sample(y))
    content = check.probability("content", content)
    concentration = check.positive("concentration", concentration)
    components = check.whole("components", components, least=2, most=10**4)
    warmup = check.whole("warmup", warmup, least=0)
    generator = check.generator(rng)

    # To start, the sorted values are cut into a few groups of nearly equal size.
    ranks = np.argsort(np.argsort(z))
    labels = ranks * min(components, _STARTING_GROUPS) // z.size
    lower, upper = np.empty((2, check.whole("draws", draws)))
    for sweep in range(-warmup, lower.size):
        weights, means, sds = _draw_components(z, labels, components, concentration, generator)
        labels = _draw_labels(z, weights, means, sds, generator)
        if sweep >= 0:
            lower[sweep], upper[sweep] = _shortest_interval(weights, means, sds, content)
    return ShortestPosterior(centre + scale * lower, centre + scale * upper, content)
