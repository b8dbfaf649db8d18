"""What is the table? From a file's bytes to its rows of data, and the numbers in them."""

from collections.abc import Iterable

import numpy as np

from mtilib.cli.common import UsageError
from mtilib.cli.table.form import header, non_data_rows, summary_rows, text, workbook
from mtilib.cli.table.form.cells import UNCALCULATED, is_number
from mtilib.cli.table.form.numbers import Numbers, read_numbers
from mtilib.cli.table.plain_table import Sheet, Table, label
from mtilib.cli.table.source import Note, Query, plain, read_bytes


def _read_sheet(file: str, query: Query, note: Note) -> Sheet:
    data = read_bytes(file)
    is_workbook = data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))  # zip, or Excel's old form
    if query.sheet is not None and not is_workbook:
        raise UsageError("--sheet is for workbooks, and this is a text file")
    sheet = (workbook if is_workbook else text).read(data, query, note)
    if sheet.filled.sum() == 1 and sum(map(is_number, row := sheet[sheet.filled.argmax()])) > 3:
        note("the file is one row, which was read as a column; a row's number is a place in it")
        return Sheet(([each] for each in row), sheet.delimiter)
    return sheet


def _require_calculated(table: Table, columns: Iterable[int | None]) -> None:
    for k in columns:
        if k is not None and table.sheet.delimiter is None and UNCALCULATED in table.shapes(k):
            raise ValueError(
                f"Row {table.having(k, {UNCALCULATED})[0] + 1} holds {UNCALCULATED}. "
                "Open the workbook in a spreadsheet program, and save it as .xlsx."
            )


def _rows_with(table: Table, k: int, wanted: str, note: Note) -> np.ndarray:
    """Which rows have this label. Letter case counts only if the file has it just as typed."""
    labels, place = table.labels(k)
    like = [m for m, each in enumerate(labels) if plain(each) == plain(wanted)]
    if not like:
        listed = ", ".join(map(repr, labels[:10])) + ", ..." * (len(labels) > 10)
        raise ValueError(f"No row has {wanted!r} in the column {table.title(k)}, only {listed}.")
    if wanted in labels and len(like) > 1:
        note(f"--where tells {wanted!r} from its other spellings; repeat the flag to take them too")
    return np.isin(place, labels.index(wanted) if wanted in labels else like)


def _where(table: Table, query: Query, note: Note) -> Table:
    """The rows that meet every condition. Two labels for one column mean either of them."""
    meets = {k: np.zeros(table.rows.size, bool) for k in table.chosen}
    for k, (_, wanted) in zip(table.chosen, query.where, strict=True):
        meets[k] |= _rows_with(table, k, label(wanted), note)
    keep = np.all(list(meets.values()), axis=0)
    if not keep.any():
        raise ValueError("No row meets every --where at once. Give fewer of them.")
    note(f"--where kept {keep.sum()} of {keep.size} rows")
    return table.only(keep)


def read_table(file: str, query: Query, note: Note) -> tuple[Table, dict[int, Numbers]]:
    """The table in a file, and the numbers in each of its measured columns."""
    table = header.find_table(_read_sheet(file, query, note), query, note)
    verdicts = non_data_rows.Verdicts(table.sheet, query, note)
    doubtful = non_data_rows.judge_by_cells(table, query, verdicts)
    table = verdicts.data(table)
    if query.where:
        _require_calculated(table, table.chosen)
        table = _where(table, query, note)
    named = *table.measured, *table.predictors, *table.by, table.counts, table.batch
    _require_calculated(table, named)
    columns = {j: read_numbers(table, j, query, note) for j in table.measured}
    for numbers in columns.values():
        summary_rows.judge_by_values(table, numbers.values, doubtful, verdicts)
    keep = verdicts.is_data[table.rows]
    return table.only(keep), {j: numbers.only(keep) for j, numbers in columns.items()}
