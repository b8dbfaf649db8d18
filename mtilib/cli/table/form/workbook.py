"""The cells of one sheet of a workbook: ``.xlsx``, ``.ods`` or ``.xls``.

Calamine reads errors, and formulas that were never calculated, as empty or as 0, which would lose
data in silence. So we survey each format for them in another way.
"""

import io
import posixpath
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import cache
from itertools import chain, zip_longest
from string import ascii_uppercase, digits
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from mtilib._durations import HOURS, as_clock
from mtilib.cli.table.form.cells import UNCALCULATED, is_value
from mtilib.cli.table.plain_table import END, POINT, Rows, Sheet, Span, cell, label
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Refusal, plain, refuse_large

Place = tuple[int, int]  # a row and a column
Hidden = dict[Place, str]  # what to read in place of calamine's values
Values = tuple[list[list[Any]], list[Span]]  # a sheet's rows, and its merged cells


def _place(reference: str, after: int) -> Place:
    """The row and the column, counting from 0, of a cell so many places ``after`` one like B7."""
    letters = reference.rstrip(digits)
    column = sum(26**k * (ascii_uppercase.index(c) + 1) for k, c in enumerate(letters[::-1]))
    return int(reference[len(letters) :]) - 1, column - 1 + after


def _xlsx_part(archive: ZipFile, name: str) -> tuple[bytes, bool]:
    """A sheet's XML, and whether the workbook asks to be calculated on opening."""
    index = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = next(s for s in index.iterfind("{*}sheets/{*}sheet") if s.get("name") == name)
    link = next(link for link in links if link.get("Id") in sheet.attrib.values())
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in index.iterfind("{*}calcPr"))
    return archive.read(posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]), stale


def _errors_and_formulas(xml: bytes) -> tuple[Hidden, list[Place]]:
    """The errors in an ``.xlsx`` sheet, and the places of the formulas that give no text."""
    errors, formulas, parser = Hidden(), list[Place](), expat.ParserCreate()
    # A cell need not name its place, and then follows the one before it.
    row, named, after, kind = 0, "A1", -1, ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, named, after, kind
        tag = tag.rpartition(":")[2]
        if tag == "c":
            kind = attributes.get("t", "n")
            named, after = (attributes["r"], 0) if "r" in attributes else (named, after + 1)
        elif tag == "v" and kind == "e":
            errors[_place(named, after)] = "#ERROR"
            parser.CharacterDataHandler = name_error
        elif tag == "f" and kind not in ("str", "inlineStr", "e"):
            formulas.append(_place(named, after))
        elif tag == "row":
            row = int(attributes.get("r", row + 1))
            named, after = f"A{row}", -1

    def name_error(text: str) -> None:
        if kind == "e" and text.startswith("#"):
            errors[_place(named, after)] = text

    parser.StartElementHandler, parser.buffer_text = start, True
    parser.Parse(xml[: xml.rfind(b"sheetData")], False)  # what follows holds no values
    return errors, formulas


def _survey_xlsx(archive: ZipFile, name: str, rows: list[list[Any]]) -> Hidden:
    xml, stale = _xlsx_part(archive, name)
    if not any(sign in xml for sign in (b"<f", b":f", b'"e"')):
        return {}
    errors, formulas = _errors_and_formulas(xml)
    saved = {(i, j): cell(rows[i], j) if i < len(rows) else "" for i, j in formulas}
    # Some programs save every formula as 0, and ask for it to be calculated on opening.
    unsaved = ("", 0) if stale and not any(saved.values()) else ("",)
    return errors | {at: UNCALCULATED for at, value in saved.items() if value in unsaved}


def _survey_ods(xml: bytes) -> list[tuple[Hidden, list[Span]]]:
    """The same for each sheet of an ``.ods`` file, with its merged cells."""
    sheets, row, next_row, column = list[tuple[Hidden, list[Span]]](), 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, next_row, column
        if tag == "table:table":
            sheets.append(({}, []))
            next_row = 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag.endswith("table-cell"):
            (hidden, merged), has_value = sheets[-1], "office:value-type" in attributes
            if attributes.get("calcext:value-type") == "error":
                hidden[row, column] = "#ERROR"
            elif "table:formula" in attributes and not has_value:
                hidden[row, column] = UNCALCULATED
            if (spanned := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                merged.append((column, row, row + spanned - 1))
            column += int(attributes.get("table:number-columns-repeated", 1))
            refuse_large(8 * next_row * column * has_value, "The sheet, with its empty cells,")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return sheets


def _survey_xls(data: bytes, name: str) -> Hidden:
    """The same for an ``.xls`` sheet, in which a formula with no result is saved as empty text."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True)
    hidden = Hidden()
    for i, row in enumerate(book.sheet_by_name(name).get_rows()):
        for j, each in enumerate(row):
            if each.ctype == xlrd.XL_CELL_ERROR:
                hidden[i, j] = xlrd.error_text_from_code[each.value]
            elif each.ctype == xlrd.XL_CELL_TEXT and not each.value:
                hidden[i, j] = UNCALCULATED
    return hidden


class _Book:
    """``visible`` has each sheet's name. ``values`` reads a sheet, and only once."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.data, self.ods, self.values = data, [], cache(self._values)
        self.archive = ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if self.archive:
            refuse_large(sum(f.file_size for f in self.archive.filelist), "The unpacked workbook")
            if "content.xml" in self.archive.namelist():
                self.ods = _survey_ods(self.archive.read("content.xml"))
        self.book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self.book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.visible = {s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}

    def _values(self, name: str) -> Values:
        sheet = self.book.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        merged = [(j, first, last) for (first, j), (last, _) in sheet.merged_cell_ranges or ()]
        if self.ods:
            hidden, merged = self.ods[self.book.sheet_names.index(name)]
        elif self.archive:
            hidden = _survey_xlsx(self.archive, name, rows)
        else:
            hidden = _survey_xls(self.data, name)
        for (i, j), text in hidden.items():
            rows += [[] for _ in range(i + 1 - len(rows))]
            rows[i] += [""] * (j + 1 - len(rows[i]))
            rows[i][j] = text
        return rows, merged


def _text(value: Any) -> str:
    """A duration past one day may come as a date in January 1900, which nobody means."""
    if isinstance(value, date) and (value.year, value.month) == (1900, 1):
        value = datetime.fromisoformat(str(value)) - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        return as_clock(f"{value.total_seconds():.3f}", HOURS)
    return str(value)


def _texts(values: Sequence[Any]) -> list[str]:
    """A column of numbers is spelt in one go, which is several times quicker."""
    kinds = set(map(type, values))
    if kinds == {float}:
        joined = END.join(map(repr, values)) + END
        return joined.replace(".0" + END, END).replace(".", POINT).split(END)[:-1]
    if float in kinds:
        return [_texts([value])[0] for value in values]
    texts = map(str, values) if kinds == {str} else map(_text, values)
    return [text.replace(END, " ") for text in texts]


def _rows_of_text(rows: list[list[Any]]) -> Rows:
    for start in range(0, len(rows), HEAD_ROWS):
        block = zip_longest(*(row or [""] for row in rows[start : start + HEAD_ROWS]), fillvalue="")
        yield from zip(*map(_texts, block), strict=True)


def _choose_sheet(book: _Book, query: Query, note: Note) -> str:
    names = list(book.visible)
    listed = ", ".join(map(repr, names))
    if query.sheet is not None:
        by_name = {str(i): name for i, name in enumerate(names, 1)} | {plain(n): n for n in names}
        if plain(query.sheet) not in by_name:
            raise Refusal(f"There is no sheet {query.sheet!r}. The sheets are: {listed}.")
        return by_name[plain(query.sheet)]
    if len(names) == 1:
        return names[0]

    def merits(name: str) -> tuple[bool, bool, bool]:
        texts = list(map(label, chain(*_rows_of_text(book.values(name)[0][:HEAD_ROWS]))))
        has_our_columns = set(map(plain, query.columns)) <= set(map(plain, texts))
        return any(map(is_value, texts)), book.visible[name], has_our_columns

    chosen = next((name for name in names if all(merits(name))), None) or max(names, key=merits)
    note(f"read the sheet {chosen!r}, of {listed}; --sheet chooses another")
    return chosen


def _formats_show_signs(archive: ZipFile | None) -> bool:
    """Some laboratories type 5 for a non-detect, and let the cell's format show it as <5."""
    if archive is None or "xl/styles.xml" not in archive.namelist():
        return False
    formats = ElementTree.fromstring(archive.read("xl/styles.xml")).iterfind("{*}numFmts/*")
    return any(re.search(r"(?<!\[)[<>]", each.get("formatCode", "")) for each in formats)


def read(data: bytes, query: Query, note: Note) -> Sheet:
    try:
        book = _Book(data)
        if _formats_show_signs(book.archive):
            note(
                "warning: a number format in this workbook shows < or >, which is not read; if it "
                "marks values beyond a limit in your column, save the sheet as CSV and give that"
            )
        rows, merged = book.values(_choose_sheet(book, query, note))
    except (Refusal, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # the readers pass on whatever zip, XML or Rust may raise
        message = "The file is damaged, has a password, or is no workbook. Save it again."
        if "Cell limit" in str(error):
            message = "The sheet, with its empty cells, is too large. Delete its far-off cells."
        raise ValueError(message) from None
    return Sheet(_rows_of_text(rows), None, merged)
