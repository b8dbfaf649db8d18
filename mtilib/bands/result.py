"""The result of :func:`mtilib.tolerance_band`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mtilib._formatting import percent, percent_down
from mtilib._validation import Floats
from mtilib.bands.curves import Curves
from mtilib.bands.evenness import Slices
from mtilib.bands.inputs import Predictors
from mtilib.tolerance import ToleranceInterval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WHERE = {
    "two-sided": "inside the band",
    "lower": "at or above the limit",
    "upper": "at or below the limit",
}


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceBand:
    """Limits m(x) + [l, u] h(x) for y. ``print`` it for the statement in plain words.

    Attributes
    ----------
    scores : ToleranceInterval
        The interval [l, u] for the calibrating pairs' scores, (y - m(x)) / h(x).
    calibrating : ndarray of bool
        For each pair that was used, whether it is in the calibrating part.
    df : int or None
        The centre's flexibility: 1 for a constant, 2 for a line or a plane, and more for a spline,
        which has that many basis functions unless ties in x merge its knots. None for your model.
    held_out : tuple of dict
        For each fifth of each predictor: ``predictor`` (from 1), ``from``, ``to``, ``n``, and the
        ``content`` among those calibrating pairs. It is a noisy diagnostic, and no guarantee.
    notes : tuple of str
        Anything else that a reader of the result should know.
    """

    scores: ToleranceInterval
    calibrating: NDArray[np.bool_]
    df: int | None
    held_out: Slices
    notes: tuple[str, ...]
    _curves: Curves
    _predictors: Predictors
    _x: Floats
    _y: Floats

    @property
    def n(self) -> int:
        """How many pairs were used."""
        return self.calibrating.size

    @property
    def n_fit(self) -> int:
        """How many pairs fitted the curves."""
        return self.n - self.n_calibration

    @property
    def n_calibration(self) -> int:
        """How many pairs set the width."""
        return self.scores.n

    @property
    def content(self) -> float:
        """The share of the population's pairs that was asked for."""
        return self.scores.content

    @property
    def confidence(self) -> float:
        """The confidence that was asked for."""
        return self.scores.confidence

    @property
    def side(self) -> str:
        """The limits that were asked for, which are ``"two-sided"``, ``"lower"`` or ``"upper"``."""
        return self.scores.side

    @property
    def achieved_confidence(self) -> float | None:
        """A confidence that holds for every distribution of the pairs."""
        return self.scores.achieved_confidence

    @property
    def residuals(self) -> Floats:
        """The score of every pair that was used, in the order given."""
        midpoint, half_width = self._curves(self._x)
        return (self._y - midpoint) / half_width

    def limits(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and the upper limit at each ``x``.

        Parameters
        ----------
        x : array_like
            With one predictor, a number or a vector. With p of them, one point of shape (p,), or
            many of shape (m, p). If the fit was to a DataFrame, columns are matched by name.

        Returns
        -------
        lower : ndarray or float
            The lower limit at each point, which is minus infinity if ``side`` is ``"upper"``.
        upper : ndarray or float
            The upper limit at each point, which is infinity if ``side`` is ``"lower"``.

        Warns
        -----
        ExtrapolationWarning
            If a point lies beyond the range of the data.
        """
        rows, shape = self._predictors.rows(x)
        # A user's model may refuse to be asked about no points at all.
        midpoint, half_width = self._curves(rows) if len(rows) else np.empty((2, 0))

        def limit(score: float, outwards: int) -> Floats:
            # With ties a whole atom may sit on a limit, and rounding must not push it out.
            slack = 1e-11 * (1 + abs(score)) * half_width + 1e-15 * np.abs(midpoint)
            values = midpoint + score * half_width + outwards * slack
            return values.reshape(shape)[()]  # for a single point, [()] gives a plain number

        return limit(self.scores.lower, -1), limit(self.scores.upper, 1)

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON holds them.

        Returns
        -------
        dict
            The sizes, the guarantee, ``df``, ``scores``, ``held_out`` and ``notes``, but not the
            curves. An infinite limit of the scores is None.
        """
        sizes = "n", "n_fit", "n_calibration"
        guarantee = "content", "confidence", "side", "achieved_confidence"
        scores = self.scores.to_dict()
        return {name: getattr(self, name) for name in (*sizes, *guarantee, "df")} | {
            "scores": {name: scores[name] for name in ("lower", "upper", "ranks", "chosen")},
            "held_out": [dict(part) for part in self.held_out],
            "notes": list(self.notes),
        }

    def statement(self, x: str = "x", y: str = "y") -> str:
        """The result in words, for a report.

        Parameters
        ----------
        x, y : str
            The names of the predictor and of the response.

        Returns
        -------
        str
            What is guaranteed, followed by the ``notes``.
        """
        text = (
            f"With {percent(self.confidence)} confidence, at least {percent(self.content)} of the "
            f"population's pairs of {x} and {y} have {y} {_WHERE[self.side]} "
            f"({self.n_fit} pairs fitted its shape and {self.n_calibration} set its place; for "
            "independent pairs from any distribution, the confidence is at least "
            f"{percent_down(self.achieved_confidence or 0, self.confidence)}). "
            f"This is a share of the whole population, and not of those at each {x}."
        )
        return " ".join((text, *self.notes))

    def plot(self, ax: "Axes | None" = None, *, x: str = "x", y: str = "y") -> "Axes":
        """Draw the pairs and the band; with several predictors, y against the band's midpoint.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.
        x, y : str
            The axes' labels, which are drawn as typed.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        from mtilib.plots.band import plot_band

        along = self._x[:, 0] if self._x.shape[1] == 1 else self._curves(self._x)[0]
        return plot_band(self, self._x, self._y, along, ax, (x, y))

    def __str__(self) -> str:
        return self.statement()

    def __repr__(self) -> str:
        return f"<ToleranceBand: {self}>"
