"""The result of :func:`mtilib.tolerance_band`."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mtilib._formatting import percent, percent_down
from mtilib._validation import Floats
from mtilib.bands.curves import Curves
from mtilib.bands.diagnostics import Slices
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
    """Limits m(x) + [l, u] s(x) for y. ``print`` it for the statement in plain words.

    Attributes
    ----------
    scores : ToleranceInterval
        The interval [l, u] for the calibrating pairs' scores, (y - m(x)) / s(x).
    calibrating : ndarray of bool
        For each pair that was used, whether it is in the calibrating part.
    df : int or None
        Your ``df``, or else the centre's effective number of coefficients. None for your model.
    held_out : tuple of dict
        For each fifth or label of each predictor: ``predictor`` (from 1), ``from``, ``to``, ``n``,
        and those calibrating pairs' shares inside (``content``), ``below`` and ``above``.
    notes : tuple of str
        Anything else that a reader of the result should know.
    log : bool
        Whether the curves and the scores are those of log y.
    n_batches : int or None
        How many batches the pairs came in, if that was given.
    """

    scores: ToleranceInterval
    calibrating: NDArray[np.bool_]
    df: int | None
    held_out: Slices
    notes: tuple[str, ...]
    log: bool
    n_batches: int | None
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
    def below(self) -> float:
        """The share of the calibrating pairs below the band. It is no guarantee."""
        return float(np.mean(self.residuals[self.calibrating] < self.scores.lower))

    @property
    def above(self) -> float:
        """The share of the calibrating pairs above the band. It is no guarantee."""
        return float(np.mean(self.residuals[self.calibrating] > self.scores.upper))

    @cached_property
    def residuals(self) -> Floats:
        """The score of every pair that was used, in the order given."""
        centre, scale = self._curves(self._x)
        return ((np.log(self._y) if self.log else self._y) - centre) / scale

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
        lower, upper = self._limits(rows)
        return lower.reshape(shape)[()], upper.reshape(shape)[()]  # [()] unwraps a single number

    def _limits(self, rows: Floats) -> Floats:
        # A user's model may refuse to be asked about no points at all.
        centre, scale = self._curves(rows) if len(rows) else np.empty((2, 0))
        scores = np.array([[self.scores.lower], [self.scores.upper]])
        # With ties a whole atom may sit on a limit, and rounding must not push it out.
        slack = 1e-11 * (1 + np.abs(scores)) * scale + 1e-15 * (np.abs(centre) + self.log)
        ends = centre + scores * scale + [[-1], [1]] * slack
        with np.errstate(over="ignore"):
            return np.where(np.isinf(ends), ends, np.exp(ends)) if self.log else ends

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON holds them.

        Returns
        -------
        dict
            Everything but the curves and the pairs. An infinite limit of the scores is None.
        """
        sizes = "n", "n_fit", "n_calibration", "n_batches"
        guarantee = "content", "confidence", "side", "achieved_confidence"
        shape, scores = ("df", "log", "below", "above"), self.scores.to_dict()
        return {name: getattr(self, name) for name in (*sizes, *guarantee, *shape)} | {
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
        units = f"batches, of which there were {self.n_batches}," if self.n_batches else "pairs"
        whole = "the pairs in new batches" if self.n_batches else "the whole population"
        text = (
            f"With {percent(self.confidence)} confidence, at least {percent(self.content)} of the "
            f"population's pairs of {x} and {y} have {y} {_WHERE[self.side]} "
            f"({self.n_fit} pairs fitted its shape{' on the log scale' * self.log} and "
            f"{self.n_calibration} set its place; for independent {units} from any distribution, "
            "the confidence is at least "
            f"{percent_down(self.achieved_confidence or 0, self.confidence)}). "
            f"This is a share of {whole}, and not of those at each {x}."
        )
        if self.side == "two-sided":
            text += (
                f" Of the held-out pairs, {self.below:.1%} lay below the band and {self.above:.1%} "
                "above it: it aims to be short, and its limits are not centiles."
            )
        return " ".join((text, *self.notes))

    def plot(self, ax: "Axes | None" = None, *, x: str = "x", y: str = "y") -> "Axes":
        """Draw the pairs and the band; with several predictors, y against the fitted centre.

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

        return plot_band(self, ax, (x, y))

    def __str__(self) -> str:
        return self.statement()

    def __repr__(self) -> str:
        return f"<ToleranceBand: {self}>"
