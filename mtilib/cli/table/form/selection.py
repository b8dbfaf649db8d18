"""Rows by their labels: those that --where asks for, and the groups of --by."""

import numpy as np

from mtilib._validation import Ints
from mtilib.cli.table.form.cells import UNCALCULATED, uncalculated
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.source import Note, Query, plain


def read_labels(table: Table, k: int) -> tuple[list[str], Ints]:
    labels, place = table.labels(k)
    if UNCALCULATED in labels:
        raise uncalculated(table.rows[np.argmax(place == labels.index(UNCALCULATED))])
    return labels, place


def _rows_with(table: Table, k: int, wanted: str) -> np.ndarray:
    """Which rows have this label. Letter case counts only if the file has it just as typed."""
    labels, place = read_labels(table, k)
    like = [m for m, each in enumerate(labels) if plain(each) == plain(wanted)]
    if not like:
        listed = ", ".join(map(repr, labels[:10])) + ", ..." * (len(labels) > 10)
        raise ValueError(f"No row has {wanted!r} in the column {table.title(k)}, only {listed}.")
    return np.isin(place, labels.index(wanted) if wanted in labels else like)


def where(table: Table, query: Query, note: Note) -> Table:
    """The rows that meet every condition. Two labels for one column mean either of them."""
    meets = {k: np.zeros(table.rows.size, bool) for k in table.chosen}
    for k, (_, wanted) in zip(table.chosen, query.where, strict=True):
        meets[k] |= _rows_with(table, k, label(wanted))
    keep = np.all(list(meets.values()), axis=0)
    if not keep.any():
        raise ValueError("No row meets every --where at once. Give fewer of them.")
    note(f"--where kept {keep.sum()} of {keep.size} rows")
    return table.only(keep)


def _group_labels(table: Table, k: int, present: np.ndarray, note: Note) -> tuple[list[str], Ints]:
    labels, place = read_labels(table, k)
    if "" in labels and (unlabelled := np.sum(present & (place == labels.index("")))):
        note(f"{unlabelled} value(s) have no group, and are listed as (blank)")
    if len(set(map(str.casefold, labels))) < len(labels):
        note("some groups differ only in letter case, and are kept apart")
    return [text or "(blank)" for text in labels], place


def groups(table: Table, present: np.ndarray, note: Note) -> list[tuple[dict[str, str], Ints]]:
    """Each combination of labels, in the order of the file, and the places of its values."""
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
