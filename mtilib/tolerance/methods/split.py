"""``split``: a random pilot part picks the ranks, and the rest of the sample gives the limits.

Given the pilot, those ranks are fixed, so Wilks's law applies to the rest. This is route 1 of the
chapter "Other routes to a short interval".
"""

import math

import numpy as np

from mtilib import _validation as check
from mtilib._shuffling import shuffled_rows
from mtilib._validation import Seed
from mtilib.independence import check_independence
from mtilib.tolerance.calibration.planning import (
    InfeasibleError,
    gap_confidence,
    smallest_n,
    spare_gaps,
)
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples

_SMALLEST_PILOT = 2
# We call the order haphazard if the ranks' correlations with the row number and with the next row
# are both below this. It is a judgement, with no derivation. Sorted rows have about 1, and
# independent ones 0 give or take 1 / sqrt(n), so those seldom reach it unless n is small.
_WEAK_ORDER = 0.4


class Split(Rule):
    def __init__(self, cell: Cell, pilot: float = 0.25) -> None:
        n, content, confidence, _ = cell
        share = check.probability("pilot", pilot)
        least = smallest_n(2, content, confidence)
        if n < least + _SMALLEST_PILOT:
            raise InfeasibleError(
                f"Too few values: split needs {least + _SMALLEST_PILOT}, of which {least} set the "
                f"limits, and the sample has {n}. The method tcsp needs {least}.",
                least + _SMALLEST_PILOT,
            )
        self.n_pilot = min(max(round(share * n), _SMALLEST_PILOT), n - least)
        self.n_rest = n - self.n_pilot
        gaps_outside = spare_gaps(self.n_rest, content, confidence)
        self.gaps_inside = self.n_rest + 1 - gaps_outside
        self.achieved_confidence = gap_confidence(self.n_rest, gaps_outside, content)
        self.notes = (
            f"A random {self.n_pilot} values chose the place, and {self.n_rest} set the limits.",
        )

    def prepare(self, sample: OrderedSamples) -> OrderedSamples:
        """The sample in a haphazard order, and not sorted.

        ``pick`` shuffles too, which is enough if the user's seed changes from sample to sample.
        But ``rng=1`` sends the same rows to the pilot every time. In sorted files those would be
        the same ranks, and the luck of that one split would never average out. ``shuffled_rows``
        cures that even with the seed 0, because it mixes the seed with a digest of the values.

        Doing so for every sample would be valid, but would change the interval that a seed gave in
        earlier releases. So we do it only if the order says much about the ranks.
        ``check_independence`` is here just to measure that, and we ignore its p-value.

        The guarantee is exact if the seed is drawn afresh, whatever the order of the rows. For a
        fixed seed we claim no proof, since this step lets the split depend on the values. It treats
        the digest as if it were a fresh seed, and we check that by simulation, in
        ``test_split_on_sorted_samples_has_its_beta_law``.
        """
        (values,) = sample.rows()
        order = check_independence(values)
        is_haphazard = order.tested and max(abs(order.drift), abs(order.serial)) < _WEAK_ORDER
        if not is_haphazard:
            values = values[shuffled_rows(values[:, None], rng=0)]
        return OrderedSamples(values[None])

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        shuffled = check.generator(rng).permuted(samples.rows(), axis=1)
        pilot = np.sort(shuffled[:, : self.n_pilot])
        rest = OrderedSamples(np.sort(shuffled[:, self.n_pilot :]))

        # The final window will hold about this share, so the pilot tries windows that keep as much.
        share = self.gaps_inside / (self.n_rest + 1)
        k = math.ceil(share * self.n_pilot)
        n_windows = self.n_pilot - k + 1
        shortest = np.argmin(pilot[:, k - 1 :] - pilot[:, :n_windows], axis=1)

        # The share left out below can be from 0 to 1 - share. The pilot's windows stand for equal
        # parts of that range, and we take the middle of the shortest one's part.
        share_below = (1 - share) * (shortest + 0.5) / n_windows
        low = np.rint(share_below * (self.n_rest + 1)).astype(np.intp)
        low = low.clip(1, self.n_rest - self.gaps_inside)
        # These ranks are within the rest, and not the whole sample, so they are not passed on.
        return Picked(rest.each_at(low), rest.each_at(low + self.gaps_inside))
