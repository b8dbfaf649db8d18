"""What every interval method provides.

A method works in two stages. First it is *calibrated*: from the size, the content and the
confidence alone, it settles such things as how many values to keep. The outcome is a ``Rule``.
Then the rule is given the data, and *picks* an interval. A study calibrates once, and picks for
thousands of samples at a time.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.ordered import ALL_VALUES, OrderedSamples


class Cell(NamedTuple):
    """All that a method may know before it sees the data. In a study, it is a cell of the table."""

    n: int
    content: float
    confidence: float
    side: str = "two-sided"


class Picked(NamedTuple):
    """One interval for each sample.

    Attributes
    ----------
    lower, upper : ndarray
        The ends. They are NaN for a sample that has no interval.
    ranks : pair of ndarray, optional
        The ranks of the ends, if the rule chose them by rank.
    fell_back : ndarray of bool, optional
        For a rule that has a second choice, the samples for which it was used.
    """

    lower: Floats
    upper: Floats
    ranks: tuple[Ints, Ints] | None = None
    fell_back: NDArray[np.bool_] | None = None

    @classmethod
    def by_rank(cls, samples: OrderedSamples, low: Ints, high: Ints) -> "Picked":
        """The window from rank ``low[i]`` to rank ``high[i]`` of each sample i.

        Both must be from 1 to n. For a one-sided bound, call ``opened`` on the result.
        """
        return cls(samples.each_at(low), samples.each_at(high), (low, high))

    def opened(self, side: str) -> "Picked":
        """With the end that a one-sided bound leaves open at infinity.

        Only the ends are kept. ``tolerance_interval`` then finds the ranks by counting values.
        """
        infinity = np.where(np.isnan(self.lower), np.nan, np.inf)
        lower = -infinity if side == "upper" else self.lower
        upper = infinity if side == "lower" else self.upper
        return Picked(lower, upper)


class Rule(ABC):
    """A method calibrated for one cell.

    A subclass must define ``pick``, and sets whichever of the attributes below differ from their
    defaults. All but the first two are copied into the result.

    A rule is made by the method's *builder*, which takes the ``Cell`` and the method's options, and
    raises ``InfeasibleError`` if the sample will be too small. The builder may be the subclass
    itself, as ``Split`` is, or a function, as ``wilks`` is for ``FixedRanks``.

    Attributes
    ----------
    depth : int
        How many ranks at each end ``pick`` may read. Under the default, all the values are sorted,
        which is always safe, and which ``samples.rows()`` needs if their order matters. Too
        small a depth raises ``IndexError``, but only in samples of 200,000 or more, since smaller
        ones are always sorted whole.
    ends_are_observations : bool
        False if an end may lie between or beyond the values, so that it has no rank.
    achieved_confidence : float or None
        A confidence that holds for every distribution, or None. It is proved, unless
        ``calibration`` says that a simulation certified it.
    calibration : str
        Where the rule comes from, in one of the words that ``ToleranceInterval`` lists.
    assumption : str or None
        What a method that rests on a model assumes, in words that can follow "If".
    chosen : str or None
        The method behind ``auto``.
    notes : tuple of str
        Sentences that follow the statement.
    fallback_note : str
        One more sentence, for a sample that ``pick`` marks as ``fell_back``.
    """

    depth: int = ALL_VALUES
    ends_are_observations: bool = True
    achieved_confidence: float | None = None
    calibration: str = "exact"
    assumption: str | None = None
    chosen: str | None = None
    notes: tuple[str, ...] = ()
    fallback_note: str = ""

    @abstractmethod
    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        """The interval of each sample."""

    # A study calls only `pick`, on sorted samples. The rest is for a user's own single sample.

    def prepare(self, sample: OrderedSamples) -> OrderedSamples:
        """The sample as ``pick`` needs it. A rule may also refuse a sample here."""
        sample.sort_tails(self.depth)
        return sample

    def failure(self) -> ValueError:
        """The error that says why ``pick`` gave NaN."""
        return ValueError("The method found no interval for this sample. Use the method tcsp.")

    def evidence_against_model(self, sample: OrderedSamples) -> str | None:
        """A sentence, if the sample contradicts the rule's ``assumption``."""
        return None
