"""Generalized-posterior summaries of the end points, after TCSP has chosen the target.

TCSP's window of k values is itself an exact MTI fit, at the content k/n and the window's own tilt.
The paper's section 6 therefore summarises its ends by the generalized posterior at that target.
The chapter "The generalized posterior" explains this, under "After TCSP".
"""

import inspect
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Seed
from mtilib.fitting import Posterior, sample_posterior
from mtilib.tolerance.interval import tolerance_interval
from mtilib.tolerance.result import ToleranceInterval


@dataclass(frozen=True)
class EndpointSummary:
    """TCSP's interval, and the generalized posterior at the target that it selected.

    Attributes
    ----------
    interval : ToleranceInterval
        The only part with a tolerance guarantee.
    posterior : Posterior or None
        Draws at content k/n and the empirical tilt; None where k = n.
    note : str
        What the summaries mean, or why there are none.
    """

    interval: ToleranceInterval
    posterior: Posterior | None
    note: str

    def __str__(self) -> str:
        if self.posterior is None:
            return self.note
        return f"{self.note}\n{self.posterior.summary().to_string(float_format='{:.4g}'.format)}"


def endpoint_summary(
    y: ArrayLike,
    *,
    content: float = 0.95,
    confidence: float = 0.95,
    nan_policy: str = "raise",
    rng: Seed = None,
    **options: Any,
) -> EndpointSummary:
    """Run TCSP, then sample the generalized posterior at (k/n, the empirical tilt).

    The posterior takes that target as given, although the data selected it. Its summaries are no
    tolerance guarantee.

    Parameters
    ----------
    y : array_like
        Independent observations from one population.
    content, confidence : float
        Those of TCSP's interval. Each is strictly between 0 and 1.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    rng : int or Generator, optional
        The source of randomness for the posterior.
    **options
        Passed to :func:`~mtilib.fitting.sample_posterior`, such as ``draws`` and ``chains``.

    Returns
    -------
    EndpointSummary
        The interval, and the posterior if there is one. Print it for a table of the summaries.

    Raises
    ------
    InfeasibleError
        If there are too few values for TCSP.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Examples
    --------
    Fifty values are all retained at 90% content, which leaves nothing to fit.

    >>> endpoint_summary(range(50), content=0.90).posterior is None
    True
    """
    values = check.sample(y, nan_policy)
    inspect.signature(sample_posterior).bind(values, **options)  # refuses a misspelt option
    interval = tolerance_interval(values, content=content, confidence=confidence)
    if interval.retained == interval.n:
        reason = (
            f"No end-point summaries: TCSP retains all {interval.n} values, so q = k/n = 1. At "
            "content 1 the loss is zero for any roots that enclose the data, and only the prior "
            "would speak."
        )
        return EndpointSummary(interval, None, reason)
    note = (
        f"Conditional on the selected target (q = {interval.fitted_content:.4g}, tilt = "
        f"{interval.tilt:.4g}). These summaries are no tolerance guarantee, and ignore the "
        "uncertainty of the selection."
    )
    is_extreme = {"lower": interval.lower == values.min(), "upper": interval.upper == values.max()}
    for end in ("lower", "upper"):
        if is_extreme[end]:
            note += (
                f" The window reaches the sample's {end} extreme, so the tilt is on the edge of "
                f"its range and only the prior holds the {end} root."
            )
    posterior = sample_posterior(
        values, content=interval.fitted_content, tilt=interval.tilt, rng=rng, **options
    )
    return EndpointSummary(interval, posterior, note)
