"""TCSP, the paper's interval: the shortest window of k sorted values (its section 6).

The count k is so large that, with the stated confidence, *every* window of k values holds the
content. We may therefore choose among them as we like. The chapter "How many values to keep" has
the proof, and ``calibration/scan.py`` computes k.
"""

import numpy as np

from mtilib._validation import Ints
from mtilib.tolerance.calibration.scan import Count, scan_count
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.methods.shortest import ShortestWindow
from mtilib.tolerance.methods.wilks import FixedRanks, wilks
from mtilib.tolerance.ordered import OrderedSamples

_INEXACT_COUNT_NOTES = {
    "monte-carlo": "Below content 0.5 the count is certified by Monte Carlo simulation, with "
    "numerical confidence 99.9%.",
    "dkw-bound": "Below content 0.5 the count comes from the DKW bound, which is conservative.",
}


class Tcsp(ShortestWindow):
    """The shortest of all the windows of a count, which by default is the cell's scan count."""

    def __init__(self, cell: Cell, count: Count | None = None) -> None:
        count = count or scan_count(cell.n, cell.content, cell.confidence)
        self.retained = count.retained
        self.depth = cell.n - count.retained + 1  # which is also the number of windows
        self.achieved_confidence, self.calibration = count.probability, count.calibration
        if self.calibration in _INEXACT_COUNT_NOTES:
            self.notes = (_INEXACT_COUNT_NOTES[self.calibration],)

    def windows(self, samples: OrderedSamples) -> tuple[Ints, Ints] | tuple[range, range]:
        if samples.counts is None:
            return range(1, self.depth + 1), range(self.retained, samples.n + 1)
        # A frequency table may have billions of windows. But a window's width stays the same until
        # one of its ends reaches a new value, so we need try only those at which an end has.
        # A window that drops d values below drops n - retained - d above, so we list each d for
        # which either number is a change point. If 100 values are dropped and the change points
        # are 0 and 30, then d is 0, 30, 70 or 100. A d in between has the lower end of the listed
        # d before it, and an upper end that is no lower, so it cannot be shorter.
        changes = samples.change_points(self.depth)
        dropped_below = np.union1d(changes, samples.n - self.retained - changes)
        return dropped_below + 1, dropped_below + self.retained


def tcsp(cell: Cell) -> Tcsp | FixedRanks:
    # A one-sided bound has no place to choose, so Wilks's smaller count is enough for it.
    return Tcsp(cell) if cell.side == "two-sided" else wilks(cell)
