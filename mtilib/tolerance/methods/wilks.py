"""Wilks's (1941) limits: order statistics whose ranks are fixed before the data are seen.

The n values cut the line into n + 1 gaps. The confidence of such limits depends only on how many
gaps lie outside them, and ``gap_confidence`` gives it. A limit at the r-th value from an end
leaves out r gaps, and we call r its *order*.
"""

import numpy as np

from mtilib._validation import Seed
from mtilib.tolerance.calibration.planning import (
    excluded_gaps,
    gap_confidence,
    require_size,
    spare_gaps,
)
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples


class FixedRanks(Rule):
    """The ``order``-th value from each bounded end. An open end has the rank 0 or n + 1."""

    def __init__(self, cell: Cell, order: int) -> None:
        self.side, self.order, self.depth = cell.side, order, order
        self.low = 0 if cell.side == "upper" else order
        self.high = cell.n + 1 if cell.side == "lower" else cell.n + 1 - order
        self.retained = min(self.high, cell.n) - max(self.low, 1) + 1
        gaps_outside = excluded_gaps(cell.side, order)
        self.achieved_confidence = gap_confidence(cell.n, gaps_outside, cell.content)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        ends = Picked(samples.at(self.order), samples.at(samples.n + 1 - self.order))
        ranks = np.full(len(samples), self.low), np.full(len(samples), self.high)
        return ends.opened(self.side)._replace(ranks=ranks)


def wilks(cell: Cell, order: int | None = None) -> FixedRanks:
    """The limits of this order, or by default of the highest that the confidence allows.

    Both ends have one order, so an odd spare gap goes unused. At n = 200, content 0.9 and
    confidence 0.95 there are 13. The order is 6, which keeps 190 values where 189 would do.
    """
    n, content, confidence, side = cell
    require_size(n, content, confidence, side, order=1 if order is None else order)
    if order is None:
        order = spare_gaps(n, content, confidence) // excluded_gaps(side, order=1)
    return FixedRanks(cell, int(order))


def min_max(cell: Cell) -> Rule:
    """The sample's range, which the paper calls Wilks."""
    return wilks(cell, order=1)
