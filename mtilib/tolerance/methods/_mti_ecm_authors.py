"""The settings of the paper's MTI-ECM, which are in its authors' repository and not in its text.

They are from github.com/AntonioAPDL/RQR-GIBBS (MIT licence), ``application/config``, at commits
107780d8 and 9462d734. The chapter "The validation study" lists them under "The constants of
MTI-ECM".
"""

import numpy as np

from mtilib._validation import Floats
from mtilib.tolerance.calibration.scan import scan_count
from mtilib.tolerance.methods.rule import Cell

# What is added to the shortest window's tilt, in standard deviations.
OFFSETS = (0.0, -0.15, 0.15, -0.30, 0.30, -0.45, 0.45)
# What is added to the anchor to give the fitted contents, and the further contents tried near 1.
_STEPS = (-0.04, -0.02, -0.01, -0.005, -0.0025, -0.001, 0, 0.001, 0.0025, 0.005, 0.01)
_NEAR_ONE = (0.995, 0.996, 0.9965, 0.997, 0.99725, 0.9975, 0.998, 0.9985, 0.999, 0.99925, 0.9995,
             0.99975, 0.9999)  # fmt: skip
# By n and content, at confidence 0.95. The authors chose them by simulation.
_THRESHOLDS = {
    (50, 0.90): 0.995, (100, 0.90): 0.995, (100, 0.95): 0.995,
    (500, 0.90): 0.995, (500, 0.95): 0.995, (500, 0.99): 0.995,
    (1000, 0.90): 0.995, (1000, 0.95): 0.995, (1000, 0.99): 0.996,
}  # fmt: skip


def threshold(cell: Cell) -> float:
    """The posterior probability that a fit must reach, in one of the paper's nine cells."""
    n, content, confidence, _ = cell
    if confidence != 0.95 or (n, content) not in _THRESHOLDS:
        cells = ", ".join(f"({size}, {c:g})" for size, c in _THRESHOLDS)
        raise ValueError(
            f"The authors set no threshold for n = {n}, content {content:g} and confidence "
            f"{confidence:g}. Give a threshold, such as 0.995. They set one only at confidence "
            f"0.95, for (n, content) = {cells}."
        )
    return _THRESHOLDS[n, content]


def count(cell: Cell) -> int:
    """TCSP's count as they simulated it. In their cells it is exact, but for 925 against 924."""
    return 925 if cell[:3] == (1000, 0.90, 0.95) else scan_count(*cell[:3]).retained


def contents(n: int, content: float, k: int) -> Floats:
    """The contents at which to fit: a grid around an anchor, which is usually TCSP's share k/n."""
    anchor = k / n if k < n else content + max(0.0002, 1 / n)
    listed = [anchor + step for step in _STEPS]
    if anchor >= 0.99 or k == n:
        listed += _NEAR_ONE
    # Rounding keeps a sum such as 0.99 + 0.01 from slipping under 1.
    grid = np.round(listed, 12)
    is_allowed = (grid > content + 0.0001) & (grid < 1)
    return np.unique(np.minimum(grid[is_allowed], 0.9999))
