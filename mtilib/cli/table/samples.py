"""The samples that were asked for: a file's values, by column and by group."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form import read_table
from mtilib.cli.table.form.cells import censoring
from mtilib.cli.table.form.numbers import Numbers, read_numbers
from mtilib.cli.table.meaning.censoring import settle
from mtilib.cli.table.meaning.codes import warn_of_codes, warn_of_counts
from mtilib.cli.table.meaning.companions import require_one_unit
from mtilib.cli.table.plain_table import Table, cell
from mtilib.cli.table.source import Note, Query


class Sample(NamedTuple):
    """``rows`` says where each value stands, counting from 1. ``group`` maps names to labels."""

    name: str
    group: dict[str, str]
    values: Floats
    rows: Ints
    counts: Floats | None
    duration_format: str | None
    table: Table
    empty_rows: Ints  # the rows of the whole table in which this column has no value
    column: int


def _read_counts(table: Table, k: int, query: Query, note: Note) -> Floats:
    counts, sides, _ = read_numbers(table, k, query, note)
    is_whole = (counts >= 0) & (counts % 1 == 0) & (sides == 0)
    if not is_whole.all():
        i = table.rows[is_whole.argmin()]
        raise ValueError(
            f"Row {i + 1} has no whole count in the column {table.title(k)}. Counts must be 0, 1, "
            "2 and so on: weights and percentages would void the guarantee."
        )
    return counts


def _note_missing(table: Table, j: int, present: np.ndarray, query: Query, note: Note) -> None:
    left_out = np.sum(~present)
    if table.width == 1 and not query.skip:  # an empty line is then an empty cell
        left_out += np.sum(~table.sheet.filled[table.rows[0] : table.rows[-1]])
    if left_out:
        where = f" of {table.title(j)}" if len(table.measured) > 1 else ""
        note(f"left out {left_out} empty or NA cell(s){where}, and used {present.sum()} values")


def _group_labels(table: Table, k: int, present: np.ndarray, note: Note) -> tuple[list[str], Ints]:
    labels, place = table.labels(k)
    if "" in labels and (unlabelled := np.sum(present & (place == labels.index("")))):
        note(f"{unlabelled} value(s) have no group, and are listed as (blank)")
    if len(set(map(str.casefold, labels))) < len(labels):
        note("some groups differ only in letter case, and are kept apart")
    return [text or "(blank)" for text in labels], place


def _groups(table: Table, present: np.ndarray, note: Note) -> list[tuple[dict[str, str], Ints]]:
    """Each combination of labels, in the order of the file, and the places of its values."""
    if not table.by:
        return [({}, np.flatnonzero(present))]
    columns, index = {}, np.zeros(table.rows.size, np.intp)
    for k in table.by:
        labels, place = _group_labels(table, k, present, note)
        name = cell(table.names, k) or "group"
        columns[f"{name} {k + 1}" if name in columns else name] = labels, place
        index = np.unique(index, return_inverse=True)[1] * len(labels) + place
    order, found = np.argsort(index, kind="stable"), []
    for part in sorted(np.split(order, np.flatnonzero(np.diff(index[order])) + 1), key=np.min):
        group = {name: labels[place[part[0]]] for name, (labels, place) in columns.items()}
        if present[part].any() or "(blank)" not in group.values():
            found.append((group, part[present[part]]))
    return found


def _samples_of(table: Table, j: int, numbers: Numbers, query: Query, note: Note) -> list[Sample]:
    if np.isnan(numbers.values).all() and not numbers.sides.any():
        raise ValueError(f"The column {table.title(j)} holds no numbers. Choose another.")
    values, flags = settle(table, j, numbers, query, note)
    table = replace(table, flags=flags)
    present, counts = ~np.isnan(values), np.zeros(values.size)
    _note_missing(table, j, present, query, note)
    if table.counts is None:
        warn_of_counts(table.only(present), j, values[present], note)
    else:
        counts[present] = _read_counts(table.only(present), table.counts, query, note)
        present &= counts > 0
    parts = _groups(table, present, note)
    require_one_unit(table, j, values, [part for _, part in parts])
    name = cell(table.names, j) or (f"column {j + 1}" if table.measured[1:] else "")
    clock, empty_rows, samples = numbers.duration_format, table.rows[np.isnan(values)] + 1, []
    for group, part in parts:
        warn_of_codes(values[part], note)
        rows, tally = table.rows[part] + 1, None if table.counts is None else counts[part]
        samples.append(Sample(name, group, values[part], rows, tally, clock, table, empty_rows, j))
    return samples


def _pooled(parts: list[Sample]) -> Sample:
    if len({part.duration_format is None for part in parts}) > 1:
        raise ValueError("--pool would join durations with plain numbers. Write them all one way.")
    tallies = [part.counts for part in parts if part.counts is not None]
    return parts[0]._replace(
        name=", ".join(dict.fromkeys(part.name for part in parts)),
        values=np.hstack([part.values for part in parts]),
        rows=np.hstack([part.rows for part in parts]),
        counts=np.hstack(tallies) if tallies else None,
    )


def read_samples(file: str, query: Query, note: Note) -> list[Sample]:
    """Read the file, or ``-`` for standard input. What is assumed or left out goes to ``note``."""
    once = cache(lambda text: note(text))  # several columns may give cause for the same note
    table, columns = read_table(file, query, once)
    if any(censoring(code)[0] for code in query.missing):
        note("warning: if --missing names values beyond a detection limit, the interval is biased")
    samples = [s for j in columns for s in _samples_of(table, j, columns[j], query, once)]
    by_group: dict[tuple[str, ...], list[Sample]] = {}
    for sample in samples:
        by_group.setdefault(tuple(sample.group.values()), []).append(sample)
    return list(map(_pooled, by_group.values())) if query.pool else samples
