"""Fitting the two roots of the MTI loss to a sample."""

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

        In the order of the sample, they sum to nc and give a retained mean of mean + tilt.
        """
        if self.solver != "exact":
            return None
        return exact.allocations(self._values, self._exact, self.content)

    def content_bounds(self, confidence: float = 0.95) -> tuple[float, float]:
        """Bounds from the DKW inequality on the population content of the fitted interval.

        At the exact fit they are c plus or minus B/n + sqrt(2 log(2/alpha) / n), with B values on
        the ends. Where a fit holds a share of the sample that is further from c, that distance
        replaces B/n, so the bounds hold for any fit.
        """
        alpha, y = 1 - check.confidence_level(confidence), self._values
        on_ends = np.mean((y == self.lower) | (y == self.upper))
        inside = np.mean((y > self.lower) & (y < self.upper))
        slack = max(on_ends, self.content - inside, inside + on_ends - self.content)
        margin = float(slack) + math.sqrt(2 * math.log(2 / alpha) / y.size)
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
    solver : str
        ``"exact"`` for the global minimiser of the loss, or ``"ecm"`` for the paper's algorithm,
        which seeks the mode of the generalized posterior. The options below are ECM's.
    learning_rate, prior_mean, prior_sd, floor : float, optional
        In the units of ``y``. With s its standard deviation, the defaults are 1 / s^2, the mean,
        100 s, and 1e-8 s^2 as the least absolute residual product.
    max_iterations : int, optional
        For each start; 5,000 by default.
    start : pair of float, optional
        One start, in place of the three fixed ones.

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
    # ECM takes only the check of the tilt's range from this.
    solution = exact.solve(values, content, tilt)
    lower, upper, loss = solution[:3]
    converged, trace, path = True, None, None
    if solver == "exact":
        options = (learning_rate, prior_mean, prior_sd, floor, max_iterations, start)
        if any(option is not None for option in options):
            raise ValueError('The exact solver has no prior and no iterations. Use solver="ecm".')
    else:
        problem = Problem.of(values, content, tilt, learning_rate, prior_mean, prior_sd)
        roots = None if start is None else check.finite_array("start", start)
        if roots is not None and roots.shape != (2,):
            raise ValueError("start must be a pair (lower, upper).")
        steps = ecm.run(
            problem,
            1e-8 if floor is None else check.positive("floor", floor) / problem.scale**2,
            5000 if max_iterations is None else check.whole("max_iterations", max_iterations),
            None if roots is None else (roots - problem.centre) / problem.scale,
        )
        path, trace = problem.unscale(np.sort(steps[:, :2], axis=1)), steps[:, 2]
        lower, upper = path[-1].tolist()
        loss = float(sample_loss(values, lower, upper, content=content, tilt=tilt))
        converged = ecm.has_converged(problem, *steps[-1, :2])
    target = (content, tilt, solver, solution.boundary)
    return MTIFit(lower, upper, loss, converged, *target, trace, path, values, solution)
