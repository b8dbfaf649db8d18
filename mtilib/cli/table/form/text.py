"""The cells of a text file, which are split in the same way whatever its size."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice, repeat

from mtilib.cli.common import UsageError
from mtilib.cli.table.form import aligned
from mtilib.cli.table.form.delimiter import ONE_COLUMN, find_delimiter
from mtilib.cli.table.form.encoding import decode
from mtilib.cli.table.plain_table import POINT, Sheet
from mtilib.cli.table.source import HEAD_ROWS, MOST_BYTES, Note, Query

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}
_QUOTED_CELL = re.compile(r'(?<![^\t;|,\n])"(?:[^"]|""){0,2000}"(?=[\t;|,\n])')  # may span lines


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
    if query.sheet is not None:
        raise UsageError("--sheet is for workbooks, and this is a text file")
    delimiter = _NAMED_DELIMITERS.get(query.delimiter or "", query.delimiter)
    if delimiter is not None and not re.fullmatch(r'[^"\r\n]', delimiter):
        raise UsageError("--delimiter takes one character, or tab, space or none")
    text = decode(data, query, note).replace(POINT, " ").removesuffix("\n") + "\n"
    if declared := re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE):  # Excel's own hint
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    # Skipped lines are never split into cells, since prose may hold anything.
    *skipped, text = text.split("\n", min(query.top, 10**9))
    csv.field_size_limit(MOST_BYTES)
    try:
        head = _head(text)
        delimiter = delimiter or find_delimiter(head, query, note)
        rows = aligned.split(_lines(text), head) if delimiter == " " else _split(text, delimiter)
        return Sheet(chain(repeat([], len(skipped)), rows), delimiter, ())
    except csv.Error as error:
        raise ValueError(f"The file is not a readable table ({error}). Check its quotes.") from None
