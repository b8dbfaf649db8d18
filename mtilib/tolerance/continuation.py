"""Following a sample's shortest window from one count to the next."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats

if TYPE_CHECKING:
    import pandas as pd


def _correct(widths: Floats, start: int, radius: int) -> tuple[int, int]:
    """The best start near ``start``, doubling the radius while it sits on the search's edge."""
    while True:
        low, high = max(start - radius, 0), min(start + radius, widths.size - 1)
        best = low + int(np.argmin(widths[low : high + 1]))
        if not (0 < low == best or best == high < widths.size - 1):
            return best, radius
        radius *= 2


def continue_shortest(y: ArrayLike, first: int, last: int, *, radius: int = 3) -> "pd.DataFrame":
    """The shortest window at each count from ``first`` to ``last``, by the paper's continuation.

    Each step grows the previous window on its cheaper side, searches ``radius`` ranks either way,
    widens that search if it ends on its edge, and is verified by the exhaustive scan. The scan
    decides, and the next step starts from its answer.

    Returns
    -------
    DataFrame
        By count: the rank of the lower end as ``predicted``, ``local`` and ``exhaustive``; the
        final ``radius``; ``local_width``; whether the local step ``agrees``; and the verified
        ``lower``, ``upper`` and ``width``.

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
    rows, best = [], 0
    for k in range(first, last + 1):
        widths = values[k - 1 :] - values[: n - k + 1]
        if k == first:
            predicted = int(np.argmin(widths))
        else:
            nested = [j for j in (best - 1, best) if 0 <= j < widths.size]
            predicted = nested[int(np.argmin(widths[nested]))]
        local, searched = _correct(widths, predicted, radius)
        best = int(np.argmin(widths))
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
