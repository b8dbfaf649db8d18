"""A short cut through pandas for large, regular text files.

At the first sign of anything unusual it gives up, and the careful reader decides what to say.
"""

import csv
import io
import warnings

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table import numbers
from mtilib.cli.table.layout import SUBTOTAL, TAIL_ROWS, Layout, cell, summary_rows
from mtilib.cli.table.source import Note, Row, Sheet

# Below this size, importing pandas costs more than it saves.
WORTH_IT_BYTES = 3_000_000


def read_bulk(
    sheet: Sheet, layout: Layout, top: list[Row], decimal: str | None, note: Note
) -> tuple[Floats, list[str]] | None:
    """The column, NaN where missing, and the labels of its groups; or None."""
    if len(sheet.data) < WORTH_IT_BYTES or sheet.delimiter in (None, " "):
        return None
    import pandas as pd

    delimiter, notes = str(sheet.delimiter), list[str]()
    data = sheet.data.rstrip(b"\r\n " + delimiter.encode())
    first = [numbers.tidy(cell(row, layout.column)) for row in top]
    try:
        nearby = [text for row in top for text in row]
        mark = decimal or numbers.decimal_mark(first, delimiter, nearby, notes.append)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=delimiter,
                skiprows=layout.first,
                names=range(layout.width),
                index_col=False,
                dtype=None if layout.by is None else {layout.by: "category"},
                na_values={layout.column: numbers.MISSING},
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                decimal=mark or ".",
            )
    except (ValueError, Warning):
        return None
    column = frame[layout.column]
    # Fewer rows than lines means quoted line breaks, or a stray quote that has swallowed some.
    if column.dtype.kind not in "if" or len(frame) + layout.first != data.count(b"\n") + 1:
        return None
    values = column.to_numpy(dtype=float)
    if np.isinf(values).any() or b"\n# " in data or (mark is None and np.nansum(values % 1)):
        return None
    tail = data[-100_000:].decode(errors="ignore").split("\n")[1:][-TAIL_ROWS:]
    extra = summary_rows(list(csv.reader(tail, delimiter=delimiter)), top[: len(frame) - len(tail)])
    kept = frame.iloc[: len(frame) - extra]
    if (b"otal" in data or b"OTAL" in data) and any(
        SUBTOTAL.fullmatch(str(label)) for label in kept[0].unique()
    ):
        return None
    if extra:
        notes.insert(0, f"left out the summary from row {layout.first + len(kept) + 1} on")
    for text in notes:
        note(text)
    labels = [] if layout.by is None else kept[layout.by].astype(object).fillna("").tolist()
    return values[: len(kept)], labels
