"""The result of :func:`mtilib.tolerance_interval`, and the words that go with it."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from mtilib._durations import as_clock
from mtilib._formatting import claim, for_json, limits, percent, percent_down
from mtilib._validation import Floats, Ints

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class ToleranceInterval:
    """A tolerance interval. ``print`` it for the statement in plain words.

    Attributes
    ----------
    lower, upper : float
        The closed interval. The open end of a one-sided bound is infinite.
    n, retained : int
        How many values were used, and how many the window keeps. Values tied with an end may lie
        in the interval beyond that count.
    ranks : tuple of int or None
        The 1-based ranks of the ends. The open end of a one-sided bound has rank 0 or n + 1. It is
        None for a method whose ends need not be sample values, even when they happen to be. From
        ``certify`` it is None unless both ends are sample values, and so for any one-sided bound.
    content, confidence : float
        The share of the population, and the confidence, that were asked for.
    method, side : str
        The method and the side that were asked for.
    achieved_confidence : float or None
        A confidence that holds for every distribution; None if the method has no such guarantee.
    calibration : str
        Where that number, or the method's rule, comes from: ``"exact"``, ``"monte-carlo"``,
        ``"dkw-bound"``, ``"interpolation"``, ``"posterior"``, ``"empirical"`` or ``"model"``.
        ``"exact"`` means that the confidence is computed from a proved formula, with no simulation
        or approximation. It need not be attained: for ``"auto"`` with its safety net the formula
        is a lower bound (by Bonferroni's inequality), and ties can only raise any confidence.
    tilt : float
        The empirical tilt: the mean of the retained values less the mean of all.
    notes : tuple of str
        Anything else that a reader of the result should know.
    chosen : str or None
        The method that ``"auto"`` chose. With ``"peel"``, a note says if the safety net was used.
        For a one-sided bound it is ``"peel"``, which then peels nothing and gives Wilks's bound.
    assumption : str or None
        What a method that rests on a model assumes, in words.
    model_rejected : bool
        True if a test of fit rejected that assumption. False never shows that it holds.
    duration_format : str or None
        If the values are durations, how they print: ``"h:mm:ss"`` or ``"m:ss"``. Every number is
        then in seconds.
    """

    lower: float
    upper: float
    n: int
    retained: int
    ranks: tuple[int, int] | None
    content: float
    confidence: float
    method: str
    side: str
    achieved_confidence: float | None
    calibration: str
    tilt: float
    notes: tuple[str, ...]
    _values: Floats = field(repr=False, compare=False)  # the data, for the plot
    chosen: str | None = None
    assumption: str | None = None
    model_rejected: bool = False
    _counts: Ints | None = field(default=None, repr=False, compare=False)
    duration_format: str | None = None

    @property
    def width(self) -> float:
        """The upper end less the lower."""
        return self.upper - self.lower

    @property
    def fitted_content(self) -> float:
        """The share of the sample that is retained, which is the paper's q = k/n."""
        return self.retained / self.n

    @property
    def content_buffer(self) -> float:
        """q less the content, which is the price of confidence."""
        return self.fitted_content - self.content

    @property
    def _method_in_words(self) -> str:
        return f"{self.method}, which chose {self.chosen}" if self.chosen else self.method

    def to_dict(self) -> dict[str, Any]:
        """The result as the command's ``--json`` prints it.

        Returns
        -------
        dict
            The attributes by name. An infinite end or width is None.
        """
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        fields = {"lower": self.lower, "upper": self.upper, "width": self.width} | fields
        fields |= {"fitted_content": self.fitted_content, "content_buffer": self.content_buffer}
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
            The limits, rounded outwards, with what is guaranteed and any notes.
        """
        lies_where = claim(name, *limits(self.lower, self.upper, self.duration_format))
        basis = f"method {self._method_in_words}, n = {self.n}"
        share, level = percent(self.content), percent(self.confidence)
        if self.assumption:
            text = (
                f"If {self.assumption}, then with {level} confidence at least {share} of "
                f"{lies_where} ({basis}, independent observations). The data cannot establish that "
                "assumption, and without it there is no guarantee."
            )
        elif self.achieved_confidence is None:
            text = (
                f"An estimated {share} or more of {lies_where} ({basis}). The method aims at "
                f"{level} confidence but has no distribution-free guarantee."
            )
        else:
            text = (
                f"With {level} confidence, at least {share} of {lies_where} ({basis}; for "
                "independent observations from any distribution, the confidence is at least "
                f"{percent_down(self.achieved_confidence, self.confidence)})."
            )
        return " ".join((text, *self.notes))

    def plot(self, ax: "Axes | None" = None, *, label: str = "value") -> "Axes":
        """Draw a histogram of the data, with the interval and the values outside it.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.
        label : str
            The horizontal axis's label, which is drawn as typed.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from mtilib.plots.interval import plot_interval

        return plot_interval(self, self._values, ax, label, self._counts)

    def __str__(self) -> str:
        return self.statement()

    def _repr_html_(self) -> str:
        achieved, asked = self.achieved_confidence, self.confidence
        rows = {
            "interval": "[{}, {}]".format(*limits(self.lower, self.upper, self.duration_format)),
            "width": as_clock(f"{self.width:.6g}", self.duration_format),
            "method": f"{self._method_in_words}, {self.side}",
            "content": percent(self.content),
            "confidence asked for": percent(asked),
            "confidence guaranteed": "none" if achieved is None else percent_down(achieved, asked),
            "values retained": f"{self.retained} of {self.n}",
        }
        if self.assumption:
            rows["assumption"] = self.assumption
        if self.notes:
            rows["notes"] = " ".join(self.notes)
        cells = "".join(f"<tr><th>{k}</th><td>{escape(v)}</td></tr>" for k, v in rows.items())
        return f'<table class="dataframe"><tbody>{cells}</tbody></table>'
