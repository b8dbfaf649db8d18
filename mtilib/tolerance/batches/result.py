"""The result of :func:`mtilib.batch_interval`."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mtilib._formatting import claim, limits, percent
from mtilib._validation import Ints
from mtilib.tolerance.result import ToleranceInterval

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class BatchInterval(ToleranceInterval):
    """A :class:`ToleranceInterval` for a value from a new batch, with three more fields.

    Attributes
    ----------
    n_batches : int
        How many batches, or blocks of a series, were used.
    block : int or None
        For a series, the length of a block.
    suggested_block : int or None
        A longer one, if neighbouring blocks were found to be dependent.
    """

    n_batches: int
    block: int | None
    suggested_block: int | None
    _batch: Ints = field(repr=False, compare=False)
    _labels: Any = field(repr=False, compare=False)

    @property
    def _batches_in_words(self) -> str:
        return f"{self.n_batches} " + (f"blocks of {self.block}" if self.block else "batches")

    @property
    def _method_in_words(self) -> str:
        return f"{self.method}, {self._batches_in_words}"

    def statement(self, name: str = "") -> str:
        """The result in words for a report.

        Parameters
        ----------
        name : str, optional
            What was measured, such as a column's heading.

        Returns
        -------
        str
            The limits, rounded outwards, with their population, their basis and any notes.
        """
        lies_where = claim(name, *limits(self.lower, self.upper, self.duration_format))
        promise = f"{percent(self.confidence)} confidence, at least {percent(self.content)} of"
        basis = f"method {self.method}, n = {self.n} in {self._batches_in_words}"
        population = "The population is that of a value from a new batch."
        if self.block:
            population = "The population is that of the series' values in the long run."
        if self.assumption:
            text = (
                f"If {self.assumption}, then with about {promise} {lies_where} ({basis}). "
                f"{population} The data cannot establish that assumption, and without it there is "
                "no guarantee."
            )
        else:
            text = (
                f"With {promise} {lies_where} ({basis}). {population} This holds for independent "
                "batches, with any distribution and any dependence inside a batch."
            )
        return " ".join((text, *self.notes))

    def plot(self, ax: "Axes | None" = None, *, label: str = "value") -> "Axes":
        """Draw each batch's values in a row, with the interval and the values outside it.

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
        from mtilib.plots.interval import plot_batches

        return plot_batches(self, self._values, self._batch, self._labels, ax, label)
