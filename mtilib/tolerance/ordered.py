"""The one form in which every interval method is given its data.

A method asks for order statistics by their rank, which runs from 1 for the smallest value to n for
the largest. It need not know whether it is reading a user's sample, a frequency table that stands
for a billion values, or the thousand samples of a study.
"""

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Ints

ALL_VALUES = check.MOST_COUNTED  # a depth that no sample exceeds


class OrderedSamples:
    """Samples of one size, whose values can be read by rank.

    Most methods drop only a few values at each end, and sorting the middle of a large sample would
    take most of their time. So a sample may be in order only to some ``depth`` from each end.

    Parameters
    ----------
    values : ndarray
        A row for each sample. A frequency table is a single row, of its distinct values.
    counts : ndarray of int, optional
        For a frequency table, how often each value was seen.
    depth : int
        How many of the lowest values of each row, and of the highest, are in their sorted places.
    """

    def __init__(self, values: Floats, counts: Ints | None = None, depth: int = ALL_VALUES) -> None:
        self.values, self.counts, self.depth = values, counts, depth
        self.n = values.shape[1] if counts is None else int(counts.sum())

    def __len__(self) -> int:
        """The number of samples, and not their size."""
        return len(self.values)

    def sort_tails(self, depth: int) -> None:
        """Put the ``depth`` lowest and highest values of each row in their sorted places."""
        if depth <= self.depth:
            return
        if 4 * depth > self.n:  # the tails are half of the sample, so there is little to save
            self.values.sort()
            self.depth = ALL_VALUES
            return
        # NumPy's fastest selection handles one position at a time, so we partition twice.
        self.values.partition(depth - 1)
        self.values[:, depth:].partition(self.n - 2 * depth)
        self.values[:, :depth].sort()
        self.values[:, -depth:].sort()
        self.depth = depth

    def _columns(self, ranks: int | Ints) -> int | Ints:
        """Where in a row the values of these ranks are stored."""
        if self.counts is None:
            return ranks - 1
        return np.searchsorted(np.cumsum(self.counts), ranks)

    def at(self, ranks: int | Ints) -> Floats:
        """The values of the same ranks in every sample, with a row for each sample."""
        return self.values[:, self._columns(ranks)]

    def each_at(self, ranks: Ints) -> Floats:
        """The value of each sample's own rank. The last axis of ``ranks`` runs over the samples."""
        return self.values[np.arange(len(self)), self._columns(ranks)]

    def rows(self) -> Floats:
        """Every value, with a row for each sample. A frequency table is written out."""
        if self.counts is None:
            return self.values
        if self.n > check.MOST_HELD:
            raise ValueError(
                "This method needs every observation in memory, which is limited to "
                f"{check.MOST_HELD:.0e}; the counts add up to {self.n}. Use the method tcsp."
            )
        return np.repeat(self.values, self.counts, axis=1)

    def change_points(self, depth: int) -> Ints:
        """The numbers below ``depth`` of values whose removal from an end may uncover a new value.

        In a plain sample that is every number. In a table with the counts 3, 10 and 2, the lowest
        value changes after 3 are dropped and the highest after 2, so with depth 5 this is 0, 2, 3.
        """
        if self.counts is None:
            return np.arange(depth)
        from_low_end = np.cumsum(self.counts)
        points = np.union1d(from_low_end, self.n - from_low_end)
        return points[points < depth]

    # The methods below describe a user's own sample, so they suppose that there is only one row.

    def count(self, chosen: np.ndarray) -> int:
        """How many observations a mask picks, as in ``sample.count(sample.values < 0)``."""
        return int(np.count_nonzero(chosen) if self.counts is None else chosen[0] @ self.counts)

    def tilt(self, first: int, last: int) -> float:
        """The mean of the ranks from ``first`` to ``last``, less the mean of all the values."""
        if first > last:
            return 0.0
        (values,) = self.values
        if self.counts is None:
            inside = values[first - 1 : last].sum()
            total = inside + values[: first - 1].sum() + values[last:].sum()
            return float(inside / (last - first + 1) - total / self.n)
        # A value's weight is the number of its copies whose ranks lie in the window.
        counts_inside = np.diff(np.cumsum(self.counts).clip(first - 1, last), prepend=first - 1)
        mean_inside = np.average(values, weights=counts_inside)
        return float(mean_inside - np.average(values, weights=self.counts))


def checked_sample(y: ArrayLike, counts: ArrayLike | None, nan_policy: str) -> OrderedSamples:
    """A copy of a user's sample. Unless it is a frequency table, it is not yet sorted at all."""
    if counts is None:
        return OrderedSamples(check.sample(y, nan_policy)[None], depth=0)

    values, frequencies = check.vector("y", y), check.vector("counts", counts)
    if values.size != frequencies.size:
        raise ValueError(
            f"y has {values.size} values and counts has {frequencies.size}. "
            "Give one count for each."
        )
    if isinstance(y, np.ma.MaskedArray):
        unmasked = ~np.ma.getmaskarray(y)
        values, frequencies = values[unmasked], frequencies[unmasked]
    _require_whole_counts(frequencies)

    seen = frequencies > 0
    values, frequencies = values[seen], frequencies[seen]
    # A value may be listed twice, and then its counts are added.
    distinct, which = np.unique(check.view(values, nan_policy), return_inverse=True)
    totals = np.bincount(which, weights=frequencies[~np.isnan(values)])
    return OrderedSamples(distinct[None], totals.astype(np.intp))


def _require_whole_counts(counts: Floats) -> None:
    is_whole = (counts >= 0) & (counts == np.floor(counts))
    if not is_whole.all():
        raise ValueError(
            f"counts must be whole numbers of at least 0, not {counts[~is_whole][0]:g}. Sampling "
            "weights and percentages would void the guarantee: give the numbers of observations."
        )
    if counts.sum() > check.MOST_COUNTED:
        raise ValueError(f"counts add up to more than {check.MOST_COUNTED:.0e}. Check the table.")
