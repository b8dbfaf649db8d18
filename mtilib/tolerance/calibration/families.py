"""The exact confidence that every window of a fixed family holds the content at once.

The chapter "Spending the unused confidence" derives it, under "The joint confidence, by counting
paths". Slide a frame of length c >= 1/2 along n uniform points, and let x points lie to its left
and y to its right. The pair (x, y) follows a path from (0, R) to (L, 0), by steps to the right and
down, where L and R count the points within 1 - c of the left and of the right end.

The window (i, r) drops the i lowest and the r highest values. It holds too little if the path
meets a pair with x <= i and y <= r. The pairs that a family blocks in this way form a staircase,
and its confidence is the probability that the path stays clear of them.
"""

from collections.abc import Iterable

import numpy as np
from scipy.special import binom

from mtilib import _validation as check
from mtilib._validation import Floats, Ints
from mtilib.tolerance.calibration import binomial

# Past this many expected values outside the window, counts of paths overflow a float.
_MOST_OUTSIDE = 300


class PathCounter:
    """The confidence of any family, for one size and content. ``sharp`` tries hundreds of them.

    Attributes
    ----------
    size : int
        L and R are all but certain to be less than this, so every table stops there.
    path_probability : ndarray
        At [L, R], the probability of any one path from (0, R) to (L, 0).
    free_paths : ndarray
        At [a, b], the number of paths with a steps to the right and b down, if nothing is blocked.
    """

    def __init__(self, n: int, content: float) -> None:
        self.n, self.strip = n, 1 - content
        self.size = binomial.bulk_range(n, self.strip)[1] + 1
        # A path has a step for each point in the two strips. The number N of steps is binomial, and
        # given N, all 2^N paths are equally likely.
        steps, masses = binomial.bulk(n, 2 * self.strip)
        probability_by_steps = np.zeros(max(2 * self.size, steps[-1] + 1))
        probability_by_steps[steps] = masses / 2.0**steps
        grid = np.arange(self.size)
        total_steps = grid[:, None] + grid
        self.path_probability = probability_by_steps[total_steps]
        self.free_paths = binom(total_steps, grid)

    def confidence(self, heights: Ints) -> float:
        """The probability that the path stays clear of the staircase with these ``heights``.

        A path that starts clear can meet the staircase only by stepping down onto the top of some
        column x. We count the ways to arrive there for the first time, multiply by the ways to go
        on, and subtract the probability of all those paths from that of starting clear.

        The chapter counts the clear paths directly, which needs the whole grid of pairs for every
        R. Counting the blocked ones needs only the few pairs beside the staircase.

        For example, ``heights`` [1, 0] blocks (0, 0), (0, 1) and (1, 0). From (0, 2), there is one
        way to meet it first at (0, 1), with two ways on to (1, 0), and one way to meet it first at
        (1, 0) itself. So 1 * 2 + 1 * 1 = 3 paths are blocked, which is all of those to (1, 0).
        """
        if max(heights[0] + 1, heights.size) >= self.size:  # no path that matters gets round it
            return 0.0
        starts_clear = binomial.above(int(heights[0]), self.n, self.strip)
        # onward[x, L] counts the paths from the top of column x to (L, 0), clear or not.
        onward = np.zeros((heights.size, self.size))
        for x, height in enumerate(heights):
            onward[x, x:] = self.free_paths[height, : self.size - x]
        # The matrix product sums over L. At [x, R] it is the probability of all the ways to finish
        # one path that has come from (0, R) to the top of column x.
        blocked_later = np.sum(self._first_arrivals(heights) * (onward @ self.path_probability))
        return max(0.0, starts_clear - float(blocked_later))

    def _first_arrivals(self, heights: Ints) -> Floats:
        """At [x, R], the number of paths from (0, R) that first step down onto column x's top.

        That is the number of clear paths to the pair just above it. For ``heights`` [1, 0] and
        R = 2, there is one to (0, 2), and one to (1, 1), which goes by way of (1, 2).

        Here is that example, with # for a blocked pair and the count of clear paths at the others.
        The answer for each x is the number just above its highest #. The code does every R at once.

            y = 2 (j = 0)    1  1
            y = 1 (j = 1)    #  1
            y = 0            #  #
                        x =  0  1
        """
        top = int(heights[0]) + 1  # at this level and above, nothing is blocked
        arrivals = np.zeros((heights.size, self.size))
        # As x advances, clear[j, R] counts the clear paths from (0, R) to (x, top - j). We count
        # j downwards because paths step down, so that a running sum over j follows them.
        clear = np.zeros((top, self.size))
        for x, height in enumerate(heights):
            column = clear[: top - height]  # a view of the pairs above the staircase
            # Nothing can block a path to (x, top). It takes x steps right and R - top down.
            column[0, top:] = self.free_paths[x, : self.size - top]
            # Pascal's rule. Each pair still has the count of its left neighbour, and the running
            # sum adds that of the neighbour above. It is written into `clear`, for the next x.
            np.cumsum(column, axis=0, out=column)
            arrivals[x] = column[-1]
        return arrivals


def staircase(windows: Iterable[tuple[int, int]]) -> Ints:
    """For each x from 0, the largest y for which some window (i, r) blocks the pair (x, y).

    That is the largest r among the windows with i >= x.

    >>> staircase([(0, 3), (2, 1)]).tolist()
    [3, 1, 1]
    """
    below, above = np.array(list(windows)).T
    heights = np.zeros(below.max() + 1, dtype=np.intp)
    np.maximum.at(heights, below, above)
    return np.maximum.accumulate(heights[::-1])[::-1]


def family_confidence(n: int, content: float, windows: Iterable[tuple[int, int]]) -> float:
    """The exact probability that all ``windows`` hold ``content`` together.

    If the family is fixed before the data are seen, any member may then be reported with this
    confidence, for every distribution. The chapter "Spending the unused confidence" derives it.

    Parameters
    ----------
    n : int
        The sample size. The product ``n * (1 - content)`` may be at most 300.
    content : float
        The share of the population that each window must hold: at least 0.5, and less than 1.
    windows : iterable of (int, int)
        A pair ``(i, r)`` is the window that drops the i lowest and the r highest values.

    Returns
    -------
    float
        The joint confidence. For a population with ties it is a lower bound.

    Examples
    --------
    TCSP's three windows at n = 100, and the price of adding two narrower ones.

    >>> tcsp = [(0, 2), (1, 1), (2, 0)]
    >>> round(family_confidence(100, 0.9, tcsp), 4)
    0.9833
    >>> round(family_confidence(100, 0.9, tcsp + [(0, 3), (3, 0)]), 4)
    0.9554
    """
    n = check.whole("n", n, most=check.MOST_COUNTED)
    content = check.probability("content", content)
    if content < 0.5 or round(n * (1 - content), 6) > _MOST_OUTSIDE:  # 1 - c is rounded
        raise ValueError(
            f"family_confidence needs content >= 0.5 and n * (1 - content) <= {_MOST_OUTSIDE}. "
            "For TCSP's own family, use scan_probability."
        )
    members = [(check.whole("i", i, 0), check.whole("r", r, 0)) for i, r in windows]
    if not members or max(i + r for i, r in members) >= n:
        raise ValueError(f"windows must hold one or more pairs (i, r) with i + r < n = {n}.")
    counter = PathCounter(n, content)
    # Any i past the counter's tables gives 0, so the staircase need be no longer than they are.
    return counter.confidence(staircase((min(i, counter.size), r) for i, r in members))
