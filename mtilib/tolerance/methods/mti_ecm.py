"""``mti-ecm``: the paper's comparator. The shortest ECM fit that passes the Dirichlet check."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.population import study_laws
from mtilib.population.adapter import frozen
from mtilib.tolerance.bayes.dirichlet import BASE_SPREAD, required_mass
from mtilib.tolerance.calibration.planning import require_size
from mtilib.tolerance.methods import _mti_ecm_authors as authors
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.tcsp import tcsp
from mtilib.tolerance.ordered import OrderedSamples

if TYPE_CHECKING:
    import pandas as pd

RULES = ("calibrated", "authors")
_SCALED_BASE = (math.nan, BASE_SPREAD)

# Our own rule, which serves any cell. Its thresholds are 1 - alpha times these shares. The last
# lets no fit pass, so it returns TCSP's window and always qualifies.
_ALPHA_SHARES = (1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02, 0)
_OFFSETS = (0.0, -0.15, 0.15, -0.30, 0.30)
_WIDTH_RATIO = 1.05
_REPLICATIONS = 1000
_ENTROPY = 0x6D74692D65636D  # "mti-ecm" in ASCII: a stream that no study's seed key shares
_CALIBRATE_UP_TO = 10_000


def fitted_contents(n: int, content: float, k: int) -> Floats:
    """Our rule's grid, the default of the authors' package: seven contents from above c to k/n."""
    margin = max(1e-4, 0.25 / n)
    first, last = content + margin, k / n if k < n else 1 - margin
    if first < 0.995:
        last = min(last, 0.995)
    return first + (last - first) * np.linspace(0, 1, 7) ** 1.7 if first <= last else np.empty(0)


def _search(
    rows: Floats,
    cell: Cell,
    thresholds: list[float],
    contents: Floats,
    offsets: tuple[float, ...],
    base: tuple[float, float] = _SCALED_BASE,
) -> Floats:
    """The lower and the upper ends, by row and threshold; NaN where no fit passes."""
    from mtilib.tolerance.methods._mti_ecm_kernel import fill_shortest_passing

    masses = np.array([required_mass(cell.n + 1, cell.content, t) for t in thresholds])
    ends = np.full((2, len(rows), masses.size), np.nan)
    rows = np.ascontiguousarray(rows)
    fill_shortest_passing(rows, contents, np.array(offsets), masses, np.array(base), ends)
    return ends


def _search_or_tcsp(
    rows: Floats, cell: Cell, thresholds: list[float]
) -> tuple[Floats, Floats, Floats]:
    """Our rule's ends by row and threshold, TCSP's where no fit passes, and where that happened."""
    scan = tcsp(cell)
    contents = fitted_contents(cell.n, cell.content, cell.n + 1 - scan.depth)
    ends = _search(rows, cell, thresholds, contents, _OFFSETS)
    none, window = np.isnan(ends[0]), scan.pick(OrderedSamples(rows), None)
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
        lower, upper, none = _search_or_tcsp(rows, cell, thresholds)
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
    """The calibration run behind ``mti-ecm``'s default rule, which is ours and not the paper's.

    That rule tries seven contents up to 0.995 and six tilts, and returns TCSP's window where no fit
    passes. For the paper's rule, pass ``rule="authors"`` to :func:`mtilib.tolerance_interval`.

    The run draws 1,000 samples from each of the study's eight laws, with a fixed seed. A threshold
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

    n = check.whole("n", n, most=check.MOST_HELD)
    content = check.probability("content", content)
    cell = Cell(n, content, check.confidence_level(confidence))
    return pd.DataFrame(_calibration(cell)).set_index("threshold")


class _Checked(Rule):
    calibration = "empirical"
    ends_are_observations = False

    def __init__(self, cell: Cell, threshold: float) -> None:
        if threshold != 1:
            check.probability("threshold", threshold)
        self.cell, self.threshold = cell, float(threshold)
        self.notes = (f"The Dirichlet-process check used the threshold {self.threshold:.15g}.",)


class _Calibrated(_Checked):
    fallback_note = "No fit passed the check, so this is TCSP's window."

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        lower, upper, none = _search_or_tcsp(samples.rows(), self.cell, [self.threshold])
        return Picked(lower[:, 0], upper[:, 0], fell_back=none[:, 0].astype(bool))


class _Authors(_Checked):
    def __init__(self, cell: Cell, threshold: float, count: int | None, base: Any) -> None:
        super().__init__(cell, threshold)
        k = authors.count(cell) if count is None else check.whole("count", count)
        if not cell.n * cell.content < k <= cell.n:
            raise ValueError(f"count must be above n * content and at most n = {cell.n}, not {k}.")
        if base is not None and getattr(getattr(base, "dist", None), "name", "") != "norm":
            raise ValueError("For mti-ecm, base must be a Normal law, such as stats.norm(0, 4).")
        self.contents = authors.contents(cell.n, cell.content, k)
        self.base = _SCALED_BASE if base is None else (float(base.mean()), float(base.std()))
        self.notes = ("The fitted contents and tilts are the authors'.", *self.notes)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        rows = samples.rows()
        ends = _search(rows, self.cell, [self.threshold], self.contents, authors.OFFSETS, self.base)
        return Picked(ends[0, :, 0], ends[1, :, 0])

    def failure(self) -> ValueError:
        return ValueError(
            f"No fit passed the Dirichlet-process check at threshold {self.threshold:.15g}, and "
            "the authors' rule has no fall-back. Use the method tcsp."
        )


def mti_ecm(
    cell: Cell,
    threshold: float | None = None,
    rule: str = "calibrated",
    count: int | None = None,
    base: Any = None,
) -> Rule:
    check.choice("rule", rule, RULES)
    require_size(*cell)
    if rule == "authors":
        level = authors.threshold(cell) if threshold is None else threshold
        return _Authors(cell, level, count, frozen(base))
    if count is not None or base is not None:
        raise ValueError('count and base belong to the authors\' rule. Add rule="authors".')
    return _Calibrated(cell, calibrated_threshold(cell) if threshold is None else threshold)
