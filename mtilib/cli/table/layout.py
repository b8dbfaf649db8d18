"""Where the table is among a sheet's rows: its header, its columns, and summary rows below it."""

import difflib
import re
from typing import NamedTuple

from mtilib.cli.table.numbers import MISSING, is_datum, is_number, tidy
from mtilib.cli.table.source import Note, Request, Row, plain

_TOTALS = (
    r"(grand |sub-?)?totals?|sum|mean|average|avg|median|summe|gesamt|mittelwert|moyenne|media"
)
_TOTAL = re.compile(rf"({_TOTALS})\b.{{0,30}}")
_STATISTIC = re.compile(r"(n|count|sd|std\.? ?dev\w*|stdev|standard deviation|min\w*|max\w*)\W*")
SUBTOTAL = re.compile(r"\s*(grand |sub-?)?totals?\W*", re.IGNORECASE)
TAIL_ROWS = 30  # summary rows are looked for among this many
_UNIT = re.compile(r"\s*(\(.*\)|\[.*\])\s*")
_VALUE_LIKE = re.compile(
    r"^[-+#~?]|^\d+([.,]\d|\W|$)|\s\d+([.,]\d+)?$|^(inf|infinity|err\w*|missing|pending|failed)$"
)


class Layout(NamedTuple):
    """``first`` is the index of the first row of data; ``names`` is empty without a header."""

    first: int
    names: list[str]
    width: int
    column: int
    by: int | None


def cell(row: Row, index: int) -> str:
    return row[index] if index < len(row) else ""


def filled(row: Row) -> list[str]:
    return [text for text in row if text.strip()]


def _width(row: Row) -> int:
    return max((j + 1 for j, text in enumerate(row) if text.strip()), default=0)


def _numeric_columns(rows: list[Row]) -> list[int]:
    """Columns that are mostly numbers, or marks in place of them, and not mostly text."""
    found = []
    for j in range(max(map(_width, rows), default=0)):
        cells = [row[j] for row in rows if j < len(row) and tidy(row[j]) not in MISSING]
        if any(map(is_number, cells)) and 2 * sum(map(is_datum, cells)) >= len(cells) - 1:
            found.append(j)
    return found


def _find_header(head: list[Row], numeric: list[int], request: Request) -> int | None:
    used = [i for i, row in enumerate(head) if filled(row) and not is_comment(row, numeric)]
    data = [i for i in used if any(is_number(cell(head[i], j)) for j in numeric)]
    if request.column is not None:
        name = plain(request.column)
        named = [i for i, row in enumerate(head) if name in map(plain, row)]
        if is_number(name):  # a year may head a column, but a small number is a position
            position = name.isdecimal() and int(name) <= max(map(_width, head))
            named = [] if position else [i for i in named if i in data[:1]]
        if named:
            below = next((i for i in data if i > named[0]), len(head))
            return max(i for i in named if i < below)
    worded = [
        i
        for i in used
        if (not data or i < data[0])
        and not all(
            is_datum(cell(head[i], j)) or _UNIT.fullmatch(cell(head[i], j)) for j in numeric
        )
    ]
    while len(worded) > 1 and _is_spoiled(head[worded[-1]], head[worded[-2]], numeric):
        worded.pop()
    return worded[-1] if worded else None


def _is_spoiled(row: Row, above: Row, numeric: list[int]) -> bool:
    """Whether text atop the numbers is a bad first value, and not a header under a title.

    Erring this way gives an error that --column settles; erring the other way would drop a value.
    """
    if not all(cell(above, j).strip() for j in numeric) or len(filled(above)) < len(filled(row)):
        return False
    name_like = len(filled(above)) > 2 or "".join(above).islower()
    return name_like or any(_VALUE_LIKE.search(plain(cell(row, j))) for j in numeric)


def is_comment(row: Row, numeric: list[int]) -> bool:
    """A line that starts with "#" and is neither a header, such as "#,weight", nor "#N/A"."""
    text = cell(row, 0)
    return text.startswith("# ") and not any(cell(row, j).strip() for j in numeric if j)


def _locate(wanted: str, names: list[str], width: int, flag: str) -> int:
    for match in (str.strip, plain):
        places = [j for j, name in enumerate(names) if match(name) == match(wanted)]
        if len(places) == 1:
            return places[0]
        if places:
            numbers = " and ".join(str(j + 1) for j in places)
            raise ValueError(f"Columns {numbers} are all named {wanted!r}. Give {flag} a number.")
    if wanted.isdecimal() and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    if not names:
        raise ValueError(f"The file has no header, so give {flag} a number from 1 to {width}.")
    known = {plain(name): name for name in names if name}
    near = difflib.get_close_matches(plain(wanted), known, n=1)
    near = near or [name for name in known if plain(wanted) in name]
    hint = f" Did you mean {known[near[0]]!r}?" if near else ""
    listed = ", ".join(map(repr, known.values()))
    raise ValueError(f"There is no column {wanted!r}.{hint} The columns are: {listed}.")


def _only_numeric(numeric: list[int], names: list[str], width: int) -> int:
    if len(numeric) > 1 and names and not cell(names, numeric[0]):
        numeric = numeric[1:]  # the unnamed row numbers that R and pandas write
    if len(numeric) == 1 or width == 1:
        return numeric[0] if numeric else 0
    if not numeric:
        raise ValueError("No column holds mostly numbers. Name the one to use with --column.")
    listed = ", ".join(repr(cell(names, j)) if cell(names, j) else str(j + 1) for j in numeric)
    raise ValueError(f"Several columns hold numbers: {listed}. Choose one with --column.")


def find_layout(head: list[Row], request: Request, note: Note) -> Layout:
    rows = [row for row in head if filled(row)]
    if not rows:
        raise ValueError("The file is empty. Give one with a column of numbers.")
    numeric = _numeric_columns(rows)
    header = _find_header(head, numeric, request) if numeric or request.column else None
    if header is None and not numeric:
        header = head.index(rows[0])
    names = [] if header is None else [" ".join(n.split()) for n in head[header]]
    first = 0 if header is None else header + 1
    while first < len(head) - 1 and (
        not filled(head[first])
        or is_comment(head[first], numeric)
        or all(map(_UNIT.fullmatch, filled(head[first])))
    ):
        first += 1
    body = [row for row in head[first:] if filled(row)]
    width = len(names) or max(map(len, body))
    by = None if request.by is None else _locate(request.by, names, width, "--by")
    if request.column is not None:
        column = _locate(request.column, names, width, "--column")
    else:
        column = _only_numeric([j for j in _numeric_columns(body) if j != by], names, width)
    if column == by:
        raise ValueError("--column and --by name the same column. Group by another one.")
    if header is None:
        note("the file has no header, so its first row is read as data")
    elif above := [row for row in head[:header] if filled(row)]:
        note(
            f"took row {header + 1} as the header, and skipped {len(above)} row(s) of text above it"
        )
    return Layout(first, names, width, column, by)


def summary_rows(tail: list[Row], earlier: list[Row]) -> int:
    """How many of the last rows are totals, means and their like, or blank rows among them."""

    def label(row: Row) -> str:
        return next((plain(text) for text in filled(row) if not is_number(text)), "")

    count, labels = 0, [label(row) for row in tail]
    for back, (row, text) in enumerate(zip(reversed(tail), reversed(labels), strict=True), 1):
        # A label that also stands among the data, such as the grade "Average", is data.
        ordinary = labels.count(text) > 1 or any(text == label(other) for other in earlier)
        if filled(row) and (ordinary or not (_TOTAL.fullmatch(text) or _STATISTIC.fullmatch(text))):
            break
        if _TOTAL.fullmatch(text):
            count = back
    return count
