"""``mti-ecm``: the paper's comparator. The shortest ECM fit that passes the Dirichlet check.

We fit mean-tilted intervals over a grid of contents and tilts. A fit passes if, under a Dirichlet
process, the posterior probability that it holds the content reaches a threshold. The threshold is
tuned by simulation, so there is no guarantee. The chapter "The validation study" sets this out.

There are two rules for the grid and the threshold. The paper's is in ``_mti_ecm_authors.py``, and
has thresholds for nine cells only. Ours is the default: it simulates a threshold for any cell, and
falls back on TCSP. Both use the search in ``_mti_ecm_kernel.py``.
"""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.population import study_laws
from mtilib.tolerance.bayes.dirichlet import checked_base, required_mass
from mtilib.tolerance.calibration.planning import require_size
from mtilib.tolerance.methods import _mti_ecm_authors as authors
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.tcsp import Tcsp
from mtilib.tolerance.ordered import OrderedSamples

if TYPE_CHECKING:
    import pandas as pd

RULES = ("calibrated", "authors")

# Our own rule. Its candidate thresholds are 1 - share * alpha. The last lets no fit pass, so it
# stands for TCSP, and always qualifies.
_ALPHA_SHARES = (1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.05, 0.02, 0)
_OFFSETS = (0.0, -0.15, 0.15, -0.30, 0.30)  # from the shortest window's tilt, in deviations
_WIDTH_RATIO = 1.05  # the most that a threshold's median width may be, as a multiple of TCSP's
_REPLICATIONS = 1000
_ENTROPY = 0x6D74692D65636D  # "mti-ecm" in ASCII: a stream that no study's seed key shares
_CALIBRATE_UP_TO = 10_000


def _fitted_contents(n: int, content: float, k: int) -> Floats:
    """Our rule's seven contents, from just above ``content`` to TCSP's share k/n.

    The grid is the default one in the authors' repository, which ``_mti_ecm_authors.py`` cites, and
    we take its constants as they are. It stops at 0.995, unless it starts past that, and its power
    crowds the contents towards the low end. Any grid would do, since each fit must still pass the
    check. If there is no room between the two ends the grid is empty, and TCSP's window is used.
    """
    margin = max(1e-4, 0.25 / n)
    first, last = content + margin, k / n if k < n else 1 - margin
    if first < 0.995:
        last = min(last, 0.995)
    if first > last:
        return np.empty(0)
    return first + (last - first) * np.linspace(0, 1, 7) ** 1.7


def _search(
    rows: Floats,
    cell: Cell,
    thresholds: list[float],
    contents: Floats,
    offsets: tuple[float, ...],
    base: tuple[float, float] | None = None,
) -> tuple[Floats, Floats]:
    """The lower and the upper ends, by sorted sample and threshold; NaN where no fit passes.

    ``base`` is the Normal base measure's mean and deviation. The default is scaled to each sample.
    """
    from mtilib.tolerance.methods._mti_ecm_kernel import search

    total_mass = cell.n + 1  # each value has mass 1, and so has the base measure
    masses = np.array([required_mass(total_mass, cell.content, t) for t in thresholds])
    rows = np.ascontiguousarray(rows)  # another layout would be compiled afresh
    return search(rows, contents, np.array(offsets), masses, base)


def _search_or_tcsp(
    rows: Floats, cell: Cell, thresholds: list[float]
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Our rule's ends by sample and threshold, and where it fell back on TCSP's window."""
    tcsp = Tcsp(cell)
    contents = _fitted_contents(cell.n, cell.content, tcsp.retained)
    lower, upper = _search(rows, cell, thresholds, contents, _OFFSETS)
    fell_back, window = np.isnan(lower), tcsp.pick(OrderedSamples(rows), None)
    lower = np.where(fell_back, window.lower[:, None], lower)
    upper = np.where(fell_back, window.upper[:, None], upper)
    return lower, upper, fell_back


@lru_cache(maxsize=64)
def _calibration(cell: Cell) -> dict[str, Floats]:
    """The columns of the table that ``calibrate_mti_ecm`` describes."""
    n, content, confidence, _ = cell
    require_size(*cell)
    if n > _CALIBRATE_UP_TO:
        raise ValueError(
            f"Calibrating mti-ecm by simulation is too slow above n = {_CALIBRATE_UP_TO}. "
            "Give a threshold, such as 0.99, or use the method tcsp."
        )
    thresholds = [round(1 - (1 - confidence) * share, 12) for share in _ALPHA_SHARES]
    # Each has a row for each law and a column for each threshold. The last column is TCSP's.
    attainment, median_width, fallback_rate = np.empty((3, len(study_laws()), len(thresholds)))
    for number, law in enumerate(study_laws().values()):
        rng = np.random.default_rng([_ENTROPY, number, n, round(content * 1e9)])
        rows = np.sort(law.rvs((_REPLICATIONS, n), random_state=rng), axis=1)
        lower, upper, fell_back = _search_or_tcsp(rows, cell, thresholds)
        attainment[number] = np.mean(law.cdf(upper) - law.cdf(lower) >= content, axis=0)
        median_width[number] = np.median(upper - lower, axis=0)
        fallback_rate[number] = fell_back.mean(axis=0)

    standard_error = math.sqrt(confidence * (1 - confidence) / _REPLICATIONS)
    attains = attainment >= np.minimum(confidence + standard_error, attainment[:, -1:])
    width_ratio = median_width / median_width[:, -1:]
    return {
        "threshold": np.array(thresholds),
        "lowest_attainment": attainment.min(axis=0),
        "largest_width_ratio": width_ratio.max(axis=0),
        "fallback_rate": fallback_rate.mean(axis=0),
        "qualifies": np.all(attains & (width_ratio <= _WIDTH_RATIO), axis=0),
    }


def calibrated_threshold(cell: Cell) -> float:
    """The lowest threshold that qualifies."""
    table = _calibration(cell)
    return float(table["threshold"][np.argmax(table["qualifies"])])


def calibrate_mti_ecm(n: int, content: float, confidence: float) -> "pd.DataFrame":
    """The calibration run behind ``mti-ecm``'s default rule, which is ours and not the paper's.

    That rule tries six tilts at each of seven contents, and returns TCSP's window where no fit
    passes. The contents run from just above ``content`` to TCSP's share k/n, but stop at 0.995 if
    they start below it. For the paper's rule, pass ``rule="authors"`` to
    :func:`mtilib.tolerance_interval`.

    The run draws 1,000 samples from each of the study's eight laws, with a fixed seed. A threshold
    qualifies if, for every law, attainment is at least the smaller of TCSP's and the confidence
    plus one standard error, and the median width is at most 1.05 times TCSP's. The method uses
    the lowest that qualifies. At threshold 1 it always returns TCSP's window.

    Parameters
    ----------
    n : int
        The sample size, up to 10,000.
    content, confidence : float
        As in :func:`mtilib.tolerance_interval`.

    Returns
    -------
    DataFrame
        A row for each threshold. ``lowest_attainment`` and ``largest_width_ratio`` are the worst
        over the laws, ``fallback_rate`` is the share of all samples in which no fit passed, and
        ``qualifies`` is the verdict.

    Raises
    ------
    InfeasibleError
        If n is too small for TCSP. It says how many values are needed.

    Examples
    --------
    At threshold 1 the method is TCSP, so their widths are equal.

    >>> table = calibrate_mti_ecm(50, 0.90, 0.95)
    >>> float(table.loc[1.0, "largest_width_ratio"])
    1.0
    """
    import pandas as pd

    cell = Cell(*check.cell(n, content, confidence, most=check.MOST_HELD))
    return pd.DataFrame(_calibration(cell)).set_index("threshold")


class _MtiEcm(Rule):
    """What the two rules share."""

    calibration = "empirical"
    ends_are_observations = False

    def __init__(self, cell: Cell, threshold: float) -> None:
        # No fit reaches the threshold 1, but calibration may choose it.
        if check.finite("threshold", threshold) != 1:
            check.probability("threshold", threshold)
        self.cell, self.threshold = cell, float(threshold)
        self.notes = (f"The Dirichlet-process check used the threshold {self.threshold:.15g}.",)


class _Calibrated(_MtiEcm):
    """Our rule, which always gives an interval."""

    fallback_note = "No fit passed the check, so this is TCSP's window."

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        lower, upper, fell_back = _search_or_tcsp(samples.rows(), self.cell, [self.threshold])
        return Picked(lower[:, 0], upper[:, 0], fell_back=fell_back[:, 0])


class _Authors(_MtiEcm):
    """The paper's rule, which gives no interval if no fit passes."""

    def __init__(self, cell: Cell, threshold: float, count: int | None, base: Any) -> None:
        super().__init__(cell, threshold)
        k = authors.count(cell) if count is None else check.whole("count", count)
        if not cell.n * cell.content < k <= cell.n:
            raise ValueError(f"count must be above n * content and at most n = {cell.n}, not {k}.")
        family = getattr(base, "dist", None)  # of a frozen scipy.stats law
        if base is not None and getattr(family, "name", None) != "norm":
            raise ValueError("For mti-ecm, base must be a Normal law, such as stats.norm(0, 4).")
        self.contents = authors.contents(cell.n, cell.content, k)
        self.base = None if base is None else (float(base.mean()), float(base.std()))
        self.notes = ("The fitted contents and tilts are the authors'.", *self.notes)

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        lower, upper = _search(
            samples.rows(), self.cell, [self.threshold], self.contents, authors.OFFSETS, self.base
        )
        return Picked(lower[:, 0], upper[:, 0])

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
        return _Authors(cell, level, count, checked_base(base))
    if count is not None or base is not None:
        raise ValueError('count and base belong to the authors\' rule. Add rule="authors".')
    return _Calibrated(cell, calibrated_threshold(cell) if threshold is None else threshold)
