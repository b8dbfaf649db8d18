"""The one form in which every interval method is given its data.

A method asks for order statistics by their rank, which runs from 1 for the smallest value to n for
the largest. It need not know whether it is reading a user's sample, a frequency table that stands
for a billion values, or the thousand samples of a study.
"""

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats, Ints
from mtilib.tolerance.selection import sorted_tails

ALL_VALUES = check.MOST_COUNTED  # a depth that no sample exceeds


class OrderedSamples:
    """Samples of one size, whose values can be read by rank.

    Parameters
    ----------
    values : ndarray
        A row for each sample. The rows must be sorted, or else ``sort_tails`` must be called before
        a rank is read. A frequency table is a single sorted row, of its distinct values.
    counts : ndarray of int, optional
        For a frequency table, how often each value was seen.

    Notes
    -----
    ``values`` always holds every value, and ranks are read from ``_sorted``. Usually the two are
    one array. But for a sample of 200,000 or more, ``sort_tails`` may leave ``values`` unsorted,
    and make ``_sorted`` a shorter array without the middle. For the numbers 1 to a million at depth
    2, think of it as [1, 2, 999999, 1000000]. A rank that is deeper in then raises ``IndexError``.

    So there are three states, and this is where each keeps the value of rank r:

    - Fully sorted: in column r - 1.
    - Tails only: there too in the low tail, and in the high one less the number left out.
    - A table: in the first column at which the running total of ``counts`` reaches r.

    Nothing checks that the rows are sorted, or that a rank is from 1 to n. Rank 0 would be read as
    the last column, so make an open end with ``Picked.opened``.
    """

    def __init__(self, values: Floats, counts: Ints | None = None) -> None:
        self.values, self.counts = values, counts
        self.n = values.shape[1] if counts is None else int(counts.sum())
        self._sorted, self._depth = values, 0  # the greatest depth that `sort_tails` was asked for

    def __len__(self) -> int:
        """The number of samples, and not their size."""
        return len(self.values)

    def _columns(self, ranks: int | Ints) -> Ints:
        """Where in a row of ``_sorted`` the values of these ranks are."""
        if self.counts is not None:
            return np.searchsorted(np.cumsum(self.counts), ranks)
        left_out_of_middle = self.n - self._sorted.shape[1]
        if left_out_of_middle and np.any((ranks > self._depth) & (ranks <= self.n - self._depth)):
            raise IndexError(f"Only {self._depth} ranks at each end are sorted. Raise the depth.")
        return ranks - 1 - np.where(ranks > self.n // 2, left_out_of_middle, 0)

    def at(self, ranks: int | range | Ints) -> Floats:
        """The values of the same ranks in every sample, with a row for each sample.

        A ``range`` is read without copying. It must have a step of 1 and lie within one sorted
        stretch, and is not for a table.
        """
        if isinstance(ranks, range):
            return self._sorted[:, self._columns(ranks[0]) : self._columns(ranks[-1]) + 1]
        return self._sorted.take(self._columns(ranks), axis=1)

    def each_at(self, ranks: Ints) -> Floats:
        """The value of each sample's own rank. The last axis of ``ranks`` runs over the samples."""
        return self._sorted[np.arange(len(self)), self._columns(ranks)]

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
        """Each d < ``depth`` at which dropping d values from one end may bring a new value there.

        The table with the counts 3, 10 and 2 has a new lowest value once 3 are dropped, and a new
        highest once 2 are. With 0 for the start, its change points below 5 are 0, 2 and 3. For a
        plain sample we do not look for ties, and so every d is one.
        """
        if self.counts is None:
            return np.arange(depth)
        from_low_end = np.cumsum(self.counts)
        points = np.union1d(from_low_end, self.n - from_low_end)
        return points[points < depth]

    # The methods below describe a user's own sample, so they suppose that there is only one row.

    def sort_tails(self, depth: int) -> None:
        """Make the ``depth`` lowest and highest ranks readable. ``ALL_VALUES`` sorts ``values``.

        Most methods drop only a few values at each end, and sorting the middle of a large sample
        would take most of their time.
        """
        if self.counts is None and depth > self._depth:
            self._sorted, self._depth = sorted_tails(self.values[0], depth)[None], depth

    def count(self, chosen: np.ndarray) -> int:
        """How many observations a mask picks, as in ``sample.count(sample.values < 0)``."""
        return int(np.count_nonzero(chosen) if self.counts is None else chosen[0] @ self.counts)

    def tilt(self, first: int, last: int) -> float:
        """The mean of the ranks from ``first`` to ``last``, less the mean of all the values."""
        if first > last:
            return 0.0
        (values,), (tails,) = self.values, self._sorted
        if self.counts is None:
            below, inside, above = np.split(tails, [first - 1, tails.size - (self.n - last)])
            # Any values that `sort_tails` left out lie inside the window. Their sum is that of all
            # the values less that of the tails, or else zero. NumPy's quickest sum is einsum.
            sum_of_middle = np.einsum("i->", values) - np.einsum("i->", tails)
            sum_inside = inside.sum() + sum_of_middle
            total = sum_inside + below.sum() + above.sum()
            return float(sum_inside / (last - first + 1) - total / self.n)
        # A value's weight is the number of its copies whose ranks lie in the window.
        counts_inside = np.diff(np.cumsum(self.counts).clip(first - 1, last), prepend=first - 1)
        mean_inside = np.average(values, weights=counts_inside)
        return float(mean_inside - np.average(values, weights=self.counts))


def checked_sample(y: ArrayLike, counts: ArrayLike | None, nan_policy: str) -> OrderedSamples:
    """A copy of a user's sample. Unless it is a frequency table, it is not yet sorted."""
    if counts is None:
        return OrderedSamples(check.sample(y, nan_policy)[None])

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
