"""What calamine does not tell of a sheet: its errors, and formulas that were never calculated.

It reads both as empty or as 0, which would lose data in silence. So we look for them in the XML.
"""

import posixpath
from string import ascii_uppercase, digits
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from mtilib.cli.table.form.cells import UNCALCULATED
from mtilib.cli.table.plain_table import Span, cell
from mtilib.cli.table.source import refuse_large

Hidden = dict[tuple[int, int], str]  # by row and column, what to read in place of calamine's value


def _place(reference: str) -> tuple[int, int]:
    """The row and the column of a cell such as B7, counting from 0."""
    letters = reference.rstrip(digits)
    column = sum(26**k * (ascii_uppercase.index(c) + 1) for k, c in enumerate(letters[::-1]))
    return int(reference[len(letters) :]) - 1, column - 1


def _xlsx_part(archive: ZipFile, name: str) -> tuple[bytes, bool]:
    """A sheet's XML, and whether the workbook asks to be calculated on opening."""
    index = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    sheet = next(s for s in index.iterfind("{*}sheets/{*}sheet") if s.get("name") == name)
    target = next(
        link.attrib["Target"] for link in links if link.get("Id") in sheet.attrib.values()
    )
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in index.iterfind("{*}calcPr"))
    return archive.read(posixpath.normpath(posixpath.join("/xl", target))[1:]), stale


class _XlsxSurvey:
    """One pass over a sheet, which keeps its ``errors`` and the ``formulas`` that give no text."""

    def __init__(self, xml: bytes) -> None:
        self.errors, self.formulas = Hidden(), list[tuple[int, int]]()
        # A cell need not name its place, and then follows the one before it.
        self.row, self.named, self.after, self.kind = 0, "A1", -1, ""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.buffer_text = self._start, True
        self.parser.Parse(xml[: xml.rfind(b"sheetData")], False)  # what follows holds no values

    def _here(self) -> tuple[int, int]:
        i, j = _place(self.named)
        return i, j + self.after

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self.kind, self.after = attributes.get("t", "n"), self.after + 1
            if "r" in attributes:
                self.named, self.after = attributes["r"], 0
        elif tag == "v" and self.kind == "e":
            self.errors[self._here()] = "#ERROR"
            self.parser.CharacterDataHandler = self._name_error
        elif tag == "f" and self.kind not in ("str", "inlineStr", "e"):
            self.formulas.append(self._here())
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 1))
            self.named, self.after = f"A{self.row}", -1

    def _name_error(self, text: str) -> None:
        if self.kind == "e" and text.startswith("#"):
            self.errors[self._here()] = text


def hidden_in_xlsx(archive: ZipFile, name: str, rows: list[list[Any]]) -> Hidden:
    xml, stale = _xlsx_part(archive, name)
    if not any(sign in xml for sign in (b"<f", b":f", b'"e"')):
        return {}
    survey = _XlsxSurvey(xml)
    saved = {(i, j): cell(rows[i], j) if i < len(rows) else "" for i, j in survey.formulas}
    # Some programs save every formula as 0, and ask for it to be calculated on opening.
    unsaved = ("", 0) if stale and not any(saved.values()) else ("",)
    return survey.errors | {at: UNCALCULATED for at, value in saved.items() if value in unsaved}


def survey_ods(xml: bytes) -> list[tuple[Hidden, list[Span]]]:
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
