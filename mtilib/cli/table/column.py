"""One column's values, and their groups, from any supported file."""

import csv
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table import numbers
from mtilib.cli.table.bulk import read_bulk
from mtilib.cli.table.layout import (
    SUBTOTAL,
    TAIL_ROWS,
    Layout,
    cell,
    filled,
    find_layout,
    is_comment,
    summary_rows,
)
from mtilib.cli.table.source import HEAD_ROWS, Note, Request, Row, Sheet, read_bytes
from mtilib.cli.table.text import read_text
from mtilib.cli.table.workbook import UNCALCULATED, Stored, read_workbook

# Small enough that rows are freed before the garbage collector has to look at them twice.
_CHUNK_ROWS = 500


class Column(NamedTuple):
    """``groups`` is empty unless they were asked for, and keeps the order of the file."""

    name: str
    values: Floats
    group_name: str
    groups: dict[str, Floats]


def _open(file: str, request: Request, note: Note) -> Sheet:
    data = read_bytes(file)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "The file is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV."
        )
    return (read_workbook if data.startswith(b"PK\x03\x04") else read_text)(data, request, note)


def _even_out(chunk: list[Row], layout: Layout, first_row: int, delimited: bool) -> None:
    """Pad short rows. In a text file a long one means that its cells have shifted."""
    for i, row in enumerate(chunk):
        if len(row) != layout.width:
            if is_comment(row, [layout.column]):
                row = []
            if delimited and filled(row[layout.width :]):
                raise ValueError(
                    f"Row {first_row + i} has {len(row)} cells, but the table has {layout.width} "
                    "column(s). Quote any text that holds the delimiter, or give --delimiter."
                )
            chunk[i] = row + [""] * (layout.width - len(row))


def _gather(
    top: list[Row], sheet: Sheet, layout: Layout, note: Note
) -> tuple[list[str], list[str]]:
    """The cells of the column and of the groups, down to the last row of data."""
    rows, value, by = chain(top, sheet.rows), layout.column, layout.by
    cells: list[str] = []
    groups: list[str] = []
    tail: list[Row] = []
    totals: list[int] = []
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        if set(map(len, chunk)) != {layout.width}:
            _even_out(chunk, layout, layout.first + len(cells) + 1, sheet.delimiter is not None)
        if value and "otal" in "".join([row[0] for row in chunk]).lower():
            totals += [len(cells) + i for i, row in enumerate(chunk) if SUBTOTAL.fullmatch(row[0])]
        cells += [row[value] for row in chunk]
        if by is not None:
            groups += [row[by] for row in chunk]
        # Blank rows below the table, of which there may be thousands, are no part of it.
        used = next((i + 1 for i in reversed(range(len(chunk))) if filled(chunk[i])), 0)
        if used:
            tail = (tail + chunk[:used])[-TAIL_ROWS:]
            end = len(cells) - len(chunk) + used
    if not tail:
        raise ValueError("The file has a header but no rows of data. Add the values below it.")
    if extra := summary_rows(tail, top[: max(end - len(tail), 0)]):
        end -= extra
        note(f"left out the summary from row {layout.first + end + 1} on")
    if totals and totals[0] < end:
        note(f"row {layout.first + totals[0] + 1} is labelled as a total, but was read as data")
    del cells[end:], groups[end:]
    return cells, groups


def _read_carefully(
    sheet: Sheet, layout: Layout, top: list[Row], decimal: str | None, note: Note
) -> tuple[Floats, list[str]]:
    cells, labels = _gather(top, sheet, layout, note)
    if sheet.delimiter is None:
        if UNCALCULATED in cells:
            raise ValueError(
                f"Row {layout.first + cells.index(UNCALCULATED) + 1} holds {UNCALCULATED}. "
                "Open the workbook in a spreadsheet program, and save it."
            )
        cells = [text.without_marks() if isinstance(text, Stored) else text for text in cells]
    nearby = [text for row in top for text in row if not isinstance(text, Stored)]
    return numbers.parse(cells, layout.first + 1, decimal, sheet.delimiter, nearby, note), labels


def _split_groups(labels: list[str], values: Floats, note: Note) -> dict[str, Floats]:
    codes: dict[str, int] = {}
    code_of = {
        raw: codes.setdefault(" ".join(raw.split()), len(codes)) for raw in dict.fromkeys(labels)
    }
    index = np.fromiter(map(code_of.__getitem__, labels), np.intp, len(labels))
    parts = np.split(values[np.argsort(index, kind="stable")], np.cumsum(np.bincount(index))[:-1])
    groups = {label: part[~np.isnan(part)] for label, part in zip(codes, parts, strict=True)}
    if (unlabelled := groups.pop("", np.empty(0))).size:
        note(f"{unlabelled.size} value(s) have no group, and are listed as (blank)")
        groups["(blank)"] = np.concatenate((groups.get("(blank)", []), unlabelled))
    if len({label.casefold() for label in groups}) < len(groups):
        note("some groups differ only in letter case, and are kept apart")
    return groups


def read_column(file: str, request: Request, note: Note) -> Column:
    """Read the file, or ``-`` for standard input. What is assumed or left out goes to ``note``."""
    try:
        sheet = _open(file, request, note)
        head = list(islice(sheet.rows, HEAD_ROWS))
        layout = find_layout(head, request, note)
        top = head[layout.first :]
        source = (sheet, layout, top, request.decimal, note)
        values, labels = read_bulk(*source) or _read_carefully(*source)
    except csv.Error as error:
        raise ValueError(f"The file is not a readable table ({error}). Check its quotes.") from None
    name, missing = cell(layout.names, layout.column), np.isnan(values)
    if missing.all():
        raise ValueError(
            f"The column {name or layout.column + 1!r} holds no numbers. Choose another."
        )
    if missing.any():
        note(f"left out {missing.sum()} empty or NA cell(s), and used {np.sum(~missing)} values")
    if layout.by is None:
        return Column(name, values[~missing], "", {})
    group_name = cell(layout.names, layout.by) or "group"
    return Column(name, values[~missing], group_name, _split_groups(labels, values, note))
