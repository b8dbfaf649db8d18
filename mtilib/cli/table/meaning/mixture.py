"""One general test: does another column account for the values, or for which of them are empty?

Batches, repeated subjects, unknown flags and unknown units all show in that way.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mtilib._anova import explained_shares, ranks, significant_shares
from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import is_datum, is_number
from mtilib.cli.table.plain_table import Table
from mtilib.cli.table.samples import Sample

_LEAST_SHARE = 0.05  # of the variation; a smaller effect is not worth the user's attention
_PIECES, _PIECE = 40, 50  # a longer table is judged by 40 evenly spaced pieces of 50 rows
_FEW_NUMBERS = 12


class Grouping(NamedTuple):
    """A column that accounts for a ``share`` of the variation. ``highest`` is one of its labels."""

    column: int
    share: float
    labels: list[str]
    highest: str
    in_runs: bool
    of_empty_cells: bool
    may_be_flag: bool


def pieces(n: int) -> Ints:
    """Which of n rows to look at. Whole pieces keep the rows of a batch together."""
    starts = np.linspace(0, n - _PIECE, _PIECES).astype(np.intp)
    return np.arange(n) if n <= _PIECES * _PIECE else (starts[:, None] + np.arange(_PIECE)).ravel()


def _in_runs(place: Ints) -> bool:
    """Whether the label changes from row to row much less often than it would by chance."""
    by_chance = 1 - np.sum((np.bincount(place) / place.size) ** 2)
    return bool(np.mean(np.diff(place) != 0) < 0.6 * by_chance)


def _is_measurement(labels: list[str], place: Ints, scores: Floats) -> bool:
    """Many different numbers are labels only if they stand in runs, or act as subjects' do."""
    numbers = list(filter(is_number, labels))
    if len(numbers) <= _FEW_NUMBERS or _in_runs(place):
        return False
    if not all(map(str.isdecimal, numbers)):
        return True
    x = ranks(np.array([float(text) if text.isdecimal() else 0 for text in labels])[place])
    return np.corrcoef(x, scores)[0, 1] ** 2 > explained_shares(scores, [place])[0] / 2  # a trend


def _candidates(table: Table, rows: Ints, scores: Floats) -> Iterator[tuple[int, list[str], Ints]]:
    for k in sorted(set(table.others) - {*table.by, *table.flags, *table.predictors, table.batch}):
        labels, place = table.sheet.labels(k, rows)
        if len(labels) > 0.6 * rows.size or _is_measurement(labels, place, scores):
            # Its words may still tell, as "too dilute" would in a column of results.
            texts = ["" if is_datum(text) else text for text in labels]
            words, merged = np.unique(texts, return_inverse=True)
            labels, place = words.tolist(), merged[place]
        if 1 < len(labels) <= 0.6 * rows.size:
            yield k, labels, place


def _test(table: Table, rows: Ints, scores: Floats, level: float, empty: bool) -> list[Grouping]:
    part = np.argsort(rows, kind="stable")[pieces(rows.size)]
    rows, scores = rows[part] - 1, scores[part]
    columns = list(_candidates(table, rows, scores)) if np.ptp(scores) else []
    shares = significant_shares(scores, [place for *_, place in columns], level, _LEAST_SHARE)
    found = []
    for m, share in shares.items():
        k, labels, place = columns[m]
        highest = labels[np.bincount(place, scores - scores.mean()).argmax()]
        lowest = scores[place == np.bincount(place, scores - scores.mean()).argmin()]
        # Non-detects share a few low values, where measured ones mostly differ.
        piled = np.unique(lowest).size <= min(lowest.size / 3, np.unique(scores).size / 5)
        may_be_flag = piled and len(labels) <= 3
        found.append(Grouping(k, share, labels, highest, _in_runs(place), empty, may_be_flag))
    return found


def find_groupings(samples: list[Sample], level: float) -> list[Grouping]:
    """The columns that account for one measurement, within its samples, the strongest first."""
    table, empty = samples[0].table, samples[0].empty_rows
    rows = np.hstack([sample.rows[pieces(sample.rows.size)] for sample in samples])
    scores = np.hstack([ranks(sample.values[pieces(sample.rows.size)]) for sample in samples])
    found = _test(table, rows, scores, level / 2 if empty.size else level, empty=False)
    if empty.size:
        is_empty = np.isin(table.rows + 1, empty).astype(float)
        found += _test(table, table.rows + 1, is_empty, level / 2, empty=True)
    return sorted(found, key=lambda grouping: -grouping.share)
