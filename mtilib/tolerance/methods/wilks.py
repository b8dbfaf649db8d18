"""Wilks's (1941) limits: order statistics whose ranks are fixed before the data are seen.

The n values cut the line into n + 1 gaps. The confidence of such limits depends only on how many
gaps lie outside them, and ``gap_confidence`` gives it. A limit at the r-th value from an end
leaves out r gaps, and we call r its *order*.
"""

import numpy as np

from mtilib._validation import Seed
from mtilib.tolerance.calibration.planning import gap_confidence, require_size, spare_gaps
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples


class FixedRanks(Rule):
    """The ``order``-th value from each bounded end. An open end has the rank 0 or n + 1."""

    def __init__(self, cell: Cell, order: int) -> None:
        self.side, self.depth = cell.side, order
        self.low = 0 if cell.side == "upper" else order
        self.high = cell.n + 1 if cell.side == "lower" else cell.n + 1 - order
        gaps_outside = self.low + (cell.n + 1 - self.high)
        self.achieved_confidence = gap_confidence(cell.n, gaps_outside, cell.content)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        infinity = np.full(len(samples), np.inf)
        lower = -infinity if self.side == "upper" else samples.at(self.low)
        upper = infinity if self.side == "lower" else samples.at(self.high)
        ranks = np.full(len(samples), self.low), np.full(len(samples), self.high)
        return Picked(lower, upper, ranks)


def wilks(cell: Cell, order: int | None = None) -> Rule:
    """The limits of this order, or by default of the highest that the confidence allows."""
    n, content, confidence, side = cell
    require_size(n, content, confidence, side, order=1 if order is None else order)
    if order is None:
        bounded_ends = 2 if side == "two-sided" else 1
        order = spare_gaps(n, content, confidence) // bounded_ends
    return FixedRanks(cell, int(order))


def min_max(cell: Cell) -> Rule:
    """The sample's range, which the paper calls Wilks."""
    return wilks(cell, order=1)
