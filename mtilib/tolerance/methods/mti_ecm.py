"""``mti-ecm``: the paper's comparator. The shortest ECM fit that passes the Dirichlet check."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.population import study_laws
from mtilib.tolerance.dirichlet import BASE_SPREAD, required_mass
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.tcsp import tcsp
from mtilib.tolerance.planning import require_size

if TYPE_CHECKING:
    import pandas as pd

# Our calibration rule; the paper publishes none. Thresholds are 1 - alpha times these shares. The
# last lets no fit pass, so it returns TCSP's window and always qualifies.
_ALPHA_SHARES = (1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02, 0)
_WIDTH_RATIO = 1.05
_REPLICATIONS = 1000
_ENTROPY = 0x6D74692D65636D  # "mti-ecm" in ASCII: a stream that no study's seed key shares
_CALIBRATE_UP_TO = 10_000


def fitted_contents(n: int, content: float, k: int) -> Floats:
    """The authors' grid: seven contents from just above c to k/n, denser at the low end."""
    margin = max(1e-4, 0.25 / n)
    first, last = content + margin, k / n if k < n else 1 - margin
    if first < 0.995:
        last = min(last, 0.995)
    return first + (last - first) * np.linspace(0, 1, 7) ** 1.7 if first <= last else np.empty(0)


def _search(rows: Floats, cell: Cell, thresholds: list[float]) -> tuple[Floats, Floats, Floats]:
    """Ends by row and threshold, TCSP's where no fit passes, and where that happened."""
    from mtilib.tolerance.methods._mti_ecm_kernel import fill_shortest_passing

    scan = tcsp(cell)
    contents = fitted_contents(cell.n, cell.content, cell.n + 1 - scan.depth)
    masses = np.array([required_mass(cell.n + 1, cell.content, t) for t in thresholds])
    ends = np.full((2, len(rows), masses.size), np.nan)
    fill_shortest_passing(np.ascontiguousarray(rows), contents, masses, BASE_SPREAD, ends)
    none, window = np.isnan(ends[0]), scan.pick(rows, None)
    return (
        np.where(none, window.lower[:, None], ends[0]),
        np.where(none, window.upper[:, None], ends[1]),
        none,
    )


@lru_cache(maxsize=64)
def _calibration(cell: Cell) -> dict[str, Floats]:
    n, content, confidence, _ = cell
    require_size(*cell)
    if n > _CALIBRATE_UP_TO:
        raise ValueError(
            f"Calibrating mti-ecm by simulation is too slow above n = {_CALIBRATE_UP_TO}. "
            "Give a threshold, such as 0.99, or use the method tcsp."
        )
    thresholds = [round(1 - (1 - confidence) * share, 12) for share in _ALPHA_SHARES]
    goal = confidence + math.sqrt(confidence * (1 - confidence) / _REPLICATIONS)
    attainment, ratio, fallback = np.empty((3, len(study_laws()), len(thresholds)))
    for number, law in enumerate(study_laws().values()):
        rng = np.random.default_rng([_ENTROPY, number, n, round(content * 1e9)])
        rows = np.sort(law.rvs((_REPLICATIONS, n), random_state=rng), axis=1)
        lower, upper, none = _search(rows, cell, thresholds)
        attainment[number] = np.mean(law.cdf(upper) - law.cdf(lower) >= content, axis=0)
        medians = np.median(upper - lower, axis=0)
        ratio[number], fallback[number] = medians / medians[-1], none.mean(axis=0)
    attains = attainment >= np.minimum(goal, attainment[:, -1:])
    return {
        "threshold": np.array(thresholds),
        "lowest_attainment": attainment.min(axis=0),
        "largest_width_ratio": ratio.max(axis=0),
        "fallback_rate": fallback.mean(axis=0),
        "qualifies": np.all(attains & (ratio <= _WIDTH_RATIO), axis=0),
    }


def calibrated_threshold(cell: Cell) -> float:
    table = _calibration(cell)
    return float(table["threshold"][np.argmax(table["qualifies"])])


def calibrate_mti_ecm(n: int, content: float, confidence: float) -> "pd.DataFrame":
    """The calibration run behind ``mti-ecm``'s threshold. The rule is ours, not the paper's.

    It draws 1,000 samples from each of the study's eight laws, with a fixed seed. A threshold
    qualifies if, for every law, attainment is at least the smaller of TCSP's and the confidence
    plus one standard error, and the median width is at most 1.05 times TCSP's. The method uses
    the lowest that qualifies. At threshold 1 it always returns TCSP's window.

    Examples
    --------
    >>> table = calibrate_mti_ecm(50, 0.90, 0.95)
    >>> float(table.loc[1.0, "largest_width_ratio"])
    1.0
    """
    import pandas as pd

    n, content = check.whole("n", n), check.probability("content", content)
    cell = Cell(n, content, check.confidence_level(confidence))
    return pd.DataFrame(_calibration(cell)).set_index("threshold")


class MtiEcm(Rule):
    calibration = "empirical"
    interpolates = True
    fallback_note = "No fit passed the check, so this is TCSP's window."

    def __init__(self, cell: Cell, threshold: float | None = None) -> None:
        require_size(*cell)
        if threshold is None:
            threshold = calibrated_threshold(cell)
        elif threshold != 1:
            check.probability("threshold", threshold)
        self.cell, self.depth, self.threshold = cell, cell.n, float(threshold)
        self.notes = (f"The Dirichlet-process check used the threshold {self.threshold:g}.",)

    def pick(self, rows: Floats, rng: Seed) -> Picked:
        lower, upper, none = _search(rows, self.cell, [self.threshold])
        return Picked(lower[:, 0], upper[:, 0], fell_back=none[:, 0].astype(bool))
