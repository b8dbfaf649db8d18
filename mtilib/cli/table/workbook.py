"""The rows of one sheet of an ``.xlsx`` workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from mtilib.cli.table.numbers import is_number
from mtilib.cli.table.source import HEAD_ROWS, Note, Request, Row, Sheet, plain, refuse_large

UNCALCULATED = "a formula with no saved result"


class Stored(str):
    """The text of a cell that holds a true number, which no decimal convention may reinterpret."""

    def without_marks(self) -> str:
        sign, digits, exponent = Decimal(self).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else str(value)


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the rows short
    return sheet.iter_rows(values_only=True)


def _choose(book: Any, request: Request, note: Note) -> str:
    names = [sheet.title for sheet in book.worksheets]
    listed = ", ".join(map(repr, names))
    if request.sheet is not None:
        by_name = {str(i): name for i, name in enumerate(names, 1)} | {plain(n): n for n in names}
        if plain(request.sheet) not in by_name:
            raise ValueError(f"There is no sheet {request.sheet!r}. The sheets are: {listed}.")
        return by_name[plain(request.sheet)]

    def promise(name: str) -> tuple[bool, bool, bool]:
        cells = [_text(v) for row in islice(_values(book[name]), HEAD_ROWS) for v in row if v]
        named = request.column is not None and plain(request.column) in map(plain, cells)
        return any(map(is_number, cells)), book[name].sheet_state == "visible", named

    chosen = max(names, key=promise)
    if len(names) > 1:
        note(f"read the sheet {chosen!r}, of {listed}; --sheet chooses another")
    return chosen


def _rows(data: bytes, request: Request, note: Note) -> list[Row]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    name = _choose(book, request, note)
    rows, cells = [], 0
    for values in _values(book[name]):
        refuse_large(cells := cells + 8 * len(values) + 64, "The sheet, with its empty cells,")
        rows.append([_text(value) for value in values])
    if any("" in row for row in rows):
        # A formula that no spreadsheet program has run looks empty, and must not pass as such.
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)[name]
        book[name].reset_dimensions()
        for row, saved, typed in zip(rows, book[name].rows, _values(formulas), strict=False):
            for j, (cell, entry) in enumerate(zip(saved, typed, strict=False)):
                if cell.value is None and entry and cell.data_type == "n":
                    row[j] = UNCALCULATED
    return rows


def read_workbook(data: bytes, request: Request, note: Note) -> Sheet:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            refuse_large(
                sum(item.file_size for item in archive.infolist()), "The unpacked workbook"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return Sheet(iter(_rows(data, request, note)))
    except (ValueError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise ValueError(
            "The file is damaged, or is no .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None
