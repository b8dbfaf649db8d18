"""A short two-sided interval for batches.

Gaffke's test can choose among nested intervals, if they were fixed before it saw its data. So a
random few of the batches, the pilot, lay out such a family, and the rest choose one of them.
"""

import math
from typing import NamedTuple

import numpy as np

from mtilib._shuffling import shuffled_rows
from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.batches.gaffke import upper_bound

# These affect the width, and never the guarantee. The first three were chosen on simulated Normal,
# t, exponential and lognormal batches; the chapter "Batches and series" judges them on others.
PILOT_SHARE = 0.15
_MOST_CORE = 0.9  # the share in the first interval, if the content is higher; it leaves some tails
_GUESSED_EXCESS = 0.25  # in distances from the median to that end; it weighs as much as one batch
_LEAST_SPEED = 0.05  # as a share of the other end's, so that any value is reached in the end


class Family(NamedTuple):
    """At step s, the interval from ``low - s * down`` to ``high + s * up``."""

    low: float
    high: float
    down: float
    up: float

    def scores(self, values: Floats) -> Floats:
        """The step at which the interval first holds each value."""
        return np.maximum((self.low - values) / self.down, (values - self.high) / self.up)


def pilot_batches(values: Floats, batch: Ints, size: int, rng: Seed) -> Ints:
    """A random choice of batches, which owes nothing to their labels or to the rows' order."""
    ranks = np.unique(values, return_inverse=True)[1]
    sizes = np.bincount(batch)
    largest = np.full(sizes.size, -np.inf)
    np.maximum.at(largest, batch, values)
    # A row for each batch, which all but identifies it. Sums of whole numbers are the same in any
    # order, as long as they are exact, and the remainders keep them small enough for that.
    sums = (np.bincount(batch, terms) for terms in (ranks, (ranks % 10_007) ** 2))
    return shuffled_rows(np.column_stack([sizes, *sums, largest]), rng)[:size]


def lay_out(values: Floats, weights: Floats, content: float) -> Family:
    """Start from the shortest window, and let each end move as fast as its tail is long.

    If the tails were exponential, with the mean excesses as their scales, the density would then
    stay equal at the two ends, as it is in a shortest interval. ``weights`` add up to 1 in a batch.
    """
    order = np.argsort(values)
    values, weights = values[order], weights[order]
    through = np.cumsum(weights)  # the weight up to and including each value
    needed = min(content, _MOST_CORE) * through[-1] * (1 - 1e-12)
    stops = np.searchsorted(through, through - weights + needed)
    starts = np.flatnonzero(stops < values.size)
    best = starts[np.argmin(values[stops[starts]] - values[starts])]
    low, high = values[best], values[max(stops[best], best)]
    median = values[np.searchsorted(through, through[-1] / 2)]

    def mean_excess(beyond: Floats, reach: float) -> float:
        # A small pilot may have few values beyond an end, or none, so a guess joins them.
        tail = weights * (beyond > 0)
        return float((tail @ beyond + _GUESSED_EXCESS * abs(reach)) / (tail.sum() + 1))

    down, up = mean_excess(low - values, median - low), mean_excess(values - high, high - median)
    least = _LEAST_SPEED * max(down, up) or 1.0  # if the pilot is constant, any equal speeds do
    return Family(float(low), float(high), max(down, least), max(up, least))


def _exact_end(end: float, outermost: float, outwards: int, width: float) -> float:
    """Many values may sit on a limit, and rounding must not push them out."""
    slack = 1e-12 * width + 4 * math.ulp(end)
    return outermost if abs(end - outermost) <= slack else end + outwards * slack


def two_sided(
    values: Floats, batch: Ints, n_pilot: int, content: float, confidence: float, rng: Seed
) -> tuple[float, float]:
    sizes = np.bincount(batch)
    is_pilot = np.zeros(sizes.size, bool)
    is_pilot[pilot_batches(values, batch, n_pilot, rng)] = True
    in_pilot = is_pilot[batch]
    family = lay_out(values[in_pilot], 1 / sizes[batch[in_pilot]], content)

    rest, renumbered = values[~in_pilot], np.cumsum(~is_pilot)[batch[~in_pilot]] - 1
    scores = family.scores(rest)
    step = upper_bound(scores, renumbered, content, confidence)
    lower, upper = family.low - step * family.down, family.high + step * family.up
    inside, width = rest[scores <= step], abs(upper - lower)
    return _exact_end(lower, inside.min(), -1, width), _exact_end(upper, inside.max(), 1, width)
