"""What the calibrating pairs say of a band's shape. None of this is part of the guarantee."""

from typing import Any

import numpy as np
from scipy.special import chdtrc

from mtilib._anova import explained_shares, ranks
from mtilib._formatting import percent, percent_near
from mtilib._validation import Floats, Ints
from mtilib.bands.inputs import Predictors
from mtilib.tolerance.calibration import binomial

Slices = tuple[dict[str, Any], ...]

BAD_FIT = "The curve fits badly"
_FALSE_ALARMS = 0.005  # for each test, over all its slices, by Bonferroni's inequality
_EXCESS = 1.5  # an uneven slice must also miss this many times as often as the content allows
_LEAST_TREND = 0.25  # the share of the scores' variance that x must explain in a bad fit


def _slices(x: Floats, j: int, predictors: Predictors, count: int) -> Ints:
    """Each pair's slice of predictor j, from 0: its label, or one of ``count`` equal shares."""
    keys = x[:, j] if j in predictors.labels else np.floor(count * ranks(x[:, j]))
    return np.unique(keys, return_inverse=True)[1]


def held_out(x: Floats, signs: Ints, predictors: Predictors) -> Slices:
    """The shares in fifths of each predictor. ``signs`` is -1 below the band, 0 in it, 1 above."""
    found = []
    for j, column in enumerate(x.T):
        place = _slices(x, j, predictors, 5)
        for mask in (place == each for each in range(place.max() + 1)):
            first, last = column[mask].min().item(), column[mask].max().item()
            if j in predictors.labels:
                first = last = predictors.labels[j][int(first)]
            below, inside, above = (np.bincount(signs[mask] + 1, minlength=3) / mask.sum()).tolist()
            where = {"predictor": j + 1, "from": first, "to": last, "n": int(mask.sum())}
            found.append(where | {"content": inside, "below": below, "above": above})
    return tuple(found)


def unevenness(
    slices: Slices, signs: Ints, content: float, n_independent: int, predictors: Predictors
) -> list[str]:
    """A sentence about the worst slice that falls short. A whole batch counts as one pair."""
    worth = n_independent / signs.size
    all_misses = round(worth * np.count_nonzero(signs))
    # A slice matters if it misses 1.5 times too often, or holds 1.5 times too little.
    miss_rate_that_matters = min(_EXCESS * (1 - content), 1 - content / _EXCESS)
    for part in sorted(slices, key=lambda part: part["content"]):
        miss_rate, j = 1 - part["content"], part["predictor"] - 1
        # In an even band, each miss falls in this slice with a chance of its share of the pairs.
        misses = round(worth * miss_rate * part["n"])
        p_value = binomial.above(misses - 1, all_misses, part["n"] / signs.size)
        if miss_rate >= miss_rate_that_matters and p_value < _FALSE_ALARMS / len(slices):
            where = "{} = {from!r}" if j in predictors.labels else "{} from {from:.6g} to {to:.6g}"
            return [
                f"The band is uneven: for {where.format(predictors.names[j], **part)} it holds "
                f"only {percent_near(part['content'], 0)} of {part['n']} held-out pairs. The "
                f"{percent(content)} for all pairs stands, but do not rely on it there."
            ]
    return []


def misfit(x: Floats, scores: Floats, n_independent: int, predictors: Predictors) -> list[str]:
    """A sentence if the scores still rise and fall with a predictor, by an analysis of variance."""
    scores = scores.clip(*np.quantile(scores, [0.02, 0.98]))  # so that no wild one decides
    if np.ptp(scores) < 1e-3:  # the curve runs through the pairs, and the rest is rounding
        return []
    count = np.clip(scores.size // 20, 12, 60)
    for j in set(range(x.shape[1])) - set(predictors.labels):
        place = _slices(x, j, predictors, count)
        share = explained_shares(scores, [place])[0]
        p_value = chdtrc(max(place.max(), 1), share * (n_independent - 1))
        if share >= _LEAST_TREND and p_value < _FALSE_ALARMS / x.shape[1]:
            return [
                f"{BAD_FIT}: {predictors.names[j]} still accounts for "
                f"{percent_near(share, 0)} of the held-out pairs' scatter about it. The guarantee "
                "stands, but the band is wider than it need be. A higher df or logs may help."
            ]
    return []


def unfitted_labels(x: Floats, predictors: Predictors) -> list[str]:
    """A sentence for each category with a label that no fitting pair has."""
    return [
        f"No pair with {predictors.names[j]} = {labels[absent[0]]!r} helped to fit the curves, so "
        "its limits are only those of an average label. Merge rare labels, or collect more pairs."
        for j, labels in predictors.labels.items()
        if (absent := np.setdiff1d(range(len(labels)), x[:, j])).size
    ]
