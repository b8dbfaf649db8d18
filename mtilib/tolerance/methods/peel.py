"""``peel``: Wilks's count, placed step by step from the values that are already cut off.

We start from the sample's range, and in each step move one end in to the next value. If the side
is chosen without looking inside the present window, the final window has the confidence of one
at fixed ranks (Tukey 1947; Fraser 1951). The chapter "Peeling" proves this, and derives the rule.
"""

from collections.abc import Callable

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.calibration.planning import gap_confidence, require_size, spare_gaps
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.wilks import wilks
from mtilib.tolerance.ordered import OrderedSamples

# Arrays here have a row for each side, and a column for each sample.
LEFT, RIGHT = 0, 1
# look_back(r) is the value that was the end of each side r steps ago.
LookBack = Callable[[Ints], Floats]
# From look_back and the steps taken so far, to the priority of each side.
Priority = Callable[[LookBack, Ints], Floats]

# Unless the long tail is declared, each side gets one step before any priority is compared.
_OPENING_STEPS = {None: [RIGHT, LEFT], "right": [RIGHT], "left": [LEFT]}

# These constants were chosen on the design laws that the chapter lists. None affects the guarantee.
_MEMORY = 0.8  # after s steps on a side, we average the last s^0.8 of them
_TIE_ALLOWANCE = 0.01  # as a share of the width, so that a side with tied values is tried again
_BATCH_DIVISOR = 4  # a batch is at most a quarter of its side's steps, and of those that remain


def hopeful_saving(look_back: LookBack, taken: Ints) -> Floats:
    """The priority of each side: an optimistic guess at the width that its next step would save."""
    ends = look_back(np.zeros_like(taken))
    # Without the small subtraction, 32^0.8 = 16 would be rounded up to 17.
    recent = np.ceil(taken**_MEMORY - 1e-9).astype(np.intp)
    saved = np.abs(ends - look_back(recent))
    # Where the recent values are all tied, look twice as far back, until one differs.
    while (all_tied := (saved == 0) & (recent < taken)).any():
        recent = np.where(all_tied, np.minimum(2 * recent, taken), recent)
        saved = np.abs(ends - look_back(recent))

    recent = np.maximum(recent, 1)  # for a side that has not been tried
    allowance = _TIE_ALLOWANCE * (ends[RIGHT] - ends[LEFT]) / (taken + 1)
    # Spacings are roughly exponential, so a mean of r has a relative standard error of 1 / sqrt(r).
    optimism = np.exp(recent**-0.5)
    return (saved + allowance) / recent * optimism


def peel_steps(
    samples: OrderedSamples, steps: int, priority: Priority, opening_steps: list[int]
) -> Ints:
    """How many of the ``steps`` each side takes, when the side of higher priority moves in.

    The guarantee rests on this function alone. ``priority`` is never given the samples, but only
    ``look_back``, which counts outwards from the present ends and cannot count inwards.
    """
    taken = np.zeros((2, len(samples)), dtype=np.intp)
    taken[opening_steps[:steps]] = 1

    def look_back(steps_ago: Ints) -> Floats:
        dropped = np.clip(taken - steps_ago, 0, taken)
        return samples.each_at(np.array([1 + dropped[LEFT], samples.n - dropped[RIGHT]]))

    each = np.arange(len(samples))
    remaining = steps - taken.sum(axis=0)
    while remaining.any():
        priorities = priority(look_back, taken.copy())
        side = np.where(priorities[RIGHT] >= priorities[LEFT], RIGHT, LEFT)
        # Several steps at once save time in a large sample. A finished sample takes none.
        batch = np.minimum(taken[side, each], remaining) // _BATCH_DIVISOR
        batch = np.where(remaining > 0, np.maximum(batch, 1), 0)
        taken[side, each] += batch
        remaining -= batch
    return taken


class Peel(Rule):
    """The window that is left after a fixed number of steps, each of which drops one end value."""

    def __init__(self, cell: Cell, skew: str | None) -> None:
        require_size(*cell)
        gaps = spare_gaps(cell.n, cell.content, cell.confidence)
        self.steps = gaps - 2  # the range already leaves out two gaps, and each step one more
        self.depth = self.steps + 1
        self.opening_steps = _OPENING_STEPS[skew]
        self.achieved_confidence = gap_confidence(cell.n, gaps, cell.content)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        with np.errstate(over="ignore"):  # an infinite priority still chooses a side
            taken = peel_steps(samples, self.steps, hopeful_saving, self.opening_steps)
        return Picked.by_rank(samples, 1 + taken[LEFT], samples.n - taken[RIGHT])


def peel(cell: Cell, skew: str | None = None) -> Rule:
    """The builder: it checks the option, and returns the rule for the cell's side."""
    if skew is not None:
        check.choice("skew", skew, ("right", "left"))
    # A one-sided bound has no side to choose.
    return Peel(cell, skew) if cell.side == "two-sided" else wilks(cell)
