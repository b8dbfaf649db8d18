"""One sample in, one tolerance interval out.

The sample is checked and copied into ``OrderedSamples``. The method is calibrated into a ``Rule``,
which has not seen the values. The rule then picks its interval, and we describe what it picked.
"""

import math
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._durations import format_of
from mtilib._validation import Seed
from mtilib._warnings import ModelFitWarning, warn
from mtilib.tolerance.methods import make_rule
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.ordered import ALL_VALUES, OrderedSamples, checked_sample
from mtilib.tolerance.result import ToleranceInterval


def tolerance_interval(
    y: ArrayLike,
    *,
    content: float = 0.95,
    confidence: float = 0.95,
    method: str = "tcsp",
    side: str = "two-sided",
    nan_policy: str = "raise",
    rng: Seed = None,
    counts: ArrayLike | None = None,
    **options: Any,
) -> ToleranceInterval:
    """An interval that holds at least ``content`` of the population, with this ``confidence``.

    Parameters
    ----------
    y : array_like
        Independent observations from one population. Ties are allowed, masked entries are left
        out, and ``y`` is never changed. Timedeltas are taken in seconds, and print as durations.
    content, confidence : float
        The share of the population that the interval must hold, and the share of samples in which
        it must do so. Each is strictly between 0 and 1.
    method : str
        ``"auto"`` is recommended. From n, the content and the confidence it picks ``"sharp"`` or
        ``"peel"``, and gives ``"peel"`` a safety net unless the sample is too small for one. For a
        one-sided bound it reports ``"peel"``, whose bound is simply that of ``"wilks"``.
        These, the paper's ``"tcsp"``, and ``"wilks"``, ``"min-max"``,
        ``"split"``, ``"hybrid"`` and ``"centred"`` are valid for every distribution.
        ``"young-mathew"``, ``"mti-ecm"`` and ``"dp"`` have no such guarantee. ``"normal"``,
        ``"lognormal"`` and the one-sided ``"hanson-koopmans"`` are for small samples, and are valid
        only if their ``assumption`` holds.
    side : {"two-sided", "lower", "upper"}
        An interval, or a single bound with at least ``content`` above it or below it.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.
    rng : int or Generator, optional
        The source of randomness for ``"split"``. The other methods ignore it.
        The guarantee of ``"split"`` is proved for a seed that is drawn afresh, and is only checked
        by simulation for one that is used again and again.
    counts : array_like, optional
        For a frequency table: ``y[i]`` was seen ``counts[i]`` times. They must be whole numbers,
        since sampling weights void the guarantee. Methods that use ranks alone never write the
        table out; the others do, up to 1e8 observations.
    **options
        Some methods have options of their own.

        - ``auto``, ``peel``, ``sharp``: ``skew="right"`` or ``"left"``, declared before the data
          are seen. ``sharp`` also takes ``priority``, as in :func:`~mtilib.tolerance.sharp_family`.
        - ``centred``: ``centre=a``, fixed before the data are seen. The interval is a ± t, and
          needs only as many values as a one-sided bound.
        - ``wilks``: ``order=r`` for the r-th value from each bounded end.
        - ``hanson-koopmans``: ``order=j``, to extrapolate from the j-th value, counting inwards
          from the bounded end (n).
        - ``split``: ``pilot``, the share that picks the place (0.25).
        - ``young-mathew``: ``candidate="widest"``, as R has it, or ``"shortest"``.
        - ``dp``, ``hybrid``: ``threshold`` (the confidence), ``concentration`` (1) and ``base``,
          as in :func:`~mtilib.tolerance.dp_content_probability`.
        - ``mti-ecm``: ``rule`` and ``threshold``. The default rule, ``"calibrated"``, is described
          in :func:`~mtilib.tolerance.calibrate_mti_ecm`. ``"authors"`` is the paper's: it has no
          fall-back, and outside the paper's nine cells it needs a ``threshold``. It also takes
          ``count``, the retained count that anchors its contents (the authors' by default), and a
          Normal ``base`` (scaled to the sample by default).

    Returns
    -------
    ToleranceInterval
        The limits, and what is guaranteed about them. Print it for the statement in words.

    Raises
    ------
    InfeasibleError
        If there are too few values. It says how many are needed.

    Warns
    -----
    LowConfidenceWarning
        If the confidence is below one half, and so was probably meant as alpha.
    ModelFitWarning
        If a test of fit rejects the model of ``"normal"`` or ``"lognormal"`` at the 1% level.
    ExtrapolationWarning
        If ``"young-mathew"`` has too few values, and reaches beyond them.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 6.

    Wilks, S. S. (1941). Determination of sample sizes for setting tolerance limits. Annals of
    Mathematical Statistics 12, 91-96.

    Examples
    --------
    The squares of 1 to 100 crowd at the low end, so TCSP drops the two largest.

    >>> result = tolerance_interval([i**2 for i in range(1, 101)], content=0.90)
    >>> result.lower, result.upper, result.ranks
    (1.0, 9604.0, (1, 98))
    """
    content, confidence = check.probability("content", content), check.confidence_level(confidence)
    sample = checked_sample(y, counts, nan_policy)
    cell = Cell(sample.n, content, confidence, side)
    result = apply_method(method, sample, cell, rng, options)
    return replace(result, duration_format=format_of(y))


def apply_method(
    method: str, sample: OrderedSamples, cell: Cell, rng: Seed, options: dict[str, Any]
) -> ToleranceInterval:
    """``tolerance_interval``, for a sample and a cell that are already checked."""
    rule = make_rule(method, cell, options)
    sample = rule.prepare(sample)
    picked = rule.pick(sample, rng)
    lower, upper = _checked_ends(picked, rule, cell.side)
    low, high = _ranks(picked, sample)
    first, last = max(low, 1), min(high, cell.n)  # without the rank of an open end

    notes = rule.notes
    if picked.fell_back is not None and picked.fell_back[0]:
        notes += (rule.fallback_note,)
    if evidence := rule.evidence_against_model(sample):
        notes += (evidence,)
        warn(evidence, ModelFitWarning)
    return ToleranceInterval(
        lower=lower,
        upper=upper,
        n=cell.n,
        retained=last - first + 1,
        ranks=(low, high) if rule.ends_are_observations else None,
        content=cell.content,
        confidence=cell.confidence,
        method=method,
        side=cell.side,
        achieved_confidence=rule.achieved_confidence,
        calibration=rule.calibration,
        tilt=sample.tilt(first, last),
        notes=notes,
        chosen=rule.chosen,
        assumption=rule.assumption,
        model_rejected=evidence is not None,
        _values=sample.values[0],
        _counts=sample.counts,
    )


def _checked_ends(picked: Picked, rule: Rule, side: str) -> tuple[float, float]:
    """The only sample's two ends. A study counts a missing interval as a miss, but we refuse it."""
    lower, upper = float(picked.lower[0]), float(picked.upper[0])
    if math.isnan(lower):
        raise rule.failure()
    bounded_ends = {"two-sided": (lower, upper), "lower": (lower,), "upper": (upper,)}[side]
    if any(math.isinf(end) for end in bounded_ends):
        raise ValueError("A limit is too large for floating point. Use more values, or logarithms.")
    return lower, upper


def _ranks(picked: Picked, sample: OrderedSamples) -> tuple[int, int]:
    """The ranks that the rule chose, or else those of the first and the last value inside."""
    if picked.ranks is not None:
        return int(picked.ranks[0][0]), int(picked.ranks[1][0])
    sample.sort_tails(ALL_VALUES)  # so that these ranks, too, can be read from the sample
    (lower,), (upper,) = picked.lower, picked.upper
    low = 0 if math.isinf(lower) else sample.count(sample.values < lower) + 1
    high = sample.n + 1 if math.isinf(upper) else sample.count(sample.values <= upper)
    return low, high
