"""Rules that return the shortest of a family of windows, which was fixed before the data came."""

from abc import abstractmethod

import numpy as np

from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.methods.rule import Picked, Rule
from mtilib.tolerance.ordered import OrderedSamples


class ShortestWindow(Rule):
    """The shortest of some windows. Of several that are equally short, it takes the lowest.

    With ``symmetric_ties`` it takes the lowest or the highest, in such a way that the sample -y
    gets the mirror image of the interval for y. That can fail if the ``depth`` lowest values are
    the negatives of the ``depth`` highest, since y and -y then look the same to the rule.
    """

    symmetric_ties = False

    @abstractmethod
    def windows(self, samples: OrderedSamples) -> tuple[Ints, Ints] | tuple[range, range]:
        """The ranks of the candidates' lower ends, in rising order, and of their upper ends."""

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        low, high = self.windows(samples)
        widths = samples.at(high) - samples.at(low)
        best = self._break_ties(samples, widths) if self.symmetric_ties else widths.argmin(axis=1)
        best_low, best_high = np.array([(low[j], high[j]) for j in best]).T
        return Picked.by_rank(samples, best_low, best_high)

    def _break_ties(self, samples: OrderedSamples, widths: Floats) -> Ints:
        """For each sample, the first or the last of its shortest windows.

        We compare the spacings of the two tails, from the outside in, as words are compared in a
        dictionary. Mirroring a sample swaps its tails, so it reverses the comparison, and thereby
        the choice. If the tails have the same spacings, their distance from zero decides.

        Suppose that the lowest values are 0, 1, 5 and the highest are 14, 17, 19. From the outside
        in, their spacings are (1, 4) and (2, 3). As 1 < 2, we take the first window. For -y the
        two lists change places, so we take the last, which is that window's mirror image.
        """
        first = widths.argmin(axis=1)
        last = widths.shape[1] - 1 - widths[:, ::-1].argmin(axis=1)
        tied = np.flatnonzero(first != last)
        if not tied.size:
            return first
        dropped = samples.change_points(self.depth)
        low_tails, mirrored_high_tails = samples.at(1 + dropped), -samples.at(samples.n - dropped)
        for i in tied:
            low, high = low_tails[i], mirrored_high_tails[i]
            # Each tuple is a tail's spacings and then its end: (1, 4, 0) and (2, 3, -19) above.
            # A table skips the d that bring no new value, where both tails have a spacing of 0.
            if (*np.diff(low), low[0]) > (*np.diff(high), high[0]):
                first[i] = last[i]
        return first


class ListedWindows(ShortestWindow):
    """A family given as pairs (i, r), for the window that drops i low values and r high ones."""

    def __init__(self, pairs: tuple[tuple[int, int], ...], achieved_confidence: float) -> None:
        self.dropped_below, self.dropped_above = np.array(pairs).T
        self.depth = int(np.max(pairs)) + 1
        self.achieved_confidence = achieved_confidence

    def windows(self, samples: OrderedSamples) -> tuple[Ints, Ints]:
        return 1 + self.dropped_below, samples.n - self.dropped_above
