"""Sorting only the two tails of a large sample, by Floyd and Rivest's (1975) method of selection.

A subsample tells us roughly where the tails begin, and one pass then collects the values beyond
those two cuts. At ten million values, on a processor without AVX-512, TCSP takes 1.6 to 2 times as
long with ``np.partition`` in place of this.
"""

import numpy as np

from mtilib._validation import Floats

_SUBSAMPLE = 50_000
# We cut a little further in than the subsample suggests, so as seldom to collect too few values.
_MARGIN, _LEAST_MARGIN = 1.05, 100
_CHUNK = 2**16  # small enough to stay in the processor's cache while we work on it


def sorted_tails(values: Floats, depth: int) -> Floats:
    """A sorted array that starts with the ``depth`` lowest values, and ends with as many highest.

    It is either ``values``, sorted in place, or a new array of the values beyond the cuts. That
    leaves ``values`` as it was, and is shorter unless ties put every value at or beyond a cut.
    """
    n = values.size
    if n >= 4 * _SUBSAMPLE and n >= 6 * depth:  # otherwise there is little to save
        subsample = np.sort(values[:: n // _SUBSAMPLE])
        reach = round(_MARGIN * depth / n * subsample.size) + _LEAST_MARGIN
        low_cut, high_cut = subsample[reach], subsample[-1 - reach]
        chunks = np.array_split(values, n // _CHUNK)
        tails = np.concatenate([c.compress((c <= low_cut) | (c >= high_cut)) for c in chunks])
        tails.sort()
        # The subsample may have misled us, as it can when the data are periodic.
        if tails.size >= 2 * depth and tails[depth - 1] <= low_cut and tails[-depth] >= high_cut:
            return tails
    values.sort()
    return values
