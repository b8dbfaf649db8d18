"""How much of a population lies within limits that were fixed before the data were seen."""

from dataclasses import asdict, dataclass
from typing import Any

from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._durations import as_clock, format_of
from mtilib._formatting import claim, for_json, percent, percent_down, percent_near
from mtilib.tolerance.calibration.monte_carlo import clopper_pearson
from mtilib.tolerance.ordered import checked_sample


@dataclass(frozen=True)
class ContentBound:
    """The result of :func:`content_within`. ``print`` it for the statement in plain words.

    Attributes
    ----------
    content : float
        The lower confidence bound on the share of the population within the limits.
    confidence : float
        What was asked for.
    lower, upper : float
        The limits. An open end is infinite.
    n, inside, below, above : int
        How many values were used, and where they lie. A value on a limit is inside.
    duration_format : str or None
        If the values are durations, how they print: ``"h:mm:ss"`` or ``"m:ss"``. Every number is
        then in seconds.
    """

    content: float
    confidence: float
    lower: float
    upper: float
    n: int
    inside: int
    below: int
    above: int
    duration_format: str | None = None

    @property
    def observed(self) -> float:
        """The share of the sample that is inside, which is an estimate and no bound."""
        return self.inside / self.n

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's ``--json`` prints it.

        Returns
        -------
        dict
            The attributes by name. An open end is None.
        """
        fields = asdict(self) | {"observed": self.observed}
        return {name: for_json(value) for name, value in fields.items()}

    def statement(self, name: str = "") -> str:
        """The result in words for a report.

        Parameters
        ----------
        name : str, optional
            What was measured, such as a column's heading.

        Returns
        -------
        str
            The bound, rounded down, with what it assumes.
        """
        low, high = (
            as_clock(repr(end).removesuffix(".0"), self.duration_format)
            for end in (self.lower, self.upper)
        )
        return (
            f"With {percent(self.confidence)} confidence, at least {percent_down(self.content)} of "
            f"{claim(name, low, high)}. In the sample, {self.inside} of {self.n} do "
            f"({percent_near(self.observed)}). This holds for independent observations from any "
            "distribution, if the limits were fixed before the data were seen."
        )

    def __str__(self) -> str:
        return self.statement()


def content_within(
    y: ArrayLike,
    lower: float | None = None,
    upper: float | None = None,
    confidence: float = 0.95,
    *,
    nan_policy: str = "raise",
    counts: ArrayLike | None = None,
) -> ContentBound:
    """A lower confidence bound on the share of the population within given limits.

    The limits must have been fixed before the data were seen, as a specification is. The number N
    of values inside is then binomial, and the bound is Clopper and Pearson's: the alpha quantile of
    the Beta(N, n - N + 1) law, or 0 if N = 0. For limits read off these data, use :func:`certify`.

    Parameters
    ----------
    y : array_like
        Independent observations from one population. They and the limits may be timedeltas.
    lower, upper : float or None
        The limits, which count as inside. Either may be None, for an open end.
    confidence : float
        Strictly between 0 and 1.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    counts : array_like, optional
        For a frequency table: ``y[i]`` was seen ``counts[i]`` times.

    Returns
    -------
    ContentBound
        Its ``content`` is the bound.

    References
    ----------
    Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits illustrated
    in the case of the binomial. Biometrika 26, 404-413.

    Examples
    --------
    Of 100 parts, 98 are within their limits. The population's share may well be lower, but with 95%
    confidence it is at least 93.8%.

    >>> share = content_within(range(1, 101), 2, 99)
    >>> share.inside, round(share.content, 3)
    (98, 0.938)
    """
    confidence = check.confidence_level(confidence)
    lower, upper = check.limits(lower, upper)
    sample = checked_sample(y, counts, nan_policy)
    below, above = sample.count(sample.values < lower), sample.count(sample.values > upper)
    inside = sample.n - below - above
    content = float(clopper_pearson(inside, sample.n, 1 - confidence))
    return ContentBound(
        content, confidence, lower, upper, sample.n, inside, below, above, format_of(y)
    )
