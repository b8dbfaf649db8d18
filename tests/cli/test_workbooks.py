"""Workbooks, written by four other programs."""

import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

FORMULA, ERROR, MERGED = "=1+1", "#DIV/0!", "merged with the cell above"


def spans(rows):
    """Each cell's row, column and value, and how many rows it spans."""
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            below = [*(r[j : j + 1] == [MERGED] for r in rows[i + 1 :]), False]
            yield i, j, value, 1 + below.index(False)


def by_openpyxl(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for i, j, value, span in spans(rows):
            if value != MERGED:
                sheet.cell(i + 1, j + 1, value)
                if span > 1:
                    sheet.merge_cells(None, i + 1, j + 1, i + span, j + 1)
    book.save(path)


def by_xlsxwriter(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, j, value, span in spans(rows):
                if value == ERROR:
                    sheet.write_formula(i, j, "=1/0", None, ERROR)
                elif value != MERGED and span > 1:
                    sheet.merge_range(i, j, i + span - 1, j, value)
                elif value != MERGED:
                    sheet.write(i, j, value)


def by_xlwt(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, j, value, span in spans(rows):
            if value == ERROR:
                sheet.row(i).set_cell_error(j, ERROR)
            elif value != MERGED:
                entry = xlwt.Formula(value[1:]) if value == FORMULA else value
                sheet.write_merge(i, i + span - 1, j, j, entry)
    book.save(path)


def by_odfpy(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        lines = [table.TableRow() for _ in rows]
        for i, _, value, span in spans(rows):
            cell = table.CoveredTableCell() if value == MERGED else table.TableCell()
            if value == FORMULA:
                cell.setAttribute("formula", "of:=1+1")
            elif isinstance(value, int | float):
                cell = table.TableCell(valuetype="float", value=value, numberrowsspanned=span)
            elif value not in (None, MERGED):
                cell = table.TableCell(valuetype="string", numberrowsspanned=span)
                cell.addElement(text.P(text=value))
            lines[i].addElement(cell)
        for line in (*lines, table.TableRow(numberrowsrepeated=10**6)):
            line.addElement(table.TableCell(numbercolumnsrepeated=1000))
            sheet.addElement(line)
    book.save(str(path))


@pytest.fixture(params=[by_openpyxl, by_xlsxwriter, by_xlwt, by_odfpy])
def workbook(request, tmp_path):
    def workbook(**sheets):
        request.param(tmp_path / "book", sheets)
        return tmp_path / "book"

    return workbook


def test_the_table_and_its_sheet_are_found(workbook, values):
    rows = [["Results"], [], [None, "site", "y"], [None, "a", 1.234], [None, "b", 857]]
    rows += [[None, "c"], [None, "Total", FORMULA]]
    path = workbook(Notes=[["Read me"]], Data=rows, Text=[["z"], ["12,5"], [" 3 "]])
    assert values(path, column=None) == [1.234, 857] and "'Data'" in values.notes
    assert values(path, column="z") == values(path, column=None, sheet="text") == [12.5, 3]
    with pytest.raises(ValueError, match="The sheets are: 'Notes'"):
        values(path, sheet="Dat")


def test_stored_numbers_keep_their_value_whatever_the_decimal_flag(workbook, values):
    path = workbook(Data=[["y"], [1.5], ["2,25"], [1.234], [2.03e-17]])
    assert values(path, decimal=",") == [1.5, 2.25, 1.234, 2.03e-17]


@pytest.mark.parametrize("column", ["y", None])
@pytest.mark.parametrize(
    ("rows", "row"),
    [
        ([["a", 1], ["a", FORMULA], ["a", 3]], 3),
        ([["a", FORMULA], ["a", 2], ["a", 3]], 2),
        ([["a", FORMULA]] * 3, 2),
        ([["a", 1], [FORMULA, 2], ["a", 3]], 3),
    ],
)
def test_an_uncalculated_formula_is_an_error(rows, row, column, workbook, values):
    with pytest.raises(ValueError, match=f"Row {row} holds a formula"):
        values(workbook(Data=[["lot", "y"], *rows]), column=column, by=["lot"])


def test_a_saved_result_is_read(tmp_path, values):
    with xlsxwriter.Workbook(tmp_path / "book") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "y")
        for i in range(3):
            sheet.write_formula(i + 1, 0, f"={i}*2", None, 2 * i)
    assert values(tmp_path / "book") == [0, 2, 4]


def test_an_error_is_not_an_empty_cell(workbook, values):
    with pytest.raises(ValueError, match="Row 3 holds '#DIV/0!'"):
        values(workbook(Data=[["y"], [1], [ERROR], [3]]))


def test_a_merged_label_is_filled_down_and_a_merged_value_is_not(workbook, values):
    rows = [["lot", "y"], ["A", 1], [MERGED, 2], [MERGED, MERGED], [1.5, 4], [MERGED, 5]]
    assert values(workbook(Data=rows), by=["lot"]) == {"A": [1, 2], "1.5": [4, 5]}


def test_size_limits(tmp_path, values, monkeypatch):
    sparse = openpyxl.Workbook()
    sparse.active["A1"] = sparse.active["XFD1048576"] = 1
    sparse.save(tmp_path / "sparse")
    repeated = opendocument.OpenDocumentSpreadsheet()
    repeated.spreadsheet.addElement(sheet := table.Table(name="Data"))
    sheet.addElement(row := table.TableRow(numberrowsrepeated=10**6))
    row.addElement(table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=10**4))
    repeated.save(str(tmp_path / "repeated"))
    for name in ("sparse", "repeated"):
        with pytest.raises(ValueError, match="with its empty cells"):
            values(tmp_path / name)
    monkeypatch.setattr("mtilib.cli.table.source.MOST_BYTES", 10**6)
    (tmp_path / "big.csv").write_bytes(b"1\n" * 10**6)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", b" " * 10**7)
    for name, message in (("big.csv", "limit of 1 MB"), ("big.xlsx", "unpacked workbook")):
        with pytest.raises(ValueError, match=message):
            values(tmp_path / name)


@pytest.mark.parametrize(("formula", "message"), [("=1+1", None), ("=1/0", "Row 3 holds '#DIV")])
def test_cells_need_not_name_their_place(formula, message, tmp_path, values):
    with xlsxwriter.Workbook(tmp_path / "named") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([["lot", "y"], ["a", 1], ["a", 0], ["a", 3]]):
            sheet.write_row(i, 0, row)
        sheet.write_formula(2, 1, formula, None, ERROR if message else 2)
    with zipfile.ZipFile(tmp_path / "named") as old, zipfile.ZipFile(tmp_path / "bare", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'(<c|<row) r="\w+"', rb"\1", old.read(name)))
    if message is None:
        assert values(tmp_path / "bare") == [1, 2, 3]
    else:
        with pytest.raises(ValueError, match=message):
            values(tmp_path / "bare")


@pytest.mark.parametrize(("form", "warns"), [('"<"0.0', True), ("[<1]0.00;0.0", False)])
def test_a_format_that_shows_a_sign(form, warns, values, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["y", 5, 7], book.add_format({"num_format": form}))
    assert values(tmp_path / "f.xlsx") == [5, 7] and ("shows < or >" in values.notes) == warns
