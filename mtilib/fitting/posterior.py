"""The generalized posterior of the two roots, by Gibbs sampling.

A sweep draws a hidden weight for each value, and then each root given the other. The sweep itself
is in ``_kernels.py``, and the chapter "The generalized posterior" derives it. Here we run the
chains, and keep their state so that they can be continued.
"""

import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.fitting._problem import Problem

if TYPE_CHECKING:
    import pandas as pd

# Random numbers are drawn for a batch of sweeps at a time, with about this many of each kind.
_BATCH_NUMBERS = 30_000


class _Chain:
    """The state of one chain: its standardised roots, and its sources of randomness.

    Normals and uniforms have a stream each, so the draws do not depend on where a batch ends.
    """

    def __init__(self, roots: tuple[float, float], rng: np.random.Generator) -> None:
        self.roots = np.array(roots)
        self.normal_rng, self.uniform_rng = rng.spawn(2)

    def advance(self, problem: Problem, sweeps: int) -> Floats:
        """Make the sweeps, and return a row (lower, upper) for each, in the data's units."""
        from mtilib.fitting._kernels import gibbs

        n, draws = problem.z.size, np.empty((sweeps, 2))
        batch_size = max(1, _BATCH_NUMBERS // n)
        for first in range(0, sweeps, batch_size):
            batch = draws[first : first + batch_size]
            normals = self.normal_rng.standard_normal((len(batch), n + 2))
            uniforms = self.uniform_rng.random((len(batch), n))
            gibbs(problem.z, problem.settings, self.roots, normals, uniforms, batch)
        return problem.unscale(np.sort(draws, axis=1))


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the ends of a fixed target. Their summaries are no tolerance interval.

    Attributes
    ----------
    lower, upper : ndarray
        The ordered roots, with a row for each chain.
    """

    lower: Floats = field(repr=False)
    upper: Floats = field(repr=False)
    _problem: Problem = field(repr=False)
    _chains: list[_Chain] = field(repr=False)

    def extend(self, draws: int) -> "Posterior":
        """Continue every chain, exactly as if it had never stopped.

        Parameters
        ----------
        draws : int
            How many draws to add to each chain.

        Returns
        -------
        Posterior
            The old draws followed by the new. This posterior is left as it was.
        """
        draws, chains = check.whole("draws", draws), copy.deepcopy(self._chains)
        more = np.array([chain.advance(self._problem, draws) for chain in chains])
        lower, upper = np.hstack((self.lower, more[..., 0])), np.hstack((self.upper, more[..., 1]))
        return replace(self, lower=lower, upper=upper, _chains=chains)

    def summary(self) -> "pd.DataFrame":
        """Moments and quantiles, with ArviZ's rank-normalised R-hat and bulk effective size.

        Returns
        -------
        DataFrame
            The rows are ``lower``, ``upper`` and ``width``. The columns are ``mean``, ``sd``,
            ``q025``, ``median``, ``q975``, ``r_hat`` and ``ess``. R-hat is near 1 when the chains
            agree, and ``ess`` is the number of independent draws that would be as informative.

        References
        ----------
        Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021).
        Rank-normalization, folding, and localization: an improved R-hat for assessing convergence
        of MCMC. Bayesian Analysis 16, 667-718.
        """
        import pandas as pd
        from arviz_stats.base import array_stats

        draws = {"lower": self.lower, "upper": self.upper, "width": self.upper - self.lower}
        rows = {
            name: {
                "mean": x.mean(),
                "sd": x.std(ddof=1),
                "q025": np.quantile(x, 0.025),
                "median": np.median(x),
                "q975": np.quantile(x, 0.975),
                "r_hat": float(array_stats.rhat(x)),
                "ess": float(array_stats.ess(x)),
            }
            for name, x in draws.items()
        }
        return pd.DataFrame(rows).T


def sample_posterior(
    y: ArrayLike,
    *,
    content: float = 0.8,
    tilt: float = 0.0,
    learning_rate: float | None = None,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    draws: int = 2000,
    warmup: int = 500,
    chains: int = 4,
    nan_policy: str = "raise",
    rng: Seed = None,
) -> Posterior:
    """Sample from the density proportional to exp(-learning_rate * loss) times the prior.

    Any tilt is allowed, because the Normal prior keeps the posterior proper. Outside
    :func:`sample_tilt_range`, however, only the prior holds one of the roots.

    Parameters
    ----------
    y : array_like
        The sample, which needs at least two different values.
    content, tilt : float
        The target. The tilt is in the units of ``y``.
    learning_rate, prior_mean, prior_sd : float, optional
        As in :func:`mtilib.fit_mti`. A higher learning rate gives a narrower posterior.
    draws : int
        How many draws to keep from each chain, at least 4.
    warmup : int
        How many sweeps of each chain to throw away first.
    chains : int
        The number of chains, at least 2. They start at different places.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    rng : int or Generator, optional
        The source of randomness.

    Returns
    -------
    Posterior
        The draws of both ends.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 5.

    Examples
    --------
    For symmetric data, the upper end of the 80% window is near the sample's 90th percentile.

    >>> y = np.random.default_rng(1).normal(size=500)
    >>> posterior = sample_posterior(y, content=0.8, draws=500, rng=1)
    >>> bool(abs(posterior.upper.mean() - np.quantile(y, 0.9)) < 0.1)
    True
    """
    values = check.sample(y, nan_policy)
    problem = Problem.of(values, content, tilt, learning_rate, prior_mean, prior_sd)
    chains, warmup = check.whole("chains", chains, 2, 10**4), check.whole("warmup", warmup, 0)
    streams = check.generator(rng).spawn(chains)
    places = np.linspace(0.1, 0.9, chains)
    states = [_Chain(problem.start(p), stream) for p, stream in zip(places, streams, strict=True)]
    for state in states:
        state.advance(problem, warmup)
    # Extending a posterior with no draws gives the first ones. R-hat needs four in each chain.
    empty = np.empty((chains, 0))
    return Posterior(empty, empty, problem, states).extend(check.whole("draws", draws, 4))
