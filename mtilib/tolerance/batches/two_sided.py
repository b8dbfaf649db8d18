"""A short two-sided interval for batches.

Gaffke's test can choose among nested intervals, if they were fixed before it saw its data. So a
random few of the batches, the pilot, lay out such a family, and the rest choose one of them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mtilib._shuffling import shuffled_rows
from mtilib._validation import Floats, Ints, Seed
from mtilib.tolerance.batches.gaffke import upper_bound

# These affect the width, and never the guarantee. They were chosen on simulated batches from six
# laws. The chapter "Batches and series" states them, and judges them on other populations.
PILOT_SHARE = 0.15
_MOST_CORE = 0.8  # the share in the first interval, if the content is higher; it leaves some tails
_GUESSED_EXCESS = 0.1  # of both tails together, as a share of the first interval's width
_GUESS_IN_VALUES = 3  # the weight of that guess, which is at most that of a batch
_LEAST_SPEED = 0.03  # as a share of the other end's, so that any value is reached in the end
_ROUNDING = 1e-9


class Family(NamedTuple):
    """At step s, the interval from ``low - s * down`` to ``high + s * up``."""

    low: float
    high: float
    down: float
    up: float

    def scores(self, values: Floats) -> Floats:
        """The step at which the interval first holds each value."""
        return np.maximum((self.low - values) / self.down, (values - self.high) / self.up)

    def interval(self, step: float, values: Floats) -> tuple[float, float]:
        """The interval at this step, which holds each of the ``values`` that it should."""
        lower, upper = self.low - step * self.down, self.high + step * self.up
        inside, width = values[self.scores(values) <= step], abs(upper - lower)
        return _exact_end(lower, inside.min(), -1, width), _exact_end(upper, inside.max(), 1, width)


def pilot_batches(values: Floats, batch: Ints, size: int, rng: Seed, x: Any = None) -> Ints:
    """A random choice of batches, which owes nothing to their labels or to the rows' order.

    In a band, the predictors ``x`` tell equal values apart.
    """
    rows, axis = (values, None) if x is None else (np.column_stack([values, x]), 0)
    distinct, ranks = np.unique(rows, return_inverse=True, axis=axis)
    sizes = np.bincount(batch)
    largest = np.full(sizes.size, -np.inf)
    np.maximum.at(largest, batch, values)
    # We give each rank a random whole number, and add these up in each batch. The sum is exact in
    # any order, and all but identifies the batch. Its largest value brings in the spacings.
    tags = np.random.default_rng(0).integers(2**30, size=len(distinct))
    table = np.column_stack([sizes, np.bincount(batch, tags[ranks.ravel()]), largest])
    return shuffled_rows(table, rng)[:size]


def _shortest_window(values: Floats, weights: Floats, share: float) -> tuple[float, float]:
    """For sorted values. Of windows that tie but for rounding it takes the first, in any unit."""
    through = np.cumsum(weights)  # the weight up to and including each value
    before, needed = through - weights, share * through[-1] * (1 - _ROUNDING)
    stops = np.maximum(np.searchsorted(through, before + needed), np.arange(values.size))
    starts = np.flatnonzero(stops < values.size)
    widths = values[stops[starts]] - values[starts]
    best = np.argmax(widths <= widths.min() * (1 + _ROUNDING))
    return float(values[best]), float(values[stops[best]])


def lay_out(values: Floats, weights: Floats, content: float) -> Family:
    """Start from the shortest window, and let each end move as fast as its tail is long.

    If the tails were exponential, with the mean excesses as their scales, the density would then
    stay equal at the two ends, as it is in a shortest interval. ``weights`` add up to 1 in a batch.
    """
    order = np.argsort(values)
    values, weights = values[order], weights[order]
    low, high = _shortest_window(values, weights, min(content, _MOST_CORE))
    n_batches = round(weights.sum())
    median = values[np.searchsorted(np.cumsum(weights), n_batches / 2 * (1 - _ROUNDING))]
    # A small pilot may have few values beyond an end, or none, so a guess joins them. Most of it
    # goes to the end that is further from the median.
    reach = np.array([median - low, high - median]).clip(0) / (high - low or 1)
    guesses = _GUESSED_EXCESS * (high - low) * reach**3 / (np.sum(reach**3) or 1)
    guess_weight = min(_GUESS_IN_VALUES * weights.mean(), 1)

    def mean_excess(beyond: Floats, guess: float) -> float:
        tail = weights * (beyond > 0)
        return float((tail @ beyond + guess_weight * guess) / (tail.sum() + guess_weight))

    down, up = mean_excess(low - values, guesses[0]), mean_excess(values - high, guesses[1])
    fastest = max(down, up)
    if fastest == 0:  # the pilot is constant, and any equal speeds do
        return Family(low, high, 1, 1)
    # A few batches say little about which tail is the longer, so their speeds are kept close.
    least = fastest * max(_LEAST_SPEED, 1 / n_batches)
    return Family(low, high, max(down, least), max(up, least))


def _exact_end(end: float, outermost: float, outwards: int, width: float) -> float:
    """Many values may sit on a limit, and rounding must not push them out.

    So an end that is the ``outermost`` value inside, but for rounding, becomes that value. Any
    other end moves out by a hair, since the population may have such a value that we did not see.
    """
    slack = 1e-12 * width + 4 * math.ulp(end)
    return outermost if abs(end - outermost) <= slack else end + outwards * slack


def two_sided(
    values: Floats, batch: Ints, n_pilot: int, content: float, confidence: float, rng: Seed
) -> tuple[float, float]:
    """The interval that the other batches choose, from the family of ``n_pilot`` batches."""
    sizes = np.bincount(batch)
    is_pilot = np.zeros(sizes.size, bool)
    is_pilot[pilot_batches(values, batch, n_pilot, rng)] = True
    in_pilot = is_pilot[batch]
    family = lay_out(values[in_pilot], 1 / sizes[batch[in_pilot]], content)

    rest, renumbered = values[~in_pilot], np.cumsum(~is_pilot)[batch[~in_pilot]] - 1
    return family.interval(upper_bound(family.scores(rest), renumbered, content, confidence), rest)
