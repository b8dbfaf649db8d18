"""``centred``: the interval a ± t, about a centre a that was fixed before the data were seen.

The distances |Y - a| are a sample too. Wilks's upper bound t for them holds at least the content,
and |Y - a| <= t says that Y lies in [a - t, a + t]. So two limits cost only as much as one.
"""

from decimal import Context, Decimal

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.tolerance.calibration.planning import gap_confidence, spare_gaps, too_few, ways_out
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples


def _reflect(values: Floats, centre: float) -> Floats:
    """The mirror images 2a - y, computed in decimal.

    About 1.1, the image of 1.2 must be 1.0. In binary it is a little more, and the interval would
    then leave out every observation of 1.0, although they are just as far from the centre.
    """
    context = Context(prec=40)
    twice = context.multiply(2, Decimal(repr(centre)))
    return np.array([float(context.subtract(twice, Decimal(repr(y)))) for y in values.tolist()])


class Centred(Rule):
    ends_are_observations = False  # one limit is a sample value, and the other is its mirror image

    def __init__(self, cell: Cell, centre: float) -> None:
        n, content, confidence, _ = cell
        self.centre = check.finite("centre", centre)
        # The bound t is the distance that is this many places from the largest.
        self.order = spare_gaps(n, content, confidence)
        if self.order == 0:
            kind = "an interval about a fixed centre"
            raise too_few(kind, n, 1, content, confidence, ways_out("two-sided"))
        self.achieved_confidence = gap_confidence(n, self.order, content)
        self.notes = (
            f"The limits are equally far from the centre {self.centre:.15g}, which must have been "
            "fixed before the data were seen.",
        )

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        # We need not sort the distances. The values within t of the centre form a window, and of
        # all the windows of their count it is the one whose farther end is nearest to the centre.
        rows = samples.rows()
        starts, stops = rows[:, : self.order], rows[:, -self.order :]
        with np.errstate(over="ignore"):
            reach = np.maximum(self.centre - starts, stops - self.centre)
        best, each = reach.argmin(axis=1), np.arange(len(rows))
        first, last = starts[each, best], stops[each, best]
        return Picked(
            np.minimum(first, _reflect(last, self.centre)),
            np.maximum(last, _reflect(first, self.centre)),
        )
