"""A series, cut into blocks that are treated as batches, and a look at whether they may be."""

import math

import numpy as np
from scipy.special import ndtri

from mtilib._anova import group_means, ranks
from mtilib._validation import Floats, Ints

_FALSE_ALARMS = 0.01
_SLIGHT = 0.2  # a correlation between neighbouring blocks that we pass over, and aim below
_FEWEST = 10  # blocks; among fewer, a correlation means little


def blocks(n: int, length: int) -> Ints:
    """The block of each of n values. What is left over at the end joins the last block."""
    if 2 * length > n:
        cause = "is longer than" if length > n else "leaves only one block in"
        raise ValueError(
            f"A block of {length} {cause} the series, which has {n} values. Choose a shorter block."
        )
    return np.minimum(np.arange(n) // length, n // length - 1)


def _likeness(scores: list[Floats], block: Ints) -> float:
    """The largest lag-one correlation of the blocks' mean scores."""
    found = [0.0]
    for each in scores:
        means = group_means(each, block)
        means -= means.mean()
        if np.ptp(means) > 1e-12:
            found.append(float(means[1:] @ means[:-1] / (means @ means)))
    return max(found)


def dependence(values: Floats, block: Ints, length: int) -> tuple[float, int] | None:
    """If neighbouring blocks are alike: their correlation, and a block length that would do."""
    # Blocks may be alike in their level, or in how far out their values lie.
    level, n_blocks = ranks(values), block[-1] + 1
    scores = [level, np.abs(level - 0.5)]
    found = _likeness(scores, block)
    # Among independent blocks, the correlation has about mean -1 / K and variance 1 / K.
    by_chance = -ndtri(_FALSE_ALARMS / len(scores)) / math.sqrt(n_blocks) - 1 / n_blocks
    if found <= max(by_chance, _SLIGHT):
        return None
    times = 2
    while n_blocks // times >= _FEWEST and _likeness(scores, block // times) > _SLIGHT:
        times *= 2
    return found, times * length
