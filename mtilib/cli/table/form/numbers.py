"""The numbers in a column. Its decimal mark is chosen once, and every cell must agree with it."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import NamedTuple

import numpy as np
from fastnumbers import try_array

from mtilib import _validation as check
from mtilib._durations import HOURS, MINUTES, seconds
from mtilib._validation import Floats, Ints
from mtilib.cli.table.form import cells
from mtilib.cli.table.form.cells import censoring, decimal_marks, is_number, tidy
from mtilib.cli.table.plain_table import END, POINT, Table, label
from mtilib.cli.table.source import Note, Query

# For each decimal mark: drop the separators of thousands, and write the mark as Python does.
_FOR_PYTHON = {".": str.maketrans(POINT, ".", ", "), ",": str.maketrans("," + POINT, "..", ". ")}


class Numbers(NamedTuple):
    """NaN where there is no number. A censored value is its limit, with its side in ``sides``."""

    values: Floats
    sides: Ints
    duration_format: str | None = None  # "h:mm:ss" or "m:ss"; the values are then in seconds

    def only(self, keep: np.ndarray) -> "Numbers":
        return self._replace(values=self.values[keep], sides=self.sides[keep])


def _required_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    return {min(marks) for marks in map(decimal_marks, texts) if len(marks) == 1}


def _guess_mark(example: str, has_hundreds: bool, delimiter: str | None, note: Note) -> str:
    """The decimal mark, if every separator is followed by three digits, as in ``example``."""
    seen, other = (",", ".") if "," in example else (".", ",")
    name = {".": "point", ",": "comma"}
    if seen == "." and delimiter == ",":
        return "."
    may_be_thousands = seen == "," or delimiter == ";"
    if may_be_thousands and has_hundreds:  # as in 857 and 1,204
        note(f"read {example} as thousands; if it has decimals, give --decimal {name[seen]}")
        return other
    if not may_be_thousands and not has_hundreds:
        note(f"read the point in {example} as a decimal point; if it is not, give --decimal comma")
        return "."
    raise ValueError(
        f"The numbers are ambiguous: in {example}, '{seen}' may mark decimals or thousands. "
        f"Give --decimal {name[seen]} if it marks decimals, or --decimal {name[other]} if not."
    )


def _decimal_mark(table: Table, j: int, shapes: set[str], note: Note) -> str:
    numbers = {censoring(shape)[1] or tidy(shape) for shape in shapes}
    if len(required := _required_marks(numbers)) == 1:
        return required.pop()
    if not any(re.search("[.,]", shape) for shape in filter(is_number, numbers)):
        return "."
    column = tidy(END + END.join(table.sheet.texts(j, table.rows)))
    if required:  # the cells disagree, so side with most of them
        return max(".,", key=column.count)
    if small := re.search(r"\0\s*[<>+-]?0([.,])\d", column):
        return small[1]
    if len(nearby := _required_marks(sum(table.sheet.read(table.rows[:100]), []))) == 1:
        return nearby.pop()
    example = next(re.finditer(r"\d[\d ]*[.,]\d{3}", column))[0]
    return _guess_mark(example, bool(numbers & {"111", "-111"}), table.sheet.delimiter, note)


def _floats(joined: str, mark: str) -> Floats:
    return try_array(joined.translate(_FOR_PYTHON[mark]).split(END), on_fail=np.nan)


def _complaint(text: str, row: int, mark: str, query: Query) -> ValueError:
    remedy = f"If the row is not data, give --skip {row + 1}-{row + 1}"
    if is_number(text):
        cause = f"but this column is read with '{mark}' as its decimal mark"
        remedy = "Write all its numbers one way" + ("" if query.decimal else ", or give --decimal")
    elif re.match(r"\d{1,4}([-/.])\d\d?\1\d{2,4}", text):
        cause = "which is a date. To use dates, add a column of days since the first"
    else:
        cause = (
            "which is not a number. Write the measured value there, or its limit as in <0.5 or "
            ">100. Only if nothing was measured, name the text with --missing"
        )
        remedy += f". If it is the header, give --skip {row}"
        remedy += "" if query.columns else " or name it with --column"
    return ValueError(f"Row {row + 1} holds {label(text)[:60]!r}, {cause}. {remedy}.")


def _read_odd_cell(text: str, mark: str, codes: set[str]) -> tuple[float, int] | None:
    """The value and the side of a cell that is no plain number; None if it cannot be read."""
    side, limit = censoring(text)
    if cells.is_missing(text) or text.lower() in codes:
        return np.nan, 0
    if cells.NUMBER[mark].fullmatch(limit or text):
        return _floats(limit or text, mark)[0], side
    if (length := seconds(limit or text)) is not None:
        return length, side
    return (np.nan, side) if side else None


def _require_exact(table: Table, j: int, values: Floats, mark: str) -> None:
    """Refuse a column whose long numbers floating point would run together."""
    at_risk = ~np.isnan(values) if check.crowded(values) else np.abs(values) >= check.MOST_EXACT
    texts = map(tidy, table.sheet.texts(j, table.rows[at_risk]))
    numbers = [(censoring(text)[1] or text).translate(_FOR_PYTHON[mark]) for text in texts]
    for row, text in zip(table.rows[at_risk], numbers, strict=True):
        # With an exponent, it was a float already, and claims no last digit.
        if "e" not in text.lower() and abs(Decimal(text)) > check.MOST_EXACT:
            raise ValueError(f"Row {row + 1} holds {text}, a number {check.TOO_LONG}")
    check.require_distinct("The column", map(Decimal, numbers), values[at_risk])


def _read_cells(table: Table, j: int, mark: str, shapes: set[str], query: Query) -> Numbers:
    """Each block is read in one step, and then the cells of odd shapes one by one."""
    blocks = (_floats(joined, mark) for joined in table.sheet.column(j, table.rows))
    values, sides = np.hstack([np.empty(0), *blocks]), np.zeros(table.rows.size, np.intp)
    odd = table.having(j, {s for s in shapes if not cells.NUMBER[mark].fullmatch(s.strip(" "))})
    codes = {tidy(code).lower() for code in query.missing}
    read = cache(lambda text: _read_odd_cell(tidy(text), mark, codes))
    for i, text in zip(np.searchsorted(table.rows, odd), table.sheet.texts(j, odd), strict=True):
        if (found := read(text)) is None:
            raise _complaint(tidy(text), table.rows[i], mark, query)
        values[i], sides[i] = found
    return Numbers(values, sides)


def _is_duration(text: str) -> bool:
    return seconds(censoring(text)[1] or tidy(text)) is not None


def _colons(shapes: set[str]) -> set[int]:
    """How many colons the durations have. PT1H30M0S counts as two, since it has hours."""
    return {shape.count(":") or 2 for shape in filter(_is_duration, shapes)}


def _require_one_kind(table: Table, j: int, shapes: set[str], values: Floats) -> None:
    """Times such as 58.3 and 1:02.5 may stand together, but one or two of a kind are slips."""
    is_bare = np.isin(table.rows, table.having(j, set(filter(is_number, shapes))))
    is_bare &= ~np.isnan(values)  # which leaves out the codes for missing
    if not is_bare.any():
        return
    rarer = min(table.rows[is_bare], table.having(j, set(filter(_is_duration, shapes))), key=len)
    meet_at_a_minute = values[is_bare].max() < 60 and np.any(values[~is_bare] < 120)
    if rarer.size < 3 or not meet_at_a_minute or 2 in _colons(shapes):
        raise ValueError(
            f"The column {table.title(j)} mixes durations with numbers, as in row "
            f"{rarer[0] + 1}. Write them all one way, or give --skip if that row is not data."
        )


def _as_durations(table: Table, j: int, shapes: set[str], read: Numbers, note: Note) -> Numbers:
    """One colon was read as minutes and seconds, which the column's name may overrule."""
    _require_one_kind(table, j, shapes, read.values)
    colons = _colons(shapes)
    if colons == {1} and re.search(r"\bhh?:mm\b(?!:)", table.title(j), re.IGNORECASE):
        return Numbers(60 * read.values, read.sides, HOURS)
    if 1 in colons:
        note("read one colon as minutes and seconds; for hours, put (h:mm) in the column's name")
    return read._replace(duration_format=HOURS if 2 in colons else MINUTES)


def read_numbers(table: Table, j: int, query: Query, note: Note) -> Numbers:
    """Column ``j``. Text that is neither a value nor a known mark is an error."""
    shapes = table.shapes(j)
    mark = query.decimal or _decimal_mark(table, j, shapes, note)
    values, sides, _ = _read_cells(table, j, mark, shapes, query)
    for code in filter(is_number, query.missing):  # -999 also names -999.00
        as_typed = mark if mark in decimal_marks(code) else min(decimal_marks(code))
        values[(values == _floats(tidy(code), as_typed)[0]) & (sides == 0)] = np.nan
    if np.isinf(values).any():
        row = table.rows[np.isinf(values).argmax()]
        raise ValueError(f"Row {row + 1} holds a number that is too large. Correct it.")
    if _colons(shapes):
        return _as_durations(table, j, shapes, Numbers(values, sides), note)
    if max(map(len, shapes), default=0) > 15:
        _require_exact(table, j, values, mark)
    return Numbers(values, sides)
