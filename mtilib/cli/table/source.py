"""What was asked for, and the bytes of the file, within the size limit."""

import sys
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

MOST_BYTES = 500_000_000
# The layout of a file is judged from this many rows at its top.
HEAD_ROWS = 300

Note = Callable[[str], None]
Row = list[str]


class Request(NamedTuple):
    """The command line's flags that concern the file."""

    column: str | None = None
    by: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None


class Sheet(NamedTuple):
    """Rows of text cells. A text file has a ``delimiter``, and its ``data`` as UTF-8."""

    rows: Iterator[Row]
    delimiter: str | None = None
    data: bytes = b""


def plain(name: str) -> str:
    """A name without the differences that a person would not count, such as case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("_", " ").split()).casefold()


def refuse_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{what} is larger than the limit of {MOST_BYTES // 10**6} MB. Save the one column "
            "that you need as CSV, or load it in Python and call mtilib.tolerance_interval."
        )


def read_bytes(file: str) -> bytes:
    if file == "-":
        data = sys.stdin.buffer.read(MOST_BYTES + 1)
    else:
        refuse_large(Path(file).stat().st_size, file)
        with open(file, "rb") as stream:
            data = stream.read(MOST_BYTES + 1)  # a pipe has no size to ask for
    refuse_large(len(data), "The input")
    return data
