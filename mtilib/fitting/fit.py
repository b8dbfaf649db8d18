"""Fitting the two roots of the MTI loss to a sample.

``fit_mti`` checks its arguments, and hands the work to ``exact.py`` or to ``ecm.py``. The chapter
"Empirical balance and ECM" explains both.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.fitting import ecm, exact
from mtilib.fitting._problem import Problem
from mtilib.fitting.loss import sample_loss


@dataclass(frozen=True, eq=False)
class MTIFit:
    """A fitted mean-tilted interval. It estimates a target, and is no tolerance interval.

    Attributes
    ----------
    lower, upper : float
        The ordered roots.
    loss : float
        The MTI loss there, summed over the sample, without the prior.
    converged : bool
        True for the exact solver. For ECM: whether exact minimisation over each root in turn
        would gain less than 5e-7 per observation on the standardised scale.
    content, tilt : float
        The target.
    solver : str
        ``"exact"`` or ``"ecm"``.
    boundary : str or None
        ``"lower"`` or ``"upper"`` if the tilt is on that edge of its range. The root on that side
        is then inactive, and the exact solver returns the sample's extreme.
    trace, path : ndarray or None
        ECM only: the objective and the two roots, at the start and after each iteration.
    """

    lower: float
    upper: float
    loss: float
    converged: bool
    content: float
    tilt: float
    solver: str
    boundary: str | None
    trace: Floats | None = field(repr=False)
    path: Floats | None = field(repr=False)
    _values: Floats = field(repr=False)
    _exact: exact.Solution = field(repr=False)

    @property
    def width(self) -> float:
        """The upper root less the lower."""
        return self.upper - self.lower

    @property
    def iterations(self) -> int:
        """How many ECM iterations the best start took; 0 for the exact solver."""
        return 0 if self.trace is None else self.trace.size - 1

    @cached_property
    def allocations(self) -> Floats | None:
        """The share of each value that counts as inside, which certifies an exact fit.

        In the order of the sample, they sum to nc and give a retained mean of mean + tilt. An ECM
        fit has None.
        """
        if self.solver != "exact":
            return None
        return exact.allocations(self._values, self._exact, self.content)

    def content_bounds(self, confidence: float = 0.95) -> tuple[float, float]:
        """Bounds from the DKW inequality on the population content of the fitted interval.

        At the exact fit they are c plus or minus B/n + sqrt(2 log(2/alpha) / n), with B values on
        the ends, as in Section S5 of the paper's supplement. Where a fit holds a share of the
        sample that is further from c, that distance replaces B/n, so the bounds hold for any fit.

        Parameters
        ----------
        confidence : float
            The least share of samples in which the bounds hold, which is 1 - alpha.

        Returns
        -------
        tuple of float
            The lower and the upper bound, each between 0 and 1.

        References
        ----------
        Massart, P. (1990). The tight constant in the Dvoretzky-Kiefer-Wolfowitz inequality. Annals
        of Probability 18, 1269-1283.

        Examples
        --------
        Even with a thousand values, the bounds are wide.

        >>> fit = fit_mti(range(1000), content=0.8)
        >>> [round(bound, 2) for bound in fit.content_bounds()]
        [0.71, 0.89]
        """
        alpha, y = 1 - check.confidence_level(confidence), self._values
        on_ends = np.mean((y == self.lower) | (y == self.upper))
        inside = np.mean((y > self.lower) & (y < self.upper))
        error_in_sample = max(on_ends, self.content - inside, inside + on_ends - self.content)
        # DKW allows an error of sqrt(log(2/alpha) / (2n)) at each of the two ends.
        margin = float(error_in_sample) + math.sqrt(2 * math.log(2 / alpha) / y.size)
        return max(self.content - margin, 0.0), min(self.content + margin, 1.0)


def fit_mti(
    y: ArrayLike,
    content: float = 0.8,
    tilt: float = 0.0,
    solver: str = "exact",
    *,
    nan_policy: str = "raise",
    learning_rate: float | None = None,
    prior_mean: float | None = None,
    prior_sd: float | None = None,
    floor: float | None = None,
    max_iterations: int | None = None,
    start: tuple[float, float] | None = None,
) -> MTIFit:
    """Fit the interval that holds ``content`` of the sample and has its mean plus ``tilt``.

    Parameters
    ----------
    y : array_like
        The sample. It is never changed.
    content, tilt : float
        The target; the tilt is in the units of ``y``, and must lie in
        :func:`~mtilib.fitting.sample_tilt_range`.
    solver : {"exact", "ecm"}
        ``"exact"`` finds the global minimiser of the loss. ``"ecm"`` is the paper's algorithm,
        which seeks the mode of the generalized posterior, and it alone takes the options from
        ``learning_rate`` onwards. Those are in the units of ``y``, whose standard deviation is s.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    learning_rate : float, optional
        How much the loss counts against the prior. The default is 1 / s^2.
    prior_mean, prior_sd : float, optional
        The Normal prior of each root. The defaults are the sample's mean and 100 s.
    floor : float, optional
        The least size that a product (y - lower)(y - upper) is given in ECM's weights, which are
        inversely proportional to it. The default is 1e-8 s^2.
    max_iterations : int, optional
        For each start; 5,000 by default.
    start : pair of float, optional
        One start, in place of the three fixed ones.

    Returns
    -------
    MTIFit
        The roots and their loss. For ECM, look also at ``converged``.

    Raises
    ------
    ValueError
        If the tilt is outside the sample's range. The message gives the range.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 5.

    Meng, X.-L. and Rubin, D. B. (1993). Maximum likelihood estimation via the ECM algorithm: a
    general framework. Biometrika 80, 267-278.

    Examples
    --------
    The large value pulls the mean-preserving window to the right of the middle.

    >>> fit = fit_mti([1, 2, 3, 4, 5, 6, 7, 8, 9, 20], content=0.6)
    >>> fit.lower, fit.upper
    (4.0, 9.0)
    """
    values = check.sample(y, nan_policy)
    content, tilt = check.probability("content", content), check.finite("tilt", tilt)
    check.choice("solver", solver, ("exact", "ecm"))
    # ECM needs this too, since it checks the tilt's range and finds whether it is on an edge.
    solution = exact.solve(values, content, tilt)
    if solver == "exact":
        ecm_options = (learning_rate, prior_mean, prior_sd, floor, max_iterations, start)
        if any(option is not None for option in ecm_options):
            raise ValueError('The exact solver has no prior and no iterations. Use solver="ecm".')
        lower, upper, loss = solution.lower, solution.upper, solution.loss
        converged, trace, path = True, None, None
    else:
        problem = Problem.of(values, content, tilt, learning_rate, prior_mean, prior_sd)
        steps = ecm.run(problem, floor, max_iterations, start)
        roots, trace = steps[:, :2], steps[:, 2]
        path = problem.unscale(np.sort(roots, axis=1))
        lower, upper = path[-1].tolist()
        loss = float(sample_loss(values, lower, upper, content=content, tilt=tilt))
        converged = ecm.has_converged(problem, *roots[-1])
    return MTIFit(
        lower=lower,
        upper=upper,
        loss=loss,
        converged=converged,
        content=content,
        tilt=tilt,
        solver=solver,
        boundary=solution.boundary,
        trace=trace,
        path=path,
        _values=values,
        _exact=solution,
    )
