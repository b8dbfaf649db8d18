"""From a file's bytes to its text."""

import codecs
from contextlib import suppress

from mtilib.cli.common import UsageError
from mtilib.cli.table.source import Note, Query, plain

_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874)]
_NOT_TEXT = "The file is not a text table or a workbook. Save it as CSV or .xlsx."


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
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 4 * damaged:  # mostly UTF-8 after all
        note(f"{damaged} byte(s) are not UTF-8; if names look wrong, give --encoding")
        return text
    names_found = {}
    for page in (*_CODE_PAGES, "cp850", "mac_roman"):
        with suppress(UnicodeDecodeError):
            top = plain(data.decode(page)[:20_000])
            names_found[page] = all(plain(name) in top for name in query.names)
            if names_found[page]:
                break
    page = max(names_found, key=names_found.__getitem__)
    note(f"the file is not UTF-8, and was read as {page}; if names look wrong, give --encoding")
    return data.decode(page)


def decode(data: bytes, query: Query, note: Note) -> str:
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
        raise ValueError(_NOT_TEXT)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
