"""What every method provides, and the rule that most of them share."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtilib._validation import Floats, Ints, Seed


class Cell(NamedTuple):
    """All that a method may know before it sees the data."""

    n: int
    content: float
    confidence: float
    side: str = "two-sided"


class Picked(NamedTuple):
    """One interval for each row. NaN ends mean that the row has none."""

    lower: Floats
    upper: Floats
    ranks: tuple[Ints, Ints] | None = None
    fell_back: NDArray[np.bool_] | None = None


class Rule(ABC):
    """A method calibrated for one cell."""

    depth: int  # how many values at each end of a row must be in sorted order
    calibration: str = "exact"
    achieved_confidence: float | None = None
    interpolates: bool = False
    notes: tuple[str, ...] = ()
    fallback_note: str = ""

    @abstractmethod
    def pick(self, rows: Floats, rng: Seed) -> Picked:
        """The interval of each sample in ``rows``."""

    def failure(self) -> ValueError:
        """Why a row had no interval."""
        return ValueError("The method found no interval for this sample. Use the method tcsp.")


class ShortestOf(Rule):
    """The first shortest of some windows; window j drops ``below[j]`` and ``above[j]`` values."""

    def __init__(self, below: Ints, above: Ints, achieved_confidence: float) -> None:
        self.below, self.above = below, above
        self.depth = int(max(below.max(), above.max())) + 1
        self.achieved_confidence = achieved_confidence

    def choose(self, rows: Floats, widths: Floats) -> Ints:
        return np.argmin(widths, axis=1)

    def pick(self, rows: Floats, rng: Seed) -> Picked:
        last = rows.shape[1] - 1 - self.above
        widths = rows.take(last, axis=1)
        widths -= rows.take(self.below, axis=1)
        best = self.choose(rows, widths)
        each, low, high = np.arange(len(rows)), self.below[best], last[best]
        return Picked(rows[each, low], rows[each, high], (low + 1, high + 1))
