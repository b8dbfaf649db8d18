"""Where the table starts among a sheet's rows, and which of its columns were asked for."""

import re
from bisect import bisect
from dataclasses import replace
from functools import partial
from itertools import filterfalse, zip_longest

import numpy as np

from mtilib._validation import Ints
from mtilib.cli.table.form import cells
from mtilib.cli.table.form.cells import is_datum, is_number, is_remark, is_value
from mtilib.cli.table.plain_table import Sheet, Table, cell, label
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Row, plain

# How a spoilt value reads, as against a column's name: ~12, 12 mg, about 12, #DIV/0!, pending.
_SPOILT = re.compile(
    r"^[-+#~?]|^\d+([.,]\d|\W|$)|\s\d+([.,]\d+)?$|^(inf|infinity|err\w*|missing|pending|failed)$"
)


def _numeric_columns(rows: list[Row]) -> list[int]:
    """Columns that are mostly values, or marks in place of them."""
    found = []
    for j, column in enumerate(zip_longest(*filterfalse(is_remark, rows), fillvalue="")):
        texts = list(filterfalse(cells.is_missing, column))
        if any(map(is_value, texts)) and 2 * sum(map(is_datum, texts)) >= len(texts) - 1:
            found.append(j)
    return found


def _row_with_name(name: str, head: list[Row], data: list[int]) -> int | None:
    """The row that holds this name. ``data`` lists the rows that hold a value."""
    named = [i for i, row in enumerate(head) if plain(name) in map(plain, map(label, row))]
    if is_number(name):  # a year may head a column, but a small number is a position
        is_position = name.isdecimal() and int(name) <= max(map(len, head))
        return data[0] if not is_position and set(data[:1]) & set(named) else None

    def merits(i: int) -> tuple[bool, bool, int, bool, int]:
        """A remark, a line above the table or a row of data may also use the name."""
        is_wide = len(head[i]) >= len(head[len(head) // 2]) - 1
        rows_of_data_above, is_as_typed = bisect(data, i), name in map(label, head[i])
        return not is_remark(head[i]), is_wide, -rows_of_data_above, is_as_typed, i  # else the last

    return max(named, key=merits, default=None)


def _names_the_numbers(row: Row, numeric: list[int]) -> bool:
    """Whether a row has a word over some column of numbers. A unit in brackets is not one."""
    over = [cell(row, j).strip() for j in numeric if j or not is_remark(row)]
    return any(not is_datum(text) and not re.fullmatch(r"\(.*\)|\[.*\]", text) for text in over)


def _is_spoilt_data(row: Row, above: Row, numeric: list[int]) -> bool:
    """Whether text atop the numbers is a bad first value, and not a header under a title.

    Erring this way gives an error that --column settles; erring the other way would drop a value.
    """
    filled, filled_above = (len(list(filter(str.strip, each))) for each in (row, above))
    if filled_above < filled or not all(cell(above, j).strip() for j in numeric):
        return False
    above_is_no_title = filled_above > 2 or "".join(above).islower()
    return above_is_no_title or any(_SPOILT.search(plain(cell(row, j))) for j in numeric)


def _last_row_of_words(above_data: list[Row], numeric: list[int]) -> int | None:
    worded = [i for i, row in enumerate(above_data) if _names_the_numbers(row, numeric)]
    worded = [i for i in worded if not is_remark(above_data[i])] or worded
    while worded[1:] and _is_spoilt_data(above_data[worded[-1]], above_data[worded[-2]], numeric):
        worded.pop()
    return worded[-1] if worded else None


def _rows_with_values(head: list[Row], rows: list[int], numeric: list[int]) -> list[int]:
    """A clock time counts only in a table without numbers, since a preamble may hold one."""
    filled = {i: [cell(head[i], j) for j in numeric] for i in rows}
    with_numbers = [
        i for i in rows if any(is_number(t) or t == cells.UNCALCULATED for t in filled[i])
    ]
    return with_numbers or [i for i in rows if any(map(is_value, filled[i]))]


def _find_header(head: list[Row], query: Query) -> int | None:
    """The row with a name that the user gave, or else the last row of words above the numbers."""
    numeric = _numeric_columns(head)
    rows = [i for i, row in enumerate(head) if not is_remark(row)]
    data = _rows_with_values(head, rows, numeric)
    for name in query.names:
        if (found := _row_with_name(name.strip(), head, data)) is not None:
            return found
    return _last_row_of_words(head[: data[0]], numeric) if data else min(rows, default=0)


def _has_row_names(names: Row, body: list[Row], delimiter: str) -> bool:
    """R writes a distinct name before each row, and none in the header."""
    distinct = len({row[0] for row in body}) == len(body) and any(row[-1] for row in body)
    # Between commas, the extra cell could be the decimals of the one before it.
    pairs = ([",".join(row[j : j + 2]) for row in body] for j in range(len(names)))
    halved = any(all(map(re.compile(r"-?\d+,\d+").fullmatch, column)) for column in pairs)
    return distinct and not (halved and delimiter == ",")


def _fit_names(names: Row, body: list[Row], delimiter: str | None, note: Note) -> Row:
    """The names, moved or given up where they are not as many as the cells below them."""
    lengths = set(map(len, body[len(body) // 5 : len(body) - len(body) // 5]))
    if delimiter == " " and len(names) > max(lengths):
        note("the header has more words than the rows have cells, so columns go by number")
        return []
    if delimiter and lengths == {len(names) + 1} and _has_row_names(names, body, delimiter):
        note("the header is one cell short, so the first column was taken for R's row names")
        return ["", *names]
    return list(map(label, names))


def _only_numeric(table: Table, taken: list[int | None]) -> int:
    """The column to measure, if the user named none."""
    found = [j for j in table.numeric if j not in taken]
    found = [j for j in found if any(map(is_number, table.head(j)))] or found  # before clock times
    if found[1:] and table.names and not cell(table.names, found[0]):
        found = found[1:]  # the unnamed row numbers that R and pandas write
    if len(found) == 1 or table.width == 1:
        return min(found, default=0)
    if not found:
        raise ValueError("No column holds mostly numbers. Name the one to use with --column.")
    listed = ", ".join(map(table.title, found))
    raise ValueError(f"Several columns hold numbers: {listed}. Choose one with --column.")


def _is_text(table: Table, k: int) -> bool:
    """Many different cells that start with a digit, as 17 kg does, are spoilt numbers or dates."""
    texts = set(filterfalse(cells.is_missing, table.head(k)))
    n_numbered = sum(text[0].isdecimal() for text in texts)
    return bool(texts) and k not in table.numeric and n_numbered <= max(12, len(texts) / 2)


def _with_roles(table: Table, query: Query) -> Table:
    by = [table.locate(name, "--by") for name in query.by]
    chosen = [table.locate(name, "--where") for name, _ in query.where]
    counts = None if query.counts is None else table.locate(query.counts, "--counts")
    batch = None if query.batch is None else table.locate(query.batch, "--batch")
    predictors = [table.locate(name, "--x") for name in query.predictors]
    measured = [table.locate(name, "--column") for name in query.columns]
    measured = measured or [_only_numeric(table, [*by, *chosen, counts, batch])]
    named = [k for k in (*predictors, *measured, *by, counts, batch) if k is not None]
    if len(set(named)) < len(named):
        raise ValueError("One column is named twice, by --column or another flag. Name it once.")
    measured = [*filterfalse(partial(_is_text, table), predictors), *measured]
    table = replace(table, measured=measured, predictors=predictors)
    return replace(table, by=by, chosen=chosen, counts=counts, batch=batch)


def _filled_rows(sheet: Sheet, query: Query) -> Ints:
    wanted = sheet.filled.copy()
    for skipped in query.skip:
        wanted[skipped] = False
    if not wanted.any():
        cause = "--skip leaves no rows." if query.skip else "The file is empty."
        raise ValueError(f"{cause} A column of numbers is needed.")
    return np.flatnonzero(wanted)


def find_table(sheet: Sheet, query: Query, note: Note) -> Table:
    """The table, which still has every filled row below its header."""
    rows = _filled_rows(sheet, query)
    remarks = next((k for k, text in enumerate(sheet.texts(0, rows)) if not is_remark([text])), 0)
    head = cells.rows_to_judge(sheet, rows[: remarks + HEAD_ROWS], query)
    header = _find_header(head, query)
    first = 0 if header is None else header + 1
    if not (body := list(filterfalse(is_remark, head[first:]))):
        raise ValueError("The file has a header but no rows of data. Add the values below it.")
    names = _fit_names(sheet[rows[first - 1]], body, sheet.delimiter, note) if first else []
    width = len(names) or max(map(len, body))
    body = [row[:width] for row in body]
    table = _with_roles(Table(sheet, rows[first:], names, width, _numeric_columns(body)), query)
    if header is None:
        note("the file has no header, so its first row is read as data")
    elif header:
        note(f"took row {rows[header] + 1} as the header, and skipped {header} row(s) above it")
    return table
