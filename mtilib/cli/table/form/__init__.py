"""What is the table? From a file's bytes to its rows of data, and the numbers in them."""

from mtilib.cli.table.form import header, non_data_rows, selection, summary_rows, text, workbook
from mtilib.cli.table.form.cells import is_number
from mtilib.cli.table.form.numbers import Numbers, read_numbers
from mtilib.cli.table.form.verdicts import Verdicts
from mtilib.cli.table.plain_table import Sheet, Table
from mtilib.cli.table.source import Note, Query, read_bytes

_WORKBOOK_SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _read_sheet(file: str, query: Query, note: Note) -> Sheet:
    data = read_bytes(file)
    sheet = (workbook if data.startswith(_WORKBOOK_SIGNATURES) else text).read(data, query, note)
    if sheet.filled.sum() == 1 and sum(map(is_number, row := sheet[sheet.filled.argmax()])) > 3:
        note("the file is one row, which was read as a column; a row's number is a place in it")
        return Sheet(([each] for each in row), sheet.delimiter, ())
    return sheet


def read_table(file: str, query: Query, note: Note) -> tuple[Table, dict[int, Numbers]]:
    """The table in a file, and the numbers in each of its measured columns."""
    table = header.find_table(_read_sheet(file, query, note), query, note)
    verdicts = Verdicts(table.sheet, query, note)
    doubtful = non_data_rows.judge_by_cells(table, query, verdicts)
    table = verdicts.data(table)
    if query.where:
        table = selection.where(table, query, note)
    columns = {j: read_numbers(table, j, query, note) for j in table.measured}
    for numbers in columns.values():
        summary_rows.judge_by_values(table, numbers.values, doubtful, verdicts)
    keep = verdicts.is_data[table.rows]
    return table.only(keep), {j: numbers.only(keep) for j, numbers in columns.items()}
