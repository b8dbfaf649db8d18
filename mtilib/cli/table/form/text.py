"""From a text file's bytes to its cells, which are split in the same way whatever its size."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from mtilib.cli.common import UsageError
from mtilib.cli.table.form.delimiter import ONE_COLUMN, find_delimiter, split_aligned
from mtilib.cli.table.plain_table import POINT, Sheet
from mtilib.cli.table.source import HEAD_ROWS, MOST_BYTES, Note, Query, plain

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}
_QUOTED_CELL = re.compile(r'(?<![^\t;|,\n])"(?:[^"]|""){0,2000}"(?=[\t;|,\n])')  # may span lines
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874)]


def _wide_encoding(top: bytes) -> str | None:
    """UTF-32 and UTF-16 show by a byte-order mark, or by a zero in every other byte."""
    if top.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if top.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if top.count(0) > len(top) // 5:
        return "utf-16-le" if top[1::2].count(0) > top[::2].count(0) else "utf-16-be"
    return None


def _without_utf8(data: bytes, query: Query, note: Note) -> str:
    """Digits are the same in every code page. For names, take one in which the user's appear."""

    def merits(page: str) -> tuple[bool, bool]:
        top = plain(data[:40_000].decode(page, "replace"))
        return all(plain(name) in top for name in query.names), "\ufffd" not in top[:-1]

    text = data.decode(errors="replace")
    is_mostly_utf8 = len(text) - len(text.encode("ascii", "ignore")) > 4 * text.count("\ufffd")
    page = "utf-8" if is_mostly_utf8 else max([*_CODE_PAGES, "cp850", "mac_roman"], key=merits)
    note(f"the file is not valid UTF-8; it was read as {page}, and --encoding chooses another")
    return data.decode(page, "replace")


def _decode(data: bytes, query: Query, note: Note) -> str:
    """The text, with every line ended in the same way."""
    encoding = query.encoding or _wide_encoding(data[:4000])
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise UsageError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"The file is not valid {encoding}. Give its --encoding.") from None
        text = "\0" if 0 in data else _without_utf8(data, query, note)
    if "\0" in text:
        raise ValueError("The file is not a text table or a workbook. Save it as CSV or .xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _lines(text: str) -> Iterator[str]:
    """Each line with its end, from pieces of the text, so that they never all take up memory."""
    pieces = re.finditer(r"(?s).{1,100000}[^\n]*\n?", text)
    return chain.from_iterable(io.StringIO(piece[0], newline="\n") for piece in pieces)


def _head(text: str) -> list[str]:
    """The first rows that are not remarks, each on one line."""
    top = _QUOTED_CELL.sub(lambda quoted: quoted[0].replace("\n", " "), text[:1_000_000])
    return list(islice((line for line in top.split("\n") if line[:2] != "# "), HEAD_ROWS))


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    # Strict quoting keeps an unclosed quote from swallowing rows. But padding after a quote is
    # harmless, and the quotes in a remark count for nothing.
    if '" ' in text:
        text = re.sub(rf'(?<!")" +(?=[{re.escape(delimiter)}\n])', '"', text)
    if "# " in text:
        text = re.sub(r"(?m)^# .*", lambda remark: remark[0].replace('"', "'"), text)
    return csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)


def read(data: bytes, query: Query, note: Note) -> Sheet:
    delimiter = _NAMED_DELIMITERS.get(query.delimiter or "", query.delimiter)
    if delimiter is not None and not re.fullmatch(r'[^"\r\n]', delimiter):
        raise UsageError("--delimiter takes one character, or tab, space or none")
    text = _decode(data, query, note).replace(POINT, " ").removesuffix("\n") + "\n"
    if declared := re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE):  # Excel's own hint
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    # Skipped lines are never split into cells, since prose may hold anything.
    top = max((rows.stop or 0 for rows in query.skip if rows.start == 0), default=0)
    *skipped, text = text.split("\n", min(top, 10**9))
    csv.field_size_limit(MOST_BYTES)
    try:
        head = _head(text)
        delimiter = delimiter or find_delimiter(head, query, note)
        rows = split_aligned(_lines(text), head) if delimiter == " " else _split(text, delimiter)
        return Sheet(chain(repeat([], len(skipped)), rows), delimiter)
    except csv.Error as error:
        raise ValueError(f"The file is not a readable table ({error}). Check its quotes.") from None
