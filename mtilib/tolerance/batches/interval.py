"""Values and their batches in, one tolerance interval out."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._durations import format_of
from mtilib._formatting import percent, percent_down
from mtilib._validation import Floats, Ints, Seed
from mtilib._warnings import ApproximationWarning, DependenceWarning, warn
from mtilib.tolerance.batches import random_effects, series
from mtilib.tolerance.batches.gaffke import upper_bound
from mtilib.tolerance.batches.labels import Batched, batched
from mtilib.tolerance.batches.result import BatchInterval
from mtilib.tolerance.batches.two_sided import PILOT_SHARE, two_sided
from mtilib.tolerance.calibration.planning import SIDES, InfeasibleError, smallest_n
from mtilib.tolerance.methods.rule import Cell

BATCH_METHODS = ("gaffke", "normal", "lognormal")

_MODELS = {
    "normal": "each value is a Normal batch effect plus an independent Normal error",
    "lognormal": "each logarithm is a Normal batch effect plus an independent Normal error",
}
_LEAST_EVENNESS = 0.6  # the effective number of batches, as a share of their number
_SERIES = "the series is stationary and its blocks are nearly independent"


def batch_interval(
    y: ArrayLike,
    batches: Any,
    content: float = 0.95,
    confidence: float = 0.95,
    side: str = "two-sided",
    method: str = "gaffke",
    nan_policy: str = "raise",
    rng: Seed = 0,
) -> BatchInterval:
    """A tolerance interval for values that come in batches, or as a series.

    Values in one batch may depend on each other in any way, but the batches must be independent.
    The population is that of a value from a new batch: draw a batch, and then one of its values.
    So every batch counts equally, whatever its size.

    Parameters
    ----------
    y : array_like
        The observations.
    batches : array_like or int
        Each value's batch, as a number, a text, a date or a tuple. Or, for a series in the order
        of time, the length of the blocks to cut it into. Any remainder joins the last block.
    content, confidence : float
        Each strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        Which limits are wanted.
    method : {"gaffke", "normal", "lognormal"}
        ``"gaffke"`` holds for any distribution. A one-sided bound needs as many batches as Wilks's
        needs values, which is 29 for 90% content at 95% confidence, and an interval needs one more.
        The others need only two, but assume Normal batch effects and errors, of the values or of
        their logarithms. They are approximate even then, and that assumption is not tested.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out. A missing label is an error.
    rng : int or Generator
        For a two-sided ``"gaffke"`` interval, the source of a random split of the batches. It does
        not depend on the rows' order. Trying several, and keeping the best, voids the guarantee.

    Returns
    -------
    BatchInterval
        A ``ToleranceInterval`` with ``n_batches``. Only ``"gaffke"`` with labelled batches has an
        ``achieved_confidence``. A model or a series has an ``assumption`` in its place.

    Raises
    ------
    InfeasibleError
        If there are too few batches. Its ``min_n`` is the number of batches that is needed.

    Warns
    -----
    DependenceWarning
        If neighbouring blocks of a series are alike. It suggests a longer block.
    ApproximationWarning
        If a model's one-sided bound is asked of batches whose sizes are very unequal.

    Notes
    -----
    The guarantee of ``"gaffke"`` rests on the proof by Vlassis and Thomas, which is a preprint.
    With one value in each batch, its one-sided bound is Wilks's.

    References
    ----------
    Gaffke, N. (2005). Three test statistics for a nonparametric one-sided hypothesis on the mean of
    a nonnegative variable. Mathematical Methods of Statistics 14, 451-467.

    Vlassis, N. and Thomas, P. S. (2026). An exact distribution-free test for means of nonnegative
    random variables. arXiv:2607.08415.

    Vangel, M. G. (1992). New methods for one-sided tolerance limits for a one-way balanced
    random-effects ANOVA model.

    Hoffman, D. and Kringle, R. (2005). Two-sided tolerance intervals for balanced and unbalanced
    random effects models.

    Examples
    --------
    Fifty lots each give the same value ten times. The bound is Wilks's for fifty values, which
    drops one, and not for 500.

    >>> lots = np.repeat(np.arange(1, 51), 10)
    >>> result = batch_interval(10.0 * lots, lots, content=0.90, side="upper")
    >>> result.upper, result.n_batches
    (490.0, 50)
    """
    content, confidence = check.probability("content", content), check.confidence_level(confidence)
    check.choice("side", side, SIDES)
    check.choice("method", method, BATCH_METHODS)
    check.generator(rng)  # for its error, since not every method draws
    data = batched(y, batches, nan_policy)
    cell = Cell(len(data.labels), content, confidence, side)
    with np.errstate(over="ignore", invalid="ignore"):  # we report a limit that is not finite
        found = _by_gaffke(data, cell, rng) if method == "gaffke" else _by_model(data, cell, method)
    lower = -math.inf if side == "upper" else float(found[0])
    upper = math.inf if side == "lower" else float(found[1])
    bounded_ends = {"two-sided": (lower, upper), "lower": (lower,), "upper": (upper,)}[side]
    if not all(map(math.isfinite, bounded_ends)):
        raise ValueError(
            "A limit is too large for floating point. If the values are huge, change their unit. "
            "Otherwise the batches are too few for this content and confidence."
        )

    suggested_block, notes = _look_at_blocks(data, cell, method)
    if method == "gaffke":
        notes += _beyond_the_data(data.values, bounded_ends)
    elif side != "two-sided":
        notes += _unequal_sizes(data.batch)
    assumptions = [_SERIES] if data.block else []
    assumptions += [_MODELS[method]] if method in _MODELS else []
    values = data.values
    inside = values[(values >= lower) & (values <= upper)]
    return BatchInterval(
        lower=lower,
        upper=upper,
        n=values.size,
        retained=inside.size,
        ranks=None,
        content=content,
        confidence=confidence,
        method=method,
        side=side,
        achieved_confidence=None if assumptions else confidence,
        calibration="model" if assumptions else "exact",
        tilt=float(inside.mean() - values.mean()) if inside.size else 0.0,
        notes=notes,
        _values=values,
        assumption=", and ".join(assumptions) or None,
        model_rejected=suggested_block is not None,
        duration_format=format_of(y),
        n_batches=cell.n,
        block=data.block,
        suggested_block=suggested_block,
        _batch=data.batch,
        _labels=data.labels,
    )


def _least_pilot(cell: Cell) -> int:
    return 1 if cell.side == "two-sided" else 0


def _batches_needed(cell: Cell) -> int:
    """For Gaffke's test, as many as Wilks's bound needs values. An interval also needs a pilot."""
    return smallest_n(1, cell.content, cell.confidence) + _least_pilot(cell)


def _require_batches(data: Batched, cell: Cell, method: str, needed: int) -> None:
    if cell.n >= needed:
        return
    noun = "blocks" if data.block else "batches"
    message = (
        f"Too few {noun}: for {percent(cell.content)} of the population at "
        f"{percent(cell.confidence)} confidence, the method {method} needs {needed}, "
    )
    if cell.n == 1:
        message += "and there is a single batch, which cannot show how batches differ."
        raise InfeasibleError(f"{message} Measure more batches.", needed)
    tested = cell.n - _least_pilot(cell)
    supported = percent_down((1 - cell.confidence) ** (1 / tested))
    more = f"a series of {needed * data.block} values" if data.block else "more batches"
    raise InfeasibleError(
        f"{message}and there are {cell.n}. These support content {supported}. Get {more}, or use "
        "the method normal or lognormal if outside evidence supports that model.",
        needed,
    )


def _by_gaffke(data: Batched, cell: Cell, rng: Seed) -> tuple[float, float]:
    needed = _batches_needed(cell)
    _require_batches(data, cell, "gaffke", max(needed, 2))
    values, batch, statement = data.values, data.batch, (cell.content, cell.confidence)
    if cell.side == "upper":
        return -math.inf, upper_bound(values, batch, *statement)
    if cell.side == "lower":
        return -upper_bound(-values, batch, *statement), math.inf
    spare = cell.n - needed + _least_pilot(cell)  # the batches that the test can do without
    n_pilot = min(math.ceil(PILOT_SHARE * cell.n), spare)
    return two_sided(values, batch, n_pilot, *statement, rng)


def _by_model(data: Batched, cell: Cell, method: str) -> tuple[float, float]:
    _require_batches(data, cell, method, 2)
    statement = cell.content, cell.confidence, cell.side == "two-sided"
    if method == "normal":
        return random_effects.limits(data.values, data.batch, *statement)
    if not_positive := np.count_nonzero(data.values <= 0):
        raise ValueError(
            f"The method lognormal needs positive values, but {not_positive} of them are zero or "
            "less. Do not drop or shift them: use another method."
        )
    lower, upper = np.exp(random_effects.limits(np.log(data.values), data.batch, *statement))
    return lower, upper


def _beyond_the_data(values: Floats, ends: tuple[float, ...]) -> tuple[str, ...]:
    if values.min() <= min(ends) and max(ends) <= values.max():
        return ()
    return (
        "A limit lies beyond all the data. If the values have a natural bound there, such as zero, "
        "you may cut the limit back to it.",
    )


def _unequal_sizes(batch: Ints) -> tuple[str, ...]:
    """Vangel's formula weights batches by their size, so a few large ones can stand for all."""
    sizes = np.bincount(batch)
    if sizes.sum() ** 2 / (sizes @ sizes) >= _LEAST_EVENNESS * sizes.size:
        return ()
    note = (
        "The batches' sizes are very unequal, and this bound then leans on the largest, so the "
        "stated confidence may be far too high. Keep only a random part of the large batches."
    )
    warn(note, ApproximationWarning)
    return (note,)


def _look_at_blocks(data: Batched, cell: Cell, method: str) -> tuple[int | None, tuple[str, ...]]:
    """For a series whose neighbouring blocks are alike: warn, and give a length and that note."""
    found = series.dependence(data.values, data.batch, data.block) if data.block else None
    if found is None:
        return None, ()
    correlation, length = found
    note = (
        f"Neighbouring blocks are dependent (lag-one correlation {correlation:.2f}), so the stated "
        f"confidence may be too high. Use blocks of {length} or more"
    )
    needed = length * _batches_needed(cell)
    if method == "gaffke" and needed > data.values.size:
        note += f", which need a series of {needed} values"
    note += ". No length helps if the series has a trend."
    warn(note, DependenceWarning)
    return length, (note,)
