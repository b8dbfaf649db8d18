"""Which pairs fit a band's curves, and how the others set its place."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtilib._formatting import percent
from mtilib._shuffling import shuffled_rows
from mtilib._validation import Floats, Ints, Seed, one_order
from mtilib.tolerance import InfeasibleError, ToleranceInterval
from mtilib.tolerance.batches import batch_interval
from mtilib.tolerance.batches.labels import batched
from mtilib.tolerance.batches.two_sided import lay_out, pilot_batches
from mtilib.tolerance.calibration.planning import excluded_gaps, smallest_n, spare_gaps
from mtilib.tolerance.methods.auto import gap_level
from mtilib.tolerance.methods.rule import Cell

_CALIBRATING = 0.6  # the share of the pairs or of the batches, roughly


def _too_few(noun: str, cell: Cell, needed: int, calibrating: int) -> InfeasibleError:
    return InfeasibleError(
        f"Too few {noun}: the {cell.side} band for {percent(cell.content)} of the population at "
        f"{percent(cell.confidence)} confidence needs {needed}, of which {calibrating} set its "
        f"width, and the sample has {cell.n}. Collect more, or lower the content.",
        needed,
    )


def fitting_pairs(x: Floats, y: Floats, cell: Cell, least: int, most: int, rng: Seed) -> Ints:
    """The indices of the fitting pairs: two fifths, and any that the calibration cannot use."""
    needed = smallest_n(excluded_gaps(cell.side, order=1), cell.content, cell.confidence)
    if cell.n < needed + least:
        raise _too_few("pairs", cell, needed + least, needed)
    n_planned = min(max(round(_CALIBRATING * cell.n), needed), cell.n - least)
    # The scores' interval can drop a value for each spare gap, and that number rises in steps with
    # the size. We round down to the last step. A mistake in this can cost only width.
    level = gap_level(cell._replace(n=n_planned))
    n_calibrating = smallest_n(spare_gaps(n_planned, cell.content, level), cell.content, level)
    return shuffled_rows(np.column_stack([x, y]), rng)[: min(cell.n - n_calibrating, most)]


def batch_numbers(y: Any, batches: Any, kept: NDArray[np.bool_]) -> Ints:
    """The batch of each pair that was kept, numbered from 0."""
    if np.isscalar(batches) or getattr(batches, "ndim", 1) != 1:
        raise ValueError("batches must be one label for each pair. For a series, label its blocks.")
    one_order("batches", batches, y)
    return batched(np.where(kept, 0.0, np.nan), batches, "omit").batch


def fitting_batches(
    x: Floats, y: Floats, batch: Ints, cell: Cell, least: int, most: int, rng: Seed
) -> Ints:
    """The pairs of two fifths of the batches, or of fewer if the calibration needs them."""
    n_batches, needed = int(batch.max()) + 1, smallest_n(1, cell.content, cell.confidence)
    n_fitting = math.ceil(n_batches * min(1 - _CALIBRATING, most / cell.n))
    n_fitting = max(min(n_fitting, n_batches - needed), 0)
    fit = np.flatnonzero(np.isin(batch, pilot_batches(y, batch, n_fitting, rng, x)))
    if fit.size < least:
        in_all = max(needed + math.ceil(least * n_batches / cell.n), n_batches + 1)
        raise _too_few("batches", cell._replace(n=n_batches), in_all, needed)
    return fit[shuffled_rows(np.column_stack([x, y])[fit], 0)]  # whatever the order of the rows


def calibrate_batches(
    scores: Floats, batch: Ints, rest: NDArray[np.bool_], cell: Cell
) -> ToleranceInterval:
    """The batch interval for the scores, with the fitting batches as its pilot."""
    held, statement = scores[rest], (batch[rest], cell.content, cell.confidence)
    if cell.side != "two-sided":
        return batch_interval(held, *statement, side=cell.side)
    family = lay_out(scores[~rest], 1 / np.bincount(batch)[batch[~rest]], cell.content)
    step = batch_interval(family.scores(held), *statement, side="upper")
    lower, upper = map(float, family.interval(step.upper, held))
    tilt = float(held[(held >= lower) & (held <= upper)].mean() - held.mean())
    return replace(step, lower=lower, upper=upper, side=cell.side, tilt=tilt, _values=held)
