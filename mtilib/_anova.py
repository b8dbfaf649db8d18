"""One-way analysis of variance, for several groupings of the same scores at once.

A grouping gives each score the number of its group, from 0, and leaves no group empty.
"""

import numpy as np
from scipy.special import fdtrc

from mtilib._validation import Floats, Ints

_SHUFFLES = 999


def ranks(values: Floats) -> Floats:
    """Ranks on a scale from 0 to 1. Tied values share their middle rank."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[which] / values.size


def group_means(scores: Floats, grouping: Ints) -> Floats:
    return np.bincount(grouping, scores) / np.bincount(grouping)


def explained_shares(scores: Floats, groupings: list[Ints]) -> Floats:
    """For each grouping, the share of the scores' sum of squares that lies between its groups."""
    centred = scores - scores.mean()
    between = [np.sum(np.bincount(each, centred) ** 2 / np.bincount(each)) for each in groupings]
    return np.minimum(np.array(between) / (centred @ centred), 1 - 1e-9)


def significant_shares(
    scores: Floats, groupings: list[Ints], level: float, least: float
) -> dict[int, float]:
    """The groupings that explain at least the share ``least``, beyond what chance would.

    The F test's p-value is unreliable with ties and rare labels, and there are many groupings. So
    a grouping must beat the least p-value of any of them, in all but a share ``level`` of random
    shuffles of the scores (Westfall and Young 1993, Resampling-Based Multiple Testing). If none
    matters, one is then returned at most that often, or once in 1,000 times if that is more.
    """
    if not groupings:
        return {}
    between = np.array([each.max() for each in groupings])  # the degrees of freedom
    within, observed = scores.size - 1 - between, explained_shares(scores, groupings)
    adjusted = 1 - (1 - observed) * (scores.size - 1) / within  # 0 on average, by chance alone
    if adjusted.max() < least:
        return {}

    def p_values(shares: Floats) -> Floats:
        return fdtrc(between, within, (shares / between) / ((1 - shares) / within))

    rng = np.random.default_rng(0)  # so that one file always gets the same remark
    shuffled = [explained_shares(rng.permutation(scores), groupings) for _ in range(_SHUFFLES)]
    least_by_chance = np.sort(p_values(np.array(shuffled)).min(axis=1))
    bar = least_by_chance[max(int(level * (_SHUFFLES + 1)) - 1, 0)]
    beats_chance = p_values(observed) < bar * (1 - 1e-9)  # a tie must not pass by rounding
    return {int(m): float(adjusted[m]) for m in np.flatnonzero(beats_chance & (adjusted >= least))}
