"""The rows of a text file: its encoding and its delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from mtilib.cli.common import UsageError
from mtilib.cli.table.numbers import is_number
from mtilib.cli.table.source import HEAD_ROWS, Note, Request, Row, Sheet, plain

ONE_COLUMN = "\x1f"  # a delimiter that no file uses, so that each line is one cell
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874)]
_CODE_PAGES += ["cp850", "mac_roman"]
_HEAD_CHARACTERS = 2_000_000
_NOT_TEXT = "The file is not a text table or an .xlsx workbook. Save it as CSV or .xlsx."


def _code_page(data: bytes, request: Request, note: Note) -> str:
    """Digits are the same in every code page. For names, take one in which the user's appear."""
    wanted = [plain(name) for name in (request.column, request.by) if name]
    readable = {}
    for page in _CODE_PAGES:
        try:
            readable[page] = plain(data.decode(page)[:20_000])
        except UnicodeDecodeError:
            continue
        if all(name in readable[page] for name in wanted):
            break
    else:
        page = next(iter(readable))
    note(f"the file is not UTF-8, and was read as {page}; if names look wrong, give --encoding")
    return data.decode(page)


def _decode(data: bytes, request: Request, note: Note) -> str:
    encoding = request.encoding or next((e for marks, e in _MARKS if data.startswith(marks)), None)
    top = data[:4000]
    if encoding is None and top.count(0) > len(top) // 5:
        encoding = "utf-16-le" if top[1::2].count(0) > top[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise UsageError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"The file is not valid {encoding}. Give its --encoding.") from None
        if 0 in data:
            raise ValueError(_NOT_TEXT) from None
        text = data.decode(errors="replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) > 4 * damaged:
            note(f"{damaged} byte(s) are not UTF-8; if names look wrong, give --encoding")
        else:
            text = _code_page(data, request, note)
    if "\0" in text:
        raise ValueError(_NOT_TEXT)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _is_one_column(lines: list[str], request: Request, note: Note) -> bool:
    """Whether the commas in these lines are inside numbers, as in ``12,5``."""
    numbers = [line for line in lines if is_number(line)]
    if not numbers or any(
        re.fullmatch(r"[\d\s.,+-]*,[\d\s.,+-]*", line) and not is_number(line) for line in lines
    ):
        return False
    first = lines.index(numbers[0])
    if len(numbers) < 0.5 * (len(lines) - first):
        return False
    if first:
        names = next(csv.reader([lines[first - 1]]))
        if len(names) == 1:
            return True
        # "Weight, kg" names one column, but "batch,weight" names two.
        if ", " not in lines[first - 1] or all("," in line for line in numbers):
            return sum("," not in line for line in numbers) > len(numbers) / 2
    elif not request.decimal and all("," in line and "." in line for line in numbers):
        raise ValueError(
            f"{numbers[0]!r} may be one number or two columns. "
            "Give --delimiter none for one, or --delimiter , for two."
        )
    if any("," in line for line in numbers):
        note(f"read each line as one number; if {numbers[0]!r} is two columns, give --delimiter ,")
    return True


def _find_delimiter(head: list[str], request: Request, note: Note) -> str:
    lines = [line.strip("\r\n ") for line in head if line.strip() and not line.startswith("#")]
    body = [line for line in lines if re.search(r"\d", line)][-HEAD_ROWS // 2 :] or lines
    for delimiter in "\t;|,":
        divided = [len(row) > 1 for row in _split(body, delimiter)]
        if sum(divided) > len(divided) / 2:
            one = delimiter == "," and _is_one_column(lines, request, note)
            return ONE_COLUMN if one else delimiter
    if sum(map(is_number, body)) >= len(body) / 2:
        return ONE_COLUMN
    # A number followed by its unit is no table: the top row must have as many parts as the rest.
    rows = list(_split(lines, " "))
    width = len(rows[len(rows) // 2])
    first = next((i for i, row in enumerate(rows) if len(row) == width), 0)
    headed = not any(map(is_number, rows[first]))
    return " " if headed or sum(map(is_number, rows[first])) > 1 else ONE_COLUMN


def read_text(data: bytes, request: Request, note: Note) -> Sheet:
    if request.sheet is not None:
        raise UsageError("--sheet is for .xlsx workbooks, and this is a text file")
    text = _decode(data, request, note)
    delimiter = _NAMED_DELIMITERS.get(request.delimiter or "", request.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise UsageError("--delimiter takes one character, or tab, space or none")
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's own hint
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    if delimiter is None:
        head = io.StringIO(text[:_HEAD_CHARACTERS], newline="")
        delimiter = _find_delimiter(list(islice(head, HEAD_ROWS)), request, note)
    # Strict quoting keeps an unclosed quote from swallowing rows; padding after one is harmless.
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    data = text.encode()
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    return Sheet(_split(lines, delimiter, strict=True), delimiter, data)
