"""What was asked for, and the bytes of the file, within the size limit."""

import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mtilib._validation import Ints

MOST_BYTES = 500_000_000
# The layout of a file is judged from this many rows at its top.
HEAD_ROWS = 300
_MOST_RUNS = 100  # of rows in a message, which the user may have to paste after a flag

Note = Callable[[str], None]
Row = list[str]


class Refusal(ValueError):
    """An error in our own words, unlike those that a workbook's reader may raise."""


class Query(NamedTuple):
    """The command line's flags that concern the file. ``skip`` and ``keep`` count rows from 0."""

    columns: Sequence[str] = ()
    by: Sequence[str] = ()
    counts: str | None = None
    pool: bool = False
    skip: Sequence[slice] = ()
    keep: Sequence[slice] = ()
    missing: Sequence[str] = ()
    nondetects: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    # "upper" or "lower", if the result is a bound that never moves against a value.
    bound: str | None = None
    # Whether the result is the share within given limits, which other flags ask for.
    for_share: bool = False
    where: Sequence[tuple[str, str]] = ()  # a column's name, and a label that its rows must have
    batch: str | None = None  # the column that labels the batches
    predictors: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        """The columns that were asked for, by any of which the header may be known."""
        batch = [] if self.batch is None else [self.batch]
        chosen = [name for name, _ in self.where]
        return [*self.predictors, *self.columns, *self.by, *batch, *chosen]


def parse_rows(text: str, lone_is_top: bool = False) -> list[slice]:
    """Rows such as ``2-4,9,35-``. With ``lone_is_top``, ``4`` alone means the first four."""
    if lone_is_top and text.strip().isdecimal():
        return [slice(0, int(text))]
    rows = []
    for part in text.split(","):
        found = re.fullmatch(r"([1-9]\d*)(?:-(\d*))?", part.strip())
        if not found or (found[2] and int(found[2]) < int(found[1])):
            raise ValueError(f"give rows as in 2-4,9,35- and counting from 1, not {text!r}")
        first, last = found.groups(default=found[1])
        rows.append(slice(int(first) - 1, int(last) if last else None))
    return rows


def spell_rows(rows: Sequence[int] | Ints) -> str:
    """The inverse of ``parse_rows``, in a form that never means the top of the file."""
    ordered = np.sort(rows) + 1
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1)[:_MOST_RUNS] + 1)
    shown = runs[:_MOST_RUNS]
    spelt = [f"{r[0]}-{r[-1]}" if r.size > 1 or len(runs) == 1 else f"{r[0]}" for r in shown]
    return ",".join(spelt + ["..."] * (len(runs) > _MOST_RUNS))


def plain(name: str) -> str:
    """A name without the differences that a person would not count, such as case and spacing."""
    name = unicodedata.normalize("NFKC", name).removeprefix("# ")  # a header may be a remark
    return " ".join(name.replace("_", " ").split()).casefold()


def refuse_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise Refusal(
            f"{what} is larger than the limit of {MOST_BYTES // 10**6} MB. Save the one column "
            "that you need as CSV, or load it in Python and call mtilib.tolerance_interval."
        )


def read_bytes(file: str) -> bytes:
    if file != "-":
        refuse_large(Path(file).stat().st_size, file)
    parts: list[bytes] = []
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream:
        while part := stream.read(2**22):  # a pipe has no size to ask for
            parts.append(part)
            refuse_large(sum(map(len, parts)), "The input")
    return b"".join(parts)
