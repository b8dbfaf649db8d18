"""Following a sample's shortest window from one count to the next.

The shortest windows of a population with one peak are nested, so the paper's section 6 suggests
looking for a sample's next one near its last. That local search can miss, and here we record how
often it does. No interval method depends on it. The chapter "The shortest path" gives the
algorithm, under "Following the path in a sample".

A window is known by its *start*, the position of its lower end in the sorted values, from 0.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats

if TYPE_CHECKING:
    import pandas as pd


def _predict(widths: Floats, previous: int) -> int:
    """The start of the previous window, once it has grown by one value on its cheaper side."""
    grown = [start for start in (previous - 1, previous) if 0 <= start < widths.size]
    return min(grown, key=lambda start: widths[start])


def _search_near(widths: Floats, start: int, radius: int) -> tuple[int, int]:
    """The best start near ``start``, and the radius that it took to find it."""
    last = widths.size - 1
    while True:
        low, high = max(start - radius, 0), min(start + radius, last)
        best = low + int(np.argmin(widths[low : high + 1]))
        may_improve_below = best == low and low > 0
        may_improve_above = best == high and high < last
        if not (may_improve_below or may_improve_above):
            return best, radius
        radius *= 2


def continue_shortest(y: ArrayLike, first: int, last: int, *, radius: int = 3) -> "pd.DataFrame":
    """The shortest window at each count from ``first`` to ``last``, by the paper's continuation.

    Each step grows the previous window on its cheaper side, searches ``radius`` ranks either way,
    widens that search if it ends on its edge, and is verified by the exhaustive scan. The scan
    decides, and the next step starts from its answer.

    Parameters
    ----------
    y : array_like
        The observations, with none missing.
    first, last : int
        The least and the greatest number of values that a window keeps.
    radius : int
        How far each local search reaches at first. It never affects the verified window.

    Returns
    -------
    pandas.DataFrame
        A row for each count. The columns ``predicted``, ``local`` and ``exhaustive`` give the rank
        of the lower end after each stage. The local search ended at ``radius``, with
        ``local_width``, and it ``agrees`` if no window is shorter. The verified window has
        ``lower``, ``upper`` and ``width``.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Examples
    --------
    Four values cluster on the left but five on the right: the window jumps, and only the scan
    sees it.

    >>> y = [0, 1, 2, 3, 20, 50, 90, 140, 200, 202, 204, 206, 208]
    >>> continue_shortest(y, 4, 5, radius=1)[["local", "exhaustive"]].values.tolist()
    [[1, 1], [1, 9]]
    """
    import pandas as pd

    values, radius = np.sort(check.sample(y)), check.whole("radius", radius)
    first, last, n = check.whole("first", first), check.whole("last", last), values.size
    if not first <= last <= n:
        raise ValueError(f"The counts must satisfy first <= last <= n = {n}.")
    rows, previous = [], None
    for k in range(first, last + 1):
        widths = values[k - 1 :] - values[: n - k + 1]
        best = int(np.argmin(widths))
        predicted = best if previous is None else _predict(widths, previous)
        local, searched = _search_near(widths, predicted, radius)
        previous = best
        rows.append(
            {
                "count": k,
                "predicted": predicted + 1,
                "local": local + 1,
                "exhaustive": best + 1,
                "radius": searched,
                "local_width": widths[local],
                "agrees": bool(widths[local] == widths[best]),
                "lower": values[best],
                "upper": values[best + k - 1],
                "width": widths[best],
            }
        )
    return pd.DataFrame(rows).set_index("count")
