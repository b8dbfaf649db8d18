"""``sharp``: TCSP's family of windows, with narrower ones added while the confidence lasts.

TCSP's count is a whole number, so its confidence is usually higher than was asked for. That spare
confidence pays for some windows that drop one more value. A window is written (i, r) if it drops
the i lowest values and the r highest. The chapter "Spending the unused confidence" has the method,
and ``calibration/families.py`` computes the confidence of a family.
"""

import math
from functools import lru_cache

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Ints
from mtilib.tolerance.calibration.families import PathCounter, staircase
from mtilib.tolerance.calibration.scan import scan_count
from mtilib.tolerance.methods.rule import Cell, Rule
from mtilib.tolerance.methods.shortest import ListedWindows, ShortestWindow
from mtilib.tolerance.methods.tcsp import Tcsp, tcsp

Window = tuple[int, int]

# Past this value of n (1 - c), counting paths takes about a second, and one value more or less
# in the window changes its width by a fraction of a per cent.
_MOST_OUTSIDE = 120
_MOST_LISTED = 10**7
PRIORITIES = ("ends-centre", "ends-inwards", "centre-outwards", "ends-spread")
_PRIORITY = "ends-centre"


def _coarse_to_fine(centre: int) -> list[int]:
    """The numbers from 1 to ``centre``: first the centre, then ever finer evenly spaced grids.

    This is the order of ``priority="ends-spread"``. Below, the distances from the centre are 0,
    then 4, then the other multiples of 2, and then the odd numbers.

    >>> _coarse_to_fine(8)
    [8, 4, 6, 2, 7, 5, 3, 1]
    """
    # The key is the largest power of two that divides the distance, and is greatest at distance 0.
    # For the distances 0 to 7 above, the keys are 256, 1, 2, 1, 4, 1, 2, 1.
    # The sort is stable, so within one grid the places nearer the centre come first.
    return sorted(range(centre, 0, -1), key=lambda i: math.gcd(centre - i, 2**centre), reverse=True)


def _mirror_pairs(dropped: int, priority: str) -> list[list[Window]]:
    """The windows that drop this many values, with their mirror images, in the order of trial."""
    centre = dropped // 2
    inwards = list(range(1, centre + 1))
    order = {
        "ends-centre": [0, *reversed(inwards)],
        "ends-inwards": [0, *inwards],
        "centre-outwards": [*reversed(inwards), 0],
        "ends-spread": [0, *_coarse_to_fine(centre)],
    }[priority]
    return [[(i, dropped - i), (dropped - i, i)] for i in order]


def _corners(heights: Ints) -> tuple[Window, ...]:
    """The corners of a family's staircase. Any other member contains one, so is never shorter."""
    next_heights = np.append(heights[1:], -1)
    return tuple((int(i), int(heights[i])) for i in np.flatnonzero(heights > next_heights))


@lru_cache(maxsize=256)
def _family(
    n: int, content: float, confidence: float, skew: str | None, priority: str
) -> tuple[tuple[Window, ...], float]:
    """``sharp_family``, for arguments that are already checked."""
    if skew == "left":
        mirrored, achieved = _family(n, content, confidence, "right", priority)
        return tuple((r, i) for i, r in reversed(mirrored)), achieved
    count = scan_count(n, content, confidence)
    dropped, achieved = n - count.retained, count.probability
    members = [(i, dropped - i) for i in range(dropped + 1)]
    if not worth_sharpening(n, content):
        return tuple(members), achieved
    counter = PathCounter(n, content)

    def add_if_affordable(windows: list[Window]) -> bool:
        nonlocal achieved
        with_them = counter.confidence(staircase(members + windows))
        affordable = with_them >= confidence
        if affordable:
            members.extend(windows)
            achieved = with_them
        return affordable

    if skew is None:
        for pair in _mirror_pairs(dropped + 1, priority):
            add_if_affordable(pair)
    else:  # go as deep into the right tail as we can, and then spend what is left further left
        deepest = dropped + 1
        while add_if_affordable([(0, deepest)]):
            deepest += 1
        for i in range(1, dropped + 2):
            add_if_affordable([(i, dropped + 1 - i)])
    return _corners(staircase(members)), achieved


def worth_sharpening(n: int, content: float) -> bool:
    """Whether paths can be counted, which needs a content of a half or more, in a short time."""
    return content >= 0.5 and n * (1 - content) <= _MOST_OUTSIDE + 1e-6  # 1 - c is rounded


def _check_options(skew: str | None, priority: str) -> None:
    check.choice("priority", priority, PRIORITIES)
    if skew is not None:
        check.choice("skew", skew, ("right", "left"))


def sharp_family(
    n: int, content: float, confidence: float, *, skew: str | None = None, priority: str = _PRIORITY
) -> tuple[tuple[Window, ...], float]:
    """The windows that the method ``sharp`` chooses among, and their joint confidence.

    Below content 0.5, or above ``n * (1 - content) = 120``, the family is TCSP's.

    Parameters
    ----------
    n : int
        The sample size.
    content, confidence : float
        Each strictly between 0 and 1.
    skew : {"right", "left"}, optional
        The long tail, if it is known before the data are seen. The spare confidence then goes first
        to the windows that drop the most values there.
    priority : {"ends-centre", "ends-inwards", "centre-outwards", "ends-spread"}
        Without a ``skew``, the order in which the narrower windows are tried, each with its mirror
        image. The "ends" are the two that drop everything from one side. The default, which is what
        ``sharp`` uses, tries those, then the central window, and then works outwards.

    Returns
    -------
    windows : tuple of (int, int)
        A pair ``(i, r)`` is the window that drops the i lowest and the r highest values.
    achieved_confidence : float
        The probability that all of them hold the content at once.

    Examples
    --------
    At n = 100 there is confidence to spare for dropping three values at one end.

    >>> sharp_family(100, 0.90, 0.95)[0]
    ((0, 3), (1, 1), (3, 0))
    """
    _check_options(skew, priority)
    n, content, confidence = check.cell(n, content, confidence, most=check.MOST_COUNTED)
    if round(n * (1 - content), 6) > _MOST_LISTED:  # 1 - c is rounded
        raise ValueError(
            f"sharp_family lists its windows, so n * (1 - content) is limited to {_MOST_LISTED:,}. "
            "At this size they are TCSP's, which retained_count describes."
        )
    return _family(n, content, confidence, skew, priority)


def sharp(cell: Cell, skew: str | None = None, priority: str = _PRIORITY) -> Rule:
    _check_options(skew, priority)
    if cell.side != "two-sided":
        return tcsp(cell)
    rule: ShortestWindow
    if worth_sharpening(cell.n, cell.content):
        windows, achieved = _family(cell.n, cell.content, cell.confidence, skew, priority)
        rule = ListedWindows(windows, achieved)
    else:
        reason = (
            "sharpening needs content of 0.5 or more"
            if cell.content < 0.5
            else "at this sample size sharpening would gain next to nothing"
        )
        rule = Tcsp(cell)
        rule.notes = (f"This is TCSP's shortest window: {reason}.", *rule.notes)
    rule.symmetric_ties = True
    return rule
