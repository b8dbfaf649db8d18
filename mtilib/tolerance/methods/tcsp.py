"""TCSP: the shortest window of the scan-calibrated count."""

import numpy as np

from mtilib.tolerance.methods.rule import Cell, Rule, ShortestOf
from mtilib.tolerance.methods.wilks import wilks
from mtilib.tolerance.scan import scan_count

_FALLBACK_NOTES = {
    "monte-carlo": "Below content 0.5 the count is certified by Monte Carlo simulation, with "
    "numerical confidence 99.9%.",
    "dkw-bound": "Below content 0.5 the count comes from the DKW bound, which is conservative.",
}


def tcsp(cell: Cell) -> Rule:
    if cell.side != "two-sided":
        return wilks(cell)  # a bound has no placement to choose, so there is no scan to pay for
    count = scan_count(cell.n, cell.content, cell.confidence)
    below = np.arange(cell.n - count.retained + 1)
    rule = ShortestOf(below, below[::-1], count.probability)
    rule.calibration = count.calibration
    if count.calibration in _FALLBACK_NOTES:
        rule.notes = (_FALLBACK_NOTES[count.calibration],)
    return rule
