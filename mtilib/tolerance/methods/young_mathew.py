"""Young and Mathew's (2014) interpolated limits, as R's ``tolerance`` 3.0.0 computes them.

Wilks's window usually has more confidence than was asked for, and dropping one more value would
leave too little. This method moves one end part of the way to that next value, as if the
confidence fell in a straight line across the gap. It need not, so there is no guarantee. The
chapter "The validation study" works an example.
"""

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Seed
from mtilib._warnings import ExtrapolationWarning, warn
from mtilib.tolerance.calibration.planning import (
    gap_confidence,
    require_size,
    smallest_n,
    spare_gaps,
)
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples


class YoungMathew(Rule):
    calibration = "interpolation"
    ends_are_observations = False

    def __init__(self, cell: Cell, candidate: str = "widest") -> None:
        n, content, confidence, _ = cell
        check.choice("candidate", candidate, ("widest", "shortest"))
        # R starts from a window whose confidence strictly exceeds the level, or else the range.
        gaps = max(spare_gaps(n, content, np.nextafter(confidence, 1)), 2)
        at_start, one_further_in = (gap_confidence(n, g, content) for g in (gaps, gaps + 1))
        if at_start == one_further_in:  # both are zero, so there is no line to follow
            require_size(*cell)
        self.fraction = (at_start - confidence) / (at_start - one_further_in)

        # An odd number of gaps can be shared between the two ends in two ways.
        fewer, more = gaps // 2, gaps - gaps // 2
        self.gaps_at_each_end = sorted({(fewer, more), (more, fewer)})
        self.depth = more + 1
        # R takes the shorter of one window's two candidates, but the widest of two windows' four.
        self.takes_widest = candidate == "widest" and fewer != more
        if self.fraction < 0:
            self.notes = (
                f"With fewer than {smallest_n(2, content, confidence)} values, the limits are "
                "extrapolated beyond the sample and may be far from the stated confidence.",
            )
            warn(self.notes[0], ExtrapolationWarning)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        candidates = []
        for gaps_below, gaps_above in self.gaps_at_each_end:
            low, high = gaps_below, samples.n + 1 - gaps_above
            lower, upper = samples.at(low), samples.at(high)
            moved_lower = lower + self.fraction * (samples.at(low + 1) - lower)
            moved_upper = upper + self.fraction * (samples.at(high - 1) - upper)
            if self.fraction < 0:  # even the range is too short, and R moves both ends outwards
                return Picked(moved_lower, moved_upper)
            candidates += [(moved_lower, upper), (lower, moved_upper)]

        ends = np.array(candidates)  # by candidate, end and sample
        widths = ends[:, 1] - ends[:, 0]
        best = widths.argmax(axis=0) if self.takes_widest else widths.argmin(axis=0)
        each = np.arange(len(samples))
        return Picked(ends[best, 0, each], ends[best, 1, each])
