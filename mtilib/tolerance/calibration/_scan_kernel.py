"""The compiled loop of ``simulate_scan``. It has a file to itself, as numba is slow to import."""

from mtilib._compiling import compiled
from mtilib._validation import Floats, Ints


@compiled()
def fill_scan_statistics(gaps: Floats, content: float, out: Ints) -> None:
    """Write the scan statistic of each row of ``gaps`` into ``out``. The gaps are overwritten.

    A row holds n + 1 exponential variables. Their first n running sums, divided by the total, have
    the law of n sorted uniform points, so nothing needs sorting. We stretch the frame by the total
    instead of dividing every point by it.
    """
    n = gaps.shape[1] - 1
    for row in range(gaps.shape[0]):
        points = gaps[row]
        for i in range(1, n + 1):
            points[i] += points[i - 1]
        frame = content * points[n]
        most = 1
        # Some fullest frame starts on a point. At each, we ask only whether it beats the record.
        for start in range(n):
            while start + most < n and points[start + most] - points[start] <= frame:
                most += 1
        out[row] = most
